//! Names for the files that go with another, beside it or gathered elsewhere.

use tenon_plugin_api::prelude::*;

/// `path` as a single name, with `!` for each slash and `!!` for each `!`.
pub fn flatten(path: &[u8]) -> Vec<u8> {
    let spell = |byte| match byte {
        &b'!' => &b"!!"[..],
        b'/' => b"!",
        _ => std::slice::from_ref(byte),
    };
    path.iter().flat_map(spell).copied().collect()
}

/// The name for `file` by the first of `rules` that matches, with `marks` before and after its last part.
pub fn apply(editor: &Editor, file: &FileName, rules: &Value, marks: (&str, &str)) -> Result<FileName> {
    let (mut place, mut name) = (file.clone(), file.last_part(editor)?);
    if let Some(rule) = crate::entry_for(editor, rules, file)? {
        place = editor.save_match_data(|| {
            editor.run("string-match", (rule.car(), file))?;
            editor.call("replace-match", (rule.nth(1), true, (), file))
        })?;
        name = match rule.nth(2) {
            how if how.is_nil() => place.last_part(editor)?,
            how if ["md5", "sha1", "sha224", "sha256", "sha384", "sha512"].iter().any(|hash| how.is_symbol(hash)) => {
                editor.call("secure-hash", (how, file))?
            }
            _ => FileName::new(editor, flatten(&file.to_bytes())),
        };
    }
    editor.call("concat", (place.directory(editor)?, marks.0, name, marks.1))
}

#[cfg(test)]
mod tests {
    #[test]
    fn different_paths_stay_different() {
        assert_eq!(super::flatten(b"/a/b!c"), b"!a!b!!c");
    }
}
