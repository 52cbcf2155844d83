//! Reading and writing compressed files as if they were not.

use std::fs::File;
use std::io::{self, Read, Write};
use std::process::{Command, Stdio};

use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;
use tenon_plugin_api::prelude::*;

entries!(
    "file-name-handler-alist" =>
        r#"'("\\.\\(?:t?gz\\|bz2\\|xz\\|zst\\)\\(?:~\\|\\.~[0-9]+~\\)?\\'" . jka-compr-handler)"#,
    "auto-mode-alist" => r#"'("\\.\\(?:gz\\|bz2\\|xz\\|zst\\)\\'" nil jka-compr)"#,
);

conditions!("compression-error file-error error" => "Compression error");

/// The most that one file may unpack to. A few kilobytes can hold far more than any disk.
const SIZE_LIMIT: u64 = 1 << 31;

/// Unpack files that end in .gz, .bz2, .xz or .zst on reading, and pack them on writing.
/// All but the first need the program of that name.
#[minor_mode(global, on, group = "files")]
fn auto_compression_mode(_mode: &Mode) -> Result<()> {
    Ok(())
}

#[derive(Clone, Copy)]
enum Format {
    Gzip,
    Program { name: &'static str, magic: &'static [u8] },
}

impl Format {
    fn of(editor: &Editor, file: &FileName) -> Result<Format> {
        Ok(match file.without_version(editor)?.to_string().rsplit('.').next() {
            Some("bz2") => Format::Program { name: "bzip2", magic: b"BZh" },
            Some("xz") => Format::Program { name: "xz", magic: b"\xFD7zXZ\0" },
            Some("zst") => Format::Program { name: "zstd", magic: b"\x28\xB5\x2F\xFD" },
            _ => Format::Gzip,
        })
    }

    fn starts(self, packed: &[u8]) -> bool {
        packed.starts_with(if let Format::Program { magic, .. } = self { magic } else { b"\x1F\x8B" })
    }

    fn unpack(self, packed: File, plain: &mut File) -> io::Result<()> {
        let mut copy = |source: &mut dyn Read| match io::copy(&mut source.take(SIZE_LIMIT), plain)? {
            SIZE_LIMIT => Err(io::Error::other("it unpacks to more than 2 GB")),
            _ => Ok(()),
        };
        match self {
            Format::Gzip => copy(&mut MultiGzDecoder::new(packed)),
            Format::Program { name, .. } => filter(name, "-dcq", packed, &mut copy),
        }
    }

    fn pack(self, mut plain: File) -> io::Result<Vec<u8>> {
        let mut packed = Vec::new();
        match self {
            Format::Gzip => {
                let mut encoder = GzEncoder::new(&mut packed, Compression::default());
                io::copy(&mut plain, &mut encoder)?;
                encoder.finish()?.flush()?;
            }
            Format::Program { name, .. } => {
                filter(name, "-cq", plain, &mut |out| out.read_to_end(&mut packed).map(drop))?
            }
        }
        Ok(packed)
    }
}

/// Runs `program` on `input`, and has `consume` read its output.
fn filter(
    program: &str,
    options: &str,
    input: File,
    consume: &mut dyn FnMut(&mut dyn Read) -> io::Result<()>,
) -> io::Result<()> {
    let started = Command::new(program).arg(options).stdin(input).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
    let mut child = started.map_err(|error| io::Error::other(format!("cannot run {program}: {error}")))?;
    let consumed = child.stdout.take().map_or(Ok(()), |mut output| consume(&mut output));
    let status = child.wait()?;
    consumed.and(if status.success() { Ok(()) } else { Err(io::Error::other(format!("{program} failed: {status}"))) })
}

/// Carry out the file OPERATION, with ARGS, on a compressed file.
#[function(properties = [("operations", "(insert-file-contents write-region file-local-copy load)")])]
fn jka_compr_handler(editor: &Editor, operation: Symbol, args: &[Value]) -> Result<Value> {
    let mut args = args.to_vec();
    match operation.name().as_str() {
        _ if !editor.get::<bool>("auto-compression-mode")? => unhandled(editor, &operation, &args),
        "insert-file-contents" => {
            args.resize(5, Value::NIL);
            insert(editor, args)
        }
        "write-region" => {
            args.resize(7, Value::NIL);
            write(editor, args)
        }
        "file-local-copy" => {
            let file: FileName = args.first().cloned().unwrap_or_default().to(editor)?;
            Ok(unpacked(editor, &file.expand(editor)?)?.into_lisp(editor))
        }
        "load" if let Some(name) = args.first_mut() => {
            let Some(plain) = unpacked(editor, &name.to::<FileName>(editor)?.expand(editor)?)? else {
                return unhandled(editor, &operation, &args);
            };
            *name = plain.clone().into_lisp(editor);
            editor.unwind_protect(|| editor.apply(&operation, &args), || plain.delete(editor))
        }
        _ => unhandled(editor, &operation, &args),
    }
}

fn unhandled(editor: &Editor, operation: &Value, arguments: &[Value]) -> Result<Value> {
    let is_nested = editor.get::<Value>("inhibit-file-name-operation")? == *operation;
    let others = if is_nested { editor.get("inhibit-file-name-handlers")? } else { Value::NIL };
    let handlers = editor.cons(sym("jka-compr-handler"), others);
    let bindings = [("inhibit-file-name-handlers", handlers), ("inhibit-file-name-operation", operation.clone())];
    editor.with_bindings(&bindings, || editor.apply(operation, arguments))
}

/// A new private file that is named like what `file` holds, so that it gets the same coding system.
fn scratch_file(editor: &Editor, file: &FileName) -> Result<FileName> {
    let extension: Text =
        editor.call("file-name-extension", (editor.call::<Text>("file-name-base", (file,))?, true))?;
    let is_packed = [".gz", ".tgz", ".bz2", ".xz", ".zst"].contains(&extension.to_string().as_str());
    editor.call("make-temp-file", ("tenon", (), (!is_packed).then_some(extension)))
}

fn failure(editor: &Editor, action: &str, file: &FileName, error: &io::Error) -> Error {
    Error::signal(editor, "compression-error", (action, error.to_string(), file))
}

/// A temporary file with what `file` holds, unless that is missing or not compressed after all.
fn unpacked(editor: &Editor, file: &FileName) -> Result<Option<FileName>> {
    let (format, path, mut start) =
        (Format::of(editor, file)?, crate::quoted::plain(editor, file).to_path(), Vec::new());
    let is_read = path.is_file() && File::open(&path).and_then(|it| it.take(8).read_to_end(&mut start)).is_ok();
    if !is_read || !format.starts(&start) {
        return Ok(None);
    }
    let plain = scratch_file(editor, file)?;
    match File::open(path).and_then(|packed| format.unpack(packed, &mut File::create(plain.to_path())?)) {
        Ok(()) => Ok(Some(plain)),
        Err(error) => plain.delete(editor).and(Err(failure(editor, "Uncompressing", file, &error))),
    }
}

/// `arguments` are all five of `insert-file-contents`.
fn insert(editor: &Editor, mut arguments: Vec<Value>) -> Result<Value> {
    let (operation, file) =
        (editor.symbol("insert-file-contents"), arguments[0].to::<FileName>(editor)?.expand(editor)?);
    let Some(plain) = unpacked(editor, &file)? else { return unhandled(editor, &operation, &arguments) };
    arguments[0] = plain.clone().into_lisp(editor);
    let length = editor.unwind_protect(|| editor.apply(&operation, &arguments), || plain.delete(editor))?.nth(1);
    if arguments[1].is_true() {
        editor.set("buffer-file-name", &file)?;
        editor.run("set-visited-file-modtime", ())?;
    }
    Ok(editor.list((file, length)))
}

/// `arguments` are all seven of `write-region`. Appending adds a member, which each of the formats allows.
fn write(editor: &Editor, mut arguments: Vec<Value>) -> Result<Value> {
    let file = arguments[2].to::<FileName>(editor)?.expand(editor)?;
    if arguments[3].as_integer().is_some() {
        return Err(failure(editor, "Compressing", &file, &io::Error::other("cannot write at an offset")));
    }
    let (format, plain) = (Format::of(editor, &file)?, scratch_file(editor, &file)?);
    let pack = || {
        editor.run("write-region", (&arguments[0], &arguments[1], &plain, (), sym("quiet")))?;
        let packed = File::open(plain.to_path()).and_then(|plain| format.pack(plain));
        packed.map_err(|error| failure(editor, "Compressing", &file, &error))
    };
    arguments[0] = Bytes(editor.unwind_protect(pack, || plain.delete(editor))?).into_lisp(editor);
    let (used, own): (Value, Value) =
        (editor.get("last-coding-system-used")?, editor.get("buffer-file-coding-system")?);
    let store = || unhandled(editor, &editor.symbol("write-region"), &arguments);
    editor.with_binding("coding-system-for-write", sym("no-conversion"), store)?;
    let is_visiting = arguments[4].is_symbol("t") || arguments[4].is_string();
    editor.set("buffer-file-coding-system", if is_visiting { &used } else { &own })?;
    editor.set("last-coding-system-used", used).map(|()| Value::NIL)
}
