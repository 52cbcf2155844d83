//! A typed view of widgets, for the plugins that build forms.

use std::ops::{Deref, Range};

use tenon_plugin_api::prelude::*;

/// No type builds on more than this many others, unless it builds on itself.
const LONGEST_LINEAGE: usize = 100;

/// A list of a type and properties. It is a description until it is drawn, and then a part of a buffer.
#[derive(Clone, PartialEq)]
pub struct Widget(Value);

impl FromLisp for Widget {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Widget> {
        if value.is_cons() { Ok(Widget(value)) } else { Err(Error::wrong_type(editor, "consp", &value)) }
    }
}

impl IntoLisp for Widget {
    fn into_lisp(self, _: &Editor) -> Value {
        self.0
    }
}

impl Deref for Widget {
    type Target = Value;

    fn deref(&self) -> &Value {
        &self.0
    }
}

impl Widget {
    /// The widget that a type such as `(repeat string)` describes, not yet drawn.
    pub fn convert(editor: &Editor, kind: impl IntoLisp) -> Result<Widget> {
        editor.call("widget-convert", (kind,))
    }

    /// The widget, and then the definitions of the types that it inherits from.
    pub fn lineage(&self, editor: &Editor) -> impl Iterator<Item = Value> {
        let base = |part: &Value| editor.property::<Option<Value>>(&part.car(), "widget-type").ok().flatten();
        std::iter::successors(Some(self.0.clone()), base).take(LONGEST_LINEAGE)
    }

    /// The value of `key`, if the widget or one of its types has one.
    pub fn lookup(&self, editor: &Editor, key: &Value) -> Option<Value> {
        self.lineage(editor).find_map(|part| part.cdr().pairs().find(|(name, _)| name == key)).map(|(_, value)| value)
    }

    pub fn raw(&self, editor: &Editor, key: &'static str) -> Value {
        self.lookup(editor, &editor.symbol(key)).unwrap_or_default()
    }

    pub fn get<T: FromLisp>(&self, editor: &Editor, key: &'static str) -> Result<T> {
        self.raw(editor, key).to(editor)
    }

    pub fn has(&self, editor: &Editor, key: &'static str) -> bool {
        self.raw(editor, key).is_true()
    }

    pub fn put(&self, editor: &Editor, key: &'static str, value: impl IntoLisp) -> Result<()> {
        self.put_key(editor, &editor.symbol(key), value.into_lisp(editor))
    }

    pub fn put_key(&self, editor: &Editor, key: &Value, value: Value) -> Result<()> {
        editor.run("setcdr", (self, editor.call::<Value>("plist-put", (self.cdr(), key, value))?))
    }

    /// Calls the function in `method` with the widget and a tuple of further arguments.
    pub fn apply<T: FromLisp>(&self, editor: &Editor, method: &'static str, rest: impl Arguments) -> Result<T> {
        editor.checkpoint()?;
        let arguments = [std::slice::from_ref(&self.0), rest.into_array(editor).as_ref()].concat();
        editor.apply(&self.raw(editor, method), &arguments)?.to(editor)
    }

    pub fn run(&self, editor: &Editor, method: &'static str, rest: impl Arguments) -> Result<()> {
        self.apply(editor, method, rest)
    }

    pub fn value<T: FromLisp>(&self, editor: &Editor) -> Result<T> {
        self.apply(editor, ":value-to-external", (self.apply::<Value>(editor, ":value-get", ())?,))
    }

    /// Gives the widget another value, and shows it.
    pub fn set_value(&self, editor: &Editor, value: impl IntoLisp) -> Result<()> {
        self.run(editor, ":value-set", (self.apply::<Value>(editor, ":value-to-internal", (value,))?,))
    }

    pub fn matches(&self, editor: &Editor, value: &Value) -> Result<bool> {
        self.apply(editor, ":match", (value,))
    }

    /// The part of the widget whose content is wrong, with the reason in its `:error`.
    pub fn fault(&self, editor: &Editor) -> Result<Option<Widget>> {
        self.apply(editor, ":validate", ())
    }

    pub fn parent(&self, editor: &Editor) -> Option<Widget> {
        self.get(editor, ":parent").ok()
    }

    /// The widget and those that it is within, innermost first.
    pub fn ancestry(&self, editor: &Editor) -> impl Iterator<Item = Widget> {
        std::iter::successors(Some(self.clone()), |widget| widget.parent(editor)).take(LONGEST_LINEAGE * 10)
    }

    pub fn children(&self, editor: &Editor) -> Result<Vec<Widget>> {
        self.get(editor, ":children")
    }

    pub fn first_child(&self, editor: &Editor) -> Result<Option<Widget>> {
        self.raw(editor, ":children").car().to(editor)
    }

    /// The types of the widget's parts or alternatives.
    pub fn args(&self, editor: &Editor) -> Result<Vec<Widget>> {
        self.get(editor, ":args")
    }

    /// The text that shows the widget.
    pub fn range(&self, editor: &Editor) -> Result<Range<Position>> {
        Ok(self.get(editor, ":from")?..self.get(editor, ":to")?)
    }

    /// A copy that can be changed and drawn apart from this one.
    pub fn copy(&self, editor: &Editor) -> Result<Widget> {
        editor.call::<Widget>("copy-sequence", (self,))?.apply(editor, ":copy", ())
    }

    /// A copy that holds `value`.
    pub fn holding(&self, editor: &Editor, value: impl IntoLisp) -> Result<Widget> {
        let copy = self.copy(editor)?;
        copy.put(editor, ":value", copy.apply::<Value>(editor, ":value-to-internal", (value,))?).map(|()| copy)
    }

    /// Draws `child` at point, as a part of this widget.
    pub fn draw(&self, editor: &Editor, child: Widget) -> Result<Widget> {
        child.put(editor, ":parent", self)?;
        if !child.has(editor, ":indent") {
            let steps = [self.raw(editor, ":indent"), self.raw(editor, ":offset"), child.raw(editor, ":extra-offset")];
            child.put(editor, ":indent", steps.iter().filter_map(Value::as_integer).fold(0, i64::saturating_add))?;
        }
        child.run(editor, ":create", ()).map(|()| child)
    }

    /// Like `draw`, for a control that has no share in the value.
    pub fn draw_button(&self, editor: &Editor, button: Widget) -> Result<Widget> {
        let button = self.draw(editor, button)?;
        self.put(editor, ":buttons", editor.cons(&button, self.raw(editor, ":buttons"))).map(|()| button)
    }

    /// Indents for the widget, if point is at the start of a line.
    pub fn indent(&self, editor: &Editor) -> Result<()> {
        match self.get::<Option<i64>>(editor, ":indent")? {
            Some(columns) if editor.is_at_line_start()? => editor.run("insert-char", (' ', columns)),
            _ => Ok(()),
        }
    }
}

/// Runs `body`, which may change the text of a form outside its fields.
pub fn redrawing<T>(editor: &Editor, body: impl FnOnce() -> Result<T>) -> Result<T> {
    editor.ignoring_read_only(|| editor.with_binding("inhibit-modification-hooks", true, body))
}
