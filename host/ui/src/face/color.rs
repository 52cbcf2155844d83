//! The colours that the terminal has, and whether its background is light or dark.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;

use tenon_color_names::{nearest_in_palette, palette_color, palette_index};
use tenon_lisp::prelude::*;

const TRUE_COLOR: usize = 1 << 24;

variables! {
    /// Whether the terminal's background is `light' or `dark'; nil to find out.
    static FRAME_BACKGROUND_MODE: Global("frame-background-mode") = NIL;
}

#[derive(Clone, Copy, PartialEq, Debug, Default)]
pub enum Color {
    /// The terminal's own.
    #[default]
    Default,
    Palette(u8),
    Rgb([u8; 3]),
}

struct State {
    /// What the environment says: how many colours there are, and whether underlines can have styles.
    abilities: OnceCell<(usize, bool)>,
    /// The number of colours that the user has asked for.
    chosen_count: Cell<Option<usize>>,
    reported_background: Cell<Option<[u8; 3]>>,
    by_name: RefCell<Option<HashMap<Vec<u8>, Option<Color>>>>,
}

per_thread! {
    fn state() -> State = State {
        abilities: OnceCell::new(), chosen_count: Cell::new(None), reported_background: Cell::new(None), by_name: RefCell::new(None),
    };
}

fn environment(name: &str) -> String {
    std::env::var(name).unwrap_or_default()
}

fn abilities() -> (usize, bool) {
    *state().abilities.get_or_init(|| {
        let term = environment("TERM");
        let is_modern =
            ["kitty", "alacritty", "foot", "ghostty", "wezterm", "contour"].iter().any(|name| term.contains(name));
        let count = match term.as_str() {
            _ if !environment("NO_COLOR").is_empty() => 0,
            _ if is_modern
                || term.ends_with("-direct")
                || ["truecolor", "24bit"].contains(&environment("COLORTERM").as_str()) =>
            {
                TRUE_COLOR
            }
            _ if term.contains("256color") => 256,
            _ if term.contains("16color") => 16,
            _ if term.starts_with("vt") || term.ends_with("-mono") || term.ends_with("-m") => 0,
            _ => 8,
        };
        (count, is_modern || term.starts_with("tmux") || !environment("VTE_VERSION").is_empty())
    })
}

pub fn count() -> usize {
    state().chosen_count.get().unwrap_or_else(|| if crate::terminal::is_open() { abilities().0 } else { 0 })
}

pub fn has_styled_underlines() -> bool {
    abilities().1
}

/// Follows the frame parameter `tty-color-mode`.
pub fn choose_count(mode: &Value) {
    let count = match mode.as_symbol().map(Symbol::name_bytes) {
        Some(b"never" | b"no") => Some(0),
        Some(b"always" | b"yes" | b"ansi8") => Some(8),
        _ => mode.as_fixnum().filter(|&count| count != 0).map(|count| count.max(0) as usize),
    };
    state().chosen_count.set(count);
    state().by_name.take();
    super::reconsider();
}

pub fn display_type() -> Value {
    if count() > 0 { sym!("color") } else { sym!("mono") }
}

fn rgb_of(name: &str) -> Option<[u8; 3]> {
    palette_index(name)
        .map(palette_color)
        .or_else(|| Some(tenon_color_names::parse(name)?.map(|part| (part >> 8) as u8)))
}

pub fn background_mode() -> Value {
    let own =
        || rgb_of(&super::default_background()?.to::<String>().ok().filter(|name| !name.starts_with("unspecified"))?);
    let announced = || Some(palette_color(environment("COLORFGBG").rsplit_once(';')?.1.parse().ok()?));
    let is_light = |[r, g, b]: [u8; 3]| 299 * u32::from(r) + 587 * u32::from(g) + 114 * u32::from(b) > 140_000;
    FRAME_BACKGROUND_MODE.get().non_nil().unwrap_or_else(|| {
        let known = own().or(state().reported_background.get()).or_else(announced);
        let by_tradition = || crate::terminal::is_open() && environment("TERM").starts_with("xterm");
        if known.map_or_else(by_tradition, is_light) { sym!("light") } else { sym!("dark") }
    })
}

/// Takes note of the terminal's answer to the question of its background.
pub fn note_background(color: &str) {
    super::watching_background(|| state().reported_background.set(rgb_of(color)));
}

impl Color {
    /// The nearest that the terminal has to the colour `name`, if that is one.
    pub fn named(name: &Value) -> Option<Color> {
        let text = name.as_string()?.text();
        let mut by_name = state().by_name.borrow_mut();
        let by_name = by_name.get_or_insert_default();
        by_name.get(text.bytes()).copied().unwrap_or_else(|| {
            let color = Color::parse(&text.to_string().to_lowercase(), count());
            by_name.insert(text.bytes().to_vec(), color);
            color
        })
    }

    fn parse(name: &str, count: usize) -> Option<Color> {
        match palette_index(name) {
            _ if name.starts_with("unspecified") => Some(Color::Default),
            _ if count == 0 => rgb_of(name).map(|_| Color::Default),
            Some(index) if usize::from(index) < count => Some(Color::Palette(index)),
            _ if count > 256 => rgb_of(name).map(Color::Rgb),
            _ => rgb_of(name).map(|rgb| Color::Palette(nearest_in_palette(rgb, count))),
        }
    }
}

/// Return how many colours the terminal can show.
#[primitive(alias = "tty-display-color-cells")]
fn display_color_cells(_display: OrNil) -> usize {
    count()
}

/// Look at the specs of the faces afresh, after a change to `frame-background-mode'.
#[primitive]
fn frame_set_background_mode(_frame: &Value, _keep_face_specs: Flag) {
    super::reconsider();
}

#[cfg(test)]
mod tests {
    use super::{Color, TRUE_COLOR};

    #[test]
    fn a_colour_becomes_the_nearest_that_the_terminal_has() {
        let shown = |name| [0, 8, 16, 256, TRUE_COLOR].map(|count| Color::parse(name, count).unwrap());
        assert_eq!(
            shown("#ff2010"),
            [Color::Default, Color::Palette(1), Color::Palette(9), Color::Palette(196), Color::Rgb([255, 32, 16])]
        );
        assert_eq!(shown("blue")[1..], [Color::Palette(4); 4]);
        assert_eq!(Color::parse("no such colour", 256), None);
    }
}
