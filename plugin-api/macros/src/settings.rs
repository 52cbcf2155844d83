//! The settings inside an attribute's parentheses.

use heck::ToKebabCase;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Attribute, Error, Expr, Ident, Lit, Meta, Result, Token};

/// The settings that have not been asked for yet.
pub struct Settings(Vec<Meta>);

impl Parse for Settings {
    fn parse(input: ParseStream) -> Result<Settings> {
        Ok(Settings(Punctuated::<Meta, Token![,]>::parse_terminated(input)?.into_iter().collect()))
    }
}

pub fn lisp_name(ident: &Ident) -> String {
    ident.unraw().to_string().trim_matches('_').to_lowercase().replace('_', "-")
}

pub fn variant_name(ident: &Ident) -> String {
    ident.to_string().to_kebab_case()
}

/// A string literal, or the Lisp name of a Rust item.
pub fn text(expr: &Expr) -> Result<String> {
    match expr {
        Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Ok(text.value()),
        Expr::Path(path) if let Some(last) = path.path.segments.last() => Ok(lisp_name(&last.ident)),
        _ => Err(Error::new_spanned(expr, "expected a string or a name")),
    }
}

/// The values of the attributes `#[name = "..."]`.
pub fn attribute_values<'a>(attributes: &'a [Attribute], name: &'a str) -> impl Iterator<Item = String> + 'a {
    attributes
        .iter()
        .filter(move |attribute| attribute.path().is_ident(name))
        .filter_map(|attribute| text(&attribute.meta.require_name_value().ok()?.value).ok())
}

/// The doc comment of `item`, which must have one.
pub fn docstring(attributes: &[Attribute], item: &Ident) -> Result<String> {
    let lines: Vec<String> =
        attribute_values(attributes, "doc").map(|line| line.strip_prefix(' ').unwrap_or(&line).to_owned()).collect();
    if lines.is_empty() {
        Err(Error::new_spanned(item, "write a doc comment; it becomes the docstring"))
    } else {
        Ok(lines.join("\n"))
    }
}

impl Settings {
    fn take(&mut self, name: &str) -> Option<Meta> {
        self.0.iter().position(|meta| meta.path().is_ident(name)).map(|index| self.0.remove(index))
    }

    pub fn flag(&mut self, name: &str) -> Result<bool> {
        self.take(name).map_or(Ok(false), |meta| meta.require_path_only().map(|_| true))
    }

    /// The settings of `name(...)`.
    pub fn nested(&mut self, name: &str) -> Result<Option<Settings>> {
        self.take(name).map(|meta| meta.require_list()?.parse_args()).transpose()
    }

    pub fn expr(&mut self, name: &str) -> Result<Option<Expr>> {
        self.take(name).map(|meta| Ok(meta.require_name_value()?.value.clone())).transpose()
    }

    pub fn text(&mut self, name: &str) -> Result<Option<String>> {
        self.expr(name)?.as_ref().map(text).transpose()
    }

    pub fn name(&mut self, item: &Ident) -> Result<String> {
        Ok(self.text("name")?.unwrap_or_else(|| lisp_name(item)))
    }

    fn array(&mut self, name: &str) -> Result<Vec<Expr>> {
        match self.expr(name)? {
            None => Ok(Vec::new()),
            Some(Expr::Array(array)) => Ok(array.elems.into_iter().collect()),
            Some(other) => Err(Error::new_spanned(other, "expected an array")),
        }
    }

    pub fn texts(&mut self, name: &str) -> Result<Vec<String>> {
        self.array(name)?.iter().map(text).collect()
    }

    pub fn pairs(&mut self, name: &str) -> Result<Vec<(String, String)>> {
        let pair = |expr: &Expr| match expr {
            Expr::Tuple(tuple) if tuple.elems.len() == 2 => Ok((text(&tuple.elems[0])?, text(&tuple.elems[1])?)),
            _ => Err(Error::new_spanned(expr, "expected a pair")),
        };
        self.array(name)?.iter().map(pair).collect()
    }

    pub fn finish(self) -> Result<()> {
        self.0.first().map_or(Ok(()), |unknown| Err(Error::new_spanned(unknown, "this attribute has no such setting")))
    }
}
