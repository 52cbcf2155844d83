//! The variables and options that a plugin defines.

use std::path::PathBuf;
use std::time::Duration;

use crate::prelude::*;

/// A Lisp variable that holds a `T`. Put it in a static under `#[option]` or `#[variable]`.
pub struct Variable<T: VariableType> {
    name: &'static str,
    default: Option<T::Default>,
}

/// A type that a [`Variable`] can hold.
pub trait VariableType: FromLisp + IntoLisp {
    /// How a default is written in a static.
    type Default: Sync + Copy;

    /// A Lisp form that gives `default`.
    fn form(default: Self::Default) -> String;

    /// The type as Customize knows it.
    fn custom_type() -> String;
}

impl<T: VariableType> Variable<T> {
    pub const fn new(default: T::Default) -> Self {
        Variable { name: "", default: Some(default) }
    }

    /// A typed view of a variable that is defined elsewhere. Its static takes no attribute.
    pub const fn external(name: &'static str) -> Self {
        Variable { name, default: None }
    }

    #[doc(hidden)]
    pub const fn named(self, name: &'static str) -> Self {
        Variable { name, default: self.default }
    }

    #[doc(hidden)]
    pub fn describe(&self) -> [String; 2] {
        [self.default.map_or_else(|| "nil".to_owned(), T::form), T::custom_type()]
    }

    pub fn symbol(&self, editor: &Editor) -> Value {
        editor.symbol(self.name)
    }

    /// The value in buffers that have none of their own.
    pub fn get_default(&self, editor: &Editor) -> Result<T> {
        editor.call("default-value", (sym(self.name),))
    }

    pub fn set_default(&self, editor: &Editor, value: T) -> Result<()> {
        editor.run("set-default", (sym(self.name), value))
    }

    /// Takes away the current buffer's own value.
    pub fn kill_local(&self, editor: &Editor) -> Result<()> {
        editor.run("kill-local-variable", (sym(self.name),))
    }

    pub fn get(&self, editor: &Editor) -> Result<T> {
        editor.get(self.name)
    }

    pub fn set(&self, editor: &Editor, value: T) -> Result<()> {
        editor.set(self.name, value)
    }

    /// Sets the variable for the current buffer only.
    pub fn set_local(&self, editor: &Editor, value: T) -> Result<()> {
        editor.set_local(self.name, value)
    }

    /// Runs `body` with the variable bound to `value`.
    pub fn with<R>(&self, editor: &Editor, value: T, body: impl FnOnce() -> Result<R>) -> Result<R> {
        editor.with_binding(self.name, value, body)
    }
}

/// `text` as a Lisp string literal.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

macro_rules! variable_types {
    ($($(#[$doc:meta])* $ty:ty: $default:ty, $custom:literal, $form:expr;)*) => {$(
        $(#[$doc])*
        impl VariableType for $ty {
            type Default = $default;

            fn form(default: $default) -> String {
                let form: fn($default) -> String = $form;
                form(default)
            }

            fn custom_type() -> String {
                $custom.to_owned()
            }
        }
    )*};
}

variable_types! {
    bool: bool, "boolean", |truth| if truth { "t" } else { "nil" }.to_owned();
    i64: i64, "integer", |n| n.to_string();
    usize: usize, "natnum", |n| n.to_string();
    f64: f64, "number", |x| format!("{x:?}");
    char: char, "character", |c| u32::from(c).to_string();
    String: &'static str, "string", quoted;
    Text: &'static str, "string", quoted;
    Position: usize, "natnum", |n| n.to_string();
    PathBuf: &'static str, "file", quoted;
    Regexp: &'static str, "regexp", quoted;
    Character: char, "character", |c| u32::from(c).to_string();
    /// The default is the function's name.
    Function: &'static str, "function", |name| format!("'{name}");
    /// The default is in seconds.
    Duration: f64, "number", |seconds| seconds.to_string();
    /// The default is the symbol's name.
    Symbol: &'static str, "symbol", |name| format!("'{name}");
    /// The default is a Lisp form.
    Value: &'static str, "sexp", str::to_owned;
}

impl<T: VariableType> VariableType for Option<T> {
    type Default = Option<T::Default>;

    fn form(default: Self::Default) -> String {
        default.map_or_else(|| "nil".to_owned(), T::form)
    }

    fn custom_type() -> String {
        format!("(choice (const nil) {})", T::custom_type())
    }
}

impl<T: VariableType<Default: 'static>> VariableType for Vec<T> {
    type Default = &'static [T::Default];

    fn form(default: Self::Default) -> String {
        format!("(list {})", default.iter().map(|&element| T::form(element)).collect::<Vec<_>>().join(" "))
    }

    fn custom_type() -> String {
        format!("(repeat {})", T::custom_type())
    }
}

/// An integer from `MIN` to `MAX`. An option of this type refuses any other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Bounded<const MIN: i64, const MAX: i64>(pub i64);

impl<const MIN: i64, const MAX: i64> FromLisp for Bounded<MIN, MAX> {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Self> {
        let number = value.to(editor)?;
        let is_within = (MIN..=MAX).contains(&number);
        is_within
            .then_some(Bounded(number))
            .ok_or_else(|| Error::signal(editor, "args-out-of-range", (number, MIN, MAX)))
    }
}

impl<const MIN: i64, const MAX: i64> IntoLisp for Bounded<MIN, MAX> {
    fn into_lisp(self, editor: &Editor) -> Value {
        self.0.into_lisp(editor)
    }
}

impl<const MIN: i64, const MAX: i64> VariableType for Bounded<MIN, MAX> {
    type Default = i64;

    fn form(default: i64) -> String {
        default.to_string()
    }

    fn custom_type() -> String {
        format!(
            "(integer :match (lambda (_ value) (and (integerp value) (<= {MIN} value {MAX}))) \
             :type-error \"This should be an integer from {MIN} to {MAX}\")"
        )
    }
}

/// A cons.
impl<A: VariableType, B: VariableType> VariableType for (A, B) {
    type Default = (A::Default, B::Default);

    fn form((car, cdr): Self::Default) -> String {
        format!("(cons {} {})", A::form(car), B::form(cdr))
    }

    fn custom_type() -> String {
        format!("(cons {} {})", A::custom_type(), B::custom_type())
    }
}

/// A group of options. Put it in a static under `#[group]`.
pub struct Group(());

crate::declare::declared_by_name!(Group, |_name| Group(()));
