//! Syntax tables: what each character means to motion, parsing and regexps.

use std::cell::OnceCell;

use unicode_general_category::{GeneralCategory as Category, get_general_category};
use unicode_script::{Script, UnicodeScript};

use crate::data::char_table::CharTable;
use crate::prelude::*;

variables! {
    /// The buffer's syntax table, or nil for the standard one. Use `set-syntax-table' to change it.
    static SYNTAX_TABLE: PerMode("internal--syntax-table") = NIL;
}

per_thread! {
    fn standard() -> OnceCell<Gc<CharTable>> = OnceCell::new();
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum SyntaxClass {
    Whitespace,
    Punctuation,
    Word,
    Symbol,
    Open,
    Close,
    Prefix,
    String,
    Paired,
    Escape,
    CharQuote,
    CommentStart,
    CommentEnd,
    Inherit,
    CommentFence,
    StringFence,
}

const DESIGNATORS: &[u8; 16] = b" .w_()'\"$\\/<>@!|";
/// The flag letters of a descriptor, from bit 16 up.
const FLAGS: &[u8; 8] = b"1234pbnc";

impl SyntaxClass {
    #[inline]
    pub fn from_code(code: u32) -> SyntaxClass {
        use SyntaxClass::*;
        const ALL: [SyntaxClass; 16] = [
            Whitespace,
            Punctuation,
            Word,
            Symbol,
            Open,
            Close,
            Prefix,
            String,
            Paired,
            Escape,
            CharQuote,
            CommentStart,
            CommentEnd,
            Inherit,
            CommentFence,
            StringFence,
        ];
        ALL[code as usize & 15]
    }

    pub fn from_designator(c: Char) -> Option<SyntaxClass> {
        let c = if c == Char::from(b'-') { b' '.into() } else { c };
        DESIGNATORS.iter().position(|&designator| Char::from(designator) == c).map(|code| Self::from_code(code as u32))
    }

    pub fn designator(self) -> Char {
        DESIGNATORS[self as usize].into()
    }
}

/// A character's class and flags.
#[derive(Clone, Copy, PartialEq, Default)]
pub struct Syntax(pub u32);

impl Syntax {
    /// The syntax in a table entry, `(CODE . MATCHING-CHAR)`.
    #[inline]
    pub fn of_entry(entry: &Value) -> Syntax {
        Syntax(entry.car().as_fixnum().unwrap_or(0) as u32)
    }

    #[inline]
    pub fn class(self) -> SyntaxClass {
        SyntaxClass::from_code(self.0)
    }

    #[inline]
    fn flag(self, index: u32) -> bool {
        self.0 >> (16 + index) & 1 == 1
    }

    /// Whether this and `next` are the two characters that start a comment.
    #[inline]
    pub fn starts_comment_with(self, next: Syntax) -> bool {
        self.flag(0) && next.flag(1)
    }

    /// Whether this and `next` are the two characters that end a comment.
    #[inline]
    pub fn ends_comment_with(self, next: Syntax) -> bool {
        self.flag(2) && next.flag(3)
    }

    /// Whether this can be the first of a two-character comment delimiter.
    #[inline]
    pub fn may_begin_pair(self) -> bool {
        self.flag(0) || self.flag(2)
    }

    #[inline]
    pub fn is_prefix(self) -> bool {
        self.flag(4)
    }

    pub fn nests(self) -> bool {
        self.flag(6)
    }

    /// The style of a comment delimiter whose inner character this is; `other` is its other character.
    pub fn comment_style(self, other: Syntax) -> u8 {
        u8::from(self.flag(5)) | u8::from(self.flag(7) || other.flag(7)) << 1
    }
}

#[derive(Clone, PartialEq)]
pub struct SyntaxTable(pub Gc<CharTable>);

impl SyntaxTable {
    #[inline]
    pub fn current() -> SyntaxTable {
        SyntaxTable(SYNTAX_TABLE.get().downcast().cloned().unwrap_or_else(standard_syntax_table))
    }

    #[inline]
    pub fn get(&self, c: Char) -> Syntax {
        Syntax::of_entry(&self.0.get(c))
    }

    #[inline]
    pub fn class(&self, c: Char) -> SyntaxClass {
        self.get(c).class()
    }

    /// The syntax of `c` where its `syntax-table` text property is `property`.
    #[inline]
    pub fn get_overridden(&self, c: Char, property: &Value) -> Syntax {
        if property.is_cons() {
            return Syntax::of_entry(property);
        }
        property.downcast::<CharTable>().map_or_else(|| self.get(c), |table| Syntax::of_entry(&table.get(c)))
    }
}

/// Whether two adjacent word constituents belong to different words, being of different scripts.
#[inline]
pub fn scripts_differ(before: Char, after: Char) -> bool {
    let script = |c: Char| match char::from_u32(c) {
        _ if c < 0x250 => Some(Script::Latin),
        Some('ー') | None => None,
        Some(c) => Some(c.script()).filter(|&script| script != Script::Inherited),
    };
    (before | after) >= 0x250
        && script(before)
            .zip(script(after))
            .is_some_and(|pair| pair.0 != pair.1 && !matches!(pair, (Script::Han, Script::Hiragana | Script::Katakana)))
}

fn standard_entry(c: Char) -> Value {
    let entry = |class: SyntaxClass, matching: Option<Char>| cons(class as u32, matching);
    let Some(character) = char::from_u32(c) else { return entry(SyntaxClass::Word, None) };
    let category_of = |c: Char| char::from_u32(c).map(get_general_category);
    let partner = |candidates: [Char; 2], wanted| candidates.into_iter().find(|&c| category_of(c) == Some(wanted));
    let class = match (character, get_general_category(character)) {
        ('\t' | '\n' | '\x0C' | '\r' | ' ', _) => SyntaxClass::Whitespace,
        ('$' | '%', _) => SyntaxClass::Word,
        ('"', _) => SyntaxClass::String,
        ('\\', _) => SyntaxClass::Escape,
        ('_' | '-' | '+' | '*' | '/' | '&' | '|' | '<' | '>' | '=', _) => SyntaxClass::Symbol,
        (_, Category::OpenPunctuation) if let Some(close) = partner([c + 1, c + 2], Category::ClosePunctuation) => {
            return entry(SyntaxClass::Open, Some(close));
        }
        (_, Category::ClosePunctuation) if let Some(open) = partner([c - 1, c - 2], Category::OpenPunctuation) => {
            return entry(SyntaxClass::Close, Some(open));
        }
        _ if character.is_ascii() && !character.is_ascii_alphanumeric() => SyntaxClass::Punctuation,
        ('\u{A0}' | '§', _) => SyntaxClass::Punctuation,
        (_, Category::SpaceSeparator) => SyntaxClass::Whitespace,
        (_, category) => match category.abbreviation().as_bytes()[0] {
            b'P' => SyntaxClass::Punctuation,
            b'S' if c < 0x1_F000 => SyntaxClass::Symbol,
            _ => SyntaxClass::Word,
        },
    };
    entry(class, None)
}

/// Return the syntax table that others inherit from.
#[primitive]
fn standard_syntax_table() -> Gc<CharTable> {
    standard().get_or_init(|| CharTable::computed(sym!("syntax-table"), 0, standard_entry)).clone()
}

/// Return the current buffer's syntax table.
#[primitive]
fn syntax_table() -> Gc<CharTable> {
    SyntaxTable::current().0
}

/// Return t if OBJECT is a syntax table.
#[primitive]
fn syntax_table_p(object: &Value) -> bool {
    object.to::<SyntaxTable>().is_ok()
}

impl FromValue<'_> for SyntaxTable {
    fn from_value(value: &Value) -> Result<SyntaxTable> {
        let table = value.downcast::<CharTable>().filter(|table| table.subtype == sym!("syntax-table"));
        table.cloned().map(SyntaxTable).ok_or_else(|| Error::wrong_type("syntax-table-p", value))
    }
}

/// Make TABLE the current buffer's syntax table.
#[primitive]
fn set_syntax_table(table: SyntaxTable) -> Gc<CharTable> {
    SYNTAX_TABLE.set(&table.0);
    table.0
}

/// Return a new syntax table that inherits everything from OLDTABLE, or from the standard table.
#[primitive]
fn make_syntax_table(oldtable: Option<Gc<CharTable>>) -> Gc<CharTable> {
    let table = CharTable::new(sym!("syntax-table"), 0, NIL);
    table.parent.set(oldtable.unwrap_or_else(standard_syntax_table).into());
    table
}

/// Return a copy of the syntax table TABLE, or of the standard table.
#[primitive]
fn copy_syntax_table(table: Option<SyntaxTable>) -> Gc<CharTable> {
    let copy = table.map_or_else(standard_syntax_table, |table| table.0).copy();
    if copy.parent.holds(&NIL) {
        copy.parent.set(standard_syntax_table().into());
    }
    copy
}

/// Return the table entry, (CODE . MATCHING-CHAR), that the descriptor STRING stands for.
#[primitive]
fn string_to_syntax(string: &Str) -> Result<Value> {
    let text = string.text();
    let mut chars = text.chars();
    let Some(class) = chars.next().and_then(SyntaxClass::from_designator) else {
        bail!("Invalid syntax description letter: {}", text.slice(0..text.len().min(1)));
    };
    let matching = chars.next().filter(|&c| c != Char::from(b' '));
    let flags = chars.filter_map(|c| FLAGS.iter().position(|&flag| Char::from(flag) == c));
    let code = flags.fold(class as u32, |code, index| code | 1 << (16 + index));
    Ok(if class == SyntaxClass::Inherit { NIL } else { cons(code, matching) })
}

/// Give CHAR, a character or a range (MIN . MAX), the syntax that the string NEWENTRY describes.
/// The change is made in SYNTAX-TABLE, or in the current buffer's.
#[primitive(interactive = "cSet syntax for character: \nsSet syntax for %s to: ")]
fn modify_syntax_entry(char: &Value, newentry: &Str, syntax_table: Option<SyntaxTable>) -> Result<()> {
    let range = crate::data::char_table::char_range(char)?;
    syntax_table.unwrap_or_else(SyntaxTable::current).0.set_range(range, string_to_syntax(newentry)?);
    Ok(())
}

/// Return the character that designates the syntax class of CHARACTER in the current buffer.
#[primitive]
fn char_syntax(character: Char) -> Char {
    SyntaxTable::current().class(character).designator()
}

/// Return the character that designates the syntax class numbered SYNTAX.
#[primitive]
fn syntax_class_to_char(syntax: i64) -> Result<u8> {
    let designator = usize::try_from(syntax).ok().and_then(|code| DESIGNATORS.get(code));
    designator.copied().ok_or_else(|| Error::out_of_range(15, syntax))
}

/// Return the parenthesis that pairs with CHARACTER, or nil.
#[primitive]
fn matching_paren(character: Char) -> Option<Value> {
    let entry = SyntaxTable::current().0.get(character);
    matches!(Syntax::of_entry(&entry).class(), SyntaxClass::Open | SyntaxClass::Close).then(|| entry.cdr())
}
