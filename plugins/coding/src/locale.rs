//! The language environment and the coding systems that a locale asks for.

use tenon_plugin_api::prelude::*;

use crate::defaults::set_terminal;
use crate::language::{ENGLISH, ENVIRONMENTS, Environment};
use crate::with_line_feeds;

/// A form for the name of the locale: the first of its variables that is not empty, or nil.
pub const FROM_ENVIRONMENT: &str =
    r#"(car (delete "" (delq nil (list (getenv "LC_ALL") (getenv "LC_CTYPE") (getenv "LANG")))))"#;

/// The name of the locale, or nil if there is none.
#[variable]
static CURRENT_LOCALE_ENVIRONMENT: Variable<Value> = Variable::new(FROM_ENVIRONMENT);

/// The parts of a name such as `de_DE.ISO8859-15@euro`.
struct Locale<'a> {
    /// The language, with any territory.
    place: &'a str,
    codeset: Option<&'a str>,
    modifier: Option<&'a str>,
}

impl<'a> Locale<'a> {
    fn parse(name: &'a str) -> Locale<'a> {
        let split = |text: &'a str, mark| text.split_once(mark).map_or((text, None), |(head, tail)| (head, Some(tail)));
        let (rest, modifier) = split(name, '@');
        let (place, codeset) = split(rest, '.');
        Locale { place, codeset, modifier }
    }

    fn environment(&self) -> &'static Environment {
        let chosen_by = |key: &str| ENVIRONMENTS.iter().find(|it| it.locales.contains(&key));
        chosen_by(self.place).or_else(|| chosen_by(self.place.split('_').next()?)).unwrap_or(&ENGLISH)
    }

    /// The name of the coding system, which may be one that does not exist.
    fn coding(&self) -> String {
        let Some(codeset) = self.codeset else {
            return if self.modifier == Some("euro") { "iso-latin-9" } else { self.environment().coding }.into();
        };
        let codeset = codeset.to_lowercase().replace(['-', '_'], "");
        let families = [("utf", "utf-"), ("iso8859", "iso-8859-"), ("euc", "euc-"), ("koi8", "koi8-")];
        let spelled = families.iter().find_map(|(start, name)| Some(format!("{name}{}", codeset.strip_prefix(start)?)));
        spelled.unwrap_or(codeset)
    }
}

/// Set the language environment, and the coding systems of new files, programs and the terminal, for LOCALE-NAME.
/// By default that is the first of LC_ALL, LC_CTYPE and LANG in the environment that is not empty.
#[command(interactive = "sSet environment for locale: ")]
fn set_locale_environment(
    editor: &Editor,
    locale_name: Option<String>,
    _frame: Flag,
    _inhibit_refresh: Flag,
) -> Result<()> {
    let name = match locale_name.filter(|name| !name.is_empty()) {
        None => editor.eval(editor.read(FROM_ENVIRONMENT)?)?,
        given => given,
    };
    let Some(name) = name else { return Ok(()) };
    let locale = Locale::parse(&name);
    let coding = editor.intern(&locale.coding());
    if !editor.call::<bool>("coding-system-p", (&coding,))? {
        return Err(Error::new(format!("The locale {name} has an unknown encoding")));
    }
    let coding = with_line_feeds(editor, &coding)?;
    CURRENT_LOCALE_ENVIRONMENT.set(editor, name.as_str().into_lisp(editor))?;
    editor.set("locale-coding-system", &coding)?;
    set_terminal(editor, coding.clone(), coding.clone())?;
    locale.environment().enter(editor, coding)
}

#[cfg(test)]
mod tests {
    use super::Locale;

    #[test]
    fn a_locale_names_an_environment_and_a_coding() {
        for (name, environment, coding) in [
            ("C", "English", "utf-8"),
            ("de_DE", "German", "iso-latin-1"),
            ("de_DE@euro", "German", "iso-latin-9"),
            ("de_AT.ISO8859-15@euro", "German", "iso-8859-15"),
            ("pt_BR.utf8", "Brazilian Portuguese", "utf-8"),
            ("pt_PT.UTF-8", "Latin-1", "utf-8"),
            ("ja_JP.eucJP", "Japanese", "euc-jp"),
            ("ru_RU.CP1251", "Russian", "cp1251"),
        ] {
            let locale = Locale::parse(name);
            assert_eq!((locale.environment().name, locale.coding().as_str()), (environment, coding), "{name}");
        }
    }
}
