//! Frames, which take turns at filling the terminal.

use tenon_plugin_api::prelude::*;

use crate::tree::those;

/// Run before a frame is made.
#[hook]
static BEFORE_MAKE_FRAME_HOOK: Hook = Hook::new();

/// Functions called with each frame that `make-frame' makes.
#[hook]
static AFTER_MAKE_FRAME_FUNCTIONS: Hook = Hook::new();

const DELETED_KEPT: usize = 16;

/// The windows of the frames that were deleted, the latest first.
static DELETED: State<Vec<Value>> = State::global();

keys!("ctl-x-5-map": "0" => "delete-frame");

fn frames(editor: &Editor) -> Result<Vec<Value>> {
    editor.call("frame-list", ())
}

fn name_of(editor: &Editor, frame: &Value) -> Result<String> {
    editor.call("frame-parameter", (frame, sym("name")))
}

/// Return a new frame that shows the current buffer, with the alist PARAMETERS and those of `default-frame-alist'.
#[command]
fn make_frame(editor: &Editor, parameters: Option<Value>) -> Result<Value> {
    BEFORE_MAKE_FRAME_HOOK.run(editor)?;
    let parameters: Value = editor.call("append", (parameters, editor.get::<Value>("default-frame-alist")?))?;
    let frame: Value = editor.call("make-terminal-frame", (parameters,))?;
    AFTER_MAKE_FRAME_FUNCTIONS.run_with(editor, (&frame,)).map(|()| frame)
}

/// Make a frame, and select it.
#[command(keys = ["2"], map = "ctl-x-5-map")]
fn make_frame_command(editor: &Editor) -> Result<Value> {
    editor.call("select-frame", (editor.call::<Value>("make-frame", ())?,))
}

/// Make a frame with the windows of FRAME, or with NO-WINDOWS just one, and select it.
#[command(interactive = "i\nP", keys = ["c"], map = "ctl-x-5-map")]
fn clone_frame(editor: &Editor, frame: Option<Value>, no_windows: Flag) -> Result<Value> {
    let state: Value = editor.call("window-state-get", (editor.call::<Value>("frame-root-window", (frame,))?,))?;
    let new = make_frame_command(editor)?;
    if no_windows { Ok(new) } else { editor.run("window-state-put", (state,)).map(|()| new) }
}

/// Select the frame ARG places on from the selected one.
#[command(interactive = "p", keys = ["o"], map = "ctl-x-5-map")]
fn other_frame(editor: &Editor, arg: i64) -> Result<()> {
    let (all, selected) = (frames(editor)?, editor.call::<Value>("selected-frame", ())?);
    let index = all.iter().position(|frame| *frame == selected).unwrap_or(0) as i64;
    editor.run("select-frame", (all.get((index + arg).rem_euclid(all.len().max(1) as i64) as usize),))
}

/// Delete all frames but FRAME, by default the selected one.
#[command(keys = ["1"], map = "ctl-x-5-map")]
fn delete_other_frames(editor: &Editor, frame: Option<Value>, _iconify: Flag) -> Result<()> {
    let kept: Value = editor.call("window-normalize-frame", (frame,))?;
    frames(editor)?
        .into_iter()
        .filter(|frame| *frame != kept)
        .try_for_each(|frame| editor.run("delete-frame", (frame,)))
}

/// Put FRAME on the terminal.
#[command]
fn raise_frame(editor: &Editor, frame: Option<Value>) -> Result<()> {
    frame.map_or(Ok(()), |frame| editor.run("select-frame", (frame,)))
}

/// Call the selected frame NAME.
#[command(interactive = "sFrame name: ")]
fn set_frame_name(editor: &Editor, name: Nullable<Text>) -> Result<()> {
    editor.run("set-frame-parameter", ((), sym("name"), name))
}

fn frame_name_arguments(editor: &Editor) -> Result<(Text,)> {
    let names = frames(editor)?.iter().map(|frame| name_of(editor, frame)).collect::<Result<Vec<_>>>()?;
    Ok((editor.prompt("Select Frame").require_match().choose(names)?,))
}

/// Select the frame that is called NAME.
#[command(arguments = frame_name_arguments)]
fn select_frame_by_name(editor: &Editor, name: String) -> Result<()> {
    let frame = those(frames(editor)?, |frame| Ok(name_of(editor, frame)? == name))?.pop();
    editor.run("select-frame", (frame.ok_or_else(|| Error::new(format!("There is no frame named ‘{name}’")))?,))
}

/// Return the frames that satisfy PREDICATE.
#[function]
fn filtered_frame_list(editor: &Editor, predicate: Function) -> Result<Vec<Value>> {
    those(frames(editor)?, |frame| predicate.call(editor, (frame,)))
}

/// Set the parameters in ALIST for all frames, and in `default-frame-alist' for those to come.
#[function]
fn modify_all_frames_parameters(editor: &Editor, alist: Value) -> Result<()> {
    frames(editor)?.iter().try_for_each(|frame| editor.run("modify-frame-parameters", (frame, &alist)))?;
    let others = editor.get::<Value>("default-frame-alist")?.iter().filter(|entry| alist.assq(&entry.car()).is_none());
    editor.set("default-frame-alist", alist.iter().chain(others).collect::<Vec<_>>())
}

/// Move the selected window to a frame of its own.
#[command(keys = ["C-x w ^ f"])]
fn tear_off_window(editor: &Editor, _click: Flag) -> Result<()> {
    let window = editor.selected_window()?;
    make_frame_command(editor)?;
    editor.run("delete-window", (window,))
}

/// Remember the windows of FRAME, which is being deleted, for `undelete-frame'.
#[function(name = "undelete-frame--remember")]
fn remember(editor: &Editor, frame: Value) -> Result<()> {
    let windows = editor.call("window-state-get", (editor.call::<Value>("frame-root-window", (frame,))?,))?;
    DELETED.update(editor, |deleted| {
        deleted.insert(0, windows);
        deleted.truncate(DELETED_KEPT);
    })
}

/// Remember deleted frames, so that `undelete-frame' can bring them back.
#[minor_mode(global, group = "windows")]
fn undelete_frame_mode(mode: &Mode) -> Result<()> {
    let (hook, function) = (Hook::external("delete-frame-functions"), sym("undelete-frame--remember"));
    DELETED.update(mode, Vec::clear)?;
    if mode.is_on() { hook.add(mode, function, Scope::Global) } else { hook.remove(mode, function, Scope::Global) }
}

/// Bring back the frame that was deleted last, or the ARGth last. This needs `undelete-frame-mode'.
#[command(interactive = "P", keys = ["u"], map = "ctl-x-5-map")]
fn undelete_frame(editor: &Editor, arg: Prefix) -> Result<Value> {
    if !editor.get::<bool>("undelete-frame-mode")? {
        return Err(Error::user("Undelete-Frame mode is disabled"));
    }
    let index = usize::try_from(arg.count() - 1).unwrap_or(usize::MAX);
    let windows = DELETED.update(editor, |deleted| (index < deleted.len()).then(|| deleted.remove(index)))?;
    let windows = windows.ok_or_else(|| Error::user(format!("No deleted frame with number {}", arg.count())))?;
    let frame = make_frame_command(editor)?;
    editor.run("window-state-put", (windows,)).map(|()| frame)
}
