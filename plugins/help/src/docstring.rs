//! Docstrings: the keys and quotes in them, and their usage lines.

use tenon_plugin_api::prelude::*;

use crate::bindings;

#[derive(PartialEq, Debug)]
enum Markup<'a> {
    Literal(&'a str),
    Quote(&'a str),
    Command(&'a str),
    Keys(&'a str),
    UseMap(&'a str),
    ListMap(&'a str),
}

/// The markup at the start of `text`, if there is any, and what follows it.
fn markup(text: &str) -> Option<(Markup<'_>, &str)> {
    if text.starts_with(['`', '\'']) {
        return Some((Markup::Quote(&text[..1]), &text[1..]));
    }
    let mut chars = text.strip_prefix('\\')?.chars();
    let (opening, rest) = (chars.next()?, chars.as_str());
    match opening {
        '=' => Some(rest.split_at(rest.chars().next().map_or(0, char::len_utf8)))
            .map(|(it, rest)| (Markup::Literal(it), rest)),
        '[' => rest.split_once(']').map(|(name, rest)| (Markup::Command(name), rest)),
        '`' => rest.split_once('\'').map(|(keys, rest)| (Markup::Keys(keys), rest)),
        '<' => rest.split_once('>').map(|(name, rest)| (Markup::UseMap(name), rest)),
        '{' => rest.split_once('}').map(|(name, rest)| (Markup::ListMap(name), rest)),
        _ => None,
    }
}

fn keymap_named(editor: &Editor, name: &str) -> Result<Option<Value>> {
    let symbol = editor.intern(name);
    let value: Value =
        if editor.call("boundp", (&symbol,))? { editor.call("symbol-value", (symbol,))? } else { Value::NIL };
    Ok(editor.call::<bool>("keymapp", (&value,))?.then_some(value))
}

/// Return STRING with its markup replaced, and with quotes as `text-quoting-style' says.
/// \=\[COMMAND] is a key that runs COMMAND, in the keymap chosen by any \=\<MAP> before it. \=\{MAP} lists a keymap,
/// \=\\=`KEYS\=' shows KEYS as keys, and \=\= quotes the next character.
/// NO-FACE leaves keys without a face. INCLUDE-MENUS is ignored.
#[function]
pub fn substitute_command_keys(
    editor: &Editor,
    string: Nullable<Text>,
    no_face: Flag,
    _include_menus: Flag,
) -> Result<Option<Text>> {
    let Some(string) = string else { return Ok(None) };
    let (plain, mut parts) = (string.to_string(), Vec::<Value>::new());
    let (mut rest, mut map) = (plain.as_str(), editor.get::<Option<Value>>("overriding-local-map")?);
    let (mut copied, mut index) = (0, 0);
    let key = |name: String| if no_face { Ok(Text::new(editor, &name)) } else { bindings::paint_key(editor, name) };
    let missing = |name| editor.call("format-message", ("\nUses keymap `%s', which is not currently defined.\n", name));
    while let Some(next) = rest.chars().next() {
        let Some((found, after)) = markup(rest) else {
            (rest, index) = (&rest[next.len_utf8()..], index + 1);
            continue;
        };
        let replacement: Text = match found {
            Markup::Literal(text) => Text::new(editor, text),
            Markup::Quote(quote) => editor.call("format-message", (quote,))?,
            Markup::Keys(keys) => key(keys.to_owned())?,
            Markup::Command(name) => {
                let command = editor.intern(name);
                let remapped: Option<Value> = editor.call("command-remapping", (&command, (), &map))?;
                match editor.call::<Option<Value>>("where-is-internal", (remapped.unwrap_or(command), &map, true))? {
                    Some(keys) => key(editor.call("key-description", (keys,))?)?,
                    None => key(format!("M-x {name}"))?,
                }
            }
            Markup::UseMap(name) => {
                map = keymap_named(editor, name)?;
                if map.is_some() { Text::new(editor, "") } else { missing(name)? }
            }
            Markup::ListMap(name) => match keymap_named(editor, name)? {
                Some(listed) => bindings::table(editor, &bindings::rows(editor, &listed, &KeySequence::default())?)?,
                None => missing(name)?,
            },
        };
        parts.extend([string.slice(editor, copied..index)?, replacement].map(|part| part.into_lisp(editor)));
        index += rest[..rest.len() - after.len()].chars().count();
        (rest, copied) = (after, index);
    }
    parts.push(editor.call("substring", (string, copied))?);
    editor.apply(&editor.symbol("concat"), &parts)?.to(editor)
}

/// Return STRING with its quotes as `text-quoting-style' says.
#[function]
fn substitute_quotes(editor: &Editor, string: Text) -> Result<Text> {
    editor.call("format-message", (editor.call::<Text>("string-replace", ("%", "%%", string))?,))
}

/// `doc` with its overlong lines broken. What is broken off runs on into the next line, unless it ends a sentence.
fn refill(doc: &str) -> String {
    const WIDTH: usize = 76;
    let (mut filled, mut column, mut runs_on) = (String::new(), 0, false);
    for (index, line) in doc.split('\n').enumerate() {
        let is_joined = runs_on && line.starts_with(|c: char| !c.is_whitespace());
        if index > 0 && !is_joined {
            filled.push('\n');
        }
        if !is_joined && (line.chars().count() < 80 || line.starts_with("(fn ")) {
            filled += line;
            runs_on = false;
            continue;
        }
        for (place, word) in line.split(' ').enumerate() {
            let width = word.chars().count();
            let gap = match place {
                0 if !is_joined => "",
                _ if column + 1 + width > WIDTH => "\n",
                _ => " ",
            };
            column = if gap == " " { column + 1 + width } else { width };
            filled.extend([gap, word]);
        }
        runs_on = !line.ends_with(['.', ':']);
    }
    filled
}

/// The raw docstring `doc` as a page of help shows it.
pub fn for_display(editor: &Editor, doc: &Value) -> Result<Option<Text>> {
    let refilled = doc.to::<String>(editor).ok().map(|doc| Text::new(editor, &refill(&doc)));
    substitute_command_keys(editor, refilled, false, false)
}

/// The text of a docstring, and the arguments in its usage line with their closing parenthesis.
fn split_usage(doc: &str) -> Option<(&str, &str)> {
    doc.rsplit_once("\n\n(fn")
        .filter(|(_, rest)| rest.starts_with([' ', ')']) && rest.ends_with(')') && !rest.contains('\n'))
}

/// Split DOCSTRING, that of the function DEF, into (USAGE . DOC); nil if it has no usage line.
/// SECTION `usage' or `doc' returns just that part, and t always returns a cons.
#[function]
fn help_split_fundoc(editor: &Editor, docstring: Nullable<Text>, def: Value, section: Option<Symbol>) -> Result<Value> {
    let name = if def.kind() == Kind::Symbol { editor.print(def)? } else { "anonymous".to_owned() };
    let (usage, doc) =
        match docstring.as_ref().map(Text::to_string).as_deref().and_then(split_usage).zip(docstring.as_ref()) {
            Some(((text, arguments), whole)) => (
                Some(format!("({name}{arguments}")),
                Some(whole.slice(editor, 0..text.chars().count())?).filter(|it| !it.is_empty()),
            ),
            None => (None, docstring.clone()),
        };
    Ok(match section.map(|section| section.name()).as_deref() {
        Some("usage") => usage.into_lisp(editor),
        Some("doc") => doc.into_lisp(editor),
        None if usage.is_none() => Value::NIL,
        _ => editor.cons(usage, doc),
    })
}

/// A call of `name` with `arglist`, whose arguments are in capitals.
pub fn usage(editor: &Editor, name: &str, arglist: &Value) -> Result<String> {
    let mut usage = format!("({name}");
    for argument in arglist.iter() {
        let word = editor.print(argument)?;
        usage += &format!(
            " {}",
            if word.starts_with('&') {
                word
            } else {
                word.strip_prefix('_').filter(|it| !it.is_empty()).unwrap_or(&word).to_uppercase()
            }
        );
    }
    Ok(usage + ")")
}

/// Return DOCSTRING with a usage line for ARGLIST, a list or a usage string, unless it has one or ARGLIST is t.
#[function]
fn help_add_fundoc_usage(editor: &Editor, docstring: Value, arglist: Value) -> Result<String> {
    let doc = docstring.to::<String>(editor).unwrap_or_default();
    let line = match arglist.to::<String>(editor) {
        _ if arglist.is_symbol("t") || split_usage(&doc).is_some() => return Ok(doc),
        Ok(call) => call.split_once(' ').map_or("(fn)".to_owned(), |(_, arguments)| format!("(fn {arguments}")),
        Err(_) => usage(editor, "fn", &arglist)?,
    };
    Ok(format!("{}\n\n{line}", doc.trim_end_matches('\n')))
}

/// What `function` runs, without any advice or macro wrapping.
pub fn bare_definition(editor: &Editor, function: &Value) -> Result<Value> {
    let definition: Value = editor.call("indirect-function", (function,))?;
    editor.call("advice--cd*r", (if definition.car().is_symbol("macro") { definition.cdr() } else { definition },))
}

/// Return the argument list of the function DEF, or t if that is unknown. PRESERVE-NAMES makes no difference.
#[function]
pub fn help_function_arglist(editor: &Editor, def: Value, _preserve_names: Flag) -> Result<Value> {
    let definition = bare_definition(editor, &def)?;
    if editor.call("closurep", (&definition,))? {
        return editor.call("aref", (definition, 0));
    } else if definition.car().is_symbol("lambda") {
        return Ok(definition.nth(1));
    }
    match editor.call::<Option<String>>("documentation", (definition, true))?.as_deref().and_then(split_usage) {
        Some((_, arguments)) => editor.read(&format!("({}", arguments.to_lowercase())),
        None => Ok(true.into_lisp(editor)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_that_is_not_closed_is_text() {
        assert_eq!(markup("\\[yank] it"), Some((Markup::Command("yank"), " it")));
        assert_eq!(markup("\\=é!"), Some((Markup::Literal("é"), "!")));
        assert_eq!(markup("\\[yank"), None);
    }

    #[test]
    fn only_overlong_lines_are_refilled() {
        let words = |count| vec!["word"; count].join(" ");
        assert_eq!(refill("Short\n  lines."), "Short\n  lines.");
        assert_eq!(refill(&format!("{}\nend.\nNext.", words(17))), format!("{}\nword word end.\nNext.", words(15)));
    }

    #[test]
    fn a_usage_line_is_the_last() {
        assert_eq!(split_usage("Doc.\n\n(fn A)"), Some(("Doc.", " A)")));
        assert_eq!(split_usage("Doc.\n\n(fn A)\nMore (x)"), None);
    }
}
