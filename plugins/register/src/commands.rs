//! The commands that fill registers and use them.

use tenon_plugin_api::prelude::*;

use crate::contents::{get_register, set_register};
use crate::preview::ask;

/// If non-nil, the register whose text goes between the pieces that are added to another.
#[option(group = "register", custom_type = "(choice (const nil) character)")]
static REGISTER_SEPARATOR: Variable<Value> = Variable::new("nil");

fn put(editor: &Editor, register: Value, value: impl IntoLisp) -> Result<()> {
    set_register(editor, register, value.into_lisp(editor)).map(drop)
}

fn and_prefix(prompt: &'static str) -> impl Fn(&Editor) -> Result<(Value, Prefix)> {
    move |editor| Ok((ask(editor, prompt)?, editor.prefix()?))
}

fn after_prefix(prompt: &'static str) -> impl Fn(&Editor) -> Result<(Prefix, Value)> {
    move |editor| Ok((editor.prefix()?, ask(editor, prompt)?))
}

fn and_region(prompt: &'static str) -> impl Fn(&Editor) -> Result<(Value, Position, Position, Prefix)> {
    move |editor| {
        editor.region().and_then(|region| Ok((ask(editor, prompt)?, region.start, region.end, editor.prefix()?)))
    }
}

/// Put point in REGISTER, or with ARG the layout of the windows too.
#[command(arguments = and_prefix("Point to register: "), keys = ["C-x r SPC", "C-x r C-SPC", "C-x r C-@"])]
fn point_to_register(editor: &Editor, register: Value, arg: Flag) -> Result<()> {
    Hook::external("kill-buffer-hook").add(editor, sym("register-swap-out"), Scope::Buffer)?;
    if arg {
        window_configuration_to_register(editor, register, false)
    } else {
        put(editor, register, editor.marker(editor.point())?)
    }
}

/// Put the layout of the windows in REGISTER. ARG is not used.
#[command(arguments = and_prefix("Window configuration to register: "), keys = ["C-x r w"])]
fn window_configuration_to_register(editor: &Editor, register: Value, _arg: Flag) -> Result<()> {
    put(
        editor,
        register,
        editor.list((editor.call::<Value>("current-window-configuration", ())?, editor.marker(editor.point())?)),
    )
}

/// Put the layout of the windows of every frame in REGISTER.
#[command(arguments = and_prefix("Frameset to register: "), keys = ["C-x r f"])]
fn frameset_to_register(editor: &Editor, register: Value, _arg: Flag) -> Result<()> {
    let selected: Value = editor.call("selected-frame", ())?;
    let mut frames: Vec<Value> = editor.call("frame-list", ())?;
    frames.sort_by_key(|frame| *frame == selected);
    let layouts = frames.iter().map(|frame| {
        editor
            .call::<Value>("window-state-get", (editor.call::<Value>("frame-root-window", (frame,))?,))
            .map(|windows| editor.cons(frame, windows))
    });
    put(editor, register, editor.cons(sym("frames"), layouts.collect::<Result<Vec<_>>>()?))
}

/// Go to the position, file, buffer or window layout in REGISTER. DELETE is passed to `register-val-jump-to'.
#[command(arguments = and_prefix("Jump to register: "), keys = ["C-x r j"], aliases = ["register-to-point"])]
fn jump_to_register(editor: &Editor, register: Value, delete: Flag) -> Result<()> {
    editor.run("register-val-jump-to", (get_register(editor, register)?, delete))
}

fn register_to_insert(editor: &Editor) -> Result<(Value, bool)> {
    editor.require_writable()?;
    Ok((ask(editor, "Insert register: ")?, !editor.prefix()?.is_given()))
}

/// Insert what REGISTER holds, with point before it and the mark after; or the other way round if ARG is non-nil,
/// as it is when there is no prefix argument.
#[command(arguments = register_to_insert, keys = ["C-x r i", "C-x r g"])]
fn insert_register(editor: &Editor, register: Value, arg: Flag) -> Result<()> {
    editor.run("push-mark", ())?;
    editor.run("register-val-insert", (get_register(editor, register)?,))?;
    if arg { Ok(()) } else { editor.run("exchange-point-and-mark", ()) }
}

fn region_to_copy(editor: &Editor) -> Result<(Value, Position, Position, Prefix, bool)> {
    and_region("Copy to register: ")(editor).map(|(register, start, end, prefix)| (register, start, end, prefix, true))
}

/// Put the text from START to END in REGISTER, and with DELETE-FLAG delete it.
/// If REGION, take the region, whatever its shape.
#[command(arguments = region_to_copy, keys = ["C-x r s", "C-x r x"])]
fn copy_to_register(
    editor: &Editor,
    register: Value,
    start: Position,
    end: Position,
    delete_flag: Flag,
    region: Flag,
) -> Result<()> {
    let text: Value = match region {
        true => editor.get::<Function>("region-extract-function")?.call(editor, (delete_flag,))?,
        false => editor.call("filter-buffer-substring", (start, end, delete_flag))?,
    };
    put(editor, register, text).and_then(|()| editor.set("deactivate-mark", true))
}

/// Gives `register` the text that `join` makes of its own, the separator and that between `ends`.
fn extend(
    editor: &Editor,
    register: Value,
    ends: (Position, Position),
    deletes: bool,
    join: fn([Value; 3]) -> [Value; 3],
) -> Result<()> {
    let old = get_register(editor, register.clone())?;
    if old.is_true() && !old.is_string() {
        return Err(Error::user("Register does not contain text"));
    }
    let separator = if old.is_true() { get_register(editor, REGISTER_SEPARATOR.get(editor)?)? } else { Value::NIL };
    let new = editor.call("filter-buffer-substring", (ends.0, ends.1, deletes))?;
    put(editor, register, editor.apply(&editor.symbol("concat"), &join([old, separator, new]))?)?;
    editor.set("deactivate-mark", true)
}

/// Add the text from START to END to the end of REGISTER, and with DELETE-FLAG delete it.
#[command(arguments = and_region("Append to register: "))]
fn append_to_register(
    editor: &Editor,
    register: Value,
    start: Position,
    end: Position,
    delete_flag: Flag,
) -> Result<()> {
    extend(editor, register, (start, end), delete_flag, |parts| parts)
}

/// Add the text from START to END to the start of REGISTER, and with DELETE-FLAG delete it.
#[command(arguments = and_region("Prepend to register: "))]
fn prepend_to_register(
    editor: &Editor,
    register: Value,
    start: Position,
    end: Position,
    delete_flag: Flag,
) -> Result<()> {
    extend(editor, register, (start, end), delete_flag, |[old, separator, new]| [new, separator, old])
}

/// Put the rectangle from START to END in REGISTER, and with DELETE-FLAG delete it.
#[command(arguments = and_region("Copy rectangle to register: "), keys = ["C-x r r"])]
fn copy_rectangle_to_register(
    editor: &Editor,
    register: Value,
    start: Position,
    end: Position,
    delete_flag: Flag,
) -> Result<()> {
    let rows: Value =
        editor.call(if delete_flag { "delete-extract-rectangle" } else { "extract-rectangle" }, (start, end))?;
    put(editor, register, rows).and_then(|()| editor.set("deactivate-mark", true))
}

/// Put NUMBER in REGISTER. If it is nil, move over the number after point and take that, or else 0.
#[command(arguments = after_prefix("Number to register: "), keys = ["C-x r n"])]
fn number_to_register(editor: &Editor, number: Value, register: Value) -> Result<()> {
    if number.is_true() || !editor.looking_at(r"\s-*-?[0-9]+")? {
        return put(editor, register, if number.is_true() { number.to::<Prefix>(editor)?.count() } else { 0 });
    }
    editor.goto(editor.call("match-end", (0,))?);
    put(editor, register, editor.call::<Value>("string-to-number", (editor.matched_text(0)?,))?)
}

/// Add PREFIX to the number in REGISTER. If it holds text, add the region to that, and with PREFIX delete it.
#[command(arguments = after_prefix("Increment register: "), keys = ["C-x r +"])]
fn increment_register(editor: &Editor, prefix: Value, register: Value) -> Result<()> {
    let old = get_register(editor, register.clone())?;
    match old.kind() {
        Kind::Integer | Kind::Float => {
            put(editor, register, editor.call::<Value>("+", (old, prefix.to::<Prefix>(editor)?.count()))?)
        }
        _ if old.is_nil() || old.is_string() => editor
            .region()
            .and_then(|region| append_to_register(editor, register, region.start, region.end, prefix.is_true())),
        _ => Err(Error::user("Register does not contain a number or text")),
    }
}
