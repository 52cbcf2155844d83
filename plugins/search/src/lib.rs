//! Search as you type, replace, and list matching lines.

mod isearch;
mod occur;
mod read_regexp;
mod replace;

use tenon_plugin_api::prelude::*;

include_lisp!("macros.el");

/// Searching and replacing.
#[group(parent = "editing")]
static MATCHING: Group = Group::new();

/// The keys for searching.
#[keymap(prefix = ["M-s"])]
static SEARCH_MAP: Keymap = Keymap::new();

#[derive(Clone, Copy, PartialEq, Debug, Symbolic)]
enum Direction {
    Forward,
    Backward,
}

impl Direction {
    fn forward_if(is_forward: bool) -> Direction {
        if is_forward { Direction::Forward } else { Direction::Backward }
    }

    /// `forward` or `backward`, whichever this is.
    fn pick<T>(self, forward: T, backward: T) -> T {
        if self == Direction::Forward { forward } else { backward }
    }

    fn reversed(self) -> Direction {
        self.pick(Direction::Backward, Direction::Forward)
    }

    /// The end of the accessible portion that this leads to.
    fn edge(self, editor: &Editor) -> Position {
        self.pick(editor.end(), editor.start())
    }

    fn step(self, from: Position) -> Position {
        from.offset(self.pick(1, -1))
    }
}

/// Whether a search for `text` ignores case, as it does not if `search-upper-case` lets a capital in it count.
fn ignores_case(editor: &Editor, text: &Text, is_regexp: bool) -> Result<bool> {
    Ok(editor.get("case-fold-search")?
        && (!editor.get::<bool>("search-upper-case")? || editor.call("isearch-no-upper-case-p", (text, is_regexp))?))
}

/// `count` and the noun for that many.
fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// Shows `text` in the buffer *Help*.
fn show_help(editor: &Editor, text: Text) -> Result<()> {
    let buffer = editor.buffer_named("*Help*")?;
    editor.with_buffer(&buffer, || {
        editor.run(if editor.is_defined("help-mode")? { "help-mode" } else { "special-mode" }, ())?;
        editor.ignoring_read_only(|| editor.run("erase-buffer", ()).and_then(|()| editor.insert(text)))?;
        editor.goto(editor.start());
        Ok(())
    })?;
    editor.display_buffer(&buffer).map(drop)
}
keys!("global-map": "<find>" => "search-forward");
