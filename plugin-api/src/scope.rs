//! Code that runs with something changed, and clean-up after it, however it ends.

use std::ops::Range;

use tenon_abi::{Body, Opaque, Outcome};

use crate::export::{enter, guarded, host};
use crate::prelude::*;
use crate::value::host_call;

impl Editor {
    /// Runs `body` with `variable` bound to `value`.
    pub fn with_binding<T>(
        &self,
        variable: &'static str,
        value: impl IntoLisp,
        body: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let (variable, value) = (self.symbol(variable), value.into_lisp(self));
        scoped(body, |body| host_call!(control.bind(variable.handle(), value.handle(), body)))?
            .map_err(|object| Error::from_object(&object))
    }

    pub(crate) fn saving<T>(&self, form: &str, body: impl FnOnce() -> Result<T>) -> Result<T> {
        // SAFETY: an `Editor` is only found on the editor's thread, and `scoped` keeps the body alive.
        scoped(body, |body| unsafe { host().control().save()(form.into(), body) })?
            .map_err(|object| Error::from_object(&object))
    }

    /// Runs `body`, like `condition-case`: a signal of `condition` gives its `(CONDITION . DATA)` as the inner `Err`.
    pub fn attempt<T>(
        &self,
        condition: &'static str,
        body: impl FnOnce() -> Result<T>,
    ) -> Result<std::result::Result<T, Value>> {
        let condition = self.symbol(condition);
        scoped(body, |body| host_call!(control.attempt(condition.handle(), body)))
    }

    /// Runs `body`, then restores the current buffer and its point.
    pub fn save_excursion<T>(&self, body: impl FnOnce() -> Result<T>) -> Result<T> {
        self.saving("save-excursion", body)
    }

    /// Runs `body`, then restores the narrowing of the current buffer.
    pub fn save_restriction<T>(&self, body: impl FnOnce() -> Result<T>) -> Result<T> {
        self.saving("save-restriction", body)
    }

    /// Runs `body`, then restores the match data.
    pub fn save_match_data<T>(&self, body: impl FnOnce() -> Result<T>) -> Result<T> {
        self.saving("save-match-data", body)
    }

    /// Runs `body` with the buffer narrowed to `range`.
    pub fn with_restriction<T>(&self, range: Range<Position>, body: impl FnOnce() -> Result<T>) -> Result<T> {
        self.save_restriction(|| self.run("narrow-to-region", (range.start, range.end)).and_then(|()| body()))
    }

    /// Runs `body` with the whole buffer accessible.
    pub fn without_restriction<T>(&self, body: impl FnOnce() -> Result<T>) -> Result<T> {
        self.save_restriction(|| self.run("widen", ()).and_then(|()| body()))
    }

    /// Runs `body` with each variable bound to its value.
    pub fn with_bindings<T>(&self, bindings: &[(&'static str, Value)], body: impl FnOnce() -> Result<T>) -> Result<T> {
        let symbols: Vec<_> = bindings.iter().map(|(name, value)| (self.symbol(name), value.clone())).collect();
        self.with_symbols_bound(&symbols, body)
    }

    /// Like `with_bindings`, for variables that are known only at run time.
    pub fn with_symbols_bound<T>(&self, bindings: &[(Value, Value)], body: impl FnOnce() -> Result<T>) -> Result<T> {
        let Some(((variable, value), rest)) = bindings.split_first() else { return body() };
        self.checkpoint()?;
        let mut body = Some(body);
        let inner: &mut dyn FnMut() -> Result<T> = &mut || match body.take() {
            Some(body) => self.with_symbols_bound(rest, body),
            None => Err(Error::new("The editor ran a body twice")),
        };
        scoped(inner, |body| host_call!(control.bind(variable.handle(), value.handle(), body)))?
            .map_err(|object| Error::from_object(&object))
    }

    /// Runs `body`, which may change text that is read-only.
    pub fn ignoring_read_only<T>(&self, body: impl FnOnce() -> Result<T>) -> Result<T> {
        self.with_binding("inhibit-read-only", true, body)
    }

    /// Runs `body`, whose changes to text properties are not recorded for undo, run no hooks and modify nothing.
    pub fn silently<T>(&self, body: impl FnOnce() -> Result<T>) -> Result<T> {
        let (buffer, yes) = (self.current_buffer()?, true.into_lisp(self));
        let was_modified = buffer.is_modified(self)?;
        let quiet =
            ["buffer-undo-list", "inhibit-read-only", "inhibit-modification-hooks"].map(|name| (name, yes.clone()));
        self.unwind_protect(
            || self.with_bindings(&quiet, body),
            || match was_modified || !buffer.is_live(self)? {
                true => Ok(()),
                false => self.with_buffer(&buffer, || self.run("restore-buffer-modified-p", ((),))),
            },
        )
    }

    /// Runs `body`, and takes back its changes to the current buffer if it fails.
    pub fn atomically<T>(&self, body: impl FnOnce() -> Result<T>) -> Result<T> {
        let group: Value = self.call("prepare-change-group", ())?;
        self.run("activate-change-group", (&group,))?;
        let result = guarded(self, body);
        self.clean_up(|| {
            self.run(if result.is_ok() { "accept-change-group" } else { "cancel-change-group" }, (&group,))
        })?;
        result
    }

    /// Runs `body` and then `cleanup`, even after an error, a throw, a quit or a panic.
    pub fn unwind_protect<T>(
        &self,
        body: impl FnOnce() -> Result<T>,
        cleanup: impl FnOnce() -> Result<()>,
    ) -> Result<T> {
        let result = guarded(self, body);
        self.clean_up(cleanup).and(result)
    }

    fn clean_up(&self, cleanup: impl FnOnce() -> Result<()>) -> Result<()> {
        self.with_binding("inhibit-quit", true, cleanup)
    }

    /// Runs `body`, like `catch`: a throw to `tag` gives its value as the inner `Err`.
    pub fn catch<T>(
        &self,
        tag: impl IntoLisp,
        body: impl FnOnce() -> Result<T>,
    ) -> Result<std::result::Result<T, Value>> {
        let tag = tag.into_lisp(self);
        scoped(body, |body| host_call!(runtime.catch(tag.handle(), body)))
    }
}

/// Has `host` run `body`. Gives its result, or what the host gave in its place if it did not finish.
fn scoped<T>(
    body: impl FnOnce() -> Result<T>,
    host: impl FnOnce(Body) -> Outcome,
) -> Result<std::result::Result<T, Value>> {
    unsafe extern "C" fn run(data: Opaque) -> Outcome {
        // SAFETY: `data` is the reference made below, which outlives the host's call.
        enter(|_| unsafe { (*data.0.cast::<&mut dyn FnMut() -> Result<()>>())() }.map(|()| Value::NIL))
    }
    let (mut body, mut result) = (Some(body), None);
    let mut call: &mut dyn FnMut() -> Result<()> =
        &mut || body.take().map_or(Ok(()), |body| body().map(|value| result = Some(value)));
    let instead = Value::from_outcome(host(Body { data: Opaque((&raw mut call).cast()), run }))?;
    Ok(result.ok_or(instead))
}
