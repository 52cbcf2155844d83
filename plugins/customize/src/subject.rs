//! The kinds of thing that can be customized, and what each must offer to be edited.

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::Widget;

use crate::item::Item;
use crate::state::Standing;
use crate::{face, icon, variable};

/// Each is named after its type of widget.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Symbolic)]
pub enum Subject {
    #[symbol = "custom-variable"]
    Variable,
    #[symbol = "custom-face"]
    Face,
    #[symbol = "custom-icon"]
    Icon,
    #[symbol = "custom-group"]
    Group,
}

/// How a setting is shown for editing.
#[derive(Clone, Copy, PartialEq, Symbolic)]
pub enum Form {
    /// As its type says; for a face, its attributes on this display.
    Edit,
    /// A face's spec for every display.
    All,
    Lisp,
}

/// The properties of a symbol in which its settings of one kind are kept.
pub struct Records {
    pub layers: &'static str,
    pub set: &'static str,
    pub saved: &'static str,
    pub comment: &'static str,
    pub set_comment: &'static str,
    pub saved_comment: &'static str,
}

/// A setting is a form for an option, and a spec for a face or an icon.
pub trait Settable {
    fn records(&self) -> Records;

    /// A widget, not yet drawn, that holds the present setting.
    fn editor_of(&self, editor: &Editor, item: &Item) -> Result<Widget>;

    /// The setting that the `value` of that widget stands for.
    fn setting(&self, editor: &Editor, item: &Item, value: Value) -> Result<Value>;

    /// What the properties `set` and `saved` hold for `setting`.
    fn record(&self, _: &Editor, setting: &Value) -> Value {
        setting.clone()
    }

    /// The setting that such a `record` holds.
    fn recorded(&self, record: &Value) -> Value {
        record.clone()
    }

    /// Gives `symbol` the user's new `setting`, or with none what the themes or its declaration have for it.
    fn take_effect(&self, editor: &Editor, symbol: &Symbol, setting: Option<&Value>) -> Result<()>;

    fn standing(&self, editor: &Editor, symbol: &Symbol) -> Result<Standing> {
        self.recorded_standing(editor, symbol)
    }

    /// Where `symbol` stands if nothing has changed it behind Customize's back.
    fn recorded_standing(&self, editor: &Editor, symbol: &Symbol) -> Result<Standing> {
        let records = self.records();
        let top = editor.property::<Value>(symbol, records.layers)?.car().car();
        Ok(match (editor.property(symbol, records.set)?, editor.property(symbol, records.saved)?) {
            (true, _) => Standing::Set,
            (_, true) => Standing::Saved,
            _ if top.is_nil() => Standing::Standard,
            _ if top.is_symbol("changed") || top.is_symbol("user") => Standing::Changed,
            _ => Standing::Themed,
        })
    }
}

impl Subject {
    pub const SETTINGS: [Subject; 3] = [Subject::Variable, Subject::Face, Subject::Icon];

    pub fn settable(self) -> Option<&'static dyn Settable> {
        match self {
            Subject::Variable => Some(&variable::Options),
            Subject::Face => Some(&face::Faces),
            Subject::Icon => Some(&icon::Icons),
            Subject::Group => None,
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Subject::Variable => "Option",
            Subject::Face => "Face",
            Subject::Icon => "Icon",
            Subject::Group => "Group",
        }
    }

    /// Whether `symbol` names a thing of this kind.
    pub fn has(self, editor: &Editor, symbol: &Value) -> Result<bool> {
        match self {
            Subject::Variable => editor.call("custom-variable-p", (symbol,)),
            Subject::Face => editor.call("facep", (symbol,)),
            Subject::Icon => editor.property(symbol, "icon--properties"),
            Subject::Group => {
                Ok(editor.property(symbol, "custom-group")? || editor.property(symbol, "group-documentation")?)
            }
        }
    }

    pub fn documentation(self, editor: &Editor, symbol: &Symbol) -> Result<Option<String>> {
        match self {
            Subject::Variable => editor.call("documentation-property", (symbol, sym("variable-documentation"))),
            Subject::Face => editor.call("face-documentation", (symbol,)),
            Subject::Icon => editor.call("icon-documentation", (symbol,)),
            Subject::Group => editor.call("documentation-property", (symbol, sym("group-documentation"))),
        }
    }
}

/// Something to customize. In Lisp it is `(NAME TYPE)`.
#[derive(Clone, PartialEq)]
pub struct Entry {
    pub symbol: Symbol,
    pub subject: Subject,
}

impl FromLisp for Entry {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Entry> {
        Ok(Entry { symbol: value.car().to(editor)?, subject: value.nth(1).to(editor)? })
    }
}

impl IntoLisp for Entry {
    fn into_lisp(self, editor: &Editor) -> Value {
        editor.list((self.symbol, self.subject))
    }
}

/// The symbols that pass `test`, in the order of their names.
pub fn symbols(editor: &Editor, test: impl Fn(&Editor, &Symbol) -> Result<bool> + 'static) -> Result<Vec<Symbol>> {
    editor.call("apropos-internal", ("", editor.function(move |editor, (symbol,)| test(editor, &symbol))))
}
