//! The attributes of `tenon-plugin-api`. A Lisp name is the Rust name in lower case with dashes, unless `name = "..."`
//! says otherwise, and a doc comment is the docstring.

mod declaration;
mod face;
mod function;
mod mode;
mod settings;
mod variable;

use proc_macro::TokenStream;
use settings::Settings;

fn expand<I: syn::parse::Parse>(
    settings: TokenStream,
    item: TokenStream,
    generate: impl FnOnce(&mut Settings, I) -> syn::Result<proc_macro2::TokenStream>,
) -> TokenStream {
    let run = || {
        let mut settings = syn::parse::<Settings>(settings)?;
        let code = generate(&mut settings, syn::parse(item)?)?;
        settings.finish().map(|()| code)
    };
    run().unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Makes a function callable from Lisp.
///
/// A first parameter of type `&Editor` is supplied. The first of type `Option<_>`, `Flag` or `Prefix` starts the
/// `&optional` ones, and a last `&[Value]` is `&rest`. The result may be in a `Result`.
///
/// Settings:
/// - `aliases = ["other-name"]`
/// - `hook = "some-hook"` puts it on a hook from the start.
/// - `self_insert = "prepare" | "replace" | "finish"` with `when = "variable"` has it take part in typing, as
///   `self-insert-prepare-alist` describes, while the variable is non-nil.
/// - `properties = [("name", "lisp data")]` for its symbol.
/// - `errors = [("condition parent... error", "Message")]` defines the conditions that it signals.
/// - `switch = "--option"` calls it for that command-line option, with the words that follow as its arguments. With
///   `batch` the editor then runs without a terminal or an init file, and an error makes its exit status 1.
/// - `service = "name 1.0"` offers it to other plugins, which find it with `Editor::service`.
#[proc_macro_attribute]
pub fn function(settings: TokenStream, item: TokenStream) -> TokenStream {
    expand(settings, item, |settings, item| function::expand(settings, &item, function::Role::Function))
}

/// Like `#[function]`, for a command.
///
/// Further settings:
/// - `interactive = "*p"` gives its arguments by Emacs's codes; `arguments = rust_function` computes their list.
/// - `keys = ["C-c t"]` binds it globally, or in the keymap that `map = "variable"` names.
#[proc_macro_attribute]
pub fn command(settings: TokenStream, item: TokenStream) -> TokenStream {
    expand(settings, item, |settings, item| function::expand(settings, &item, function::Role::Command))
}

/// Makes a `static NAME: Variable<T> = Variable::new(default)` a user option.
///
/// Settings:
/// - `group = "name"`
/// - `local` if it becomes local to any buffer in which it is set; `permanent` if that also outlasts the major mode.
/// - `safe = "predicate"` for the values that a file may give it unasked, or `risky`.
/// - `set = function`, a `#[function]` of a symbol and a value through which Customize and `setopt` set it.
/// - `custom_type = "lisp data"` where the Rust type does not say enough.
/// - `aliases = ["other-name"]`
#[proc_macro_attribute]
pub fn option(settings: TokenStream, item: TokenStream) -> TokenStream {
    expand(settings, item, |settings, item| variable::expand(settings, item, variable::Role::Option))
}

/// Like `#[option]`, for a variable that is not a setting.
#[proc_macro_attribute]
pub fn variable(settings: TokenStream, item: TokenStream) -> TokenStream {
    expand(settings, item, |settings, item| variable::expand(settings, item, variable::Role::Variable))
}

/// Makes a `static NAME: Keymap = Keymap::new()` a variable that holds a keymap.
///
/// Settings:
/// - `keys = [("C-c t", command)]`, with Rust names or strings for the commands. `"<t>"` stands for any other key.
/// - `parent = "variable"`
/// - `prefix = ["C-x r"]` makes it a prefix key, globally or in the keymap that `map = "variable"` names.
/// - `command = "name"` for the prefix command that stands for it, which otherwise has the variable's name.
#[proc_macro_attribute]
pub fn keymap(settings: TokenStream, item: TokenStream) -> TokenStream {
    expand(settings, item, variable::expand_keymap)
}

/// Makes a `static NAME: Hook = Hook::new()` a hook.
///
/// Settings: `functions = [function]` that it starts with, and `group = "name"` to make it an option.
#[proc_macro_attribute]
pub fn hook(settings: TokenStream, item: TokenStream) -> TokenStream {
    expand(settings, item, variable::expand_hook)
}

/// Makes a `static NAME: Group = Group::new()` a group of options, within the group `parent = "name"`.
#[proc_macro_attribute]
pub fn group(settings: TokenStream, item: TokenStream) -> TokenStream {
    expand(settings, item, variable::expand_group)
}

/// Makes a `static NAME: Face = Face::new()` a face.
///
/// Settings:
/// - `foreground = "colour"`, `background = "colour"`, `inherit = "face"`, `bold`, `dim`, `italic`, `underline`,
///   `strike_through`, `inverse` and `extend`.
/// - `light(...)` and `dark(...)` hold those that apply on a colour terminal with such a background.
/// - `spec = "lisp data"` gives a whole `defface` spec instead.
/// - `group = "name"`
#[proc_macro_attribute]
pub fn face(settings: TokenStream, item: TokenStream) -> TokenStream {
    expand(settings, item, face::expand)
}

/// Has a `fn name(editor: &Editor) -> Result<()>` called when the plugin's library is opened.
#[proc_macro_attribute]
pub fn on_load(settings: TokenStream, item: TokenStream) -> TokenStream {
    expand(settings, item, |_, item| Ok(function::expand_on_load(&item)))
}

/// Makes a `fn name(mode: &Mode) -> Result<()>` a minor mode, with its command, variable, hook and keymap.
/// The function runs each time the mode is turned on or off.
///
/// Settings:
/// - `lighter = " Text"` for the mode line, or `lighter_variable = "name"` for one that changes.
/// - `keys = [("C-c t", command)]` for its keymap, and `toggle_keys = ["<f5>"]` for the mode's own command.
/// - `keymap` for a keymap that only commands add keys to.
/// - `global`, with `group = "name"` for its option; and `on` for one that starts on.
/// - `variable = "name"` if the state is kept in a variable that is declared apart and that the function sets.
#[proc_macro_attribute]
pub fn minor_mode(settings: TokenStream, item: TokenStream) -> TokenStream {
    expand(settings, item, |settings, item| mode::expand_minor(settings, &item))
}

/// Makes a `fn name(editor: &Editor) -> Result<()>` a major mode, with its command, hook, keymap and tables.
///
/// Settings:
/// - `title = "Text"`, `parent = "other-mode"`, `keys = [("C-c t", command)]` and `syntax = [("chars", "descriptor")]`.
/// - `files`, `interpreters` and `magic`, each `["regexp"]`, for the files that it is for: by their names, by the
///   program on their `#!` lines, and failing those by how they start.
/// - `special` if its buffers hold generated text.
#[proc_macro_attribute]
pub fn major_mode(settings: TokenStream, item: TokenStream) -> TokenStream {
    expand(settings, item, |settings, item| mode::expand_major(settings, &item))
}

/// Converts an enum without fields to and from the symbols named after its variants. `#[symbol = "t"]` on a variant
/// gives it another name. The enum must be `Copy`.
#[proc_macro_derive(Symbolic, attributes(symbol))]
pub fn symbolic(item: TokenStream) -> TokenStream {
    expand(TokenStream::new(), item, |_, item| variable::expand_symbolic(&item))
}
