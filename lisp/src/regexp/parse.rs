//! The syntax of regexps.

use super::charset::{CharSet, NamedClass};
use crate::prelude::*;
use crate::text::syntax::SyntaxClass;

const REPEAT_LIMIT: usize = 0xFFFF;
const GROUP_LIMIT: usize = 4096;
const NESTING_LIMIT: usize = 1000;

pub(super) struct Tree {
    pub root: Node,
    /// The highest group number.
    pub groups: usize,
}

#[derive(Clone)]
pub(super) enum Node {
    One(Test),
    Assert(Assertion),
    Backreference(usize),
    Group(usize, Box<Node>),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat(Box<Node>, Repetition),
}

/// What one character must be.
#[derive(Clone)]
pub(super) enum Test {
    Char(Char),
    NotNewline,
    Set(Box<CharSet>),
    /// The class is `None` if the pattern names one that does not exist.
    Syntax {
        class: Option<SyntaxClass>,
        is_negated: bool,
    },
    Category {
        name: u8,
        is_negated: bool,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Assertion {
    LineStart,
    LineEnd,
    TextStart,
    TextEnd,
    Point,
    WordBoundary,
    NotWordBoundary,
    WordStart,
    WordEnd,
    SymbolStart,
    SymbolEnd,
}

#[derive(Clone, Copy)]
pub(super) struct Repetition {
    pub min: usize,
    /// `usize::MAX` for no limit.
    pub max: usize,
    pub is_greedy: bool,
}

pub(super) fn literal(text: &Text) -> Tree {
    Tree { root: Node::Sequence(text.wide_chars().map(|c| Node::One(Test::Char(c))).collect()), groups: 0 }
}

/// Parses `pattern`, in which a run of spaces stands for the regexp `spaces` if there is one.
pub(super) fn parse(pattern: &Text, spaces: Option<&Text>) -> Result<Tree> {
    let spaces = spaces.map(|spaces| parse(spaces, None)).transpose()?.map(|tree| tree.root);
    let chars: Vec<Char> = pattern.wide_chars().collect();
    let mut parser = Parser { rest: &chars, groups: 0, open: Vec::new(), spaces };
    let root = parser.choice()?;
    if parser.rest.is_empty() { Ok(Tree { root, groups: parser.groups }) } else { Err(invalid("Unmatched ) or \\)")) }
}

fn invalid(reason: &str) -> Error {
    signal!("invalid-regexp", reason)
}

struct Parser<'a> {
    rest: &'a [Char],
    groups: usize,
    /// The groups that are open; a shy one is zero.
    open: Vec<usize>,
    spaces: Option<Node>,
}

impl Parser<'_> {
    fn is_at(&self, text: &str) -> bool {
        self.rest.len() >= text.len() && text.bytes().zip(self.rest).all(|(byte, &c)| Char::from(byte) == c)
    }

    fn consume(&mut self, text: &str) -> bool {
        let is_there = self.is_at(text);
        self.rest = &self.rest[if is_there { text.len() } else { 0 }..];
        is_there
    }

    fn next(&mut self) -> Option<Char> {
        self.rest.split_off_first().copied()
    }

    fn number(&mut self) -> Option<usize> {
        let mut number = None;
        while let Some(digit) = self.rest.first().and_then(|&c| char::from_u32(c)?.to_digit(10)) {
            number = Some(number.unwrap_or(0_usize).saturating_mul(10).saturating_add(digit as usize));
            self.next();
        }
        number
    }

    fn is_at_branch_end(&self) -> bool {
        self.rest.is_empty() || self.is_at("\\|") || self.is_at("\\)")
    }

    fn choice(&mut self) -> Result<Node> {
        let mut branches = vec![self.branch()?];
        while self.consume("\\|") {
            branches.push(self.branch()?);
        }
        Ok(if branches.len() == 1 { branches.remove(0) } else { Node::Choice(branches) })
    }

    fn branch(&mut self) -> Result<Node> {
        let mut nodes = Vec::new();
        if self.consume("^") {
            nodes.push(Node::Assert(Assertion::LineStart));
        }
        let mut stacked = 0;
        while !self.is_at_branch_end() {
            let has_operand = !matches!(nodes[..], [] | [Node::Assert(Assertion::LineStart | Assertion::TextStart)]);
            let repetition = if has_operand { self.repetition()? } else { None };
            stacked = if repetition.is_some() { stacked + 1 } else { 0 };
            let node = match repetition {
                Some(_) if stacked > 10 => return Err(invalid("Regular expression too big")),
                Some(repetition) => Node::Repeat(Box::new(nodes.remove(nodes.len() - 1)), repetition),
                None => self.atom()?,
            };
            nodes.push(node);
        }
        Ok(if nodes.len() == 1 { nodes.remove(0) } else { Node::Sequence(nodes) })
    }

    fn repetition(&mut self) -> Result<Option<Repetition>> {
        if self.consume("\\{") {
            let min = self.number().unwrap_or(0);
            let max = if self.consume(",") { self.number() } else { Some(min) };
            let is_valid = min <= max.unwrap_or(REPEAT_LIMIT) && max.unwrap_or(0) <= REPEAT_LIMIT;
            return match self.consume("\\}") {
                true if is_valid => Ok(Some(Repetition { min, max: max.unwrap_or(usize::MAX), is_greedy: true })),
                false if self.rest.is_empty() => Err(invalid("Unmatched \\{")),
                _ => Err(invalid("Invalid content of \\{\\}")),
            };
        }
        let mut found: Option<Repetition> = None;
        while let Some((operator, min, max)) = [("*", 0, usize::MAX), ("+", 1, usize::MAX), ("?", 0, 1)]
            .into_iter()
            .find(|(operator, ..)| self.consume(operator))
        {
            found = Some(match found {
                Some(earlier) if operator == "?" => Repetition { is_greedy: false, ..earlier },
                Some(earlier) => Repetition { min: earlier.min.min(min), max, ..earlier },
                None => Repetition { min, max, is_greedy: true },
            });
        }
        Ok(found)
    }

    fn atom(&mut self) -> Result<Node> {
        let c = self.next().unwrap_or_default();
        Ok(match char::from_u32(c).unwrap_or_default() {
            '.' => Node::One(Test::NotNewline),
            '$' if self.is_at_branch_end() => Node::Assert(Assertion::LineEnd),
            '[' => Node::One(Test::Set(Box::new(self.set()?))),
            '\\' => self.escape()?,
            ' ' if let Some(spaces) = self.spaces.clone() => {
                let is_operand = |this: &Self| ["*", "+", "?", "\\{"].iter().any(|operator| this.is_at(operator));
                while !is_operand(self) && self.consume(" ") {}
                if is_operand(self) { Node::One(Test::Char(c)) } else { spaces }
            }
            _ => Node::One(Test::Char(c)),
        })
    }

    fn escape(&mut self) -> Result<Node> {
        let c = self.next().ok_or_else(|| invalid("Trailing backslash"))?;
        let letter = char::from_u32(c).unwrap_or_default();
        let is_negated = letter.is_ascii_uppercase();
        let mut designator = || self.next().ok_or_else(|| invalid("Premature end of regular expression"));
        Ok(match letter {
            '(' => self.group()?,
            'w' | 'W' => Node::One(Test::Syntax { class: Some(SyntaxClass::Word), is_negated }),
            's' | 'S' => Node::One(Test::Syntax { class: SyntaxClass::from_designator(designator()?), is_negated }),
            'c' | 'C' => Node::One(Test::Category { name: designator()?.min(0x7F) as u8, is_negated }),
            '`' => Node::Assert(Assertion::TextStart),
            '\'' => Node::Assert(Assertion::TextEnd),
            '=' => Node::Assert(Assertion::Point),
            'b' => Node::Assert(Assertion::WordBoundary),
            'B' => Node::Assert(Assertion::NotWordBoundary),
            '<' => Node::Assert(Assertion::WordStart),
            '>' => Node::Assert(Assertion::WordEnd),
            '_' => match designator()? {
                0x3C => Node::Assert(Assertion::SymbolStart),
                0x3E => Node::Assert(Assertion::SymbolEnd),
                _ => return Err(invalid("Invalid regular expression")),
            },
            '1'..='9' => match (c - '0' as Char) as usize {
                group if group > self.groups || self.open.contains(&group) => {
                    return Err(invalid("Invalid back reference"));
                }
                group => Node::Backreference(group),
            },
            _ => Node::One(Test::Char(c)),
        })
    }

    fn group(&mut self) -> Result<Node> {
        let number = if self.consume("?") {
            match (self.number(), self.consume(":")) {
                (None, true) => 0,
                (Some(number @ 1..), true) if !self.open.contains(&number) => number,
                _ => return Err(invalid("Invalid regular expression")),
            }
        } else {
            self.groups + 1
        };
        if number > GROUP_LIMIT || self.open.len() > NESTING_LIMIT {
            return Err(invalid("Regular expression too big"));
        }
        crate::eval::stack::check()?;
        self.groups = self.groups.max(number);
        self.open.push(number);
        let inner = self.choice()?;
        self.open.pop();
        if !self.consume("\\)") {
            return Err(invalid("Unmatched ( or \\("));
        }
        Ok(match inner {
            // Parentheses make even an anchor something to repeat.
            Node::Assert(_) if number == 0 => Node::Sequence(vec![inner]),
            _ if number == 0 => inner,
            _ => Node::Group(number, Box::new(inner)),
        })
    }

    fn set(&mut self) -> Result<CharSet> {
        let mut set = CharSet::default();
        set.is_negated = self.consume("^");
        let mut is_first = true;
        while std::mem::take(&mut is_first) || !self.consume("]") {
            if let Some((class, length)) = NamedClass::parse(self.rest) {
                set.classes.push(class.ok_or_else(|| invalid("Invalid character class name"))?);
                self.rest = &self.rest[length..];
                continue;
            }
            let first = self.next().ok_or_else(|| invalid("Unmatched [ or [^"))?;
            let last = if !self.is_at("-]") && self.consume("-") { self.next().unwrap_or(first) } else { first };
            set.ranges.push(first..=last);
        }
        Ok(set)
    }
}
