//! Write plugins for the Tenon editor in safe Rust.
//!
//! A plugin is a `cdylib` whose functions and statics carry the attributes in [`prelude`]. The editor registers what
//! they declare when it starts, and opens the library when one of the functions is first called.
//!
//! ```
//! use tenon_plugin_api::prelude::*;
//!
//! /// What `sign-off' inserts.
//! #[option(group = "editing")]
//! static SIGN_OFF_TEXT: Variable<String> = Variable::new("Regards");
//!
//! /// End the buffer with `sign-off-text'.
//! #[command(interactive = "*")]
//! fn sign_off(editor: &Editor) -> Result<()> {
//!     editor.goto(editor.end());
//!     editor.insert(SIGN_OFF_TEXT.get(editor)?)
//! }
//!
//! /// Sign the buffer whenever it is saved.
//! #[minor_mode(lighter = " Sign", keys = [("C-c s", sign_off)])]
//! fn sign_mode(mode: &Mode) -> Result<()> {
//!     mode.hook("before-save-hook", sign_off)
//! }
//! ```
//!
//! # Misuse does not compile
//!
//! A parameter must be something that a Lisp value converts to:
//!
//! ```compile_fail,E0277
//! # use tenon_plugin_api::prelude::*;
//! /// Say whether FILE is there.
//! #[function]
//! fn is_there(file: std::fs::File) -> bool {
//!     file.metadata().is_ok()
//! }
//! ```
//!
//! A minor mode's function takes a `Mode`:
//!
//! ```compile_fail,E0308
//! # use tenon_plugin_api::prelude::*;
//! /// Do nothing.
//! #[minor_mode]
//! fn idle_mode(count: i64) -> Result<()> {
//!     Ok(())
//! }
//! ```
//!
//! An option's default has the option's type:
//!
//! ```compile_fail,E0308
//! # use tenon_plugin_api::prelude::*;
//! /// How many.
//! #[option]
//! static COUNT: Variable<i64> = Variable::new("many");
//! ```
//!
//! Neither the editor nor a Lisp value can reach another thread:
//!
//! ```compile_fail,E0277
//! # use tenon_plugin_api::prelude::*;
//! fn greet(editor: &Editor) {
//!     std::thread::scope(|scope| drop(scope.spawn(|| editor.point())));
//! }
//! ```
//!
//! A closure that Lisp keeps cannot borrow from the call that made it:
//!
//! ```compile_fail,E0373
//! # use tenon_plugin_api::prelude::*;
//! fn constant(editor: &Editor, number: i64) -> Value {
//!     editor.closure(|_, _| Ok(number))
//! }
//! ```

mod advice;
mod buffer;
mod closure;
mod command;
mod convert;
#[doc(hidden)]
pub mod declare;
mod editing;
mod editor;
mod error;
mod export;
mod face;
mod file_name;
mod hook;
mod keymap;
mod lines;
mod mode;
mod object;
mod overlay;
mod ownership;
mod prompt;
mod properties;
mod scope;
mod search;
#[cfg(feature = "serde")]
mod serde;
mod service;
mod state;
mod syntax;
mod tables;
mod text;
mod thread;
mod timer;
mod value;
mod variable;
mod window;

#[doc(hidden)]
pub use linkme;

/// All that a plugin needs.
pub mod prelude {
    pub use tenon_plugin_macros::{
        Symbolic, command, face, function, group, hook, keymap, major_mode, minor_mode, on_load, option, variable,
    };

    pub use crate::advice::Advice;
    pub use crate::buffer::{Buffer, Marker};
    pub use crate::closure::Function;
    pub use crate::command::Prefix;
    pub use crate::convert::{
        Arguments, Bytes, Character, Flag, FromArguments, FromLisp, IntoLisp, Nullable, Regexp, Symbol, Text, sym,
    };
    pub use crate::editor::Editor;
    pub use crate::error::{Error, Result};
    pub use crate::face::Face;
    pub use crate::file_name::FileName;
    pub use crate::hook::Hook;
    pub use crate::keymap::{KeySequence, Keymap};
    pub use crate::mode::{Mode, Scope};
    pub use crate::object::Held;
    pub use crate::overlay::Overlay;
    pub use crate::prompt::Prompt;
    pub use crate::search::Captures;
    #[cfg(feature = "serde")]
    pub use crate::serde::Serde;
    pub use crate::state::State;
    pub use crate::syntax::SyntaxState;
    pub use crate::text::Position;
    pub use crate::thread::Poster;
    pub use crate::timer::Timer;
    pub use crate::value::{Kind, Value};
    pub use crate::variable::{Bounded, Group, Variable, VariableType};
    pub use crate::window::Window;
    pub use crate::{aliases, conditions, entries, include_lisp, keys, properties, variable_aliases};
}
