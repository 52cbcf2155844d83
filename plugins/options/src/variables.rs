//! Giving options the values that the user and the themes have for them.

use tenon_plugin_api::prelude::*;

use crate::layers::{Subject, applies_at_once};
use crate::themes::custom_check_theme;

/// Sets `option` through its `:set` function.
pub fn assign(editor: &Editor, option: &Value, value: Value) -> Result<()> {
    let setter: Option<Value> = editor.property(option, "custom-set")?;
    editor.funcall(&setter.unwrap_or_else(|| editor.symbol("set-default")), (option, value))
}

pub fn base(editor: &Editor, variable: &Value) -> Result<Symbol> {
    editor.call("indirect-variable", (variable,))
}

/// Return a list of the form that gives VARIABLE its value from the user or a theme, or nil if it has none.
#[function]
fn custom_variable_theme_value(editor: &Editor, variable: Symbol) -> Result<Option<Value>> {
    Ok(Subject::Variable.layers(editor, &variable)?.first().map(Value::cdr))
}

/// Give VARIABLE the value that the user or the themes have for it, or else its standard one, if it is defined.
#[function]
pub fn custom_theme_recalc_variable(editor: &Editor, variable: Symbol) -> Result<()> {
    let form = custom_variable_theme_value(editor, variable.clone())?.or(editor.property(&variable, "standard-value")?);
    match form {
        Some(form) if editor.property(&variable, "force-value")? || editor.call("default-boundp", (&variable,))? => {
            assign(editor, &variable, editor.eval(form.car())?)
        }
        _ => Ok(()),
    }
}

/// Evaluate the saved or standard form of the option SYMBOL again, and set it to that.
#[function]
fn custom_reevaluate_setting(editor: &Editor, symbol: Symbol) -> Result<()> {
    let saved: Option<Value> = editor.property(&symbol, "saved-value")?;
    assign(editor, &symbol, editor.eval(saved.map_or_else(|| editor.property(&symbol, "standard-value"), Ok)?.car())?)
}

/// An order of the items in which each comes after those whose indexes `needs` has for it, as far as there is no cycle.
fn dependency_order(needs: &[Vec<usize>], first_choice: impl Iterator<Item = usize>) -> Vec<usize> {
    let (mut order, mut is_seen, mut pending) = (Vec::new(), vec![false; needs.len()], Vec::new());
    for root in first_choice {
        pending.push((root, false));
        while let Some((index, is_ready)) = pending.pop() {
            if is_ready {
                order.push(index);
            } else if !std::mem::replace(&mut is_seen[index], true) {
                pending.push((index, true));
                pending.extend(needs[index].iter().rev().map(|&need| (need, false)));
            }
        }
    }
    order
}

/// Minor modes, and options that load libraries, come last: they act on the values of the others.
fn in_order(editor: &Editor, settings: &[Value]) -> Result<Vec<Value>> {
    let (mut needs, mut is_late) = (Vec::new(), Vec::new());
    for setting in settings {
        let after: Value = editor.property(&setting.car(), "custom-dependencies")?;
        needs.push((0..settings.len()).filter(|&index| after.contains(&settings[index].car())).collect());
        let is_mode = editor.property::<Value>(&setting.car(), "custom-set")?.is_symbol("custom-set-minor-mode");
        is_late.push(is_mode || setting.nth(3).is_true() || editor.property(&setting.car(), "custom-autoload")?);
    }
    let mut indexes: Vec<usize> = (0..settings.len()).collect();
    indexes.sort_by_key(|&index| is_late[index]);
    Ok(dependency_order(&needs, indexes.into_iter()).into_iter().map(|index| settings[index].clone()).collect())
}

/// Give THEME the settings ARGS, each (OPTION FORM [NOW [FEATURES [COMMENT]]]).
/// FORM is evaluated once OPTION is defined, or at once if NOW is non-nil. FEATURES are required first.
#[function]
fn custom_theme_set_variables(editor: &Editor, theme: Symbol, args: &[Value]) -> Result<()> {
    custom_check_theme(editor, theme.clone())?;
    if let Some(stray) = args.iter().find(|setting| !setting.is_cons() || setting.car().kind() != Kind::Symbol) {
        return Err(Error::new(format!("Incompatible Custom theme spec: {}", editor.print(stray)?)));
    }
    for setting in in_order(editor, args)? {
        let (option, form) = (base(editor, &setting.car())?, setting.nth(1));
        Subject::Variable.note(editor, &option, &theme, Some(&form))?;
        if theme.is_symbol("user") {
            crate::save::note_loaded(editor, Subject::Variable, &option)?;
            editor.put(&option, "saved-value", editor.list((&form,)))?;
            editor.put(&option, "saved-variable-comment", setting.nth(4))?;
            editor.put(&option, "variable-comment", setting.nth(4))?;
        }
        if setting.nth(2).is_true() {
            editor.put(&option, "force-value", true)?;
        }
        if applies_at_once(editor, &theme)?
            && let Err(error) = editor.attempt("error", || apply(editor, &option, &setting.nth(3)))?
        {
            let cause: Text = editor.call("error-message-string", (error,))?;
            editor.message(format!("Error setting {}: {cause}", option.name()))?;
        }
    }
    Ok(())
}

fn apply(editor: &Editor, option: &Symbol, features: &Value) -> Result<()> {
    if features.is_true() {
        editor.put(option, "custom-requests", features)?;
    }
    features.iter().try_for_each(|feature| editor.run("require", (feature,)))?;
    if editor.property::<Value>(option, "custom-autoload")?.is_symbol("t") {
        crate::custom_load_symbol(editor, option.clone())?;
    }
    custom_theme_recalc_variable(editor, option.clone())
}

/// Make ARGS the user's saved settings of options, as `custom-theme-set-variables' has them.
#[function]
fn custom_set_variables(editor: &Editor, args: &[Value]) -> Result<()> {
    custom_theme_set_variables(editor, editor.symbol("user").to(editor)?, args)
}

/// Take away the settings of THEME for the options in ARGS, each a list that starts with one.
#[function]
fn custom_theme_reset_variables(editor: &Editor, theme: Symbol, args: &[Value]) -> Result<()> {
    args.iter().try_for_each(|entry| Subject::Variable.note(editor, &entry.car(), &theme, None))
}

#[cfg(test)]
mod tests {
    use super::dependency_order;

    #[test]
    fn each_comes_after_what_it_needs_and_a_cycle_loses_none() {
        assert_eq!(dependency_order(&[vec![1], vec![2], vec![], vec![]], [3, 0, 1, 2].into_iter()), [3, 2, 1, 0]);
        assert_eq!(dependency_order(&[vec![1], vec![0]], 0..2), [1, 0]);
    }
}
