//! `#[function]` and `#[command]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, FnArg, ItemFn, Pat, Result, ReturnType, Type};

use crate::declaration::{Declarations, quoted};
use crate::settings::{Settings, docstring, lisp_name};

#[derive(PartialEq)]
pub enum Role {
    Function,
    Command,
}

pub fn expand(settings: &mut Settings, item: &ItemFn, role: Role) -> Result<TokenStream> {
    let (ident, mut all) = (&item.sig.ident, Declarations::default());
    let name = settings.name(ident)?;
    let Signature { usage, conversions, min, max } = Signature::of(item)?;
    let (doc, min, max) =
        (format!("{}\n\n(fn{usage})", docstring(&item.attrs, ident)?), min.to_string(), max.map(|max| max.to_string()));
    let interactive = if role == Role::Command { Some(declare_command(settings, &name, &mut all)?) } else { None };
    let mut fields = vec![("min", min.as_str()), ("doc", &doc)];
    fields.extend(max.as_deref().map(|max| ("max", max)));
    fields.extend(interactive.as_deref().map(|spec| ("interactive", spec)));
    let propagate = matches!(&item.sig.output, ReturnType::Type(_, ty) if type_name(ty) == "Result").then(|| quote!(?));
    all.function(
        &name,
        &fields,
        quote!(Ok(::tenon_plugin_api::prelude::IntoLisp::into_lisp(#ident(#(#conversions),*) #propagate, __editor))),
    );

    settings.texts("aliases")?.iter().for_each(|alias| all.add("alias", alias, &[("target", &name)]));
    settings.pairs("properties")?.iter().for_each(|(property, data)| all.property(&name, property, data));
    for (conditions, message) in settings.pairs("errors")? {
        let condition = conditions.split(' ').next().unwrap_or_default();
        all.property(condition, "error-conditions", &format!("({conditions})"));
        all.property(condition, "error-message", &quoted(&message));
    }
    if let Some(hook) = settings.text("hook")? {
        all.entry(&hook, &format!("'{name}"));
    }
    if let Some(option) = settings.text("switch")? {
        let mode = if settings.flag("batch")? { "batch" } else { "editing" };
        all.add("switch", &name, &[("option", &option), ("mode", mode)]);
    }
    if let Some(service) = settings.text("service")? {
        let is_number = |digits: &&str| digits.parse::<u32>().is_ok();
        let parts = service.split_once(' ').map(|(service, version)| (service, version.split('.').collect::<Vec<_>>()));
        let Some((service, version)) = parts.filter(|(_, version)| version.len() == 2 && version.iter().all(is_number))
        else {
            return Err(Error::new_spanned(ident, "a service is a name and a version, such as \"spelling 1.0\""));
        };
        all.entry("plugin-services", &format!("'({service} {} {name})", version.join(" ")));
    }
    match (settings.text("self_insert")?.as_deref(), settings.text("when")?) {
        (Some(stage @ ("prepare" | "replace" | "finish")), Some(variable)) => {
            all.entry(&format!("self-insert-{stage}-alist"), &format!("'({variable} . {name})"));
        }
        (None, None) => {}
        _ => {
            return Err(Error::new_spanned(
                ident,
                "`self_insert` is \"prepare\", \"replace\" or \"finish\", and goes with `when`",
            ));
        }
    }
    let code = all.into_code();
    Ok(quote!(#item #code))
}

/// Declares the keys of a command, and gives its interactive spec as Lisp source.
fn declare_command(settings: &mut Settings, name: &str, all: &mut Declarations) -> Result<String> {
    let map = settings.text("map")?.unwrap_or_else(|| "global-map".to_owned());
    settings.texts("keys")?.iter().for_each(|key| all.binding(&map, key, name));
    let Some(reader) = settings.expr("arguments")? else {
        return Ok(settings.text("interactive")?.map_or_else(|| "nil".to_owned(), |codes| quoted(&codes)));
    };
    let (reader_name, doc) = (format!("{name}--arguments"), format!("Read the arguments of `{name}'."));
    all.function(
        &reader_name,
        &[("min", "0"), ("max", "0"), ("doc", &doc)],
        quote!(Ok(__editor.list(#reader(__editor)?))),
    );
    Ok(format!("({reader_name})"))
}

pub fn expand_on_load(item: &ItemFn) -> TokenStream {
    let ident = &item.sig.ident;
    quote! {
        #item
        const _: () = {
            use ::tenon_plugin_api::prelude::{Editor, Result};
            #[::tenon_plugin_api::linkme::distributed_slice(::tenon_plugin_api::declare::ON_LOAD)]
            #[linkme(crate = ::tenon_plugin_api::linkme)]
            static ON_LOAD: fn(&Editor) -> Result<()> = #ident;
        };
    }
}

struct Signature {
    usage: String,
    conversions: Vec<TokenStream>,
    min: usize,
    max: Option<usize>,
}

impl Signature {
    fn of(item: &ItemFn) -> Result<Signature> {
        let mut found = Signature { usage: String::new(), conversions: Vec::new(), min: 0, max: Some(0) };
        for input in &item.sig.inputs {
            let (FnArg::Typed(syn::PatType { pat, ty, .. }), Some(index)) = (input, found.max) else {
                return Err(Error::new_spanned(input, "expected a plain parameter, and none after the `&rest` slice"));
            };
            let Pat::Ident(pattern) = &**pat else { return Err(Error::new_spanned(pat, "a parameter needs a name")) };
            match &**ty {
                Type::Reference(reference) if type_name(&reference.elem) == "Editor" => {
                    found.conversions.push(quote!(__editor));
                    continue;
                }
                Type::Reference(reference) if matches!(*reference.elem, Type::Slice(_)) => {
                    found.usage.push_str(" &rest");
                    found.max = None;
                    found.conversions.push(quote!(__arguments.get(#index..).unwrap_or_default()));
                }
                _ => {
                    match type_name(ty).as_str() {
                        _ if found.min < index => {}
                        "Option" | "Flag" | "Prefix" => found.usage.push_str(" &optional"),
                        _ => found.min += 1,
                    }
                    found.max = Some(index + 1);
                    let borrow = matches!(**ty, Type::Reference(_)).then(|| quote!(&));
                    found
                        .conversions
                        .push(quote!(#borrow ::tenon_plugin_api::declare::argument(__editor, __arguments, #index)?));
                }
            }
            found.usage.extend([" ", &lisp_name(&pattern.ident).to_uppercase()]);
        }
        Ok(found)
    }
}

fn type_name(ty: &Type) -> String {
    match ty {
        Type::Path(path) => path.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default(),
        _ => String::new(),
    }
}
