//! Showing which characters of a completion were matched.

use tenon_plugin_api::prelude::*;

use super::Candidates;
use super::pattern::Pattern;
use crate::table::case;

/// The parts of a completion that match what was typed.
#[face(
    group = "minibuffer",
    spec = r#"((((class color) (min-colors 16) (background light)) :foreground "blue3")
    (((class color) (min-colors 16) (background dark)) :foreground "lightblue"))"#
)]
static COMPLETIONS_COMMON_PART: Face = Face::new();

/// The character of a completion that follows what was typed.
#[face(group = "minibuffer", inherit = "bold")]
static COMPLETIONS_FIRST_DIFFERENCE: Face = Face::new();

/// Non-nil lets a style leave its completions without faces, for `completion-lazy-hilit' to add to those shown.
#[variable]
pub static COMPLETION_LAZY_HILIT: Variable<bool> = Variable::new(false);

/// The function with which the last style adds faces to a completion, if it left that for later.
#[variable]
pub static COMPLETION_LAZY_HILIT_FN: Variable<Option<Function>> = Variable::new(None);

/// Return the completion STR with the faces that its style left for later.
#[function]
pub fn completion_lazy_hilit(editor: &Editor, str: Value) -> Result<Value> {
    match COMPLETION_LAZY_HILIT_FN.get(editor)? {
        Some(paint) if COMPLETION_LAZY_HILIT.get(editor)? => {
            paint.call(editor, (editor.call::<Value>("copy-sequence", (str,))?,))
        }
        _ => Ok(str),
    }
}

fn paint(editor: &Editor, name: &Value, matched: &[std::ops::Range<usize>]) -> Result<Value> {
    let copy: Text = editor.call("copy-sequence", (name,))?;
    let size = copy.len(editor)?;
    let add = |start: usize, end: usize, face: Face| match start < end.min(size) {
        true => editor.run("add-face-text-property", (start, end.min(size), face, (), &copy)),
        false => Ok(()),
    };
    matched.iter().try_for_each(|part| add(part.start, part.end, COMPLETIONS_COMMON_PART))?;
    let next = matched.last().map_or(0, |part| part.end);
    add(next, next.saturating_add(1), COMPLETIONS_FIRST_DIFFERENCE)?;
    Ok(copy.into_lisp(editor))
}

/// Gives `names` the faces that show how `pattern` matches them, now or when they are shown.
pub fn by_pattern(editor: &Editor, pattern: Pattern, names: Vec<Value>) -> Result<Vec<Value>> {
    let case = case(editor)?;
    let highlight = move |editor: &Editor, (name,): (Value,)| {
        let chars: Vec<char> = name.to::<String>(editor)?.chars().collect();
        paint(editor, &name, &pattern.find(&chars, case).unwrap_or_default())
    };
    if COMPLETION_LAZY_HILIT.get(editor)? {
        COMPLETION_LAZY_HILIT_FN.set(editor, Some(editor.function(highlight)))?;
        return Ok(names);
    }
    names.into_iter().map(|name| editor.checkpoint().and_then(|()| highlight(editor, (name,)))).collect()
}

/// Return copies of COMPLETIONS with faces that show that their first PREFIX-LEN less BASE-SIZE characters match.
/// The last cdr of the list is BASE-SIZE. A completion may be a list of a string and its annotation.
#[function]
fn completion_hilit_commonality(
    editor: &Editor,
    completions: Value,
    prefix_len: usize,
    base_size: Option<usize>,
) -> Result<Value> {
    let matched = 0..prefix_len.saturating_sub(base_size.unwrap_or(0));
    let paint = |name: &Value| paint(editor, name, std::slice::from_ref(&matched));
    let each =
        |entry: Value| if entry.is_cons() { Ok(editor.cons(paint(&entry.car())?, entry.cdr())) } else { paint(&entry) };
    let names = completions.iter().map(each).collect::<Result<Vec<_>>>()?;
    Ok(match base_size {
        Some(base) => Candidates { names, base }.into_lisp(editor),
        None => names.into_lisp(editor),
    })
}
