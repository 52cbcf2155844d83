//! The commands that visit a file and show it.

use tenon_plugin_api::prelude::*;

use crate::is_modified;

/// Return the arguments for a command that visits a file, asked for with PROMPT. MUSTMATCH is as for `read-file-name'.
#[function]
fn find_file_read_args(editor: &Editor, prompt: Text, mustmatch: Value) -> Result<Value> {
    let name: Value =
        editor.call("read-file-name", (prompt, (), editor.get::<Value>("default-directory")?, mustmatch))?;
    Ok(editor.list((name, true)))
}

fn ask(editor: &Editor, prompt: &str) -> Result<(Value, bool)> {
    let confirms = "confirm-nonexistent-file-or-buffer";
    let must_match = if editor.is_defined(confirms)? { editor.call(confirms, ())? } else { Value::NIL };
    editor.call::<Value>("find-file-read-args", (prompt, must_match)).map(|list| (list.car(), list.nth(1).is_true()))
}

macro_rules! questions {
    ($($name:ident: $prompt:literal,)*) => {$(
        fn $name(editor: &Editor) -> Result<(Value, bool)> {
            ask(editor, $prompt)
        }
    )*};
}

questions! {
    ask_here: "Find file: ",
    ask_window: "Find file in other window: ",
    ask_frame: "Find file in other frame: ",
    ask_read_only: "Find file read-only: ",
    ask_read_only_window: "Find file read-only other window: ",
    ask_read_only_frame: "Find file read-only other frame: ",
}

/// Visits what `name` matches, and has the Lisp function `show` show it.
fn visit(editor: &Editor, name: FileName, wildcards: bool, show: &'static str) -> Result<Value> {
    let found: Value = editor.call("find-file-noselect", (name, (), (), wildcards))?;
    if !found.is_cons() {
        editor.run(show, (&found,))?;
        return Ok(found);
    }
    for (index, buffer) in found.iter().collect::<Vec<_>>().into_iter().rev().enumerate() {
        editor.run(if index == 0 { show } else { "switch-to-buffer" }, (buffer,))?;
    }
    Ok(found)
}

/// Show the file FILENAME in the selected window, and return its buffer.
/// With WILDCARDS, as when it is a command, visit all the files that FILENAME matches and return a list of buffers.
#[command(arguments = ask_here, keys = ["C-x C-f", "<open>"])]
fn find_file(editor: &Editor, filename: FileName, wildcards: Flag) -> Result<Value> {
    let politely = "pop-to-buffer-same-window";
    visit(editor, filename, wildcards, if editor.is_defined(politely)? { politely } else { "switch-to-buffer" })
}

/// Like `find-file' with FILENAME and WILDCARDS, but in another window.
#[command(arguments = ask_window, keys = ["C-x 4 f", "C-x 4 C-f"])]
fn find_file_other_window(editor: &Editor, filename: FileName, wildcards: Flag) -> Result<Value> {
    visit(editor, filename, wildcards, "switch-to-buffer-other-window")
}

/// Like `find-file' with FILENAME and WILDCARDS, but in another frame.
#[command(arguments = ask_frame, keys = ["C-x 5 f", "C-x 5 C-f"])]
fn find_file_other_frame(editor: &Editor, filename: FileName, wildcards: Flag) -> Result<Value> {
    visit(editor, filename, wildcards, "switch-to-buffer-other-frame")
}

fn require_existing(editor: &Editor, name: &FileName, wildcards: bool) -> Result<()> {
    let is_there = name.exists(editor)? || wildcards && editor.call("file-expand-wildcards", (name,))?;
    if is_there { Ok(()) } else { Err(Error::new(format!("{name} does not exist"))) }
}

fn visit_read_only(editor: &Editor, name: FileName, wildcards: bool, command: &'static str) -> Result<Value> {
    require_existing(editor, &name, wildcards)?;
    let found: Value = editor.call(command, (name, wildcards))?;
    for buffer in editor.call::<Vec<Buffer>>("ensure-list", (&found,))? {
        editor.with_buffer(&buffer, || editor.run("read-only-mode", (1,)))?;
    }
    Ok(found)
}

/// Like `find-file' with FILENAME and WILDCARDS, but the buffer is read-only.
#[command(arguments = ask_read_only, keys = ["C-x C-r"])]
fn find_file_read_only(editor: &Editor, filename: FileName, wildcards: Flag) -> Result<Value> {
    visit_read_only(editor, filename, wildcards, "find-file")
}

/// Like `find-file-read-only' with FILENAME and WILDCARDS, but in another window.
#[command(arguments = ask_read_only_window, keys = ["C-x 4 r"])]
fn find_file_read_only_other_window(editor: &Editor, filename: FileName, wildcards: Flag) -> Result<Value> {
    visit_read_only(editor, filename, wildcards, "find-file-other-window")
}

/// Like `find-file-read-only' with FILENAME and WILDCARDS, but in another frame.
#[command(arguments = ask_read_only_frame, keys = ["C-x 5 r"])]
fn find_file_read_only_other_frame(editor: &Editor, filename: FileName, wildcards: Flag) -> Result<Value> {
    visit_read_only(editor, filename, wildcards, "find-file-other-frame")
}

/// Like `find-file', for a FILENAME that must exist.
#[command(interactive = "fFind existing file: ")]
fn find_file_existing(editor: &Editor, filename: FileName) -> Result<Value> {
    require_existing(editor, &filename, false)?;
    editor.call("find-file", (filename,))
}

/// Visit FILENAME as the bytes that it is made of: without decoding, unpacking, a major mode or local variables.
#[command(interactive = "FFind file literally: ")]
fn find_file_literally(editor: &Editor, filename: FileName) -> Result<Value> {
    editor.call("switch-to-buffer", (editor.call::<Value>("find-file-noselect", (filename, (), true))?,))
}

fn ask_alternate(editor: &Editor) -> Result<(Value, bool)> {
    let file = editor.visited_file()?;
    let directory = file.as_ref().map(|file| file.directory(editor)).transpose()?;
    let initial = file.map(|file| file.last_part(editor)).transpose()?;
    let name: Value = editor.call("read-file-name", ("Find alternate file: ", directory, (), (), initial))?;
    Ok((name, true))
}

/// Kill the current buffer, and visit FILENAME in its place. WILDCARDS is as for `find-file'.
#[command(arguments = ask_alternate, keys = ["C-x C-v"])]
fn find_alternate_file(editor: &Editor, filename: FileName, wildcards: Flag) -> Result<()> {
    let (old, target) = (editor.current_buffer()?, filename.expand(editor)?);
    let (name, file): (Text, _) = (editor.call("buffer-name", ())?, editor.visited_file()?);
    let may_go = editor
        .with_binding("buffer-file-name", (), || Hook::external("kill-buffer-query-functions").all_agree(editor, ()))?
        && (file.is_none()
            || !is_modified(editor)?
            || editor.ask_seriously(format!("Kill and replace buffer ‘{name}’ without saving it? "))?);
    if !may_go {
        return Err(Error::user("Aborted"));
    }
    // The old buffer gives up its names, which the new one may need, but lives until the visit has succeeded.
    let identify = |name: &Text, file: Option<&FileName>| {
        editor.with_buffer(&old, || editor.run("rename-buffer", (name, true)).and(editor.set("buffer-file-name", file)))
    };
    crate::lock::unlock_buffer(editor)?;
    identify(&Text::new(editor, " *replaced*"), None)?;
    let visited = editor.run("find-file", (target, wildcards));
    if visited.is_err() || editor.current_buffer()? == old {
        identify(&name, file.as_ref())?;
        return editor.with_buffer(&old, || crate::lock::lock_buffer(editor, None)).and(visited);
    }
    editor.with_binding("kill-buffer-query-functions", (), || editor.run("kill-buffer", (&old,)))
}

/// Like `find-alternate-file' with FILENAME and WILDCARDS, for the buffer in the next window.
#[command(interactive = "FFind alternate file: \np")]
fn find_alternate_file_other_window(editor: &Editor, filename: FileName, wildcards: Flag) -> Result<()> {
    if editor.windows()?.len() == 1 {
        return editor.run("find-file-other-window", (filename, wildcards));
    }
    let (target, next) = (filename.expand(editor)?, editor.call("next-window", ())?);
    editor.with_window(&next, || find_alternate_file(editor, target, wildcards))
}

/// Rules for `find-sibling-file'. Each is a regexp for a file's name, and then regexps for those of its siblings,
/// in which \1 and the like stand for the groups of the first.
#[option(group = "files")]
static FIND_SIBLING_RULES: Variable<Vec<Vec<Regexp>>> = Variable::new(&[]);

/// Return the existing siblings of FILE according to RULES, by default `find-sibling-rules'.
#[function]
fn find_sibling_file_search(editor: &Editor, file: FileName, rules: Option<Vec<Vec<Regexp>>>) -> Result<Vec<FileName>> {
    let mut siblings: Vec<FileName> = Vec::new();
    for rule in rules.map_or_else(|| FIND_SIBLING_RULES.get(editor), Ok)? {
        let Some((regexp, templates)) = rule.split_first() else { continue };
        let Some(found) = editor.captures(regexp, &file, 0)? else { continue };
        let before = file.to::<Text>(editor)?.slice(editor, 0..found.range(0).map_or(0, |whole| whole.start))?;
        for template in templates {
            let mut pattern: String = template.to(editor)?;
            for group in 1..=9 {
                if let Some(text) = found.text(editor, group)? {
                    pattern = pattern.replace(&format!("\\{group}"), &text.to_string());
                }
            }
            let matches: Vec<FileName> =
                editor.call("file-expand-wildcards", (format!("{before}{pattern}"), (), true))?;
            for sibling in matches {
                if !sibling.is_same(&file) && !siblings.iter().any(|known| known.is_same(&sibling)) {
                    siblings.push(sibling);
                }
            }
        }
    }
    Ok(siblings)
}

fn own_file_argument(editor: &Editor) -> Result<(FileName,)> {
    Ok((crate::own_file(editor)?,))
}

/// Visit a file that belongs with FILE according to `find-sibling-rules'.
#[command(arguments = own_file_argument)]
fn find_sibling_file(editor: &Editor, file: FileName) -> Result<()> {
    if FIND_SIBLING_RULES.get(editor)?.is_empty() {
        return Err(Error::user("The ‘find-sibling-rules’ variable has not been configured"));
    }
    let sibling = match &find_sibling_file_search(editor, file.expand(editor)?, None)?[..] {
        [] => return Err(Error::user("Couldn’t find any sibling files")),
        [only] => only.clone(),
        several => editor.prompt("Find file").default(several.first()).require_match().choose(several.to_vec())?,
    };
    editor.run("find-file", (sibling,))
}
