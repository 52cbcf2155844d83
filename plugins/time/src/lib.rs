//! Time values, calendars, time zones, and dates as text.

mod arithmetic;
mod calendar;
mod days;
mod decoded;
mod durations;
mod encoding;
mod free_form;
mod iso8601;
mod strftime;
mod time;
mod zone;

/// The widest that a format may make one field.
const MAX_WIDTH: usize = 10_000;
