//! Finding the matching lines, and writing the list of them.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use crate::counted;

/// The face of text that a search has found, in a list of results.
#[face(
    spec = r#"((((min-colors 88) (background light)) :background "khaki1")
               (((min-colors 88) (background dark)) :background "RoyalBlue3")
               (((class color)) :background "yellow" :foreground "black")
               (t :inverse-video t))"#,
    group = "matching"
)]
static MATCH: Face = Face::new();

/// The face of the matches in the list that `occur' makes.
#[option(group = "matching", custom_type = "face")]
static LIST_MATCHING_LINES_FACE: Variable<Value> = Variable::new("'match");

/// The face of the headings in the list that `occur' makes.
#[option(group = "matching", custom_type = "face")]
static LIST_MATCHING_LINES_BUFFER_NAME_FACE: Variable<Value> = Variable::new("'underline");

/// The face of the line numbers in the list that `occur' makes.
#[option(group = "matching", custom_type = "face")]
static LIST_MATCHING_LINES_PREFIX_FACE: Variable<Value> = Variable::new("'shadow");

/// The text properties that `occur' does not copy; t means all.
#[option(group = "matching", custom_type = "(choice (const t) (repeat symbol))")]
static OCCUR_EXCLUDED_PROPERTIES: Variable<Value> = Variable::new(
    "'(read-only invisible intangible field mouse-face help-echo local-map keymap yank-handler follow-link)",
);

/// A line with matches, or the lines that a match spans.
struct Entry {
    number: usize,
    lines: Range<Position>,
    matches: Vec<Range<Position>>,
}

/// What was found in one buffer.
pub struct Source {
    buffer: Buffer,
    entries: Vec<Entry>,
    collected: Vec<Text>,
}

impl Source {
    /// Searches `range` of the current buffer, and collects what `template` makes of each match.
    pub fn scan(editor: &Editor, regexp: &Text, range: Range<Position>, template: Option<&Text>) -> Result<Source> {
        let (mut entries, mut collected, mut from) = (Vec::<Entry>::new(), Vec::new(), range.start);
        while from < range.end {
            editor.goto(from);
            let Some(found) = editor.search_forward(regexp, range.end)? else { break };
            from = found.end + usize::from(found.is_empty());
            if let Some(template) = template {
                collected.push(editor.call("match-substitute-replacement", (template,))?);
            }
            let end = editor.line_at(found.start.max(found.end - 1))?.end;
            match entries.last_mut() {
                Some(last) if found.start <= last.lines.end => {
                    last.lines.end = end;
                    last.matches.push(found);
                }
                _ => {
                    let (number, lines) = (editor.line_number(found.start)?, editor.line_at(found.start)?.start..end);
                    entries.push(Entry { number, lines, matches: vec![found] });
                }
            }
        }
        Ok(Source { buffer: editor.current_buffer()?, entries, collected })
    }

    pub fn match_count(&self) -> usize {
        self.entries.iter().map(|entry| entry.matches.len()).sum()
    }
}

fn tally(matches: usize, lines: usize) -> String {
    let spread = if lines == matches { String::new() } else { format!(" in {}", counted(lines, "line", "lines")) };
    counted(matches, "match", "matches") + &spread
}

/// Writes the list in the current buffer.
pub struct Listing<'a> {
    pub editor: &'a Editor,
    pub regexp: &'a Text,
    pub context: i64,
}

impl Listing<'_> {
    pub fn insert(&self, sources: &[Source], is_collection: bool) -> Result<()> {
        let (editor, subject) = (self.editor, format!(" for \"{}\"", self.regexp));
        if is_collection {
            return sources
                .iter()
                .flat_map(|source| &source.collected)
                .try_for_each(|text| editor.run("insert", (text, '\n')));
        }
        if sources.len() > 1 {
            let lines = sources.iter().map(|source| source.entries.len()).sum();
            self.insert_heading(format!(
                "{} total{subject}:\n",
                tally(sources.iter().map(Source::match_count).sum(), lines)
            ))?;
        }
        for source in sources.iter().rev().filter(|source| !source.entries.is_empty()) {
            let name = source.buffer.name(editor)?.map(|name| name.to_string()).unwrap_or_default();
            let subject = if sources.len() > 1 { "" } else { &subject };
            self.insert_heading(format!(
                "{}{subject} in buffer: {name}\n",
                tally(source.match_count(), source.entries.len())
            ))?;
            for row in editor.with_buffer(&source.buffer, || editor.save_excursion(|| self.rows(&source.entries)))? {
                editor.insert(row)?;
            }
        }
        Ok(())
    }

    fn insert_heading(&self, text: String) -> Result<()> {
        let editor = self.editor;
        let properties =
            [("face", LIST_MATCHING_LINES_BUFFER_NAME_FACE.get(editor)?), ("read-only", true.into_lisp(editor))];
        editor.insert(editor.propertize(text, &properties)?)
    }

    /// The rows for `entries`, whose buffer is current, with their context.
    fn rows(&self, entries: &[Entry]) -> Result<Vec<Text>> {
        let (editor, mut rows, mut shown_to) = (self.editor, Vec::new(), None);
        let line_start = |from: Position, count: i64| {
            editor.goto(from);
            editor.forward_line(count).map(|_| editor.point())
        };
        let context = |range: Range<Position>| -> Result<Vec<Text>> {
            let lines = if range.is_empty() { Vec::new() } else { editor.lines(range)? };
            lines.into_iter().map(|line| editor.concat((self.prefix("")?, self.copy(line)?, "\n"))).collect()
        };
        for (index, entry) in entries.iter().enumerate() {
            if self.context != 0 {
                let start = line_start(entry.lines.start, -self.context.abs())?;
                if shown_to.is_some_and(|end| end < start) {
                    rows.push(Text::new(editor, "-------\n"));
                }
                rows.extend(context(shown_to.map_or(start, |end| start.max(end))..entry.lines.start)?);
            }
            rows.extend(self.entry_rows(entry)?);
            let next = entries.get(index + 1).map_or(editor.end(), |next| next.lines.start);
            let end = line_start(entry.lines.end, self.context.max(0) + 1)?.min(next);
            rows.extend(context(entry.lines.end + 1..end)?);
            shown_to = Some(end);
        }
        Ok(rows)
    }

    fn prefix(&self, number: &str) -> Result<Text> {
        let editor = self.editor;
        let mut properties = ["occur-prefix", "read-only", "front-sticky", "rear-nonsticky"]
            .map(|name| (name, true.into_lisp(editor)))
            .to_vec();
        properties.push(("face", LIST_MATCHING_LINES_PREFIX_FACE.get(editor)?));
        editor.propertize(format!("{number:>7}:"), &properties)
    }

    fn copy(&self, line: Range<Position>) -> Result<Text> {
        let editor = self.editor;
        let (text, excluded) = (editor.text(line.clone())?, OCCUR_EXCLUDED_PROPERTIES.get(editor)?);
        if excluded.is_symbol("t") {
            return text.without_properties(editor);
        }
        editor.run("remove-list-of-text-properties", (0, line.end - line.start, excluded, &text)).map(|()| text)
    }

    fn entry_rows(&self, entry: &Entry) -> Result<Vec<Text>> {
        let (editor, face, mut rows) = (self.editor, LIST_MATCHING_LINES_FACE.get(self.editor)?, Vec::new());
        for line in editor.lines(entry.lines.start..entry.lines.end + 1)? {
            let (text, mut targets) = (self.copy(line.clone())?, Vec::new());
            for found in entry.matches.iter().filter(|found| found.start <= line.end && line.start <= found.end) {
                let (start, end) = (found.start.max(line.start), found.end.min(line.end));
                editor.run("add-face-text-property", (start - line.start, end - line.start, &face, (), &text))?;
                editor.run(
                    "put-text-property",
                    (start - line.start, end - line.start, sym("occur-match"), true, &text),
                )?;
                targets.push(editor.marker(start)?..editor.marker(end)?);
            }
            let number = if rows.is_empty() { entry.number.to_string() } else { String::new() };
            let row = editor.concat((self.prefix(&number)?, text, "\n"))?;
            rows.push(editor.propertize(row, &[("occur-target", targets.into_lisp(editor))])?);
        }
        Ok(rows)
    }
}
