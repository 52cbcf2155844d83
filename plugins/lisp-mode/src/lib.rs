//! The major modes for programs in general and for Emacs Lisp.

use tenon_plugin_api::prelude::*;

/// The major mode that those for programming languages build on.
#[major_mode(title = "Prog")]
fn prog_mode(editor: &Editor) -> Result<()> {
    editor.set_local("parse-sexp-ignore-comments", true)
}

/// The major mode for data in Lisp's syntax.
#[major_mode(title = "Lisp-Data", parent = "prog-mode", files = ["\\.eld\\'"], syntax = [
    ("!$%&*+-./:<=>?^_{|}~", "_"), ("@", "_ p"), ("#',`", "'"), (";", "<"), ("\n", ">"), ("\r", "_"),
])]
fn lisp_data_mode(editor: &Editor) -> Result<()> {
    editor.set_local("comment-start", ";")?;
    editor.set_local("comment-end", "")
}

/// The major mode for Emacs Lisp.
#[major_mode(title = "ELisp", parent = "lisp-data-mode", files = ["\\.el\\'", "/\\.emacs\\'"], syntax = [("@", "_")])]
fn emacs_lisp_mode(_: &Editor) -> Result<()> {
    Ok(())
}

/// The major mode for trying out Emacs Lisp, as in *scratch*.
#[major_mode(title = "Lisp Interaction", parent = "emacs-lisp-mode")]
fn lisp_interaction_mode(editor: &Editor) -> Result<()> {
    editor.set("lexical-binding", true)
}

/// Evaluate the expression before point and show its value, or with INSERT-VALUE insert it.
#[command(interactive = "P", keys = ["C-x C-e"])]
fn eval_last_sexp(editor: &Editor, insert_value: Flag) -> Result<Value> {
    let start = editor.save_excursion(|| editor.run("forward-sexp", (-1,)).map(|()| editor.point()))?;
    let form: Value = editor.call("read", (editor.text(start..editor.point())?,))?;
    editor.call("eval-expression", (form, insert_value))
}
