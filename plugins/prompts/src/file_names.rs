//! Reading file names.

use tenon_plugin_api::prelude::*;

use crate::complete::Field;
use crate::mode::with_setup;
use crate::readers::first_default;
use crate::strings::length;
use crate::table::{Action, Table, boundaries_answer};

/// Non-nil while a file name is being read.
#[variable]
pub static MINIBUFFER_COMPLETING_FILE_NAME: Variable<Value> = Variable::new("nil");

/// The function that does the work of `read-file-name', with the same arguments.
#[variable]
static READ_FILE_NAME_FUNCTION: Variable<Option<Function>> = Variable::new(Some("read-file-name-default"));

/// The file names that have been read.
#[variable]
static FILE_NAME_HISTORY: Variable<Value> = Variable::new("nil");

/// Non-nil ignores case when completing a file name.
#[option(group = "minibuffer")]
static READ_FILE_NAME_COMPLETION_IGNORE_CASE: Variable<bool> = Variable::new(false);

/// Non-nil starts the minibuffer with the default directory when a file name is read.
#[option(group = "minibuffer")]
static INSERT_DEFAULT_DIRECTORY: Variable<bool> = Variable::new(true);

/// The overlay properties of the part of a file name that a later part overrides.
#[option(group = "minibuffer", custom_type = "plist", aliases = ["file-name-shadow-tty-properties"])]
static FILE_NAME_SHADOW_PROPERTIES: Variable<Value> = Variable::new("'(face file-name-shadow field shadow)");

/// The part of a file name that a later part overrides.
#[face(group = "minibuffer", inherit = "shadow")]
static FILE_NAME_SHADOW: Face = Face::new();

static SHADOW: State<Option<Overlay>> = State::per_buffer();

/// A file name's directory, up to its last slash, and the rest.
fn directory_and_name(text: &str) -> (&str, &str) {
    text.split_at(text.rfind('/').map_or(0, |slash| slash + 1))
}

/// The completion table of file names that are taken literally: do ACTION for STRING, limited by PRED.
#[function]
fn completion_file_name_table(editor: &Editor, string: Text, pred: Value, action: Value) -> Result<Value> {
    let directory: Option<Text> = editor.call("file-name-directory", (&string,))?;
    let name: Text = editor.call("file-name-nondirectory", (&string,))?;
    let place: Text = editor.call("expand-file-name", (editor.concat((&directory,))?,))?;
    let place: Text = editor.call("file-name-as-directory", (place,))?;
    let predicate = pred.clone().non_nil().filter(|predicate| !predicate.is_symbol("file-exists-p"));
    let answer = editor.attempt("file-error", || match Action::of(&action) {
        Action::Metadata => editor.read("(metadata (category . file))"),
        Action::Boundaries(suffix) => {
            let suffix: String = suffix.to(editor)?;
            let end = length(suffix.split('/').next().unwrap_or_default());
            Ok(boundaries_answer(editor, length(directory_and_name(&string.to_string()).0), end))
        }
        Action::Test if string.is_empty() => Ok(Value::NIL),
        Action::Test => editor.funcall(&pred.non_nil().unwrap_or(editor.symbol("file-exists-p")), (&string,)),
        Action::Try if string.to_string() == "~" => Ok("~/".into_lisp(editor)),
        Action::Try => match editor.call::<Value>("file-name-completion", (name, place, predicate))? {
            found if found.is_string() => editor.call("concat", (directory, found)),
            found => Ok(found),
        },
        Action::All => {
            let names: Value = editor.call("file-name-all-completions", (name, &place))?;
            let limit = || editor.call("all-completions", ("", &names, &predicate));
            if predicate.is_some() { editor.with_binding("default-directory", place, limit) } else { Ok(names) }
        }
        Action::Other => Ok(Value::NIL),
    })?;
    Ok(answer.unwrap_or_default())
}

/// Where the name of an environment variable starts, if `text` ends with one that is being typed.
fn variable_start(text: &str) -> Option<usize> {
    let before = text.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    let dollars = before.strip_suffix('{').unwrap_or(before).chars().rev().take_while(|&c| c == '$').count();
    (dollars % 2 == 1).then_some(before.len())
}

fn complete_variable(editor: &Editor, text: &str, action: &Value) -> Result<Value> {
    let Some((before, typed)) = variable_start(text).map(|start| text.split_at(start)) else { return Ok(Value::NIL) };
    let (environment, close): (Vec<String>, _) =
        (editor.get("process-environment")?, if before.ends_with('{') { "}" } else { "" });
    let names: Vec<String> =
        environment.iter().filter_map(|it| Some(format!("{}{close}", it.split_once('=')?.0))).collect();
    let table = Table::new(names.into_lisp(editor), Value::NIL);
    match Action::of(action) {
        Action::Test | Action::Metadata => Ok(Value::NIL),
        _ if table.attempt(editor, typed)?.is_nil() => Ok(Value::NIL),
        _ => editor.call("completion-table-with-context", (before, table.collection, typed, (), action)),
    }
}

/// Return FILENAME with each $ doubled, so that `substitute-in-file-name' gives it back.
#[function(aliases = ["minibuffer--double-dollars"])]
fn minibuffer_maybe_quote_filename(editor: &Editor, filename: Text) -> Result<Text> {
    editor.call("string-replace", ("$", "$$", filename))
}

/// The completion table of file names as they are typed: do ACTION for STRING, limited by PRED.
/// STRING may have environment variables, and may start over as `substitute-in-file-name' says.
#[function(aliases = ["completion--file-name-table"])]
fn read_file_name_internal(editor: &Editor, string: Text, pred: Value, action: Value) -> Result<Value> {
    let typed = string.to_string();
    if let Some(answer) = complete_variable(editor, &typed, &action)?.non_nil() {
        return Ok(answer);
    }
    let kind = Action::of(&action);
    if matches!(kind, Action::Boundaries(_) | Action::Metadata) {
        return completion_file_name_table(editor, string, pred, action);
    }
    let answer = completion_file_name_table(editor, editor.call("substitute-in-file-name", (&string,))?, pred, action)?;
    match kind {
        Action::Try if answer.is_string() => {
            let found: String = answer.to(editor)?;
            let start = length(directory_and_name(found.strip_suffix('/').unwrap_or(&found)).0);
            let name = minibuffer_maybe_quote_filename(editor, editor.call("substring", (answer, start))?)?;
            editor.call("concat", (string.slice(editor, 0..length(directory_and_name(&typed).0))?, name))
        }
        Action::All => {
            let quote = |name: Text| {
                if name.to_string().contains('$') { minibuffer_maybe_quote_filename(editor, name) } else { Ok(name) }
            };
            Ok(answer.to::<Vec<Text>>(editor)?.into_iter().map(quote).collect::<Result<Vec<_>>>()?.into_lisp(editor))
        }
        _ => Ok(answer),
    }
}

/// Dim the part of a file name in the minibuffer that is overridden by a later \"//\" or \"/~\".
#[minor_mode(global, on, group = "minibuffer")]
fn file_name_shadow_mode(mode: &Mode) -> Result<()> {
    update_shadow(mode)
}

fn update_shadow(editor: &Editor) -> Result<()> {
    SHADOW.take(editor)?.map_or(Ok(()), |old| old.delete(editor))?;
    if !editor.get::<bool>("file-name-shadow-mode")? || !editor.call::<bool>("minibufferp", ())? {
        return Ok(());
    }
    let field = Field::minibuffer(editor)?;
    let text = field.text(editor)?;
    let meaning = |text: &str| {
        editor.attempt("error", || editor.call::<String>("substitute-in-file-name", (text,))).map(|it| it.ok())
    };
    let whole = meaning(&text)?;
    for (slash, _) in text.rmatch_indices('/') {
        let (before, rest) = text.split_at(slash + 1);
        if rest.starts_with(['/', '~', '$']) && meaning(rest)? == whole {
            let overlay = editor.overlay(field.range.start..field.range.start + length(before))?;
            for (name, value) in FILE_NAME_SHADOW_PROPERTIES.get(editor)?.pairs() {
                editor.run("overlay-put", (&overlay, name, value))?;
            }
            return SHADOW.set(editor, Some(overlay));
        }
    }
    Ok(())
}

/// Read a file name after PROMPT, starting in DIR with the text INITIAL. The name is not expanded.
/// If the text is left as it is, the answer is DEFAULT-FILENAME, or the buffer's own file. MUSTMATCH is like the
/// REQUIRE-MATCH of `completing-read', and PREDICATE limits the names offered. `read-file-name-function' does the work.
#[function]
fn read_file_name(
    editor: &Editor,
    prompt: Value,
    dir: Option<Value>,
    default_filename: Value,
    mustmatch: Value,
    initial: Value,
    predicate: Value,
) -> Result<Value> {
    let function =
        READ_FILE_NAME_FUNCTION.get(editor)?.map_or(editor.symbol("read-file-name-default"), |it| it.into_lisp(editor));
    editor.funcall(&function, (prompt, dir, default_filename, mustmatch, initial, predicate))
}

/// Read a file name in the minibuffer. This is the usual `read-file-name-function'.
/// PROMPT, DIR, DEFAULT-FILENAME, MUSTMATCH, INITIAL and PREDICATE are as for `read-file-name'.
#[function]
fn read_file_name_default(
    editor: &Editor,
    prompt: Text,
    dir: Option<Text>,
    default_filename: Option<Value>,
    mustmatch: Value,
    initial: Option<Text>,
    predicate: Option<Value>,
) -> Result<Value> {
    let abbreviate = |name: &Value| editor.call::<Text>("abbreviate-file-name", (name,));
    let mut directory = dir.or(editor.get("default-directory")?).unwrap_or(Text::new(editor, "~/"));
    if !editor.call::<bool>("file-name-absolute-p", (&directory,))? {
        directory = editor.call("expand-file-name", (directory,))?;
    }
    let default: Value = match (default_filename, &initial) {
        (Some(given), _) => given,
        (None, None) => editor.get("buffer-file-name")?,
        (None, Some(initial)) => editor.call("expand-file-name", (initial, &directory))?,
    };
    let defaults = match default.is_string() {
        true => abbreviate(&default)?.into_lisp(editor),
        false => default
            .iter()
            .filter(Value::is_string)
            .map(|it| abbreviate(&it))
            .collect::<Result<Vec<_>>>()?
            .into_lisp(editor),
    };
    let directory = abbreviate(&directory)?;
    let start = minibuffer_maybe_quote_filename(
        editor,
        editor.concat((INSERT_DEFAULT_DIRECTORY.get(editor)?.then_some(&directory),))?,
    )?;
    let shown =
        editor.concat((&start, initial.clone().map(|it| minibuffer_maybe_quote_filename(editor, it)).transpose()?))?;
    let contents = if initial.is_some() { editor.cons(&shown, start.len(editor)?) } else { Value::clone(&shown) };
    let inside: Text =
        editor.call("file-name-as-directory", (editor.call::<Text>("expand-file-name", (&directory,))?,))?;
    let setup = move |editor: &Editor| {
        editor.set("default-directory", &inside)?;
        editor.set_local("minibuffer-default-add-function", ())?;
        Hook::external("post-command-hook").add(
            editor,
            editor.function_once(|editor, (): ()| update_shadow(editor)),
            Scope::Buffer,
        )
    };
    let bindings = [
        ("minibuffer-completing-file-name", true.into_lisp(editor)),
        ("completion-ignore-case", READ_FILE_NAME_COMPLETION_IGNORE_CASE.get(editor)?.into_lisp(editor)),
    ];
    let (table, predicate) = (sym("read-file-name-internal"), predicate.unwrap_or(editor.symbol("file-exists-p")));
    let arguments = (prompt, table, predicate, mustmatch, contents, FILE_NAME_HISTORY.symbol(editor), &defaults);
    let answer: Option<Text> =
        editor.with_bindings(&bindings, || with_setup(editor, setup, || editor.call("completing-read", arguments)))?;
    let answer = answer.ok_or_else(|| Error::new("No file name specified"))?;
    match first_default(&defaults) {
        // The default itself comes back, rather than a copy, if the minibuffer was emptied.
        Some(default) if default == *answer => Ok("".into_lisp(editor)),
        Some(default) if editor.equal(&answer, &shown)? => Ok(default),
        _ => editor.call("substitute-in-file-name", (answer,)),
    }
}

/// Read the name of a directory after PROMPT. DIR, DEFAULT-DIRNAME, MUSTMATCH and INITIAL are as for `read-file-name'.
#[function]
fn read_directory_name(
    editor: &Editor,
    prompt: Text,
    dir: Option<Text>,
    default_dirname: Option<Value>,
    mustmatch: Value,
    initial: Option<Text>,
) -> Result<Value> {
    let directory = dir.map_or_else(|| editor.get::<Text>("default-directory"), Ok)?;
    let default = match (default_dirname, &initial) {
        (Some(given), _) => given,
        (None, Some(initial)) => editor.call("expand-file-name", (initial, &directory))?,
        (None, None) => Value::clone(&directory),
    };
    editor.call("read-file-name", (prompt, directory, default, mustmatch, initial, sym("file-directory-p")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_doubled_dollar_starts_no_variable() {
        assert_eq!(["a/$HO", "${HO", "a$$HO", "$HOME/a"].map(variable_start), [Some(3), Some(2), None, None]);
    }
}
