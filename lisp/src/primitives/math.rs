//! Rounding, powers, transcendental functions and random numbers.

use std::hash::BuildHasher;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::float::FloatCore;
use num_traits::{Signed, Zero};

use super::arithmetic::{check_width, clamp_integer, integer};
use crate::number::Number;
use crate::prelude::*;

variables! {
    /// The ratio of a circle's circumference to its diameter.
    static FLOAT_PI: Global("float-pi") = std::f64::consts::PI;
    /// The base of natural logarithms.
    static FLOAT_E: Global("float-e") = std::f64::consts::E;
}

/// An argument that must be a float.
struct Float(f64);

impl FromValue<'_> for Float {
    fn from_value(value: &Value) -> Result<Float> {
        value.as_float().map(Float).ok_or_else(|| Error::wrong_type("floatp", value))
    }
}

#[derive(Clone, Copy)]
enum Rounding {
    Down,
    Up,
    TowardsZero,
    ToEven,
}

/// `number` as an exact numerator and denominator.
fn ratio(number: Number) -> Result<(BigInt, BigInt)> {
    let Number::Float(x) = number else { return Ok((number.to_big().unwrap_or_default().into_owned(), 1.into())) };
    if !x.is_finite() {
        return Err(signal!("overflow-error"));
    }
    let (mantissa, exponent, sign) = FloatCore::integer_decode(x);
    Ok(((BigInt::from(mantissa) * sign) << exponent.max(0), BigInt::from(1) << (-exponent).max(0)))
}

impl Rounding {
    fn float(self, x: f64) -> f64 {
        match self {
            Rounding::Down => x.floor(),
            Rounding::Up => x.ceil(),
            Rounding::TowardsZero => x.trunc(),
            Rounding::ToEven => x.round_ties_even(),
        }
    }

    fn quotient<N: Integer + Signed + Clone>(self, dividend: N, divisor: N) -> N {
        let (floor, remainder) = dividend.div_mod_floor(&divisor);
        let goes_up = match self {
            Rounding::Down => false,
            Rounding::Up => true,
            Rounding::TowardsZero => floor.is_negative(),
            Rounding::ToEven => match (remainder.abs() + remainder.abs()).cmp(&divisor.abs()) {
                std::cmp::Ordering::Equal => floor.is_odd(),
                ordering => ordering.is_gt(),
            },
        };
        if goes_up && !remainder.is_zero() { floor + N::one() } else { floor }
    }

    fn apply(self, number: Number, divisor: Option<Number>) -> Result<Value> {
        match (number, divisor.unwrap_or(Number::Small(1))) {
            (_, divisor) if divisor.to_float() == 0.0 => Err(signal!("arith-error")),
            (Number::Small(dividend), Number::Small(divisor)) => Ok(self.quotient(dividend, divisor).into()),
            (Number::Float(x), Number::Small(1)) if x.abs() < 1e18 => Ok((self.float(x) as i64).into()),
            (_, Number::Float(divisor)) if divisor.is_infinite() && number.to_float().is_finite() => Ok(0.into()),
            (_, divisor) => {
                let ((a, b), (c, d)) = (ratio(number)?, ratio(divisor)?);
                Ok(self.quotient(a * d, b * c).into())
            }
        }
    }
}

macro_rules! roundings {
    ($($rounding:ident: $integer:ident, $float:ident, $integer_doc:literal, $float_doc:literal;)*) => {$(
        #[doc = $integer_doc]
        #[primitive]
        fn $integer(arg: Number, divisor: Option<Number>) -> Result<Value> {
            Rounding::$rounding.apply(arg, divisor)
        }

        #[doc = $float_doc]
        #[primitive]
        fn $float(arg: Float) -> f64 {
            Rounding::$rounding.float(arg.0)
        }
    )*};
}

roundings! {
    Down: floor, ffloor, "Round ARG, or ARG over DIVISOR, down to an integer.", "Round the float ARG down.";
    Up: ceiling, fceiling, "Round ARG, or ARG over DIVISOR, up to an integer.", "Round the float ARG up.";
    TowardsZero: truncate, ftruncate,
        "Round ARG, or ARG over DIVISOR, towards zero to an integer.", "Round the float ARG towards zero.";
    ToEven: round, fround,
        "Round ARG, or ARG over DIVISOR, to the nearest integer; a tie goes to the even one.",
        "Round the float ARG to the nearest whole float.";
}

macro_rules! float_functions {
    ($($name:ident $doc:literal;)*) => {$(
        #[doc = $doc]
        #[primitive]
        fn $name(arg: f64) -> f64 {
            arg.$name()
        }
    )*};
}

float_functions! {
    sin "Return the sine of ARG radians.";
    cos "Return the cosine of ARG radians.";
    tan "Return the tangent of ARG radians.";
    asin "Return the angle whose sine is ARG.";
    acos "Return the angle whose cosine is ARG.";
    exp "Return e to the power ARG.";
    sqrt "Return the square root of ARG.";
}

/// Return ARG as a float.
#[primitive]
fn float(arg: f64) -> f64 {
    arg
}

/// Return the angle whose tangent is Y, or the angle of the point (X, Y).
#[primitive]
fn atan(y: f64, x: Option<f64>) -> f64 {
    x.map_or(y.atan(), |x| y.atan2(x))
}

/// Return the logarithm of ARG to BASE, or the natural one.
#[primitive]
fn log(arg: f64, base: Option<f64>) -> f64 {
    match base {
        None => arg.ln(),
        Some(2.0) => arg.log2(),
        Some(10.0) => arg.log10(),
        Some(base) => arg.ln() / base.ln(),
    }
}

/// Return ARG1 to the power ARG2: an integer if both are and ARG2 is not negative.
#[primitive]
fn expt(arg1: Number, arg2: Number) -> Result<Value> {
    let Some((base, power)) = arg1.to_big().zip(arg2.to_big()).filter(|(_, power)| !power.is_negative()) else {
        return Ok(arg1.to_float().powf(arg2.to_float()).into());
    };
    if base.bits() <= 1 {
        return Ok(base.pow(if power.is_zero() { 0 } else { 2 - u32::from(power.is_odd()) }).into());
    }
    let power = u32::try_from(&*power).map_err(|_| signal!("overflow-error"))?;
    check_width((base.bits() - 1) * u64::from(power))?;
    integer(base.pow(power))
}

fn split_float(x: f64) -> (f64, i64) {
    if x == 0.0 || !x.is_finite() {
        return (x, 0);
    }
    let (mantissa, exponent, sign) = FloatCore::integer_decode(x);
    let bits = u64::BITS - mantissa.leading_zeros();
    (f64::from(sign) * mantissa as f64 / (1_u64 << bits) as f64, i64::from(exponent) + i64::from(bits))
}

/// Return (SIGNIFICAND . EXPONENT), where X is SIGNIFICAND, from 0.5 up to 1, times 2 to the EXPONENT.
#[primitive]
fn frexp(x: f64) -> Value {
    cons(split_float(x).0, split_float(x).1)
}

/// Return SGNFCAND times 2 to the EXPONENT.
#[primitive]
fn ldexp(sgnfcand: f64, exponent: i64) -> f64 {
    // In three steps, as the power of two alone may be out of range when the result is not.
    let exponent = exponent.clamp(-2200, 2200) as i32;
    [exponent / 3, exponent / 3, exponent - exponent / 3 * 2].iter().fold(sgnfcand, |x, &step| x * 2_f64.powi(step))
}

/// Return the largest integer N such that 2 to the N is at most the magnitude of ARG.
#[primitive]
fn logb(arg: Number) -> Value {
    match (arg.to_float(), arg.to_big()) {
        (0.0, _) => f64::NEG_INFINITY.into(),
        (_, Some(n)) => (n.bits() - 1).into(),
        (x, None) if x.is_finite() => (split_float(x).1 - 1).into(),
        (x, None) => x.abs().into(),
    }
}

/// Return the magnitude of the float X1 with the sign of X2.
#[primitive]
fn copysign(x1: Float, x2: Float) -> f64 {
    x1.0.copysign(x2.0)
}

/// Return t if the float X is not a number.
#[primitive]
fn isnan(x: Float) -> bool {
    x.0.is_nan()
}

/// Return a random integer: from 0 below LIMIT if that is a positive integer, or else any fixnum.
/// A string LIMIT seeds the generator first, and t seeds it from the system.
#[primitive]
fn random(limit: OrNil) -> Result<Value> {
    if limit.is_string() {
        fastrand::seed(limit.hash_equal());
    } else if *limit == T {
        fastrand::seed(std::hash::RandomState::new().hash_one(0));
    }
    Ok(match Number::of(limit) {
        None | Some(Number::Float(_)) => (fastrand::i64(..) >> 2).into(),
        _ if clamp_integer(limit)? <= 0 => return Err(Error::named("args-out-of-range", list![limit])),
        Some(Number::Small(limit)) => fastrand::i64(0..limit).into(),
        Some(Number::Big(limit)) => {
            let digits = (0..limit.bits() / 32 + 3).map(|_| fastrand::u32(..)).collect();
            (BigInt::new(num_bigint::Sign::Plus, digits) % limit).into()
        }
    })
}

/// Return the number at the start of STRING, in BASE (2 to 16, by default 10), or 0 if there is none.
#[primitive]
fn string_to_number(string: &Str, base: Option<i64>) -> Result<Value> {
    let Some(radix @ 2..=16) = u32::try_from(base.unwrap_or(10)).ok() else {
        return Err(Error::named("args-out-of-range", list![base]));
    };
    let text = string.text();
    let blanks = text.bytes().iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    Ok(crate::number::parse_prefix(&text.bytes()[blanks..], radix).map_or(0.into(), |(number, _)| number))
}

/// Return NUMBER in decimal.
#[primitive(alias = "int-to-string")]
fn number_to_string(number: &Value) -> Result<Text> {
    match number.to()? {
        Number::Small(n) => Ok(n.to_string().into()),
        Number::Big(n) => Ok(n.to_string().into()),
        Number::Float(_) => crate::printer::prin1(number),
    }
}
