//! Completion styles: choosing the one that has an answer.

mod builtin;
pub mod highlight;
mod matches;
mod pattern;

use tenon_plugin_api::prelude::*;

use crate::strings::split;
use crate::table::metadata::Metadata;
use crate::table::{Table, first_success};

/// The ways of matching that completion tries, in order, until one finds something. See `completion-styles-alist'.
#[option(group = "minibuffer")]
static COMPLETION_STYLES: Variable<Vec<Symbol>> = Variable::new(&["basic", "partial-completion", "emacs22"]);

/// The known completion styles, each as (NAME TRY-FUNCTION ALL-FUNCTION DOC).
/// The functions take a string, a table, a predicate and the index of point, and answer as
/// `completion-try-completion' and `completion-all-completions' do.
#[variable]
static COMPLETION_STYLES_ALIST: Variable<Value> = Variable::new(
    r#"'((emacs21 completion-emacs21-try-completion completion-emacs21-all-completions "The whole text is a prefix.")
    (emacs22 completion-emacs22-try-completion completion-emacs22-all-completions "The text before point is a prefix.")
    (basic completion-basic-try-completion completion-basic-all-completions "A prefix, then the text after point.")
    (partial-completion completion-pcm-try-completion completion-pcm-all-completions "Each word is a prefix.")
    (substring completion-substring-try-completion completion-substring-all-completions "The text is anywhere.")
    (flex completion-flex-try-completion completion-flex-all-completions "The characters come in order.")
    (initials completion-initials-try-completion completion-initials-all-completions "Each letter starts a word.")
    (shorthand completion-shorthand-try-completion completion-shorthand-all-completions "A shorthand is expanded."))"#,
);

/// Return the styles to try for a table with METADATA.
#[function(name = "completion--styles")]
fn styles(editor: &Editor, metadata: Value) -> Result<Vec<Value>> {
    let mut styles: Vec<Value> =
        Metadata(metadata).category_setting(editor, "styles")?.unwrap_or_default().to(editor)?;
    for style in COMPLETION_STYLES.get(editor)? {
        if !styles.contains(&style) {
            styles.push(Value::clone(&style));
        }
    }
    Ok(styles)
}

/// Call the Nth function of each style on STRING, TABLE, PRED and POINT, until one has an answer.
/// That style may change the order of completions through METADATA.
#[function(name = "completion--nth-completion")]
fn ask_styles(
    editor: &Editor,
    n: usize,
    string: Text,
    table: Value,
    pred: Value,
    point: usize,
    metadata: Value,
) -> Result<Value> {
    let metadata = match metadata.non_nil() {
        Some(given) => given,
        None => Metadata::of(editor, &Table::new(table.clone(), pred.clone()), split(&string.to_string(), point).0)?.0,
    };
    first_success(editor, editor.call("completion--styles", (&metadata,))?, |style: Value| {
        let Some(entry) = COMPLETION_STYLES_ALIST.get(editor)?.assq(&style) else {
            return Err(Error::new(format!("Invalid completion style {}", editor.print(style)?)));
        };
        let answer: Value = editor.funcall(&entry.nth(n), (&string, &table, &pred, point))?;
        if let Some(adjust) = editor.property::<Option<Function>>(&style, "completion--adjust-metadata")?
            && answer.is_true()
        {
            editor.run("setcdr", (&metadata, adjust.call::<Value>(editor, (&metadata,))?.cdr()))?;
        }
        Ok(answer)
    })
}

/// Complete STRING, in which point is at the index POINT, from TABLE and PRED by `completion-styles'.
/// Return nil if nothing matches, t if STRING is the only match, and otherwise (NEW-STRING . NEW-POINT).
/// METADATA is that of TABLE.
#[function]
fn completion_try_completion(
    editor: &Editor,
    string: Text,
    table: Value,
    pred: Value,
    point: usize,
    metadata: Option<Value>,
) -> Result<Value> {
    editor.call("completion--nth-completion", (1, string, table, pred, point, metadata))
}

/// List the matches of STRING, in which point is at the index POINT, in TABLE and PRED by `completion-styles'.
/// The last cdr of the list may be the number of characters of STRING that come before each match.
/// METADATA is that of TABLE.
#[function]
fn completion_all_completions(
    editor: &Editor,
    string: Text,
    table: Value,
    pred: Value,
    point: usize,
    metadata: Option<Value>,
) -> Result<Value> {
    highlight::COMPLETION_LAZY_HILIT_FN.set(editor, None)?;
    editor.call("completion--nth-completion", (2, string, table, pred, point, metadata))
}

/// Completions, each of which takes the place of what follows the first `base` characters of the text.
pub struct Candidates {
    pub names: Vec<Value>,
    pub base: usize,
}

impl FromLisp for Candidates {
    fn from_lisp(editor: &Editor, list: Value) -> Result<Candidates> {
        let base = editor.call::<Value>("last", (&list,))?.cdr().to::<Option<usize>>(editor)?;
        Ok(Candidates { names: list.iter().collect(), base: base.unwrap_or(0) })
    }
}

impl IntoLisp for Candidates {
    fn into_lisp(self, editor: &Editor) -> Value {
        let end = (!self.names.is_empty()).then_some(self.base).into_lisp(editor);
        self.names.into_iter().rev().fold(end, |rest, name| editor.cons(name, rest))
    }
}
