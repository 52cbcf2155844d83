//! Questions with a list of named answers.

use tenon_plugin_api::prelude::*;

use crate::questions::{USE_SHORT_ANSWERS, complain, exit_with, refuse, show_help};

/// Whether one key answers `read-answer'. `auto' is as for `yes-or-no-p'.
#[option(group = "minibuffer", custom_type = "(choice boolean (const auto))")]
static READ_ANSWER_SHORT: Variable<Value> = Variable::new("'auto");

/// The key of an answer to `read-multiple-choice'.
#[face(group = "minibuffer", inherit = "help-key-binding", bold)]
static READ_MULTIPLE_CHOICE_FACE: Face = Face::new();

fn key_name(editor: &Editor, key: &Value) -> Result<String> {
    editor.call("single-key-description", (key,))
}

fn quit_if_asked(editor: &Editor, key: &Value) -> Result<()> {
    if key.as_integer() == Some(7) { Err(Error::signal(editor, "quit", ())) } else { Ok(()) }
}

/// The name of a choice with its key marked: in it if it is there, and else before it.
fn label(editor: &Editor, choice: &Value) -> Result<Text> {
    let (key, name): (_, String) = (key_name(editor, &choice.car())?, choice.nth(1).to(editor)?);
    let marked = READ_MULTIPLE_CHOICE_FACE.paint(editor, &key)?;
    match name.split_once(&key) {
        Some((before, after)) => editor.concat((before, "[", marked, "]", after)),
        None => editor.concat(("[", marked, "] ", name)),
    }
}

/// Ask PROMPT, and return the element of CHOICES whose key is typed. Each is (KEY NAME [DESCRIPTION]).
/// ? shows HELP-STRING or the descriptions; SHOW-HELP, t or a buffer's name, shows them at once.
/// LONG-FORM reads a name with completion instead, unless `use-short-answers' is non-nil.
#[function]
fn read_multiple_choice(
    editor: &Editor,
    prompt: Text,
    choices: Value,
    help_string: Option<Text>,
    show_help: Flag,
    long_form: Flag,
) -> Result<Value> {
    let names = choices.iter().map(|choice| choice.nth(1).to(editor)).collect::<Result<Vec<String>>>()?;
    if long_form && !USE_SHORT_ANSWERS.get(editor)? {
        let answer: String =
            editor.call("completing-read", (format!("{prompt} ({}) ", names.join("/")), &names, (), true))?;
        return Ok(names.iter().position(|name| *name == answer).map(|index| choices.nth(index)).unwrap_or_default());
    }
    let (mut question, mut help) = (editor.concat((&prompt, " ("))?, format!("{prompt}\n\n"));
    for (choice, name) in choices.iter().zip(&names) {
        question = editor.concat((question, label(editor, &choice)?, ", "))?;
        let description = choice.nth(2).to::<Option<String>>(editor)?.map(|text| format!(" - {text}"));
        help += &format!("{}: {name}{}\n", key_name(editor, &choice.car())?, description.unwrap_or_default());
    }
    let (question, help) = (editor.concat((question, "?): "))?, help_string.unwrap_or(Text::new(editor, &help)));
    editor.save_window_excursion(|| {
        let (mut wants_help, mut complaint) = (show_help, "");
        loop {
            if wants_help {
                self::show_help(editor, &help)?;
            }
            let key: Value = editor.call("read-event", (editor.concat((complaint, &question))?,))?;
            if let Some(choice) = choices.assq(&key) {
                return Ok(choice);
            }
            quit_if_asked(editor, &key)?;
            complaint = if matches!(key.as_integer(), Some(8 | 63)) { "" } else { "Invalid choice.  " };
            wants_help = true;
        }
    })
}

/// Ask QUESTION, and return the long form of the answer.
/// Each of ANSWERS is (LONG-ANSWER KEY DESCRIPTION). `read-answer-short' says which of the two is typed.
#[function]
fn read_answer(editor: &Editor, question: Text, answers: Vec<Value>) -> Result<String> {
    let is_short = match READ_ANSWER_SHORT.get(editor)? {
        how if how.is_symbol("auto") => {
            USE_SHORT_ANSWERS.get(editor)?
                || editor.call::<Value>("symbol-function", (sym("yes-or-no-p"),))?.is_symbol("y-or-n-p")
        }
        how => how.is_true(),
    };
    let mut answers = answers;
    let has_own_help = answers.iter().any(|answer| answer.car().to::<String>(editor).is_ok_and(|name| name == "help"));
    if !has_own_help {
        answers.push(editor.list(("help", '?', "show this help message")));
    }
    let names = answers.iter().map(|answer| answer.car().to(editor)).collect::<Result<Vec<String>>>()?;
    let keys: Vec<Value> = answers.iter().map(|answer| answer.nth(1)).collect();
    let keys = keys
        .into_iter()
        .map(|key| if key.is_string() || key.kind() == Kind::Vector { Ok(key) } else { editor.vector(&[key]) });
    let keys = keys.collect::<Result<Vec<_>>>()?;
    let typed = if is_short {
        keys.iter().map(|key| editor.call("key-description", (key,))).collect::<Result<_>>()?
    } else {
        names.clone()
    };
    let reminder = format!("Please answer {}.", typed.join(" or "));
    let map: Value = editor.call("make-composed-keymap", ((), editor.get::<Value>("minibuffer-local-map")?))?;
    if is_short {
        for (key, name) in keys.iter().zip(names.clone()) {
            editor.run("define-key", (&map, key, editor.command(move |editor| exit_with(editor, &name))?))?;
        }
        let reminder = reminder.clone();
        let others = KeySequence::parse(editor, "<remap> <self-insert-command>")?;
        editor.run("define-key", (&map, others, editor.command(move |editor| refuse(editor, &reminder))?))?;
    }
    let prompt = editor.concat((question, format!("({}) ", typed.join(", "))))?;
    loop {
        let answer = editor.call::<String>("read-from-minibuffer", (&prompt, (), &map, (), true))?.to_lowercase();
        if answer == "help" && !has_own_help {
            let line = |(typed, answer): (&String, &Value)| {
                Ok(format!("Type {typed} to {}.\n", answer.nth(2).to::<String>(editor)?))
            };
            show_help(editor, typed.iter().zip(&answers).map(line).collect::<Result<String>>()?)?;
        } else if let Some(index) = names.iter().chain(&typed).position(|name| name.to_lowercase() == answer) {
            return Ok(names[index % names.len()].clone());
        } else {
            complain(editor, &reminder)?;
        }
    }
}

fn series_help(editor: &Editor, words: &Value, extras: &Value) -> Result<String> {
    let word =
        |index, usual: &str| Ok::<_, Error>(words.nth(index).to::<Option<String>>(editor)?.unwrap_or(usual.to_owned()));
    let (one, many, verb) = (word(0, "object")?, word(1, "objects")?, word(2, "act on")?);
    let mut help = format!(
        "y or SPC  {verb} this {one}\nn or DEL  skip it\n!         {verb} all the remaining {many}\n\
         .         {verb} this {one} and skip the rest\nq or RET  skip all the remaining {many}\nC-g       quit\n"
    );
    for extra in extras.iter() {
        help += &format!(
            "{:<9} {}\n",
            key_name(editor, &extra.car())?,
            editor.call::<String>("format", ("%s", extra.nth(2)))?
        );
    }
    Ok(help)
}

/// Ask about each object in LIST, call ACTOR on those that the user accepts, and return how many those are.
/// LIST may be a function that returns the next object, or nil at the end. PROMPTER is a format for the object, or a
/// function of it that returns the question, nil to skip it, or anything else to accept it unasked.
/// HELP is (OBJECT OBJECTS ACTION), three words for the help. Each of ACTION-ALIST is (KEY FUNCTION DESCRIPTION);
/// the question is asked again if FUNCTION returns nil for the object. NO-CURSOR-IN-ECHO-AREA leaves the cursor be.
#[function]
fn map_y_or_n_p(
    editor: &Editor,
    prompter: Value,
    actor: Function,
    list: Value,
    help: Option<Value>,
    action_alist: Value,
    no_cursor_in_echo_area: Flag,
) -> Result<usize> {
    let (is_generated, mut listed) = (list.is_true() && editor.call::<bool>("functionp", (&list,))?, list.iter());
    let extra_keys = action_alist
        .iter()
        .map(|extra| Ok(format!("{}, ", key_name(editor, &extra.car())?)))
        .collect::<Result<String>>()?;
    let (mut count, mut accepts_all) = (0, false);
    while let Some(object) = if is_generated { editor.funcall(&list, ())? } else { listed.next() } {
        let question: Value = if prompter.is_string() {
            editor.call("format", (&prompter, &object))?
        } else {
            editor.funcall(&prompter, (&object,))?
        };
        let mut is_last = false;
        let is_accepted = loop {
            if accepts_all || !question.is_string() {
                break question.is_true();
            }
            let prompt = editor.concat((&question, format!("(y, n, !, ., q, {extra_keys}or C-h) ")))?;
            let key: Value = editor
                .with_binding("cursor-in-echo-area", !no_cursor_in_echo_area, || editor.call("read-key", (prompt,)))?;
            if let Some(extra) = action_alist.assq(&key) {
                if editor.funcall(&extra.nth(1), (&object,))? {
                    count += 1;
                    break false;
                }
                continue;
            }
            quit_if_asked(editor, &key)?;
            match key.to::<char>(editor).unwrap_or('?') {
                'y' | 'Y' | ' ' => break true,
                'n' | 'N' | '\x7F' => break false,
                '!' => accepts_all = true,
                answer @ ('.' | 'q' | '\r' | '\x1B') => {
                    is_last = true;
                    break answer == '.';
                }
                '?' | '\x08' => {
                    show_help(editor, series_help(editor, &help.clone().unwrap_or_default(), &action_alist)?)?
                }
                _ => editor.run("ding", ()).and_then(|()| complain(editor, "Type C-h for help."))?,
            }
        };
        if is_accepted {
            actor.call::<()>(editor, (object,))?;
            count += 1;
        }
        if is_last {
            break;
        }
    }
    Ok(count)
}
