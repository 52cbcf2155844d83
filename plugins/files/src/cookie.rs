//! The coding system that a file's text or name asks for.

use tenon_plugin_api::prelude::*;

use crate::entry_for;

/// An alist of regexps for file names, each with a coding system that overrides any cookie in those files.
#[option(group = "files", custom_type = "(alist :key-type regexp :value-type symbol)")]
static AUTO_CODING_ALIST: Variable<Value> = Variable::new("nil");

/// An alist of regexps for file names, each with the coding system for those files if they have no cookie.
/// That may also be a pair of them, for reading and writing, or a function that returns either.
#[variable]
static FILE_CODING_SYSTEM_ALIST: Variable<Value> = Variable::new("nil");

/// The coding system that the user chose for the buffer's file, or nil.
#[variable(permanent)]
pub static BUFFER_FILE_CODING_SYSTEM_EXPLICIT: Variable<Value> = Variable::new("nil");

/// Functions that may return the coding system of a file that has no cookie.
/// Each is called with a count of bytes, which are the start of the file and follow point.
#[option(group = "files", custom_type = "(repeat function)")]
static AUTO_CODING_FUNCTIONS: Variable<Value> = Variable::new("nil");

/// The name of the file, while `auto-coding-functions' are called.
#[variable]
static AUTO_CODING_FILE_NAME: Variable<Option<FileName>> = Variable::new(None);

entries!("auto-coding-variables" => "'auto-coding-functions");

/// How far from either end of a file its settings may be, in characters.
const REACH: usize = 3000;

/// The first and the last characters of the current buffer, whatever its narrowing.
pub fn ends_of_buffer(editor: &Editor) -> Result<(String, String)> {
    editor.without_restriction(|| {
        let (start, end) = (editor.start(), editor.end());
        Ok((editor.string(start..end.min(start + REACH))?, editor.string(start.max(end - REACH)..end)?))
    })
}

/// What follows the heading of the list of local variables on the last page of `tail`, in lower case.
pub fn variables_list(tail: &str) -> Option<String> {
    let page = tail.rsplit("\n\x0c").next()?.to_ascii_lowercase();
    page.split_once("local variables:").map(|(_, list)| list.to_owned())
}

fn name_at_start(text: &str) -> Option<String> {
    let name = text.trim_start_matches([' ', '\t']).split(|c: char| c.is_whitespace() || c == ';').next()?;
    (!name.is_empty()).then(|| name.trim_end_matches('!').to_ascii_lowercase())
}

/// The name of the coding system in the `-*-` line of `head`, or else in the list of local variables of `tail`.
fn find(head: &str, tail: &str) -> Option<String> {
    let count = if head.starts_with("#!") || head.starts_with("'\\\"") { 2 } else { 1 };
    let in_line = head.split(['\n', '\r']).filter(|line| !line.is_empty()).take(count).find_map(|line| {
        let settings = line.split_once("-*-")?.1.split_once("-*-")?.0;
        let mut pairs = settings.split(';').filter_map(|setting| setting.split_once(':'));
        name_at_start(pairs.find(|(name, _)| name.trim().eq_ignore_ascii_case("coding"))?.1)
    });
    in_line.or_else(|| {
        let list = variables_list(tail)?;
        let mut lines = list.split(['\n', '\r']).take_while(|line| !line.contains("end:"));
        lines.find_map(|line| {
            let (before, value) = line.split_once("coding:")?;
            (!before.ends_with(|c: char| c.is_alphanumeric() || c == '-')).then(|| name_at_start(value))?
        })
    })
}

fn named_in(editor: &Editor, head: &str, tail: &str) -> Result<Option<Value>> {
    let Some(name) = find(head, tail) else { return Ok(None) };
    let coding = editor.intern(&name);
    if editor.call("coding-system-p", (&coding,))? {
        return Ok(coding.non_nil());
    }
    editor.message(format!("Ignoring the unknown coding system ‘{name}’ that the file names")).map(|()| None)
}

/// The coding system that the current buffer's own text names.
pub fn in_buffer(editor: &Editor) -> Result<Option<Value>> {
    let (head, tail) = ends_of_buffer(editor)?;
    named_in(editor, &head, &tail)
}

fn by_function(editor: &Editor, file: &FileName, head: &[u8]) -> Result<Option<Value>> {
    let functions = AUTO_CODING_FUNCTIONS.get(editor)?;
    if functions.is_nil() {
        return Ok(None);
    }
    let ask = || {
        editor.run("set-buffer-multibyte", ((),))?;
        editor.insert(Bytes(head.to_vec()))?;
        for function in functions.iter() {
            editor.goto(editor.start());
            // A function that fails must not keep the file from being read.
            if let Ok(Some(coding)) = editor.attempt("error", || editor.funcall(&function, (head.len(),)))? {
                return Ok(Some(coding));
            }
        }
        Ok(None)
    };
    editor.save_match_data(|| AUTO_CODING_FILE_NAME.with(editor, Some(file.clone()), || editor.with_temp_buffer(ask)))
}

fn by_name(editor: &Editor, file: &FileName) -> Result<Option<Value>> {
    let Some(entry) = entry_for(editor, &FILE_CODING_SYSTEM_ALIST.get(editor)?, file)? else { return Ok(None) };
    let mut coding = entry.cdr();
    if editor.call("functionp", (&coding,))? && !editor.call::<bool>("coding-system-p", (&coding,))? {
        coding = editor.funcall(&coding, (editor.list((sym("insert-file-contents"), file)),))?;
    }
    Ok(if coding.is_cons() { coding.car() } else { coding }.non_nil())
}

/// Return the coding system for reading FILENAME, whose first and last bytes are HEAD and TAIL; nil means to detect it.
/// `auto-coding-alist' comes first, then a byte order mark, a coding: cookie, `auto-coding-functions'
/// and `file-coding-system-alist'.
#[function]
fn set_auto_coding(editor: &Editor, filename: FileName, head: Bytes, tail: Bytes) -> Result<Option<Value>> {
    if let Some(entry) = entry_for(editor, &AUTO_CODING_ALIST.get(editor)?, &filename)? {
        return Ok(entry.cdr().non_nil());
    }
    if [&b"\xEF\xBB\xBF"[..], b"\xFF\xFE", b"\xFE\xFF"].iter().any(|mark| head.0.starts_with(mark)) {
        return Ok(None);
    }
    match named_in(editor, &String::from_utf8_lossy(&head.0), &String::from_utf8_lossy(&tail.0))? {
        None => by_function(editor, &filename, &head.0)?.map_or_else(|| by_name(editor, &filename), |it| Ok(Some(it))),
        named => Ok(named),
    }
}

/// The coding system for `file`, which does not exist yet, if it is not the default one.
pub fn for_new_file(editor: &Editor, file: &FileName) -> Result<Option<Value>> {
    match editor.get("coding-system-for-read")? {
        None => set_auto_coding(editor, file.clone(), Bytes(Vec::new()), Bytes(Vec::new())),
        asked => Ok(asked),
    }
}

#[cfg(test)]
mod tests {
    use super::find;

    #[test]
    fn a_cookie_is_in_the_first_line_or_the_list_at_the_end() {
        let found = |text| find(text, text);
        assert_eq!(found("# -*- mode: c; Coding: Latin-1; -*-\r\n").as_deref(), Some("latin-1"));
        assert_eq!(found("#!/bin/sh\r\n# -*-coding:koi8-r-*-").as_deref(), Some("koi8-r"));
        assert_eq!(found("x\n/* Local Variables: */\n/* coding: cp1251 */\n/* End: */").as_deref(), Some("cp1251"));
        for text in ["a\n-*- coding: x -*-", "-*- encoding: x -*-", "Local Variables:\nEnd:\ncoding: x", "coding: x"] {
            assert_eq!(found(text), None, "{text}");
        }
    }
}
