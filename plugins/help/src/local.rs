//! Help about what is at point, and about what the help buffer shows.

use tenon_plugin_api::prelude::*;

/// Return the help of the text at point, from its `help-echo' property, or with KBD from `kbd-help' if it has that.
#[function]
fn help_at_pt_string(editor: &Editor, kbd: Flag) -> Result<Option<Text>> {
    let place = editor.point();
    let own: Value = if kbd { editor.char_property(place, "kbd-help")? } else { Value::NIL };
    let help = if own.is_nil() || own.is_symbol("t") { editor.char_property(place, "help-echo")? } else { own };
    if editor.call("functionp", (&help,))? {
        editor.funcall(&help, (editor.selected_window()?, editor.current_buffer()?, place))
    } else {
        editor.call("eval", (help, true))
    }
}

/// Show the help of the text at point. INHIBIT-WARNING keeps quiet if it has none.
#[command(interactive = "P", map = "help-map", keys = ["."])]
fn display_local_help(editor: &Editor, inhibit_warning: Flag, _describe_button: Flag) -> Result<()> {
    match help_at_pt_string(editor, true)? {
        Some(help) => editor.run("message", ("%s", editor.call::<Text>("substitute-command-keys", (help,))?)),
        None if inhibit_warning => Ok(()),
        None => editor.message("No local help at point"),
    }
}

/// Visit the source of what the help buffer describes.
#[command(map = "help-map", keys = ["4 s"])]
fn help_find_source(editor: &Editor) -> Result<()> {
    let help = editor.find_buffer("*Help*")?.ok_or_else(|| Error::user("No *Help* buffer found"))?;
    editor.with_buffer(&help, || {
        let mut next: Option<Value> = editor.call("next-button", (editor.start(), true))?;
        while let Some(button) = next {
            if editor.call::<Value>("button-type", (&button,))?.is_symbol("help-source") {
                return editor.run("button-activate", (button,));
            }
            next = editor.call("next-button", (editor.call::<Value>("button-end", (button,))?, true))?;
        }
        Err(Error::user("Source file for the current help item is not defined"))
    })
}
