//! Colours as text, by name and in numeric notations, and the palettes of terminals.

/// Red, green and blue.
pub type Rgb = [u16; 3];

/// The names of a terminal's first sixteen colours, and what xterm shows for them.
#[rustfmt::skip]
pub const TERMINAL_COLORS: [(&str, [u8; 3]); 16] = [
    ("black", [0, 0, 0]), ("red", [205, 0, 0]), ("green", [0, 205, 0]), ("yellow", [205, 205, 0]),
    ("blue", [0, 0, 238]), ("magenta", [205, 0, 205]), ("cyan", [0, 205, 205]), ("white", [229, 229, 229]),
    ("brightblack", [127, 127, 127]), ("brightred", [255, 0, 0]), ("brightgreen", [0, 255, 0]),
    ("brightyellow", [255, 255, 0]), ("brightblue", [92, 92, 255]), ("brightmagenta", [255, 0, 255]),
    ("brightcyan", [0, 255, 255]), ("brightwhite", [255, 255, 255]),
];

/// The number of the terminal's colour called `name`, such as `brightred` or `color-208`.
pub fn palette_index(name: &str) -> Option<u8> {
    let named = TERMINAL_COLORS.iter().position(|(known, _)| *known == name);
    named.map(|index| index as u8).or_else(|| name.strip_prefix("color-")?.parse().ok())
}

/// What a terminal of 256 colours shows for `index`.
pub fn palette_color(index: u8) -> [u8; 3] {
    match index {
        0..16 => TERMINAL_COLORS[usize::from(index)].1,
        16..232 => {
            [36, 6, 1].map(|weight| (index - 16) / weight % 6).map(|level| if level == 0 { 0 } else { 55 + 40 * level })
        }
        _ => [8 + 10 * (index - 232); 3],
    }
}

/// The one of a terminal's first `count` colours that is most like `rgb`. No grey stands in for a clear tint.
pub fn nearest_in_palette(rgb: [u8; 3], count: usize) -> u8 {
    /// In radians from grey.
    const TINT: f64 = 0.065;
    let [r, g, b] = rgb.map(f64::from);
    let is_tinted = ((r + g + b) / (3.0 * (r * r + g * g + b * b)).sqrt()).acos() >= TINT;
    let distance = |other: [u8; 3]| (0..3).map(|i| u32::from(rgb[i].abs_diff(other[i])).pow(2)).sum::<u32>();
    // Users change the first sixteen, so they are taken only if there are no others.
    let indexes = (0..=u8::MAX).take(count).skip(if count >= 256 { 16 } else { 0 });
    let candidates =
        indexes.map(|index| (index, palette_color(index))).filter(|(_, [r, g, b])| !is_tinted || r != g || g != b);
    candidates.min_by_key(|&(_, color)| distance(color)).map_or(0, |(index, _)| index)
}

/// Each name in `rgb.txt`, which is the X Window System's list, from X.Org, under the MIT licence.
pub fn names() -> impl Iterator<Item = &'static str> {
    lines().map(|(_, name)| name)
}

/// The numbers and the name on each line.
fn lines() -> impl Iterator<Item = (&'static str, &'static str)> {
    let split = |line: &'static str| line.split_at_checked(line.find(|c: char| c.is_ascii_alphabetic())?);
    include_str!("rgb.txt").lines().filter(|line| !line.starts_with('!')).filter_map(split)
}

fn named(text: &str) -> Option<Rgb> {
    let is_it =
        |name: &str| name.bytes().filter(|&byte| byte != b' ').map(|byte| byte.to_ascii_lowercase()).eq(text.bytes());
    let numbers = lines().find(|(_, name)| is_it(name))?.0.split_whitespace();
    numbers.map(|number| Some(number.parse::<u16>().ok()? * 257)).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// The colour that a name or a numeric notation stands for.
pub fn parse(text: &str) -> Option<Rgb> {
    parse_canonical(&text.replace(' ', "").to_lowercase())
}

/// Like `parse`, but a name must be in lower case and without spaces.
pub fn parse_canonical(text: &str) -> Option<Rgb> {
    numeric(text).or_else(|| named(text))
}

/// The colour that `#RGB`, `rgb:R/G/B` or `rgbi:R/G/B` stands for.
pub fn numeric(text: &str) -> Option<Rgb> {
    let components: Option<Vec<u16>> = if let Some(digits) = text.strip_prefix('#') {
        let size = digits.len().is_multiple_of(3).then_some(digits.len() / 3)?;
        (0..3).map(|index| hexadecimal(digits.get(index * size..(index + 1) * size)?)).collect()
    } else if let Some(fields) = text.strip_prefix("rgb:") {
        fields.split('/').map(hexadecimal).collect()
    } else {
        text.strip_prefix("rgbi:")?.split('/').map(fraction).collect()
    };
    components?.try_into().ok()
}

fn hexadecimal(digits: &str) -> Option<u16> {
    let is_valid = digits.len() <= 4 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    let value = u32::from_str_radix(digits, 16).ok().filter(|_| is_valid)?;
    u16::try_from(value * 65535 / ((1 << (4 * digits.len())) - 1)).ok()
}

fn fraction(text: &str) -> Option<u16> {
    text.parse::<f64>().ok().filter(|value| (0.0..=1.0).contains(value)).map(|value| (value * 65535.0).round() as u16)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn notations_agree_and_bad_ones_are_refused() {
        for text in ["Dark Orange", "#ff8c00", "#FFFF8C8C0000", "rgb:f/8c/000"] {
            assert_eq!(parse(text), Some([65535, 35980, 0]), "{text}");
        }
        for text in ["", "#", "#12", "#é1", "#+1+1+1", "rgb:1/2", "rgb:12345/1/1", "rgbi:2/0/0", "rgbi:nan/0/0"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
