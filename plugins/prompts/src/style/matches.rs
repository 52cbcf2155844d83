//! Finding what a pattern matches in a table.

use tenon_plugin_api::prelude::*;

use super::pattern::{Gap, Pattern};
use super::{Candidates, highlight};
use crate::directory;
use crate::strings::{length, split};
use crate::table::{Table, case};

/// The characters that separate words for the `partial-completion' style and for `minibuffer-complete-word'.
#[option(group = "minibuffer")]
static COMPLETION_PCM_WORD_DELIMITERS: Variable<String> = Variable::new("-_./:| ");

/// The names that match in one field of a text, and the text around that.
pub struct Matches {
    pub pattern: Pattern,
    pub names: Vec<Value>,
    prefix: String,
    suffix: String,
}

/// Makes a pattern of the field's text before and after point.
pub type Compile<'a> = &'a dyn Fn(&str, &str) -> Pattern;

fn matching(editor: &Editor, table: &Table, prefix: &str, pattern: &Pattern) -> Result<Vec<Value>> {
    let start = format!("{prefix}{}", pattern.prefix());
    if pattern.is_prefix() {
        return table.all(editor, start);
    }
    let regexps = editor.cons(pattern.regexp(), editor.get::<Value>("completion-regexp-list")?);
    editor.with_binding("completion-regexp-list", regexps, || {
        let names: Value = table.all(editor, start)?;
        // A function need not heed the regexps.
        if table.is_function(editor)? { editor.call("all-completions", ("", names)) } else { names.to(editor) }
    })
}

impl Matches {
    pub fn find(editor: &Editor, text: &str, table: &Table, point: usize, compile: Compile) -> Result<Matches> {
        let (before, after) = split(text, point);
        let (start, end) = table.boundaries(editor, before, after)?;
        let ((prefix, head), (tail, suffix)) = (split(before, start), split(after, end));
        let pattern = compile(head, tail);
        let names = matching(editor, table, prefix, &pattern)?;
        Ok(Matches { pattern, names, prefix: prefix.to_owned(), suffix: suffix.to_owned() })
    }

    /// Matches word by word. Earlier fields, such as directories, may be cut short too.
    pub fn by_words(editor: &Editor, text: &str, table: &Table, point: usize) -> Result<Matches> {
        editor.checkpoint()?;
        let delimiters = COMPLETION_PCM_WORD_DELIMITERS.get(editor)?;
        let is_delimiter = |c| delimiters.contains(c);
        let compile = |head: &str, tail: &str| {
            Pattern::default().words(head, is_delimiter).gap(Gap::Point).words(tail, is_delimiter)
        };
        let last = Matches::find(editor, text, table, point, &compile)?;
        let mut earlier = last.prefix.clone();
        let Some(separator) = earlier.pop().filter(|_| last.names.is_empty()) else { return Ok(last) };
        if table.attempt(editor, &last.prefix)?.is_true() {
            return Ok(last);
        }
        let parents = Matches::by_words(editor, &earlier, table, length(&earlier))?;
        let mut names = Vec::new();
        for parent in &parents.names {
            let name: String = parent.to(editor)?;
            if name.ends_with(separator) && !directory::is_dots(&name) {
                for child in matching(editor, table, &format!("{}{name}", parents.prefix), &last.pattern)? {
                    names.push(editor.call("concat", (parent, child))?);
                }
            }
        }
        let pattern = parents.pattern.without_point().gap(Gap::Any).text(&separator.to_string()).then(&last.pattern);
        Ok(Matches { pattern, names, prefix: parents.prefix, suffix: last.suffix })
    }

    /// The answer for `completion-all-completions`.
    pub fn list(self, editor: &Editor) -> Result<Candidates> {
        let names =
            if self.names.is_empty() { self.names } else { highlight::by_pattern(editor, self.pattern, self.names)? };
        Ok(Candidates { names, base: length(&self.prefix) })
    }

    /// The answer for `completion-try-completion`.
    pub fn merge(self, editor: &Editor) -> Result<Value> {
        let mut names = self.names.iter().map(|name| name.to(editor)).collect::<Result<Vec<String>>>()?;
        if editor.get("minibuffer-completing-file-name")? {
            names = directory::without_ignored(editor, names)?;
        }
        match names.as_slice() {
            [] => return Ok(Value::NIL),
            [only] if *only == self.pattern.typed() => return Ok(true.into_lisp(editor)),
            _ => {}
        }
        let (merged, point) = self.pattern.merge(&names, case(editor)?);
        let suffix = if point == length(&merged) { unshared_suffix(&merged, &self.suffix) } else { &self.suffix };
        Ok(editor.cons(format!("{}{merged}{suffix}", self.prefix), length(&self.prefix) + point))
    }
}

/// `suffix` without a first character that `completion` already ends with, as a directory does with its slash.
pub fn unshared_suffix<'a>(completion: &str, suffix: &'a str) -> &'a str {
    completion.chars().next_back().and_then(|last| suffix.strip_prefix(last)).unwrap_or(suffix)
}
