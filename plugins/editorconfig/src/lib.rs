//! Follow `.editorconfig` files.

use ec4rs::{ConfigParser, Properties, PropertiesSource};
use tenon_plugin_api::prelude::*;

/// Variables, each with its value.
type Settings = Vec<(Value, Value)>;

/// An alist of major modes, each with the variables that indent_size sets in it.
#[option(group = "files", custom_type = "(alist :key-type symbol :value-type (repeat symbol))")]
static EDITORCONFIG_INDENTATION_ALIST: Variable<Value> = Variable::new("nil");

/// The variables that indent_size sets in this buffer, or a function of the size that returns an alist of settings.
/// With nil they are guessed from the name of the major mode.
#[variable(local)]
static EDITORCONFIG_INDENT_SIZE_VARS: Variable<Value> = Variable::new("nil");

/// Give the files that are visited the settings of their .editorconfig files.
#[minor_mode(global, group = "files")]
fn editorconfig_mode(mode: &Mode) -> Result<()> {
    for (hook, function) in [
        ("hack-dir-local-get-variables-functions", "editorconfig--settings"),
        ("auto-coding-functions", "editorconfig--coding-system"),
    ] {
        match mode.is_on() {
            true => Hook::external(hook).add_at(mode, sym(function), 90, Scope::Global)?,
            false => Hook::external(hook).remove(mode, sym(function), Scope::Global)?,
        }
    }
    Ok(())
}

/// The properties of `file`, and the nearest directory that has a file of them.
fn properties(editor: &Editor, file: &FileName) -> Result<Option<(FileName, Properties)>> {
    let (path, mut sources) = (file.to_path(), Vec::new());
    for directory in path.ancestors().skip(1).filter(|directory| directory.join(".editorconfig").is_file()) {
        let name = directory.join(".editorconfig");
        // The editor reads it, so that it may be in any encoding.
        let read =
            || editor.run("insert-file-contents", (name.as_path(),)).and_then(|()| editor.string(editor.accessible()));
        let fault = |error| Error::new(format!("{}: {error}", name.display()));
        let unaided = [("auto-coding-functions", Value::NIL), ("coding-system-for-read", Value::NIL)];
        let text = editor.with_bindings(&unaided, || editor.with_temp_buffer(read))?;
        let mut parser = ConfigParser::new(std::io::Cursor::new(text)).map_err(fault)?;
        sources.push((directory, parser.by_ref().collect::<std::result::Result<Vec<_>, _>>().map_err(fault)?));
        if parser.is_root {
            break;
        }
    }
    let mut properties = Properties::new();
    for (directory, sections) in sources.iter().rev() {
        let inner = std::path::Path::new("/").join(path.strip_prefix(directory)?);
        sections.iter().try_for_each(|section| section.apply_to(&mut properties, &inner))?;
    }
    let nearest = |(directory, _): &(&std::path::Path, _)| editor.call("file-name-as-directory", (*directory,));
    Ok(sources.first().map(nearest).transpose()?.map(|directory| (directory, properties)))
}

fn indentation(editor: &Editor, size: i64) -> Result<Settings> {
    let mut variables = EDITORCONFIG_INDENT_SIZE_VARS.get(editor)?;
    for mode in editor.call::<Vec<Symbol>>("derived-mode-all-parents", (editor.get::<Value>("major-mode")?,))? {
        if variables.is_nil() {
            variables = EDITORCONFIG_INDENTATION_ALIST.get(editor)?.assq(&mode).unwrap_or_default().cdr();
        }
        for ending in ["indent-offset", "indent-level", "basic-offset", "mode-indent-offset"] {
            let guess = editor.intern(&format!("{}{ending}", mode.name().trim_end_matches("mode")));
            if variables.is_nil() && editor.call("boundp", (&guess,))? {
                variables = editor.list((guess,));
            }
        }
    }
    match editor.call("functionp", (&variables,))? {
        true => editor.funcall(&variables, (size,)),
        false => Ok(variables.iter().map(|variable| (variable, size.into_lisp(editor))).collect()),
    }
}

/// The value of `key` in lower case, or nothing.
fn word(properties: &Properties, key: &str) -> String {
    properties.get_raw_for_key(key).into_option().unwrap_or("").trim_matches(['"', '\'']).to_lowercase()
}

/// The properties that take one of a few words.
const CHOICES: [(&str, &[&str]); 5] = [
    ("indent_style", &["tab", "space"]),
    ("end_of_line", &["lf", "crlf", "cr"]),
    ("charset", &["latin1", "utf-8", "utf-8-bom", "utf-16be", "utf-16le"]),
    ("insert_final_newline", &["true", "false"]),
    ("trim_trailing_whitespace", &["true", "false"]),
];

fn report_unknown_words(editor: &Editor, properties: &Properties) -> Result<()> {
    for (key, choices) in CHOICES {
        let word = word(properties, key);
        if !["", "unset"].iter().chain(choices).any(|choice| *choice == word) {
            editor.message(format!("Ignoring {key} = {word} in .editorconfig; it may be {}", choices.join(", ")))?;
        }
    }
    Ok(())
}

/// Return the coding system that the .editorconfig files give `auto-coding-file-name', or nil.
#[function(name = "editorconfig--coding-system")]
fn coding_system(editor: &Editor, size: usize) -> Result<Option<Value>> {
    let Some((_, properties)) = properties(editor, &editor.get("auto-coding-file-name")?)? else { return Ok(None) };
    let encoding = match word(&properties, "charset").as_str() {
        "latin1" => "iso-latin-1",
        "utf-8" => "utf-8",
        "utf-8-bom" => "utf-8-with-signature",
        // Half a code unit shows that the file is not in UTF-16 after all.
        "utf-16be" if size.is_multiple_of(2) => "utf-16be-with-signature",
        "utf-16le" if size.is_multiple_of(2) => "utf-16le-with-signature",
        _ => "undecided",
    };
    let line_end = match word(&properties, "end_of_line").as_str() {
        "lf" => "-unix",
        "crlf" => "-dos",
        "cr" => "-mac",
        _ if encoding == "undecided" => return Ok(None),
        _ => "",
    };
    Ok(Some(editor.intern(&format!("{encoding}{line_end}"))))
}

/// Return (DIRECTORY . SETTINGS) for the current buffer from its .editorconfig files, or nil.
#[function(name = "editorconfig--settings")]
fn settings(editor: &Editor) -> Result<Option<(FileName, Settings)>> {
    let Some(file) = editor.visited_file()? else { return Ok(None) };
    let Some((directory, properties)) = properties(editor, &file)? else { return Ok(None) };
    report_unknown_words(editor, &properties)?;
    let word = |key: &str| word(&properties, key);
    let number = |key: &str| word(key).parse::<i64>().ok().filter(|&number| number > 0);
    let choice = |key: &str, yes: &str, no: &str| (word(key) == yes || word(key) == no).then(|| word(key) == yes);
    let size = if word("indent_size") == "tab" { number("tab_width") } else { number("indent_size") };
    let trims = (word("trim_trailing_whitespace") == "true")
        .then(|| editor.read("(add-hook 'before-save-hook 'delete-trailing-whitespace nil t)"));
    let simple = [
        ("indent-tabs-mode", choice("indent_style", "tab", "space").map(|it| it.into_lisp(editor))),
        ("tab-width", number("tab_width").or(size).map(|it| it.into_lisp(editor))),
        ("fill-column", number("max_line_length").map(|it| it.into_lisp(editor))),
        ("require-final-newline", choice("insert_final_newline", "true", "false").map(|it| it.into_lisp(editor))),
        ("eval", trims.transpose()?),
    ];
    let mut settings: Vec<_> =
        simple.into_iter().filter_map(|(name, value)| Some((editor.symbol(name), value?))).collect();
    settings.extend(size.map(|size| indentation(editor, size)).transpose()?.unwrap_or_default());
    Ok(Some((directory, settings)))
}
