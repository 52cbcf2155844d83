//! Language environments, each of which prefers a coding system.

use tenon_plugin_api::prelude::*;

use crate::defaults::prefer_coding_system;
use crate::with_line_feeds;

pub struct Environment {
    pub name: &'static str,
    /// What text in the language was written in before UTF-8.
    pub coding: &'static str,
    /// The locales that choose it: a language, or a language and a territory.
    pub locales: &'static [&'static str],
}

pub const ENGLISH: Environment = Environment::new("English", "utf-8", &[]);

pub const ENVIRONMENTS: &[Environment] = &[
    ENGLISH,
    Environment::new("ASCII", "utf-8", &[]),
    Environment::new("UTF-8", "utf-8", &[]),
    Environment::new("Latin-1", "iso-latin-1", &["da", "ga", "is", "nb", "nn", "no", "pt"]),
    Environment::new("Latin-2", "iso-latin-2", &["hu"]),
    Environment::new("Latin-3", "iso-latin-3", &[]),
    Environment::new("Latin-4", "iso-latin-4", &[]),
    Environment::new("Latin-5", "iso-latin-5", &[]),
    Environment::new("Latin-6", "iso-latin-6", &[]),
    Environment::new("Latin-7", "iso-latin-7", &[]),
    Environment::new("Latin-8", "iso-latin-8", &[]),
    Environment::new("Latin-9", "iso-latin-9", &["et", "fi"]),
    Environment::new("Arabic", "utf-8", &["ar"]),
    Environment::new("Belarusian", "windows-1251", &["be"]),
    Environment::new("Brazilian Portuguese", "iso-latin-1", &["pt_BR"]),
    Environment::new("Bulgarian", "windows-1251", &["bg"]),
    Environment::new("Catalan", "iso-latin-1", &["ca"]),
    Environment::new("Chinese-BIG5", "chinese-big5", &["zh_HK", "zh_TW"]),
    Environment::new("Chinese-GB", "chinese-gbk", &["zh"]),
    Environment::new("Chinese-GB18030", "chinese-gb18030", &[]),
    Environment::new("Chinese-GBK", "chinese-gbk", &[]),
    Environment::new("Croatian", "iso-latin-2", &["hr"]),
    Environment::new("Cyrillic-ALT", "cp866", &[]),
    Environment::new("Cyrillic-ISO", "cyrillic-iso-8bit", &[]),
    Environment::new("Cyrillic-KOI8", "cyrillic-koi8", &[]),
    Environment::new("Czech", "iso-latin-2", &["cs"]),
    Environment::new("Dutch", "iso-latin-1", &["nl"]),
    Environment::new("Esperanto", "iso-latin-3", &["eo"]),
    Environment::new("French", "iso-latin-1", &["fr"]),
    Environment::new("German", "iso-latin-1", &["de"]),
    Environment::new("Greek", "greek-iso-8bit", &["el"]),
    Environment::new("Hebrew", "hebrew-iso-8bit", &["he"]),
    Environment::new("Italian", "iso-latin-1", &["it"]),
    Environment::new("Japanese", "japanese-iso-8bit", &["ja"]),
    Environment::new("Korean", "korean-iso-8bit", &["ko"]),
    Environment::new("Latvian", "iso-latin-7", &["lv"]),
    Environment::new("Lithuanian", "iso-latin-7", &["lt"]),
    Environment::new("Persian", "utf-8", &["fa"]),
    Environment::new("Polish", "iso-latin-2", &["pl"]),
    Environment::new("Romanian", "iso-latin-2", &["ro"]),
    Environment::new("Russian", "cyrillic-koi8", &["ru"]),
    Environment::new("Slovak", "iso-latin-2", &["sk"]),
    Environment::new("Slovenian", "iso-latin-2", &["sl"]),
    Environment::new("Spanish", "iso-latin-1", &["es"]),
    Environment::new("Swedish", "iso-latin-1", &["sv"]),
    Environment::new("Thai", "cp874", &["th"]),
    Environment::new("Turkish", "iso-latin-5", &["tr"]),
    Environment::new("Ukrainian", "koi8-u", &["uk"]),
    Environment::new("Welsh", "utf-8", &["cy"]),
];

impl Environment {
    const fn new(name: &'static str, coding: &'static str, locales: &'static [&'static str]) -> Environment {
        Environment { name, coding, locales }
    }

    fn named(wanted: &str) -> Result<&'static Environment> {
        let found = ENVIRONMENTS.iter().find(|it| it.name.eq_ignore_ascii_case(wanted));
        found.ok_or_else(|| Error::new(format!("Language environment not defined: {wanted:?}")))
    }

    /// Makes this the current environment, with `coding` preferred.
    pub fn enter(&self, editor: &Editor, coding: Value) -> Result<()> {
        EXIT_LANGUAGE_ENVIRONMENT_HOOK.run(editor)?;
        prefer_coding_system(editor, with_line_feeds(editor, &coding)?)?;
        CURRENT_LANGUAGE_ENVIRONMENT.set(editor, Name(self.name.into()))?;
        SET_LANGUAGE_ENVIRONMENT_HOOK.run(editor)
    }
}

/// The name of an environment. Its default is a form that looks the locale up, so that start-up opens no library.
struct Name(String);

impl FromLisp for Name {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Name> {
        value.to(editor).map(Name)
    }
}

impl IntoLisp for Name {
    fn into_lisp(self, editor: &Editor) -> Value {
        self.0.into_lisp(editor)
    }
}

impl VariableType for Name {
    type Default = &'static str;

    fn form(fallback: &'static str) -> String {
        let entries =
            |it: &'static Environment| it.locales.iter().map(|locale| format!("({locale:?} . {:?})", it.name));
        let table: String = ENVIRONMENTS.iter().flat_map(entries).collect();
        format!(
            "(let ((locale (concat {} \"     \")) (table '({table}))) \
               (or (cdr (or (assoc (substring locale 0 5) table) (assoc (substring locale 0 2) table))) {fallback:?}))",
            crate::locale::FROM_ENVIRONMENT
        )
    }

    fn custom_type() -> String {
        String::custom_type()
    }
}

/// The name of the language environment. At first it is that of the locale.
#[option(group = "files", set = "language--set-environment")]
static CURRENT_LANGUAGE_ENVIRONMENT: Variable<Name> = Variable::new(ENGLISH.name);

/// Hook run after the language environment has been set.
#[hook]
static SET_LANGUAGE_ENVIRONMENT_HOOK: Hook = Hook::new();

/// Hook run before the language environment is changed.
#[hook]
static EXIT_LANGUAGE_ENVIRONMENT_HOOK: Hook = Hook::new();

/// Go to the language environment VALUE, which the option SYMBOL then names.
#[function(name = "language--set-environment")]
fn set_option(editor: &Editor, _symbol: Symbol, value: Value) -> Result<()> {
    editor.run("set-language-environment", (value,))
}

fn choose(editor: &Editor, label: &str, default: &str) -> Result<(Value,)> {
    let names: Vec<_> = ENVIRONMENTS.iter().map(|it| it.name).collect();
    let ask = || editor.prompt(label).default(default).require_match().choose(names);
    Ok((editor.with_binding("completion-ignore-case", true, ask)?,))
}

fn ask_wanted(editor: &Editor) -> Result<(Value,)> {
    choose(editor, "Set language environment", ENGLISH.name)
}

/// Prefer the usual coding system of the language environment LANGUAGE-NAME, a string or a symbol.
#[command(arguments = ask_wanted, map = "mule-keymap", keys = ["l"])]
fn set_language_environment(editor: &Editor, language_name: Nullable<Value>) -> Result<()> {
    let wanted = language_name.map_or(Ok(ENGLISH.name.to_owned()), |name| editor.call("format", ("%s", name)))?;
    let environment = Environment::named(&wanted)?;
    environment.enter(editor, editor.symbol(environment.coding))
}

fn ask_described(editor: &Editor) -> Result<(Value,)> {
    choose(editor, "Describe language environment", &CURRENT_LANGUAGE_ENVIRONMENT.get(editor)?.0)
}

/// Show the coding system that the language environment LANGUAGE-NAME prefers, by default the current environment's.
#[command(arguments = ask_described, map = "help-map", keys = ["L"])]
fn describe_language_environment(editor: &Editor, language_name: Nullable<Value>) -> Result<()> {
    let wanted = match language_name {
        Some(name) => editor.call("format", ("%s", name))?,
        None => CURRENT_LANGUAGE_ENVIRONMENT.get(editor)?.0,
    };
    let Environment { name, coding, .. } = Environment::named(&wanted)?;
    crate::show(editor, format!("{name} language environment\n\nPreferred coding system: {coding}\n"))
}
