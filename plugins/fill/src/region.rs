//! Filling the paragraphs of a region.

use tenon_plugin_api::prelude::*;

use crate::paragraph::{fill_region_as_paragraph, region_arguments};
use crate::prefix::{FILL_PREFIX, fill_forward_paragraph, fill_match_adaptive_prefix};

/// Non-nil means that `fill-individual-paragraphs' takes only separating lines, not indentation, to end a paragraph.
#[option(group = "fill")]
static FILL_INDIVIDUAL_VARYING_INDENT: Variable<bool> = Variable::new(false);

/// Fill each paragraph from FROM to TO, and return the last one's prefix.
/// JUSTIFY is `left', `right', `center', `full' (a prefix argument) or `none'. NOSQUEEZE keeps runs of spaces.
/// TO-EOP means to go on to the end of the last paragraph.
#[command(arguments = region_arguments)]
fn fill_region(
    editor: &Editor,
    from: Position,
    to: Position,
    justify: Option<Value>,
    nosqueeze: Flag,
    to_eop: Flag,
) -> Result<Option<Text>> {
    editor.goto(from.max(to));
    if to_eop {
        editor.goto(editor.skip(editor.point(), editor.start(), |c| c == '\n')?);
        fill_forward_paragraph(editor, 1)?;
    }
    let (limit, has_hard_newlines, mut prefix) =
        (editor.advancing_marker(editor.point())?, editor.get("use-hard-newlines")?, None);
    editor.goto(from.min(to));
    while editor.point() < limit.position(editor)? {
        let initial = editor.point();
        fill_forward_paragraph(editor, 1)?;
        let mut end = editor.point().min(limit.position(editor)?).max(initial + 1);
        fill_forward_paragraph(editor, -1)?;
        let start = editor.point().max(initial);
        if has_hard_newlines
            && let Some(hard) = editor.call::<Option<Position>>("text-property-any", (start, end, sym("hard"), true))?
        {
            end = hard + 1;
        }
        let rest = editor.end() - end;
        if start < end {
            prefix = fill_region_as_paragraph(editor, start, end, justify.clone(), nosqueeze, None)?;
        }
        editor.goto(editor.end() - rest);
    }
    Ok(prefix)
}

/// The prefix of the line at point, unless the line has no text.
fn line_prefix(editor: &Editor) -> Result<Option<Text>> {
    let (line, prefix) = (editor.line_at(editor.point())?, fill_match_adaptive_prefix(editor)?);
    let prefix = prefix.unwrap_or_else(|| Text::new(editor, ""));
    let is_bare =
        line.start + prefix.len(editor)? >= line.end || editor.looking_at(editor.get::<Text>("paragraph-separate")?)?;
    Ok((!is_bare).then_some(prefix))
}

/// Fill the paragraphs from MIN to MAX, where each change of prefix starts another. JUSTIFY is as for `fill-region'.
/// With CITATION-REGEXP, the lines of a mail header at the start are left alone.
#[command(arguments = region_arguments)]
fn fill_individual_paragraphs(
    editor: &Editor,
    min: Position,
    max: Position,
    justify: Option<Value>,
    citation_regexp: Flag,
) -> Result<()> {
    let (may_vary, limit) = (FILL_INDIVIDUAL_VARYING_INDENT.get(editor)?, editor.advancing_marker(min.max(max))?);
    let has_more = || Ok::<_, Error>(editor.point() < limit.position(editor)?.min(editor.end()));
    editor.save_excursion(|| {
        editor.goto(editor.line_at(min.min(max))?.start);
        while citation_regexp && has_more()? && editor.looking_at("[ \t]*[^ \t\n]+:\\|[ \t]*$")? {
            editor.forward_line(1)?;
        }
        while has_more()? {
            let (start, first) = (editor.point(), line_prefix(editor)?);
            editor.forward_line(1)?;
            let Some(mut prefix) = first else { continue };
            while has_more()?
                && let Some(next) =
                    line_prefix(editor)?.filter(|next| may_vary || next.to_string() == prefix.to_string())
            {
                prefix = if next.len(editor)? < prefix.len(editor)? { next } else { prefix };
                editor.forward_line(1)?;
            }
            let end = editor.point().min(limit.position(editor)?);
            FILL_PREFIX.with(editor, Some(prefix), || {
                fill_region_as_paragraph(editor, start, end, justify.clone(), false, None)
            })?;
        }
        Ok(())
    })
}

/// Fill the paragraphs from MIN to MAX, each with the least indentation of its lines.
/// JUSTIFYP and CITATION-REGEXP are as for `fill-individual-paragraphs'.
#[command(arguments = region_arguments)]
fn fill_nonuniform_paragraphs(
    editor: &Editor,
    min: Position,
    max: Position,
    justifyp: Option<Value>,
    citation_regexp: Flag,
) -> Result<()> {
    FILL_INDIVIDUAL_VARYING_INDENT
        .with(editor, true, || fill_individual_paragraphs(editor, min, max, justifyp, citation_regexp))
}
