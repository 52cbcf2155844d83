//! Where lines break, and how far the new ones are indented.

use tenon_plugin_api::prelude::*;
use unicode_width::UnicodeWidthStr;

use crate::tree::{Node, Shape};

const BODY_INDENT: usize = 2;

pub struct Style<'a> {
    pub width: usize,
    /// `None` to indent with spaces only.
    pub tab_width: Option<usize>,
    pub indent_of: &'a dyn Fn(&str) -> Result<Indent>,
}

/// How a list is indented, which its first element decides.
#[derive(Clone, Copy, PartialEq)]
pub enum Indent {
    Data,
    Call,
    Definition,
    /// So many special arguments, and then a body.
    Special(usize),
}

/// The text of `nodes`, which start at `column`.
pub fn fill(nodes: &[Node], column: usize, style: &Style) -> Result<String> {
    let mut page = Page { text: String::new(), column, line: 0, style };
    for node in nodes {
        page.write(node.gap);
        page.node(node)?;
    }
    Ok(page.text)
}

struct Page<'a> {
    text: String,
    column: usize,
    line: usize,
    style: &'a Style<'a>,
}

impl Page<'_> {
    fn write(&mut self, text: &str) {
        self.text.push_str(text);
        self.line += text.matches('\n').count();
        self.column = text.rsplit_once('\n').map_or_else(|| self.column + text.width(), |(_, last)| last.width());
    }

    fn new_line(&mut self, column: usize) {
        let (tabs, spaces) = self.style.tab_width.map_or((0, column), |width| (column / width, column % width));
        self.write(&format!("\n{}{}", "\t".repeat(tabs), " ".repeat(spaces)));
        self.column = column;
    }

    fn fits(&self, gap: &str, node: &Node) -> bool {
        !node.text.contains('\n') && self.column + gap.len() + node.text.width() <= self.style.width
    }

    fn node(&mut self, node: &Node) -> Result<()> {
        match &node.shape {
            Shape::List { open, elements } if !self.fits("", node) => {
                self.write(open);
                self.elements(elements)?;
                self.write(&node.text[node.text.len() - 1..]);
            }
            _ => self.write(node.text),
        }
        Ok(())
    }

    fn elements(&mut self, elements: &[Node]) -> Result<()> {
        let indent = match elements.first() {
            Some(Node { shape: Shape::Atom, text, .. })
                if !text.trim_start_matches(['\'', '`', ',', '#']).starts_with('"') =>
            {
                (self.style.indent_of)(text)?
            }
            _ => Indent::Data,
        };
        let (bracket, first_line) = (self.column.saturating_sub(1), self.line);
        let (mut aligned, mut must_break) = (self.column, false);
        for (index, element) in elements.iter().enumerate() {
            let starts_body =
                index > 0 && indent == Indent::Special(index - 1) || index == 3 && indent == Indent::Definition;
            let is_due = must_break || starts_body || element.gap.contains('\n');
            if index > 0 && (is_due || !self.fits(element.gap, element)) {
                aligned = match indent {
                    Indent::Definition if self.line == first_line => bracket + BODY_INDENT,
                    Indent::Special(count) if index <= count.min(2) => bracket + 2 * BODY_INDENT,
                    Indent::Special(count) if starts_body && (count == 0 || bracket + BODY_INDENT <= aligned) => {
                        bracket + BODY_INDENT
                    }
                    _ => aligned,
                };
                self.new_line(aligned);
            } else if index > 0 {
                self.write(element.gap);
                if index == 1 && indent != Indent::Data {
                    aligned = self.column;
                }
            }
            let line = self.line;
            self.node(element)?;
            must_break = self.line != line || matches!(element.shape, Shape::Comment);
        }
        if elements.last().is_some_and(|last| matches!(last.shape, Shape::Comment)) {
            self.new_line(aligned);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn calls_bodies_and_data_are_indented_each_in_their_way() {
        let indent_of = |name: &str| {
            Ok(match name {
                "progn" => Indent::Special(0),
                "let" | "while" => Indent::Special(1),
                "if" => Indent::Special(2),
                "lambda" => Indent::Definition,
                _ => Indent::Call,
            })
        };
        let style = Style { width: 10, tab_width: None, indent_of: &indent_of };
        for lines in ["(f aaa bbb\n   ccc)", "(while a\n  bbb c)", "((a) (b)\n (ccc))", "(a ; b\n   )"] {
            let text = if lines.contains(';') {
                lines.to_owned()
            } else {
                lines.split_whitespace().collect::<Vec<_>>().join(" ")
            };
            assert_eq!(fill(&crate::tree::parse(&text).unwrap(), 0, &style).unwrap(), lines);
        }
    }
}
