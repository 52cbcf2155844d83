//! Moving files to the trash can that desktops share.

use tenon_plugin_api::prelude::*;

/// Non-nil means that the commands that delete files move them to the trash.
#[option(group = "files")]
static DELETE_BY_MOVING_TO_TRASH: Variable<bool> = Variable::new(false);

/// The directory to which `move-file-to-trash' moves files, or nil for the desktop's trash can.
#[option(group = "files")]
static TRASH_DIRECTORY: Variable<Option<FileName>> = Variable::new(None);

fn percent_encoded(path: &[u8]) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte);
    path.iter().map(|&byte| if is_plain(byte) { char::from(byte).into() } else { format!("%{byte:02X}") }).collect()
}

/// Move the file or directory FILENAME to the trash. A function `system-move-file-to-trash' does it if there is one.
#[command(interactive = "fMove file to trash: ")]
fn move_file_to_trash(editor: &Editor, filename: FileName) -> Result<()> {
    if editor.is_defined("system-move-file-to-trash")? {
        return editor.run("system-move-file-to-trash", (filename,));
    }
    let (file, own) = (filename.expand(editor)?.as_file(editor)?, TRASH_DIRECTORY.get(editor)?);
    let data: Option<FileName> = editor.call("getenv", ("XDG_DATA_HOME",))?;
    let can = data.unwrap_or_else(|| FileName::new(editor, "~/.local/share")).entry(editor, "Trash")?;
    let place = own.clone().map_or_else(|| can.entry(editor, "files"), Ok)?.expand(editor)?;
    if place.to_path().starts_with(file.to_path()) {
        return Err(Error::new(format!("The trash directory {place} is in {file}")));
    }
    make_private_directory(editor, &place)?;
    let (base, mut count) = (file.last_part(editor)?, 0);
    let mut target = place.entry(editor, &base)?;
    while editor.call("file-attributes", (&target,))? {
        count += 1;
        target = place.entry(editor, editor.concat((&base, format!(".~{count}~")))?)?;
    }
    editor.run("rename-file", (&file, &target))?;
    if own.is_some() {
        return Ok(());
    }
    let (notes, date) = (can.entry(editor, "info")?, editor.call::<Text>("format-time-string", ("%FT%T",))?);
    let note = format!("[Trash Info]\nPath={}\nDeletionDate={date}\n", percent_encoded(&file.to_bytes()));
    make_private_directory(editor, &notes)?;
    let name = notes.entry(editor, editor.concat((target.last_part(editor)?, ".trashinfo"))?)?;
    editor.run("write-region", (note, (), name, (), sym("quiet")))
}

fn make_private_directory(editor: &Editor, directory: &FileName) -> Result<()> {
    if directory.is_directory(editor)? {
        return Ok(());
    }
    editor.run("make-directory", (directory, true))?;
    editor.run("set-file-modes", (directory, 0o700))
}
