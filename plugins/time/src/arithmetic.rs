//! Reading the clocks, and converting, adding and comparing time values.

use num_traits::{One, Signed};
use rustix::time::{ClockId, clock_gettime};
use tenon_plugin_api::prelude::*;

use crate::time::{self, BILLION, CURRENT_TIME_LIST, Time};

/// Return the time since the start of 1970, in the form that `current-time-list' chooses.
#[function]
fn current_time(editor: &Editor) -> Result<Value> {
    Time::now().to_preferred(editor)
}

/// Return the processor time that the editor has used, as (TICKS . HZ).
#[function]
fn current_cpu_time(editor: &Editor) -> Result<Value> {
    let used = clock_gettime(ClockId::ProcessCPUTime);
    Time::new(used.tv_nsec / 1000, 1_000_000).shifted(used.tv_sec).to_pair(editor)
}

/// Return SPECIFIED-TIME, or the present, as a float: the seconds since the start of 1970.
#[function(aliases = ["time-to-seconds"])]
pub fn float_time(editor: &Editor, specified_time: Option<Value>) -> Result<f64> {
    match specified_time {
        None => Ok(time::nanoseconds_now() as f64 / BILLION as f64),
        Some(float) if float.kind() == Kind::Float => float.to(editor),
        Some(other) => Ok(other.to::<Time>(editor)?.to_float()),
    }
}

/// Convert TIME to FORM, rounding down.
/// FORM is `integer', `list' for (HIGH LOW USEC PSEC), a frequency HZ for (TICKS . HZ), or t for such a pair that
/// loses nothing. If it is nil, `current-time-list' chooses between `list' and t.
#[function]
fn time_convert(editor: &Editor, time: Time, form: Option<Value>) -> Result<Value> {
    let Some(form) = form else { return time.to_preferred(editor) };
    if form.is_symbol("list") {
        time.to_list(editor)
    } else if form.is_symbol("integer") {
        time::lisp_integer(editor, &time.ticks_at(1))
    } else if form.is_symbol("t") {
        time.to_pair(editor)
    } else {
        match time::big_integer(editor, &form) {
            Ok(hz) if hz.is_positive() => Time::new(time.ticks_at(hz.clone()), hz).to_pair(editor),
            _ => Err(Error::signal(editor, "error", ("Invalid time frequency", form))),
        }
    }
}

/// Return the sum of the time values A and B.
#[function]
fn time_add(editor: &Editor, a: Value, b: Value) -> Result<Value> {
    in_form_of(editor, &a.to::<Time>(editor)?.plus(&b.to(editor)?), [&a, &b])
}

/// Return the time value A less the time value B.
#[function]
fn time_subtract(editor: &Editor, a: Value, b: Value) -> Result<Value> {
    let first: Time = a.to(editor)?;
    // The clock must not be read twice when both are nil.
    if a == b {
        return Time::new(0, BILLION).to_preferred(editor);
    }
    in_form_of(editor, &first.plus(&b.to::<Time>(editor)?.negated()), [&a, &b])
}

/// Gives a list only where that is exact and neither operand was a pair.
fn in_form_of(editor: &Editor, result: &Time, operands: [&Value; 2]) -> Result<Value> {
    let may_be_list = !result.hz.is_one() && !operands.into_iter().any(time::is_pair) && result.fits_list();
    if may_be_list && CURRENT_TIME_LIST.get(editor)? { result.to_list(editor) } else { result.to_exact(editor) }
}

/// Return t if the time value A is earlier than B.
#[function]
fn time_less_p(editor: &Editor, a: Value, b: Value) -> Result<bool> {
    Ok(a != b && a.to::<Time>(editor)?.compare(&b.to(editor)?).is_lt())
}

/// Return t if A and B are the same time. Nil, the present, equals only itself.
#[function]
fn time_equal_p(editor: &Editor, a: Value, b: Value) -> Result<bool> {
    Ok(a == b || (a.is_true() && b.is_true() && a.to::<Time>(editor)?.compare(&b.to(editor)?).is_eq()))
}

/// Convert SECONDS to a time of the form (HIGH LOW USEC PSEC).
#[function]
fn seconds_to_time(editor: &Editor, seconds: Time) -> Result<Value> {
    seconds.to_list(editor)
}

/// Return the time that has passed since TIME, which is a time value or a date as text.
#[function]
fn time_since(editor: &Editor, time: Value) -> Result<Value> {
    let time = if time.kind() == Kind::String { editor.call("date-to-time", (time,))? } else { time };
    time_subtract(editor, Value::NIL, time)
}
