//! A menu drawn over the windows, and the keys and clicks that choose from it.

use tenon_plugin_api::prelude::*;

use crate::item::{Item, items_of};

/// The face of the items of a menu that can be chosen.
#[face(foreground = "yellow", background = "blue", bold)]
static TTY_MENU_ENABLED_FACE: Face = Face::new();

/// The face of the items of a menu that cannot be chosen.
#[face(foreground = "lightgray", background = "blue")]
static TTY_MENU_DISABLED_FACE: Face = Face::new();

/// The face of the current item of a menu.
#[face(background = "red", inherit = "tty-menu-enabled-face")]
static TTY_MENU_SELECTED_FACE: Face = Face::new();

/// A column and a row of the screen.
type Cell = (usize, usize);

pub enum Outcome {
    /// The items that led to a command, the outermost first.
    Chosen(Vec<Item>),
    Left,
    Right,
    /// A click outside the menu.
    Clicked(Cell),
    Cancelled,
}

/// The cell of an event's `position`.
pub fn cell_of(editor: &Editor, position: &Value) -> Result<Cell> {
    let (x, y): Cell = position.nth(2).to(editor)?;
    let Ok(window) = position.car().to::<Window>(editor) else { return Ok((x, y)) };
    let edges: Value = editor.call("window-edges", (window, position.nth(5).is_true()))?;
    Ok((x + edges.nth(0).to::<usize>(editor)?, y + edges.nth(1).to::<usize>(editor)?))
}

/// The index of the next of `count` items after `from` that passes `test`, going round by `step`; or else `from`.
fn next(from: usize, count: usize, step: usize, test: impl Fn(usize) -> bool) -> usize {
    (1..=count).map(|turns| (from + turns * step) % count).find(|&index| test(index)).unwrap_or(from)
}

/// The text of each item, all as wide as each other, and that width.
fn labels(editor: &Editor, items: &[Item]) -> Result<(Vec<String>, usize)> {
    let width = |text: &str| Text::new(editor, text).width(editor);
    let mut parts = Vec::new();
    for item in items {
        let left = format!(" {}{}", item.is_on.map_or("", |is_on| if is_on { "[X] " } else { "[ ] " }), item.name);
        let right = format!("  {} ", if item.is_menu { ">" } else { &item.hint });
        parts.push((width(&left)? + width(&right)?, left, right));
    }
    let widest = parts.iter().map(|part| part.0).max().unwrap_or(0);
    let label = |(item, (own, left, right)): (&Item, (usize, String, String))| {
        if item.is_separator() { "-".repeat(widest) } else { format!("{left}{}{right}", " ".repeat(widest - own)) }
    };
    Ok((items.iter().zip(parts).map(label).collect(), widest))
}

/// Shows `items` with their top left as near to `corner` as fits, until something is chosen or the menu is left.
pub fn run(editor: &Editor, items: Vec<Item>, corner: Cell) -> Result<Outcome> {
    let ((labels, width), count, below) =
        (labels(editor, &items)?, items.len(), editor.get::<Value>("display-popups")?);
    let (columns, rows): Cell = (editor.call("frame-width", ())?, editor.call("frame-height", ())?);
    let height = count.min(rows.saturating_sub(1).max(1));
    let (x, y) = (corner.0.min(columns.saturating_sub(width)), corner.1.min(rows.saturating_sub(height)));
    let is_item = |index: usize| !items[index].is_separator();
    let (mut current, mut top) = (0_usize, 0_usize);
    loop {
        top = top.min(current).max((current + 1).saturating_sub(height.max(1)));
        let face = |index: usize| match items[index].is_enabled {
            _ if index == current => TTY_MENU_SELECTED_FACE,
            true => TTY_MENU_ENABLED_FACE,
            false => TTY_MENU_DISABLED_FACE,
        };
        let lines =
            (top..top + height).map(|index| face(index).paint(editor, &labels[index])).collect::<Result<Vec<_>>>()?;
        let popups: Value = editor.call("append", (&below, editor.list(((x, (y, lines)),))))?;
        let read = || {
            editor.with_binding("inhibit-quit", true, || {
                editor.call::<Value>("read-key", ()).and_then(|key| editor.set("quit-flag", ()).map(|()| key))
            })
        };
        let event = editor.with_binding("display-popups", &popups, read)?;
        let key = KeySequence(vec![if event.is_cons() { event.car() } else { event.clone() }]).describe(editor)?;
        let key = key.replace("double-", "").replace("triple-", "").replace("drag-", "");
        match key.as_str() {
            "<down>" | "C-n" | "TAB" | "<wheel-down>" => current = next(current, count, 1, is_item),
            "<up>" | "C-p" | "<wheel-up>" => current = next(current, count, count.saturating_sub(1), is_item),
            "<home>" | "M-<" => current = 0,
            "<end>" | "M->" => current = count.saturating_sub(1),
            "<left>" | "C-b" => return Ok(Outcome::Left),
            "<right>" | "C-f" if !items.get(current).is_some_and(|item| item.is_menu) => return Ok(Outcome::Right),
            "C-g" | "ESC" | "<escape>" | "<f10>" => return Ok(Outcome::Cancelled),
            "<mouse-1>" | "<mouse-2>" | "<mouse-3>" | "RET" | "<return>" | "C-j" | "<right>" | "C-f" => {
                if event.is_cons() {
                    let cell = cell_of(editor, &editor.call("event-end", (&event,))?)?;
                    if !(x..x + width).contains(&cell.0) || !(y..y + height).contains(&cell.1) {
                        return Ok(Outcome::Clicked(cell));
                    }
                    current = top + cell.1 - y;
                }
                let Some(item) = items.get(current).filter(|item| item.is_enabled) else { continue };
                if !item.is_menu {
                    return Ok(Outcome::Chosen(vec![item.clone()]));
                }
                let open = || run(editor, items_of(editor, &item.definition)?, (x + width, y + current - top));
                match editor.with_binding("display-popups", &popups, open)? {
                    Outcome::Chosen(path) => return Ok(Outcome::Chosen([vec![item.clone()], path].concat())),
                    Outcome::Clicked((column, row))
                        if (x..x + width).contains(&column) && (y..y + height).contains(&row) =>
                    {
                        current = top + row - y
                    }
                    Outcome::Left => {}
                    other => return Ok(other),
                }
            }
            letter => {
                current = next(current, count, 1, |index| {
                    items[index].name.to_lowercase().starts_with(&letter.to_lowercase())
                })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::next;

    #[test]
    fn moving_goes_round_and_passes_over_separators() {
        assert_eq!(next(0, 4, 1, |index| index != 1), 2);
        assert_eq!(next(0, 4, 3, |index| index != 1), 3);
        assert_eq!(next(0, 0, 1, |_| true), 0);
    }
}
