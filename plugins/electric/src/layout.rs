//! Adding newlines around characters as they are typed.

use tenon_plugin_api::prelude::*;

/// Where newlines go: a list of (CHAR . WHERE), or functions of the character that return a WHERE.
/// WHERE is `before', `after', `around' or `after-stay', a list of those, or a function that returns one.
#[variable]
static ELECTRIC_LAYOUT_RULES: Variable<Value> = Variable::new("nil");

/// Non-nil lets `electric-layout-mode' add a newline before a character that starts its line already.
#[variable]
static ELECTRIC_LAYOUT_ALLOW_DUPLICATE_NEWLINES: Variable<bool> = Variable::new(false);

/// Non-nil lets `electric-layout-mode' act in comments and strings.
#[variable]
static ELECTRIC_LAYOUT_ALLOW_IN_COMMENT_OR_STRING: Variable<bool> = Variable::new(false);

#[derive(Clone, Copy, PartialEq, Symbolic)]
enum Place {
    Before,
    After,
    Around,
    AfterStay,
}

/// Add newlines around the characters in `electric-layout-rules' as they are typed.
#[minor_mode(global, group = "electricity")]
fn electric_layout_mode(mode: &Mode) -> Result<()> {
    crate::take_part(mode, "electric-layout-post-self-insert-function", 40)
}

/// Like `electric-layout-mode', for this buffer only.
#[minor_mode(variable = "electric-layout-mode")]
fn electric_layout_local_mode(mode: &Mode) -> Result<()> {
    crate::switch_locally(mode, "electric-layout-mode").and_then(|()| electric_layout_mode(mode))
}

fn places(editor: &Editor, key: char) -> Result<Vec<Place>> {
    for rule in ELECTRIC_LAYOUT_RULES.get(editor)?.iter() {
        let mut found = match rule.car().as_integer() {
            Some(code) if code == key as i64 => rule.cdr(),
            Some(_) => continue,
            None => editor.save_excursion(|| editor.funcall(&rule, (key,)))?,
        };
        if found.to::<Place>(editor).is_err() && editor.call("functionp", (&found,))? {
            found = editor.funcall(&found, ())?;
        }
        if found.is_true() {
            return editor.call("ensure-list", (found,));
        }
    }
    Ok(Vec::new())
}

/// Add the newlines that the character just typed calls for.
#[function]
fn electric_layout_post_self_insert_function(editor: &Editor) -> Result<()> {
    let Some((key, end)) = crate::typed(editor)?.filter(|_| editor.get("electric-layout-mode").unwrap_or(false)) else {
        return Ok(());
    };
    if !ELECTRIC_LAYOUT_ALLOW_IN_COMMENT_OR_STRING.get(editor)? && editor.syntax_state(end)?.literal_start.is_some() {
        return Ok(());
    }
    let newline = || editor.with_binding("electric-layout-mode", false, || editor.run("newline", (1, true)));
    let character = editor.advancing_marker(end - 1)?;
    for place in places(editor, key)? {
        if matches!(place, Place::Before | Place::Around) {
            editor.save_excursion(|| {
                editor.goto(character.position(editor)?);
                if editor.is_in_indentation()? && !ELECTRIC_LAYOUT_ALLOW_DUPLICATE_NEWLINES.get(editor)? {
                    Ok(())
                } else {
                    newline()
                }
            })?;
        }
        match place {
            Place::After | Place::Around => newline()?,
            Place::AfterStay => editor.save_excursion(newline)?,
            Place::Before => {}
        }
    }
    Ok(())
}
