//! Asking the user. Everything here goes through the Lisp function that users replace, such as `completing-read`.

use crate::prelude::*;

/// A question to answer in the minibuffer.
///
/// ```
/// # use tenon_plugin_api::prelude::*;
/// fn ask_for_a_colour(editor: &Editor) -> Result<String> {
///     editor.prompt("Colour").default("red").require_match().choose(vec!["red", "green"])
/// }
/// ```
#[must_use]
pub struct Prompt<'a> {
    editor: &'a Editor,
    label: Value,
    default: Value,
    initial: Value,
    history: Value,
    predicate: Value,
    must_match: bool,
}

impl Editor {
    /// `label` comes without a colon; any default is shown after it.
    pub fn prompt(&self, label: impl IntoLisp) -> Prompt<'_> {
        let [default, initial, history, predicate] = Default::default();
        Prompt { editor: self, label: label.into_lisp(self), default, initial, history, predicate, must_match: false }
    }

    /// Asks a question that one key answers.
    pub fn ask(&self, question: impl IntoLisp) -> Result<bool> {
        self.call("y-or-n-p", (question,))
    }

    /// Asks a question that is serious enough to need a whole word.
    pub fn ask_seriously(&self, question: impl IntoLisp) -> Result<bool> {
        self.call("yes-or-no-p", (question,))
    }

    /// Asks until one of the characters of `answers` is typed.
    pub fn ask_for_char(&self, question: impl IntoLisp, answers: &str) -> Result<char> {
        self.call("read-char-choice", (question, answers.chars().collect::<Vec<_>>()))
    }
}

impl Prompt<'_> {
    /// What an empty answer means. Of a list that is the first, and the others are offered by `M-n`.
    pub fn default(self, default: impl IntoLisp) -> Self {
        Prompt { default: default.into_lisp(self.editor), ..self }
    }

    /// Text to start with.
    pub fn initial(self, text: impl IntoLisp) -> Self {
        Prompt { initial: text.into_lisp(self.editor), ..self }
    }

    /// The variable that holds earlier answers.
    pub fn history(self, variable: &'static str) -> Self {
        Prompt { history: self.editor.symbol(variable), ..self }
    }

    /// Offers only the candidates for which `predicate` returns non-nil.
    pub fn only(self, predicate: impl IntoLisp) -> Self {
        Prompt { predicate: predicate.into_lisp(self.editor), ..self }
    }

    /// Takes no answer but a candidate.
    pub fn require_match(self) -> Self {
        Prompt { must_match: true, ..self }
    }

    fn question(&self) -> Result<Text> {
        self.editor.call("format-prompt", ("%s", &self.default, &self.label))
    }

    pub fn read<T: FromLisp>(self) -> Result<T> {
        self.editor.call("read-string", (self.question()?, self.initial, self.history, self.default))
    }

    /// Reads with completion over `candidates`: a list of strings, or any completion table.
    pub fn choose<T: FromLisp>(self, candidates: impl IntoLisp) -> Result<T> {
        let (question, Prompt { editor, predicate, must_match, initial, history, default, .. }) =
            (self.question()?, self);
        editor.call("completing-read", (question, candidates, predicate, must_match, initial, history, default))
    }

    pub fn number<T: FromLisp>(self) -> Result<T> {
        self.editor.call("read-number", (self.editor.concat((self.label, ": "))?, self.default, self.history))
    }

    /// Reads the name of a file, and expands it.
    pub fn file<T: FromLisp>(self) -> Result<T> {
        let (question, Prompt { editor, predicate, must_match, initial, default, .. }) = (self.question()?, self);
        let name: Value = editor.call("read-file-name", (question, (), default, must_match, initial, predicate))?;
        editor.call("expand-file-name", (name,))
    }

    /// Reads the name of a buffer.
    pub fn buffer<T: FromLisp>(self) -> Result<T> {
        let question = self.editor.concat((self.label, ": "))?;
        self.editor.call("read-buffer", (question, self.default, self.must_match, self.predicate))
    }
}
