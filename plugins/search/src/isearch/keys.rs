//! The keys of a search, and what other keys do to it.

use tenon_plugin_api::prelude::*;

use super::state::*;
use super::{session, yank};

/// The keys of a search.
#[variable]
static ISEARCH_MODE_MAP: Variable<Value> = Variable::new(
    "(let ((map (make-keymap)))
       (set-char-table-range (nth 1 map) '(32 . 126) 'isearch-printing-char)
       (set-char-table-range (nth 1 map) '(128 . #x3fffff) 'isearch-printing-char)
       map)",
);

keys!("isearch-mode-map":
    "TAB" => "isearch-printing-char", "C-j" => "isearch-printing-char", "S-SPC" => "isearch-printing-char");

/// What a key that has no meaning in a search does: t ends the search, `edit' edits its text, `append' adds the key to
/// it, and nil lets the command run within the search.
#[option(group = "isearch", custom_type = "(choice (const t) (const edit) (const append) (const nil))")]
static SEARCH_EXIT_OPTION: Variable<Value> = Variable::new("t");

/// Non-nil means that scrolling does not end a search. Unless it is `unlimited', the match stays in the window.
#[option(group = "isearch", custom_type = "(choice (const nil) (const t) (const unlimited))")]
static ISEARCH_ALLOW_SCROLL: Variable<Value> = Variable::new("nil");

/// Non-nil means that a prefix argument does not end a search.
#[option(group = "isearch")]
static ISEARCH_ALLOW_PREFIX: Variable<bool> = Variable::new(true);

/// Non-nil means that commands with an `isearch-motion' property, such as `end-of-buffer', move among the matches.
#[option(group = "isearch")]
static ISEARCH_ALLOW_MOTION: Variable<bool> = Variable::new(false);

/// Non-nil means that the search goes on in the direction that `isearch-allow-motion' last searched in.
#[option(group = "isearch")]
static ISEARCH_MOTION_CHANGES_DIRECTION: Variable<bool> = Variable::new(false);

/// Whether motion adds the text that it passes to the search: `shift' with the shift key, t for commands whose
/// `isearch-move' property is `enabled', or nil.
#[option(group = "isearch", custom_type = "(choice (const nil) (const shift) (const t))")]
static ISEARCH_YANK_ON_MOVE: Variable<Value> = Variable::new("nil");

properties!("isearch-motion":
    "beginning-of-buffer" => "((lambda () (goto-char (point-min))) . forward)",
    "end-of-buffer" => "((lambda () (goto-char (point-max))) . backward)",
    "scroll-up-command" => "((lambda () (goto-char (window-end))) . forward)",
    "scroll-down-command" => "((lambda () (goto-char (window-start))) . backward)");

const PREFIX_COMMANDS: [&str; 4] =
    ["universal-argument", "universal-argument-more", "digit-argument", "negative-argument"];
const SCROLLING_COMMANDS: [&str; 8] = [
    "recenter",
    "recenter-top-bottom",
    "scroll-up-command",
    "scroll-down-command",
    "scroll-other-window",
    "scroll-other-window-down",
    "delete-other-windows",
    "balance-windows",
];

/// The keymap that the search put in force. Any other is a transient one, whose keys leave the search alone.
pub static SEARCH_KEYS: State<Value> = State::global();

/// A command that is running within the search, with where point was before it.
enum Guest {
    Scrolling(Position),
    Moving(Position),
}

static GUEST: State<Option<Guest>> = State::global();

/// End the search if the command that is about to run is no part of it.
#[function]
fn isearch_pre_command_hook(editor: &Editor) -> Result<()> {
    let (keys, command, map) = (editor.command_keys()?, editor.get::<Value>("this-command")?, SEARCH_KEYS.get(editor)?);
    let is_among = |names: &[&str]| names.iter().any(|name| command.is_symbol(name));
    let property = |name| if command.kind() == Kind::Symbol { editor.property(&command, name) } else { Ok(Value::NIL) };
    let binds = |map: &Value| editor.call::<bool>("commandp", (editor.call::<Value>("lookup-key", (map, &keys))?,));
    let in_force: Value = editor.get("overriding-terminal-local-map")?;
    if is_among(&PREFIX_COMMANDS) && ISEARCH_ALLOW_PREFIX.get(editor)? || binds(&map)? || binds(&in_force)? {
        return Ok(());
    }
    let (on_move, on_exit) = (ISEARCH_YANK_ON_MOVE.get(editor)?, SEARCH_EXIT_OPTION.get(editor)?);
    let scrolls =
        is_among(&SCROLLING_COMMANDS) || property("isearch-scroll")?.is_true() || property("scroll-command")?.is_true();
    if let Some(motion) =
        property("isearch-motion")?.non_nil().filter(|_| ISEARCH_ALLOW_MOTION.get(editor).is_ok_and(|on| on))
    {
        editor.set_this_command("ignore")?;
        move_among_matches(editor, &motion)
    } else if scrolls && ISEARCH_ALLOW_SCROLL.get(editor)?.is_true() {
        GUEST.set(editor, Some(Guest::Scrolling(editor.point())))
    } else if on_move.is_symbol("shift") && editor.get("this-command-keys-shift-translated")?
        || on_move.is_symbol("t") && property("isearch-move")?.is_symbol("enabled")
    {
        editor.set("this-command-keys-shift-translated", false)?;
        GUEST.set(editor, Some(Guest::Moving(editor.point())))
    } else if on_exit.is_symbol("edit") {
        editor.unread(keys)?;
        editor.set_this_command("isearch-edit-string")
    } else if on_exit.is_symbol("append") {
        editor.set_this_command("ignore")?;
        keys.0
            .iter()
            .filter_map(|key| key.to(editor).ok())
            .try_for_each(|c| yank::isearch_process_search_char(editor, c, None))
    } else if on_exit.is_true() {
        if session::ISEARCH_RECURSIVE_EDIT.get(editor)? {
            // The command is to run outside the recursive edit.
            editor.unread(keys)?;
        }
        session::finish(editor)
    } else {
        Ok(())
    }
}

fn move_among_matches(editor: &Editor, motion: &Value) -> Result<()> {
    let before = FORWARD.get(editor)?;
    editor.funcall::<()>(&motion.car(), ())?;
    FORWARD.set(editor, if motion.cdr().is_nil() { before } else { motion.cdr().is_symbol("forward") })?;
    super::matching::search(editor)?;
    if FORWARD.get(editor)? != before && !ISEARCH_MOTION_CHANGES_DIRECTION.get(editor)? {
        super::commands::turn_round(editor)?;
    }
    session::commit(editor)
}

/// Bring the search up to date after a command that scrolled or moved within it.
#[function]
fn isearch_post_command_hook(editor: &Editor) -> Result<()> {
    match GUEST.take(editor)? {
        Some(Guest::Scrolling(_)) if ISEARCH_ALLOW_SCROLL.get(editor)?.is_symbol("unlimited") => {
            super::highlight::highlight_others(editor, editor.accessible())?;
            super::message::show(editor)
        }
        Some(Guest::Scrolling(point)) => {
            let shown = editor.selected_window()?.visible(editor)?;
            editor.goto(point);
            if !(shown.start..=shown.end).contains(&point) {
                editor.run("recenter", (if point < shown.start { 0 } else { -1 },))?;
            }
            editor.run("isearch-update", ())
        }
        Some(Guest::Moving(from)) => {
            let anchor = OTHER_END.get(editor)?.unwrap_or(from);
            let text = editor.text(anchor.span_to(editor.point()))?.without_properties(editor)?;
            set_string(editor, if REGEXP.get(editor)? { editor.call("regexp-quote", (text,))? } else { text })?;
            FORWARD.set(editor, editor.point() >= anchor)?;
            OTHER_END.set(editor, Some(anchor))?;
            session::commit(editor)
        }
        None => Ok(()),
    }
}

/// Describe the keys of a search.
#[command(map = "isearch-mode-map", keys = ["C-h b", "C-h ?", "C-h C-h"], aliases = ["isearch-help-for-help"])]
fn isearch_describe_bindings(editor: &Editor) -> Result<()> {
    crate::show_help(
        editor,
        editor.call("substitute-command-keys", ("The keys of a search:\n\\{isearch-mode-map}",))?,
    )?;
    editor.run("isearch-update", ())
}

/// Describe what a key does in a search.
#[command(map = "isearch-mode-map", keys = ["C-h k"])]
fn isearch_describe_key(editor: &Editor) -> Result<()> {
    editor.run("call-interactively", (sym("describe-key"),))?;
    editor.run("isearch-update", ())
}

/// Describe searching.
#[command(map = "isearch-mode-map", keys = ["C-h m"])]
fn isearch_describe_mode(editor: &Editor) -> Result<()> {
    editor.run("describe-function", (sym("isearch-forward"),))?;
    editor.run("isearch-update", ())
}
