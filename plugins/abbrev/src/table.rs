//! Abbrev tables. An abbrev is a symbol whose value is its expansion and whose function is its hook.

use tenon_plugin_api::prelude::*;

/// The abbrevs that apply in every buffer.
#[variable]
static GLOBAL_ABBREV_TABLE: Variable<Value> = Variable::new("(obarray-make)");

/// The abbrev table, or list of them, of the buffer's major mode.
#[variable(local)]
static LOCAL_ABBREV_TABLE: Variable<Value> = Variable::new("nil");

/// The variables that hold abbrev tables.
#[variable]
static ABBREV_TABLE_NAME_LIST: Variable<Vec<Symbol>> = Variable::new(&["global-abbrev-table"]);

/// Non-nil if an abbrev that is not a system one has been defined or changed.
#[variable]
static ABBREVS_CHANGED: Variable<bool> = Variable::new(false);

/// The most tables that one lookup visits; parents can form a loop.
const TABLE_LIMIT: usize = 256;

#[derive(Clone)]
pub struct Table(Value);

impl FromLisp for Table {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Table> {
        if abbrev_table_p(editor, &value)? {
            Ok(Table(value))
        } else {
            Err(Error::wrong_type(editor, "abbrev-table-p", &value))
        }
    }
}

impl Table {
    fn properties(&self, editor: &Editor) -> Result<Value> {
        editor.call("intern", ("", &self.0))
    }

    pub fn get<T: FromLisp>(&self, editor: &Editor, property: &'static str) -> Result<T> {
        editor.property(&self.properties(editor)?, property)
    }

    /// The abbrev that `name` stands for in this table alone.
    pub fn find(&self, editor: &Editor, name: &Text) -> Result<Option<Value>> {
        let defined = |name: &Text| -> Result<Option<Value>> {
            let abbrev: Value = editor.call("intern-soft", (name, &self.0))?;
            let is_defined =
                abbrev.is_true() && editor.call("boundp", (&abbrev,))? && editor.call("symbol-value", (&abbrev,))?;
            Ok(is_defined.then_some(abbrev))
        };
        match defined(name)? {
            None if !self.get::<bool>(editor, ":case-fixed")? => match defined(&editor.call("downcase", (name,))?)? {
                Some(abbrev) if !editor.property::<bool>(&abbrev, ":case-fixed")? => Ok(Some(abbrev)),
                _ => Ok(None),
            },
            exact => Ok(exact),
        }
    }

    /// `tables`, or those in force, each followed by its parents.
    pub fn lineage(editor: &Editor, tables: Option<Value>) -> Result<Vec<Table>> {
        let roots = tables.map_or_else(
            || Ok::<_, Error>(editor.list((LOCAL_ABBREV_TABLE.get(editor)?, GLOBAL_ABBREV_TABLE.get(editor)?))),
            Ok,
        )?;
        let (mut pending, mut found) = (editor.call::<Vec<Table>>("flatten-tree", (roots,))?, Vec::new());
        while !pending.is_empty() && found.len() < TABLE_LIMIT {
            let table = pending.remove(0);
            pending.splice(0..0, table.get::<Vec<Table>>(editor, ":parents")?);
            found.push(table);
        }
        Ok(found)
    }
}

/// Return t if OBJECT is an abbrev table.
#[function]
fn abbrev_table_p(editor: &Editor, object: &Value) -> Result<bool> {
    editor.call("obarrayp", (object,))
}

/// Return an empty abbrev table with the properties in the list PROPS.
#[function]
fn make_abbrev_table(editor: &Editor, props: Option<Value>) -> Result<Value> {
    let table = Table(editor.call("obarray-make", ())?);
    editor.run("setplist", (table.properties(editor)?, editor.call::<Value>("copy-sequence", (props,))?))?;
    Ok(table.0)
}

/// Return the PROP property of the abbrev table TABLE.
#[function]
fn abbrev_table_get(editor: &Editor, table: Table, prop: Value) -> Result<Value> {
    editor.call("get", (table.properties(editor)?, prop))
}

/// Set the PROP property of the abbrev table TABLE to VAL.
#[function]
fn abbrev_table_put(editor: &Editor, table: Table, prop: Value, val: Value) -> Result<Value> {
    editor.call("put", (table.properties(editor)?, prop, val))
}

/// Return the PROP property of ABBREV.
#[function]
fn abbrev_get(editor: &Editor, abbrev: Symbol, prop: Value) -> Result<Value> {
    editor.call("get", (abbrev, prop))
}

/// Set the PROP property of ABBREV to VAL.
#[function]
fn abbrev_put(editor: &Editor, abbrev: Symbol, prop: Value, val: Value) -> Result<Value> {
    editor.call("put", (abbrev, prop, val))
}

/// In TABLE, make ABBREV expand to EXPANSION, or undefine it if that is nil. Return ABBREV.
/// HOOK is called after the expansion. PROPS may give `:count', `:system', `:case-fixed' and `:enable-function'.
/// A system abbrev does not replace the user's own, unless `:system' is `force'.
#[function]
fn define_abbrev(
    editor: &Editor,
    table: Table,
    abbrev: Text,
    expansion: Value,
    hook: Option<Value>,
    props: &[Value],
) -> Result<Text> {
    let props = match props {
        [count, rest @ ..] if count.kind() != Kind::Symbol || count.is_nil() => {
            editor.list((editor.symbol(":count"), count, editor.symbol(":system"), rest.first()))
        }
        _ => props.to_vec().into_lisp(editor),
    };
    let (symbol, system): (Value, _) = (editor.call("intern", (&abbrev, &table.0))?, props.plist_get(":system"));
    let is_users =
        table.find(editor, &abbrev)?.as_ref() == Some(&symbol) && !editor.property::<bool>(&symbol, ":system")?;
    if is_users && system.is_true() && !system.is_symbol("force") {
        return Ok(abbrev);
    }
    editor.run("set", (&symbol, expansion))?;
    editor.run("fset", (&symbol, hook))?;
    editor.run("setplist", (&symbol, &props))?;
    editor.run("put", (&symbol, editor.symbol(":count"), props.plist_get(":count").as_integer().unwrap_or(0)))?;
    if system.is_nil() {
        ABBREVS_CHANGED.set(editor, true)?;
    }
    Ok(abbrev)
}

/// Define the variable TABLENAME as an abbrev table, with DOCSTRING and the properties PROPS.
/// Each of DEFINITIONS is a list of the arguments of `define-abbrev' after the table.
#[function]
fn define_abbrev_table(
    editor: &Editor,
    tablename: Symbol,
    definitions: Vec<Value>,
    docstring: Option<Value>,
    props: &[Value],
) -> Result<()> {
    let (doc, keyword) = docstring.map_or((None, None), |first| {
        if first.kind() == Kind::Symbol { (None, Some(first)) } else { (Some(first), None) }
    });
    editor.run("internal--define-uninitialized-variable", (&tablename, doc))?;
    if !(editor.call("boundp", (&tablename,))? && editor.call("symbol-value", (&tablename,))?) {
        editor.run("set", (&tablename, make_abbrev_table(editor, None)?))?;
    }
    editor.run("add-to-list", (editor.symbol("abbrev-table-name-list"), &tablename))?;
    let (table, props): (Table, Vec<Value>) =
        (editor.call("symbol-value", (tablename,))?, keyword.into_iter().chain(props.to_vec()).collect());
    for [property, value] in props.as_chunks().0 {
        abbrev_table_put(editor, table.clone(), property.clone(), value.clone())?;
    }
    definitions
        .into_iter()
        .try_for_each(|definition| editor.run("apply", (editor.symbol("define-abbrev"), &table.0, definition)))
}

/// Remove every abbrev from TABLE.
#[function]
fn clear_abbrev_table(editor: &Editor, table: Table) -> Result<()> {
    let properties: Value = editor.call("symbol-plist", (table.properties(editor)?,))?;
    editor.run("obarray-clear", (&table.0,))?;
    editor.run("setplist", (table.properties(editor)?, properties))?;
    ABBREVS_CHANGED.set(editor, true)
}

/// Return the symbol for the abbrev named ABBREV in TABLE, or in the tables in force; or nil.
#[function]
fn abbrev_symbol(editor: &Editor, abbrev: Text, table: Option<Value>) -> Result<Option<Value>> {
    Table::lineage(editor, table)?.iter().find_map(|table| table.find(editor, &abbrev).transpose()).transpose()
}

/// Return what ABBREV expands to in TABLE, or in the tables in force; or nil.
#[function]
fn abbrev_expansion(editor: &Editor, abbrev: Text, table: Option<Value>) -> Result<Value> {
    editor.call("symbol-value", (abbrev_symbol(editor, abbrev, table)?,))
}
