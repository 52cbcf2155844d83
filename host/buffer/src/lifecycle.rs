//! Making, naming, listing and killing buffers.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use tenon_lisp::prelude::*;
use tenon_lisp::primitives::hooks::{run_hook, run_hook_with_args_until_failure};
use tenon_lisp::symbol::Locals;

use crate::buffer::{BUFFER_FILE_NAME, Buffer, Contents, ENABLE_MULTIBYTE, current, make_current, with_current};
use crate::files::names::DEFAULT_DIRECTORY;
use crate::marker::Marker;
use crate::undo::BUFFER_UNDO_LIST;

variables! {
    /// Functions called in a buffer that is about to be killed; if one returns nil, it is not.
    static KILL_BUFFER_QUERY_FUNCTIONS: Global("kill-buffer-query-functions") = NIL;
    /// Hook run in a buffer just before it is killed.
    static KILL_BUFFER_HOOK: Global("kill-buffer-hook") = NIL;
    /// Hook run when a buffer is made, renamed, buried or killed.
    static BUFFER_LIST_UPDATE_HOOK: Global("buffer-list-update-hook") = NIL;
    /// Hook run in a new indirect buffer that is a clone.
    static CLONE_INDIRECT_BUFFER_HOOK: Global("clone-indirect-buffer-hook") = NIL;
}

/// Told of each buffer that is about to be killed, so that the layers above can let go of it.
pub type KillObserver = fn(&Gc<Buffer>) -> Result<()>;

struct Registry {
    /// The live buffers, the most recently selected first.
    order: RefCell<VecDeque<Gc<Buffer>>>,
    by_name: RefCell<BTreeMap<Vec<u8>, Gc<Buffer>>>,
    observers: RefCell<Vec<KillObserver>>,
}

per_thread! {
    fn registry() -> Registry = Registry {
        order: RefCell::new(VecDeque::new()),
        by_name: RefCell::new(BTreeMap::new()),
        observers: RefCell::new(Vec::new()),
    };
}

pub fn observe_kills(observer: KillObserver) {
    registry().observers.borrow_mut().push(observer);
}

pub fn find(name: &Text) -> Option<Gc<Buffer>> {
    registry().by_name.borrow().get(name.bytes()).cloned()
}

/// Makes a buffer called `name`, which must be free.
pub fn create(name: &Text) -> Gc<Buffer> {
    create_sharing(name, None)
}

fn create_sharing(name: &Text, base: Option<Gc<Buffer>>) -> Gc<Buffer> {
    let contents = base.as_ref().map_or_else(Rc::default, |base| base.contents());
    let buffer = Gc::new(Buffer {
        name: ValueCell::default(),
        last_name: ValueCell::default(),
        locals: Locals::new(),
        contents: RefCell::new(contents.clone()),
        point: Cell::new(base.as_ref().map_or(1, |base| base.point())),
        visible: Cell::new(base.as_ref().map_or((1, 1), |base| base.visible.get())),
        base,
        restrictions: ValueCell::default(),
        mark: Marker::unplaced(),
        overlays: RefCell::default(),
        stamp: Cell::default(),
        runs_hooks: Cell::new(true),
        parses: Default::default(),
    });
    contents.sharers.borrow_mut().push(buffer.clone());
    buffer.locals.owner.set((&buffer).into());
    DEFAULT_DIRECTORY.set_in(&buffer.locals, DEFAULT_DIRECTORY.get());
    BUFFER_UNDO_LIST.set_in(&buffer.locals, name.bytes().starts_with(b" "));
    set_name(&buffer, Some(name));
    registry().order.borrow_mut().push_back(buffer.clone());
    buffer
}

fn set_name(buffer: &Gc<Buffer>, name: Option<&Text>) {
    let mut by_name = registry().by_name.borrow_mut();
    buffer.last_name.set(buffer.name.replace(name.map(|name| name.clone().without_properties()).into()));
    if let Some(old) = buffer.last_name.get().as_string() {
        by_name.remove(old.text().bytes());
    }
    by_name.extend(name.map(|name| (name.bytes().to_vec(), buffer.clone())));
}

fn announce(buffer: &Buffer) -> Result<()> {
    if buffer.runs_hooks.get() { run_hook(&BUFFER_LIST_UPDATE_HOOK.symbol()) } else { Ok(()) }
}

fn unlist(buffer: &Gc<Buffer>) {
    let mut order = registry().order.borrow_mut();
    if let Some(index) = order.iter().rposition(|other| other == buffer) {
        order.remove(index);
    }
}

/// Moves `buffer` to the front of the buffer list.
pub fn note_selected(buffer: &Gc<Buffer>) -> Result<()> {
    if buffer.is_live() && registry().order.borrow().front() != Some(buffer) {
        unlist(buffer);
        registry().order.borrow_mut().push_front(buffer.clone());
        announce(buffer)?;
    }
    Ok(())
}

/// The buffer that `buffer_or_name` designates, which must exist.
pub fn existing(buffer_or_name: &Value) -> Result<Gc<Buffer>> {
    get_buffer(buffer_or_name)?.ok_or_else(|| Error::message(format!("No such buffer: {buffer_or_name}")))
}

/// Like [`existing`], but nil is the current buffer and a killed one is an error.
pub fn live(buffer_or_name: &Value) -> Result<Gc<Buffer>> {
    let buffer = if buffer_or_name.is_nil() { current() } else { existing(buffer_or_name)? };
    if buffer.is_live() { Ok(buffer) } else { bail!("Selecting deleted buffer") }
}

/// Return the buffer called BUFFER-OR-NAME, or nil. A buffer is returned as it is.
#[primitive]
pub fn get_buffer(buffer_or_name: &Value) -> Result<Option<Gc<Buffer>>> {
    match buffer_or_name.downcast::<Buffer>() {
        Some(buffer) => Ok(Some(buffer.clone())),
        None => Ok(find(&buffer_or_name.to::<&Str>()?.text())),
    }
}

fn check_name(name: &Text) -> Result<()> {
    if name.is_empty() {
        bail!("Empty string for buffer name is not allowed");
    }
    if find(name).is_some() { bail!("Buffer name ‘{name}’ is in use") } else { Ok(()) }
}

/// Return the buffer called BUFFER-OR-NAME, making it if there is none.
/// INHIBIT-BUFFER-HOOKS keeps a new buffer from running the hooks for killing and for the buffer list.
#[primitive]
pub fn get_buffer_create(buffer_or_name: &Value, inhibit_buffer_hooks: Flag) -> Result<Gc<Buffer>> {
    if let Some(buffer) = get_buffer(buffer_or_name)? {
        return Ok(buffer);
    }
    let name = buffer_or_name.to::<&Str>()?.text().clone();
    check_name(&name)?;
    let buffer = create(&name);
    buffer.runs_hooks.set(!inhibit_buffer_hooks);
    announce(&buffer).map(|()| buffer)
}

/// Return NAME if no buffer has it, or else NAME with the first free <N> after it. IGNORE counts as free.
#[primitive]
fn generate_new_buffer_name(name: &Str, ignore: Option<&Str>) -> Text {
    let is_free = |name: &Text| find(name).is_none() || ignore.is_some_and(|ignore| *ignore.text() == *name);
    // Hidden buffers come and go in numbers, and nobody minds which ones they have.
    let first = if name.char_at(0) == Some(0x20) { registry().order.borrow().len() } else { 2 };
    let numbered = (first..).map(|number| {
        let mut numbered = name.text().clone();
        numbered.push_str(&format!("<{number}>"));
        numbered
    });
    std::iter::once(name.text().clone()).chain(numbered).find(is_free).unwrap_or_default()
}

/// Return a new buffer with a name based on NAME. INHIBIT-BUFFER-HOOKS is as for `get-buffer-create'.
#[primitive]
fn generate_new_buffer(name: &Str, inhibit_buffer_hooks: Flag) -> Result<Gc<Buffer>> {
    get_buffer_create(&generate_new_buffer_name(name, None).into(), inhibit_buffer_hooks)
}

/// Return a new buffer called NAME that shares the text of BASE-BUFFER.
/// CLONE copies its variables, mark and overlays. INHIBIT-BUFFER-HOOKS is as for `get-buffer-create'.
#[primitive(interactive = "bMake indirect buffer (to buffer): \nBName of indirect buffer: ")]
fn make_indirect_buffer(
    base_buffer: &Value,
    name: &Str,
    clone: Flag,
    inhibit_buffer_hooks: Flag,
) -> Result<Gc<Buffer>> {
    let source = live(base_buffer)?;
    check_name(&name.text())?;
    let buffer = create_sharing(&name.text(), Some(source.base.clone().unwrap_or_else(|| source.clone())));
    buffer.runs_hooks.set(!inhibit_buffer_hooks);
    if clone {
        buffer.locals.copy_from(&source.locals);
        BUFFER_FILE_NAME.set_in(&buffer.locals, NIL);
        buffer.visible.set(source.visible.get());
        buffer.point.set(source.point());
        source.mark.position().into_iter().for_each(|mark| buffer.mark.place(&buffer, mark));
        crate::overlay::copy_all(&source, &buffer)?;
        with_current(&buffer, || run_hook(&CLONE_INDIRECT_BUFFER_HOOK.symbol()))?;
    }
    for variable in [&BUFFER_UNDO_LIST, &ENABLE_MULTIBYTE] {
        variable.set_in(&buffer.locals, variable.get_in(&source.locals));
    }
    announce(&buffer).map(|()| buffer)
}

/// Give the current buffer the name NEWNAME, and return it. If that is taken, UNIQUE picks one based on it.
#[primitive(interactive = "sRename buffer (to new name): \nP")]
fn rename_buffer(newname: &Str, unique: Flag) -> Result<Value> {
    let (buffer, old) = (current(), current().name.get());
    let name = if unique { generate_new_buffer_name(newname, old.as_string()) } else { newname.text().clone() };
    if find(&name).as_ref() != Some(&buffer) {
        check_name(&name)?;
        set_name(&buffer, Some(&name));
        announce(&buffer)?;
    }
    Ok(buffer.name.get())
}

/// Return a list of the live buffers, the most recently selected first.
#[primitive]
pub fn buffer_list(_frame: OrNil) -> Vec<Gc<Buffer>> {
    registry().order.borrow().iter().cloned().collect()
}

/// Move BUFFER to the end of the buffer list.
#[primitive]
fn bury_buffer_internal(buffer: &Gc<Buffer>) -> Result<()> {
    unlist(buffer);
    registry().order.borrow_mut().extend(buffer.is_live().then(|| buffer.clone()));
    announce(buffer)
}

/// Return the most recently selected buffer other than BUFFER whose name does not start with a space.
/// If there is none, return *scratch*.
#[primitive]
pub fn other_buffer(buffer: OrNil, visible_ok: Flag, _frame: OrNil) -> Result<Gc<Buffer>> {
    let is_hidden = |other: &Buffer| other.name.get().as_string().is_some_and(|name| name.char_at(0) == Some(0x20));
    let found = {
        let order = registry().order.borrow();
        let mut others = order.iter().filter(|other| other.value() != buffer && !is_hidden(other));
        others.clone().find(|other| visible_ok || !is_shown().get()(other)).or_else(|| others.next()).cloned()
    };
    found.map_or_else(|| get_buffer_create(&"*scratch*".into(), false), Ok)
}

/// Return the buffer that visits the file FILENAME, or nil.
#[primitive]
fn get_file_buffer(filename: &Str) -> Result<Option<Gc<Buffer>>> {
    let name = Value::from(crate::files::names::expand_file_name(filename, None)?);
    Ok(buffer_list(&NIL)
        .into_iter()
        .find(|buffer| BUFFER_FILE_NAME.get_in(&buffer.locals).equal(&name).unwrap_or(false)))
}

/// Kill BUFFER-OR-NAME, by default the current buffer, and return t if that was done.
/// The functions in `kill-buffer-query-functions' can refuse.
#[primitive(interactive = "bKill buffer: ")]
fn kill_buffer(buffer_or_name: OrNil) -> Result<bool> {
    let buffer = if buffer_or_name.is_nil() { current() } else { existing(buffer_or_name)? };
    let ask_and_warn = || {
        let may_go = run_hook_with_args_until_failure(&KILL_BUFFER_QUERY_FUNCTIONS.symbol(), &[])?;
        if may_go { run_hook(&KILL_BUFFER_HOOK.symbol()).map(|()| true) } else { Ok(false) }
    };
    if !buffer.is_live() || (buffer.runs_hooks.get() && !with_current(&buffer, ask_and_warn)?) {
        return Ok(false);
    }
    let sharers = buffer.contents().sharers.borrow().clone();
    for indirect in sharers.iter().filter(|sharer| sharer.base.as_ref() == Some(&buffer)) {
        if !kill_buffer(indirect.value())? {
            return Ok(false);
        }
    }
    registry().observers.borrow().clone().iter().try_for_each(|observe| observe(&buffer))?;
    if buffer.base.is_none() {
        crate::files::announce_state(&buffer, false)?;
    }
    if buffer == current() {
        make_current(&other_buffer(buffer.value(), false, &NIL)?);
    }
    if buffer == current() {
        return Ok(false);
    }
    discard(&buffer);
    announce(&buffer).map(|()| true)
}

fn discard(buffer: &Gc<Buffer>) {
    unlist(buffer);
    set_name(buffer, None);
    crate::overlay::delete_all_overlays(Some(buffer));
    crate::marker::release_all(buffer);
    let contents = buffer.contents.replace(Rc::new(Contents::default()));
    contents.sharers.borrow_mut().retain(|sharer| sharer != buffer);
    buffer.restrict(1..1);
    buffer.restrictions.take();
    buffer.locals.clear();
}

/// Exchange the text of the current buffer, with its point, markers, overlays and undo list, for that of BUFFER.
#[primitive]
fn buffer_swap_text(buffer: &Gc<Buffer>) -> Result<()> {
    let this = current();
    if !buffer.is_live() {
        bail!("Cannot swap a dead buffer's text");
    }
    if [&this, buffer].iter().any(|either| either.contents().sharers.borrow().len() > 1) {
        bail!("Cannot swap the text of a buffer that shares it");
    }
    if this == *buffer {
        return Ok(());
    }
    let marks = [buffer.mark.position(), this.mark.position()];
    this.contents.swap(&buffer.contents);
    this.overlays.swap(&buffer.overlays);
    this.point.swap(&buffer.point);
    this.visible.swap(&buffer.visible);
    for variable in [&BUFFER_UNDO_LIST, &ENABLE_MULTIBYTE] {
        let own = variable.get();
        variable.set(variable.get_in(&buffer.locals));
        variable.set_in(&buffer.locals, own);
    }
    for (owner, mark) in [&this, buffer].into_iter().zip(marks) {
        owner.contents().sharers.replace(vec![owner.clone()]);
        owner.parses.forget_from(0);
        crate::marker::adopt_all(owner);
        crate::overlay::adopt_all(owner);
        mark.map_or_else(|| owner.mark.release(), |mark| owner.mark.place(owner, mark));
    }
    Ok(())
}

per_thread! {
    /// Tells whether a buffer is on the screen.
    pub fn is_shown() -> std::cell::Cell<fn(&Gc<Buffer>) -> bool> = std::cell::Cell::new(|_| false);
}
