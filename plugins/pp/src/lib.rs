//! Print Lisp data in lines that fit.

mod layout;
mod tree;

use tenon_plugin_api::prelude::*;

use crate::layout::{Indent, Style};

/// Non-nil means that a newline in a string is printed as \n.
#[option(group = "lisp")]
static PP_ESCAPE_NEWLINES: Variable<bool> = Variable::new(true);

/// The function that lays Lisp out. It takes an object to insert at point, or the two ends of some text to rearrange.
#[option(group = "lisp")]
static PP_DEFAULT_FUNCTION: Variable<Value> = Variable::new("'pp-fill");

const OUTPUT_BUFFER: &str = "*Pp Eval Output*";

/// Break and indent the Lisp text from BEG to END so that it fits in `fill-column'.
/// Without END, BEG is an object to insert at point in that way.
#[function]
fn pp_fill(editor: &Editor, beg: Value, end: Option<Position>) -> Result<()> {
    let Some(end) = end else {
        let print = || editor.with_binding("print-quoted", true, || editor.call("prin1-to-string", (beg,)));
        let printed: String = editor.with_binding("print-escape-newlines", PP_ESCAPE_NEWLINES.get(editor)?, print)?;
        return editor.insert(lay_out(editor, &printed)?);
    };
    let region = beg.to::<Position>(editor)?.span_to(end);
    let old = editor.string(region.clone())?;
    if old.contains(char::REPLACEMENT_CHARACTER) {
        return Err(Error::new("Cannot lay out text that has undecoded bytes"));
    }
    editor.goto(region.start);
    let new = lay_out(editor, &old)?;
    editor.delete(region)?;
    editor.insert(new)
}

/// `text` as it should stand at point.
fn lay_out(editor: &Editor, text: &str) -> Result<String> {
    let indent_of = |name: &str| {
        let symbol = editor.call::<Value>("intern-soft", (name,))?;
        let property: Value = editor.property(&symbol, "lisp-indent-function")?;
        Ok(match property.as_integer().map(usize::try_from) {
            Some(Ok(count)) => Indent::Special(count),
            _ if property.is_symbol("defun") => Indent::Definition,
            _ => Indent::Call,
        })
    };
    let tab_width = editor.get::<bool>("indent-tabs-mode")?.then(|| editor.get::<usize>("tab-width")).transpose()?;
    let style = Style {
        width: editor.get("fill-column")?,
        tab_width: tab_width.filter(|&width| width > 0),
        indent_of: &indent_of,
    };
    layout::fill(&tree::parse(text)?, editor.column()?, &style)
}

/// Return OBJECT printed in indented lines, so that `read' can read it back.
/// PP-FUNCTION, if non-nil, takes the place of `pp-default-function'.
#[function]
fn pp_to_string(editor: &Editor, object: Value, pp_function: Option<Value>) -> Result<Text> {
    let function = pp_function.map_or_else(|| PP_DEFAULT_FUNCTION.get(editor), Ok)?;
    editor.with_temp_buffer(|| {
        editor.funcall::<()>(&function, (object,))?;
        end_line(editor)?;
        editor.text(editor.start()..editor.end())
    })
}

fn end_line(editor: &Editor) -> Result<()> {
    editor.goto(editor.end());
    if editor.call("bolp", ())? { Ok(()) } else { editor.insert('\n') }
}

/// Print OBJECT in indented lines to STREAM, or else to `standard-output'.
#[function]
fn pp(editor: &Editor, object: Value, stream: Option<Value>) -> Result<Value> {
    editor.call("princ", (editor.call::<Text>("pp-to-string", (object,))?, stream))
}

/// Break and indent the Lisp text in the current buffer.
#[command(interactive = "*")]
fn pp_buffer(editor: &Editor) -> Result<()> {
    editor.funcall::<()>(&PP_DEFAULT_FUNCTION.get(editor)?, (editor.start(), editor.end()))?;
    end_line(editor)?;
    editor.goto(editor.start());
    Ok(())
}

/// Show EXPRESSION in the echo area if it takes one line, or else in the buffer OUT-BUFFER-NAME.
#[function]
fn pp_display_expression(editor: &Editor, expression: Value, out_buffer_name: Text) -> Result<()> {
    let text: Text = editor.call("pp-to-string", (expression,))?;
    let buffer: Buffer = editor.call("get-buffer-create", (out_buffer_name,))?;
    editor.with_buffer(&buffer, || {
        editor.run("emacs-lisp-mode", ())?;
        editor.set("buffer-read-only", false)?;
        editor.run("erase-buffer", ())?;
        editor.insert(&text)?;
        editor.goto(editor.start());
        editor.run("set-buffer-modified-p", (false,))
    })?;
    match text.to_string().trim_end() {
        line if !line.contains('\n') => editor.message(line),
        _ => editor.run("display-buffer", (buffer,)),
    }
}

/// Evaluate EXPRESSION and show its value in indented lines.
#[command(interactive = "xEval: ")]
fn pp_eval_expression(editor: &Editor, expression: Value) -> Result<()> {
    editor.message("Evaluating...")?;
    let value: Value = editor.call("eval", (expression, editor.get::<Value>("lexical-binding")?))?;
    editor.run("pp-display-expression", (value, OUTPUT_BUFFER))
}

/// Expand the macro call EXPRESSION once and show the result in indented lines.
#[command(interactive = "xMacroexpand: ")]
fn pp_macroexpand_expression(editor: &Editor, expression: Value) -> Result<()> {
    let expansion: Value = editor.call("macroexpand-1", (expression,))?;
    editor.run("pp-display-expression", (expansion, "*Pp Macroexpand Output*"))
}
