//! Floats and bignums, and the syntax of numbers.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::prelude::*;

pub struct Float(f64);
class!(leaf Float, "float", "floatp");
impl Object for Float {}

/// An integer outside the range of fixnums.
pub struct Bignum(pub BigInt);
class!(leaf Bignum, "integer", "bignump");
impl Object for Bignum {}

/// Any number, borrowed from a value.
#[derive(Clone, Copy)]
pub enum Number<'a> {
    Small(i64),
    Big(&'a BigInt),
    Float(f64),
}

impl<'a> Number<'a> {
    #[inline]
    pub fn of(value: &'a Value) -> Option<Number<'a>> {
        let big = || value.downcast::<Bignum>().map(|bignum| Number::Big(&bignum.0));
        value.as_fixnum().map(Number::Small).or_else(|| value.as_float().map(Number::Float)).or_else(big)
    }

    /// A number, or a marker's position.
    #[inline]
    pub fn operand(value: &'a Value) -> Result<Number<'a>> {
        match Number::of(value) {
            Some(number) => Ok(number),
            None => match value.as_object().and_then(Object::as_integer) {
                Some(position) => position.map(Number::Small),
                None => Err(Error::wrong_type("number-or-marker-p", value)),
            },
        }
    }

    #[inline]
    pub fn to_float(self) -> f64 {
        match self {
            Number::Small(n) => n as f64,
            Number::Big(n) => n.to_f64().unwrap_or(f64::NAN),
            Number::Float(x) => x,
        }
    }

    /// The number as a big integer, unless it is a float.
    pub fn to_big(self) -> Option<Cow<'a, BigInt>> {
        match self {
            Number::Small(n) => Some(Cow::Owned(n.into())),
            Number::Big(n) => Some(Cow::Borrowed(n)),
            Number::Float(_) => None,
        }
    }
}

impl<'a> FromValue<'a> for Number<'a> {
    fn from_value(value: &'a Value) -> Result<Number<'a>> {
        Number::of(value).ok_or_else(|| Error::wrong_type("numberp", value))
    }
}

impl From<Number<'_>> for Value {
    fn from(number: Number) -> Value {
        match number {
            Number::Small(n) => n.into(),
            Number::Big(n) => n.clone().into(),
            Number::Float(x) => x.into(),
        }
    }
}

impl From<f64> for Value {
    #[inline]
    fn from(x: f64) -> Value {
        Gc::new(Float(x)).into()
    }
}

impl From<BigInt> for Value {
    fn from(n: BigInt) -> Value {
        let fixnums = crate::value::MOST_NEGATIVE_FIXNUM..=crate::value::MOST_POSITIVE_FIXNUM;
        n.to_i64().filter(|small| fixnums.contains(small)).map_or_else(|| Gc::new(Bignum(n)).into(), Value::fixnum)
    }
}

impl Value {
    #[inline]
    pub fn as_float(&self) -> Option<f64> {
        self.downcast::<Float>().map(|float| float.0)
    }

    #[inline]
    pub fn is_integer(&self) -> bool {
        self.as_fixnum().is_some() || self.is::<Bignum>()
    }

    #[inline]
    pub fn is_number(&self) -> bool {
        self.is_integer() || self.is::<Float>()
    }
}

/// The number that `text` starts with, and how many bytes it takes. Only radix 10 has floats.
pub fn parse_prefix(text: &[u8], radix: u32) -> Option<(Value, usize)> {
    let digits_from =
        |start: usize| start + text.iter().skip(start).take_while(|&&byte| char::from(byte).is_digit(radix)).count();
    let sign_at = |at: usize| usize::from(matches!(text.get(at), Some(b'+' | b'-')));
    let whole_start = sign_at(0);
    let whole_end = digits_from(whole_start);
    let has_whole = whole_end > whole_start;
    let fraction_end =
        if radix == 10 && text.get(whole_end) == Some(&b'.') { digits_from(whole_end + 1) } else { whole_end };
    let has_fraction = fraction_end > whole_end + 1;
    if !has_whole && !has_fraction {
        return None;
    }
    let mut end = fraction_end;
    if radix == 10 && matches!(text.get(end), Some(b'e' | b'E')) {
        let sign = if text[0] == b'-' { -1.0 } else { 1.0 };
        for (suffix, value) in [(b"+INF", f64::INFINITY), (b"+NaN", f64::NAN)] {
            if text[end + 1..].starts_with(suffix) {
                return Some((value.copysign(sign).into(), end + 5));
            }
        }
        let exponent_start = end + 1 + sign_at(end + 1);
        end = Some(digits_from(exponent_start)).filter(|&after| after > exponent_start).unwrap_or(end);
    }
    if has_fraction || end > fraction_end {
        return Some((std::str::from_utf8(&text[..end]).ok()?.parse::<f64>().ok()?.into(), end));
    }
    let small = i64::from_str_radix(std::str::from_utf8(&text[..whole_end]).ok()?, radix).ok();
    Some((small.map(Value::from).or_else(|| BigInt::parse_bytes(&text[..whole_end], radix).map(Value::from))?, end))
}

/// The number that the whole of `text` spells.
pub fn parse(text: &[u8], radix: u32) -> Option<Value> {
    parse_prefix(text, radix).filter(|(_, length)| *length == text.len()).map(|(number, _)| number)
}

/// The shortest text that reads back as `x`.
pub fn float_to_string(x: f64) -> String {
    let sign = if x.is_sign_negative() { "-" } else { "" };
    if !x.is_finite() {
        return format!("{sign}{}", if x.is_nan() { "0.0e+NaN" } else { "1.0e+INF" });
    }
    let (mantissa, exponent) = split_exponent(&format!("{x:e}"));
    let digits = mantissa.bytes().filter(u8::is_ascii_digit).count() as i32;
    if exponent < -4 || exponent >= digits.max(15) {
        return join_exponent(&mantissa, exponent);
    }
    let plain = x.to_string();
    if plain.contains('.') { plain } else { plain + ".0" }
}

/// Takes apart Rust's `{:e}` notation.
pub(crate) fn split_exponent(scientific: &str) -> (String, i32) {
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((scientific, "0"));
    (mantissa.to_owned(), exponent.parse().unwrap_or(0))
}

/// C's notation, whose exponent has a sign and at least two digits.
pub(crate) fn join_exponent(mantissa: &str, exponent: i32) -> String {
    format!("{mantissa}e{exponent:+03}")
}
