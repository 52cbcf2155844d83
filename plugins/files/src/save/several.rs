//! Offering to save each buffer that needs it.

use tenon_plugin_api::prelude::*;

/// Non-nil means that exiting offers to save this buffer although it visits no file; `always' has
/// `save-some-buffers' offer it at any time.
#[option(group = "backup", permanent, custom_type = "(choice (const nil) (const t) (const always))")]
static BUFFER_OFFER_SAVE: Variable<Value> = Variable::new("nil");

/// Non-nil means that `save-some-buffers' saves this buffer without asking.
#[variable(local)]
static BUFFER_SAVE_WITHOUT_QUERY: Variable<bool> = Variable::new(false);

/// The PRED of `save-some-buffers' when it is given none.
#[option(group = "auto-save")]
static SAVE_SOME_BUFFERS_DEFAULT_PREDICATE: Variable<Option<Function>> = Variable::new(None);

/// Functions through which `save-some-buffers' saves other things than buffers.
/// Called with `query', one says whether it has anything to save. Called with nil and the command's ARG, it saves.
#[variable]
static SAVE_SOME_BUFFERS_FUNCTIONS: Variable<Vec<Function>> = Variable::new(&[]);

/// More answers for `save-some-buffers'. Each is (CHARACTER FUNCTION HELP): FUNCTION is called with the buffer, and
/// the question is asked again if it returns nil.
#[variable(risky)]
static SAVE_SOME_BUFFERS_ACTION_ALIST: Variable<Value> = Variable::new(
    r#"(list '(?\C-r files--view-buffer "view this buffer") '(?\C-f files--edit-buffer "view this buffer and quit")
             '(?d files--show-changes "view changes in this buffer"))"#,
);

/// Show BUFFER, and return nil.
#[function(name = "files--view-buffer")]
fn view_buffer(editor: &Editor, buffer: Buffer) -> Result<()> {
    editor.display_buffer(&buffer).map(drop)
}

/// Switch to BUFFER, and stop asking.
#[function(name = "files--edit-buffer")]
fn edit_buffer(editor: &Editor, buffer: Buffer) -> Result<()> {
    editor.run("switch-to-buffer", (buffer,))?;
    Err(Error::signal(editor, "quit", ()))
}

/// Show how BUFFER differs from its file, and return nil.
#[function(name = "files--show-changes")]
fn show_changes(editor: &Editor, buffer: Buffer) -> Result<()> {
    editor.run("diff-buffer-with-file", (buffer,))
}

/// Return a predicate for `save-some-buffers' that accepts the buffers of the current project or directory.
#[function(properties = [("save-some-buffers-function", "t")])]
fn save_some_buffers_root(editor: &Editor) -> Result<Function> {
    let project: Option<Value> =
        if editor.is_defined("project-current")? { editor.call("project-current", ())? } else { None };
    let root = project.map_or_else(|| editor.default_directory(), |project| editor.call("project-root", (project,)))?;
    Ok(editor.function(move |editor, (): ()| {
        editor.call::<bool>("file-in-directory-p", (editor.default_directory()?, &root))
    }))
}

/// Whether `buffer` has changes that saving would keep. `is_exiting` counts one that only `buffer-offer-save` marks.
pub fn needs_saving(editor: &Editor, buffer: &Buffer, is_exiting: bool) -> Result<bool> {
    if !buffer.is_live(editor)? || !buffer.is_modified(editor)? || editor.call("buffer-base-buffer", (buffer,))? {
        return Ok(false);
    }
    let offer: Value = buffer.get(editor, "buffer-offer-save")?;
    Ok(buffer.file_name(editor)?.is_some()
        || offer.is_symbol("always")
        || is_exiting && offer.is_true() && editor.call::<usize>("buffer-size", (buffer,))? > 0)
}

/// Offer to save each modified buffer that visits a file. With ARG, save them all without asking.
/// PRED t also offers the buffers that `buffer-offer-save' marks. A function is called in each buffer, and passes
/// over it by returning nil.
#[command(interactive = "P", keys = ["C-x s"])]
fn save_some_buffers(editor: &Editor, arg: Flag, pred: Option<Function>) -> Result<()> {
    let mut predicate = pred.or(SAVE_SOME_BUFFERS_DEFAULT_PREDICATE.get(editor)?);
    if let Some(maker) = predicate.as_ref().filter(|it| it.kind() == Kind::Symbol)
        && editor.property(maker, "save-some-buffers-function")?
    {
        predicate = maker.call(editor, ())?;
    }
    let test = predicate.as_ref().filter(|it| !it.is_symbol("t"));
    let save = |editor: &Editor, (buffer,): (Buffer,)| editor.with_buffer(&buffer, || editor.run("save-buffer", ()));
    let (mut doubtful, mut is_idle) = (Vec::new(), true);
    for buffer in editor.buffers()? {
        if needs_saving(editor, &buffer, predicate.is_some())?
            && test.map_or(Ok(true), |test| editor.with_buffer(&buffer, || test.call(editor, ())))?
        {
            is_idle = false;
            match arg || buffer.get(editor, "buffer-save-without-query")? {
                true => save(editor, (buffer,))?,
                false => doubtful.push(buffer),
            }
        }
    }
    if !doubtful.is_empty() {
        let question = editor.function(|editor, (buffer,): (Buffer,)| match buffer.file_name(editor)? {
            _ if !needs_saving(editor, &buffer, true)? => Ok(Value::NIL),
            Some(file) => editor.call("format", ("Save file %s? ", file)),
            None => editor.call("format", ("Save buffer %s? ", buffer)),
        });
        let (words, actions) = (vec!["buffer", "buffers", "save"], SAVE_SOME_BUFFERS_ACTION_ALIST.get(editor)?);
        editor.run("map-y-or-n-p", (question, editor.function(save), doubtful, words, actions))?;
    }
    for other in SAVE_SOME_BUFFERS_FUNCTIONS.get(editor)? {
        is_idle &= !other.call::<bool>(editor, ((), arg))?;
    }
    if is_idle && editor.is_called_interactively()? { editor.message("(No files need saving)") } else { Ok(()) }
}
