//! The settings in a buffer's text: its `-*-` line, and the list at its end.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use crate::Setting;

/// How far from either end of a file its settings may be, in characters.
const REACH: usize = 3000;

#[derive(Clone, Copy, PartialEq, Symbolic)]
pub enum Place {
    FirstLine,
    List,
}

/// The settings' text, and what surrounds each of its lines.
#[derive(PartialEq, Debug, Default)]
pub struct Block {
    pub bytes: Range<usize>,
    pub prefix: String,
    pub suffix: String,
    body: String,
}

fn first_line(head: &str) -> Option<Block> {
    let count = if head.starts_with("#!") || head.starts_with("'\\\"") { 2 } else { 1 };
    let blank = head.len() - head.trim_start().len();
    let length: usize = head.get(blank..)?.split_inclusive('\n').take(count).map(str::len).sum();
    let start = head.get(..blank + length)?.find("-*-")? + 3;
    let body = head.get(start..)?.lines().next()?.split_once("-*-")?.0;
    Some(Block { bytes: start..start + body.len(), body: body.trim().into(), ..Block::default() })
}

fn list(tail: &str) -> std::result::Result<Option<Block>, &'static str> {
    const HEADING: &str = "local variables:";
    let page = tail.rfind("\n\x0c").unwrap_or(0);
    let Some(heading) = tail[page..].to_ascii_lowercase().find(HEADING) else { return Ok(None) };
    let (before, after) = tail.split_at(page + heading);
    let (prefix, mut lines) = (before.rsplit('\n').next().unwrap_or(""), after[HEADING.len()..].split_inclusive('\n'));
    let (suffix, mut body) = (lines.next().unwrap_or(""), String::new());
    let start = before.len() + HEADING.len() + suffix.len();
    let mut end = start;
    for line in lines {
        let entry = line.strip_prefix(prefix).or(line.strip_prefix(prefix.trim_end()));
        let entry = entry.ok_or("Local variables entry is missing the prefix")?.trim_end();
        let entry = entry.strip_suffix(suffix.trim()).ok_or("Local variables entry is missing the suffix")?;
        if entry.trim().eq_ignore_ascii_case("end:") {
            return Ok(Some(Block {
                bytes: start..end,
                prefix: prefix.into(),
                suffix: suffix.trim_end().into(),
                body,
            }));
        }
        body.extend([entry, "\n"]);
        end += line.len();
    }
    Err("Local variables list is not properly terminated")
}

impl Place {
    /// The block in the current buffer, and where its text is.
    pub fn find(self, editor: &Editor) -> Result<Option<(Block, Range<Position>)>> {
        editor.without_restriction(|| {
            let start = if self == Place::List { editor.start().max(editor.end() - REACH) } else { editor.start() };
            let text = editor.string(start..editor.end().min(start + REACH))?;
            let block = if self == Place::List { list(&text).map_err(Error::user)? } else { first_line(&text) };
            let at = |index| start + text.get(..index).map_or(0, |before: &str| before.chars().count());
            Ok(block
                .map(|block| (at(block.bytes.start)..at(block.bytes.end), block))
                .map(|(range, block)| (block, range)))
        })
    }

    pub fn settings(self, editor: &Editor) -> Result<Vec<Setting>> {
        let Some((Block { body, .. }, _)) = self.find(editor)? else { return Ok(Vec::new()) };
        let is_name =
            |name: &str| !name.is_empty() && !name.contains(|c: char| c.is_whitespace() || "[];\"'?()\\".contains(c));
        if self == Place::FirstLine && is_name(&body) && !body.contains(':') {
            return Ok(vec![(editor.symbol("mode"), editor.intern(&body))]);
        }
        let (mut rest, mut settings) = (body.trim_start(), Vec::new());
        while !rest.is_empty() {
            let Some((name, value)) = rest.split_once(':').filter(|(name, _)| is_name(name.trim())) else {
                let line = rest.lines().next().unwrap_or(rest);
                return match self {
                    Place::FirstLine => editor.message(format!("Malformed mode-line: {line:?}")).map(|()| Vec::new()),
                    Place::List => Err(Error::user(format!("Malformed local variable line: {line:?}"))),
                };
            };
            let (value, after) = crate::read(editor, value)?;
            let special = ["mode", "coding"].into_iter().find(|it| it.eq_ignore_ascii_case(name.trim()));
            settings.push((editor.intern(special.unwrap_or(name.trim())), value));
            rest = match self {
                Place::FirstLine => after.trim_start_matches([' ', '\t', ';']),
                Place::List => after.split_once('\n').map_or("", |(_, next)| next.trim_start()),
            };
        }
        Ok(settings)
    }
}

#[cfg(test)]
mod tests {
    use super::{first_line, list};

    #[test]
    fn the_second_line_counts_only_in_a_script() {
        assert_eq!(first_line("#!/bin/sh\n# -*- a: 1 -*-\n").unwrap().body, "a: 1");
        assert_eq!([first_line("title\n-*- a: 1 -*-"), first_line("-*- a: 1\n-*-")], [None, None]);
    }

    #[test]
    fn every_line_of_a_list_has_the_prefix_and_suffix_of_its_heading() {
        assert_eq!(list("é\n/* Local Variables: */\n/* a: 1 */\n/* End: */").unwrap().unwrap().body, "a: 1 \n");
        assert!(list("# Local Variables:\na: 1\n# End:").is_err() && list("# Local Variables:\n# a: 1").is_err());
        assert_eq!(list("Local Variables:\nEnd:\n\x0c\n"), Ok(None));
    }
}
