//! Asking at each match whether to replace it.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use super::perform::{Job, Pattern};
use super::replacement::Replacement;
use crate::Direction;
use crate::isearch::state::visible;
use crate::isearch::{highlight, invisible};

/// The answers to `query-replace', `y-or-n-p' and similar questions. Its bindings name answers, not commands.
#[keymap(keys = [
    ("SPC", "act"), ("y", "act"), ("Y", "act"), ("DEL", "skip"), ("<delete>", "skip"), ("<backspace>", "skip"),
    ("n", "skip"), ("N", "skip"), ("e", "edit-replacement"), ("E", "edit-replacement-exact-case"),
    (",", "act-and-show"), ("q", "exit"), ("RET", "exit"), ("<return>", "exit"), (".", "act-and-exit"),
    ("C-r", "edit"),
    ("C-w", "delete-and-edit"), ("C-l", "recenter"), ("!", "automatic"), ("^", "backup"), ("u", "undo"),
    ("U", "undo-all"),
    ("C-h", "help"), ("<f1>", "help"), ("<help>", "help"), ("?", "help"), ("C-g", "quit"), ("C-]", "quit"),
    ("C-v", "scroll-up"), ("M-v", "scroll-down"), ("<next>", "scroll-up"), ("<prior>", "scroll-down"),
    ("C-M-v", "scroll-other-window"), ("M-<next>", "scroll-other-window"), ("C-M-S-v", "scroll-other-window-down"),
    ("M-<prior>", "scroll-other-window-down"), ("<escape>", "exit-prefix"),
])]
pub static QUERY_REPLACE_MAP: Keymap = Keymap::new();

/// The answers when replacing in several buffers.
#[keymap(parent = "query-replace-map", keys = [("Y", "automatic-all"), ("N", "exit-current")])]
static MULTI_QUERY_REPLACE_MAP: Keymap = Keymap::new();

/// The face of the match that `query-replace' asks about.
#[face(name = "query-replace", inherit = "isearch", group = "matching")]
static MATCH: Face = Face::new();

/// Non-nil means to highlight the match that `query-replace' asks about.
#[option(group = "matching")]
static QUERY_REPLACE_HIGHLIGHT: Variable<bool> = Variable::new(true);

/// Non-nil means that `query-replace' highlights the other matches.
#[option(group = "matching")]
static QUERY_REPLACE_LAZY_HIGHLIGHT: Variable<bool> = Variable::new(true);

/// Non-nil means that the question shows the replacement as it would go in.
#[option(group = "matching")]
static QUERY_REPLACE_SHOW_REPLACEMENT: Variable<bool> = Variable::new(true);

/// Hook run before each question of `query-replace'.
#[hook]
static REPLACE_UPDATE_POST_HOOK: Hook = Hook::new();

const HELP: &str = "\
y, SPC  Replace this match            n, DEL  Leave it
,       Replace it and stay here      .       Replace it and stop
!       Replace all that are left     q, RET  Stop
^       Go back to the last match     e, E    Edit the replacement; E keeps its case
u       Undo the last replacement     U       Undo them all
C-r     Edit until C-M-c              C-w     Delete the match, then edit
C-l     Scroll the match to the middle
";

/// Highlight the match from MATCH-BEG to MATCH-END, and the others for SEARCH-STRING from RANGE-BEG to RANGE-END.
/// REGEXP-FLAG, DELIMITED-FLAG, CASE-FOLD and BACKWARD are as for `replace-search'.
#[function]
fn replace_highlight(
    editor: &Editor,
    match_beg: Position,
    match_end: Position,
    range_beg: Nullable<Position>,
    range_end: Nullable<Position>,
    search_string: Text,
    regexp_flag: bool,
    delimited_flag: Value,
    case_fold: bool,
    backward: Flag,
) -> Result<()> {
    let direction = Direction::forward_if(!backward);
    let pattern = Pattern {
        text: search_string,
        is_regexp: regexp_flag,
        delimited: delimited_flag,
        ignores_case: case_fold,
        direction,
    };
    show(editor, &pattern, match_beg..match_end, range_beg.unwrap_or(editor.start())..range_end.unwrap_or(editor.end()))
}

fn show(editor: &Editor, pattern: &Pattern, found: Range<Position>, limits: Range<Position>) -> Result<()> {
    let own = [
        ("isearch-face", MATCH.into_lisp(editor)),
        ("search-highlight", QUERY_REPLACE_HIGHLIGHT.get(editor)?.into_lisp(editor)),
    ];
    pattern.as_search(editor, || {
        let groups = editor.call("match-data", (true,))?;
        editor.with_bindings(&own, || highlight::isearch_highlight(editor, found.start, found.end, groups))?;
        let is_wanted = QUERY_REPLACE_LAZY_HIGHLIGHT.get(editor)? && !editor.get::<bool>("executing-kbd-macro")?;
        if is_wanted { highlight::highlight_others(editor, limits) } else { Ok(()) }
    })
}

/// Remove the highlighting of `replace-highlight'.
#[function]
pub fn replace_dehighlight(editor: &Editor) -> Result<()> {
    highlight::isearch_dehighlight(editor)?;
    highlight::lazy_highlight_cleanup(editor, false, false)?;
    invisible::isearch_clean_overlays(editor)
}

#[derive(Clone, Copy, PartialEq, Symbolic)]
enum Answer {
    Act,
    ActAndShow,
    ActAndExit,
    Automatic,
    AutomaticAll,
    Skip,
    Exit,
    ExitCurrent,
    Backup,
    Undo,
    UndoAll,
    Edit,
    DeleteAndEdit,
    EditReplacement,
    EditReplacementExactCase,
    Recenter,
    Help,
    Quit,
}

/// A match that has been asked about.
struct Visit {
    start: Marker,
    end: Marker,
    /// Its match data, relative to its start.
    groups: Vec<Option<usize>>,
    /// The text that it had, if it has been replaced.
    original: Option<Text>,
    may_adjoin: bool,
}

pub struct Dialogue<'a, 'b> {
    job: &'a mut Job<'b>,
    map: Value,
    /// The last is the one that is being asked about.
    visits: Vec<Visit>,
}

enum Step {
    Stay,
    Next,
    /// With whether the caller should go on to further buffers.
    Stop(bool),
}

impl<'a, 'b> Dialogue<'a, 'b> {
    pub fn new(job: &'a mut Job<'b>, map: Value) -> Self {
        Dialogue { job, map, visits: Vec::new() }
    }

    /// Says whether it went through all the matches.
    pub fn run(mut self) -> Result<bool> {
        let editor = self.job.editor;
        while let Some(found) = self.job.next_match()? {
            let ends: Value = editor.call("match-data", (true,))?;
            let ends = ends.iter().take_while(|end| end.is_nil() || end.as_integer().is_some());
            let groups = ends.map(|end| Some(end.to::<Option<Position>>(editor).ok()?? - found.start)).collect();
            let (start, end) = (editor.marker(found.start)?, editor.marker(found.end)?);
            self.visits.push(Visit { start, end, groups, original: None, may_adjoin: self.job.may_adjoin });
            loop {
                match self.ask()? {
                    Step::Stay => {}
                    Step::Next => break,
                    Step::Stop(goes_on) => return Ok(goes_on),
                }
            }
        }
        Ok(true)
    }

    /// Puts point and the match data at the current match. Gives it, and its replacement unless that has been made.
    fn focus(&mut self) -> Result<(Range<Position>, Option<Text>)> {
        let editor = self.job.editor;
        let visit = self.visits.last().ok_or_else(|| Error::new("There is no match"))?;
        let found = visit.start.position(editor)?..visit.end.position(editor)?;
        let ends: Vec<_> = visit.groups.iter().map(|end| end.map(|end| editor.end().min(found.start + end))).collect();
        editor.run("set-match-data", (ends,))?;
        editor.goto(self.job.pattern.direction.pick(found.end, found.start));
        self.job.may_adjoin = visit.may_adjoin;
        Ok((found, visit.original.is_none().then(|| self.job.replacement.text(editor, self.job.count)).transpose()?))
    }

    /// Replaces the current match with `text`, if there is one.
    fn act(&mut self, text: Option<Text>) -> Result<()> {
        let (editor, Some(text), Some(visit)) = (self.job.editor, text, self.visits.last_mut()) else { return Ok(()) };
        visit.original = editor.matched_text(0)?;
        let new = self.job.replace(text)?;
        visit.start.set(editor, new.start)?;
        visit.end.set(editor, new.end)?;
        editor.run("undo-boundary", ())
    }

    /// Goes back to the last match that was replaced, and restores it. Says whether there was one.
    fn undo(&mut self) -> Result<bool> {
        let editor = self.job.editor;
        let Some(index) = self.visits.iter().rposition(|visit| visit.original.is_some()) else { return Ok(false) };
        self.visits.truncate(index + 1);
        if let Some(visit) = self.visits.last_mut()
            && let Some(original) = visit.original.take()
        {
            let start = visit.start.position(editor)?;
            editor.replace(start..visit.end.position(editor)?, &original)?;
            visit.start.set(editor, start)?;
            visit.end.set(editor, start + original.len(editor)?)?;
            self.job.count -= 1;
        }
        Ok(true)
    }

    fn question(&self, text: Option<&Text>) -> Result<Text> {
        let (editor, pattern) = (self.job.editor, &self.job.pattern);
        let shown = match text {
            Some(text) if QUERY_REPLACE_SHOW_REPLACEMENT.get(editor)? => {
                let arguments = (text, self.job.keeps_case, !pattern.is_regexp);
                editor
                    .attempt("error", || editor.call("match-substitute-replacement", arguments))?
                    .unwrap_or(text.clone())
            }
            Some(text) => text.clone(),
            None => editor.text(
                editor.point().span_to(self.visits.last().map_or(Ok(editor.point()), |it| it.start.position(editor))?),
            )?,
        };
        let kind = crate::isearch::message::kind(editor, &pattern.delimited, pattern.is_regexp)?;
        let (way, from, to) =
            (pattern.direction.pick("", "backward "), visible(editor, &pattern.text)?, visible(editor, &shown)?);
        Face::external("minibuffer-prompt")
            .paint(editor, format!("Query replacing {way}{kind}{from} with {to}: (? for help) "))
    }

    fn ask(&mut self) -> Result<Step> {
        let (editor, (found, text)) = (self.job.editor, self.focus()?);
        let question = self.question(text.as_ref())?;
        let key = editor.save_match_data(|| {
            let limit = self.job.limit.as_ref().map(|limit| limit.position(editor)).transpose()?;
            let limits = self
                .job
                .pattern
                .direction
                .pick(editor.start()..limit.unwrap_or(editor.end()), limit.unwrap_or(editor.start())..editor.end());
            show(editor, &self.job.pattern, found, limits)?;
            REPLACE_UPDATE_POST_HOOK.run(editor)?;
            editor.with_binding("message-log-max", (), || editor.message(question))?;
            editor.call("read-key", ())
        })?;
        let keys = KeySequence(vec![key]);
        let binding: Value = editor.call("lookup-key", (&self.map, &keys))?;
        if let Ok(answer) = binding.to(editor) {
            return self.obey(answer, text);
        }
        if editor.call("commandp", (&binding,))? {
            return editor.save_excursion(|| editor.run("call-interactively", (binding,))).map(|()| Step::Stay);
        }
        editor.set_this_command("mode-exited")?;
        editor.unread(keys).map(|()| Step::Stop(false))
    }

    fn obey(&mut self, answer: Answer, text: Option<Text>) -> Result<Step> {
        let editor = self.job.editor;
        let complain = |text: &str| {
            editor.message(text)?;
            editor.run("ding", (true,))?;
            editor.run("sit-for", (1,))
        };
        match answer {
            Answer::Act => return self.act(text).map(|()| Step::Next),
            Answer::Skip => return Ok(Step::Next),
            Answer::ActAndExit => return self.act(text).map(|()| Step::Stop(false)),
            Answer::Exit | Answer::ExitCurrent => return Ok(Step::Stop(answer == Answer::ExitCurrent)),
            Answer::Quit => return Err(Error::signal(editor, "quit", ())),
            Answer::Automatic | Answer::AutomaticAll => {
                self.act(text)?;
                return self.job.replace_the_rest().map(|()| Step::Stop(true));
            }
            Answer::EditReplacement | Answer::EditReplacementExactCase => {
                let edited: Text =
                    editor.save_match_data(|| editor.call("read-string", ("Edit replacement string: ", &text)))?;
                self.job.keeps_case |= answer == Answer::EditReplacementExactCase;
                self.job.replacement = Replacement::Texts(vec![edited.clone()], 1);
                return self.act(text.map(|_| edited)).map(|()| Step::Next);
            }
            Answer::ActAndShow => self.act(text)?,
            Answer::Backup if self.visits.len() > 1 => drop(self.visits.pop()),
            Answer::Backup => complain("No previous match")?,
            Answer::Undo | Answer::UndoAll if !self.undo()? => complain("Nothing to undo")?,
            Answer::Undo => {}
            Answer::UndoAll => while self.undo()? {},
            Answer::Edit | Answer::DeleteAndEdit => {
                if answer == Answer::DeleteAndEdit {
                    self.act(text.map(|_| Text::new(editor, "")))?;
                }
                replace_dehighlight(editor)?;
                editor.save_excursion(|| editor.save_window_excursion(|| editor.run("recursive-edit", ())))?;
            }
            Answer::Recenter => editor.run("recenter", ())?,
            Answer::Help => crate::show_help(editor, Text::new(editor, HELP))?,
        }
        Ok(Step::Stay)
    }
}
