//! A theme that is being made, and the Lisp that it is saved as.

use tenon_plugin_api::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Face,
    Variable,
}

#[derive(Clone)]
pub struct Setting {
    pub subject: Subject,
    pub name: Symbol,
    /// A face's spec, or the expression for a variable's value.
    pub form: Value,
    pub is_included: bool,
}

#[derive(Clone, Default)]
pub struct Draft {
    pub name: String,
    pub description: String,
    /// Those of `deftheme`, which a visited theme keeps.
    pub properties: Value,
    pub settings: Vec<Setting>,
}

impl Draft {
    /// `theme` as it is now, which is loaded if it has not been.
    pub fn of(editor: &Editor, theme: &Symbol) -> Result<Draft> {
        if !editor.call::<bool>("custom-theme-p", (theme,))? {
            editor.run("load-theme", (theme, (), true))?;
        }
        let mut draft = Draft::default();
        if !theme.is_symbol("user") {
            draft.name = theme.name();
            draft.description = editor.property::<Option<String>>(theme, "theme-documentation")?.unwrap_or_default();
            draft.properties = editor.property(theme, "theme-properties")?;
        }
        for setting in editor.property::<Vec<Value>>(theme, "theme-settings")?.iter().rev() {
            let subject = match setting.car() {
                kind if kind.is_symbol("theme-face") => Subject::Face,
                // A theme that enabled themes would undo itself.
                kind if kind.is_symbol("theme-value") && !setting.nth(1).is_symbol("custom-enabled-themes") => {
                    Subject::Variable
                }
                _ => continue,
            };
            draft.set(subject, setting.nth(1).to(editor)?, setting.nth(3));
        }
        Ok(draft)
    }

    /// Adds a setting, or replaces the one that there is for `name`.
    pub fn set(&mut self, subject: Subject, name: Symbol, form: Value) {
        let setting = Setting { subject, name, form, is_included: true };
        match self.settings.iter_mut().find(|other| other.subject == subject && other.name == setting.name) {
            Some(other) => *other = setting,
            None => self.settings.push(setting),
        }
    }

    /// The text of the theme's file.
    pub fn source(&self, editor: &Editor) -> Result<String> {
        let name = print(editor, editor.intern(&self.name))?;
        let mut text = format!(";;; -*- lexical-binding: t -*-\n\n(deftheme {name}\n  ");
        text += &print(editor, self.description.trim_end())?;
        for (key, value) in self.properties.pairs() {
            text += &format!("\n  {} {}", print(editor, key)?, print(editor, quote(editor, value)?)?);
        }
        text += ")\n\n";
        for (subject, function) in [(Subject::Variable, "variables"), (Subject::Face, "faces")] {
            let mut lines = String::new();
            for setting in self.settings.iter().filter(|it| it.is_included && it.subject == subject) {
                let line = print(editor, editor.list((&setting.name, &setting.form)))?;
                if editor.attempt("error", || editor.read(&line))?.is_err() {
                    return Err(Error::user(format!("The value of {} cannot be saved in a file", setting.name.name())));
                }
                lines += &format!("\n '{line}");
            }
            if !lines.is_empty() {
                text += &format!("(custom-theme-set-{function}\n '{name}{lines})\n\n");
            }
        }
        Ok(text + &format!("(provide-theme '{name})\n"))
    }
}

/// An expression that gives `value`.
pub fn quote(editor: &Editor, value: Value) -> Result<Value> {
    editor.call("custom-quote", (value,))
}

fn print(editor: &Editor, value: impl IntoLisp) -> Result<String> {
    editor.with_bindings(&[("print-length", Value::NIL), ("print-level", Value::NIL)], || editor.print(value))
}

/// A spec for how `face` looks now, without what only describes a terminal's font or its unnamed colours.
pub fn current_spec(editor: &Editor, face: &Symbol) -> Result<Value> {
    let all: Vec<(Value, Value)> =
        editor.call("face-all-attributes", (face, editor.call::<Value>("selected-frame", ())?))?;
    let is_own = |(key, value): &(Value, Value)| match face.is_symbol("default") {
        true => {
            (key.is_symbol(":foreground") || key.is_symbol(":background"))
                && value.to(editor).is_ok_and(|color: String| !color.starts_with("unspecified"))
        }
        false => !value.is_symbol("unspecified"),
    };
    let attributes: Vec<Value> = all.into_iter().filter(is_own).flat_map(<[Value; 2]>::from).collect();
    Ok(editor.list((editor.list((true, attributes)),)))
}
