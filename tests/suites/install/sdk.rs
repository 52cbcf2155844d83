//! Each part of the SDK in the real editor, and what unloading undoes.

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use tenon_plugin_test::Tenon;

use crate::user::{User, editor, succeed, target};

static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let arguments = ["build", "--locked", "--package=tenon-showcase", "--target-dir"];
    succeed(Command::new(env!("CARGO")).args(arguments).arg(target()));
    target().join("debug/libtenon_showcase.so")
});

fn start() -> Tenon {
    let mut tenon = Tenon::launch(editor(), &[&LIBRARY]);
    tenon.eval("(defun showcase-advised () \"plain\")");
    tenon
}

/// Evaluates the forms of each pair in turn, and compares the value.
#[track_caller]
fn check(tenon: &mut Tenon, steps: &[(&str, &str)]) {
    for (forms, value) in steps {
        assert_eq!(tenon.eval(forms), *value, "{forms}");
    }
}

#[test]
fn declarations_are_there_before_the_library_is_used() {
    let steps = [
        ("(list showcase-text (get 'showcase-text 'custom-type) showcase-stamp-hook)", "(\"stamp\" string nil)"),
        ("(get 'showcase-found 'face-defface-spec)", "((t :weight bold))"),
        ("(sort (mapcar #'car (get 'showcase 'custom-group)) #'string<)", "(showcase-found showcase-text)"),
        ("(key-binding (kbd \"C-c y s\"))", "showcase-stamp"),
        ("(assq 'showcase-mode minor-mode-alist)", "(showcase-mode \" Show\")"),
        ("(assoc-default \"a.show\" auto-mode-alist #'string-match)", "showcase-file-mode"),
        ("(let ((n 0)) (showcase-twice (setq n (1+ n))))", "2"),
        ("(plugin-loaded-p 'showcase)", "nil"),
    ];
    check(&mut start(), &steps);
    assert_eq!(User::new().run(&["--plugin-library", LIBRARY.to_str().unwrap(), "--showcase-print", "word"]), "word");
}

#[test]
fn commands_prompts_modes_and_state() {
    let mut tenon = start();
    tenon.check("é|\"\n", "C-c y s", "éstamp|\"\n");
    tenon.check("|", "C-c y c RET C-c y c green RET", "redgreen|");
    let steps = [
        ("(list (showcase-stamp) (with-temp-buffer (showcase-stamp)))", "(2 1)"),
        ("(let ((showcase-stamp-hook (list #'erase-buffer))) (showcase-stamp) (buffer-size))", "0"),
        ("(showcase-file-mode) (list mode-name (char-syntax ?#) showcase-text)", "(\"Show\" 60 \"local\")"),
        ("(showcase-mode) (run-hooks 'before-save-hook) (buffer-string)", "\"local\""),
    ];
    check(&mut tenon, &steps);
}

#[test]
fn text_scopes_services_and_conversions() {
    let mut tenon = start();
    let steps = [
        ("(insert (make-string 100000 ?é)) (prog1 (showcase-bytes) (erase-buffer))", "200000"),
        ("(insert \"a bb\") (mapcar #'marker-position (showcase-highlight \"b+\"))", "(5)"),
        ("(list (get-char-property 3 'face) (get-text-property 3 'showcase))", "(showcase-found t)"),
        ("(showcase-scoped (lambda () (list (point) showcase-text)))", "(1 \"bound\")"),
        ("(list (catch 'out (showcase-scoped (lambda () (throw 'out 7)))) showcase-text)", "(7 \"stamp\")"),
        ("(showcase-use-service 1)", "42"),
        (
            "(showcase-lengthen '(:title \"T\" :page-count 1 :tags (\"a\")))",
            "(:title \"T\" :page-count 2 :tags (\"a\"))",
        ),
        ("(let ((counter (showcase-counter))) (showcase-step counter) (showcase-step counter))", "2"),
        ("(condition-case failure (showcase-step 1) (error (car failure)))", "wrong-type-argument"),
    ];
    check(&mut tenon, &steps);
    assert_eq!(tenon.text(), "a bb..|");
    assert!(tenon.try_eval("(showcase-use-service 3)").unwrap_err().contains("only 1.2"));
    tenon.eval("(setq sum nil) (showcase-sum 100 (lambda (result) (setq sum result)))");
    assert_eq!(tenon.wait_until("sum").eval("sum"), "5050");
}

#[test]
fn unloading_undoes_it_all_and_what_lisp_holds_stays_safe() {
    let mut tenon = start();
    let state = "(list showcase-mode major-mode (length timer-list) (showcase-advised)
                       (and showcase-foreign-hook t) (local-variable-p 'before-save-hook))";
    tenon.eval("(showcase-file-mode) (showcase-mode) (showcase-stamp) (setq-default showcase-text \"mine\")");
    tenon.eval("(setq adder (showcase-adder 1) counter (showcase-counter) held (symbol-function 'showcase-double))");
    tenon.wait_until("(eq showcase-note 'tick)");
    let steps = [
        (state, "(t showcase-file-mode 1 \"plain!\" t t)"),
        ("(plugin-reload 'showcase) (list (default-value 'showcase-text) (showcase-stamp))", "(\"mine\" 1)"),
        (state, "(t showcase-file-mode 1 \"plain!\" t t)"),
        ("(showcase-sum 1 (lambda (_) (setq showcase-note 'late))) (plugin-unload 'showcase)", "t"),
        (state, "(nil fundamental-mode 0 \"plain\" nil nil)"),
        ("(sleep-for 0.05) (garbage-collect) (list showcase-note (plugin-loaded-p 'showcase))", "(unloaded nil)"),
        ("(list (funcall adder 1) (funcall held 2))", "(2 4)"),
        ("(condition-case failure (showcase-step counter) (error (car failure)))", "wrong-type-argument"),
        // The plugin is not installed, so this removes it.
        ("(plugin-refresh 'showcase) (list (fboundp 'showcase-twice) (boundp 'showcase-text))", "(nil nil)"),
        ("(list (key-binding (kbd \"C-c y\")) (rassq 'showcase-file-mode auto-mode-alist))", "(nil nil)"),
        ("(list (assq 'doubling plugin-services) (get 'showcase-found 'face-defface-spec))", "(nil nil)"),
        (
            "(list (funcall adder 1) (condition-case failure (funcall held 2) (error (car failure))))",
            "(2 plugin-error)",
        ),
    ];
    check(&mut tenon, &steps);
}
