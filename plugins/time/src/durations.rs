//! Lengths of time as text.

use tenon_plugin_api::prelude::*;

use crate::calendar::DAY;
use crate::strftime::read_width;
use crate::time::Time;

/// The letter, name and seconds of each unit, the largest first.
const UNITS: [(char, &str, i64); 5] =
    [('y', "year", 365 * DAY), ('d', "day", DAY), ('h', "hour", 3600), ('m', "minute", 60), ('s', "second", 1)];

/// A directive that shows a unit.
struct Field {
    /// An index into `UNITS`.
    unit: usize,
    is_named: bool,
    pads_with_zeros: bool,
    width: usize,
    decimals: Option<usize>,
}

enum Piece<'a> {
    Literal(&'a str),
    Field(Field),
    DropLeadingZeros,
    DropTrailingZeros,
}

/// Return STRING with its directives replaced by the parts of SECONDS, a time value.
/// %y, %d, %h, %m and %s give years of 365 days, days, hours, minutes and seconds; a capital adds the unit's name.
/// Before the letter may come a width, with a "." first to pad with zeros, and for seconds ",N" for N decimals.
/// %z drops the leading units before it that are zero, %x drops trailing ones, and %% is a percent sign.
#[function]
fn format_seconds(string: String, seconds: Time) -> Result<String> {
    let pieces = read_pieces(&string)?;
    let has_decimals = pieces.iter().any(|piece| matches!(piece, Piece::Field(Field { decimals: Some(_), .. })));
    let is_under_a_second = seconds.to_float() > 0.0 && seconds.to_float() < 1.0;
    let seconds = if has_decimals { seconds } else { Time::from_float(seconds.to_float().round_ties_even())? };
    let units: Vec<usize> = pieces
        .iter()
        .filter_map(|piece| if let Piece::Field(field) = piece { Some(field.unit) } else { None })
        .collect();
    let (mut counts, mut rest) = ([0; UNITS.len()], seconds.whole_seconds()?);
    for (unit, &(_, _, size)) in UNITS.iter().enumerate().filter(|(unit, _)| units.contains(unit)) {
        (counts[unit], rest) = (rest.div_euclid(size), rest.rem_euclid(size));
    }
    let fraction = seconds.modulo(1).to_float();
    let (mut output, mut leading_limit, mut drops_trailing) = (String::new(), None, false);
    let (mut first_nonzero, mut trailing_zeros) = (None, None);
    for piece in &pieces {
        match piece {
            Piece::Literal(text) => output.push_str(text),
            Piece::DropLeadingZeros => leading_limit = Some(output.len()),
            Piece::DropTrailingZeros => drops_trailing = true,
            Piece::Field(field) => {
                let fraction = if UNITS[field.unit].2 == 1 { fraction } else { 0.0 };
                if counts[field.unit] != 0 || fraction != 0.0 || (is_under_a_second && UNITS[field.unit].2 == 1) {
                    (first_nonzero, trailing_zeros) = (first_nonzero.or(Some(output.len())), None);
                } else if first_nonzero.is_some() {
                    trailing_zeros.get_or_insert(output.len());
                }
                output.push_str(&field.show(counts[field.unit], fraction));
            }
        }
    }
    if leading_limit.is_some() && !units.is_sorted() {
        return Err(Error::new("Units are not in decreasing order of size"));
    }
    let start = leading_limit.map_or(0, |limit| first_nonzero.map_or(limit, |first| first.min(limit)));
    let end = trailing_zeros.filter(|_| drops_trailing).unwrap_or(output.len());
    let kept = if start < end { &output[start..end] } else { &output };
    Ok(kept.trim_matches([' ', '\t', '\n', '\r']).to_owned())
}

fn read_pieces(mut format: &str) -> Result<Vec<Piece<'_>>> {
    let (mut pieces, mut seen) = (Vec::new(), Vec::new());
    while let Some((literal, directive)) = format.split_once('%') {
        let (width, rest) = read_width(directive.strip_prefix('.').unwrap_or(directive))?;
        let (decimals, rest) = rest.strip_prefix(',').map_or(Ok((None, rest)), read_width)?;
        let Some(letter) = rest.chars().next() else { break };
        let lower = letter.to_ascii_lowercase();
        let piece = match (lower, UNITS.iter().position(|unit| unit.0 == lower)) {
            ('%', _) => Piece::Literal("%"),
            _ if seen.contains(&lower) => {
                return Err(Error::new(format!("Multiple instances of specifier: ‘{lower}’")));
            }
            ('z', _) => Piece::DropLeadingZeros,
            ('x', _) => Piece::DropTrailingZeros,
            (_, Some(unit)) => Piece::Field(Field {
                unit,
                is_named: letter != lower,
                pads_with_zeros: directive.starts_with(['.', '0']),
                width: width.unwrap_or(0),
                decimals,
            }),
            _ => return Err(Error::new(format!("Bad format specifier: ‘{letter}’"))),
        };
        seen.extend((lower != '%').then_some(lower));
        pieces.extend([Piece::Literal(literal), piece]);
        format = &rest[letter.len_utf8()..];
    }
    pieces.push(Piece::Literal(format));
    Ok(pieces)
}

impl Field {
    fn show(&self, count: i64, fraction: f64) -> String {
        let (amount, width, decimals) = (count as f64 + fraction, self.width, self.decimals.unwrap_or(0));
        let number = if self.pads_with_zeros {
            format!("{amount:0width$.decimals$}")
        } else {
            format!("{amount:width$.decimals$}")
        };
        let plural = if count == 1 { "" } else { "s" };
        if self.is_named { format!("{number} {}{plural}", UNITS[self.unit].1) } else { number }
    }
}

/// Return DELAY, a number of seconds, as a short text in a unit that suits its size, such as "1.50h".
#[function]
fn seconds_to_string(delay: f64) -> String {
    const DAY_LENGTH: f64 = DAY as f64;
    /// The longest delay that each unit is used for, its symbol, and its length.
    const SCALES: [(f64, &str, f64); 5] = [
        (1.0, "ms", 0.001),
        (100.0, "s", 1.0),
        (6000.0, "m", 60.0),
        (108_000.0, "h", 3600.0),
        (400.0 * DAY_LENGTH, "d", DAY_LENGTH),
    ];
    if delay == 0.0 {
        return "0s".to_owned();
    }
    let scale = SCALES.iter().find(|scale| delay.abs() < scale.0);
    let (symbol, length) = scale.map_or(("y", 365.25 * DAY_LENGTH), |&(_, symbol, length)| (symbol, length));
    format!("{:.2}{symbol}", delay / length)
}
