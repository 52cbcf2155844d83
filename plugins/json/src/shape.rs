//! Which Lisp values stand for which JSON ones.

use tenon_plugin_api::prelude::*;

#[derive(Clone, Copy, PartialEq, Symbolic)]
pub enum ObjectType {
    Alist,
    Plist,
    HashTable,
}

#[derive(Clone, Copy, PartialEq, Symbolic)]
pub enum ArrayType {
    Vector,
    List,
}

#[derive(Clone, Copy, Symbolic)]
pub enum KeyType {
    String,
    Symbol,
    Keyword,
}

/// What `json-read' makes of an object: `alist', `plist' or `hash-table'.
#[variable]
static JSON_OBJECT_TYPE: Variable<ObjectType> = Variable::new(ObjectType::Alist);

/// What `json-read' makes of an array: `vector' or `list'.
#[variable]
static JSON_ARRAY_TYPE: Variable<ArrayType> = Variable::new(ArrayType::Vector);

/// What `json-read' makes of a key: `string', `symbol', `keyword', or nil to suit `json-object-type'.
#[variable]
static JSON_KEY_TYPE: Variable<Option<KeyType>> = Variable::new(None);

/// The value that stands for false in `json-read' and `json-encode'.
#[variable]
static JSON_FALSE: Variable<Value> = Variable::new(":json-false");

/// The value that stands for null in `json-read' and `json-encode'.
#[variable]
static JSON_NULL: Variable<Value> = Variable::new("nil");

pub type Members = Vec<(Value, Value)>;

#[derive(PartialEq, Clone, Copy)]
pub enum Direction {
    Parsing,
    Serializing,
}

pub struct Shape {
    object: ObjectType,
    array: ArrayType,
    key: Option<KeyType>,
    pub null: Value,
    pub falsity: Value,
}

impl Shape {
    pub fn from_variables(editor: &Editor) -> Result<Shape> {
        let (object, array, key) =
            (JSON_OBJECT_TYPE.get(editor)?, JSON_ARRAY_TYPE.get(editor)?, JSON_KEY_TYPE.get(editor)?);
        Ok(Shape { object, array, key, null: JSON_NULL.get(editor)?, falsity: JSON_FALSE.get(editor)? })
    }

    /// The constants that `json-encode` knows: null, then false.
    pub fn constants(editor: &Editor) -> Result<(Value, Value)> {
        Ok((JSON_NULL.get(editor)?, JSON_FALSE.get(editor)?))
    }

    /// Runs `body` with the variables set so that what is read is encoded as the same JSON.
    pub fn lossless<T>(editor: &Editor, body: impl FnOnce() -> Result<T>) -> Result<T> {
        let body = || JSON_OBJECT_TYPE.with(editor, ObjectType::Alist, body);
        let body = || JSON_ARRAY_TYPE.with(editor, ArrayType::Vector, body);
        let body = || JSON_KEY_TYPE.with(editor, Some(KeyType::String), body);
        let body = || JSON_FALSE.with(editor, editor.symbol(":json-false"), body);
        JSON_NULL.with(editor, editor.symbol(":json-null"), body)
    }

    pub fn from_keywords(editor: &Editor, arguments: &[Value], direction: Direction) -> Result<Shape> {
        if arguments.len() % 2 == 1 {
            return Err(Error::wrong_type(editor, "plistp", &arguments.to_vec().into_lisp(editor)));
        }
        let (null, falsity) = (editor.symbol(":null"), editor.symbol(":false"));
        let mut shape = Shape { object: ObjectType::HashTable, array: ArrayType::Vector, key: None, null, falsity };
        // Backwards, so that the first of a repeated keyword wins.
        for pair in arguments.rchunks(2) {
            let (keyword, value) = (&pair[0], &pair[1]);
            let refuse = |choices: &str| {
                Error::signal(editor, "error", (format!("One of {choices} should be specified"), value))
            };
            if keyword.is_symbol(":null-object") {
                shape.null = value.clone();
            } else if keyword.is_symbol(":false-object") {
                shape.falsity = value.clone();
            } else if direction == Direction::Serializing {
                return Err(refuse(":null-object or :false-object"));
            } else if keyword.is_symbol(":object-type") {
                shape.object = value.to(editor).map_err(|_| refuse("hash-table, alist or plist"))?;
            } else if keyword.is_symbol(":array-type") {
                shape.array = match value {
                    _ if value.is_symbol("array") => ArrayType::Vector,
                    _ if value.is_symbol("list") => ArrayType::List,
                    _ => return Err(refuse("array or list")),
                };
            } else {
                return Err(refuse(":object-type, :array-type, :null-object or :false-object"));
            }
        }
        Ok(shape)
    }

    pub fn key(&self, editor: &Editor, name: &str) -> Value {
        match (self.key, self.object) {
            (Some(KeyType::String), _) | (None, ObjectType::HashTable) => name.into_lisp(editor),
            (Some(KeyType::Symbol), _) | (None, ObjectType::Alist) => editor.intern(name),
            (Some(KeyType::Keyword), _) | (None, ObjectType::Plist) => editor.intern(&format!(":{name}")),
        }
    }

    pub fn array(&self, editor: &Editor, elements: Vec<Value>) -> Result<Value> {
        match self.array {
            ArrayType::Vector => editor.apply(&editor.symbol("vector"), &elements),
            ArrayType::List => Ok(elements.into_lisp(editor)),
        }
    }

    pub fn object(&self, editor: &Editor, members: Members) -> Result<Value> {
        if self.object != ObjectType::HashTable {
            return members
                .into_iter()
                .rev()
                .try_fold(Value::NIL, |object, (key, value)| self.add(editor, object, key, value));
        }
        let table = editor.call("make-hash-table", (editor.symbol(":test"), editor.symbol("equal")))?;
        members.into_iter().try_fold(table, |object, (key, value)| self.add(editor, object, key, value))
    }

    fn add(&self, editor: &Editor, object: Value, key: Value, value: Value) -> Result<Value> {
        match self.object {
            ObjectType::Alist => Ok(editor.cons(editor.cons(key, value), object)),
            ObjectType::Plist => Ok(editor.cons(key, editor.cons(value, object))),
            ObjectType::HashTable => editor.run("puthash", (key, value, &object)).map(|()| object),
        }
    }
}

/// Return an empty object of the kind that `json-object-type' names.
#[function]
fn json_new_object(editor: &Editor) -> Result<Value> {
    Shape::from_variables(editor)?.object(editor, Vec::new())
}

/// Return OBJECT with KEY, a string, associated with VALUE. This follows `json-object-type' and `json-key-type'.
#[function]
fn json_add_to_object(editor: &Editor, object: Value, key: String, value: Value) -> Result<Value> {
    let shape = Shape::from_variables(editor)?;
    shape.add(editor, object, shape.key(editor, &key), value)
}

/// Return non-nil if LIST is an alist whose keys are atoms.
#[function]
pub fn json_alist_p(editor: &Editor, list: &Value) -> Result<bool> {
    Ok(list.iter().all(|pair| pair.kind() == Kind::Cons && pair.car().kind() != Kind::Cons)
        && editor.call("proper-list-p", (list,))?)
}

/// Return non-nil if LIST is a plist whose keys are keywords.
#[function]
pub fn json_plist_p(editor: &Editor, list: &Value) -> Result<bool> {
    let is_keyword = |key: Value| {
        key.kind() == Kind::Symbol && key.to::<Symbol>(editor).is_ok_and(|key| key.name().starts_with(':'))
    };
    Ok(list.iter().step_by(2).all(is_keyword)
        && editor.call::<Option<usize>>("proper-list-p", (list,))?.is_some_and(|length| length % 2 == 0))
}

/// The elements of a sequence. Signals if it is a dotted or circular list.
pub fn elements(editor: &Editor, sequence: &Value) -> Result<Vec<Value>> {
    editor.call("append", (sequence, ()))
}

pub fn table_members(editor: &Editor, table: &Value) -> Result<Members> {
    let members = std::rc::Rc::new(std::cell::RefCell::new(Vec::new()));
    let found = members.clone();
    let collect = editor.closure(move |_, entry| {
        if let [key, value] = entry {
            found.borrow_mut().push((key.clone(), value.clone()));
        }
        Ok(())
    });
    editor.run("maphash", (collect, table))?;
    Ok(members.take())
}
