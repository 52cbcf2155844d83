//! Reading the names of faces and colours.

use tenon_color_names::{TERMINAL_COLORS, names};
use tenon_plugin_api::prelude::*;

/// The names of faces that have been read.
#[variable]
static FACE_NAME_HISTORY: Variable<Vec<Text>> = Variable::new(&[]);

/// Return the face that the text at point is shown in, or nil; with MULTIPLE, a list of all of them.
/// TEXT prefers a face that the text at point names.
#[function]
pub fn face_at_point(editor: &Editor, text: Flag, multiple: Flag) -> Result<Value> {
    let named: Option<Value> = if text { editor.call("symbol-at-point", ())? } else { None };
    let shown = editor.char_property::<Value>(editor.point(), "face")?;
    let mut faces = Vec::new();
    for face in named.into_iter().chain(if shown.is_cons() { shown } else { editor.list((shown,)) }.iter()) {
        faces.extend((face.kind() == Kind::Symbol && editor.call("facep", (&face,))?).then_some(face));
    }
    faces.dedup();
    Ok(if multiple { faces.into_lisp(editor) } else { faces.into_iter().next().unwrap_or_default() })
}

/// Read the name of a face after PROMPT, which has no colon, and return the face. An empty answer means DEFAULT.
/// With MULTIPLE, read several with commas between them, and return a list.
#[function]
pub fn read_face_name(editor: &Editor, prompt: Text, default: Option<Value>, multiple: Flag) -> Result<Value> {
    let defaults =
        default.map_or(Value::NIL, |default| if default.is_cons() { default } else { editor.list((default,)) });
    let defaults = defaults.iter().map(|face| editor.call("format", ("%s", face))).collect::<Result<Vec<String>>>()?;
    let default = Some(if multiple { defaults.join(",") } else { defaults.into_iter().next().unwrap_or_default() })
        .filter(|text| !text.is_empty());
    let names: Vec<String> = editor.call::<Vec<Symbol>>("face-list", ())?.iter().map(Symbol::name).collect();
    let question: Text = editor.call("format-prompt", ("%s", &default, prompt))?;
    let reader = if multiple { "completing-read-multiple" } else { "completing-read" };
    let answer: Value =
        editor.call(reader, (question, names, (), true, (), FACE_NAME_HISTORY.symbol(editor), default))?;
    match multiple {
        true => Ok(answer
            .to::<Vec<String>>(editor)?
            .iter()
            .map(|name| editor.intern(name))
            .collect::<Vec<_>>()
            .into_lisp(editor)),
        false => Ok(Some(answer.to::<String>(editor)?)
            .filter(|name| !name.is_empty())
            .map(|name| editor.intern(&name))
            .unwrap_or_default()),
    }
}

/// The names of the colours on a terminal that has `count` of them.
fn color_names(count: usize) -> Vec<String> {
    let own = TERMINAL_COLORS.iter().take(count).map(|(name, _)| (*name).to_owned());
    match count {
        ..=256 => own.chain((16..count).map(|index| format!("color-{index}"))).collect(),
        _ => own
            .chain(
                names()
                    .filter(|name| !name.contains(' ') && tenon_color_names::palette_index(name).is_none())
                    .map(str::to_owned),
            )
            .collect(),
    }
}

/// Return the names of the colours that the terminal has.
#[function]
pub fn defined_colors(editor: &Editor, _frame: Option<Value>) -> Result<Vec<String>> {
    Ok(color_names(editor.call("display-color-cells", ())?))
}

/// Return non-nil if the terminal can show COLOR, or something like it.
#[function]
fn color_supported_p(editor: &Editor, color: Value, _frame: Option<Value>, _background_p: Flag) -> Result<bool> {
    editor.call("display-supports-face-attributes-p", (editor.list((sym(":foreground"), color)),))
}

/// Read a colour's name or its #RGB notation after PROMPT, and return it; with CONVERT-TO-RGB, always in that notation.
/// ALLOW-EMPTY-NAME takes an empty answer. MSG shows the result.
#[command(interactive = "i\np\ni\np")]
pub fn read_color(
    editor: &Editor,
    prompt: Option<Text>,
    convert_to_rgb: Flag,
    allow_empty_name: Flag,
    msg: Flag,
    _style: &[Value],
) -> Result<String> {
    let prompt = prompt.unwrap_or_else(|| Text::new(editor, "Color (name or #RGB triplet): "));
    let all = defined_colors(editor, None)?.into_iter().chain(names().map(str::to_owned)).collect::<Vec<_>>();
    let answer: String =
        editor.with_binding("completion-ignore-case", true, || editor.call("completing-read", (prompt, all)))?;
    let of_palette = || {
        tenon_color_names::palette_index(&answer)
            .map(|index| tenon_color_names::palette_color(index).map(|part| u16::from(part) * 257))
    };
    let color = match tenon_color_names::parse(&answer).or_else(of_palette) {
        Some([r, g, b]) if convert_to_rgb => format!("#{r:04x}{g:04x}{b:04x}"),
        None if !(answer.starts_with("unspecified") || answer.is_empty() && allow_empty_name) => {
            return Err(Error::user(format!("There is no colour ‘{answer}’")));
        }
        _ => answer,
    };
    if msg {
        editor.message(format!("Color: ‘{color}’"))?;
    }
    Ok(color)
}

#[cfg(test)]
mod tests {
    use super::color_names;

    #[test]
    fn a_terminal_has_a_name_for_each_of_its_colours() {
        assert_eq!([0, 8, 16, 256].map(|count| color_names(count).len()), [0, 8, 16, 256]);
        assert!(color_names(1 << 24).contains(&"DarkOrange".to_owned()));
    }
}
