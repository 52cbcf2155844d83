//! The styles that come with the editor.

use tenon_plugin_api::prelude::*;

use super::Candidates;
use super::matches::{Matches, unshared_suffix};
use super::pattern::{Gap, Pattern, score};
use crate::strings::{length, split};
use crate::table::metadata::Metadata;
use crate::table::{Table, case};

/// Non-nil keeps the `flex' style from matching a text that has a space.
#[option(group = "minibuffer")]
static COMPLETION_FLEX_NOSPACE: Variable<bool> = Variable::new(false);

/// How little the size of a hole in a `flex' match counts against it, compared with there being one.
#[variable]
static FLEX_SCORE_MATCH_TIGHTNESS: Variable<f64> = Variable::new(3.0);

/// What the `flex' style last matched, by which its matches are sorted.
static FLEX_PATTERN: State<Pattern> = State::global();

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Emacs21,
    Emacs22,
    Basic,
    Words,
    Substring,
    Flex,
    Initials,
    Shorthand,
}

impl Style {
    fn matches(self, editor: &Editor, text: &str, table: &Table, point: usize) -> Result<Option<Matches>> {
        let around = |start: Pattern, head: &str, tail: &str| start.text(head).gap(Gap::Point).text(tail);
        let basic = |head: &str, tail: &str| around(Pattern::default(), head, tail);
        let leading = || Pattern::default().gap(Gap::Leading);
        let find = |text: &str, point, compile| Matches::find(editor, text, table, point, compile).map(Some);
        match self {
            Style::Emacs21 => find(text, length(text), &basic),
            Style::Emacs22 => find(split(text, point).0, point, &basic),
            Style::Basic => find(text, point, &basic),
            Style::Words => Matches::by_words(editor, text, table, point).map(Some),
            Style::Substring => find(text, point, &|head, tail| around(leading(), head, tail)),
            Style::Flex if text.contains(' ') && COMPLETION_FLEX_NOSPACE.get(editor)? => Ok(None),
            Style::Flex => {
                let compile = |head: &str, tail: &str| leading().scattered(head).gap(Gap::Point).scattered(tail);
                let found = Matches::find(editor, text, table, point, &compile)?;
                FLEX_PATTERN.set(editor, found.pattern.clone())?;
                Ok(Some(found))
            }
            Style::Initials => match spell_out(text, table.boundaries(editor, text, "")?.0) {
                Some(words) => Matches::by_words(editor, &words, table, length(&words)).map(Some),
                None => Ok(None),
            },
            Style::Shorthand => expand_shorthand(editor, text)?.map_or(Ok(None), |it| find(&it, length(&it), &basic)),
        }
    }

    fn all(self, editor: &Editor, text: &str, table: &Table, point: usize) -> Result<Option<Candidates>> {
        self.matches(editor, text, table, point)?.map(|matches| matches.list(editor)).transpose()
    }

    fn attempt(self, editor: &Editor, text: &str, table: &Table, point: usize) -> Result<Value> {
        let (before, after) = if self == Style::Emacs21 { (text, "") } else { split(text, point) };
        if !matches!((self, after), (Style::Emacs21 | Style::Emacs22, _) | (Style::Basic, "")) {
            return self.matches(editor, text, table, point)?.map_or(Ok(Value::NIL), |matches| matches.merge(editor));
        }
        let found = table.attempt(editor, before)?;
        if !found.is_string() {
            return Ok(found);
        }
        let completion: String = found.to(editor)?;
        Ok(editor.cons(editor.concat((found, unshared_suffix(&completion, after)))?, length(&completion)))
    }
}

/// Initials as the starts of words. Where the field starts after `start` characters, they are those of fields.
fn spell_out(text: &str, start: usize) -> Option<String> {
    let (prefix, initials) = split(text, start);
    let separator = prefix.chars().next_back().unwrap_or('-').to_string();
    let letters: Vec<String> = initials.chars().map(String::from).collect();
    (!letters.is_empty() && initials.chars().all(char::is_alphanumeric))
        .then(|| format!("{prefix}{}", letters.join(&separator)))
}

fn expand_shorthand(editor: &Editor, text: &str) -> Result<Option<String>> {
    let caller: Option<Window> = editor.call("minibuffer-selected-window", ())?;
    let buffer = caller.map_or_else(|| editor.current_buffer(), |window| window.buffer(editor))?;
    let shorthands: Option<Vec<(String, String)>> =
        editor.with_buffer(&buffer, || editor.get_if_bound("read-symbol-shorthands"))?;
    Ok(shorthands.iter().flatten().find_map(|(short, long)| Some(format!("{long}{}", text.strip_prefix(short)?))))
}

properties!("completion--adjust-metadata": "flex" => "completion--flex-adjust-metadata");

/// Return METADATA with sorting functions that put the best `flex' matches first.
#[function(name = "completion--flex-adjust-metadata")]
fn adjust_flex_metadata(editor: &Editor, metadata: Value) -> Result<Value> {
    let pattern = FLEX_PATTERN.get(editor)?;
    if pattern.typed().is_empty() {
        return Ok(metadata);
    }
    let (case, tightness, mut entries) = (case(editor)?, FLEX_SCORE_MATCH_TIGHTNESS.get(editor)?, metadata.cdr());
    for property in ["cycle-sort-function", "display-sort-function"] {
        let (pattern, own) = (pattern.clone(), Metadata(metadata.clone()).function(editor, property)?);
        let sort = editor.function(move |editor, (names,): (Value,)| {
            let names = own.as_ref().map_or(Ok(names.clone()), |sort| sort.call(editor, (&names,)))?;
            let mut scored = Vec::new();
            for name in names.iter() {
                let chars: Vec<char> = name.to::<String>(editor)?.chars().collect();
                scored.push((score(&pattern.find(&chars, case).unwrap_or_default(), chars.len(), tightness), name));
            }
            scored.sort_by(|a, b| b.0.total_cmp(&a.0));
            Ok(scored.into_iter().map(|(_, name)| name).collect::<Vec<_>>())
        });
        entries = editor.cons((sym(property), sort), entries);
    }
    Ok(editor.cons(sym("metadata"), entries))
}

/// Gives each style the two functions that `completion-styles-alist' names.
macro_rules! entry_points {
    ($($style:ident: $attempt:ident, $all:ident;)*) => {$(
        /// Complete STRING from TABLE and PRED in this style, with point at the index POINT.
        #[function]
        fn $attempt(editor: &Editor, string: String, table: Value, pred: Value, point: usize) -> Result<Value> {
            Style::$style.attempt(editor, &string, &Table::new(table, pred), point)
        }

        /// List what STRING matches in TABLE and PRED in this style, with point at the index POINT.
        #[function]
        fn $all(
            editor: &Editor, string: String, table: Value, pred: Value, point: usize,
        ) -> Result<Option<Candidates>> {
            Style::$style.all(editor, &string, &Table::new(table, pred), point)
        }
    )*};
}

entry_points! {
    Emacs21: completion_emacs21_try_completion, completion_emacs21_all_completions;
    Emacs22: completion_emacs22_try_completion, completion_emacs22_all_completions;
    Basic: completion_basic_try_completion, completion_basic_all_completions;
    Words: completion_pcm_try_completion, completion_pcm_all_completions;
    Substring: completion_substring_try_completion, completion_substring_all_completions;
    Flex: completion_flex_try_completion, completion_flex_all_completions;
    Initials: completion_initials_try_completion, completion_initials_all_completions;
    Shorthand: completion_shorthand_try_completion, completion_shorthand_all_completions;
}
