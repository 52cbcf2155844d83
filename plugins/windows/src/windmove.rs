//! Selecting, swapping and deleting windows by direction.

use tenon_plugin_api::prelude::*;

use crate::tree::Side;

/// Non-nil makes moving off one edge of the frame come back at the other.
#[option(group = "windows")]
static WINDMOVE_WRAP_AROUND: Variable<bool> = Variable::new(false);

/// Non-nil makes a window where there is none to move to.
#[option(group = "windows")]
static WINDMOVE_CREATE_WINDOW: Variable<bool> = Variable::new(false);

/// Non-nil lets the windmove commands go to windows with the parameter `no-other-window'.
#[option(group = "windows")]
static WINDMOVE_ALLOW_ALL_WINDOWS: Variable<bool> = Variable::new(false);

/// Return the window in the direction DIR, `left', `up', `right' or `down', from WINDOW. ARG is the SIGN of
/// `window-in-direction'.
#[function]
fn windmove_find_other_window(
    editor: &Editor,
    dir: Value,
    arg: Prefix,
    window: Option<Window>,
) -> Result<Option<Window>> {
    let (ignore, wrap) = (WINDMOVE_ALLOW_ALL_WINDOWS.get(editor)?, WINDMOVE_WRAP_AROUND.get(editor)?);
    crate::finding::window_in_direction(editor, dir, window, ignore, arg.is_given().then(|| arg.count()), wrap, None)
}

fn neighbour(editor: &Editor, direction: &'static str, arg: Prefix) -> Result<Window> {
    windmove_find_other_window(editor, editor.symbol(direction), arg, None)?.ok_or_else(|| match direction {
        "down" => Error::user("Minibuffer is inactive"),
        _ => Error::user(format!("No window {direction} from selected window")),
    })
}

fn go(editor: &Editor, direction: &'static str, arg: Prefix) -> Result<()> {
    if WINDMOVE_CREATE_WINDOW.get(editor)?
        && windmove_find_other_window(editor, editor.symbol(direction), arg, None)?.is_none()
    {
        return crate::splitting::split(
            editor,
            &editor.selected_window()?,
            None,
            Side::parse(editor, &editor.symbol(direction))?,
        )?
        .select(editor);
    }
    neighbour(editor, direction, arg)?.select(editor)
}

macro_rules! directions {
    ($($direction:literal: $go:ident $swap:ident $delete:ident;)*) => {$(
        /// Select the window in this direction. ARG looks from an edge of the window rather than from point.
        #[command(interactive = "P")]
        fn $go(editor: &Editor, arg: Prefix) -> Result<()> {
            go(editor, $direction, arg)
        }

        /// Swap what the selected window shows with the window in this direction.
        #[command]
        fn $swap(editor: &Editor) -> Result<()> {
            crate::state::window_swap_states(editor, None, Some(neighbour(editor, $direction, Prefix::Absent)?), false)
        }

        /// Delete the window in this direction.
        #[command]
        fn $delete(editor: &Editor) -> Result<()> {
            editor.run("delete-window", (neighbour(editor, $direction, Prefix::Absent)?,))
        }
    )*};
}

directions! {
    "left": windmove_left windmove_swap_states_left windmove_delete_left;
    "right": windmove_right windmove_swap_states_right windmove_delete_right;
    "up": windmove_up windmove_swap_states_up windmove_delete_up;
    "down": windmove_down windmove_swap_states_down windmove_delete_down;
}

/// Let the keys that `windmove-default-keybindings' and its like have set up work.
#[minor_mode(global, on, keymap, group = "windows")]
fn windmove_mode(_: &Mode) -> Result<()> {
    Ok(())
}

fn bind_arrows(editor: &Editor, modifiers: Option<Value>, default: &str, commands: &str) -> Result<()> {
    let modifiers: Value = editor.call("ensure-list", (modifiers.map_or_else(|| editor.read(default), Ok)?,))?;
    ["left", "right", "up", "down"].into_iter().try_for_each(|direction| {
        let key: Vec<Value> =
            modifiers.iter().filter(|name| !name.is_symbol("none")).chain([editor.symbol(direction)]).collect();
        let key = KeySequence(vec![editor.call("event-convert-list", (key,))?]);
        editor.run(
            "define-key",
            (editor.get::<Value>("windmove-mode-map")?, key, editor.intern(&format!("{commands}-{direction}"))),
        )
    })
}

/// Have the arrow keys with MODIFIERS, by default `shift', select the window in their direction.
#[command]
fn windmove_default_keybindings(editor: &Editor, modifiers: Option<Value>) -> Result<()> {
    bind_arrows(editor, modifiers, "shift", "windmove")
}

/// Have the arrow keys with MODIFIERS, by default `shift' and `super', swap with the window in their direction.
#[command]
fn windmove_swap_states_default_keybindings(editor: &Editor, modifiers: Option<Value>) -> Result<()> {
    bind_arrows(editor, modifiers, "(shift super)", "windmove-swap-states")
}
