//! The variables and options that a plugin defines.

use crate::prelude::*;

/// A Lisp variable that holds a `T`. Put it in a static under `#[option]` or `#[variable]`.
pub struct Variable<T: VariableType> {
    name: &'static str,
    default: T::Default,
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
        Variable { name: "", default }
    }

    #[doc(hidden)]
    pub const fn named(self, name: &'static str) -> Self {
        Variable { name, default: self.default }
    }

    #[doc(hidden)]
    pub fn describe(&self) -> [String; 2] {
        [T::form(self.default), T::custom_type()]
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
