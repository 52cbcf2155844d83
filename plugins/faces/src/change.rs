//! Changing one attribute of a face.

use tenon_plugin_api::prelude::*;

use crate::attribute;
use crate::read::{face_at_point, read_color, read_face_name};

fn set(editor: &Editor, face: &Value, keyword: &'static str, value: impl IntoLisp) -> Result<()> {
    editor.run("set-face-attribute", (face, (), sym(keyword), value))
}

fn read_face(editor: &Editor, label: &str) -> Result<Value> {
    read_face_name(editor, Text::new(editor, label), face_at_point(editor, true, false)?.non_nil(), false)
}

fn read_a_color(editor: &Editor, label: &str) -> Result<Option<String>> {
    Ok(Some(read_color(editor, Some(Text::new(editor, &format!("{label}: "))), false, true, false, &[])?)
        .filter(|color| !color.is_empty()))
}

fn face_and_color(editor: &Editor, what: &str) -> Result<(Value, Option<String>)> {
    let face = read_face(editor, &format!("Set {what} of face"))?;
    let color = read_a_color(editor, &format!("Set {what} of face ‘{}’ to", editor.print(&face)?))?;
    Ok((face, color))
}

fn face_and_foreground(editor: &Editor) -> Result<(Value, Option<String>)> {
    face_and_color(editor, "foreground")
}

fn face_and_background(editor: &Editor) -> Result<(Value, Option<String>)> {
    face_and_color(editor, "background")
}

fn a_face(editor: &Editor) -> Result<(Value,)> {
    Ok((read_face(editor, "Face")?,))
}

fn face_and_flag(editor: &Editor) -> Result<(Value, bool)> {
    Ok((read_face(editor, "Face")?, editor.ask("Turn the attribute on? ")?))
}

fn a_color(editor: &Editor) -> Result<(Option<String>,)> {
    Ok((read_a_color(editor, "Color")?,))
}

/// Make COLOR the foreground of FACE; nil leaves it unspecified.
#[command(arguments = face_and_foreground)]
fn set_face_foreground(editor: &Editor, face: Value, color: Value, _frame: Option<Value>) -> Result<()> {
    set(editor, &face, ":foreground", color)
}

/// Make COLOR the background of FACE; nil leaves it unspecified.
#[command(arguments = face_and_background)]
fn set_face_background(editor: &Editor, face: Value, color: Value, _frame: Option<Value>) -> Result<()> {
    set(editor, &face, ":background", color)
}

/// Make COLOR-NAME the foreground of the default face.
#[command(arguments = a_color)]
fn set_foreground_color(editor: &Editor, color_name: Value) -> Result<()> {
    set(editor, &editor.symbol("default"), ":foreground", color_name)
}

/// Make COLOR-NAME the background of the default face.
#[command(arguments = a_color)]
fn set_background_color(editor: &Editor, color_name: Value) -> Result<()> {
    set(editor, &editor.symbol("default"), ":background", color_name)
}

/// Make FACE bold if BOLD-P is non-nil, and otherwise of normal weight.
#[command(arguments = face_and_flag, aliases = ["set-face-bold-p"])]
fn set_face_bold(editor: &Editor, face: Value, bold_p: bool, _frame: Option<Value>) -> Result<()> {
    set(editor, &face, ":bold", bold_p)
}

/// Make FACE italic if ITALIC-P is non-nil, and otherwise upright.
#[command(arguments = face_and_flag, aliases = ["set-face-italic-p"])]
fn set_face_italic(editor: &Editor, face: Value, italic_p: bool, _frame: Option<Value>) -> Result<()> {
    set(editor, &face, ":italic", italic_p)
}

/// Give FACE the UNDERLINE: nil, t, a colour, or a plist of `:color' and `:style'.
#[command(arguments = face_and_flag, aliases = ["set-face-underline-p"])]
fn set_face_underline(editor: &Editor, face: Value, underline: Value, _frame: Option<Value>) -> Result<()> {
    set(editor, &face, ":underline", underline)
}

/// Have FACE shown with its colours swapped if INVERSE-VIDEO-P is non-nil.
#[command(arguments = face_and_flag, aliases = ["set-face-inverse-video-p"])]
fn set_face_inverse_video(editor: &Editor, face: Value, inverse_video_p: bool, _frame: Option<Value>) -> Result<()> {
    set(editor, &face, ":inverse-video", inverse_video_p)
}

/// Have FACE go on past the end of a line if EXTEND-P is non-nil.
#[command(arguments = face_and_flag)]
fn set_face_extend(editor: &Editor, face: Value, extend_p: bool, _frame: Option<Value>) -> Result<()> {
    set(editor, &face, ":extend", extend_p)
}

/// Give FACE the STIPPLE, which a terminal does not show.
#[function]
fn set_face_stipple(editor: &Editor, face: Value, stipple: Value, _frame: Option<Value>) -> Result<()> {
    set(editor, &face, ":stipple", stipple)
}

/// Make FACE bold.
#[command(arguments = a_face)]
fn make_face_bold(editor: &Editor, face: Value, _ignored: &[Value]) -> Result<()> {
    set(editor, &face, ":bold", true)
}

/// Make FACE of normal weight.
#[command(arguments = a_face)]
fn make_face_unbold(editor: &Editor, face: Value, _ignored: &[Value]) -> Result<()> {
    set(editor, &face, ":bold", false)
}

/// Make FACE italic.
#[command(arguments = a_face)]
fn make_face_italic(editor: &Editor, face: Value, _ignored: &[Value]) -> Result<()> {
    set(editor, &face, ":italic", true)
}

/// Make FACE upright.
#[command(arguments = a_face)]
fn make_face_unitalic(editor: &Editor, face: Value, _ignored: &[Value]) -> Result<()> {
    set(editor, &face, ":italic", false)
}

/// Make FACE bold and italic.
#[command(arguments = a_face)]
fn make_face_bold_italic(editor: &Editor, face: Value, _ignored: &[Value]) -> Result<()> {
    set(editor, &face, ":bold", true).and_then(|()| set(editor, &face, ":italic", true))
}

/// Swap the foreground and the background of FACE. If it has neither, give it those of the default face, swapped.
#[command(arguments = a_face)]
fn invert_face(editor: &Editor, face: Value, _frame: Option<Value>) -> Result<Value> {
    let colors = |face: &Value| {
        Ok::<[Value; 2], Error>([attribute(editor, face, ":foreground")?, attribute(editor, face, ":background")?])
    };
    let own = colors(&face)?;
    let [foreground, background] =
        if own.iter().all(|color| color.is_symbol("unspecified")) { colors(&editor.symbol("default"))? } else { own };
    set(editor, &face, ":foreground", background)?;
    set(editor, &face, ":background", foreground).map(|()| face)
}

fn read_modification(editor: &Editor) -> Result<impl Arguments> {
    let (face, foreground, background) =
        (read_face(editor, "Modify face")?, read_a_color(editor, "Foreground")?, read_a_color(editor, "Background")?);
    Ok((
        face,
        foreground,
        background,
        (),
        editor.ask("Bold? ")?,
        editor.ask("Italic? ")?,
        editor.ask("Underlined? ")?,
        editor.ask("Inverse video? ")?,
    ))
}

/// Give FACE the FOREGROUND, BACKGROUND and STIPPLE, each unspecified if it is nil, and make it BOLD-P, ITALIC-P,
/// UNDERLINE and INVERSE-P or not.
#[command(arguments = read_modification)]
fn modify_face(
    editor: &Editor,
    face: Value,
    foreground: Option<Value>,
    background: Option<Value>,
    stipple: Option<Value>,
    bold_p: Flag,
    italic_p: Flag,
    underline: Option<Value>,
    inverse_p: Flag,
    _frame: Option<Value>,
) -> Result<()> {
    for (keyword, value) in [(":foreground", foreground), (":background", background), (":stipple", stipple)] {
        set(editor, &face, keyword, value.unwrap_or_else(|| editor.symbol("unspecified")))?;
    }
    set(editor, &face, ":underline", underline)?;
    [(":bold", bold_p), (":italic", italic_p), (":inverse-video", inverse_p)]
        .into_iter()
        .try_for_each(|(keyword, is_on)| set(editor, &face, keyword, is_on))
}
