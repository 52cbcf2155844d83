//! The rows above the windows: the menu bar and the tab bar.

use tenon_lisp::prelude::*;

use super::layout::Glyph;
use super::mode_line;
use super::scene::{Overflow, Scene};
use super::stream::Stream;
use crate::face::style::Style;
use crate::keys::{active, keymap};
use crate::window::selected_window;

variables! {
    /// The keys of the menus that come last in the menu bar.
    static MENU_BAR_FINAL_ITEMS: Global("menu-bar-final-items") = list![sym!("help-menu")];
    /// What the tab bar shows, in the form of `mode-line-format'.
    static TAB_BAR_LINE_FORMAT: Global("tab-bar-line-format") = NIL;
}

/// In the order of `Frame::bars`.
#[derive(Clone, Copy)]
pub enum Bar {
    Menu,
    Tab,
}

impl Bar {
    pub const ALL: [Bar; 2] = [Bar::Menu, Bar::Tab];

    /// The name of the part of the screen, in a mouse event.
    pub fn area(self) -> Value {
        intern(["menu-bar", "tab-bar"][self as usize]).into()
    }

    pub fn glyphs(self, columns: usize) -> Result<(Vec<Glyph>, Style)> {
        let (scene, window) = (Scene::for_text(None, NIL, columns, Overflow::Clip), selected_window());
        let (text, face) = match self {
            Bar::Menu => (tenon_buffer::buffer::with_current(&window.buffer(), menu_text)?, sym!("menu")),
            Bar::Tab => {
                (mode_line::render(&TAB_BAR_LINE_FORMAT.get(), &window, &window.buffer(), None)?, sym!("tab-bar"))
            }
        };
        let style = scene.painter.style(face);
        Ok((scene.glyphs(Stream::of_text(&scene, text, style), columns), style))
    }
}

/// Each menu's name has its key as the property `menu-item`.
fn menu_text() -> Result<Text> {
    let mut text = Text::default();
    for item in menu_bar_items()? {
        let start = text.len();
        text.push_text(&item.cdr().to::<&Str>()?.text());
        text.push(0x20);
        text.properties.set(start..text.len(), list![sym!("menu-item"), item.car()]);
    }
    Ok(text)
}

/// Return the menus of the menu bar from the left, each as (KEY . NAME). A blank follows each name on the screen.
#[primitive]
fn menu_bar_items() -> Result<Vec<Value>> {
    let mut items: Vec<Value> = Vec::new();
    for map in active::current_active_maps(false, &NIL)?.iter().rev() {
        let Some(bar) = keymap::resolve(&keymap::lookup_event(map, &sym!("menu-bar"), keymap::Defaults::Ignore)?)?
        else {
            continue;
        };
        for (key, binding) in keymap::bindings(&bar)? {
            let is_long = binding.starts_with(&sym!("menu-item"));
            let value = |form: Value| {
                tenon_lisp::eval::control::attempt(sym!("error"), || tenon_lisp::eval::eval(&form))
                    .map(|value| value.unwrap_or(NIL))
            };
            let name = if is_long { value(binding.nth(1))? } else { binding.car() };
            let is_visible =
                binding.nth_tail(3).plist_find(&sym!(":visible")).filter(|_| is_long).map_or(Ok(T), value)?.is_true();
            if binding == sym!("undefined") {
                items.retain(|item| item.car() != key);
            } else if name.is_string() && is_visible && items.iter().all(|item| item.car() != key) {
                items.push(cons(key, name));
            }
        }
    }
    items.sort_by_key(|item| MENU_BAR_FINAL_ITEMS.get().iter().position(|last| last == item.car()));
    Ok(items)
}
