//! Text properties.

use std::ops::Range;

use crate::prelude::*;

impl Editor {
    /// The text property `name` of the character after `position`.
    pub fn text_property<T: FromLisp>(&self, position: Position, name: &'static str) -> Result<T> {
        self.call("get-text-property", (position, sym(name)))
    }

    /// Like `text_property`, but the overlays there come first.
    pub fn char_property<T: FromLisp>(&self, position: Position, name: &'static str) -> Result<T> {
        self.call("get-char-property", (position, sym(name)))
    }

    pub fn put_text_property(&self, range: Range<Position>, name: &'static str, value: impl IntoLisp) -> Result<()> {
        self.run("put-text-property", (range.start, range.end, sym(name), value))
    }

    pub fn remove_text_property(&self, range: Range<Position>, name: &'static str) -> Result<()> {
        self.run("remove-list-of-text-properties", (range.start, range.end, self.list((sym(name),))))
    }

    /// Shows the text in `range` in `face`, over the faces that it has.
    pub fn add_face(&self, range: Range<Position>, face: impl IntoLisp) -> Result<()> {
        self.run("add-face-text-property", (range.start, range.end, face))
    }

    /// The nearest position from `from` towards `limit`, in either direction, where the text property `name` changes;
    /// or else `limit`.
    pub fn property_change(&self, from: Position, name: &'static str, limit: Position) -> Result<Position> {
        let scan = if limit < from { "previous-single-property-change" } else { "next-single-property-change" };
        self.call(scan, (from, sym(name), (), limit))
    }

    /// A copy of `text` with more properties.
    pub fn propertize(&self, text: impl IntoLisp, properties: &[(&'static str, Value)]) -> Result<Text> {
        let plist = properties.iter().flat_map(|(name, value)| [self.symbol(name), value.clone()]);
        let arguments: Vec<Value> = std::iter::once(text.into_lisp(self)).chain(plist).collect();
        self.apply(&self.symbol("propertize"), &arguments)?.to(self)
    }
}

impl Text {
    /// The property `name` of the character at `index`.
    pub fn property<T: FromLisp>(&self, editor: &Editor, index: usize, name: &'static str) -> Result<T> {
        editor.call("get-text-property", (index, sym(name), self))
    }

    pub fn without_properties(&self, editor: &Editor) -> Result<Text> {
        editor.call("substring-no-properties", (self,))
    }
}
