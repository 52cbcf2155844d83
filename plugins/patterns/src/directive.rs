//! The syntax of what follows a percent sign in a template.

#[derive(PartialEq, Debug)]
pub struct Directive {
    flags: String,
    pub width: Option<usize>,
    pub precision: Option<usize>,
    pub letter: char,
    /// How many characters it takes up, not counting the percent sign.
    pub length: usize,
}

#[derive(Clone, Copy)]
#[repr(u8)]
pub enum Modifier {
    PadWithZeros = b'0',
    PadOnRight = b'-',
    CutStart = b'<',
    CutEnd = b'>',
    Upcase = b'^',
    Downcase = b'_',
}

impl Directive {
    /// The directive at the start of `text`.
    pub fn parse(text: &[char]) -> Option<Directive> {
        let number = |from: usize| {
            let digits: String = text[from..].iter().take_while(|c| c.is_ascii_digit()).collect();
            (!digits.is_empty()).then(|| (digits.parse().unwrap_or(usize::MAX), from + digits.len()))
        };
        let flags: String = text.iter().take_while(|c| " 0<>^_-".contains(**c)).collect();
        let (width, end) = number(flags.len()).unzip();
        let end = end.unwrap_or(flags.len());
        let (precision, end) = match text.get(end)? {
            '.' => number(end + 1).map(|(precision, end)| (Some(precision), end))?,
            _ => (None, end),
        };
        let letter = *text.get(end).filter(|c| c.is_alphabetic())?;
        Some(Directive { flags, width, precision, letter, length: end + 1 })
    }

    pub fn has(&self, modifier: Modifier) -> bool {
        self.flags.as_bytes().contains(&(modifier as u8))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_short_text_is_parsed_up_to_its_letter_or_refused() {
        let alphabet = ['0', '-', '7', '.', 'é', '%'];
        for seed in 0..6_usize.pow(5) {
            let text: Vec<char> = (0..5).map(|place| alphabet[seed / 6_usize.pow(place) % 6]).collect();
            if let Some(directive) = Directive::parse(&text) {
                assert_eq!(text.iter().position(|&c| c == 'é'), Some(directive.length - 1));
            }
        }
    }

    #[test]
    fn a_leading_zero_is_a_flag() {
        let directive = Directive::parse(&['0', '1', '0', '.', '2', 'a']).unwrap();
        assert!(directive.has(Modifier::PadWithZeros));
        assert_eq!((directive.width, directive.precision), (Some(10), Some(2)));
    }
}
