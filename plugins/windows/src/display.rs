//! `display-buffer`: choosing the actions that find a window for a buffer, and setting that window up.

use tenon_plugin_api::prelude::*;

use crate::resizing::{set_size, window_preserve_size};
use crate::tree::{Axis, Node, buffer_of};

/// Rules for `display-buffer', each (CONDITION . ACTION). The first whose condition holds by `buffer-match-p' is used.
#[option(group = "windows", risky, custom_type = "(alist :key-type sexp :value-type sexp)")]
static DISPLAY_BUFFER_ALIST: Variable<Value> = Variable::new("nil");

/// An action that `display-buffer' tries before all others. It is for programs to bind.
#[variable(risky)]
pub static DISPLAY_BUFFER_OVERRIDING_ACTION: Variable<Value> = Variable::new("'(nil)");

/// The action that `display-buffer' tries after that of its caller.
#[option(group = "windows", risky)]
static DISPLAY_BUFFER_BASE_ACTION: Variable<Value> = Variable::new("'(nil)");

/// The action that `display-buffer' tries last.
#[variable(risky)]
static DISPLAY_BUFFER_FALLBACK_ACTION: Variable<Value> = Variable::new(
    "'((display-buffer--maybe-same-window display-buffer-reuse-window display-buffer--maybe-pop-up-frame-or-window \
     display-buffer-in-previous-window display-buffer-use-some-window display-buffer-pop-up-frame))",
);

/// The action that asks for the selected window.
#[variable(name = "display-buffer--same-window-action")]
static SAME_WINDOW_ACTION: Variable<Value> = Variable::new("'(display-buffer-same-window (inhibit-same-window))");

/// The action that asks for another frame.
#[variable(name = "display-buffer--other-frame-action")]
pub static OTHER_FRAME_ACTION: Variable<Value> = Variable::new(
    "'((display-buffer-reuse-window display-buffer-pop-up-frame) (reusable-frames . 0) (inhibit-same-window . t))",
);

/// The dedication that `display-buffer' gives the windows that it makes.
#[variable]
static DISPLAY_BUFFER_MARK_DEDICATED: Variable<Value> = Variable::new("nil");

/// The entries of an action.
#[derive(Clone)]
pub struct Alist(pub Value);

impl FromLisp for Alist {
    fn from_lisp(_: &Editor, value: Value) -> Result<Alist> {
        Ok(Alist(value))
    }
}

impl Alist {
    pub fn get(&self, key: &str) -> Value {
        self.0.iter().find(|entry| entry.car().is_symbol(key)).unwrap_or_default().cdr()
    }

    pub fn has(&self, key: &str) -> bool {
        self.get(key).is_true()
    }

    /// Whether `window` may be used, as far as `inhibit-same-window` goes.
    pub fn allows(&self, editor: &Editor, window: &Window) -> Result<bool> {
        Ok(!self.has("inhibit-same-window") || *window != editor.selected_window()?)
    }
}

/// Return non-nil if BUFFER-OR-NAME meets CONDITION.
/// That is t, a regexp for its name, a function of it and the ARGS, (major-mode . MODE), (derived-mode . MODE),
/// (category . SYMBOL) for an entry of the action in ARGS, or conditions joined by `and', `or' or `not'.
#[function]
pub fn buffer_match_p(editor: &Editor, condition: Value, buffer_or_name: Value, args: &[Value]) -> Result<bool> {
    editor.checkpoint()?;
    let (buffer, head, rest) = (buffer_of(editor, &buffer_or_name)?, condition.car(), condition.cdr());
    let any_is = |wanted: bool| -> Result<bool> {
        rest.iter().try_fold(false, |found, part| {
            Ok(found || buffer_match_p(editor, part, buffer_or_name.clone(), args)? == wanted)
        })
    };
    if condition.is_string() {
        return editor.call("string-match-p", (condition, buffer.name(editor)?));
    }
    if editor.call("functionp", (&condition,))? {
        let most = editor
            .call::<Value>("func-arity", (&condition,))?
            .cdr()
            .as_integer()
            .map_or(usize::MAX, |most| most as usize);
        let arguments: Vec<Value> = [buffer_or_name.clone()].iter().chain(args).take(most).cloned().collect();
        return Ok(editor.apply(&condition, &arguments)?.is_true());
    }
    let mode: Value = buffer.get(editor, "major-mode")?;
    match head.to::<Symbol>(editor).map(|head| head.name()).unwrap_or_default().as_str() {
        "major-mode" => Ok(mode == rest),
        "derived-mode" => editor.call("provided-mode-derived-p", (mode, rest)),
        "category" => Ok(args.first().is_some_and(|action| Alist(action.cdr()).get("category") == rest)),
        "and" => Ok(!any_is(false)?),
        "or" => any_is(true),
        "not" => Ok(!any_is(true)?),
        _ => Ok(condition.is_symbol("t")),
    }
}

/// Return those of BUFFERS, by default all, that meet CONDITION by `buffer-match-p' with ARGS.
#[function]
fn match_buffers(editor: &Editor, condition: Value, buffers: Option<Vec<Value>>, args: &[Value]) -> Result<Vec<Value>> {
    let all = buffers.map_or_else(|| editor.call("buffer-list", ()), Ok)?;
    crate::tree::those(all.into_iter().rev(), |buffer| buffer_match_p(editor, condition.clone(), buffer.clone(), args))
}

fn rule_for(editor: &Editor, buffer: &Buffer, action: &Value) -> Result<Value> {
    for rule in DISPLAY_BUFFER_ALIST.get(editor)?.iter() {
        if buffer_match_p(editor, rule.car(), buffer.name(editor)?.into_lisp(editor), std::slice::from_ref(action))? {
            return Ok(rule.cdr());
        }
    }
    Ok(Value::NIL)
}

/// Show BUFFER-OR-NAME in some window without selecting it, and return the window, or nil.
/// ACTION is (FUNCTIONS . ALIST); any other non-nil value asks for a window other than the selected one.
/// The functions of `display-buffer-overriding-action', `display-buffer-alist', ACTION, `display-buffer-base-action'
/// and `display-buffer-fallback-action' are called in turn with the buffer and all their alists, until one succeeds.
/// FRAME says on which frames a window that shows the buffer already will do.
#[command(interactive = "bDisplay buffer: \nP", keys = ["C-o"], map = "ctl-x-4-map")]
fn display_buffer(
    editor: &Editor,
    buffer_or_name: Value,
    action: Option<Value>,
    frame: Option<Value>,
) -> Result<Option<Window>> {
    let (buffer, action) = (buffer_of(editor, buffer_or_name)?, action.unwrap_or_default());
    let wants_other = action.is_true() && (!action.is_cons() || action.car().as_integer().is_some());
    let mut extra: Vec<Value> = frame.map(|frame| editor.cons(sym("reusable-frames"), frame)).into_iter().collect();
    extra.extend(wants_other.then(|| editor.cons(sym("inhibit-same-window"), true)));
    let actions = [
        DISPLAY_BUFFER_OVERRIDING_ACTION.get(editor)?,
        rule_for(editor, &buffer, &action)?,
        if wants_other { Value::NIL } else { action },
        editor.cons((), extra),
        DISPLAY_BUFFER_BASE_ACTION.get(editor)?,
        DISPLAY_BUFFER_FALLBACK_ACTION.get(editor)?,
    ];
    let alist = actions.iter().flat_map(|action| action.cdr().iter()).collect::<Vec<_>>().into_lisp(editor);
    for functions in actions.iter().map(Value::car).filter(Value::is_true) {
        let is_single = !functions.is_cons() || editor.call("functionp", (&functions,))?;
        for function in if is_single { vec![functions] } else { functions.iter().collect() } {
            let Some(result) = editor.funcall::<Option<Value>>(&function, (&buffer, &alist))? else { continue };
            let window = result.to::<Window>(editor).ok();
            if let Some(window) = window.clone().filter(|_| Alist(alist.clone()).has("post-command-select-window")) {
                editor.after(std::time::Duration::ZERO, move |editor| {
                    if window.is_live(editor)? { window.select(editor) } else { Ok(()) }
                })?;
            }
            return Ok(window);
        }
    }
    Ok(None)
}

/// How the window for a buffer was come by.
#[derive(Clone, Copy, PartialEq, Symbolic)]
pub enum Origin {
    Reuse,
    Window,
    Frame,
    Tab,
}

/// Note in the `quit-restore' parameter of WINDOW how to undo showing BUFFER there.
/// ORIGIN is `reuse' for a window that was there already, or else `window', `frame' or `tab' for what was made.
#[function]
fn display_buffer_record_window(editor: &Editor, origin: Origin, window: Window, buffer: Buffer) -> Result<()> {
    let (selected, shown) = (editor.selected_window()?, window.buffer(editor)?);
    let record = match origin {
        Origin::Reuse if shown == buffer => return Ok(()),
        Origin::Reuse => {
            let start: Position = editor.call("window-start", (&window,))?;
            let point = editor.with_buffer(&shown, || editor.marker(window.point(editor)?))?;
            editor.list((
                sym("other"),
                editor.list((shown, start, point, window.size(editor, Axis::Down)?)),
                selected,
                buffer,
            ))
        }
        made => editor.list((made, made, selected, buffer)),
    };
    // A window that was made for one passing buffer is still deleted when the next is quit.
    let old: Value = window.parameter(editor, "quit-restore")?;
    let is_passing = origin == Origin::Reuse && old.nth(1).is_symbol("window");
    window.set_parameter(editor, "quit-restore-prev", Some(old).filter(|_| is_passing))?;
    window.set_parameter(editor, "quit-restore", record)
}

fn apply_size(editor: &Editor, window: &Window, size: Value, axis: Axis) -> Result<()> {
    let total = window.size(editor, axis)?;
    let wanted = match size.kind() {
        Kind::Integer => size.to(editor)?,
        Kind::Float => {
            i64::from((size.to::<f64>(editor)? * window.root(editor)?.size(editor, axis)? as f64).round() as i32)
        }
        _ if size.car().is_symbol("body-lines") => {
            size.cdr().to::<i64>(editor)? + total - window.height(editor)? as i64
        }
        _ if size.car().is_symbol("body-columns") => {
            size.cdr().to::<i64>(editor)? + total - window.width(editor)? as i64
        }
        _ if editor.call("functionp", (&size,))? => {
            return editor.attempt("error", || editor.funcall::<()>(&size, (window,))).map(drop);
        }
        _ => return Ok(()),
    };
    if editor.call("window-combined-p", (window, axis == Axis::Across))? {
        set_size(editor, window, wanted, axis)
    } else {
        Ok(())
    }
}

/// Show BUFFER in WINDOW as the action ALIST says, and return WINDOW. ORIGIN is as for `display-buffer-record-window'.
#[function(name = "window--display-buffer")]
pub fn show(
    editor: &Editor,
    buffer: Buffer,
    window: Window,
    origin: Origin,
    alist: Option<Alist>,
) -> Result<Option<Window>> {
    let alist = alist.unwrap_or(Alist(Value::NIL));
    display_buffer_record_window(editor, origin, window.clone(), buffer.clone())?;
    let is_new_here = window.buffer(editor)? != buffer;
    if is_new_here {
        editor.run("set-window-dedicated-p", (&window, ()))?;
        editor.run("set-window-buffer", (&window, &buffer))?;
    }
    if origin != Origin::Reuse {
        editor.run("set-window-prev-buffers", (&window, ()))?;
    }
    let usual = if origin == Origin::Reuse { None } else { DISPLAY_BUFFER_MARK_DEDICATED.get(editor)?.non_nil() };
    if let Some(dedication) =
        alist.get("dedicated").non_nil().or(usual).filter(|_| is_new_here || origin != Origin::Reuse)
    {
        editor.run("set-window-dedicated-p", (&window, dedication))?;
    }
    if alist.has("bump-use-time") {
        editor.run("window-bump-use-time", (&window,))?;
    }
    for entry in alist.get("window-parameters").iter() {
        editor.run("set-window-parameter", (&window, entry.car(), entry.cdr()))?;
    }
    if let Some(body) = alist.get("body-function").non_nil() {
        editor.with_buffer(&buffer, || editor.ignoring_read_only(|| editor.funcall::<()>(&body, (&window,))))?;
    }
    if window.parameter::<Value>(editor, "quit-restore")?.nth(1).is_symbol("window") || window.is_side(editor)? {
        apply_size(editor, &window, alist.get("window-height"), Axis::Down)?;
        apply_size(editor, &window, alist.get("window-width"), Axis::Across)?;
    }
    if let Some(preserve) = alist.get("preserve-size").non_nil() {
        window_preserve_size(editor, Some(window.clone()), true, preserve.car().is_true())?;
        window_preserve_size(editor, Some(window.clone()), false, preserve.cdr().is_true())?;
    }
    Ok(Some(window))
}
