//! Random edits, checked against a plain vector of characters.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use tenon_lisp::prelude::{Gc, NIL, Text, Value, call, sym};

use crate::edit::{self, Insertion};
use crate::{Buffer, Marker, buffer, lifecycle, undo};

#[derive(Clone, Debug)]
enum Step {
    Insert(usize, String),
    Delete(usize, usize),
    Mark(usize, bool),
    Colour(usize, usize, i64),
}

fn step() -> impl Strategy<Value = Step> {
    prop_oneof![
        (any::<usize>(), "[aé漢\n]{1,90}").prop_map(|(at, text)| Step::Insert(at, text)),
        (any::<usize>(), 0..40_usize).prop_map(|(at, length)| Step::Delete(at, length)),
        (any::<usize>(), any::<bool>()).prop_map(|(at, advances)| Step::Mark(at, advances)),
        (any::<usize>(), 0..40_usize, 1..4_i64).prop_map(|(at, length, colour)| Step::Colour(at, length, colour)),
    ]
}

fn fresh_buffer() -> Gc<Buffer> {
    thread_local!(static IS_STARTED: Cell<bool> = const { Cell::new(false) });
    if !IS_STARTED.replace(true) {
        tenon_lisp::initialize().and_then(|()| crate::initialize()).unwrap();
    }
    let buffer = call!("generate-new-buffer", "test").and_then(|new| lifecycle::existing(&new)).unwrap();
    buffer::make_current(&buffer);
    buffer
}

fn contents(buffer: &Buffer) -> Vec<(char, Option<i64>)> {
    let colour = |position| buffer.text_property(position, &sym!("colour")).as_fixnum();
    buffer.whole().map(|position| (char::from_u32(buffer.char_at(position)).unwrap(), colour(position))).collect()
}

proptest! {
    #![proptest_config(Config { cases: 12, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn edits_markers_properties_and_undo_agree_with_a_model(steps in prop::collection::vec(step(), 1..900)) {
        let buffer = fresh_buffer();
        let (mut model, mut markers, mut history) = (Vec::new(), Vec::<(Gc<Marker>, usize)>::new(), Vec::new());
        for step in steps {
            let before = model.clone();
            let span = |at: usize, length: usize| at % (before.len() + 1)..(at % (before.len() + 1) + length).min(before.len());
            match step {
                Step::Insert(at, text) => {
                    let at = span(at, 0).start;
                    buffer.goto(at + 1);
                    edit::insert(&Text::from(text.as_str()), Insertion::default()).unwrap();
                    model.splice(at..at, text.chars().map(|c| (c, None)));
                    for (_, place) in markers.iter_mut().filter(|(marker, place)| *place > at || (*place == at && marker.advances())) {
                        *place += text.chars().count();
                    }
                }
                Step::Delete(at, length) => {
                    let range = span(at, length);
                    edit::delete(range.start + 1..range.end + 1).unwrap();
                    model.drain(range.clone());
                    markers.iter_mut().for_each(|(_, place)| *place -= (*place).clamp(range.start, range.end) - range.start);
                }
                Step::Mark(at, advances) => {
                    let marker = Marker::at(&buffer, span(at, 0).start + 1);
                    marker.set_advances(advances);
                    markers.push((marker, span(at, 0).start));
                }
                Step::Colour(at, length, colour) => {
                    let range = span(at, length);
                    call!("put-text-property", range.start + 1, range.end + 1, sym!("colour"), colour).unwrap();
                    model[range].iter_mut().for_each(|cell| cell.1 = Some(colour));
                }
            }
            if model != before {
                undo::undo_boundary();
                history.push(before);
            }
            prop_assert!(markers.iter().all(|(marker, place)| marker.position() == Some(place + 1)));
        }
        prop_assert_eq!(contents(&buffer), model);
        let mut pending: Value = undo::BUFFER_UNDO_LIST.get().cdr();
        for (index, earlier) in history.iter().enumerate().rev() {
            pending = call!("primitive-undo", 1, pending).unwrap();
            prop_assert!(index % 50 != 0 || contents(&buffer) == *earlier);
        }
        prop_assert!(pending == NIL && !buffer.is_modified());
    }
}
