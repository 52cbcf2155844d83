//! Calls at a later time.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use crate::ownership::Registration;
use crate::prelude::*;

/// A call that is to come. Dropping this does not cancel it, but unloading the plugin does.
#[derive(Clone, PartialEq)]
pub struct Timer(Value);

impl Timer {
    pub fn cancel(&self, editor: &Editor) -> Result<()> {
        editor.run("cancel-timer", (&self.0,))?;
        Registration::Timer(self.0.clone()).forget(editor)
    }
}

impl IntoLisp for Timer {
    fn into_lisp(self, _: &Editor) -> Value {
        self.0
    }
}

type Action = Box<dyn Fn(&Editor) -> Result<()>>;

impl Editor {
    /// Calls `action` once, after `delay`.
    pub fn after(&self, delay: Duration, action: impl Fn(&Editor) -> Result<()> + 'static) -> Result<Timer> {
        self.start_timer("run-with-timer", delay, None, Box::new(action))
    }

    /// Calls `action` at the end of each `period`.
    pub fn every(&self, period: Duration, action: impl Fn(&Editor) -> Result<()> + 'static) -> Result<Timer> {
        self.start_timer("run-with-timer", period, Some(period), Box::new(action))
    }

    /// Calls `action` once, when the user has next been idle for `delay`.
    pub fn after_idle(&self, delay: Duration, action: impl Fn(&Editor) -> Result<()> + 'static) -> Result<Timer> {
        self.start_timer("run-with-idle-timer", delay, None, Box::new(action))
    }

    /// Calls `action` each time the user has been idle for `delay`.
    pub fn whenever_idle(&self, delay: Duration, action: impl Fn(&Editor) -> Result<()> + 'static) -> Result<Timer> {
        self.start_timer("run-with-idle-timer", delay, Some(delay), Box::new(action))
    }

    fn start_timer(
        &self,
        starter: &'static str,
        delay: Duration,
        repeat: Option<Duration>,
        action: Action,
    ) -> Result<Timer> {
        // The registration owns the timer. The function knows it only by its handle, or the two would be a cycle.
        let handle = Rc::new(RefCell::new(None));
        let own_handle = handle.clone();
        let function = self.closure(move |editor, _| {
            if let Some(handle) = own_handle.take().filter(|_| repeat.is_none()) {
                crate::ownership::forget_timer(editor, handle)?;
            }
            action(editor)
        });
        let timer: Value = self.call(starter, (delay, repeat, function))?;
        handle.replace(Some(timer.handle()));
        Registration::Timer(timer.clone()).record(self).map(|()| Timer(timer))
    }
}
