//! Colours as text: names and numeric notations.

use std::collections::HashMap;
use std::sync::LazyLock;

/// Red, green and blue.
pub type Rgb = [u16; 3];

static NAMES: LazyLock<HashMap<String, Rgb>> = LazyLock::new(|| {
    let entry = |line: &str| {
        let mut words = line.split_whitespace();
        let mut component = || Some(words.next()?.parse::<u16>().ok()? * 257);
        let rgb = [component()?, component()?, component()?];
        Some((words.collect::<String>().to_lowercase(), rgb))
    };
    include_str!("rgb.txt").lines().filter_map(entry).collect()
});

/// The colour that a name or a numeric notation stands for.
pub fn parse(text: &str) -> Option<Rgb> {
    parse_canonical(&text.replace(' ', "").to_lowercase())
}

/// Like `parse`, but a name must be in lower case and without spaces.
pub fn parse_canonical(text: &str) -> Option<Rgb> {
    NAMES.get(text).copied().or_else(|| numeric(text))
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
