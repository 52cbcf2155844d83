//! The commands that sort the region.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use crate::records::{Key, rearrange, sort, sort_subr};

/// The base of the numbers that `sort-numeric-fields' reads, unless they start with 0 or 0x.
#[option(group = "editing", safe = "integerp")]
static SORT_NUMERIC_BASE: Variable<i64> = Variable::new(10);

fn sort_lines_by(
    editor: &Editor,
    range: Range<Position>,
    is_reversed: bool,
    key: impl FnMut(&Range<Position>) -> Result<Key>,
) -> Result<()> {
    editor.save_excursion(|| {
        editor.with_restriction(range, || sort(editor, &editor.lines(editor.accessible())?, is_reversed, key))
    })
}

/// Sort the lines from BEG to END, in descending order if REVERSE. See `sort-fold-case'.
#[command(interactive = "P\nr")]
fn sort_lines(editor: &Editor, reverse: bool, beg: Position, end: Position) -> Result<()> {
    sort_lines_by(editor, beg..end, reverse, |line| Key::of(editor, line.clone()))
}

fn sort_units(
    editor: &Editor,
    range: Range<Position>,
    reverse: bool,
    next: fn(&Editor) -> Result<()>,
    end: fn(&Editor) -> Result<()>,
) -> Result<()> {
    let [next, end] = [next, end].map(|step| Some(editor.function(move |editor, (): ()| step(editor))));
    editor.save_excursion(|| {
        editor.with_restriction(range, || {
            editor.goto(editor.start());
            sort_subr(editor, reverse, next, end, None, None, None)
        })
    })
}

/// Sort the paragraphs from BEG to END, in descending order if REVERSE.
#[command(interactive = "P\nr")]
fn sort_paragraphs(editor: &Editor, reverse: bool, beg: Position, end: Position) -> Result<()> {
    let next = |editor: &Editor| {
        while editor.point() < editor.end() && editor.looking_at(editor.get::<Regexp>("paragraph-separate")?)? {
            editor.forward_line(1)?;
        }
        Ok(())
    };
    sort_units(editor, beg..end, reverse, next, |editor| {
        editor.run("forward-paragraph", ())?;
        if editor.is_at_line_start()? { Ok(()) } else { editor.insert('\n') }
    })
}

/// Sort the pages from BEG to END, in descending order if REVERSE.
#[command(interactive = "P\nr")]
fn sort_pages(editor: &Editor, reverse: bool, beg: Position, end: Position) -> Result<()> {
    sort_units(
        editor,
        beg..end,
        reverse,
        |editor| editor.move_over("\n", editor.end()).map(drop),
        |editor| editor.run("forward-page", ()),
    )
}

/// The blank-separated field `number` of `line`, counted from its end if that is negative.
fn field(editor: &Editor, line: &Range<Position>, number: i64) -> Result<Range<Position>> {
    let fields = editor.find_all("[^ \t\n]+", line.clone())?;
    let index = if number < 0 {
        fields.len().checked_sub(number.unsigned_abs() as usize)
    } else {
        Some(number.max(1) as usize - 1)
    };
    match index.and_then(|index| fields.get(index)) {
        Some(field) => Ok(field.clone()),
        None => Err(Error::new(format!("Line has too few fields: {}", editor.string(line.clone())?))),
    }
}

/// Sort the lines from BEG to END by their FIELDth words, counted from the right if that is negative.
#[command(interactive = "p\nr")]
fn sort_fields(editor: &Editor, field: i64, beg: Position, end: Position) -> Result<()> {
    sort_lines_by(editor, beg..end, false, |line| Key::of(editor, self::field(editor, line, field)?))
}

/// Sort the lines from BEG to END by the numbers in their FIELDth words, counted from the right if that is negative.
#[command(interactive = "p\nr")]
fn sort_numeric_fields(editor: &Editor, field: i64, beg: Position, end: Position) -> Result<()> {
    sort_lines_by(editor, beg..end, false, |line| {
        if editor.blanks_around(line.start)?.end == line.end {
            return Ok(Key::Number(0.0));
        }
        let text = editor.string(self::field(editor, line, field)?)?.to_lowercase();
        let (digits, base) = match text.as_bytes() {
            [b'0', b'x', ..] => (text.trim_start_matches("0x"), 16),
            [b'0', b'0'..=b'7', ..] => (text.as_str(), 8),
            _ => (text.as_str(), SORT_NUMERIC_BASE.get(editor)?),
        };
        editor.call("string-to-number", (digits, base)).map(Key::Number)
    })
}

/// Sort the whole lines from BEG to END by the text between the columns of those two, in descending order if REVERSE.
#[command(interactive = "P\nr")]
fn sort_columns(editor: &Editor, reverse: bool, beg: Position, end: Position) -> Result<()> {
    let (span, columns) = (beg.span_to(end), (editor.column_of(beg)?, editor.column_of(end)?));
    sort_lines_by(editor, editor.line_at(span.start)?.start..editor.line_at(span.end)?.end, reverse, |line| {
        editor.goto(line.start);
        let reach = |column| editor.move_to_column(column).map(|_| editor.point());
        Key::of(editor, reach(columns.0)?.span_to(reach(columns.1)?))
    })
}

/// Sort the matches of RECORD-REGEXP from BEG to END, in descending order if REVERSE.
/// KEY-REGEXP finds the key in a record, or is \& for all of it or \N for a group. A record without a key stays.
#[command(interactive = "P\nsRegexp specifying records to sort: \nsRegexp specifying key within record: \nr")]
fn sort_regexp_fields(
    editor: &Editor,
    reverse: bool,
    record_regexp: Regexp,
    key_regexp: String,
    beg: Position,
    end: Position,
) -> Result<()> {
    let group = match key_regexp.as_bytes() {
        b"" | br"\&" => Some(0),
        [b'\\', digit @ b'1'..=b'9'] => Some(usize::from(digit - b'0')),
        _ => None,
    };
    let (mut records, mut keys) = (Vec::new(), Vec::new());
    for record in editor.find_all(&record_regexp, beg.span_to(end))?.into_iter().filter(|record| !record.is_empty()) {
        let key = editor.save_excursion(|| {
            editor.goto(record.start);
            match group {
                Some(group) => editor.search_forward(&record_regexp, record.end).and_then(|_| editor.matched(group)),
                None => editor.search_forward(&key_regexp, record.end),
            }
        })?;
        if let Some(key) = key {
            records.push(record);
            keys.push(key);
        }
    }
    let mut keys = keys.into_iter();
    sort(editor, &records, reverse, |record| Key::of(editor, keys.next().unwrap_or(record.clone())))
}

/// Reverse the order of the lines that lie wholly from BEG to END.
#[command(interactive = "r")]
fn reverse_region(editor: &Editor, beg: Position, end: Position) -> Result<()> {
    let span = beg.span_to(end);
    let mut lines = editor.lines(span.clone())?;
    lines.retain(|line| span.start <= line.start && line.end <= span.end);
    if lines.is_empty() {
        return Err(Error::user("There are no full lines in the region"));
    }
    rearrange(editor, &lines, (0..lines.len()).rev())
}
