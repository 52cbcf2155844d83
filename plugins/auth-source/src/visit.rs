//! Visiting files that hold secrets.

use std::path::{Path, PathBuf};

use tenon_plugin_api::prelude::*;

use crate::{gpg, netrc};

entries!(
    "file-name-handler-alist" => r#"'("\\.gpg\\'" . epa-file-handler)"#,
    "auto-mode-alist" => r#"'("\\.gpg\\'" nil epa-file)"#,
    "find-file-hook" => r#"'(lambda () (if (string-suffix-p ".json" buffer-file-name) (auth-source--guard-visit)))"#,
);

/// Non-nil has `authinfo-mode' show stars for the passwords that point is not on.
#[option(group = "auth-source")]
static AUTHINFO_HIDE_ELEMENTS: Variable<bool> = Variable::new(true);

/// Keeps the current buffer's text out of every file but its own.
fn keep_private(editor: &Editor) -> Result<()> {
    ["inhibit-recovery-file", "backup-inhibited"].into_iter().try_for_each(|name| editor.set_local(name, true))?;
    ["auto-save-default", "buffer-auto-save-file-name"].into_iter().try_for_each(|name| editor.set_local(name, ()))
}

/// Keep the visited file from being backed up or auto-saved, if `auth-sources' names it.
#[function(name = "auth-source--guard-visit")]
fn guard_visit(editor: &Editor) -> Result<()> {
    let visited: Value = editor.get("buffer-file-name")?;
    for source in editor.get::<Value>("auth-sources")?.iter() {
        let file = if source.is_string() { source } else { source.plist_get(":source") };
        if file.is_string() && editor.call("file-equal-p", (file, &visited))? {
            return keep_private(editor);
        }
    }
    Ok(())
}

/// The mode of netrc files, which are neither backed up nor auto-saved.
#[major_mode(title = "Authinfo", files = ["/\\.?\\(authinfo\\|netrc\\)\\'"])]
fn authinfo_mode(editor: &Editor) -> Result<()> {
    keep_private(editor)?;
    editor.set_local("comment-start", "#")?;
    let cover = editor.function_once(|editor, (): ()| cover_passwords(editor));
    Hook::external("post-command-hook").add(editor, cover, Scope::Buffer)?;
    let uncover = editor.function_once(|editor, (): ()| uncover_passwords(editor));
    Hook::external("change-major-mode-hook").add(editor, uncover, Scope::Buffer)?;
    cover_passwords(editor)
}

static COVERS: State<Vec<Overlay>> = State::per_buffer();

fn uncover_passwords(editor: &Editor) -> Result<()> {
    COVERS.take(editor)?.iter().try_for_each(|cover| cover.delete(editor))
}

fn cover_passwords(editor: &Editor) -> Result<()> {
    uncover_passwords(editor)?;
    if !AUTHINFO_HIDE_ELEMENTS.get(editor)? {
        return Ok(());
    }
    let (source, mut scanned, mut end) = (editor.string(editor.accessible())?, 0, editor.start());
    for span in netrc::secrets(&source) {
        let start = end + source[scanned..span.start].chars().count();
        (scanned, end) = (span.end, start + source[span].chars().count());
        if !(start..=end).contains(&editor.point()) {
            let cover = editor.overlay(start..end)?;
            cover.put(editor, "display", "****")?;
            COVERS.update(editor, |covers| covers.push(cover))?;
        }
    }
    Ok(())
}

/// Carry out the file OPERATION, with ARGS, on a file that GnuPG encrypts.
#[function(properties = [("operations", "(insert-file-contents write-region)")])]
fn epa_file_handler(editor: &Editor, operation: Symbol, args: &[Value]) -> Result<Value> {
    let arguments: [Value; 7] = std::array::from_fn(|index| args.get(index).cloned().unwrap_or_default());
    let is_literal = || Ok::<_, Error>(editor.get::<Value>("coding-system-for-read")?.is_symbol("no-conversion"));
    match operation.name().as_str() {
        "insert-file-contents" if !is_literal()? => {
            let [file, visit, _, _, replace, ..] = arguments;
            let file: PathBuf = editor.call("expand-file-name", (file,))?;
            if visit.is_true() {
                keep_private(editor)?;
            }
            match file.is_file() {
                true => insert(editor, &file, visit.is_true(), replace.is_true()),
                false => unhandled(editor, &operation, args),
            }
        }
        "write-region" => write(editor, arguments),
        _ => unhandled(editor, &operation, args),
    }
}

fn unhandled(editor: &Editor, operation: &Value, arguments: &[Value]) -> Result<Value> {
    let handlers = editor.cons(sym("epa-file-handler"), editor.get::<Value>("inhibit-file-name-handlers")?);
    let bindings = [("inhibit-file-name-handlers", handlers), ("inhibit-file-name-operation", operation.clone())];
    editor.with_bindings(&bindings, || editor.apply(operation, arguments))
}

fn insert(editor: &Editor, file: &Path, visit: Flag, replace: Flag) -> Result<Value> {
    let coding = editor.get::<Value>("coding-system-for-read")?.non_nil().unwrap_or(editor.symbol("undecided"));
    let text: Text = editor.call("decode-coding-string", (Bytes(gpg::decrypt(editor, file)?), coding))?;
    let (coding, point): (Value, _) = (editor.get("last-coding-system-used")?, editor.point());
    // Filling a buffer from its own file is no edit, to be locked or questioned.
    let visited = if visit { Value::NIL } else { editor.get("buffer-file-name")? };
    editor.with_binding("buffer-file-name", visited, || {
        editor.replace(if replace { editor.accessible() } else { point..point }, &text)
    })?;
    editor.goto(point);
    if visit {
        editor.set("buffer-file-name", file)?;
        editor.set("buffer-file-coding-system", coding)?;
        if !replace && editor.get::<Value>("buffer-undo-list")?.is_cons() {
            editor.set("buffer-undo-list", ())?;
        }
        editor.run("set-visited-file-modtime", ())?;
        editor.run("set-buffer-modified-p", (false,))?;
    }
    Ok(editor.list((file, text.len(editor)?)))
}

fn write(editor: &Editor, [start, end, file, append, visit, lock, must_be_new]: [Value; 7]) -> Result<Value> {
    let path: PathBuf = editor.call("expand-file-name", (&file,))?;
    if append.is_true() {
        return Err(Error::signal(editor, "file-error", ("Encrypting", "Cannot append to an encrypted file", path)));
    }
    let text: Text = match start {
        start if start.is_string() => start.to(editor)?,
        start if start.is_nil() => editor.without_restriction(|| editor.text(editor.accessible()))?,
        start => editor.text(start.to(editor)?..end.to(editor)?)?,
    };
    let own: Value = editor.get("buffer-file-coding-system")?;
    // UTF-8 holds every character; the line ends stay as they were.
    let ends: Value = editor.call("coding-system-eol-type", (&own,))?;
    let usual = editor.symbol(if ends.as_integer() == Some(1) { "utf-8-dos" } else { "utf-8-unix" });
    let coding = editor.get::<Value>("coding-system-for-write")?.non_nil().unwrap_or(usual);
    let Bytes(plain) = editor.call("encode-coding-string", (text, &coding))?;
    let sealed = Bytes(gpg::encrypt(editor, &path, &plain)?).into_lisp(editor);
    if visit.is_symbol("t") || visit.is_string() {
        keep_private(editor)?;
    }
    let arguments = [sealed, Value::NIL, file, Value::NIL, visit, lock, must_be_new];
    let store = || unhandled(editor, &editor.symbol("write-region"), &arguments);
    editor.with_binding("coding-system-for-write", sym("no-conversion"), store)?;
    editor.set("buffer-file-coding-system", own)?;
    editor.set("last-coding-system-used", coding).map(|()| Value::NIL)
}
