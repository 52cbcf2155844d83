//! Constants, buttons, links, switches and documentation.

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::Widget;

use crate::draw::{WIDGET_DOCUMENTATION, insert_plainly};
use crate::group::Split;
use crate::methods::widget_item_action;

/// The text before the label of a push button.
#[option(group = "widgets")]
static WIDGET_PUSH_BUTTON_PREFIX: Variable<Text> = Variable::new("[");

/// The text after the label of a push button.
#[option(group = "widgets")]
static WIDGET_PUSH_BUTTON_SUFFIX: Variable<Text> = Variable::new("]");

/// The text before a link.
#[option(group = "widgets")]
static WIDGET_LINK_PREFIX: Variable<Text> = Variable::new("[");

/// The text after a link.
#[option(group = "widgets")]
static WIDGET_LINK_SUFFIX: Variable<Text> = Variable::new("]");

/// Insert the value of WIDGET.
#[function]
fn widget_item_value_create(editor: &Editor, widget: Widget) -> Result<()> {
    insert_plainly(editor, widget.raw(editor, ":value"))
}

/// Return non-nil if the value of WIDGET is `equal' to VALUE.
#[function]
fn widget_item_match(editor: &Editor, widget: Widget, value: Value) -> Result<bool> {
    editor.equal(&widget.raw(editor, ":value"), &value)
}

/// If VALUES start with the elements of the value of WIDGET, return a cons of those and the rest.
#[function]
fn widget_item_match_inline(editor: &Editor, widget: Widget, values: Value) -> Result<Option<Split>> {
    let own = widget.raw(editor, ":value");
    let count = own.iter().count();
    let taken: Vec<Value> = values.iter().take(count).collect();
    let is_match = editor.equal(&own, &taken.clone().into_lisp(editor))?;
    is_match.then(|| Ok((taken, editor.call("nthcdr", (count, values))?))).transpose()
}

/// Insert the label of WIDGET.
#[function]
fn widget_push_button_value_create(editor: &Editor, widget: Widget) -> Result<()> {
    editor.insert(WIDGET_PUSH_BUTTON_PREFIX.get(editor)?)?;
    insert_plainly(editor, widget.raw(editor, ":tag").non_nil().unwrap_or_else(|| widget.raw(editor, ":value")))?;
    editor.insert(WIDGET_PUSH_BUTTON_SUFFIX.get(editor)?)
}

/// Call the `:opener' of WIDGET with its value. EVENT is ignored.
#[function(name = "widget--follow-link")]
fn follow_link(editor: &Editor, widget: Widget, _event: Option<Value>) -> Result<()> {
    editor.funcall(&widget.raw(editor, ":opener"), (widget.value::<Value>(editor)?,))
}

/// Insert the text for the state of WIDGET.
#[function]
fn widget_toggle_value_create(editor: &Editor, widget: Widget) -> Result<()> {
    let label: Option<Text> = widget.get(editor, if widget.value(editor)? { ":on" } else { ":off" })?;
    label.map_or(Ok(()), |label| editor.insert(label))
}

/// Switch WIDGET over, in answer to EVENT.
#[function(aliases = ["widget-checkbox-action"])]
fn widget_toggle_action(editor: &Editor, widget: Widget, event: Option<Value>) -> Result<Value> {
    widget.set_value(editor, !widget.value::<bool>(editor)?)?;
    widget_item_action(editor, widget, event)
}

/// Return the documentation of FUNCTION, or nil if it is not defined.
#[function(name = "widget--function-documentation")]
fn function_documentation(editor: &Editor, function: Value) -> Result<Value> {
    Ok(editor.attempt("error", || editor.call("documentation", (function,)))?.unwrap_or_default())
}

/// Insert the first line of WIDGET, or all of it if its parent has `:documentation-shown'.
#[function]
fn widget_documentation_string_value_create(editor: &Editor, widget: Widget) -> Result<()> {
    let doc: String = widget.value(editor)?;
    let is_whole = widget.parent(editor).is_some_and(|parent| parent.has(editor, ":documentation-shown"));
    let lines: Vec<&str> = doc.trim_end().lines().collect();
    let insert_line = |line: &str| {
        widget.indent(editor)?;
        let margin = " ".repeat(editor.call("current-column", ())?).into_lisp(editor);
        editor.insert(
            editor.propertize(line, &[("face", WIDGET_DOCUMENTATION.into_lisp(editor)), ("wrap-prefix", margin)])?,
        )
    };
    let Some((first, rest)) = lines.split_first() else { return Ok(()) };
    insert_line(first)?;
    if !rest.is_empty() {
        editor.insert(' ')?;
        let button = editor.read(r#"(visibility :off "More" :always-active t :action widget-parent-action)"#)?;
        widget.draw_button(editor, Widget::convert(editor, button)?.holding(editor, is_whole)?)?;
    }
    editor.insert('\n')?;
    rest.iter().filter(|_| is_whole).try_for_each(|line| insert_line(line).and_then(|()| editor.insert('\n')))
}

/// Show all of WIDGET, or its first line only. EVENT is ignored.
#[function]
fn widget_documentation_string_action(editor: &Editor, widget: Widget, _event: Option<Value>) -> Result<()> {
    let parent: Widget = widget.get(editor, ":parent")?;
    parent.put(editor, ":documentation-shown", !parent.has(editor, ":documentation-shown"))?;
    widget.set_value(editor, widget.value::<Value>(editor)?)
}
