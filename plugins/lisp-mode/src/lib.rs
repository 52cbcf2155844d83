//! The major modes for programs in general and for Lisp.

mod evaluate;
mod fill;
mod indent;

use tenon_plugin_api::prelude::*;

/// The major mode that those for programming languages build on.
#[major_mode(title = "Prog", keys = [("C-M-q", prog_indent_sexp)])]
fn prog_mode(editor: &Editor) -> Result<()> {
    editor.set_local("require-final-newline", editor.get_if_bound::<Value>("mode-require-final-newline")?)?;
    editor.set_local("parse-sexp-ignore-comments", true)
}

/// Indent the expression after point, or with DEFUN the whole definition.
#[command(interactive = "P")]
fn prog_indent_sexp(editor: &Editor, defun: Flag) -> Result<()> {
    editor.save_excursion(|| {
        if defun {
            editor.goto(editor.line_end()?);
            editor.run("beginning-of-defun", ())?;
        }
        editor.run("indent-region", (editor.point(), editor.destination(|| editor.run("forward-sexp", (1,)))?))
    })
}

/// Return the column at which top-level constructs start.
#[function]
fn prog_first_column() -> usize {
    0
}

/// The keys that all the Lisp modes have.
#[keymap(parent = "prog-mode-map", keys = [("C-M-q", "indent-sexp"), ("DEL", "backward-delete-char-untabify")])]
static LISP_MODE_SHARED_MAP: Keymap = Keymap::new();

/// Set the variables for indenting and commenting Lisp in this buffer. LISP-SYNTAX also sets its syntax table.
/// KEYWORDS-CASE-INSENSITIVE and ELISP are not used.
#[function]
fn lisp_mode_variables(
    editor: &Editor,
    lisp_syntax: Flag,
    _keywords_case_insensitive: Flag,
    _elisp: Flag,
) -> Result<()> {
    if lisp_syntax {
        editor.run("set-syntax-table", (editor.get::<Value>("lisp-data-mode-syntax-table")?,))?;
    }
    editor.set_local("indent-line-function", sym("lisp-indent-line"))?;
    editor.set_local("indent-region-function", sym("lisp-indent-region"))?;
    editor.set_local("comment-indent-function", sym("lisp-comment-indent"))?;
    editor.set_local("fill-paragraph-function", sym("lisp-fill-paragraph"))?;
    editor.set_local("adaptive-fill-function", sym("lisp-adaptive-fill"))?;
    editor.set_local("comment-start", ";")?;
    editor.set_local("comment-start-skip", ";+ *")?;
    editor.set_local("comment-add", 1)?;
    editor.set_local("comment-column", 40)?;
    ["comment-use-syntax", "paragraph-ignore-fill-prefix", "parse-sexp-ignore-comments"]
        .into_iter()
        .try_for_each(|name| editor.set_local(name, true))
}

/// The major mode for data in Lisp's syntax.
#[major_mode(title = "Lisp-Data", parent = "prog-mode", files = ["\\.eld\\'"], syntax = [
    ("!$%&*+-./:<=>?^_{|}~", "_"), ("@", "_ p"), ("#',`", "'"), (";", "<"), ("\n", ">"), ("\r", "_"),
], keys = [("C-M-q", "indent-sexp"), ("DEL", "backward-delete-char-untabify")])]
fn lisp_data_mode(editor: &Editor) -> Result<()> {
    editor.set_local("electric-pair-skip-whitespace", sym("chomp"))?;
    editor.set_local("electric-pair-open-newline-between-pairs", false)?;
    editor.set_local("electric-quote-string", true)?;
    editor.set_local("fill-paragraph-function", sym("lisp-fill-paragraph"))?;
    lisp_mode_variables(editor, false, false, false)
}

/// The major mode for Common Lisp.
#[major_mode(title = "Lisp", parent = "lisp-data-mode", files = ["\\.\\(?:li?sp\\|asd\\)\\'"], syntax = [
    ("[]", "_"), ("#", "' 14"), ("|", "\" 23bn"),
])]
fn lisp_mode(editor: &Editor) -> Result<()> {
    editor.set_local("comment-start-skip", "\\(?:;+\\|#|\\) *")?;
    editor.set_local("comment-end-skip", "[ \t]*\\(\\s>\\||#\\)")
}

/// The major mode for Emacs Lisp.
#[major_mode(title = "ELisp", parent = "lisp-data-mode", files = ["\\.el\\'", "/\\.emacs\\'"], syntax = [("@", "_")],
    keys = [("C-M-x", "eval-defun"), ("C-M-q", "indent-pp-sexp")])]
fn emacs_lisp_mode(editor: &Editor) -> Result<()> {
    let pairs = editor.cons(('`', '\''), editor.get_if_bound::<Value>("electric-pair-text-pairs")?);
    editor.set_local("electric-pair-text-pairs", pairs)
}

/// The major mode for trying out Emacs Lisp, as in *scratch*.
#[major_mode(title = "Lisp Interaction", parent = "emacs-lisp-mode", keys = [("C-j", "eval-print-last-sexp")])]
fn lisp_interaction_mode(editor: &Editor) -> Result<()> {
    editor.set("lexical-binding", true)
}
