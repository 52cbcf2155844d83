//! The Customize buffer: its mode, its head, and the commands that act on all of it.

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::{Widget, redrawing};

use crate::actions::{Action, RESETS, can_save, choose};
use crate::group;
use crate::item::{Company, Item};
use crate::look::draw_button;
use crate::state::Standing;
use crate::subject::{Entry, Subject};

/// Whether a Customize buffer starts with a field to search for settings in.
#[option(group = "customize")]
static CUSTOM_SEARCH_FIELD: Variable<bool> = Variable::new(true);

/// Whether a Customize buffer starts with a reminder of its keys.
#[option(group = "customize")]
static CUSTOM_BUFFER_VERBOSE_HELP: Variable<bool> = Variable::new(true);

/// Whether leaving a Customize buffer kills it.
#[option(group = "customize")]
static CUSTOM_BUFFER_DONE_KILL: Variable<bool> = Variable::new(false);

/// The widgets of the options, faces, icons and groups that this buffer is for.
#[variable(local)]
static CUSTOM_OPTIONS: Variable<Value> = Variable::new("nil");

/// The keys of a Customize buffer.
#[keymap(parent = "widget-keymap", keys = [
    ("C-c C-c", "Custom-set"), ("C-x C-s", "Custom-save"), ("RET", "Custom-newline"), ("q", "Custom-buffer-done"),
    ("u", "Custom-goto-parent"), ("n", "widget-forward"), ("p", "widget-backward"), ("SPC", "scroll-up-command"),
    ("S-SPC", "scroll-down-command"), ("DEL", "scroll-down-command"), ("H", custom_toggle_hide_all_widgets),
    ("<remap> <self-insert-command>", "Custom-no-edit"),
])]
static CUSTOM_MODE_MAP: Keymap = Keymap::new();

/// The keys of a field in a Customize buffer.
#[keymap(parent = "widget-field-keymap", keys = [("C-c C-c", "Custom-set"), ("C-x C-s", "Custom-save")])]
static CUSTOM_FIELD_KEYMAP: Keymap = Keymap::new();

/// Change options and faces.
/// An edit has no effect until it is set, with \[Custom-set], or saved for later sessions too, with \[Custom-save].
/// The State button of a setting does those things for it alone, and can take them back.
///
/// \{custom-mode-map}
#[major_mode(name = "Custom-mode", title = "Custom", special)]
fn custom_mode(editor: &Editor) -> Result<()> {
    editor.run("use-local-map", (CUSTOM_MODE_MAP.get(editor)?,))?;
    let revert = editor.function(|editor, (): ()| Action::UndoEdits.perform(editor, &shown_settings(editor)?));
    editor.set_local("revert-buffer-function", revert)?;
    editor.set_local("word-wrap", true)?;
    use_in_fields(editor, CUSTOM_FIELD_KEYMAP.get(editor)?)
}

/// Gives the fields of this buffer the keys of `keymap`.
pub fn use_in_fields(editor: &Editor, keymap: Value) -> Result<()> {
    for special in ["widget-text-keymap", "widget-key-sequence-map"] {
        let usual: Value = editor.call("default-value", (sym(special),))?;
        editor.set_local(special, editor.call::<Value>("make-composed-keymap", (usual, &keymap))?)?;
    }
    editor.set_local("widget-field-keymap", keymap)
}

/// Empties the current buffer, and has `draw` make a form in it.
pub fn fill(editor: &Editor, draw: impl FnOnce() -> Result<()>) -> Result<()> {
    redrawing(editor, || {
        editor.run("delete-all-overlays", ())?;
        editor.run("erase-buffer", ())?;
        editor.run("Custom-mode", ())?;
        draw()
    })?;
    editor.run("widget-setup", ())?;
    editor.goto(editor.start());
    editor.run("set-buffer-modified-p", ((),))
}

fn search(editor: &Editor, field: &Widget) -> Result<()> {
    let (text, rich): (String, _) = (field.value(editor)?, |c| "\\^$*+?.[".contains(c));
    let words: Vec<&str> = text.split_whitespace().collect();
    match words[..] {
        [] => Err(Error::user("Empty search field")),
        _ if text.contains(rich) => editor.run("customize-apropos", (&text,)),
        _ => editor.run("customize-apropos", (words,)),
    }
}

fn draw_head(editor: &Editor) -> Result<()> {
    if !can_save(editor)? {
        editor.insert("Settings cannot be saved, as Tenon was started without an init file.\n")?;
    }
    if CUSTOM_BUFFER_VERBOSE_HELP.get(editor)? {
        let help = r"\<custom-mode-map>\`TAB' moves, \`RET' presses, \[Custom-set] applies, \[Custom-save] saves.";
        editor.insert(editor.concat((editor.call::<Text>("substitute-command-keys", (help,))?, "\n\n"))?)?;
    }
    if CUSTOM_SEARCH_FIELD.get(editor)? {
        let action = editor.function(|editor, (field,)| search(editor, &field));
        let field: Widget =
            editor.call("widget-create", (sym("editable-field"), sym(":size"), 40_i64, sym(":action"), action))?;
        editor.insert(' ')?;
        draw_button(editor, "[ Search ]", move |editor, _| search(editor, &field))?;
        editor.insert("\n\n")?;
    }
    editor.insert("Operate on all settings in this buffer:\n")?;
    draw_button(editor, "[ Revert... ]", |editor, event| {
        let chosen = choose(editor, "Reset settings", &RESETS, &shown_settings(editor)?, event)?;
        chosen.map_or(Ok(()), |action| act_on_all(editor, action))
    })?;
    editor.insert(' ')?;
    draw_button(editor, "[ Apply ]", |editor, _| editor.run("Custom-set", ()))?;
    if can_save(editor)? {
        editor.insert(' ')?;
        draw_button(editor, "[ Apply and Save ]", |editor, _| editor.run("Custom-save", ()))?;
    }
    editor.insert('\n')
}

fn make(editor: &Editor, entries: &[Entry], name: Option<String>) -> Result<Buffer> {
    let buffer = editor.buffer_named(name.as_deref().unwrap_or("*Customization*"))?;
    let (company, mut widgets) = (if entries.len() == 1 { Company::Alone } else { Company::AmongOthers }, Vec::new());
    let draw = || {
        draw_head(editor)?;
        group::draw_apart(editor, entries, |entry| {
            let widget = Item::widget_for(editor, entry, company)?;
            widget.run(editor, ":create", ()).map(|()| widgets.push(widget))
        })?;
        CUSTOM_OPTIONS.set(editor, widgets.into_lisp(editor))
    };
    editor.with_buffer(&buffer, || fill(editor, draw)).map(|()| buffer)
}

/// Show a Customize buffer called NAME for OPTIONS, a list of (SYMBOL TYPE). DESCRIPTION is ignored.
/// TYPE is `custom-variable', `custom-face', `custom-icon' or `custom-group'.
#[function]
pub fn custom_buffer_create(
    editor: &Editor,
    options: Vec<Entry>,
    name: Option<String>,
    _description: Option<Value>,
) -> Result<()> {
    editor.run("pop-to-buffer-same-window", (make(editor, &options, name)?,))
}

/// Like `custom-buffer-create' for OPTIONS, NAME and DESCRIPTION, in another window.
#[function]
pub fn custom_buffer_create_other_window(
    editor: &Editor,
    options: Vec<Entry>,
    name: Option<String>,
    _description: Option<Value>,
) -> Result<()> {
    editor.run("switch-to-buffer-other-window", (make(editor, &options, name)?,))
}

fn items(editor: &Editor) -> Result<Vec<Item>> {
    CUSTOM_OPTIONS.get(editor)?.to(editor)
}

fn shown_settings(editor: &Editor) -> Result<Vec<Item>> {
    Ok(items(editor)?.iter().map(|item| item.settings(editor)).collect::<Result<Vec<_>>>()?.concat())
}

/// Does `action` for the whole buffer. Unless that is for one setting, the user is asked first.
fn act_on_all(editor: &Editor, action: Action) -> Result<()> {
    let is_agreed = match (&items(editor)?[..], action) {
        ([], _) => return Err(Error::user("There are no settings in this buffer")),
        ([only], _) if only.subject != Subject::Group => true,
        (_, Action::Set) => editor.ask("Set all values according to this buffer? ")?,
        (_, Action::Save) => editor.ask_seriously("Save all settings in this buffer? ")?,
        (_, Action::Erase) => editor.ask_seriously("Erase these customizations, for future sessions too? ")?,
        (_, Action::Revert) => editor.ask("Go back to the saved values of all these settings? ")?,
        _ => editor.ask("Undo the edits in this buffer? ")?,
    };
    if is_agreed { action.perform(editor, &shown_settings(editor)?) } else { editor.message("Aborted") }
}

/// Make the edits in this buffer take effect, for this session. IGNORED are a button's arguments.
#[command(name = "Custom-set")]
fn custom_set(editor: &Editor, _ignored: &[Value]) -> Result<()> {
    act_on_all(editor, Action::Set)
}

/// Set the settings in this buffer, and save them for later sessions. IGNORED are a button's arguments.
#[command(name = "Custom-save")]
fn custom_save(editor: &Editor, _ignored: &[Value]) -> Result<()> {
    act_on_all(editor, Action::Save)
}

/// Discard the edits in this buffer. IGNORED are a button's arguments.
#[command(name = "Custom-reset-current")]
fn custom_reset_current(editor: &Editor, _ignored: &[Value]) -> Result<()> {
    act_on_all(editor, Action::UndoEdits)
}

/// Give the settings in this buffer their saved values, or else their standard ones. IGNORED are a button's arguments.
#[command(name = "Custom-reset-saved")]
fn custom_reset_saved(editor: &Editor, _ignored: &[Value]) -> Result<()> {
    act_on_all(editor, Action::Revert)
}

/// Give the settings in this buffer their standard values, in later sessions too. IGNORED are a button's arguments.
#[command(name = "Custom-reset-standard")]
fn custom_reset_standard(editor: &Editor, _ignored: &[Value]) -> Result<()> {
    act_on_all(editor, Action::Erase)
}

/// Leave this Customize buffer, and kill it if `custom-buffer-done-kill' says so. IGNORED are a button's arguments.
#[command(name = "Custom-buffer-done")]
fn custom_buffer_done(editor: &Editor, _ignored: &[Value]) -> Result<()> {
    editor.run("quit-window", (CUSTOM_BUFFER_DONE_KILL.get(editor)?,))
}

/// Customize the first group that the subject of this buffer is in.
#[command(name = "Custom-goto-parent")]
fn custom_goto_parent(editor: &Editor) -> Result<()> {
    let [only] = &items(editor)?[..] else { return Ok(()) };
    group::parents(editor, only)?.first().map_or(Ok(()), |parent| editor.run("customize-group", (parent,)))
}

/// Refuse to type outside a field.
#[command(name = "Custom-no-edit")]
fn custom_no_edit() -> Result<()> {
    Err(Error::user("You can’t edit this part of the Custom buffer"))
}

/// Press the button at POS, or else the one that starts its line, in answer to EVENT.
#[command(name = "Custom-newline", interactive = "@d")]
fn custom_newline(editor: &Editor, pos: Position, event: Option<Value>) -> Result<()> {
    let here: Option<Widget> = editor.char_property(pos, "button")?;
    match here.or(editor.char_property(editor.line_at(pos)?.start, "button")?) {
        Some(button) => editor.run("widget-apply-action", (button, event)),
        None => custom_no_edit(),
    }
}

/// Show the values of all the settings in this buffer, or if none is hidden hide those that are not edited.
#[command]
fn custom_toggle_hide_all_widgets(editor: &Editor) -> Result<()> {
    let mut all = items(editor)?;
    if let [group] = &all[..]
        && group.subject == Subject::Group
    {
        all = group.widget.get(editor, ":children")?;
    }
    all.retain(|item| item.subject != Subject::Group && !item.standing(editor).is_edited());
    let (hidden, shown): (Vec<_>, _) = all.iter().partition(|item| item.standing(editor) == Standing::Hidden);
    if hidden.is_empty() { shown } else { hidden }.iter().try_for_each(|item| item.toggle_hiding(editor))
}
