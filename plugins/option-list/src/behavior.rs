//! Behaviors: features that are on or off in all buffers at once.

use tenon_plugin_api::prelude::*;

/// The known behaviors. Each is (NAME . PROPERTIES), with the properties of `define-behavior' and its :doc.
#[variable(risky)]
static BEHAVIOR_ALIST: Variable<Value> =
    Variable::new(r#"'((filladapt :doc "Fill each item of a list as a paragraph." :mode filladapt-mode))"#);

/// The names of the behaviors that are enabled.
#[variable]
static ENABLED_BEHAVIOR_LIST: Variable<Vec<Symbol>> = Variable::new(&[]);

/// Earlier answers to `enable-behavior' and `disable-behavior'.
#[variable]
static BEHAVIOR_HISTORY: Variable<Value> = Variable::new("nil");

#[derive(Clone, Copy, PartialEq)]
enum Switch {
    On,
    Off,
}

/// Define the behavior NAME, which DOC describes, for `enable-behavior' and `disable-behavior'. PROPERTIES are:
/// :enable and :disable, functions that switch it on and off everywhere;
/// :mode, a minor mode to switch in every buffer, now and to come;
/// :require, a feature or a list of features to load before enabling it.
#[function]
fn define_behavior(editor: &Editor, name: Symbol, doc: Value, properties: &[Value]) -> Result<Symbol> {
    let definition = editor.cons(&name, editor.cons(sym(":doc"), editor.cons(doc, properties)));
    let others = BEHAVIOR_ALIST.get(editor)?.iter().filter(|other| other.car() != *name).collect::<Vec<_>>();
    BEHAVIOR_ALIST.set(editor, editor.cons(definition, others)).map(|()| name)
}

fn switch_mode(editor: &Editor, mode: &Value, switch: Switch) -> Result<()> {
    let (argument, hook) = (if switch == Switch::On { 1 } else { -1 }, Hook::external("after-change-major-mode-hook"));
    if !editor.call::<bool>("local-variable-if-set-p", (mode,))? {
        return editor.funcall(mode, (argument,));
    }
    match switch {
        Switch::On => hook.add(editor, mode, Scope::Global)?,
        Switch::Off => hook.remove(editor, mode, Scope::Global)?,
    }
    editor.buffers()?.iter().try_for_each(|buffer| editor.with_buffer(buffer, || editor.funcall(mode, (argument,))))
}

fn switch(editor: &Editor, name: Symbol, switch: Switch, force: Flag) -> Result<()> {
    let unknown = || Error::new(format!("There is no behavior called {}", name.name()));
    let properties = BEHAVIOR_ALIST.get(editor)?.assq(&name).ok_or_else(unknown)?.cdr();
    let (key, state) = if switch == Switch::On { (":enable", "enabled") } else { (":disable", "disabled") };
    if !force && ENABLED_BEHAVIOR_LIST.get(editor)?.contains(&name) == (switch == Switch::On) {
        return editor.message(format!("Behavior {} is already {state}", name.name()));
    }
    let features: Vec<Symbol> = editor.call("ensure-list", (properties.plist_get(":require"),))?;
    features.iter().try_for_each(|feature| editor.run("require", (feature,)))?;
    properties.plist_get(":mode").non_nil().map_or(Ok(()), |mode| switch_mode(editor, &mode, switch))?;
    properties.plist_get(key).non_nil().map_or(Ok(()), |function| editor.funcall(&function, ()))?;
    let mut enabled = ENABLED_BEHAVIOR_LIST.get(editor)?;
    enabled.retain(|other| *other != name);
    enabled.extend((switch == Switch::On).then(|| name.clone()));
    ENABLED_BEHAVIOR_LIST.set(editor, enabled)?;
    editor.message(format!("Behavior {} is {state}", name.name()))
}

fn read(editor: &Editor, label: &str) -> Result<(Value, Flag)> {
    let name: String =
        editor.prompt(label).history("behavior-history").require_match().choose(BEHAVIOR_ALIST.get(editor)?)?;
    Ok((editor.intern(&name), editor.prefix()?.is_given()))
}

fn read_to_enable(editor: &Editor) -> Result<(Value, Flag)> {
    read(editor, "Enable behavior")
}

fn read_to_disable(editor: &Editor) -> Result<(Value, Flag)> {
    read(editor, "Disable behavior")
}

/// Switch BEHAVIOR on in all buffers. With FORCE, or a prefix argument, do so even if it is on.
#[command(arguments = read_to_enable)]
fn enable_behavior(editor: &Editor, behavior: Symbol, force: Flag) -> Result<()> {
    switch(editor, behavior, Switch::On, force)
}

/// Switch BEHAVIOR off in all buffers. With FORCE, or a prefix argument, do so even if it is off.
#[command(arguments = read_to_disable)]
fn disable_behavior(editor: &Editor, behavior: Symbol, force: Flag) -> Result<()> {
    switch(editor, behavior, Switch::Off, force)
}
