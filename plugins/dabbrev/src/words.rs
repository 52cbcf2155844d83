//! What `dabbrev-expand` takes for a word, and the buffers that it looks in.

use tenon_plugin_api::prelude::*;

/// Completing a word from the text of buffers.
#[group(name = "dabbrev", parent = "convenience")]
static GROUP: Group = Group::new();

/// A regexp for a character of a word to complete; nil means those of words and symbols.
#[option(group = "dabbrev")]
static DABBREV_ABBREV_CHAR_REGEXP: Variable<Option<Regexp>> = Variable::new(None);

/// A regexp for characters at the start of a word that are no part of it, such as a shell's "\\$"; or nil.
#[option(group = "dabbrev")]
static DABBREV_ABBREV_SKIP_LEADING_REGEXP: Variable<Option<Regexp>> = Variable::new(None);

/// Non-nil means to look in the buffers that `dabbrev-friend-buffer-function' accepts after the current one.
#[option(group = "dabbrev")]
static DABBREV_CHECK_OTHER_BUFFERS: Variable<bool> = Variable::new(true);

/// Non-nil means to look in all remaining buffers last.
#[option(group = "dabbrev")]
static DABBREV_CHECK_ALL_BUFFERS: Variable<bool> = Variable::new(true);

/// The names of buffers not to look in.
#[option(group = "dabbrev")]
static DABBREV_IGNORED_BUFFER_NAMES: Variable<Vec<String>> = Variable::new(&["*Messages*", "*Buffer List*"]);

/// Regexps for the names of buffers not to look in.
#[option(group = "dabbrev")]
static DABBREV_IGNORED_BUFFER_REGEXPS: Variable<Vec<Regexp>> = Variable::new(&[]);

/// The major modes of buffers not to look in.
#[option(group = "dabbrev")]
static DABBREV_IGNORED_BUFFER_MODES: Variable<Vec<Symbol>> = Variable::new(&["archive-mode", "image-mode"]);

/// The function that returns the buffers to look in next after the current one.
#[option(group = "dabbrev")]
static DABBREV_SELECT_BUFFERS_FUNCTION: Variable<Function> = Variable::new("dabbrev--select-buffers");

/// The function that says whether a buffer is like the current one, and so is looked in before others.
#[option(group = "dabbrev")]
static DABBREV_FRIEND_BUFFER_FUNCTION: Variable<Function> = Variable::new("dabbrev--same-major-mode-p");

/// If non-nil, the only buffers to look in.
#[option(group = "dabbrev", custom_type = "(repeat sexp)")]
pub static DABBREV_SEARCH_THESE_BUFFERS_ONLY: Variable<Value> = Variable::new("nil");

/// Return t if OTHER-BUFFER has the same major mode as the current one.
#[function(name = "dabbrev--same-major-mode-p")]
fn has_same_mode(editor: &Editor, other_buffer: Buffer) -> Result<bool> {
    Ok(other_buffer.get::<Value>(editor, "major-mode")? == editor.get("major-mode")?)
}

/// Return the other buffers that `dabbrev-friend-buffer-function' accepts.
#[function(name = "dabbrev--select-buffers")]
fn friends(editor: &Editor) -> Result<Vec<Buffer>> {
    let (is_friend, current, mut found) =
        (DABBREV_FRIEND_BUFFER_FUNCTION.get(editor)?, editor.current_buffer()?, Vec::new());
    for buffer in editor.buffers()? {
        if buffer != current && is_friend.call(editor, (&buffer,))? {
            found.push(buffer);
        }
    }
    Ok(found)
}

fn is_ignored(editor: &Editor, buffer: &Buffer) -> Result<bool> {
    let Some(name) = buffer.name(editor)? else { return Ok(true) };
    for regexp in DABBREV_IGNORED_BUFFER_REGEXPS.get(editor)? {
        if editor.is_match(regexp, &name)? {
            return Ok(true);
        }
    }
    let modes = DABBREV_IGNORED_BUFFER_MODES.get(editor)?;
    Ok(DABBREV_IGNORED_BUFFER_NAMES.get(editor)?.contains(&name.to_string())
        || editor.with_buffer(buffer, || editor.call("derived-mode-p", (modes,)))?)
}

/// The buffers to look in after the current one, in order.
pub fn other_buffers(editor: &Editor) -> Result<Vec<Buffer>> {
    let mut wanted: Vec<Buffer> = Vec::new();
    if let Some(only) = DABBREV_SEARCH_THESE_BUFFERS_ONLY.get(editor)?.non_nil() {
        return only.iter().filter_map(|buffer| editor.find_buffer(buffer).transpose()).collect();
    }
    if editor.selected_window()?.is_minibuffer(editor)? {
        wanted.push(editor.call("window-buffer", (editor.call::<Value>("minibuffer-selected-window", ())?,))?);
    }
    if DABBREV_CHECK_OTHER_BUFFERS.get(editor)? {
        for window in editor.windows()? {
            wanted.push(window.buffer(editor)?);
        }
        wanted.extend(DABBREV_SELECT_BUFFERS_FUNCTION.get(editor)?.call::<Vec<Buffer>>(editor, ())?);
        if DABBREV_CHECK_ALL_BUFFERS.get(editor)? {
            wanted.extend(editor.buffers()?);
        }
    }
    let (current, mut found) = (editor.current_buffer()?, Vec::new());
    for buffer in wanted {
        if buffer != current && !found.contains(&buffer) && !is_ignored(editor, &buffer)? {
            found.push(buffer);
        }
    }
    Ok(found)
}

/// What words are made of.
#[derive(Clone)]
pub struct Words {
    /// A regexp, in a group, for one character.
    pub character: Text,
    leader: Option<Regexp>,
}

impl Words {
    pub fn new(editor: &Editor) -> Result<Words> {
        let character = match DABBREV_ABBREV_CHAR_REGEXP.get(editor)? {
            Some(regexp) => editor.concat((r"\(?:", regexp, r"\)"))?,
            None => Text::new(editor, r"\(?:\sw\|\s_\)"),
        };
        Ok(Words { character, leader: DABBREV_ABBREV_SKIP_LEADING_REGEXP.get(editor)? })
    }

    pub fn ends_at(&self, editor: &Editor, position: Position) -> Result<bool> {
        editor.save_excursion(|| {
            editor.goto(position - 1);
            Ok(position > editor.start() && editor.call("looking-at-p", (&self.character,))?)
        })
    }

    /// The start of the word that goes on at `position`.
    pub fn start(&self, editor: &Editor, position: Position) -> Result<Position> {
        let (mut start, limit): (_, Position) = (position, editor.call("field-beginning", (position,))?);
        while start > limit && self.ends_at(editor, start)? {
            start = start - 1;
        }
        let Some(leader) = &self.leader else { return Ok(start) };
        editor.save_excursion(|| {
            editor.goto(start);
            while editor.point() < position && editor.call("looking-at-p", (leader,))? {
                editor.goto(editor.point() + 1);
            }
            Ok(editor.point())
        })
    }
}
