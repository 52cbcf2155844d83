//! The syntax that starts with `#`.

use std::collections::HashSet;

use super::{READ_CIRCLE, Reader, ascii, invalid, is_delimiter};
use crate::data::bool_vector::BoolVector;
use crate::data::char_table::CharTable;
use crate::data::hash_table::HashTable;
use crate::data::vector::Record;
use crate::eval::closure::make_interpreted_closure;
use crate::prelude::*;

impl Reader<'_> {
    pub(super) fn hash_syntax(&mut self) -> Result<Value> {
        let c = self.source.next()?.ok_or_else(|| invalid("#"))?;
        match ascii(c) {
            '\'' => Ok(list![sym!("function"), self.object()?]),
            '#' => Ok(intern("").into()),
            ':' => Ok(Symbol::uninterned(&Text::from_multibyte(self.name()?)).into()),
            '_' => Ok(crate::symbol::obarray::standard().intern(&self.name()?).into()),
            '$' => Ok(crate::load::LOAD_FILE_NAME.get()),
            'b' | 'B' => self.integer(2),
            'o' | 'O' => self.integer(8),
            'x' | 'X' => self.integer(16),
            's' if self.consume('(')? => structure(self.items_until(')')?),
            '(' => propertized_string(&self.items_until(')')?),
            '[' => closure(&self.items_until(']')?.into()),
            '^' if self.consume('[')? => Ok(CharTable::from_contents(&self.items_until(']')?.into())?.into()),
            '&' => self.bool_vector(),
            '0'..='9' => self.source.unread(c).and_then(|()| self.numbered()),
            _ => Err(invalid(Text::from_iter(['#' as Char, c]))),
        }
    }

    fn name(&mut self) -> Result<Vec<u8>> {
        let first = self.next_if(|c| !is_delimiter(c))?;
        Ok(self.token(first)?.0.into_vec())
    }

    fn integer(&mut self, radix: u32) -> Result<Value> {
        let number = crate::number::parse(&self.name()?, radix).filter(Value::is_integer);
        number.ok_or_else(|| invalid(format!("integer, radix {radix}")))
    }

    fn count(&mut self) -> Result<usize> {
        let mut count = 0_usize;
        while let Some(digit) = self.next_if(|c| ascii(c).is_ascii_digit())? {
            count = count.saturating_mul(10).saturating_add(digit as usize - usize::from(b'0'));
        }
        Ok(count)
    }

    fn bool_vector(&mut self) -> Result<Value> {
        let length = self.count()?;
        let bits = if self.consume('"')? { self.string()? } else { return Err(invalid("#&")) };
        if bits.is_multibyte() || bits.len() != length.div_ceil(8) {
            return Err(invalid("#&..."));
        }
        Ok(BoolVector::from_bytes(length, bits.bytes().iter().copied()).into())
    }

    /// `#NrDIGITS`, `#N=OBJECT` or `#N#`.
    fn numbered(&mut self) -> Result<Value> {
        let number = self.count()?;
        match ascii(self.required()?) {
            'r' | 'R' if (2..=36).contains(&number) => self.integer(number as u32),
            'r' | 'R' => Err(invalid(format!("integer, radix {number}"))),
            '=' if READ_CIRCLE.is_true() => {
                let placeholder = cons(NIL, NIL);
                self.labels.insert(number, placeholder.clone());
                let object = self.object()?;
                if object == placeholder {
                    return Err(invalid("nonsensical self-reference"));
                }
                self.labels.insert(number, object.clone());
                substitute(&object, &placeholder)?;
                Ok(object)
            }
            '#' => self.labels.get(&number).cloned().ok_or_else(|| invalid(format!("#{number}#"))),
            other => Err(invalid(format!("#{number}{other}"))),
        }
    }
}

fn structure(items: Vec<Value>) -> Result<Value> {
    match items.split_first() {
        None => Err(invalid("#s")),
        Some((kind, settings)) if *kind == sym!("hash-table") => {
            let settings = Value::list(settings);
            let table = HashTable::new(&settings.plist_get(&sym!("test")), &settings.plist_get(&sym!("weakness")))?;
            let data = settings.plist_get(&sym!("data"));
            if data.to_vec()?.len() % 2 == 1 {
                bail!("Hash table data length is odd");
            }
            data.pairs().try_for_each(|(key, value)| table.put(&key, value))?;
            Ok(table.into())
        }
        Some(_) => Ok(Record::new(items).into()),
    }
}

fn propertized_string(items: &[Value]) -> Result<Value> {
    let Some((string, intervals)) = items.split_first().and_then(|(first, rest)| Some((first.as_string()?, rest)))
    else {
        return Err(invalid("#"));
    };
    for interval in intervals.chunks(3) {
        let [start, end, plist] = interval else { return Err(invalid("Invalid string property list")) };
        let range = crate::primitives::sequence::index_range(string.value(), string.len(), start, end)?;
        string.modify_properties(|properties| properties.set(range, plist.clone()))?;
    }
    Ok(string.into())
}

fn closure(slots: &Value) -> Result<Value> {
    if !slots.car().is_list() || !slots.nth(1).is_cons() {
        return Err(invalid("Invalid byte-code object"));
    }
    let interactive = slots.nth_tail(5).non_nil().map(|spec| cons(sym!("interactive"), spec));
    Ok(make_interpreted_closure(slots.car(), slots.nth(1), slots.nth(2), slots.nth(4).non_nil(), interactive)?.into())
}

/// Replaces `placeholder` by `object` throughout `object`.
fn substitute(object: &Value, placeholder: &Value) -> Result<()> {
    let (mut seen, mut pending) = (HashSet::new(), vec![object.clone()]);
    while let Some(container) = pending.pop() {
        let mut fixed = |child: Value| {
            if child != *placeholder && seen.insert(child.bits()) {
                pending.push(child.clone());
            }
            if child == *placeholder { object.clone() } else { child }
        };
        if let Some(cell) = container.as_cons() {
            cell.set_car(fixed(cell.car()));
            cell.set_cdr(fixed(cell.cdr()));
        } else if let Some(slots) = container.as_slots() {
            slots.iter().for_each(|slot| slot.set(fixed(slot.get())));
        } else if let Some(table) = container.downcast::<HashTable>() {
            table.entries().try_for_each(|(key, value)| table.put(&key, fixed(value)))?;
        } else if let Some(string) = container.as_string() {
            string.text().properties.intervals().for_each(|(_, plist)| drop(fixed(plist)));
        } else if let Some(closure) = container.downcast::<crate::eval::closure::Closure>() {
            fixed(closure.lambda.source.clone());
            fixed(closure.lambda.environment.as_value().clone());
        }
    }
    Ok(())
}
