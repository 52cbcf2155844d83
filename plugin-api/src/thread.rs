//! Work on other threads, and getting its results back to the editor's.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::mpsc::{self, Sender, TryRecvError};

use crate::export::{guarded, host, panic_error};
use crate::prelude::*;

/// The sending end of [`Editor::channel`]. It can be cloned and sent to any thread.
pub struct Poster<T>(Option<Sender<T>>);

impl<T> Poster<T> {
    /// Sends `message` without waiting. Gives false if the plugin has been unloaded, so the work may as well stop.
    pub fn post(&self, message: T) -> bool {
        let is_sent = self.0.as_ref().is_some_and(|sender| sender.send(message).is_ok());
        host().runtime().wake()();
        is_sent
    }
}

impl<T> Clone for Poster<T> {
    fn clone(&self) -> Poster<T> {
        Poster(self.0.clone())
    }
}

impl<T> Drop for Poster<T> {
    fn drop(&mut self) {
        // The editor's thread forgets a channel when it finds that no sender is left.
        self.0 = None;
        host().runtime().wake()();
    }
}

/// Handles one message of a channel.
type Inbox = Rc<dyn Fn(&Editor) -> std::result::Result<Result<()>, TryRecvError>>;

static INBOXES: State<Vec<Inbox>> = State::global();

/// How many messages of a channel are handled before keys get their turn.
const BATCH: usize = 64;

impl Editor {
    /// A channel whose messages are given to `receive` on the editor's thread, at the times when timers run.
    pub fn channel<T: Send + 'static>(
        &self,
        receive: impl Fn(&Editor, T) -> Result<()> + 'static,
    ) -> Result<Poster<T>> {
        let (sender, receiver) = mpsc::channel();
        let inbox: Inbox =
            Rc::new(move |editor| receiver.try_recv().map(|message| guarded(editor, || receive(editor, message))));
        INBOXES.update(self, |all| all.push(inbox)).map(|()| Poster(Some(sender)))
    }

    /// Runs `work` on a thread of its own, and then `finish` with its result on the editor's.
    ///
    /// Lisp values cannot leave the editor's thread:
    ///
    /// ```compile_fail,E0277
    /// # use tenon_plugin_api::prelude::*;
    /// fn count(editor: &Editor, list: Value) -> Result<()> {
    ///     editor.spawn(move || list.iter().count(), |editor, count| editor.message(count))
    /// }
    /// ```
    pub fn spawn<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
        finish: impl FnOnce(&Editor, T) -> Result<()> + 'static,
    ) -> Result<()> {
        let finish = Cell::new(Some(finish));
        let poster = self.channel(move |editor, outcome: std::thread::Result<T>| {
            let result = outcome.map_err(|payload| panic_error(editor, &*payload))?;
            finish.take().map_or(Ok(()), |finish| finish(editor, result))
        })?;
        std::thread::Builder::new().spawn(move || poster.post(catch_unwind(AssertUnwindSafe(work))))?;
        Ok(())
    }
}

pub(crate) fn deliver(editor: &Editor) -> Result<Value> {
    let mut outcome = Ok(());
    for inbox in INBOXES.get(editor)? {
        let end = (0..BATCH).find_map(|_| match inbox(editor) {
            Ok(handled) => {
                outcome = std::mem::replace(&mut outcome, Ok(())).and(handled);
                None
            }
            Err(end) => Some(end),
        });
        match end {
            None => host().runtime().wake()(),
            Some(TryRecvError::Empty) => {}
            Some(TryRecvError::Disconnected) => {
                INBOXES.update(editor, |all| all.retain(|other| !Rc::ptr_eq(other, &inbox)))?
            }
        }
    }
    outcome.map(|()| Value::NIL)
}
