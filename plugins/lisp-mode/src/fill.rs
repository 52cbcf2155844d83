//! Filling comments and docstrings.

use tenon_plugin_api::prelude::*;

/// The column at which docstrings are filled, or anything but a number for `fill-column'.
#[option(group = "lisp", custom_type = "(choice integer (const t))")]
static EMACS_LISP_DOCSTRING_FILL_COLUMN: Variable<Value> = Variable::new("72");

/// The lines that start with these are code or a docstring's first line, and so start paragraphs.
const CODE_STARTS: &str = r#"\|\s-*\([(;"]\|\s-:\|`(\|#'(\)"#;
/// A docstring's first line stands apart if it ends a sentence or a clause.
const SUMMARY_LINE: &str = r#"\|\s-*".*[,\.]$"#;

/// Fill the comment or the paragraph of a string that point is in, and return t. JUSTIFY justifies it too.
#[command(interactive = "P")]
fn lisp_fill_paragraph(editor: &Editor, justify: Option<Value>) -> Result<bool> {
    if editor.call("fill-comment-paragraph", (&justify,))? {
        return Ok(true);
    }
    let (state, column) = (editor.syntax_state(editor.point())?, EMACS_LISP_DOCSTRING_FILL_COLUMN.get(editor)?);
    let string = state.literal_start.filter(|_| state.is_in_string);
    let has_own_column =
        string.is_some() && column.as_integer().is_some() && editor.is_mode_derived_from("emacs-lisp-mode")?;
    let extended =
        |name, more: &str| Ok::<_, Error>((name, editor.concat((editor.get::<Text>(name)?, more))?.into_lisp(editor)));
    let bindings = [
        extended("paragraph-start", CODE_STARTS)?,
        extended("paragraph-separate", SUMMARY_LINE)?,
        ("fill-column", if has_own_column { column } else { editor.get("fill-column")? }),
        ("fill-paragraph-function", Value::NIL),
    ];
    let mut range = editor.accessible();
    if let Some(start) = string
        && let Ok(Some(end)) = editor.attempt("scan-error", || editor.scan_expressions(start, 1))?
    {
        range = editor.line_at(start)?.start..end;
    }
    editor.with_restriction(range, || editor.with_bindings(&bindings, || editor.run("fill-paragraph", (justify,))))?;
    Ok(true)
}

/// Return an empty fill prefix on the first line of a docstring, whose indentation the others do not share.
#[function]
fn lisp_adaptive_fill(editor: &Editor) -> Result<Option<&'static str>> {
    Ok(editor.looking_at("[ \t]*\"[^\n\"]*\"?[ \t]*$")?.then_some(""))
}
