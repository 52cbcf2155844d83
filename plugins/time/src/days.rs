//! Counting days.

use tenon_plugin_api::prelude::*;

use crate::arithmetic::float_time;
use crate::calendar::{self, Civil, DAY};
use crate::decoded::Decoded;
use crate::time::Time;
use crate::zone::Zone;

/// Return the number of the local day of TIME, where day 1 is the first of January of the year 1.
#[function]
fn time_to_days(editor: &Editor, time: Time) -> Result<i64> {
    let (_, reckoning) = Zone::local(editor)?.civil(&time)?;
    Ok((time.whole_seconds()? + reckoning.offset - calendar::midnight(1, 1, 0)?).div_euclid(DAY))
}

/// Return the number, from 1, of the local day of TIME within its year.
#[function]
fn time_to_day_in_year(editor: &Editor, time: Time) -> Result<i64> {
    Ok(Zone::local(editor)?.civil(&time)?.0.in_cycle.day_of_year().into())
}

/// Return a time value that is DAYS days long.
#[function]
fn days_to_time(editor: &Editor, days: Value) -> Result<Value> {
    let time: Time = editor.call("*", (DAY, &days))?;
    if days.kind() == Kind::Float { time.to_preferred(editor) } else { time.to_high_low(editor) }
}

/// Return the length of TIME in days, as a float.
#[function]
fn time_to_number_of_days(editor: &Editor, time: Nullable<Value>) -> Result<f64> {
    Ok(float_time(editor, time)? / DAY as f64)
}

/// Return the number that `time-to-days' gives to DATE, a date as text.
#[function]
fn date_to_day(editor: &Editor, date: Value) -> Result<i64> {
    time_to_days(editor, editor.call("date-to-time", (date,))?)
}

/// Return how many days DATE1 is after DATE2. Both are dates as text.
#[function]
fn days_between(editor: &Editor, date1: Value, date2: Value) -> Result<i64> {
    Ok(date_to_day(editor, date1)? - date_to_day(editor, date2)?)
}

/// Return t if YEAR has 366 days.
#[function]
fn date_leap_year_p(year: i64) -> Result<bool> {
    Ok(calendar::days_in_month(year, 2)? == 29)
}

/// Return the number of days in MONTH, from 1 to 12, of YEAR.
#[function]
fn date_days_in_month(editor: &Editor, year: i64, month: Value) -> Result<i64> {
    match month.as_integer() {
        Some(month) => calendar::days_in_month(year, month),
        None => Err(Error::new(editor.call::<String>("format", ("Month %s is invalid", month))?)),
    }
}

/// Return the decoded time of day number ORDINAL, from 1, of YEAR.
#[function]
fn date_ordinal_to_time(editor: &Editor, year: i64, ordinal: i64) -> Result<Value> {
    let mut date = Decoded { is_dst: Some(false), ..Decoded::default() };
    date.set_date(&Civil::at(calendar::midnight(year, 1, ordinal)?)?);
    date.to_lisp(editor)
}
