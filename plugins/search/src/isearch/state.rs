//! The state of a search, and the stack of its earlier states.

use tenon_plugin_api::prelude::*;

use crate::Direction;

/// Non-nil during a search in this buffer: the text for the mode line.
#[variable(local, name = "isearch-mode")]
pub static MODE: Variable<Value> = Variable::new("nil");

entries!("minor-mode-alist" => "'(isearch-mode isearch-mode)");

/// The text that is being searched for.
#[variable(name = "isearch-string")]
pub static STRING: Variable<Text> = Variable::new("");

/// `isearch-string' as the echo area shows it.
#[variable(name = "isearch-message")]
pub static MESSAGE: Variable<Text> = Variable::new("");

/// Non-nil if the search goes forward.
#[variable(name = "isearch-forward")]
pub static FORWARD: Variable<bool> = Variable::new(false);

/// Non-nil if `isearch-string' is a regexp.
#[variable(name = "isearch-regexp")]
pub static REGEXP: Variable<bool> = Variable::new(false);

/// If non-nil, a function of `isearch-string' and LAX that returns the regexp to search for; t means words.
#[variable(name = "isearch-regexp-function", aliases = ["isearch-word"])]
pub static REGEXP_FUNCTION: Variable<Value> = Variable::new("nil");

/// Non-nil if the search has a match.
#[variable(name = "isearch-success")]
pub static SUCCESS: Variable<bool> = Variable::new(true);

/// If non-nil, what is wrong with the regexp.
#[variable(name = "isearch-error")]
pub static ERROR: Variable<Option<Text>> = Variable::new(None);

/// The end of the match that point is not at, or nil.
#[variable(name = "isearch-other-end")]
pub static OTHER_END: Variable<Option<Position>> = Variable::new(None);

/// Non-nil if the search has gone round the end of the buffer.
#[variable(name = "isearch-wrapped")]
pub static WRAPPED: Variable<bool> = Variable::new(false);

/// Where the search was started or last repeated.
#[variable(name = "isearch-barrier")]
pub static BARRIER: Variable<Position> = Variable::new(0);

/// Where the search started.
#[variable(name = "isearch-opoint")]
pub static ORIGIN: Variable<Position> = Variable::new(0);

/// Whether this search ignores case: t until a capital is typed, `yes' even then, or nil.
#[variable(name = "isearch-case-fold-search")]
pub static CASE_FOLD: Variable<Value> = Variable::new("nil");

/// Like `search-invisible', for this search.
#[variable(name = "isearch-invisible")]
pub static INVISIBLE: Variable<Value> = Variable::new("'open");

/// The match data of the current match.
#[variable(name = "isearch-match-data")]
pub static MATCH_DATA: Variable<Value> = Variable::new("nil");

/// Non-nil if the kind of search has changed since the last match was found.
#[variable(name = "isearch-adjusted")]
pub static ADJUSTED: Variable<bool> = Variable::new(false);

/// Non-nil if text has just been added from the buffer or the kill ring.
#[variable(name = "isearch-yank-flag")]
pub static YANK_FLAG: Variable<bool> = Variable::new(false);

/// Non-nil until the search has first looked for something.
#[variable(name = "isearch-just-started")]
pub static JUST_STARTED: Variable<bool> = Variable::new(false);

/// Non-nil if the search ends as soon as its text has been read.
#[variable(name = "isearch-nonincremental")]
pub static NONINCREMENTAL: Variable<bool> = Variable::new(false);

/// If non-nil, a function to call after each addition to the search.
#[variable(name = "isearch-op-fun")]
pub static OP_FUN: Variable<Option<Function>> = Variable::new(None);

/// The states of the search, the newest first.
#[variable(name = "isearch-cmds")]
pub static STACK: Variable<Value> = Variable::new("nil");

/// If non-nil, a function that is called as each state is saved.
/// It returns a function of one argument, to be called when the search goes back to that state.
#[variable]
static ISEARCH_PUSH_STATE_FUNCTION: Variable<Option<Function>> = Variable::new(None);

/// The variables that a state holds.
pub const SAVED: [&str; 12] = [
    "isearch-string",
    "isearch-success",
    "isearch-error",
    "isearch-message",
    "isearch-forward",
    "isearch-other-end",
    "isearch-regexp",
    "isearch-regexp-function",
    "isearch-wrapped",
    "isearch-barrier",
    "isearch-case-fold-search",
    "isearch-match-data",
];

/// A state: a list of point, the function that restores a package's part of it, and the values of `SAVED`.
pub struct Snapshot(Value);

impl Snapshot {
    /// The saved states, the newest first.
    pub fn all(editor: &Editor) -> Result<impl Iterator<Item = Snapshot>> {
        Ok(STACK.get(editor)?.iter().map(Snapshot))
    }

    pub fn newest(editor: &Editor) -> Result<Option<Snapshot>> {
        Ok(Snapshot::all(editor)?.next())
    }

    pub fn string(&self, editor: &Editor) -> Result<Text> {
        self.0.nth(2).to(editor)
    }

    pub fn is_success(&self) -> bool {
        self.0.nth(3).is_true()
    }

    pub fn has_error(&self) -> bool {
        self.0.nth(4).is_true()
    }

    pub fn return_to_place(&self, editor: &Editor) -> Result<()> {
        if let Some(restore) = self.0.nth(1).non_nil() {
            editor.funcall::<()>(&restore, (&self.0,))?;
        }
        editor.goto(self.0.car().to(editor)?);
        Ok(())
    }

    pub fn restore(&self, editor: &Editor) -> Result<()> {
        SAVED.into_iter().zip(self.0.iter().skip(2)).try_for_each(|(name, value)| editor.set(name, value))?;
        self.return_to_place(editor)
    }
}

/// Save the state of the search, for `isearch-delete-char' to return to.
#[function(name = "isearch-push-state")]
pub fn push(editor: &Editor) -> Result<()> {
    let restore = ISEARCH_PUSH_STATE_FUNCTION.get(editor)?.map(|save| save.call::<Value>(editor, ())).transpose()?;
    let values = SAVED.into_iter().map(|name| editor.get(name)).collect::<Result<Vec<Value>>>()?;
    STACK.set(editor, editor.cons(editor.cons(editor.point(), editor.cons(restore, values)), STACK.get(editor)?))
}

/// Return to the previous state of the search.
#[function(name = "isearch-pop-state")]
pub fn pop(editor: &Editor) -> Result<()> {
    STACK.set(editor, STACK.get(editor)?.cdr())?;
    Snapshot::newest(editor)?.map_or(Ok(()), |state| state.restore(editor))
}

pub fn direction(editor: &Editor) -> Result<Direction> {
    FORWARD.get(editor).map(Direction::forward_if)
}

/// Return C as the echo area shows it in a search.
#[function]
fn isearch_text_char_description(editor: &Editor, c: Character) -> Result<Text> {
    visible(editor, &editor.call("string", (c,))?)
}

/// `text` with its control characters spelled out.
pub fn visible(editor: &Editor, text: &Text) -> Result<Text> {
    let spell = |c: char| match u8::try_from(c) {
        Ok(code) if c.is_ascii_control() => format!("^{}", char::from(code ^ 0x40)),
        _ => c.to_string(),
    };
    Ok(Text::new(editor, &text.to_string().chars().map(spell).collect::<String>()))
}

pub fn set_string(editor: &Editor, text: Text) -> Result<()> {
    MESSAGE.set(editor, visible(editor, &text)?)?;
    STRING.set(editor, text)
}
