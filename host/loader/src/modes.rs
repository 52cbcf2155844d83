//! Turning a plugin's modes off before it is unloaded, and on again in its new version.

use tenon_buffer::buffer::with_current;
use tenon_buffer::{Buffer, current, lifecycle};
use tenon_lisp::prelude::*;
use tenon_lisp::symbol::obarray::intern_static;

use crate::plugin::Plugin;

/// A mode that is on in a buffer. A global one counts as on in the current buffer.
pub(crate) struct ActiveMode {
    name: Symbol,
    buffer: Gc<Buffer>,
    is_major: bool,
}

/// The minor modes come first.
pub(crate) fn active(plugin: &Plugin) -> Vec<ActiveMode> {
    let mut modes = Vec::new();
    for record in plugin.records().filter(|record| record.kind.ends_with(b"-mode")) {
        let (name, is_major) = (intern_static(record.name), record.kind == b"major-mode");
        let variable = intern_static(record.field("variable").unwrap_or("major-mode"));
        let is_on = |buffer: &Gc<Buffer>| {
            // Several modes can share a variable, and only the one that is named after it is then known by it.
            let listed =
                [symbol!("local-minor-modes"), symbol!("global-minor-modes")].map(|list| list.value_in(&buffer.locals));
            (is_major || variable == name || listed.iter().flatten().any(|modes| modes.contains(&name)))
                && variable
                    .value_in(&buffer.locals)
                    .is_some_and(|value| if is_major { value == *name } else { value.is_true() })
        };
        let buffers =
            if record.field("scope") == Some("global") { vec![current()] } else { lifecycle::buffer_list(&NIL) };
        modes.extend(buffers.into_iter().filter(is_on).map(|buffer| ActiveMode {
            name: name.clone(),
            buffer,
            is_major,
        }));
    }
    modes.sort_by_key(|mode| mode.is_major);
    modes
}

impl ActiveMode {
    fn in_buffer(&self, action: impl FnOnce() -> Result<Value>) -> Result<()> {
        if self.buffer.is_live() { with_current(&self.buffer, action).map(drop) } else { Ok(()) }
    }

    pub fn turn_off(&self) -> Result<()> {
        self.in_buffer(|| if self.is_major { call!("fundamental-mode") } else { call!(&self.name, -1) })
    }

    pub fn turn_on(&self) -> Result<()> {
        self.in_buffer(|| if self.name.function().is_nil() { Ok(NIL) } else { call!(&self.name) })
    }
}
