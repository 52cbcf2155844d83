//! Tabs: named layouts of windows, listed in a bar at the top of the frame.

use tenon_plugin_api::prelude::*;

use crate::display::{Alist, Origin, show};
use crate::tree::working_window;

/// The commands for tabs on `C-x t'.
#[keymap(prefix = ["C-x t"])]
static TAB_PREFIX_MAP: Keymap = Keymap::new();

/// The face of the current tab.
#[face(inherit = "tab-bar")]
static TAB_BAR_TAB: Face = Face::new();

/// The face of the other tabs.
#[face(inherit = "tab-bar-tab", inverse)]
static TAB_BAR_TAB_INACTIVE: Face = Face::new();

/// t shows the tab bar once a tab is made, a number while there are more tabs than that, and nil never.
#[option(group = "windows")]
static TAB_BAR_SHOW: Variable<Value> = Variable::new("t");

/// What a new tab shows: t for the current buffer, a buffer's name, a function that gives a buffer, or nil or `clone'
/// for the same windows.
#[option(group = "windows")]
static TAB_BAR_NEW_TAB_CHOICE: Variable<Value> = Variable::new("t");

/// Where a new tab goes: `right', `left', `rightmost' or `leftmost'.
#[option(group = "windows")]
static TAB_BAR_NEW_TAB_TO: Variable<Value> = Variable::new("'right");

/// Non-nil shows each tab's number before its name.
#[option(group = "windows")]
static TAB_BAR_TAB_HINTS: Variable<bool> = Variable::new(false);

/// The function that gives the name of a tab which the user has not named.
#[option(group = "windows")]
static TAB_BAR_TAB_NAME_FUNCTION: Variable<Function> = Variable::new("tab-bar-tab-name-current");

/// Functions called with each new tab.
#[hook(group = "windows")]
static TAB_BAR_TAB_POST_OPEN_FUNCTIONS: Hook = Hook::new();

static CLOSED: State<Vec<(usize, Tab)>> = State::global();

#[derive(Clone)]
struct Tab {
    name: Value,
    is_named: bool,
    /// Nil for the current tab.
    configuration: Value,
    /// When it was left.
    time: f64,
}

impl FromLisp for Tab {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Tab> {
        let entries = Alist(value.cdr());
        let time = entries.get("time").to(editor).unwrap_or(0.0);
        Ok(Tab {
            name: entries.get("name"),
            is_named: entries.has("explicit-name"),
            configuration: entries.get("wc"),
            time,
        })
    }
}

impl IntoLisp for Tab {
    fn into_lisp(self, editor: &Editor) -> Value {
        let (name, is_named) = ((sym("name"), self.name), (sym("explicit-name"), self.is_named));
        match self.configuration.non_nil() {
            None => editor.list((sym("current-tab"), name, is_named)),
            Some(layout) => editor.list((sym("tab"), name, is_named, (sym("time"), self.time), (sym("wc"), layout))),
        }
    }
}

/// The tabs of a frame, of which there is always at least one.
struct Tabs {
    all: Vec<Tab>,
    current: usize,
}

impl Tabs {
    fn of(editor: &Editor, frame: impl IntoLisp) -> Result<Tabs> {
        let mut all: Vec<Tab> = editor.call("frame-parameter", (frame, sym("tabs")))?;
        let current = all.iter().position(|tab| tab.configuration.is_nil()).unwrap_or_else(|| {
            all.push(Tab { name: Value::NIL, is_named: false, configuration: Value::NIL, time: 0.0 });
            all.len() - 1
        });
        if !all[current].is_named {
            all[current].name = TAB_BAR_TAB_NAME_FUNCTION.get(editor)?.call(editor, ())?;
        }
        Ok(Tabs { all, current })
    }

    /// Keeps the windows in the current tab.
    fn leave(&mut self, editor: &Editor) -> Result<()> {
        self.all[self.current].configuration = editor.call("current-window-configuration", ())?;
        self.all[self.current].time = editor.call("float-time", ())?;
        Ok(())
    }

    fn enter(&mut self, editor: &Editor, index: usize) -> Result<()> {
        self.current = index;
        editor.run("set-window-configuration", (std::mem::take(&mut self.all[index].configuration),))
    }

    /// The index for a `number` from 1, or back from the end if it is negative; by default the current tab's.
    fn index(&self, number: Option<i64>) -> usize {
        let count = self.all.len() as i64;
        number
            .filter(|&number| number != 0)
            .map_or(self.current, |n| if n < 0 { count + n } else { n - 1 }.clamp(0, count - 1) as usize)
    }

    fn offset(&self, count: i64) -> usize {
        (self.current as i64 + count).rem_euclid(self.all.len() as i64) as usize
    }

    fn named(&self, editor: &Editor, name: &str) -> Option<i64> {
        self.all
            .iter()
            .position(|tab| tab.name.to::<String>(editor).is_ok_and(|own| own == name))
            .map(|index| index as i64 + 1)
    }

    fn recent(&self) -> Option<usize> {
        (0..self.all.len())
            .filter(|&index| index != self.current)
            .max_by(|&a, &b| self.all[a].time.total_cmp(&self.all[b].time))
    }

    fn store(self, editor: &Editor) -> Result<()> {
        editor.run("set-frame-parameter", ((), sym("tabs"), self.all))?;
        update_bar(editor)
    }
}

fn update_bar(editor: &Editor) -> Result<()> {
    let (rule, is_on) = (TAB_BAR_SHOW.get(editor)?, editor.get::<bool>("tab-bar-mode")?);
    for frame in editor.call::<Vec<Value>>("frame-list", ())? {
        let count = Tabs::of(editor, &frame)?.all.len() as i64;
        let is_shown = is_on && rule.as_integer().map_or(rule.is_true(), |least| count > least);
        editor.run("set-frame-parameter", (frame, sym("tab-bar-lines"), i64::from(is_shown)))?;
    }
    editor.run("force-mode-line-update", (true,))
}

/// Show the tabs of the frame in a bar at its top.
#[minor_mode(global, group = "windows", keys = [
    ("C-<tab>", "tab-next"), ("C-S-<tab>", "tab-previous"), ("<tab-bar> <mouse-1>", tab_bar_mouse_1),
    ("<tab-bar> <mouse-2>", tab_bar_mouse_close_tab), ("<tab-bar> <wheel-down>", "tab-next"),
    ("<tab-bar> <wheel-up>", "tab-previous"),
])]
fn tab_bar_mode(mode: &Mode) -> Result<()> {
    mode.set("tab-bar-line-format", mode.read("(:eval (tab-bar--line))")?)?;
    update_bar(mode)
}

/// Return the text of the tab bar.
#[function(name = "tab-bar--line")]
fn line(editor: &Editor) -> Result<Vec<Text>> {
    let (tabs, hints) = (Tabs::of(editor, ())?, TAB_BAR_TAB_HINTS.get(editor)?);
    let label = |(index, tab): (usize, &Tab)| {
        let face = if index == tabs.current { TAB_BAR_TAB } else { TAB_BAR_TAB_INACTIVE };
        let hint = if hints { format!("{} ", index + 1) } else { String::new() };
        let text = format!(" {hint}{} ", tab.name.to::<String>(editor)?.replace('%', "%%"));
        editor.propertize(text, &[("face", face.into_lisp(editor)), ("tab-number", (index + 1).into_lisp(editor))])
    };
    tabs.all
        .iter()
        .enumerate()
        .map(label)
        .chain([editor.propertize(" + ", &[("tab-number", 0.into_lisp(editor))])])
        .collect()
}

fn clicked(editor: &Editor, event: &Value) -> Result<Option<i64>> {
    let place: Option<(Text, usize)> = editor.call("posn-string", (event.nth(1),))?;
    place.map_or(Ok(None), |(text, index)| text.property(editor, index, "tab-number"))
}

/// Select the tab that EVENT is on, or on the plus sign make one.
#[command(interactive = "e")]
fn tab_bar_mouse_1(editor: &Editor, event: Value) -> Result<()> {
    match clicked(editor, &event)? {
        Some(0) => tab_bar_new_tab(editor, Prefix::Absent),
        number => select(editor, number),
    }
}

/// Close the tab that EVENT is on.
#[command(interactive = "e")]
fn tab_bar_mouse_close_tab(editor: &Editor, event: Value) -> Result<()> {
    clicked(editor, &event)?
        .filter(|&number| number > 0)
        .map_or(Ok(()), |number| tab_bar_close_tab(editor, Prefix::Number(number), None))
}

/// Return the name of the selected window's buffer.
#[function]
fn tab_bar_tab_name_current(editor: &Editor) -> Result<Option<Text>> {
    working_window(editor)?.buffer(editor)?.name(editor)
}

/// Return the tabs of FRAME, each as `tab' or `current-tab' followed by an alist.
#[function]
fn tab_bar_tabs(editor: &Editor, frame: Option<Value>) -> Result<Vec<Tab>> {
    Ok(Tabs::of(editor, frame)?.all)
}

fn number(arg: Prefix) -> Option<i64> {
    arg.is_given().then(|| arg.count())
}

fn select(editor: &Editor, number: Option<i64>) -> Result<()> {
    let mut tabs = Tabs::of(editor, ())?;
    tabs.leave(editor)?;
    tabs.enter(editor, tabs.index(number))?;
    tabs.store(editor)
}

/// Select the tab TAB-NUMBER, counting from 1, or from the end if it is negative. By default it is the digit typed.
#[command(interactive = "P", aliases = ["tab-select"])]
fn tab_bar_select_tab(editor: &Editor, tab_number: Prefix) -> Result<()> {
    let key: Value = editor.call("event-basic-type", (editor.get::<Value>("last-command-event")?,))?;
    select(editor, number(tab_number).or(key.to::<char>(editor).ok().and_then(|key| key.to_digit(10)).map(i64::from)))
}

/// Select the tab ARG places to the right.
#[command(interactive = "p", aliases = ["tab-next"])]
fn tab_bar_switch_to_next_tab(editor: &Editor, arg: Prefix) -> Result<()> {
    select(editor, Some(Tabs::of(editor, ())?.offset(arg.count()) as i64 + 1))
}

/// Select the tab ARG places to the left.
#[command(interactive = "p", aliases = ["tab-previous"])]
fn tab_bar_switch_to_prev_tab(editor: &Editor, arg: Prefix) -> Result<()> {
    tab_bar_switch_to_next_tab(editor, Prefix::Number(-arg.count()))
}

/// Select the tab that was current before this one.
#[command(aliases = ["tab-recent"])]
fn tab_bar_switch_to_recent_tab(editor: &Editor) -> Result<()> {
    Tabs::of(editor, ())?
        .recent()
        .map_or_else(|| editor.message("No more recent tabs"), |index| select(editor, Some(index as i64 + 1)))
}

fn name_arguments(editor: &Editor) -> Result<(Text,)> {
    let tabs = Tabs::of(editor, ())?;
    let prompt =
        editor.prompt("Switch to tab by name").default(tabs.recent().map(|index| tabs.all[index].name.clone()));
    Ok((prompt.choose(tabs.all.into_iter().map(|tab| tab.name).collect::<Vec<_>>())?,))
}

/// Select the tab called NAME, which is made if there is none.
#[command(arguments = name_arguments, aliases = ["tab-switch", "tab-bar-select-tab-by-name"])]
fn tab_bar_switch_to_tab(editor: &Editor, name: String) -> Result<()> {
    match Tabs::of(editor, ())?.named(editor, &name) {
        None => tab_bar_new_tab(editor, Prefix::Absent).and_then(|()| tab_bar_rename_tab(editor, name, Prefix::Absent)),
        number => select(editor, number),
    }
}

/// Make a tab ARG places to the right, by default where `tab-bar-new-tab-to' says, and select it.
#[command(interactive = "P", aliases = ["tab-new"])]
fn tab_bar_new_tab(editor: &Editor, arg: Prefix) -> Result<()> {
    let (mut tabs, place, choice) =
        (Tabs::of(editor, ())?, TAB_BAR_NEW_TAB_TO.get(editor)?, TAB_BAR_NEW_TAB_CHOICE.get(editor)?);
    let index = match number(arg) {
        Some(count) => (tabs.current as i64 + count + i64::from(count < 0)).clamp(0, tabs.all.len() as i64) as usize,
        None if place.is_symbol("leftmost") => 0,
        None if place.is_symbol("rightmost") => tabs.all.len(),
        None => tabs.current + usize::from(!place.is_symbol("left")),
    };
    tabs.leave(editor)?;
    if choice.is_true() && !choice.is_symbol("clone") {
        let window = working_window(editor)?;
        editor.with_binding("ignore-window-parameters", true, || editor.run("delete-other-windows", (&window,)))?;
        // A fresh window has none of the old one's parameters and history.
        editor.call::<Window>("split-window-internal", (&window, 1, sym("below")))?.select(editor)?;
        editor.run("delete-window-internal", (window,))?;
        if choice.is_string() || editor.call("functionp", (&choice,))? {
            editor
                .run("switch-to-buffer", (if choice.is_string() { choice } else { editor.funcall(&choice, ())? },))?;
        }
    }
    let tab = Tab {
        name: tab_bar_tab_name_current(editor)?.into_lisp(editor),
        is_named: false,
        configuration: Value::NIL,
        time: 0.0,
    };
    tabs.all.insert(index, tab.clone());
    tabs.store(editor)?;
    if TAB_BAR_SHOW.get(editor)?.is_true() && !editor.get::<bool>("tab-bar-mode")? {
        editor.run("tab-bar-mode", (1,))?;
    }
    TAB_BAR_TAB_POST_OPEN_FUNCTIONS.run_with(editor, (tab,))
}

/// Like `tab-bar-new-tab' with ARG, with the same windows as this tab.
#[command(interactive = "P", aliases = ["tab-duplicate"])]
fn tab_bar_duplicate_tab(editor: &Editor, arg: Prefix) -> Result<()> {
    TAB_BAR_NEW_TAB_CHOICE.with(editor, Value::NIL, || tab_bar_new_tab(editor, arg))
}

/// Close the tab TAB-NUMBER, by default the current one. If it is current, select TO-NUMBER or the most recent.
#[command(interactive = "P", aliases = ["tab-close"])]
fn tab_bar_close_tab(editor: &Editor, tab_number: Prefix, to_number: Option<i64>) -> Result<()> {
    let mut tabs = Tabs::of(editor, ())?;
    let (index, recent) = (
        tabs.index(number(tab_number)),
        tabs.recent().ok_or_else(|| Error::user("Attempt to delete the sole tab in a frame"))?,
    );
    if index == tabs.current {
        tabs.leave(editor)?;
        tabs.enter(editor, Some(tabs.index(to_number)).filter(|&next| next != index).unwrap_or(recent))?;
    }
    CLOSED.update(editor, |closed| closed.push((index, tabs.all.remove(index))))?;
    tabs.store(editor)
}

/// Close all tabs but the current one.
#[command(aliases = ["tab-close-other"])]
fn tab_bar_close_other_tabs(editor: &Editor) -> Result<()> {
    let Tabs { mut all, current } = Tabs::of(editor, ())?;
    let kept = all.remove(current);
    CLOSED.update(editor, |closed| closed.extend(all.into_iter().enumerate()))?;
    Tabs { all: vec![kept], current: 0 }.store(editor)
}

/// Bring back the tab that was closed last.
#[command(aliases = ["tab-undo"])]
fn tab_bar_undo_close_tab(editor: &Editor) -> Result<()> {
    let Some((index, tab)) = CLOSED.update(editor, Vec::pop)? else {
        return editor.message("No more closed tabs to undo");
    };
    let mut tabs = Tabs::of(editor, ())?;
    let index = index.min(tabs.all.len());
    tabs.leave(editor)?;
    tabs.all.insert(index, tab);
    tabs.enter(editor, index)?;
    tabs.store(editor)
}

/// Move the current tab ARG places to the right.
#[command(interactive = "p", aliases = ["tab-move"])]
fn tab_bar_move_tab(editor: &Editor, arg: Prefix) -> Result<()> {
    let mut tabs = Tabs::of(editor, ())?;
    let (index, tab) = (tabs.offset(arg.count()), tabs.all.remove(tabs.current));
    tabs.all.insert(index, tab);
    tabs.store(editor)
}

/// Move the current tab to the place TO-NUMBER.
#[command(interactive = "p", aliases = ["tab-move-to"])]
fn tab_bar_move_tab_to(editor: &Editor, to_number: i64) -> Result<()> {
    let tabs = Tabs::of(editor, ())?;
    tab_bar_move_tab(editor, Prefix::Number(tabs.index(Some(to_number)) as i64 - tabs.current as i64))
}

/// Call the tab TAB-NUMBER, by default the current one, NAME. An empty name makes it follow its buffer again.
#[command(interactive = "sNew name for tab (leave blank for automatic naming): \nP", aliases = ["tab-rename"])]
fn tab_bar_rename_tab(editor: &Editor, name: String, tab_number: Prefix) -> Result<()> {
    let mut tabs = Tabs::of(editor, ())?;
    let index = tabs.index(number(tab_number));
    tabs.all[index].is_named = !name.is_empty();
    if !name.is_empty() {
        tabs.all[index].name = name.into_lisp(editor);
    }
    tabs.store(editor)
}

/// Show BUFFER in a new tab, called by ALIST's `tab-name'.
#[function]
fn display_buffer_in_new_tab(editor: &Editor, buffer: Buffer, alist: Alist) -> Result<Option<Window>> {
    TAB_BAR_NEW_TAB_CHOICE.with(editor, editor.symbol("t"), || tab_bar_new_tab(editor, Prefix::Absent))?;
    tab_bar_rename_tab(editor, tab_name(editor, &buffer, &alist)?.unwrap_or_default(), Prefix::Absent)?;
    show(editor, buffer, editor.selected_window()?, Origin::Tab, Some(alist))
}

fn tab_name(editor: &Editor, buffer: &Buffer, alist: &Alist) -> Result<Option<String>> {
    let name = alist.get("tab-name");
    if editor.call("functionp", (&name,))? { editor.funcall(&name, (buffer, &alist.0)) } else { name.to(editor) }
}

/// Show BUFFER in the tab that ALIST's `tab-name' names, which is made if there is none.
#[function]
fn display_buffer_in_tab(editor: &Editor, buffer: Buffer, alist: Alist) -> Result<Option<Window>> {
    let tabs = Tabs::of(editor, ())?;
    let Some(number) = tab_name(editor, &buffer, &alist)?.and_then(|name| tabs.named(editor, &name)) else {
        return display_buffer_in_new_tab(editor, buffer, alist);
    };
    select(editor, Some(number))?;
    show(editor, buffer, editor.selected_window()?, Origin::Reuse, Some(alist))
}

/// Switch to BUFFER-OR-NAME in a new tab.
#[command(interactive = "BSwitch to buffer in other tab: ")]
fn switch_to_buffer_other_tab(editor: &Editor, buffer_or_name: Value) -> Result<Value> {
    editor.call("pop-to-buffer", (buffer_or_name, editor.list((sym("display-buffer-in-tab"),))))
}

/// Visit FILENAME in a new tab.
#[command(interactive = "FFind file in other tab: ")]
fn find_file_other_tab(editor: &Editor, filename: Text, _wildcards: Flag) -> Result<Value> {
    switch_to_buffer_other_tab(editor, editor.call("find-file-noselect", (filename,))?)
}

/// Visit FILENAME in a new tab, read-only. WILDCARDS is as for `find-file-other-tab'.
#[command(interactive = "fFind file read-only in other tab: ")]
fn find_file_read_only_other_tab(editor: &Editor, filename: Text, wildcards: Flag) -> Result<Value> {
    let buffer = find_file_other_tab(editor, filename, wildcards)?;
    editor.run("read-only-mode", (1,)).map(|()| buffer)
}

/// Make a tab at the place TAB-NUMBER, and select it.
#[command(interactive = "P", aliases = ["tab-new-to"])]
fn tab_bar_new_tab_to(editor: &Editor, tab_number: Prefix) -> Result<()> {
    tab_bar_new_tab(editor, Prefix::Absent)?;
    number(tab_number).map_or(Ok(()), |place| tab_bar_move_tab_to(editor, place))
}

/// Move the current tab to a frame of its own.
#[command(aliases = ["tab-detach"])]
fn tab_bar_detach_tab(editor: &Editor) -> Result<()> {
    let windows: Value = editor.call("window-state-get", ())?;
    tab_bar_close_tab(editor, Prefix::Absent, None)?;
    editor.run("make-frame-command", ())?;
    editor.run("window-state-put", (windows,))
}

/// Move the selected window to a tab of its own.
#[command(keys = ["C-x w ^ t"], aliases = ["tab-window-detach"])]
fn tab_bar_move_window_to_tab(editor: &Editor) -> Result<()> {
    let buffer = working_window(editor)?.buffer(editor)?;
    editor.run("delete-window", ())?;
    tab_bar_new_tab(editor, Prefix::Absent)?;
    editor.run("switch-to-buffer", (buffer,))
}

/// Have the next command show its buffer in a new tab.
#[command]
fn other_tab_prefix(editor: &Editor) -> Result<()> {
    crate::switching::override_next_command(editor, "(display-buffer-in-tab)", "a new tab")
}

keys!("tab-prefix-map": "2" => "tab-new", "n" => "tab-duplicate", "0" => "tab-close", "1" => "tab-close-other",
    "u" => "tab-undo", "o" => "tab-next", "O" => "tab-previous", "m" => "tab-move", "M" => "tab-move-to",
    "r" => "tab-rename", "RET" => "tab-switch", "b" => "switch-to-buffer-other-tab", "f" => "find-file-other-tab",
    "C-f" => "find-file-other-tab", "t" => "other-tab-prefix", "C-r" => "find-file-read-only-other-tab",
    "N" => "tab-new-to", "^ f" => "tab-detach");
