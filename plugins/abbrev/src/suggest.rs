//! Pointing out abbrevs for text that was typed in full.

use std::collections::BTreeMap;

use tenon_plugin_api::prelude::*;

use crate::table::Table;

/// Non-nil means to name the abbrev for text that is typed in full.
#[option(group = "abbrev-mode")]
static ABBREV_SUGGEST: Variable<bool> = Variable::new(false);

/// How many characters an abbrev must save for `abbrev-suggest' to name it.
#[option(group = "abbrev-mode")]
static ABBREV_SUGGEST_HINT_THRESHOLD: Variable<usize> = Variable::new(3);

/// How often each expansion was typed although it has the abbrev beside it.
static MISSED: State<BTreeMap<(String, String), usize>> = State::global();

/// Whether `text` ends with the whole words of `expansion`, whatever their case and the blanks between them.
fn ends_with_words(text: &str, expansion: &str) -> bool {
    let plain = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
    plain(text).strip_suffix(&plain(expansion)).is_some_and(|before| !before.ends_with(char::is_alphanumeric))
}

pub fn maybe_suggest(editor: &Editor) -> Result<()> {
    if !ABBREV_SUGGEST.get(editor)? {
        return Ok(());
    }
    let (threshold, mut fitting) = (ABBREV_SUGGEST_HINT_THRESHOLD.get(editor)?, Vec::new());
    for table in Table::lineage(editor, None)? {
        for abbrev in table.abbrevs(editor)? {
            let (name, Ok(expansion)) = (abbrev.symbol.name(), abbrev.expansion.to::<String>(editor)) else { continue };
            let length = expansion.chars().count();
            let typed = editor.string(editor.start().max(editor.point() - 2 * length)..editor.point())?;
            if length >= name.chars().count().saturating_add(threshold) && ends_with_words(&typed, &expansion) {
                fitting.push((expansion, name));
            }
        }
    }
    let Some((expansion, name)) = fitting.into_iter().min_by_key(|(_, name)| name.len()) else { return Ok(()) };
    editor.run("message", ("You can write `%s' using the abbrev `%s'.", &*expansion, &*name))?;
    MISSED.update(editor, |missed| *missed.entry((expansion, name)).or_default() += 1)
}

/// Show the abbrevs that `abbrev-suggest' has named, and how often.
#[command]
fn abbrev_suggest_show_report(editor: &Editor) -> Result<()> {
    let buffer = editor.buffer_named("*abbrev-suggest*")?;
    editor.with_buffer(&buffer, || {
        editor.run("erase-buffer", ())?;
        editor.insert("Text that was typed in full, its abbrev, and how often:\n\n")?;
        let mut missed = MISSED.get(editor)?.into_iter();
        missed.try_for_each(|((expansion, name), count)| editor.insert(format!(" {expansion} ({name}): {count}\n")))
    })?;
    editor.display_buffer(&buffer).map(drop)
}

#[cfg(test)]
mod tests {
    use super::ends_with_words;

    #[test]
    fn only_whole_words_count() {
        assert!(ends_with_words("the Front\n door", "front door"));
        assert!(!ends_with_words("the shopfront door", "front door"));
    }
}
