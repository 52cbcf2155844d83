//! Interning: the standard obarray, and those that Lisp makes.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, RefCell, UnsafeCell};
use std::hash::BuildHasher;
use std::thread::LocalKey;

use hashbrown::HashTable;

use super::{Symbol, SymbolCells, Trait};
use crate::data::vector::Vector;
use crate::prelude::*;

/// Room for the symbols of start-up, so that the table is not rehashed on the way.
const EXPECTED_SYMBOLS: usize = 14_000;

#[derive(Default)]
pub struct Obarray {
    symbols: RefCell<HashTable<Symbol>>,
}

class!(container Obarray, "obarray", "obarrayp");

impl Object for Obarray {
    fn trace(&self, tracer: &mut Tracer) {
        self.symbols.borrow().iter().for_each(|symbol| tracer.value(symbol));
    }

    fn clear(&self) {
        self.symbols.take();
    }

    fn describe(&self) -> String {
        format!("n={}", self.symbols.borrow().len())
    }
}

struct Permanent {
    cells: UnsafeCell<Vec<&'static SymbolCells>>,
    obarray: OnceCell<Gc<Obarray>>,
}

per_thread! {
    fn table() -> Permanent = Permanent { cells: UnsafeCell::new(Vec::new()), obarray: OnceCell::new() };
}

variables! {
    /// The obarray that `intern' and `read' use.
    pub static OBARRAY: Global("obarray") = standard();
}

#[inline(always)]
pub(super) fn permanent(index: usize) -> &'static SymbolCells {
    // SAFETY: the vector is only borrowed here and in `add_permanent`, and neither runs other code meanwhile.
    unsafe { (&*table().cells.get())[index] }
}

fn add_permanent(name: Cow<'static, [u8]>) -> Symbol {
    let cells = Box::leak(Box::new(SymbolCells::new(name)));
    // SAFETY: see `permanent`.
    let all = unsafe { &mut *table().cells.get() };
    all.reserve(EXPECTED_SYMBOLS.saturating_sub(all.len()));
    all.push(cells);
    Symbol(Value::permanent_symbol(all.len() - 1))
}

pub fn standard() -> &'static Gc<Obarray> {
    table().obarray.get_or_init(|| Gc::new(Obarray { symbols: HashTable::with_capacity(EXPECTED_SYMBOLS).into() }))
}

/// Makes the symbols whose indices are constants of the `value` module.
pub(crate) fn initialize() {
    intern_static("nil").make_constant(NIL);
    intern_static("t").make_constant(T);
    add_permanent(Cow::Borrowed(b"unbound"));
    add_permanent(Cow::Borrowed(b"absent"));
}

fn hash(name: &[u8]) -> u64 {
    foldhash::fast::FixedState::default().hash_one(name)
}

pub fn intern(name: &str) -> Symbol {
    standard().intern(name.as_bytes())
}

/// Interns a name that need not be copied.
pub fn intern_static(name: &'static str) -> Symbol {
    standard().find(name.as_bytes()).unwrap_or_else(|| standard().add(Cow::Borrowed(name.as_bytes())))
}

#[doc(hidden)]
#[cold]
pub fn intern_and_remember(name: &'static str, index: &'static LocalKey<Cell<u32>>) -> Symbol {
    let symbol = intern_static(name);
    index.set(symbol.permanent_symbol_index().unwrap_or(0) as u32);
    symbol
}

#[doc(hidden)]
#[inline(always)]
pub fn remembered(index: u32) -> Symbol {
    Symbol(Value::permanent_symbol(index as usize))
}

impl Obarray {
    /// The obarray that a Lisp argument stands for. A vector, as older code passes, keeps one in its first slot.
    pub fn designated(value: &Value) -> Result<Gc<Obarray>> {
        let value = value.clone().non_nil().or_else(|| OBARRAY.get().non_nil()).unwrap_or_else(|| standard().into());
        let Some(first) = value.downcast::<Vector>().and_then(|vector| vector.first()) else { return value.to() };
        if first.holds(&Value::fixnum(0)) {
            first.set(Gc::new(Obarray::default()).into());
        }
        first.get().downcast().cloned().ok_or_else(|| Error::wrong_type("obarrayp", &value))
    }

    pub fn find(&self, name: &[u8]) -> Option<Symbol> {
        self.symbols.borrow().find(hash(name), |symbol| symbol.name_bytes() == name).cloned()
    }

    pub fn intern(&self, name: &[u8]) -> Symbol {
        self.find(name).unwrap_or_else(|| self.add(Cow::Owned(name.to_vec())))
    }

    fn add(&self, name: Cow<'static, [u8]>) -> Symbol {
        let symbol = if std::ptr::eq(self, &**standard()) {
            let symbol = add_permanent(name);
            symbol.cells().add(Trait::Interned);
            if symbol.is_keyword() {
                symbol.make_constant(Value::from(&symbol));
            }
            symbol
        } else {
            Symbol(Gc::new(SymbolCells::new(name)).into())
        };
        let name_hash = |symbol: &Symbol| hash(symbol.name_bytes());
        self.symbols.borrow_mut().insert_unique(name_hash(&symbol), symbol.clone(), name_hash);
        symbol
    }

    pub fn symbols(&self) -> Vec<Symbol> {
        self.symbols.borrow().iter().cloned().collect()
    }

    /// The member that `name`, a string or a symbol, designates.
    fn member(&self, name: &Value) -> Result<Option<Symbol>> {
        Ok(match name.as_symbol() {
            Some(symbol) => self.find(symbol.name_bytes()).filter(|found| found == symbol),
            None => self.find(&name.to::<&Str>()?.text().multibyte_bytes()),
        })
    }
}

/// Return the symbol called NAME in OBARRAY, adding it if it is not there.
#[primitive(name = "intern")]
fn intern_in(name: &Str, obarray: OrNil) -> Result<Symbol> {
    Ok(Obarray::designated(obarray)?.intern(&name.text().multibyte_bytes()))
}

/// Return the symbol called NAME in OBARRAY, or nil. NAME may be the symbol itself.
#[primitive]
fn intern_soft(name: &Value, obarray: OrNil) -> Result<Option<Symbol>> {
    Obarray::designated(obarray)?.member(name)
}

/// Remove the symbol NAME from OBARRAY, and return t if it was there.
#[primitive]
fn unintern(name: &Value, obarray: OrNil) -> Result<bool> {
    let obarray = Obarray::designated(obarray)?;
    let Some(symbol) = obarray.member(name)? else { return Ok(false) };
    if let Ok(entry) = obarray.symbols.borrow_mut().find_entry(hash(symbol.name_bytes()), |other| *other == symbol) {
        entry.remove();
    }
    symbol.cells().remove(Trait::Interned);
    Ok(true)
}

/// Call FUNCTION with each symbol of OBARRAY.
#[primitive]
fn mapatoms(function: &Value, obarray: OrNil) -> Result<()> {
    Obarray::designated(obarray)?.symbols().into_iter().try_for_each(|symbol| call!(function, symbol).map(drop))
}

/// Return a new, empty obarray. It grows as needed, whatever SIZE is.
#[primitive]
fn obarray_make(_size: Option<usize>) -> Gc<Obarray> {
    Gc::new(Obarray::default())
}

/// Remove every symbol from OBARRAY.
#[primitive]
fn obarray_clear(obarray: &Gc<Obarray>) -> Result<()> {
    if obarray == standard() {
        bail!("The standard obarray cannot be cleared");
    }
    obarray.clear();
    Ok(())
}
