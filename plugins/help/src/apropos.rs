//! Finding symbols by their names, documentation or values.

use tenon_plugin_api::prelude::*;

use crate::keys::keys_of;
use crate::page::{Page, link};

/// Non-nil makes the apropos commands search more widely, as a prefix argument does.
#[option(group = "help")]
static APROPOS_DO_ALL: Variable<bool> = Variable::new(false);

/// The regexps that make up a pattern. Of several words, any two must match.
struct Pattern(Vec<Value>);

impl FromLisp for Pattern {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Pattern> {
        let words = value.iter().map(|word| editor.call("regexp-quote", (word,)));
        Ok(Pattern(if value.is_string() { vec![value] } else { words.collect::<Result<_>>()? }))
    }
}

impl Pattern {
    fn matches(&self, editor: &Editor, text: &Value) -> Result<bool> {
        let hits =
            self.0.iter().filter(|_| text.is_string()).map(|regexp| editor.is_match(regexp, text).map(usize::from));
        Ok(hits.sum::<Result<usize>>()? >= self.0.len().clamp(1, 2))
    }
}

/// Return the symbols whose names match REGEXP and that satisfy any PREDICATE, in alphabetical order.
#[function]
fn apropos_internal(editor: &Editor, regexp: Regexp, predicate: Option<Function>) -> Result<Vec<Value>> {
    let mut names: Vec<String> = editor.with_binding("completion-regexp-list", editor.list((regexp,)), || {
        editor.call("all-completions", ("", editor.get::<Value>("obarray")?, predicate))
    })?;
    names.sort();
    Ok(names.iter().map(|name| editor.intern(name)).collect())
}

/// Read a regexp, or words, with which to search for SUBJECT. Words are returned as a list.
#[function]
fn apropos_read_pattern(editor: &Editor, subject: String) -> Result<Value> {
    let text: String = editor.prompt(format!("Search for {subject} (word list or regexp)")).read()?;
    match text.split_whitespace().collect::<Vec<_>>() {
        words if words.is_empty() => Err(Error::user("No word list given")),
        _ if text.contains(['[', '*', '.', '\\', '?', '+', '^', '$']) => Ok(text.into_lisp(editor)),
        words => Ok(words.into_lisp(editor)),
    }
}

fn read(editor: &Editor) -> Result<(Value, Prefix)> {
    Ok((apropos_read_pattern(editor, "symbol".to_owned())?, editor.prefix()?))
}

/// The kinds of thing that `symbol` names, each with its documentation.
fn meanings(editor: &Editor, symbol: &Value) -> Result<Vec<(&'static str, Value)>> {
    let (is, mut found) = (|test| editor.call::<bool>(test, (symbol,)), Vec::new());
    if is("fboundp")? {
        let doc: Value = editor.attempt("error", || editor.call("documentation", (symbol, true)))?.unwrap_or_default();
        found.push((
            if is("commandp")? {
                "Command"
            } else if is("macrop")? {
                "Macro"
            } else {
                "Function"
            },
            doc,
        ));
    }
    if is("help--variable-p")? {
        let doc = editor.call("documentation-property", (symbol, sym("variable-documentation"), true))?;
        found.push((if is("custom-variable-p")? { "User option" } else { "Variable" }, doc));
    }
    if is("facep")? {
        found.push(("Face", editor.call("face-documentation", (symbol,))?));
    }
    Ok(found)
}

/// Major mode for a list of symbols. \<apropos-mode-map>\[forward-button] moves to one, and RET describes it.
#[major_mode(title = "Apropos", parent = "help-mode", special)]
fn apropos_mode(editor: &Editor) -> Result<()> {
    editor.set("truncate-lines", true)
}

#[derive(Clone, Copy)]
enum Place {
    Name,
    Documentation,
    Value,
}

/// Lists the symbols that are of one of `kinds`, or of any if that is empty, and in whose `place` `pattern` is found.
fn search(editor: &Editor, pattern: &Pattern, place: Place, kinds: &[&str]) -> Result<Vec<Value>> {
    let (mut page, mut found) = (Page::new(editor), Vec::new());
    for symbol in editor.call::<Vec<Value>>("apropos-internal", ("",))? {
        let name: Value = editor.call("symbol-name", (&symbol,))?;
        let is_match = match place {
            Place::Name => pattern.matches(editor, &name)?,
            Place::Documentation => {
                meanings(editor, &symbol)?.iter().any(|(_, doc)| pattern.matches(editor, doc).unwrap_or(false))
            }
            Place::Value if !editor.call::<bool>("boundp", (&symbol,))? => false,
            Place::Value => pattern
                .matches(editor, &editor.print(editor.call::<Value>("symbol-value", (&symbol,))?)?.into_lisp(editor))?,
        };
        let mut meanings = if is_match { meanings(editor, &symbol)? } else { continue };
        meanings.retain(|(kind, _)| kinds.is_empty() || kinds.contains(kind));
        let Some((first, _)) = meanings.first() else { continue };
        let keys = if *first == "Command" { keys_of(editor, &symbol)? } else { None };
        page.add(link(editor, name, "help-symbol", (&symbol,))?)
            .add(keys.is_some().then_some("    "))
            .add(keys)
            .add("\n");
        for (kind, doc) in meanings {
            let doc = doc.to::<String>(editor).unwrap_or_default();
            let summary = doc.lines().next().filter(|line| !line.is_empty()).unwrap_or("(not documented)");
            page.add(format!("  {kind}: ")).add(editor.call::<Text>("substitute-command-keys", (summary,))?).add("\n");
        }
        found.push(editor.list((symbol,)));
    }
    if found.is_empty() {
        return editor.message("No apropos matches").map(|()| found);
    }
    let text = page.text()?;
    let write =
        editor.function(move |editor, (): ()| editor.insert(&text).and_then(|()| editor.run("apropos-mode", ())));
    editor.run("help--window-setup", ("*Apropos*", write)).map(|()| found)
}

fn is_wide(editor: &Editor, do_all: bool) -> Result<bool> {
    Ok(do_all || APROPOS_DO_ALL.get(editor)?)
}

/// List the functions, variables and faces whose names match PATTERN: a regexp, or words of which two must match.
/// DO-ALL is ignored.
#[command(arguments = read)]
fn apropos(editor: &Editor, pattern: Pattern, _do_all: Flag) -> Result<Vec<Value>> {
    search(editor, &pattern, Place::Name, &[])
}

/// Like `apropos' with PATTERN, for commands; with DO-ALL, the prefix argument, for all functions.
#[command(arguments = read, map = "help-map", keys = ["a"], aliases = ["command-apropos"])]
fn apropos_command(editor: &Editor, pattern: Pattern, do_all: Flag) -> Result<Vec<Value>> {
    search(
        editor,
        &pattern,
        Place::Name,
        if is_wide(editor, do_all)? { &["Command", "Function", "Macro"] } else { &["Command"] },
    )
}

/// Like `apropos' with PATTERN, for all functions. DO-ALL is ignored.
#[command(arguments = read)]
fn apropos_function(editor: &Editor, pattern: Pattern, _do_all: Flag) -> Result<Vec<Value>> {
    apropos_command(editor, pattern, true)
}

/// Like `apropos' with PATTERN, for user options; with DO-ALL, the prefix argument, for all variables.
#[command(arguments = read)]
fn apropos_user_option(editor: &Editor, pattern: Pattern, do_all: Flag) -> Result<Vec<Value>> {
    search(
        editor,
        &pattern,
        Place::Name,
        if is_wide(editor, do_all)? { &["User option", "Variable"] } else { &["User option"] },
    )
}

/// Like `apropos' with PATTERN, for variables; with DO-NOT-ALL, the prefix argument, only for user options.
#[command(arguments = read)]
fn apropos_variable(editor: &Editor, pattern: Pattern, do_not_all: Flag) -> Result<Vec<Value>> {
    apropos_user_option(editor, pattern, !do_not_all)
}

/// List the symbols whose documentation matches PATTERN; see `apropos'. DO-ALL is ignored.
#[command(arguments = read, map = "help-map", keys = ["d"])]
fn apropos_documentation(editor: &Editor, pattern: Pattern, _do_all: Flag) -> Result<Vec<Value>> {
    search(editor, &pattern, Place::Documentation, &[])
}

/// List the variables whose printed values match PATTERN; see `apropos'. DO-ALL is ignored.
#[command(arguments = read)]
fn apropos_value(editor: &Editor, pattern: Pattern, _do_all: Flag) -> Result<Vec<Value>> {
    search(editor, &pattern, Place::Value, &["User option", "Variable"])
}
