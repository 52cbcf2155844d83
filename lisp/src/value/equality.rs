//! `eql` and `equal`, and the hashes that agree with them.

use std::collections::HashSet;
use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::fast::FixedState;

use super::Value;
use crate::data::vector::{Record, Vector};
use crate::error::{Error, Result};
use crate::eval::closure::Closure;
use crate::number::Bignum;

/// The nesting from which `equal` remembers the pairs it is comparing, in case they are cyclic.
const CYCLE_WATCH_DEPTH: usize = 10;
const DEPTH_LIMIT: usize = 200;
const HASHED_DEPTH: usize = 3;
const HASHED_ELEMENTS: usize = 7;

/// Whether the text properties of strings count in a comparison.
#[derive(Clone, Copy, PartialEq)]
pub enum TextProperties {
    Ignore,
    Compare,
}

impl Value {
    #[inline]
    pub fn eql(&self, other: &Value) -> bool {
        self == other
            || match (self.as_float(), other.as_float()) {
                (Some(a), Some(b)) => a.to_bits() == b.to_bits(),
                _ => self.downcast::<Bignum>().zip(other.downcast::<Bignum>()).is_some_and(|(a, b)| a.0 == b.0),
            }
    }

    #[inline]
    pub fn equal(&self, other: &Value) -> Result<bool> {
        if self == other || self.counts().is_none() || other.counts().is_none() {
            return Ok(self == other);
        }
        if let (Some(a), Some(b)) = (self.as_string(), other.as_string()) {
            return Ok(*a.text() == *b.text());
        }
        self.equal_with(other, TextProperties::Ignore)
    }

    pub fn equal_with(&self, other: &Value, properties: TextProperties) -> Result<bool> {
        crate::eval::stack::check()?;
        Comparison { properties, in_progress: HashSet::default() }.equal(self, other, 0)
    }

    #[inline]
    pub fn hash_eq(&self) -> u64 {
        FixedState::default().hash_one(self.bits())
    }

    #[inline]
    pub fn hash_eql(&self) -> u64 {
        if self.is_number() && self.as_fixnum().is_none() { self.hash_equal() } else { self.hash_eq() }
    }

    pub fn hash_equal(&self) -> u64 {
        let mut hasher = FixedState::default().build_hasher();
        feed(self, &mut hasher, 0);
        hasher.finish()
    }
}

struct Comparison {
    properties: TextProperties,
    in_progress: HashSet<(usize, usize), FixedState>,
}

impl Comparison {
    fn equal(&mut self, a: &Value, b: &Value, depth: usize) -> Result<bool> {
        if a.eql(b) {
            return Ok(true);
        }
        if depth > DEPTH_LIMIT {
            return Err(Error::message("Stack overflow in equal"));
        }
        let is_container = a.is_cons() || a.is::<Vector>() || a.is::<Record>() || a.is::<Closure>();
        if depth > CYCLE_WATCH_DEPTH && is_container && !self.in_progress.insert((a.bits(), b.bits())) {
            return Ok(true);
        }
        if a.is_cons() {
            return self.lists(a, b, depth);
        }
        let (Some(class), Some(other_class)) = (a.class(), b.class()) else { return Ok(false) };
        if !std::ptr::eq(class, other_class) {
            return Ok(false);
        }
        if let (Some(a), Some(b)) = (a.as_string(), b.as_string()) {
            let (a, b) = (a.text(), b.text());
            return Ok(*a == *b && (self.properties == TextProperties::Ignore || a.properties.equal(&b.properties)?));
        }
        if let (Some(a), Some(b)) = (a.as_slots(), b.as_slots()) {
            return Ok(a.len() == b.len() && self.all(a.values().zip(b.values()), depth)?);
        }
        if let (Some(a), Some(b)) = (a.downcast::<Closure>(), b.downcast::<Closure>()) {
            return self.lists(&a.slots().into(), &b.slots().into(), depth);
        }
        a.as_object().map_or(Ok(false), |object| object.equals(b))
    }

    fn all(&mut self, pairs: impl Iterator<Item = (Value, Value)>, depth: usize) -> Result<bool> {
        for (a, b) in pairs {
            if !self.equal(&a, &b, depth + 1)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn lists(&mut self, a: &Value, b: &Value, depth: usize) -> Result<bool> {
        let mut other = b.clone();
        for tail in a.tails() {
            let tail = tail?;
            if !other.is_cons() || !self.equal(&tail.car(), &other.car(), depth + 1)? {
                return Ok(false);
            }
            other = other.cdr();
            let rest = tail.cdr();
            if !rest.is_cons() || rest == other {
                return self.equal(&rest, &other, depth + 1);
            }
        }
        Ok(true)
    }
}

fn feed(value: &Value, hasher: &mut impl Hasher, depth: usize) {
    if depth > HASHED_DEPTH {
        return;
    }
    if let Some(string) = value.as_string() {
        hasher.write(string.text().bytes());
    } else if value.is_cons() {
        let mut rest = value.clone();
        for _ in 0..HASHED_ELEMENTS {
            let Some(cell) = rest.as_cons() else { return feed(&rest, hasher, depth + 1) };
            feed(&cell.car(), hasher, depth + 1);
            rest = cell.cdr();
        }
    } else if let Some(slots) = value.as_slots() {
        slots.values().take(HASHED_ELEMENTS).for_each(|slot| feed(&slot, hasher, depth + 1));
    } else if let Some(float) = value.as_float() {
        hasher.write_u64(float.to_bits());
    } else if let Some(bignum) = value.downcast::<Bignum>() {
        bignum.0.hash(hasher);
    } else {
        match value.class().map(|class| class.name) {
            // Two of these can be `equal` without being `eq`, and what they hold can change.
            Some(name @ ("marker" | "overlay" | "char-table" | "bool-vector" | "interpreted-function")) => {
                name.hash(hasher);
            }
            _ => hasher.write_usize(value.bits()),
        }
    }
}
