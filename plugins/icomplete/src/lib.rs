//! Show the completions as you type.

use tenon_plugin_api::prelude::*;

/// Non-nil shows the completions before anything is typed.
#[option(group = "minibuffer")]
static ICOMPLETE_SHOW_MATCHES_ON_NO_INPUT: Variable<bool> = Variable::new(false);

/// What comes between completions on one line.
#[option(group = "minibuffer")]
static ICOMPLETE_SEPARATOR: Variable<String> = Variable::new(" | ");

/// How many lines the completions may take.
#[option(group = "minibuffer")]
static ICOMPLETE_PROSPECTS_HEIGHT: Variable<usize> = Variable::new(2);

/// Hook run in a minibuffer that shows its completions.
#[hook]
static ICOMPLETE_MINIBUFFER_SETUP_HOOK: Hook = Hook::new();

/// The first completion on a line of them.
#[face(group = "minibuffer", bold)]
static ICOMPLETE_FIRST_MATCH: Face = Face::new();

/// The first completion in a column of them.
#[face(group = "minibuffer", inherit = "highlight")]
static ICOMPLETE_SELECTED_MATCH: Face = Face::new();

/// The keys of `icomplete-mode'.
#[keymap(keys = [
    ("C-.", icomplete_forward_completions), ("C-,", icomplete_backward_completions),
    ("C-j", icomplete_force_complete_and_exit), ("C-M-i", icomplete_force_complete),
])]
static ICOMPLETE_MINIBUFFER_MAP: Keymap = Keymap::new();

/// The keys that `icomplete-vertical-mode' adds.
#[keymap(keys = [
    ("C-n", icomplete_forward_completions), ("<down>", icomplete_forward_completions),
    ("C-p", icomplete_backward_completions), ("<up>", icomplete_backward_completions),
])]
static ICOMPLETE_VERTICAL_MODE_MINIBUFFER_MAP: Keymap = Keymap::new();

/// The keys that `fido-mode' adds.
#[keymap(keys = [
    ("RET", icomplete_fido_ret), ("M-j", "exit-minibuffer"), ("DEL", icomplete_fido_backward_updir),
    ("C-s", icomplete_forward_completions), ("<right>", icomplete_forward_completions),
    ("C-r", icomplete_backward_completions), ("<left>", icomplete_backward_completions),
])]
static ICOMPLETE_FIDO_MODE_MAP: Keymap = Keymap::new();

static SHOWN: State<Option<Overlay>> = State::per_buffer();

/// The lines that a column of completions takes, unless `icomplete-prospects-height' is more.
const COLUMN_HEIGHT: usize = 5;

/// Show the minibuffer's completions after its text.
#[minor_mode(global, group = "minibuffer")]
fn icomplete_mode(mode: &Mode) -> Result<()> {
    keep_hook(mode)
}

/// Like `icomplete-mode', but matching is loose and RET takes the first completion.
#[minor_mode(global, group = "minibuffer")]
fn fido_mode(mode: &Mode) -> Result<()> {
    keep_hook(mode)
}

/// Have `icomplete-mode' and `fido-mode' show their completions in a column.
#[minor_mode(global, group = "minibuffer")]
fn icomplete_vertical_mode(mode: &Mode) -> Result<()> {
    if mode.is_on() && !mode.get::<bool>("fido-mode")? { mode.run("icomplete-mode", (1,)) } else { Ok(()) }
}

/// Use `fido-mode' with its completions in a column.
#[minor_mode(global, group = "minibuffer")]
fn fido_vertical_mode(mode: &Mode) -> Result<()> {
    ["fido-mode", "icomplete-vertical-mode"].into_iter().try_for_each(|it| mode.run(it, (i64::from(mode.is_on()),)))
}

fn keep_hook(editor: &Editor) -> Result<()> {
    let (hook, function) = (Hook::external("minibuffer-setup-hook"), sym("icomplete-minibuffer-setup"));
    match editor.get("icomplete-mode")? || editor.get("fido-mode")? {
        true => hook.add_at(editor, function, 50, Scope::Global),
        false => hook.remove(editor, function, Scope::Global),
    }
}

/// Have this minibuffer show its completions, if it has a table.
#[function]
fn icomplete_minibuffer_setup(editor: &Editor) -> Result<()> {
    if !editor.get::<bool>("minibuffer-completion-table")? || editor.get("executing-kbd-macro")? {
        return Ok(());
    }
    let mut maps = vec![ICOMPLETE_MINIBUFFER_MAP.get(editor)?];
    if editor.get("icomplete-vertical-mode")? {
        maps.push(ICOMPLETE_VERTICAL_MODE_MINIBUFFER_MAP.get(editor)?);
    }
    if editor.get("fido-mode")? {
        maps.push(ICOMPLETE_FIDO_MODE_MAP.get(editor)?);
        editor.set_local("completion-styles", editor.list((sym("flex"),)))?;
        editor.set_local("completion-category-defaults", ())?;
        editor.set_local("completion-ignore-case", true)?;
        ICOMPLETE_SHOW_MATCHES_ON_NO_INPUT.set_local(editor, true)?;
    }
    let own: Value = editor.call("current-local-map", ())?;
    editor.run("use-local-map", (editor.call::<Value>("make-composed-keymap", (maps, own))?,))?;
    Hook::external("post-command-hook").add(editor, sym("icomplete-exhibit"), Scope::Buffer)?;
    ICOMPLETE_MINIBUFFER_SETUP_HOOK.run(editor)?;
    icomplete_exhibit(editor)
}

fn completions(editor: &Editor) -> Result<Value> {
    editor.with_binding("completion-lazy-hilit", true, || editor.call("completion-all-sorted-completions", ()))
}

fn is_waiting_for_input(editor: &Editor) -> Result<bool> {
    Ok(editor.call::<Text>("minibuffer-contents", ())?.is_empty() && !ICOMPLETE_SHOW_MATCHES_ON_NO_INPUT.get(editor)?)
}

/// Show the completions of the minibuffer's text as it now is.
#[function]
fn icomplete_exhibit(editor: &Editor) -> Result<()> {
    SHOWN.take(editor)?.map_or(Ok(()), |old| old.delete(editor))?;
    if is_waiting_for_input(editor)? || editor.call("input-pending-p", ())? {
        return Ok(());
    }
    let (is_column, height): (bool, _) =
        (editor.get("icomplete-vertical-mode")?, ICOMPLETE_PROSPECTS_HEIGHT.get(editor)?);
    let mut room = editor.selected_window()?.width(editor)?.saturating_mul(height).saturating_sub(editor.end().0 + 8);
    let (separator, mut shown) =
        (if is_column { "\n".to_owned() } else { ICOMPLETE_SEPARATOR.get(editor)? }, Vec::new());
    for name in completions(editor)?.iter() {
        let name: Text =
            editor.with_binding("completion-lazy-hilit", true, || editor.call("completion-lazy-hilit", (name,)))?;
        let (name, width) = (editor.concat((&name,))?, name.width(editor)? + separator.len());
        if shown.is_empty() {
            let face = if is_column { ICOMPLETE_SELECTED_MATCH } else { ICOMPLETE_FIRST_MATCH };
            editor.run("add-face-text-property", (0, name.len(editor)?, face, true, &name))?;
        } else if is_column && shown.len() >= height.max(COLUMN_HEIGHT) {
            break;
        } else if !is_column && width > room {
            shown.push(Text::new(editor, "…"));
            break;
        }
        room = room.saturating_sub(width);
        shown.push(name);
    }
    let (open, close) = match shown.len() {
        0 => (" [No matches", "]"),
        _ if is_column => (" \n", ""),
        1 => (" [", "]"),
        _ => (" {", "}"),
    };
    let text = editor.concat((open, editor.call::<Text>("string-join", (shown, separator))?, close))?;
    editor.run("put-text-property", (0, 1, sym("cursor"), true, &text))?;
    let overlay: Overlay = editor.call("make-overlay", (editor.end(), editor.end(), (), true, true))?;
    overlay.put(editor, "after-string", text)?;
    SHOWN.set(editor, Some(overlay))
}

fn rotate(editor: &Editor, turn: fn(&mut [Value], usize)) -> Result<()> {
    let list = completions(editor)?;
    let (mut names, base): (Vec<Value>, _) = (list.iter().collect(), editor.call::<Value>("last", (&list,))?.cdr());
    if names.len() > 1 {
        turn(&mut names, 1);
    }
    let list = names.into_iter().rev().fold(base, |rest, name| editor.cons(name, rest));
    editor.run(
        "completion--cache-all-sorted-completions",
        (editor.call::<Value>("minibuffer-prompt-end", ())?, editor.end(), list),
    )
}

/// Make the second completion the first.
#[command]
fn icomplete_forward_completions(editor: &Editor) -> Result<()> {
    rotate(editor, <[Value]>::rotate_left)
}

/// Make the last completion the first.
#[command]
fn icomplete_backward_completions(editor: &Editor) -> Result<()> {
    rotate(editor, <[Value]>::rotate_right)
}

/// Put the first completion in the minibuffer.
#[command]
fn icomplete_force_complete(editor: &Editor) -> Result<()> {
    editor.run("minibuffer-force-complete", ((), (), true))
}

/// Leave the minibuffer with the first completion, if any are shown.
#[command]
fn icomplete_force_complete_and_exit(editor: &Editor) -> Result<()> {
    editor.run(if is_waiting_for_input(editor)? { "exit-minibuffer" } else { "minibuffer-force-complete-and-exit" }, ())
}

/// Go into the first completion if it is a directory, and otherwise leave the minibuffer with it.
#[command]
fn icomplete_fido_ret(editor: &Editor) -> Result<()> {
    let is_directory =
        completions(editor)?.car().to::<String>(editor).is_ok_and(|name| name.ends_with('/') && name != "./");
    match is_directory && editor.get("minibuffer-completing-file-name")? {
        true => icomplete_force_complete(editor),
        false => icomplete_force_complete_and_exit(editor),
    }
}

/// Delete the directory before point in a file name, or else a character.
#[command]
fn icomplete_fido_backward_updir(editor: &Editor) -> Result<()> {
    if editor.char_before(editor.point())? != Some('/') || !editor.get::<bool>("minibuffer-completing-file-name")? {
        return editor.run("call-interactively", (sym("delete-backward-char"),));
    }
    editor.delete(
        editor.skip(editor.point() - 1, editor.call("minibuffer-prompt-end", ())?, |c| c != '/')?..editor.point(),
    )
}
