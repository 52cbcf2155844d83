//! Normalization forms and grapheme clusters.

use tenon_plugin_api::prelude::*;
use unicode_normalization::UnicodeNormalization;
use unicode_segmentation::UnicodeSegmentation;

#[derive(Clone, Copy)]
enum Form {
    Nfc,
    Nfd,
    Nfkc,
    Nfkd,
    HfsNfc,
    HfsNfd,
}

impl Form {
    fn normalize(self, text: &str) -> String {
        match self {
            Form::Nfc => text.nfc().collect(),
            Form::Nfd => text.nfd().collect(),
            Form::Nfkc => text.nfkc().collect(),
            Form::Nfkd => text.nfkd().collect(),
            Form::HfsNfc => Form::Nfc.normalize_for_hfs(text),
            Form::HfsNfd => Form::Nfd.normalize_for_hfs(text),
        }
    }

    fn normalize_for_hfs(self, text: &str) -> String {
        let is_exempt = |c| matches!(c, '\u{2000}'..='\u{2FFF}' | '\u{F900}'..='\u{FAFF}' | '\u{2F800}'..='\u{2FAFF}');
        let pieces = text.split_inclusive(is_exempt).map(|piece| {
            let ordinary = piece.trim_end_matches(is_exempt);
            self.normalize(ordinary) + &piece[ordinary.len()..]
        });
        // An exempt character is kept whole even if it came in parts.
        let mut normal = String::new();
        for c in pieces.collect::<String>().chars() {
            let whole = normal
                .chars()
                .next_back()
                .and_then(|last| unicode_normalization::char::compose(last, c))
                .filter(|&whole| is_exempt(whole));
            if whole.is_some() {
                normal.pop();
            }
            normal.push(whole.unwrap_or(c));
        }
        normal
    }

    fn string(self, editor: &Editor, text: Text) -> Result<Value> {
        let Bytes(bytes) = text.to(editor)?;
        let mut pieces = Vec::new();
        for chunk in bytes.utf8_chunks() {
            pieces.extend([
                self.normalize(chunk.valid()).into_lisp(editor),
                Bytes(chunk.invalid().to_vec()).into_lisp(editor),
            ]);
        }
        editor.apply(&editor.symbol("concat"), &pieces)
    }

    fn region(self, editor: &Editor, from: Position, to: Position) -> Result<()> {
        let range = from.span_to(to);
        let old = editor.text(range.clone())?;
        let new = self.string(editor, old.clone())?;
        if editor.call("string=", (old, &new))? {
            return Ok(());
        }
        let is_point_after = editor.point() >= range.end;
        let point =
            if is_point_after { editor.advancing_marker(editor.point())? } else { editor.marker(editor.point())? };
        editor.delete(range.clone())?;
        editor.goto(range.start);
        editor.insert(new)?;
        editor.goto(point.position(editor)?);
        Ok(())
    }
}

/// Return the list of the grapheme clusters of STRING: the pieces that a reader takes for single characters.
#[function]
fn string_glyph_split(editor: &Editor, string: Text) -> Result<Vec<Text>> {
    let Bytes(bytes) = string.to(editor)?;
    let is_multibyte = editor.call("multibyte-string-p", (&string,))?;
    let mut lengths = Vec::new();
    for chunk in bytes.utf8_chunks() {
        for cluster in chunk.valid().graphemes(true) {
            match is_multibyte && cluster != "\r\n" {
                true => lengths.push(cluster.chars().count()),
                false => lengths.extend(cluster.bytes().map(|_| 1)),
            }
        }
        lengths.extend(chunk.invalid().iter().map(|_| 1));
    }
    let ends = lengths.into_iter().scan(0_usize, |end, length| Some((std::mem::replace(end, *end + length), *end)));
    ends.map(|(start, end)| editor.call("substring", (&string, start, end))).collect()
}

/// Return STR canonically composed.
#[function(name = "ucs-normalize-NFC-string", aliases = ["string-glyph-compose"])]
fn nfc_string(editor: &Editor, str: Text) -> Result<Value> {
    Form::Nfc.string(editor, str)
}

/// Make the text between FROM and TO canonically composed.
#[command(name = "ucs-normalize-NFC-region", interactive = "r")]
fn nfc_region(editor: &Editor, from: Position, to: Position) -> Result<()> {
    Form::Nfc.region(editor, from, to)
}

/// Return STR canonically decomposed.
#[function(name = "ucs-normalize-NFD-string", aliases = ["string-glyph-decompose"])]
fn nfd_string(editor: &Editor, str: Text) -> Result<Value> {
    Form::Nfd.string(editor, str)
}

/// Make the text between FROM and TO canonically decomposed.
#[command(name = "ucs-normalize-NFD-region", interactive = "r")]
fn nfd_region(editor: &Editor, from: Position, to: Position) -> Result<()> {
    Form::Nfd.region(editor, from, to)
}

/// Return STR composed, with compatibility characters replaced.
#[function(name = "ucs-normalize-NFKC-string")]
fn nfkc_string(editor: &Editor, str: Text) -> Result<Value> {
    Form::Nfkc.string(editor, str)
}

/// Make the text between FROM and TO composed, with compatibility characters replaced.
#[command(name = "ucs-normalize-NFKC-region", interactive = "r")]
fn nfkc_region(editor: &Editor, from: Position, to: Position) -> Result<()> {
    Form::Nfkc.region(editor, from, to)
}

/// Return STR decomposed, with compatibility characters replaced.
#[function(name = "ucs-normalize-NFKD-string")]
fn nfkd_string(editor: &Editor, str: Text) -> Result<Value> {
    Form::Nfkd.string(editor, str)
}

/// Make the text between FROM and TO decomposed, with compatibility characters replaced.
#[command(name = "ucs-normalize-NFKD-region", interactive = "r")]
fn nfkd_region(editor: &Editor, from: Position, to: Position) -> Result<()> {
    Form::Nfkd.region(editor, from, to)
}

/// Return STR composed as in HFS+ file names.
#[function(name = "ucs-normalize-HFS-NFC-string")]
fn hfs_nfc_string(editor: &Editor, str: Text) -> Result<Value> {
    Form::HfsNfc.string(editor, str)
}

/// Make the text between FROM and TO composed as in HFS+ file names.
#[command(name = "ucs-normalize-HFS-NFC-region", interactive = "r")]
fn hfs_nfc_region(editor: &Editor, from: Position, to: Position) -> Result<()> {
    Form::HfsNfc.region(editor, from, to)
}

/// Return STR decomposed as in HFS+ file names.
#[function(name = "ucs-normalize-HFS-NFD-string")]
fn hfs_nfd_string(editor: &Editor, str: Text) -> Result<Value> {
    Form::HfsNfd.string(editor, str)
}

/// Make the text between FROM and TO decomposed as in HFS+ file names.
#[command(name = "ucs-normalize-HFS-NFD-region", interactive = "r")]
fn hfs_nfd_region(editor: &Editor, from: Position, to: Position) -> Result<()> {
    Form::HfsNfd.region(editor, from, to)
}
