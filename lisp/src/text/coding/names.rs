//! The encodings by name, with the code pages that `encoding_rs` converts.

use encoding_rs as web;

use super::Encoding::{self, Legacy};
use super::{Endian, Signature};

/// The names of an encoding, of which Tenon reports the first, and its letter in the mode line.
type Entry = (&'static str, char, Encoding);

/// The encodings that Tenon converts by itself: `encoding_rs` cannot write UTF-16, and has no true Latin-1.
#[rustfmt::skip]
const OWN: &[Entry] = &[
    ("undecided prefer-utf-8", '-', Encoding::Undecided),
    ("utf-8 mule-utf-8 utf-8-emacs emacs-internal utf-8-auto cp65001", 'U', Encoding::Utf8),
    ("utf-8-with-signature", 'U', Encoding::Utf8WithSignature),
    ("iso-latin-1 iso-8859-1 latin-1", '1', Encoding::Latin1),
    ("us-ascii ascii iso-safe", '-', Encoding::Ascii),
    ("raw-text", 't', Encoding::Raw),
    ("utf-16le", 'U', Encoding::Utf16(Endian::Little, Signature::Absent)),
    ("utf-16be", 'U', Encoding::Utf16(Endian::Big, Signature::Absent)),
    ("utf-16le-with-signature utf-16-le", 'U', Encoding::Utf16(Endian::Little, Signature::Present)),
    ("utf-16be-with-signature utf-16-be utf-16", 'U', Encoding::Utf16(Endian::Big, Signature::Present)),
];

#[rustfmt::skip]
static CODE_PAGES: [(&str, char, &web::Encoding); 35] = [
    ("iso-latin-2 iso-8859-2 latin-2", '2', &web::ISO_8859_2_INIT),
    ("iso-latin-3 iso-8859-3 latin-3", '3', &web::ISO_8859_3_INIT),
    ("iso-latin-4 iso-8859-4 latin-4", '4', &web::ISO_8859_4_INIT),
    ("cyrillic-iso-8bit iso-8859-5", '5', &web::ISO_8859_5_INIT),
    ("iso-8859-6", '6', &web::ISO_8859_6_INIT),
    ("greek-iso-8bit iso-8859-7", '7', &web::ISO_8859_7_INIT),
    ("hebrew-iso-8bit iso-8859-8", '8', &web::ISO_8859_8_INIT),
    ("iso-latin-5 iso-8859-9 latin-5", '9', &web::WINDOWS_1254_INIT),
    ("iso-latin-6 iso-8859-10 latin-6", '9', &web::ISO_8859_10_INIT),
    ("iso-latin-7 iso-8859-13 latin-7", '9', &web::ISO_8859_13_INIT),
    ("iso-latin-8 iso-8859-14 latin-8", 'W', &web::ISO_8859_14_INIT),
    ("iso-latin-9 iso-8859-15 latin-9 latin-0", '0', &web::ISO_8859_15_INIT),
    ("iso-latin-10 iso-8859-16 latin-10", '*', &web::ISO_8859_16_INIT),
    ("windows-1250 cp1250", '*', &web::WINDOWS_1250_INIT),
    ("windows-1251 cp1251", 'b', &web::WINDOWS_1251_INIT),
    ("windows-1252 cp1252", '*', &web::WINDOWS_1252_INIT),
    ("windows-1253 cp1253", 'g', &web::WINDOWS_1253_INIT),
    ("windows-1254 cp1254", '*', &web::WINDOWS_1254_INIT),
    ("windows-1255 cp1255", 'h', &web::WINDOWS_1255_INIT),
    ("windows-1256 cp1256", 'A', &web::WINDOWS_1256_INIT),
    ("windows-1257 cp1257", '*', &web::WINDOWS_1257_INIT),
    ("windows-1258 cp1258", '*', &web::WINDOWS_1258_INIT),
    ("cp874 thai-tis620 tis-620", 'T', &web::WINDOWS_874_INIT),
    ("cp866", '*', &web::IBM866_INIT),
    ("cyrillic-koi8 koi8-r koi8", 'R', &web::KOI8_R_INIT),
    ("koi8-u", 'U', &web::KOI8_U_INIT),
    ("mac-roman macintosh", 'M', &web::MACINTOSH_INIT),
    ("japanese-shift-jis shift_jis sjis", 'S', &web::SHIFT_JIS_INIT),
    ("japanese-cp932 cp932", 'S', &web::SHIFT_JIS_INIT),
    ("japanese-iso-8bit euc-jp euc-japan", 'E', &web::EUC_JP_INIT),
    ("iso-2022-jp junet", 'J', &web::ISO_2022_JP_INIT),
    ("korean-iso-8bit euc-kr euc-korea korean-cp949 cp949", 'K', &web::EUC_KR_INIT),
    ("chinese-gbk gbk cp936 windows-936 chinese-iso-8bit gb2312 euc-cn", 'c', &web::GBK_INIT),
    ("chinese-gb18030 gb18030", 'c', &web::GB18030_INIT),
    ("chinese-big5 big5 cn-big5 cp950", 'B', &web::BIG5_INIT),
];

/// One of the legacy encodings.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct CodePage(usize);

pub(super) fn all() -> impl Iterator<Item = Entry> {
    let code_pages =
        CODE_PAGES.iter().enumerate().map(|(index, &(names, letter, _))| (names, letter, Legacy(CodePage(index))));
    OWN.iter().copied().chain(code_pages)
}

pub(super) fn find(name: &str) -> Option<Encoding> {
    all().find(|(names, ..)| names.split(' ').any(|known| known == name)).map(|(_, _, encoding)| encoding)
}

pub(super) fn of(encoding: Encoding) -> Entry {
    all().find(|entry| entry.2 == encoding).unwrap_or(OWN[0])
}

impl CodePage {
    /// The text of `bytes`, if that encodes back to just those. In some code pages several sequences mean one character.
    pub(super) fn decode(self, bytes: &[u8]) -> Option<String> {
        let text = CODE_PAGES[self.0].2.decode_without_bom_handling_and_without_replacement(bytes)?;
        (self.encode(&text)? == bytes).then(|| text.into_owned())
    }

    /// `None` if the code page lacks a character.
    pub(super) fn encode(self, text: &str) -> Option<Vec<u8>> {
        let (bytes, _, is_lossy) = CODE_PAGES[self.0].2.encode(text);
        (!is_lossy).then(|| bytes.into_owned())
    }

    /// Some encoders take a character for one that looks like it, which would change the text.
    pub(super) fn has(self, c: char) -> bool {
        let text = c.to_string();
        self.encode(&text).is_some_and(|bytes| CODE_PAGES[self.0].2.decode_without_bom_handling(&bytes).0 == text)
    }
}
