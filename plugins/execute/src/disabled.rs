//! Commands that ask before they run.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

properties!("disabled": "erase-buffer" => "t");

/// Explain that CMD, by default this command, is disabled, and ask whether to run it. KEYS are those that ran it.
#[function]
fn disabled_command_function(editor: &Editor, cmd: Option<Value>, _keys: Value) -> Result<()> {
    let command = cmd.map_or_else(|| editor.get("this-command"), Ok)?;
    let reason = editor.property::<Value>(&command, "disabled")?.to::<String>(editor);
    let text = format!(
        "The command {} is disabled.\n{}\ny    runs it, and enables it\nn    leaves it be\n\
         SPC  runs it just this once\n\
         !    runs it, and enables all commands until you quit\n",
        editor.print(&command)?,
        reason.unwrap_or("It can be a surprise to those who do not know it.\n".to_owned())
    );
    let answer = editor.save_window_excursion(|| {
        editor.run(
            "help--window-setup",
            ("*Disabled Command*", editor.function(move |editor, (): ()| editor.insert(&text))),
        )?;
        editor.ask_for_char("Use this command? (y, n, SPC or !) ", "yn !")
    })?;
    editor.run("kill-buffer", ("*Disabled Command*",))?;
    match answer {
        'n' => return Ok(()),
        '!' => editor.set("disabled-command-function", ())?,
        'y' if editor.get("user-init-file")? && editor.ask("Enable command for future editing sessions also? ")? => {
            editor.run("enable-command", (&command,))?;
        }
        'y' => editor.put(&command, "disabled", ())?,
        _ => {}
    }
    editor.run("call-interactively", (command,))
}

/// The lines of the current buffer that hold nothing but a setting of `disabled` for the command `name`.
fn settings(editor: &Editor, name: &str) -> Result<Vec<Range<Position>>> {
    let regexp = editor.concat(("^(put '", editor.regexp_quote(name)?, " 'disabled \\(?:t\\|nil\\))$"))?;
    let is_top_level = |line: &Range<Position>| {
        let state: Value = editor.call("syntax-ppss", (line.start,)).unwrap_or_default();
        state.car().as_integer() == Some(0) && state.nth(3).is_nil()
    };
    Ok(editor
        .with_binding("case-fold-search", (), || editor.find_all(regexp, editor.accessible()))?
        .into_iter()
        .filter(is_top_level)
        .collect())
}

/// Sets the `disabled` property of `command` to the symbol `state`, now and in the init file.
fn record(editor: &Editor, command: &Value, state: &'static str) -> Result<()> {
    let name = editor.print(command)?;
    if !editor.call::<bool>("commandp", (command,))? {
        return Err(Error::new(format!("Invalid command name ‘{name}’")));
    }
    editor.put(command, "disabled", sym(state))?;
    let Some(file) = editor.get::<Option<Text>>("user-init-file")? else {
        return editor.message("The change is not saved, as no init file was loaded");
    };
    editor.with_buffer(&editor.call("find-file-noselect", (file,))?, || {
        let edit = || {
            for line in settings(editor, &name)?.into_iter().rev() {
                editor.delete(line.start..(line.end + 1).min(editor.end()))?;
            }
            editor.goto(editor.end());
            editor.insert(format!(
                "{}(put '{name} 'disabled {state})\n",
                if editor.is_at_line_start()? { "" } else { "\n" }
            ))
        };
        editor.save_excursion(|| editor.without_restriction(edit))?;
        editor.run("save-buffer", ())
    })
}

/// Let COMMAND run without a warning, now and, through the init file, in future.
#[command(interactive = "CEnable command: ")]
fn enable_command(editor: &Editor, command: Value) -> Result<()> {
    record(editor, &command, "nil")
}

/// Have COMMAND warn before it runs, now and, through the init file, in future.
#[command(interactive = "CDisable command: ")]
fn disable_command(editor: &Editor, command: Value) -> Result<()> {
    record(editor, &command, "t")
}

/// Have COMMAND ask QUERY before it runs: with `y-or-n-p', or if VERBOSE with `yes-or-no-p'.
#[function]
fn command_query(editor: &Editor, command: Symbol, query: Text, verbose: Flag) -> Result<()> {
    editor.put(&command, "disabled", editor.list((sym("query"), verbose, query)))
}
