//! The primitives that read, insert and delete text.

use tenon_lisp::prelude::*;
use tenon_lisp::text::case::{CASE_FOLD_SEARCH, Casing};
use tenon_lisp::text::character::char_to_byte;

use crate::buffer::{Buffer, ENABLE_MULTIBYTE, current};
use crate::edit::{self, Fragment, Insertion};
use crate::position::{Position, range_within};
use crate::undo::BUFFER_UNDO_LIST;
use crate::{lifecycle, marker, storage};

/// A character as Lisp sees it: a unibyte buffer's are below 256.
#[inline]
fn element(buffer: &Buffer, c: Option<Char>) -> Option<Char> {
    c.map(|c| if c < 0x80 || buffer.is_multibyte() { c } else { c & 0xFF })
}

/// Return the character after POS, by default point, or nil if there is none in the accessible portion.
#[primitive]
fn char_after(pos: Option<Position>) -> Option<Char> {
    let buffer = current();
    element(&buffer, buffer.char_after(pos.map_or(Some(buffer.point()), |pos| pos.within(buffer.accessible()))?))
}

/// Return the character before POS, by default point, or nil if there is none in the accessible portion.
#[primitive]
fn char_before(pos: Option<Position>) -> Option<Char> {
    char_after(Some(Position(pos.unwrap_or(current().point().into()).0 - 1)))
}

/// Return the character after point, or 0 at the end.
#[primitive]
fn following_char() -> Char {
    char_after(None).unwrap_or(0)
}

/// Return the character before point, or 0 at the start.
#[primitive]
fn preceding_char() -> Char {
    char_before(None).unwrap_or(0)
}

/// Return the byte at POSITION, by default point, in the current buffer or at that index in STRING.
#[primitive]
fn get_byte(position: Option<Position>, string: Option<&Str>) -> Result<u8> {
    let c = match string {
        Some(string) => string.text().wide_chars().nth(position.map_or(0, |index| index.0 as usize)),
        None => current().char_after(position.map_or(current().point(), |position| position.0 as usize)),
    };
    let c = c.ok_or_else(|| Error::out_of_range(string, position.map(|position| position.0)))?;
    char_to_byte(c).ok_or_else(|| Error::message(format!("Not an ASCII nor an 8-bit character: {c}")))
}

/// Return the text of the accessible portion.
#[primitive]
fn buffer_string() -> Text {
    current().text(current().accessible())
}

/// Return the text between START and END, with its properties.
#[primitive]
fn buffer_substring(start: Position, end: Position) -> Result<Text> {
    Ok(current().text(current().region(start, end)?))
}

/// Return the characters between START and END.
#[primitive]
fn buffer_substring_no_properties(start: Position, end: Position) -> Result<Text> {
    Ok(current().plain_text(current().region(start, end)?))
}

fn insert_all(arguments: &[Value], how: Insertion) -> Result<()> {
    arguments.iter().try_for_each(|argument| match (argument.as_string(), argument.as_char()) {
        // A copy, as a change hook could alter the string.
        (Some(string), _) => edit::insert(&string.slice(0..string.len()), how),
        (_, Some(c)) => edit::insert(&Text::from_iter([c]), how),
        _ => Err(Error::wrong_type("char-or-string-p", argument)),
    })
}

/// Insert ARGS, which are strings and characters, before point.
#[primitive]
pub fn insert(args: &[Value]) -> Result<()> {
    insert_all(args, Insertion::default())
}

/// Like `insert', but the text takes on the sticky properties of its neighbours.
#[primitive]
fn insert_and_inherit(args: &[Value]) -> Result<()> {
    insert_all(args, Insertion { inherits: true, is_before_markers: false })
}

/// Like `insert', but all the markers at point end up after the text.
#[primitive]
fn insert_before_markers(args: &[Value]) -> Result<()> {
    insert_all(args, Insertion { inherits: false, is_before_markers: true })
}

/// Like `insert-before-markers', but the text takes on the sticky properties of its neighbours.
#[primitive]
fn insert_before_markers_and_inherit(args: &[Value]) -> Result<()> {
    insert_all(args, Insertion { inherits: true, is_before_markers: true })
}

/// Insert CHARACTER, COUNT times if that is given. INHERIT gives it the sticky properties of its neighbours.
#[primitive]
pub fn insert_char(character: Char, count: Option<i64>, inherit: Flag) -> Result<()> {
    let count = usize::try_from(count.unwrap_or(1)).unwrap_or(0);
    tenon_lisp::value::check_allocation(count, 4)?;
    edit::insert(
        &std::iter::repeat_n(character, count).collect(),
        Insertion { inherits: inherit, is_before_markers: false },
    )
}

/// Insert BYTE, COUNT times. INHERIT gives it the sticky properties of its neighbours.
#[primitive]
fn insert_byte(byte: i64, count: i64, inherit: Flag) -> Result<()> {
    let byte = u8::try_from(byte).map_err(|_| signal!("args-out-of-range", byte, 0, 255))?;
    insert_char(tenon_lisp::text::character::byte_to_char(byte), Some(count), inherit)
}

/// Insert the text of BUFFER between START and END, by default all that is accessible.
#[primitive]
fn insert_buffer_substring(buffer: &Value, start: Option<Position>, end: Option<Position>) -> Result<()> {
    let source = lifecycle::live(buffer)?;
    edit::insert(&source.text(source.region_or_all(start, end)?), Insertion::default())
}

/// Delete the text between START and END.
#[primitive(interactive = "r")]
fn delete_region(start: Position, end: Position) -> Result<()> {
    edit::delete(current().region(start, end)?)
}

/// Delete the text between START and END, and return it.
#[primitive]
fn delete_and_extract_region(start: Position, end: Position) -> Result<Text> {
    let text = buffer_substring(start, end)?;
    delete_region(start, end).map(|()| text)
}

/// Delete the N characters after point, or before it if N is negative. KILLFLAG saves them in the kill ring.
#[primitive(interactive = "p\nP")]
fn delete_char(n: i64, killflag: Flag) -> Result<()> {
    let (buffer, point) = (current(), current().point());
    let Some(other) = Position(point as i64 + n).within(buffer.accessible()) else {
        return Err(if n < 0 { signal!("beginning-of-buffer") } else { signal!("end-of-buffer") });
    };
    if n.abs() < 2 {
        crate::undo::undo_auto_amalgamate();
    }
    if killflag { call!("kill-region", point, other).map(drop) } else { delete_region(point.into(), other.into()) }
}

/// Delete all the text of the current buffer, whatever its restriction.
#[primitive(interactive = "*")]
pub fn erase_buffer() -> Result<()> {
    crate::excursion::widen();
    edit::delete(current().accessible())
}

/// Replace each FROMCHAR between START and END by TOCHAR. NOUNDO records nothing and keeps the buffer unmodified.
#[primitive]
fn subst_char_in_region(start: Position, end: Position, fromchar: Char, tochar: Char, noundo: Flag) -> Result<()> {
    let (buffer, range) = (current(), current().region(start, end)?);
    let is_wanted = |position: &usize| char_after(Some((*position).into())) == Some(fromchar);
    let Some((first, last)) = range.clone().find(is_wanted).zip(range.rev().find(is_wanted)) else { return Ok(()) };
    let old = buffer.plain_text(first..last + 1);
    let mut new = old.empty_like();
    old.chars().for_each(|c| new.push_element(if c == fromchar { tochar } else { c }));
    if !noundo {
        return edit::substitute(first..last + 1, &new);
    }
    let was_modified = buffer.is_modified();
    BUFFER_UNDO_LIST
        .while_bound(T, || edit::substitute(first..last + 1, &new))
        .map(|()| buffer.set_modified(was_modified))
}

/// Replace each character between START and END by its element in TABLE, a string or char-table, if it has one.
/// Return how many changed.
#[primitive(interactive = "r")]
fn translate_region(start: Position, end: Position, table: &Value) -> Result<usize> {
    let range = current().region(start, end)?;
    let old = current().plain_text(range.clone());
    let translate =
        |c: Char| tenon_lisp::primitives::sequence::aref(table, &c.into()).ok().and_then(|new| new.as_char());
    let mut new = old.empty_like();
    old.chars().for_each(|c| new.push_element(translate(c).unwrap_or(c)));
    let count = old.chars().zip(new.chars()).filter(|(old, new)| old != new).count();
    if count > 0 { edit::substitute(range, &new).map(|()| count) } else { Ok(0) }
}

/// Exchange the text from STARTR1 to ENDR1 with that from STARTR2 to ENDR2.
/// Markers and point move with their text, unless LEAVE-MARKERS is non-nil.
#[primitive]
fn transpose_regions(
    startr1: Position,
    endr1: Position,
    startr2: Position,
    endr2: Position,
    leave_markers: Flag,
) -> Result<()> {
    let buffer = current();
    let mut ranges = [buffer.region(startr1, endr1)?, buffer.region(startr2, endr2)?];
    ranges.sort_by_key(|range| (range.start, range.end));
    let [first, second] = ranges;
    if second.start < first.end {
        bail!("Transposed regions overlap");
    }
    let whole = first.start..second.end;
    let follow = |position: usize| match position {
        _ if leave_markers || !whole.contains(&position) => position,
        _ if position < first.end => position + (second.end - first.end),
        _ if position < second.start => position + second.len() - first.len(),
        _ => position - (second.start - first.start),
    };
    let mut text = buffer.text(second.clone());
    text.push_text(&buffer.text(first.end..second.start));
    text.push_text(&buffer.text(first.clone()));
    let (markers, point) = (marker::within(&buffer, whole.clone()), buffer.point());
    edit::replace(whole.clone(), &text, Insertion::default())?;
    for (marker, position) in markers {
        marker.buffer().into_iter().for_each(|owner| marker.place(&owner, follow(position)));
    }
    buffer.goto(follow(point));
    Ok(())
}

/// Compare the text of BUFFER1 from START1 to END1 with that of BUFFER2 from START2 to END2; nil takes the default.
/// Return 0 if they match, or else one more than the number of characters that do, negated if the first is less.
#[primitive]
fn compare_buffer_substrings(
    buffer1: &Value,
    start1: Nullable<Position>,
    end1: Nullable<Position>,
    buffer2: &Value,
    start2: Nullable<Position>,
    end2: Nullable<Position>,
) -> Result<i64> {
    let folding = CASE_FOLD_SEARCH.is_true().then(Casing::current);
    let chars = |buffer, start, end| -> Result<Vec<Char>> {
        let buffer = lifecycle::live(buffer)?;
        let text = buffer.plain_text(buffer.region_or_all(start, end)?);
        Ok(text.wide_chars().map(|c| folding.as_ref().map_or(c, |casing| casing.fold(c))).collect())
    };
    let (a, b) = (chars(buffer1, start1, end1)?, chars(buffer2, start2, end2)?);
    Ok(a.cmp(&b) as i64 * (1 + a.iter().zip(&b).take_while(|(a, b)| a == b).count() as i64))
}

/// The number of bytes before each position is that of the text in Lisp's representation.
fn bytes_before(buffer: &Buffer, position: usize) -> usize {
    buffer.plain_text(1..position).bytes().len()
}

/// Return the byte position of POSITION, counting from 1, or nil if it is outside the buffer.
#[primitive]
fn position_bytes(position: Position) -> Option<usize> {
    position.within(current().whole()).map(|position| bytes_before(&current(), position) + 1)
}

/// Return the position of the character that holds the byte at BYTEPOS, or nil if that is outside the buffer.
#[primitive]
fn byte_to_position(bytepos: i64) -> Option<usize> {
    let text = current().plain_text(current().whole());
    let offset = range_within(1..text.bytes().len() + 1, Position(bytepos), Position(bytepos)).ok()?.start;
    Some(if offset > text.bytes().len() { text.len() + 1 } else { text.count_chars(0..offset) })
}

/// Make the current buffer hold characters if FLAG is non-nil, and otherwise bytes. Return FLAG.
/// The bytes of the text stay the same, unless FLAG is `to', which makes each byte a character.
#[primitive]
pub fn set_buffer_multibyte(flag: &Value) -> Result<Value> {
    let buffer = current();
    if buffer.is_multibyte() == flag.is_true() {
        return Ok(flag.clone());
    }
    if buffer.contents().sharers.borrow().len() > 1 || buffer.accessible() != buffer.whole() {
        bail!("Cannot change the representation of a buffer that is narrowed or shares its text");
    }
    let (was_modified, has_undo) = (buffer.is_modified(), BUFFER_UNDO_LIST.get() != T);
    BUFFER_UNDO_LIST.set(T);
    // Only the runs beyond ASCII change, from the back, so that markers and properties elsewhere keep their places.
    let mut end = if *flag == sym!("to") { 1 } else { buffer.end() };
    while let Some(last) = (1..end).rev().find(|&position| buffer.char_at(position) >= 0x80) {
        end = (1..last).rev().find(|&position| buffer.char_at(position) < 0x80).map_or(1, |ascii| ascii + 1);
        let text = buffer.plain_text(end..last + 1);
        let bytes = text.to_external();
        let stored = if flag.is_true() {
            storage::store_utf8(&bytes)
        } else {
            storage::store_bytes(bytes.iter().copied()).into()
        };
        let properties = tenon_lisp::text::Properties::uniform(stored.chars().count(), buffer.text_properties(end));
        edit::apply(&buffer, end..last + 1, Fragment { stored, properties }, Insertion::default());
    }
    buffer.contents().is_unibyte.set(flag.is_nil());
    ENABLE_MULTIBYTE.set(flag.is_true());
    BUFFER_UNDO_LIST.set(!has_undo);
    buffer.set_modified(was_modified);
    Ok(flag.clone())
}
