//! The list of subprocesses.

use tenon_plugin_api::prelude::*;

use crate::columns::TABULATED_LIST_FORMAT;
use crate::table::{TABULATED_LIST_ENTRIES, tabulated_list_get_id, tabulated_list_init_header, tabulated_list_print};

/// Non-nil lists only the processes that are asked about on exit.
#[variable(local)]
static PROCESS_MENU_QUERY_ONLY: Variable<bool> = Variable::new(false);

fn entries(editor: &Editor) -> Result<Vec<Value>> {
    let mut rows = Vec::new();
    for process in editor.call::<Vec<Value>>("process-list", ())? {
        let ask = |function: &'static str| editor.call::<Value>(function, (&process,));
        if ask("process-live-p")?.is_nil()
            || PROCESS_MENU_QUERY_ONLY.get(editor)? && ask("process-query-on-exit-flag")?.is_nil()
        {
            continue;
        }
        let command =
            ask("process-command")?.iter().map(|word| word.to(editor)).collect::<Result<Vec<String>>>()?.join(" ");
        let facts =
            ["process-name", "process-id", "process-status", "process-buffer", "process-tty-name"].map(|function| {
                editor.call("format", ("%s", ask(function)?.non_nil().unwrap_or_else(|| "--".into_lisp(editor))))
            });
        let cells = facts
            .into_iter()
            .chain([Ok(command.replace('\n', " ").into_lisp(editor))])
            .collect::<Result<Vec<Value>>>()?;
        rows.push(editor.list((&process, editor.vector(&cells)?)));
    }
    Ok(rows)
}

/// The major mode of the list of processes.
#[major_mode(title = "Process Menu", parent = "tabulated-list-mode", special, keys = [
    ("d", process_menu_delete_process),
])]
fn process_menu_mode(editor: &Editor) -> Result<()> {
    let format = r#"[("Process" 15 t) ("PID" 7 t) ("Status" 7 t) ("Buffer" 25 t) ("TTY" 12 t) ("Command" 0 t)]"#;
    TABULATED_LIST_FORMAT.set(editor, editor.read(format)?)?;
    TABULATED_LIST_ENTRIES.set(editor, editor.function(|editor, (): ()| entries(editor)).into_lisp(editor))?;
    tabulated_list_init_header(editor)
}

/// End the process on this line.
#[command]
fn process_menu_delete_process(editor: &Editor) -> Result<()> {
    let process =
        tabulated_list_get_id(editor, None)?.non_nil().ok_or_else(|| Error::user("No process on this line"))?;
    editor.run("delete-process", (process,))?;
    tabulated_list_print(editor, true, false)
}

/// List the running processes in BUFFER. QUERY-ONLY lists only those that are asked about on exit.
#[command]
fn list_processes(editor: &Editor, query_only: Flag, buffer: Option<Buffer>) -> Result<()> {
    let buffer = buffer.map_or_else(|| editor.buffer_named("*Process List*"), Ok)?;
    editor.with_buffer(&buffer, || {
        editor.run("process-menu-mode", ())?;
        PROCESS_MENU_QUERY_ONLY.set(editor, query_only)?;
        tabulated_list_print(editor, false, false)
    })?;
    editor.display_buffer(&buffer).map(drop)
}
