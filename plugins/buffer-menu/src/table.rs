//! `tabulated-list-mode`, the parent of the modes that show a table.

use tenon_plugin_api::prelude::*;

use crate::columns::{TABULATED_LIST_FORMAT, TABULATED_LIST_PADDING, columns, elements, header, insert_cells, label};

/// The table's rows, each (ID CELLS) with CELLS a vector; or a function that gives them.
#[variable(local, permanent)]
pub static TABULATED_LIST_ENTRIES: Variable<Value> = Variable::new("nil");

/// The table's rows in groups, each (HEADING ENTRY...); or a function that gives them; or nil for no groups.
#[variable(local, permanent)]
static TABULATED_LIST_GROUPS: Variable<Value> = Variable::new("nil");

/// (NAME . REVERSE) for the column that the table is sorted by, or nil.
#[variable(local, permanent)]
static TABULATED_LIST_SORT_KEY: Variable<Value> = Variable::new("nil");

/// Non-nil puts the names of the columns in the header line, and nil in the buffer's first line.
#[variable(local)]
static TABULATED_LIST_USE_HEADER_LINE: Variable<bool> = Variable::new(true);

/// The function that inserts a row, given its ID and its cells.
#[variable(local)]
static TABULATED_LIST_PRINTER: Variable<Function> = Variable::new("tabulated-list-print-entry");

/// Run when the table is reverted, before it is printed again.
#[hook]
pub static TABULATED_LIST_REVERT_HOOK: Hook = Hook::new();

/// The face of the names of the columns when they are in the buffer.
#[face(bold, underline)]
static TABULATED_LIST_FAKE_HEADER: Face = Face::new();

/// The parent of the modes that show a table.
/// Such a mode sets `tabulated-list-format' and `tabulated-list-entries', and calls `tabulated-list-init-header';
/// `tabulated-list-print' then fills the buffer.
#[major_mode(title = "Tabulated", parent = "special-mode", special, keys = [
    ("n", "next-line"), ("p", "previous-line"), ("S", tabulated_list_sort), ("TAB", "forward-button"),
    ("<backtab>", "backward-button"),
    ("}", tabulated_list_widen_current_column), ("{", tabulated_list_narrow_current_column),
    ("M-<right>", tabulated_list_next_column), ("M-<left>", tabulated_list_previous_column),
    ("<header-line> <mouse-1>", tabulated_list_col_sort),
])]
fn tabulated_list_mode(editor: &Editor) -> Result<()> {
    editor.set_local("truncate-lines", true)?;
    editor.set_local("buffer-undo-list", true)?;
    editor.set_local("revert-buffer-function", sym("tabulated-list-revert"))
}

/// Show the names of the columns of `tabulated-list-format'.
#[function]
pub fn tabulated_list_init_header(editor: &Editor) -> Result<()> {
    let line: Value =
        editor.call("string-replace", ("%", "%%", header(editor, &TABULATED_LIST_SORT_KEY.get(editor)?)?))?;
    editor.set_local("header-line-format", TABULATED_LIST_USE_HEADER_LINE.get(editor)?.then_some(line))
}

/// Return the ID of the row at POS, by default point.
#[function]
pub fn tabulated_list_get_id(editor: &Editor, pos: Option<Position>) -> Result<Value> {
    editor.text_property(pos.unwrap_or(editor.point()), "tabulated-list-id")
}

/// Return the cells of the row at POS, by default point.
#[function]
pub fn tabulated_list_get_entry(editor: &Editor, pos: Option<Position>) -> Result<Value> {
    editor.text_property(pos.unwrap_or(editor.point()), "tabulated-list-entry")
}

/// Insert the row with ID and the vector of cells COLS.
#[function]
fn tabulated_list_print_entry(editor: &Editor, id: Value, cols: Value) -> Result<()> {
    let start = editor.point();
    editor.ignoring_read_only(|| {
        insert_cells(editor, &elements(editor, &cols)?)?;
        editor.insert("\n")?;
        editor.put_text_property(start..editor.point(), "tabulated-list-id", id)?;
        editor.put_text_property(start..editor.point(), "tabulated-list-entry", cols)
    })
}

/// Return the index of the column called NAME.
#[function(name = "tabulated-list--column-number")]
fn column_number(editor: &Editor, name: String) -> Result<usize> {
    columns(editor)?
        .iter()
        .position(|column| column.name.to_string() == name)
        .ok_or_else(|| Error::new(format!("No column named {name}")))
}

fn sorted(editor: &Editor, entries: Value) -> Result<Value> {
    let key = TABULATED_LIST_SORT_KEY.get(editor)?;
    let Some(name) = key.car().non_nil() else { return Ok(entries) };
    let index = column_number(editor, name.to(editor)?)?;
    let Some(sort) = columns(editor)?.swap_remove(index).sort.non_nil() else { return Ok(entries) };
    let is_before = editor.function(move |editor, (a, b): (Value, Value)| -> Result<bool> {
        let (a, b) = if key.cdr().is_true() { (b, a) } else { (a, b) };
        let text = |entry: &Value| label(editor, &editor.call("aref", (entry.nth(1), index))?);
        if sort.is_symbol("t") { editor.call("string<", (text(&a)?, text(&b)?)) } else { editor.funcall(&sort, (a, b)) }
    });
    editor.call("sort", (editor.call::<Value>("copy-sequence", (entries,))?, is_before))
}

/// Fill the buffer with the rows of `tabulated-list-entries', sorted by `tabulated-list-sort-key'.
/// REMEMBER-POS keeps point on the row with its ID. UPDATE keeps the rows' tags.
#[function]
pub fn tabulated_list_print(editor: &Editor, remember_pos: Flag, update: Flag) -> Result<()> {
    let computed =
        |value: Value| if editor.call("functionp", (&value,))? { editor.funcall(&value, ()) } else { Ok(value) };
    let groups = match computed(TABULATED_LIST_GROUPS.get(editor)?)?.non_nil() {
        Some(groups) => groups,
        None => editor.list((((), computed(TABULATED_LIST_ENTRIES.get(editor)?)?),)),
    };
    let (kept, column) = (tabulated_list_get_id(editor, None)?.non_nil().filter(|_| remember_pos), editor.column()?);
    let (printer, padding, mut tags, mut place) =
        (TABULATED_LIST_PRINTER.get(editor)?, TABULATED_LIST_PADDING.get(editor)?, Value::NIL, None);
    for line in if update && padding > 0 { editor.lines(editor.accessible())? } else { Vec::new() } {
        let tag = editor.text(line.start..line.end.min(line.start + padding))?;
        if !tag.to_string().trim().is_empty() {
            tags = editor.cons((tabulated_list_get_id(editor, Some(line.start))?, tag), tags);
        }
    }
    editor.ignoring_read_only(|| {
        editor.run("erase-buffer", ())?;
        if !TABULATED_LIST_USE_HEADER_LINE.get(editor)? {
            editor.insert(editor.concat((header(editor, &TABULATED_LIST_SORT_KEY.get(editor)?)?, "\n"))?)?;
            editor.add_face(editor.accessible(), TABULATED_LIST_FAKE_HEADER)?;
        }
        for group in groups.iter() {
            if group.car().is_true() {
                editor.insert(editor.concat((group.car(), "\n"))?)?;
            }
            for entry in sorted(editor, group.cdr())?.iter() {
                let start = editor.point();
                if kept.as_ref().map_or(Ok(false), |id| editor.equal(id, &entry.car()))? {
                    place = Some(start);
                }
                printer.call::<()>(editor, (entry.car(), entry.nth(1)))?;
                if let Some((_, tag)) = editor.call::<Option<(Value, Text)>>("assoc", (entry.car(), &tags))? {
                    editor.goto(start);
                    tabulated_list_put_tag(editor, tag, false)?;
                    editor.goto(editor.end());
                }
            }
        }
        editor.run("set-buffer-modified-p", (false,))
    })?;
    editor.goto(place.unwrap_or(editor.start()));
    if place.is_some() { editor.move_to_column(column).map(drop) } else { Ok(()) }
}

/// Run `tabulated-list-revert-hook', and print the table again.
#[command]
pub fn tabulated_list_revert(editor: &Editor, _ignored: &[Value]) -> Result<()> {
    if !editor.is_mode_derived_from("tabulated-list-mode")? {
        return Err(Error::new("The current buffer is not in Tabulated List mode"));
    }
    TABULATED_LIST_REVERT_HOOK.run(editor)?;
    tabulated_list_print(editor, true, false)
}

/// Put TAG in the blanks that start the row at point. ADVANCE then moves to the next row.
#[function]
pub fn tabulated_list_put_tag(editor: &Editor, tag: Text, advance: Flag) -> Result<()> {
    let (padding, start) = (TABULATED_LIST_PADDING.get(editor)?, editor.line_start()?);
    if padding == 0 {
        return Err(Error::new("Unable to tag the current line"));
    }
    if tabulated_list_get_entry(editor, Some(start))?.is_true() {
        let (point, tag): (_, Text) =
            (editor.point(), editor.call("truncate-string-to-width", (tag, padding, (), ' '))?);
        editor.run(
            "add-text-properties",
            (0, tag.len(editor)?, editor.call::<Value>("text-properties-at", (start,))?, &tag),
        )?;
        editor.silently(|| editor.replace(start..editor.line_end()?.min(start + padding), tag))?;
        editor.goto(point);
    }
    if advance { editor.forward_line(1).map(drop) } else { Ok(()) }
}

/// Take the tags off all rows.
#[function]
fn tabulated_list_clear_all_tags(editor: &Editor) -> Result<()> {
    editor.save_excursion(|| {
        editor.for_each_line(editor.accessible(), || tabulated_list_put_tag(editor, Text::new(editor, ""), false))
    })
}

/// Delete the row at point from the buffer, and return its (ID CELLS), or nil if there is none.
#[function]
pub fn tabulated_list_delete_entry(editor: &Editor) -> Result<Option<Value>> {
    let (id, Some(cells)) = (tabulated_list_get_id(editor, None)?, tabulated_list_get_entry(editor, None)?.non_nil())
    else {
        return Ok(None);
    };
    editor.silently(|| editor.delete(editor.line_start()?..editor.end().min(editor.line_end()? + 1)))?;
    Ok(Some(editor.list((id, cells))))
}

/// Show DESC in the column COL, a number or a name, of the row at point. CHANGE-ENTRY-DATA stores it in the entry too.
#[function]
pub fn tabulated_list_set_col(editor: &Editor, col: Value, desc: Value, change_entry_data: Flag) -> Result<()> {
    let index = if col.is_string() { column_number(editor, col.to(editor)?)? } else { col.to(editor)? };
    let (point, start, padding) = (editor.point(), editor.line_start()?, TABULATED_LIST_PADDING.get(editor)?);
    let tag = editor.text(start..editor.line_end()?.min(start + padding))?;
    let Some(entry) = tabulated_list_get_entry(editor, None)?.non_nil() else { return Ok(()) };
    let shown = editor.text_property::<Option<Value>>(start, "tabulated-list-shown")?.unwrap_or_else(|| entry.clone());
    let shown: Value = editor.call("copy-sequence", (shown,))?;
    editor.run("aset", (&shown, index, &desc))?;
    if change_entry_data {
        editor.run("aset", (&entry, index, desc))?;
    }
    editor.silently(|| {
        let id = tabulated_list_delete_entry(editor)?.unwrap_or_default().car();
        tabulated_list_print_entry(editor, id, shown.clone())?;
        editor.put_text_property(start..editor.point(), "tabulated-list-entry", entry)?;
        editor.put_text_property(start..editor.point(), "tabulated-list-shown", shown)
    })?;
    editor.goto(point.min(editor.line_at(start)?.end));
    if padding > 0 { tabulated_list_put_tag(editor, tag, false) } else { Ok(()) }
}

fn column_at_point(editor: &Editor) -> Result<usize> {
    let name: Option<String> = editor.text_property(editor.point(), "tabulated-list-column-name")?;
    column_number(editor, name.ok_or_else(|| Error::user("There is no column at point"))?)
}

fn redraw(editor: &Editor) -> Result<()> {
    tabulated_list_init_header(editor)?;
    tabulated_list_print(editor, true, true)
}

/// Sort by the column at point, or column N counting from 0; if that is done already, reverse the order.
/// N -1 goes back to the order of the entries.
#[command(interactive = "P")]
fn tabulated_list_sort(editor: &Editor, n: Prefix) -> Result<()> {
    let key = TABULATED_LIST_SORT_KEY.get(editor)?;
    let index = if n.is_given() { usize::try_from(n.count()).ok() } else { Some(column_at_point(editor)?) };
    let new = match index.map(|index| columns(editor).map(|all| all.into_iter().nth(index))).transpose()? {
        None => Value::NIL,
        Some(None) => return Err(Error::user(format!("Invalid column number {}", n.count()))),
        Some(Some(column)) if column.sort.is_nil() => {
            return Err(Error::user(format!("Cannot sort by {}", column.name)));
        }
        Some(Some(column)) => editor.cons(&column.name, editor.equal(&column.name, &key.car())? && key.cdr().is_nil()),
    };
    TABULATED_LIST_SORT_KEY.set(editor, new)?;
    redraw(editor)
}

/// Sort by the column whose name the click E is on.
#[command(interactive = "e")]
fn tabulated_list_col_sort(editor: &Editor, e: Value) -> Result<()> {
    let Some((text, index)) = editor.call::<Option<(Text, usize)>>("posn-string", (e.nth(1),))? else { return Ok(()) };
    let Some(name) = text.property(editor, index, "tabulated-list-column-name")? else { return Ok(()) };
    editor.with_window(&e.nth(1).car().to(editor)?, || {
        tabulated_list_sort(editor, Prefix::Number(column_number(editor, name)? as i64))
    })
}

/// Make the column at point N characters wider.
#[command(interactive = "p")]
fn tabulated_list_widen_current_column(editor: &Editor, n: Prefix) -> Result<()> {
    let (index, mut specs) = (column_at_point(editor)?, elements(editor, TABULATED_LIST_FORMAT.get(editor)?)?);
    if let Some(spec) = specs.get_mut(index) {
        *spec = editor.cons(spec.car(), ((spec.nth(1).to::<i64>(editor)? + n.count()).max(1), spec.cdr().cdr()));
    }
    TABULATED_LIST_FORMAT.set(editor, editor.vector(&specs)?)?;
    redraw(editor)
}

/// Make the column at point N characters narrower.
#[command(interactive = "p")]
fn tabulated_list_narrow_current_column(editor: &Editor, n: Prefix) -> Result<()> {
    tabulated_list_widen_current_column(editor, Prefix::Number(-n.count()))
}

/// Move ARG columns to the right in this row.
#[command(interactive = "p")]
fn tabulated_list_next_column(editor: &Editor, arg: Prefix) -> Result<()> {
    let (function, limit) = match arg.count() {
        ..0 => ("previous-single-property-change", editor.line_start()?),
        _ => ("next-single-property-change", editor.line_end()?),
    };
    for _ in 0..arg.count().unsigned_abs().min(columns(editor)?.len() as u64) {
        let next = editor.call(function, (editor.point(), sym("tabulated-list-column-name"), (), limit))?;
        editor.goto(if next == editor.line_end()? { editor.point() } else { next });
    }
    Ok(())
}

/// Move ARG columns to the left in this row.
#[command(interactive = "p")]
fn tabulated_list_previous_column(editor: &Editor, arg: Prefix) -> Result<()> {
    tabulated_list_next_column(editor, Prefix::Number(-arg.count()))
}
