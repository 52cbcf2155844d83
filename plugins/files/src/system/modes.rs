//! Permissions, as numbers and as `chmod` and `ls` write them.

use tenon_plugin_api::prelude::*;

fn rights(letter: char, from: u32) -> Option<u32> {
    Some(match letter {
        'r' => 0o444,
        'w' => 0o222,
        'x' => 0o111,
        's' => 0o6000,
        't' => 0o1000,
        'X' => u32::from(from & 0o111 != 0) * 0o111,
        'u' => (from >> 6 & 7) * 0o111,
        'g' => (from >> 3 & 7) * 0o111,
        'o' => (from & 7) * 0o111,
        _ => return None,
    })
}

fn whose(letter: char) -> Option<u32> {
    [('u', 0o4700), ('g', 0o2070), ('o', 0o1007), ('a', 0o7777)].iter().find(|(it, _)| *it == letter).map(|it| it.1)
}

/// `modes` changed by clauses such as `go-w,u+x`. One that names nobody changes the bits of `unmasked`.
fn change(mut modes: u32, clauses: &str, unmasked: u32) -> Option<u32> {
    const OPERATORS: [char; 3] = ['+', '-', '='];
    for clause in clauses.split(',') {
        let (who, actions) = clause.split_at(clause.find(OPERATORS)?);
        let mask =
            if who.is_empty() { 0o7000 | unmasked } else { who.chars().try_fold(0, |all, c| Some(all | whose(c)?))? };
        for (operator, letters) in actions.matches(OPERATORS).zip(actions.split(OPERATORS).skip(1)) {
            let bits = mask & letters.chars().try_fold(0, |all, c| Some(all | rights(c, modes)?))?;
            modes = match operator {
                "+" => modes | bits,
                "-" => modes & !bits,
                _ => modes & !mask | bits,
            };
        }
    }
    Some(modes)
}

/// Return the permissions FROM, by default none, changed by MODES, which is written as for chmod: \"go-w,u+x\".
#[function]
fn file_modes_symbolic_to_number(editor: &Editor, modes: String, from: Option<u32>) -> Result<u32> {
    change(from.unwrap_or(0), &modes, editor.call("default-file-modes", ())?)
        .ok_or_else(|| Error::new(format!("Parse error in modes near ‘{modes}’")))
}

/// Return the permissions MODE as ls -l shows them. The character FILETYPE comes first; by default MODE gives it.
#[function]
fn file_modes_number_to_symbolic(mode: u32, filetype: Option<char>) -> String {
    let mut text = String::from(filetype.or("-pc-d-b---l-s---".chars().nth(mode as usize >> 12)).unwrap_or('-'));
    for (shift, special, letter) in [(6, 0o4000, 's'), (3, 0o2000, 's'), (0, 0o1000, 't')] {
        let has = |bit: u32| mode >> shift & bit != 0;
        text.extend([if has(4) { 'r' } else { '-' }, if has(2) { 'w' } else { '-' }]);
        text.push(match (mode & special != 0, has(1)) {
            (true, true) => letter,
            (true, false) => letter.to_ascii_uppercase(),
            (false, true) => 'x',
            (false, false) => '-',
        });
    }
    text
}

/// Read permissions, in octal or as for chmod, with PROMPT. Changes are to those of ORIG-FILE.
#[function]
fn read_file_modes(editor: &Editor, prompt: Option<String>, orig_file: Option<FileName>) -> Result<u32> {
    let from = orig_file.map(|file| file.modes(editor)).transpose()?.flatten();
    let prompt = prompt.unwrap_or_else(|| "File modes (octal or symbolic): ".to_owned());
    let answer: String = editor.call("read-string", (prompt,))?;
    u32::from_str_radix(answer.trim(), 8).or_else(|_| file_modes_symbolic_to_number(editor, answer, from))
}

#[cfg(test)]
mod tests {
    use super::{change, file_modes_number_to_symbolic};

    #[test]
    fn clauses_apply_in_order() {
        assert_eq!(change(0o666, "u+x,go-w,o=", 0o755), Some(0o740));
        assert_eq!(change(0o640, "+w-r,o=u", 0o755), Some(0o202));
        assert_eq!([change(0, "u", 0), change(0, "z+r", 0), change(0, "u+q", 0)], [None; 3]);
    }

    #[test]
    fn special_bits_show_in_the_place_of_x() {
        assert_eq!(file_modes_number_to_symbolic(0o45751, None), "drwsr-x--t");
        assert_eq!(file_modes_number_to_symbolic(0o2644, Some('l')), "lrw-r-Sr--");
    }
}
