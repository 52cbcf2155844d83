//! What a table says about itself, and the settings for its category.

use tenon_plugin_api::prelude::*;

use super::Table;

/// A plist of settings for the completion in progress.
/// It may have any property of a table's metadata as a keyword, such as `:annotation-function', and `:exit-function',
/// which is called with the text and `finished', `sole' or `exact' when completion is done.
#[variable]
pub static COMPLETION_EXTRA_PROPERTIES: Variable<Value> = Variable::new("nil");

/// The settings that each category of completion starts with, in the form of `completion-category-overrides'.
#[variable]
static COMPLETION_CATEGORY_DEFAULTS: Variable<Value> = Variable::new(
    "'((buffer (styles basic substring)) (unicode-name (styles basic substring)) (project-file (styles substring))
       (xref-location (styles substring)) (info-menu (styles basic substring))
       (symbol-help (styles basic shorthand substring)) (calendar-month (display-sort-function . identity)))",
);

/// Your settings for categories of completion, such as `file' and `buffer'.
/// Each element is (CATEGORY (PROPERTY . VALUE)...). `styles' come before `completion-styles', `cycle' replaces
/// `completion-cycle-threshold', and any other property replaces that of the table's metadata.
#[option(group = "minibuffer", custom_type = "(alist :key-type symbol :value-type (alist :key-type symbol))")]
static COMPLETION_CATEGORY_OVERRIDES: Variable<Value> = Variable::new("nil");

/// A list of the form (metadata (PROPERTY . VALUE)...).
pub struct Metadata(pub Value);

impl Metadata {
    pub fn of(editor: &Editor, table: &Table, text: impl IntoLisp) -> Result<Metadata> {
        editor.call("completion-metadata", (text, &table.collection, &table.predicate)).map(Metadata)
    }

    pub fn function(&self, editor: &Editor, property: &'static str) -> Result<Option<Function>> {
        editor.call("completion-metadata-get", (&self.0, sym(property)))
    }

    /// The value of `property` in the settings for the table's category, if it is there.
    pub fn category_setting(&self, editor: &Editor, property: &'static str) -> Result<Option<Value>> {
        let category: Value = editor.call("completion-metadata-get", (&self.0, sym("category")))?;
        Ok(category_entry(editor, category, editor.symbol(property))?.map(|entry| entry.cdr()))
    }
}

/// Return the metadata of TABLE for STRING and PRED, as (metadata (PROPERTY . VALUE)...).
#[function]
fn completion_metadata(editor: &Editor, string: Value, table: Value, pred: Value) -> Result<Value> {
    let answer = Table::new(table, pred).answer(editor, string, &editor.symbol("metadata"))?;
    Ok(editor.cons(sym("metadata"), answer.car().is_symbol("metadata").then(|| answer.cdr())))
}

/// Return (TAG . VALUE) from the settings for CATEGORY, or nil.
#[function(name = "completion--category-override")]
fn category_entry(editor: &Editor, category: Value, tag: Value) -> Result<Option<Value>> {
    let find = |settings: Value| settings.assq(&category)?.cdr().assq(&tag);
    Ok(find(COMPLETION_CATEGORY_OVERRIDES.get(editor)?).or(find(COMPLETION_CATEGORY_DEFAULTS.get(editor)?)))
}

fn own_property(editor: &Editor, metadata: &Value, property: &Symbol) -> Result<Value> {
    match metadata.assq(property).and_then(|entry| entry.cdr().non_nil()) {
        Some(value) => Ok(value),
        None => Ok(COMPLETION_EXTRA_PROPERTIES.get(editor)?.plist_get(&format!(":{}", property.name()))),
    }
}

/// Return the property PROP of METADATA.
/// The settings for its category come first, and `completion-extra-properties' last.
#[function]
fn completion_metadata_get(editor: &Editor, metadata: Value, prop: Symbol) -> Result<Value> {
    let category = own_property(editor, &metadata, &editor.symbol("category").to(editor)?)?;
    match category_entry(editor, category.clone(), Value::clone(&prop))? {
        Some(entry) if category.is_true() && !prop.is_symbol("category") => Ok(entry.cdr()),
        _ => own_property(editor, &metadata, &prop),
    }
}
