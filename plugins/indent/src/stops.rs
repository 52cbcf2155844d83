//! Tab stops.

use tenon_plugin_api::prelude::*;

/// The columns of the tab stops, in increasing order. After the last they go on as far apart as the last two,
/// or by `tab-width' if there are not two.
#[option(group = "indent", safe = "listp")]
static TAB_STOP_LIST: Variable<Vec<usize>> = Variable::new(&[]);

/// The buffer whose tab stops `edit-tab-stops' is showing.
#[variable(local)]
static EDIT_TAB_STOPS_BUFFER: Variable<Value> = Variable::new("nil");

/// The keymap of the buffer that `edit-tab-stops' shows.
#[keymap(keys = [("C-c C-c", edit_tab_stops_note_changes), ("C-x C-s", edit_tab_stops_note_changes)])]
static EDIT_TAB_STOPS_MAP: Keymap = Keymap::new();

struct Stops {
    listed: Vec<usize>,
    last: usize,
    step: usize,
}

impl Stops {
    fn new(listed: Vec<usize>, tab_width: usize) -> Stops {
        let step = if let [.., before, last] = listed[..] { last.saturating_sub(before) } else { tab_width };
        Stops { last: listed.last().copied().unwrap_or(0), step: step.max(1), listed }
    }

    fn current(editor: &Editor) -> Result<Stops> {
        Ok(Stops::new(TAB_STOP_LIST.get(editor)?, editor.get("tab-width")?))
    }

    fn after(&self, column: usize) -> usize {
        let listed = self.listed.iter().copied().find(|&stop| stop > column);
        listed.unwrap_or_else(|| self.last + ((column - self.last) / self.step + 1) * self.step)
    }

    fn before(&self, column: usize) -> usize {
        match column.checked_sub(self.last + 1) {
            Some(beyond) => self.last + beyond / self.step * self.step,
            None => self.listed.iter().copied().rfind(|&stop| stop < column).unwrap_or(0),
        }
    }
}

/// Return the first tab stop after COLUMN, or with PREV the last one before it.
#[function]
pub fn indent_next_tab_stop(editor: &Editor, column: usize, prev: Flag) -> Result<usize> {
    let stops = Stops::current(editor)?;
    Ok(if prev { stops.before(column) } else { stops.after(column) })
}

/// Return the list of the tab stops up to the column LIMIT.
#[function]
fn indent_accumulate_tab_stops(editor: &Editor, limit: usize) -> Result<Vec<usize>> {
    let stops = Stops::current(editor)?;
    let all = std::iter::successors(Some(stops.after(0)), |&stop| Some(stops.after(stop)));
    all.take_while(|&stop| stop <= limit).map(|stop| editor.checkpoint().map(|()| stop)).collect()
}

/// Expands the abbrev before point, as typing a blank would.
pub fn expand_abbrev(editor: &Editor) -> Result<()> {
    let Some(previous) = editor.char_before(editor.point())? else { return Ok(()) };
    let expands = editor.get_if_bound("abbrev-mode")? == Some(true) && editor.syntax_of(previous)? == 'w';
    if expands { editor.run("expand-abbrev", ()) } else { Ok(()) }
}

/// Insert blanks up to the next tab stop; see `tab-stop-list'.
#[command(keys = ["M-i"])]
fn tab_to_tab_stop(editor: &Editor) -> Result<()> {
    expand_abbrev(editor)?;
    let stop = Stops::current(editor)?.after(editor.column()?);
    editor.run("delete-horizontal-space", (true,))?;
    editor.indent_to(stop)
}

/// Move to the next tab stop, adding blanks only if the line is too short.
#[command]
fn move_to_tab_stop(editor: &Editor) -> Result<()> {
    editor.run("move-to-column", (Stops::current(editor)?.after(editor.column()?), true))
}

/// Show the tab stops as a row of colons that can be edited. C-c C-c installs them.
#[command]
fn edit_tab_stops(editor: &Editor) -> Result<()> {
    const WIDTH: usize = 73;
    let (origin, stops) = (editor.current_buffer()?, indent_accumulate_tab_stops(editor, WIDTH)?);
    editor.run("switch-to-buffer", (editor.buffer_named("*Tab Stops*")?,))?;
    editor.run("use-local-map", (EDIT_TAB_STOPS_MAP.get(editor)?,))?;
    EDIT_TAB_STOPS_BUFFER.set(editor, origin.into_lisp(editor))?;
    editor.set_local("indent-tabs-mode", false)?;
    editor.run("overwrite-mode", (1,))?;
    editor.run("erase-buffer", ())?;
    let colons: String = (0..=WIDTH).map(|column| if stops.contains(&column) { ':' } else { ' ' }).collect();
    let tens: String = (0..=WIDTH / 10).map(|ten| format!("{ten:<10}")).collect();
    let units = "0123456789".repeat(WIDTH / 10 + 1);
    editor.insert(format!("{}\n{}\n{units}\nTo install changes, type C-c C-c", colons.trim_end(), tens.trim_end()))?;
    editor.goto(editor.start());
    Ok(())
}

/// Make the colons on the first line of this buffer the tab stops.
#[command]
fn edit_tab_stops_note_changes(editor: &Editor) -> Result<()> {
    let colons = editor.find_all(":", editor.line_at(editor.start())?)?;
    let stops = colons.into_iter().map(|colon| editor.column_of(colon.start)).collect::<Result<_>>()?;
    let origin: Buffer = EDIT_TAB_STOPS_BUFFER.get(editor)?.to(editor)?;
    editor.run("bury-buffer", ())?;
    editor.run("switch-to-buffer", (origin,))?;
    TAB_STOP_LIST.set(editor, stops)?;
    editor.message("Tab stops installed")
}

#[cfg(test)]
mod tests {
    use super::Stops;

    #[test]
    fn stops_go_on_past_the_list_as_far_apart_as_its_last_two() {
        let stops = Stops::new(vec![3, 5], 8);
        assert_eq!([0, 3, 5, 6, 7].map(|column| stops.after(column)), [3, 5, 7, 7, 9]);
        assert_eq!([0, 3, 5, 6, 7, 8].map(|column| stops.before(column)), [0, 0, 3, 5, 5, 7]);
    }

    #[test]
    fn without_a_list_the_stops_are_a_tab_apart() {
        let stops = Stops::new(Vec::new(), 4);
        assert_eq!((stops.after(4), stops.before(4), stops.before(9)), (8, 0, 8));
    }
}
