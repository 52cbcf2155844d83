//! Filling the comments and strings of programs.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use crate::is_blank;
use crate::paragraph::{fill_paragraph, fill_region_as_paragraph};
use crate::prefix::{FILL_PREFIX, fill_context_prefix, item_prefix};

/// The column to fill Emacs Lisp's docstrings to. Anything but an integer means `fill-column'.
#[option(group = "fill", safe = "integerp", custom_type = "(choice integer (const t))")]
static EMACS_LISP_DOCSTRING_FILL_COLUMN: Variable<Value> = Variable::new("72");

/// A regexp for what opens a comment, without the blanks after it.
fn opener(editor: &Editor) -> Result<Option<Text>> {
    let Some(start) = editor.get_if_bound::<Option<String>>("comment-start")?.flatten() else { return Ok(None) };
    (!start.trim().is_empty()).then(|| editor.concat((editor.regexp_quote(start.trim())?, "+"))).transpose()
}

/// A comment that runs to the end of its line.
struct Comment {
    line: Range<Position>,
    /// What opens it.
    marks: Range<Position>,
    has_code: bool,
}

impl Comment {
    fn on_line(editor: &Editor, position: Position, opener: &Text) -> Result<Option<Comment>> {
        let line = editor.line_at(position)?;
        let (text_start, state) = (editor.skip(line.start, line.end, is_blank)?, editor.syntax_state(line.end)?);
        let start = match state.literal_start {
            Some(start) if state.is_in_comment && start >= line.start => start,
            Some(start) if start < line.start => return Ok(None),
            _ => text_start,
        };
        editor.goto(start);
        // Where `comment-start` opens a block, as in C, the syntax table tells of line comments too.
        let is_found =
            editor.looking_at(editor.concat((opener, "!?"))?)? || state.is_in_comment && editor.looking_at("//+!?")?;
        let is_block =
            editor.get_if_bound::<Option<String>>("comment-end")?.flatten().is_some_and(|end| !end.trim().is_empty())
                && editor.call("looking-at-p", (opener,))?;
        Ok(editor.matched(0)?.filter(|_| is_found && !is_block).map(|marks| Comment {
            line,
            marks,
            has_code: start > text_start,
        }))
    }

    fn is_empty(&self, editor: &Editor) -> Result<bool> {
        Ok(editor.skip(self.marks.end, self.line.end, is_blank)? == self.line.end)
    }

    /// Whether `next`, on the following line, goes on with this one's paragraph.
    fn leads_to(&self, editor: &Editor, next: &Comment) -> Result<bool> {
        editor.goto(next.line.start);
        Ok(!next.has_code
            && !self.is_empty(editor)?
            && !next.is_empty(editor)?
            && item_prefix(editor)?.is_none()
            && editor.string(self.marks.clone())? == editor.string(next.marks.clone())?)
    }

    /// The prefix for the lines after this one, in a paragraph that ends at `end`.
    fn prefix(&self, editor: &Editor, end: Position) -> Result<Text> {
        let text_start = editor.skip(self.marks.end, self.line.end, is_blank)?;
        if self.has_code {
            editor.goto(self.marks.start);
            let (column, tab) = (editor.column()?, editor.get::<usize>("tab-width")?.max(1));
            let tabs = if editor.get("indent-tabs-mode")? { column / tab } else { 0 };
            let indentation = "\t".repeat(tabs) + &" ".repeat(column - tabs * tab);
            return editor.concat((indentation, editor.text(self.marks.start..text_start)?));
        }
        let marks = editor.regexp_quote(editor.text(self.marks.clone())?)?;
        let regexp = editor.concat(("[ \t]*", marks, r"\(?:", editor.get::<Value>("adaptive-fill-regexp")?, r"\)"))?;
        let guess = || fill_context_prefix(editor, self.line.start, end, Some(editor.regexp_quote("")?));
        match editor.with_binding("adaptive-fill-regexp", regexp, guess)? {
            Some(prefix) if prefix.to_string().contains(&editor.string(self.marks.clone())?) => Ok(prefix),
            _ => editor.text(self.line.start..text_start),
        }
    }
}

/// Fill the paragraph of the comment on this line and return t; or nil if there is none.
/// JUSTIFY is as for `fill-region'.
#[function]
fn fill_comment_paragraph(editor: &Editor, justify: Option<Value>) -> Result<bool> {
    let Some(opener) = opener(editor)? else { return Ok(false) };
    editor.save_excursion(|| {
        let here = editor.point();
        let at = |position| Comment::on_line(editor, position, &opener);
        let (Some(mut first), Some(mut last)) = (at(here)?, at(here)?) else { return Ok(false) };
        while first.line.start > editor.start()
            && let Some(previous) = at(first.line.start - 1)?
            && !previous.has_code
            && previous.leads_to(editor, &first)?
        {
            first = previous;
        }
        while last.line.end < editor.end()
            && let Some(next) = at(last.line.end + 1)?
            && last.leads_to(editor, &next)?
        {
            last = next;
        }
        if !first.is_empty(editor)? {
            let text_start = editor.skip(first.marks.end, first.line.end, is_blank)?;
            FILL_PREFIX.with(editor, Some(first.prefix(editor, last.line.end)?), || {
                fill_region_as_paragraph(editor, text_start, last.line.end, justify, false, None)
            })?;
        }
        Ok(true)
    })
}

/// The part of `limits` around point that has no line of comment.
pub fn between_comments(editor: &Editor, limits: Range<Position>) -> Result<Range<Position>> {
    let Some(opener) = opener(editor)? else { return Ok(limits) };
    let (regexp, line) = (editor.concat(("^[ \t]*", opener))?, editor.line_at(editor.point())?);
    editor.save_excursion(|| {
        editor.goto(line.start);
        let before = editor.search_backward(&regexp, limits.start.min(line.start))?;
        let start = before.map_or(Ok(limits.start), |found| editor.line_at(found.start).map(|line| line.end + 1))?;
        editor.goto(line.end);
        Ok(start..editor.search_forward(&regexp, limits.end)?.map_or(limits.end, |found| found.start))
    })
}

/// Fill the Lisp comment or the paragraph of the string at point, and return t. JUSTIFY is as for `fill-region'.
/// The first line of a docstring stays as it is.
#[command(interactive = "P")]
fn lisp_fill_paragraph(editor: &Editor, justify: Option<Value>) -> Result<bool> {
    if fill_comment_paragraph(editor, justify.clone())? {
        return Ok(true);
    }
    let extended =
        |name, more: &str| editor.concat((editor.get::<Text>(name)?, more)).map(|it| (name, it.into_lisp(editor)));
    let mut bindings = vec![
        extended("paragraph-start", "\\|\\s-*\\(?:[(;\"]\\|\\s-:\\|`(\\|#'(\\)")?,
        extended("paragraph-separate", "\\|\\s-*\".*[,.]$")?,
        ("fill-paragraph-function", Value::NIL),
        ("adaptive-fill-mode", Value::NIL),
    ];
    let column = EMACS_LISP_DOCSTRING_FILL_COLUMN.get(editor)?;
    if column.as_integer().is_some() && editor.is_mode_derived_from("emacs-lisp-mode")? {
        bindings.push(("fill-column", column));
    }
    let state = editor.syntax_state(editor.point())?;
    let limits = match state.literal_start.filter(|_| state.is_in_string) {
        Some(start) => {
            let end = editor.attempt("scan-error", || editor.scan_expressions(start, 1))?.unwrap_or_default();
            editor.line_at(start)?.start..end.unwrap_or(editor.end())
        }
        None => editor.accessible(),
    };
    editor.with_restriction(limits, || editor.with_bindings(&bindings, || fill_paragraph(editor, justify, false)))?;
    Ok(true)
}
