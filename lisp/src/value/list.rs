//! Walking and building lists.

use super::{Cons, NIL, Value, cons};
use crate::error::{Error, Result};

/// A list of the arguments, each converted to a value.
#[macro_export]
macro_rules! list {
    () => { $crate::value::NIL };
    ($first:expr $(, $rest:expr)* $(,)?) => { $crate::value::cons($first, $crate::list![$($rest),*]) };
}

/// The conses of a list. It ends with an error if the list is dotted or circular.
pub struct Tails {
    list: Value,
    /// The cons given out last, whose cdr is read only when the next one is wanted.
    current: Option<Cons>,
    /// Brent's cycle detection: a cons seen earlier, replaced whenever `steps` reaches a power of two.
    landmark: usize,
    steps: usize,
}

impl Iterator for Tails {
    type Item = Result<Cons>;

    #[inline(always)]
    fn next(&mut self) -> Option<Result<Cons>> {
        let rest = match self.current.take() {
            Some(current) => current.cdr(),
            None if self.steps == 0 => self.list.clone(),
            None => return None,
        };
        self.steps += 1;
        match rest.into_cons() {
            Ok(cell) if cell.bits() == self.landmark => Some(Err(Error::circular_list(&self.list))),
            Ok(cell) => {
                if self.steps.is_power_of_two() {
                    self.landmark = cell.bits();
                }
                self.current = Some(cell.clone());
                Some(Ok(cell))
            }
            Err(end) if end.is_nil() => None,
            Err(end) => Some(Err(Error::wrong_type("listp", &end))),
        }
    }
}

impl Value {
    #[inline(always)]
    pub fn tails(&self) -> Tails {
        Tails { list: self.clone(), current: None, landmark: 0, steps: 0 }
    }

    /// The elements of a list, ending with an error if it is dotted or circular.
    #[inline(always)]
    pub fn elements(&self) -> impl Iterator<Item = Result<Value>> + use<> {
        self.tails().map(|tail| tail.map(|cell| cell.car()))
    }

    /// The elements of a list, stopping quietly where it is dotted or circular.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = Value> + use<> {
        self.elements().map_while(Result::ok)
    }

    pub fn to_vec(&self) -> Result<Vec<Value>> {
        self.elements().collect()
    }

    /// The element at `index`, or nil.
    pub fn nth(&self, index: usize) -> Value {
        self.nth_tail(index).car()
    }

    /// What follows `count` elements, or nil.
    pub fn nth_tail(&self, count: usize) -> Value {
        (0..count).fold(self.clone(), |tail, _| tail.cdr())
    }

    /// Whether this list has an element `eq` to `element`.
    pub fn contains(&self, element: &Value) -> bool {
        self.tails().map_while(Result::ok).any(|cell| cell.car_is(element))
    }

    /// The first element of this alist whose car is `key`.
    pub fn assq(&self, key: &Value) -> Option<Cons> {
        self.iter().find(|entry| entry.starts_with(key)).and_then(|entry| entry.into_cons().ok())
    }

    /// The keys and values of this property list.
    pub fn pairs(&self) -> impl Iterator<Item = (Value, Value)> + use<> {
        let mut items = self.iter();
        std::iter::from_fn(move || Some((items.next()?, items.next()?)))
    }

    /// The value of `key` in this property list, if it is there.
    pub fn plist_find(&self, key: &Value) -> Option<Value> {
        self.pairs().find_map(|(name, value)| (name == *key).then_some(value))
    }

    pub fn plist_get(&self, key: &Value) -> Value {
        self.plist_find(key).unwrap_or(NIL)
    }

    /// `items` in front of `tail`.
    pub fn list_onto(items: &[Value], tail: Value) -> Value {
        items.iter().rev().fold(tail, |rest, item| cons(item, rest))
    }

    pub fn list(items: &[Value]) -> Value {
        Value::list_onto(items, NIL)
    }
}

/// Builds a list from front to back.
#[derive(Default)]
pub struct ListBuilder {
    head: Value,
    last: Option<Cons>,
}

impl ListBuilder {
    #[inline]
    pub fn push(&mut self, element: impl Into<Value>) {
        let cell = Cons::new(element.into(), NIL);
        self.attach(Value::from(&cell));
        self.last = Some(cell);
    }

    #[inline]
    fn attach(&mut self, tail: Value) {
        match &self.last {
            Some(last) => last.set_cdr(tail),
            None => self.head = tail,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.last.is_none()
    }

    pub fn finish(self) -> Value {
        self.head
    }

    pub fn finish_with(mut self, tail: Value) -> Value {
        self.attach(tail);
        self.head
    }
}

impl<V: Into<Value>> FromIterator<V> for Value {
    fn from_iter<I: IntoIterator<Item = V>>(items: I) -> Value {
        let mut list = ListBuilder::default();
        items.into_iter().for_each(|item| list.push(item));
        list.finish()
    }
}
