//! Writing the saved settings into the user's file.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use tenon_plugin_api::prelude::*;

use crate::forms;
use crate::layers::Subject;

/// The file that Customize saves settings in; nil for the init file. The init file must load it.
#[option(group = "customize", custom_type = "(choice (const :tag \"The init file\" nil) file)", risky)]
static CUSTOM_FILE: Variable<Option<Text>> = Variable::new(None);

/// The settings that this session has had. One that is in the file and not here is another session's, and is kept.
static LOADED: State<Vec<(Subject, Value)>> = State::global();

pub fn note_loaded(editor: &Editor, subject: Subject, symbol: &Value) -> Result<()> {
    LOADED.update(editor, |loaded| loaded.push((subject, symbol.clone())))
}

/// Return the name of the file that settings are saved in.
/// If the editor was started without an init file there is none: signal an error, or with NO-ERROR return nil.
#[function]
pub fn custom_file(editor: &Editor, no_error: Flag) -> Result<Option<Text>> {
    match editor.get::<Option<Text>>("user-init-file")? {
        Some(init) => editor.call("file-truename", (CUSTOM_FILE.get(editor)?.unwrap_or(init),)),
        None if no_error => Ok(None),
        None => Err(Error::user("Saving settings from \"tenon -q\" would overwrite existing customizations")),
    }
}

pub fn symbols_with(editor: &Editor, property: &'static str) -> Result<Vec<Symbol>> {
    let found = Rc::new(RefCell::new(Vec::new()));
    let shared = found.clone();
    let note = editor.function(move |editor, (symbol,): (Symbol,)| {
        let has_it = editor.property::<bool>(&symbol, property)?;
        shared.borrow_mut().extend(has_it.then_some(symbol));
        Ok(())
    });
    editor.run("mapatoms", (note,)).map(|()| found.take())
}

impl Subject {
    fn function(self) -> &'static str {
        match self {
            Subject::Variable => "custom-set-variables",
            Subject::Face => "custom-set-faces",
            Subject::Icon => "custom-set-icons",
        }
    }

    /// The argument of that function for each symbol that has a saved setting.
    fn saved(self, editor: &Editor) -> Result<Vec<Value>> {
        let entry = |symbol: Symbol| {
            let get = |property| editor.property::<Value>(&symbol, property);
            let (setting, mut rest) = match self {
                Subject::Variable => {
                    let is_forced =
                        get("force-value")?.is_true() && !editor.call::<bool>("custom-variable-p", (&symbol,))?;
                    (
                        get("saved-value")?.car(),
                        vec![is_forced.into_lisp(editor), get("custom-requests")?, get("saved-variable-comment")?],
                    )
                }
                Subject::Face => (get("saved-face")?, vec![get("force-face")?, get("saved-face-comment")?]),
                Subject::Icon => (get("saved-icon")?, Vec::new()),
            };
            while rest.pop_if(|last| last.is_nil()).is_some() {}
            Ok(editor.cons(symbol, editor.cons(setting, rest)))
        };
        let property = match self {
            Subject::Variable => "saved-value",
            Subject::Face => "saved-face",
            Subject::Icon => "saved-icon",
        };
        symbols_with(editor, property)?.into_iter().map(entry).collect()
    }
}

/// Each top-level form of the current buffer, which holds `file`, with its place.
fn top_level_forms(editor: &Editor, file: &Text) -> Result<Vec<(Range<Position>, Value)>> {
    let (mut forms, buffer) = (Vec::new(), editor.current_buffer()?);
    editor.goto(editor.start());
    loop {
        editor.goto(editor.skip(editor.point(), editor.end(), char::is_whitespace)?);
        let start = editor.point();
        match editor.char_after(start)? {
            None => return Ok(forms),
            Some(';') => editor.goto(editor.line_at(start)?.end),
            Some(_) => match editor.attempt("error", || editor.call("read", (&buffer,)))? {
                Ok(form) => forms.push((start..editor.point(), form)),
                Err(error) => {
                    let (line, cause) =
                        (editor.line_number(start)?, editor.call::<Text>("error-message-string", (error,))?);
                    return Err(Error::new(format!(
                        "Nothing is saved, as {file} does not parse at line {line}: {cause}"
                    )));
                }
            },
        }
    }
}

/// The text of `entry`, unless it has an object that the reader could not take back.
fn printed(editor: &Editor, entry: &Value) -> Result<Option<(String, String)>> {
    let text: String = editor.call("prin1-to-string", (entry, (), editor.read("(t (circle . t))")?))?;
    let name = editor.print(entry.car())?;
    if editor.attempt("error", || editor.read(&text))?.is_err() {
        return editor.message(format!("The value of {name} cannot be written, and is not saved")).map(|()| None);
    }
    Ok(Some((name, text)))
}

fn rewrite(editor: &Editor, subject: Subject, file: &Text) -> Result<()> {
    let mut old = top_level_forms(editor, file)?;
    old.retain(|(_, form)| form.car().is_symbol(subject.function()));
    let (mut entries, loaded) = (subject.saved(editor)?, LOADED.get(editor)?);
    entries.iter().try_for_each(|entry| note_loaded(editor, subject, &entry.car()))?;
    for kept in old
        .iter()
        .rev()
        .flat_map(|(_, form)| form.cdr().iter())
        .filter(|quoted| quoted.car().is_symbol("quote"))
        .map(|quoted| quoted.nth(1))
    {
        if !loaded.contains(&(subject, kept.car())) && entries.iter().all(|entry| entry.car() != kept.car()) {
            entries.push(kept);
        }
    }
    let texts = entries.iter().filter_map(|entry| printed(editor, entry).transpose()).collect::<Result<Vec<_>>>()?;
    let Some(((first, _), later)) = old.split_first() else {
        editor.goto(editor.end());
        let gap = if editor.is_at_line_start()? { "" } else { "\n" };
        return if texts.is_empty() {
            Ok(())
        } else {
            editor.insert(format!("{gap}{}\n", forms::render(subject.function(), texts)))
        };
    };
    later.iter().rev().try_for_each(|(range, _)| editor.delete(range.clone()))?;
    editor.replace(first.clone(), forms::render(subject.function(), texts))
}

/// Write all the saved settings of options and faces into `custom-file', or the init file.
#[function]
fn custom_save_all(editor: &Editor) -> Result<()> {
    let Some(file) = custom_file(editor, false)? else { return Ok(()) };
    let edit = || {
        editor.atomically(|| {
            [Subject::Variable, Subject::Face, Subject::Icon]
                .into_iter()
                .try_for_each(|subject| rewrite(editor, subject, &file))
        })
    };
    if let Some(visiting) = editor.call::<Option<Buffer>>("find-buffer-visiting", (&file,))? {
        return editor.with_buffer(&visiting, || {
            editor.save_excursion(|| editor.without_restriction(|| editor.ignoring_read_only(edit)))?;
            editor.run("save-buffer", ())
        });
    }
    editor.with_temp_buffer(|| {
        if editor.call("file-exists-p", (&file,))? {
            editor.run("insert-file-contents", (&file,))?;
            editor.set_local("buffer-file-coding-system", editor.get::<Value>("last-coding-system-used")?)?;
        } else {
            editor.run("make-directory", (editor.call::<Text>("file-name-directory", (&file,))?, true))?;
            editor.insert(";;; -*- lexical-binding: t -*-\n")?;
        }
        edit()?;
        editor.run("write-region", ((), (), &file))
    })
}
