//! Letter case, and case tables.

use std::cell::OnceCell;

use unicode_general_category::{GeneralCategory, get_general_category};

use super::syntax::{SyntaxClass, SyntaxTable};
use crate::data::char_table::CharTable;
use crate::prelude::*;

variables! {
    /// The buffer's case table, or nil for the standard one. Use `set-case-table' to change it.
    static CASE_TABLE: PerMode("internal--case-table") = NIL;
    /// Non-nil means that searches and `char-equal' ignore case.
    pub static CASE_FOLD_SEARCH: Local("case-fold-search") = T;
    /// Non-nil makes the case commands take a whole symbol as one word.
    static CASE_SYMBOLS_AS_WORDS: Local("case-symbols-as-words") = NIL;
}

per_thread! {
    /// The standard table, which exists only once Lisp has asked for it.
    fn standard() -> OnceCell<ValueCell> = OnceCell::new();
}

fn single(mut mapping: impl Iterator<Item = char>) -> Option<Char> {
    mapping.next().filter(|_| mapping.next().is_none()).map(Char::from)
}

#[inline]
fn standard_lower(c: Char) -> Char {
    match c {
        0..0x80 => (c as u8).to_ascii_lowercase().into(),
        // The Kelvin sign would otherwise make `k` match it.
        0x212A => c,
        _ => char::from_u32(c).and_then(|c| single(c.to_lowercase())).unwrap_or(c),
    }
}

#[inline]
fn standard_upper(c: Char) -> Char {
    match c {
        0..0x80 => (c as u8).to_ascii_uppercase().into(),
        0xDF => 0x1E9E,
        // Dotless i and long s: no other script's letter may fold to ASCII.
        0x131 | 0x17F => c,
        _ => char::from_u32(c).and_then(|c| single(c.to_uppercase())).unwrap_or(c),
    }
}

/// The case conversions in force in the current buffer.
#[derive(Clone, Default, PartialEq)]
pub struct Casing(Option<Gc<CharTable>>);

/// A way to change the case of text.
#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    Upper,
    Lower,
    Capitalized,
    /// Initials in upper case, and the rest as it is.
    Initials,
}

impl Casing {
    #[inline]
    pub fn current() -> Casing {
        let table = CASE_TABLE.get().non_nil().or_else(|| standard().get().map(ValueCell::get));
        Casing(table.and_then(|table| table.downcast().cloned()))
    }

    #[inline]
    pub fn is_standard(&self) -> bool {
        self.0.is_none()
    }

    #[inline]
    pub fn lower(&self, c: Char) -> Char {
        self.0.as_ref().map_or_else(|| standard_lower(c), |table| table.get(c).as_char().unwrap_or(c))
    }

    #[inline]
    pub fn upper(&self, c: Char) -> Char {
        let Some(table) = &self.0 else { return standard_upper(c) };
        table.extra(0).downcast::<CharTable>().and_then(|upper| upper.get(c).as_char()).unwrap_or(c)
    }

    /// The one character that stands for all the cases of `c`.
    #[inline]
    pub fn fold(&self, c: Char) -> Char {
        if c < 0x80 && self.is_standard() { standard_lower(c) } else { self.lower(self.upper(c)) }
    }

    pub fn is_upper(&self, c: Char) -> bool {
        self.lower(c) != c
    }

    pub fn is_lower(&self, c: Char) -> bool {
        !self.is_upper(c) && self.upper(c) != c
    }

    /// Converts `text`, taking its first character to start a word.
    pub fn convert(&self, text: &Text, case: Case) -> Text {
        if self.is_standard() && matches!(case, Case::Upper | Case::Lower) && text.is_narrow() {
            let mut converted = text.clone();
            if case == Case::Upper {
                converted.bytes.make_ascii_uppercase()
            } else {
                converted.bytes.make_ascii_lowercase()
            }
            return converted;
        }
        let (syntax, joins_symbols) = (SyntaxTable::current(), CASE_SYMBOLS_AS_WORDS.is_true());
        let is_word = |c: Char| match syntax.class(c) {
            SyntaxClass::Word => true,
            class => joins_symbols && class == SyntaxClass::Symbol,
        };
        let (mut converted, mut is_in_word, mut chars) = (text.empty_like(), false, text.wide_chars().peekable());
        while let Some(c) = chars.next() {
            match (case, is_in_word) {
                (Case::Upper, _) => self.push_upper(&mut converted, c),
                (Case::Capitalized | Case::Initials, false) => self.push_title(&mut converted, c),
                (Case::Initials, true) => converted.push(c),
                (_, true) if c == 'Σ' as Char && !chars.peek().is_some_and(|&next| is_word(next)) => {
                    converted.push('ς' as Char)
                }
                _ if c == 'İ' as Char && self.lower(c) == c => converted.push_str("i\u{307}"),
                _ => converted.push(self.lower(c)),
            }
            is_in_word = case != Case::Upper && is_word(c) && (is_in_word || !syntax.get(c).is_prefix());
        }
        if converted.len() == text.len() {
            converted.properties = text.properties.clone();
        }
        converted
    }

    fn push_upper(&self, text: &mut Text, c: Char) {
        match char::from_u32(c).filter(|c| !c.is_ascii()).map(char::to_uppercase).filter(|upper| upper.len() > 1) {
            Some(upper) => upper.for_each(|c| text.push(c.into())),
            None => text.push(self.upper(c)),
        }
    }

    fn push_title(&self, text: &mut Text, c: Char) {
        match char::from_u32(c).map(char::to_uppercase).filter(|upper| upper.len() > 1) {
            Some(upper) => {
                upper
                    .enumerate()
                    .for_each(|(index, c)| text.push(if index == 0 { c.into() } else { self.lower(c.into()) }));
            }
            None => text.push(self.title(c)),
        }
    }

    fn title(&self, c: Char) -> Char {
        // Each of the Latin digraphs has its title case between its upper and lower cases.
        let upper = self.upper(c);
        let is_title = |c: char| get_general_category(c) == GeneralCategory::TitlecaseLetter;
        if upper < 0x200 && char::from_u32(upper + 1).is_some_and(is_title) { upper + 1 } else { upper }
    }
}

fn convert(object: &Value, case: Case) -> Result<Value> {
    let casing = Casing::current();
    if let Some(string) = object.as_string() {
        return Ok(casing.convert(&string.text(), case).into());
    }
    let Some(event) = object.as_natural() else { return Err(Error::wrong_type("char-or-string-p", object)) };
    let Ok(event) = u32::try_from(event) else { return Ok(object.clone()) };
    let c = event & super::MAX_CHAR;
    let converted = match case {
        Case::Upper => casing.upper(c),
        Case::Lower => casing.lower(c),
        Case::Capitalized | Case::Initials => casing.title(c),
    };
    Ok((converted | event & !super::MAX_CHAR).into())
}

/// Return OBJ, a character or string, in upper case.
#[primitive]
fn upcase(obj: &Value) -> Result<Value> {
    convert(obj, Case::Upper)
}

/// Return OBJ, a character or string, in lower case.
#[primitive]
fn downcase(obj: &Value) -> Result<Value> {
    convert(obj, Case::Lower)
}

/// Return OBJ, a character or string, with each word's initial in upper case and the rest in lower case.
#[primitive]
fn capitalize(obj: &Value) -> Result<Value> {
    convert(obj, Case::Capitalized)
}

/// Return OBJ, a character or string, with each word's initial in upper case and the rest unchanged.
#[primitive]
fn upcase_initials(obj: &Value) -> Result<Value> {
    convert(obj, Case::Initials)
}

/// Return t if C1 and C2 are the same character, ignoring case if `case-fold-search' says so.
#[primitive]
fn char_equal(c1: Char, c2: Char) -> bool {
    c1 == c2 || (CASE_FOLD_SEARCH.is_true() && Casing::current().lower(c1) == Casing::current().lower(c2))
}

/// Return t if OBJECT is a case table.
#[primitive]
fn case_table_p(object: &Value) -> bool {
    object.downcast::<CharTable>().is_some_and(|table| table.subtype == sym!("case-table"))
}

/// Return the case table that new buffers use.
#[primitive]
fn standard_case_table() -> Value {
    let make = || {
        let lower = CharTable::computed(sym!("case-table"), 3, |c| standard_lower(c).into());
        lower.set_extra(0, CharTable::computed(sym!("case-table"), 3, |c| standard_upper(c).into()).into());
        ValueCell::new(lower.into())
    };
    standard().get_or_init(make).get()
}

/// Return the current buffer's case table.
#[primitive]
fn current_case_table() -> Value {
    CASE_TABLE.get().non_nil().unwrap_or_else(standard_case_table)
}

/// Checks a case table, and derives its table of upper-case letters if it has none.
fn complete(table: &Value) -> Result<Value> {
    let Some(lower) = table.downcast::<CharTable>().filter(|_| case_table_p(table)) else {
        return Err(Error::wrong_type("case-table-p", table));
    };
    if lower.extra(0).is_nil() {
        let fallback: fn(Char) -> Value = if lower.is_computed() { |c| standard_upper(c).into() } else { Value::from };
        let upper = CharTable::computed(sym!("case-table"), 3, fallback);
        for (range, value) in lower.ranges() {
            if let Some(small) = value.as_char().filter(|small| !range.contains(small)) {
                upper.set(small, (*range.start()).into());
            }
        }
        lower.set_extra(0, upper.into());
    }
    Ok(table.clone())
}

/// Make TABLE the current buffer's case table.
#[primitive]
fn set_case_table(table: &Value) -> Result<&Value> {
    CASE_TABLE.set(complete(table)?);
    Ok(table)
}

/// Make TABLE the case table of buffers that have none of their own.
#[primitive]
fn set_standard_case_table(table: &Value) -> Result<&Value> {
    standard().get_or_init(ValueCell::default).set(complete(table)?);
    Ok(table)
}
