//! Prebuilt plugins: a gzipped tar file of a manifest and a library. It is read in memory, and never unpacked.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use semver::Version;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::document::{self, Format};
use crate::failure::{Explain, Outcome, failure};
use crate::manifest::{self, Manifest};

/// The most bytes in an archive, packed or unpacked, and in a library.
pub const LIMIT: u64 = 512 << 20;
pub const TARGET: &str = env!("TARGET");
const PACK_AGAIN: &str = "download it again, or make it again with tenon --plugin-pack";

#[derive(Serialize, Deserialize)]
struct Contents {
    #[serde(default)]
    format: Format,
    #[serde(flatten)]
    manifest: Manifest,
    library: Library,
}

#[derive(Serialize, Deserialize)]
struct Library {
    file: PathBuf,
    target: String,
    abi: Version,
    sha256: String,
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The same input always gives the same bytes.
pub fn pack(manifest: &Manifest, library: &[u8], abi: &Version) -> Outcome<Vec<u8>> {
    let file = PathBuf::from(format!("{}.{}", manifest.name, std::env::consts::DLL_EXTENSION));
    let described = Library { file: file.clone(), target: TARGET.into(), abi: abi.clone(), sha256: sha256(library) };
    let contents = Contents { format: Format::default(), manifest: manifest.clone(), library: described };
    let contents = document::render(&contents)?;
    let mut archive = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::default()));
    for (path, content) in [(Path::new(manifest::FILE), contents.as_bytes()), (&file, library)] {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        header.set_mode(0o644);
        archive.append_data(&mut header, path, content).about("cannot pack")?;
    }
    archive.into_inner().and_then(GzEncoder::finish).about("cannot pack")
}

/// The manifest and the library, if they suit this machine and an editor with `abi`.
pub fn unpack(archive: &[u8], abi: &Version) -> Outcome<(Manifest, Vec<u8>)> {
    let mut files = files(archive).with_remedy("it is not a sound plugin archive", PACK_AGAIN)?;
    let mut take =
        |path: &Path| files.remove(path).ok_or_else(|| failure!("the archive has no {}; {PACK_AGAIN}", path.display()));
    let Contents { manifest, library, .. } = document::parse(&take(Path::new(manifest::FILE))?, manifest::FILE)?;
    let (content, built_for) = (take(&library.file)?, &library.abi);
    if library.target != TARGET {
        let cause = format!("was built for {}, and this machine is {TARGET}", library.target);
        Err(failure!("{manifest} {cause}; get an archive for this target, or install it from source"))
    } else if built_for.major != abi.major || built_for.minor > abi.minor {
        let cause = format!("was built for ABI {built_for}, and this editor has {abi}");
        Err(failure!("{manifest} {cause}; upgrade whichever is older, or install it from source"))
    } else if !library.sha256.eq_ignore_ascii_case(&sha256(&content)) {
        Err(failure!("the library of {manifest} does not match its checksum; {PACK_AGAIN}"))
    } else {
        Ok((manifest, content))
    }
}

fn files(archive: &[u8]) -> std::io::Result<BTreeMap<PathBuf, Vec<u8>>> {
    let (mut archive, mut files) = (tar::Archive::new(GzDecoder::new(archive).take(LIMIT)), BTreeMap::new());
    for entry in archive.entries()? {
        let mut entry = entry?;
        let path: PathBuf = entry.path()?.components().filter(|part| *part != Component::CurDir).collect();
        let refuse = |fault: &str| Err(std::io::Error::other(format!("the entry {} {fault}", path.display())));
        let kind = entry.header().entry_type();
        if !path.components().all(|part| matches!(part, Component::Normal(_))) {
            return refuse("leaves its folder");
        } else if !kind.is_file() && !kind.is_dir() {
            return refuse("is a link or a special file");
        } else if entry.size() > LIMIT {
            return refuse(&format!("is larger than {} MiB", LIMIT >> 20));
        }
        let mut content = Vec::new();
        entry.read_to_end(&mut content)?;
        files.insert(path, content);
    }
    // Gzip's own checksum comes after the last entry.
    std::io::copy(&mut archive.into_inner(), &mut std::io::sink())?;
    Ok(files)
}

#[cfg(test)]
mod tests {
    use semver::Version;

    use super::{pack, unpack};

    #[test]
    fn an_archive_is_read_only_when_whole_and_by_an_editor_that_can_serve_it() {
        let manifest = toml::from_str("name = 'a'\nversion = '1.0.0'\ndependencies = { b = '1' }").unwrap();
        let abi = Version::new(1, 1, 0);
        let archive = pack(&manifest, b"code", &abi).unwrap();
        assert_eq!(unpack(&archive, &Version::new(1, 2, 0)).unwrap(), (manifest, b"code".to_vec()));
        assert!(unpack(&archive, &Version::new(1, 0, 0)).is_err() && unpack(&archive, &Version::new(2, 1, 0)).is_err());
        assert!((0..archive.len()).all(|length| unpack(&archive[..length], &abi).is_err()));
    }
}
