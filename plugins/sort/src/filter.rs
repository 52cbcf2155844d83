//! Deleting and counting lines by what they hold.

use std::collections::HashSet;
use std::ops::Range;

use tenon_plugin_api::prelude::*;

aliases!("delete-matching-lines" => "flush-lines", "delete-non-matching-lines" => "keep-lines");
aliases!("count-matches" => "how-many");

fn ask(prompt: &'static str) -> impl Fn(&Editor) -> Result<(Text, (), (), bool)> {
    move |editor| match editor.is_defined("read-regexp")? {
        true => Ok((editor.call("read-regexp", (prompt,))?, (), (), true)),
        false => Ok((editor.prompt(prompt).read()?, (), (), true)),
    }
}

/// The text that a filter acts on: that given, or the active region, or that after point.
fn scope(
    editor: &Editor,
    start: Option<Position>,
    end: Option<Position>,
    is_interactive: bool,
) -> Result<Range<Position>> {
    if start.is_none() && is_interactive && editor.should_use_region()? {
        return editor.region();
    }
    Ok(start.unwrap_or(editor.point()).span_to(end.unwrap_or(editor.end())))
}

/// The matches of `regexp`, which heeds case if it has a capital.
fn matches(editor: &Editor, regexp: &Regexp, range: Range<Position>) -> Result<Vec<Range<Position>>> {
    let folds = editor.get("case-fold-search")?
        && (!editor.get::<bool>("search-upper-case")? || editor.call("isearch-no-upper-case-p", (regexp, true))?);
    let mut found = editor.with_binding("case-fold-search", folds, || editor.find_all(regexp, range.clone()))?;
    // An empty match at the very end counts only if the search for it started earlier.
    let mut from = range.start;
    found.retain(|found| std::mem::replace(&mut from, found.end + usize::from(found.is_empty())) < range.end);
    Ok(found)
}

/// The whole lines, with their newlines, that each match touches.
fn matching_lines(editor: &Editor, regexp: &Regexp, range: Range<Position>) -> Result<Vec<Range<Position>>> {
    let mut lines: Vec<Range<Position>> = Vec::new();
    for found in matches(editor, regexp, range.clone())? {
        if lines.last().is_some_and(|last| last.end >= range.end) {
            break;
        }
        let (start, end) = (editor.line_at(found.start)?.start, (editor.line_at(found.end)?.end + 1).min(editor.end()));
        match lines.last_mut().filter(|last| start < last.end) {
            Some(last) => last.end = end,
            None => lines.push(start..end),
        }
    }
    Ok(lines)
}

fn delete_all(editor: &Editor, ranges: &[Range<Position>]) -> Result<()> {
    ranges.iter().rev().try_for_each(|range| editor.delete(range.clone()))
}

fn report(editor: &Editor, is_interactive: bool, verb: &str, count: usize, noun: &str) -> Result<usize> {
    if is_interactive {
        editor.message(format!("{verb}{count} {noun}{}", if count == 1 { "" } else { "s" }))?;
    }
    Ok(count)
}

/// Delete the lines from RSTART to REND that have a match for REGEXP, and return their number.
/// By default those are the lines after point, or if INTERACTIVE those of the active region.
#[command(arguments = ask("Flush lines containing match for regexp"))]
fn flush_lines(
    editor: &Editor,
    regexp: Regexp,
    rstart: Option<Position>,
    rend: Option<Position>,
    interactive: Flag,
) -> Result<usize> {
    let range = scope(editor, rstart, rend, interactive)?;
    editor.goto(range.start);
    let lines = matching_lines(editor, &regexp, range)?;
    delete_all(editor, &lines)?;
    report(editor, interactive, "Deleted ", lines.len(), "matching line")
}

/// Save as one kill the lines that `flush-lines' would delete, given REGEXP, RSTART, REND and INTERACTIVE.
#[command(arguments = ask("Copy lines containing match for regexp"))]
fn copy_matching_lines(
    editor: &Editor,
    regexp: Regexp,
    rstart: Option<Position>,
    rend: Option<Position>,
    interactive: Flag,
) -> Result<usize> {
    let lines = matching_lines(editor, &regexp, scope(editor, rstart, rend, interactive)?)?;
    let texts: Vec<Text> = lines.iter().map(|line| editor.text(line.clone())).collect::<Result<_>>()?;
    if !texts.is_empty() {
        editor.run("kill-new", (editor.call::<Text>("string-join", (texts,))?,))?;
    }
    report(editor, interactive, "Copied ", lines.len(), "matching line")
}

/// Like `flush-lines' with REGEXP, RSTART, REND and INTERACTIVE, but save the lines as one kill.
#[command(arguments = ask("Kill lines containing match for regexp"))]
fn kill_matching_lines(
    editor: &Editor,
    regexp: Regexp,
    rstart: Option<Position>,
    rend: Option<Position>,
    interactive: Flag,
) -> Result<usize> {
    let range = scope(editor, rstart, rend, interactive)?;
    copy_matching_lines(editor, regexp.clone(), Some(range.start), Some(range.end), false)?;
    let count = flush_lines(editor, regexp, Some(range.start), Some(range.end), false)?;
    report(editor, interactive, "Killed ", count, "matching line")
}

/// Delete the whole lines from RSTART to REND that have no match for REGEXP.
/// By default those are the lines after point, or if INTERACTIVE those of the active region.
#[command(arguments = ask("Keep lines containing match for regexp"))]
fn keep_lines(
    editor: &Editor,
    regexp: Regexp,
    rstart: Option<Position>,
    rend: Option<Position>,
    interactive: Flag,
) -> Result<()> {
    let range = scope(editor, rstart, rend, interactive)?;
    editor.goto(range.start);
    let (first, last) = (editor.line_at(range.start)?, editor.line_at(range.end)?);
    let end = if range.end == editor.end() { range.end } else { last.start };
    let mut from = if first.start == range.start { first.start } else { first.end + 1 }.min(end);
    let mut gaps = Vec::new();
    for kept in matching_lines(editor, &regexp, from..end)?.into_iter().chain(std::iter::once(end..end)) {
        gaps.push(from.min(kept.start)..kept.start);
        from = kept.end;
    }
    delete_all(editor, &gaps)
}

/// Return the number of matches for REGEXP from RSTART to REND, by default after point.
/// INTERACTIVE counts in the active region, and shows the number.
#[command(arguments = ask("How many matches for regexp"))]
fn how_many(
    editor: &Editor,
    regexp: Regexp,
    rstart: Option<Position>,
    rend: Option<Position>,
    interactive: Flag,
) -> Result<usize> {
    report(
        editor,
        interactive,
        "",
        matches(editor, &regexp, scope(editor, rstart, rend, interactive)?)?.len(),
        "occurrence",
    )
}

fn duplicate_options(editor: &Editor) -> Result<(Position, Position, bool, bool, bool, bool)> {
    let (region, prefix) = (editor.region()?, editor.prefix()?);
    let [reverse, adjacent, keep_blanks] = [4, 16, 64].map(|count| prefix == Prefix::Universal(count));
    Ok((region.start, region.end, reverse, adjacent, keep_blanks, true))
}

/// Delete all but the first copy of each line from BEG to END, and return how many that was.
/// REVERSE (C-u) keeps the last copy, ADJACENT (C-u C-u) heeds only neighbours, and KEEP-BLANKS (C-u C-u C-u) spares
/// empty lines. INTERACTIVE shows the number.
#[command(arguments = duplicate_options)]
fn delete_duplicate_lines(
    editor: &Editor,
    beg: Position,
    end: Position,
    reverse: Flag,
    adjacent: Flag,
    keep_blanks: Flag,
    interactive: Flag,
) -> Result<usize> {
    let (mut lines, mut seen, mut doomed) = (editor.lines(beg.span_to(end))?, HashSet::new(), Vec::new());
    if reverse {
        lines.reverse();
    }
    for line in lines.into_iter().filter(|line| !(keep_blanks && line.is_empty())) {
        let Bytes(text) = editor.text(line.clone())?.to(editor)?;
        if seen.contains(&text) {
            doomed.push(line.start..(line.end + 1).min(editor.end()));
        } else if adjacent {
            seen.clear();
        }
        seen.insert(text);
    }
    doomed.sort_by_key(|line| line.start);
    delete_all(editor, &doomed)?;
    report(
        editor,
        interactive,
        "Deleted ",
        doomed.len(),
        if adjacent { "adjacent duplicate line" } else { "duplicate line" },
    )
}
