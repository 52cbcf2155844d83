//! Type predicates.

use super::arithmetic::clamp_integer;
use crate::data::bool_vector::BoolVector;
use crate::data::char_table::CharTable;
use crate::data::hash_table::HashTable;
use crate::data::vector::{Record, Vector};
use crate::eval::closure::Closure;
use crate::eval::special_form::SpecialForm;
use crate::number::Bignum;
use crate::prelude::*;
use crate::symbol::obarray::Obarray;

/// Defines one-argument predicates, each from a docstring and a test of `object`.
#[macro_export]
macro_rules! predicates {
    ($object:ident: $($name:ident $(or $alias:literal)? $doc:literal => $test:expr;)*) => {$(
        #[doc = $doc]
        #[$crate::prelude::primitive($(alias = $alias)?)]
        pub fn $name($object: &$crate::Value) -> bool {
            $test
        }
    )*};
}

fn is_marker(object: &Value) -> bool {
    object.as_object().is_some_and(|object| object.as_integer().is_some())
}

predicates! { object:
    null or "not" "Return t if OBJECT is nil." => object.is_nil();
    atom "Return t if OBJECT is not a cons." => !object.is_cons();
    consp "Return t if OBJECT is a cons." => object.is_cons();
    listp "Return t if OBJECT is a cons or nil." => object.is_list();
    nlistp "Return t if OBJECT is neither a cons nor nil." => !object.is_list();
    symbolp or "bare-symbol-p" "Return t if OBJECT is a symbol." => object.is_symbol();
    keywordp "Return t if OBJECT is an interned symbol whose name starts with a colon." => object.is_keyword();
    booleanp "Return t if OBJECT is t or nil." => object.is_nil() || *object == T;
    stringp "Return t if OBJECT is a string." => object.is_string();
    string_or_null_p "Return t if OBJECT is a string or nil." => object.is_string() || object.is_nil();
    multibyte_string_p "Return t if OBJECT is a multibyte string."
        => object.as_string().is_some_and(|string| string.text().is_multibyte());
    char_or_string_p "Return t if OBJECT is a character or a string." => object.as_char().is_some() || object.is_string();
    integerp "Return t if OBJECT is an integer." => object.is_integer();
    fixnump "Return t if OBJECT is a fixnum." => object.as_fixnum().is_some();
    bignump "Return t if OBJECT is an integer too large to be a fixnum." => object.is::<Bignum>();
    natnump or "wholenump" "Return t if OBJECT is an integer that is not negative."
        => object.is_integer() && clamp_integer(object).is_ok_and(|n| n >= 0);
    floatp "Return t if OBJECT is a float." => object.as_float().is_some();
    numberp "Return t if OBJECT is an integer or a float." => object.is_number();
    markerp "Return t if OBJECT is a marker." => is_marker(object);
    integer_or_marker_p "Return t if OBJECT is an integer or a marker." => object.is_integer() || is_marker(object);
    number_or_marker_p "Return t if OBJECT is a number or a marker." => object.is_number() || is_marker(object);
    vectorp "Return t if OBJECT is a vector." => object.is::<Vector>();
    recordp "Return t if OBJECT is a record." => object.is::<Record>();
    bool_vector_p "Return t if OBJECT is a bool-vector." => object.is::<BoolVector>();
    char_table_p "Return t if OBJECT is a char-table." => object.is::<CharTable>();
    vector_or_char_table_p "Return t if OBJECT is a vector or a char-table." => vectorp(object) || char_table_p(object);
    arrayp "Return t if OBJECT is a string, vector, bool-vector or char-table."
        => object.is_string() || vector_or_char_table_p(object) || bool_vector_p(object);
    sequencep "Return t if OBJECT is a list or an array." => object.is_list() || arrayp(object);
    hash_table_p "Return t if OBJECT is a hash table." => object.is::<HashTable>();
    obarrayp "Return t if OBJECT is an obarray." => object.is::<Obarray>();
    closurep or "interpreted-function-p" "Return t if OBJECT is a function written in Lisp." => object.is::<Closure>();
    subrp "Return t if OBJECT is a function or special form written in Rust."
        => object.class().is_some_and(|class| class.name == "subr");
    primitive_function_p or "subr-primitive-p" "Return t if OBJECT is a function written in Rust."
        => subrp(object) && !object.is::<SpecialForm>();
    compiled_function_p "Return t if OBJECT is a function that has no Lisp source."
        => object.as_object().is_some_and(|object| object.as_callable().is_some());
    byte_code_function_p "Return t if OBJECT is a compiled function that is not a primitive."
        => compiled_function_p(object) && !subrp(object);
    special_form_p "Return t if OBJECT is, or names, a special form."
        => crate::eval::indirect_function(object).is::<SpecialForm>();
}

/// Return t if OBJECT is a character.
#[primitive]
fn characterp(object: &Value, _ignore: OrNil) -> bool {
    object.as_char().is_some()
}

/// Return the symbol for the type of OBJECT. For a record, that is its first slot or the name of the class there.
#[primitive]
fn type_of(object: &Value) -> Value {
    match object.downcast::<Record>().and_then(|record| record.values().next()) {
        Some(kind) => kind.downcast::<Record>().and_then(|class| class.values().nth(1)).unwrap_or(kind),
        None if object.is_cons() => sym!("cons"),
        None if object.is_symbol() => sym!("symbol"),
        None => intern(object.class().map_or("integer", |class| class.name)).into(),
    }
}

/// Return the most specific type of OBJECT.
#[primitive]
fn cl_type_of(object: &Value) -> Value {
    match object {
        _ if object.is_nil() => sym!("null"),
        _ if *object == T => sym!("boolean"),
        _ if fixnump(object) => sym!("fixnum"),
        _ if bignump(object) => sym!("bignum"),
        _ if object.is::<SpecialForm>() => sym!("special-form"),
        _ if subrp(object) => sym!("primitive-function"),
        _ => type_of(object),
    }
}

/// Return the largest character, or with UNICODE the largest of Unicode.
#[primitive]
fn max_char(unicode: Flag) -> Char {
    if unicode { char::MAX.into() } else { crate::text::MAX_CHAR }
}
