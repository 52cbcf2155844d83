//! `#[option]`, `#[variable]`, `#[keymap]`, `#[hook]`, `#[group]` and `#[derive(Symbolic)]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{ItemEnum, ItemStatic, Result};

use crate::declaration::Declarations;
use crate::settings::{Settings, attribute_values, docstring, variant_name};

#[derive(PartialEq)]
pub enum Role {
    Option,
    Variable,
}

/// The static, told its Lisp name, and the declarations. It may be there only to define the variable.
pub fn finish(mut item: ItemStatic, name: &str, all: Declarations) -> TokenStream {
    // Naming the type lets an array's reference be taken as the slice that a default wants.
    if let syn::Expr::Call(call) = &mut *item.expr
        && let syn::Expr::Path(function) = &mut *call.func
        && let (Some(written), syn::Type::Path(ty)) = (function.path.segments.first_mut(), &*item.ty)
        && let Some(syn::PathArguments::AngleBracketed(parameters)) =
            ty.path.segments.last().map(|last| &last.arguments)
    {
        written.arguments = syn::PathArguments::AngleBracketed(syn::parse_quote!(::#parameters));
    }
    let (ident, initial, code) = (item.ident.clone(), &item.expr, all.into_code());
    *item.expr = syn::parse_quote!(#initial.named(#name));
    quote!(#item #code const _: () = { let _ = &#ident; };)
}

pub fn expand(settings: &mut Settings, item: ItemStatic, role: Role) -> Result<TokenStream> {
    let (ident, mut all) = (&item.ident, Declarations::default());
    let (name, doc) = (settings.name(ident)?, docstring(&item.attrs, ident)?);
    let is_permanent = settings.flag("permanent")?;
    let local = (settings.flag("local")? || is_permanent).then(|| quote!(("local", ""),));
    let group = settings.text("group")?.map(|group| quote!(("group", #group),));
    let custom_type = match settings.text("custom_type")? {
        Some(written) => Some(quote!(("type", #written),)),
        None => (role == Role::Option).then(|| quote!(("type", &_custom_type),)),
    };
    let flags = [("permanent-local", is_permanent), ("risky-local-variable", settings.flag("risky")?)];
    flags.iter().filter(|(_, is_set)| *is_set).for_each(|(property, _)| all.property(&name, property, "t"));
    for (setting, property) in [("safe", "safe-local-variable"), ("set", "custom-set")] {
        settings.text(setting)?.inspect(|function| all.property(&name, property, function));
    }
    settings.texts("aliases")?.iter().for_each(|alias| all.add("variable-alias", alias, &[("target", &name)]));
    all.add_code(quote! {
        let [default, _custom_type] = #ident.describe();
        all.add("variable", #name, &[("default", &default), #local #custom_type #group ("doc", #doc)]);
    });
    Ok(finish(item, &name, all))
}

pub fn expand_keymap(settings: &mut Settings, item: ItemStatic) -> Result<TokenStream> {
    let (name, mut all) = (settings.name(&item.ident)?, Declarations::default());
    all.keymap(&name, &docstring(&item.attrs, &item.ident)?, &settings.pairs("keys")?);
    if let Some(parent) = settings.text("parent")? {
        all.add("parent", &name, &[("map", &parent)]);
    }
    let (command, prefixes) = (settings.text("command")?, settings.texts("prefix")?);
    let map = settings.text("map")?.unwrap_or_else(|| "global-map".to_owned());
    if command.is_some() || !prefixes.is_empty() {
        let command = command.unwrap_or_else(|| name.clone());
        all.add("prefix-command", &command, &[("map", &name)]);
        prefixes.iter().for_each(|key| all.add("prefix", &command, &[("map", &map), ("key", key)]));
    }
    Ok(finish(item, &name, all))
}

pub fn expand_hook(settings: &mut Settings, item: ItemStatic) -> Result<TokenStream> {
    let (name, doc, mut all) =
        (settings.name(&item.ident)?, docstring(&item.attrs, &item.ident)?, Declarations::default());
    let default = match settings.texts("functions")?.join(" ") {
        functions if functions.is_empty() => "nil".to_owned(),
        functions => {
            format!("(list {})", functions.split(' ').map(|name| format!("'{name}")).collect::<Vec<_>>().join(" "))
        }
    };
    match settings.text("group")? {
        Some(group) => {
            all.add("variable", &name, &[("default", &default), ("type", "hook"), ("group", &group), ("doc", &doc)])
        }
        None => all.variable(&name, &default, &doc),
    }
    Ok(finish(item, &name, all))
}

pub fn expand_group(settings: &mut Settings, item: ItemStatic) -> Result<TokenStream> {
    let (name, doc, mut all) =
        (settings.name(&item.ident)?, docstring(&item.attrs, &item.ident)?, Declarations::default());
    let parent = settings.text("parent")?;
    all.add("group", &name, &[("group", parent.as_deref().unwrap_or("emacs")), ("doc", &doc)]);
    Ok(finish(item, &name, all))
}

pub fn expand_symbolic(item: &ItemEnum) -> Result<TokenStream> {
    let (ty, variants) = (&item.ident, item.variants.iter().map(|variant| &variant.ident).collect::<Vec<_>>());
    let name_of = |variant: &syn::Variant| {
        attribute_values(&variant.attrs, "symbol").next().unwrap_or_else(|| variant_name(&variant.ident))
    };
    let names: Vec<String> = item.variants.iter().map(name_of).collect();
    let custom_type =
        format!("(choice {})", names.iter().map(|name| format!("(const {name})")).collect::<Vec<_>>().join(" "));
    Ok(quote! {
        const _: () = {
            use ::tenon_plugin_api::prelude::*;

            fn name(variant: #ty) -> &'static str {
                match variant { #(#ty::#variants => #names),* }
            }

            impl FromLisp for #ty {
                fn from_lisp(editor: &Editor, value: Value) -> Result<Self> {
                    let found = [#(#ty::#variants),*].into_iter().find(|&variant| editor.symbol(name(variant)) == value);
                    found.ok_or_else(|| {
                        let expected = editor.cons(editor.symbol("member"), vec![#(editor.symbol(#names)),*]);
                        Error::signal(editor, "wrong-type-argument", (expected, value))
                    })
                }
            }

            impl IntoLisp for #ty {
                fn into_lisp(self, editor: &Editor) -> Value {
                    editor.symbol(name(self))
                }
            }

            impl VariableType for #ty {
                type Default = Self;

                fn form(default: Self) -> String {
                    format!("'{}", name(default))
                }

                fn custom_type() -> String {
                    #custom_type.to_owned()
                }
            }
        };
    })
}
