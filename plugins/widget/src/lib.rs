//! Build forms of fields, buttons and menus, and check values against types.

mod buttons;
mod checklist;
mod choice;
mod commands;
mod convert;
mod draw;
mod field;
mod format;
mod group;
mod list;
mod methods;
mod prompt;
mod sexp;

use tenon_plugin_api::prelude::*;

include_lisp!("widget.el");

/// Fields, buttons and menus in a buffer.
#[group(parent = "development")]
static WIDGETS: Group = Group::new();

/// Defines the standard types, but for those that Lisp has already defined in its own way.
#[on_load]
fn define_types(editor: &Editor) -> Result<()> {
    for definition in editor.read(concat!("(", include_str!("types.eld"), ")"))?.iter() {
        if !editor.property::<bool>(&definition.car(), "widget-type")? {
            editor.run("apply", (sym("define-widget"), definition))?;
        }
    }
    Ok(())
}
