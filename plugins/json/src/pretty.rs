//! Commands that lay out the JSON in a buffer.

use tenon_plugin_api::prelude::*;

use crate::encode::{JSON_ENCODING_OBJECT_SORT_PREDICATE, JSON_ENCODING_PRETTY_PRINT, json_encode};
use crate::read::{json_read, json_skip_whitespace};
use crate::shape::Shape;

/// Lay out the JSON values from BEGIN to END. With MINIMIZE, the prefix argument, make them compact instead.
#[command(interactive = "r\nP")]
fn json_pretty_print(editor: &Editor, begin: Position, end: Position, minimize: Flag) -> Result<()> {
    let rewrite = || {
        editor.run("narrow-to-region", (begin, end))?;
        editor.goto(editor.start());
        loop {
            json_skip_whitespace(editor)?;
            let start = editor.point();
            if start == editor.end() {
                return Ok(());
            }
            let text = json_encode(editor, json_read(editor)?)?;
            // The blanks after a number are read with it, but they keep it apart from the next value.
            editor.goto(editor.skip(editor.point(), start, |c| c.is_ascii_whitespace())?);
            editor.delete(start..editor.point())?;
            editor.insert(text)?;
        }
    };
    JSON_ENCODING_PRETTY_PRINT.with(editor, !minimize, || Shape::lossless(editor, || editor.save_restriction(rewrite)))
}

/// Like `json-pretty-print' with BEGIN, END and MINIMIZE, but also sort each object by its keys.
#[command(interactive = "r\nP")]
fn json_pretty_print_ordered(editor: &Editor, begin: Position, end: Position, minimize: Flag) -> Result<()> {
    JSON_ENCODING_OBJECT_SORT_PREDICATE
        .with(editor, Some(editor.symbol("string<")), || json_pretty_print(editor, begin, end, minimize))
}

/// Lay out the JSON in the buffer. With MINIMIZE, the prefix argument, make it compact instead.
#[command(interactive = "P")]
fn json_pretty_print_buffer(editor: &Editor, minimize: Flag) -> Result<()> {
    json_pretty_print(editor, editor.start(), editor.end(), minimize)
}

/// Like `json-pretty-print-buffer' with MINIMIZE, but also sort each object by its keys.
#[command(interactive = "P")]
fn json_pretty_print_buffer_ordered(editor: &Editor, minimize: Flag) -> Result<()> {
    json_pretty_print_ordered(editor, editor.start(), editor.end(), minimize)
}
