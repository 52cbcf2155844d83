//! A bookmark's record: making it, reading it and finding its place again.

use tenon_plugin_api::prelude::*;

use crate::file::{BOOKMARK_ALIST, all, note_change};

/// How many characters on each side of a bookmark are kept to find it by.
#[option(group = "bookmark")]
static BOOKMARK_SEARCH_SIZE: Variable<usize> = Variable::new(16);

/// The function that returns the record for the place at point.
#[variable]
pub static BOOKMARK_MAKE_RECORD_FUNCTION: Variable<Function> = Variable::new("bookmark-make-record-default");

/// Return the record of BOOKMARK, a name or a record. If there is none, signal an error unless NOERROR.
#[function]
pub fn bookmark_get_bookmark(editor: &Editor, bookmark: Value, noerror: Flag) -> Result<Value> {
    let record: Value = if bookmark.is_cons() {
        bookmark.clone()
    } else {
        editor.call("assoc-string", (&bookmark, all(editor)?, true))?
    };
    if record.is_nil() && !noerror {
        Err(Error::new(format!("Invalid bookmark {}", editor.call::<Text>("format", ("%s", bookmark))?)))
    } else {
        Ok(record)
    }
}

/// Return the alist of BOOKMARK.
#[function]
fn bookmark_get_bookmark_record(editor: &Editor, bookmark: Value) -> Result<Value> {
    let alist = bookmark_get_bookmark(editor, bookmark, false)?.cdr();
    // An old file has the alist as the record's second element.
    Ok(if alist.car().car().is_cons() { alist.car() } else { alist })
}

/// Return the property PROP of BOOKMARK.
#[function]
fn bookmark_prop_get(editor: &Editor, bookmark: Value, prop: Value) -> Result<Value> {
    Ok(bookmark_get_bookmark_record(editor, bookmark)?.assq(&prop).unwrap_or_default().cdr())
}

/// Give the property PROP of BOOKMARK the value VAL.
#[function]
pub fn bookmark_prop_set(editor: &Editor, bookmark: Value, prop: Value, val: Value) -> Result<()> {
    let others: Vec<Value> =
        bookmark_get_bookmark_record(editor, bookmark.clone())?.iter().filter(|entry| entry.car() != prop).collect();
    editor.run("setcdr", (bookmark_get_bookmark(editor, bookmark, false)?, editor.cons(editor.cons(prop, val), others)))
}

pub fn property<T: FromLisp>(editor: &Editor, bookmark: &Value, name: &'static str) -> Result<T> {
    bookmark_prop_get(editor, bookmark.clone(), editor.symbol(name))?.to(editor)
}

macro_rules! readers {
    ($($function:ident $name:literal $doc:literal)*) => {$(
        #[doc = $doc]
        #[function]
        fn $function(editor: &Editor, bookmark: Value) -> Result<Value> {
            property(editor, &bookmark, $name)
        }
    )*};
}

readers! {
    bookmark_get_filename "filename" "Return the file of BOOKMARK."
    bookmark_get_position "position" "Return the position of BOOKMARK."
    bookmark_get_handler "handler" "Return the function that goes to BOOKMARK, if it has its own."
    bookmark_get_annotation "annotation" "Return the note on BOOKMARK."
    bookmark_get_front_context_string "front-context-string" "Return the text after BOOKMARK."
    bookmark_get_rear_context_string "rear-context-string" "Return the text before BOOKMARK."
}

/// Return the name of the bookmark whose record is RECORD.
#[function]
fn bookmark_name_from_full_record(record: Value) -> Value {
    record.car()
}

/// Return a description of where BOOKMARK is.
#[function]
pub fn bookmark_location(editor: &Editor, bookmark: Value) -> Result<String> {
    let place = property::<Option<String>>(editor, &bookmark, "location")?.or(property(editor, &bookmark, "filename")?);
    Ok(place.unwrap_or_else(|| "-- Unknown location --".to_owned()))
}

/// Return the names of all the bookmarks.
#[function]
pub fn bookmark_all_names(editor: &Editor) -> Result<Vec<Value>> {
    Ok(all(editor)?.iter().map(|record| record.car()).collect())
}

/// Return the alist for the place at POSN, by default point. NO-FILE and NO-CONTEXT leave those parts out.
#[function]
fn bookmark_make_record_default(
    editor: &Editor,
    no_file: Flag,
    no_context: Flag,
    posn: Option<Position>,
) -> Result<Vec<Value>> {
    let (point, size, mut alist) = (posn.unwrap_or(editor.point()), BOOKMARK_SEARCH_SIZE.get(editor)?, Vec::new());
    if !no_file {
        let directory = editor.get_if_bound::<Value>("dired-directory")?.filter(Value::is_string);
        let file = directory
            .or(editor.get("buffer-file-name")?)
            .ok_or_else(|| Error::new("Buffer not visiting a file or directory"))?;
        alist.push(editor.cons(sym("filename"), editor.call::<Text>("abbreviate-file-name", (file,))?));
    }
    for (name, range) in [("front-context-string", point..point + size), ("rear-context-string", point - size..point)] {
        if !no_context {
            let fits = editor.start() <= range.start && range.end <= editor.end();
            alist.push(
                editor.cons(sym(name), fits.then(|| editor.text(range)?.without_properties(editor)).transpose()?),
            );
        }
    }
    alist.push(editor.cons(sym("position"), point));
    Ok(alist)
}

/// Keep ALIST as the bookmark NAME. It replaces any of that name, unless NO-OVERWRITE, when it hides it.
#[function]
pub fn bookmark_store(editor: &Editor, name: Text, alist: Value, no_overwrite: bool) -> Result<()> {
    let name = name.without_properties(editor)?.into_lisp(editor);
    match bookmark_get_bookmark(editor, name.clone(), true)?.non_nil().filter(|_| !no_overwrite) {
        Some(old) => editor.run("setcdr", (old, alist))?,
        None => BOOKMARK_ALIST.set(editor, editor.cons(editor.cons(name, alist), all(editor)?))?,
    }
    note_change(editor)
}

/// Make the buffer of BMK-RECORD current, and move to its place there.
#[function]
fn bookmark_default_handler(editor: &Editor, bmk_record: Value) -> Result<()> {
    let buffer: Value = match property::<Option<Text>>(editor, &bmk_record, "filename")? {
        _ if property(editor, &bmk_record, "buffer")? => property(editor, &bmk_record, "buffer")?,
        Some(file) if editor.call("file-readable-p", (&file,))? || editor.call("get-file-buffer", (&file,))? => {
            editor.call("find-file-noselect", (file,))?
        }
        _ => {
            return Err(Error::user(format!("Bookmark's file is missing: {}", bookmark_location(editor, bmk_record)?)));
        }
    };
    editor.run("set-buffer", (buffer,))?;
    editor.goto(property::<Option<Position>>(editor, &bmk_record, "position")?.unwrap_or(editor.point()));
    if let Some(after) = property::<Option<Text>>(editor, &bmk_record, "front-context-string")?
        && let Some(found) = editor.search_forward(editor.regexp_quote(after)?, editor.end())?
    {
        editor.goto(found.start);
    }
    if let Some(before) = property::<Option<Text>>(editor, &bmk_record, "rear-context-string")?
        && let Some(found) = editor.search_backward(editor.regexp_quote(before)?, editor.start())?
    {
        editor.goto(found.end);
    }
    Ok(())
}

/// Make the buffer of BOOKMARK current and move to its place, through its own handler if it has one.
#[function]
pub fn bookmark_handle_bookmark(editor: &Editor, bookmark: Value) -> Result<()> {
    let record = bookmark_get_bookmark(editor, bookmark, false)?;
    let handler: Option<Value> = property(editor, &record, "handler")?;
    editor.funcall(&handler.unwrap_or_else(|| editor.symbol("bookmark-default-handler")), (record,))
}
