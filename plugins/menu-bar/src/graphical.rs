//! The settings of a graphical display, which are accepted and, as on any terminal, change nothing.

use tenon_plugin_api::prelude::*;

macro_rules! modes {
    ($($name:ident)*) => {$(
        /// Turn a feature of graphical displays on or off. On a terminal this has no effect.
        #[minor_mode(global, group = "frames")]
        fn $name(_: &Mode) -> Result<()> {
            Ok(())
        }
    )*};
}

modes!(tool_bar_mode scroll_bar_mode horizontal_scroll_bar_mode blink_cursor_mode tooltip_mode window_divider_mode
    pixel_scroll_mode pixel_scroll_precision_mode);

/// Accept a setting for graphical displays. On a terminal this has no effect.
#[command(name = "ignore-graphical-setting", aliases = [
    "fringe-mode", "set-fringe-mode", "set-fringe-style", "set-window-fringes", "define-fringe-bitmap",
    "destroy-fringe-bitmap", "set-fringe-bitmap-face", "set-scroll-bar-mode", "toggle-scroll-bar",
    "set-window-scroll-bars", "set-window-vscroll", "set-frame-font", "set-fontset-font", "set-mouse-color",
    "set-cursor-color", "set-frame-position", "toggle-frame-maximized", "toggle-frame-fullscreen",
])]
fn ignore_setting(_arguments: &[Value]) {}
