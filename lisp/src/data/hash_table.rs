//! Hash tables, which keep their entries in the order of insertion.

use std::cell::RefCell;

use smallvec::SmallVec;

use crate::prelude::*;

#[derive(Clone)]
enum Test {
    Eq,
    Eql,
    Equal,
    Custom { name: Value, compare: Value, hash: Value },
}

/// What must be reachable from elsewhere for an entry to stay.
#[derive(Clone, Copy, PartialEq)]
enum Weakness {
    Key,
    Value,
    KeyOrValue,
    KeyAndValue,
}

const WEAKNESSES: [(&str, Weakness); 5] = [
    ("key", Weakness::Key),
    ("value", Weakness::Value),
    ("key-or-value", Weakness::KeyOrValue),
    ("key-and-value", Weakness::KeyAndValue),
    ("t", Weakness::KeyAndValue),
];

#[derive(Clone)]
pub struct Entry {
    hash: u64,
    key: Value,
    value: Value,
}

#[derive(Clone, Default)]
struct Store {
    entries: Vec<Option<Entry>>,
    /// The positions of the entries, by hash.
    index: hashbrown::HashTable<u32>,
    vacant: Vec<u32>,
}

#[derive(Clone)]
pub struct HashTable {
    test: Test,
    weakness: Option<Weakness>,
    store: RefCell<Store>,
}

class!(container HashTable, "hash-table", "hash-table-p");

impl Object for HashTable {
    fn trace(&self, tracer: &mut Tracer) {
        if !self.is_weak() {
            self.trace_entries(tracer);
        }
    }

    fn clear(&self) {
        self.store.take();
    }
}

impl Store {
    fn remove(&mut self, position: usize) -> Option<Entry> {
        let entry = self.entries.get_mut(position)?.take()?;
        self.index.find_entry(entry.hash, |&other| other as usize == position).ok()?.remove();
        self.vacant.push(position as u32);
        Some(entry)
    }
}

impl HashTable {
    /// A table that compares keys with the function named `test`, and has the given weakness.
    pub fn new(test: &Value, weakness: &Value) -> Result<Gc<HashTable>> {
        let name = test.to::<&Symbol>()?;
        let test = match name.name_bytes() {
            b"eq" => Test::Eq,
            b"eql" | b"nil" => Test::Eql,
            b"equal" => Test::Equal,
            _ => {
                let functions = name.get(&sym!("hash-table-test")).non_nil();
                let functions = functions.ok_or_else(|| signal!("error", "Invalid hash table test", name))?;
                Test::Custom { name: name.into(), compare: functions.car(), hash: functions.nth(1) }
            }
        };
        let known = WEAKNESSES.iter().find(|(name, _)| *intern(name) == *weakness).map(|&(_, weakness)| weakness);
        if weakness.is_true() && known.is_none() {
            return Err(signal!("error", "Invalid hash table weakness", weakness));
        }
        Ok(Gc::new(HashTable { test, weakness: known, store: RefCell::default() }))
    }

    pub fn len(&self) -> usize {
        self.store.borrow().index.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    fn hash(&self, key: &Value) -> Result<u64> {
        Ok(match &self.test {
            Test::Eq => key.hash_eq(),
            Test::Eql => key.hash_eql(),
            Test::Equal if key.is_symbol() || key.as_fixnum().is_some() => key.hash_eq(),
            Test::Equal => key.hash_equal(),
            Test::Custom { hash, .. } => call!(hash, key)?.hash_equal(),
        })
    }

    #[inline]
    fn position(&self, key: &Value, hash: u64) -> Result<Option<usize>> {
        let store = self.store.borrow();
        let entry_at = |&position: &u32| Some((position as usize, store.entries[position as usize].as_ref()?));
        let candidates = store.index.iter_hash(hash).filter_map(entry_at).filter(|(_, entry)| entry.hash == hash);
        let mut undecided = SmallVec::<[(usize, Value); 2]>::new();
        for (position, entry) in candidates {
            match self.test {
                _ if entry.key == *key => return Ok(Some(position)),
                Test::Eql if entry.key.eql(key) => return Ok(Some(position)),
                Test::Equal if entry.key.equal(key)? => return Ok(Some(position)),
                Test::Custom { .. } => undecided.push((position, entry.key.clone())),
                _ => {}
            }
        }
        // The test is Lisp, and may change the table.
        drop(store);
        for (position, candidate) in undecided {
            if let Test::Custom { compare, .. } = &self.test
                && call!(compare, key, candidate)?.is_true()
            {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    fn entry(&self, position: usize) -> Option<(Value, Value)> {
        self.store.borrow().entries.get(position)?.as_ref().map(|entry| (entry.key.clone(), entry.value.clone()))
    }

    #[inline]
    pub fn get(&self, key: &Value) -> Result<Option<Value>> {
        Ok(self.position(key, self.hash(key)?)?.and_then(|position| self.entry(position)).map(|(_, value)| value))
    }

    pub fn put(&self, key: &Value, value: Value) -> Result<()> {
        let hash = self.hash(key)?;
        let position = self.position(key, hash)?;
        if self.is_weak() {
            key.track();
            value.track();
        }
        let Store { entries, index, vacant } = &mut *self.store.borrow_mut();
        if let Some(Some(entry)) = position.and_then(|position| entries.get_mut(position)) {
            entry.value = value;
            return Ok(());
        }
        let position = vacant.pop().unwrap_or_else(|| {
            entries.push(None);
            entries.len() as u32 - 1
        });
        entries[position as usize] = Some(Entry { hash, key: key.clone(), value });
        index.insert_unique(hash, position, |&other| entries[other as usize].as_ref().map_or(0, |entry| entry.hash));
        Ok(())
    }

    /// The keys and values. The table may be changed along the way.
    pub fn entries(&self) -> impl Iterator<Item = (Value, Value)> {
        (0..)
            .take_while(|&position| position < self.store.borrow().entries.len())
            .filter_map(|position| self.entry(position))
    }

    pub(crate) fn is_weak(&self) -> bool {
        self.weakness.is_some()
    }

    pub(crate) fn trace_entries(&self, tracer: &mut Tracer) {
        for entry in self.store.borrow().entries.iter().flatten() {
            tracer.value(&entry.key);
            tracer.value(&entry.value);
        }
    }

    fn survives(&self, entry: &Entry, is_reached: &dyn Fn(&Value) -> bool) -> bool {
        match self.weakness {
            None => true,
            Some(Weakness::Key) => is_reached(&entry.key),
            Some(Weakness::Value) => is_reached(&entry.value),
            Some(Weakness::KeyOrValue) => is_reached(&entry.key) || is_reached(&entry.value),
            Some(Weakness::KeyAndValue) => is_reached(&entry.key) && is_reached(&entry.value),
        }
    }

    pub(crate) fn trace_survivors(&self, is_reached: &dyn Fn(&Value) -> bool, visit: &mut dyn FnMut(&Value)) {
        for entry in self.store.borrow().entries.iter().flatten().filter(|entry| self.survives(entry, is_reached)) {
            visit(&entry.key);
            visit(&entry.value);
        }
    }

    /// Removes the entries that do not survive, and returns them to be dropped once the collector is done.
    pub(crate) fn sweep(&self, is_reached: &dyn Fn(&Value) -> bool) -> Vec<Entry> {
        let Ok(mut store) = self.store.try_borrow_mut() else { return Vec::new() };
        let is_dead = |entry: &Option<Entry>| entry.as_ref().is_some_and(|entry| !self.survives(entry, is_reached));
        let dead: Vec<usize> = (0..store.entries.len()).filter(|&position| is_dead(&store.entries[position])).collect();
        dead.into_iter().filter_map(|position| store.remove(position)).collect()
    }
}

/// Return a new hash table. KEYWORD-ARGS may give `:test' (`eql' by default), `:weakness' and `:size'.
#[primitive]
fn make_hash_table(keyword_args: &[Value]) -> Result<Gc<HashTable>> {
    let (mut test, mut weakness) = (&NIL, &NIL);
    for pair in keyword_args.chunks(2) {
        match (pair[0].as_symbol().map(Symbol::name_bytes), pair.get(1)) {
            (Some(b":test"), Some(value)) => test = value,
            (Some(b":weakness"), Some(value)) => weakness = value,
            (Some(b":size"), Some(size)) if size.to::<Option<usize>>().is_err() => {
                return Err(signal!("error", "Invalid hash table size", size));
            }
            (Some(b":size" | b":rehash-size" | b":rehash-threshold" | b":purecopy"), Some(_)) => {}
            _ => return Err(signal!("error", "Invalid argument list", &pair[0])),
        }
    }
    HashTable::new(test, weakness)
}

/// Return the value of KEY in TABLE, or DFLT if it has none.
#[primitive]
fn gethash(key: &Value, table: &Gc<HashTable>, dflt: OrNil) -> Result<Value> {
    Ok(table.get(key)?.unwrap_or_else(|| dflt.clone()))
}

/// Give KEY the VALUE in TABLE, and return VALUE.
#[primitive]
fn puthash(key: &Value, value: Value, table: &Gc<HashTable>) -> Result<Value> {
    table.put(key, value.clone()).map(|()| value)
}

/// Remove KEY from TABLE.
#[primitive]
fn remhash(key: &Value, table: &Gc<HashTable>) -> Result<()> {
    if let Some(position) = table.position(key, table.hash(key)?)? {
        table.store.borrow_mut().remove(position);
    }
    Ok(())
}

/// Remove every entry of TABLE, and return it.
#[primitive]
fn clrhash(table: &Gc<HashTable>) -> &Gc<HashTable> {
    table.clear();
    table
}

/// Call FUNCTION with each key and value of TABLE. It may change or remove the entry that it is given.
#[primitive]
fn maphash(function: &Value, table: &Gc<HashTable>) -> Result<()> {
    table.entries().try_for_each(|(key, value)| call!(function, key, value).map(drop))
}

/// Return a new table with the entries of TABLE.
#[primitive]
fn copy_hash_table(table: &Gc<HashTable>) -> Gc<HashTable> {
    Gc::new(HashTable::clone(table))
}

/// Return the number of entries in TABLE.
#[primitive]
fn hash_table_count(table: &Gc<HashTable>) -> usize {
    table.len()
}

/// Return the number of entries that TABLE has room for.
#[primitive]
fn hash_table_size(table: &Gc<HashTable>) -> usize {
    table.store.borrow().entries.capacity()
}

/// Return the name of the test of TABLE.
#[primitive]
pub fn hash_table_test(table: &Gc<HashTable>) -> Value {
    match &table.test {
        Test::Eq => sym!("eq"),
        Test::Eql => sym!("eql"),
        Test::Equal => sym!("equal"),
        Test::Custom { name, .. } => name.clone(),
    }
}

/// Return the weakness of TABLE, or nil.
#[primitive]
pub fn hash_table_weakness(table: &Gc<HashTable>) -> Option<Symbol> {
    WEAKNESSES.iter().find(|(_, weakness)| Some(*weakness) == table.weakness).map(|(name, _)| intern(name))
}

/// Define NAME as a hash table test that compares keys with TEST and hashes them with HASH.
#[primitive]
fn define_hash_table_test(name: &Symbol, test: &Value, hash: &Value) -> Value {
    name.put(sym!("hash-table-test"), list![test, hash]);
    list![test, hash]
}

/// Return a hash code that is the same for objects that are `eq' to OBJ.
#[primitive]
fn sxhash_eq(obj: &Value) -> u64 {
    obj.hash_eq() >> 3
}

/// Return a hash code that is the same for objects that are `eql' to OBJ.
#[primitive]
fn sxhash_eql(obj: &Value) -> u64 {
    obj.hash_eql() >> 3
}

/// Return a hash code that is the same for objects that are `equal' to OBJ.
#[primitive(alias = "sxhash", alias = "sxhash-equal-including-properties")]
fn sxhash_equal(obj: &Value) -> u64 {
    obj.hash_equal() >> 3
}
