//! Writing completions in columns.

use tenon_plugin_api::prelude::*;

/// The text property whose value is the completion that is written there.
pub const CHOICE: &str = "completion--string";

#[derive(Clone, Copy, PartialEq, Debug, Symbolic)]
enum Format {
    Horizontal,
    Vertical,
    OneColumn,
}

/// How completions are laid out: along rows, down columns, or one to a line.
#[option(group = "minibuffer")]
static COMPLETIONS_FORMAT: Variable<Option<Format>> = Variable::new(Some(Format::Horizontal));

/// The heading of the list of completions, with %s for their number; or nil for none.
#[option(group = "minibuffer", custom_type = "(choice (const nil) string)")]
static COMPLETIONS_HEADER_FORMAT: Variable<Value> =
    Variable::new(r#"#("%s possible completions:\n" 0 25 (face shadow))"#);

/// The heading of a group of completions, with %s for its title.
#[option(group = "minibuffer", custom_type = "string")]
static COMPLETIONS_GROUP_FORMAT: Variable<Value> = Variable::new(r#"#("-- %s --" 0 8 (face completions-group-title))"#);

/// Non-nil starts the list of completions with the keys that choose one.
#[option(group = "minibuffer")]
static COMPLETION_SHOW_HELP: Variable<bool> = Variable::new(true);

/// What is shown beside a completion.
#[face(group = "minibuffer", inherit = "(italic shadow)")]
static COMPLETIONS_ANNOTATIONS: Face = Face::new();

/// The title of a group of completions.
#[face(group = "minibuffer", inherit = "shadow", italic)]
static COMPLETIONS_GROUP_TITLE: Face = Face::new();

pub struct Entry {
    choice: Value,
    label: Text,
    prefix: Option<Text>,
    suffix: Option<Text>,
    group: Option<String>,
    width: usize,
}

impl Entry {
    /// The entries for `completions`, without repeats, and with those of each group together.
    pub fn all(editor: &Editor, completions: Vec<Value>, grouper: Option<&Function>) -> Result<Vec<Entry>> {
        let (mut entries, mut groups, mut previous) = (Vec::new(), Vec::new(), Value::NIL);
        for completion in completions {
            if !editor.equal(&completion, &previous)? {
                let entry = Entry::new(editor, &completion, grouper)?;
                if !groups.contains(&entry.group) {
                    groups.push(entry.group.clone());
                }
                entries.push(entry);
            }
            previous = completion;
        }
        entries.sort_by_cached_key(|entry| groups.iter().position(|group| *group == entry.group));
        Ok(entries)
    }

    fn new(editor: &Editor, completion: &Value, grouper: Option<&Function>) -> Result<Entry> {
        let parts: Vec<Option<Text>> = editor.call("ensure-list", (completion,))?;
        let choice = if completion.is_cons() { completion.car() } else { completion.clone() };
        let (prefix, suffix) = match parts.as_slice() {
            [_, prefix, suffix, ..] => (prefix.clone(), suffix.clone()),
            [_, Some(note)]
                if !editor.call::<bool>("text-property-not-all", (0, note.len(editor)?, sym("face"), (), note))? =>
            {
                (None, Some(COMPLETIONS_ANNOTATIONS.paint(editor, note)?))
            }
            [_, note] => (None, note.clone()),
            _ => (None, None),
        };
        let (group, label): (_, Text) = match grouper {
            Some(grouper) => (grouper.call(editor, (&choice, false))?, grouper.call(editor, (&choice, true))?),
            None => (None, choice.to(editor)?),
        };
        let width =
            [Some(&label), prefix.as_ref(), suffix.as_ref()].into_iter().flatten().map(|text| text.width(editor));
        Ok(Entry { width: width.sum::<Result<usize>>()?, choice, label, prefix, suffix, group })
    }

    fn write(&self, editor: &Editor) -> Result<()> {
        self.prefix.iter().try_for_each(|prefix| editor.insert(prefix))?;
        let start = editor.point();
        editor.insert(&self.label)?;
        editor.put_text_property(start..editor.point(), "mouse-face", sym("highlight"))?;
        self.suffix.iter().try_for_each(|suffix| editor.insert(suffix))?;
        editor.put_text_property(
            start..editor.point(),
            CHOICE,
            editor.call::<Value>("substring-no-properties", (&self.choice,))?,
        )
    }
}

/// The indices of the entries in each row, and the width of a column.
fn grid(count: usize, widest: usize, width: usize, format: Format) -> (Vec<Vec<usize>>, usize) {
    let columns = if format == Format::OneColumn { 1 } else { (width / (widest + 2)).min(count / 2).max(1) };
    let rows = count.div_ceil(columns);
    let index = |row, column| if format == Format::Vertical { column * rows + row } else { row * columns + column };
    let row = |row| (0..columns).map(|column| index(row, column)).filter(|&index| index < count).collect();
    ((0..rows).map(row).collect(), width / columns)
}

/// Writes `entries`, which are the first of `total` completions, at point.
pub fn write(editor: &Editor, entries: &[Entry], total: usize) -> Result<()> {
    if entries.is_empty() {
        return editor.insert("There are no possible completions of what you have typed.");
    }
    if COMPLETION_SHOW_HELP.get(editor)? {
        let help = "Type \\<minibuffer-local-completion-map>\
            \\[minibuffer-choose-completion] on a completion to select it.\n\
            Type \\[minibuffer-next-completion] or \\[minibuffer-previous-completion] \
            to move point between completions.\n\n";
        editor.insert(editor.call::<Text>("substitute-command-keys", (help,))?)?;
    }
    if let Some(header) = COMPLETIONS_HEADER_FORMAT.get(editor)?.non_nil() {
        editor.insert(editor.call::<Text>("format", (header, total))?)?;
    }
    let window = editor.window_showing(&editor.current_buffer()?)?;
    let width = window.map_or(Ok(80), |window| window.width(editor))?.saturating_sub(1);
    let widest = entries.iter().map(|entry| entry.width).max().unwrap_or(0);
    let format = COMPLETIONS_FORMAT.get(editor)?.unwrap_or(Format::Horizontal);
    for group in entries.chunk_by(|a, b| a.group == b.group) {
        if let Some(title) = &group[0].group {
            editor.insert(editor.call::<Text>("format", (COMPLETIONS_GROUP_FORMAT.get(editor)?, title))?)?;
            editor.insert('\n')?;
        }
        let (rows, column_width) = grid(group.len(), widest, width, format);
        for row in rows {
            editor.checkpoint()?;
            let mut padding = 0;
            for entry in row.into_iter().map(|index| &group[index]) {
                editor.insert(" ".repeat(padding))?;
                entry.write(editor)?;
                padding = column_width.saturating_sub(entry.width);
            }
            editor.insert('\n')?;
        }
    }
    match entries.len() < total && total > super::MOST_LISTED {
        true => editor.insert(format!("Only the first {} are listed; type more to narrow them down.", entries.len())),
        false => editor.delete(editor.point() - 1..editor.point()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_run_along_rows_or_down_columns() {
        assert_eq!(grid(5, 10, 30, Format::Horizontal), (vec![vec![0, 1], vec![2, 3], vec![4]], 15));
        assert_eq!(grid(5, 10, 30, Format::Vertical).0, [vec![0, 3], vec![1, 4], vec![2]]);
    }

    #[test]
    fn an_entry_wider_than_the_window_has_a_row_to_itself() {
        assert_eq!(grid(2, 99, 30, Format::Horizontal).0, [[0], [1]]);
    }
}
