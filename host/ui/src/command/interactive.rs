//! Calling a command with the arguments that its `interactive` form asks for.

use tenon_buffer::current;
use tenon_lisp::eval::closure::Closure;
use tenon_lisp::eval::{Environment, indirect_function, stack};
use tenon_lisp::prelude::*;
use tenon_lisp::primitives::functions::{commandp, interactive_form};

use super::{
    CURRENT_PREFIX_ARG, LAST_COMMAND, LAST_COMMAND_EVENT, REAL_THIS_COMMAND, THIS_COMMAND, THIS_ORIGINAL_COMMAND,
};
use crate::input::EXECUTING_KBD_MACRO;
use crate::input::sequence::SHIFT_TRANSLATED;
use crate::region;
use crate::session::NONINTERACTIVE;

/// Return the number that the raw prefix argument RAW stands for.
#[primitive]
pub fn prefix_numeric_value(raw: &Value) -> i64 {
    raw.as_fixnum().or_else(|| raw.car().as_fixnum()).unwrap_or(if *raw == sym!("-") { -1 } else { 1 })
}

/// Call the command FUNCTION with the arguments that its `interactive' form describes.
#[primitive]
fn call_interactively(function: &Value, _record_flag: Flag, _keys: OrNil) -> Result<Value> {
    if !commandp(function, true)? {
        return Err(Error::wrong_type("commandp", function));
    }
    // Reading arguments runs other commands, which must not be taken for this one.
    let state = [&THIS_COMMAND, &REAL_THIS_COMMAND, &THIS_ORIGINAL_COMMAND, &LAST_COMMAND];
    let saved = state.map(|variable| variable.get());
    let spec = interactive_form(function)?.nth(1);
    let arguments = match spec.as_string() {
        Some(codes) => read_arguments(&codes.text().to_string())?,
        None => environment_of(function).eval(&spec)?.to_vec()?,
    };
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

fn read_arguments(spec: &str) -> Result<Vec<Value>> {
    let codes = spec.trim_start_matches(['*', '^', '@']);
    let flags = &spec[..spec.len() - codes.len()];
    if flags.contains('*') {
        tenon_buffer::edit::barf_if_buffer_read_only(None)?;
    }
    if flags.contains('^') && (SHIFT_TRANSLATED.is_true() || region::TRANSIENT_MARK_MODE.get().is_cons()) {
        call!("handle-shift-selection")?;
    }
    let (mut arguments, prefix) = (Vec::new(), CURRENT_PREFIX_ARG.get());
    for line in codes.lines() {
        let mut chars = line.chars();
        let Some(code) = chars.next() else { continue };
        match code {
            'r' => arguments.extend([region::region_beginning()?, region::region_end()?].map(Value::from)),
            'P' => arguments.push(prefix.clone()),
            'p' => arguments.push(prefix_numeric_value(&prefix).into()),
            'N' if prefix.is_true() => arguments.push(prefix_numeric_value(&prefix).into()),
            _ => {
                let prompt =
                    tenon_lisp::primitives::format::format_message(&Str::from_text(chars.as_str().into()), &arguments)?;
                arguments.push(read_argument(code, &prompt.into())?);
            }
        }
    }
    Ok(arguments)
}

fn read_argument(code: char, prompt: &Value) -> Result<Value> {
    let read_symbol = |predicate: Value| {
        call!("intern", call!("completing-read", prompt, symbol!("obarray").value()?, predicate, T)?)
    };
    match code {
        'a' => read_symbol(sym!("fboundp")),
        'C' => read_symbol(sym!("commandp")),
        'v' => read_symbol(sym!("boundp")),
        'b' => call!("read-buffer", prompt, current(), T),
        'B' => call!("read-buffer", prompt, call!("other-buffer", current())?),
        'c' => call!("read-char", prompt),
        'd' => Ok(current().point().into()),
        'm' => region::mark().map(Value::from),
        'e' => Ok(LAST_COMMAND_EVENT.get()),
        'i' | 'U' => Ok(NIL),
        'D' => call!("read-directory-name", prompt),
        'f' => call!("read-file-name", prompt, NIL, NIL, T),
        'F' | 'G' => call!("read-file-name", prompt),
        'k' => call!("read-key-sequence", prompt),
        'K' => call!("read-key-sequence-vector", prompt),
        'n' | 'N' => call!("read-number", prompt),
        's' | 'M' => call!("read-string", prompt),
        'S' => call!("intern", call!("read-string", prompt)?),
        'x' => call!("read-from-minibuffer", prompt, NIL, NIL, T),
        'X' => tenon_lisp::eval::eval(&read_argument('x', prompt)?),
        _ => bail!("Invalid control letter ‘{code}’ in interactive calling string"),
    }
}
