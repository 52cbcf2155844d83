//! Base64 on strings and regions.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig, general_purpose};
use tenon_plugin_api::prelude::*;

const LINE_LENGTH: usize = 76;

/// Return STRING in Base64, in lines of 76 characters unless NO-LINE-BREAK is non-nil.
#[function]
fn base64_encode_string(editor: &Editor, string: Text, no_line_break: Flag) -> Result<Bytes> {
    let encoded = general_purpose::STANDARD.encode(octets(editor, string)?).into_bytes();
    Ok(Bytes(if no_line_break { encoded } else { encoded.chunks(LINE_LENGTH).collect::<Vec<_>>().join(&b'\n') }))
}

/// Return STRING in the URL variant of Base64, without padding if NO-PAD is non-nil.
#[function]
fn base64url_encode_string(editor: &Editor, string: Text, no_pad: Flag) -> Result<Bytes> {
    let engine = if no_pad { general_purpose::URL_SAFE_NO_PAD } else { general_purpose::URL_SAFE };
    Ok(Bytes(engine.encode(octets(editor, string)?).into_bytes()))
}

/// Return the bytes that STRING holds in Base64, or in its URL variant if BASE64URL is non-nil.
/// If IGNORE-INVALID is non-nil, skip characters that do not belong.
#[function]
fn base64_decode_string(string: Bytes, base64url: Flag, ignore_invalid: Flag) -> Result<Bytes> {
    let alphabet = if base64url { &base64::alphabet::URL_SAFE } else { &base64::alphabet::STANDARD };
    let mut text = string.0;
    text.retain(
        |byte| if ignore_invalid { alphabet.as_str().as_bytes().contains(byte) } else { !byte.is_ascii_whitespace() },
    );
    let may_lack_padding = ignore_invalid || (base64url && !text.ends_with(b"="));
    let padding = if may_lack_padding { DecodePaddingMode::Indifferent } else { DecodePaddingMode::RequireCanonical };
    let config = GeneralPurposeConfig::new().with_decode_allow_trailing_bits(true).with_decode_padding_mode(padding);
    let (engine, mut bytes) = (GeneralPurpose::new(alphabet, config), Vec::new());
    // Padded pieces may follow one another, which the crate refuses.
    for piece in text.chunk_by(|&this, &next| this != b'=' || next == b'=') {
        engine.decode_vec(piece, &mut bytes).map_err(|_| Error::new("Invalid base64 data"))?;
    }
    Ok(Bytes(bytes))
}

/// Encode the text from BEG to END in Base64, and return its new length. For NO-LINE-BREAK see `base64-encode-string'.
#[command(interactive = "r")]
fn base64_encode_region(editor: &Editor, beg: Position, end: Position, no_line_break: Flag) -> Result<usize> {
    convert_region(editor, beg, end, |text| base64_encode_string(editor, text, no_line_break))
}

/// Encode the text from BEG to END in the URL variant of Base64, and return its new length. NO-PAD omits the padding.
#[command(interactive = "r")]
fn base64url_encode_region(editor: &Editor, beg: Position, end: Position, no_pad: Flag) -> Result<usize> {
    convert_region(editor, beg, end, |text| base64url_encode_string(editor, text, no_pad))
}

/// Decode the Base64 from BEG to END, and return its new length.
/// BASE64URL and IGNORE-INVALID are as for `base64-decode-string'.
#[command(interactive = "r")]
fn base64_decode_region(
    editor: &Editor,
    beg: Position,
    end: Position,
    base64url: Flag,
    ignore_invalid: Flag,
) -> Result<usize> {
    convert_region(editor, beg, end, |text| base64_decode_string(text.to(editor)?, base64url, ignore_invalid))
}

fn octets(editor: &Editor, text: Text) -> Result<Vec<u8>> {
    let Bytes(bytes) = text.to(editor)?;
    if bytes.len() != editor.call::<usize>("length", (text,))? {
        return Err(Error::new("Multibyte character in data for base64 encoding"));
    }
    Ok(bytes)
}

fn convert_region(
    editor: &Editor,
    beg: Position,
    end: Position,
    convert: impl FnOnce(Text) -> Result<Bytes>,
) -> Result<usize> {
    let (range, point) = (crate::accessible(editor, beg, end)?, editor.point());
    let converted = convert(editor.text(range.clone())?)?;
    let length = converted.0.len();
    // Inserting first keeps the markers at the two ends apart.
    editor.goto(range.start);
    editor.insert(converted)?;
    editor.delete(range.start + length..range.end + length)?;
    editor.goto(if point >= range.end { range.start + length + (point - range.end) } else { point.min(range.start) });
    Ok(length)
}
