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
    /// In the editor's binary, with a hash of the content to keep it under in the user's cache.
    Embedded { content: &'static [u8], hash: u64 },
    /// In the directory of the installed plugins, with the size that it had then.
    Installed { path: &'static str, size: u64 },
    /// What was once at `path`, in a `file` that nothing else writes to.
    Copy { path: &'static Path, file: &'static Path },
}

type Failure = Box<dyn Error>;

impl Library {
    pub(crate) fn copy_of(path: &Path) -> Result<Library, Failure> {
        if !path.metadata()?.is_file() {
            return Err("it is not a plain file".into());
        }
        Self::copy(path.into(), &std::fs::read(path)?)
    }

    fn copy(path: PathBuf, content: &[u8]) -> Result<Library, Failure> {
        tenon_index::check_image(content)?;
        let file = anonymous(&path.file_stem().unwrap_or_default().to_string_lossy(), content)?;
        Ok(Library::Copy { path: Box::leak(path.into()), file: Box::leak(file.into()) })
    }

    /// The same code under a path that the dynamic linker has not seen.
    pub(crate) fn private_copy(self) -> Result<Library, Failure> {
        match self {
            Library::File(path) => Library::copy_of(Path::new(path)),
            Library::Embedded { content, .. } => Library::copy("tenon-plugin".into(), content),
            Library::Installed { path, size } => Library::copy_of(&installed(path, size)?),
            Library::Copy { path, file } => Library::copy(path.into(), &std::fs::read(file)?),
        }
    }

    pub(crate) fn is_same(&self, other: &Library) -> bool {
        match (self, other) {
            (Library::Installed { path, .. }, Library::Installed { path: other, .. }) => path == other,
            _ => matches!(
                (self, other),
                (Library::File(_), Library::File(_)) | (Library::Embedded { .. }, Library::Embedded { .. })
            ),
        }
    }

    pub(crate) fn open(self, name: &str) -> Result<PluginRef, Failure> {
        // SAFETY: the library came with the editor, or the user installed or named it.
        let open = |path: &Path| unsafe { tenon_index::open(path) };
        Ok(match self {
            Library::File(path) => open(Path::new(path))?,
            Library::Installed { path, size } => open(&installed(path, size)?)?,
            Library::Copy { file, .. } => open(file)?,
            Library::Embedded { content, hash } => {
                match cached(name, content, hash).and_then(|path| open(&path).ok()) {
                    Some(root) => root,
                    None => open(&anonymous(name, content)?)?,
                }
            }
        })
    }
}

/// Where an installed library is, if it is whole: mapping a file that has been cut short raises SIGBUS.
fn installed(relative: &str, size: u64) -> Result<PathBuf, Failure> {
    let path = crate::installed::directory().ok_or("there is no home directory")?.join(relative);
    match path.metadata().map(|found| found.len()) {
        Ok(found) if found == size => Ok(path),
        Ok(found) => Err(format!("{} has {found} bytes, not {size}; install the plugin again", path.display()).into()),
        Err(error) => {
            Err(format!("{}: {error}; restart the editor, or install the plugin again", path.display()).into())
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
