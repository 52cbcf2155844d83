//! Calling a command with the arguments that its `interactive` form asks for.

use tenon_buffer::current;
use tenon_lisp::eval::closure::Closure;
use tenon_lisp::eval::{Environment, indirect_function, stack};
use tenon_lisp::prelude::*;
use tenon_lisp::primitives::functions::{commandp, interactive_form};

use super::{CURRENT_PREFIX_ARG, LAST_COMMAND, REAL_THIS_COMMAND, THIS_COMMAND, THIS_ORIGINAL_COMMAND};
use crate::input::EXECUTING_KBD_MACRO;
use crate::input::sequence::SHIFT_TRANSLATED;
use crate::keys::event::Keys;
use crate::region;
use crate::session::NONINTERACTIVE;

/// Return the number that the raw prefix argument RAW stands for.
#[primitive]
pub fn prefix_numeric_value(raw: &Value) -> i64 {
    raw.as_fixnum().or_else(|| raw.car().as_fixnum()).unwrap_or(if *raw == sym!("-") { -1 } else { 1 })
}

variables! {
    /// The recent commands that read arguments in the minibuffer, as forms to evaluate, the latest first.
    static COMMAND_HISTORY: Global("command-history") = NIL;
}

/// Call the command FUNCTION with the arguments that its `interactive' form describes.
/// RECORD-FLAG puts the call in `command-history' even if it reads nothing. KEYS stand for those that ran it.
#[primitive]
fn call_interactively(function: &Value, record_flag: Flag, keys: Option<Keys>) -> Result<Value> {
    if !commandp(function, true)? {
        return Err(Error::wrong_type("commandp", function));
    }
    // Reading arguments runs other commands, which must not be taken for this one.
    let state = [&THIS_COMMAND, &REAL_THIS_COMMAND, &THIS_ORIGINAL_COMMAND, &LAST_COMMAND];
    let saved = state.map(|variable| variable.get());
    let spec = interactive_form(function)?.nth(1);
    let readings = crate::minibuffer::readings();
    let arguments = match spec.as_string() {
        Some(codes) => read_arguments(&codes.text().to_string(), function, keys)?,
        None => environment_of(function).eval(&spec)?.to_vec()?.into_iter().map(Argument::plain).collect(),
    };
    if record_flag || readings != crate::minibuffer::readings() {
        let forms = arguments.iter().map(Argument::form).collect::<Value>();
        call!("add-to-history", COMMAND_HISTORY.symbol(), cons(function, forms), NIL, T)?;
    }
    let arguments: Vec<Value> = arguments.into_iter().map(|argument| argument.value).collect();
    state.iter().zip(saved).for_each(|(variable, value)| variable.set(value));
    funcall(&sym!("funcall-interactively"), &[std::slice::from_ref(function), &arguments].concat())
}

/// The variables that the `interactive` form of `function` can see.
fn environment_of(function: &Value) -> Environment {
    indirect_function(function)
        .downcast::<Closure>()
        .map_or_else(Environment::lexical, |closure| Environment::from_value(closure.slots()[2].clone()))
}

/// Call FUNCTION with ARGUMENTS so that `called-interactively-p' is true in it.
#[primitive]
fn funcall_interactively(function: &Value, arguments: &[Value]) -> Result<Value> {
    funcall(function, arguments)
}

/// Return t if the function that calls this was called as a command.
/// If KIND is `interactive', that must also have been by the user, and not from a keyboard macro or in batch mode.
#[primitive]
fn called_interactively_p(kind: OrNil) -> bool {
    if *kind == sym!("interactive") && (EXECUTING_KBD_MACRO.is_true() || NONINTERACTIVE.is_true()) {
        return false;
    }
    // Advice and `apply` put calls of nameless functions between the command's name and its code.
    let is_named = |function: &Value| function.is_symbol() && ![sym!("apply"), sym!("funcall")].contains(function);
    let callers: Vec<Value> = stack::frames().skip(1).map(|call| call.car()).collect();
    let own = callers.iter().position(is_named).filter(|&index| callers[index] != sym!("funcall-interactively"));
    callers[own.map_or(0, |index| index + 1)..].iter().find(|function| is_named(function))
        == Some(&sym!("funcall-interactively"))
}

struct Argument {
    value: Value,
    /// The function that gives it afresh when the command is repeated.
    source: Option<Value>,
}

impl Argument {
    fn plain(value: Value) -> Argument {
        Argument { value, source: None }
    }

    fn from(source: Value) -> Result<Argument> {
        Ok(Argument { value: call!(&source)?, source: Some(source) })
    }

    fn form(&self) -> Value {
        let needs_quote = self.value.is_cons() || self.value.as_symbol().is_some_and(|symbol| !symbol.is_constant());
        let plain = || if needs_quote { list![sym!("quote"), &self.value] } else { self.value.clone() };
        self.source.as_ref().map_or_else(plain, |source| list![source])
    }
}

fn read_arguments(spec: &str, function: &Value, keys: Option<Keys>) -> Result<Vec<Argument>> {
    let keys = keys.map_or_else(|| crate::input::sequence::this_single_command_keys().to(), Ok)?;
    let mut events = keys.0.into_iter().filter(Value::is_cons).peekable();
    let codes = spec.trim_start_matches(['*', '^', '@']);
    let flags = &spec[..spec.len() - codes.len()];
    if flags.contains('*') {
        tenon_buffer::edit::barf_if_buffer_read_only(None)?;
    }
    if flags.contains('^') && (SHIFT_TRANSLATED.is_true() || region::TRANSIENT_MARK_MODE.get().is_cons()) {
        call!("handle-shift-selection")?;
    }
    if flags.contains('@')
        && let Some(position) = events.peek().and_then(crate::input::mouse::position_of)
        && call!("window-live-p", position.car())?.is_true()
    {
        call!("select-window", position.car())?;
    }
    let (mut arguments, prefix) = (Vec::<Argument>::new(), CURRENT_PREFIX_ARG.get());
    for line in codes.lines() {
        let mut chars = line.chars();
        let Some(code) = chars.next() else { continue };
        let argument = match code {
            'r' => {
                arguments.push(Argument::from(sym!("region-beginning"))?);
                Argument::from(sym!("region-end"))?
            }
            'd' => Argument::from(sym!("point"))?,
            'm' => Argument { value: region::mark()?.into(), source: Some(sym!("mark")) },
            'P' => Argument::plain(prefix.clone()),
            'p' => Argument::plain(prefix_numeric_value(&prefix).into()),
            'N' if prefix.is_true() => Argument::plain(prefix_numeric_value(&prefix).into()),
            'Z' if prefix.is_nil() => Argument::plain(NIL),
            'e' if let Some(event) = events.next() => Argument::plain(event),
            'e' => bail!(
                "{} must be bound to an event with parameters",
                if function.is_symbol() { function.clone() } else { "command".into() }
            ),
            _ => {
                let earlier: Vec<Value> = arguments.iter().map(|argument| argument.value.clone()).collect();
                let prompt =
                    tenon_lisp::primitives::format::format_message(&Str::from_text(chars.as_str().into()), &earlier)?;
                Argument::plain(read_argument(code, &prompt.into())?)
            }
        };
        arguments.push(argument);
    }
    Ok(arguments)
}

per_thread! {
    /// The release of a mouse button that ended the key sequence last read, as a vector.
    fn release() -> ValueCell = ValueCell::new(NIL);
}

/// Gives `keys` once any button that they end by pressing has been let go.
fn after_release(keys: Value) -> Result<Value> {
    let is_press = call!("event-modifiers", keys.to::<Keys>()?.0.last())?.contains(&sym!("down"));
    release().set(if is_press { Keys(vec![call!("read-event")?]).into_vector() } else { NIL });
    Ok(keys)
}

fn read_argument(code: char, prompt: &Value) -> Result<Value> {
    let read_symbol = |predicate: Value| {
        call!("intern", call!("completing-read", prompt, symbol!("obarray").value()?, predicate, T)?)
    };
    match code {
        'a' => read_symbol(sym!("fboundp")),
        'C' => read_symbol(sym!("commandp")),
        'v' => read_symbol(sym!("custom-variable-p")),
        'b' => call!("read-buffer", prompt, current(), T),
        'B' => call!("read-buffer", prompt, call!("other-buffer", current())?),
        'c' => call!("read-char", prompt),
        'i' => Ok(NIL),
        'U' => Ok(release().take()),
        'z' | 'Z' => call!("read-coding-system", prompt),
        'D' => call!("read-directory-name", prompt),
        'f' => call!("read-file-name", prompt, NIL, NIL, T),
        'F' | 'G' => call!("read-file-name", prompt),
        'k' => call!("read-key-sequence", prompt).and_then(after_release),
        'K' => call!("read-key-sequence-vector", prompt, NIL, T).and_then(after_release),
        'n' | 'N' => call!("read-number", prompt),
        's' | 'M' => call!("read-string", prompt),
        'S' => call!("intern", call!("read-string", prompt)?),
        'x' => call!("read-minibuffer", prompt),
        'X' => tenon_lisp::eval::eval(&read_argument('x', prompt)?),
        _ => bail!("Invalid control letter ‘{code}’ in interactive calling string"),
    }
}
