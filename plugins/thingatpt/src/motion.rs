//! Moving over things.

use tenon_plugin_api::prelude::*;

/// An alist of things and functions that move to the end of the next one.
/// With a non-nil argument a function moves to the start of the previous one. The shortest move wins.
#[variable]
static FORWARD_THING_PROVIDER_ALIST: Variable<Value> = Variable::new("nil");

/// Move to the end of the Nth next THING, or back to the start of one if N is negative.
#[function]
pub fn forward_thing(editor: &Editor, thing: Symbol, n: Option<i64>) -> Result<Value> {
    let (count, providers) = (n.unwrap_or(1), crate::providers(editor, &FORWARD_THING_PROVIDER_ALIST, &thing)?);
    if !providers.is_empty() {
        return follow_providers(editor, &providers, count).map(|()| Value::NIL);
    }
    let function = match (editor.property::<Option<Value>>(&thing, "forward-op")?, thing.name()) {
        (Some(function), _) => function,
        (_, name) if name == "defun" => editor.symbol("end-of-defun"),
        (_, name) => editor.call("intern-soft", (format!("forward-{name}"),))?,
    };
    if !editor.call::<bool>("functionp", (&function,))? {
        editor.run("error", ("Can't determine how to move over a %s", thing))?;
    }
    editor.funcall(&function, (count,))
}

fn follow_providers(editor: &Editor, providers: &[Value], count: i64) -> Result<()> {
    for _ in 0..count.unsigned_abs() {
        let (from, mut stops) = (editor.point(), Vec::new());
        for provider in providers {
            editor.goto(from);
            editor.funcall::<()>(provider, (count < 0,))?;
            stops.push(editor.point());
        }
        let is_onward = |stop: &Position| stop.cmp(&from) == count.cmp(&0);
        let Some(stop) = stops.into_iter().filter(is_onward).min_by_key(|stop| stop.0.abs_diff(from.0)) else {
            editor.goto(if count < 0 { editor.start() } else { editor.end() });
            break;
        };
        editor.goto(stop);
    }
    Ok(())
}

/// Moves over `count` matches of `regexp`, or else to the edge of the buffer. Going back, a search finds only the last
/// character of a match, and `extend` moves over the rest.
fn over_matches(editor: &Editor, regexp: &str, count: i64, extend: impl Fn() -> Result<()>) -> Result<Value> {
    if count >= 0 {
        return editor.call("re-search-forward", (regexp, (), editor.symbol("move"), count));
    }
    for _ in count..0 {
        if !editor.call::<bool>("re-search-backward", (regexp, (), editor.symbol("move")))? {
            break;
        }
        extend()?;
    }
    Ok(Value::NIL)
}

/// Move to the end of the ARGth next symbol, or back to the start of one if ARG is negative.
#[command(interactive = "^p")]
fn forward_symbol(editor: &Editor, arg: i64) -> Result<Value> {
    over_matches(editor, r"\(\sw\|\s_\)+", arg, || editor.run("skip-syntax-backward", ("w_",)))
}

/// Move past the ARGth next newline or run of blanks, or back over one if ARG is negative.
#[command(interactive = "^p")]
fn forward_whitespace(editor: &Editor, arg: i64) -> Result<Value> {
    over_matches(editor, "[ \t]+\\|\n", arg, || match editor.char_after(editor.point())? {
        Some('\n') => Ok(()),
        _ => editor.run("skip-chars-backward", (" \t",)),
    })
}
