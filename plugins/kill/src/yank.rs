//! The commands that yank.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use crate::ring::{KILL_RING, KILL_RING_YANK_POINTER};

/// The text properties that yanked text loses, or t for all.
#[option(group = "killing", custom_type = "(choice (const t) (repeat symbol))")]
static YANK_EXCLUDED_PROPERTIES: Variable<Value> = Variable::new(
    "'(category field follow-link fontified font-lock-face help-echo intangible invisible keymap local-map \
       mouse-face read-only yank-handler)",
);

/// An alist of (PROPERTY . FUNCTION). FUNCTION is given the value, start and end of each run of it in yanked text.
#[option(group = "killing", custom_type = "(alist :key-type symbol :value-type function)")]
static YANK_HANDLED_PROPERTIES: Variable<Value> = Variable::new(
    "'((font-lock-face . yank-handle-font-lock-face-property) (category . yank-handle-category-property))",
);

/// Functions that are each given the string to yank, and return the string to use.
#[variable]
static YANK_TRANSFORM_FUNCTIONS: Variable<Value> = Variable::new("nil");

/// If non-nil, the function with which `yank-pop' removes the last yank. It is given its start and end.
#[variable]
static YANK_UNDO_FUNCTION: Variable<Value> = Variable::new("nil");

/// Non-nil means that `yank-from-kill-ring' makes its choice the kill that `yank' inserts.
#[option(group = "killing")]
static YANK_FROM_KILL_RING_ROTATE: Variable<bool> = Variable::new(false);

/// Make FACE the face of the text from START to END, unless Font Lock mode is there to do that.
#[function]
fn yank_handle_font_lock_face_property(editor: &Editor, face: Value, start: Position, end: Position) -> Result<()> {
    let is_left_alone = face.is_nil() || editor.get_if_bound("font-lock-defaults")? == Some(true);
    if is_left_alone { Ok(()) } else { editor.put_text_property(start..end, "face", face) }
}

/// Give the text from START to END those properties of the symbol CATEGORY that it lacks.
#[function]
fn yank_handle_category_property(editor: &Editor, category: Symbol, start: Position, end: Position) -> Result<()> {
    let mut from = if category.is_nil() { end } else { start };
    while from < end {
        let to: Position = editor.call("next-property-change", (from, (), end))?;
        let own: Value = editor.call("text-properties-at", (from,))?;
        editor.run("set-text-properties", (from, to, editor.call::<Value>("symbol-plist", (&category,))?))?;
        editor.run("add-text-properties", (from, to, own))?;
        from = to;
    }
    Ok(())
}

/// Apply `yank-handled-properties' and `yank-excluded-properties' to the text from START to END.
#[function]
fn remove_yank_excluded_properties(editor: &Editor, start: Position, end: Position) -> Result<()> {
    editor.ignoring_read_only(|| {
        for (property, handler) in YANK_HANDLED_PROPERTIES.get(editor)?.to::<Vec<(Value, Function)>>(editor)? {
            let mut from = start;
            while from < end {
                let to: Position = editor.call("next-single-property-change", (from, &property, (), end))?;
                handler
                    .call::<()>(editor, (editor.call::<Value>("get-text-property", (from, &property))?, from, to))?;
                from = to;
            }
        }
        match YANK_EXCLUDED_PROPERTIES.get(editor)? {
            all if all.is_symbol("t") => editor.run("set-text-properties", (start, end, ())),
            names => editor.run("remove-list-of-text-properties", (start, end, names)),
        }
    })
}

/// Insert STRING as `yank' does: through `yank-transform-functions' and the `yank-handler' of each of its parts.
#[function]
fn insert_for_yank(editor: &Editor, string: Text) -> Result<()> {
    let text = std::rc::Rc::new(std::cell::RefCell::new(string));
    let shared = text.clone();
    let transform = editor.function(move |editor, (function,): (Function,)| {
        let old = shared.borrow().clone();
        function.call(editor, (old,)).map(|new| drop(shared.replace(new)))
    });
    editor.run("run-hook-wrapped", (YANK_TRANSFORM_FUNCTIONS.symbol(editor), transform))?;
    let (text, mut from) = (text.borrow().clone(), 0);
    while let Some(to) = editor.call("next-single-property-change", (from, sym("yank-handler"), &text))? {
        insert_part(editor, text.slice(editor, from..to)?)?;
        from = to;
    }
    insert_part(editor, text.slice(editor, from..text.len(editor)?)?)
}

/// Insert STRING as its `yank-handler' property, (FUNCTION PARAM NOEXCLUDE UNDO), says.
#[function(name = "insert-for-yank-1")]
fn insert_part(editor: &Editor, string: Text) -> Result<()> {
    let (handler, start): (Value, _) = (string.property(editor, 0, "yank-handler")?, editor.point());
    let parameter = handler.nth(1).non_nil().unwrap_or_else(|| string.into_lisp(editor));
    YANK_UNDO_FUNCTION.set(editor, editor.symbol("t"))?;
    editor.funcall::<()>(&handler.car().non_nil().unwrap_or_else(|| editor.symbol("insert")), (parameter,))?;
    if handler.nth(2).is_nil() {
        remove_yank_excluded_properties(editor, start, editor.point())?;
    }
    if YANK_UNDO_FUNCTION.get(editor)?.is_symbol("t") {
        YANK_UNDO_FUNCTION.set(editor, handler.nth(3))?;
    }
    handler.nth(4).non_nil().map_or(Ok(()), |command| editor.set("this-command", command))
}

/// Insert the text of BUFFER from START to END, without the properties that yanked text loses.
#[function]
fn insert_buffer_substring_as_yank(
    editor: &Editor,
    buffer: Value,
    start: Option<Position>,
    end: Option<Position>,
) -> Result<()> {
    let from = editor.point();
    editor.run("insert-buffer-substring", (buffer, start, end))?;
    remove_yank_excluded_properties(editor, from, editor.point())
}

/// Puts the mark at `ends.start` and point at `ends.end`, without activating the region.
fn place(editor: &Editor, ends: Range<Position>) -> Result<()> {
    editor.call::<Marker>("mark-marker", ())?.set(editor, ends.start)?;
    editor.goto(ends.end);
    Ok(())
}

/// Inserts `kill` after the mark, and leaves point after it unless it `is_left_before`.
fn insert_marked(editor: &Editor, kill: Text, is_left_before: bool) -> Result<()> {
    editor.run("insert-for-yank", (kill,))?;
    if let Some(mark) = editor.mark()?.filter(|_| is_left_before) {
        place(editor, editor.point()..mark)?;
    }
    // A handler may have named another command, to keep `yank-pop` away.
    if editor.get::<Value>("this-command")?.is_symbol("t") { editor.set_this_command("yank") } else { Ok(()) }
}

/// Insert the latest kill, or with a number ARG the one that many back, and put the mark at its start.
/// With C-u, leave point at its start and the mark at its end.
#[command(interactive = "*P", keys = ["C-y", "S-<insert>", "S-<insertchar>", "<paste>"])]
fn yank(editor: &Editor, arg: Prefix) -> Result<()> {
    let age = match arg {
        Prefix::Absent | Prefix::Universal(_) => 0,
        Prefix::Minus | Prefix::Number(_) => arg.count() - 1,
    };
    editor.set_this_command("t")?;
    editor.run("push-mark", ())?;
    insert_marked(editor, editor.call("current-kill", (age,))?, matches!(arg, Prefix::Universal(_)))
}

/// Replace the text just yanked by the kill ARG places older. After any other command, choose a kill to yank.
#[command(interactive = "p", keys = ["M-y"])]
fn yank_pop(editor: &Editor, arg: Option<i64>) -> Result<()> {
    let Some(mark) = editor.mark()?.filter(|_| editor.last_command_was("yank").unwrap_or(false)) else {
        return editor.run("yank-from-kill-ring", choose_kill(editor)?);
    };
    editor.set_this_command("t")?;
    let (was_left_before, old) = (editor.point() < mark, mark.span_to(editor.point()));
    let remove = YANK_UNDO_FUNCTION.get(editor)?.non_nil().unwrap_or_else(|| editor.symbol("delete-region"));
    editor.ignoring_read_only(|| editor.funcall::<()>(&remove, (old.start, old.end)))?;
    place(editor, editor.point()..editor.point())?;
    insert_marked(editor, editor.call("current-kill", (arg.unwrap_or(1),))?, was_left_before)
}

/// Ask with PROMPT for one of the kills, with completion and history, and return it.
#[function]
fn read_from_kill_ring(editor: &Editor, prompt: Text) -> Result<Text> {
    editor.run("current-kill", (0,))?;
    let kills: Value = editor.call("copy-sequence", (KILL_RING.get(editor)?,))?;
    let bindings = [("history-add-new-input", Value::NIL), ("read-from-kill-ring-history", kills.clone())];
    editor.with_bindings(&bindings, || {
        editor.call("completing-read", (prompt, kills, (), (), (), sym("read-from-kill-ring-history")))
    })
}

fn choose_kill(editor: &Editor) -> Result<(Text, Prefix)> {
    Ok((editor.call("read-from-kill-ring", ("Yank from kill-ring: ",))?, editor.prefix()?))
}

/// Insert STRING, a kill that is chosen in the minibuffer. C-u as ARG leaves point before it.
#[command(arguments = choose_kill)]
fn yank_from_kill_ring(editor: &Editor, string: Text, arg: Prefix) -> Result<()> {
    editor.set_this_command("t")?;
    editor.run("push-mark", ())?;
    insert_marked(editor, string.clone(), matches!(arg, Prefix::Universal(_)))?;
    if !YANK_FROM_KILL_RING_ROTATE.get(editor)? {
        return Ok(());
    }
    match editor.call("member", (&string, KILL_RING.get(editor)?))? {
        Some(tail) => KILL_RING_YANK_POINTER.set(editor, tail),
        None => editor.run("kill-new", (string,)),
    }
}
