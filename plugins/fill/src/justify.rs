//! Justifying and centring lines.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use crate::prefix::{FILL_PREFIX, fill_match_adaptive_prefix};
use crate::spacing::canonically_space_region;
use crate::{blanks_around, current_fill_column, is_blank, left_margin, move_to_margin};

#[derive(Clone, Copy, PartialEq, Symbolic)]
pub enum Justification {
    Left,
    Right,
    Full,
    Center,
    None,
}

/// How to justify text that has no `justification' property. `none' means not to fill it.
#[option(group = "fill", local, safe = "symbolp")]
static DEFAULT_JUSTIFICATION: Variable<Justification> = Variable::new(Justification::Left);

impl Justification {
    /// What a JUSTIFY argument means at point.
    pub fn chosen(editor: &Editor, given: Option<Value>) -> Result<Justification> {
        match given {
            Some(given) => Ok(given.to(editor).unwrap_or(Justification::Full)),
            None => Ok(current_justification(editor)?.unwrap_or(Justification::None)),
        }
    }

    pub fn for_last_line(self) -> Justification {
        if self == Justification::Full { Justification::Left } else { self }
    }
}

/// Return how the text at point is justified, or nil if it is not filled.
#[function]
fn current_justification(editor: &Editor) -> Result<Option<Justification>> {
    let own: Option<_> =
        editor.text_property(editor.point().min(editor.end() - 1).max(editor.start()), "justification")?;
    Ok(Some(own.map_or_else(|| DEFAULT_JUSTIFICATION.get(editor), Ok)?).filter(|how| *how != Justification::None))
}

/// How many of `extra` spaces go to each of `gaps`, as evenly as can be.
fn spread(extra: usize, gaps: usize) -> Vec<usize> {
    let by = |gap: usize| (gap * extra + gaps / 2) / gaps;
    (0..gaps).map(|gap| by(gap + 1) - by(gap)).collect()
}

/// The end of the prefix of point's line, and its text without the blanks around it.
fn line_text(editor: &Editor) -> Result<(Position, Range<Position>)> {
    let line = editor.line_at(editor.point())?;
    move_to_margin(editor)?;
    let prefix = match FILL_PREFIX.get(editor)? {
        Some(prefix) => editor.looking_at(editor.regexp_quote(&prefix)?)?.then_some(prefix),
        None if editor.get("adaptive-fill-mode")? => fill_match_adaptive_prefix(editor)?,
        None => None,
    };
    let marked =
        prefix.filter(|prefix| !prefix.to_string().trim().is_empty()).map(|prefix| prefix.len(editor)).transpose()?;
    let lead = marked.map_or(line.start, |length| line.end.min(editor.point() + length));
    let start = editor.skip(lead, line.end, is_blank)?;
    Ok((lead, start..editor.skip(line.end, start, is_blank)?))
}

fn column_at(editor: &Editor, position: Position) -> Result<usize> {
    editor.goto(position);
    editor.column()
}

/// Makes the blanks in `range` reach `column`.
fn reindent(editor: &Editor, range: Range<Position>, column: usize) -> Result<()> {
    if column_at(editor, range.end)? == column {
        return Ok(());
    }
    editor.delete(range)?;
    editor.indent_to(column)
}

/// Justifies point's line, and leaves point somewhere in it.
pub fn justify_line(editor: &Editor, how: Justification) -> Result<()> {
    let is_wanted = !matches!(how, Justification::Left | Justification::None);
    let Some(limit) = current_fill_column(editor)?.filter(|_| is_wanted) else { return Ok(()) };
    let (lead, text) = line_text(editor)?;
    let (start, end) = (column_at(editor, text.start)?, column_at(editor, text.end)?);
    let room = limit.saturating_sub(end - start);
    match how {
        _ if text.is_empty() => Ok(()),
        Justification::Right => reindent(editor, lead..text.start, room),
        Justification::Center => reindent(editor, lead..text.start, (room + left_margin(editor)?) / 2),
        _ => {
            let gaps = editor.find_all(" +", text)?;
            gaps.iter().zip(spread(limit.saturating_sub(end), gaps.len())).rev().try_for_each(|(gap, count)| {
                editor.goto(gap.end);
                editor.run("insert-char", (' ', count, true))
            })
        }
    }
}

/// Justify this line in the way HOW, by default `full'; t means as `current-justification' says.
/// EOP means that it is a paragraph's last, which `full' leaves short. NOSQUEEZE keeps runs of spaces.
#[command(interactive = "*")]
fn justify_current_line(editor: &Editor, how: Option<Value>, eop: Flag, nosqueeze: Flag) -> Result<()> {
    let how = how.map_or(Ok(Justification::Full), |how| {
        Justification::chosen(editor, Some(how).filter(|it| !it.is_symbol("t")))
    })?;
    editor.save_excursion(|| {
        if !nosqueeze && !matches!(how, Justification::Left | Justification::None) {
            let (_, text) = line_text(editor)?;
            canonically_space_region(editor, text.start, text.end)?;
        }
        justify_line(editor, if eop { how.for_last_line() } else { how })
    })
}

/// Remove from this line the spaces that justified it.
#[function]
fn unjustify_current_line(editor: &Editor) -> Result<()> {
    editor.save_excursion(|| {
        let (how, (lead, text)) = (current_justification(editor)?, line_text(editor)?);
        match how {
            Some(Justification::Full) => canonically_space_region(editor, text.start, text.end),
            Some(Justification::Right | Justification::Center) => {
                reindent(editor, lead..text.start, left_margin(editor)?)
            }
            _ => Ok(()),
        }
    })
}

fn for_each_line(editor: &Editor, range: Range<Position>, change: &dyn Fn() -> Result<()>) -> Result<()> {
    editor.save_excursion(|| {
        editor.lines(range)?.into_iter().rev().try_for_each(|line| {
            editor.goto(line.start);
            change()
        })
    })
}

/// Remove the spaces that justified the lines from BEGIN to END, by default all.
#[function]
fn unjustify_region(editor: &Editor, begin: Option<Position>, end: Option<Position>) -> Result<()> {
    for_each_line(editor, begin.unwrap_or(editor.start())..end.unwrap_or(editor.end()), &|| {
        unjustify_current_line(editor)
    })
}

fn paragraph_around(editor: &Editor, range: Range<Position>) -> Result<Range<Position>> {
    editor.save_excursion(|| {
        editor.goto(range.start);
        editor.run("forward-paragraph", ())?;
        editor.run("backward-paragraph", ())?;
        let start = editor.point();
        editor.goto(range.start.max(range.end - 1));
        editor.run("forward-paragraph", ()).map(|()| start..editor.point())
    })
}

fn chosen_text(editor: &Editor) -> Result<(Position, Position)> {
    let range = if editor.has_active_region()? { editor.region()? } else { editor.point()..editor.point() };
    Ok((range.start, range.end))
}

fn read_style(editor: &Editor) -> Result<(Position, Position, Value, bool)> {
    let style: String = editor
        .prompt("Set justification to")
        .require_match()
        .choose(vec!["left", "right", "full", "center", "none"])?;
    chosen_text(editor).map(|(start, end)| (start, end, editor.intern(&style), true))
}

/// Give the text from BEGIN to END, or with WHOLE-PAR its paragraphs, the justification STYLE, and fill it.
#[command(arguments = read_style)]
fn set_justification(
    editor: &Editor,
    begin: Position,
    end: Position,
    style: Justification,
    whole_par: Flag,
) -> Result<()> {
    let range = if whole_par { paragraph_around(editor, begin.span_to(end))? } else { begin.span_to(end) };
    editor.save_excursion(|| {
        editor.with_restriction(editor.start()..range.end, || {
            unjustify_region(editor, Some(range.start), None)?;
            editor.put_text_property(range.start..editor.end(), "justification", style)?;
            editor.run("fill-region", (range.start, editor.end(), (), true))
        })
    })
}

macro_rules! justifying_commands {
    ($($(#[$doc:meta])* $name:ident: $style:ident;)*) => {$(
        $(#[$doc])*
        #[command(arguments = chosen_text)]
        fn $name(editor: &Editor, b: Position, e: Position) -> Result<()> {
            set_justification(editor, b, e, Justification::$style, true)
        }
    )*};
}

justifying_commands! {
    /// Stop filling the paragraphs from B to E.
    set_justification_none: None;
    /// Align the paragraphs from B to E on the left.
    set_justification_left: Left;
    /// Align the paragraphs from B to E on the right.
    set_justification_right: Right;
    /// Align the paragraphs from B to E on both sides.
    set_justification_full: Full;
    /// Centre the paragraphs from B to E.
    set_justification_center: Center;
}

fn center(editor: &Editor) -> Result<()> {
    let line = editor.line_at(editor.point())?;
    editor.delete(blanks_around(editor, line.end)?)?;
    editor.delete(blanks_around(editor, line.start)?)?;
    let (width, margin) = (column_at(editor, editor.line_at(line.start)?.end)?, left_margin(editor)?);
    editor.goto(line.start);
    match editor.get::<usize>("fill-column")?.checked_sub(margin + width) {
        Some(room) if width > 0 => editor.indent_to(margin + room / 2),
        _ => Ok(()),
    }
}

/// Centre this line within `fill-column'. With NLINES, centre that many and move over them.
#[command(interactive = "P")]
fn center_line(editor: &Editor, nlines: Prefix) -> Result<()> {
    if !nlines.is_given() {
        return editor.save_excursion(|| center(editor));
    }
    let start = editor.line_at(editor.point())?.start;
    editor.forward_line(nlines.count())?;
    let range = start.span_to(editor.point());
    if range.is_empty() { Ok(()) } else { center_region(editor, range.start, range.end) }
}

/// Centre each line from FROM to TO within `fill-column'.
#[command(interactive = "r")]
fn center_region(editor: &Editor, from: Position, to: Position) -> Result<()> {
    for_each_line(editor, from.span_to(to), &|| center(editor))
}

/// Centre each line of the paragraph at or after point.
#[command]
fn center_paragraph(editor: &Editor) -> Result<()> {
    let range = paragraph_around(editor, editor.point()..editor.point())?;
    center_region(editor, range.start, range.end)
}

#[cfg(test)]
mod tests {
    use super::spread;

    #[test]
    fn every_extra_space_goes_somewhere() {
        assert_eq!(spread(11, 4), [3, 3, 2, 3]);
        assert_eq!(spread(6, 4), [2, 1, 2, 1]);
        assert_eq!(spread(3, 0), []);
    }
}
