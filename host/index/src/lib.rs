//! Opening a plugin's library, and the index of its declarations that lets the editor start without doing so.
//!
//! An index is a sequence of records. A record is a count of texts in one byte, then the texts: its kind, its name,
//! and the key and value of each field. A text is its length in four bytes, lowest first, then UTF-8.

use std::path::Path;

use abi_stable::StableAbi;
use abi_stable::abi_stability::abi_checking::check_layout_compatibility;
use abi_stable::library::{AbiHeaderRef, ROOT_MODULE_LOADER_NAME_WITH_NUL};
use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};
use tenon_abi::{Declaration, PluginRef};

/// Why a library cannot be used.
#[derive(Debug)]
pub enum OpenError {
    Unloadable(String),
    NotAPlugin,
    Incompatible { version: String },
}

impl std::fmt::Display for OpenError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            OpenError::Unloadable(reason) => formatter.write_str(reason),
            OpenError::NotAPlugin => formatter.write_str("the library is not a Tenon plugin"),
            OpenError::Incompatible { version } => {
                write!(
                    formatter,
                    "it was built for ABI {version}, and this editor has {}; rebuild it",
                    tenon_abi::VERSION
                )
            }
        }
    }
}

impl std::error::Error for OpenError {}

/// Opens the library at `path` for good, and checks that this host can serve it.
///
/// # Safety
/// The library's code runs, with all the rights of the process.
pub unsafe fn open(path: &Path) -> Result<PluginRef, OpenError> {
    let reason = |error: libloading::Error| {
        std::error::Error::source(&error).map_or_else(|| error.to_string(), ToString::to_string)
    };
    // SAFETY: the caller trusts the library. It is never closed, as its thread-local destructors may yet run.
    let library = Box::leak(Box::new(
        unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL) }
            .map_err(|error| OpenError::Unloadable(reason(error)))?,
    ));
    // SAFETY: a symbol of this name is an `abi_stable` header, whose version `upgrade` checks before reading on.
    let header = *unsafe { library.get::<AbiHeaderRef>(ROOT_MODULE_LOADER_NAME_WITH_NUL.as_bytes()) }
        .map_err(|_| OpenError::NotAPlugin)?;
    let header = header.upgrade().map_err(|_| OpenError::NotAPlugin)?;
    let incompatible = || OpenError::Incompatible { version: header.version_strings().to_string() };
    // The sides are swapped: it is the host's tables that may have grown since the plugin was built.
    check_layout_compatibility(header.layout().ok_or_else(incompatible)?, PluginRef::LAYOUT)
        .map_err(|_| incompatible())?;
    // SAFETY: the layout has just been checked.
    unsafe { header.unchecked_layout() }.map_err(|_| incompatible())
}

/// The index of `declarations`, in an order that does not depend on the linker's.
pub fn encode(declarations: &[Declaration]) -> Vec<u8> {
    let mut sorted: Vec<&Declaration> = declarations.iter().collect();
    sorted.sort_by_key(|declaration| (&declaration.kind, &declaration.name, &declaration.fields));
    let mut index = Vec::new();
    for Declaration { kind, name, fields } in sorted {
        let fields = &fields[..fields.len().min(usize::from(u8::MAX) / 2 - 1)];
        index.push(2 + 2 * fields.len() as u8);
        for text in [kind, name].into_iter().chain(fields.iter().flat_map(|field| [&field.0, &field.1])) {
            index.extend((text.len() as u32).to_le_bytes());
            index.extend(text.as_bytes());
        }
    }
    index
}

/// One declaration, borrowed from an index.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub kind: &'a [u8],
    pub name: &'a str,
    fields: &'a [u8],
}

fn take_text<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let (length, rest) = bytes.split_first_chunk()?;
    let (text, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
    *bytes = rest;
    Some(text)
}

/// The records of `index`, up to any damage.
pub fn records(mut index: &[u8]) -> impl Iterator<Item = Record<'_>> {
    std::iter::from_fn(move || {
        let count = *index.split_off_first()?;
        let (kind, name, fields) = (take_text(&mut index)?, std::str::from_utf8(take_text(&mut index)?).ok()?, index);
        (2..count).try_for_each(|_| take_text(&mut index).map(drop))?;
        Some(Record { kind, name, fields: &fields[..fields.len() - index.len()] })
    })
}

impl<'a> Record<'a> {
    /// The bytes of a field. Finding them does not read them, so a docstring's pages stay untouched.
    pub fn bytes(&self, key: &str) -> Option<&'a [u8]> {
        let mut rest = self.fields;
        std::iter::from_fn(|| take_text(&mut rest).zip(take_text(&mut rest)))
            .find(|(name, _)| *name == key.as_bytes())
            .map(|(_, value)| value)
    }

    pub fn field(&self, key: &str) -> Option<&'a str> {
        std::str::from_utf8(self.bytes(key)?).ok()
    }
}

#[cfg(test)]
mod tests {
    use abi_stable::std_types::Tuple2;
    use tenon_abi::Declaration;

    use super::{encode, records};

    #[test]
    fn an_index_gives_back_its_declarations_and_a_cut_one_gives_those_that_are_whole() {
        let declare = |name: &str| Declaration {
            kind: "function".into(),
            name: name.into(),
            fields: vec![Tuple2("doc".into(), "é".into())].into(),
        };
        let index = encode(&[declare("b"), declare("a")]);
        let read = |index| {
            records(index).map(|record| (record.name, record.field("doc"), record.field("none"))).collect::<Vec<_>>()
        };
        assert_eq!(read(&index), [("a", Some("é"), None), ("b", Some("é"), None)]);
        (0..index.len()).for_each(|length| assert_eq!(read(&index[..length]).len(), length * 2 / index.len()));
    }
}
