//! Conversions between Lisp values and Rust types.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tenon_abi::Handle;

use crate::prelude::*;
use crate::value::host_call;

/// A type that a Lisp value can be converted to.
pub trait FromLisp: Sized {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Self>;
}

/// A type that can be converted to a Lisp value.
pub trait IntoLisp {
    fn into_lisp(self, editor: &Editor) -> Value;
}

/// As a parameter: optional, and true unless it is nil.
pub type Flag = bool;
/// As a parameter: required, though it may be nil. A plain `Option` is `&optional`.
pub type Nullable<T> = Option<T>;

/// The content of a unibyte string. A multibyte one gives its UTF-8.
pub struct Bytes(pub Vec<u8>);

/// A character as Lisp has it, which may be a raw byte or beyond Unicode.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Character(pub u32);

impl Character {
    pub fn as_char(self) -> Option<char> {
        char::from_u32(self.0)
    }
}

impl From<char> for Character {
    fn from(c: char) -> Character {
        Character(c.into())
    }
}

/// What [`sym`] gives.
#[derive(Clone, Copy)]
pub struct Name(&'static str);

/// Stands for the symbol `name` wherever a value is wanted.
pub const fn sym(name: &'static str) -> Name {
    Name(name)
}

/// Defines a type for the values that pass a test.
macro_rules! handle_type {
    ($(#[$doc:meta])* $name:ident, $predicate:literal $(, $kind:path)?) => {
        $(#[$doc])*
        #[derive(Clone, PartialEq, Eq, Hash)]
        pub struct $name(pub(crate) $crate::prelude::Value);

        impl FromLisp for $name {
            fn from_lisp(editor: &Editor, value: Value) -> Result<$name> {
                let passes = $crate::convert::handle_type!(@test editor, value, $predicate $(, $kind)?);
                if passes { Ok($name(value)) } else { Err(Error::wrong_type(editor, $predicate, &value)) }
            }
        }

        impl IntoLisp for $name {
            fn into_lisp(self, _: &Editor) -> Value {
                self.0
            }
        }

        impl std::ops::Deref for $name {
            type Target = Value;

            fn deref(&self) -> &Value {
                &self.0
            }
        }
    };
    (@test $editor:ident, $value:ident, $predicate:literal) => { $editor.call::<bool>($predicate, (&$value,))? };
    (@test $editor:ident, $value:ident, $predicate:literal, $kind:path) => { $value.kind() == $kind };
}
pub(crate) use handle_type;

handle_type! {
    /// A Lisp string, with its properties and any raw bytes. Use it rather than `String` for text that is only passed on.
    Text, "stringp", Kind::String
}

handle_type! {
    /// A symbol.
    Symbol, "symbolp", Kind::Symbol
}

handle_type! {
    /// A regexp in Emacs's syntax.
    Regexp, "stringp", Kind::String
}

pub(crate) fn lossy(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}

/// Raw bytes are replaced by U+FFFD.
impl std::fmt::Display for Text {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&lossy(self.bytes()))
    }
}

impl Text {
    pub fn is_empty(&self) -> bool {
        self.bytes().is_empty()
    }
}

impl Symbol {
    pub fn name(&self) -> String {
        lossy(self.bytes())
    }
}

macro_rules! conversions {
    (from |$editor:ident, $value:ident| $($ty:ty: $predicate:literal, $extract:expr;)*) => {$(
        impl FromLisp for $ty {
            fn from_lisp($editor: &Editor, $value: Value) -> Result<Self> {
                $extract.ok_or_else(|| Error::wrong_type($editor, $predicate, &$value))
            }
        }
    )*};
    (into |$editor:ident, $this:ident| $($ty:ty: $convert:expr;)*) => {$(
        impl IntoLisp for $ty {
            fn into_lisp(self, $editor: &Editor) -> Value {
                let $this = self;
                $convert
            }
        }
    )*};
}

conversions! { from |editor, value|
    (): "t", Some(());
    bool: "t", Some(value.is_true());
    i64: "fixnump", value.as_integer();
    i32: "fixnump", value.as_integer().and_then(|n| i32::try_from(n).ok());
    usize: "natnump", value.as_integer().and_then(|n| usize::try_from(n).ok());
    u32: "natnump", value.as_integer().and_then(|n| u32::try_from(n).ok());
    u64: "natnump", value.as_integer().and_then(|n| u64::try_from(n).ok());
    Character: "characterp", value.as_integer().filter(|n| (0..=0x3F_FFFF).contains(n)).map(|n| Character(n as u32));
    PathBuf: "stringp", (value.kind() == Kind::String).then(|| OsString::from_vec(value.bytes()).into());
    Duration: "numberp", value.to(editor).ok().and_then(|seconds: f64| Duration::try_from_secs_f64(seconds.max(0.0)).ok());
    char: "characterp", value.as_integer().and_then(|n| char::from_u32(u32::try_from(n).ok()?));
    f64: "numberp", matches!(value.kind(), Kind::Integer | Kind::Float).then(|| host_call!(values.float(value.handle())));
    String: "stringp", (value.kind() == Kind::String).then(|| lossy(value.bytes()));
    Bytes: "stringp", (value.kind() == Kind::String).then(|| Bytes(value.bytes()));
}

conversions! { into |editor, this|
    bool: if this { editor.symbol("t") } else { Value::NIL };
    i64: Handle::fixnum(this).map_or_else(|| editor.call("string-to-number", (this.to_string(),)).unwrap_or_default(), Value::owning);
    i32: i64::from(this).into_lisp(editor);
    u32: i64::from(this).into_lisp(editor);
    usize: (this as i64).into_lisp(editor);
    u64: i64::try_from(this).map_or_else(|_| editor.read(&this.to_string()).unwrap_or_default(), |n| n.into_lisp(editor));
    char: u32::from(this).into_lisp(editor);
    Character: this.0.into_lisp(editor);
    Name: editor.symbol(this.0);
    &Path: editor.make_text(this.as_os_str().as_bytes());
    PathBuf: this.as_path().into_lisp(editor);
    Duration: this.as_secs_f64().into_lisp(editor);
    &[Value]: this.to_vec().into_lisp(editor);
    f64: { let _ = editor; Value::owning(host_call!(values.make_float(this))) };
    &str: editor.make_text(this.as_bytes());
    String: editor.make_text(this.as_bytes());
    Bytes: editor.make_bytes(&this.0);
}

impl FromLisp for Value {
    #[inline]
    fn from_lisp(_: &Editor, value: Value) -> Result<Value> {
        Ok(value)
    }
}

impl IntoLisp for Value {
    #[inline]
    fn into_lisp(self, _: &Editor) -> Value {
        self
    }
}

impl IntoLisp for () {
    fn into_lisp(self, _: &Editor) -> Value {
        Value::NIL
    }
}

impl<T: IntoLisp + Clone> IntoLisp for &T {
    fn into_lisp(self, editor: &Editor) -> Value {
        self.clone().into_lisp(editor)
    }
}

/// Nil is `None`.
impl<T: FromLisp> FromLisp for Option<T> {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Self> {
        value.is_true().then(|| T::from_lisp(editor, value)).transpose()
    }
}

impl<T: IntoLisp> IntoLisp for Option<T> {
    fn into_lisp(self, editor: &Editor) -> Value {
        self.map_or(Value::NIL, |inner| inner.into_lisp(editor))
    }
}

/// A list.
impl<T: FromLisp> FromLisp for Vec<T> {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Self> {
        if value.is_true() && value.kind() != Kind::Cons {
            return Err(Error::wrong_type(editor, "listp", &value));
        }
        value.iter().map(|element| T::from_lisp(editor, element)).collect()
    }
}

impl<T: IntoLisp> IntoLisp for Vec<T> {
    fn into_lisp(self, editor: &Editor) -> Value {
        self.into_iter().rev().fold(Value::NIL, |rest, element| editor.cons(element, rest))
    }
}

/// A cons.
impl<A: FromLisp, B: FromLisp> FromLisp for (A, B) {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Self> {
        if value.kind() != Kind::Cons {
            return Err(Error::wrong_type(editor, "consp", &value));
        }
        Ok((A::from_lisp(editor, value.car())?, B::from_lisp(editor, value.cdr())?))
    }
}

impl<A: IntoLisp, B: IntoLisp> IntoLisp for (A, B) {
    fn into_lisp(self, editor: &Editor) -> Value {
        editor.cons(self.0, self.1)
    }
}

/// A cons of the ends.
impl<T: FromLisp> FromLisp for std::ops::Range<T> {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Self> {
        <(T, T)>::from_lisp(editor, value).map(|(start, end)| start..end)
    }
}

impl<T: IntoLisp> IntoLisp for std::ops::Range<T> {
    fn into_lisp(self, editor: &Editor) -> Value {
        editor.cons(self.start, self.end)
    }
}

/// A tuple that a function's arguments convert to. A missing one is nil, and any extra ones are left out.
pub trait FromArguments: Sized {
    fn from_arguments(editor: &Editor, arguments: &[Value]) -> Result<Self>;
}

/// A tuple of things that convert to Lisp values.
pub trait Arguments {
    type Array: AsRef<[Value]>;

    fn into_array(self, editor: &Editor) -> Self::Array;
}

macro_rules! arguments {
    ($($count:literal: ($($name:ident $ty:ident)*))*) => {$(
        impl<$($ty: IntoLisp),*> Arguments for ($($ty,)*) {
            type Array = [Value; $count];

            fn into_array(self, _editor: &Editor) -> Self::Array {
                let ($($name,)*) = self;
                [$($name.into_lisp(_editor)),*]
            }
        }

        impl<$($ty: FromLisp),*> FromArguments for ($($ty,)*) {
            fn from_arguments(_editor: &Editor, arguments: &[Value]) -> Result<Self> {
                let mut _rest = arguments.iter().cloned();
                Ok(($($ty::from_lisp(_editor, _rest.next().unwrap_or_default())?,)*))
            }
        }
    )*};
}

arguments! {
    0: ()
    1: (a A)
    2: (a A b B)
    3: (a A b B c C)
    4: (a A b B c C d D)
    5: (a A b B c C d D e E)
    6: (a A b B c C d D e E f F)
    7: (a A b B c C d D e E f F g G)
    8: (a A b B c C d D e E f F g G h H)
    9: (a A b B c C d D e E f F g G h H i I)
    10: (a A b B c C d D e E f F g G h H i I j J)
    11: (a A b B c C d D e E f F g G h H i I j J k K)
    12: (a A b B c C d D e E f F g G h H i I j J k K l L)
}
