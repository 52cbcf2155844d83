//! Functions as values, and Rust closures as Lisp functions.

use std::any::TypeId;
use std::rc::Rc;

use abi_stable::std_types::RSlice;
use tenon_abi::{Handle, Opaque, Outcome};

use crate::export::enter;
use crate::object;
use crate::prelude::*;

/// Something to call. Whether it can be called is found out when it is, as a symbol may be defined later.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Function(Value);

type Code = Box<dyn Fn(&Editor, &[Value]) -> Result<Value>>;

static MADE_ONCE: State<Vec<(TypeId, Function)>> = State::global();

impl Editor {
    /// A Lisp function, of any number of arguments, that calls `function`.
    ///
    /// The values that the closure captures live as long as it does, so one that refers back to it is never freed.
    pub fn closure<R: IntoLisp>(&self, function: impl Fn(&Editor, &[Value]) -> Result<R> + 'static) -> Value {
        let code: Code = Box::new(move |editor, arguments| Ok(function(editor, arguments)?.into_lisp(editor)));
        object::make(Rc::new(code), Some(call))
    }

    /// Like `closure`, with the arguments converted: `editor.function(|editor, (start, end): (Position, Position)| ..)`.
    pub fn function<A: FromArguments, R: IntoLisp>(
        &self,
        function: impl Fn(&Editor, A) -> Result<R> + 'static,
    ) -> Function {
        Function(self.closure(move |editor, arguments| function(editor, A::from_arguments(editor, arguments)?)))
    }

    /// Like `function`, but one piece of source always gives the Lisp function that it first gave, with what that
    /// captured. So a hook that has it is not given it again, and it can be removed.
    pub fn function_once<A: FromArguments, R: IntoLisp, F: Fn(&Editor, A) -> Result<R> + 'static>(
        &self,
        function: F,
    ) -> Function {
        let (id, fresh) = (TypeId::of::<F>(), self.function(function));
        self.first_of(id, fresh)
    }

    fn first_of(&self, id: TypeId, fresh: Function) -> Function {
        let remember = |all: &mut Vec<(TypeId, Function)>| match all.iter().find(|(known, _)| *known == id) {
            Some((_, first)) => first.clone(),
            None => all.push_mut((id, fresh.clone())).1.clone(),
        };
        MADE_ONCE.update(self, remember).unwrap_or(fresh)
    }

    /// A command without arguments, for a keymap that is made at run time.
    pub fn command(&self, command: impl Fn(&Editor) -> Result<()> + 'static) -> Result<Function> {
        let call = self.list((sym("funcall"), self.closure(move |editor, _| command(editor))));
        self.eval(self.list((sym("lambda"), (), self.list((sym("interactive"),)), call)))
    }
}

unsafe extern "C" fn call(data: Opaque, arguments: RSlice<'_, Handle>) -> Outcome {
    // SAFETY: only `closure` gives an object this function, the object is alive, and the host passes live handles.
    let (payload, arguments) = unsafe { (object::payload(data), Value::borrow_all(&arguments)) };
    enter(|editor| payload.downcast_ref::<Code>().map_or(Ok(Value::NIL), |code| code(editor, arguments)))
}

impl Function {
    pub fn call<R: FromLisp>(&self, editor: &Editor, arguments: impl Arguments) -> Result<R> {
        editor.funcall(&self.0, arguments)
    }
}

impl FromLisp for Function {
    fn from_lisp(_: &Editor, value: Value) -> Result<Function> {
        Ok(Function(value))
    }
}

impl IntoLisp for Function {
    fn into_lisp(self, _: &Editor) -> Value {
        self.0
    }
}

impl std::ops::Deref for Function {
    type Target = Value;

    fn deref(&self) -> &Value {
        &self.0
    }
}
