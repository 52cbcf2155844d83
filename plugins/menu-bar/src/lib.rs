//! Choose commands from the menu bar and from menus that pop up.

mod dropdown;
mod graphical;
mod item;

use dropdown::Outcome;
use item::{Item, items_of};
use tenon_plugin_api::prelude::*;

include_lisp!("menus.el");

/// The most buffers in the Buffers menu, or nil for all.
#[option(group = "menu")]
static BUFFERS_MENU_MAX_SIZE: Variable<Option<usize>> = Variable::new(Some(10));

/// Functions that fill the context menu. Each is given the menu and the click, and returns the menu.
#[option(group = "menu")]
static CONTEXT_MENU_FUNCTIONS: Variable<Value> = Variable::new("'(context-menu-region context-menu-local)");

/// Run before a menu of the menu bar is opened.
#[hook]
static MENU_BAR_UPDATE_HOOK: Hook = Hook::new();

/// Show the menu bar at the top of each frame. Its menus open with \\[menu-bar-open] even while it is hidden.
#[minor_mode(global, on, group = "menu")]
fn menu_bar_mode(mode: &Mode) -> Result<()> {
    mode.run("modify-all-frames-parameters", (mode.list(((sym("menu-bar-lines"), i64::from(mode.is_on())),)),))
}

/// A menu of the menu bar.
struct Heading {
    name: String,
    columns: std::ops::Range<usize>,
    /// What each of the active keymaps has for it.
    keymaps: Vec<Value>,
}

fn headings(editor: &Editor) -> Result<Vec<Heading>> {
    MENU_BAR_UPDATE_HOOK.run(editor)?;
    let (mut entries, mut all, mut column) = (Vec::new(), Vec::new(), 0);
    for map in editor.call::<Vec<Value>>("current-active-maps", (true,))? {
        entries.extend(items_of(
            editor,
            &editor.call("lookup-key", (map, KeySequence(vec![editor.symbol("menu-bar")])))?,
        )?);
    }
    for (key, name) in editor.call::<Vec<(Value, Text)>>("menu-bar-items", ())? {
        let keymaps = entries.iter().filter(|item| item.key == key).map(|item| item.definition.clone()).collect();
        let columns = column..column + name.width(editor)? + 1;
        column = columns.end;
        all.push(Heading { name: name.to_string(), columns, keymaps });
    }
    Ok(all)
}

impl Heading {
    fn items(&self, editor: &Editor) -> Result<Vec<Item>> {
        let mut items = Vec::new();
        for definition in &self.keymaps {
            match editor.call("keymapp", (definition,))? {
                true => items.extend(items_of(editor, definition)?),
                false => items.push(Item::plain(self.name.clone(), definition.clone())),
            }
        }
        Ok(items)
    }
}

/// Runs the command of the last item in `path`, as if it had been typed.
fn execute(editor: &Editor, path: &[Item]) -> Result<()> {
    let Some(item) = path.last() else { return Ok(()) };
    editor.set("last-command-event", &item.key)?;
    editor.set("this-command", &item.definition)?;
    editor.set("prefix-arg", editor.prefix()?)?;
    editor.run("command-execute", (&item.definition,))
}

/// Open the menu of the menu bar at the column INITIAL-X, by default the first, and run the command that is chosen.
/// The arrow keys or C-n, C-p, C-f and C-b move, a letter goes to an item, RET chooses, and C-g or F10 leaves.
#[command(keys = ["<f10>"])]
fn menu_bar_open(editor: &Editor, _frame: Option<Value>, initial_x: Option<usize>) -> Result<()> {
    let all = headings(editor)?;
    let at = |column: usize| all.iter().position(|heading| heading.columns.contains(&column));
    let lines: Option<i64> = editor.call("frame-parameter", ((), sym("menu-bar-lines")))?;
    let (mut next, row) = (at(initial_x.unwrap_or(0)), usize::from(lines.is_some_and(|lines| lines > 0)));
    while let Some(index) = next {
        next = match dropdown::run(editor, all[index].items(editor)?, (all[index].columns.start, row))? {
            Outcome::Chosen(path) => return execute(editor, &path),
            Outcome::Left => Some((index + all.len() - 1) % all.len()),
            Outcome::Right => Some((index + 1) % all.len()),
            Outcome::Clicked((column, 0)) if row == 1 => at(column).filter(|&other| other != index),
            Outcome::Clicked(_) | Outcome::Cancelled => None,
        };
    }
    Ok(())
}

/// Open the menu of the menu bar that EVENT is on.
#[command(interactive = "e")]
fn menu_bar_open_mouse(editor: &Editor, event: Value) -> Result<()> {
    menu_bar_open(editor, None, Some(dropdown::cell_of(editor, &event.nth(1))?.0))
}

/// Choose a command from the menu bar's menus by completing their names.
#[command(keys = ["M-`"])]
fn tmm_menubar(editor: &Editor, _x_position: Flag) -> Result<()> {
    let choose = |title: &str, names: Vec<String>| -> Result<Option<usize>> {
        let read = || editor.prompt(title).require_match().choose::<String>(names.clone());
        let answer = editor.with_binding("completion-ignore-case", true, read)?;
        Ok(names.iter().position(|name| name.eq_ignore_ascii_case(&answer)))
    };
    let all = headings(editor)?;
    let Some(index) = choose("Menu bar", all.iter().map(|heading| heading.name.clone()).collect())? else {
        return Ok(());
    };
    let (mut title, mut items) = (all[index].name.clone(), all[index].items(editor)?);
    loop {
        items.retain(|item| item.is_enabled);
        let Some(index) = choose(&title, items.iter().map(|item| item.name.clone()).collect())? else { return Ok(()) };
        let item = items.swap_remove(index);
        if !item.is_menu {
            return execute(editor, &[item]);
        }
        (title, items) = (item.name, items_of(editor, &item.definition)?);
    }
}

/// The cell for a `position` as `x-popup-menu` takes it.
fn corner(editor: &Editor, position: Value) -> Result<(usize, usize)> {
    match position.car() {
        offset if offset.is_cons() => {
            dropdown::cell_of(editor, &editor.list((position.nth(1), (), (offset.car(), offset.nth(1)))))
        }
        _ if editor.call("posnp", (&position,))? => dropdown::cell_of(editor, &position),
        _ => {
            let event = if position.is_cons() { position } else { editor.get("last-input-event")? };
            dropdown::cell_of(editor, &editor.call("event-start", (event,))?)
        }
    }
}

fn pop_up(editor: &Editor, items: Vec<Item>, position: Value) -> Result<Vec<Item>> {
    let (x, y) = corner(editor, position)?;
    loop {
        match dropdown::run(editor, items.clone(), (x, y + 1))? {
            Outcome::Chosen(path) => return Ok(path),
            Outcome::Left | Outcome::Right => {}
            Outcome::Clicked(_) | Outcome::Cancelled => return Ok(Vec::new()),
        }
    }
}

/// Show MENU at POSITION, and return what is chosen, or nil. POSITION is an event, ((X Y) WINDOW), or t for the mouse.
/// For a keymap or a list of them the value is the list of keys that lead to the item.
/// MENU may also be (TITLE (PANE (NAME . VALUE)...)...), and then it is the VALUE.
#[function]
fn x_popup_menu(editor: &Editor, position: Nullable<Value>, menu: Value) -> Result<Value> {
    let Some(position) = position else { return Ok(Value::NIL) };
    if menu.car().is_string() {
        let entries = menu.cdr().iter().flat_map(|pane| pane.cdr().iter());
        let items = entries.map(|entry| match entry.is_cons() {
            true => Ok(Item::plain(entry.car().to(editor)?, entry.cdr())),
            false => Ok(Item { is_enabled: false, ..Item::plain(entry.to(editor).unwrap_or_default(), Value::NIL) }),
        });
        return Ok(pop_up(editor, items.collect::<Result<_>>()?, position)?
            .pop()
            .map(|item| item.definition)
            .unwrap_or_default());
    }
    let map = if editor.call("keymapp", (&menu,))? { menu } else { editor.cons(sym("keymap"), menu) };
    Ok(pop_up(editor, items_of(editor, &map)?, position)?
        .into_iter()
        .map(|item| item.key)
        .collect::<Vec<_>>()
        .into_lisp(editor))
}

/// Show MENU, a keymap or a menu as `easy-menu-define' takes it, at POSITION, and run the command that is chosen.
/// PREFIX is its prefix argument.
#[function]
fn popup_menu(
    editor: &Editor,
    menu: Value,
    position: Option<Value>,
    prefix: Option<Value>,
    _from_menu_bar: Flag,
) -> Result<()> {
    let map =
        if menu.car().is_string() { editor.call("easy-menu-create-menu", (menu.car(), menu.cdr()))? } else { menu };
    let path = pop_up(editor, items_of(editor, &map)?, position.unwrap_or_default())?;
    editor.with_binding("current-prefix-arg", prefix, || execute(editor, &path))
}

/// Return MENU with an item before its own for each of the latest buffers.
#[function(name = "menu-bar--with-buffers")]
fn with_buffers(editor: &Editor, menu: Value) -> Result<Value> {
    let mut entries = Vec::new();
    for buffer in editor.buffers()? {
        let Some(name) = buffer.name(editor)?.filter(|name| !name.to_string().starts_with(' ')) else { continue };
        let command = editor.command(move |editor| editor.run("switch-to-buffer", (&buffer,)))?;
        entries.push(editor.list((editor.intern(&name.to_string()), sym("menu-item"), name, command)));
    }
    entries.truncate(BUFFERS_MENU_MAX_SIZE.get(editor)?.unwrap_or(usize::MAX));
    Ok(editor.cons(sym("keymap"), entries.into_iter().chain(menu.cdr().iter()).collect::<Vec<_>>()))
}

/// Return MENU with the commands for undoing, cutting and pasting.
#[function]
fn context_menu_region(editor: &Editor, menu: Value, _click: Value) -> Result<Value> {
    let is_wanted = |entry: &Value| {
        ["undo", "cut", "copy", "paste", "mark-whole-buffer"].iter().any(|key| entry.car().is_symbol(key))
    };
    editor
        .call("append", (menu, editor.get::<Value>("menu-bar-edit-menu")?.iter().filter(is_wanted).collect::<Vec<_>>()))
}

/// Return MENU with the menus of the major mode.
#[function]
fn context_menu_local(editor: &Editor, menu: Value, _click: Value) -> Result<Value> {
    let local: Value = editor.call("current-local-map", ())?;
    editor.call("append", (menu, local.assq(&editor.symbol("menu-bar")).unwrap_or_default().cdr().cdr()))
}

/// Return the menu that `context-menu-functions' make for CLICK.
#[function]
fn context_menu_map(editor: &Editor, click: Option<Value>) -> Result<Value> {
    let click = click.map_or_else(|| editor.get("last-input-event"), Ok)?;
    let cell = editor.list((editor.list((sym("keymap"), "Context Menu")),));
    let holder = cell.clone();
    let add = editor.function(move |editor, (function,): (Function,)| {
        editor.run("setcar", (&holder, function.call::<Value>(editor, (holder.car(), &click))?))
    });
    editor.run("run-hook-wrapped", (CONTEXT_MENU_FUNCTIONS.symbol(editor), add)).map(|()| cell.car())
}

/// Show the context menu, at the mouse if that was clicked and otherwise at point.
#[command(keys = ["S-<f10>"])]
fn context_menu_open(editor: &Editor) -> Result<()> {
    if let Ok(window) = editor.get::<Value>("last-input-event")?.nth(1).car().to::<Window>(editor) {
        window.select(editor)?;
    }
    popup_menu(editor, context_menu_map(editor, None)?, None, None, false)
}

/// Have the third mouse button show the context menu.
#[minor_mode(global, group = "menu", keys = [("<mouse-3>", context_menu_open)])]
fn context_menu_mode(_: &Mode) -> Result<()> {
    Ok(())
}

/// Choose a buffer from a menu.
#[command(keys = ["C-<f10>"])]
fn buffer_menu_open(editor: &Editor) -> Result<()> {
    mouse_buffer_menu(editor, None)
}

/// Choose a buffer from a menu at the place of EVENT.
#[command(interactive = "e", keys = ["C-<down-mouse-1>"])]
fn mouse_buffer_menu(editor: &Editor, event: Nullable<Value>) -> Result<()> {
    let menu = with_buffers(editor, editor.call("make-sparse-keymap", ("Buffers",))?)?;
    let path = pop_up(editor, items_of(editor, &menu)?, event.unwrap_or_default())?;
    execute(editor, &path)
}
