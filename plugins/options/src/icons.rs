//! Icons: short labels that users and themes can replace.

use tenon_plugin_api::prelude::*;

use crate::layers::Subject;
use crate::themes::custom_check_theme;

include_lisp!("icons.el");

/// The kinds of icon to use, the most wanted first. A terminal shows no `image'.
#[option(
    group = "customize",
    custom_type = "(repeat (choice (const image) (const emoji) (const symbol) (const text)))"
)]
static ICON_PREFERENCE: Variable<Value> = Variable::new("'(image emoji symbol text)");

/// `(PARENT SPEC DOC KEYWORDS)`.
fn declaration(editor: &Editor, icon: &Value) -> Result<Value> {
    let declared: Option<Value> = editor.property(icon, "icon--properties")?;
    declared.map_or_else(|| Err(Error::new(format!("{} is not a valid icon", editor.print(icon)?))), Ok)
}

/// Return non-nil if OBJECT names an icon.
#[function]
fn iconp(editor: &Editor, object: Value) -> Result<bool> {
    Ok(object.kind() == Kind::Symbol && editor.property(&object, "icon--properties")?)
}

/// Return the documentation of ICON.
#[function]
fn icon_documentation(editor: &Editor, icon: Symbol) -> Result<Value> {
    Ok(declaration(editor, &icon)?.nth(2))
}

/// Return the spec of ICON, with the kinds that only its parents have unless INHIBIT-INHERITANCE.
/// With INHIBIT-THEME, the settings of the user and the themes are ignored.
#[function]
fn icon_complete_spec(
    editor: &Editor,
    icon: Symbol,
    inhibit_theme: Flag,
    inhibit_inheritance: Flag,
) -> Result<Vec<Value>> {
    editor.checkpoint()?;
    let declared = declaration(editor, &icon)?;
    let themed = Subject::Icon.layers(editor, &icon)?.into_iter().next().filter(|_| !inhibit_theme);
    let mut spec: Vec<Value> = themed.unwrap_or_else(|| declared.clone()).nth(1).to(editor)?;
    if let Some(parent) = declared.car().non_nil().filter(|_| !inhibit_inheritance) {
        let mut inherited = icon_complete_spec(editor, parent.to(editor)?, inhibit_theme, false)?;
        inherited.retain(|entry| spec.iter().all(|own| own.car() != entry.car()));
        spec.splice(0..0, inherited);
    }
    Ok(spec)
}

fn can_show(editor: &Editor, text: &Value) -> Result<bool> {
    let coding: Value = editor.call("terminal-coding-system", ())?;
    Ok(text.to::<String>(editor)?.is_ascii() || coding.is_nil() || editor.print(coding)?.starts_with("utf-8"))
}

/// Return the text that shows the icon NAME, of the first kind in `icon-preference' that can be shown.
#[function]
fn icon_string(editor: &Editor, name: Symbol) -> Result<Text> {
    let spec = icon_complete_spec(editor, name.clone(), false, false)?.into_lisp(editor);
    // A terminal does not tell whether it has the pictures of emoji.
    let kinds = ICON_PREFERENCE.get(editor)?.iter().filter(|kind| !kind.is_symbol("image") && !kind.is_symbol("emoji"));
    for entry in kinds.filter_map(|kind| spec.assq(&kind)) {
        let (texts, properties): (Vec<_>, Vec<_>) = {
            let count = entry.cdr().iter().take_while(Value::is_string).count();
            (entry.cdr().iter().take(count).collect(), entry.cdr().iter().skip(count).collect())
        };
        for text in texts {
            if can_show(editor, &text)? {
                let face = ("face", properties.into_lisp(editor).plist_get(":face"));
                let help = ("help-echo", declaration(editor, &name)?.nth(3).plist_get(":help-echo"));
                let given: Vec<_> = [face, help].into_iter().filter(|(_, value)| value.is_true()).collect();
                return editor.propertize(text, &given);
            }
        }
    }
    Err(Error::new(format!("Couldn’t find any way to display the {} icon", name.name())))
}

/// Give THEME the settings SPECS, each (ICON SPEC).
#[function]
fn custom_theme_set_icons(editor: &Editor, theme: Symbol, specs: &[Value]) -> Result<()> {
    custom_check_theme(editor, theme.clone())?;
    for setting in specs {
        Subject::Icon.note(editor, &setting.car(), &theme, Some(&setting.nth(1)))?;
        if theme.is_symbol("user") {
            crate::save::note_loaded(editor, Subject::Icon, &setting.car())?;
            editor.put(&setting.car(), "saved-icon", setting.nth(1))?;
        }
    }
    Ok(())
}

/// Make ARGS the user's saved settings of icons, as `custom-theme-set-icons' has them.
#[function]
fn custom_set_icons(editor: &Editor, args: &[Value]) -> Result<()> {
    custom_theme_set_icons(editor, editor.symbol("user").to(editor)?, args)
}
