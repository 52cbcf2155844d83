//! The buffer object, and which one is current.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use tenon_lisp::prelude::*;
use tenon_lisp::symbol::Locals;
use tenon_lisp::text::Properties;

use crate::files::Stamp;
use crate::marker::{Marker, MarkerHandle};
use crate::spans::SpanSet;
use crate::storage::Storage;
use crate::undo::BUFFER_UNDO_LIST;

variables! {
    /// The name of the file that the buffer visits, or nil.
    pub static BUFFER_FILE_NAME: PerBuffer("buffer-file-name") = NIL;
    /// The name of the visited file with symbolic links resolved, or nil.
    static BUFFER_FILE_TRUENAME: PerBuffer("buffer-file-truename") = NIL;
    /// Non-nil if the buffer holds characters, and nil if it holds bytes. Use `set-buffer-multibyte' to change it.
    pub static ENABLE_MULTIBYTE: PerBuffer("enable-multibyte-characters") = T;
    /// The symbol of the buffer's major mode.
    static MAJOR_MODE: PerMode("major-mode") = sym!("fundamental-mode");
    /// What the mode line shows for the buffer's major mode.
    pub static MODE_NAME: PerMode("mode-name") = "Fundamental";
    /// The minor modes that are on in the buffer.
    static LOCAL_MINOR_MODES: PerMode("local-minor-modes") = NIL;
}

pub struct Buffer {
    /// Nil once the buffer is killed.
    pub name: ValueCell,
    pub(crate) last_name: ValueCell,
    pub locals: Rc<Locals>,
    pub(crate) contents: RefCell<Rc<Contents>>,
    /// The buffer whose text an indirect buffer shares.
    pub(crate) base: Option<Gc<Buffer>>,
    pub(crate) point: Cell<usize>,
    /// The ends of the accessible portion.
    pub(crate) visible: Cell<(usize, usize)>,
    /// The labelled restrictions, innermost first, each as `(LABEL START END)`.
    pub(crate) restrictions: ValueCell,
    pub mark: Gc<Marker>,
    pub(crate) overlays: RefCell<SpanSet<ValueCell>>,
    /// The state of the visited file when it was last read or written.
    pub(crate) stamp: Cell<Stamp>,
    pub(crate) runs_hooks: Cell<bool>,
    /// Syntactic states that are known at some positions.
    pub(crate) parses: crate::syntax::Cache,
}

/// What a buffer shares with its indirect buffers.
#[derive(Default)]
pub(crate) struct Contents {
    pub storage: Storage,
    pub properties: RefCell<Properties>,
    pub markers: SpanSet<MarkerHandle>,
    /// The live buffers that show this text, the base first.
    pub sharers: RefCell<Vec<Gc<Buffer>>>,
    pub is_unibyte: Cell<bool>,
    /// Counts changes of any kind.
    pub tick: Cell<usize>,
    /// `tick` at the last change of characters.
    pub chars_tick: Cell<usize>,
    /// `tick` when the text was last the same as the file.
    pub saved_tick: Cell<usize>,
}

class!(leaf Buffer, "buffer", "bufferp");

impl Object for Buffer {
    fn describe(&self) -> String {
        if self.is_live() { self.name.get().to_string() } else { "#<killed buffer>".to_owned() }
    }

    fn sort_key(&self) -> Value {
        self.name.get().non_nil().unwrap_or_else(|| "".into())
    }
}

per_thread! {
    fn current_cell() -> ValueCell = ValueCell::new(NIL);
}

/// The current buffer, which is always live.
#[inline]
pub fn current() -> Gc<Buffer> {
    match current_cell().get().downcast::<Buffer>() {
        Some(buffer) => buffer.clone(),
        None => unreachable!("`initialize` makes a buffer current before any Lisp can ask for it"),
    }
}

/// Makes `buffer` current, unless it has been killed.
pub fn make_current(buffer: &Gc<Buffer>) {
    if current_cell().holds(buffer.value()) || !buffer.is_live() {
        return;
    }
    if let Some(previous) = current_cell().replace(buffer.into()).downcast::<Buffer>() {
        for sharer in previous.contents().sharers.borrow().iter().filter(|sharer| *sharer != previous) {
            BUFFER_UNDO_LIST.set_in(&sharer.locals, BUFFER_UNDO_LIST.get_in(&previous.locals));
        }
    }
    buffer.locals.make_current();
}

/// Runs `body` with `buffer` current.
pub fn with_current<V>(buffer: &Gc<Buffer>, body: impl FnOnce() -> Result<V>) -> Result<V> {
    crate::excursion::SAVE_CURRENT_BUFFER.around(|| {
        make_current(buffer);
        body()
    })
}

impl Buffer {
    #[inline]
    pub(crate) fn contents(&self) -> Rc<Contents> {
        self.contents.borrow().clone()
    }

    pub fn is_live(&self) -> bool {
        !self.name.holds(&NIL)
    }

    #[inline]
    pub fn point(&self) -> usize {
        self.point.get()
    }

    /// Moves point as near to `position` as the restriction allows.
    #[inline]
    pub fn goto(&self, position: usize) {
        self.point.set(self.clip(position));
    }

    #[inline]
    pub fn clip(&self, position: usize) -> usize {
        position.clamp(self.start(), self.end())
    }

    /// The start of the accessible portion.
    #[inline]
    pub fn start(&self) -> usize {
        self.visible.get().0
    }

    /// The end of the accessible portion.
    #[inline]
    pub fn end(&self) -> usize {
        self.visible.get().1
    }

    pub fn accessible(&self) -> Range<usize> {
        self.start()..self.end()
    }

    /// The whole text, whatever the restriction.
    #[inline]
    pub fn whole(&self) -> Range<usize> {
        1..self.contents.borrow().storage.len() + 1
    }

    pub fn restrict(&self, range: Range<usize>) {
        self.visible.set((range.start, range.end));
        self.goto(self.point());
    }

    pub fn is_multibyte(&self) -> bool {
        !self.contents.borrow().is_unibyte.get()
    }

    /// The character after `position`, which is before the end of the text. A unibyte buffer gives raw bytes.
    #[inline]
    pub fn char_at(&self, position: usize) -> Char {
        self.contents.borrow().storage.char_at(position - 1)
    }

    #[inline]
    pub fn char_after(&self, position: usize) -> Option<Char> {
        self.accessible().contains(&position).then(|| self.char_at(position))
    }

    #[inline]
    pub fn char_before(&self, position: usize) -> Option<Char> {
        self.char_after(position.checked_sub(1)?)
    }

    /// The characters of `range`, without properties.
    pub fn plain_text(&self, range: Range<usize>) -> Text {
        let text = self.contents.borrow().storage.text(range.start - 1..range.end - 1);
        if self.is_multibyte() { text } else { Text::from_unibyte(text.to_external().into_owned()) }
    }

    pub fn text(&self, range: Range<usize>) -> Text {
        let mut text = self.plain_text(range.clone());
        text.properties = self.contents.borrow().properties.borrow().slice(range.start - 1..range.end - 1);
        text
    }

    /// The start of the line that holds `position`, within the accessible portion.
    pub fn line_start(&self, position: usize) -> usize {
        (self.contents.borrow().storage.line_start(position - 1) + 1).max(self.start())
    }

    /// The end of the line that holds `position`, within the accessible portion.
    pub fn line_end(&self, position: usize) -> usize {
        (self.contents.borrow().storage.line_end(position - 1) + 1).min(self.end())
    }

    /// The number of newlines in `range`.
    pub fn count_newlines(&self, range: Range<usize>) -> usize {
        let storage = &self.contents.borrow().storage;
        storage.line_of(range.end - 1) - storage.line_of(range.start - 1)
    }

    /// A number that grows with every change.
    pub fn tick(&self) -> usize {
        self.contents.borrow().tick.get()
    }

    pub fn is_modified(&self) -> bool {
        self.tick() != self.contents.borrow().saved_tick.get()
    }

    pub fn set_modified(&self, is_modified: bool) {
        let contents = self.contents();
        if is_modified && !self.is_modified() {
            contents.tick.update(|tick| tick + 1);
        } else if !is_modified {
            contents.saved_tick.set(self.tick());
        }
    }
}

/// An optional buffer argument: the current buffer if it is nil.
pub fn or_current(buffer: Option<&Gc<Buffer>>) -> Gc<Buffer> {
    buffer.cloned().unwrap_or_else(current)
}

/// Return the current buffer.
#[primitive]
fn current_buffer() -> Gc<Buffer> {
    current()
}

/// Make BUFFER-OR-NAME current for editing, without showing it, and return the buffer.
#[primitive]
pub fn set_buffer(buffer_or_name: &Value) -> Result<Gc<Buffer>> {
    let buffer = crate::lifecycle::existing(buffer_or_name)?;
    if !buffer.is_live() {
        bail!("Selecting deleted buffer");
    }
    make_current(&buffer);
    Ok(buffer)
}

tenon_lisp::predicates! { object:
    bufferp "Return t if OBJECT is a buffer, even a killed one." => object.is::<Buffer>();
    buffer_live_p "Return t if OBJECT is a buffer that has not been killed."
        => object.downcast::<Buffer>().is_some_and(|buffer| buffer.is_live());
}

/// Return the name of BUFFER, or nil if it has been killed.
#[primitive]
fn buffer_name(buffer: Option<&Gc<Buffer>>) -> Value {
    or_current(buffer).name.get()
}

/// Return the name that BUFFER had before it was last renamed or killed.
#[primitive]
fn buffer_last_name(buffer: Option<&Gc<Buffer>>) -> Value {
    or_current(buffer).last_name.get()
}

/// Return the name of the file that BUFFER visits, or nil.
#[primitive]
fn buffer_file_name(buffer: Option<&Gc<Buffer>>) -> Value {
    BUFFER_FILE_NAME.get_in(&or_current(buffer).locals)
}

/// Return the buffer whose text the indirect BUFFER shares, or nil.
#[primitive]
fn buffer_base_buffer(buffer: Option<&Gc<Buffer>>) -> Option<Gc<Buffer>> {
    or_current(buffer).base.clone()
}

/// Return the number of characters in BUFFER, whatever its restriction.
#[primitive]
fn buffer_size(buffer: Option<&Gc<Buffer>>) -> usize {
    or_current(buffer).whole().len()
}

/// Return t if BUFFER has changed since its file was read or saved.
#[primitive]
fn buffer_modified_p(buffer: Option<&Gc<Buffer>>) -> bool {
    or_current(buffer).is_modified()
}

/// Mark the current buffer as modified if FLAG is non-nil, and otherwise as unmodified.
#[primitive]
fn set_buffer_modified_p(flag: bool) -> Result<()> {
    crate::files::change_state(&current(), flag)
}

/// Like `set-buffer-modified-p', but return FLAG.
#[primitive]
fn restore_buffer_modified_p(flag: &Value) -> &Value {
    current().set_modified(flag.is_true());
    flag
}

/// Return a number that grows with every change of BUFFER.
#[primitive]
fn buffer_modified_tick(buffer: Option<&Gc<Buffer>>) -> usize {
    or_current(buffer).tick() + 1
}

/// Return what `buffer-modified-tick' was at the last change of the characters of BUFFER.
#[primitive]
fn buffer_chars_modified_tick(buffer: Option<&Gc<Buffer>>) -> usize {
    or_current(buffer).contents().chars_tick.get() + 1
}
