//! Recognising and crossing comments.

use tenon_lisp::prelude::*;
use tenon_lisp::text::syntax::{Syntax, SyntaxClass};

use super::Scanner;
use crate::buffer::current;

variables! {
    /// Non-nil means that an escaped comment ender does not end a comment.
    static END_CAN_BE_ESCAPED: Local("comment-end-can-be-escaped") = NIL;
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    /// Delimited by characters with the same b and c flags.
    Flags(u8),
    Fence,
}

/// A comment that is open.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Comment {
    pub style: Style,
    /// How deep it is, if it is of a kind that nests.
    pub depth: Option<usize>,
}

impl Comment {
    fn delimited_by(inner: Syntax, outer: Syntax) -> Comment {
        Comment {
            style: Style::Flags(inner.comment_style(outer)),
            depth: (inner.nests() || outer.nests()).then_some(1),
        }
    }

    fn is_same_kind(self, other: Comment) -> bool {
        self.style == other.style && self.depth.is_some() == other.depth.is_some()
    }
}

impl Scanner {
    /// The comment that starts at `at`, whose syntax is given, and the position after its opener.
    #[inline]
    pub(super) fn comment_opener(&self, syntax: Syntax, at: usize, limit: usize) -> Option<(Comment, usize)> {
        if syntax.may_begin_pair() && at + 1 < limit && syntax.starts_comment_with(self.at(at + 1)) {
            return Some((Comment::delimited_by(self.at(at + 1), syntax), at + 2));
        }
        match syntax.class() {
            SyntaxClass::CommentStart => Some((Comment::delimited_by(syntax, syntax), at + 1)),
            SyntaxClass::CommentFence => Some((Comment { style: Style::Fence, depth: None }, at + 1)),
            _ => None,
        }
    }

    /// The position after the ender of `comment` that is at `at`, if there is one.
    fn comment_ender(&self, comment: Comment, syntax: Syntax, at: usize, limit: usize) -> Option<usize> {
        let ends_alone = match syntax.class() {
            SyntaxClass::CommentEnd => comment.is_same_kind(Comment::delimited_by(syntax, syntax)),
            class => class == SyntaxClass::CommentFence && comment.style == Style::Fence,
        };
        let ends_as_pair = || {
            let next = if syntax.may_begin_pair() && at + 1 < limit { self.at(at + 1) } else { Syntax::default() };
            syntax.ends_comment_with(next) && comment.is_same_kind(Comment::delimited_by(syntax, next))
        };
        if ends_alone { Some(at + 1) } else { ends_as_pair().then_some(at + 2) }
    }

    /// From inside `comment` at `at`, the position after its end; or if `limit` comes first, how it stands there.
    pub(super) fn comment_end(
        &self,
        mut comment: Comment,
        mut at: usize,
        limit: usize,
    ) -> std::result::Result<usize, Comment> {
        let honours_escapes = END_CAN_BE_ESCAPED.is_true();
        while at < limit {
            let syntax = self.at(at);
            if let Some(after) = self.comment_ender(comment, syntax, at, limit) {
                match comment.depth {
                    Some(depth @ 2..) => (comment.depth, at) = (Some(depth - 1), after),
                    _ => return Ok(after),
                }
            } else if let Some(depth) = comment.depth
                && let Some((_, after)) =
                    self.comment_opener(syntax, at, limit).filter(|(inner, _)| inner.is_same_kind(comment))
            {
                (comment.depth, at) = (Some(depth + 1), after);
            } else {
                at += 1 + usize::from(
                    honours_escapes && matches!(syntax.class(), SyntaxClass::Escape | SyntaxClass::CharQuote),
                );
            }
        }
        Err(comment)
    }

    /// The start of the comment that ends at `end`, if one does. Only a parse from the front can tell.
    pub(super) fn comment_ending_at(&self, end: usize) -> Result<Option<usize>> {
        let last = self.at(end - 1);
        let is_pair = end - 1 > self.buffer.start() && self.at(end - 2).ends_comment_with(last);
        if !is_pair && !matches!(last.class(), SyntaxClass::CommentEnd | SyntaxClass::CommentFence) {
            return Ok(None);
        }
        let inside = end - 1 - usize::from(is_pair);
        let state = self.state_at(inside)?;
        Ok(state
            .comment
            .filter(|&comment| self.comment_end(comment, inside, end) == Ok(end))
            .and(state.construct_start))
    }

    /// Crosses white space and one comment, or as the error stops at whatever else comes first.
    fn cross_comment(&self, mut at: usize) -> std::result::Result<usize, usize> {
        let end = self.buffer.end();
        while at < end {
            let syntax = self.at(at);
            if let Some((comment, inside)) = self.comment_opener(syntax, at, end) {
                return self.comment_end(comment, inside, end).map_err(|_| end);
            }
            if !self.is_blank(syntax, at) {
                break;
            }
            at += 1;
        }
        Err(at)
    }

    fn cross_comment_backward(&self, mut at: usize) -> Result<std::result::Result<usize, usize>> {
        while at > self.buffer.start() {
            if let Some(start) = self.comment_ending_at(at)? {
                return Ok(Ok(start));
            }
            if !self.is_blank(self.at(at - 1), at - 1) || self.is_quoted(at - 1) {
                break;
            }
            at -= 1;
        }
        Ok(Err(at))
    }

    fn is_blank(&self, syntax: Syntax, at: usize) -> bool {
        syntax.class() == SyntaxClass::Whitespace
            || (syntax.class() == SyntaxClass::CommentEnd && self.buffer.char_after(at) == Some(0x0A))
    }
}

/// Move forward over COUNT comments and the white space before them, or backward if it is negative.
/// Return t if there were that many; otherwise stop at whatever else was found and return nil.
#[primitive]
fn forward_comment(count: i64) -> Result<bool> {
    let (scanner, buffer) = (Scanner::new(&current())?, current());
    for _ in 0..count.unsigned_abs() {
        let crossing = if count > 0 {
            scanner.cross_comment(buffer.point())
        } else {
            scanner.cross_comment_backward(buffer.point())?
        };
        buffer.goto(crossing.unwrap_or_else(|obstacle| obstacle));
        if crossing.is_err() {
            return Ok(false);
        }
    }
    Ok(true)
}
