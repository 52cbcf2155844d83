//! Inserting and skipping closing delimiters.

use tenon_plugin_api::prelude::*;

use crate::balance::{Imbalance, has_open_string, without_typed};

/// The pairs (OPEN . CLOSE) that are used besides those of the syntax table.
#[option(group = "electricity")]
static ELECTRIC_PAIR_PAIRS: Variable<Vec<(char, char)>> = Variable::new(&[('"', '"'), ('‘', '’'), ('“', '”')]);

/// Like `electric-pair-pairs', within strings and comments.
#[option(group = "electricity")]
static ELECTRIC_PAIR_TEXT_PAIRS: Variable<Vec<(char, char)>> = Variable::new(&[('"', '"'), ('‘', '’'), ('“', '”')]);

/// Non-nil means that delimiters are paired and skipped only where that does not unbalance the text.
#[option(group = "electricity")]
static ELECTRIC_PAIR_PRESERVE_BALANCE: Variable<bool> = Variable::new(true);

/// The function that is given a typed opener, and returns non-nil if it should get no closer.
#[option(group = "electricity")]
static ELECTRIC_PAIR_INHIBIT_PREDICATE: Variable<Function> = Variable::new("electric-pair-default-inhibit");

/// Whether typing a closer before another moves over that one. A function of the character may decide.
#[option(group = "electricity", custom_type = "(choice boolean function)")]
static ELECTRIC_PAIR_SKIP_SELF: Variable<Value> = Variable::new("'electric-pair-default-skip-self");

/// Whether a typed closer moves over whitespace to another; `chomp' deletes it. A function may decide.
#[option(group = "electricity", custom_type = "(choice boolean (const chomp) function)")]
static ELECTRIC_PAIR_SKIP_WHITESPACE: Variable<Value> = Variable::new("t");

/// The characters that `electric-pair-skip-whitespace' counts as whitespace.
#[option(group = "electricity")]
static ELECTRIC_PAIR_SKIP_WHITESPACE_CHARS: Variable<Vec<char>> = Variable::new(&['\t', ' ', '\n']);

/// Whether DEL inside an empty pair deletes both. A function may decide.
#[option(group = "electricity", custom_type = "(choice boolean function)")]
static ELECTRIC_PAIR_DELETE_ADJACENT_PAIRS: Variable<Value> = Variable::new("t");

/// Whether a newline inside an empty pair adds another. A function may decide.
#[option(group = "electricity", custom_type = "(choice boolean function)")]
static ELECTRIC_PAIR_OPEN_NEWLINE_BETWEEN_PAIRS: Variable<Value> = Variable::new("t");

/// The keymap of `electric-pair-mode'.
#[variable]
static ELECTRIC_PAIR_MODE_MAP: Variable<Value> = Variable::new(
    r#"(list 'keymap '(127 menu-item "" electric-pair-delete-pair :filter electric-pair--if-in-empty-pair))"#,
);
entries!("minor-mode-map-alist" => "(cons 'electric-pair-mode electric-pair-mode-map)");

/// Insert the closing delimiter when an opening one is typed, and move over a closing one rather than double it.
#[minor_mode(global, group = "electricity")]
fn electric_pair_mode(mode: &Mode) -> Result<()> {
    Hook::external("self-insert-uses-region-functions").add(
        mode,
        sym("electric-pair-will-use-region"),
        Scope::Global,
    )?;
    crate::take_part(mode, "electric-pair-post-self-insert-function", 50)
}

/// Like `electric-pair-mode', for this buffer only.
#[minor_mode(variable = "electric-pair-mode")]
fn electric_pair_local_mode(mode: &Mode) -> Result<()> {
    crate::switch_locally(mode, "electric-pair-mode").and_then(|()| electric_pair_mode(mode))
}

/// The value of `option`, or what it returns if it is a function.
fn decide(editor: &Editor, option: &Variable<Value>, arguments: impl Arguments) -> Result<Value> {
    let value = option.get(editor)?;
    if editor.call("functionp", (&value,))? {
        editor.save_excursion(|| editor.funcall(&value, arguments))
    } else {
        Ok(value)
    }
}

/// The pair that a character belongs to.
struct Pair {
    open: char,
    close: char,
    /// Whether an option lists it, so that the syntax of the text has no say.
    is_unconditional: bool,
}

fn pair_of(editor: &Editor, c: char, at: Position) -> Result<Option<Pair>> {
    let is_in_text = editor.syntax_state(at)?.literal_start.is_some();
    let partner = || editor.call::<Option<char>>("matching-paren", (c,));
    let by_syntax = match editor.syntax_of(c)? {
        '(' => partner()?.map(|close| (c, close)),
        ')' => partner()?.map(|open| (open, c)),
        '"' | '$' => Some((c, c)),
        _ => None,
    };
    let listed = if is_in_text { &ELECTRIC_PAIR_TEXT_PAIRS } else { &ELECTRIC_PAIR_PAIRS }.get(editor)?;
    let found = by_syntax.or(listed.into_iter().find(|&(open, close)| c == open || c == close));
    Ok(found.map(|(open, close)| Pair { open, close, is_unconditional: by_syntax.is_none() }))
}

/// Return non-nil if the character being typed will be wrapped around the region.
#[function]
fn electric_pair_will_use_region(editor: &Editor) -> Result<bool> {
    let Ok(key) = editor.get::<Value>("last-command-event")?.to::<char>(editor) else { return Ok(false) };
    Ok(editor.get("electric-pair-mode")?
        && editor.should_use_region()?
        && pair_of(editor, key, editor.point())?.is_some())
}

/// Return non-nil if CHAR, just typed, is next to another like it or before a word.
#[function]
fn electric_pair_conservative_inhibit(editor: &Editor, char: char) -> Result<bool> {
    let next = editor.char_after(editor.point())?;
    let is_doubled = editor.syntax_of(char)? != '(' && editor.char_before(editor.point() - 1)? == Some(char);
    Ok(next == Some(char) || is_doubled || next.map_or(Ok(' '), |next| editor.syntax_of(next))? == 'w')
}

/// Return non-nil if CHAR, just typed, balances the text without a closer.
#[function]
fn electric_pair_inhibit_if_helps_balance(editor: &Editor, char: char) -> Result<bool> {
    let before = editor.syntax_state(editor.point() - 1)?;
    match pair_of(editor, char, editor.point() - 1)? {
        Some(pair) if pair.open != pair.close => Ok(without_typed(editor, pair.close)? == Imbalance::Unopened),
        Some(_) => Ok(editor.syntax_of(char)? == '"' && !before.is_in_comment && !has_open_string(editor)?),
        None => Ok(false),
    }
}

/// Return non-nil if CHAR, just typed, would be one closer too many.
#[function]
fn electric_pair_skip_if_helps_balance(editor: &Editor, char: char) -> Result<bool> {
    let before = editor.syntax_state(editor.point() - 1)?;
    match editor.syntax_of(char)? {
        ')' => Ok(without_typed(editor, char)? != Imbalance::Unclosed),
        '"' => Ok(before.is_in_comment || before.is_in_string && has_open_string(editor)?),
        _ => Ok(true),
    }
}

/// Return non-nil if CHAR, just typed, should get no closer; see `electric-pair-preserve-balance'.
#[function]
fn electric_pair_default_inhibit(editor: &Editor, char: char) -> Result<bool> {
    let keeps_balance = ELECTRIC_PAIR_PRESERVE_BALANCE.get(editor)?;
    if keeps_balance {
        electric_pair_inhibit_if_helps_balance(editor, char)
    } else {
        electric_pair_conservative_inhibit(editor, char)
    }
}

/// Return non-nil if CHAR, just typed, should move over the one after it; see `electric-pair-preserve-balance'.
#[function]
fn electric_pair_default_skip_self(editor: &Editor, char: char) -> Result<bool> {
    Ok(!ELECTRIC_PAIR_PRESERVE_BALANCE.get(editor)? || electric_pair_skip_if_helps_balance(editor, char)?)
}

/// Puts the pair around the region, one end of which has just got `key`.
fn wrap(editor: &Editor, pair: &Pair, key: char) -> Result<()> {
    editor.delete(editor.point() - 1..editor.point())?;
    let (point, region) = (editor.point(), editor.region()?);
    for (position, delimiter) in [(region.end, pair.close), (region.start, pair.open)] {
        editor.goto(position);
        editor.insert(delimiter)?;
    }
    if if pair.open == pair.close { point == region.end } else { key == pair.close } {
        editor.goto(region.end + 2);
    }
    Ok(())
}

/// Moves over the closer after point instead of the one typed, if that is wanted, and says whether it did.
fn skip_closer(editor: &Editor, pair: &Pair) -> Result<bool> {
    let (end, blanks) = (editor.point(), ELECTRIC_PAIR_SKIP_WHITESPACE_CHARS.get(editor)?);
    let policy = if pair.is_unconditional && pair.open == pair.close {
        Value::NIL
    } else {
        decide(editor, &ELECTRIC_PAIR_SKIP_WHITESPACE, ())?
    };
    let next = editor.skip(end, editor.end(), |c| policy.is_true() && blanks.contains(&c))?;
    let is_in_comment = |at| editor.syntax_state(at).map(|state| state.is_in_comment);
    let skips = editor.char_after(next)? == Some(pair.close)
        && is_in_comment(end)? == is_in_comment(next)?
        && (pair.is_unconditional || decide(editor, &ELECTRIC_PAIR_SKIP_SELF, (pair.close,))?.is_true());
    if skips {
        editor.goto(next + 1);
        editor.delete(end - 1..if policy.is_symbol("chomp") { next } else { end })?;
    }
    Ok(skips)
}

/// Whether an opener ends at `open` and its closer follows point.
fn encloses_nothing(editor: &Editor, open: Position) -> Result<Option<Pair>> {
    let Some(opener) = editor.char_before(open)? else { return Ok(None) };
    let next = editor.char_after(editor.point())?;
    Ok(pair_of(editor, opener, open - 1)?.filter(|pair| pair.open == opener && Some(pair.close) == next))
}

/// Insert or skip a closing delimiter, as the character just typed calls for.
#[function]
fn electric_pair_post_self_insert_function(editor: &Editor) -> Result<()> {
    let Some((key, end)) = crate::typed(editor)?.filter(|_| editor.get("electric-pair-mode").unwrap_or(false)) else {
        return Ok(());
    };
    if key == '\n' {
        let opens_line = encloses_nothing(editor, editor.blanks_around(end - 1)?.start)?
            .is_some_and(|pair| pair.open != pair.close)
            && decide(editor, &ELECTRIC_PAIR_OPEN_NEWLINE_BETWEEN_PAIRS, ())?.is_true();
        let newline = || editor.with_binding("electric-pair-mode", false, || editor.run("newline", (1, true)));
        return if opens_line { editor.save_excursion(newline) } else { Ok(()) };
    }
    let Some(pair) = pair_of(editor, key, end - 1)? else { return Ok(()) };
    if end == editor.point() && editor.should_use_region()? && editor.mark()? != Some(end - 1) {
        return wrap(editor, &pair, key);
    }
    if editor.syntax_state(end - 1)?.is_quoted
        || key == pair.close && end == editor.point() && skip_closer(editor, &pair)?
    {
        return Ok(());
    }
    let is_inhibited = || {
        editor.save_excursion(|| {
            editor.goto(end);
            ELECTRIC_PAIR_INHIBIT_PREDICATE.get(editor)?.call::<bool>(editor, (key,))
        })
    };
    if key != pair.open
        || editor.get_if_bound("overwrite-mode")? == Some(true)
        || !pair.is_unconditional && is_inhibited()?
    {
        return Ok(());
    }
    let count = editor.prefix()?.count().max(1);
    let close =
        || editor.with_binding("last-command-event", pair.close, || editor.run("self-insert-command", (count,)));
    editor.save_excursion(|| {
        editor.with_bindings(&[("electric-pair-mode", Value::NIL), ("blink-paren-function", Value::NIL)], close)
    })
}

/// Return COMMAND if point is inside an empty pair that DEL should delete.
#[function(name = "electric-pair--if-in-empty-pair")]
fn if_in_empty_pair(editor: &Editor, command: Value) -> Result<Option<Value>> {
    let applies = encloses_nothing(editor, editor.point())?.is_some() && !editor.should_use_region()?;
    Ok((applies && decide(editor, &ELECTRIC_PAIR_DELETE_ADJACENT_PAIRS, ())?.is_true()).then_some(command))
}

/// Delete ARG characters on each side of point. KILLP saves those before it in the kill ring.
#[command(interactive = "*p\nP")]
fn electric_pair_delete_pair(editor: &Editor, arg: i64, killp: Flag) -> Result<()> {
    editor.run("delete-char", (arg,))?;
    editor.run("backward-delete-char-untabify", (arg, killp))
}
