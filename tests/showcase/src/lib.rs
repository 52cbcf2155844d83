//! A plugin that uses each part of the SDK, for the tests to load, unload and reload.

use std::cell::Cell;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tenon_plugin_api::prelude::*;

include_lisp!("macros.el");

/// Options of the showcase.
#[group(parent = "editing")]
static SHOWCASE: Group = Group::new();

/// What `showcase-stamp' inserts.
#[option(group = "showcase")]
static SHOWCASE_TEXT: Variable<String> = Variable::new("stamp");

/// What the plugin has last been told.
#[variable]
static SHOWCASE_NOTE: Variable<Value> = Variable::new("nil");

/// Face for what `showcase-highlight' finds.
#[face(bold, group = "showcase")]
static SHOWCASE_FOUND: Face = Face::new();

/// Hook run after a stamp is inserted.
#[hook]
static SHOWCASE_STAMP_HOOK: Hook = Hook::new();

/// The showcase's global keys.
#[keymap(prefix = ["C-c y"], keys = [("s", showcase_stamp), ("c", showcase_choose)])]
static SHOWCASE_MAP: Keymap = Keymap::new();

static STAMPS: State<usize> = State::per_buffer();

#[on_load]
fn set_up(editor: &Editor) -> Result<()> {
    let exclaim = editor.function(|_, (text,): (String,)| Ok(text + "!"));
    editor.add_advice("showcase-advised", Advice::FilterResult, exclaim)?;
    let note = |text: &'static str| move |editor: &Editor| SHOWCASE_NOTE.set(editor, editor.symbol(text));
    editor.every(Duration::from_millis(5), note("tick"))?;
    Hook::external("showcase-foreign-hook").add(editor, editor.closure(|_, _| Ok(())), Scope::Global)?;
    editor.on_unload(note("unloaded"))
}

/// Insert `showcase-text', and return how often that has been done in this buffer.
#[command(interactive = "*")]
fn showcase_stamp(editor: &Editor) -> Result<usize> {
    editor.insert(SHOWCASE_TEXT.get(editor)?)?;
    SHOWCASE_STAMP_HOOK.run(editor)?;
    STAMPS.update(editor, |stamps| *stamps += 1)?;
    STAMPS.get(editor)
}

/// Insert a colour that the user chooses.
#[command(interactive = "*")]
fn showcase_choose(editor: &Editor) -> Result<()> {
    editor.insert(editor.prompt("Colour").default("red").require_match().choose::<Text>(vec!["red", "green"])?)
}

/// Stamp on a key, and before saving.
#[minor_mode(lighter = " Show", keys = [("C-c s", showcase_stamp)])]
fn showcase_mode(mode: &Mode) -> Result<()> {
    mode.hook("before-save-hook", |editor| showcase_stamp(editor).map(drop))
}

/// Edit a show.
#[major_mode(title = "Show", parent = "text-mode", files = ["\\.show\\'"], syntax = [("#", "<")])]
fn showcase_file_mode(editor: &Editor) -> Result<()> {
    SHOWCASE_TEXT.set_local(editor, "local".into())
}

/// Print WORD.
#[function(switch = "--showcase-print", batch)]
fn showcase_print(editor: &Editor, word: String) -> Result<()> {
    editor.run("princ", (word,))
}

/// Return NUMBER doubled.
#[function(service = "doubling 1.2")]
fn showcase_double(number: i32) -> i64 {
    i64::from(number) * 2
}

/// Return what the doubling service of version 1.MINOR makes of 21.
#[function]
fn showcase_use_service(editor: &Editor, minor: i64) -> Result<i64> {
    editor.service("doubling", (1, minor))?.call(editor, (21,))
}

/// Return how many bytes the buffer's text has.
#[function]
fn showcase_bytes(editor: &Editor) -> usize {
    editor.chunks(editor.accessible()).map(|(_, chunk)| chunk.len()).sum()
}

/// Put an overlay and a text property on each match of REGEXP, and return markers at their ends.
#[function]
fn showcase_highlight(editor: &Editor, regexp: Regexp) -> Result<Vec<Marker>> {
    let highlight = |found: std::ops::Range<Position>| {
        editor.overlay(found.clone())?.put(editor, "face", SHOWCASE_FOUND)?;
        editor.put_text_property(found.clone(), "showcase", true)?;
        editor.marker(found.end)
    };
    editor.find_all(regexp, editor.accessible())?.into_iter().map(highlight).collect()
}

/// Call FUNCTION at the start of the buffer with `showcase-text' bound, and insert a dot at point however it ends.
#[function]
fn showcase_scoped(editor: &Editor, function: Function) -> Result<Value> {
    let at_start = || {
        editor.goto(editor.start());
        SHOWCASE_TEXT.with(editor, "bound".into(), || function.call(editor, ()))
    };
    editor.unwind_protect(|| editor.save_excursion(at_start), || editor.insert("."))
}

/// Return a function that adds AMOUNT to its argument.
#[function]
fn showcase_adder(editor: &Editor, amount: i64) -> Function {
    editor.function(move |_, (number,): (i64,)| Ok(number.saturating_add(amount)))
}

/// Return a new counter.
#[function]
fn showcase_counter(editor: &Editor) -> Held<Cell<usize>> {
    Held::new(editor, Cell::new(0))
}

/// Step COUNTER, and return its count.
#[function]
fn showcase_step(counter: Held<Cell<usize>>) -> usize {
    counter.update(|count| count + 1);
    counter.get()
}

#[derive(Serialize, Deserialize)]
struct Book {
    title: String,
    page_count: u32,
    tags: Vec<String>,
}

/// Return BOOK with one more page.
#[function]
fn showcase_lengthen(book: Serde<Book>) -> Serde<Book> {
    Serde(Book { page_count: book.0.page_count.saturating_add(1), ..book.0 })
}

/// Add up the numbers to LAST on another thread, and call FUNCTION with the sum.
#[function]
fn showcase_sum(editor: &Editor, last: u32, function: Function) -> Result<()> {
    editor.spawn(move || (0..=u64::from(last)).sum::<u64>(), move |editor, sum| function.call(editor, (sum,)))
}
