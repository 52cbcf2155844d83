//! Exact times, and the forms that they take in Lisp.

use std::cmp::Ordering;
use std::time::{SystemTime, UNIX_EPOCH};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Float, One, Signed, ToPrimitive, Zero};
use tenon_plugin_api::prelude::*;

/// Non-nil means that times are given as (HIGH LOW USEC PSEC) where there is a choice, rather than as (TICKS . HZ).
#[variable]
pub static CURRENT_TIME_LIST: Variable<bool> = Variable::new(true);

const MILLION: i64 = 1_000_000;
pub const BILLION: i64 = 1_000_000_000;
const TRILLION: i64 = MILLION * MILLION;
const LOW_RANGE: i64 = 1 << 16;

/// A number of seconds, `ticks / hz`. The frequency is positive, and records the resolution.
#[derive(Clone, Debug, PartialEq)]
pub struct Time {
    pub ticks: BigInt,
    pub hz: BigInt,
}

pub fn unrepresentable() -> Error {
    Error::new("Specified time is not representable")
}

fn invalid() -> Error {
    Error::new("Invalid time specification")
}

impl Time {
    pub fn new(ticks: impl Into<BigInt>, hz: impl Into<BigInt>) -> Time {
        Time { ticks: ticks.into(), hz: hz.into() }
    }

    pub fn seconds(seconds: impl Into<BigInt>) -> Time {
        Time::new(seconds, 1)
    }

    pub fn now() -> Time {
        Time::new(nanoseconds_now(), BILLION)
    }

    /// The float's exact value, at the resolution of its last bit.
    pub fn from_float(seconds: f64) -> Result<Time> {
        if !seconds.is_finite() {
            return Err(if seconds.is_nan() { invalid() } else { unrepresentable() });
        }
        if seconds == 0.0 {
            return Ok(Time::seconds(0));
        }
        let (mantissa, exponent, sign) = seconds.integer_decode();
        // A subnormal's mantissa comes doubled, a bit finer than any float.
        let (mantissa, exponent) =
            if seconds.is_normal() { (mantissa, exponent) } else { (mantissa / 2, exponent + 1) };
        Ok(Time::new((BigInt::from(mantissa) * sign) << exponent.max(0), BigInt::one() << (-exponent).max(0)))
    }

    /// The number of whole ticks at another frequency.
    pub fn ticks_at(&self, hz: impl Into<BigInt>) -> BigInt {
        (&self.ticks * hz.into()).div_floor(&self.hz)
    }

    pub fn whole_seconds(&self) -> Result<i64> {
        self.ticks_at(1).to_i64().ok_or_else(unrepresentable)
    }

    /// This time with `seconds` more, at the same resolution.
    pub fn shifted(&self, seconds: impl Into<BigInt>) -> Time {
        Time::new(&self.ticks + &self.hz * seconds.into(), self.hz.clone())
    }

    /// What is left over a whole number of periods.
    pub fn modulo(&self, period: i64) -> Time {
        Time::new(self.ticks.mod_floor(&(&self.hz * period)), self.hz.clone())
    }

    /// The exact sum, with a resolution no worse than the coarser of the two.
    pub fn plus(&self, other: &Time) -> Time {
        if self.hz == other.hz {
            return Time::new(&self.ticks + &other.ticks, self.hz.clone());
        }
        let (ticks, hz) = (&self.ticks * &other.hz + &other.ticks * &self.hz, &self.hz * &other.hz);
        let common = ticks.gcd(&hz);
        let (ticks, hz) = (ticks / &common, hz / common);
        let scale = (&self.hz).min(&other.hz).div_ceil(&hz);
        Time::new(ticks * &scale, hz * scale)
    }

    pub fn negated(&self) -> Time {
        Time::new(-&self.ticks, self.hz.clone())
    }

    pub fn compare(&self, other: &Time) -> Ordering {
        (&self.ticks * &other.hz).cmp(&(&other.ticks * &self.hz))
    }

    /// The nearest float.
    pub fn to_float(&self) -> f64 {
        if self.ticks.is_zero() {
            return 0.0;
        }
        // Divide to two bits more than a float keeps, with any remainder in the last bit, and round just once.
        let magnitude = self.ticks.bits() as i64 - self.hz.bits() as i64;
        let shift = (56 - magnitude).min(1076);
        let (quotient, remainder) = (self.ticks.abs() << shift.max(0)).div_rem(&(&self.hz << (-shift).max(0)));
        let bits = quotient.to_u64().unwrap_or(u64::MAX) | u64::from(!remainder.is_zero());
        let exponent = (-shift).min(2000) as i32;
        let size = bits as f64 * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2);
        if self.ticks.is_negative() { -size } else { size }
    }

    pub fn fits_list(&self) -> bool {
        BigInt::from(TRILLION).is_multiple_of(&self.hz)
    }

    /// (TICKS . HZ).
    pub fn to_pair(&self, editor: &Editor) -> Result<Value> {
        Ok(editor.cons(lisp_integer(editor, &self.ticks)?, lisp_integer(editor, &self.hz)?))
    }

    /// An integer if the resolution is a second, and otherwise (TICKS . HZ).
    pub fn to_exact(&self, editor: &Editor) -> Result<Value> {
        if self.hz.is_one() { lisp_integer(editor, &self.ticks) } else { self.to_pair(editor) }
    }

    /// (HIGH LOW USEC PSEC).
    pub fn to_list(&self, editor: &Editor) -> Result<Value> {
        let mut rest = self.ticks_at(TRILLION);
        let mut list = Value::NIL;
        for range in [MILLION, MILLION, LOW_RANGE] {
            let (higher, digit) = rest.div_mod_floor(&range.into());
            (rest, list) = (higher, editor.cons(lisp_integer(editor, &digit)?, list));
        }
        Ok(editor.cons(lisp_integer(editor, &rest)?, list))
    }

    /// The form that `current-time-list` asks for.
    pub fn to_preferred(&self, editor: &Editor) -> Result<Value> {
        if CURRENT_TIME_LIST.get(editor)? { self.to_list(editor) } else { self.to_pair(editor) }
    }

    /// Like `to_exact`, but whole seconds are (HIGH LOW) if `current-time-list` asks for lists.
    pub fn to_brief(&self, editor: &Editor) -> Result<Value> {
        if self.hz.is_one() && CURRENT_TIME_LIST.get(editor)? {
            self.to_high_low(editor)
        } else {
            self.to_exact(editor)
        }
    }

    /// The whole seconds as (HIGH LOW).
    pub fn to_high_low(&self, editor: &Editor) -> Result<Value> {
        let (high, low) = self.ticks_at(1).div_mod_floor(&LOW_RANGE.into());
        Ok(editor.list((lisp_integer(editor, &high)?, lisp_integer(editor, &low)?)))
    }
}

pub fn nanoseconds_now() -> i128 {
    match SystemTime::now().duration_since(UNIX_EPOCH) {
        Ok(since) => since.as_nanos() as i128,
        Err(before) => -(before.duration().as_nanos() as i128),
    }
}

/// Whether `value` has the shape (TICKS . HZ).
pub fn is_pair(value: &Value) -> bool {
    value.kind() == Kind::Cons && value.cdr().kind() != Kind::Cons
}

/// The value of an integer of any size.
pub fn big_integer(editor: &Editor, value: &Value) -> Result<BigInt> {
    match value.as_integer() {
        Some(small) => Ok(small.into()),
        None if value.kind() == Kind::Integer => Ok(editor.call::<String>("number-to-string", (value,))?.parse()?),
        None => Err(invalid()),
    }
}

pub fn lisp_integer(editor: &Editor, integer: &BigInt) -> Result<Value> {
    match integer.to_i64() {
        Some(small) => Ok(small.into_lisp(editor)),
        None => editor.call("string-to-number", (integer.to_string(),)),
    }
}

/// Nil is the present.
impl FromLisp for Time {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Time> {
        match value.kind() {
            Kind::Symbol if value.is_nil() => Ok(Time::now()),
            Kind::Float => Time::from_float(value.to(editor)?),
            Kind::Cons if is_pair(&value) => {
                let time = Time::new(big_integer(editor, &value.car())?, big_integer(editor, &value.cdr())?);
                if time.hz.is_positive() { Ok(time) } else { Err(invalid()) }
            }
            Kind::Cons => from_list(editor, &value),
            _ => big_integer(editor, &value).map(Time::seconds),
        }
    }
}

fn from_list(editor: &Editor, list: &Value) -> Result<Time> {
    let (high, low) = (big_integer(editor, &list.car())?, big_integer(editor, &list.cdr().car())?);
    let refine = |time: Time, digit: Value| -> Result<Time> {
        Ok(Time::new(time.ticks * MILLION + digit.as_integer().ok_or_else(invalid)?, time.hz * MILLION))
    };
    let (time, rest) = (Time::seconds(high * LOW_RANGE + low), list.cdr().cdr());
    match rest.kind() {
        Kind::Cons => rest.iter().take(2).try_fold(time, refine),
        _ if rest.is_nil() => Ok(time),
        _ => refine(time, rest),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_survive_the_round_trip() {
        let mut random = fastrand::Rng::with_seed(1);
        let floats = (0..5000).map(|_| f64::from_bits(random.u64(..))).chain([5e-324, f64::MAX]);
        for float in floats.filter(|float| float.is_finite()) {
            assert_eq!(Time::from_float(float).unwrap().to_float(), float);
        }
    }

    #[test]
    fn a_sum_keeps_the_coarser_resolution() {
        assert_eq!(Time::new(2, 10).plus(&Time::new(5, 100)), Time::new(3, 12));
    }
}
