//! Inserting a file into a buffer that goes on visiting its own.

use tenon_plugin_api::prelude::*;

fn insert_with(editor: &Editor, file: &FileName, reader: &'static str) -> Result<()> {
    if file.is_directory(editor)? {
        return Err(Error::signal(editor, "file-error", ("Opening input file", "Is a directory", file)));
    }
    if !editor.is_batch()? {
        super::abort_if_file_too_large(editor, file.size(editor)?, "insert".into(), file.clone(), false)?;
    }
    let length: usize = editor.call::<Value>(reader, (file,))?.nth(1).to(editor)?;
    editor.run("push-mark", (editor.point() + length,))?;
    match super::name::find_buffer_visiting(editor, file.clone(), None)? {
        Some(buffer) if buffer != editor.current_buffer()? && buffer.is_modified(editor)? => {
            editor.run("message", ("File %s already visited and modified in buffer %s", file, buffer))
        }
        _ => Ok(()),
    }
}

/// Insert the text of FILENAME after point, and set the mark after it.
#[command(interactive = "*fInsert file: ", keys = ["C-x i"])]
fn insert_file(editor: &Editor, filename: FileName) -> Result<()> {
    insert_with(editor, &filename, "insert-file-contents")
}

/// Like `insert-file', but insert the bytes of FILENAME as they are.
#[command(interactive = "*fInsert file literally: ")]
fn insert_file_literally(editor: &Editor, filename: FileName) -> Result<()> {
    insert_with(editor, &filename, "insert-file-contents-literally")
}
