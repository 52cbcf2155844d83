//! Char-tables.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::prelude::*;
use crate::text::MAX_CHAR;

const ASCII: usize = 0x80;
const MOST_EXTRA_SLOTS: usize = 10;

#[derive(Clone)]
pub struct CharTable {
    pub subtype: Value,
    pub parent: ValueCell,
    pub default: ValueCell,
    ascii: [ValueCell; ASCII],
    /// The characters beyond ASCII where the value changes, each with the value from there on.
    changes: RefCell<BTreeMap<Char, Value>>,
    /// What a built-in table holds for the characters that have no value set.
    computed: Option<fn(Char) -> Value>,
    extras: Box<[ValueCell]>,
}

class!(container CharTable, "char-table", "char-table-p");

impl Object for CharTable {
    fn trace(&self, tracer: &mut Tracer) {
        self.cells().for_each(|cell| tracer.cell(cell));
        self.changes.borrow().values().for_each(|value| tracer.value(value));
    }

    fn clear(&self) {
        self.cells().for_each(|cell| cell.set(NIL));
        self.changes.take();
    }

    fn equals(&self, other: &Value) -> Result<bool> {
        other.downcast::<CharTable>().map_or(Ok(false), |other| self.contents().equal(&other.contents()))
    }
}

impl CharTable {
    pub fn new(subtype: Value, extra_slots: usize, initial: Value) -> Gc<CharTable> {
        Gc::new(CharTable {
            subtype,
            parent: ValueCell::default(),
            default: ValueCell::new(initial.clone()),
            ascii: std::array::from_fn(|_| ValueCell::new(initial.clone())),
            changes: RefCell::new(initial.clone().non_nil().map(|value| (ASCII as Char, value)).into_iter().collect()),
            computed: None,
            extras: vec![ValueCell::new(initial); extra_slots].into(),
        })
    }

    /// A table that starts with `compute`'s value for every character.
    pub fn computed(subtype: Value, extra_slots: usize, compute: fn(Char) -> Value) -> Gc<CharTable> {
        let ascii = std::array::from_fn(|c| ValueCell::new(compute(c as Char)));
        Gc::new(CharTable {
            ascii,
            computed: Some(compute),
            ..CharTable::clone(&CharTable::new(subtype, extra_slots, NIL))
        })
    }

    pub fn is_computed(&self) -> bool {
        self.computed.is_some()
    }

    pub fn copy(&self) -> Gc<CharTable> {
        Gc::new(self.clone())
    }

    fn cells(&self) -> impl Iterator<Item = &ValueCell> {
        [&self.parent, &self.default].into_iter().chain(&self.ascii).chain(&self.extras)
    }

    /// Everything in the table, as `(SUBTYPE DEFAULT PARENT (EXTRA...) ((FROM . TO) . VALUE)...)`.
    pub fn contents(&self) -> Value {
        let extras: Value = self.extras.iter().map(ValueCell::get).collect();
        let ranges = self.ranges().into_iter().map(|(range, value)| cons(cons(*range.start(), *range.end()), value));
        Value::list_onto(&[self.subtype.clone(), self.default.get(), self.parent.get(), extras], ranges.collect())
    }

    /// The table that [`CharTable::contents`] describes.
    pub fn from_contents(contents: &Value) -> Result<Gc<CharTable>> {
        let extras = contents.nth(3).to_vec()?;
        let table = CharTable::new(contents.car(), extras.len(), NIL);
        table.default.set(contents.nth(1));
        set_char_table_parent(&table, contents.nth(2).to()?)?;
        extras.into_iter().enumerate().for_each(|(index, extra)| table.set_extra(index, extra));
        for entry in contents.nth_tail(4).elements() {
            let entry = entry?;
            table.set_range(char_range(&entry.car())?, entry.cdr());
        }
        Ok(table)
    }

    /// The value that this table itself has for `c`.
    #[inline]
    pub fn own(&self, c: Char) -> Value {
        match self.ascii.get(c as usize) {
            Some(cell) => cell.get(),
            None => self.changes.borrow().range(..=c).next_back().map_or(NIL, |(_, value)| value.clone()),
        }
    }

    /// The value for `c`, or else the default, or else the parent's.
    #[inline]
    pub fn get(&self, c: Char) -> Value {
        self.own(c).non_nil().unwrap_or_else(|| self.inherited(c))
    }

    fn inherited(&self, c: Char) -> Value {
        let fallback = |table: &CharTable| match table.computed {
            Some(compute) if c as usize >= ASCII => compute(c).non_nil(),
            _ => table.default.get().non_nil(),
        };
        let (mut value, mut parent) = (fallback(self), self.parent.get());
        while value.is_none()
            && let Some(table) = parent.downcast::<CharTable>()
        {
            value = table.own(c).non_nil().or_else(|| fallback(table));
            parent = table.parent.get();
        }
        value.into()
    }

    pub fn set(&self, c: Char, value: Value) {
        self.set_range(c..=c, value);
    }

    pub fn set_range(&self, range: RangeInclusive<Char>, value: Value) {
        let (first, last) = range.into_inner();
        self.ascii.iter().take(last as usize + 1).skip(first as usize).for_each(|cell| cell.set(value.clone()));
        let first = first.max(ASCII as Char);
        if first > last {
            return;
        }
        let (before, after) = (if first > ASCII as Char { self.own(first - 1) } else { NIL }, self.own(last + 1));
        let mut changes = self.changes.borrow_mut();
        changes.extract_if(first..=last + 1, |_, _| true).for_each(drop);
        if after != value {
            changes.insert(last + 1, after);
        }
        if before != value {
            changes.insert(first, value);
        }
    }

    /// The longest ranges that have one non-nil value of this table's own.
    pub fn ranges(&self) -> Vec<(RangeInclusive<Char>, Value)> {
        let mut starts: Vec<(Char, Value)> = (0..=ASCII as Char).map(|c| (c, self.own(c))).collect();
        starts.extend(self.changes.borrow().range(..=MAX_CHAR).map(|(&c, value)| (c, value.clone())));
        starts.dedup_by(|later, earlier| later.1 == earlier.1);
        let ends = starts.iter().skip(1).map(|(start, _)| start - 1).chain([MAX_CHAR]);
        let ranges = starts.iter().zip(ends).map(|((start, value), end)| (*start..=end, value.clone()));
        ranges.filter(|(_, value)| value.is_true()).collect()
    }

    pub fn extra(&self, index: usize) -> Value {
        self.extras.get(index).map_or(NIL, ValueCell::get)
    }

    pub fn set_extra(&self, index: usize, value: Value) {
        if let Some(slot) = self.extras.get(index) {
            slot.set(value);
        }
    }
}

/// The characters that a character or `(FROM . TO)` stands for.
pub fn char_range(range: &Value) -> Result<RangeInclusive<Char>> {
    if range.is_cons() { Ok(range.car().to()?..=range.cdr().to()?) } else { Ok(range.to()?..=range.to()?) }
}

/// A range as Lisp is given it: a character if there is only one.
pub fn range_value(range: &RangeInclusive<Char>) -> Value {
    if range.start() == range.end() { (*range.start()).into() } else { cons(*range.start(), *range.end()) }
}

/// Return a char-table for PURPOSE with every element INIT.
/// The `char-table-extra-slots' property of PURPOSE says how many extra slots it has.
#[primitive]
fn make_char_table(purpose: &Symbol, init: OrNil) -> Result<Gc<CharTable>> {
    let extra_slots = purpose.get(&sym!("char-table-extra-slots")).to::<Option<usize>>()?.unwrap_or(0);
    if extra_slots > MOST_EXTRA_SLOTS {
        return Err(Error::out_of_range(extra_slots, NIL));
    }
    Ok(CharTable::new(purpose.into(), extra_slots, init.clone()))
}

/// Return the purpose of CHAR-TABLE.
#[primitive]
fn char_table_subtype(char_table: &Gc<CharTable>) -> Value {
    char_table.subtype.clone()
}

/// Return the table that CHAR-TABLE inherits from, or nil.
#[primitive]
fn char_table_parent(char_table: &Gc<CharTable>) -> Value {
    char_table.parent.get()
}

/// Make CHAR-TABLE inherit from PARENT, a char-table or nil.
#[primitive]
fn set_char_table_parent(char_table: &Gc<CharTable>, parent: Nullable<Gc<CharTable>>) -> Result<Value> {
    let mut ancestors = std::iter::successors(parent.clone(), |table| table.parent.get().downcast().cloned());
    if ancestors.any(|ancestor| ancestor == *char_table) {
        bail!("Attempt to make a chartable be its own parent");
    }
    char_table.parent.set(parent.into());
    Ok(char_table.parent.get())
}

fn extra_slot(table: &Gc<CharTable>, index: i64) -> Result<&ValueCell> {
    usize::try_from(index)
        .ok()
        .and_then(|index| table.extras.get(index))
        .ok_or_else(|| Error::out_of_range(table, index))
}

/// Return extra slot N of CHAR-TABLE.
#[primitive]
fn char_table_extra_slot(char_table: &Gc<CharTable>, n: i64) -> Result<Value> {
    Ok(extra_slot(char_table, n)?.get())
}

/// Set extra slot N of CHAR-TABLE to VALUE.
#[primitive]
fn set_char_table_extra_slot(char_table: &Gc<CharTable>, n: i64, value: Value) -> Result<Value> {
    extra_slot(char_table, n)?.set(value.clone());
    Ok(value)
}

/// Return the value in CHAR-TABLE for RANGE: a character, the start of (FROM . TO), or nil for the default.
#[primitive]
fn char_table_range(char_table: &Gc<CharTable>, range: &Value) -> Result<Value> {
    Ok(if range.is_nil() { char_table.default.get() } else { char_table.get(*char_range(range)?.start()) })
}

/// Set RANGE in CHAR-TABLE to VALUE. RANGE is a character, (FROM . TO), t for all, or nil for the default.
#[primitive]
fn set_char_table_range(char_table: &Gc<CharTable>, range: &Value, value: Value) -> Result<Value> {
    if range.is_nil() {
        char_table.default.set(value.clone());
    } else {
        char_table.set_range(if *range == T { 0..=MAX_CHAR } else { char_range(range)? }, value.clone());
    }
    Ok(value)
}

/// Call FUNCTION with each character or range (FROM . TO) that has a value in CHAR-TABLE, and the value.
#[primitive]
fn map_char_table(function: &Value, char_table: &Gc<CharTable>) -> Result<()> {
    let lineage = std::iter::successors(Some(char_table.clone()), |table| table.parent.get().downcast().cloned());
    let merged = CharTable::new(NIL, 0, NIL);
    for table in lineage.collect::<Vec<_>>().iter().rev() {
        let default = table.default.get().non_nil().map(|default| (0..=MAX_CHAR, default));
        default.into_iter().chain(table.ranges()).for_each(|(range, value)| merged.set_range(range, value));
    }
    merged.ranges().into_iter().try_for_each(|(range, value)| call!(function, range_value(&range), value).map(drop))
}
