//! The tree of groups.

use tenon_plugin_api::prelude::*;

use crate::buffer::fill;
use crate::find::{Place, show_one};
use crate::group::members;
use crate::look::{custom_unlispify_tag_name, draw_button};
use crate::subject::{Entry, Subject};

/// Whether the tree of `customize-browse' leaves out options and faces.
#[option(group = "customize")]
static CUSTOM_BROWSE_ONLY_GROUPS: Variable<bool> = Variable::new(false);

/// A place in the tree: the groups from the root down to it. A group may be in several places.
type Path = Vec<Symbol>;

#[derive(Clone)]
struct Tree {
    root: Symbol,
    open: Vec<Path>,
}

impl Tree {
    fn show(&self, editor: &Editor) -> Result<()> {
        fill(editor, || {
            editor.insert("[+] opens a group and [-] closes it. The other buttons edit in another window.\n\n")?;
            self.draw(editor, Entry { symbol: self.root.clone(), subject: Subject::Group }, &[], "")
        })
    }

    /// Opens or closes the group at `path`. The text before it does not change, so the window need not move.
    fn toggle(&self, editor: &Editor, path: &Path) -> Result<()> {
        let (mut tree, point, window) = (self.clone(), editor.point(), editor.selected_window()?);
        let top = window.visible(editor)?.start;
        if tree.open.contains(path) {
            tree.open.retain(|open| open != path)
        } else {
            tree.open.push(path.clone())
        }
        tree.show(editor)?;
        editor.goto(point);
        editor.run("set-window-start", (window, top, true))
    }

    /// Draws `entry` on the current line, and any members of it on further lines that start with `margin`.
    fn draw(&self, editor: &Editor, entry: Entry, above: &[Symbol], margin: &str) -> Result<()> {
        editor.checkpoint()?;
        let path = [above, std::slice::from_ref(&entry.symbol)].concat();
        let is_open = entry.subject == Subject::Group && self.open.contains(&path);
        if entry.subject == Subject::Group {
            let (tree, path) = (self.clone(), path.clone());
            draw_button(editor, if is_open { "[-]" } else { "[+]" }, move |editor, _| tree.toggle(editor, &path))?;
        }
        editor.insert(if entry.subject == Subject::Group { " " } else { "--- " })?;
        let (label, target) = (format!("[{}]", entry.subject.noun()), entry.clone());
        draw_button(editor, &label, move |editor, _| show_one(editor, target.clone(), Some(Place::OtherWindow)))?;
        editor.insert(format!(" {}\n", custom_unlispify_tag_name(editor, entry.symbol.clone())?))?;
        let mut members = if is_open { members(editor, &entry.symbol)? } else { Vec::new() };
        if CUSTOM_BROWSE_ONLY_GROUPS.get(editor)? {
            members.retain(|member| member.subject == Subject::Group);
        }
        let mut members = members.into_iter().peekable();
        while let Some(member) = members.next() {
            let (branch, trunk) = if members.peek().is_some() { ('|', '|') } else { ('`', ' ') };
            editor.insert(format!("{margin} {branch}-"))?;
            self.draw(editor, member, &path, &format!("{margin} {trunk} "))?;
        }
        Ok(())
    }
}

/// Show the tree of groups from GROUP down, by default from the top.
#[command]
fn customize_browse(editor: &Editor, group: Option<Symbol>) -> Result<()> {
    let root = group.map_or_else(|| editor.symbol("emacs").to(editor), Ok)?;
    editor.run("pop-to-buffer-same-window", (editor.buffer_named("*Customize Browser*")?,))?;
    Tree { open: vec![vec![root.clone()]], root }.show(editor)
}
