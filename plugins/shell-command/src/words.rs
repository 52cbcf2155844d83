//! Quoting and splitting words for a POSIX shell.
//!
//! The work is on character codes, which keeps the raw bytes of a file name, and to Emacs's spelling, which the
//! quoting crates do not have.

use tenon_plugin_api::prelude::*;

type Code = i64;

fn ascii(code: Code) -> Option<u8> {
    u8::try_from(code).ok().filter(u8::is_ascii)
}

fn quote(word: &[Code]) -> Vec<Code> {
    let apostrophe = Code::from(b'\'');
    if word.is_empty() {
        return vec![apostrophe; 2];
    }
    let mut quoted = Vec::new();
    for &code in word {
        match ascii(code) {
            Some(b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'-' | b'_' | b'.' | b'/') => quoted.push(code),
            // The shell would remove a backslash and a newline.
            Some(b'\n') => quoted.extend([apostrophe, code, apostrophe]),
            _ => quoted.extend([b'\\'.into(), code]),
        }
    }
    quoted
}

/// The words of the last command in `line`. If the line ends between words, an empty one is about to start.
fn split(line: &[Code]) -> Vec<Vec<Code>> {
    let (mut words, mut word) = (Vec::new(), None::<Vec<Code>>);
    let (mut open_quote, mut command_has_ended) = (None, false);
    let mut codes = line.iter().copied();
    while let Some(code) = codes.next() {
        let literal = match (open_quote, ascii(code)) {
            (None, Some(separator @ (b' ' | b'\t' | b'\n' | b';' | b'&' | b'|'))) => {
                words.extend(word.take());
                command_has_ended |= !separator.is_ascii_whitespace();
                continue;
            }
            (None, Some(quote @ (b'\'' | b'"'))) => {
                open_quote = Some(quote);
                None
            }
            (Some(open), Some(quote)) if open == quote => {
                open_quote = None;
                None
            }
            (None | Some(b'"'), Some(b'\\')) => codes.next(),
            _ => Some(code),
        };
        if std::mem::take(&mut command_has_ended) {
            words.clear();
        }
        word.get_or_insert_default().extend(literal);
    }
    words.extend((!line.is_empty()).then(|| word.unwrap_or_default()));
    words
}

fn codes(editor: &Editor, text: &Text) -> Result<Vec<Code>> {
    editor.call("append", (text, ()))
}

/// A string of `codes` that is unibyte if `model` is.
fn text_like(editor: &Editor, model: &Text, codes: Vec<Code>) -> Result<Value> {
    match editor.call("multibyte-string-p", (model,))? {
        true => editor.call("concat", (codes,)),
        false => Ok(Bytes(codes.into_iter().map(|code| code as u8).collect()).into_lisp(editor)),
    }
}

/// Return ARGUMENT quoted so that a shell takes it as one word, just as it is.
/// The quoting is always for a POSIX shell, whatever POSIX says.
#[function]
fn shell_quote_argument(editor: &Editor, argument: Text, _posix: Flag) -> Result<Value> {
    text_like(editor, &argument, quote(&codes(editor, &argument)?))
}

/// Return the words of the shell command STRING, without their quoting. Of several commands, only the last counts.
#[function]
fn split_string_shell_command(editor: &Editor, string: Text) -> Result<Vec<Value>> {
    split(&codes(editor, &string)?).into_iter().map(|word| text_like(editor, &string, word)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splitting_undoes_quoting() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let words: Vec<Vec<Code>> =
                (0..3).map(|_| (0..random.usize(0..8)).map(|_| random.i64(1..140)).collect()).collect();
            let line = words.iter().map(|word| quote(word)).collect::<Vec<_>>().join(&Code::from(b' '));
            assert_eq!(split(&line), words);
        }
    }
}
