//! Editing an icon.

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::Widget;

use crate::item::Item;
use crate::subject::{Form, Records, Settable};

pub struct Icons;

impl Settable for Icons {
    fn records(&self) -> Records {
        Records {
            layers: "theme-icon",
            set: "customized-icon",
            saved: "saved-icon",
            comment: "icon-comment",
            set_comment: "customized-icon-comment",
            saved_comment: "saved-icon-comment",
        }
    }

    fn editor_of(&self, editor: &Editor, item: &Item) -> Result<Widget> {
        let spec = editor.call("icon-complete-spec", (&item.symbol, (), true))?;
        let typed = Widget::convert(editor, sym("custom-icon-spec"))?;
        let is_typed = item.form(editor) != Form::Lisp && typed.matches(editor, &spec)?;
        if is_typed { typed } else { Widget::convert(editor, sym("sexp"))? }.holding(editor, spec)
    }

    fn setting(&self, _: &Editor, _: &Item, value: Value) -> Result<Value> {
        Ok(value)
    }

    /// An icon is looked up in its layers each time that it is shown.
    fn take_effect(&self, editor: &Editor, _: &Symbol, _: Option<&Value>) -> Result<()> {
        editor.run("force-mode-line-update", (true,))
    }
}
