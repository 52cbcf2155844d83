//! Describing functions and variables.

use tenon_plugin_api::prelude::*;

use crate::docstring::{bare_definition, for_display, help_function_arglist, usage};
use crate::keys::keys_of;
use crate::page::{Page, link};

/// Whether `symbol` names a function or a variable.
pub fn is_described(editor: &Editor, symbol: &Value) -> Result<bool> {
    Ok(editor.call("fboundp", (symbol,))? || is_variable(editor, symbol.clone())?)
}

/// Return t if SYMBOL is a variable rather than a constant.
#[function(name = "help--variable-p")]
fn is_variable(editor: &Editor, symbol: Value) -> Result<bool> {
    let is_constant = symbol.is_nil() || symbol.is_symbol("t") || editor.call("keywordp", (&symbol,))?;
    Ok(!is_constant && (editor.call("boundp", (&symbol,))? || editor.property(&symbol, "variable-documentation")?))
}

fn symbol_at_point(editor: &Editor, from: Position, predicate: &Value) -> Result<Option<Value>> {
    let is_part = |c: char| !c.is_whitespace() && !"()[]\"'`,;#‘’".contains(c);
    let name = editor.string(editor.skip(from, editor.start(), is_part)?..editor.skip(from, editor.end(), is_part)?)?;
    for name in [name.as_str(), name.trim_end_matches(['.', ':', '?'])] {
        if let Some(symbol) = editor.call::<Option<Value>>("intern-soft", (name,))?
            && editor.funcall(predicate, (&symbol,))?
        {
            return Ok(Some(symbol));
        }
    }
    Ok(None)
}

/// Return the function whose name is at point, or else the one whose call point is in, or nil.
#[function]
fn function_called_at_point(editor: &Editor) -> Result<Option<Value>> {
    let (test, open) = (editor.symbol("fboundp"), editor.call::<Value>("syntax-ppss", ())?.nth(1));
    match (symbol_at_point(editor, editor.point(), &test)?, open.to::<Option<Position>>(editor)?) {
        (None, Some(open)) => symbol_at_point(editor, open + 1, &test),
        (found, _) => Ok(found),
    }
}

/// Return the variable whose name is at point, or 0. With ANY-SYMBOL it need not be bound.
#[function]
fn variable_at_point(editor: &Editor, any_symbol: Flag) -> Result<Value> {
    let test = editor.symbol(if any_symbol { "symbolp" } else { "boundp" });
    Ok(symbol_at_point(editor, editor.point(), &test)?.unwrap_or(0.into_lisp(editor)))
}

/// Reads the name of a symbol that satisfies `predicate`, offering the one at point.
pub fn read_symbol(editor: &Editor, label: &str, predicate: Value) -> Result<(Value,)> {
    let is_function = predicate.is_symbol("fboundp");
    let near = if is_function {
        function_called_at_point(editor)?
    } else {
        symbol_at_point(editor, editor.point(), &predicate)?
    };
    let prompt = editor.prompt(label).default(near.map(|it| editor.call::<Text>("symbol-name", (it,))).transpose()?);
    let table: Value = editor.call(
        "completion-table-with-metadata",
        (editor.get::<Value>("obarray")?, editor.read("((category . symbol-help))")?),
    )?;
    let name: String = editor
        .with_binding("enable-recursive-minibuffers", true, || prompt.only(predicate).require_match().choose(table))?;
    if name.is_empty() { Err(Error::user("You didn’t specify a symbol")) } else { Ok((editor.intern(&name),)) }
}

/// Says which file or plugin defined `symbol`, and ends the sentence.
fn origin(editor: &Editor, page: &mut Page, symbol: &Value, definer: &'static str, kind: &'static str) -> Result<()> {
    if let Some(file) = editor.call::<Option<Text>>("symbol-file", (symbol, sym(definer)))? {
        page.add(" defined in ").source(&file, symbol)?;
    } else if let Some(plugin) = editor.call::<Option<Value>>("plugin-of", (symbol, sym(kind)))? {
        page.add(editor.call::<Text>("format", (" from the plugin %s", plugin))?);
    }
    page.add(".\n\n");
    Ok(())
}

fn obsolescence(editor: &Editor, page: &mut Page, note: Value) -> Result<()> {
    if note.is_true() {
        let advice = if note.car().is_string() { "%s" } else { "use `%s' instead" };
        let advice: Option<Text> =
            note.car().non_nil().map(|it| editor.call("format-message", (advice, it))).transpose()?;
        page.add("It is obsolete").add(advice.is_some().then_some("; ")).add(advice).add(".\n\n");
    }
    Ok(())
}

/// Writes what kind of function `function` is, where it comes from, and its documentation.
pub fn write_function(editor: &Editor, page: &mut Page, function: &Value) -> Result<()> {
    let is = |test| editor.call::<bool>(test, (function,));
    let is_named = function.kind() == Kind::Symbol;
    let own: Value = if is_named { editor.call("symbol-function", (function,))? } else { function.clone() };
    let definition = bare_definition(editor, function)?;
    let is_callable = !is("keymapp")? && !matches!(definition.kind(), Kind::String | Kind::Vector);
    page.add(match () {
        () if own.kind() == Kind::Symbol => format!("an alias for ‘{}’", editor.print(&own)?),
        () if is("keymapp")? => "a prefix command".to_owned(),
        () if !is_callable => "a keyboard macro".to_owned(),
        () if is("special-form-p")? => "a special form".to_owned(),
        () if is("macrop")? => "a macro".to_owned(),
        () => {
            let built_in = if editor.call("subr-primitive-p", (&definition,))? { "built-in " } else { "" };
            format!("{} {built_in}function", if is("commandp")? { "an interactive" } else { "a" })
        }
    });
    if is_named {
        origin(editor, page, function, "defun", "function")?
    } else {
        page.add(".\n\n");
    }
    if is("commandp")?
        && let Some(keys) = keys_of(editor, function)?
    {
        page.add("It is bound to ").add(keys).add(".\n\n");
    }
    let doc: Value = editor.call(
        "help-split-fundoc",
        (for_display(editor, &editor.call("documentation", (function, true))?)?, function, true),
    )?;
    if doc.car().is_true() {
        page.paragraph(doc.car().to(editor)?);
    } else if is_callable {
        let name = if is_named { editor.print(function)? } else { "anonymous".to_owned() };
        page.add(usage(editor, &name, &help_function_arglist(editor, function.clone(), true)?)?).add("\n\n");
    }
    page.add(doc.cdr().non_nil().unwrap_or("Not documented.".into_lisp(editor))).add("\n\n");
    if is_named {
        obsolescence(editor, page, editor.property(function, "byte-obsolete-info")?)?;
        page.add(editor.call::<bool>("advice--p", (own,))?.then_some("It has advice.\n\n"));
        page.add(editor.property::<bool>(function, "disabled")?.then_some("It is disabled; see ‘enable-command’.\n\n"));
    }
    Ok(())
}

fn write_value(editor: &Editor, page: &mut Page, label: &str, value: &Value) -> Result<()> {
    let printed = editor.with_binding("print-circle", true, || editor.print(value))?;
    if printed.len() < 60 {
        page.add(format!("{label} {printed}\n"));
    } else {
        let is_pretty = value.is_cons()
            && printed.len() < 20_000
            && !printed.contains("#1=")
            && editor.is_defined("pp-to-string")?;
        let text: String = if is_pretty { editor.call("pp-to-string", (value,))? } else { printed };
        page.add(format!("{label}\n{}\n", text.trim_end()));
    }
    Ok(())
}

fn write_variable(editor: &Editor, page: &mut Page, variable: &Value) -> Result<()> {
    let ask = |function| editor.call::<Value>(function, (variable,));
    page.add(format!("{} is a variable", editor.print(variable)?));
    origin(editor, page, variable, "defvar", "variable")?;
    if ask("boundp")?.is_true() {
        write_value(editor, page, "Its value is", &ask("symbol-value")?)?
    } else {
        page.add("It is void.\n");
    }
    if ask("local-variable-p")?.is_true() && ask("default-boundp")?.is_true() {
        let label = format!("Local in buffer {}; global value is", editor.call::<Text>("buffer-name", ())?);
        write_value(editor, page, &label, &ask("default-value")?)?;
    }
    if let Some(standard) = editor.property::<Option<Value>>(variable, "standard-value")?
        && let Ok(original) = editor.attempt("error", || editor.eval::<Value>(standard.car()))?
        && ask("default-boundp")?.is_true()
        && !editor.equal(&original, &ask("default-value")?)?
    {
        write_value(editor, page, "Original value was", &original)?;
    }
    page.add("\n");
    if editor.is_defined("variable-set-place")? {
        page.set_place("set", ask("variable-set-place")?.to(editor)?)?;
    }
    let doc = editor.call("documentation-property", (variable, sym("variable-documentation"), true))?;
    page.add(for_display(editor, &doc)?.unwrap_or(Text::new(editor, "Not documented as a variable."))).add("\n\n");
    obsolescence(editor, page, editor.property(variable, "byte-obsolete-variable")?)?;
    if ask("indirect-variable")? != *variable {
        page.add(format!("  This variable is an alias for ‘{}’.\n", editor.print(ask("indirect-variable")?)?));
    }
    if editor.with_temp_buffer(|| ask("local-variable-if-set-p"))?.is_true() {
        page.add("  Automatically becomes buffer-local when set.\n");
    }
    if let Some(test) = editor.property::<Option<Value>>(variable, "safe-local-variable")? {
        page.add(format!("  A file may give it any value that satisfies ‘{}’.\n", editor.print(test)?));
    }
    if ask("custom-variable-p")?.is_true() {
        page.add("  You can ")
            .add(link(editor, "customize", "help-customize-variable", (variable,))?)
            .add(" this variable.\n");
    }
    Ok(())
}

fn read_function(editor: &Editor) -> Result<(Value,)> {
    read_symbol(editor, "Describe function", editor.symbol("fboundp"))
}

/// Show the documentation of FUNCTION, and return it.
#[command(arguments = read_function, map = "help-map", keys = ["f"])]
fn describe_function(editor: &Editor, function: Value) -> Result<Text> {
    if bare_definition(editor, &function)?.is_nil() {
        return Err(Error::user(format!("Symbol’s function definition is void: {}", editor.print(function)?)));
    }
    let mut page = Page::new(editor);
    write_function(editor, page.add(format!("{} is ", editor.print(&function)?)), &function)?;
    page.show("describe-function", (function,)).and_then(|()| page.text())
}

fn read_command(editor: &Editor) -> Result<(Value,)> {
    read_symbol(editor, "Describe command", editor.symbol("commandp"))
}

/// Show the documentation of COMMAND.
#[command(arguments = read_command, map = "help-map", keys = ["x"])]
fn describe_command(editor: &Editor, command: Value) -> Result<Text> {
    editor.call("describe-function", (command,))
}

fn read_variable(editor: &Editor) -> Result<(Value,)> {
    read_symbol(editor, "Describe variable", editor.symbol("help--variable-p"))
}

/// The buffer that a page is about: `given` while it lives, or else the current one.
pub fn subject(editor: &Editor, given: Option<Buffer>) -> Result<Buffer> {
    given.filter(|buffer| buffer.is_live(editor).unwrap_or(false)).map_or_else(|| editor.current_buffer(), Ok)
}

/// Show the documentation of VARIABLE and its value in BUFFER, and return them. FRAME is ignored.
#[command(arguments = read_variable, map = "help-map", keys = ["v"])]
fn describe_variable(editor: &Editor, variable: Symbol, buffer: Option<Buffer>, _frame: Value) -> Result<Text> {
    let (mut page, buffer) = (Page::new(editor), subject(editor, buffer)?);
    editor.with_buffer(&buffer, || write_variable(editor, &mut page, &variable))?;
    page.show("describe-variable", (variable, buffer)).and_then(|()| page.text())
}

fn read_any(editor: &Editor) -> Result<(Value,)> {
    let test = editor
        .function(|editor, (symbol,): (Value,)| Ok(is_described(editor, &symbol)? || editor.call("facep", (symbol,))?));
    read_symbol(editor, "Describe symbol", test.into_lisp(editor))
}

/// Show all that SYMBOL is: a function, a variable with its value in BUFFER, a face. FRAME is ignored.
#[command(arguments = read_any, map = "help-map", keys = ["o"])]
fn describe_symbol(editor: &Editor, symbol: Symbol, buffer: Option<Buffer>, _frame: Value) -> Result<()> {
    let (mut page, buffer) = (Page::new(editor), subject(editor, buffer)?);
    if editor.call("fboundp", (&symbol,))? {
        write_function(editor, page.add(format!("{} is ", symbol.name())), &symbol)?;
    }
    if editor.call("facep", (&symbol,))? {
        let sample = editor.propertize("a face", &[("face", Value::clone(&symbol))])?;
        origin(editor, page.add(format!("{} is ", symbol.name())).add(sample), &symbol, "defface", "face")?;
        page.paragraph(editor.call("face-documentation", (&symbol,))?);
    }
    if is_variable(editor, Value::clone(&symbol))? || page.text()?.is_empty() {
        editor.with_buffer(&buffer, || write_variable(editor, &mut page, &symbol))?;
    }
    page.show("describe-symbol", (symbol, buffer))
}
