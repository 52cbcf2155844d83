//! Keep the user's and the themes' settings of options and faces, and save them.

mod commands;
mod faces;
mod forms;
mod icons;
mod layers;
mod save;
mod themes;
mod variables;

use tenon_plugin_api::prelude::*;

/// Return a form whose value is SEXP.
#[function]
fn custom_quote(editor: &Editor, sexp: Value) -> Result<Value> {
    let is_constant = match sexp.kind() {
        Kind::Symbol => sexp.is_nil() || sexp.is_symbol("t") || editor.call("keywordp", (&sexp,))?,
        kind => kind != Kind::Cons,
    };
    Ok(if is_constant { sexp } else { editor.list((sym("quote"), sexp)) })
}

/// Load the libraries that SYMBOL's `custom-loads' property names, so that it can be customized.
#[function]
fn custom_load_symbol(editor: &Editor, symbol: Symbol) -> Result<()> {
    for library in editor.property::<Value>(&symbol, "custom-loads")?.iter() {
        let is_known = || {
            editor.call::<bool>(
                "featurep",
                (editor.call::<Value>("intern", (editor.call::<Value>("file-name-base", (&library,))?,))?,),
            )
        };
        match library.is_string() {
            true if is_known()? => {}
            true => editor.run("load", (&library, true, true))?,
            false => editor.run("require", (&library, (), true))?,
        }
    }
    Ok(())
}
