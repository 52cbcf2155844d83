//! The nesting of printed Lisp text.

use tenon_plugin_api::prelude::*;

const MAX_DEPTH: usize = 200;

pub struct Node<'a> {
    /// The white space before it.
    pub gap: &'a str,
    /// All of its text, with any quote or dot before it.
    pub text: &'a str,
    pub shape: Shape<'a>,
}

pub enum Shape<'a> {
    Atom,
    Comment,
    /// `open` ends with the opening bracket.
    List {
        open: &'a str,
        elements: Vec<Node<'a>>,
    },
}

pub fn parse(text: &str) -> Result<Vec<Node<'_>>> {
    match elements(text, 0)? {
        (nodes, "") => Ok(nodes),
        _ => Err(Error::new("Unbalanced parentheses")),
    }
}

/// The nodes up to a closing bracket or the end, and the text from there on.
fn elements(mut text: &str, depth: usize) -> Result<(Vec<Node<'_>>, &str)> {
    if depth > MAX_DEPTH {
        return Err(Error::new(format!("Cannot lay out lists that nest more than {MAX_DEPTH} deep")));
    }
    let mut nodes = Vec::new();
    loop {
        let start = text.trim_ascii_start();
        if start.is_empty() || start.starts_with([')', ']']) {
            return Ok((nodes, start));
        }
        let body = after_prefixes(start);
        let (shape, rest) = if start.starts_with(';') {
            (Shape::Comment, &start[start.find('\n').unwrap_or(start.len())..])
        } else if let Some(inside) = body.strip_prefix(['(', '[']) {
            let (elements, rest) = elements(inside, depth + 1)?;
            let rest = rest.get(1..).ok_or_else(|| Error::new("Unbalanced parentheses"))?;
            (Shape::List { open: before(start, inside), elements }, rest)
        } else if let Some(inside) = body.strip_prefix('"') {
            (Shape::Atom, skip_to(inside, |c| c == '"').get(1..).ok_or_else(|| Error::new("Unterminated string"))?)
        } else if let Some(inside) = body.strip_prefix("#<") {
            (Shape::Atom, inside.split_once('>').map_or("", |(_, rest)| rest))
        } else {
            let name =
                body.strip_prefix('?').and_then(|c| c.strip_prefix(['(', ')', '[', ']', '"', ';'])).unwrap_or(body);
            (Shape::Atom, skip_to(name, |c| c.is_ascii_whitespace() || "()[]\";".contains(c)))
        };
        nodes.push(Node { gap: before(text, start), text: before(start, rest), shape });
        text = rest;
    }
}

fn before<'a>(text: &'a str, rest: &str) -> &'a str {
    &text[..text.len() - rest.len()]
}

/// Skips what must stay with the expression after it: a dot, quotes, and marks such as `#s` and `#1=`.
fn after_prefixes(text: &str) -> &str {
    let mut text = text.strip_prefix(". ").unwrap_or(text);
    loop {
        text = text.trim_start_matches(['\'', '`', ',', '@']);
        let Some(mark) = text.strip_prefix('#') else { return text };
        let rest = mark.trim_start_matches(|c: char| c.is_ascii_digit() || "sf^&".contains(c));
        match rest.strip_prefix(['=', '\'']) {
            Some(rest) => text = rest,
            None if rest.starts_with(['(', '[', '"']) => return rest,
            None => return text,
        }
    }
}

/// The text from the first character that `stops` accepts and no backslash escapes.
fn skip_to(text: &str, stops: impl Fn(char) -> bool) -> &str {
    let mut characters = text.char_indices();
    while let Some((index, c)) = characters.next() {
        if c == '\\' {
            characters.next();
        } else if stops(c) {
            return &text[index..];
        }
    }
    ""
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_short_text_is_refused_or_kept_whole() {
        let alphabet: Vec<char> = "()\"\\#'. é;?\n".chars().collect();
        for seed in 0..12_usize.pow(5) {
            let text: String = (0..5).map(|place| alphabet[seed / 12_usize.pow(place) % 12]).collect();
            if let Ok(nodes) = parse(&text) {
                let joined: String = nodes.iter().flat_map(|node| [node.gap, node.text]).collect();
                assert_eq!(joined.trim_end(), text.trim_end());
            }
        }
    }
}
