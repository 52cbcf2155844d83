//! File name handlers, which take over the operations on some names.

use std::sync::OnceLock;

use tenon_lisp::eval::primitive::Subr;
use tenon_lisp::prelude::*;
use tenon_lisp::{PRIMITIVES, Primitive};

use super::names::{DEFAULT_DIRECTORY, expand_file_name};

variables! {
    /// An alist of regexps for file names, each with a function to call in place of an operation on such a name.
    /// It gets the operation's name and its arguments. If it has an `operations' property, only those go to it.
    static HANDLER_ALIST: Global("file-name-handler-alist") = NIL;
    /// The handlers that are passed over for `inhibit-file-name-operation'.
    static INHIBITED_HANDLERS: Global("inhibit-file-name-handlers") = NIL;
    /// The operation that `inhibit-file-name-handlers' applies to.
    static INHIBITED_OPERATION: Global("inhibit-file-name-operation") = NIL;
}

/// Return the handler of FILENAME for OPERATION, or nil. Of several, it is the one whose match starts last.
#[primitive]
fn find_file_name_handler(filename: &Str, operation: &Value) -> Result<Option<Value>> {
    let (mut best, inhibited) =
        (None, if *operation == INHIBITED_OPERATION.get() { INHIBITED_HANDLERS.get() } else { NIL });
    for entry in HANDLER_ALIST.get().iter().filter(|entry| entry.car().is_string() && !inhibited.contains(&entry.cdr()))
    {
        let operations = Value::from(entry.cdr().as_symbol().map(|handler| handler.get(&sym!("operations"))));
        if operations.is_nil() || operations.contains(operation) {
            let start = symbol!("case-fold-search");
            let found =
                with_bindings(|| bind(&start, NIL).and_then(|()| call!("string-match-p", entry.car(), filename)))?;
            if let Some(start) =
                found.as_natural().filter(|&start| best.as_ref().is_none_or(|(other, _)| start > *other))
            {
                best = Some((start, entry.cdr()));
            }
        }
    }
    Ok(best.map(|(_, handler)| handler))
}

/// Which arguments of an operation are file names.
#[derive(Clone, Copy)]
enum Names {
    /// These, which are expanded first.
    Files(&'static [usize]),
    /// The first, as it stands.
    Syntax,
    /// The first, or else the directory after it.
    Expansion,
}

fn dispatch(original: &Primitive, names: Names, arguments: &[Value]) -> Result<Value> {
    if !HANDLER_ALIST.is_true() {
        return (original.body)(arguments);
    }
    let (operation, mut given) = (Value::from(intern(original.name)), arguments.to_vec());
    given.resize(original.arity.max.unwrap_or(0).max(given.len()), NIL);
    let candidates = match names {
        Names::Syntax => vec![given[0].clone()],
        Names::Expansion => {
            vec![given[0].clone(), given[1].clone().non_nil().unwrap_or_else(|| DEFAULT_DIRECTORY.get())]
        }
        Names::Files(indexes) => {
            for &index in indexes {
                given[index] = given[index]
                    .as_string()
                    .map_or(Ok(given[index].clone()), |name| expand_file_name(name, None).map(Value::from))?;
            }
            indexes.iter().map(|&index| given[index].clone()).collect()
        }
    };
    for name in candidates.iter().filter_map(Value::as_string) {
        if let Some(handler) = find_file_name_handler(name, &operation)? {
            return funcall(&handler, &[&[operation][..], &given].concat());
        }
    }
    (original.body)(arguments)
}

fn original(name: &str) -> Option<&'static Primitive> {
    PRIMITIVES.iter().find(|primitive| primitive.name == name)
}

/// Redefines primitives as ones that first look for a handler.
macro_rules! handle {
    ($($names:expr => $($name:literal)*;)*) => {$($(
        if let Some(subr) = symbol!($name).function().downcast::<Subr>() {
            let body = |arguments: &[Value]| {
                static ORIGINAL: OnceLock<Option<&Primitive>> = OnceLock::new();
                ORIGINAL.get_or_init(|| original($name)).map_or(Ok(NIL), |original| dispatch(original, $names, arguments))
            };
            symbol!($name).set_function(Gc::new(Subr(Box::leak(Box::new(Primitive { body, ..*subr.0 })))).into());
        }
    )*)*};
}

pub(crate) fn install() {
    handle! {
        Names::Files(&[0]) => "file-exists-p" "file-readable-p" "file-executable-p" "file-writable-p" "file-directory-p"
            "file-accessible-directory-p" "file-regular-p" "file-symlink-p" "file-modes" "file-attributes" "file-truename"
            "directory-files" "delete-file" "make-directory" "delete-directory" "set-file-modes" "set-file-times"
            "insert-file-contents";
        Names::Files(&[0, 1]) => "copy-file" "rename-file" "add-name-to-file" "file-newer-than-file-p";
        Names::Files(&[1]) => "make-symbolic-link";
        Names::Files(&[2]) => "write-region";
        Names::Syntax => "file-name-directory" "file-name-nondirectory" "file-name-as-directory" "directory-file-name"
            "substitute-in-file-name";
        Names::Expansion => "expand-file-name";
    }
}
