//! Changing the case of buffer text.

use std::ops::Range;

use tenon_lisp::prelude::*;
use tenon_lisp::text::case::{Case, Casing};

use crate::buffer::current;
use crate::edit::{self, Insertion};
use crate::position::Position;

/// Converts `range`, and gives its new end.
fn convert(range: Range<usize>, case: Case) -> Result<usize> {
    let old = current().plain_text(range.clone());
    let new = Casing::current().convert(&old, case);
    let same_start = old.chars().zip(new.chars()).take_while(|(old, new)| old == new).count();
    let same_end = old.chars().rev().zip(new.chars().rev()).take_while(|(old, new)| old == new).count();
    let same_end = same_end.min(old.len().min(new.len()) - same_start);
    let (changed, text) = (range.start + same_start..range.end - same_end, new.slice(same_start..new.len() - same_end));
    match changed.len() == text.len() {
        true if changed.is_empty() => edit::barf_if_buffer_read_only(None)?,
        true => edit::substitute(range.clone(), &new)?,
        false => edit::replace(changed, &text, Insertion { inherits: true, is_before_markers: false })?,
    }
    Ok(range.start + new.len())
}

fn convert_region(beg: Position, end: Position, is_noncontiguous: bool, case: Case) -> Result<()> {
    let parts = if is_noncontiguous { call!("region-bounds")? } else { list![cons(beg.0, end.0)] };
    parts.iter().try_for_each(|part| convert(current().region(part.car().to()?, part.cdr().to()?)?, case).map(drop))
}

fn convert_words(count: i64, case: Case) -> Result<()> {
    let (buffer, point) = (current(), current().point());
    let other = crate::syntax::words::scan(&buffer, point, count)?.unwrap_or_else(|edge| edge);
    buffer.goto(convert(point.min(other)..point.max(other), case)?);
    Ok(())
}

/// Put the text between BEG and END in upper case.
#[primitive(interactive = "r")]
fn upcase_region(beg: Position, end: Position, region_noncontiguous_p: Flag) -> Result<()> {
    convert_region(beg, end, region_noncontiguous_p, Case::Upper)
}

/// Put the text between BEG and END in lower case.
#[primitive(interactive = "r")]
fn downcase_region(beg: Position, end: Position, region_noncontiguous_p: Flag) -> Result<()> {
    convert_region(beg, end, region_noncontiguous_p, Case::Lower)
}

/// Capitalize the words between BEG and END.
#[primitive(interactive = "r")]
fn capitalize_region(beg: Position, end: Position, region_noncontiguous_p: Flag) -> Result<()> {
    convert_region(beg, end, region_noncontiguous_p, Case::Capitalized)
}

/// Put the initials of the words between BEG and END in upper case.
#[primitive(interactive = "r")]
fn upcase_initials_region(beg: Position, end: Position, region_noncontiguous_p: Flag) -> Result<()> {
    convert_region(beg, end, region_noncontiguous_p, Case::Initials)
}

/// Put the next ARG words in upper case and move past them. If ARG is negative, take those before point.
#[primitive(interactive = "p")]
fn upcase_word(arg: i64) -> Result<()> {
    convert_words(arg, Case::Upper)
}

/// Put the next ARG words in lower case and move past them. If ARG is negative, take those before point.
#[primitive(interactive = "p")]
fn downcase_word(arg: i64) -> Result<()> {
    convert_words(arg, Case::Lower)
}

/// Capitalize the next ARG words and move past them. If ARG is negative, take those before point.
#[primitive(interactive = "p")]
fn capitalize_word(arg: i64) -> Result<()> {
    convert_words(arg, Case::Capitalized)
}
