//! Saying what a theme is.

use tenon_plugin_api::prelude::*;

use crate::source::Source;

/// The docstring of `theme`. That of a Lisp one which has not been loaded is found by reading its file, not running it.
pub fn documentation(editor: &Editor, theme: &Symbol) -> Result<Option<String>> {
    if editor.call("custom-theme-p", (theme,))? {
        return editor.property(theme, "theme-documentation");
    }
    let Some(source) = Source::find(editor, &theme.name())? else { return Ok(None) };
    if let Some(data) = source.data(editor)? {
        return Ok(data.description);
    }
    let text = source.text(editor)?;
    let Some(start) = text.find("(deftheme ") else { return Ok(None) };
    Ok(editor.attempt("error", || editor.read(&text[start..])?.nth(2).to(editor))?.ok())
}

fn read_arguments(editor: &Editor) -> Result<(Symbol,)> {
    Ok((crate::read_theme(editor, "Describe custom theme")?,))
}

/// Show where THEME is, whether it is enabled, its documentation, and what it sets.
#[command(arguments = read_arguments)]
pub fn describe_theme(editor: &Editor, theme: Symbol) -> Result<()> {
    let place = match &Source::find(editor, &theme.name())? {
        Some(source) if let Some(file) = source.file() => {
            format!(" in ‘{}’", editor.call::<String>("abbreviate-file-name", (file,))?)
        }
        Some(_) => " that comes with Tenon".to_owned(),
        None => String::new(),
    };
    let state = match (editor.call("custom-theme-p", (&theme,))?, crate::enabled(editor)?.contains(&theme)) {
        (_, true) => "loaded and enabled",
        (true, _) => "loaded but disabled",
        _ => "not loaded",
    };
    let doc = documentation(editor, &theme)?.unwrap_or_else(|| "No documentation available.".to_owned());
    let mut text = format!("{} is a custom theme{place}.\nIt is {state}.\n\nDocumentation:\n{doc}\n", theme.name());
    for (index, setting) in editor.property::<Vec<Value>>(&theme, "theme-settings")?.iter().rev().enumerate() {
        text += &format!(
            "{}  {}  {}\n",
            if index == 0 { "\nSettings:\n" } else { "" },
            editor.print(setting.nth(1))?,
            editor.print(setting.nth(3))?
        );
    }
    editor.run("help-setup-xref", (editor.list((sym("describe-theme"), &theme)), editor.is_called_interactively()?))?;
    editor.eval(editor.list((
        sym("with-help-window"),
        editor.list((sym("help-buffer"),)),
        editor.list((sym("princ"), text)),
    )))
}
