//! Reading dates as mail headers and people write them.

use tenon_plugin_api::prelude::*;

use crate::decoded::Decoded;
use crate::encoding::encode;
use crate::iso8601::{self, Fraction, natural, numbers};
use crate::time::Time;

/// The names of the months in lower case, with their numbers.
#[variable]
static PARSE_TIME_MONTHS: Variable<Value> = Variable::new(
    r#"'(("jan" . 1) ("feb" . 2) ("mar" . 3) ("apr" . 4) ("may" . 5) ("jun" . 6) ("jul" . 7) ("aug" . 8) ("sep" . 9)
         ("oct" . 10) ("nov" . 11) ("dec" . 12) ("january" . 1) ("february" . 2) ("march" . 3) ("april" . 4)
         ("june" . 6) ("july" . 7) ("august" . 8) ("september" . 9) ("october" . 10) ("november" . 11)
         ("december" . 12))"#,
);

/// The names of the days in lower case, with their numbers from Sunday as 0.
#[variable]
static PARSE_TIME_WEEKDAYS: Variable<Value> = Variable::new(
    r#"'(("sun" . 0) ("mon" . 1) ("tue" . 2) ("wed" . 3) ("thu" . 4) ("fri" . 5) ("sat" . 6) ("sunday" . 0)
         ("monday" . 1) ("tuesday" . 2) ("wednesday" . 3) ("thursday" . 4) ("friday" . 5) ("saturday" . 6))"#,
);

/// The zones that are known by name, as (NAME OFFSET [DST]) with NAME in lower case.
#[variable]
static PARSE_TIME_ZONEINFO: Variable<Value> = Variable::new(
    r#"'(("z" 0) ("ut" 0) ("gmt" 0) ("pst" -28800) ("pdt" -25200 t) ("mst" -25200) ("mdt" -21600 t)
         ("cst" -21600) ("cdt" -18000 t) ("est" -18000) ("edt" -14400 t))"#,
);

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !matches!(c, 'a'..='z' | '0'..='9' | '+' | '-' | ':')).filter(|word| !word.is_empty())
}

/// Return the words of STRING, which is in lower case, with those that are all digits as numbers.
#[function]
fn parse_time_tokenize(editor: &Editor, string: String) -> Vec<Value> {
    words(&string).map(|word| natural(word).map_or_else(|| word.into_lisp(editor), |n| n.into_lisp(editor))).collect()
}

fn parse(editor: &Editor, text: &str, fraction: Fraction) -> Result<Decoded> {
    if let Some(time) = iso8601::combined(editor, text, fraction) {
        return Ok(time);
    }
    let mut time = Decoded::default();
    for word in words(&text.to_lowercase()) {
        match natural(word) {
            Some(number) => take_number(&mut time, number),
            None => take_word(editor, &mut time, word)?,
        }
    }
    Ok(time)
}

fn take_number(time: &mut Decoded, number: i64) {
    match number {
        1..=31 if time.day.is_none() => time.day = Some(number),
        _ if time.year.is_some() => {}
        0..50 => time.year = Some(2000 + number),
        50..100 => time.year = Some(1900 + number),
        _ => time.year = Some(number),
    }
}

/// Has `word` fill the first of the unknown fields that it suits.
fn take_word(editor: &Editor, time: &mut Decoded, word: &str) -> Result<()> {
    let meaning =
        |table: &Variable<Value>| editor.call::<Value>("assoc", (word, table.get(editor)?)).map(|entry| entry.cdr());
    let (weekday, month) = (meaning(&PARSE_TIME_WEEKDAYS)?.as_integer(), meaning(&PARSE_TIME_MONTHS)?.as_integer());
    let zone = meaning(&PARSE_TIME_ZONEINFO)?;
    if weekday.is_some() && time.weekday.is_none() {
        time.weekday = weekday;
    } else if month.is_some() && time.month.is_none() {
        time.month = month;
    } else if zone.is_true() && time.zone.is_nil() {
        (time.zone, time.is_dst) = (zone.car(), Some(zone.cdr().car().is_true()));
    } else if let Some(offset) = offset(word).filter(|_| time.zone.is_nil()) {
        time.zone = offset.into_lisp(editor);
    } else if let Some([hour, minute, second]) = clock(word).filter(|_| time.second.is_none()) {
        (time.hour, time.minute, time.second) = (Some(hour), Some(minute), Some(Time::seconds(second)));
    } else if let Some(date) = numbers(word, "yyyy-mm-dd").filter(|_| time.year.is_none()) {
        [time.year, time.month, time.day] = date.map(Some);
    }
    Ok(())
}

fn offset(word: &str) -> Option<i64> {
    let [hours, minutes] = numbers(word.strip_prefix(['+', '-'])?, "hhmm")?;
    Some((hours * 3600 + minutes * 60) * if word.starts_with('-') { -1 } else { 1 })
}

fn clock(word: &str) -> Option<[i64; 3]> {
    let short = || numbers(word, "hh:mm").or_else(|| numbers(word, "h:mm")).map(|[hour, minute]| [hour, minute, 0]);
    numbers(word, "hh:mm:ss").or_else(|| numbers(word, "h:mm:ss")).or_else(short)
}

/// Return the decoded time for STRING, a date in the style of ISO 8601 or of a mail header.
/// What it does not give is nil, or -1 for DST. A fraction of a second is dropped unless FORM is t.
#[function]
fn parse_time_string(editor: &Editor, string: String, form: Option<Value>) -> Result<Value> {
    parse(editor, &string, Fraction::from_form(form))?.to_lisp(editor)
}

/// Return the time value for DATE-STRING, a whole date and time that `parse-time-string' reads with FORM.
#[function]
fn parse_iso8601_time_string(editor: &Editor, date_string: String, form: Option<Value>) -> Result<Value> {
    encode(editor, &parse(editor, &date_string, Fraction::from_form(form))?)?.to_brief(editor)
}

/// Return the time value for DATE, which `parse-time-string' reads. It must give a year; the zone defaults to local.
#[function]
fn date_to_time(editor: &Editor, date: String) -> Result<Value> {
    let time = parse(editor, &date, Fraction::Drop)?;
    if time.year.is_none() {
        return Err(Error::new(format!("Invalid date: {date}")));
    }
    encode(editor, &time.with_defaults())?.to_brief(editor)
}

/// Like `date-to-time', but return 0 if DATE cannot be read.
#[function]
fn safe_date_to_time(editor: &Editor, date: Value) -> Result<Value> {
    Ok(editor.attempt("error", || date_to_time(editor, date.to(editor)?))?.unwrap_or_else(|_| 0.into_lisp(editor)))
}
