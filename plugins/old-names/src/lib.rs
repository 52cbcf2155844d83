//! Names that old init files use and GNU Emacs has dropped.

use tenon_plugin_api::prelude::*;

aliases!("linum-mode" => "display-line-numbers-mode", "global-linum-mode" => "global-display-line-numbers-mode");

properties!(
    "byte-obsolete-info":
    "linum-mode" => r#"(display-line-numbers-mode nil "29.1")"#,
    "global-linum-mode" => r#"(global-display-line-numbers-mode nil "29.1")"#,
    "set-coding-priority" => r#"(set-coding-system-priority nil "23.1")"#,
);

variable_aliases!(
    "auto-fill-hook" => "auto-fill-function",
    "minibuffer-local-must-match-filename-map" => "minibuffer-local-filename-completion-map",
    "repeat-complex-command-map" => "read-expression-map",
);

properties!(
    "byte-obsolete-variable":
    "auto-fill-hook" => r#"(auto-fill-function nil "19.7")"#,
    "minibuffer-local-must-match-filename-map" => r#"(minibuffer-local-filename-completion-map nil "23.1")"#,
    "repeat-complex-command-map" => r#"(read-expression-map nil "19.7")"#,
);

include_lisp!("defaults.el");

/// Give the variable that SYMBOL is named after the default VALUE, unless OPERATION voids it or is only in a BUFFER.
#[function(name = "old-names--set-default")]
fn set_default(editor: &Editor, symbol: Symbol, value: Value, operation: Symbol, buffer: Value) -> Result<()> {
    let is_assignment = buffer.is_nil() && matches!(operation.name().as_str(), "set" | "let" | "unlet");
    match symbol.name().strip_prefix("default-").filter(|_| is_assignment) {
        Some(modern) => editor.run("set-default", (editor.intern(modern), value)),
        None => Ok(()),
    }
}

/// Prefer the coding systems of CATEGORIES, a list of symbols such as `coding-category-utf-8', in that order.
#[function]
fn set_coding_priority(editor: &Editor, categories: Vec<Symbol>) -> Result<()> {
    let system = |category: &Symbol| match category.name().trim_start_matches("coding-category-") {
        "iso-8-1" | "charset" => editor.symbol("iso-latin-1"),
        "utf-8-sig" => editor.symbol("utf-8-with-signature"),
        "utf-16-be" => editor.symbol("utf-16be-with-signature"),
        "utf-16-le" => editor.symbol("utf-16le-with-signature"),
        same => editor.intern(same),
    };
    editor.run("apply", (sym("set-coding-system-priority"), categories.iter().map(system).collect::<Vec<_>>()))
}
