//! The settings that one option, face or icon has from the user and the enabled themes, in Emacs's properties.

use tenon_plugin_api::prelude::*;

#[derive(Clone, Copy, PartialEq, Symbolic)]
pub enum Subject {
    #[symbol = "theme-value"]
    Variable,
    #[symbol = "theme-face"]
    Face,
    #[symbol = "theme-icon"]
    Icon,
}

#[derive(Clone, Copy, PartialEq, Symbolic)]
enum Change {
    Set,
    Reset,
}

/// Non-nil while a theme's file is loaded, so that its settings are only noted.
#[variable(name = "custom--inhibit-theme-enable")]
pub static IS_ONLY_NOTING: Variable<bool> = Variable::new(false);

impl Subject {
    /// Each as `(THEME SETTING)`, the one that wins first. The theme `changed` has what there was before any.
    pub fn layers(self, editor: &Editor, symbol: &Value) -> Result<Vec<Value>> {
        editor.call("get", (symbol, self))
    }

    /// Puts the `setting` of `theme` on top of all but the user's, or takes it away.
    pub fn stack(self, editor: &Editor, symbol: &Value, theme: &Value, setting: Option<&Value>) -> Result<()> {
        let mut layers = self.layers(editor, symbol)?;
        if layers.is_empty() && setting.is_some() {
            layers.extend(self.unthemed(editor, symbol)?.map(|before| editor.list((sym("changed"), before))));
        }
        layers.retain(|layer| layer.car() != *theme);
        if let Some(setting) = setting {
            let place = layers.first().is_some_and(|top| top.car().is_symbol("user"));
            layers.insert(place.into(), editor.list((theme, setting)));
        }
        editor.run("put", (symbol, self, layers))
    }

    /// A setting that brings back the present state, unless that is the standard one.
    fn unthemed(self, editor: &Editor, symbol: &Value) -> Result<Option<Value>> {
        if self == Subject::Icon {
            return Ok(None);
        }
        if self == Subject::Face {
            if !editor.property::<bool>(symbol, "face-modified")? {
                return Ok(None);
            }
            let attributes: Vec<(Value, Value)> = editor.call("face-all-attributes", (symbol,))?;
            let specified = attributes
                .into_iter()
                .filter(|(_, value)| !value.is_symbol("unspecified"))
                .flat_map(<[Value; 2]>::from);
            return Ok(Some(editor.list((editor.cons(true, specified.collect::<Vec<_>>()),))));
        }
        if !editor.call::<bool>("default-boundp", (symbol,))? {
            return Ok(None);
        }
        let (value, standard) =
            (editor.call("default-value", (symbol,))?, editor.property::<Value>(symbol, "standard-value")?);
        let is_standard = standard.is_true()
            && editor.attempt("error", || editor.equal(&editor.eval(standard.car())?, &value))?.unwrap_or(false);
        (!is_standard).then(|| crate::custom_quote(editor, value)).transpose()
    }

    /// Gives `symbol` what its layers now say.
    pub fn recalculate(self, editor: &Editor, symbol: &Value) -> Result<()> {
        match self {
            Subject::Variable => crate::variables::custom_theme_recalc_variable(editor, symbol.to(editor)?)?,
            Subject::Face => crate::faces::custom_theme_recalc_face(editor, symbol.to(editor)?)?,
            Subject::Icon => {}
        }
        // What there was before any theme is now back, and may be changed again before the next.
        match &self.layers(editor, symbol)?[..] {
            [only] if only.car().is_symbol("changed") => editor
                .put(symbol, "face-modified", (self == Subject::Face).then_some(true))
                .and_then(|()| editor.run("put", (symbol, self, ()))),
            _ => Ok(()),
        }
    }

    /// Makes `setting` that of `theme` for `symbol`, or takes it away. It is stacked unless only being noted.
    pub fn note(self, editor: &Editor, symbol: &Value, theme: &Value, setting: Option<&Value>) -> Result<()> {
        let mut all: Vec<Value> = editor.property(theme, "theme-settings")?;
        all.retain(|entry| entry.nth(1) != *symbol || entry.car() != self.into_lisp(editor));
        all.splice(0..0, setting.map(|setting| editor.list((self, symbol, theme, setting))));
        editor.put(theme, "theme-settings", all)?;
        if applies_at_once(editor, theme)? { self.stack(editor, symbol, theme, setting) } else { Ok(()) }
    }
}

pub fn applies_at_once(editor: &Editor, theme: &Value) -> Result<bool> {
    Ok(theme.is_symbol("user")
        || !IS_ONLY_NOTING.get(editor)? && editor.get::<Value>("custom-enabled-themes")?.contains(theme))
}

/// Note that THEME gives SYMBOL the form or face spec VALUE if MODE is `set', or none if it is `reset'.
/// PROP is `theme-value' or `theme-face'. SYMBOL itself is not changed.
#[function]
fn custom_push_theme(
    editor: &Editor,
    prop: Subject,
    symbol: Symbol,
    theme: Symbol,
    mode: Change,
    value: Option<Value>,
) -> Result<()> {
    prop.note(editor, &symbol, &theme, (mode == Change::Set).then_some(&value.unwrap_or_default()))
}
