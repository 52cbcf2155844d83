//! The Gregorian calendar. It repeats every 400 years, which extends `jiff`'s range of years to any.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use tenon_plugin_api::prelude::*;

use crate::time::unrepresentable;

pub const DAY: i64 = 86_400;
const CYCLE_YEARS: i64 = 400;
pub const CYCLE_SECONDS: i64 = 146_097 * DAY;

pub const WEEKDAYS: [&str; 7] = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
pub const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// What a calendar and a clock show.
pub struct Civil {
    pub year: i64,
    /// The same moment in a year that has the same calendar.
    pub in_cycle: DateTime,
}

impl Civil {
    /// What they show `seconds` after they showed the start of 1970.
    pub fn at(seconds: i64) -> Result<Civil> {
        let in_cycle = TimeZone::UTC.to_datetime(Timestamp::from_second(seconds.rem_euclid(CYCLE_SECONDS))?);
        let year = i64::from(in_cycle.year()) + seconds.div_euclid(CYCLE_SECONDS) * CYCLE_YEARS;
        i32::try_from(year).map_err(|_| unrepresentable())?;
        Ok(Civil { year, in_cycle })
    }

    /// Days since Sunday.
    pub fn weekday(&self) -> i64 {
        self.in_cycle.weekday().to_sunday_zero_offset().into()
    }

    /// The year and number of the ISO 8601 week.
    pub fn iso_week(&self) -> (i64, i64) {
        let week = self.in_cycle.date().iso_week_date();
        (self.year + i64::from(week.year() - self.in_cycle.year()), week.week().into())
    }
}

/// The seconds from the start of 1970 to the start of a day. Excess months and days carry over.
pub fn midnight(year: i64, month: i64, day: i64) -> Result<i64> {
    if [year, month, day].into_iter().any(|field| i32::try_from(field).is_err()) {
        return Err(unrepresentable());
    }
    let (year, month) = (year + (month - 1).div_euclid(12), (month - 1).rem_euclid(12) + 1);
    let first = Date::new(year.rem_euclid(CYCLE_YEARS) as i16, month as i8, 1)?;
    let in_cycle = TimeZone::UTC.to_timestamp(first.at(0, 0, 0, 0))?.as_second();
    Ok(in_cycle + year.div_euclid(CYCLE_YEARS) * CYCLE_SECONDS + (day - 1) * DAY)
}

pub fn days_in_month(year: i64, month: i64) -> Result<i64> {
    let first =
        i8::try_from(month).ok().and_then(|month| Date::new(year.rem_euclid(CYCLE_YEARS) as i16, month, 1).ok());
    Ok(first.ok_or_else(|| Error::new(format!("Month {month} is invalid")))?.days_in_month().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn days_survive_the_round_trip() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..5000 {
            let seconds = random.i64(-100_000_000..100_000_000) * DAY;
            let Civil { year, in_cycle } = Civil::at(seconds).unwrap();
            assert_eq!(midnight(year, in_cycle.month().into(), in_cycle.day().into()).unwrap(), seconds);
        }
    }
}
