//! The commands that add, delete and copy settings.

use tenon_plugin_api::prelude::*;

use crate::directory::{self, DIR_LOCAL_VARIABLES_ALIST};
use crate::text::Place;
use crate::{FILE_LOCAL_VARIABLES_ALIST, Setting, ask};

/// Gives `variable` the `value` among `settings`, or with none takes it out.
fn change(settings: &mut Vec<Setting>, variable: Value, value: Option<Value>) {
    match (value, settings.iter_mut().find(|it| it.0 == variable && !it.0.is_symbol("eval") && !it.0.is_symbol("mode")))
    {
        (None, _) => settings.retain(|it| it.0 != variable),
        (Some(value), Some(old)) => old.1 = value,
        (Some(value), None) if variable.is_symbol("mode") => {
            settings.insert(settings.iter().take_while(|it| it.0 == variable).count(), (variable, value))
        }
        (Some(value), None) => settings.push((variable, value)),
    }
}

fn start_block(editor: &Editor, place: Place) -> Result<()> {
    let comment = |name| Ok::<_, Error>(editor.get_if_bound::<Option<String>>(name)?.flatten());
    let open = comment("comment-start")?.map(|it| if it == ";" { ";;".into() } else { it }).unwrap_or(";;".into());
    let (open, close) = (open.trim_end(), comment("comment-end")?.unwrap_or_default());
    editor.goto(if place == Place::List { editor.end() } else { editor.start() });
    if place == Place::List {
        return editor.insert(format!("\n{open} Local Variables:{close}\n{open} End:{close}\n"));
    }
    if editor.looking_at("#!\\|'\\\\\"")? {
        editor.forward_line(1)?;
    }
    editor.insert(format!("{}{open} -*- -*-{close}\n", if editor.is_at_line_start()? { "" } else { "\n" }))
}

fn edit_text(editor: &Editor, place: Place, variable: Value, value: Option<Value>) -> Result<()> {
    editor.without_restriction(|| {
        if value.is_some() && place.find(editor)?.is_none() {
            editor.save_excursion(|| start_block(editor, place))?;
        }
        let (Some((block, range)), mut settings) = (place.find(editor)?, place.settings(editor)?) else {
            return Ok(());
        };
        change(&mut settings, variable, value);
        let mut text = String::from(if place == Place::List { "" } else { " " });
        for (variable, value) in settings {
            let entry = editor.with_binding("print-escape-newlines", true, || editor.print(value))?;
            let entry = format!("{}: {entry}", editor.print(variable)?);
            text +=
                &if place == Place::List { format!("{}{entry}{}\n", block.prefix, block.suffix) } else { entry + "; " };
        }
        editor.replace(range, text)
    })
}

/// Give VARIABLE the VALUE in the list of local variables, making that if need be.
#[command(arguments = ask::to_add_to_list)]
fn add_file_local_variable(editor: &Editor, variable: Value, value: Value, _interactive: Flag) -> Result<()> {
    edit_text(editor, Place::List, variable, Some(value))
}

/// Give VARIABLE the VALUE in the -*- line, making that if need be.
#[command(arguments = ask::to_add_to_line)]
fn add_file_local_variable_prop_line(editor: &Editor, variable: Value, value: Value, _interactive: Flag) -> Result<()> {
    edit_text(editor, Place::FirstLine, variable, Some(value))
}

/// Take VARIABLE out of the list of local variables.
#[command(arguments = ask::to_delete_from_list)]
fn delete_file_local_variable(editor: &Editor, variable: Value, _interactive: Flag) -> Result<()> {
    edit_text(editor, Place::List, variable, None)
}

/// Take VARIABLE out of the -*- line.
#[command(arguments = ask::to_delete_from_line)]
fn delete_file_local_variable_prop_line(editor: &Editor, variable: Value, _interactive: Flag) -> Result<()> {
    edit_text(editor, Place::FirstLine, variable, None)
}

fn edit_directory(
    editor: &Editor,
    mode: Value,
    variable: Value,
    value: Option<Value>,
    file: Option<FileName>,
) -> Result<()> {
    let root = directory::nearest(editor)?.map_or_else(|| editor.default_directory(), |found| Ok(found.0))?;
    let file = file.map_or_else(|| root.entry(editor, directory::DIR_LOCALS_FILE.get(editor)?), Ok)?;
    editor.run("find-file", (&file,))?;
    editor.run("widen", ())?;
    let old = editor.string(editor.accessible())?;
    let mut sections = directory::parse(editor, &old, &file)?;
    // The name of a subdirectory is a string, which is equal to the one in the file without being the same.
    let known = sections.iter().map(|it| &it.0).find(|key| editor.equal(key, &mode).unwrap_or(false));
    let mode = known.cloned().unwrap_or(mode);
    let mut settings = sections.iter().find(|it| it.0 == mode).map_or(Ok(Vec::new()), |it| it.1.to(editor))?;
    change(&mut settings, variable, value);
    change(&mut sections, mode, settings.into_lisp(editor).non_nil());
    // From the general to the particular, which is the order in which they apply.
    sections.sort_by_key(|(key, _)| (key.is_string(), key.is_true()));
    let pair = |it: Value| Ok(format!("({} . {})", editor.print(it.car())?, editor.print(it.cdr())?));
    let section = |(key, body): &Setting| {
        let key = editor.print(key)?;
        let pairs =
            body.iter().map(pair).collect::<Result<Vec<_>>>()?.join(&format!("\n{}", " ".repeat(key.len() + 6)));
        Ok(format!("({key} . ({pairs}))"))
    };
    let heading: String = old.split_inclusive('\n').take_while(|line| !line.trim_start().starts_with('(')).collect();
    let sections = sections.iter().map(section).collect::<Result<Vec<_>>>()?.join("\n ");
    editor.replace(editor.accessible(), format!("{heading}({sections})\n"))
}

/// Give VARIABLE the VALUE for MODE, or with nil for all modes, in the nearest .dir-locals.el or in FILE.
#[command(arguments = ask::to_add_to_directory)]
fn add_dir_local_variable(
    editor: &Editor,
    mode: Value,
    variable: Value,
    value: Value,
    file: Option<FileName>,
) -> Result<()> {
    edit_directory(editor, mode, variable, Some(value), file)
}

/// Take VARIABLE out of the settings for MODE in the nearest .dir-locals.el or in FILE.
#[command(arguments = ask::to_delete_from_directory)]
fn delete_dir_local_variable(editor: &Editor, mode: Value, variable: Value, file: Option<FileName>) -> Result<()> {
    edit_directory(editor, mode, variable, None, file)
}

/// Copy the file's own settings to the nearest .dir-locals.el or to FILE, for the current major mode.
#[command]
fn copy_file_locals_to_dir_locals(editor: &Editor, file: Option<FileName>) -> Result<()> {
    let (mode, shared): (Value, _) = (editor.get("major-mode")?, DIR_LOCAL_VARIABLES_ALIST.get(editor)?);
    let mut own = FILE_LOCAL_VARIABLES_ALIST.get(editor)?.into_iter().filter(|it| !shared.contains(it));
    own.try_for_each(|(variable, value)| edit_directory(editor, mode.clone(), variable, Some(value), file.clone()))
}

fn copy_to_text(editor: &Editor, place: Place) -> Result<()> {
    DIR_LOCAL_VARIABLES_ALIST.get(editor)?.into_iter().try_for_each(|it| edit_text(editor, place, it.0, Some(it.1)))
}

/// Copy the directory's settings to the list of local variables.
#[command]
fn copy_dir_locals_to_file_locals(editor: &Editor) -> Result<()> {
    copy_to_text(editor, Place::List)
}

/// Copy the directory's settings to the -*- line.
#[command]
fn copy_dir_locals_to_file_locals_prop_line(editor: &Editor) -> Result<()> {
    copy_to_text(editor, Place::FirstLine)
}
