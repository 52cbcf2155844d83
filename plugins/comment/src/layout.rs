//! The delimiters that a style puts around commented-out lines.

use crate::delimiters::{reverse, strip};

/// What goes before and after the text of lines.
#[derive(Clone, PartialEq, Debug)]
pub struct Frame {
    /// Before the first line.
    pub start: String,
    /// After the last line.
    pub end: String,
    /// Before the other lines.
    pub next_start: String,
    /// After the other lines.
    pub next_end: String,
}

fn width(text: &str) -> usize {
    text.chars().count()
}

impl Frame {
    /// The lines above and below a box around text that is `columns` wide.
    pub fn box_edges(&self, columns: usize) -> (String, String) {
        let filler = strip(&self.start).chars().last().unwrap_or(' ').to_string();
        let edge = |left: &str, right: &str| {
            let total = width(left) + columns + width(right);
            let (left, right) = (left.trim_end(), right.trim_start());
            format!("{left}{}{right}", filler.repeat(total.saturating_sub(width(left) + width(right))))
        };
        (edge(&self.start, &self.next_end), edge(&self.next_start, &self.end))
    }

    /// Makes one comment of all the lines, whose later ones start with `continuation`.
    pub fn joined(self, continuation: String, is_aligned: bool) -> Frame {
        let next_end = if is_aligned { reverse(&continuation).trim_end().to_owned() } else { String::new() };
        Frame { next_start: continuation, next_end, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::Frame;

    #[test]
    fn a_box_is_as_wide_as_its_lines() {
        let [start, end, next_start, next_end] = ["/* ", " */", "/* ", " */"].map(String::from);
        let frame = Frame { start, end, next_start, next_end };
        assert_eq!(frame.box_edges(3), ("/*******/".into(), "/*******/".into()));
        assert_eq!(frame.joined(" * ".into(), true).box_edges(3), ("/*******".into(), " *******/".into()));
    }
}
