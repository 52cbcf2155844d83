//! List buffers, processes and other tables in columns.

mod buffers;
mod columns;
mod processes;
mod table;

use tenon_plugin_api::prelude::*;

/// Kill the current buffer, or in the minibuffer leave it.
#[command]
fn kill_current_buffer(editor: &Editor) -> Result<Value> {
    if editor.call("minibufferp", ())? {
        editor.call("abort-recursive-edit", ())
    } else {
        editor.call("kill-buffer", ())
    }
}

aliases!("kill-this-buffer" => "kill-current-buffer");

/// Ask whether to kill BUFFER, and do so if the answer is yes.
#[function]
fn kill_buffer_ask(editor: &Editor, buffer: Buffer) -> Result<()> {
    let state = if buffer.is_modified(editor)? { "HAS BEEN EDITED" } else { "is unmodified" };
    let question = editor.concat(("Buffer ", buffer.name(editor)?, format!(" {state}.  Kill? ")))?;
    if editor.ask_seriously(question)? { editor.run("kill-buffer", (buffer,)) } else { Ok(()) }
}

/// The name of `buffer`, unless it is dead or internal.
fn listed_name(editor: &Editor, buffer: &Buffer) -> Result<Option<Text>> {
    Ok(buffer.name(editor)?.filter(|name| !name.to_string().starts_with(' ')))
}

/// Ask about killing each buffer in LIST, by default all.
#[command]
fn kill_some_buffers(editor: &Editor, list: Option<Vec<Buffer>>) -> Result<()> {
    for buffer in list.map_or_else(|| editor.buffers(), Ok)? {
        if listed_name(editor, &buffer)?.is_some() {
            kill_buffer_ask(editor, buffer)?;
        }
    }
    Ok(())
}

/// Ask about killing each buffer whose name matches REGEXP. INTERNAL-TOO includes those that start with a space, and
/// NO-ASK kills them unasked.
#[command(interactive = "sKill buffers matching this regular expression: \nP")]
fn kill_matching_buffers(editor: &Editor, regexp: Regexp, internal_too: Flag, no_ask: Flag) -> Result<()> {
    for buffer in editor.buffers()? {
        let name = if internal_too { buffer.name(editor)? } else { listed_name(editor, &buffer)? };
        if name.is_some() && editor.call("string-match-p", (&regexp, name))? {
            editor.run(if no_ask { "kill-buffer" } else { "kill-buffer-ask" }, (buffer,))?;
        }
    }
    Ok(())
}

/// Give the current buffer a name like its own that no buffer has, by adding a number.
#[command(keys = ["C-x x u"])]
fn rename_uniquely(editor: &Editor) -> Result<()> {
    let name: String = editor.call("buffer-name", ())?;
    let numbered = name
        .strip_suffix('>')
        .and_then(|rest| rest.rsplit_once('<'))
        .filter(|(_, number)| number.parse::<u64>().is_ok());
    editor.run(
        "rename-buffer",
        (editor.call::<Text>("generate-new-buffer-name", (numbered.map_or(&*name, |(base, _)| base),))?,),
    )
}

keys!("global-map": "C-x x r" => "rename-buffer");
