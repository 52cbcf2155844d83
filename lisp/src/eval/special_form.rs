//! The special forms, as objects that the interpreter and the compiler recognise.

use crate::prelude::*;
use crate::symbol::obarray::intern_static;

/// The special forms that a host adds.
#[linkme::distributed_slice]
pub static SAVING_FORMS: [SavingForm];

/// A special form that saves some state, runs its body and restores the state, as `save-excursion` does.
pub struct SavingForm {
    pub name: &'static str,
    pub doc: &'static str,
    pub save: fn() -> Value,
    pub restore: fn(Value) -> Result<()>,
}

impl SavingForm {
    /// Saves the state until the enclosing [`with_bindings`] ends.
    pub fn enter(&self) {
        crate::symbol::on_unwind(self.restore, (self.save)());
    }

    pub fn around<V>(&self, body: impl FnOnce() -> Result<V>) -> Result<V> {
        with_bindings(|| {
            self.enter();
            body()
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Form {
    And,
    Catch,
    Cond,
    ConditionCase,
    Defconst,
    Defvar,
    Function,
    If,
    Interactive,
    Let,
    LetStar,
    Or,
    Prog1,
    Progn,
    Quote,
    Setq,
    UnwindProtect,
    While,
    Saving(&'static SavingForm),
}

pub struct SpecialForm {
    pub(crate) form: Form,
    pub name: &'static str,
    pub doc: &'static str,
}

class!(leaf SpecialForm, "subr", "special-form-p");

impl Object for SpecialForm {
    fn describe(&self) -> String {
        self.name.to_owned()
    }
}

impl SpecialForm {
    pub(crate) fn least_arguments(&self) -> usize {
        match self.form {
            Form::And | Form::Cond | Form::Interactive | Form::Or | Form::Progn | Form::Setq | Form::Saving(_) => 0,
            Form::ConditionCase | Form::Defconst | Form::If => 2,
            _ => 1,
        }
    }

    /// Signals unless `arguments` is a proper list of a length that suits the form.
    pub(crate) fn check(&self, arguments: &Value) -> Result<()> {
        let count = arguments.tails().try_fold(0, |count, tail| tail.map(|_| count + 1))?;
        let suits = match self.form {
            Form::Quote | Form::Function => count == 1,
            Form::Setq => count % 2 == 0,
            _ => count >= self.least_arguments(),
        };
        if suits { Ok(()) } else { Err(signal!("wrong-number-of-arguments", intern(self.name), count)) }
    }
}

const FORMS: &[(&str, Form, &str)] = &[
    ("and", Form::And, "Evaluate CONDITIONS until one is nil; return the last value.\n\n(fn CONDITIONS...)"),
    ("catch", Form::Catch, "Evaluate BODY, which a `throw' to TAG leaves at once.\n\n(fn TAG BODY...)"),
    ("cond", Form::Cond, "Evaluate the body of the first clause whose test is non-nil.\n\n(fn CLAUSES...)"),
    (
        "condition-case",
        Form::ConditionCase,
        "Evaluate BODYFORM; on a signal, run the first of HANDLERS that names one of its conditions.\n\
         VAR is bound to the error there. A `:success' handler gets the value instead.\n\n\
         (fn VAR BODYFORM &rest HANDLERS)",
    ),
    ("defconst", Form::Defconst, "Make SYMBOL a special variable and set it.\n\n(fn SYMBOL INITVALUE [DOCSTRING])"),
    (
        "defvar",
        Form::Defvar,
        "Make SYMBOL a special variable, and give it INITVALUE if it is void.\n\
         Without INITVALUE it is special only in the current scope.\n\n(fn SYMBOL &optional INITVALUE DOCSTRING)",
    ),
    ("function", Form::Function, "Return ARG unevaluated, making a closure of a lambda expression.\n\n(fn ARG)"),
    ("if", Form::If, "Evaluate THEN if COND is non-nil, and otherwise ELSE.\n\n(fn COND THEN ELSE...)"),
    (
        "interactive",
        Form::Interactive,
        "Make a function a command, reading arguments as SPEC says.\n\n(fn &optional SPEC &rest MODES)",
    ),
    ("let", Form::Let, "Compute the values in VARLIST, bind its variables and evaluate BODY.\n\n(fn VARLIST BODY...)"),
    ("let*", Form::LetStar, "Bind the variables of VARLIST one by one, and evaluate BODY.\n\n(fn VARLIST BODY...)"),
    ("or", Form::Or, "Return the first of CONDITIONS that is non-nil.\n\n(fn CONDITIONS...)"),
    ("prog1", Form::Prog1, "Evaluate FIRST and BODY, and return the value of FIRST.\n\n(fn FIRST BODY...)"),
    ("progn", Form::Progn, "Evaluate BODY in order, and return the last value.\n\n(fn BODY...)"),
    ("quote", Form::Quote, "Return ARG without evaluating it.\n\n(fn ARG)"),
    ("setq", Form::Setq, "Set each SYM to the value of its VAL, in order.\n\n(fn [SYM VAL]...)"),
    (
        "unwind-protect",
        Form::UnwindProtect,
        "Evaluate BODYFORM, then UNWINDFORMS however it ends.\n\n(fn BODYFORM UNWINDFORMS...)",
    ),
    ("while", Form::While, "Evaluate BODY for as long as TEST is non-nil.\n\n(fn TEST BODY...)"),
];

pub(crate) fn define_all() {
    let saving = SAVING_FORMS.iter().map(|form| (form.name, Form::Saving(form), form.doc));
    for (name, form, doc) in FORMS.iter().copied().chain(saving) {
        intern_static(name).set_function(Gc::new(SpecialForm { form, name, doc }).into());
    }
}
