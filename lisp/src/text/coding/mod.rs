//! Coding systems: UTF-8, UTF-16, the legacy code pages and raw bytes, each with three kinds of line end.
//!
//! Decoding never loses anything: a byte that the encoding does not explain becomes a raw-byte character.

mod names;
mod primitives;

use std::borrow::Cow;
use std::cell::Cell;

use super::character::char_to_byte;
use crate::prelude::*;

const UTF8_SIGNATURE: &[u8] = b"\xEF\xBB\xBF";

variables! {
    /// If non-nil, the coding system for reading files and the output of processes.
    pub static CODING_SYSTEM_FOR_READ: Global("coding-system-for-read") = NIL;
    /// If non-nil, the coding system for writing files and the input of processes.
    pub static CODING_SYSTEM_FOR_WRITE: Global("coding-system-for-write") = NIL;
    /// The coding system of the latest encoding or decoding.
    pub static LAST_CODING_SYSTEM_USED: Global("last-coding-system-used") = NIL;
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Encoding {
    /// To be detected; text that is all ASCII stays so.
    Undecided,
    Utf8,
    Utf8WithSignature,
    Latin1,
    Ascii,
    Raw,
    Utf16(Endian, Signature),
    Legacy(names::CodePage),
}

per_thread! {
    /// The encoding that the user prefers, and the one that text is taken to be in if it is not UTF-8.
    fn preferred() -> [Cell<Encoding>; 2] = [Cell::new(Encoding::Utf8), Cell::new(Encoding::Latin1)];
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Endian {
    Little,
    Big,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Signature {
    Absent,
    Present,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum LineEnd {
    Unix,
    Dos,
    Mac,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Coding {
    pub encoding: Encoding,
    /// `None` if it is to be detected.
    pub line_end: Option<LineEnd>,
}

const LINE_ENDS: [(&str, LineEnd); 3] = [("-unix", LineEnd::Unix), ("-dos", LineEnd::Dos), ("-mac", LineEnd::Mac)];

impl Coding {
    pub const UNDECIDED: Coding = Coding { encoding: Encoding::Undecided, line_end: None };
    pub const UTF8: Coding = Coding { encoding: Encoding::Utf8, line_end: Some(LineEnd::Unix) };
    pub const BINARY: Coding = Coding { encoding: Encoding::Raw, line_end: Some(LineEnd::Unix) };

    /// The letter for it in the mode line.
    pub fn mnemonic(self) -> char {
        if self == Coding::BINARY { '=' } else { names::of(self.encoding).1 }
    }

    pub fn is_utf8(self) -> bool {
        matches!(self.encoding, Encoding::Utf8 | Encoding::Undecided)
    }

    pub fn with_unix_line_ends(self) -> Coding {
        Coding { line_end: Some(LineEnd::Unix), ..self }
    }

    /// The bytes for `text`, with a question mark for each character that the coding lacks.
    pub fn encode_lossily(self, text: &str) -> Vec<u8> {
        self.encode_part(&text.chars().map(|c| Char::from(if self.can_encode(c.into()) { c } else { '?' })).collect())
            .into_owned()
    }

    pub fn parse(name: &str) -> Option<Coding> {
        if matches!(name, "binary" | "no-conversion" | "nil") {
            return Some(Coding::BINARY);
        }
        let name = if matches!(name, "unix" | "dos" | "mac") { format!("undecided-{name}") } else { name.to_owned() };
        let split = LINE_ENDS.iter().find_map(|&(suffix, end)| Some((name.strip_suffix(suffix)?, Some(end))));
        let (base, line_end) = split.unwrap_or((&name, None));
        names::find(base).map(|encoding| Coding { encoding, line_end })
    }

    /// Decodes `bytes`, and says what was detected. Writing the text with that coding gives `bytes` again.
    pub fn decode(self, bytes: &[u8]) -> (Text, Coding) {
        let (content, coding) = self.to_utf8(bytes);
        (coding.text_of(&content), coding)
    }

    /// The text that the result of [`Coding::to_utf8`] stands for.
    pub fn text_of(self, content: &[u8]) -> Text {
        match self.encoding {
            Encoding::Raw | Encoding::Ascii => {
                let mut text = Text::from_unibyte(content.to_vec());
                text.make_multibyte();
                text
            }
            _ => Text::from_external(content),
        }
    }

    /// Like `decode`, but gives UTF-8 with raw bytes as themselves, and copies nothing in the usual case.
    pub fn to_utf8(self, bytes: &[u8]) -> (Cow<'_, [u8]>, Coding) {
        let mut encoding = self.encoding.detect(bytes);
        let mut content = match encoding {
            Encoding::Utf8WithSignature => bytes.strip_prefix(UTF8_SIGNATURE).unwrap_or(bytes).into(),
            Encoding::Latin1 => bytes.iter().map(|&byte| char::from(byte)).collect::<String>().into_bytes().into(),
            Encoding::Utf16(endian, signature) if let Some(text) = decode_utf16(bytes, endian, signature) => {
                text.into()
            }
            Encoding::Legacy(page) if let Some(text) = page.decode(bytes) => text.into_bytes().into(),
            Encoding::Utf16(..) | Encoding::Legacy(_) => {
                encoding = Encoding::Raw;
                bytes.into()
            }
            _ => Cow::Borrowed(bytes),
        };
        let is_binary = self.encoding == Encoding::Undecided && encoding == Encoding::Raw;
        let line_end = self.line_end.or(is_binary.then_some(LineEnd::Unix)).or_else(|| detect_line_end(&content));
        match line_end {
            Some(LineEnd::Dos) => content = replace_all(&content, b"\r\n", b"\n").into(),
            Some(LineEnd::Mac) => content = replace_all(&content, b"\r", b"\n").into(),
            Some(LineEnd::Unix) | None => {}
        }
        (content, Coding { encoding, line_end })
    }

    /// The bytes that start a file in this coding.
    pub fn signature(self) -> &'static [u8] {
        match self.encoding {
            Encoding::Utf8WithSignature => UTF8_SIGNATURE,
            Encoding::Utf16(Endian::Little, Signature::Present) => b"\xFF\xFE",
            Encoding::Utf16(Endian::Big, Signature::Present) => b"\xFE\xFF",
            _ => b"",
        }
    }

    /// Whether `c` can be written without loss.
    pub fn can_encode(self, c: Char) -> bool {
        match self.encoding {
            Encoding::Latin1 => c < 0x100 || char_to_byte(c).is_some(),
            Encoding::Ascii => char_to_byte(c).is_some(),
            Encoding::Utf16(..) => char::from_u32(c).is_some(),
            Encoding::Legacy(page) => {
                char::from_u32(c).is_some_and(|c| (' '..='Z').contains(&c) || c.is_ascii_lowercase() || page.has(c))
            }
            _ => true,
        }
    }

    /// Encodes `text` without a signature. A character that the coding lacks becomes a space.
    pub fn encode_part(self, text: &Text) -> Cow<'_, [u8]> {
        let line_end: &[u8] = match self.line_end {
            Some(LineEnd::Dos) => b"\r\n",
            Some(LineEnd::Mac) => b"\r",
            Some(LineEnd::Unix) | None => b"\n",
        };
        let chars = || text.wide_chars().map(|c| if self.can_encode(c) { c } else { b' '.into() });
        let bytes = match self.encoding {
            Encoding::Utf16(endian, _) => {
                let plain: String = chars().filter_map(char::from_u32).collect();
                let plain = plain.replace('\n', &String::from_utf8_lossy(line_end));
                let encode = if endian == Endian::Little { u16::to_le_bytes } else { u16::to_be_bytes };
                return plain.encode_utf16().flat_map(encode).collect();
            }
            Encoding::Latin1 | Encoding::Ascii => chars().map(|c| c as u8).collect(),
            Encoding::Legacy(page) => {
                page.encode(&chars().filter_map(char::from_u32).collect::<String>()).unwrap_or_default().into()
            }
            _ => text.to_external(),
        };
        if line_end == b"\n" { bytes } else { replace_all(&bytes, b"\n", line_end).into() }
    }

    pub fn encode(self, text: &Text) -> Vec<u8> {
        [self.signature(), &self.encode_part(text)].concat()
    }
}

impl Encoding {
    fn detect(self, bytes: &[u8]) -> Encoding {
        let may_be_utf16 = matches!(self, Encoding::Undecided | Encoding::Utf16(_, Signature::Present));
        match bytes {
            [0xFF, 0xFE, ..] if may_be_utf16 => Encoding::Utf16(Endian::Little, Signature::Present),
            [0xFE, 0xFF, ..] if may_be_utf16 => Encoding::Utf16(Endian::Big, Signature::Present),
            _ if self != Encoding::Undecided => self,
            _ if bytes.is_ascii() => Encoding::Undecided,
            _ if bytes.starts_with(UTF8_SIGNATURE) => Encoding::Utf8WithSignature,
            _ if std::str::from_utf8(bytes).is_ok() => Encoding::Utf8,
            _ if bytes.contains(&0) => Encoding::Raw,
            _ if matches!(preferred()[1].get(), Encoding::Legacy(page) if page.decode(bytes).is_some()) => {
                preferred()[1].get()
            }
            // A damaged UTF-8 file still has well-formed sequences, which Latin-1 text has only by accident.
            _ if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => Encoding::Utf8,
            _ => Encoding::Latin1,
        }
    }
}

fn decode_utf16(bytes: &[u8], endian: Endian, signature: Signature) -> Option<Vec<u8>> {
    let (units, []) = bytes.as_chunks::<2>() else { return None };
    let decode = if endian == Endian::Little { u16::from_le_bytes } else { u16::from_be_bytes };
    let mut units = units.iter().copied().map(decode).peekable();
    units.next_if(|&unit| unit == 0xFEFF && signature == Signature::Present);
    char::decode_utf16(units).collect::<std::result::Result<String, _>>().ok().map(String::into_bytes)
}

/// The line end that all lines share. Mixed ones count as Unix, so that the others stay visible and are kept.
fn detect_line_end(bytes: &[u8]) -> Option<LineEnd> {
    let mut newlines = memchr::memchr_iter(b'\n', bytes).peekable();
    if newlines.peek().is_none() {
        return memchr::memchr(b'\r', bytes).map(|_| LineEnd::Mac);
    }
    Some(if newlines.all(|at| at > 0 && bytes[at - 1] == b'\r') { LineEnd::Dos } else { LineEnd::Unix })
}

fn replace_all(bytes: &[u8], from: &[u8], to: &[u8]) -> Vec<u8> {
    let (mut result, mut copied) = (Vec::with_capacity(bytes.len()), 0);
    for at in memchr::memmem::find_iter(bytes, from) {
        result.extend_from_slice(&bytes[copied..at]);
        result.extend_from_slice(to);
        copied = at + from.len();
    }
    result.extend_from_slice(&bytes[copied..]);
    result
}

impl FromValue<'_> for Coding {
    fn from_value(value: &Value) -> Result<Coding> {
        Coding::parse(&value.to::<&Symbol>()?.name()).ok_or_else(|| signal!("coding-system-error", value))
    }
}

impl From<Coding> for Value {
    fn from(coding: Coding) -> Value {
        if coding == Coding::BINARY {
            return sym!("no-conversion");
        }
        let base = names::of(coding.encoding).0.split(' ').next().unwrap_or_default();
        let suffix = LINE_ENDS.iter().find(|(_, end)| Some(*end) == coding.line_end).map_or("", |(suffix, _)| suffix);
        intern(&format!("{base}{suffix}")).into()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Coding;

    fn piece() -> impl Strategy<Value = Vec<u8>> {
        let telling: Vec<&[u8]> = vec![
            b"\r\n",
            b"\n",
            b"\r",
            b"\xFF\xFE",
            b"\xFE\xFF",
            b"\xEF\xBB\xBF",
            b"\xC3\xA9",
            b"a\0",
            b"\0\xD8",
            b"a",
        ];
        prop_oneof![4 => prop::sample::select(telling).prop_map(Vec::from), 1 => any::<u8>().prop_map(|byte| vec![byte])]
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(5000))]

        #[test]
        fn any_bytes_survive_detection_and_encoding(pieces in prop::collection::vec(piece(), 0..6)) {
            let bytes = pieces.concat();
            let (text, coding) = Coding::UNDECIDED.decode(&bytes);
            prop_assert_eq!(coding.encode(&text), bytes);
        }

        #[test]
        fn any_bytes_survive_any_code_page(bytes in prop::collection::vec(any::<u8>(), 0..6), index in 10..45_usize) {
            let encoding = super::names::all().nth(index).unwrap().2;
            let (text, coding) = Coding { encoding, line_end: None }.decode(&bytes);
            prop_assert_eq!(coding.encode(&text), bytes);
        }
    }
}
