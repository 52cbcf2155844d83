//! `#[minor_mode]` and `#[major_mode]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{ItemFn, Result};

use crate::declaration::{Declarations, quoted};
use crate::settings::{Settings, docstring};

const TOGGLE_SPEC: &str = "(list (if current-prefix-arg (prefix-numeric-value current-prefix-arg) 'toggle))";
const TOGGLE_DOC: &str = "As a command this toggles the mode; a positive prefix argument turns it on and any other off.\n\
                          From Lisp, ARG nil turns it on, a number below 1 off, and `toggle' toggles it.\n\n\
                          (fn &optional ARG)";

fn optional(text: Option<&String>) -> TokenStream {
    text.map_or(quote!(None), |text| quote!(Some(#text)))
}

pub fn expand_minor(settings: &mut Settings, item: &ItemFn) -> Result<TokenStream> {
    let (ident, mut all) = (&item.sig.ident, Declarations::default());
    let (name, custom, is_global) = (settings.name(ident)?, settings.text("variable")?, settings.flag("global")?);
    let (variable, default) = (custom.as_ref().unwrap_or(&name), if settings.flag("on")? { "t" } else { "nil" });
    let group = settings.text("group")?.unwrap_or_else(|| "convenience".to_owned());
    let doc = format!("Non-nil while `{name}' is on. Call that to change it.");
    match custom {
        Some(_) => {}
        None if is_global => {
            all.add("variable", &name, &[("default", default), ("type", "boolean"), ("group", &group), ("doc", &doc)]);
            all.property(&name, "custom-set", "custom-set-minor-mode");
        }
        None => all.add("variable", &name, &[("default", default), ("local", ""), ("doc", &doc)]),
    }
    all.variable(&format!("{name}-hook"), "nil", &format!("Hook run after `{name}' is turned on or off."));
    all.add("minor-mode", &name, &[("variable", variable), ("scope", if is_global { "global" } else { "buffer" })]);
    if let Some(lighter) = settings.text("lighter")?.map(|text| quoted(&text)).or(settings.text("lighter_variable")?) {
        all.entry("minor-mode-alist", &format!("'({variable} {lighter})"));
    }
    let keys = settings.pairs("keys")?;
    if settings.flag("keymap")? || !keys.is_empty() {
        all.keymap(&format!("{name}-map"), &format!("The keymap of `{name}'."), &keys);
        all.entry("minor-mode-map-alist", &format!("(cons '{variable} {name}-map)"));
    }
    settings.texts("toggle_keys")?.iter().for_each(|key| all.binding("global-map", key, &name));
    let doc = format!("{}\n\n{TOGGLE_DOC}", docstring(&item.attrs, ident)?);
    let (custom, scope) = (optional(custom.as_ref()), if is_global { quote!(Global) } else { quote!(Buffer) });
    let body = quote! {{
        use ::tenon_plugin_api::declare::{MinorMode, Scope};
        MinorMode { name: #name, custom_variable: #custom, scope: Scope::#scope, body: #ident }.switch(__editor, __arguments)
    }};
    all.function(&name, &[("min", "0"), ("max", "1"), ("interactive", TOGGLE_SPEC), ("doc", &doc)], body);
    let code = all.into_code();
    Ok(quote!(#item #code))
}

pub fn expand_major(settings: &mut Settings, item: &ItemFn) -> Result<TokenStream> {
    let (ident, mut all) = (&item.sig.ident, Declarations::default());
    let (name, parent) = (settings.name(ident)?, settings.text("parent")?);
    let title = settings.text("title")?.unwrap_or_else(|| name.trim_end_matches("-mode").to_owned());
    let entries = settings.pairs("syntax")?.into_iter().map(|(chars, descriptor)| {
        let descriptor = quoted(&descriptor);
        chars.chars().map(|c| format!("(modify-syntax-entry {} {descriptor} table)", u32::from(c))).collect::<String>()
    });
    let syntax = format!("(let ((table (make-syntax-table))) {} table)", entries.collect::<String>());
    all.add("major-mode", &name, &[]);
    all.variable(&format!("{name}-hook"), "nil", &format!("Hook run on entering `{name}'."));
    all.variable(&format!("{name}-syntax-table"), &syntax, &format!("The syntax table of `{name}'."));
    all.variable(&format!("{name}-abbrev-table"), "(obarray-make)", &format!("The abbrev table of `{name}'."));
    all.entry("abbrev-table-name-list", &format!("'{name}-abbrev-table"));
    all.keymap(&format!("{name}-map"), &format!("The keymap of `{name}'."), &settings.pairs("keys")?);
    if let Some(parent) = &parent {
        all.property(&name, "derived-mode-parent", parent);
    }
    let lists = [
        ("files", "auto-mode-alist"),
        ("interpreters", "interpreter-mode-alist"),
        ("magic", "magic-fallback-mode-alist"),
    ];
    for (setting, list) in lists {
        settings.texts(setting)?.iter().for_each(|regexp| all.entry(list, &format!("'({} . {name})", quoted(regexp))));
    }
    if settings.flag("special")? {
        all.property(&name, "mode-class", "special");
    }
    let parent = optional(parent.as_ref());
    let body = quote!(::tenon_plugin_api::declare::MajorMode { name: #name, title: #title, parent: #parent, body: #ident }.enter(__editor));
    all.function(
        &name,
        &[("min", "0"), ("max", "0"), ("interactive", "nil"), ("doc", &docstring(&item.attrs, ident)?)],
        body,
    );
    let code = all.into_code();
    Ok(quote!(#item #code))
}
