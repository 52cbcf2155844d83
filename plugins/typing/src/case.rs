//! Changing the case of the region or of words, whichever applies.

use tenon_plugin_api::prelude::*;

properties!("disabled": "upcase-region" => "t", "downcase-region" => "t");
keys!("global-map": "C-x C-u" => "upcase-region", "C-x C-l" => "downcase-region");

fn convert(editor: &Editor, in_region: &'static str, of_words: &'static str, count: i64) -> Result<()> {
    if !editor.should_use_region()? {
        return editor.run(of_words, (count,));
    }
    let pieces: Vec<(Position, Position)> = editor.call("region-bounds", ())?;
    pieces.into_iter().rev().try_for_each(|piece| editor.run(in_region, piece))
}

/// Put the active region in upper case, or else the next ARG words.
#[command(interactive = "*p")]
fn upcase_dwim(editor: &Editor, arg: i64) -> Result<()> {
    convert(editor, "upcase-region", "upcase-word", arg)
}

/// Put the active region in lower case, or else the next ARG words.
#[command(interactive = "*p")]
fn downcase_dwim(editor: &Editor, arg: i64) -> Result<()> {
    convert(editor, "downcase-region", "downcase-word", arg)
}

/// Capitalize the words of the active region, or else the next ARG words.
#[command(interactive = "*p")]
fn capitalize_dwim(editor: &Editor, arg: i64) -> Result<()> {
    convert(editor, "capitalize-region", "capitalize-word", arg)
}

/// Put the next ARG characters in upper case, without moving.
#[command(interactive = "p")]
fn upcase_char(editor: &Editor, arg: i64) -> Result<()> {
    editor.run("upcase-region", (editor.point(), editor.point().offset(arg)))
}
