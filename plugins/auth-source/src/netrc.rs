//! The format of `.netrc` and `.authinfo` files.

/// The names and values of one credential.
pub type Entry = Vec<(String, String)>;

pub fn field<'a>(entry: &'a Entry, name: &str) -> Option<&'a str> {
    entry.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
}

/// What Lisp calls the field that a file calls `name`.
pub fn lisp_name(name: &str) -> &str {
    match name {
        "machine" => "host",
        "login" | "account" => "user",
        "protocol" => "port",
        "password" => "secret",
        other => other,
    }
}

fn words(line: &str) -> Vec<String> {
    let (mut words, mut rest) = (Vec::new(), line.chars().peekable());
    while let Some(first) = rest.find(|c| !c.is_whitespace()) {
        let mut word = String::new();
        match first {
            '#' if words.last().is_none_or(|name| name != "password") => break,
            '"' | '\'' => {
                while let Some(c) = rest.next().filter(|&c| c != first) {
                    word.push(rest.next_if(|next| c == '\\' && [first, '\\'].contains(next)).unwrap_or(c));
                }
            }
            _ => word.extend([first].into_iter().chain(rest.by_ref().take_while(|c| !c.is_whitespace()))),
        }
        words.push(word);
    }
    words
}

pub fn parse(text: &str) -> Vec<Entry> {
    let (mut entries, mut words) = (Vec::<Entry>::new(), text.lines().flat_map(words));
    while let Some(name) = words.next() {
        if name == "machine" || name == "default" {
            entries.push(Vec::new());
        }
        if name != "default"
            && let (Some(value), Some(entry)) = (words.next(), entries.last_mut())
        {
            entry.push((lisp_name(&name).to_owned(), value));
        }
    }
    entries
}

pub fn line(entry: &Entry) -> String {
    let pair = |(own, name): (&str, &str)| {
        let value = field(entry, own)?;
        let is_plain = !value.is_empty() && !value.contains([' ', '\t', '"', '\'', '#']);
        let quoted = format!("\"{}\"", value.replace('\\', "\\\\").replace('"', "\\\""));
        Some(format!("{name} {}", if is_plain { value } else { &quoted }))
    };
    let names = [("host", "machine"), ("user", "login"), ("port", "port"), ("secret", "password")];
    names.into_iter().filter_map(pair).collect::<Vec<_>>().join(" ") + "\n"
}

#[cfg(test)]
mod tests {
    use super::{field, line, parse};

    #[test]
    fn entries_span_lines_and_are_written_as_they_read() {
        let entries = parse("# note\r\nmachine a\r\n login u password \"x \\\"#\\\\\" # why\ndefault password #1");
        assert_eq!([field(&entries[0], "secret"), field(&entries[1], "secret")], [Some("x \"#\\"), Some("#1")]);
        assert_eq!(parse(&line(&entries[0])), entries[..1]);
    }
}
