//! The faces, names and buttons of a Customize buffer.

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::Widget;

macro_rules! faces {
    ($($(#[doc = $doc:literal])* $name:ident($($look:tt)*);)*) => {$(
        $(#[doc = $doc])*
        #[face($($look)*, group = "custom-faces")]
        pub static $name: Face = Face::new();
    )*};
}

faces! {
    /// The face of the buttons of a Customize buffer.
    CUSTOM_BUTTON(bold);
    /// The face of the links of a Customize buffer.
    CUSTOM_LINK(inherit = "link");
    /// The face of the buttons that show and hide things.
    CUSTOM_VISIBILITY(inherit = "link");
    /// The face of an option's name.
    CUSTOM_VARIABLE_TAG(bold, light(foreground = "blue1"), dark(foreground = "light blue"));
    /// The face of an obsolete option's name.
    CUSTOM_VARIABLE_OBSOLETE(inherit = "shadow", strike_through);
    /// The face of a face's name.
    CUSTOM_FACE_TAG(inherit = "custom-variable-tag");
    /// The face of a group's name.
    CUSTOM_GROUP_TAG(inherit = "custom-variable-tag");
    /// The face of the state of a setting that is standard.
    CUSTOM_STATE(light(foreground = "dark green"), dark(foreground = "lime green"));
    /// The face of the state of a setting that has been edited.
    CUSTOM_MODIFIED(inherit = "warning");
    /// The face of the reason why a value is refused.
    CUSTOM_INVALID(inherit = "error");
    /// The face of the state of a setting that lasts for this session.
    CUSTOM_SET(inherit = "success");
    /// The face of the state of a setting that is saved.
    CUSTOM_SAVED(inherit = "success");
    /// The face of the state of a setting that comes from a theme.
    CUSTOM_THEMED(inherit = "custom-state");
    /// The face of the state of a setting that was changed outside Customize.
    CUSTOM_CHANGED(inherit = "warning");
    /// The face of the state of a variable that is not an option.
    CUSTOM_ROGUE(inherit = "warning");
    /// The face of the field for a comment.
    CUSTOM_COMMENT(inherit = "widget-field");
    /// The face of the label of a comment.
    CUSTOM_COMMENT_TAG(inherit = "shadow");
}

/// Whether names are shown as capitalized words, rather than as Lisp has them.
#[option(group = "customize")]
static CUSTOM_UNLISPIFY_TAG_NAMES: Variable<bool> = Variable::new(true);

fn words(name: &str) -> String {
    let capitalized = name.split('-').map(|word| {
        let mut chars = word.chars();
        chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).collect::<String>()
    });
    capitalized.collect::<Vec<_>>().join(" ")
}

/// Return the name that Customize shows for SYMBOL.
#[function]
pub fn custom_unlispify_tag_name(editor: &Editor, symbol: Symbol) -> Result<String> {
    if !CUSTOM_UNLISPIFY_TAG_NAMES.get(editor)? {
        return Ok(symbol.name());
    }
    Ok(editor.property::<Option<String>>(&symbol, "custom-tag")?.unwrap_or_else(|| words(&symbol.name())))
}

/// A button, not yet drawn, that calls `action` with itself and the event that pressed it.
pub fn button(
    editor: &Editor,
    label: &str,
    face: Face,
    action: impl Fn(&Editor, Widget, Option<Value>) -> Result<()> + 'static,
) -> Result<Widget> {
    let button = Widget::convert(editor, editor.read(r#"(item :format "%[%t%]")"#)?)?;
    button.put(editor, ":tag", label)?;
    button.put(editor, ":button-face", face)?;
    button.put(editor, ":action", editor.function(move |editor, (button, event)| action(editor, button, event)))?;
    Ok(button)
}

/// Draws a button that is no part of another widget.
pub fn draw_button(
    editor: &Editor,
    label: &str,
    action: impl Fn(&Editor, Option<Value>) -> Result<()> + 'static,
) -> Result<()> {
    button(editor, label, CUSTOM_BUTTON, move |editor, _, event| action(editor, event))?.run(editor, ":create", ())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_name_becomes_capitalized_words() {
        assert_eq!(["kill-ring-max", "été--x", "TeX"].map(super::words), ["Kill Ring Max", "Été  X", "TeX"]);
    }
}
