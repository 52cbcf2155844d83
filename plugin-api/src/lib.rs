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

mod buffer;
mod closure;
mod command;
mod convert;
#[doc(hidden)]
pub mod declare;
mod editor;
mod error;
mod export;
mod mode;
mod text;
mod value;
mod variable;

#[doc(hidden)]
pub use linkme;

/// All that a plugin needs.
pub mod prelude {
    pub use tenon_plugin_macros::{Symbolic, command, function, keymap, major_mode, minor_mode, option, variable};

    pub use crate::buffer::{Buffer, Marker};
    pub use crate::command::{Keymap, Prefix};
    pub use crate::convert::{Arguments, Bytes, Flag, FromLisp, IntoLisp, Nullable, Symbol, Text};
    pub use crate::editor::Editor;
    pub use crate::error::{Error, Result};
    pub use crate::mode::Mode;
    pub use crate::text::Position;
    pub use crate::value::{Kind, Value};
    pub use crate::variable::{Variable, VariableType};
}
