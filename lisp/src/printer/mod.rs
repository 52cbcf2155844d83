//! The printer: from Lisp objects to text.

mod atom;
mod sharing;

use std::fmt::{self, Write};

use sharing::{Label, Sharing};

use crate::data::bool_vector::BoolVector;
use crate::data::char_table::CharTable;
use crate::data::hash_table::{HashTable, hash_table_test, hash_table_weakness};
use crate::data::vector::{Record, Vector};
use crate::eval::closure::Closure;
use crate::prelude::*;

/// Without `print-circle`, nesting deeper than this is taken for a cycle.
const DEPTH_LIMIT: usize = 200;

variables! {
    /// The most elements of a list or vector to print, or nil for all.
    pub static PRINT_LENGTH: Global("print-length") = NIL;
    /// The deepest nesting to print, or nil for any.
    pub static PRINT_LEVEL: Global("print-level") = NIL;
    /// Non-nil means print shared and circular structure with #N= and #N#.
    pub static PRINT_CIRCLE: Global("print-circle") = NIL;
    /// Non-nil means print `quote', `function' and backquote forms in their short syntax.
    static PRINT_QUOTED: Global("print-quoted") = T;
    /// Non-nil means print uninterned symbols with #: in front.
    static PRINT_GENSYM: Global("print-gensym") = NIL;
    /// Non-nil means print newlines and form feeds in strings as \n and \f.
    pub static PRINT_ESCAPE_NEWLINES: Global("print-escape-newlines") = NIL;
    /// Non-nil means print control characters in strings in octal.
    static PRINT_ESCAPE_CONTROL: Global("print-escape-control-characters") = NIL;
    /// Non-nil means print the non-ASCII characters of multibyte strings in hex.
    static PRINT_ESCAPE_MULTIBYTE: Global("print-escape-multibyte") = NIL;
    /// Non-nil means print the upper bytes of unibyte strings in octal.
    static PRINT_ESCAPE_NONASCII: Global("print-escape-nonascii") = NIL;
    /// Non-nil means print integers that are visible characters in the ?C syntax.
    static PRINT_INTEGERS_AS_CHARACTERS: Global("print-integers-as-characters") = NIL;
    /// A `format' specification for printing floats, or nil for the shortest exact form.
    static FLOAT_OUTPUT_FORMAT: Global("float-output-format") = NIL;
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// So that `read` gives the object back, as `prin1` does.
    Readable,
    /// For people, as `princ` does.
    Plain,
}

pub fn prin1(object: &Value) -> Result<Text> {
    print(object, Style::Readable)
}

pub fn princ(object: &Value) -> Result<Text> {
    print(object, Style::Plain)
}

pub fn print(object: &Value, style: Style) -> Result<Text> {
    let sharing = PRINT_CIRCLE.is_true().then(|| Sharing::of(object));
    let mut printer = Printer { out: Text::default(), style, sharing, ancestors: Vec::new(), backquotes: 0 };
    printer.object(object)?;
    Ok(printer.out)
}

struct Printer {
    out: Text,
    style: Style,
    sharing: Option<Sharing>,
    ancestors: Vec<Value>,
    /// How many backquotes are open, inside which commas have a short syntax.
    backquotes: usize,
}

impl Printer {
    fn put(&mut self, text: impl fmt::Display) {
        write!(self.out, "{text}").ok();
    }

    fn object(&mut self, object: &Value) -> Result<()> {
        match self.sharing.as_mut().and_then(|sharing| sharing.label(object)) {
            Some(Label::Define(number)) => self.put(format_args!("#{number}=")),
            Some(Label::Refer(number)) => {
                self.put(format_args!("#{number}#"));
                return Ok(());
            }
            None => {}
        }
        if let Some(symbol) = object.as_symbol() {
            self.symbol(symbol);
            return Ok(());
        }
        if let Some(number) = crate::number::Number::of(object) {
            return self.number(number);
        }
        crate::eval::stack::check()?;
        if self.sharing.is_none() {
            if let Some(depth) = self.ancestors.iter().position(|ancestor| ancestor == object) {
                self.put(format_args!("#{depth}"));
                return Ok(());
            }
            if self.ancestors.len() >= DEPTH_LIMIT {
                bail!("Apparently circular structure being printed");
            }
        }
        self.ancestors.push(object.clone());
        let result = self.compound(object);
        self.ancestors.pop();
        result
    }

    fn compound(&mut self, object: &Value) -> Result<()> {
        if let Some(string) = object.as_string() {
            let text = string.text().clone();
            return self.string(&text);
        }
        maybe_quit()?;
        if object.is_cons() {
            self.list(object)
        } else if let Some(vector) = object.downcast::<Vector>() {
            self.sequence("[", vector.values(), "]")
        } else if let Some(record) = object.downcast::<Record>() {
            self.sequence("#s(", record.values(), ")")
        } else if let Some(closure) = object.downcast::<Closure>() {
            self.sequence("#[", closure.slots(), "]")
        } else if let Some(table) = object.downcast::<CharTable>() {
            self.sequence("#^[", table.contents().iter(), "]")
        } else if let Some(table) = object.downcast::<HashTable>() {
            self.hash_table(table)
        } else if let Some(bits) = object.downcast::<BoolVector>() {
            self.bool_vector(bits);
            Ok(())
        } else {
            let details = object.as_object().map(Object::describe).unwrap_or_default();
            let name = object.class().map_or("", |class| class.name);
            // An object that is no longer what its type says, such as a killed buffer, describes itself in full.
            self.put(if details.starts_with("#<") { details } else { format!("#<{name} {details}>") });
            Ok(())
        }
    }

    fn sequence(&mut self, open: &str, elements: impl IntoIterator<Item = Value>, close: &str) -> Result<()> {
        self.out.push_str(open);
        let limit = PRINT_LENGTH.get().as_natural();
        for (index, element) in elements.into_iter().enumerate() {
            self.out.push_str(if index == 0 { "" } else { " " });
            if Some(index) == limit {
                self.out.push_str("...");
                break;
            }
            self.object(&element)?;
        }
        self.out.push_str(close);
        Ok(())
    }

    /// The short syntax for a two-element list, and how it changes the number of open backquotes.
    fn prefix(&self, list: &Value) -> Option<(&'static str, isize)> {
        let head = list.car();
        let is_pair = list.cdr().is_cons() && list.nth_tail(2).is_nil() && !self.is_shared(&list.cdr());
        match head.as_symbol().filter(|head| is_pair && head.is_interned() && PRINT_QUOTED.is_true())?.name_bytes() {
            b"quote" => Some(("'", 0)),
            b"function" => Some(("#'", 0)),
            b"`" => Some(("`", 1)),
            b"," if self.backquotes > 0 => Some((",", -1)),
            b",@" if self.backquotes > 0 => Some((",@", -1)),
            _ => None,
        }
    }

    fn is_shared(&self, object: &Value) -> bool {
        self.sharing.as_ref().is_some_and(|sharing| sharing.is_shared(object))
    }

    fn list(&mut self, list: &Value) -> Result<()> {
        if PRINT_LEVEL.get().as_natural().is_some_and(|level| self.ancestors.len() > level) {
            self.out.push_str("...");
            return Ok(());
        }
        if let Some((prefix, change)) = self.prefix(list) {
            self.out.push_str(prefix);
            let outer = self.backquotes;
            self.backquotes = outer.saturating_add_signed(change);
            self.object(&list.nth(1))?;
            self.backquotes = outer;
            return Ok(());
        }
        self.out.push_str("(");
        let limit = PRINT_LENGTH.get().as_natural();
        for (index, tail) in list.tails().enumerate() {
            self.out.push_str(if index == 0 { "" } else { " " });
            let Ok(tail) = tail else {
                self.put(format_args!(". #{})", index / 2));
                return Ok(());
            };
            if Some(index) == limit {
                self.out.push_str("...");
                break;
            }
            self.object(&tail.car())?;
            let rest = tail.cdr();
            if rest.is_true() && (!rest.is_cons() || self.is_shared(&rest)) {
                self.out.push_str(" . ");
                self.object(&rest)?;
                break;
            }
        }
        self.out.push_str(")");
        Ok(())
    }

    fn hash_table(&mut self, table: &Gc<HashTable>) -> Result<()> {
        self.out.push_str("#s(hash-table");
        let test = Some(hash_table_test(table)).filter(|test| *test != sym!("eql"));
        for (name, setting) in [(" test ", test), (" weakness ", hash_table_weakness(table).map(Value::from))] {
            if let Some(setting) = setting {
                self.out.push_str(name);
                self.object(&setting)?;
            }
        }
        if !table.is_empty() {
            self.sequence(" data (", table.entries().flat_map(|(key, value)| [key, value]), ")")?;
        }
        self.out.push_str(")");
        Ok(())
    }
}

/// Runs `body` with the printer's variables bound as `overrides` says.
///
/// That is t for their defaults, or a list of `(NAME . VALUE)`, which sets `print-NAME`, and of t.
pub fn with_overrides<V>(overrides: &Value, body: impl FnOnce() -> Result<V>) -> Result<V> {
    let all = || crate::symbol::VARIABLES.iter().filter(|variable| variable.symbol().name().starts_with("print-"));
    with_bindings(|| {
        for setting in if *overrides == T { list![T] } else { overrides.clone() }.elements() {
            let setting = setting?;
            if setting == T {
                all().chain([&FLOAT_OUTPUT_FORMAT]).try_for_each(|variable| variable.bind((variable.initial)()))?;
            } else {
                let name = setting.to::<&Cons>()?.car().to::<Symbol>()?.name().into_owned();
                let variable =
                    if name == "float-format" { "float-output-format".into() } else { format!("print-{name}") };
                bind(&intern(&variable), setting.cdr())?;
            }
        }
        body()
    })
}

/// Return the printed form of OBJECT: as `prin1' prints it, or with NOESCAPE as `princ' does.
/// OVERRIDES is as for `prin1'.
#[primitive]
fn prin1_to_string(object: &Value, noescape: Flag, overrides: OrNil) -> Result<Text> {
    with_overrides(overrides, || print(object, if noescape { Style::Plain } else { Style::Readable }))
}

/// As `princ` prints.
impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        princ(self).unwrap_or_else(|_| "...".into()).fmt(formatter)
    }
}

/// As `prin1` prints.
impl fmt::Debug for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(&prin1(self).unwrap_or_else(|_| "...".into()), formatter)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::data::vector::Vector;
    use crate::prelude::{Text, Value, intern};
    use crate::reader::{Bytes, read};

    #[derive(Clone, Debug)]
    enum Datum {
        Integer(i128),
        Float(f64),
        Symbol(String),
        Chars(Vec<u32>),
        List(Vec<Datum>, Option<Box<Datum>>),
        Vector(Vec<Datum>),
    }

    fn datum() -> impl Strategy<Value = Datum> {
        let leaf = prop_oneof![
            any::<i128>().prop_map(|n| Datum::Integer(n >> (n & 127))),
            any::<f64>().prop_map(Datum::Float),
            "[ -~é\n]{0,3}|[-+.e0-9]{1,4}|quote|function|`|,|,@".prop_map(Datum::Symbol),
            prop::collection::vec(prop_oneof![0..0x100_u32, 0..0x40_0000_u32, 0x3F_FF80..0x40_0000_u32], 0..5)
                .prop_map(Datum::Chars),
        ];
        leaf.prop_recursive(4, 30, 4, |inner| {
            let items = || prop::collection::vec(inner.clone(), 0..4);
            prop_oneof![
                (items(), prop::option::of(inner.clone().prop_map(Box::new)))
                    .prop_map(|(items, end)| Datum::List(items, end)),
                items().prop_map(Datum::Vector),
            ]
        })
    }

    fn value(datum: &Datum) -> Value {
        match datum {
            Datum::Integer(n) => num_bigint::BigInt::from(*n).into(),
            Datum::Float(x) => (*x).into(),
            Datum::Symbol(name) => intern(name).into(),
            Datum::Chars(chars) => chars.iter().copied().collect::<Text>().into(),
            Datum::List(items, end) => {
                Value::list_onto(&items.iter().map(value).collect::<Vec<_>>(), end.as_deref().map(value).into())
            }
            Datum::Vector(items) => Vector::new(items.iter().map(value)).into(),
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(3000))]

        #[test]
        fn what_is_printed_reads_back(datum in datum()) {
            crate::testing::start();
            let object = value(&datum);
            let printed = super::prin1(&object).unwrap();
            let back = read(&mut Bytes { bytes: &printed.multibyte_bytes(), offset: 0 }).unwrap();
            prop_assert!(object.equal(&back).unwrap(), "{printed}");
        }
    }
}
