//! Read and write JSON.

mod encode;
mod input;
mod parse;
mod path;
mod pretty;
mod read;
mod serialize;
mod shape;

use tenon_plugin_api::prelude::*;

/// How deep the functions that recurse may go.
const MAX_RECURSION: usize = 200;

/// Return t: JSON can be parsed and serialized.
#[function(errors = [
    ("json-error error", "Unknown JSON error"),
    ("json-parse-error json-error error", "could not parse JSON stream"),
    ("json-end-of-file json-parse-error end-of-file json-error error", "End of file while parsing JSON"),
    ("json-trailing-content json-parse-error json-error error", "trailing content after JSON stream"),
    ("json-object-too-deep json-error error", "object cyclic or Lisp evaluation too deep"),
    ("json-utf8-decode-error json-error error", "invalid utf-8 encoding"),
    ("json-invalid-surrogate-error json-error error", "invalid surrogate pair"),
    ("json-number-out-of-range-error json-error error", "number out of range"),
    ("json-escape-sequence-error json-parse-error json-error error", "invalid escape sequence"),
    ("json-readtable-error json-error error", "JSON readtable error"),
    ("json-unknown-keyword json-error error", "Unrecognized keyword"),
    ("json-number-format json-error error", "Invalid number format"),
    ("json-string-escape json-error error", "Bad Unicode escape"),
    ("json-string-format json-error error", "Bad string format"),
    ("json-key-format json-error error", "Bad JSON object key"),
    ("json-object-format json-error error", "Bad JSON object"),
    ("json-array-format json-error error", "Bad JSON array"),
])]
fn json_available_p() -> bool {
    true
}
