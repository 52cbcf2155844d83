//! The syntax of a widget's `:format` and `:entry-format`.

#[derive(PartialEq, Debug)]
pub enum Piece<'a> {
    Text(&'a str),
    /// The character after a `%`.
    Escape(char),
}

pub fn pieces(mut format: &str) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        let mut chars = format.chars();
        let (piece, rest) = match (chars.next()?, chars.next()) {
            ('%', Some('%') | None) => (Piece::Text("%"), chars.as_str()),
            ('%', Some(escape)) => (Piece::Escape(escape), chars.as_str()),
            _ => {
                let (text, rest) = format.split_at(format.find('%').unwrap_or(format.len()));
                (Piece::Text(text), rest)
            }
        };
        format = rest;
        Some(piece)
    })
}

#[cfg(test)]
mod tests {
    use super::Piece::{Escape, Text};
    use super::pieces;

    #[test]
    fn a_doubled_or_final_percent_sign_is_text() {
        let found: Vec<_> = pieces("é%v%%%é: %").collect();
        assert_eq!(found, [Text("é"), Escape('v'), Text("%"), Escape('é'), Text(": "), Text("%")]);
    }
}
