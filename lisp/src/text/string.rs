//! The string object.

use std::cell::{Cell, Ref, RefCell};
use std::ops::Range;

use super::Properties;
use super::character::is_char_start;
use crate::prelude::*;

pub type Str = Gc<LispString>;

pub struct LispString {
    text: RefCell<Text>,
    /// A character index and its byte offset, so that stepping through multibyte text is not quadratic.
    last_lookup: Cell<(u32, u32)>,
}

class!(leaf LispString, "string", "stringp");

impl Object for LispString {
    fn trace(&self, tracer: &mut Tracer) {
        self.text.borrow().properties.trace(tracer);
    }

    fn clear(&self) {
        self.text.take();
    }
}

impl Value {
    #[inline(always)]
    pub fn is_string(&self) -> bool {
        self.is::<LispString>()
    }

    #[inline(always)]
    pub fn as_string(&self) -> Option<&Str> {
        self.downcast()
    }
}

impl Str {
    #[inline]
    pub fn from_text(text: Text) -> Str {
        let has_properties = !text.properties.is_empty();
        let string = Gc::new(LispString { text: RefCell::new(text), last_lookup: Cell::new((0, 0)) });
        if has_properties {
            string.value().track();
        }
        string
    }

    /// Changes the text in place. That fails while Rust code further up the stack is reading it.
    pub fn modify<V>(&self, change: impl FnOnce(&mut Text) -> V) -> Result<V> {
        let Ok(mut text) = self.text.try_borrow_mut() else { bail!("Attempt to modify a string that is in use") };
        let size = text.bytes().len();
        let result = change(&mut text);
        if text.bytes().len() != size || !text.is_narrow() {
            self.last_lookup.set((0, 0));
        }
        if !text.properties.is_empty() {
            self.value().track();
        }
        Ok(result)
    }

    pub fn set_char(&self, index: usize, c: Char) -> Result<()> {
        let offset = self.byte_offset(index);
        self.modify(|text| text.replace_char(offset, c))
    }

    pub fn modify_properties<V>(&self, change: impl FnOnce(&mut Properties) -> V) -> Result<V> {
        self.modify(|text| change(&mut text.properties))
    }
}

impl LispString {
    #[inline(always)]
    pub fn text(&self) -> Ref<'_, Text> {
        self.text.borrow()
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.text().len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The byte offset of character `index`, which is at most the length.
    #[inline]
    pub fn byte_offset(&self, index: usize) -> usize {
        let text = self.text();
        if text.is_narrow() {
            return index;
        }
        let (known_index, known_offset) = self.last_lookup.get();
        let (known_index, known_offset) = (known_index as usize, known_offset as usize);
        let offset = if index >= known_index {
            text.advance(known_offset, index - known_index)
        } else if index < known_index / 2 {
            text.advance(0, index)
        } else {
            let mut starts = (0..known_offset).rev().filter(|&offset| is_char_start(text.bytes()[offset]));
            starts.nth(known_index - index - 1).unwrap_or(0)
        };
        self.remember(index, offset);
        offset
    }

    /// The index of the character at byte `offset`.
    pub fn char_index(&self, offset: usize) -> usize {
        let text = self.text();
        if text.is_narrow() {
            return offset;
        }
        let (known_index, known_offset) = self.last_lookup.get();
        let index = match offset.checked_sub(known_offset as usize) {
            Some(_) => known_index as usize + text.count_chars(known_offset as usize..offset),
            None => known_index as usize - text.count_chars(offset..known_offset as usize),
        };
        self.remember(index, offset);
        index
    }

    fn remember(&self, index: usize, offset: usize) {
        if let Ok(offset) = u32::try_from(offset) {
            self.last_lookup.set((index as u32, offset));
        }
    }

    #[inline]
    pub fn char_at(&self, index: usize) -> Option<Char> {
        (index < self.len()).then(|| self.text().char_at_byte(self.byte_offset(index)).0)
    }

    /// The characters in `range`, with their properties.
    pub fn slice(&self, range: Range<usize>) -> Text {
        self.text().slice_at(self.byte_offset(range.start)..self.byte_offset(range.end), range)
    }
}
