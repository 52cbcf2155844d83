//! Where a plugin's code is, and getting it into a file that can be opened.

use std::error::Error;
use std::io::Write;
use std::path::{Path, PathBuf};

use tenon_abi::PluginRef;
use tenon_buffer::files::safe_write::{self, Durability};

#[derive(Clone, Copy)]
pub enum Library {
    /// Where it was built.
    File(&'static str),
    /// In memory, with a hash of the content if it is worth keeping in the user's cache.
    Bytes { content: &'static [u8], hash: Option<u64> },
}

impl Library {
    pub(crate) fn copy_of(content: Vec<u8>) -> Library {
        Library::Bytes { content: content.leak(), hash: None }
    }

    pub(crate) fn open(self, name: &str) -> Result<PluginRef, Box<dyn Error>> {
        // SAFETY: the library came with the editor, or the user named it.
        let open = |path: &Path| unsafe { tenon_index::open(path) };
        match self {
            Library::File(path) => Ok(open(Path::new(path))?),
            Library::Bytes { content, hash } => match hash.and_then(|hash| open(&cached(name, content, hash)?).ok()) {
                Some(root) => Ok(root),
                None => Ok(open(&anonymous(name, content)?)?),
            },
        }
    }
}

/// The library in the user's cache, written there if it is missing or cut short.
fn cached(name: &str, content: &[u8], hash: u64) -> Option<PathBuf> {
    let configured = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let directory = configured.or_else(|| Some(std::env::home_dir()?.join(".cache")))?.join("tenon/plugins");
    let path = directory.join(format!("{name}-{hash:016x}.{}", std::env::consts::DLL_EXTENSION));
    // Under sudo the cache can be another user's, whose files must not be run.
    let is_ours =
        |found: &std::fs::Metadata| std::os::unix::fs::MetadataExt::uid(found) == rustix::process::geteuid().as_raw();
    if !path.metadata().is_ok_and(|found| found.len() == content.len() as u64 && is_ours(&found)) {
        directory.ancestors().find_map(|ancestor| ancestor.metadata().ok()).filter(is_ours)?;
        std::fs::create_dir_all(&directory).ok()?;
        std::fs::remove_file(&path).ok();
        safe_write::replace(&path, Durability::Cached, &mut |file| file.write_all(content)).ok()?;
    }
    Some(path)
}

/// The library in a file that has no name in any directory.
#[cfg(target_os = "linux")]
fn anonymous(name: &str, content: &[u8]) -> std::io::Result<PathBuf> {
    let mut file =
        std::fs::File::from(rustix::fs::memfd_create(format!("{name}.so"), rustix::fs::MemfdFlags::CLOEXEC)?);
    file.write_all(content)?;
    // The descriptor stays open: the dynamic linker would take another library with its number for this one.
    Ok(format!("/proc/self/fd/{}", std::os::fd::IntoRawFd::into_raw_fd(file)).into())
}

#[cfg(not(target_os = "linux"))]
fn anonymous(name: &str, content: &[u8]) -> std::io::Result<PathBuf> {
    let path = std::env::temp_dir().join(format!("tenon-{name}-{}-{:p}", std::process::id(), content.as_ptr()));
    std::fs::File::create_new(&path)?.write_all(content).map(|()| path)
}
