//! Abbrev tables. An abbrev is a symbol whose value is its expansion and whose function is its hook.

use tenon_plugin_api::prelude::*;

/// The abbrevs that apply in every buffer.
#[variable]
pub static GLOBAL_ABBREV_TABLE: Variable<Value> = Variable::new("(obarray-make)");

/// The abbrev table, or list of them, of the buffer's major mode.
#[variable(local)]
pub static LOCAL_ABBREV_TABLE: Variable<Value> = Variable::new("nil");

/// The variables that hold abbrev tables.
#[variable]
pub static ABBREV_TABLE_NAME_LIST: Variable<Vec<Symbol>> =
    Variable::new(&["fundamental-mode-abbrev-table", "global-abbrev-table"]);

/// The abbrev table of `fundamental-mode'.
#[variable]
static FUNDAMENTAL_MODE_ABBREV_TABLE: Variable<Value> = Variable::new("(obarray-make)");

/// An alist of (VARIABLE . TABLE). While VARIABLE is non-nil, TABLE, which may be a list of them, is in force.
#[variable]
static ABBREV_MINOR_MODE_TABLE_ALIST: Variable<Value> = Variable::new("nil");

/// Non-nil if an abbrev that is not a system one has been defined or changed.
#[variable]
pub static ABBREVS_CHANGED: Variable<bool> = Variable::new(false);

/// The most tables that one lookup visits; parents can form a loop.
const TABLE_LIMIT: usize = 256;

#[derive(Clone)]
pub struct Table(pub Value);

/// The property of a table that counts its changes, and of an abbrev that says at which count it was defined.
const CHANGES: &str = ":abbrev-table-modiff";

/// The tables of the buffer's major mode. A buffer that has none of its own uses that of `fundamental-mode`.
pub fn local_tables(editor: &Editor) -> Result<Value> {
    match LOCAL_ABBREV_TABLE.get(editor)? {
        none if none.is_nil() && !editor.call::<bool>("local-variable-p", (LOCAL_ABBREV_TABLE.symbol(editor),))? => {
            FUNDAMENTAL_MODE_ABBREV_TABLE.get(editor)
        }
        tables => Ok(tables),
    }
}

impl FromLisp for Table {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Table> {
        if editor.call("obarrayp", (&value,))? {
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

    pub fn named(editor: &Editor, name: &Symbol) -> Result<Table> {
        editor.call("symbol-value", (name,))
    }

    /// The abbrevs that are defined, in the order of their names.
    pub fn abbrevs(&self, editor: &Editor) -> Result<Vec<Abbrev>> {
        let mut found = Vec::new();
        for name in editor.call::<Vec<Text>>("all-completions", ("", &self.0))? {
            found.extend(Abbrev::defined(editor, editor.call("intern", (name, &self.0))?)?);
        }
        found.sort_by_cached_key(|abbrev| abbrev.symbol.name());
        Ok(found)
    }

    /// Counts a change, and gives the count from before it.
    fn note_change(&self, editor: &Editor) -> Result<i64> {
        let count = self.get::<Option<i64>>(editor, CHANGES)?.unwrap_or(0);
        editor.put(&self.properties(editor)?, CHANGES, count + 1).map(|()| count)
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
        let roots = tables.map_or_else(|| in_force(editor), Ok)?;
        let (mut pending, mut found) = (editor.call::<Vec<Table>>("flatten-tree", (roots,))?, Vec::new());
        while !pending.is_empty() && found.len() < TABLE_LIMIT {
            let table = pending.remove(0);
            pending.splice(0..0, table.get::<Vec<Table>>(editor, ":parents")?);
            found.push(table);
        }
        Ok(found)
    }
}

fn in_force(editor: &Editor) -> Result<Value> {
    let mut tables = vec![local_tables(editor)?, GLOBAL_ABBREV_TABLE.get(editor)?];
    for entry in ABBREV_MINOR_MODE_TABLE_ALIST.get(editor)?.iter() {
        if entry.car().kind() == Kind::Symbol
            && editor.call("boundp", (entry.car(),))?
            && editor.call("symbol-value", (entry.car(),))?
        {
            tables.insert(0, entry.cdr());
        }
    }
    Ok(tables.into_lisp(editor))
}

/// An abbrev and what it is defined as.
pub struct Abbrev {
    pub symbol: Symbol,
    pub expansion: Value,
    pub hook: Value,
    pub properties: Value,
}

impl Abbrev {
    fn defined(editor: &Editor, symbol: Symbol) -> Result<Option<Abbrev>> {
        if symbol.name().is_empty() || !editor.call::<bool>("boundp", (&symbol,))? {
            return Ok(None);
        }
        let Some(expansion) = editor.call("symbol-value", (&symbol,))? else { return Ok(None) };
        let (hook, properties) =
            (editor.call("symbol-function", (&symbol,))?, editor.call("symbol-plist", (&symbol,))?);
        Ok(Some(Abbrev { symbol, expansion, hook, properties }))
    }

    pub fn name(&self, editor: &Editor) -> Result<Text> {
        editor.call("symbol-name", (&self.symbol,))
    }

    pub fn is_system(&self) -> bool {
        self.properties.plist_get(":system").is_true()
    }
}

/// Return t if OBJECT is an abbrev table.
#[function]
fn abbrev_table_p(editor: &Editor, object: &Value) -> Result<bool> {
    if !editor.call::<bool>("obarrayp", (object,))? {
        return Ok(false);
    }
    let table = Table(object.clone());
    let properties: Value = editor.call("intern-soft", ("", object))?;
    if properties.is_true() && editor.property(&properties, CHANGES)? {
        return Ok(true);
    }
    // Modes make their tables as bare obarrays, so that entering one does not open this plugin.
    let is_of_a_mode = abbrev_table_name(editor, object.clone())?.is_some();
    if is_of_a_mode {
        editor.put(&table.properties(editor)?, CHANGES, 0)?;
    }
    Ok(is_of_a_mode)
}

/// Return the name of the variable that holds the abbrev table TABLE, or nil.
#[function]
pub fn abbrev_table_name(editor: &Editor, table: Value) -> Result<Option<Symbol>> {
    for name in ABBREV_TABLE_NAME_LIST.get(editor)? {
        if editor.call("boundp", (&name,))? && editor.call::<Value>("symbol-value", (&name,))? == table {
            return Ok(Some(name));
        }
    }
    Ok(None)
}

/// Return t if the abbrev table OBJECT has no abbrevs. With IGNORE-SYSTEM, system abbrevs do not count.
#[function]
pub fn abbrev_table_empty_p(editor: &Editor, object: Value, ignore_system: Flag) -> Result<bool> {
    if !editor.call::<bool>("obarrayp", (&object,))? {
        return Err(Error::new("Non abbrev table object"));
    }
    Ok(Table(object).abbrevs(editor)?.iter().all(|abbrev| ignore_system && abbrev.is_system()))
}

/// Return an empty abbrev table with the properties in the list PROPS.
#[function]
fn make_abbrev_table(editor: &Editor, props: Option<Value>) -> Result<Value> {
    let table = Table(editor.call("obarray-make", ())?);
    let properties = table.properties(editor)?;
    editor.put(&properties, CHANGES, 0)?;
    props.unwrap_or_default().pairs().try_for_each(|(name, value)| editor.run("put", (&properties, name, value)))?;
    Ok(table.0)
}

/// Return a new abbrev table with the same abbrevs and properties as TABLE.
#[function]
fn copy_abbrev_table(editor: &Editor, table: Table) -> Result<Value> {
    let copy = make_abbrev_table(editor, editor.call("symbol-plist", (table.properties(editor)?,))?)?;
    for abbrev in table.abbrevs(editor)? {
        let (name, properties) = (abbrev.name(editor)?, abbrev.properties.iter().collect::<Vec<_>>());
        define_abbrev(editor, Table(copy.clone()), name, abbrev.expansion, abbrev.hook.non_nil(), &properties)?;
    }
    Ok(copy)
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
    let is_same = match Abbrev::defined(editor, symbol.to(editor)?)? {
        Some(old) => {
            editor.equal(&old.expansion, &expansion)? && editor.equal(&old.hook, &hook.clone().unwrap_or_default())?
        }
        None => false,
    };
    editor.run("set", (&symbol, expansion))?;
    editor.run("fset", (&symbol, hook))?;
    editor.run("setplist", (&symbol, &props))?;
    editor.put(&symbol, ":count", props.plist_get(":count").non_nil().unwrap_or_else(|| 0.into_lisp(editor)))?;
    editor.put(&symbol, CHANGES, table.note_change(editor)?)?;
    if system.is_symbol("force") {
        editor.put(&symbol, ":system", true)?;
    } else if system.is_nil() && !is_same {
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
        (Table::named(editor, &tablename)?, keyword.into_iter().chain(props.to_vec()).collect());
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
    table.note_change(editor)?;
    ABBREVS_CHANGED.set(editor, true)
}

/// Remove every abbrev from every table.
#[command]
pub fn kill_all_abbrevs(editor: &Editor) -> Result<()> {
    let names = ABBREV_TABLE_NAME_LIST.get(editor)?;
    names.iter().try_for_each(|name| clear_abbrev_table(editor, Table::named(editor, name)?))
}

/// Return a menu, called PROMPT, of commands that insert the abbrevs of TABLE. SORTFUN orders their names.
#[function]
fn abbrev_table_menu(editor: &Editor, table: Table, prompt: Option<Value>, sortfun: Option<Value>) -> Result<Value> {
    let mut names = table.abbrevs(editor)?.iter().map(|abbrev| abbrev.name(editor)).collect::<Result<Vec<_>>>()?;
    if let Some(order) = sortfun {
        names = editor.call("sort", (names, order))?;
    }
    let menu: Value = editor.call("make-sparse-keymap", (prompt,))?;
    for name in names.into_iter().rev() {
        let abbrev: Value = editor.call("intern", (&name, &table.0))?;
        let key = editor.vector(std::slice::from_ref(&abbrev))?;
        let insert = editor.command(move |editor| editor.run("abbrev-insert", (&abbrev,)))?;
        editor.run("define-key", (&menu, key, editor.list((sym("menu-item"), name, insert))))?;
    }
    Ok(menu)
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
