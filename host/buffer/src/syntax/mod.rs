//! Scanning text by its syntax: words, comments, strings and lists.

mod cache;
mod comments;
mod lists;
mod parse;
pub mod words;

pub(crate) use cache::Cache;
use tenon_lisp::prelude::*;
use tenon_lisp::text::syntax::{Syntax, SyntaxClass, SyntaxTable};

use crate::buffer::{Buffer, current};
use crate::position::Position;

variables! {
    /// Non-nil makes the `syntax-table' text property override the syntax table.
    static LOOKUP_PROPERTIES: Global("parse-sexp-lookup-properties") = NIL;
}

pub(crate) fn uses_properties(buffer: &Buffer) -> bool {
    LOOKUP_PROPERTIES.is_true() && (buffer.has_properties() || cache::PROPERTIZE_FUNCTION.is_true())
}

/// Reads the syntax of the current buffer's characters.
struct Scanner {
    buffer: Gc<Buffer>,
    table: SyntaxTable,
    uses_properties: bool,
    /// Where the text that `syntax-propertize-function` has not seen starts.
    unpropertized: std::cell::Cell<usize>,
}

impl Scanner {
    fn new(buffer: &Gc<Buffer>) -> Result<Scanner> {
        maybe_quit()?;
        Ok(Scanner {
            buffer: buffer.clone(),
            table: SyntaxTable::current(),
            uses_properties: uses_properties(buffer),
            unpropertized: 0.into(),
        })
    }

    #[inline]
    fn syntax_of(&self, c: Char, position: usize) -> Syntax {
        if !self.uses_properties {
            return self.table.get(c);
        }
        if position >= self.unpropertized.get() {
            // A failing function leaves the text with the syntax that it has; the scan can still be made.
            self.unpropertized.set(cache::propertize(&self.buffer, position + 1).unwrap_or(usize::MAX));
        }
        self.table.get_overridden(c, &self.buffer.text_property(position, &sym!("syntax-table")))
    }

    /// The syntax of the character after `position`; whitespace outside the accessible portion.
    #[inline]
    fn at(&self, position: usize) -> Syntax {
        self.buffer.char_after(position).map_or_else(Syntax::default, |c| self.syntax_of(c, position))
    }

    /// Whether the character after `position` follows an odd number of escapes.
    fn is_quoted(&self, position: usize) -> bool {
        let is_escape =
            |&before: &usize| matches!(self.at(before).class(), SyntaxClass::Escape | SyntaxClass::CharQuote);
        (self.buffer.start()..position).rev().take_while(is_escape).count() % 2 == 1
    }
}

/// Return the syntax of the character after POS as (CODE . MATCHING-CHAR), or nil if there is none.
#[primitive]
fn syntax_after(pos: Position) -> Option<Value> {
    let buffer = current();
    let position = pos.within(buffer.accessible())?;
    let c = buffer.char_after(position)?;
    let property =
        if LOOKUP_PROPERTIES.is_true() { buffer.char_property(position, &sym!("syntax-table")) } else { NIL };
    Some(if property.is_cons() { property } else { property.to().unwrap_or_else(|_| SyntaxTable::current()).0.get(c) })
}

/// Move backward over any characters that have prefix syntax.
#[primitive]
fn backward_prefix_chars() -> Result<()> {
    let scanner = Scanner::new(&current())?;
    crate::motion::skip(crate::motion::Direction::Backward, None, |c, position| {
        let syntax = scanner.syntax_of(c, position);
        (syntax.class() == SyntaxClass::Prefix || syntax.is_prefix()) && !scanner.is_quoted(position)
    });
    Ok(())
}
