//! Times as text. `jiff`'s formatter lacks some of these flags and years, and refuses unknown directives.

use num_traits::ToPrimitive;
use tenon_plugin_api::prelude::*;

use crate::MAX_WIDTH;
use crate::calendar::{Civil, MONTHS, WEEKDAYS};
use crate::time::{BILLION, Time};
use crate::zone::{Reckoning, Zone};

/// Return FORMAT-STRING with each directive replaced by a part of TIME, or of the present, in ZONE.
/// ZONE is nil for local time, t for Universal Time, `wall' for the system's time, a string as in the TZ variable,
/// seconds east of Greenwich, or a list of those seconds and an abbreviation.
///
/// %Y year, %y its last two digits, %C century, %q quarter, %m month, %B and %b its name and short name.
/// %d and %e day of the month, %j of the year, %A and %a its names, %u from Monday as 1, %w from Sunday as 0.
/// %U and %W week from the first Sunday and Monday, %V ISO 8601 week, %G and %g that week's year.
/// %H and %k hour, %I and %l hour of twelve, %p and %P its half of the day, %M minute, %S second, %N nanosecond.
/// %s seconds since 1970, %Z zone, %z its offset; %:z, %::z and %:::z put colons in the offset.
/// %c date and time, %x, %D and %F date, %X, %T, %R and %r time, %n newline, %t tab, %% percent sign.
///
/// Flags and then a width may follow the %. `_' pads with spaces, `0' with zeros and `-' with nothing; `+' is like
/// `0' but signs long years. `^' gives upper case and `#' the opposite case. The width of %N is its precision.
#[function]
fn format_time_string(
    editor: &Editor,
    format_string: String,
    time: Option<Time>,
    zone: Option<Zone>,
) -> Result<String> {
    Moment::new(&time.unwrap_or_else(Time::now), &Zone::or_local(editor, zone)?)?.format(&format_string)
}

/// Return SPECIFIED-TIME, or the present, in ZONE as text like "Tue Mar  5 07:08:09 2024".
#[function]
fn current_time_string(editor: &Editor, specified_time: Option<Time>, zone: Option<Zone>) -> Result<String> {
    format_time_string(editor, "%c".to_owned(), specified_time, zone)
}

struct Moment {
    seconds: i64,
    nanoseconds: u32,
    civil: Civil,
    reckoning: Reckoning,
}

#[derive(Clone, Copy, PartialEq)]
enum Padding {
    Spaces,
    Zeros,
    ZerosAndSign,
    Nothing,
}

/// What stands between a percent sign and its letter.
#[derive(Clone, Copy, Default)]
struct Style {
    padding: Option<Padding>,
    width: Option<usize>,
    is_upper: bool,
    swaps_case: bool,
    modifier: Option<char>,
    colons: usize,
}

impl Moment {
    fn new(time: &Time, zone: &Zone) -> Result<Moment> {
        let (civil, reckoning) = zone.civil(time)?;
        let nanoseconds = time.modulo(1).ticks_at(BILLION).to_u32().unwrap_or_default();
        Ok(Moment { seconds: time.whole_seconds()?, nanoseconds, civil, reckoning })
    }

    fn format(&self, mut format: &str) -> Result<String> {
        let mut output = String::new();
        while let Some(start) = format.find('%') {
            output.push_str(&format[..start]);
            let (style, rest) = Style::read(&format[start + 1..])?;
            // A percent sign after flags starts the next directive.
            let letter = rest.chars().next().filter(|&letter| letter != '%' || rest.len() == format.len() - start - 1);
            let end = format.len() - rest.len() + letter.map_or(0, char::len_utf8);
            let directive = &format[start..end];
            match letter.filter(|&letter| style.suits(letter)).and_then(|letter| self.field(letter, style)) {
                Some(field) => output.push_str(&field),
                None if directive == "%%" => output.push('%'),
                None => output.push_str(&style.text(directive)),
            }
            format = &format[end..];
        }
        Ok(output + format)
    }

    fn field(&self, letter: char, style: Style) -> Option<String> {
        let (year, time, weekday) = (self.civil.year, self.civil.in_cycle, self.civil.weekday());
        let (hour, day_of_year) = (i64::from(time.hour()), i64::from(time.day_of_year()));
        let (day_name, month_name) = (WEEKDAYS[weekday as usize], MONTHS[time.month() as usize - 1]);
        let spaced = Style { padding: style.padding.or(Some(Padding::Spaces)), ..style };
        let name = |name: &str| Style { is_upper: style.is_upper || style.swaps_case, ..style }.text(name);
        let capitals = |text: &str| if style.swaps_case { style.text(text).to_lowercase() } else { style.text(text) };
        let composite = |format| self.format(format).ok().map(|text| style.text(&text));
        let half = if hour < 12 { "AM" } else { "PM" };
        Some(match letter {
            'Y' => style.year(year < 0, year, 4),
            'y' => style.year(false, year % 100, 2),
            'C' => style.year(year < 0, year / 100, 2),
            'G' => style.year(self.civil.iso_week().0 < 0, self.civil.iso_week().0, 4),
            'g' => style.year(false, self.civil.iso_week().0 % 100, 2),
            'q' => style.number((time.month() + 2) / 3, 1),
            'm' => style.number(time.month(), 2),
            'B' => name(month_name),
            'b' | 'h' => name(&month_name[..3]),
            'd' => style.number(time.day(), 2),
            'e' => spaced.number(time.day(), 2),
            'j' => style.number(day_of_year, 3),
            'A' => name(day_name),
            'a' => name(&day_name[..3]),
            'u' => style.number((weekday + 6) % 7 + 1, 1),
            'w' => style.number(weekday, 1),
            'U' => style.number((day_of_year + 6 - weekday) / 7, 2),
            'W' => style.number((day_of_year + 6 - (weekday + 6) % 7) / 7, 2),
            'V' => style.number(self.civil.iso_week().1, 2),
            'H' => style.number(hour, 2),
            'k' => spaced.number(hour, 2),
            'I' => style.number((hour + 11) % 12 + 1, 2),
            'l' => spaced.number((hour + 11) % 12 + 1, 2),
            'p' => capitals(half),
            'P' => style.text(half).to_lowercase(),
            'M' => style.number(time.minute(), 2),
            'S' => style.number(time.second(), 2),
            'N' => style.fraction(self.nanoseconds),
            's' => style.number(self.seconds, 1),
            'Z' => capitals(&self.reckoning.abbreviation),
            'z' => style.offset(&self.reckoning),
            'c' => composite("%a %b %e %T %-Y")?,
            'x' | 'D' => composite("%m/%d/%y")?,
            'X' | 'T' => composite("%H:%M:%S")?,
            'R' => composite("%H:%M")?,
            'r' => composite("%I:%M:%S %p")?,
            'F' => {
                let of_year = match (style.padding, style.width) {
                    (None, None) => Style { padding: Some(Padding::ZerosAndSign), ..style },
                    (_, width) => Style { width: Some(width.unwrap_or(0).saturating_sub(6)), ..style },
                };
                of_year.year(year < 0, year, 4) + &self.format("-%m-%d").ok()?
            }
            'n' => style.text("\n"),
            't' => style.text("\t"),
            _ => return None,
        })
    }
}

impl Style {
    /// Reads a style from the start of `text`, and gives what follows it.
    fn read(text: &str) -> Result<(Style, &str)> {
        let mut style = Style::default();
        let after_flags = text.trim_start_matches(['_', '-', '0', '+', '^', '#']);
        for flag in text[..text.len() - after_flags.len()].chars() {
            match flag {
                '_' => style.padding = Some(Padding::Spaces),
                '-' => style.padding = Some(Padding::Nothing),
                '0' => style.padding = Some(Padding::Zeros),
                '+' => style.padding = Some(Padding::ZerosAndSign),
                '^' => style.is_upper = true,
                _ => style.swaps_case = true,
            }
        }
        let (width, rest) = read_width(after_flags)?;
        style.width = width;
        style.modifier = rest.chars().next().filter(|modifier| matches!(modifier, 'E' | 'O'));
        let rest = &rest[usize::from(style.modifier.is_some())..];
        let after_colons = rest.trim_start_matches(':');
        style.colons = rest.len() - after_colons.len();
        Ok((style, after_colons))
    }

    fn suits(self, letter: char) -> bool {
        let refused = match self.modifier {
            Some('E') => "aAbBhdDeFHIjklmMNSUVWgGw",
            Some(_) => "aAcDFxXY",
            None => "",
        };
        !refused.contains(letter) && (self.colons == 0 || (letter == 'z' && self.colons <= 3))
    }

    fn text(self, text: &str) -> String {
        let (text, width) =
            (if self.is_upper { text.to_uppercase() } else { text.to_owned() }, self.width.unwrap_or(0));
        match self.padding {
            Some(Padding::Nothing) => text,
            Some(Padding::Zeros | Padding::ZerosAndSign) => format!("{text:0>width$}"),
            Some(Padding::Spaces) | None => format!("{text:>width$}"),
        }
    }

    fn signed(self, sign: &str, digits: &str, usual_width: usize) -> String {
        let room = self.width.unwrap_or(usual_width).saturating_sub(sign.len() + digits.len());
        match self.padding {
            Some(Padding::Nothing) => format!("{sign}{digits}"),
            Some(Padding::Spaces) => format!("{}{sign}{digits}", " ".repeat(room)),
            _ => format!("{sign}{}{digits}", "0".repeat(room)),
        }
    }

    fn number(self, number: impl Into<i64>, usual_width: usize) -> String {
        let number = number.into();
        self.signed(if number < 0 { "-" } else { "" }, &number.unsigned_abs().to_string(), usual_width)
    }

    fn year(self, is_negative: bool, number: i64, usual_width: usize) -> String {
        let digits = number.unsigned_abs().to_string();
        let has_plus =
            self.padding == Some(Padding::ZerosAndSign) && digits.len().max(self.width.unwrap_or(0)) > usual_width;
        let plus = if has_plus { "+" } else { "" };
        self.signed(if is_negative { "-" } else { plus }, &digits, usual_width)
    }

    fn fraction(self, nanoseconds: u32) -> String {
        let (width, all) = (self.width.unwrap_or(9), format!("{nanoseconds:09}"));
        let digits = &all[..all[..width.min(9)].trim_end_matches('0').len().max(1)];
        match self.padding {
            Some(Padding::Nothing) => digits.to_owned(),
            Some(Padding::Spaces) => format!("{digits:<width$}"),
            _ => format!("{digits:0<width$}"),
        }
    }

    fn offset(self, reckoning: &Reckoning) -> String {
        // The abbreviation "-00" marks a place that has no local time.
        let is_west = reckoning.offset < 0 || (reckoning.offset == 0 && reckoning.abbreviation.starts_with('-'));
        let size = reckoning.offset.abs();
        let (hours, minutes, seconds) = (size / 3600, size / 60 % 60, size % 60);
        let (digits, usual_width) = match (self.colons, minutes, seconds) {
            (0, ..) => ((hours * 100 + minutes).to_string(), 5),
            (3, 0, 0) => (hours.to_string(), 3),
            (1, ..) | (3, _, 0) => (format!("{hours}:{minutes:02}"), 6),
            _ => (format!("{hours}:{minutes:02}:{seconds:02}"), 9),
        };
        self.signed(if is_west { "-" } else { "+" }, &digits, usual_width)
    }
}

/// Reads any digits at the start of `text` as the width of a field, and gives what follows them.
pub fn read_width(text: &str) -> Result<(Option<usize>, &str)> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
    match &text[..text.len() - rest.len()] {
        "" => Ok((None, rest)),
        digits => match digits.parse() {
            Ok(width) if width <= MAX_WIDTH => Ok((Some(width), rest)),
            _ => Err(Error::new(format!("A field may be at most {MAX_WIDTH} characters wide"))),
        },
    }
}
