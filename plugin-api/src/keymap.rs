//! Keymaps and key sequences.

use crate::prelude::*;

/// A variable that holds a keymap. Put it in a static under `#[keymap]`; commands add keys to it with `map = ...`.
pub struct Keymap(&'static str);

crate::declare::declared_by_name!(Keymap, |name| Keymap(name));

impl Keymap {
    /// A keymap that is defined elsewhere.
    pub const fn external(name: &'static str) -> Keymap {
        Keymap(name)
    }

    pub fn get(&self, editor: &Editor) -> Result<Value> {
        editor.get(self.0)
    }

    /// What the keymap, or a parent of it, binds `keys` to.
    pub fn lookup(&self, editor: &Editor, keys: &KeySequence) -> Result<Option<Value>> {
        let binding: Option<Value> = editor.call("lookup-key", (self.get(editor)?, keys))?;
        Ok(binding.filter(|binding| binding.as_integer().is_none()))
    }

    /// Binds the keys that `notation` describes, such as `"C-c t"`, until the plugin is unloaded.
    pub fn bind(&self, editor: &Editor, notation: &str, command: impl IntoLisp) -> Result<()> {
        let (map, keys, command) =
            (self.get(editor)?, KeySequence::parse(editor, notation)?, command.into_lisp(editor));
        let previous = self.lookup(editor, &keys)?;
        editor.run("define-key", (&map, &keys, &command))?;
        editor.on_unload(move |editor| match editor.call::<Value>("lookup-key", (&map, &keys))? == command {
            true => editor.run("define-key", (&map, &keys, &previous, previous.is_none())),
            false => Ok(()),
        })
    }

    /// Puts the keymap before all others for as long as the keys that are typed are bound in it.
    pub fn use_transiently(&self, editor: &Editor) -> Result<()> {
        editor.run("set-transient-map", (self.get(editor)?, true))
    }
}

/// The events of a key sequence. It converts from a string or a vector, and to a vector.
#[derive(Clone, PartialEq, Default)]
pub struct KeySequence(pub Vec<Value>);

impl KeySequence {
    /// The keys that `notation` describes, such as `"C-x <left>"`.
    pub fn parse(editor: &Editor, notation: &str) -> Result<KeySequence> {
        editor.call("key-parse", (notation,))
    }

    pub fn describe(&self, editor: &Editor) -> Result<String> {
        editor.call("key-description", (self,))
    }
}

impl FromLisp for KeySequence {
    fn from_lisp(editor: &Editor, value: Value) -> Result<KeySequence> {
        editor.call("listify-key-sequence", (value,)).map(KeySequence)
    }
}

impl IntoLisp for KeySequence {
    fn into_lisp(self, editor: &Editor) -> Value {
        editor.vector(&self.0).unwrap_or_default()
    }
}

impl Editor {
    pub fn vector(&self, elements: &[Value]) -> Result<Value> {
        self.apply(&self.symbol("vector"), elements)
    }

    /// The keys that ran the current command, without those of its prefix argument.
    pub fn command_keys(&self) -> Result<KeySequence> {
        self.call("this-single-command-keys", ())
    }

    /// Has `keys` read next, before anything that the user types.
    pub fn unread(&self, keys: KeySequence) -> Result<()> {
        self.set(
            "unread-command-events",
            self.call::<Value>("append", (keys, self.get::<Value>("unread-command-events")?))?,
        )
    }
}
