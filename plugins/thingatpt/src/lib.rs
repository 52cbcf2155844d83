//! Find the word, address or other thing at point.

mod address;
mod bounds;
mod expression;
mod motion;
mod pattern;
mod word;

use tenon_plugin_api::prelude::*;

type Bounds = std::ops::Range<Position>;

/// An alist of things and functions of no arguments that give the thing at point. The first non-nil answer wins.
#[variable]
static THING_AT_POINT_PROVIDER_ALIST: Variable<Value> = Variable::new("nil");

/// Return the THING at point, usually as a string, or nil if there is none.
/// THING is a symbol such as `word', `symbol', `list', `sexp', `defun',
/// `filename', `existing-filename', `url', `email', `uuid', `number',
/// `sentence', `whitespace', `line' or `page'.
/// If NO-PROPERTIES is non-nil, the string has no text properties.
#[function]
fn thing_at_point(editor: &Editor, thing: Symbol, no_properties: Flag) -> Result<Value> {
    let mut found = ask_providers(editor, &THING_AT_POINT_PROVIDER_ALIST, &thing)?;
    if found.is_nil() {
        found = match (editor.property::<Option<Value>>(&thing, "thing-at-point")?, thing.name().as_str()) {
            (Some(function), _) => editor.funcall(&function, ())?,
            (_, "number") => editor.call("number-at-point", ())?,
            (_, "url") => editor.call("thing-at-point-url-at-point", ())?,
            (_, "existing-filename") => editor.call("thing-at-point-file-at-point", ())?,
            _ => text_of(editor, bounds::find(editor, &thing)?)?.into_lisp(editor),
        };
    }
    if no_properties && found.kind() == Kind::String {
        editor.call("substring-no-properties", (found,))
    } else {
        Ok(found)
    }
}

fn providers(editor: &Editor, alist: &Variable<Value>, thing: &Symbol) -> Result<Vec<Value>> {
    Ok(alist.get(editor)?.iter().filter(|entry| entry.car() == **thing).map(|entry| entry.cdr()).collect())
}

/// The first answer that is not nil.
fn ask_providers(editor: &Editor, alist: &Variable<Value>, thing: &Symbol) -> Result<Value> {
    let answer = |provider: &Value| editor.funcall::<Option<Value>>(provider, ()).transpose();
    providers(editor, alist, thing)?.iter().find_map(answer).unwrap_or(Ok(Value::NIL))
}

fn text_of(editor: &Editor, bounds: Option<Bounds>) -> Result<Option<Text>> {
    bounds.map(|bounds| editor.text(bounds)).transpose()
}

fn to_cons(editor: &Editor, bounds: Option<Bounds>) -> Value {
    bounds.map_or(Value::NIL, |bounds| editor.cons(bounds.start, bounds.end))
}

fn from_cons(pair: Option<(Position, Position)>) -> Option<Bounds> {
    pair.map(|(start, end)| start..end)
}

/// The run of characters around point that `set` describes, as `skip-chars-forward` takes it.
fn run_around_point(editor: &Editor, set: impl IntoLisp) -> Result<Bounds> {
    let set = set.into_lisp(editor);
    let reach = |skip| editor.save_excursion(|| editor.run(skip, (&set,)).map(|()| editor.point()));
    Ok(reach("skip-chars-backward")?..reach("skip-chars-forward")?)
}
