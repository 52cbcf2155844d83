//! The commands that open a Customize buffer for the settings that the user names or describes.

use tenon_plugin_api::prelude::*;

use crate::buffer::{custom_buffer_create, custom_buffer_create_other_window};
use crate::group;
use crate::look::custom_unlispify_tag_name;
use crate::state::Standing;
use crate::subject::{Entry, Subject, symbols};

const EVERYTHING: [Subject; 4] = [Subject::Variable, Subject::Face, Subject::Icon, Subject::Group];

/// For each package, an alist of its versions and the versions of Emacs that `customize-changed' takes them for.
#[variable]
static CUSTOMIZE_PACKAGE_EMACS_VERSION_ALIST: Variable<Value> = Variable::new("nil");

/// Whether to show a buffer in the selected window. As a parameter, non-nil means another.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Here,
    OtherWindow,
}

impl FromLisp for Place {
    fn from_lisp(_: &Editor, value: Value) -> Result<Place> {
        Ok(if value.is_nil() { Place::Here } else { Place::OtherWindow })
    }
}

fn show(editor: &Editor, entries: Vec<Entry>, name: String, place: Option<Place>) -> Result<()> {
    match place {
        Some(Place::OtherWindow) => custom_buffer_create_other_window(editor, entries, Some(name), None),
        _ => custom_buffer_create(editor, entries, Some(name), None),
    }
}

pub fn show_one(editor: &Editor, entry: Entry, place: Option<Place>) -> Result<()> {
    editor.run("custom-load-symbol", (&entry.symbol,))?;
    let name = custom_unlispify_tag_name(editor, entry.symbol.clone())?;
    show(editor, vec![entry.clone()], format!("*Customize {}: {name}*", entry.subject.noun()), place)
}

/// Everything of the kinds in `subjects` that passes `test`, but for other names of the same things.
fn select(editor: &Editor, subjects: &[Subject], test: impl Fn(&Entry) -> Result<bool>) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for &subject in subjects {
        for symbol in symbols(editor, move |editor, symbol| subject.has(editor, symbol))? {
            let is_alias = match subject {
                Subject::Variable => editor.call::<Symbol>("indirect-variable", (&symbol,))? != symbol,
                _ => subject == Subject::Face && editor.property(&symbol, "face-alias")?,
            };
            let entry = Entry { symbol, subject };
            if !is_alias && test(&entry)? {
                entries.push(entry);
            }
        }
    }
    group::sort(editor, &mut entries).map(|()| entries)
}

fn show_found(editor: &Editor, entries: Vec<Entry>, title: &str, otherwise: String) -> Result<()> {
    if entries.is_empty() {
        Err(Error::user(otherwise))
    } else {
        show(editor, entries, format!("*Customize {title}*"), None)
    }
}

fn read_name(editor: &Editor, subject: Subject, label: &str, default: Option<Symbol>) -> Result<(Symbol,)> {
    let is_candidate = editor.function(move |editor, (symbol,): (Value,)| subject.has(editor, &symbol));
    let prompt = editor.prompt(label).default(default.map(|symbol| symbol.name())).only(is_candidate).require_match();
    let name: String = prompt.choose(editor.get::<Value>("obarray")?)?;
    Ok((if name.is_empty() { Value::NIL } else { editor.intern(&name) }.to(editor)?,))
}

fn read_option(editor: &Editor) -> Result<(Symbol,)> {
    let near: Symbol = editor.call("symbol-at-point", ())?;
    read_name(editor, Subject::Variable, "Customize variable", Subject::Variable.has(editor, &near)?.then_some(near))
}

fn read_group(editor: &Editor) -> Result<(Symbol,)> {
    read_name(editor, Subject::Group, "Customize group", Some(sym("emacs").into_lisp(editor).to(editor)?))
}

fn read_icon(editor: &Editor) -> Result<(Symbol,)> {
    read_name(editor, Subject::Icon, "Customize icon", None)
}

fn read_face(editor: &Editor) -> Result<(Symbol,)> {
    let shown: Value = editor.char_property(editor.point(), "face")?;
    let near = if shown.is_cons() { shown.car() } else { shown }.to::<Symbol>(editor).ok();
    let near = near.filter(|face| Subject::Face.has(editor, face).unwrap_or(false));
    read_name(editor, Subject::Face, "Customize face", near)
}

/// Browse all the options and faces, starting from the group that has all others.
#[command]
fn customize(editor: &Editor) -> Result<()> {
    customize_group(editor, None, None)
}

/// Customize the members of GROUP, a symbol or its name. OTHER-WINDOW non-nil means in another window.
#[command(arguments = read_group)]
fn customize_group(editor: &Editor, group: Option<Value>, other_window: Option<Place>) -> Result<()> {
    let name = group.map(|group| editor.call::<String>("format", ("%s", group))).transpose()?;
    let symbol = editor.intern(name.as_deref().filter(|name| !name.is_empty()).unwrap_or("emacs")).to(editor)?;
    show_one(editor, Entry { symbol, subject: Subject::Group }, other_window)
}

/// Customize the members of GROUP in another window.
#[command(arguments = read_group)]
fn customize_group_other_window(editor: &Editor, group: Option<Value>) -> Result<()> {
    customize_group(editor, group, Some(Place::OtherWindow))
}

fn option_entry(editor: &Editor, symbol: Option<Symbol>) -> Result<Entry> {
    let symbol = symbol.ok_or_else(|| Error::new("No variable specified"))?;
    Ok(Entry { symbol: editor.call("indirect-variable", (symbol,))?, subject: Subject::Variable })
}

/// Customize the option SYMBOL.
#[command(arguments = read_option, aliases = ["customize-variable"])]
fn customize_option(editor: &Editor, symbol: Nullable<Symbol>) -> Result<()> {
    show_one(editor, option_entry(editor, symbol)?, None)
}

/// Customize the option SYMBOL in another window.
#[command(arguments = read_option, aliases = ["customize-variable-other-window"])]
fn customize_option_other_window(editor: &Editor, symbol: Nullable<Symbol>) -> Result<()> {
    show_one(editor, option_entry(editor, symbol)?, Some(Place::OtherWindow))
}

/// Turn the option SYMBOL on if it is off, and otherwise off, for this session.
#[command(arguments = read_option, aliases = ["toggle-option"])]
fn customize_toggle_option(editor: &Editor, symbol: Nullable<Symbol>) -> Result<()> {
    let symbol = option_entry(editor, symbol)?.symbol;
    let value = crate::variable::value_of(editor, &symbol)?.unwrap_or_default();
    let is_boolean = editor.property::<Value>(&symbol, "custom-type")?.is_symbol("boolean");
    if !is_boolean && !editor.ask(format!("{} is not just on or off; toggle it anyway? ", symbol.name()))? {
        return Ok(());
    }
    editor.run("customize-set-variable", (&symbol, value.is_nil()))?;
    editor.message(format!("{} is now {}", symbol.name(), if value.is_nil() { "on" } else { "off" }))
}

/// Customize FACE, which may be a list of faces, or nil for all. OTHER-WINDOW non-nil means in another window.
#[command(arguments = read_face)]
fn customize_face(editor: &Editor, face: Option<Value>, other_window: Option<Place>) -> Result<()> {
    let entry = |face: Value| match editor.call("facep", (&face,))? {
        true => Ok(Entry {
            symbol: editor.property::<Option<Value>>(&face, "face-alias")?.unwrap_or(face).to(editor)?,
            subject: Subject::Face,
        }),
        false => Err(Error::new(format!("Invalid face {}", editor.print(face)?))),
    };
    let entries = match face {
        None => select(editor, &[Subject::Face], |_| Ok(true))?,
        Some(faces) if faces.is_cons() => faces.iter().map(entry).collect::<Result<_>>()?,
        Some(face) => vec![entry(face)?],
    };
    match &entries[..] {
        [only] => show_one(editor, only.clone(), other_window),
        _ => show(editor, entries, "*Customize Faces*".to_owned(), other_window),
    }
}

/// Like `customize-face' for FACE, in another window.
#[command(arguments = read_face)]
fn customize_face_other_window(editor: &Editor, face: Option<Value>) -> Result<()> {
    customize_face(editor, face, Some(Place::OtherWindow))
}

/// Customize ICON.
#[command(arguments = read_icon)]
fn customize_icon(editor: &Editor, icon: Symbol) -> Result<()> {
    match Subject::Icon.has(editor, &icon)? {
        true => show_one(editor, Entry { symbol: icon, subject: Subject::Icon }, None),
        false => Err(Error::new(format!("{} is not a valid icon", icon.name()))),
    }
}

/// Return the group of the options of MODE, or nil.
#[function]
fn custom_group_of_mode(editor: &Editor, mode: Symbol) -> Result<Option<Value>> {
    let declared: Option<Value> = editor.property(&mode, "custom-mode-group")?;
    for group in declared.into_iter().chain([Value::clone(&mode), editor.intern(mode.name().trim_end_matches("-mode"))])
    {
        if Subject::Group.has(editor, &group)? {
            return Ok(Some(group));
        }
    }
    Ok(None)
}

fn read_mode(editor: &Editor) -> Result<(Value,)> {
    let current: Symbol = editor.get("major-mode")?;
    let group = editor.call::<Option<Value>>("derived-mode-all-parents", (&current,))?.unwrap_or_default();
    let has_group = |editor: &Editor, mode: Symbol| Ok::<_, Error>(custom_group_of_mode(editor, mode)?.is_some());
    for mode in group.iter().filter(|_| editor.prefix().is_ok_and(|prefix| !prefix.is_given())) {
        if has_group(editor, mode.to(editor)?)? {
            return Ok((mode,));
        }
    }
    let is_mode = editor
        .function(move |editor, (mode,): (Symbol,)| Ok(mode.name().ends_with("-mode") && has_group(editor, mode)?));
    let name: String = editor.prompt("Mode").only(is_mode).require_match().choose(editor.get::<Value>("obarray")?)?;
    Ok((editor.intern(&name),))
}

/// Customize the options of MODE. As a command it takes the major mode, or with a prefix argument asks.
#[command(arguments = read_mode)]
fn customize_mode(editor: &Editor, mode: Symbol) -> Result<()> {
    match custom_group_of_mode(editor, mode.clone())? {
        None => Err(Error::user(format!("{} has no group of options", mode.name()))),
        group => customize_group(editor, group, None),
    }
}

fn read_pattern(editor: &Editor) -> Result<(Value,)> {
    Ok((editor.call("apropos-read-pattern", ("symbol",))?,))
}

/// Customize the settings and groups whose names match PATTERN: a regexp, or a list of words, any two of which will do.
/// TYPE may be `options', `faces' or `groups' to take only those.
#[command(arguments = read_pattern)]
fn customize_apropos(editor: &Editor, pattern: Value, r#type: Option<Sought>) -> Result<()> {
    let (subjects, noun): (&[Subject], _) = match r#type {
        None => (&EVERYTHING, "group, face, or option"),
        Some(Sought::Options) => (&[Subject::Variable], "options"),
        Some(Sought::Faces) => (&[Subject::Face], "faces"),
        Some(Sought::Groups) => (&[Subject::Group], "groups"),
    };
    let words: Vec<String> = if pattern.is_string() { Vec::new() } else { pattern.to(editor)? };
    let found = select(editor, subjects, |entry| match (pattern.is_string(), entry.symbol.name().to_lowercase()) {
        (true, name) => editor.is_match(&pattern, name),
        (false, name) => {
            Ok(words.iter().filter(|word| name.contains(&word.to_lowercase())).count() >= words.len().min(2))
        }
    })?;
    let sought: String = editor.call("format", ("%s", &pattern))?;
    show_found(editor, found, "Apropos", format!("No customizable {noun} matching {sought}"))
}

#[derive(Clone, Copy, Symbolic)]
enum Sought {
    Options,
    Faces,
    Groups,
}

/// Customize the options whose names match REGEXP, which is as in `customize-apropos'. IGNORED is not used.
#[command(arguments = read_pattern)]
fn customize_apropos_options(editor: &Editor, regexp: Value, _ignored: Option<Value>) -> Result<()> {
    customize_apropos(editor, regexp, Some(Sought::Options))
}

/// Customize the faces whose names match REGEXP, which is as in `customize-apropos'.
#[command(arguments = read_pattern)]
fn customize_apropos_faces(editor: &Editor, regexp: Value) -> Result<()> {
    customize_apropos(editor, regexp, Some(Sought::Faces))
}

/// Customize the groups whose names match REGEXP, which is as in `customize-apropos'.
#[command(arguments = read_pattern)]
fn customize_apropos_groups(editor: &Editor, regexp: Value) -> Result<()> {
    customize_apropos(editor, regexp, Some(Sought::Groups))
}

/// The version of Emacs in which `symbol` was added or last changed, if its declaration says.
fn version_of(editor: &Editor, symbol: &Symbol) -> Result<Option<Text>> {
    let package: Value = editor.property(symbol, "custom-package-version")?;
    let versions = CUSTOMIZE_PACKAGE_EMACS_VERSION_ALIST.get(editor)?.assq(&package.car()).unwrap_or_default();
    let mapped = editor.call::<Value>("assoc", (package.cdr(), versions.cdr()))?.cdr().non_nil();
    Ok(mapped.unwrap_or(editor.property(symbol, "custom-version")?).to(editor).ok())
}

/// Customize the settings and groups that were added or changed after SINCE-VERSION of Emacs, by default 29.1.
#[command(
    interactive = "sCustomize options changed, since version (default 29.1): ",
    aliases = ["customize-changed-options"]
)]
fn customize_changed(editor: &Editor, since_version: Option<String>) -> Result<()> {
    let since = since_version.as_deref().filter(|version| !version.is_empty()).unwrap_or("29.1");
    editor.run("version-to-list", (since,))?;
    let is_later =
        |version| Ok(editor.attempt("error", || editor.call("version<", (since, version)))?.unwrap_or(false));
    let found = select(editor, &EVERYTHING, |entry| version_of(editor, &entry.symbol)?.map_or(Ok(false), is_later))?;
    show_found(
        editor,
        found,
        "Changed Options",
        format!("No user option defaults have been changed since Emacs {since}"),
    )
}

/// The settings that have the property that `record` picks.
fn with_record(editor: &Editor, record: fn(crate::subject::Records) -> &'static str) -> Result<Vec<Entry>> {
    select(editor, &Subject::SETTINGS, |entry| {
        entry.subject.settable().map_or(Ok(false), |kind| editor.property(&entry.symbol, record(kind.records())))
    })
}

/// Customize the settings that are saved.
#[command]
fn customize_saved(editor: &Editor) -> Result<()> {
    show_found(editor, with_record(editor, |records| records.saved)?, "Saved", "No saved user options".to_owned())
}

/// Customize the settings that have been set in this session but not saved.
#[command(aliases = ["customize-customized"])]
fn customize_unsaved(editor: &Editor) -> Result<()> {
    let found = with_record(editor, |records| records.set)?;
    show_found(editor, found, "Unsaved", "No user options are set but unsaved".to_owned())
}

/// Customize the options that have been changed outside Customize.
#[command]
fn customize_rogue(editor: &Editor) -> Result<()> {
    let found = select(editor, &[Subject::Variable], |entry| {
        entry
            .subject
            .settable()
            .map_or(Ok(false), |kind| Ok(kind.standing(editor, &entry.symbol)? == Standing::Changed))
    })?;
    show_found(editor, found, "Rogue", "No rogue user options".to_owned())
}

/// Offer to show the settings that are not saved, and return nil if they are shown. For `kill-emacs-query-functions'.
#[function]
fn custom_prompt_customize_unsaved_options(editor: &Editor) -> Result<bool> {
    let wants_to_see = !with_record(editor, |records| records.set)?.is_empty()
        && editor.ask_seriously("Some customized options have not been saved; examine them? ")?;
    if wants_to_see { customize_unsaved(editor).map(|()| false) } else { Ok(true) }
}
