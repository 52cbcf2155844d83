//! Events, keymaps and the notation for keys.

pub mod active;
pub mod event;
pub mod keymap;
pub mod notation;
mod origin;

use tenon_lisp::data::char_table::CharTable;
use tenon_lisp::prelude::*;

variables! {
    /// The keymap that is global at start-up.
    static GLOBAL_MAP: Global("global-map") = keymap::make_keymap(&NIL);
    /// The keymap for keys that follow ESC, which are also the Meta keys.
    static ESC_MAP: Global("esc-map") = keymap::make_keymap(&NIL);
    /// The keymap for keys that follow C-x.
    static CTL_X_MAP: Global("ctl-x-map") = keymap::make_keymap(&NIL);
    /// The keymap for keys that follow C-x 4.
    static CTL_X_4_MAP: Global("ctl-x-4-map") = keymap::make_sparse_keymap(&NIL);
    /// The keymap for keys that follow C-x 5.
    static CTL_X_5_MAP: Global("ctl-x-5-map") = keymap::make_sparse_keymap(&NIL);
    /// The keymap for keys that follow C-x x.
    static CTL_X_X_MAP: Global("ctl-x-x-map") = keymap::make_sparse_keymap(&NIL);
    /// The keymap for keys that follow C-c.
    static MODE_SPECIFIC_MAP: Global("mode-specific-map") = keymap::make_sparse_keymap(&NIL);
}

/// The keys of the host's own commands. Every other binding is a plugin's.
const BINDINGS: &[(&str, &str)] = &[
    ("C-f", "forward-char"),
    ("C-b", "backward-char"),
    ("C-d", "delete-char"),
    ("M-f", "forward-word"),
    ("M-b", "backward-word"),
    ("M-u", "upcase-word"),
    ("M-l", "downcase-word"),
    ("M-c", "capitalize-word"),
    ("C-x n n", "narrow-to-region"),
    ("C-x n w", "widen"),
    ("C-x k", "kill-buffer"),
    ("C-g", "keyboard-quit"),
    ("C-]", "abort-recursive-edit"),
    ("C-M-c", "exit-recursive-edit"),
    ("C-z", "suspend-frame"),
    ("C-x C-z", "suspend-frame"),
];

pub(crate) fn initialize() -> Result<()> {
    let global = GLOBAL_MAP.get();
    active::use_global_map(&global)?;
    for range in [0x20..=0x7E, 0x80..=tenon_lisp::text::MAX_CHAR] {
        global.nth(1).to::<&Gc<CharTable>>()?.set_range(range, sym!("self-insert-command"));
    }
    let prefixes = [
        ("ESC", "ESC-prefix", &ESC_MAP),
        ("C-x", "Control-X-prefix", &CTL_X_MAP),
        ("C-x 4", "ctl-x-4-prefix", &CTL_X_4_MAP),
        ("C-x 5", "ctl-x-5-prefix", &CTL_X_5_MAP),
        ("C-c", "mode-specific-command-prefix", &MODE_SPECIFIC_MAP),
    ];
    prefixes.iter().for_each(|(_, name, map)| intern(name).set_function(map.get()));
    for (keys, name) in prefixes.iter().map(|&(keys, name, _)| (keys, name)).chain(BINDINGS.iter().copied()) {
        keymap::bind(&global, keys, intern(name).into())?;
    }
    keymap::bind(&global, "C-x x", CTL_X_X_MAP.get())?;
    crate::input::initialize()?;
    crate::minibuffer::initialize()
}
