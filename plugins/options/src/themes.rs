//! Declaring themes, and enabling and disabling them.

use tenon_plugin_api::prelude::*;

use crate::layers::Subject;

include_lisp!("themes.el");

/// The themes that are enabled, the one that wins first. Setting it with Customize enables just those.
#[option(group = "customize", set = "custom--set-enabled-themes", risky)]
static CUSTOM_ENABLED_THEMES: Variable<Vec<Symbol>> = Variable::new(&[]);

properties!("custom-dependencies":
    "custom-enabled-themes" => "(custom-theme-directory custom-theme-load-path custom-safe-themes)");

/// The themes that have been declared, with `user' and `changed'.
#[variable]
static CUSTOM_KNOWN_THEMES: Variable<Vec<Symbol>> = Variable::new(&["user", "changed"]);

/// Functions called with a theme that has been enabled.
#[hook]
static ENABLE_THEME_FUNCTIONS: Hook = Hook::new();

/// Functions called with a theme that has been disabled.
#[hook]
static DISABLE_THEME_FUNCTIONS: Hook = Hook::new();

/// Return non-nil if NAME can be that of a theme.
#[function]
fn custom_theme_name_valid_p(name: Value) -> bool {
    name.kind() == Kind::Symbol && !["nil", "", "user", "changed"].iter().any(|reserved| name.is_symbol(reserved))
}

/// Return the feature that the file of THEME provides.
#[function]
fn custom_make_theme_feature(editor: &Editor, theme: Symbol) -> Value {
    editor.intern(&format!("{}-theme", theme.name()))
}

fn check_name(theme: &Symbol) -> Result<()> {
    custom_theme_name_valid_p(Value::clone(theme))
        .then_some(())
        .ok_or_else(|| Error::new(format!("Custom theme cannot be named {}", theme.name())))
}

/// Declare THEME, whose file provides FEATURE, with the docstring DOC and the plist PROPERTIES.
#[function]
fn custom_declare_theme(
    editor: &Editor,
    theme: Symbol,
    feature: Symbol,
    doc: Option<Text>,
    properties: Option<Value>,
) -> Result<()> {
    check_name(&theme)?;
    editor.run("add-to-list", (CUSTOM_KNOWN_THEMES.symbol(editor), &theme))?;
    editor.put(&theme, "theme-feature", feature)?;
    editor.put(&theme, "theme-documentation", doc)?;
    properties.map_or(Ok(()), |properties| editor.put(&theme, "theme-properties", properties))
}

/// Say that this file has given THEME all its settings.
#[function]
fn provide_theme(editor: &Editor, theme: Symbol) -> Result<()> {
    check_name(&theme)?;
    custom_check_theme(editor, theme.clone())?;
    editor.run("provide", (editor.property::<Value>(&theme, "theme-feature")?,))
}

/// Return non-nil if THEME has been declared.
#[function]
fn custom_theme_p(editor: &Editor, theme: Value) -> Result<Value> {
    editor.call("memq", (theme, editor.get::<Value>("custom-known-themes")?))
}

/// Signal an error unless THEME has been declared.
#[function]
pub fn custom_check_theme(editor: &Editor, theme: Symbol) -> Result<()> {
    let is_known = CUSTOM_KNOWN_THEMES.get(editor)?.contains(&theme);
    is_known.then_some(()).ok_or_else(|| Error::new(format!("Unknown theme ‘{}’", theme.name())))
}

/// Return non-nil if THEME is enabled.
#[function]
fn custom_theme_enabled_p(editor: &Editor, theme: Value) -> Result<Value> {
    editor.call("memq", (theme, editor.get::<Value>("custom-enabled-themes")?))
}

/// Each as its kind, its symbol, and its form or spec.
fn settings(editor: &Editor, theme: &Symbol) -> Result<Vec<(Subject, Value, Value)>> {
    let entries: Vec<Value> = editor.property(theme, "theme-settings")?;
    entries.iter().rev().map(|entry| Ok((entry.car().to(editor)?, entry.nth(1), entry.nth(3)))).collect()
}

/// A theme cannot choose the themes, or say which are safe.
fn is_protected(subject: Subject, symbol: &Value) -> bool {
    subject == Subject::Variable
        && (symbol.is_symbol("custom-enabled-themes") || symbol.is_symbol("custom-safe-themes"))
}

fn choose(editor: &Editor, label: &str, themes: &Variable<Vec<Symbol>>) -> Result<(Value,)> {
    let names = themes
        .get(editor)?
        .into_iter()
        .filter(|theme| custom_theme_name_valid_p(Value::clone(theme)))
        .map(|theme| theme.name());
    Ok((editor.intern(&editor.prompt(label).require_match().choose::<String>(names.collect::<Vec<_>>())?),))
}

fn read_known(editor: &Editor) -> Result<(Value,)> {
    choose(editor, "Enable custom theme", &CUSTOM_KNOWN_THEMES)
}

fn read_enabled(editor: &Editor) -> Result<(Value,)> {
    choose(editor, "Disable custom theme", &CUSTOM_ENABLED_THEMES)
}

/// Apply the settings of THEME, which has been loaded, over those of the other themes. The user's own still win.
#[command(arguments = read_known)]
fn enable_theme(editor: &Editor, theme: Symbol) -> Result<()> {
    if custom_check_theme(editor, theme.clone()).is_err() {
        return Err(Error::new(format!("Undefined Custom theme {}", theme.name())));
    }
    if custom_theme_name_valid_p(Value::clone(&theme)) {
        let others = CUSTOM_ENABLED_THEMES.get(editor)?.into_iter().filter(|other| *other != theme);
        CUSTOM_ENABLED_THEMES.set(editor, std::iter::once(theme.clone()).chain(others).collect())?;
    }
    for (subject, symbol, setting) in
        settings(editor, &theme)?.iter().filter(|(subject, symbol, _)| !is_protected(*subject, symbol))
    {
        subject.stack(editor, symbol, &theme, Some(setting))?;
        subject.recalculate(editor, symbol)?;
    }
    ENABLE_THEME_FUNCTIONS.run_with(editor, (theme,))
}

/// Take back the settings of THEME, so that options and faces are as the other themes, or no theme, left them.
#[command(arguments = read_enabled)]
fn disable_theme(editor: &Editor, theme: Symbol) -> Result<()> {
    let (own, others): (Vec<_>, _) = CUSTOM_ENABLED_THEMES.get(editor)?.into_iter().partition(|other| *other == theme);
    if own.is_empty() {
        return Ok(());
    }
    CUSTOM_ENABLED_THEMES.set(editor, others)?;
    for (subject, symbol, _) in
        settings(editor, &theme)?.iter().filter(|(subject, symbol, _)| !is_protected(*subject, symbol))
    {
        subject.stack(editor, symbol, &theme, None)?;
        subject.recalculate(editor, symbol)?;
    }
    DISABLE_THEME_FUNCTIONS.run_with(editor, (theme,))
}

/// Make THEMES the enabled ones, loading them if need be. One that fails is left out, with a message.
#[function(name = "custom--set-enabled-themes")]
fn set_enabled_themes(editor: &Editor, _option: Value, themes: Vec<Symbol>) -> Result<()> {
    CUSTOM_ENABLED_THEMES.get(editor)?.into_iter().try_for_each(|theme| disable_theme(editor, theme))?;
    for theme in themes.into_iter().rev().filter(|theme| custom_theme_name_valid_p(Value::clone(theme))) {
        let command = if custom_check_theme(editor, theme.clone()).is_ok() { "enable-theme" } else { "load-theme" };
        if let Err(error) = editor.attempt("error", || editor.run(command, (&theme,)))? {
            let cause: Text = editor.call("error-message-string", (error,))?;
            editor.message(format!("Failed to enable theme {}: {cause}", theme.name()))?;
        }
    }
    Ok(())
}
