//! Evaluating the Lisp in a buffer.

use tenon_plugin_api::prelude::*;

/// The expression before point.
#[function(name = "elisp--preceding-sexp", aliases = ["preceding-sexp"])]
fn preceding_expression(editor: &Editor) -> Result<Value> {
    let (own, lisp): (Value, Value) = (editor.call("syntax-table", ())?, editor.get("emacs-lisp-mode-syntax-table")?);
    let find = || {
        editor.run("set-syntax-table", (lisp,)).and_then(|()| editor.destination(|| editor.run("forward-sexp", (-1,))))
    };
    let start = editor.unwind_protect(find, || editor.run("set-syntax-table", (own,)))?;
    // A comma belongs to a backquote further out.
    let start = editor.skip(start, editor.point(), |c| c == ',' || c == '@')?;
    editor.call("read", (editor.text(start..editor.point())?,))
}

fn evaluate(editor: &Editor, form: &Value) -> Result<Value> {
    editor.call("eval", (form, editor.get::<Value>("lexical-binding")?))
}

/// Evaluate the expression before point and show its value. With INSERT-VALUE, insert the value instead.
#[command(interactive = "P", keys = ["C-x C-e"])]
fn eval_last_sexp(editor: &Editor, insert_value: Flag) -> Result<Value> {
    let value = evaluate(editor, &preceding_expression(editor)?)?;
    editor.call("eval-expression", (editor.list((sym("quote"), value)), insert_value))
}

/// Evaluate the expression before point, and insert its output and its value on a line of their own.
/// ARG is not used: values are never abbreviated.
#[command(interactive = "P")]
fn eval_print_last_sexp(editor: &Editor, _arg: Flag) -> Result<()> {
    let (form, buffer) = (preceding_expression(editor)?, editor.current_buffer()?);
    editor.insert('\n')?;
    let value = editor.with_binding("standard-output", &buffer, || evaluate(editor, &form))?;
    editor.run("prin1", (value, &buffer))?;
    editor.run("terpri", (buffer,))
}

/// Evaluate the top-level form around or after point, and show its value.
/// A variable or face that it defines is set afresh. EDEBUG-IT asks for a debugger that Tenon lacks.
#[command(interactive = "P")]
fn eval_defun(editor: &Editor, edebug_it: Flag) -> Result<Value> {
    if edebug_it {
        return Err(Error::user("Tenon has no source-level debugger"));
    }
    let form: Value = editor.save_excursion(|| {
        editor.run("end-of-defun", ())?;
        editor.run("beginning-of-defun", ())?;
        editor.call("read", (editor.current_buffer()?,))
    })?;
    let (head, name, value) = (form.car(), form.nth(1), evaluate(editor, &form)?);
    if ["defvar", "defvar-local", "defcustom"].iter().any(|definer| head.is_symbol(definer))
        && form.cdr().cdr().is_cons()
    {
        let setter: Option<Value> = editor.property(&name, "custom-set")?;
        editor.funcall::<()>(
            &setter.unwrap_or_else(|| editor.symbol("set-default")),
            (name, evaluate(editor, &form.nth(2))?),
        )?;
    } else if head.is_symbol("defface") {
        editor.run("face-spec-set", (name, evaluate(editor, &form.nth(2))?, sym("face-defface-spec")))?;
    }
    editor.call("eval-expression", (editor.list((sym("quote"), value)),))
}
