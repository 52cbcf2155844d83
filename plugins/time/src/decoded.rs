//! Decoded times, the lists (SECOND MINUTE HOUR DAY MONTH YEAR WEEKDAY DST ZONE), and sums of them.

use num_traits::{One, ToPrimitive};
use tenon_plugin_api::prelude::*;

use crate::calendar::{self, Civil, DAY};
use crate::time::{Time, unrepresentable};

/// A date and time, or a duration, of which any part may be unknown.
#[derive(Clone, Default)]
pub struct Decoded {
    pub second: Option<Time>,
    pub minute: Option<i64>,
    pub hour: Option<i64>,
    pub day: Option<i64>,
    pub month: Option<i64>,
    pub year: Option<i64>,
    pub weekday: Option<i64>,
    pub is_dst: Option<bool>,
    pub zone: Value,
}

/// The meaning of a DST field: only t and nil say anything.
pub fn dst_flag(field: &Value) -> Option<bool> {
    (field.kind() == Kind::Symbol).then(|| field.is_true())
}

impl Decoded {
    pub fn set_date(&mut self, civil: &Civil) {
        self.year = Some(civil.year);
        self.month = Some(civil.in_cycle.month().into());
        self.day = Some(civil.in_cycle.day().into());
    }

    pub fn to_lisp(&self, editor: &Editor) -> Result<Value> {
        let second = self.second.as_ref().map(|second| second.to_exact(editor)).transpose()?;
        let dst = self.is_dst.map_or_else(|| (-1).into_lisp(editor), |is_dst| is_dst.into_lisp(editor));
        let rest = (self.minute, self.hour, self.day, self.month, self.year, self.weekday, dst, &self.zone);
        Ok(editor.cons(second, editor.list(rest)))
    }

    pub fn with_defaults(mut self) -> Decoded {
        self.second.get_or_insert_with(|| Time::seconds(0));
        (self.minute, self.hour) = (self.minute.or(Some(0)), self.hour.or(Some(0)));
        (self.day, self.month, self.year) = (self.day.or(Some(1)), self.month.or(Some(1)), self.year.or(Some(1970)));
        self
    }

    /// The opposite duration.
    pub fn negated(&self) -> Decoded {
        let [minute, hour, day, month, year] =
            [self.minute, self.hour, self.day, self.month, self.year].map(|field| field.map(|count| -count));
        Decoded { second: self.second.as_ref().map(Time::negated), minute, hour, day, month, year, ..self.clone() }
    }

    /// Adds years and months first, keeping the day within its month, and then the rest.
    pub fn plus(mut self, editor: &Editor, delta: &Decoded) -> Result<Decoded> {
        let known =
            |field: Option<i64>| field.ok_or_else(|| Error::wrong_type(editor, "number-or-marker-p", &Value::NIL));
        if let Some(years) = delta.year {
            self.year = Some(known(self.year)? + years);
        }
        if let Some(months) = delta.month {
            let months = known(self.month)? - 1 + months;
            (self.year, self.month) =
                (Some(known(self.year)? + months.div_euclid(12)), Some(months.rem_euclid(12) + 1));
        }
        if let (Some(year), Some(month), Some(day)) = (self.year, self.month, self.day) {
            self.day = Some(day.min(calendar::days_in_month(year, month)?));
        }
        let clock = self.clock().plus(&delta.clock()).shifted(delta.zone.as_integer().unwrap_or(0));
        let seconds = clock.whole_seconds()?;
        let days = seconds.div_euclid(DAY) + delta.day.unwrap_or(0);
        if days != 0 {
            let day = known(self.day)? + days;
            self.set_date(&Civil::at(calendar::midnight(known(self.year)?, known(self.month)?, day)?)?);
        }
        self.hour = Some(seconds.rem_euclid(DAY) / 3600);
        self.minute = Some(seconds.rem_euclid(3600) / 60);
        self.second = Some(clock.modulo(60));
        Ok(self)
    }

    /// The hours, minutes and seconds together.
    fn clock(&self) -> Time {
        let minutes = i128::from(self.hour.unwrap_or(0)) * 60 + i128::from(self.minute.unwrap_or(0));
        self.second.clone().unwrap_or_else(|| Time::seconds(0)).shifted(minutes * 60)
    }
}

impl FromLisp for Decoded {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Decoded> {
        let mut fields = value.to::<Vec<Value>>(editor)?.into_iter();
        let mut next = || fields.next().unwrap_or_default();
        Ok(Decoded {
            second: next().to(editor)?,
            minute: next().to(editor)?,
            hour: next().to(editor)?,
            day: next().to(editor)?,
            month: next().to(editor)?,
            year: next().to(editor)?,
            weekday: next().to(editor)?,
            is_dst: dst_flag(&next()),
            zone: next(),
        })
    }
}

macro_rules! accessors {
    ($($index:literal $name:ident $doc:literal)*) => {$(
        #[doc = $doc]
        #[function]
        fn $name(editor: &Editor, time: Value) -> Result<Value> {
            editor.call("nth", ($index, time))
        }
    )*};
}

accessors! {
    0 decoded_time_second "Return the seconds of the decoded TIME: an integer, or a time value if there is a fraction."
    1 decoded_time_minute "Return the minutes of the decoded TIME, from 0 to 59."
    2 decoded_time_hour "Return the hour of the decoded TIME, from 0 to 23."
    3 decoded_time_day "Return the day of the month of the decoded TIME, from 1 to 31."
    4 decoded_time_month "Return the month of the decoded TIME, from 1 to 12."
    5 decoded_time_year "Return the year of the decoded TIME."
    6 decoded_time_weekday "Return the day of the week of the decoded TIME, where 0 is Sunday."
    7 decoded_time_dst "Return t if the decoded TIME is in daylight saving time, nil if not, and -1 if that is unknown."
    8 decoded_time_zone "Return the zone of the decoded TIME, usually in seconds east of Greenwich."
}

/// Return a decoded time with the fields that the keywords in FIELDS give.
/// They are :second, :minute, :hour, :day, :month, :year, :dst and :zone. DST defaults to -1 and the others to nil.
#[function]
fn make_decoded_time(editor: &Editor, fields: &[Value]) -> Result<Vec<Value>> {
    const KEYWORDS: [&str; 8] = [":second", ":minute", ":hour", ":day", ":month", ":year", ":dst", ":zone"];
    let mut time = vec![Value::NIL; KEYWORDS.len()];
    time[6] = (-1).into_lisp(editor);
    for pair in fields.chunks(2).rev() {
        let Some(index) = KEYWORDS.iter().position(|keyword| pair[0].is_symbol(keyword)) else {
            let message = format!("Keyword argument %S not one of ({})", KEYWORDS.join(" "));
            return Err(Error::new(editor.call::<String>("format", (message, &pair[0]))?));
        };
        time[index] = pair.get(1).cloned().unwrap_or_default();
    }
    // No keyword gives the day of the week.
    time.insert(6, Value::NIL);
    Ok(time)
}

/// Fill the unknown fields of the decoded TIME from the start of 1970, in place, and return it.
/// An unknown zone becomes DEFAULT-ZONE.
#[function]
fn decoded_time_set_defaults(editor: &Editor, time: Value, default_zone: Option<Value>) -> Result<Value> {
    let mut filled = time.to::<Decoded>(editor)?.with_defaults();
    if filled.zone.is_nil() {
        filled.zone = default_zone.unwrap_or_default();
    }
    let mut cell = time.clone();
    for field in filled.to_lisp(editor)?.iter() {
        if cell.car().is_nil() && field.is_true() {
            editor.run("setcar", (&cell, field))?;
        }
        cell = cell.cdr();
    }
    Ok(time)
}

/// Return the decoded TIME moved by DELTA, a decoded time whose nil fields count as zero.
/// Years and months come first, and a day that the resulting month lacks becomes its last. The zone of TIME
/// plays no part; that of DELTA counts as seconds.
#[function]
fn decoded_time_add(editor: &Editor, time: Decoded, delta: Decoded) -> Result<Value> {
    time.plus(editor, &delta)?.to_lisp(editor)
}

/// Return the seconds in TIME, a decoded time taken as a duration. A month has 30 days, and a year 365.
#[function]
fn decoded_time_period(editor: &Editor, time: Decoded) -> Result<Value> {
    let [years, months, days] = [time.year, time.month, time.day].map(|field| i128::from(field.unwrap_or(0)));
    let period = time.clock().shifted((years * 365 + months * 30 + days) * i128::from(DAY));
    match period.hz.is_one() {
        true => Ok(period.ticks.to_i64().ok_or_else(unrepresentable)?.into_lisp(editor)),
        false => Ok(period.to_float().into_lisp(editor)),
    }
}
