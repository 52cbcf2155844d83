//! Commenting out text.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use crate::delimiters::*;
use crate::layout::Frame;
use crate::options::*;

/// An entry of `comment-styles`.
struct Style {
    is_one_comment: bool,
    aligns_enders: bool,
    has_extra_lines: bool,
    indent: Value,
}

impl Style {
    fn current(editor: &Editor) -> Result<Style> {
        let entry = COMMENT_STYLES.get(editor)?.assq(&*COMMENT_STYLE.get(editor)?).unwrap_or_default();
        let [is_one_comment, aligns_enders, has_extra_lines] = [1, 2, 3].map(|index| entry.nth(index).is_true());
        Ok(Style { is_one_comment, aligns_enders, has_extra_lines, indent: entry.nth(4) })
    }
}

/// Comment out the lines from BEG to END, as `comment-style' says. With just C-u as ARG, uncomment them.
/// A number ARG is how many comment characters to use, or if negative how many to remove.
#[command(interactive = "*r\nP")]
pub fn comment_region(editor: &Editor, beg: Position, end: Position, arg: Prefix) -> Result<()> {
    comment_normalize_vars(editor, false)?;
    let range = beg.span_to(end);
    editor.save_excursion(|| COMMENT_REGION_FUNCTION.get(editor)?.call(editor, (range.start, range.end, arg)))
}

/// The part of `range` from its first to its last text, or whole lines where it holds all of their text.
fn trimmed(editor: &Editor, range: Range<Position>) -> Result<Range<Position>> {
    let is_space = |c| matches!(c, ' ' | '\t' | '\n' | '\r');
    let (first, last) =
        (editor.skip(range.start, range.end, is_space)?, editor.skip(range.end, range.start, is_space)?);
    if first >= last {
        return Err(Error::new("Nothing to comment"));
    }
    Ok(editor.line_at(first)?.start.max(range.start)..editor.line_at(last)?.end.min(range.end))
}

/// Comment out the text from BEG to END. ARG is as for `comment-region'.
#[function]
fn comment_region_default(editor: &Editor, beg: Position, end: Position, arg: Prefix) -> Result<()> {
    match arg {
        Prefix::Universal(_) => return editor.run("uncomment-region", (beg, end)),
        _ if arg.count() < 0 => return editor.run("uncomment-region", (beg, end, -arg.count())),
        _ => {}
    }
    let (mut range, mut style) = (trimmed(editor, beg..end)?, Style::current(editor)?);
    let (start, ender, padding) = (starter(editor)?, ender(editor)?, padding(editor)?);
    let starts_line = editor.blanks_around(range.start)?.start == editor.line_at(range.start)?.start;
    let ends_line = editor.blanks_around(range.end)?.end == editor.line_at(range.end)?.end;
    if starts_line {
        range.start = editor.line_at(range.start)?.start;
    }
    if ends_line {
        range.end = editor.line_at(range.end)?.end;
    }
    style.has_extra_lines &= starts_line && (ends_line || ender.is_empty());
    style.aligns_enders &= starts_line && (ends_line || ender.is_empty());
    let is_short = strip(&start).chars().count() == 1;
    let is_indented = style.indent.is_true() && !(style.indent.is_symbol("multi-char") && is_short);
    let mut extra = extra_characters(editor, arg)?;
    if !arg.is_given() && is_short && style.indent.is_symbol("multi-char") {
        extra *= 2;
    }
    let is_recognised =
        |text: &str| COMMENT_START_SKIP.get(editor)?.map_or(Ok(true), |skip| editor.is_match(skip, text));
    let repeated = pad_starter(&start, extra, &padding);
    let start = if is_recognised(&repeated)? { repeated } else { pad_starter(&start, 0, &padding) };
    let end = match ender.is_empty() && style.aligns_enders {
        true => reverse(&start).trim_end().to_owned(),
        false => pad_ender(&ender, extra, &padding),
    };
    let mut frame = Frame { next_start: start.clone(), next_end: end.clone(), start, end };
    if let Some(continuation) = COMMENT_CONTINUE.get(editor)?.filter(|_| style.is_one_comment && !ender.is_empty()) {
        frame = frame.joined(pad_starter(&continuation, extra, &padding), style.aligns_enders);
    } else {
        style.is_one_comment = false;
    }
    let empty_lines = COMMENT_EMPTY_LINES.get(editor)?;
    let spares_empty_lines = !style.is_one_comment
        && !style.aligns_enders
        && (empty_lines.is_nil() || empty_lines.is_symbol("eol") && !ender.is_empty());
    // What follows the region on its last line must not end up in the comment.
    if !ends_line && ender.is_empty() {
        editor.goto(range.end);
        editor.insert('\n')?;
        editor.indent_line()?;
    }
    let end = editor.with_restriction(range.clone(), || {
        comment_quote_nested(editor, frame.start.clone(), ender, false).map(|()| editor.end())
    })?;
    Job { editor, frame, style, is_indented, spares_empty_lines }.run(range.start..end)
}

struct Job<'a> {
    editor: &'a Editor,
    frame: Frame,
    style: Style,
    is_indented: bool,
    spares_empty_lines: bool,
}

/// The part of a line that is commented out.
struct Piece {
    range: Range<Position>,
    /// The columns that its text takes, unless it is blank.
    text: Option<Range<usize>>,
}

impl Job<'_> {
    fn pieces(&self, range: &Range<Position>) -> Result<Vec<Piece>> {
        let editor = self.editor;
        let piece = |line: Range<Position>| {
            let range = line.start.max(range.start)..line.end.min(range.end);
            let first = editor.blanks_around(range.start)?.end;
            let text =
                if first < range.end { Some(editor.column_of(first)?..editor.column_of(range.end)?) } else { None };
            Ok(Piece { range, text })
        };
        editor.lines(range.clone())?.into_iter().map(piece).collect()
    }

    fn run(&self, range: Range<Position>) -> Result<()> {
        let (editor, frame, pieces) = (self.editor, &self.frame, self.pieces(&range)?);
        let texts = || pieces.iter().filter_map(|piece| piece.text.clone());
        let left = if self.is_indented { texts().map(|text| text.start).min().unwrap_or(0) } else { 0 };
        let right = texts().map(|text| text.end).max().unwrap_or(0);
        let edges = self.style.has_extra_lines.then(|| match self.style.aligns_enders {
            true => frame.box_edges(right - left),
            false => (frame.start.trim_end().to_owned(), pad_closing_line(frame)),
        });
        // Working upwards leaves the positions of the pieces still to do as they are.
        for (index, piece) in pieces.iter().enumerate().rev() {
            editor.checkpoint()?;
            if piece.text.is_none() && self.spares_empty_lines {
                continue;
            }
            let (is_first, is_last) = (index == 0, index + 1 == pieces.len());
            editor.goto(piece.range.end);
            if self.style.aligns_enders {
                editor.insert(" ".repeat(right.saturating_sub(editor.column()?)))?;
            }
            editor.insert(if is_last && edges.is_none() { frame.end.as_str() } else { frame.next_end.as_str() })?;
            if let Some((_, bottom)) = edges.as_ref().filter(|_| is_last) {
                editor.insert('\n')?;
                editor.indent_to(left)?;
                editor.insert(bottom.as_str())?;
            }
            editor.goto(piece.range.start);
            if editor.column()? < left {
                editor.run("move-to-column", (left, true))?;
            }
            if let Some((top, _)) = edges.as_ref().filter(|_| is_first) {
                editor.insert(format!("{top}\n"))?;
                editor.indent_to(left)?;
            }
            editor.insert(if is_first && edges.is_none() {
                frame.start.as_str()
            } else {
                frame.next_start.as_str()
            })?;
        }
        Ok(())
    }
}

/// The line that closes a comment whose delimiters have lines of their own.
fn pad_closing_line(frame: &Frame) -> String {
    if frame.end.is_empty() {
        return frame.next_start.trim_end().to_owned();
    }
    let margin: String = frame.next_start.chars().take_while(|c| c.is_whitespace()).collect();
    margin + frame.end.trim_start()
}

/// Comment out the lines from BEG to END inside a box. ARG is how many characters thick its sides are.
#[command(interactive = "*r\np")]
fn comment_box(editor: &Editor, beg: Position, end: Position, arg: Prefix) -> Result<()> {
    comment_normalize_vars(editor, false)?;
    let name = if Style::current(editor)?.is_one_comment { "box-multi" } else { "box" };
    let thickness = Prefix::Number(COMMENT_ADD.get(editor)? as i64 + arg.count());
    editor.with_binding("comment-style", sym(name), || comment_region(editor, beg, end, thickness))
}
