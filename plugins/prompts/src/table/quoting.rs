//! Tables whose text is quoted, as a word in a shell command is.

use tenon_plugin_api::prelude::*;

use super::{Action, Table, boundaries_answer, case};
use crate::strings::{length, split};

/// Return a table like TABLE for text that is quoted.
/// UNQUOTE takes the quoting off a string. REQUOTE, given an index into the unquoted string and the quoted string,
/// returns (INDEX . FUNCTION): the same place in the quoted string, and a function that quotes text to be put there.
#[function]
fn completion_table_with_quoting(editor: &Editor, table: Value, unquote: Function, requote: Function) -> Function {
    editor.function(move |editor, (quoted, predicate, action): (String, Value, Value)| {
        let table = Table::new(table.clone(), predicate);
        let plain: String = unquote.call(editor, (&quoted,))?;
        let place = |index: usize, text: &str| requote.call::<(usize, Function)>(editor, (index, text));
        // Keeps what the user typed from `start` on, as far as `completion` agrees with it, and quotes the rest.
        let extend = |completion: &str, start: usize| -> Result<String> {
            let shared = case(editor)?.shared(split(&plain, start).1.chars(), completion.chars());
            let (from, (to, quote)) = (place(start, &quoted)?.0, place(start + shared, &quoted)?);
            let rest: String = quote.call(editor, (split(completion, shared).1,))?;
            Ok(format!("{}{rest}", split(split(&quoted, to).0, from).1))
        };
        match Action::of(&action) {
            Action::Boundaries(suffix) => {
                let whole = format!("{quoted}{}", suffix.to::<String>(editor)?);
                let plain_whole: String = unquote.call(editor, (&whole,))?;
                let after = split(&plain_whole, length(&plain)).1;
                let (start, end) = table.boundaries(editor, &plain, after)?;
                let end = if end == length(after) { length(&whole) } else { place(length(&plain) + end, &whole)?.0 };
                Ok(boundaries_answer(editor, place(start, &quoted)?.0, end.saturating_sub(length(&quoted))))
            }
            Action::Try => match table.attempt(editor, &plain)? {
                found if found.is_string() => Ok(extend(&found.to::<String>(editor)?, 0)?.into_lisp(editor)),
                found => Ok(found),
            },
            Action::All => {
                let start = table.boundaries(editor, &plain, "")?.0;
                let names: Vec<String> = table.all(editor, &plain)?;
                Ok(names.iter().map(|name| extend(name, start)).collect::<Result<Vec<_>>>()?.into_lisp(editor))
            }
            _ => table.answer(editor, &plain, &action),
        }
    })
}
