//! Where a setting stands, and the line that tells it.

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::Widget;

use crate::item::Item;
use crate::look::*;
use crate::subject::Subject;

/// A group stands as the greatest of its members.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Symbolic)]
pub enum Standing {
    Hidden,
    Standard,
    Rogue,
    Themed,
    Saved,
    Changed,
    Set,
    Modified,
    Invalid,
}

impl Standing {
    pub fn is_edited(self) -> bool {
        self >= Standing::Modified
    }

    /// Whether what is shown is not what a later session would have.
    pub fn is_unsaved(self) -> bool {
        self >= Standing::Changed || self == Standing::Rogue
    }

    fn face(self) -> Face {
        match self {
            Standing::Hidden | Standing::Standard => CUSTOM_STATE,
            Standing::Rogue => CUSTOM_ROGUE,
            Standing::Themed => CUSTOM_THEMED,
            Standing::Saved => CUSTOM_SAVED,
            Standing::Changed => CUSTOM_CHANGED,
            Standing::Set => CUSTOM_SET,
            Standing::Modified => CUSTOM_MODIFIED,
            Standing::Invalid => CUSTOM_INVALID,
        }
    }

    fn description(self) -> &'static str {
        match self {
            Standing::Hidden | Standing::Standard => "STANDARD.",
            Standing::Rogue => "NO CUSTOMIZATION DATA; this is not declared as an option.",
            Standing::Themed => "THEMED.",
            Standing::Saved => "SAVED and set.",
            Standing::Changed => "CHANGED outside Customize.",
            Standing::Set => "SET for current session only.",
            Standing::Modified => "EDITED; set or save it for it to take effect.",
            Standing::Invalid => "INVALID; the value shown cannot be set.",
        }
    }

    fn group_description(self) -> &'static str {
        match self {
            Standing::Hidden | Standing::Standard => "the members shown are all standard.",
            Standing::Rogue => "a member is not declared as an option.",
            Standing::Themed => "a theme sets a member.",
            Standing::Saved => "a member is saved.",
            Standing::Changed => "a member was changed outside Customize.",
            Standing::Set => "a member is set but not saved.",
            Standing::Modified => "a member is edited but not set.",
            Standing::Invalid => "a member's value is invalid.",
        }
    }
}

/// Draw the State button of the parent of WIDGET, and the state that is the value of WIDGET.
#[function(name = "custom--draw-state")]
fn draw_state(editor: &Editor, widget: Widget) -> Result<()> {
    let (item, standing): (Item, Standing) = (widget.get(editor, ":parent")?, widget.value(editor)?);
    editor.insert("   ")?;
    let menu = button(editor, "[ State ]", CUSTOM_BUTTON, |editor, button, event| {
        editor.run("widget-parent-action", (button, event))
    })?;
    widget.draw_button(editor, menu)?;
    let text = if item.subject == Subject::Group { standing.group_description() } else { standing.description() };
    let note = if item.widget.has(editor, ":mismatch") { " (mismatch)\n" } else { "\n" };
    editor.insert(editor.concat((": ", standing.face().paint(editor, text)?, note))?)
}
