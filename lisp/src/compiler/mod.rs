//! The compiler from Lisp to register bytecode.
//!
//! `analyze` expands macros and resolves variables into a `tree`, from which `generate` makes `Code`. A form that is
//! malformed, or calls something that is not defined yet, is left to the interpreter at the moment it is reached.

mod analyze;
mod bytecode;
mod generate;
mod tree;

use std::cell::RefCell;
use std::collections::HashSet;

pub(crate) use bytecode::{Code, Comparison, Op, Operand, Register};

use crate::eval::Environment;
use crate::prelude::*;

per_thread! {
    /// The sources being compiled, further up the stack.
    fn in_progress() -> RefCell<Vec<Value>> = RefCell::new(Vec::new());
}

pub(crate) fn is_compiling(source: &Value) -> bool {
    in_progress().borrow().contains(source)
}

/// Compiles the function `(ARGLIST . BODY)`. Gives `None` if it is too large for the instruction format.
pub(crate) fn compile(source: &Value, environment: &Environment) -> Result<Option<Code>> {
    compile_for(source, source, environment)
}

/// Compiles `form` as a function of no arguments.
pub(crate) fn compile_form(form: &Value, environment: &Environment) -> Result<Option<Code>> {
    compile_for(form, &list![NIL, form], environment)
}

fn compile_for(origin: &Value, source: &Value, environment: &Environment) -> Result<Option<Code>> {
    let function = with_bindings(|| {
        in_progress().borrow_mut().push(origin.clone());
        crate::symbol::on_unwind(
            |_| {
                in_progress().borrow_mut().pop();
                Ok(())
            },
            NIL,
        );
        // The first call expanded the same macros; doing it again must not disturb the caller's search.
        crate::regexp::match_data::preserve();
        environment.expanding(|| analyze::function(source, environment))
    })?;
    Ok(function.and_then(|function| generate::function(&function).ok()))
}

/// Every symbol that occurs in `form`.
pub(crate) fn mentioned_symbols(form: &Value) -> HashSet<Value, foldhash::fast::FixedState> {
    let (mut symbols, mut visited) = (HashSet::default(), HashSet::<usize, foldhash::fast::FixedState>::default());
    let mut pending = vec![form.clone()];
    while let Some(value) = pending.pop() {
        if value.is_symbol() {
            symbols.insert(value);
        } else if value.is_cons() && visited.insert(value.bits()) {
            pending.extend([value.car(), value.cdr()]);
        } else if let Some(slots) = value.as_slots().filter(|_| visited.insert(value.bits())) {
            pending.extend(slots.values());
        }
    }
    symbols
}

#[cfg(test)]
mod tests {
    use crate::testing::{check, run};

    /// Checks that `body` gives `expected` both interpreted and compiled.
    fn check_both(body: &str, expected: &str) {
        for lexical in ["t", "nil"] {
            let attempt = "(condition-case e (funcall f) (error e))";
            let twice = format!("(let ((f (eval '(lambda () {body}) {lexical}))) (list {attempt} {attempt}))");
            if lexical == "t" || !body.contains("lambda") {
                check(&twice, &format!("({expected} {expected})"));
            }
        }
    }

    #[test]
    fn bytecode_agrees_with_the_interpreter() {
        run("(defvar dynamic 1) (defun peek () dynamic)");
        for (body, expected) in [
            ("(let ((x 1)) (+ x (progn (setq x 5) x)))", "6"),
            ("(let ((x 1) (y 2)) (let ((x y) (y x)) (list x y)))", "(2 1)"),
            ("(let ((x 1)) (setq x (and 2 x)) x)", "1"),
            ("(let ((x 1)) (prog1 x (setq x 2)))", "1"),
            ("(list (let ((dynamic 2)) (peek)) (peek))", "(2 1)"),
            ("(let* ((n 0) (f (lambda () (setq n (1+ n))))) (funcall f) (funcall f) n)", "2"),
            ("(let (fs) (dotimes (i 5) (push (lambda () (lambda () i)) fs)) (funcall (funcall (cadr fs))))", "3"),
            ("(catch 'a (let ((dynamic 3)) (throw 'a (peek))))", "3"),
            ("(let (log) (ignore-errors (unwind-protect (car 1) (push 1 log))) log)", "(1)"),
            ("(condition-case v (+ 1 2) (error 0) (:success (list v)))", "(3)"),
            ("(condition-case v (/ 1 0) (void-variable 1) (arith-error v))", "(arith-error)"),
            ("(cond ((null 1)) ((< 2 1) 'no) (5))", "5"),
            ("(* most-positive-fixnum 2)", "4611686018427387902"),
            ("(if (not (< 0.0e+NaN 1)) 'unordered 'less)", "unordered"),
            ("(if nil (let ((1 2))) 'unreached)", "unreached"),
            ("((lambda (a &optional b &rest c) (list a b c)) 1)", "(1 nil nil)"),
            ("(car 1)", "(wrong-type-argument listp 1)"),
        ] {
            check_both(body, expected);
        }
    }

    #[test]
    fn a_macro_may_be_defined_after_its_caller_was_compiled() {
        run("(defun early (go) (let ((n 1)) (if go (late n)) n)) (early nil) (early nil)");
        check("(progn (defmacro late (v) `(setq ,v 7)) (early t))", "7");
    }

    #[test]
    fn runaway_recursion_is_an_error_at_any_limit() {
        run("(defun forever (n) (1+ (forever n)))");
        check(
            "(let ((max-lisp-eval-depth 100000000)) (condition-case e (forever 1) (error (car e))))",
            "excessive-lisp-nesting",
        );
    }
}
