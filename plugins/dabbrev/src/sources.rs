//! The try functions of `hippie-expand`.

use tenon_plugin_api::prelude::*;

use crate::hippie::{
    HE_EXPAND_LIST, HE_TRIED_TABLE, he_buffer_member, he_init_string, he_reset_string, he_string_member,
    he_substitute_string, typed,
};
use crate::scan::{Direction, Leg, Scan};

/// Non-nil means that a word can be completed, with the next, after the blanks that follow it.
#[option(group = "hippie-expand")]
static HIPPIE_EXPAND_DABBREV_SKIP_SPACE: Variable<bool> = Variable::new(false);

/// Non-nil means to complete whole symbols, rather than words.
#[option(group = "hippie-expand")]
static HIPPIE_EXPAND_DABBREV_AS_SYMBOL: Variable<bool> = Variable::new(true);

/// Non-nil means to look beyond the narrowing of buffers.
#[option(group = "hippie-expand")]
static HIPPIE_EXPAND_NO_RESTRICTION: Variable<bool> = Variable::new(true);

/// How many other buffers to look in, or nil for all.
#[option(group = "hippie-expand")]
static HIPPIE_EXPAND_MAX_BUFFERS: Variable<Option<usize>> = Variable::new(None);

/// The buffers not to look in, as major modes and regexps for names.
#[option(group = "hippie-expand", custom_type = "(repeat (choice regexp symbol))")]
static HIPPIE_EXPAND_IGNORE_BUFFERS: Variable<Value> = Variable::new(r#"'("^ \\*.*\\*$" dired-mode)"#);

/// If non-nil, the only other buffers to look in, as major modes and regexps for names.
#[option(group = "hippie-expand", custom_type = "(repeat (choice regexp symbol))")]
static HIPPIE_EXPAND_ONLY_BUFFERS: Variable<Value> = Variable::new("nil");

/// The characters of file names, as for `skip-chars-backward'.
#[variable]
static HE_FILE_NAME_CHARS: Variable<Text> = Variable::new("-a-zA-Z0-9_/.,~^#$+=");

static SCAN: State<Scan> = State::global();

/// Whether a completion takes the case of what was typed.
#[derive(Clone, Copy, PartialEq)]
enum Case {
    Own,
    Typed,
}

fn is_new(editor: &Editor, text: &Text, case: Case) -> Result<bool> {
    Ok(he_string_member(editor, text.clone(), HE_TRIED_TABLE.get(editor)?, case == Case::Typed)?.is_nil())
}

/// Starts on the text from `start` to point, and gives it unless it is empty.
fn begin(editor: &Editor, start: Position) -> Result<Option<Text>> {
    he_init_string(editor, start, editor.point())?;
    let text = typed(editor)?;
    HE_TRIED_TABLE.set(editor, editor.cons(&text, HE_TRIED_TABLE.get(editor)?))?;
    Ok(Some(text).filter(|text| !text.is_empty()))
}

/// Puts in what was found, or else what was typed if an `old` completion stands there.
fn offer(editor: &Editor, found: Option<Text>, old: bool, case: Case) -> Result<bool> {
    match found {
        Some(text) => he_substitute_string(editor, text, case == Case::Typed).map(|()| true),
        None if old => he_reset_string(editor).map(|()| false),
        None => Ok(false),
    }
}

/// A try function whose completions are all known at the start.
fn try_list(
    editor: &Editor,
    old: bool,
    case: Case,
    start: fn(&Editor) -> Result<Position>,
    list: &dyn Fn(Text) -> Result<Vec<Text>>,
) -> Result<bool> {
    if !old {
        let all = begin(editor, start(editor)?)?.map(list).transpose()?;
        HE_EXPAND_LIST.set(editor, all.into_lisp(editor))?;
    }
    while let Some(rest) = HE_EXPAND_LIST.get(editor)?.non_nil() {
        HE_EXPAND_LIST.set(editor, rest.cdr())?;
        let text: Text = rest.car().to(editor)?;
        if is_new(editor, &text, case)? {
            return offer(editor, Some(text), old, case);
        }
    }
    offer(editor, None, old, case)
}

fn after_skipping_back(editor: &Editor, classes: &[&str]) -> Result<Position> {
    editor.save_excursion(|| {
        classes.iter().try_for_each(|classes| editor.skip_syntax(classes, editor.start()))?;
        Ok(editor.point())
    })
}

/// Return the start of the file name before point.
#[function]
fn he_file_name_beg(editor: &Editor) -> Result<Position> {
    let (point, characters) = (editor.point(), HE_FILE_NAME_CHARS.get(editor)?);
    editor.save_excursion(|| {
        editor.run("skip-chars-backward", (characters,))?;
        // A name that follows on from a letter of some other alphabet is no file's.
        Ok(if after_skipping_back(editor, &["w"])? < editor.point() { point } else { editor.point() })
    })
}

/// Return the start of the symbol before point.
#[function]
fn he_lisp_symbol_beg(editor: &Editor) -> Result<Position> {
    after_skipping_back(editor, &["w_"])
}

fn word_classes(editor: &Editor) -> Result<&'static str> {
    Ok(if HIPPIE_EXPAND_DABBREV_AS_SYMBOL.get(editor)? { "w_" } else { "w" })
}

/// Return the start of the word before point.
#[function]
fn he_dabbrev_beg(editor: &Editor) -> Result<Position> {
    let gap = if HIPPIE_EXPAND_DABBREV_SKIP_SPACE.get(editor)? { ". " } else { "" };
    let start = after_skipping_back(editor, &[gap, word_classes(editor)?])?;
    Ok(if start == after_skipping_back(editor, &[gap])? { editor.point() } else { start })
}

/// Return the start of the list that point is in.
#[function]
fn he_list_beg(editor: &Editor) -> Result<Position> {
    let start = editor.attempt("error", || editor.call::<Option<Position>>("scan-lists", (editor.point(), -1, 1)))?;
    Ok(start.ok().flatten().unwrap_or(editor.point()))
}

/// Return the start of the text before point that a kill might complete.
#[function]
fn he_kill_beg(editor: &Editor) -> Result<Position> {
    after_skipping_back(editor, &["^w_", "w_"])
}

fn line_beg(editor: &Editor) -> Result<Position> {
    editor.skip(editor.line_start()?, editor.point(), |c| c == ' ' || c == '\t')
}

/// Return the file name of NAME-PART in DIR-PART, which may be nil.
#[function]
fn he_concat_directory_file_name(editor: &Editor, dir_part: Nullable<Text>, name_part: Text) -> Result<Text> {
    editor.concat((dir_part, name_part))
}

/// What `complete`, which is `file-name-completion` or `file-name-all-completions`, makes of `typed`.
fn file_names(editor: &Editor, typed: &Text, complete: &'static str) -> Result<Vec<Text>> {
    let (name, directory): (Text, Value) =
        (editor.call("file-name-nondirectory", (typed,))?, editor.call("file-name-directory", (typed,))?);
    let place: Text = editor.call("expand-file-name", (editor.concat((&directory,))?,))?;
    let found = editor.attempt("file-error", || editor.call::<Value>(complete, (name, place)))?.unwrap_or_default();
    let names = if found.is_string() { vec![found] } else { found.iter().collect() };
    names.into_iter().map(|name| editor.concat((&directory, name))).collect::<Result<_>>().map(sorted)
}

fn sorted(mut texts: Vec<Text>) -> Vec<Text> {
    texts.sort_by_cached_key(Text::to_string);
    texts
}

/// Complete a file's name. OLD is non-nil for each completion after the first.
#[function]
fn try_complete_file_name(editor: &Editor, old: bool) -> Result<bool> {
    let list = |typed| file_names(editor, &typed, "file-name-all-completions");
    try_list(editor, old, Case::Own, he_file_name_beg, &list)
}

/// Complete a file's name as far as all agree. OLD is as for `try-complete-file-name'.
#[function]
fn try_complete_file_name_partially(editor: &Editor, old: bool) -> Result<bool> {
    let list = |typed| file_names(editor, &typed, "file-name-completion");
    try_list(editor, old, Case::Own, he_file_name_beg, &list)
}

fn symbol_names(editor: &Editor, typed: &Text) -> Result<Vec<Text>> {
    let is_in_use = editor.function(|editor, (symbol,): (Value,)| {
        Ok(editor.call("boundp", (&symbol,))?
            || editor.call("fboundp", (&symbol,))?
            || editor.call("symbol-plist", (&symbol,))?)
    });
    editor.call("all-completions", (typed, editor.get::<Value>("obarray")?, is_in_use)).map(sorted)
}

/// Complete the name of a Lisp symbol. OLD is as for `try-complete-file-name'.
#[function]
fn try_complete_lisp_symbol(editor: &Editor, old: bool) -> Result<bool> {
    try_list(editor, old, Case::Own, he_lisp_symbol_beg, &|typed| symbol_names(editor, &typed))
}

/// Complete the name of a Lisp symbol as far as all agree. OLD is as for `try-complete-file-name'.
#[function]
fn try_complete_lisp_symbol_partially(editor: &Editor, old: bool) -> Result<bool> {
    try_list(editor, old, Case::Own, he_lisp_symbol_beg, &|typed| {
        let common: Value = editor.call("try-completion", (&typed, symbol_names(editor, &typed)?))?;
        Ok(common.to(editor).into_iter().collect())
    })
}

/// Expand the word before point as an abbrev of any table. OLD is as for `try-complete-file-name'.
#[function]
fn try_expand_all_abbrevs(editor: &Editor, old: bool) -> Result<bool> {
    try_list(editor, old, Case::Typed, he_dabbrev_beg, &|typed| {
        let (name, mut found): (Text, _) = (editor.call("downcase", (typed,))?, Vec::new());
        let first = ["local-abbrev-table", "global-abbrev-table"].map(|table| editor.symbol(table));
        for variable in first.into_iter().chain(editor.get::<Value>("abbrev-table-name-list")?.iter()) {
            if let Some(table) = editor.call::<Option<Value>>("symbol-value", (variable,))? {
                found.extend(editor.call::<Value>("abbrev-expansion", (&name, table))?.to::<Text>(editor));
            }
        }
        Ok(found)
    })
}

/// What group 1 of `regexp` matches in the kill ring, the newest kill first.
fn in_kills(editor: &Editor, regexp: &Text) -> Result<Vec<Text>> {
    let mut found = Vec::new();
    for kill in editor.get::<Vec<Text>>("kill-ring")? {
        let (kill, mut from) = (kill.without_properties(editor)?, 0);
        while let Some(captures) = editor.captures(regexp, &kill, from)?
            && let Some(range) = captures.range(1).filter(|range| range.end > from)
        {
            from = range.end;
            found.push(kill.slice(editor, range)?);
        }
    }
    Ok(found)
}

/// A regexp whose group 1 is a whole word that starts with `typed`.
fn word_regexp(editor: &Editor, typed: &Text) -> Result<Text> {
    let (start, rest) = match HIPPIE_EXPAND_DABBREV_AS_SYMBOL.get(editor)? {
        true => (r"\_<\(", r"\(?:\sw\|\s_\)+\)"),
        false => (r"\<\(", r"\sw+\)"),
    };
    editor.concat((start, editor.regexp_quote(typed)?, rest))
}

/// Complete a word from the kill ring. OLD is as for `try-complete-file-name'.
#[function]
fn try_expand_dabbrev_from_kill(editor: &Editor, old: bool) -> Result<bool> {
    let list = |typed| in_kills(editor, &word_regexp(editor, &typed)?);
    try_list(editor, old, Case::Typed, he_dabbrev_beg, &list)
}

/// Complete the text before point with all the rest of a kill. OLD is as for `try-complete-file-name'.
#[function]
fn try_expand_whole_kill(editor: &Editor, old: bool) -> Result<bool> {
    try_list(editor, old, Case::Typed, he_kill_beg, &|typed| {
        in_kills(editor, &editor.concat((r"\(?:\`\|\_<\)\(", editor.regexp_quote(typed)?, "\\(?:.\\|\n\\)*\\)"))?)
    })
}

/// What is looked for in buffers.
#[derive(Clone, Copy)]
enum Unit {
    Word,
    Line,
    List,
}

impl Unit {
    fn start(self, editor: &Editor) -> Result<Position> {
        match self {
            Unit::Word => he_dabbrev_beg(editor),
            Unit::Line => line_beg(editor),
            Unit::List => he_list_beg(editor),
        }
    }

    fn regexp(self, editor: &Editor, typed: &Text) -> Result<Text> {
        match self {
            Unit::Word => word_regexp(editor, typed),
            Unit::Line => editor.concat(("^[ \t]*\\(", editor.regexp_quote(typed)?, "\\(?:.*[^ \t\n]\\)?\\)[ \t]*$")),
            Unit::List => editor.concat((r"\(", editor.regexp_quote(typed)?, r"\)")),
        }
    }

    /// The completion that the last match stands for, unless it has been offered.
    fn extract(self, editor: &Editor) -> Result<Option<Text>> {
        let Some(mut range) = editor.matched(1)? else { return Ok(None) };
        if let Unit::List = self {
            let Ok(Some(end)) = editor.attempt("error", || editor.scan_expressions(range.start, 1))? else {
                return Ok(None);
            };
            range.end = end;
        }
        let text = editor.text(range)?.without_properties(editor)?;
        Ok(is_new(editor, &text, Case::Typed)?.then_some(text))
    }
}

#[derive(Clone, Copy)]
enum Place {
    ThisBuffer,
    OtherBuffers,
    Windows,
}

impl Place {
    /// Where to look for completions of the text from `start` to point.
    fn legs(self, editor: &Editor, start: Position) -> Result<Vec<Leg>> {
        match self {
            Place::ThisBuffer => Ok(vec![
                Leg::new(editor, start, Direction::Backward, None)?,
                Leg::new(editor, editor.point(), Direction::Forward, None)?,
            ]),
            Place::OtherBuffers => other_buffers(editor)?.iter().map(|buffer| Leg::whole(editor, buffer)).collect(),
            Place::Windows => {
                let visible = |window: &Window| {
                    let range = window.visible(editor)?;
                    let leg = || Leg::new(editor, range.start, Direction::Forward, Some(range.end));
                    editor.with_buffer(&window.buffer(editor)?, leg)
                };
                editor.windows()?.iter().map(visible).collect()
            }
        }
    }
}

fn other_buffers(editor: &Editor) -> Result<Vec<Buffer>> {
    let (only, ignored) = (HIPPIE_EXPAND_ONLY_BUFFERS.get(editor)?, HIPPIE_EXPAND_IGNORE_BUFFERS.get(editor)?);
    let is_wanted = || match only.is_true() {
        true => he_buffer_member(editor, only.clone()),
        false => he_buffer_member(editor, ignored.clone()).map(|is_ignored| !is_ignored),
    };
    let (current, mut found) = (editor.current_buffer()?, Vec::new());
    for buffer in editor.buffers()? {
        if buffer != current && editor.with_buffer(&buffer, is_wanted)? {
            found.push(buffer);
        }
    }
    found.truncate(HIPPIE_EXPAND_MAX_BUFFERS.get(editor)?.unwrap_or(usize::MAX));
    Ok(found)
}

fn try_search(editor: &Editor, old: bool, unit: Unit, place: Place) -> Result<bool> {
    let mut scan = SCAN.take(editor)?;
    if !old {
        let start = unit.start(editor)?;
        if begin(editor, start)?.is_none() {
            return Ok(false);
        }
        scan = Scan {
            legs: place.legs(editor, start)?.into(),
            ignores_case: editor.get("case-fold-search")?,
            ignores_narrowing: HIPPIE_EXPAND_NO_RESTRICTION.get(editor)?,
        };
    }
    let found = scan.next(editor, &unit.regexp(editor, &typed(editor)?)?, &|| unit.extract(editor))?;
    SCAN.set(editor, scan)?;
    offer(editor, found, old, Case::Typed)
}

/// Complete a word from this buffer. OLD is as for `try-complete-file-name'.
#[function]
fn try_expand_dabbrev(editor: &Editor, old: bool) -> Result<bool> {
    try_search(editor, old, Unit::Word, Place::ThisBuffer)
}

/// Complete a word from other buffers. OLD is as for `try-complete-file-name'.
#[function]
fn try_expand_dabbrev_all_buffers(editor: &Editor, old: bool) -> Result<bool> {
    try_search(editor, old, Unit::Word, Place::OtherBuffers)
}

/// Complete a word from what the windows show. OLD is as for `try-complete-file-name'.
#[function]
fn try_expand_dabbrev_visible(editor: &Editor, old: bool) -> Result<bool> {
    try_search(editor, old, Unit::Word, Place::Windows)
}

/// Complete the line from this buffer. OLD is as for `try-complete-file-name'.
#[function]
fn try_expand_line(editor: &Editor, old: bool) -> Result<bool> {
    try_search(editor, old, Unit::Line, Place::ThisBuffer)
}

/// Complete the line from other buffers. OLD is as for `try-complete-file-name'.
#[function]
fn try_expand_line_all_buffers(editor: &Editor, old: bool) -> Result<bool> {
    try_search(editor, old, Unit::Line, Place::OtherBuffers)
}

/// Complete the list that point is in from this buffer. OLD is as for `try-complete-file-name'.
#[function]
fn try_expand_list(editor: &Editor, old: bool) -> Result<bool> {
    try_search(editor, old, Unit::List, Place::ThisBuffer)
}

/// Complete the list that point is in from other buffers. OLD is as for `try-complete-file-name'.
#[function]
fn try_expand_list_all_buffers(editor: &Editor, old: bool) -> Result<bool> {
    try_search(editor, old, Unit::List, Place::OtherBuffers)
}

/// Move over the next word that starts with PATTERN and has not been offered, and return it; or nil.
/// REVERSE means to look backward, and LIMIT is how far.
#[function]
fn he_dabbrev_search(editor: &Editor, pattern: Text, reverse: Flag, limit: Option<Position>) -> Result<Option<Text>> {
    let (regexp, search) =
        (word_regexp(editor, &pattern)?, if reverse { "re-search-backward" } else { "re-search-forward" });
    while editor.call(search, (&regexp, limit, true))? {
        if let Some(word) = Unit::Word.extract(editor)? {
            return Ok(Some(word));
        }
    }
    Ok(None)
}
