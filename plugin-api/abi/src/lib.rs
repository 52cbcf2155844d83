//! The binary interface between Tenon and its plugins. Plugin authors use `tenon-plugin-api` instead.
//!
//! Within one major version, fields are only ever appended to the host's tables ([`Host`] and those it names), and
//! nothing else changes; type and field names count too. A new kind of [`Declaration`] or field needs no change here.
//!
//! Every function but [`Runtime::wake`] is called on the editor's thread, and none unwinds. A [`Handle`] that is passed
//! as an argument is borrowed for the call; one that is returned is owned, and must be released.

use std::ffi::c_void;

use abi_stable::library::RootModule;
use abi_stable::sabi_types::VersionStrings;
use abi_stable::std_types::{ROption, RSlice, RStr, RString, RVec, Tuple2};
use abi_stable::{StableAbi, declare_root_module_statics, package_version_strings};

/// The version of this interface.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The functions, of no arguments, that the host calls in a plugin that resolves these names.
pub mod event {
    /// The library has been opened.
    pub const LOAD: &str = "plugin:load";
    /// The library will not be used again.
    pub const UNLOAD: &str = "plugin:unload";
    /// Some thread has called `wake`.
    pub const WAKE: &str = "plugin:wake";
}

/// A Lisp value. Two are `eq` exactly when their handles are equal. Only nil and fixnums have a known form.
#[repr(transparent)]
#[derive(StableAbi, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Handle(pub usize);

impl Handle {
    pub const NIL: Handle = Handle(0);

    /// The fixnum `n`, if it is small enough to be one.
    pub fn fixnum(n: i64) -> Option<Handle> {
        (n << 2 >> 2 == n).then_some(Handle((n << 2 | 2) as usize))
    }

    #[inline]
    pub fn as_fixnum(self) -> Option<i64> {
        (self.0 & 3 == 2).then_some(self.0 as i64 >> 2)
    }

    /// Whether the handle needs no retaining or releasing.
    #[inline]
    pub fn is_inline(self) -> bool {
        self == Handle::NIL || self.as_fixnum().is_some()
    }
}

/// A value; or else a signal, throw or quit, as an opaque exit to hand back to the host.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Outcome {
    pub handle: Handle,
    pub is_exit: bool,
}

/// The numbers that [`Values::kind`] gives. A plugin takes one that it does not know as `OTHER`.
pub mod kind {
    pub const OTHER: u8 = 0;
    pub const SYMBOL: u8 = 1;
    pub const INTEGER: u8 = 2;
    pub const FLOAT: u8 = 3;
    pub const STRING: u8 = 4;
    pub const CONS: u8 = 5;
    pub const VECTOR: u8 = 6;
}

/// A pointer that only the side that made it looks behind.
#[repr(transparent)]
#[derive(StableAbi, Clone, Copy)]
pub struct Opaque(#[sabi(unsafe_opaque_field)] pub *mut c_void);

/// Code of the plugin's that the host runs once, before the call that it was passed to returns.
#[repr(C)]
#[derive(StableAbi)]
pub struct Body {
    pub data: Opaque,
    pub run: unsafe extern "C" fn(Opaque) -> Outcome,
}

/// Is told of each value that an object holds.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Visitor {
    pub data: Opaque,
    pub visit: unsafe extern "C" fn(Opaque, Handle),
}

/// Something of the plugin's that Lisp holds.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Object {
    pub data: Opaque,
    /// Called at a safe point some time after Lisp has let go.
    pub drop: unsafe extern "C" fn(Opaque),
    /// Reports the values that the object owns, each once, so that cycles through it can be collected.
    pub trace: unsafe extern "C" fn(Opaque, Visitor),
    /// Makes the object a function.
    pub call: Option<unsafe extern "C" fn(Opaque, RSlice<'_, Handle>) -> Outcome>,
}

/// The host's tables.
#[repr(C)]
#[derive(StableAbi)]
#[sabi(kind(Prefix(prefix_ref = HostRef)))]
pub struct Host {
    pub values: ValuesRef,
    pub control: ControlRef,
    #[sabi(last_prefix_field)]
    pub buffer: BufferRef,
    /// Since 1.1.
    #[sabi(missing_field(panic))]
    pub runtime: RuntimeRef,
}

/// Objects, bulk text, throws and threads.
#[repr(C)]
#[derive(StableAbi)]
#[sabi(kind(Prefix(prefix_ref = RuntimeRef)))]
pub struct Runtime {
    /// What a value of `make_object` was made from, by whichever plugin.
    pub object: unsafe extern "C" fn(Handle) -> ROption<Object>,
    /// The accessible text between two positions of the current buffer, in the form that `make_text` takes.
    pub chunk: unsafe extern "C" fn(usize, usize) -> RVec<u8>,
    /// Gives nil, or else a quit or the error for a stack that is nearly full.
    pub checkpoint: unsafe extern "C" fn() -> Outcome,
    /// Runs the body, and gives the value of a throw to this tag that ends it, or else nil.
    pub catch: unsafe extern "C" fn(Handle, Body) -> Outcome,
    /// Has the host raise [`event::WAKE`] when it next waits. Any thread may call this.
    #[sabi(last_prefix_field)]
    pub wake: extern "C" fn(),
}

/// Making values and taking them apart.
#[repr(C)]
#[derive(StableAbi)]
#[sabi(kind(Prefix(prefix_ref = ValuesRef)))]
pub struct Values {
    pub retain: unsafe extern "C" fn(Handle),
    pub release: unsafe extern "C" fn(Handle),
    pub kind: unsafe extern "C" fn(Handle) -> u8,
    pub intern: unsafe extern "C" fn(RStr<'_>) -> Handle,
    /// A string of UTF-8, in which any other byte is a raw byte.
    pub make_text: unsafe extern "C" fn(RSlice<'_, u8>) -> Handle,
    /// A unibyte string.
    pub make_bytes: unsafe extern "C" fn(RSlice<'_, u8>) -> Handle,
    /// A string, or a symbol's name, in the form that `make_text` takes. Anything else gives no bytes.
    pub text: unsafe extern "C" fn(Handle) -> RVec<u8>,
    pub make_float: unsafe extern "C" fn(f64) -> Handle,
    /// Any number as a float. Anything else gives a NaN.
    pub float: unsafe extern "C" fn(Handle) -> f64,
    pub cons: unsafe extern "C" fn(Handle, Handle) -> Handle,
    /// The car of a cons, or else nil.
    pub car: unsafe extern "C" fn(Handle) -> Handle,
    pub cdr: unsafe extern "C" fn(Handle) -> Handle,
    #[sabi(last_prefix_field)]
    pub make_object: unsafe extern "C" fn(Object) -> Handle,
}

/// Calls, variables and non-local exits.
#[repr(C)]
#[derive(StableAbi)]
#[sabi(kind(Prefix(prefix_ref = ControlRef)))]
pub struct Control {
    pub call: unsafe extern "C" fn(Handle, RSlice<'_, Handle>) -> Outcome,
    pub variable: unsafe extern "C" fn(Handle) -> Outcome,
    /// The exit that signals `(CONDITION . DATA)`.
    pub make_signal: unsafe extern "C" fn(Handle) -> Handle,
    /// Runs the body with a variable bound to a value.
    pub bind: unsafe extern "C" fn(Handle, Handle, Body) -> Outcome,
    /// Runs the body inside the special form with this name, which is one like `save-excursion`.
    pub save: unsafe extern "C" fn(RStr<'_>, Body) -> Outcome,
    /// Runs the body, and gives the `(CONDITION . DATA)` of a signal of these conditions that ends it, or else nil.
    #[sabi(last_prefix_field)]
    pub attempt: unsafe extern "C" fn(Handle, Body) -> Outcome,
}

/// What is done too often in the current buffer to go through Lisp. Positions count characters from 1.
#[repr(C)]
#[derive(StableAbi)]
#[sabi(kind(Prefix(prefix_ref = BufferRef)))]
pub struct Buffer {
    pub point: unsafe extern "C" fn() -> usize,
    pub start: unsafe extern "C" fn() -> usize,
    pub end: unsafe extern "C" fn() -> usize,
    pub goto: unsafe extern "C" fn(usize),
    /// The character after a position, or nil; or a quit.
    #[sabi(last_prefix_field)]
    pub char_after: unsafe extern "C" fn(usize) -> Outcome,
}

/// One thing that a plugin adds to the editor, as plain data. `docs/architecture.md` lists the kinds and fields.
#[repr(C)]
#[derive(StableAbi)]
pub struct Declaration {
    pub kind: RString,
    pub name: RString,
    pub fields: RVec<Tuple2<RString, RString>>,
}

/// What a plugin's library exports. This never changes.
#[repr(C)]
#[derive(StableAbi)]
#[sabi(kind(Prefix(prefix_ref = PluginRef)))]
pub struct Plugin {
    /// Needs no host.
    pub declarations: extern "C" fn() -> RVec<Declaration>,
    /// Called once, before any of the following.
    pub attach: extern "C" fn(HostRef),
    /// The number of the declared function with this name, or `usize::MAX`.
    pub resolve: extern "C" fn(RStr<'_>) -> usize,
    /// Calls a function with as many arguments as it declared.
    #[sabi(last_prefix_field)]
    pub invoke: unsafe extern "C" fn(usize, RSlice<'_, Handle>) -> Outcome,
}

impl RootModule for PluginRef {
    declare_root_module_statics! {PluginRef}
    const BASE_NAME: &'static str = "tenon_plugin";
    const NAME: &'static str = "tenon_plugin";
    const VERSION_STRINGS: VersionStrings = package_version_strings!();
}
