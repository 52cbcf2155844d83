//! Browse, edit and save options and faces.

mod actions;
mod browse;
mod buffer;
mod dirlocals;
mod face;
mod find;
mod group;
mod host_options;
mod icon;
mod item;
mod look;
mod standard_groups;
mod state;
mod subject;
mod variable;

use tenon_plugin_api::prelude::*;

#[on_load]
fn prepare(editor: &Editor) -> Result<()> {
    for definition in editor.read(concat!("(", include_str!("types.eld"), ")"))?.iter() {
        editor.run("apply", (sym("define-widget"), definition))?;
    }
    // The standard types are defined once the widgets' library is open.
    editor.run("widgetp", ((),))?;
    host_options::join_groups(editor)
}
