//! The shell's wildcards in file names.

use tenon_plugin_api::prelude::*;

use crate::matches_name;

pub fn has_any(name: &FileName) -> bool {
    name.to_bytes().iter().any(|byte| b"[*?".contains(byte))
}

/// Return a regexp for the whole names that WILDCARD matches.
#[function]
fn wildcard_to_regexp(wildcard: String) -> String {
    let (mut regexp, mut rest) = (String::from("\\`"), wildcard.chars());
    while let Some(c) = rest.next() {
        match c {
            '*' => regexp.push_str("[^\0]*"),
            '?' => regexp.push_str("[^\0]"),
            '[' if let Some((set, after)) = split_set(rest.as_str()) => {
                regexp.push_str(&set.strip_prefix('!').map_or_else(|| format!("[{set}]"), |set| format!("[^{set}]")));
                rest = after.chars();
            }
            '[' | '.' | '+' | '^' | '$' | '\\' => regexp.extend(['\\', c]),
            _ => regexp.push(c),
        }
    }
    regexp + "\\'"
}

/// The members of the set that `text` is inside, of which the first may be a bracket, and what follows the set.
fn split_set(text: &str) -> Option<(&str, &str)> {
    let leading = if text.starts_with(['!', '^']) { 2 } else { 1 };
    let (end, _) = text.char_indices().skip(leading).find(|&(_, c)| c == ']')?;
    Some((text.get(..end)?, text.get(end + 1..)?))
}

/// Return the names of the files that PATTERN matches, in order. They are absolute if it is, or with FULL.
/// With REGEXP, each part of PATTERN is a regexp and not a wildcard.
#[function]
pub fn file_expand_wildcards(editor: &Editor, pattern: FileName, full: Flag, regexp: Flag) -> Result<Vec<FileName>> {
    let bytes = pattern.to_bytes();
    let mut found = vec![FileName::new(editor, "")];
    for step in bytes.split_inclusive(|&byte| byte == b'/') {
        let (part, slash) = step.strip_suffix(b"/").map_or((step, ""), |part| (part, "/"));
        let (name, mut next) = (FileName::new(editor, part), Vec::new());
        let test = match regexp && !matches!(part, b"" | b"." | b".." | b"~") {
            true => Some(format!("\\`{name}\\'")),
            false => has_any(&name).then(|| wildcard_to_regexp(name.to_string())),
        };
        for start in &found {
            let candidates = match &test {
                Some(_) => editor.attempt("file-error", || start.expand(editor)?.entries(editor))?.unwrap_or_default(),
                None => vec![name.clone()],
            };
            for candidate in candidates {
                if test.as_ref().map_or(Ok(true), |test| matches_name(editor, test, &candidate))? {
                    let file: FileName = editor.call("concat", (start, candidate, slash))?;
                    let is_there = file.exists(editor)? || slash.is_empty() && file.link_target(editor)?.is_some();
                    next.extend(is_there.then_some(file));
                }
            }
        }
        found = next;
    }
    found.retain(|file| !file.to_bytes().is_empty());
    found.into_iter().map(|file| if full { file.expand(editor) } else { Ok(file) }).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_wildcards_stay_special() {
        let regexp = |wildcard: &str| super::wildcard_to_regexp(wildcard.to_owned());
        assert_eq!(regexp("a*.[!]é]?"), "\\`a[^\0]*\\.[^]é][^\0]\\'");
        assert_eq!(regexp("$[x"), "\\`\\$\\[x\\'");
    }
}
