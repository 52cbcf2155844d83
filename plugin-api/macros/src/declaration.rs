//! The code that registers declarations.

use proc_macro2::TokenStream;
use quote::quote;

/// `text` as a Lisp string literal.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// The declarations that one item makes.
#[derive(Default)]
pub struct Declarations {
    functions: TokenStream,
    statements: TokenStream,
}

impl Declarations {
    pub fn add(&mut self, kind: &str, name: &str, fields: &[(&str, &str)]) {
        let fields = fields.iter().map(|(key, value)| quote!((#key, #value)));
        self.add_code(quote!(all.add(#kind, #name, &[#(#fields),*]);));
    }

    /// Adds a statement that declares something through `all`.
    pub fn add_code(&mut self, statement: TokenStream) {
        self.statements.extend(statement);
    }

    /// `body` is an expression of `editor` and `arguments` that gives a `Result<Value>`.
    pub fn function(&mut self, name: &str, fields: &[(&str, &str)], body: TokenStream) {
        let fields = fields.iter().map(|(key, value)| quote!((#key, #value)));
        self.functions.extend(quote! {
            const _: () = {
                #[::tenon_plugin_api::linkme::distributed_slice(::tenon_plugin_api::declare::FUNCTIONS)]
                #[linkme(crate = ::tenon_plugin_api::linkme)]
                static FUNCTION: ::tenon_plugin_api::declare::Function = ::tenon_plugin_api::declare::Function {
                    name: #name,
                    fields: &[#(#fields),*],
                    body: |__editor, __arguments| #body,
                };
            };
        });
    }

    pub fn variable(&mut self, name: &str, default: &str, doc: &str) {
        self.add("variable", name, &[("default", default), ("doc", doc)]);
    }

    pub fn keymap(&mut self, name: &str, doc: &str, keys: &[(String, String)]) {
        self.variable(name, "(make-sparse-keymap)", doc);
        keys.iter().for_each(|(key, command)| self.binding(name, key, command));
    }

    pub fn binding(&mut self, map: &str, key: &str, command: &str) {
        self.add("binding", command, &[("map", map), ("key", key)]);
    }

    /// Adds the value of the Lisp form `element` to the list in the variable `list`.
    pub fn entry(&mut self, list: &str, element: &str) {
        self.add("entry", list, &[("element", element)]);
    }

    pub fn property(&mut self, symbol: &str, property: &str, data: &str) {
        self.add("property", symbol, &[("property", property), ("value", data)]);
    }

    pub fn into_code(self) -> TokenStream {
        let Declarations { functions, statements } = self;
        let others = (!statements.is_empty()).then(|| {
            quote! {
                const _: () = {
                    #[::tenon_plugin_api::linkme::distributed_slice(::tenon_plugin_api::declare::ITEMS)]
                    #[linkme(crate = ::tenon_plugin_api::linkme)]
                    static ITEM: fn(&mut ::tenon_plugin_api::declare::Declarations) = |all| { #statements };
                };
            }
        });
        quote!(#functions #others)
    }
}
