//! The commands that replace text.

mod dialogue;
mod perform;
mod reading;
mod replacement;

use tenon_plugin_api::prelude::*;

/// The text, its replacement, whether to take only words, the ends of the region, whether to go backward, and whether
/// the region is in several pieces.
type Request = (Value, Value, Value, Option<Position>, Option<Position>, Value, bool);

fn region(editor: &Editor) -> Result<(Option<Position>, Option<Position>, bool)> {
    if !editor.has_active_region()? {
        return Ok((None, None, false));
    }
    let is_in_pieces = editor.is_defined("region-noncontiguous-p")? && editor.call("region-noncontiguous-p", ())?;
    editor.region().map(|region| (Some(region.start), Some(region.end), is_in_pieces))
}

struct Manner {
    asks: bool,
    is_regexp: bool,
}

fn read_request(editor: &Editor, Manner { asks, is_regexp }: Manner) -> Result<Request> {
    let verb = if asks { "Query replace" } else { "Replace" };
    let noun = match (is_regexp, asks) {
        (true, _) => " regexp",
        (false, true) => "",
        (false, false) => " string",
    };
    let manner = match editor.prefix()? {
        Prefix::Absent => "",
        Prefix::Minus => " backward",
        _ => " word",
    };
    let (start, end, is_in_pieces) = region(editor)?;
    let prompt = format!("{verb}{manner}{noun}{}", if start.is_some() { " in region" } else { "" });
    let read: Value = editor.call("query-replace-read-args", (prompt, is_regexp))?;
    Ok((read.car(), read.nth(1), read.nth(2), start, end, read.nth(3), is_in_pieces))
}

macro_rules! replacing_command {
    ($(#[$doc:meta])* $name:ident, $reader:ident($manner:expr), keys = $keys:tt) => {
        fn $reader(editor: &Editor) -> Result<Request> {
            read_request(editor, $manner)
        }

        $(#[$doc])*
        #[command(arguments = $reader, keys = $keys)]
        fn $name(
            editor: &Editor,
            from: Text,
            to: Value,
            delimited: Option<Value>,
            start: Value,
            end: Value,
            backward: Flag,
            noncontiguous: Flag,
        ) -> Result<Value> {
            let Manner { asks, is_regexp } = $manner;
            let arguments = (from, to, asks, is_regexp, delimited, (), (), start, end, backward, noncontiguous);
            editor.call("perform-replace", arguments)
        }
    };
}

replacing_command! {
    /// Replace FROM with TO after point or in the active region, asking at each match; ? lists the answers.
    /// If FROM has no capitals it matches in any case, and with `case-replace' TO takes the case of each match.
    /// DELIMITED (a prefix argument) takes only whole words, and BACKWARD (a minus sign) goes backward.
    /// START and END are the limits; with NONCONTIGUOUS only the pieces of the region count.
    query_replace, read_query(Manner { asks: true, is_regexp: false }), keys = ["M-%"]
}

replacing_command! {
    /// Like `query-replace' with DELIMITED, START, END, BACKWARD and NONCONTIGUOUS, but FROM is a regexp.
    /// In TO, \& is the match, \N its Nth group and \? a place to edit each time. As a command it also takes \# for the
    /// number of replacements so far, and \, before a Lisp expression, in which \#& and \#N are those texts as numbers.
    query_replace_regexp, read_regexp_query(Manner { asks: true, is_regexp: true }), keys = ["C-M-%"]
}

replacing_command! {
    /// Like `query-replace' with FROM, TO, DELIMITED, START, END, BACKWARD and NONCONTIGUOUS, but without asking.
    replace_string, read_strings(Manner { asks: false, is_regexp: false }), keys = []
}

replacing_command! {
    /// Like `query-replace-regexp' with FROM, TO, DELIMITED, START, END, BACKWARD and NONCONTIGUOUS, without asking.
    replace_regexp, read_regexps(Manner { asks: false, is_regexp: true }), keys = []
}

type Rotation = (Text, Text, Option<i64>, Option<Position>, Option<Position>, bool);

fn read_rotation(editor: &Editor) -> Result<Rotation> {
    let (history, prefix) = (editor.get::<Value>("query-replace-from-history-variable")?, editor.prefix()?);
    let from: Text = editor.call("read-regexp", ("Map query replace (regexp): ", (), &history))?;
    let to =
        editor.call("read-string", (format!("Query replace {from} with (space-separated strings): "), (), history))?;
    let (start, end, is_in_pieces) = region(editor)?;
    Ok((from, to, prefix.is_given().then(|| prefix.count()), start, end, is_in_pieces))
}

/// Replace the matches for REGEXP with each of TO-STRINGS in turn, N times each, asking at each match.
/// TO-STRINGS is a list, or a string with spaces between them. START, END and NONCONTIGUOUS are as for `query-replace'.
#[command(arguments = read_rotation)]
fn map_query_replace_regexp(
    editor: &Editor,
    regexp: Text,
    to_strings: Value,
    n: Option<Value>,
    start: Value,
    end: Value,
    noncontiguous: Flag,
) -> Result<Value> {
    let to = if to_strings.is_string() { editor.call("split-string", (to_strings, " "))? } else { to_strings };
    editor.call("perform-replace", (regexp, to, true, true, (), n, (), start, end, (), noncontiguous))
}
