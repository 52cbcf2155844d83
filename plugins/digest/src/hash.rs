//! Message digests of strings and buffers.

use sha2::Digest;
use tenon_plugin_api::prelude::*;

#[derive(Clone, Copy, Symbolic)]
enum Algorithm {
    Md5,
    Sha1,
    Sha224,
    Sha256,
    Sha384,
    Sha512,
}

impl Algorithm {
    fn digest(self, bytes: &[u8]) -> Vec<u8> {
        match self {
            Algorithm::Md5 => md5::Md5::digest(bytes).to_vec(),
            Algorithm::Sha1 => sha1::Sha1::digest(bytes).to_vec(),
            Algorithm::Sha224 => sha2::Sha224::digest(bytes).to_vec(),
            Algorithm::Sha256 => sha2::Sha256::digest(bytes).to_vec(),
            Algorithm::Sha384 => sha2::Sha384::digest(bytes).to_vec(),
            Algorithm::Sha512 => sha2::Sha512::digest(bytes).to_vec(),
        }
    }

    fn hex_digest(self, bytes: &[u8]) -> String {
        self.digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
    }
}

/// Return the MD5 digest of OBJECT, a string or a buffer, in hexadecimal.
/// START and END choose a part of it, and CODING-SYSTEM says how it is encoded first.
/// If NOERROR is non-nil, an unknown CODING-SYSTEM means `raw-text' rather than an error.
#[function]
fn md5(
    editor: &Editor,
    object: Value,
    start: Option<Value>,
    end: Option<Value>,
    coding_system: Option<Value>,
    noerror: Flag,
) -> Result<String> {
    let coding = match coding_system {
        Some(coding) if !editor.call::<bool>("coding-system-p", (&coding,))? => match noerror {
            true => Some(editor.symbol("raw-text")),
            false => return Err(Error::signal(editor, "coding-system-error", (coding,))),
        },
        known => known,
    };
    Ok(Algorithm::Md5.hex_digest(&content(editor, object, start, end, coding)?))
}

/// Return the digest by ALGORITHM of OBJECT, a string or a buffer, between START and END.
/// ALGORITHM is one of `secure-hash-algorithms'. The digest is in hexadecimal, or bytes if BINARY is non-nil.
#[function]
fn secure_hash(
    editor: &Editor,
    algorithm: Symbol,
    object: Value,
    start: Option<Value>,
    end: Option<Value>,
    binary: Flag,
) -> Result<Value> {
    let bytes = content(editor, object, start, end, None)?;
    let algorithm: Algorithm =
        algorithm.to(editor).map_err(|_| Error::new(format!("Invalid algorithm arg: {}", algorithm.name())))?;
    Ok(Bytes(if binary { algorithm.digest(&bytes) } else { algorithm.hex_digest(&bytes).into_bytes() })
        .into_lisp(editor))
}

/// Return the SHA-1 digest of OBJECT. START, END and BINARY are as for `secure-hash'.
#[function]
fn sha1(editor: &Editor, object: Value, start: Option<Value>, end: Option<Value>, binary: Flag) -> Result<Value> {
    secure_hash(editor, Algorithm::Sha1.into_lisp(editor).to(editor)?, object, start, end, binary)
}

/// Return the list of the algorithms that `secure-hash' knows.
#[function]
fn secure_hash_algorithms() -> Vec<Algorithm> {
    use Algorithm::*;
    vec![Md5, Sha1, Sha224, Sha256, Sha384, Sha512]
}

/// Return a digest of all the text of BUFFER-OR-NAME, by default the current buffer, whatever its narrowing.
#[function]
fn buffer_hash(editor: &Editor, buffer_or_name: Option<Value>) -> Result<String> {
    let buffer = match buffer_or_name {
        None => editor.current_buffer()?,
        Some(name) => match editor.call("get-buffer", (&name,))? {
            Some(buffer) => buffer,
            None => return Err(Error::new(format!("No buffer named {}", name.to::<Text>(editor)?))),
        },
    };
    let whole = || {
        editor
            .run("widen", ())
            .and_then(|()| editor.call("buffer-substring-no-properties", (editor.start(), editor.end())))
    };
    let Bytes(bytes) = editor.with_buffer(&buffer, || editor.save_restriction(whole))?;
    Ok(Algorithm::Sha1.hex_digest(&bytes))
}

/// The bytes to digest.
fn content(
    editor: &Editor,
    object: Value,
    start: Option<Value>,
    end: Option<Value>,
    coding: Option<Value>,
) -> Result<Vec<u8>> {
    if object.kind() == Kind::String {
        // A string's bounds count its encoded bytes.
        let bytes = encode(editor, object.to(editor)?, coding)?;
        if start.is_none() && end.is_none() {
            return Ok(bytes);
        }
        return Ok(editor.call::<Bytes>("substring", (Bytes(bytes), start, end))?.0);
    }
    let Ok(buffer) = object.to::<Buffer>(editor) else {
        let shown = if object.is_nil() { "nil".into_lisp(editor) } else { object };
        return Err(Error::signal(editor, "error", ("Invalid object argument", shown)));
    };
    editor.with_buffer(&buffer, || {
        let start = start.map_or(Ok(editor.start()), |start| start.to(editor))?;
        let end = end.map_or(Ok(editor.end()), |end| end.to(editor))?;
        let range = crate::accessible(editor, start, end)?;
        let coding = coding.or(editor.get("coding-system-for-write")?).or(editor.get("buffer-file-coding-system")?);
        encode(editor, editor.call("buffer-substring-no-properties", (range.start, range.end))?, coding)
    })
}

fn encode(editor: &Editor, text: Text, coding: Option<Value>) -> Result<Vec<u8>> {
    // Text crosses to a plugin as UTF-8, so encoding it as that would only be one more copy.
    let changes_bytes = |coding: &Value| !coding.is_symbol("utf-8") && !coding.is_symbol("utf-8-unix");
    let Bytes(bytes) = match coding.filter(changes_bytes) {
        Some(coding) if editor.call("multibyte-string-p", (&text,))? => {
            editor.call("encode-coding-string", (text, coding))?
        }
        _ => text.to(editor)?,
    };
    Ok(bytes)
}
