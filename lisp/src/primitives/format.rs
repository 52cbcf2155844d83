//! `format`.

use std::iter::Peekable;

use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed};

use crate::number::{Number, join_exponent, split_exponent};
use crate::prelude::*;
use crate::printer::{prin1, princ};
use crate::text::character::width;
use crate::text::properties::with_properties;
use crate::value::check_allocation;

/// Rust's formatter takes no larger precision, and no float has that many significant decimals.
const PRECISION_LIMIT: usize = 60_000;

variables! {
    /// How to show quotes in messages: `curve', `straight' or `grave'. The default, nil, means `curve'.
    static TEXT_QUOTING_STYLE: Global("text-quoting-style") = NIL;
}

/// Return the style of quotes in force: `curve', `straight' or `grave'.
#[primitive]
fn text_quoting_style() -> Value {
    Some(TEXT_QUOTING_STYLE.get())
        .filter(|style| [sym!("straight"), sym!("grave")].contains(style))
        .unwrap_or(sym!("curve"))
}

/// `text` with its grave accents and apostrophes in the style of `text-quoting-style`.
pub fn restyle_quotes(text: &Text) -> Text {
    if !text.bytes().iter().any(|byte| matches!(byte, b'`' | b'\'')) {
        return text.clone();
    }
    let style = text_quoting_style();
    let (open, close) = match () {
        () if style == sym!("grave") => ('`', '\''),
        () if style == sym!("straight") => ('\'', '\''),
        () => ('‘', '’'),
    };
    let mut styled = text.empty_like();
    text.wide_chars().for_each(|c| {
        styled.push(if c == 0x60 {
            open.into()
        } else if c == 0x27 {
            close.into()
        } else {
            c
        })
    });
    styled.properties = text.properties.clone();
    styled
}

/// Like `format', but show the grave accents and apostrophes of STRING as `text-quoting-style' says.
#[primitive]
pub fn format_message(string: &Str, objects: &[Value]) -> Result<Text> {
    format(&Str::from_text(restyle_quotes(&string.text())), objects)
}

/// Return STRING with each %-specification replaced by the next of OBJECTS.
/// A specification is %[N$][FLAGS][WIDTH][.PRECISION]C. C is s or S for any object, as `princ' or `prin1' shows
/// it; d, o, x or X for an integer; e, f or g for a float; c for a character; or % for itself. FLAGS are any of
/// - (pad on the right), 0 (pad with zeros), + or space (the sign of a positive number) and # (the alternate form).
#[primitive]
pub fn format(string: &Str, objects: &[Value]) -> Result<Text> {
    let template = string.text();
    let (mut out, mut next) = (template.empty_like(), 0);
    let mut chars = template.wide_chars().enumerate().peekable();
    while let Some((index, c)) = chars.next() {
        let start = out.len();
        if c == '%' as Char {
            let spec = Spec::parse(&mut chars)?;
            if spec.conversion == '%' {
                out.push(c);
            } else {
                next = spec.argument.unwrap_or(next + 1);
                let object = if next == 0 { Some(string.value()) } else { objects.get(next - 1) };
                spec.write(object.ok_or_else(|| Error::message("Not enough arguments for format string"))?, &mut out)?;
            }
        } else {
            out.push(c);
        }
        if let Some(plist) = template.properties.at(index).non_nil() {
            let inherit = |own: &Value| Some(with_properties(&plist, own).unwrap_or_else(|| plist.clone()));
            out.properties.update(start..out.len(), inherit);
        }
    }
    Ok(out)
}

#[derive(Default)]
struct Spec {
    argument: Option<usize>,
    flags: String,
    width: usize,
    precision: Option<usize>,
    conversion: char,
}

fn mismatch() -> Error {
    Error::message("Format specifier doesn’t match argument type")
}

impl Spec {
    fn parse(chars: &mut Peekable<impl Iterator<Item = (usize, Char)>>) -> Result<Spec> {
        let mut take = |accepts: fn(char) -> bool| {
            chars
                .next_if(|&(_, c)| accepts(char::from_u32(c).unwrap_or('?')))
                .map(|(_, c)| char::from_u32(c).unwrap_or('?'))
        };
        let mut spec = Spec::default();
        loop {
            spec.flags.extend(std::iter::from_fn(|| take(|c| "-+ #0".contains(c))));
            spec.width = number(std::iter::from_fn(|| take(|c| c.is_ascii_digit())));
            if spec.argument.is_some() || take(|c| c == '$').is_none() {
                break;
            }
            spec.argument = Some(spec.width);
        }
        if take(|c| c == '.').is_some() {
            spec.precision = Some(number(std::iter::from_fn(|| take(|c| c.is_ascii_digit()))));
        }
        spec.conversion =
            take(|_| true).ok_or_else(|| Error::message("Format string ends in middle of format specifier"))?;
        check_allocation(spec.width, 1).map(|()| spec)
    }

    fn has(&self, flag: char) -> bool {
        self.flags.contains(flag)
    }

    fn write(&self, object: &Value, out: &mut Text) -> Result<()> {
        match self.conversion {
            's' if let Some(string) = object.as_string() => self.write_text(&string.text(), out),
            's' => self.write_text(&princ(object)?, out),
            'S' => self.write_text(&prin1(object)?, out),
            'c' => {
                self.write_text(&Text::from_iter([object.as_fixnum().map_or(Err(mismatch()), |_| object.to())?]), out)
            }
            'd' | 'i' | 'o' | 'x' | 'X' | 'e' | 'f' | 'g' => {
                if self.precision.is_some_and(|precision| precision > PRECISION_LIMIT) {
                    bail!("A precision in `format' can be at most {PRECISION_LIMIT}");
                }
                out.push_str(&self.number(Number::of(object).ok_or_else(mismatch)?)?);
            }
            other => bail!("Invalid format operation %{other}"),
        }
        Ok(())
    }

    fn write_text(&self, text: &Text, out: &mut Text) {
        if self.width == 0 && self.precision.is_none() {
            return out.push_text(text);
        }
        let (mut columns, mut count) = (0, 0);
        for c in text.chars() {
            let after = columns + if c == 0x0A { 0 } else { width(c) };
            if self.precision.is_some_and(|limit| after > limit) {
                break;
            }
            (columns, count) = (after, count + 1);
        }
        let padding = self.width.saturating_sub(columns);
        out.push_repeated(0x20, if self.has('-') { 0 } else { padding });
        out.push_text(&text.slice(0..count));
        out.push_repeated(0x20, if self.has('-') { padding } else { 0 });
    }

    fn number(&self, number: Number) -> Result<String> {
        let x = number.to_float();
        let is_float = matches!(self.conversion, 'e' | 'f' | 'g');
        let is_special = matches!(number, Number::Float(x) if !x.is_finite());
        let (is_negative, prefix, digits) = match number {
            Number::Small(n) if self.conversion == 'd' && self.precision.is_none() => {
                (n < 0, "", n.unsigned_abs().to_string())
            }
            _ if is_special && (is_float || self.conversion == 'd') => {
                (x.is_sign_negative(), "", if x.is_nan() { "nan" } else { "inf" }.to_owned())
            }
            _ if is_float => (x.is_sign_negative(), "", self.float_digits(x.abs())),
            _ => {
                let n = number.to_big().map(|n| n.into_owned()).or_else(|| BigInt::from_f64(x.trunc()));
                self.integer_parts(&n.ok_or_else(|| signal!("overflow-error"))?)
            }
        };
        let sign = if is_negative {
            "-"
        } else if self.has('+') {
            "+"
        } else if self.has(' ') {
            " "
        } else {
            ""
        };
        let padding = self.width.saturating_sub(sign.len() + prefix.len() + digits.len());
        Ok(if self.has('-') {
            [sign, prefix, &digits, &" ".repeat(padding)].concat()
        } else if self.has('0') && !is_special && (is_float || self.precision.is_none()) {
            [sign, prefix, &"0".repeat(padding), &digits].concat()
        } else {
            [&" ".repeat(padding), sign, prefix, &digits].concat()
        })
    }

    fn integer_parts(&self, n: &BigInt) -> (bool, &'static str, String) {
        let magnitude = n.magnitude();
        let (prefix, digits) = match self.conversion {
            'o' => ("0", format!("{magnitude:o}")),
            'x' => ("0x", format!("{magnitude:x}")),
            'X' => ("0X", format!("{magnitude:X}")),
            _ => ("", magnitude.to_string()),
        };
        let prefix = if self.has('#') && digits != "0" { prefix } else { "" };
        (n.is_negative(), prefix, format!("{digits:0>0$}", self.precision.unwrap_or(0)))
    }

    fn float_digits(&self, x: f64) -> String {
        let precision = self.precision.unwrap_or(6);
        let finish = |digits: String| match (self.has('#'), digits.contains('.')) {
            (true, false) => digits + ".",
            (false, true) if self.conversion == 'g' => digits.trim_end_matches('0').trim_end_matches('.').to_owned(),
            _ => digits,
        };
        let decimals = if self.conversion == 'g' { precision.max(1) - 1 } else { precision };
        let (mantissa, exponent) = split_exponent(&format!("{x:.decimals$e}"));
        match self.conversion {
            'f' => finish(format!("{x:.precision$}")),
            'g' if (-4..=decimals as i32).contains(&exponent) => {
                finish(format!("{x:.*}", (decimals as i32 - exponent) as usize))
            }
            _ => join_exponent(&finish(mantissa), exponent),
        }
    }
}

fn number(digits: impl Iterator<Item = char>) -> usize {
    digits
        .filter_map(|digit| digit.to_digit(10))
        .fold(0, |n: usize, digit| n.saturating_mul(10).saturating_add(digit as usize))
}
