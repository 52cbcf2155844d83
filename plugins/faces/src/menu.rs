//! Putting faces on text.

use tenon_plugin_api::prelude::*;

use crate::read::{read_color, read_face_name};

/// The keys for putting faces on text.
#[keymap(command = "facemenu-keymap")]
static FACEMENU_KEYMAP: Keymap = Keymap::new();

/// The face for the next character that is typed, and where that must be.
static NEXT_TYPED: State<Option<(Value, Position)>> = State::per_buffer();

fn paint_typed(editor: &Editor) -> Result<()> {
    Hook::external("post-self-insert-hook").remove(editor, painter(editor), Scope::Buffer)?;
    match NEXT_TYPED.take(editor)? {
        Some((face, start)) if start + 1 == editor.point() => {
            facemenu_add_face(editor, face, Some(start), Some(editor.point()))
        }
        _ => Ok(()),
    }
}

fn painter(editor: &Editor) -> Function {
    editor.function_once(|editor, (): ()| paint_typed(editor))
}

/// Put FACE on the text from START to END, over the faces that it has; `default' takes those away.
/// Without a range, put it on the active region, or else on what is typed next.
#[function]
fn facemenu_add_face(editor: &Editor, face: Value, start: Option<Position>, end: Option<Position>) -> Result<()> {
    let range = match start.zip(end) {
        Some((start, end)) => start.span_to(end),
        None if editor.has_active_region()? => editor.region()?,
        None => {
            NEXT_TYPED.set(editor, Some((face, editor.point())))?;
            return Hook::external("post-self-insert-hook").add(editor, painter(editor), Scope::Buffer);
        }
    };
    if face.is_symbol("default") { editor.remove_text_property(range, "face") } else { editor.add_face(range, face) }
}

fn read_face(editor: &Editor) -> Result<(Value,)> {
    Ok((read_face_name(editor, Text::new(editor, "Use face"), None, false)?,))
}

fn read_a_color(editor: &Editor) -> Result<(String,)> {
    Ok((read_color(editor, None, false, false, false, &[])?,))
}

/// Put FACE on the text from START to END, as `facemenu-add-face' does.
#[command(arguments = read_face, keys = ["o"], map = "facemenu-keymap")]
fn facemenu_set_face(editor: &Editor, face: Value, start: Option<Position>, end: Option<Position>) -> Result<()> {
    facemenu_add_face(editor, face, start, end)
}

/// Give the text from START to END the foreground COLOR, as `facemenu-add-face' would.
#[command(arguments = read_a_color)]
fn facemenu_set_foreground(editor: &Editor, color: Text, start: Option<Position>, end: Option<Position>) -> Result<()> {
    facemenu_add_face(editor, editor.list((sym(":foreground"), color)), start, end)
}

/// Give the text from START to END the background COLOR, as `facemenu-add-face' would.
#[command(arguments = read_a_color)]
fn facemenu_set_background(editor: &Editor, color: Text, start: Option<Position>, end: Option<Position>) -> Result<()> {
    facemenu_add_face(editor, editor.list((sym(":background"), color)), start, end)
}

macro_rules! face_commands {
    ($($(#[$doc:meta])* $command:ident: $face:literal;)*) => {$(
        $(#[$doc])*
        #[command(interactive = "*")]
        fn $command(editor: &Editor) -> Result<()> {
            facemenu_add_face(editor, editor.symbol($face), None, None)
        }
    )*};
}

face_commands! {
    /// Take the faces off the region, or off what is typed next.
    facemenu_set_default: "default";
    /// Make the region bold, or what is typed next.
    facemenu_set_bold: "bold";
    /// Make the region italic, or what is typed next.
    facemenu_set_italic: "italic";
    /// Make the region bold and italic, or what is typed next.
    facemenu_set_bold_italic: "bold-italic";
    /// Underline the region, or what is typed next.
    facemenu_set_underline: "underline";
}

keys!("facemenu-keymap":
    "d" => "facemenu-set-default", "b" => "facemenu-set-bold", "i" => "facemenu-set-italic",
    "l" => "facemenu-set-bold-italic", "u" => "facemenu-set-underline",
);

/// Take the faces off the text from START to END.
#[command(interactive = "*r")]
fn facemenu_remove_face_props(editor: &Editor, start: Position, end: Position) -> Result<()> {
    ["face", "mouse-face"].into_iter().try_for_each(|name| editor.remove_text_property(start..end, name))
}

/// Take all text properties off the text from START to END.
#[command(interactive = "*r")]
fn facemenu_remove_all(editor: &Editor, start: Position, end: Position) -> Result<()> {
    editor.ignoring_read_only(|| editor.run("set-text-properties", (start, end, ())))
}

const MENU: &str = r#"("Text Properties"
  ("Face" ["Default" facemenu-set-default] ["Bold" facemenu-set-bold] ["Italic" facemenu-set-italic]
   ["Bold Italic" facemenu-set-bold-italic] ["Underline" facemenu-set-underline] ["Other..." facemenu-set-face])
  ["Foreground Color..." facemenu-set-foreground] ["Background Color..." facemenu-set-background]
  ["Remove Face Properties" facemenu-remove-face-props] ["Display Faces" list-faces-display]
  ["Display Colors" list-colors-display])"#;

/// Choose a face or a colour for the region from a menu, at the place of the click if there was one.
#[command(keys = ["C-<down-mouse-2>"])]
fn facemenu_menu(editor: &Editor) -> Result<()> {
    editor.run("popup-menu", (editor.read(MENU)?,))
}
