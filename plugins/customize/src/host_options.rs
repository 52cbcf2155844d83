//! Makes options of those variables of the host that are there for users to set. Their docstrings stay the host's.

use tenon_plugin_api::prelude::*;

/// A variable's name and its type.
type Setting = (&'static str, &'static str);

/// The variables, by group.
const SETTINGS: &[(&str, &[Setting])] = &[
    (
        "editing-basics",
        &[
            ("tab-width", "natnum"),
            ("mark-even-if-inactive", "boolean"),
            ("parse-sexp-ignore-comments", "boolean"),
            ("words-include-escapes", "boolean"),
            ("major-mode", "function"),
        ],
    ),
    ("fill", &[("fill-column", "integer"), ("left-margin", "natnum")]),
    ("indent", &[("indent-tabs-mode", "boolean")]),
    ("matching", &[("case-fold-search", "boolean")]),
    ("undo", &[("undo-limit", "natnum")]),
    (
        "auto-save",
        &[("auto-save-interval", "natnum"), ("auto-save-timeout", r#"(choice (const :tag "Never" nil) number)"#)],
    ),
    ("files", &[("temporary-file-directory", "directory")]),
    ("execute", &[("exec-path", r#"(repeat (choice (const :tag "Default directory" nil) directory))"#)]),
    ("mail", &[("user-mail-address", r#"(choice (const :tag "None" nil) string)"#)]),
    (
        "debug",
        &[
            ("debug-on-error", "(choice boolean (repeat symbol))"),
            ("debug-on-quit", "boolean"),
            ("debug-on-signal", "boolean"),
            ("debug-ignored-errors", "(repeat (choice symbol regexp))"),
            ("message-log-max", "(choice natnum boolean)"),
        ],
    ),
    ("internal", &[("max-lisp-eval-depth", "natnum")]),
    (
        "display",
        &[
            ("truncate-lines", "boolean"),
            ("word-wrap", "boolean"),
            ("ctl-arrow", "boolean"),
            ("visible-bell", "boolean"),
            ("ring-bell-function", r#"(choice (const :tag "The bell" nil) function)"#),
            ("cursor-type", "sexp"),
            ("show-trailing-whitespace", "boolean"),
            ("highlight-nonselected-windows", "boolean"),
            ("selective-display-ellipses", "boolean"),
            ("truncate-partial-width-windows", "(choice natnum boolean)"),
            ("display-line-numbers", "(choice boolean (const relative) (const visual))"),
            ("display-line-numbers-width", r#"(choice (const :tag "As needed" nil) natnum)"#),
            ("display-line-numbers-widen", "boolean"),
            ("display-line-numbers-current-absolute", "boolean"),
            ("display-fill-column-indicator", "boolean"),
            ("display-fill-column-indicator-column", r#"(choice (const :tag "The fill column" t) natnum)"#),
            ("display-fill-column-indicator-character", r#"(choice (const :tag "Default" nil) character)"#),
            ("text-quoting-style", "(choice (const nil) (const curve) (const straight) (const grave))"),
        ],
    ),
    (
        "windows",
        &[
            ("scroll-margin", "natnum"),
            ("maximum-scroll-margin", "float"),
            ("scroll-step", "natnum"),
            ("scroll-conservatively", "natnum"),
            ("scroll-up-aggressively", r#"(choice (const :tag "Centre" nil) number)"#),
            ("scroll-down-aggressively", r#"(choice (const :tag "Centre" nil) number)"#),
            ("hscroll-margin", "natnum"),
            ("hscroll-step", "number"),
            ("auto-hscroll-mode", "(choice boolean (const current-line))"),
        ],
    ),
    (
        "frames",
        &[("default-frame-alist", "(alist :key-type symbol)"), ("initial-frame-alist", "(alist :key-type symbol)")],
    ),
    (
        "keyboard",
        &[
            ("echo-keystrokes", "number"),
            ("meta-prefix-char", "character"),
            ("translate-upper-case-key-bindings", "boolean"),
        ],
    ),
    ("mouse", &[("double-click-time", "(choice natnum boolean)")]),
    ("help", &[("help-char", r#"(choice (const :tag "None" nil) character)"#), ("help-event-list", "(repeat sexp)")]),
    (
        "minibuffer",
        &[
            ("enable-recursive-minibuffers", "boolean"),
            ("history-length", r#"(choice natnum (const :tag "No limit" t))"#),
            ("history-delete-duplicates", "boolean"),
            ("max-mini-window-height", "number"),
            ("resize-mini-windows", "(choice (const grow-only) boolean)"),
            ("minibuffer-prompt-properties", "plist"),
            ("read-minibuffer-restore-windows", "boolean"),
        ],
    ),
    (
        "mode-line",
        &[
            ("mode-line-compact", "(choice boolean (const long))"),
            ("column-number-indicator-zero-based", "boolean"),
            ("mode-line-format", "sexp"),
            ("mode-line-percent-position", "sexp"),
            ("mode-line-position-line-format", "(list string)"),
            ("mode-line-position-column-format", "(list string)"),
            ("mode-line-position-column-line-format", "(list string)"),
        ],
    ),
    (
        "initialization",
        &[
            ("inhibit-startup-screen", "boolean"),
            ("inhibit-default-init", "boolean"),
            ("inhibit-startup-buffer-menu", "boolean"),
            ("inhibit-startup-echo-area-message", r#"(choice (const :tag "None" nil) string)"#),
            ("initial-major-mode", "function"),
            ("initial-scratch-message", r#"(choice (const :tag "None" nil) string)"#),
            ("initial-buffer-choice", "(choice boolean file function)"),
        ],
    ),
    (
        "terminals",
        &[
            ("term-file-prefix", r#"(choice (const :tag "None" nil) string)"#),
            ("term-file-aliases", "(alist :key-type string :value-type string)"),
        ],
    ),
];

// The standard value is the one that the host has given before any init file is loaded.
tenon_plugin_api::declare_item!(|all| {
    let mut names = String::new();
    for (name, kind) in SETTINGS.iter().flat_map(|(_, settings)| *settings) {
        all.add("property", name, &[("property", "custom-type"), ("value", kind)]);
        names.extend([name, " "]);
    }
    let note = "(put name 'standard-value (list (list 'quote (default-value name))))";
    all.add_lisp(&format!("(mapc (lambda (name) (or (get name 'standard-value) {note})) '({names}))"));
});

/// Puts the variables in their groups, which nothing but a Customize buffer needs.
pub fn join_groups(editor: &Editor) -> Result<()> {
    for &(group, settings) in SETTINGS {
        for &(name, _) in settings {
            editor.run("custom-add-to-group", (sym(group), sym(name), sym("custom-variable")))?;
        }
    }
    Ok(())
}
