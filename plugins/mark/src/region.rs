//! The region, which need not be one stretch of text.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

/// Non-nil means that commands act on an active region even if it is empty.
#[option(group = "editing-basics")]
static USE_EMPTY_ACTIVE_REGION: Variable<bool> = Variable::new(false);

/// The function that gives the region's text. Its argument is nil to copy it, `delete-only' just to delete it,
/// `bounds' for a list of (START . END), and anything else to delete and return it.
#[variable]
static REGION_EXTRACT_FUNCTION: Variable<Function> = Variable::new("region--extract");

/// The function that inserts, at point, a list of lines that `region-extract-function' has given.
#[variable]
static REGION_INSERT_FUNCTION: Variable<Function> = Variable::new("region--insert");

/// Do METHOD, as `region-extract-function' describes it, to the text between point and the mark.
#[function(name = "region--extract")]
fn extract(editor: &Editor, method: Value) -> Result<Value> {
    let region = editor.region()?;
    match () {
        () if method.is_symbol("bounds") => Ok(editor.list((region,))),
        () if method.is_symbol("delete-only") => editor.delete(region).map(|()| Value::NIL),
        () => editor.call("filter-buffer-substring", (region.start, region.end, method)),
    }
}

/// Insert the strings LINES with newlines between them.
#[function(name = "region--insert")]
fn insert(editor: &Editor, lines: Value) -> Result<()> {
    editor.insert(editor.call::<Text>("string-join", (lines, "\n"))?)
}

/// Return t if the region is active and not empty, so that a command should act on it.
#[function]
fn use_region_p(editor: &Editor) -> Result<bool> {
    Ok(editor.call("region-active-p", ())? && (!editor.region()?.is_empty() || USE_EMPTY_ACTIVE_REGION.get(editor)?))
}

/// Return the start of the region if `use-region-p', and otherwise nil.
#[function]
fn use_region_beginning(editor: &Editor) -> Result<Option<Position>> {
    editor.should_use_region()?.then(|| Ok(editor.region()?.start)).transpose()
}

/// Return the end of the region if `use-region-p', and otherwise nil.
#[function]
fn use_region_end(editor: &Editor) -> Result<Option<Position>> {
    editor.should_use_region()?.then(|| Ok(editor.region()?.end)).transpose()
}

/// Return the stretches of text that make up the region, as a list of (START . END).
#[function]
fn region_bounds(editor: &Editor) -> Result<Vec<Range<Position>>> {
    REGION_EXTRACT_FUNCTION.get(editor)?.call(editor, (sym("bounds"),))
}

/// Return t if the region is made of several stretches of text, as a rectangle is.
#[function]
fn region_noncontiguous_p(editor: &Editor) -> Result<bool> {
    Ok(region_bounds(editor)?.len() > 1)
}

/// Return t if both `use-region-p' and `region-noncontiguous-p' do.
#[function]
fn use_region_noncontiguous_p(editor: &Editor) -> Result<bool> {
    Ok(editor.should_use_region()? && region_noncontiguous_p(editor)?)
}
