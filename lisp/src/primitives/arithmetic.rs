//! Arithmetic, comparison and bitwise operations.

use std::borrow::Cow;
use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, Zero};

use crate::number::{Bignum, Number};
use crate::prelude::*;
use crate::value::{MOST_NEGATIVE_FIXNUM, MOST_POSITIVE_FIXNUM};

variables! {
    /// The largest integer that is not a bignum.
    static MOST_POSITIVE: Constant("most-positive-fixnum") = MOST_POSITIVE_FIXNUM;
    /// The smallest integer that is not a bignum.
    static MOST_NEGATIVE: Constant("most-negative-fixnum") = MOST_NEGATIVE_FIXNUM;
    /// The most bits that an integer may have before `overflow-error' is signalled.
    static INTEGER_WIDTH: Global("integer-width") = 65536;
}

/// Whatever `integer-width` says, no integer gets wider than this.
const WIDTH_CEILING: u64 = 1 << 26;

pub(super) fn check_width(bits: u64) -> Result<()> {
    let limit = INTEGER_WIDTH.get().as_natural().map_or(0, |limit| limit as u64).clamp(128, WIDTH_CEILING);
    if bits > limit { Err(signal!("overflow-error")) } else { Ok(()) }
}

pub(super) fn integer(n: BigInt) -> Result<Value> {
    check_width(n.bits()).map(|()| n.into())
}

/// An integer as an `i64`, with bignums at the ends of the fixnum range.
#[inline]
pub fn clamp_integer(value: &Value) -> Result<i64> {
    let clamp = |big: &Gc<Bignum>| if big.0.is_negative() { MOST_NEGATIVE_FIXNUM } else { MOST_POSITIVE_FIXNUM };
    value.as_fixnum().or_else(|| value.downcast().map(clamp)).ok_or_else(|| Error::wrong_type("integerp", value))
}

fn integer_operand(value: &Value) -> Result<Cow<'_, BigInt>> {
    let number = Number::operand(value).ok().and_then(Number::to_big);
    number.ok_or_else(|| Error::wrong_type("integer-or-marker-p", value))
}

/// Applies the operation for the wider of the operands' types. `small` gives `None` to ask for `big`.
#[inline]
fn combine(
    (a, b): (&Value, &Value),
    small: impl FnOnce(i64, i64) -> Option<i64>,
    big: impl FnOnce(&BigInt, &BigInt) -> Option<BigInt>,
    float: impl FnOnce(f64, f64) -> f64,
) -> Result<Value> {
    let (a, b) = (Number::operand(a)?, Number::operand(b)?);
    if matches!(a, Number::Float(_)) || matches!(b, Number::Float(_)) {
        return Ok(float(a.to_float(), b.to_float()).into());
    }
    if let (Number::Small(a), Number::Small(b)) = (a, b)
        && let Some(result) = small(a, b)
    {
        return Ok(result.into());
    }
    integer(a.to_big().zip(b.to_big()).and_then(|(a, b)| big(&a, &b)).ok_or_else(|| signal!("arith-error"))?)
}

pub fn add(a: &Value, b: &Value) -> Result<Value> {
    combine((a, b), i64::checked_add, |a, b| Some(a + b), |a, b| a + b)
}

pub fn subtract(a: &Value, b: &Value) -> Result<Value> {
    combine((a, b), i64::checked_sub, |a, b| Some(a - b), |a, b| a - b)
}

pub fn multiply(a: &Value, b: &Value) -> Result<Value> {
    combine((a, b), i64::checked_mul, |a, b| Some(a * b), |a, b| a * b)
}

pub fn divide(a: &Value, b: &Value) -> Result<Value> {
    combine((a, b), i64::checked_div, BigInt::checked_div, |a, b| a / b)
}

fn fold(numbers: &[Value], identity: i64, operation: impl Fn(&Value, &Value) -> Result<Value>) -> Result<Value> {
    let Some((first, rest)) = numbers.split_first() else { return Ok(identity.into()) };
    let first = if first.is_number() { first.clone() } else { Number::operand(first)?.into() };
    rest.iter().try_fold(first, |total, number| operation(&total, number))
}

/// Return the sum of NUMBERS-OR-MARKERS.
#[primitive(name = "+")]
fn sum(numbers_or_markers: &[Value]) -> Result<Value> {
    fold(numbers_or_markers, 0, add)
}

/// Subtract the others of NUMBERS-OR-MARKERS from the first, or negate the only one.
#[primitive(name = "-")]
fn difference(numbers_or_markers: &[Value]) -> Result<Value> {
    match numbers_or_markers {
        [only] => only.as_float().map_or_else(|| subtract(&0.into(), only), |x| Ok((-x).into())),
        _ => fold(numbers_or_markers, 0, subtract),
    }
}

/// Return the product of NUMBERS-OR-MARKERS.
#[primitive(name = "*")]
fn product(numbers_or_markers: &[Value]) -> Result<Value> {
    fold(numbers_or_markers, 1, multiply)
}

/// Divide NUMBER by each of DIVISORS, rounding towards zero if all are integers. With none, give the reciprocal.
#[primitive(name = "/")]
fn quotient(number: &Value, divisors: &[Value]) -> Result<Value> {
    if divisors.is_empty() {
        return divide(&1.into(), number);
    }
    let has_float = divisors.iter().any(|divisor| divisor.as_float().is_some());
    let start = if has_float { Number::operand(number)?.to_float().into() } else { number.clone() };
    divisors.iter().try_fold(start, |total, divisor| divide(&total, divisor))
}

/// Return the remainder of the integer X divided by Y, with the sign of X.
#[primitive(name = "%")]
pub fn remainder(x: &Value, y: &Value) -> Result<Value> {
    let (x, y) = (integer_operand(x)?, integer_operand(y)?);
    if y.is_zero() { Err(signal!("arith-error")) } else { Ok((&*x % &*y).into()) }
}

/// Return X modulo Y, with the sign of Y.
#[primitive(name = "mod")]
fn modulo(x: &Value, y: &Value) -> Result<Value> {
    let float = |x: f64, y: f64| if x % y != 0.0 && (x % y < 0.0) != (y < 0.0) { x % y + y } else { x % y };
    combine((x, y), |x, y| (y != 0).then(|| x.mod_floor(&y)), |x, y| (!y.is_zero()).then(|| x.mod_floor(y)), float)
}

/// Return NUMBER plus one.
#[primitive(name = "1+")]
fn increment(number: &Value) -> Result<Value> {
    add(number, &1.into())
}

/// Return NUMBER minus one.
#[primitive(name = "1-")]
fn decrement(number: &Value) -> Result<Value> {
    subtract(number, &1.into())
}

/// Return the absolute value of ARG.
#[primitive]
fn abs(arg: Number) -> Value {
    match arg {
        Number::Small(n) => n.abs().into(),
        Number::Big(n) => n.abs().into(),
        Number::Float(x) => x.abs().into(),
    }
}

/// Orders two numbers exactly; `None` if one is a NaN.
pub fn compare(a: &Value, b: &Value) -> Result<Option<Ordering>> {
    fn with_float(x: f64, n: Number) -> Option<Ordering> {
        match x.partial_cmp(&n.to_float())? {
            Ordering::Equal if !matches!(n, Number::Float(_)) => {
                BigInt::from_f64(x).map_or(x.partial_cmp(&0.0), |exact| Some(exact.cmp(&*n.to_big()?)))
            }
            ordering => Some(ordering),
        }
    }
    Ok(match (Number::operand(a)?, Number::operand(b)?) {
        (Number::Small(a), Number::Small(b)) => Some(a.cmp(&b)),
        (Number::Float(x), other) => with_float(x, other),
        (other, Number::Float(x)) => with_float(x, other).map(Ordering::reverse),
        (a, b) => a.to_big().partial_cmp(&b.to_big()),
    })
}

#[inline]
fn all_ordered(first: &Value, rest: &[Value], holds: fn(Ordering) -> bool) -> Result<bool> {
    for (a, b) in std::iter::once(first).chain(rest).zip(rest) {
        if !compare(a, b)?.is_some_and(holds) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Return t if NUMBER and all of NUMBERS are numerically equal.
#[primitive(name = "=")]
fn equal_to(number: &Value, numbers: &[Value]) -> Result<bool> {
    all_ordered(number, numbers, Ordering::is_eq)
}

/// Return t if each argument is less than the next.
#[primitive(name = "<")]
fn less(number: &Value, numbers: &[Value]) -> Result<bool> {
    all_ordered(number, numbers, Ordering::is_lt)
}

/// Return t if each argument is greater than the next.
#[primitive(name = ">")]
fn greater(number: &Value, numbers: &[Value]) -> Result<bool> {
    all_ordered(number, numbers, Ordering::is_gt)
}

/// Return t if no argument is greater than the next.
#[primitive(name = "<=")]
fn at_most(number: &Value, numbers: &[Value]) -> Result<bool> {
    all_ordered(number, numbers, Ordering::is_le)
}

/// Return t if no argument is less than the next.
#[primitive(name = ">=")]
fn at_least(number: &Value, numbers: &[Value]) -> Result<bool> {
    all_ordered(number, numbers, Ordering::is_ge)
}

/// Return t unless NUM1 and NUM2 are numerically equal.
#[primitive(name = "/=")]
fn unequal(num1: &Value, num2: &Value) -> Result<bool> {
    Ok(compare(num1, num2)? != Some(Ordering::Equal))
}

/// Return t if NUMBER is zero.
#[primitive]
fn zerop(number: &Value) -> Result<bool> {
    Ok(compare(number, &0.into())? == Some(Ordering::Equal))
}

fn extreme(first: &Value, rest: &[Value], wanted: Ordering) -> Result<Value> {
    let mut best = first;
    for number in rest {
        if compare(number, best)? == Some(wanted) || number.as_float().is_some_and(f64::is_nan) {
            best = number;
        }
    }
    fold(std::slice::from_ref(best), 0, add)
}

/// Return the largest of the arguments.
#[primitive]
fn max(number: &Value, numbers: &[Value]) -> Result<Value> {
    extreme(number, numbers, Ordering::Greater)
}

/// Return the smallest of the arguments.
#[primitive]
fn min(number: &Value, numbers: &[Value]) -> Result<Value> {
    extreme(number, numbers, Ordering::Less)
}

#[inline]
fn bitwise(
    integers: &[Value],
    identity: i64,
    small: fn(i64, i64) -> i64,
    big: fn(&BigInt, &BigInt) -> BigInt,
) -> Result<Value> {
    integers.iter().try_fold(Value::fixnum(identity), |total, next| match total.as_fixnum().zip(next.as_fixnum()) {
        Some((a, b)) => Ok(Value::fixnum(small(a, b))),
        None => Ok(big(&*integer_operand(&total)?, &*integer_operand(next)?).into()),
    })
}

/// Return the bitwise and of INTS-OR-MARKERS.
#[primitive]
fn logand(ints_or_markers: &[Value]) -> Result<Value> {
    bitwise(ints_or_markers, -1, |a, b| a & b, |a, b| a & b)
}

/// Return the bitwise or of INTS-OR-MARKERS.
#[primitive]
fn logior(ints_or_markers: &[Value]) -> Result<Value> {
    bitwise(ints_or_markers, 0, |a, b| a | b, |a, b| a | b)
}

/// Return the bitwise exclusive or of INTS-OR-MARKERS.
#[primitive]
fn logxor(ints_or_markers: &[Value]) -> Result<Value> {
    bitwise(ints_or_markers, 0, |a, b| a ^ b, |a, b| a ^ b)
}

/// Return the bitwise complement of NUMBER.
#[primitive]
fn lognot(number: &Value) -> Result<Value> {
    clamp_integer(number).and_then(|_| subtract(&(-1).into(), number))
}

/// Return the number of one bits in VALUE, or of zero bits if it is negative.
#[primitive]
fn logcount(value: &Value) -> Result<u64> {
    let value = if clamp_integer(value)? < 0 { lognot(value)? } else { value.clone() };
    Ok(integer_operand(&value)?.magnitude().count_ones())
}

/// Return VALUE shifted left by COUNT bits, or right, keeping its sign, if COUNT is negative.
#[primitive]
fn ash(value: &Value, count: &Value) -> Result<Value> {
    let (is_zero, count) = (clamp_integer(value)? == 0, clamp_integer(count)?);
    match value.as_fixnum() {
        Some(n) if count <= 0 || is_zero => return Ok((n >> count.unsigned_abs().min(63)).into()),
        Some(n) if count < 63 && (n << count) >> count == n => return Ok((n << count).into()),
        _ => {}
    }
    let value = integer_operand(value)?;
    if count < 0 {
        return Ok((&*value >> count.unsigned_abs()).into());
    }
    check_width(value.bits() + count as u64).map(|()| (&*value << count).into())
}
