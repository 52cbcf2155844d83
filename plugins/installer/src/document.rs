//! The TOML files that the installer reads and writes, each of which states the version of its format.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::failure::{Explain, Outcome, failure};

/// The most bytes in a document.
pub const LIMIT: u64 = 16 << 20;
const FORMAT: i64 = 1;

/// The `format` key. A file that lacks it has the first format.
#[derive(Clone, Copy, PartialEq, Debug, Serialize, Deserialize)]
pub struct Format(i64);

impl Default for Format {
    fn default() -> Format {
        Format(FORMAT)
    }
}

/// Western text has no more accented letters in a row. A longer run is in some other code page.
const LATIN1_RUN: usize = 3;

/// UTF-8, with any stray bytes as Latin-1. `place` is for messages.
fn decode_narrow(bytes: &[u8], place: &str) -> Outcome<String> {
    let mut text = String::new();
    for run in bytes.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        match str::from_utf8(run) {
            Ok(run) => text.push_str(run),
            Err(_) if run.len() <= LATIN1_RUN => text.extend(run.iter().copied().map(char::from)),
            Err(_) => {
                let line = text.matches('\n').count() + 1;
                return Err(failure!("{place}:{line}: the text is in an unknown encoding; save that file as UTF-8"));
            }
        }
    }
    Ok(text)
}

/// Text as editors save it: UTF-8 or UTF-16, with or without a signature, or else Latin-1.
fn decode(bytes: &[u8], place: &str) -> Outcome<String> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    let text = match bytes {
        [0xFF, 0xFE, ..] | [_, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, ..] => utf16(bytes, u16::from_be_bytes),
        _ => decode_narrow(bytes, place)?,
    };
    Ok(text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n"))
}

/// `place` is for messages.
pub fn parse<T: DeserializeOwned>(bytes: &[u8], place: &str) -> Outcome<T> {
    #[derive(Deserialize)]
    struct Header {
        #[serde(default)]
        format: Format,
    }
    let text = decode(bytes, place)?;
    let explain = |error: toml::de::Error| {
        let offset = error.span().map_or(0, |span| span.start);
        let line = text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
        failure!("{place}:{line}: {}; correct that file", error.message().trim())
    };
    match toml::from_str::<Header>(&text).map_err(explain)?.format {
        Format(FORMAT) => toml::from_str(&text).map_err(explain),
        Format(other) => Err(failure!("{place} has format {other}, and this editor reads {FORMAT}; upgrade Tenon")),
    }
}

/// The document at `path`, if there is one.
pub fn read<T: DeserializeOwned>(path: &Path) -> Outcome<Option<T>> {
    path.exists().then(|| parse(&read_bytes(path, LIMIT)?, &path.to_string_lossy())).transpose()
}

pub fn read_bytes(path: &Path, limit: u64) -> Outcome<Vec<u8>> {
    let found = path.metadata().with_remedy(path.display(), "check the name")?;
    if !found.is_file() || found.len() > limit {
        return Err(failure!("{} is not a plain file of at most {} MiB; check the name", path.display(), limit >> 20));
    }
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes)).about(path.display())?;
    Ok(bytes)
}

pub fn render(document: &impl Serialize) -> Outcome<String> {
    toml::to_string(document).about("cannot write TOML")
}

/// Gives `path` its new content all at once, making its folder if need be. A symbolic link stays one.
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Outcome<()> {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let attempt = || -> std::io::Result<()> {
        let folder = path.parent().unwrap_or(&path);
        std::fs::create_dir_all(folder)?;
        let mut file = tempfile::Builder::new().permissions(PermissionsExt::from_mode(0o644)).tempfile_in(folder)?;
        file.write_all(content.as_ref())?;
        file.as_file().sync_all()?;
        file.persist(&path)?;
        File::open(folder)?.sync_all()
    };
    attempt().with_remedy(path.display(), "check its folder's permissions and free space")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::parse;

    #[test]
    fn a_file_reads_the_same_however_it_was_saved() {
        let (clean, saved) = ("a = 'é'\nb = 1\n", "\u{FEFF}a = 'é'\r\nb = 1\r\n");
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
        let latin1 = clean.chars().map(|c| c as u8).collect();
        let wide = [saved, clean].into_iter().flat_map(|t| [utf16(t, u16::to_le_bytes), utf16(t, u16::to_be_bytes)]);
        for bytes in wide.chain([saved.into(), latin1]) {
            assert_eq!(parse::<toml::Table>(&bytes, "f").unwrap(), clean.parse().unwrap());
        }
    }

    #[test]
    fn a_fault_is_placed_and_a_later_format_is_refused() {
        let fault = |text: &str| parse::<toml::Table>(text.as_bytes(), "f").unwrap_err().0;
        assert!(fault("a = 1\nb =\n").starts_with("f:2: "));
        assert!(fault("format = 2").ends_with("upgrade Tenon"));
        let cyrillic = parse::<toml::Table>(b"a = 1\nb = '\xD2\xE0\xEC\xE8'", "f").unwrap_err().0;
        assert_eq!(cyrillic, "f:2: the text is in an unknown encoding; save that file as UTF-8");
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]
        #[test]
        fn any_bytes_give_a_table_or_a_message_with_the_place(bytes: Vec<u8>) {
            prop_assert!(parse::<toml::Table>(&bytes, "place").err().is_none_or(|fault| fault.0.starts_with("place")));
        }
    }
}
