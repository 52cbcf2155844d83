//! The Unicode properties of characters.

use tenon_plugin_api::prelude::*;
use ucd::{Codepoint, DecompositionType, Number, NumericType};

/// A char-table of the plists that `put-char-code-property' makes, or nil before there are any.
#[variable]
static CHAR_CODE_PROPERTY_TABLE: Variable<Option<Value>> = Variable::new(None);

#[derive(Clone, Copy, Symbolic)]
enum Property {
    Name,
    GeneralCategory,
    CanonicalCombiningClass,
    Decomposition,
    Uppercase,
    Lowercase,
    Titlecase,
    DecimalDigitValue,
    DigitValue,
    NumericValue,
    Mirrored,
}

/// Return the PROPNAME property of CHAR, such as its `name', `general-category' or `decomposition'.
#[function]
fn get_char_code_property(editor: &Editor, char: Value, propname: Value) -> Result<Value> {
    if !editor.call::<bool>("characterp", (&char,))? {
        return Err(Error::wrong_type(editor, "characterp", &char));
    }
    if let Some(table) = CHAR_CODE_PROPERTY_TABLE.get(editor)? {
        let stored: Value = editor.call("plist-member", (editor.call::<Value>("aref", (table, &char))?, &propname))?;
        if stored.is_true() {
            return Ok(stored.cdr().car());
        }
    }
    let Ok(property) = propname.to::<Property>(editor) else { return Ok(Value::NIL) };
    Ok(match (char.to(editor), property) {
        (Ok(c), _) => property.of(editor, c),
        // What is left is a surrogate, or lies beyond Unicode.
        (_, Property::GeneralCategory) => editor.symbol(if char.as_integer() < Some(0xE000) { "Cs" } else { "Cn" }),
        (_, Property::CanonicalCombiningClass) => 0.into_lisp(editor),
        (_, Property::Decomposition) => editor.list((char,)),
        _ => Value::NIL,
    })
}

/// Make VALUE the PROPNAME property of CHAR, and return it.
#[function]
fn put_char_code_property(editor: &Editor, char: Value, propname: Value, value: Value) -> Result<Value> {
    let table = CHAR_CODE_PROPERTY_TABLE.get(editor)?.map_or_else(|| editor.call("make-char-table", ((),)), Ok)?;
    CHAR_CODE_PROPERTY_TABLE.set(editor, Some(table.clone()))?;
    let plist: Value = editor.call("plist-put", (editor.call::<Value>("aref", (&table, &char))?, propname, &value))?;
    editor.run("aset", (table, char, plist)).map(|()| value)
}

impl Property {
    fn of(self, editor: &Editor, c: char) -> Value {
        let changed = |mapped: char| (mapped != c).then_some(mapped).into_lisp(editor);
        match self {
            Property::Name => crate::name::name(c).into_lisp(editor),
            Property::GeneralCategory => {
                editor.intern(unicode_general_category::get_general_category(c).abbreviation())
            }
            Property::CanonicalCombiningClass => {
                u32::from(unicode_normalization::char::canonical_combining_class(c)).into_lisp(editor)
            }
            Property::Decomposition => decomposition(editor, c),
            Property::Uppercase => changed(c.uppercase_simple()),
            Property::Lowercase => changed(c.lowercase_simple()),
            Property::Titlecase if c.uppercase_simple() != c && c.lowercase_simple() != c => c.into_lisp(editor),
            Property::Titlecase => changed(c.titlecase_simple()),
            Property::Mirrored => editor.symbol(if c.bidi_is_mirrored() { "Y" } else { "N" }),
            Property::DecimalDigitValue if c.numeric_type() != Some(NumericType::Decimal) => Value::NIL,
            Property::DigitValue if c.numeric_type() == Some(NumericType::Numeric) => Value::NIL,
            // Emacs has no values for the unified ideographs, which come from a separate database.
            Property::NumericValue if crate::name::name(c).is_some_and(|name| name.starts_with("CJK IDEOGRAPH")) => {
                Value::NIL
            }
            Property::DecimalDigitValue | Property::DigitValue | Property::NumericValue => match c.numeric_value() {
                Some(Number::Integer(integer)) => integer.into_lisp(editor),
                Some(Number::Rational(over, under)) => (f64::from(over) / f64::from(under)).into_lisp(editor),
                None => Value::NIL,
            },
        }
    }
}

/// One step of decomposition, after the tag of a compatibility one.
fn decomposition(editor: &Editor, c: char) -> Value {
    let is_hangul_syllable = ('\u{AC00}'..='\u{D7A3}').contains(&c);
    let parts = if is_hangul_syllable { vec![c] } else { c.decomposition_map().collect() }.into_lisp(editor);
    match c.decomposition_type() {
        None | Some(DecompositionType::Canonical) => parts,
        Some(kind) => {
            editor.cons(editor.intern(&format!("{kind:?}").to_lowercase().replace("nobreak", "noBreak")), parts)
        }
    }
}
