//! The `#[primitive]` attribute.

use proc_macro::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::{Expr, FnArg, ItemFn, Lit, LitStr, Meta, Pat, ReturnType, Type};

/// Makes a plain function callable from Lisp.
///
/// The Lisp name is the Rust name with dashes, and the doc comment is the docstring. The first parameter of type
/// `Option<_>`, `Flag` or `OrNil` starts the `&optional` ones, and a final `&[Value]` is `&rest`.
///
/// Settings: `name = "1+"`, `alias = "other-name"` (any number), `interactive = "p"`, and `expander` for a macro.
#[proc_macro_attribute]
pub fn primitive(settings: TokenStream, item: TokenStream) -> TokenStream {
    let function = syn::parse_macro_input!(item as ItemFn);
    let mut name = lisp_name(&function.sig.ident);
    let mut aliases = Vec::new();
    let mut interactive = quote!(None);
    let mut role = quote!(Function);
    let parser = syn::meta::parser(|meta| {
        let text = || meta.value()?.parse::<LitStr>().map(|text| text.value());
        match meta.path.require_ident()?.to_string().as_str() {
            "name" => name = text()?,
            "alias" => aliases.push(text()?),
            "interactive" => interactive = text().map(|spec| quote!(Some(#spec)))?,
            "expander" => role = quote!(Expander),
            _ => return Err(meta.error("expected `name`, `alias`, `interactive` or `expander`")),
        }
        Ok(())
    });
    syn::parse_macro_input!(settings with parser);

    let Parameters { usage, conversions, min, max } = match Parameters::of(&function) {
        Ok(parameters) => parameters,
        Err(error) => return error.to_compile_error().into(),
    };
    let doc = format!("{}\n\n(fn{usage})", docstring(&function));
    let max = max.map_or(quote!(None), |max| quote!(Some(#max)));
    let ident = &function.sig.ident;
    let fallible = matches!(&function.sig.output, ReturnType::Type(_, ty) if type_name(ty) == "Result");
    let propagate = fallible.then(|| quote!(?));
    quote! {
        #function
        const _: () = {
            #[::tenon_lisp::linkme::distributed_slice(::tenon_lisp::PRIMITIVES)]
            #[linkme(crate = ::tenon_lisp::linkme)]
            static DEFINITION: ::tenon_lisp::Primitive = ::tenon_lisp::Primitive {
                name: #name,
                aliases: &[#(#aliases),*],
                doc: #doc,
                interactive: #interactive,
                role: ::tenon_lisp::Role::#role,
                arity: ::tenon_lisp::Arity { min: #min, max: #max },
                body: |_args| Ok(::tenon_lisp::Value::from(#ident(#(#conversions),*) #propagate)),
            };
        };
    }
    .into()
}

struct Parameters {
    usage: String,
    conversions: Vec<proc_macro2::TokenStream>,
    min: usize,
    max: Option<usize>,
}

impl Parameters {
    fn of(function: &ItemFn) -> syn::Result<Self> {
        let mut found = Parameters { usage: String::new(), conversions: Vec::new(), min: 0, max: Some(0) };
        for (index, input) in function.sig.inputs.iter().enumerate() {
            let FnArg::Typed(input) = input else { return Err(syn::Error::new_spanned(input, "not a method")) };
            let Pat::Ident(pattern) = &*input.pat else { return Err(syn::Error::new_spanned(input, "needs a name")) };
            if found.max.is_none() {
                return Err(syn::Error::new_spanned(input, "nothing can follow the `&rest` slice"));
            }
            if matches!(&*input.ty, Type::Reference(reference) if matches!(*reference.elem, Type::Slice(_))) {
                found.usage.push_str(" &rest");
                found.max = None;
                found.conversions.push(quote!(_args.get(#index..).unwrap_or_default()));
            } else {
                if found.min == index {
                    match type_name(&input.ty).as_str() {
                        "Option" | "Flag" | "OrNil" => found.usage.push_str(" &optional"),
                        _ => found.min += 1,
                    }
                }
                found.max = Some(index + 1);
                found.conversions.push(quote!(::tenon_lisp::argument(_args, #index)?));
            }
            found.usage.push(' ');
            found.usage.push_str(&lisp_name(&pattern.ident).to_uppercase());
        }
        Ok(found)
    }
}

fn lisp_name(ident: &syn::Ident) -> String {
    ident.unraw().to_string().trim_matches('_').replace('_', "-")
}

fn type_name(ty: &Type) -> String {
    match ty {
        Type::Path(path) => path.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default(),
        _ => String::new(),
    }
}

fn docstring(function: &ItemFn) -> String {
    let lines = function.attrs.iter().filter_map(|attribute| match &attribute.meta {
        Meta::NameValue(pair) if pair.path.is_ident("doc") => match &pair.value {
            Expr::Lit(syn::ExprLit { lit: Lit::Str(line), .. }) => Some(line.value().trim().to_owned()),
            _ => None,
        },
        _ => None,
    });
    lines.collect::<Vec<_>>().join("\n")
}
