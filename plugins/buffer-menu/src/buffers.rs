//! The Buffer Menu.

use tenon_plugin_api::prelude::*;

use crate::columns::TABULATED_LIST_FORMAT;
use crate::table::{
    TABULATED_LIST_ENTRIES, TABULATED_LIST_REVERT_HOOK, tabulated_list_delete_entry, tabulated_list_get_entry,
    tabulated_list_get_id, tabulated_list_init_header, tabulated_list_print, tabulated_list_revert,
    tabulated_list_set_col,
};

/// The width of the Buffer Menu's column of names.
#[option(name = "Buffer-menu-name-width", group = "convenience")]
static NAME_WIDTH: Variable<usize> = Variable::new(19);

/// The width of the Buffer Menu's column of sizes.
#[option(name = "Buffer-menu-size-width", group = "convenience")]
static SIZE_WIDTH: Variable<usize> = Variable::new(7);

/// The width of the Buffer Menu's column of modes.
#[option(name = "Buffer-menu-mode-width", group = "convenience")]
static MODE_WIDTH: Variable<usize> = Variable::new(16);

/// Non-nil lists only the buffers that visit files.
#[variable(name = "Buffer-menu-files-only", local)]
static FILES_ONLY: Variable<bool> = Variable::new(false);

/// The face of buffers' names in the Buffer Menu.
#[face(bold)]
static BUFFER_MENU_BUFFER: Face = Face::new();

/// The columns of one character that start each line.
#[derive(Clone, Copy)]
enum Slot {
    Choice,
    ReadOnly,
    Modified,
}

const SIZE_COLUMN: usize = 4;

/// The major mode of the list of buffers.
/// The first columns show `.' for the current buffer, `%' for a read-only one and `*' for a changed one.
/// \\{Buffer-menu-mode-map}
#[major_mode(name = "Buffer-menu-mode", title = "Buffer Menu", parent = "tabulated-list-mode", special, keys = [
    ("RET", "Buffer-menu-this-window"), ("f", "Buffer-menu-this-window"),
    ("e", "Buffer-menu-this-window"), ("o", "Buffer-menu-other-window"),
    ("C-o", "Buffer-menu-switch-other-window"), ("1", "Buffer-menu-1-window"),
    ("2", "Buffer-menu-2-window"), ("v", "Buffer-menu-select"),
    ("d", "Buffer-menu-delete"), ("k", "Buffer-menu-delete"),
    ("C-k", "Buffer-menu-delete"), ("C-d", "Buffer-menu-delete-backwards"),
    ("s", "Buffer-menu-save"), ("m", "Buffer-menu-mark"),
    ("u", "Buffer-menu-unmark"), ("DEL", "Buffer-menu-backup-unmark"),
    ("U", "Buffer-menu-unmark-all"), ("x", "Buffer-menu-execute"),
    ("~", "Buffer-menu-not-modified"), ("%", "Buffer-menu-toggle-read-only"),
    ("b", "Buffer-menu-bury"), ("T", "Buffer-menu-toggle-files-only"),
    ("<mouse-2>", "Buffer-menu-mouse-select"), ("SPC", "next-line"),
])]
fn menu_mode(editor: &Editor) -> Result<()> {
    TABULATED_LIST_REVERT_HOOK.add(
        editor,
        editor.function_once(|editor, (): ()| refresh(editor, None, None)),
        Scope::Buffer,
    )
}

fn entry(editor: &Editor, buffer: &Buffer, name: Text, is_current: bool) -> Result<Value> {
    editor.with_buffer(buffer, || {
        let flag = |is_set: bool, mark: &str| if is_set { mark } else { " " }.into_lisp(editor);
        let place =
            buffer.file_name(editor)?.or(editor.get_if_bound::<Option<Text>>("list-buffers-directory")?.flatten());
        let cells = [
            flag(is_current, "."),
            flag(editor.get("buffer-read-only")?, "%"),
            flag(buffer.is_modified(editor)?, "*"),
            BUFFER_MENU_BUFFER.paint(editor, name)?.into_lisp(editor),
            editor.call::<usize>("buffer-size", ())?.to_string().into_lisp(editor),
            editor.call("format-mode-line", (editor.get::<Value>("mode-name")?, (), (), buffer)).and_then(
                |shown: Text| {
                    if shown.is_empty() {
                        editor.call("format", ("%s", editor.get::<Value>("mode-name")?))
                    } else {
                        Ok(shown.into_lisp(editor))
                    }
                },
            )?,
            place.map_or_else(|| Ok("".into_lisp(editor)), |place| editor.call("abbreviate-file-name", (place,)))?,
        ];
        Ok(editor.list((buffer, editor.vector(&cells)?)))
    })
}

fn refresh(editor: &Editor, buffers: Option<Vec<Buffer>>, current: Option<Buffer>) -> Result<()> {
    let (menu, files_only, mut entries) = (editor.current_buffer()?, FILES_ONLY.get(editor)?, Vec::new());
    for buffer in buffers.map_or_else(|| editor.buffers(), Ok)?.into_iter().filter(|buffer| *buffer != menu) {
        let name = if buffer.file_name(editor)?.is_some() {
            buffer.name(editor)?
        } else {
            crate::listed_name(editor, &buffer)?.filter(|_| !files_only)
        };
        entries.extend(name.map(|name| entry(editor, &buffer, name, current.as_ref() == Some(&buffer))).transpose()?);
    }
    let by_size = editor.function(|editor, (a, b): (Value, Value)| {
        let size = |entry: Value| {
            editor.call::<String>("aref", (entry.nth(1), SIZE_COLUMN)).map(|size| size.parse::<u64>().ok())
        };
        Ok(size(a)? < size(b)?)
    });
    let format = [
        editor.list(("C", 1, true, sym(":pad-right"), 0)),
        editor.list(("R", 1, true, sym(":pad-right"), 0)),
        editor.list(("M", 1, true)),
        editor.list(("Buffer", NAME_WIDTH.get(editor)?, true)),
        editor.list(("Size", SIZE_WIDTH.get(editor)?, by_size, sym(":right-align"), true)),
        editor.list(("Mode", MODE_WIDTH.get(editor)?, true)),
        editor.list(("File", 1, true)),
    ];
    TABULATED_LIST_FORMAT.set(editor, editor.vector(&format)?)?;
    TABULATED_LIST_ENTRIES.set(editor, entries.into_lisp(editor))?;
    tabulated_list_init_header(editor)
}

/// Return a Buffer Menu of BUFFER-LIST, by default all buffers, or with FILES-ONLY those that visit files.
#[function]
fn list_buffers_noselect(editor: &Editor, files_only: Flag, buffer_list: Option<Vec<Buffer>>) -> Result<Buffer> {
    let (current, menu) = (editor.current_buffer()?, editor.buffer_named("*Buffer List*")?);
    editor.with_buffer(&menu, || {
        editor.run("Buffer-menu-mode", ())?;
        FILES_ONLY.set(editor, files_only)?;
        refresh(editor, buffer_list, Some(current))?;
        tabulated_list_print(editor, false, false)
    })?;
    Ok(menu)
}

/// Show the Buffer Menu in another window. ARG lists only the buffers that visit files.
#[command(interactive = "P", keys = ["C-x C-b"])]
fn list_buffers(editor: &Editor, arg: Flag) -> Result<Option<Window>> {
    editor.display_buffer(&list_buffers_noselect(editor, arg, None)?)
}

/// Switch to the Buffer Menu. ARG lists only the buffers that visit files.
#[command(interactive = "P")]
fn buffer_menu(editor: &Editor, arg: Flag) -> Result<()> {
    editor.run("switch-to-buffer", (list_buffers_noselect(editor, arg, None)?,))
}

/// Like `buffer-menu' with ARG, in another window.
#[command(interactive = "P")]
fn buffer_menu_other_window(editor: &Editor, arg: Flag) -> Result<()> {
    editor.run("switch-to-buffer-other-window", (list_buffers_noselect(editor, arg, None)?,))
}

/// Return the buffer of this line. If there is none return nil, or with ERROR-IF-NON-EXISTENT-P signal an error.
#[function(name = "Buffer-menu-buffer")]
fn listed_buffer(editor: &Editor, error_if_non_existent_p: Flag) -> Result<Option<Buffer>> {
    if error_if_non_existent_p { buffer_here(editor).map(Some) } else { Ok(buffer_here(editor).ok()) }
}

fn buffer_here(editor: &Editor) -> Result<Buffer> {
    let buffer = tabulated_list_get_id(editor, None)?
        .to::<Option<Buffer>>(editor)?
        .ok_or_else(|| Error::new("No buffer on this line"))?;
    if buffer.is_live(editor)? { Ok(buffer) } else { Err(Error::new("This buffer has been killed")) }
}

fn put(editor: &Editor, slot: Slot, mark: &str) -> Result<()> {
    tabulated_list_set_col(editor, (slot as usize).into_lisp(editor), mark.into_lisp(editor), true)
}

fn has(editor: &Editor, slot: Slot, mark: &str) -> Result<bool> {
    let cells = tabulated_list_get_entry(editor, None)?;
    Ok(cells.is_true() && editor.call::<String>("aref", (cells, slot as usize))? == mark)
}

/// Does `action` on `count` lines from this one, upward if it is negative, and moves past them.
fn on_lines(editor: &Editor, count: i64, action: impl Fn() -> Result<()>) -> Result<()> {
    for _ in 0..count.unsigned_abs() {
        if listed_buffer(editor, false)?.is_some() {
            action()?;
        }
        if editor.forward_line(count.signum())? != 0 {
            break;
        }
    }
    Ok(())
}

/// Takes the marks off this line, and shows its buffer's state.
fn reset(editor: &Editor) -> Result<()> {
    put(editor, Slot::Choice, " ")?;
    put(editor, Slot::Modified, if buffer_here(editor)?.is_modified(editor)? { "*" } else { " " })
}

fn carry_out_line(editor: &Editor) -> Result<()> {
    let Some(buffer) = listed_buffer(editor, false)? else {
        return if tabulated_list_delete_entry(editor)?.is_some() { Ok(()) } else { editor.forward_line(1).map(drop) };
    };
    if has(editor, Slot::Modified, "S")? {
        editor.with_buffer(&buffer, || editor.run("save-buffer", ()))?;
        put(editor, Slot::Modified, " ")?;
    }
    if has(editor, Slot::Choice, "D")? && editor.call("kill-buffer", (buffer,))? {
        return tabulated_list_delete_entry(editor).map(drop);
    }
    editor.forward_line(1).map(drop)
}

/// Return the buffers that are marked with `>'. UNMARK takes those marks off.
#[function(name = "Buffer-menu-marked-buffers")]
fn marked_buffers(editor: &Editor, unmark: Flag) -> Result<Vec<Buffer>> {
    let mut marked = Vec::new();
    editor.save_excursion(|| {
        editor.goto(editor.start());
        while editor.point() < editor.end() {
            if has(editor, Slot::Choice, ">")? {
                marked.extend(listed_buffer(editor, false)?);
                put(editor, Slot::Choice, if unmark { " " } else { ">" })?;
            }
            editor.forward_line(1)?;
        }
        Ok(marked)
    })
}

/// Mark this line's buffer to be shown by `Buffer-menu-select'.
#[command(name = "Buffer-menu-mark")]
fn mark(editor: &Editor) -> Result<()> {
    on_lines(editor, 1, || put(editor, Slot::Choice, ">"))
}

/// Mark ARG buffers to be killed by `Buffer-menu-execute'.
#[command(name = "Buffer-menu-delete", interactive = "p")]
fn delete(editor: &Editor, arg: Prefix) -> Result<()> {
    on_lines(editor, arg.count(), || put(editor, Slot::Choice, "D"))
}

/// Like `Buffer-menu-delete' with ARG, moving up.
#[command(name = "Buffer-menu-delete-backwards", interactive = "p")]
fn delete_backwards(editor: &Editor, arg: Prefix) -> Result<()> {
    delete(editor, Prefix::Number(-arg.count()))
}

/// Mark this line's buffer to be saved by `Buffer-menu-execute'.
#[command(name = "Buffer-menu-save")]
fn save(editor: &Editor) -> Result<()> {
    on_lines(editor, 1, || put(editor, Slot::Modified, "S"))
}

/// Take the marks off this line, and move down, or with BACKUP up.
#[command(name = "Buffer-menu-unmark", interactive = "P")]
fn unmark(editor: &Editor, backup: Flag) -> Result<()> {
    on_lines(editor, if backup { -1 } else { 1 }, || reset(editor))
}

/// Move up, and take the marks off that line.
#[command(name = "Buffer-menu-backup-unmark")]
fn backup_unmark(editor: &Editor) -> Result<()> {
    editor.forward_line(-1)?;
    reset(editor)
}

/// Take all marks off.
#[command(name = "Buffer-menu-unmark-all")]
fn unmark_all(editor: &Editor) -> Result<()> {
    let point = editor.point();
    editor.goto(editor.start());
    on_lines(editor, i64::MAX, || reset(editor)).map(|()| editor.goto(point))
}

/// Save and kill the buffers that are marked for that.
#[command(name = "Buffer-menu-execute")]
fn execute(editor: &Editor) -> Result<()> {
    editor.save_excursion(|| {
        editor.goto(editor.start());
        while editor.point() < editor.end() {
            carry_out_line(editor)?;
        }
        Ok(())
    })
}

/// Switch to this line's buffer.
#[command(name = "Buffer-menu-this-window")]
fn this_window(editor: &Editor) -> Result<()> {
    editor.run("switch-to-buffer", (buffer_here(editor)?,))
}

/// Switch to this line's buffer in another window.
#[command(name = "Buffer-menu-other-window")]
fn other_window(editor: &Editor) -> Result<()> {
    editor.run("switch-to-buffer-other-window", (buffer_here(editor)?,))
}

/// Show this line's buffer in another window, staying in this one.
#[command(name = "Buffer-menu-switch-other-window")]
fn switch_other_window(editor: &Editor) -> Result<()> {
    editor.run("display-buffer", (buffer_here(editor)?, true))
}

/// Make this line's buffer fill the frame.
#[command(name = "Buffer-menu-1-window")]
fn one_window(editor: &Editor) -> Result<()> {
    let menu = editor.current_buffer()?;
    this_window(editor)?;
    editor.run("bury-buffer", (menu,))?;
    editor.run("delete-other-windows", ())
}

/// Show this line's buffer together with the one that was current before the menu.
#[command(name = "Buffer-menu-2-window")]
fn two_window(editor: &Editor) -> Result<()> {
    let (chosen, former) =
        (buffer_here(editor)?, editor.call::<Buffer>("other-buffer", (editor.current_buffer()?, true))?);
    one_window(editor)?;
    editor.run("switch-to-buffer", (former,))?;
    editor.run("switch-to-buffer-other-window", (chosen,))
}

/// Share the frame between this line's buffer and those marked with `>'.
#[command(name = "Buffer-menu-select")]
fn select(editor: &Editor) -> Result<()> {
    let (first, marked) = (buffer_here(editor)?, marked_buffers(editor, true)?);
    one_window(editor)?;
    for buffer in marked.into_iter().rev().filter(|buffer| *buffer != first) {
        editor.run("set-window-buffer", (editor.call::<Window>("split-window", ())?, buffer))?;
        editor.run("balance-windows", ())?;
    }
    Ok(())
}

/// Switch to the buffer that EVENT is on.
#[command(name = "Buffer-menu-mouse-select", interactive = "e")]
fn mouse_select(editor: &Editor, event: Value) -> Result<()> {
    editor.run("posn-set-point", (event.nth(1),))?;
    this_window(editor)
}

/// Mark this line's buffer as unchanged, or with ARG as changed.
#[command(name = "Buffer-menu-not-modified", interactive = "P")]
fn not_modified(editor: &Editor, arg: Flag) -> Result<()> {
    editor.with_buffer(&buffer_here(editor)?, || editor.run("set-buffer-modified-p", (arg,)))?;
    put(editor, Slot::Modified, if arg { "*" } else { " " })
}

/// Toggle whether this line's buffer is read-only.
#[command(name = "Buffer-menu-toggle-read-only")]
fn toggle_read_only(editor: &Editor) -> Result<()> {
    let buffer = buffer_here(editor)?;
    editor.with_buffer(&buffer, || editor.run("read-only-mode", (sym("toggle"),)))?;
    put(editor, Slot::ReadOnly, if buffer.get(editor, "buffer-read-only")? { "%" } else { " " })
}

/// Put this line's buffer last in the list.
#[command(name = "Buffer-menu-bury")]
fn bury(editor: &Editor) -> Result<()> {
    let point = editor.line_start()?;
    editor.run("bury-buffer", (buffer_here(editor)?,))?;
    tabulated_list_revert(editor, &[]).map(|()| editor.goto(point))
}

/// Toggle whether only buffers that visit files are listed; a positive ARG turns that on, and any other off.
#[command(name = "Buffer-menu-toggle-files-only", interactive = "P")]
fn toggle_files_only(editor: &Editor, arg: Prefix) -> Result<()> {
    FILES_ONLY.set(editor, if arg.is_given() { arg.count() > 0 } else { !FILES_ONLY.get(editor)? })?;
    tabulated_list_revert(editor, &[])
}
