//! Words, symbols and sentences at point.

use tenon_plugin_api::prelude::*;

/// Return the word at point, without text properties if NO-PROPERTIES is non-nil.
#[function]
fn word_at_point(editor: &Editor, no_properties: Flag) -> Result<Value> {
    editor.call("thing-at-point", (editor.symbol("word"), no_properties))
}

/// Return the sentence at point, without text properties if NO-PROPERTIES is non-nil.
#[function]
fn sentence_at_point(editor: &Editor, no_properties: Flag) -> Result<Value> {
    editor.call("thing-at-point", (editor.symbol("sentence"), no_properties))
}

/// Return the symbol at point, interned, or nil if there is none.
#[function]
fn symbol_at_point(editor: &Editor) -> Result<Option<Value>> {
    let name: Option<Text> = editor.call("thing-at-point", (editor.symbol("symbol"), true))?;
    name.map(|name| editor.call("intern", (name,))).transpose()
}

/// Return the symbol that point is in or next to, as a string.
/// If there is none and STRICT is nil, take the previous one on the line, or else the next.
/// If REALLY-WORD is non-nil, look for a word rather than a symbol.
#[function]
fn current_word(editor: &Editor, strict: Flag, really_word: Flag) -> Result<Option<String>> {
    let (inside, outside) = if really_word { ("w", "^w") } else { ("w_", "^w_") };
    let around = |from: Position| -> Result<crate::Bounds> {
        editor.goto(from);
        editor.run("skip-syntax-backward", (inside,))?;
        let start = editor.point();
        editor.run("skip-syntax-forward", (inside,))?;
        Ok(start..editor.point())
    };
    editor.save_excursion(|| {
        let (origin, line) = (editor.point(), editor.line_start()?..editor.line_end()?);
        let mut word = around(origin)?;
        if word.is_empty() && !strict {
            editor.run("skip-syntax-backward", (outside, line.start))?;
            if editor.point() == line.start {
                editor.run("skip-syntax-forward", (outside, line.end))?;
            }
            word = around(editor.point())?;
        }
        (!word.is_empty()).then(|| editor.string(word)).transpose()
    })
}
