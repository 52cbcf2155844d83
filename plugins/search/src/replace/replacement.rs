//! What a match is replaced with.

use tenon_plugin_api::prelude::*;

/// The number of replacements so far, while the Lisp in a replacement is evaluated.
#[variable]
static REPLACE_COUNT: Variable<usize> = Variable::new(0);

pub enum Replacement {
    /// Texts to use in turn, each so many times.
    Texts(Vec<Text>, usize),
    /// A function of some data and the count.
    Computed(Function, Value),
}

impl Replacement {
    pub fn new(editor: &Editor, given: Value, repeats: Option<usize>) -> Result<Replacement> {
        Ok(match given {
            _ if given.is_string() => Replacement::Texts(vec![given.to(editor)?], 1),
            _ if given.car().is_string() => Replacement::Texts(given.to(editor)?, repeats.unwrap_or(1).max(1)),
            _ if given.is_cons() => Replacement::Computed(given.car().to(editor)?, given.cdr()),
            _ => return Err(Error::wrong_type(editor, "stringp", &given)),
        })
    }

    /// The text for the last match, after `count` replacements.
    pub fn text(&self, editor: &Editor, count: usize) -> Result<Text> {
        match self {
            Replacement::Texts(texts, repeats) => {
                let text = (count / repeats).checked_rem(texts.len()).and_then(|index| texts.get(index));
                text.cloned().ok_or_else(|| Error::new("There is no replacement"))
            }
            Replacement::Computed(function, data) => editor.save_match_data(|| function.call(editor, (data, count))),
        }
    }
}

/// The index, in characters, of the first backslash in `text` that is followed by one of `marks`, and that mark.
pub fn find_escape(text: &str, marks: &str) -> Option<(usize, char)> {
    let mut characters = text.chars().enumerate();
    loop {
        let (index, _) = characters.find(|(_, c)| *c == '\\')?;
        let (_, mark) = characters.next()?;
        if marks.contains(mark) {
            return Some((index, mark));
        }
    }
}

/// Return the replacement TO as `perform-replace' takes it. With REGEXP-FLAG, its \, and \# become Lisp to evaluate.
#[function]
pub fn query_replace_compile_replacement(editor: &Editor, to: Text, regexp_flag: bool) -> Result<Value> {
    let (mut rest, mut parts) = (to, Vec::new());
    while regexp_flag && let Some((index, mark)) = find_escape(&rest.to_string(), ",#") {
        let (mut form, mut end) = (REPLACE_COUNT.symbol(editor), index + 2);
        if mark == ',' {
            (form, end) = editor.call("read-from-string", (&rest, end))?;
            // A space may be needed to end a symbol, and is then no part of the text.
            end += usize::from(!form.is_cons() && !form.is_string() && rest.to_string().chars().nth(end) == Some(' '));
        }
        let value = editor.list((sym("replace-quote"), with_match_references(editor, form)?));
        parts.extend([rest.slice(editor, 0..index)?.into_lisp(editor), value]);
        rest = editor.call("substring", (rest, end))?;
    }
    if parts.is_empty() {
        return Ok(rest.into_lisp(editor));
    }
    parts.push(rest.into_lisp(editor));
    Ok(editor.cons(sym("replace-eval-replacement"), editor.cons(sym("concat"), parts)))
}

/// `form` with code in the place of the symbols that `\&`, `\1`, `\#&`, `\#1` and `\#` read as.
fn with_match_references(editor: &Editor, form: Value) -> Result<Value> {
    editor.checkpoint()?;
    if form.is_cons() {
        return Ok(editor.cons(with_match_references(editor, form.car())?, with_match_references(editor, form.cdr())?));
    }
    let Ok(name) = form.to::<Symbol>(editor).map(|symbol| symbol.name()) else { return Ok(form) };
    let group = |name: &str| {
        let is_number = name.bytes().all(|byte| byte.is_ascii_digit());
        let number: usize = if name == "&" { 0 } else { name.parse().ok().filter(|_| is_number)? };
        Some(editor.list((sym("match-string"), number)))
    };
    Ok(match name.strip_prefix('#') {
        Some("") => REPLACE_COUNT.symbol(editor),
        Some(rest) => group(rest).map_or(form, |text| editor.list((sym("string-to-number"), text))),
        None => group(&name).unwrap_or(form),
    })
}

/// Return the value of EXPRESSION as text, with `replace-count' bound to COUNT.
#[function]
fn replace_eval_replacement(editor: &Editor, expression: Value, count: usize) -> Result<Text> {
    match editor.attempt("error", || REPLACE_COUNT.with(editor, count, || editor.eval::<Value>(expression)))? {
        Ok(value) => editor.call("format", ("%s", value)),
        Err(error) => Err(Error::new(format!("Error evaluating replacement expression: {}", editor.print(error)?))),
    }
}

/// Return the value REPLACEMENT as text that `replace-match' puts in as it is. Nil is no text.
#[function]
fn replace_quote(editor: &Editor, replacement: Value) -> Result<Text> {
    let text: Text = editor.call("format", ("%s", replacement.non_nil().unwrap_or_else(|| "".into_lisp(editor))))?;
    editor.call("string-replace", ("\\", "\\\\", text))
}

#[cfg(test)]
mod tests {
    use super::find_escape;

    #[test]
    fn a_quoted_backslash_starts_nothing() {
        assert_eq!(find_escape(r"é\1\,x", ",#"), Some((3, ',')));
        assert_eq!(find_escape(r"\\,x\", ",#"), None);
    }
}
