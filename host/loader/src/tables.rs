//! The host's side of the ABI.
//!
//! A handle is the word of a value, which happens to have the ABI's forms for nil and fixnums. Every function here
//! relies on the ABI's contract: it is called on the editor's thread, with live handles.

use std::mem::ManuallyDrop;
use std::sync::LazyLock;

use abi_stable::prefix_type::PrefixTypeTrait;
use abi_stable::std_types::{ROption, RSlice, RStr, RVec};
use tenon_abi::{Body, Buffer, Control, Handle, Host, HostRef, Outcome, Runtime, Values, kind};
use tenon_buffer::current;
use tenon_lisp::eval::{SAVING_FORMS, control};
use tenon_lisp::prelude::*;

use crate::object::PluginObject;

pub(crate) fn host() -> HostRef {
    static HOST: LazyLock<HostRef> = LazyLock::new(|| {
        let values = Values {
            retain,
            release,
            kind,
            intern: symbol_named,
            make_text,
            make_bytes,
            text,
            make_float,
            float,
            cons: make_cons,
            car,
            cdr,
            make_object,
        };
        let control = Control { call, variable, make_signal, bind: bind_around, save, attempt };
        let buffer = Buffer { point, start, end, goto, char_after };
        Host {
            values: values.leak_into_prefix(),
            control: control.leak_into_prefix(),
            buffer: buffer.leak_into_prefix(),
            runtime: Runtime { object, chunk, checkpoint, catch, wake }.leak_into_prefix(),
        }
        .leak_into_prefix()
    });
    *HOST
}

/// A signal or throw while a plugin holds it.
struct Exit(Error);
class!(leaf Exit, "non-local-exit", "ignore");
impl Object for Exit {}

fn give(value: impl Into<Value>) -> Handle {
    Handle(value.into().into_bits())
}

/// # Safety
/// `handle` must be live.
pub(crate) unsafe fn borrow(handle: Handle) -> ManuallyDrop<Value> {
    // SAFETY: the reference that this claims is never released.
    ManuallyDrop::new(unsafe { Value::from_bits(handle.0) })
}

pub(crate) fn handles(values: &[Value]) -> RSlice<'_, Handle> {
    // SAFETY: both types are transparent wrappers of one word.
    unsafe { std::slice::from_raw_parts(values.as_ptr().cast::<Handle>(), values.len()) }.into()
}

/// # Safety
/// The caller must own the outcome's handle.
#[inline]
pub(crate) unsafe fn take_outcome(outcome: Outcome) -> Result<Value> {
    // SAFETY: the caller vouches for it.
    let value = unsafe { Value::from_bits(outcome.handle.0) };
    if outcome.is_exit { Err(value.to::<&Gc<Exit>>()?.0.clone()) } else { Ok(value) }
}

/// Does work for a plugin that may fail. A panic must not unwind into the plugin.
#[inline]
fn serve(work: impl FnOnce() -> Result<Value>) -> Outcome {
    match control::catch_panic(work) {
        Ok(value) => Outcome { handle: give(value), is_exit: false },
        Err(error) => Outcome { handle: give(Gc::new(Exit(error))), is_exit: true },
    }
}

/// Defines table entries. Each `Value` parameter arrives as a borrowed handle.
macro_rules! entries {
    ($(fn $name:ident($($value:ident),* $(; $($other:ident: $ty:ty),*)?) $(-> $result:ty)? = $body:expr;)*) => {$(
        unsafe extern "C" fn $name($($value: Handle,)* $($($other: $ty),*)?) $(-> $result)? {
            // SAFETY: by the ABI's contract the handle is live.
            $(let $value: &Value = &*unsafe { borrow($value) };)*
            $body
        }
    )*};
}

entries! {
    fn retain(value) = std::mem::forget(value.clone());
    fn kind(value) -> u8 = match () {
        () if value.is_cons() => kind::CONS,
        () if value.is_symbol() => kind::SYMBOL,
        () if value.is_string() => kind::STRING,
        () if value.is_integer() => kind::INTEGER,
        () if value.is_number() => kind::FLOAT,
        () if tenon_lisp::primitives::types::vectorp(value) => kind::VECTOR,
        () => kind::OTHER,
    };
    fn symbol_named(; name: RStr<'_>) -> Handle = give(intern(&name));
    fn make_text(; bytes: RSlice<'_, u8>) -> Handle = give(Text::from_external(&bytes).narrowed());
    fn make_bytes(; bytes: RSlice<'_, u8>) -> Handle = give(Text::from_unibyte(bytes.to_vec()));
    fn text(value) -> RVec<u8> = match (value.as_string(), value.as_symbol()) {
        (Some(string), _) => string.text().to_external().into_owned().into(),
        (_, symbol) => symbol.map(Symbol::name_bytes).unwrap_or_default().into(),
    };
    fn make_float(; x: f64) -> Handle = give(x);
    fn float(value) -> f64 = value.to().unwrap_or(f64::NAN);
    fn make_cons(car, cdr) -> Handle = give(cons(car, cdr));
    fn car(value) -> Handle = give(value.car());
    fn cdr(value) -> Handle = give(value.cdr());
    fn make_object(; object: tenon_abi::Object) -> Handle = give(Gc::new(PluginObject(object)));

    fn variable(name) -> Outcome = serve(|| name.to::<&Symbol>()?.value());
    fn make_signal(object) -> Handle = give(Gc::new(Exit(Error::from_object(object.clone()))));
    fn bind_around(name, value; body: Body) -> Outcome = serve(|| with_bindings(|| bind(name.to()?, value.clone()).and_then(|()| run(body))));
    fn save(; name: RStr<'_>, body: Body) -> Outcome = serve(|| match SAVING_FORMS.iter().find(|form| form.name == name.as_str()) {
        Some(form) => form.around(|| run(body)),
        None => Err(signal!("void-function", intern(&name))),
    });
    fn attempt(conditions; body: Body) -> Outcome = serve(|| {
        Ok(control::attempt(conditions.clone(), || run(body))?.err().and_then(|error| Some(error.as_signal()?.object.clone())).into())
    });

    fn point() -> usize = current().point();
    fn start() -> usize = current().start();
    fn end() -> usize = current().end();
    fn goto(; position: usize) = current().goto(position);
    fn char_after(; position: usize) -> Outcome = serve(|| maybe_quit().map(|()| current().char_after(position).into()));

    fn object(value) -> ROption<tenon_abi::Object> = value.downcast::<PluginObject>().map(|object| object.0).into();
    fn chunk(; start: usize, end: usize) -> RVec<u8> = {
        let (buffer, start) = (current(), current().clip(start));
        buffer.plain_text(start..buffer.clip(end).max(start)).to_external().into_owned().into()
    };
    fn checkpoint() -> Outcome = serve(|| maybe_quit().and_then(|()| tenon_lisp::eval::stack::check()).map(|()| NIL));
    fn catch(tag; body: Body) -> Outcome = serve(|| control::catch(tag, || run(body)));
}

extern "C" fn wake() {
    tenon_ui::event_loop::wake();
}

fn run(body: Body) -> Result<Value> {
    // SAFETY: a body is run once, during the call that it was passed to, and returns an owned handle.
    unsafe { take_outcome((body.run)(body.data)) }
}

unsafe extern "C" fn release(handle: Handle) {
    // SAFETY: the plugin gives up a reference that it owns.
    drop(unsafe { Value::from_bits(handle.0) });
}

unsafe extern "C" fn call(function: Handle, arguments: RSlice<'_, Handle>) -> Outcome {
    // SAFETY: the handles are live and only borrowed, and both types are transparent wrappers of one word.
    let (function, arguments) =
        unsafe { (borrow(function), std::slice::from_raw_parts(arguments.as_ptr().cast(), arguments.len())) };
    serve(|| funcall(&function, arguments))
}
