//! Sets of characters, as in `[a-z[:digit:]]`.

use std::ops::RangeInclusive;

use unicode_general_category::get_general_category;

use crate::prelude::*;
use crate::text::case::Casing;
use crate::text::character::is_raw_byte;
use crate::text::syntax::SyntaxClass;

#[derive(Clone, Copy, PartialEq)]
pub enum NamedClass {
    Alnum,
    Alpha,
    Ascii,
    Blank,
    Control,
    Digit,
    Graph,
    HexDigit,
    Lower,
    Multibyte,
    NonAscii,
    Print,
    Punctuation,
    Space,
    Unibyte,
    Upper,
    Word,
}

impl NamedClass {
    /// The class that `chars` name if they start with `[:NAME:]`, and the length of that. An unknown one is `None`.
    pub fn parse(chars: &[Char]) -> Option<(Option<NamedClass>, usize)> {
        use NamedClass::*;
        let inner = chars.strip_prefix(&['[' as Char, ':' as Char])?;
        let length = inner.windows(2).position(|pair| pair == [':' as Char, ']' as Char])?;
        let name: String = inner[..length].iter().filter_map(|&c| char::from_u32(c)).collect();
        let known = [
            ("alnum", Alnum),
            ("alpha", Alpha),
            ("ascii", Ascii),
            ("blank", Blank),
            ("cntrl", Control),
            ("digit", Digit),
            ("graph", Graph),
            ("xdigit", HexDigit),
            ("lower", Lower),
            ("multibyte", Multibyte),
            ("nonascii", NonAscii),
            ("print", Print),
            ("punct", Punctuation),
            ("space", Space),
            ("unibyte", Unibyte),
            ("upper", Upper),
            ("word", Word),
        ];
        Some((known.iter().find(|(known, _)| *known == name).map(|&(_, class)| class), length + 4))
    }

    fn contains(self, c: Char, syntax: &impl Fn() -> SyntaxClass) -> bool {
        let ascii = u8::try_from(c).ok().filter(u8::is_ascii);
        let category = || char::from_u32(c).map_or("Cs", |c| get_general_category(c).abbreviation());
        match self {
            NamedClass::Alpha => ascii
                .map_or_else(|| category().starts_with(['L', 'M']) || category() == "Nl", |c| c.is_ascii_alphabetic()),
            NamedClass::Alnum => NamedClass::Alpha.contains(c, syntax) || category() == "Nd",
            NamedClass::Ascii => ascii.is_some(),
            NamedClass::NonAscii => ascii.is_none(),
            NamedClass::Unibyte => ascii.is_some() || is_raw_byte(c),
            NamedClass::Multibyte => ascii.is_none() && !is_raw_byte(c),
            NamedClass::Blank => c == 0x09 || category() == "Zs",
            NamedClass::Control => c < 0x20,
            NamedClass::Digit => ascii.is_some_and(|c| c.is_ascii_digit()),
            NamedClass::HexDigit => ascii.is_some_and(|c| c.is_ascii_hexdigit()),
            NamedClass::Print => !matches!(category(), "Cc" | "Cs" | "Cn"),
            NamedClass::Graph => NamedClass::Print.contains(c, syntax) && !category().starts_with('Z'),
            NamedClass::Lower => Casing::current().is_lower(c),
            NamedClass::Upper => Casing::current().is_upper(c),
            NamedClass::Punctuation => {
                ascii.map_or_else(|| syntax() != SyntaxClass::Word, |c| c.is_ascii_punctuation())
            }
            NamedClass::Space => syntax() == SyntaxClass::Whitespace,
            NamedClass::Word => syntax() == SyntaxClass::Word,
        }
    }
}

#[derive(Clone, Default)]
pub struct CharSet {
    pub is_negated: bool,
    pub ranges: Vec<RangeInclusive<Char>>,
    pub classes: Vec<NamedClass>,
    /// The answers for ASCII, once [`CharSet::prepare`] has found that they cannot change.
    ascii: Option<u128>,
    folding: Option<Casing>,
}

impl CharSet {
    /// Readies the set for matching, ignoring case if there is a `folding`.
    pub fn prepare(mut self, folding: Option<Casing>) -> CharSet {
        self.folding = folding;
        if !self.classes.iter().any(|class| matches!(class, NamedClass::Space | NamedClass::Word)) {
            let members = (0..0x80).filter(|&c| self.contains(c, || SyntaxClass::Word));
            self.ascii = Some(members.fold(0, |bits, c| bits | 1 << c));
        }
        self
    }

    /// Whether the ASCII character `c` may be in the set, whatever the syntax table.
    pub(super) fn may_contain(&self, c: u8) -> bool {
        self.ascii.is_none_or(|bits| bits >> c & 1 == 1)
    }

    pub(super) fn is_ascii_only(&self) -> bool {
        let is_ascii =
            |class: &NamedClass| matches!(class, NamedClass::Digit | NamedClass::HexDigit | NamedClass::Ascii);
        !self.is_negated && self.classes.iter().all(is_ascii) && self.ranges.iter().all(|range| *range.end() < 0x80)
    }

    #[inline]
    pub fn contains(&self, c: Char, syntax: impl Fn() -> SyntaxClass) -> bool {
        match self.ascii {
            Some(bits) if c < 0x80 => bits >> c & 1 == 1,
            _ => self.compute(c, &syntax),
        }
    }

    fn compute(&self, c: Char, syntax: &impl Fn() -> SyntaxClass) -> bool {
        let is_listed = |c: Char| {
            self.ranges.iter().any(|range| range.contains(&c))
                || self.classes.iter().any(|class| class.contains(c, syntax))
        };
        let in_other_case =
            |casing: &Casing| [casing.lower(c), casing.upper(c), casing.fold(c)].into_iter().any(is_listed);
        (is_listed(c) || self.folding.as_ref().is_some_and(in_other_case)) != self.is_negated
    }
}
