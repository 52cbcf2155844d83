//! The commands that list the lines that match a regexp.

mod listing;
mod mode;

use tenon_plugin_api::prelude::*;

use crate::{counted, ignores_case};
use listing::{Listing, Source};

/// How many lines `occur' shows around each match; if negative, only before it.
#[option(group = "matching")]
static LIST_MATCHING_LINES_DEFAULT_CONTEXT_LINES: Variable<i64> = Variable::new(0);

/// Hook run in the list that `occur' has made, if there are matches.
#[hook(group = "matching")]
static OCCUR_HOOK: Hook = Hook::new();

/// The arguments of `occur-1' that made this list.
#[variable(permanent)]
static OCCUR_REVERT_ARGUMENTS: Variable<Value> = Variable::new("nil");

/// Read the regexp for `occur' and return a list of it and the context, or with C-u alone what to collect.
#[function]
fn occur_read_primary_args(editor: &Editor) -> Result<Value> {
    let prefix = editor.prefix()?;
    let collects = matches!(prefix, Prefix::Universal(_));
    let prompt = if collects { "Collect strings matching regexp" } else { "List lines matching regexp" };
    let regexp: Text = editor.call("read-regexp", (prompt, sym("regexp-history-last")))?;
    let context = match collects {
        true if editor.call::<usize>("regexp-opt-depth", (&regexp,))? == 0 => r"\&".into_lisp(editor),
        true => editor.prompt("Regexp to collect").default(r"\1").read()?,
        false => prefix.is_given().then(|| prefix.count()).into_lisp(editor),
    };
    Ok(editor.list((regexp, context)))
}

fn read_arguments(editor: &Editor) -> Result<(Value, Value, Option<Value>)> {
    let region = editor.has_active_region()?.then(|| editor.region()).transpose()?;
    let read = occur_read_primary_args(editor)?;
    Ok((read.car(), read.nth(1), region.map(|region| editor.list((region,)))))
}

/// List the lines that match REGEXP in the buffer *Occur*, with NLINES of context around each.
/// If NLINES is a string, as with C-u alone, collect what `replace-match' makes of it for each match instead.
/// REGION, a list of (START . END), limits the search.
#[command(arguments = read_arguments, map = "search-map", keys = ["o"], aliases = ["list-matching-lines"])]
fn occur(editor: &Editor, regexp: Text, nlines: Option<Value>, region: Option<Value>) -> Result<()> {
    let source = match region {
        Some(pieces) => {
            let last = pieces.iter().last().unwrap_or_default();
            editor.overlay(pieces.car().car().to(editor)?..last.cdr().to(editor)?)?.into_lisp(editor)
        }
        None => editor.current_buffer()?.into_lisp(editor),
    };
    occur_1(editor, regexp, nlines.unwrap_or_default(), vec![source], None)
}

fn read_buffers(editor: &Editor) -> Result<(Vec<Buffer>, Value, Value)> {
    let first: Text = editor.call("read-buffer", ("First buffer to search: ", editor.current_buffer()?, true))?;
    let mut buffers: Vec<Buffer> = editor.find_buffer(first)?.into_iter().collect();
    loop {
        let name: Text = editor.call("read-buffer", ("Next buffer to search (RET to end): ", (), true))?;
        if name.is_empty() {
            return occur_read_primary_args(editor).map(|read| (buffers, read.car(), read.nth(1)));
        }
        buffers.extend(editor.find_buffer(name)?);
    }
}

/// Like `occur' with REGEXP and NLINES, in each of the buffers BUFS.
#[command(arguments = read_buffers)]
fn multi_occur(editor: &Editor, bufs: Vec<Value>, regexp: Text, nlines: Option<Value>) -> Result<()> {
    occur_1(editor, regexp, nlines.unwrap_or_default(), bufs, None)
}

fn read_buffer_pattern(editor: &Editor) -> Result<(Text, Value, Prefix)> {
    let prefix = editor.prefix()?;
    let which = if prefix.is_given() { "whose names match regexp" } else { "visiting files whose names match regexp" };
    let pattern = editor.call("read-regexp", (format!("List lines in buffers {which}"),))?;
    Ok((pattern, editor.call("read-regexp", ("List lines matching regexp", sym("regexp-history-last")))?, prefix))
}

/// Like `occur' with REGEXP, in the buffers whose files' names match BUFREGEXP; with ALLBUFS, whose own names do.
#[command(arguments = read_buffer_pattern)]
fn multi_occur_in_matching_buffers(editor: &Editor, bufregexp: Text, regexp: Text, allbufs: Flag) -> Result<()> {
    let mut chosen = Vec::new();
    for buffer in editor.buffers()? {
        if let Some(name) = if allbufs { buffer.name(editor)? } else { buffer.file_name(editor)? }
            && editor.is_match(&bufregexp, name)?
        {
            chosen.push(buffer.into_lisp(editor));
        }
    }
    occur_1(editor, regexp, Value::NIL, chosen, None)
}

/// List the lines of BUFS that match REGEXP, with NLINES as for `occur', in the buffer BUF-NAME or else *Occur*.
/// An overlay in BUFS stands for its text.
#[function]
fn occur_1(editor: &Editor, regexp: Text, nlines: Value, bufs: Vec<Value>, buf_name: Option<Text>) -> Result<()> {
    if regexp.is_empty() {
        return Err(Error::new("Occur doesn't work with the empty regexp"));
    }
    let name = buf_name.unwrap_or_else(|| Text::new(editor, "*Occur*"));
    let context = nlines.as_integer().map_or_else(|| LIST_MATCHING_LINES_DEFAULT_CONTEXT_LINES.get(editor), Ok)?;
    let (collected, mut sources) = (nlines.to::<Text>(editor).ok(), Vec::new());
    for given in &bufs {
        let overlay = given.to::<Overlay>(editor).ok();
        let buffer: Option<Buffer> =
            editor.call(if overlay.is_some() { "overlay-buffer" } else { "get-buffer" }, (given,))?;
        let Some(buffer) = buffer.filter(|buffer| buffer.is_live(editor).is_ok_and(|is_live| is_live)) else {
            continue;
        };
        let range = overlay.map_or(Ok(None), |overlay| overlay.range(editor))?;
        sources.push(editor.with_buffer(&buffer, || {
            if editor.find_buffer(&name)?.as_ref() == Some(&buffer) {
                editor.run("rename-uniquely", ())?;
            }
            let scan = || Source::scan(editor, &regexp, range.unwrap_or(editor.accessible()), collected.as_ref());
            editor
                .with_binding("case-fold-search", ignores_case(editor, &regexp, true)?, || editor.save_excursion(scan))
        })?);
    }
    let (count, searched) =
        (sources.iter().map(Source::match_count).sum(), counted(sources.len(), "buffer", "buffers"));
    let found = if count == 0 { "no matches".to_owned() } else { counted(count, "match", "matches") };
    editor.message(format!("Searched {searched}; {found} for \"{regexp}\""))?;
    let (list, directory) = (editor.buffer_named(name)?, editor.get::<Value>("default-directory")?);
    if count == 0 {
        return editor.run("kill-buffer", (list,));
    }
    editor.with_buffer(&list, || {
        editor.run(if collected.is_some() { "fundamental-mode" } else { "occur-mode" }, ())?;
        editor.set("default-directory", directory)?;
        editor.set("buffer-read-only", collected.is_none())?;
        editor.with_binding("buffer-undo-list", true, || {
            editor.ignoring_read_only(|| {
                editor.run("erase-buffer", ())?;
                Listing { editor, regexp: &regexp, context }.insert(&sources, collected.is_some())
            })
        })?;
        editor.goto(editor.start());
        editor.run("set-buffer-modified-p", (false,))?;
        OCCUR_REVERT_ARGUMENTS.set(editor, editor.list((&regexp, nlines, bufs)))?;
        editor.set("next-error-last-buffer", &list)?;
        editor.display_buffer(&list)?;
        OCCUR_HOOK.run(editor)
    })
}

/// Make this list afresh. IGNORE1 and IGNORE2 are the arguments of `revert-buffer-function'.
#[function]
fn occur_revert_function(editor: &Editor, _ignore1: Value, _ignore2: Value) -> Result<()> {
    let (made_by, name) = (OCCUR_REVERT_ARGUMENTS.get(editor)?, editor.current_buffer()?.name(editor)?);
    occur_1(editor, made_by.car().to(editor)?, made_by.nth(1), made_by.nth(2).to(editor)?, name)
}

/// Name this list after the buffers that were searched. With UNIQUE-P, do so even if another list has that name.
#[command(interactive = "P", map = "occur-mode-map", keys = ["r"])]
fn occur_rename_buffer(editor: &Editor, unique_p: Flag, _interactive_p: Flag) -> Result<()> {
    let mut names = Vec::new();
    for source in OCCUR_REVERT_ARGUMENTS.get(editor)?.nth(2).iter() {
        let buffer: Buffer = source.to(editor).or_else(|_| editor.call("overlay-buffer", (&source,)))?;
        names.extend(buffer.name(editor)?.map(|name| name.to_string()));
    }
    editor
        .run("rename-buffer", (format!("*Occur: {}*", names.join("/")), unique_p || !editor.is_called_interactively()?))
}
