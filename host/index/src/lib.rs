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
    Truncated,
    OtherMachine,
    Incompatible { version: String },
}

impl std::fmt::Display for OpenError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            OpenError::Unloadable(reason) => formatter.write_str(reason),
            OpenError::NotAPlugin => {
                formatter.write_str("it is not a Tenon plugin; build it on tenon-plugin-api as a cdylib")
            }
            OpenError::Truncated => formatter.write_str("the library has been cut short; build or download it again"),
            OpenError::OtherMachine => {
                write!(formatter, "it was built for another architecture; build it for {}", std::env::consts::ARCH)
            }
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

/// Checks that `content` is a whole library for this machine, which the dynamic linker takes on trust.
pub fn check_image(content: &[u8]) -> Result<(), OpenError> {
    use elf::abi::{ELFMAGIC, EM_386, EM_AARCH64, EM_ARM, EM_RISCV, EM_X86_64};
    if cfg!(target_os = "macos") {
        return Ok(());
    }
    if !content.starts_with(&ELFMAGIC) {
        return Err(OpenError::NotAPlugin);
    }
    let image = elf::ElfBytes::<elf::endian::AnyEndian>::minimal_parse(content).map_err(|_| OpenError::Truncated)?;
    let machines =
        [("x86_64", EM_X86_64), ("aarch64", EM_AARCH64), ("x86", EM_386), ("arm", EM_ARM), ("riscv64", EM_RISCV)];
    if machines.iter().any(|&(name, machine)| name == std::env::consts::ARCH && machine != image.ehdr.e_machine) {
        return Err(OpenError::OtherMachine);
    }
    let is_whole = image.segments().into_iter().flatten().all(|segment| image.segment_data(&segment).is_ok());
    if is_whole { Ok(()) } else { Err(OpenError::Truncated) }
}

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

/// The index of `declarations`, by kind and name. Those that agree in both stay in their order.
pub fn encode(declarations: &[Declaration]) -> Vec<u8> {
    let mut sorted: Vec<&Declaration> = declarations.iter().collect();
    sorted.sort_by_key(|declaration| (&declaration.kind, &declaration.name));
    let mut index = Vec::new();
    for Declaration { kind, name, fields } in sorted {
        let texts = [kind, name].into_iter().chain(fields.iter().flat_map(|field| [&field.0, &field.1]));
        push_record(&mut index, &texts.map(|text| text.as_bytes()).collect::<Vec<_>>());
    }
    index
}

/// Adds a record of `texts`: its kind, its name, and the key and value of each field.
pub fn push_record(index: &mut Vec<u8>, texts: &[impl AsRef<[u8]>]) {
    let texts = &texts[..texts.len().min(usize::from(u8::MAX) - 1)];
    index.push(texts.len() as u8);
    for text in texts.iter().map(AsRef::as_ref) {
        index.extend((text.len() as u32).to_le_bytes());
        index.extend(text);
    }
}

/// One declaration, borrowed from an index.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub kind: &'a [u8],
    pub name: &'a str,
    /// The whole record, which is an index of its own.
    encoded: &'a [u8],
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
        let (start, count) = (index, *index.split_off_first()?);
        let (kind, name) = (take_text(&mut index)?, std::str::from_utf8(take_text(&mut index)?).ok()?);
        (2..count).try_for_each(|_| take_text(&mut index).map(drop))?;
        Some(Record { kind, name, encoded: &start[..start.len() - index.len()] })
    })
}

impl<'a> Record<'a> {
    /// The bytes of a field. Finding them does not read them, so a docstring's pages stay untouched.
    pub fn bytes(&self, key: &str) -> Option<&'a [u8]> {
        let mut rest = &self.encoded[9 + self.kind.len() + self.name.len()..];
        std::iter::from_fn(|| take_text(&mut rest).zip(take_text(&mut rest)))
            .find(|(name, _)| *name == key.as_bytes())
            .map(|(_, value)| value)
    }

    pub fn as_bytes(&self) -> &'a [u8] {
        self.encoded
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
