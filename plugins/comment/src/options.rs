//! The variables through which modes and users describe comments.

use tenon_plugin_api::prelude::*;

/// Inserting and aligning comments.
#[group(parent = "fill")]
static COMMENT: Group = Group::new();

/// The text that starts a comment, or nil if the language has none.
#[variable(safe = "string-or-null-p")]
pub static COMMENT_START: Variable<Option<String>> = Variable::new(None);

/// The text that ends a comment, which is empty if the end of the line does.
#[variable(safe = "stringp")]
pub static COMMENT_END: Variable<Option<String>> = Variable::new(Some(""));

/// A regexp for the start of a comment, up to its text. If it has a group, the comment starts where that ends.
#[variable(safe = "stringp")]
pub static COMMENT_START_SKIP: Variable<Option<String>> = Variable::new(None);

/// A regexp for the end of a comment, from the end of its text.
#[variable(safe = "stringp")]
pub static COMMENT_END_SKIP: Variable<Option<String>> = Variable::new(None);

/// If non-nil, the text that starts a comment on a line of its own.
#[variable]
pub static BLOCK_COMMENT_START: Variable<Option<String>> = Variable::new(None);

/// The text that ends a comment that `block-comment-start' starts.
#[variable]
pub static BLOCK_COMMENT_END: Variable<Option<String>> = Variable::new(None);

/// The text that starts the later lines of a comment, or nil to work it out from `comment-start'.
#[variable]
pub static COMMENT_CONTINUE: Variable<Option<String>> = Variable::new(None);

/// How many more times than one a starter of one character is repeated when commenting out code.
#[variable]
pub static COMMENT_ADD: Variable<usize> = Variable::new(0);

/// Whether the syntax table finds comments, rather than regexps. `undecided' has that worked out.
#[variable]
pub static COMMENT_USE_SYNTAX: Variable<Value> = Variable::new("'undecided");

/// Non-nil means that comment delimiters in text that is commented out are made harmless.
#[variable]
pub static COMMENT_QUOTE_NESTED: Variable<bool> = Variable::new(true);

/// The function that makes the delimiters in the accessible text harmless.
/// It is given the starter, the ender, and whether to reverse the change.
#[variable]
pub static COMMENT_QUOTE_NESTED_FUNCTION: Variable<Function> = Variable::new("comment-quote-nested-default");

/// The function that gives the column for the comment at point: a number, a range (MIN . MAX), or nil to indent it
/// as code.
#[variable]
pub static COMMENT_INDENT_FUNCTION: Variable<Function> = Variable::new("comment-indent-default");

/// If non-nil, the function that inserts a comment on a line that has none.
#[variable]
pub static COMMENT_INSERT_COMMENT_FUNCTION: Variable<Option<Function>> = Variable::new(None);

/// The function that does the work of `comment-region'.
#[variable]
pub static COMMENT_REGION_FUNCTION: Variable<Function> = Variable::new("comment-region-default");

/// The function that does the work of `uncomment-region'.
#[variable]
pub static UNCOMMENT_REGION_FUNCTION: Variable<Function> = Variable::new("uncomment-region-default");

/// The function that breaks a line and carries on its comment. It is given whether the newline is to be soft.
#[variable]
pub static COMMENT_LINE_BREAK_FUNCTION: Variable<Function> = Variable::new("comment-indent-new-line");

/// The column for comments that follow code.
#[option(group = "comment", local, safe = "integerp")]
pub static COMMENT_COLUMN: Variable<usize> = Variable::new(32);

/// The column that comments should not go beyond, or nil for `fill-column'.
#[option(group = "comment")]
pub static COMMENT_FILL_COLUMN: Variable<Option<usize>> = Variable::new(None);

/// The least number of spaces between code and its comment.
#[option(group = "comment")]
pub static COMMENT_INLINE_OFFSET: Variable<usize> = Variable::new(1);

/// What goes between a comment's delimiters and its text: a string, a number of spaces, or nil.
#[option(group = "comment", custom_type = "(choice string integer (const nil))")]
pub static COMMENT_PADDING: Variable<Value> = Variable::new("\" \"");

/// Non-nil means that breaking a line inside a comment carries on the same comment rather than starts another.
#[option(group = "comment", safe = "booleanp")]
pub static COMMENT_MULTI_LINE: Variable<bool> = Variable::new(false);

/// Whether empty lines are commented out too. `eol' means only if comments end with their lines.
#[option(group = "comment", custom_type = "(choice (const nil) (const t) (const eol))")]
pub static COMMENT_EMPTY_LINES: Variable<Value> = Variable::new("nil");

/// Non-nil means that Auto Fill mode breaks lines only in comments, in modes that have them.
#[option(group = "comment")]
pub static COMMENT_AUTO_FILL_ONLY_COMMENTS: Variable<bool> = Variable::new(false);

/// The entry of `comment-styles' that `comment-region' follows.
#[option(group = "comment")]
pub static COMMENT_STYLE: Variable<Symbol> = Variable::new("indent");

/// The ways to comment out a region, each as (NAME MULTI ALIGN EXTRA INDENT DOC).
/// MULTI makes one comment of all the lines, ALIGN lines up the enders, and EXTRA adds lines above and below.
/// INDENT puts the starters at the text's indentation; `multi-char' does so only for long starters.
#[variable]
pub static COMMENT_STYLES: Variable<Value> = Variable::new(
    r#"'((plain nil nil nil nil "A comment for each line, at the left edge")
         (indent-or-triple nil nil nil multi-char "Like plain for a starter of one character, else like indent")
         (indent nil nil nil t "A comment for each line, indented")
         (aligned nil t nil t "Like indent, with the enders in a column")
         (box nil t t t "Like aligned, with a top and a bottom")
         (extra-line t nil t t "One comment, with its delimiters on their own lines")
         (multi-line t nil nil t "One comment")
         (box-multi t t t t "One comment in a box"))"#,
);
