//! Showing the parenthesis that a typed one closes.

use std::time::Duration;

use tenon_plugin_api::prelude::*;

/// Non-nil means that typing a closing parenthesis shows the one that it matches.
#[option(group = "paren-blinking")]
static BLINK_MATCHING_PAREN: Variable<bool> = Variable::new(true);

/// Non-nil means that the cursor visits a matching parenthesis that is in view.
#[option(group = "paren-blinking")]
static BLINK_MATCHING_PAREN_ON_SCREEN: Variable<bool> = Variable::new(true);

/// How many characters back a matching parenthesis is looked for, or nil for any number.
#[option(group = "paren-blinking")]
static BLINK_MATCHING_PAREN_DISTANCE: Variable<Option<usize>> = Variable::new(Some(102_400));

/// How many seconds the cursor stays on a matching parenthesis.
#[option(group = "paren-blinking")]
static BLINK_MATCHING_DELAY: Variable<Duration> = Variable::new(1.0);

/// The function that is called after a closing parenthesis is typed, or nil.
#[variable]
static BLINK_PAREN_FUNCTION: Variable<Option<Function>> = Variable::new(Some("blink-matching-open"));

/// Show the parenthesis that the one before point closes: with the cursor, or in the echo area if it is out of view.
#[command]
fn blink_matching_open(editor: &Editor) -> Result<()> {
    let end = editor.point();
    let state = editor.syntax_state(end - 1)?;
    if !BLINK_MATCHING_PAREN.get(editor)? || state.is_quoted || state.literal_start.is_some() {
        return Ok(());
    }
    let Some(&open) = state.open_lists.last() else { return editor.message("No matching parenthesis found") };
    if BLINK_MATCHING_PAREN_DISTANCE.get(editor)?.is_some_and(|most| end - open > most) {
        Ok(())
    } else if editor.call::<Option<char>>("matching-paren", (editor.char_after(open)?,))? != editor.char_before(end)? {
        editor.message("Mismatched parentheses")
    } else if !editor.call::<bool>("pos-visible-in-window-p", (open,))? {
        let line = editor.line_at(open)?;
        editor.message(format!("Matches {}", editor.string(line.start.max(open - 60)..line.end.min(open + 60))?.trim()))
    } else if BLINK_MATCHING_PAREN_ON_SCREEN.get(editor)? && editor.get_if_bound("show-paren-mode")? != Some(true) {
        editor.save_excursion(|| {
            editor.goto(open);
            editor.run("sit-for", (BLINK_MATCHING_DELAY.get(editor)?,))
        })
    } else {
        Ok(())
    }
}
