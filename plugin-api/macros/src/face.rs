//! `#[face]`.

use proc_macro2::TokenStream;
use syn::{ItemStatic, Result};

use crate::declaration::{Declarations, quoted};
use crate::settings::{Settings, docstring};

const FLAGS: [(&str, &str); 7] = [
    ("bold", ":weight bold"),
    ("dim", ":weight light"),
    ("italic", ":slant italic"),
    ("underline", ":underline t"),
    ("strike_through", ":strike-through t"),
    ("inverse", ":inverse-video t"),
    ("extend", ":extend t"),
];

/// The attributes among `settings`, as the rest of a clause of a face spec.
fn attributes(settings: &mut Settings) -> Result<String> {
    let mut plist = String::new();
    for name in ["foreground", "background"] {
        plist.extend(settings.text(name)?.map(|colour| format!(" :{name} {}", quoted(&colour))));
    }
    plist.extend(settings.text("inherit")?.map(|face| format!(" :inherit {face}")));
    for (flag, attribute) in FLAGS {
        plist.extend(settings.flag(flag)?.then(|| format!(" {attribute}")));
    }
    Ok(plist)
}

fn spec(settings: &mut Settings) -> Result<String> {
    let mut clauses = String::new();
    for background in ["light", "dark"] {
        if let Some(mut inner) = settings.nested(background)? {
            clauses += &format!(" (((class color) (background {background})){})", attributes(&mut inner)?);
            inner.finish()?;
        }
    }
    Ok(format!("(({}{}){clauses})", if clauses.is_empty() { "t" } else { "default" }, attributes(settings)?))
}

pub fn expand(settings: &mut Settings, item: ItemStatic) -> Result<TokenStream> {
    let (name, doc, mut all) =
        (settings.name(&item.ident)?, docstring(&item.attrs, &item.ident)?, Declarations::default());
    let (spec, group) = (settings.text("spec")?.map_or_else(|| spec(settings), Ok)?, settings.text("group")?);
    all.add("face", &name, &[("spec", &spec), ("group", group.as_deref().unwrap_or("faces")), ("doc", &doc)]);
    Ok(crate::variable::finish(item, &name, all))
}
