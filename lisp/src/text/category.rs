//! Category tables, which put each character in any number of classes named by printable ASCII characters.

use std::cell::OnceCell;

use unicode_general_category::get_general_category;
use unicode_script::{Script, UnicodeScript};

use crate::data::bool_vector::BoolVector;
use crate::data::char_table::{CharTable, char_range};
use crate::data::vector::Vector;
use crate::prelude::*;

const NAMES: std::ops::RangeInclusive<u8> = b' '..=b'~';

variables! {
    /// The buffer's category table, or nil for the standard one. Use `set-category-table' to change it.
    static CATEGORY_TABLE: PerMode("internal--category-table") = NIL;
}

per_thread! {
    fn standard() -> OnceCell<Gc<CharTable>> = OnceCell::new();
}

/// The standard categories that follow scripts.
const SCRIPTS: &[(u8, &str, &[Script])] = &[
    (b'b', "Arabic", &[Script::Arabic]),
    (b'C', "Han", &[Script::Han]),
    (b'c', "Chinese", &[Script::Han, Script::Bopomofo]),
    (b'e', "Ethiopic", &[Script::Ethiopic]),
    (b'g', "Greek", &[Script::Greek]),
    (b'H', "Hiragana", &[Script::Hiragana]),
    (b'h', "Korean", &[Script::Hangul]),
    (b'i', "Indian", &[Script::Devanagari]),
    (b'j', "Japanese", &[Script::Han, Script::Hiragana, Script::Katakana]),
    (b'K', "Katakana", &[Script::Katakana]),
    (b'l', "Latin", &[Script::Latin]),
    (b'o', "Lao", &[Script::Lao]),
    (b'q', "Tibetan", &[Script::Tibetan]),
    (b't', "Thai", &[Script::Thai]),
    (b'w', "Hebrew", &[Script::Hebrew]),
    (b'y', "Cyrillic", &[Script::Cyrillic]),
    (b'|', "Line breakable", &[Script::Han, Script::Hiragana, Script::Katakana, Script::Bopomofo]),
    (b'R', "Right to left", &[Script::Arabic, Script::Hebrew]),
];
const OTHERS: [(u8, &str); 4] = [(b'a', "ASCII"), (b'.', "Base"), (b'^', "Combining"), (b'L', "Left to right")];

fn is_standard_member(c: Char, category: u8) -> bool {
    let Some(c) = char::from_u32(c) else { return false };
    let kind = || get_general_category(c).abbreviation().as_bytes()[0];
    match category {
        b'a' => (' '..='\x7F').contains(&c),
        b'l' if c < '\u{250}' => !c.is_control(),
        b'.' => !matches!(kind(), b'M' | b'C'),
        b'^' => kind() == b'M',
        b'L' => kind() == b'L' && !is_standard_member(c.into(), b'R'),
        _ => SCRIPTS.iter().any(|(name, _, scripts)| *name == category && scripts.contains(&c.script())),
    }
}

/// Whether `c` is in `category` in the current buffer.
pub fn is_member(c: Char, category: u8) -> bool {
    if CATEGORY_TABLE.get().is_nil() && standard().get().is_none() {
        return is_standard_member(c, category);
    }
    let set = category_table().get(c);
    set.downcast::<BoolVector>().is_some_and(|set| usize::from(category) < set.len() && set.get(category.into()))
}

fn category_set(is_member: impl Fn(u8) -> bool) -> Value {
    BoolVector::from_bits((0..0x80).map(is_member)).into()
}

struct Table(Gc<CharTable>);

impl FromValue<'_> for Table {
    fn from_value(value: &Value) -> Result<Table> {
        let table = value.downcast::<CharTable>().filter(|table| table.subtype == sym!("category-table"));
        table.cloned().map(Table).ok_or_else(|| Error::wrong_type("category-table-p", value))
    }
}

struct Category(u8);

impl FromValue<'_> for Category {
    fn from_value(value: &Value) -> Result<Category> {
        let name = value.as_char().and_then(|c| u8::try_from(c).ok()).filter(|name| NAMES.contains(name));
        name.map(Category).ok_or_else(|| Error::wrong_type("categoryp", value))
    }
}

fn docstrings(table: Option<Table>) -> Result<Gc<Vector>> {
    table.map_or_else(category_table, |table| table.0).extra(0).to()
}

/// Return the category table that new buffers use.
#[primitive]
fn standard_category_table() -> Gc<CharTable> {
    let make = || {
        let table =
            CharTable::computed(sym!("category-table"), 2, |c| category_set(|name| is_standard_member(c, name)));
        let known = || SCRIPTS.iter().map(|&(name, doc, _)| (name, doc)).chain(OTHERS);
        table.set_extra(
            0,
            Vector::new(NAMES.map(|name| known().find(|entry| entry.0 == name).map(|entry| entry.1).into())).into(),
        );
        table
    };
    standard().get_or_init(make).clone()
}

/// Return the current buffer's category table.
#[primitive]
fn category_table() -> Gc<CharTable> {
    CATEGORY_TABLE.get().downcast().cloned().unwrap_or_else(standard_category_table)
}

/// Return t if ARG is a category table.
#[primitive]
fn category_table_p(arg: &Value) -> bool {
    arg.to::<Table>().is_ok()
}

/// Return a category table with no categories.
#[primitive]
fn make_category_table() -> Gc<CharTable> {
    let table = CharTable::new(sym!("category-table"), 2, category_set(|_| false));
    table.set_extra(0, Vector::new(NAMES.map(|_| NIL)).into());
    table
}

/// Return a copy of the category table TABLE, or of the standard one.
#[primitive]
fn copy_category_table(table: Option<Table>) -> Result<Gc<CharTable>> {
    let copy = table.map_or_else(standard_category_table, |table| table.0).copy();
    copy.set_extra(0, crate::primitives::sequence::copy_sequence(&copy.extra(0))?);
    Ok(copy)
}

/// Make TABLE the current buffer's category table.
#[primitive]
fn set_category_table(table: Table) -> Gc<CharTable> {
    CATEGORY_TABLE.set(&table.0);
    table.0
}

/// Define CATEGORY, a printable ASCII character, with DOCSTRING in TABLE or the current category table.
#[primitive]
fn define_category(category: Category, docstring: &Str, table: Option<Table>) -> Result<()> {
    match docstrings(table)?.get(usize::from(category.0 - b' ')) {
        Some(slot) if slot.holds(&NIL) => {
            slot.set(docstring.into());
            Ok(())
        }
        _ => bail!("Category ‘{}’ is already defined", char::from(category.0)),
    }
}

/// Return the docstring of CATEGORY in TABLE or the current category table.
#[primitive]
fn category_docstring(category: Category, table: Option<Table>) -> Result<Option<Value>> {
    Ok(docstrings(table)?.values().nth(usize::from(category.0 - b' ')))
}

/// Return a category that TABLE, or the current category table, does not define, or nil.
#[primitive]
fn get_unused_category(table: Option<Table>) -> Result<Option<u8>> {
    Ok(NAMES.zip(docstrings(table)?.values()).find_map(|(name, doc)| doc.is_nil().then_some(name)))
}

/// Return the set of the categories named in the string CATEGORIES.
#[primitive]
fn make_category_set(categories: &Str) -> Value {
    category_set(|name| categories.text().bytes().contains(&name))
}

/// Return the set of the categories of CHAR.
#[primitive]
fn char_category_set(char: Char) -> Value {
    category_table().get(char)
}

/// Return a string of the categories in CATEGORY-SET.
#[primitive]
fn category_set_mnemonics(category_set: &Gc<BoolVector>) -> Text {
    (0..).zip(category_set.bits()).filter_map(|(name, is_member)| is_member.then_some(name)).collect()
}

/// Add CHARACTER, or a range (FROM . TO), to CATEGORY in TABLE or the current category table. RESET removes it.
#[primitive]
fn modify_category_entry(character: &Value, category: Category, table: Option<Table>, reset: Flag) -> Result<()> {
    let table = table.map_or_else(category_table, |table| table.0);
    if category_docstring(Category(category.0), Some(Table(table.clone())))?.is_none_or(|doc| doc.is_nil()) {
        bail!("Undefined category: {}", char::from(category.0));
    }
    let mut previous = NIL;
    for c in char_range(character)? {
        maybe_quit()?;
        let old = table.get(c).to::<Gc<BoolVector>>()?;
        let new =
            category_set(|name| if name == category.0 { !reset } else { old.bits().nth(name.into()) == Some(true) });
        if !new.equal(&previous)? {
            previous = new;
        }
        table.set(c, previous.clone());
    }
    Ok(())
}
