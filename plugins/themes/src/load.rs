//! Loading themes, which for a Lisp one takes the user's trust.

use std::path::Path;

use tenon_plugin_api::prelude::*;

use crate::data::{Background, Look, Stroke, Theme, Underline};
use crate::source::{self, Source};

/// The Lisp themes that may be loaded without asking, by the SHA-256 hashes of their files; t for all.
/// The symbol `default' stands for the themes that come with the editor.
#[option(
    group = "customize",
    risky,
    custom_type = "(choice (repeat (choice string (const default))) (const :tag \"All themes\" t))"
)]
static CUSTOM_SAFE_THEMES: Variable<Value> = Variable::new("'(default)");

fn attributes(editor: &Editor, look: &Look) -> Vec<Value> {
    let either = |flag: Option<bool>, on| flag.map(|is_on| editor.symbol(if is_on { on } else { "normal" }));
    let underline = look.underline.map(|underline| match underline {
        Underline::Plain(is_on) => is_on.into_lisp(editor),
        Underline::Styled(Stroke::Wave) => editor.list((sym(":style"), sym("wave"))),
        Underline::Styled(Stroke::DoubleLine) => editor.list((sym(":style"), sym("double-line"))),
        Underline::Styled(Stroke::Dots) => editor.list((sym(":style"), sym("dots"))),
        Underline::Styled(Stroke::Dashes) => editor.list((sym(":style"), sym("dashes"))),
    });
    let all = [
        (":foreground", look.foreground.as_deref().map(|color| color.into_lisp(editor))),
        (":background", look.background.as_deref().map(|color| color.into_lisp(editor))),
        (":weight", either(look.bold, "bold")),
        (":slant", either(look.italic, "italic")),
        (":underline", underline),
        (":strike-through", look.strike_through.map(|is_on| is_on.into_lisp(editor))),
        (":inverse-video", look.inverse.map(|is_on| is_on.into_lisp(editor))),
        (":extend", look.extend.map(|is_on| is_on.into_lisp(editor))),
        (":inherit", look.inherit.as_deref().map(|face| editor.intern(face))),
    ];
    all.into_iter().filter_map(|(keyword, value)| Some([editor.symbol(keyword), value?])).flatten().collect()
}

fn declare(editor: &Editor, name: &Symbol, theme: &Theme) -> Result<()> {
    let background =
        theme.background.map(|background| sym(if background == Background::Light { "light" } else { "dark" }));
    let family = theme.family.as_deref().map(|family| editor.intern(family));
    let properties =
        editor.list((sym(":kind"), sym("color-scheme"), sym(":family"), family, sym(":background-mode"), background));
    editor.run(
        "custom-declare-theme",
        (name, editor.intern(&format!("{}-theme", name.name())), &theme.description, properties),
    )?;
    for (face, look) in &theme.faces {
        let spec = editor.list((editor.cons(true, attributes(editor, look)),));
        editor.run("custom-theme-set-faces", (name, editor.list((editor.intern(face), spec))))?;
    }
    editor.run("provide-theme", (name,))
}

/// Runs `action` in a buffer with the text of `file`, and gives it the hash of that.
fn with_text<T>(editor: &Editor, file: &Path, action: impl FnOnce(Value) -> Result<T>) -> Result<T> {
    editor.with_temp_buffer(|| {
        editor.run("insert-file-contents", (file,))?;
        action(editor.call("secure-hash", (sym("sha256"), editor.current_buffer()?))?)
    })
}

fn is_trusted(editor: &Editor, hash: &Value) -> Result<bool> {
    let safe = CUSTOM_SAFE_THEMES.get(editor)?;
    Ok(safe.is_symbol("t") || editor.call("member", (hash, safe))?)
}

/// Whether `theme` can be enabled without running code that the user has not agreed to.
pub fn is_harmless(editor: &Editor, theme: &Symbol) -> Result<bool> {
    Ok(editor.call("custom-theme-p", (theme,))?
        || match Source::find(editor, &theme.name())? {
            Some(Source::Lisp(file)) => with_text(editor, &file, |hash| is_trusted(editor, &hash))?,
            found => found.is_some(),
        })
}

/// Show the current buffer, and ask whether to run it as a theme; then whether to trust its HASH from now on.
/// Return non-nil if it may be run.
#[function]
fn custom_theme_load_confirm(editor: &Editor, hash: Value) -> Result<bool> {
    let is_agreed = !editor.is_batch()?
        && editor.save_window_excursion(|| {
            editor.run("rename-buffer", ("*Custom Theme*", true))?;
            editor.display_buffer(&editor.current_buffer()?)?;
            editor.ask("Loading a theme can run Lisp code.  Really load? ")
        })?;
    if is_agreed
        && editor.call("custom-file", (true,))?
        && editor.ask("Treat this theme as safe in future sessions? ")?
    {
        editor.run("customize-push-and-save", (CUSTOM_SAFE_THEMES.symbol(editor), editor.list((hash,))))?;
    }
    Ok(is_agreed)
}

/// Lets go of what `theme` had when it was last loaded.
fn forget(editor: &Editor, theme: &Symbol) -> Result<()> {
    editor.run("disable-theme", (theme,))?;
    ["theme-settings", "theme-documentation"].into_iter().try_for_each(|property| editor.put(theme, property, ()))
}

fn read_arguments(editor: &Editor) -> Result<(Symbol,)> {
    Ok((crate::read_theme(editor, "Load custom theme")?,))
}

/// Load THEME from its file, enable it unless NO-ENABLE, and return t. Other themes stay enabled beneath it.
/// A Lisp theme that is not in `custom-safe-themes' runs only if you agree, or with NO-CONFIRM.
#[command(arguments = read_arguments)]
fn load_theme(editor: &Editor, theme: Symbol, no_confirm: Flag, no_enable: Flag) -> Result<bool> {
    let name = theme.name();
    if !editor.call::<bool>("custom-theme-name-valid-p", (&theme,))? {
        return Err(Error::new(format!("Invalid theme name ‘{name}’")));
    }
    let source =
        Source::find(editor, &name)?.ok_or_else(|| Error::new(format!("Unable to find theme file for ‘{name}’")))?;
    let noting = |load: &dyn Fn() -> Result<()>| {
        forget(editor, &theme).and_then(|()| editor.with_binding("custom--inhibit-theme-enable", true, load))
    };
    match (&source, source.data(editor)?) {
        (_, Some(data)) => noting(&|| declare(editor, &theme, &data))?,
        (Source::Lisp(file), _) => with_text(editor, file, |hash| {
            let buffer = editor.current_buffer()?;
            if !(no_confirm || is_trusted(editor, &hash)? || editor.call("custom-theme-load-confirm", (hash,))?) {
                return Err(Error::new(format!("Unable to load theme ‘{name}’")));
            }
            // What runs is the text that was hashed, whatever has become of the file.
            noting(&|| editor.with_binding("load-file-name", file, || editor.run("eval-buffer", (&buffer, (), file))))
        })?,
        _ => {}
    }
    if !no_enable {
        editor.run("enable-theme", (&theme,))?;
    }
    Ok(true)
}

/// Load FEATURE, a theme or a library that themes share, from `custom-theme-load-path', unless it has been provided.
/// Return FEATURE; or if there is no such file, signal an error or with NOERROR return nil.
#[function]
fn require_theme(editor: &Editor, feature: Symbol, noerror: Flag) -> Result<Option<Symbol>> {
    if editor.call("featurep", (&feature,))? {
        return Ok(Some(feature));
    }
    if source::custom_available_themes(editor)?.contains(&feature) {
        return load_theme(editor, feature.clone(), true, true).map(|_| Some(feature));
    }
    let files = source::directories(editor)?
        .into_iter()
        .flatten()
        .map(|directory| directory.join(format!("{}.el", feature.name())));
    editor.call("require", (&feature, files.into_iter().find(|file| file.is_file()), noerror))
}

/// The family of `theme`, which for a TOML one is known without loading it.
fn family(editor: &Editor, theme: &Symbol) -> Result<Option<String>> {
    match editor.property::<Option<Value>>(theme, "theme-properties")? {
        Some(properties) => {
            Ok(properties.plist_get(":family").to::<Option<Symbol>>(editor)?.map(|family| family.name()))
        }
        None => Ok(Source::find(editor, &theme.name())?.and_then(|source| source.data(editor).ok()??.family)),
    }
}

/// Switch from the one enabled theme to another of its family, asking which if there are several.
/// NO-CONFIRM and NO-ENABLE are as for `load-theme'.
#[command(aliases = ["toggle-theme"])]
fn theme_choose_variant(editor: &Editor, no_confirm: Flag, no_enable: Flag) -> Result<bool> {
    let current = match &crate::enabled(editor)?[..] {
        [only] => only.clone(),
        [] => return Err(Error::user("No theme is active, cannot toggle")),
        _ => return Err(Error::user("More than one theme active, cannot unambiguously toggle")),
    };
    let (own, mut variants) = (family(editor, &current)?, Vec::new());
    for other in source::custom_available_themes(editor)?.into_iter().filter(|other| *other != current && own.is_some())
    {
        variants.extend((family(editor, &other)? == own).then(|| other.name()));
    }
    let chosen = match &variants[..] {
        [] => return Err(Error::user(format!("Theme ‘{}’ does not have any known variants", current.name()))),
        [only] => only.clone(),
        _ => editor.prompt("Load custom theme").require_match().choose(variants)?,
    };
    editor.run("disable-theme", (current,))?;
    load_theme(editor, editor.intern(&chosen).to(editor)?, no_confirm, no_enable)
}
