//! Hooks.

use super::association::assoc;
use super::lists::{delete_if, member};
use crate::prelude::*;
use crate::symbol::Locals;

/// The value of a hook as a list; it may be a single function.
fn as_list(value: Value) -> Value {
    if value.is_list() && !value.starts_with(&sym!("lambda")) { value } else { list![value] }
}

/// Calls `visit` with each function of `hook`, local and global, until it gives something.
#[inline]
pub fn find_in_hook(hook: &Symbol, visit: impl FnMut(&Value) -> Result<Option<Value>>) -> Result<Option<Value>> {
    hook.value_or_nil().non_nil().map_or(Ok(None), |functions| walk(hook, functions, visit))
}

fn walk(
    hook: &Symbol,
    functions: Value,
    mut visit: impl FnMut(&Value) -> Result<Option<Value>>,
) -> Result<Option<Value>> {
    for function in as_list(functions).iter() {
        let group = if function == T { as_list(hook.default_value().into()) } else { list![function] };
        for function in group.iter().filter(|function| *function != T) {
            if let Some(result) = visit(&function)? {
                return Ok(Some(result));
            }
        }
    }
    Ok(None)
}

#[inline]
pub fn run_hook(hook: &Symbol) -> Result<()> {
    run_hook_with_args(hook, &[])
}

/// Run each of HOOKS, calling its functions with no arguments.
#[primitive]
fn run_hooks(hooks: &[Value]) -> Result<()> {
    hooks.iter().try_for_each(|hook| run_hook(hook.to()?))
}

/// Call each function of HOOK with ARGS.
#[primitive]
#[inline]
pub fn run_hook_with_args(hook: &Symbol, args: &[Value]) -> Result<()> {
    find_in_hook(hook, |function| funcall(function, args).map(|_| None)).map(drop)
}

/// Call the functions of HOOK with ARGS until one returns non-nil, and return that.
#[primitive]
pub fn run_hook_with_args_until_success(hook: &Symbol, args: &[Value]) -> Result<Option<Value>> {
    find_in_hook(hook, |function| funcall(function, args).map(Value::non_nil))
}

/// Call the functions of HOOK with ARGS until one returns nil. Return t if none does.
#[primitive]
pub fn run_hook_with_args_until_failure(hook: &Symbol, args: &[Value]) -> Result<bool> {
    Ok(find_in_hook(hook, |function| Ok(funcall(function, args)?.is_nil().then_some(T)))?.is_none())
}

/// Call WRAP-FUNCTION with each function of HOOK and ARGS, until it returns non-nil, and return that.
#[primitive]
fn run_hook_wrapped(hook: &Symbol, wrap_function: &Value, args: &[Value]) -> Result<Option<Value>> {
    find_in_hook(hook, |function| {
        funcall(wrap_function, &[std::slice::from_ref(function), args].concat()).map(Value::non_nil)
    })
}

/// The value of a hook that `add-hook` or `remove-hook` works on.
enum Place<'a> {
    Global(&'a Symbol),
    Local(&'a Symbol),
}

impl<'a> Place<'a> {
    fn of(hook: &'a Symbol, wants_local: bool) -> Result<Place<'a>> {
        if hook.default_value().is_none() {
            hook.set_default(NIL)?;
        }
        // A hook that was made local by other means, and so has no t in it, is changed where it is.
        let has_local = Locals::current().is_some_and(|locals| locals.has(hook)) || hook.is_local_when_set();
        let is_local = wants_local || (has_local && !hook.value_or_nil().contains(&T));
        Ok(if is_local { Place::Local(hook) } else { Place::Global(hook) })
    }

    fn functions(&self) -> Value {
        as_list(match self {
            Place::Global(hook) => hook.default_value().into(),
            Place::Local(hook) => hook.value_or_nil(),
        })
    }

    fn store(&self, functions: Value) -> Result<()> {
        match self {
            Place::Global(hook) => hook.set_default(functions),
            Place::Local(hook) => hook.set(functions),
        }
    }
}

/// Add FUNCTION to HOOK, unless it is there. LOCAL adds it for the current buffer only.
/// Functions run in order of DEPTH, from -100 to 100; nil is 0 and other symbols are 90. Among those of one depth a
/// new function goes first, unless its depth is positive.
#[primitive]
pub fn add_hook(hook: &Symbol, function: &Value, depth: OrNil, local: Flag) -> Result<Value> {
    let place = Place::of(hook, local)?;
    if let Some(locals) = Locals::current().filter(|locals| local && !locals.has(hook) && !hook.is_local_when_set()) {
        locals.add(hook)?;
        hook.set(list![T])?;
    }
    let functions = place.functions();
    if member(function, &functions)?.is_some() {
        return Ok(functions);
    }
    let depth = depth.to::<f64>().unwrap_or(if depth.is_nil() { 0.0 } else { 90.0 });
    let mut depths = delete_if(&hook.get(&sym!("hook--depth-alist")), |entry| entry.car().equal(function))?;
    if depth != 0.0 {
        depths = cons(cons(function, depth), depths);
    }
    if depths != hook.get(&sym!("hook--depth-alist")) {
        hook.put(sym!("hook--depth-alist"), depths.clone());
    }
    let mut functions = functions.to_vec()?;
    functions.insert(if depth > 0.0 { functions.len() } else { 0 }, function.clone());
    let depth_of =
        |function: &Value| assoc(function, &depths, None).and_then(|entry| entry.cdr().to::<f64>()).unwrap_or(0.0);
    functions.sort_by(|a, b| depth_of(a).total_cmp(&depth_of(b)));
    let is_permanent = function.as_symbol().is_some_and(|name| name.get(&sym!("permanent-local-hook")).is_true());
    if matches!(place, Place::Local(_)) && is_permanent && hook.get(&sym!("permanent-local")).is_nil() {
        hook.put(sym!("permanent-local"), sym!("permanent-local-hook"));
    }
    place.store(functions.into()).map(|()| place.functions())
}

/// Remove FUNCTION from HOOK. LOCAL removes it from the current buffer's value.
#[primitive]
pub fn remove_hook(hook: &Symbol, function: &Value, local: Flag) -> Result<Value> {
    let (place, locals) = (Place::of(hook, local)?, Locals::current().filter(|locals| locals.has(hook)));
    if local && locals.is_none() {
        return Ok(NIL);
    }
    let others = delete_if(&place.functions().iter().collect(), |other| other.equal(function))?;
    match (&place, locals) {
        (Place::Local(_), Some(locals)) if others.equal(&list![T])? => locals.remove(hook)?,
        _ => place.store(others.clone())?,
    }
    Ok(others)
}
