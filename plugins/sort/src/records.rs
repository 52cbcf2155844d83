//! Putting records of text in the order of their keys.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

/// Non-nil means that sorting ignores case.
#[option(group = "editing", safe = "booleanp")]
static SORT_FOLD_CASE: Variable<bool> = Variable::new(false);

#[derive(PartialEq, PartialOrd)]
pub enum Key {
    Number(f64),
    Text(String),
}

impl Key {
    pub fn of(editor: &Editor, range: Range<Position>) -> Result<Key> {
        Key::text(editor, editor.string(range)?)
    }

    fn text(editor: &Editor, text: String) -> Result<Key> {
        Ok(Key::Text(if SORT_FOLD_CASE.get(editor)? { text.to_lowercase() } else { text }))
    }
}

/// The indices of `keys` in their order, which for equal ones stays as it is.
fn order(keys: &[Key], is_reversed: bool) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..keys.len()).collect();
    let compare = |a: usize, b: usize| match (&keys[a], &keys[b]) {
        (Key::Number(a), Key::Number(b)) => a.total_cmp(b),
        (a, b) => a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal),
    };
    indices.sort_by(|&a, &b| if is_reversed { compare(b, a) } else { compare(a, b) });
    indices
}

/// Puts the records that `order` numbers in the places of `records`. What lies between them stays.
pub fn rearrange(editor: &Editor, records: &[Range<Position>], order: impl IntoIterator<Item = usize>) -> Result<()> {
    let Some((first, last)) = records.first().zip(records.last()) else { return Ok(()) };
    let (point, mut parts, mut from) = (editor.point(), Vec::new(), first.start);
    for (place, record) in records.iter().zip(order.into_iter().filter_map(|index| records.get(index))) {
        parts.extend([editor.text(from..place.start)?, editor.text(record.clone())?]);
        from = place.end;
    }
    let text: Text = editor.call("string-join", (parts,))?;
    if !editor.equal(&text, &*editor.text(first.start..last.end)?)? {
        editor.goto(first.start);
        editor.insert(text)?;
        editor.delete(editor.point()..editor.point() + (last.end - first.start))?;
    }
    editor.goto(point);
    Ok(())
}

pub fn sort(
    editor: &Editor,
    records: &[Range<Position>],
    is_reversed: bool,
    key: impl FnMut(&Range<Position>) -> Result<Key>,
) -> Result<()> {
    let keys: Vec<Key> = editor.save_excursion(|| records.iter().map(key).collect())?;
    rearrange(editor, records, order(&keys, is_reversed))
}

/// Sort the records of the accessible text from point on, in descending order if REVERSE.
/// NEXTRECFUN moves from the end of a record to the start of the next, and ENDRECFUN from within one to its end.
/// STARTKEYFUN moves to the start of the key, or returns the key; ENDKEYFUN moves to its end.
/// PREDICATE compares two keys, which are numbers, strings or (START . END).
#[function]
pub fn sort_subr(
    editor: &Editor,
    reverse: bool,
    nextrecfun: Nullable<Function>,
    endrecfun: Nullable<Function>,
    startkeyfun: Option<Function>,
    endkeyfun: Option<Function>,
    predicate: Option<Function>,
) -> Result<()> {
    let call =
        |function: &Option<Function>| function.as_ref().map_or(Ok(Value::NIL), |function| function.call(editor, ()));
    let (origin, mut records, mut keys) = (editor.point(), Vec::new(), Vec::new());
    while editor.point() < editor.end() {
        editor.checkpoint()?;
        let start = editor.point();
        let find_key = || match call(&startkeyfun)?.non_nil() {
            Some(key) => Ok(key),
            None => Ok((editor.point()..editor.destination(|| call(&endkeyfun.clone().or(endrecfun.clone())))?)
                .into_lisp(editor)),
        };
        let key = editor.catch(sym("key"), find_key)?.unwrap_or_else(|thrown| thrown);
        call(if endrecfun.is_some() { &endrecfun } else { &nextrecfun })?;
        if key.is_true() {
            records.push(start..editor.point());
            keys.push(key);
        }
        if endrecfun.is_some() {
            call(&nextrecfun)?;
        }
    }
    editor.goto(origin);
    if let Some(predicate) = predicate {
        let all = editor.vector(&keys)?;
        let key = editor.function(move |editor, (index,): (usize,)| editor.call::<Value>("aref", (&all, index)));
        let indices: Vec<usize> = (0..keys.len()).collect();
        let sorted: Vec<usize> =
            editor.call("sort", (indices, sym(":key"), key, sym(":lessp"), predicate, sym(":reverse"), reverse))?;
        return rearrange(editor, &records, sorted);
    }
    let convert = |key: &Value| match key.kind() {
        Kind::Cons => Key::of(editor, key.to(editor)?),
        Kind::String => Key::text(editor, key.to(editor)?),
        _ => key.to(editor).map(Key::Number),
    };
    rearrange(editor, &records, order(&keys.iter().map(convert).collect::<Result<Vec<_>>>()?, reverse))
}

#[cfg(test)]
mod tests {
    use super::{Key, order};

    #[test]
    fn equal_keys_keep_their_order_in_either_direction() {
        let keys = [2.0, 1.0, 2.0].map(Key::Number);
        assert_eq!((order(&keys, false), order(&keys, true)), (vec![1, 0, 2], vec![0, 2, 1]));
    }
}
