//! Reading a regexp in the minibuffer.

use tenon_plugin_api::prelude::*;

/// The regexps that were typed in the minibuffer.
#[variable]
static REGEXP_HISTORY: Variable<Value> = Variable::new("nil");

/// If non-nil, the function that gives `read-regexp' its default where the caller names a function or none.
#[option(group = "matching")]
static READ_REGEXP_DEFAULTS_FUNCTION: Variable<Option<Function>> = Variable::new(None);

/// The active region and the symbol at point, where there are such.
pub fn texts_at_point(editor: &Editor) -> Result<Vec<Text>> {
    let region = editor.has_active_region()?.then(|| editor.text(editor.region()?)?.without_properties(editor));
    let symbol: Option<Text> = editor.call("thing-at-point", (sym("symbol"), true))?;
    Ok(region.transpose()?.into_iter().chain(symbol).collect())
}

/// Return the regexps that `read-regexp' offers on M-n: for the text at point and for the last searches.
#[function]
pub fn read_regexp_suggestions(editor: &Editor) -> Result<Vec<Value>> {
    let newest = |ring| editor.get::<Value>(ring).map(|ring| ring.car().non_nil());
    let mut found = Vec::new();
    for text in texts_at_point(editor)? {
        found.extend([editor.call("regexp-quote", (&text,))?, editor.call("isearch-symbol-regexp", (text,))?]);
    }
    found.extend(newest("regexp-search-ring")?);
    found.extend(newest("search-ring")?.map(|text| editor.call("regexp-quote", (text,))).transpose()?);
    Ok(found)
}

/// Read a regexp after PROMPT, with HISTORY or else `regexp-history'.
/// DEFAULTS is a regexp, a list of them, a function that returns those, or `regexp-history-last'.
#[function]
fn read_regexp(editor: &Editor, prompt: Text, defaults: Option<Value>, history: Option<Value>) -> Result<Text> {
    let history = history.unwrap_or_else(|| REGEXP_HISTORY.symbol(editor));
    let mut defaults = defaults.unwrap_or_default();
    if defaults.is_true() && defaults.kind() == Kind::Symbol {
        let source = READ_REGEXP_DEFAULTS_FUNCTION.get(editor)?.map_or(defaults, |function| function.into_lisp(editor));
        defaults = match source.is_symbol("regexp-history-last") {
            true => editor.call::<Value>("symbol-value", (&history,))?.car(),
            false => editor.funcall(&source, ())?,
        };
    }
    let mut offered: Vec<Value> = if defaults.is_string() { vec![defaults] } else { defaults.iter().collect() };
    let default = offered.first().and_then(|first| first.to::<Text>(editor).ok()).filter(|text| !text.is_empty());
    offered.extend(read_regexp_suggestions(editor)?);
    let question = match prompt.to_string().trim_end().ends_with(':') {
        true => prompt,
        false => {
            let shown = default.as_ref().map(|text| crate::isearch::state::visible(editor, text)).transpose()?;
            editor.call("format-prompt", ("%s", shown, prompt))?
        }
    };
    let read = || editor.call::<Text>("read-from-minibuffer", (question, (), (), (), &history, offered, true));
    let typed = editor.with_binding("history-add-new-input", false, read)?;
    let regexp = default.filter(|_| typed.is_empty()).unwrap_or(typed);
    editor.run("add-to-history", (history, &regexp)).map(|()| regexp)
}
