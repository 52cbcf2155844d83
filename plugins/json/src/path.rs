//! Finding the element that holds a position.

use std::cell::RefCell;
use std::rc::Rc;

use tenon_plugin_api::prelude::*;

use crate::read::{JSON_POST_ELEMENT_READ_FUNCTION, JSON_PRE_ELEMENT_READ_FUNCTION, json_read, json_read_from_string};

#[derive(Default)]
struct Search {
    /// The key and start of each element being read, outermost first.
    open: Vec<(Value, Position)>,
    found: Option<Value>,
}

/// Describe the innermost JSON element that holds POSITION, in STRING or else the current buffer.
/// The result is nil, or a plist of its :path, a list of keys and indices, its :match-start and its :match-end.
#[function]
fn json_path_to_position(editor: &Editor, position: Position, string: Option<Text>) -> Result<Option<Value>> {
    let search = Rc::new(RefCell::new(Search::default()));
    let (entering, leaving) = (search.clone(), search.clone());
    let enter = editor.closure(move |editor, key| {
        entering.borrow_mut().open.extend(key.first().map(|key| (key.clone(), editor.point())));
        Ok(())
    });
    let leave = editor.closure(move |editor, _| {
        let (search, end) = (&mut *leaving.borrow_mut(), editor.point());
        if let (None, Some(&(_, start))) = (&search.found, search.open.last())
            && start < position
            && position <= end
        {
            let path: Vec<_> = search.open.iter().map(|element| &element.0).collect();
            search.found = Some(editor.list((
                editor.symbol(":path"),
                path,
                editor.symbol(":match-start"),
                start,
                editor.symbol(":match-end"),
                end,
            )));
        }
        search.open.pop();
        Ok(())
    });
    let read = || match string {
        Some(string) => json_read_from_string(editor, string),
        None => editor.save_excursion(|| {
            editor.goto(editor.start());
            json_read(editor)
        }),
    };
    let read = || JSON_PRE_ELEMENT_READ_FUNCTION.with(editor, Some(enter), read);
    let outcome = editor.attempt("json-error", || JSON_POST_ELEMENT_READ_FUNCTION.with(editor, Some(leave), read))?;
    // A mistake after the element does not matter.
    match (search.take().found, outcome) {
        (None, Err(error)) => Err(Error::from_object(&error)),
        (found, _) => Ok(found),
    }
}
