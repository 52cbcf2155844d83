//! Paragraphs.

use tenon_plugin_api::prelude::*;

use crate::{repeat, skip};

/// A regexp for the start of a line that starts or separates paragraphs.
#[option(group = "paragraphs")]
static PARAGRAPH_START: Variable<Text> = Variable::new("\x0c\\|[ \t]*$");

/// A regexp for the start of a line that separates paragraphs.
#[option(group = "paragraphs")]
static PARAGRAPH_SEPARATE: Variable<Text> = Variable::new("[ \t\x0c]*$");

/// Non-nil means that `fill-prefix' has no say in where paragraphs start.
#[option(group = "paragraphs")]
static PARAGRAPH_IGNORE_FILL_PREFIX: Variable<bool> = Variable::new(false);

/// Non-nil means that only a newline with the `hard' property can come before a line that starts a paragraph.
#[variable(local)]
static USE_HARD_NEWLINES: Variable<bool> = Variable::new(false);

/// Move to the end of a paragraph ARG times, or to the start if ARG is negative.
/// Return how many paragraphs were left to move over.
#[command(interactive = "^p", keys = ["M-}", "C-<down>"])]
fn forward_paragraph(editor: &Editor, arg: Option<i64>) -> Result<i64> {
    let (count, from, lines) = (arg.unwrap_or(1), editor.point(), Lines::new(editor)?);
    let left = repeat(count, || if count > 0 { lines.forward() } else { lines.backward() })?;
    editor.run("constrain-to-field", ((), from, true))?;
    Ok(left)
}

/// Move to the start of a paragraph ARG times, or to the end if ARG is negative.
/// An empty line just before a paragraph counts as its start.
#[command(interactive = "^p", keys = ["M-{", "C-<up>"])]
fn backward_paragraph(editor: &Editor, arg: Option<i64>) -> Result<Value> {
    editor.call("forward-paragraph", (-arg.unwrap_or(1),))
}

/// Move back to the first visible character of a paragraph.
#[function]
pub fn start_of_paragraph_text(editor: &Editor) -> Result<()> {
    let origin = editor.point();
    loop {
        let from = editor.point();
        editor.run("forward-paragraph", (-1,))?;
        let start = editor.point();
        skip(editor, " \t\n", editor.end())?;
        if editor.point() < origin {
            return Ok(());
        }
        editor.goto(start);
        if start == editor.start() || start >= from {
            return Ok(());
        }
    }
}

/// Move on to the end of the last line of a paragraph.
#[function]
pub fn end_of_paragraph_text(editor: &Editor) -> Result<()> {
    loop {
        let from = editor.point();
        editor.run("forward-paragraph", (1,))?;
        if editor.char_before(editor.point())? == Some('\n') {
            editor.goto(editor.point() - 1);
        }
        if editor.point() > from {
            return Ok(());
        }
        editor.run("forward-char", (1,))?;
        if editor.point() == editor.end() {
            return Ok(());
        }
    }
}

/// Tells what part the line at point plays. Between steps, point is at the start of a line.
struct Lines<'a> {
    editor: &'a Editor,
    start: Text,
    separator: Text,
    /// A regexp for the fill prefix. With one, any line that lacks it starts a paragraph.
    prefix: Option<Text>,
    margin: usize,
}

impl<'a> Lines<'a> {
    fn new(editor: &'a Editor) -> Result<Self> {
        let unanchored = |regexp: Text| match regexp.to_string().starts_with('^') {
            true => editor.call("substring", (regexp, 1)),
            false => Ok(regexp),
        };
        let is_heeded = !PARAGRAPH_IGNORE_FILL_PREFIX.get(editor)?;
        let prefix = editor.get::<Option<Text>>("fill-prefix")?.filter(|prefix| is_heeded && !prefix.is_empty());
        let prefix: Option<Text> = prefix.map(|prefix| editor.call("regexp-quote", (prefix,))).transpose()?;
        let mut separator = unanchored(PARAGRAPH_SEPARATE.get(editor)?)?;
        if let Some(prefix) = &prefix {
            separator = editor.call("concat", (separator, r"\|", prefix, "[ \t]*$"))?;
        }
        let start = unanchored(PARAGRAPH_START.get(editor)?)?;
        Ok(Lines { editor, start, separator, prefix, margin: editor.get("left-margin")? })
    }

    fn matches(&self, regexp: &Text) -> Result<bool> {
        let (editor, from) = (self.editor, self.editor.point());
        editor.goto(editor.skip(from, from + self.margin, |c| c == ' ' || c == '\t')?);
        let matches = editor.looking_at(regexp);
        editor.goto(from);
        matches
    }

    fn separates(&self) -> Result<bool> {
        self.matches(&self.separator)
    }

    /// Whether the line cannot belong with the one before.
    fn breaks(&self) -> Result<bool> {
        let editor = self.editor;
        if self.separates()? {
            return Ok(true);
        }
        if let Some(prefix) = &self.prefix {
            return Ok(!self.matches(prefix)?);
        }
        let may_start = !USE_HARD_NEWLINES.get(editor)?
            || editor.point() == editor.start()
            || editor.call("get-text-property", (editor.point() - 1, editor.symbol("hard")))?;
        Ok(may_start && self.matches(&self.start)?)
    }

    fn forward(&self) -> Result<bool> {
        let editor = self.editor;
        if editor.point() == editor.end() {
            return Ok(false);
        }
        editor.forward_line(0)?;
        while editor.point() < editor.end() && self.separates()? {
            editor.forward_line(1)?;
        }
        let has_paragraph = editor.point() < editor.end();
        editor.forward_line(1)?;
        while editor.point() < editor.end() && !self.breaks()? {
            editor.forward_line(1)?;
        }
        Ok(has_paragraph)
    }

    fn backward(&self) -> Result<bool> {
        let (editor, from) = (self.editor, self.editor.point());
        if from == editor.start() {
            return Ok(false);
        }
        if !editor.looking_at(&self.separator)? && self.follows_empty_line()? {
            editor.goto(from - 1);
            if self.separates()? {
                return Ok(true);
            }
        }
        editor.goto(from - 1);
        editor.forward_line(0)?;
        while editor.point() > editor.start() && self.separates()? {
            editor.forward_line(-1)?;
        }
        if editor.point() == editor.start() {
            return Ok(false);
        }
        while editor.point() > editor.start() && !self.breaks()? {
            editor.forward_line(-1)?;
        }
        if self.separates()? {
            editor.forward_line(1)?;
        }
        if self.follows_empty_line()? {
            editor.goto(editor.point() - 1);
        }
        Ok(true)
    }

    fn follows_empty_line(&self) -> Result<bool> {
        let (editor, point) = (self.editor, self.editor.point());
        Ok(editor.char_before(point)? == Some('\n') && editor.char_before(point - 1)?.is_none_or(|c| c == '\n'))
    }
}
