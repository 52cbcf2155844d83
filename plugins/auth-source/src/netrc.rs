//! The syntax of netrc files.

use std::ops::Range;

/// A name and its value. The `default` entry starts with a `machine` that has none.
pub type Field<'a> = (&'a str, Option<&'a str>);

#[derive(Clone)]
struct Word<'a> {
    text: &'a str,
    /// In bytes, with any quotes.
    span: Range<usize>,
}

struct Scanner<'a> {
    source: &'a str,
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    fn offset(&self) -> usize {
        self.source.len() - self.rest.len()
    }

    fn word(&mut self) -> Option<Word<'a>> {
        self.rest = self.rest.trim_ascii_start();
        let (start, rest) = (self.offset(), self.rest);
        let quoted = ['"', '\''].into_iter().find_map(|quote| rest.strip_prefix(quote)?.split_once(quote));
        let bare = || rest.split_at(rest.find(|c: char| c.is_ascii_whitespace()).unwrap_or(rest.len()));
        let (text, after) = quoted.filter(|(text, _)| !text.contains('\n')).unwrap_or_else(bare);
        self.rest = after;
        (!rest.is_empty()).then(|| Word { text, span: start..self.offset() })
    }

    fn skip_past(&mut self, end: &str) {
        self.rest = self.rest.split_once(end).map_or("", |(_, rest)| rest);
    }
}

impl<'a> Iterator for Scanner<'a> {
    type Item = (&'a str, Option<Word<'a>>);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if self.rest.trim_ascii_start().starts_with('#') {
                self.rest = self.rest.trim_ascii_start();
                self.skip_past("\n");
                continue;
            }
            match self.word()?.text {
                "default" => return Some(("machine", None)),
                "macdef" => self.skip_past("\n\n"),
                name => return Some((name, Some(self.word()?))),
            }
        }
    }
}

pub fn parse(source: &str) -> Vec<Vec<Field<'_>>> {
    let mut entries: Vec<Vec<Field>> = Vec::new();
    for (name, value) in (Scanner { source, rest: source }) {
        let field = (name, value.map(|word| word.text));
        match entries.last_mut() {
            Some(entry) if name != "machine" => entry.push(field),
            _ => entries.push(vec![field]),
        }
    }
    entries
}

/// The byte ranges of the passwords in `source`.
pub fn secrets(source: &str) -> impl Iterator<Item = Range<usize>> {
    let fields = Scanner { source, rest: source };
    fields.filter(|(name, _)| matches!(*name, "password" | "secret")).filter_map(|(_, value)| Some(value?.span))
}

/// `value` as a word, unless the syntax has no way to write it.
pub fn quote(value: &str) -> Option<String> {
    if !value.is_empty() && !value.starts_with(['"', '\'', '#']) && !value.contains(char::is_whitespace) {
        return Some(value.to_owned());
    }
    let quote = ['"', '\''].into_iter().find(|&quote| !value.contains([quote, '\n', '\r']))?;
    Some(format!("{quote}{value}{quote}"))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::{parse, quote, secrets};

    #[test]
    fn comments_and_macros_are_skipped_and_default_starts_an_entry() {
        let source = "# c\nmachine a password 'x y' # d\nmacdef init\ncd pub\n\ndefault login #1";
        let expected =
            [[("machine", Some("a")), ("password", Some("x y"))], [("machine", None), ("login", Some("#1"))]];
        assert_eq!(parse(source), expected);
        assert_eq!(secrets(source).map(|span| &source[span]).collect::<Vec<_>>(), ["'x y'"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn a_written_value_reads_back(value in "[a é#'\"\\\\\n\t]{0,8}") {
            if let Some(word) = quote(&value) {
                let line = format!("password {word} port 1\n");
                prop_assert_eq!(parse(&line), [[("password", Some(&*value)), ("port", Some("1"))]]);
            }
        }
    }
}
