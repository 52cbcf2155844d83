//! Matches in hidden text.

use tenon_plugin_api::prelude::*;

/// Whether searches match hidden text: t, nil, or `open' to match and show text that its overlay can reveal.
#[option(group = "isearch", custom_type = "(choice (const t) (const nil) (const open))")]
static SEARCH_INVISIBLE: Variable<Value> = Variable::new("'open");

/// Non-nil means that text which a search revealed is hidden again as soon as the search moves on.
#[option(group = "isearch")]
pub static ISEARCH_HIDE_IMMEDIATELY: Variable<bool> = Variable::new(true);

/// The overlays that the search has opened.
#[variable(name = "isearch-opened-overlays")]
static OPENED: Variable<Value> = Variable::new("nil");

/// Return t unless the text from BEG to END is hidden from searches.
#[function]
fn isearch_filter_visible(editor: &Editor, beg: Position, end: Position) -> Result<bool> {
    Ok(!editor.text_property::<bool>(beg, "inhibit-isearch")?
        && (SEARCH_INVISIBLE.get(editor)?.is_symbol("t") || !isearch_range_invisible(editor, beg, end)?))
}

/// Return t if some of the text from BEG to END is hidden and stays so.
/// If `search-invisible' is `open', the overlays that hide it are opened where they can be.
#[function]
fn isearch_range_invisible(editor: &Editor, beg: Position, end: Position) -> Result<bool> {
    let policy = SEARCH_INVISIBLE.get(editor)?;
    let (may_open, mut position) = (policy.is_symbol("open") || policy.is_symbol("can-be-opened"), beg);
    let hides = |value: Value| Ok::<_, Error>(value.is_true() && editor.call("invisible-p", (editor.list((value,)),))?);
    let mut to_open = Vec::new();
    while position < end {
        if editor.call("invisible-p", (position,))? {
            if !may_open || hides(editor.text_property(position, "invisible")?)? {
                return Ok(true);
            }
            for overlay in editor.overlays(position..position + 1)? {
                if editor.call("invisible-p", (overlay.get::<Value>(editor, "invisible")?,))? {
                    if !overlay.get::<bool>(editor, "isearch-open-invisible")? {
                        return Ok(true);
                    }
                    to_open.push(overlay);
                }
            }
        }
        position = editor.call("next-char-property-change", (position, end))?;
    }
    for overlay in to_open.into_iter().filter(|_| policy.is_symbol("open")) {
        if !OPENED.get(editor)?.contains(&overlay) {
            OPENED.set(editor, editor.cons(&overlay, OPENED.get(editor)?))?;
            isearch_open_overlay_temporary(editor, overlay)?;
        }
    }
    Ok(false)
}

/// Show the text of the overlay OV for the time being.
#[function]
fn isearch_open_overlay_temporary(editor: &Editor, ov: Overlay) -> Result<()> {
    if let Some(toggle) = ov.get::<Option<Function>>(editor, "isearch-open-invisible-temporary")? {
        return toggle.call(editor, (ov, false));
    }
    ov.put(editor, "isearch-invisible", ov.get::<Value>(editor, "invisible")?)?;
    ov.put(editor, "invisible", ())
}

fn close(editor: &Editor, overlay: &Overlay) -> Result<()> {
    if let Some(toggle) = overlay.get::<Option<Function>>(editor, "isearch-open-invisible-temporary")? {
        return toggle.call(editor, (overlay, true));
    }
    overlay.put(editor, "invisible", overlay.get::<Value>(editor, "isearch-invisible")?)?;
    overlay.put(editor, "isearch-invisible", ())
}

/// Hide again the text that the search revealed, except from BEG to END.
#[function]
pub fn isearch_close_unnecessary_overlays(editor: &Editor, beg: Position, end: Position) -> Result<()> {
    let mut kept = Vec::new();
    for overlay in OPENED.get(editor)?.to::<Vec<Overlay>>(editor)? {
        match overlay.range(editor)? {
            Some(range) if range.start < end && beg < range.end => kept.push(overlay),
            _ => close(editor, &overlay)?,
        }
    }
    OPENED.set(editor, kept.into_lisp(editor))
}

/// Hide again the text that the search revealed, but open for good the overlays around point.
#[function]
pub fn isearch_clean_overlays(editor: &Editor) -> Result<()> {
    let opened: Vec<Overlay> = OPENED.get(editor)?.to(editor)?;
    OPENED.set(editor, Value::NIL)?;
    for overlay in opened {
        close(editor, &overlay)?;
        if overlay.range(editor)?.is_some_and(|range| (range.start..=range.end).contains(&editor.point())) {
            overlay.get::<Function>(editor, "isearch-open-invisible")?.call::<()>(editor, (&overlay,))?;
        }
    }
    Ok(())
}
