//! Help about the editor and the current buffer as a whole, and the standard buffers.

use tenon_plugin_api::prelude::*;

use crate::docstring::substitute_command_keys;
use crate::page::{Page, link};
use crate::symbols::subject;

const HELP_KEYS: &str = "Type one of these keys, or q to quit.

k  What a key does      c  The same, in a line     w  A command's keys
f  A function           x  A command               v  A variable
o  Any symbol           m  This buffer's modes     b  All the keys
a  Commands by name     d  Search documentation    s  The syntax table
e  Recent messages      l  Recent keys             C-a  About Tenon";

/// Show HELP-TEXT in BUFFER-NAME, read a key after HELP-LINE, and run its command in HELPED-MAP.
#[function(name = "help--help-screen")]
fn help_screen(
    editor: &Editor,
    help_line: Text,
    help_text: Text,
    helped_map: Value,
    buffer_name: Option<Text>,
) -> Result<()> {
    let (text, prompt) = (
        substitute_command_keys(editor, Some(help_text), false, false)?,
        substitute_command_keys(editor, Some(help_line), false, false)?,
    );
    let buffer = editor.buffer_named(buffer_name.unwrap_or(Text::new(editor, " *Metahelp*")))?;
    let command: Value = editor.save_window_excursion(|| {
        editor.run("help--window-setup", (&buffer, editor.function(move |editor, (): ()| editor.insert(&text))))?;
        loop {
            let key: Value = editor.call("read-key", (&prompt,))?;
            let (Some(scroll), Some(window)) =
                (key.to::<char>(editor).ok().filter(|c| " \x7F".contains(*c)), editor.window_showing(&buffer)?)
            else {
                return editor.call("lookup-key", (&helped_map, KeySequence(vec![key])));
            };
            editor
                .attempt("error", || {
                    editor.with_window(&window, || {
                        editor.run(if scroll == ' ' { "scroll-up" } else { "scroll-down" }, ())
                    })
                })?
                .ok();
        }
    })?;
    if editor.call("commandp", (&command,))? {
        editor.run("call-interactively", (command,))
    } else {
        editor.run("ding", ())
    }
}

/// List the help commands, and run the one whose key is typed.
#[command(map = "help-map", keys = ["C-h", "?", "<f1>", "<help>"], aliases = ["help"])]
fn help_for_help(editor: &Editor) -> Result<()> {
    help_screen(
        editor,
        Text::new(editor, "Type a help key: "),
        Text::new(editor, HELP_KEYS),
        crate::HELP_MAP.get(editor)?,
        None,
    )
}

/// Ask for no help after all.
#[command(map = "help-map", keys = ["q"])]
fn help_quit(editor: &Editor) -> Result<()> {
    editor.run("message", ((),))
}

/// Show the documentation of the major mode of BUFFER, with its keys, and of the minor modes that are on there.
#[command(map = "help-map", keys = ["m"])]
fn describe_mode(editor: &Editor, buffer: Option<Buffer>) -> Result<()> {
    let (mut page, buffer) = (Page::new(editor), subject(editor, buffer)?);
    let doc = |mode: &Value| {
        editor.call("help-split-fundoc", (editor.call::<Value>("documentation", (mode,))?, mode, sym("doc")))
    };
    editor.with_buffer(&buffer, || {
        let major: Value = editor.get("major-mode")?;
        page.add("The major mode is ")
            .add(link(editor, editor.print(&major)?, "help-function", (&major,))?)
            .add(".\n\n");
        page.paragraph(if editor.call("fboundp", (&major,))? { doc(&major)? } else { None });
        let lists_keys = page.text()?.to_string().contains("\nKey   ");
        if let Some(map) = editor.call::<Option<Value>>("current-local-map", ())?.filter(|_| !lists_keys) {
            page.add(crate::bindings::table(editor, &crate::bindings::rows(editor, &map, &KeySequence::default())?)?)
                .add("\n");
        }
        for mode in editor.get::<Vec<Value>>("minor-mode-list")? {
            if editor.call("fboundp", (&mode,))?
                && editor.call("boundp", (&mode,))?
                && editor.call("symbol-value", (&mode,))?
            {
                page.add("The minor mode ")
                    .add(link(editor, editor.print(&mode)?, "help-function", (&mode,))?)
                    .add(" is on.\n");
                page.add(doc(&mode)?.map(|text| text.to_string().split("\n\n").next().map(str::to_owned))).add("\n\n");
            }
        }
        Ok(())
    })?;
    page.show("describe-mode", (buffer,))
}

fn syntax_of(editor: &Editor, c: Character) -> Result<String> {
    const CLASSES: [&str; 16] = [
        "whitespace",
        "punctuation",
        "word",
        "symbol",
        "open",
        "close",
        "prefix",
        "string",
        "math",
        "escape",
        "charquote",
        "comment",
        "endcomment",
        "inherit",
        "comment fence",
        "string fence",
    ];
    let class: char = editor.call("char-syntax", (c,))?;
    let name = " .w_()'\"$\\/<>@!|".chars().zip(CLASSES).find(|(code, _)| *code == class).map_or("", |(_, name)| name);
    Ok(format!("{class}\twhich means: {name}"))
}

/// List the syntax of the Latin-1 characters in BUFFER, by default the current one.
#[command(map = "help-map", keys = ["s"])]
fn describe_syntax(editor: &Editor, buffer: Option<Buffer>) -> Result<()> {
    let (mut page, buffer) = (Page::new(editor), subject(editor, buffer)?);
    let all: Vec<(u32, String)> =
        editor.with_buffer(&buffer, || (0..256).map(|c| Ok((c, syntax_of(editor, Character(c))?))).collect())?;
    let name = |c: u32| editor.call::<String>("single-key-description", (c,));
    for run in all.chunk_by(|a, b| a.1 == b.1) {
        let rest = run[1..].last().map(|last| name(last.0)).transpose()?.map(|last| format!(" .. {last}"));
        page.add(format!("{:<16}{}\n", name(run[0].0)? + &rest.unwrap_or_default(), run[0].1));
    }
    page.show("describe-syntax", (buffer,))
}

/// Show the code, name, syntax and properties of the character after POS in BUFFER.
#[command(interactive = "d")]
fn describe_char(editor: &Editor, pos: Position, buffer: Option<Buffer>) -> Result<()> {
    let (mut page, buffer) = (Page::new(editor), subject(editor, buffer)?);
    editor.with_buffer(&buffer, || {
        let c = editor.character_after(pos)?.ok_or_else(|| Error::new("No character follows specified position"))?;
        let (code, shown) = (c.0, editor.call::<String>("single-key-description", (c,))?);
        page.add(format!("position: {} of {}, column: {}\n", pos.0, editor.end().0 - 1, editor.column_of(pos)?));
        page.add(format!(
            "character: {shown} (codepoint {code}, #o{code:o}, #x{code:x})\nsyntax: {}\n",
            syntax_of(editor, c)?
        ));
        for property in ["name", "general-category"] {
            let value: Value = editor.call("get-char-code-property", (c, sym(property)))?;
            page.add(editor.call::<Text>("format", ("%s: %s\n", property, value))?);
        }
        let mut lists = vec![("Text", editor.call::<Value>("text-properties-at", (pos,))?)];
        for overlay in editor.overlays(pos..pos + 1)? {
            lists.push(("Overlay", editor.call("overlay-properties", (overlay,))?));
        }
        for (kind, list) in lists.into_iter().filter(|(_, list)| list.is_true()) {
            page.add(format!("\n{kind} properties:\n"));
            for (name, value) in list.pairs() {
                page.add(format!("  {:<20} {}\n", editor.print(name)?, editor.print(value)?));
            }
        }
        Ok(())
    })?;
    page.show("describe-char", (pos, buffer))
}

/// Major mode for the buffer in which messages are logged.
#[major_mode(title = "Messages", parent = "special-mode", special)]
fn messages_buffer_mode(editor: &Editor) -> Result<()> {
    editor.set("buffer-undo-list", true)
}

/// Show the end of the log of messages, and return its window.
#[command(map = "help-map", keys = ["e"])]
fn view_echo_area_messages(editor: &Editor) -> Result<Option<Window>> {
    let buffer: Buffer = editor.call("messages-buffer", ())?;
    editor.with_buffer(&buffer, || {
        if !editor.is_mode_derived_from("messages-buffer-mode")? {
            editor.run("messages-buffer-mode", ())?;
        }
        let window = editor.display_buffer(&buffer)?;
        window.iter().try_for_each(|window| window.set_point(editor, editor.end())).map(|()| window)
    })
}

/// Return the *scratch* buffer, making it if there is none.
#[function]
fn get_scratch_buffer_create(editor: &Editor) -> Result<Buffer> {
    if let Some(scratch) = editor.find_buffer("*scratch*")? {
        return Ok(scratch);
    }
    let scratch = editor.buffer_named("*scratch*")?;
    editor.with_buffer(&scratch, || {
        substitute_command_keys(editor, editor.get("initial-scratch-message")?, true, false)?
            .map_or(Ok(()), |text| editor.insert(text))?;
        editor.run("set-buffer-modified-p", (false,))?;
        editor.funcall::<()>(&editor.get("initial-major-mode")?, ())
    })?;
    Ok(scratch)
}

/// Switch to the *scratch* buffer, making it if there is none.
#[command]
fn scratch_buffer(editor: &Editor) -> Result<()> {
    editor.run("pop-to-buffer-same-window", (get_scratch_buffer_create(editor)?,))
}

fn version(editor: &Editor) -> Result<String> {
    Ok(format!(
        "Tenon {}, with the Lisp of GNU Emacs {}",
        env!("CARGO_PKG_VERSION"),
        editor.get::<Text>("emacs-version")?
    ))
}

/// Return the editor's version, and as a command show it. HERE, the prefix argument, inserts it instead.
#[command(interactive = "P", aliases = ["version"])]
fn emacs_version(editor: &Editor, here: Flag) -> Result<String> {
    let version = version(editor)?;
    if here {
        editor.insert(&version)?;
    } else if editor.is_called_interactively()? {
        editor.message(&version)?;
    }
    Ok(version)
}

/// Say what this editor is, and how to start with it.
#[command(map = "help-map", keys = ["C-a"])]
fn about_emacs(editor: &Editor) -> Result<()> {
    let text = ".\n\nA terminal editor for people who know Emacs.\n\n\
        \\[find-file] opens a file and \\[save-buffer] saves it.\n\
        \\[help-for-help] gives help, and \\[save-buffers-kill-terminal] quits.";
    let text = substitute_command_keys(editor, Some(Text::new(editor, text)), false, false)?;
    Page::new(editor).add(version(editor)?).add(text).show("about-emacs", ())
}
