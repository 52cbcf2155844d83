//! Reading ISO 8601, including the reduced and truncated forms that `jiff` does not accept.

use num_bigint::BigInt;
use tenon_plugin_api::prelude::*;

use crate::calendar::{self, Civil};
use crate::decoded::Decoded;
use crate::encoding::{decode, encode};
use crate::time::Time;

const MAX_FRACTION_DIGITS: usize = 100;

/// What becomes of a fraction in a time of day.
#[derive(Clone, Copy, PartialEq)]
pub enum Fraction {
    Drop,
    Keep,
}

impl Fraction {
    /// What a FORM argument asks for.
    pub fn from_form(form: Option<Value>) -> Fraction {
        if form.is_some_and(|form| form.is_symbol("t")) { Fraction::Keep } else { Fraction::Drop }
    }
}

/// The numbers in `text` if it has the shape of `pattern`. There a run of one small letter stands for a number with
/// that many digits, `~` for an optional hyphen, `;` for an optional colon, and anything else for itself.
pub fn numbers<const N: usize>(mut text: &str, pattern: &str) -> Option<[i64; N]> {
    let mut found = Vec::new();
    for run in pattern.as_bytes().chunk_by(|a, b| a == b && a.is_ascii_lowercase()) {
        text = match run[0] {
            b'~' => text.strip_prefix('-').unwrap_or(text),
            b';' => text.strip_prefix(':').unwrap_or(text),
            b'a'..=b'z' => {
                let (digits, rest) = text.split_at_checked(run.len())?;
                found.push(natural(digits)?);
                rest
            }
            literal => text.strip_prefix(char::from(literal))?,
        };
    }
    found.try_into().ok().filter(|_| text.is_empty())
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The value of a string of digits, if it is small enough for sums of such to be safe.
pub fn natural(digits: &str) -> Option<i64> {
    digits.parse().ok().filter(|&number| is_digits(digits) && number < 1 << 56)
}

fn date(text: &str) -> Option<Decoded> {
    let plain = |year, month, day| Some(Decoded { year, month, day, ..Decoded::default() });
    if let Some([month, day]) = numbers(text, "--mm~dd") {
        return plain(None, Some(month), Some(day));
    } else if let Some([month]) = numbers(text, "--mm") {
        return plain(None, Some(month), None);
    } else if let Some([day]) = numbers(text, "---dd") {
        return plain(None, None, Some(day));
    }
    let (year, rest) = text.strip_prefix(['+', '-']).unwrap_or(text).split_at_checked(4)?;
    let year = natural(year)? * if text.starts_with('-') { -1 } else { 1 };
    let ordinal = |day| {
        let mut date = Decoded::default();
        date.set_date(&Civil::at(calendar::midnight(year, 1, day).ok()?).ok()?);
        Some(date)
    };
    if rest.is_empty() {
        plain(Some(year), None, None)
    } else if let Some([month, day]) = numbers(rest, "~mm~dd") {
        plain(Some(year), Some(month), Some(day))
    } else if let Some([month]) = numbers(rest, "-mm") {
        plain(Some(year), Some(month), None)
    } else if let Some([day]) = numbers(rest, "~ddd") {
        ordinal(day)
    } else {
        let [week, day] = numbers(rest, "~Www~d").or_else(|| numbers(rest, "~Www").map(|[week]| [week, 0]))?;
        // The fourth of January is always in the first week.
        let fourth = Civil::at(calendar::midnight(year, 1, 4).ok()?).ok()?;
        ordinal(week * 7 + day - (fourth.weekday() + 6) % 7 - 4)
    }
}

/// Minutes east of Greenwich.
fn zone(text: &str) -> Option<i64> {
    if text == "Z" {
        return Some(0);
    }
    let size = text.strip_prefix(['+', '-'])?;
    let [hours, minutes] = numbers(size, "hh;mm").or_else(|| numbers(size, "hh;").map(|[hours]| [hours, 0]))?;
    Some((hours * 60 + minutes) * if text.starts_with('-') { -1 } else { 1 })
}

fn time_of_day(editor: &Editor, text: &str, fraction: Fraction) -> Option<Decoded> {
    let (clock, offset) = text.split_at(text.find(['Z', '+', '-']).unwrap_or(text.len()));
    let (clock, digits) = clock.split_once(['.', ',']).map_or((clock, None), |(clock, digits)| (clock, Some(digits)));
    let ([hour, mut minute, second], last_unit) = numbers(clock, "hh;mm;ss")
        .map(|fields| (fields, 1))
        .or_else(|| numbers(clock, "hh;mm").map(|[hour, minute]| ([hour, minute, 0], 60)))
        .or_else(|| numbers(clock, "hh").map(|[hour]| ([hour, 0, 0], 3600)))?;
    let mut second = Time::seconds(second);
    if digits.is_some_and(|digits| !is_digits(digits) || digits.len() > MAX_FRACTION_DIGITS) {
        return None;
    }
    if let Some(digits) = digits.filter(|_| fraction == Fraction::Keep) {
        let digits = digits.trim_end_matches('0');
        let part = Time::new(digits.parse::<BigInt>().unwrap_or_default(), BigInt::from(10).pow(digits.len() as u32));
        let sixtieths: BigInt = (part.ticks_at(120) + 1) / 2;
        match last_unit {
            1 => second = part.shifted(second.ticks),
            60 => second = Time::seconds(sixtieths),
            _ => minute = sixtieths.try_into().ok()?,
        }
    }
    let seconds_east = if offset.is_empty() { None } else { Some(zone(offset)? * 60) };
    Some(Decoded {
        second: Some(second),
        minute: Some(minute),
        hour: Some(hour),
        is_dst: (offset == "Z").then_some(false),
        zone: seconds_east.into_lisp(editor),
        ..Decoded::default()
    })
}

/// A date, perhaps with a time of day.
pub fn combined(editor: &Editor, text: &str, fraction: Fraction) -> Option<Decoded> {
    let Some((day, time)) = text.split_once('T') else {
        return date(text);
    };
    let Decoded { year, month, day, .. } = date(day)?;
    Some(Decoded { year, month, day, ..time_of_day(editor, time, fraction)? })
}

/// The counts in a text like "1Y3D", in the order of `letters`.
fn designated(mut text: &str, letters: [char; 3]) -> Option<[Option<i64>; 3]> {
    let counts = letters.map(|letter| {
        let (digits, rest) = text.split_once(letter)?;
        natural(digits).inspect(|_| text = rest)
    });
    text.is_empty().then_some(counts.map(|count| count.or(Some(0))))
}

fn duration(editor: &Editor, text: &str) -> Option<Decoded> {
    let text = text.strip_prefix('P').filter(|text| !matches!(*text, "" | "T"))?;
    if let Some(weeks) = text.strip_suffix('W').and_then(natural) {
        return Some(Decoded { day: Some(weeks * 7), ..Decoded::default() });
    }
    let (days, time) = text.split_once('T').unwrap_or((text, ""));
    match designated(days, ['Y', 'M', 'D']).zip(designated(time, ['H', 'M', 'S'])) {
        Some(([year, month, day], [hour, minute, second])) => {
            Some(Decoded { second: second.map(Time::seconds), minute, hour, day, month, year, ..Decoded::default() })
        }
        None => combined(editor, text, Fraction::Drop),
    }
}

fn require<T>(editor: &Editor, string: &str, parsed: Option<T>) -> Result<T> {
    parsed.ok_or_else(|| Error::signal(editor, "wrong-type-argument", (string,)))
}

/// Return the decoded time for STRING, an ISO 8601 date with an optional time of day. What it omits is nil.
/// A fraction is dropped unless FORM is t.
#[function]
fn iso8601_parse(editor: &Editor, string: String, form: Option<Value>) -> Result<Value> {
    require(editor, &string, combined(editor, &string, Fraction::from_form(form)))?.to_lisp(editor)
}

/// Return the decoded time for STRING, an ISO 8601 calendar, week or ordinal date.
#[function]
fn iso8601_parse_date(editor: &Editor, string: String) -> Result<Value> {
    require(editor, &string, date(&string))?.to_lisp(editor)
}

/// Return the decoded time for STRING, an ISO 8601 time of day. A fraction is dropped unless FORM is t.
#[function]
fn iso8601_parse_time(editor: &Editor, string: String, form: Option<Value>) -> Result<Value> {
    require(editor, &string, time_of_day(editor, &string, Fraction::from_form(form)))?.to_lisp(editor)
}

/// Return the minutes east of Greenwich for STRING, an ISO 8601 zone such as "Z" or "-01:30".
#[function]
fn iso8601_parse_zone(editor: &Editor, string: String) -> Result<i64> {
    require(editor, &string, zone(&string))
}

/// Return STRING, an ISO 8601 duration such as "P1DT12H", as a decoded time.
#[function]
fn iso8601_parse_duration(editor: &Editor, string: String) -> Result<Value> {
    require(editor, &string, duration(editor, &string))?.to_lisp(editor)
}

/// Return the decoded times (START END DURATION) for STRING, an ISO 8601 interval that gives two of them.
#[function]
fn iso8601_parse_interval(editor: &Editor, string: String) -> Result<Value> {
    let (first, second) = require(editor, &string, string.split_once('/'))?;
    let moment = |text| require(editor, text, combined(editor, text, Fraction::Drop));
    let (start, end, length) = match (duration(editor, first), duration(editor, second)) {
        (Some(length), _) => (moment(second)?.plus(editor, &length.negated())?, moment(second)?, length),
        (_, Some(length)) => (moment(first)?, moment(first)?.plus(editor, &length)?, length),
        (None, None) => {
            let (start, end) = (moment(first)?, moment(second)?);
            let time = |moment: &Decoded| encode(editor, &moment.clone().with_defaults());
            let length = decode(editor, &time(&end)?.plus(&time(&start)?.negated()), &end.zone.to(editor)?)?;
            (start, end, length)
        }
    };
    Ok(editor.list((start.to_lisp(editor)?, end.to_lisp(editor)?, length.to_lisp(editor)?)))
}

/// Return non-nil if STRING has the shape of an ISO 8601 date with an optional time. Ranges are not checked.
#[function]
fn iso8601_valid_p(editor: &Editor, string: String) -> Option<i64> {
    combined(editor, &string, Fraction::Drop).map(|_| 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn week_dates_agree_with_the_calendar() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..2000 {
            let civil = Civil::at(random.i64(-30_000_000_000..200_000_000_000)).unwrap();
            let ((year, week), weekday) = (civil.iso_week(), (civil.weekday() + 6) % 7 + 1);
            let read = date(&format!("{year:04}-W{week:02}-{weekday}")).unwrap();
            let expected = [civil.year, civil.in_cycle.month().into(), civil.in_cycle.day().into()];
            assert_eq!([read.year, read.month, read.day], expected.map(Some));
        }
    }

    #[test]
    fn a_stray_character_is_refused_anywhere() {
        for text in ["2024-03-05", "2024W101", "--03-05", "-0002-065"] {
            for index in 0..=text.len() {
                assert!(date(&format!("{}é{}", &text[..index], &text[index..])).is_none());
            }
        }
    }
}
