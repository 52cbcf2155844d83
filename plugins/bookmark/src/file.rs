//! Loading and saving bookmarks.

use tenon_plugin_api::prelude::*;

/// The bookmarks, each as (NAME . ALIST), latest first.
#[variable]
pub static BOOKMARK_ALIST: Variable<Value> = Variable::new("nil");

/// The file in which bookmarks are kept.
#[option(group = "bookmark", aliases = ["bookmark-file"], custom_type = "file")]
static BOOKMARK_DEFAULT_FILE: Variable<Value> = Variable::new("(concat user-emacs-directory \"bookmarks\")");

/// When bookmarks are saved: t on leaving the editor, a number also after that many changes, nil never unasked.
#[option(group = "bookmark", custom_type = "(choice boolean natnum)")]
static BOOKMARK_SAVE_FLAG: Variable<Value> = Variable::new("t");

/// How many changes to the bookmarks have not been saved.
#[variable]
static BOOKMARK_ALIST_MODIFICATION_COUNT: Variable<i64> = Variable::new(0);

static IS_LOADED: State<bool> = State::global();

const HEADER: &str = ";;;; Emacs Bookmark Format Version 1;;;; -*- coding: utf-8-emacs; mode: lisp-data -*-\n\
                      ;;; -*- End Of Bookmark File Format Version Stamp -*-\n";

fn default_file(editor: &Editor) -> Result<Text> {
    editor.call("expand-file-name", (BOOKMARK_DEFAULT_FILE.get(editor)?,))
}

/// Load `bookmark-default-file', unless there are bookmarks already.
#[function]
pub fn bookmark_maybe_load_default_file(editor: &Editor) -> Result<()> {
    if !IS_LOADED.get(editor)?
        && BOOKMARK_ALIST.get(editor)?.is_nil()
        && editor.call("file-readable-p", (default_file(editor)?,))?
    {
        bookmark_load(editor, default_file(editor)?, true, true)?;
    }
    IS_LOADED.set(editor, true)
}

pub fn all(editor: &Editor) -> Result<Value> {
    bookmark_maybe_load_default_file(editor).and_then(|()| BOOKMARK_ALIST.get(editor))
}

/// Add the bookmarks in FILE, numbering those whose names are taken; or with OVERWRITE, use them alone.
/// NO-MSG keeps quiet.
#[command(interactive = "fLoad bookmarks from: \nP")]
fn bookmark_load(editor: &Editor, file: Text, overwrite: Flag, no_msg: Flag) -> Result<()> {
    let loaded: Value = editor.with_temp_buffer(|| {
        editor.run("insert-file-contents", (&file,))?;
        let list =
            editor.attempt("error", || editor.call::<Vec<(Text, Value)>>("read", (editor.current_buffer()?,)))?;
        Ok(list.map_err(|_| Error::new(format!("Invalid bookmark list in {file}")))?.into_lisp(editor))
    })?;
    let mut records: Vec<Value> = if overwrite { Vec::new() } else { all(editor)?.iter().collect() };
    for record in loaded.iter() {
        let stem: String = record.car().to(editor)?;
        let is_free = |name: &String| {
            overwrite || !records.iter().any(|other| other.car().to::<String>(editor).is_ok_and(|taken| taken == *name))
        };
        let name = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}<{number}>"))).find(is_free);
        records.push(editor.cons(name, record.cdr()));
    }
    BOOKMARK_ALIST.set(editor, records.into_lisp(editor))?;
    if !overwrite {
        note_change(editor)?;
    }
    if no_msg { Ok(()) } else { editor.message(format!("Loading bookmarks from {file}...done")) }
}

/// Save the bookmarks in FILE, by default `bookmark-default-file'. PARG asks for the file.
#[command(interactive = "P")]
fn bookmark_save(editor: &Editor, parg: Flag, file: Option<Text>) -> Result<()> {
    let file = match file {
        None if parg => editor.prompt("File to save bookmarks in").file()?,
        file => file.map_or_else(|| default_file(editor), Ok)?,
    };
    let records = all(editor)?;
    editor.with_temp_buffer(|| {
        editor.insert(format!("{HEADER}("))?;
        for record in records.iter() {
            editor.insert(editor.call::<Text>("prin1-to-string", (record, (), true))?)?;
            editor.insert('\n')?;
        }
        editor.insert(")\n")?;
        editor.run(
            "make-directory",
            (editor.call::<Text>("file-name-directory", (editor.call::<Text>("expand-file-name", (&file,))?,))?, true),
        )?;
        editor.run("write-region", ((), (), &file, (), sym("quiet")))
    })?;
    BOOKMARK_ALIST_MODIFICATION_COUNT.set(editor, 0)
}

/// Save the bookmarks in a file that is asked for.
#[command]
fn bookmark_write(editor: &Editor) -> Result<()> {
    bookmark_save(editor, true, None)
}

/// Save the bookmarks if they have changed and `bookmark-save-flag' allows.
#[function]
fn bookmark_exit_hook_internal(editor: &Editor) -> Result<()> {
    let is_due = BOOKMARK_SAVE_FLAG.get(editor)?.is_true() && BOOKMARK_ALIST_MODIFICATION_COUNT.get(editor)? > 0;
    if is_due { bookmark_save(editor, false, None) } else { Ok(()) }
}

/// Counts a change, and sees to it that it is saved and shown.
pub fn note_change(editor: &Editor) -> Result<()> {
    let count = BOOKMARK_ALIST_MODIFICATION_COUNT.get(editor)? + 1;
    BOOKMARK_ALIST_MODIFICATION_COUNT.set(editor, count)?;
    if !editor.is_batch()? {
        Hook::external("kill-emacs-hook").add(editor, sym("bookmark-exit-hook-internal"), Scope::Global)?;
    }
    if BOOKMARK_SAVE_FLAG.get(editor)?.as_integer().is_some_and(|most| count >= most) {
        bookmark_save(editor, false, None)?;
    }
    crate::list::refresh(editor)
}
