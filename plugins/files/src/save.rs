//! Saving buffers.

use tenon_plugin_api::prelude::*;

use crate::visit::adopt_name;

/// Hook run before a buffer is saved. An error in it is reported, and the buffer is saved anyway.
#[option(group = "files")]
static BEFORE_SAVE_HOOK: Variable<Value> = Variable::new("nil");

/// Hook run after a buffer has been saved.
#[option(group = "files")]
static AFTER_SAVE_HOOK: Variable<Value> = Variable::new("nil");

/// Non-nil means that saving adds a newline to text that does not end with one.
#[option(group = "files")]
static REQUIRE_FINAL_NEWLINE: Variable<bool> = Variable::new(false);

/// Write the current buffer to its file, if it has changed. A buffer without a file asks for one.
#[command(interactive = "p", aliases = ["basic-save-buffer"], keys = ["C-x C-s"])]
fn save_buffer(editor: &Editor, _arg: Option<i64>) -> Result<()> {
    let buffer =
        editor.call::<Option<Buffer>>("buffer-base-buffer", ())?.map_or_else(|| editor.current_buffer(), Ok)?;
    editor.with_buffer(&buffer, || match buffer.file_name(editor)? {
        Some(file) if buffer.is_modified(editor)? || !editor.call::<bool>("file-exists-p", (&file,))? => {
            save(editor, &file)
        }
        None if buffer.is_modified(editor)? => {
            write_file(editor, editor.call("read-file-name", ("File to save in: ",))?, true)
        }
        _ => editor.message("(No changes need to be saved)"),
    })
}

fn save(editor: &Editor, file: &Text) -> Result<()> {
    let has_changed =
        !editor.call::<bool>("verify-visited-file-modtime", ())? && editor.call("file-exists-p", (file,))?;
    if has_changed
        && !editor.ask_seriously(format!("{file} has changed since it was visited or saved; save anyway? "))?
    {
        return Err(Error::user("Save not confirmed"));
    }
    write(editor, file)
}

/// Writes the whole buffer to `file`, which it then visits.
fn write(editor: &Editor, file: &Text) -> Result<()> {
    if let Err(error) = editor.attempt("error", || editor.run_hook("before-save-hook"))? {
        editor.run("message", ("Before-save hook error: %S", error))?;
    }
    editor.save_restriction(|| {
        editor.run("widen", ())?;
        if REQUIRE_FINAL_NEWLINE.get(editor)? && editor.char_before(editor.end())?.is_some_and(|last| last != '\n') {
            editor.save_excursion(|| {
                editor.goto(editor.end());
                editor.insert('\n')
            })?;
        }
        editor.run("write-region", ((), (), file, (), true))
    })?;
    editor.run_hook("after-save-hook")
}

/// Write the current buffer to FILENAME, or into it if that is a directory, and make the buffer visit that file.
/// CONFIRM asks before replacing a file that exists.
#[command(interactive = "FWrite file: \np", keys = ["C-x C-w"])]
fn write_file(editor: &Editor, filename: Text, confirm: Flag) -> Result<()> {
    let buffer = editor.current_buffer()?;
    let mut file: Text = editor.call("expand-file-name", (filename,))?;
    if editor.call("file-directory-p", (&file,))? {
        let own: Text = editor.call("file-name-nondirectory", (buffer.file_name(editor)?.or(buffer.name(editor)?),))?;
        file = editor.call("file-name-concat", (file, own))?;
    }
    if confirm && editor.call("file-exists-p", (&file,))? && !editor.ask(format!("File {file} exists; replace it? "))? {
        return Err(Error::user("Canceled"));
    }
    write(editor, &file)?;
    adopt_name(editor, &file)?;
    editor.set("buffer-read-only", false)?;
    editor.run("rename-buffer", (editor.call::<Text>("file-name-nondirectory", (file,))?, true))
}

/// The modified buffers that visit files, each with its file.
pub fn unsaved(editor: &Editor) -> Result<Vec<(Buffer, Text)>> {
    let mut found = Vec::new();
    for buffer in editor.buffers()? {
        if let Some(file) = buffer.file_name(editor)?
            && buffer.is_modified(editor)?
        {
            found.push((buffer, file));
        }
    }
    Ok(found)
}

/// Offer to save each modified buffer that visits a file. With ARG, save them all without asking.
#[command(interactive = "P", keys = ["C-x s"])]
fn save_some_buffers(editor: &Editor, arg: Flag, _pred: Flag) -> Result<()> {
    let (buffers, mut saves_all) = (unsaved(editor)?, arg);
    if buffers.is_empty() && editor.call("called-interactively-p", (editor.symbol("any"),))? {
        return editor.message("(No files need saving)");
    }
    for (buffer, file) in buffers {
        let question = format!("Save file {file}? (y, n, ! for all, q for none) ");
        match if saves_all { 'y' } else { editor.call("read-char-choice", (question, vec!['y', 'n', '!', 'q']))? } {
            'q' => break,
            'n' => continue,
            answer => saves_all |= answer == '!',
        }
        editor.with_buffer(&buffer, || editor.run("save-buffer", ()))?;
    }
    Ok(())
}
