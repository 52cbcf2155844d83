//! Giving a completion the case of what was typed.

fn capitalize_first(text: &str) -> String {
    let (head, tail) = text.split_at(text.find(char::is_alphanumeric).unwrap_or(text.len()));
    let mut rest = tail.chars();
    head.chars().chain(rest.next().into_iter().flat_map(char::to_uppercase)).chain(rest).collect()
}

/// `text` in lower case but for its first letter.
pub fn sentence_case(text: &str) -> String {
    capitalize_first(&text.to_lowercase())
}

fn title_case(text: &str) -> String {
    text.split_inclusive(|c: char| !c.is_alphanumeric()).map(sentence_case).collect()
}

/// Whether `text` is in lower case, in capitals or capitalised, rather than in a mixture that means something.
pub fn is_ordinary(text: &str) -> bool {
    [text.to_lowercase(), text.to_uppercase(), title_case(text), sentence_case(text)].iter().any(|form| form == text)
}

/// `found` in the case of `typed`, as `hippie-expand` has it.
pub fn transfer(typed: &str, found: &str) -> String {
    match typed {
        _ if found.starts_with(typed) || !is_ordinary(found) => found.to_owned(),
        _ if typed == typed.to_lowercase() => found.to_lowercase(),
        _ if typed == typed.to_uppercase() => found.to_uppercase(),
        _ if typed == sentence_case(typed) => sentence_case(found),
        _ if typed == title_case(typed) => title_case(found),
        _ => found.to_owned(),
    }
}

/// `found` in the case of `typed`, as `dabbrev-expand` has it.
pub fn follow(typed: &str, found: &str) -> String {
    let tail: String = found.chars().skip(1).collect();
    let is_mixed = tail != tail.to_lowercase() && tail != tail.to_uppercase();
    let capitals = typed.chars().filter(|c| c.is_uppercase()).count();
    match typed {
        _ if found.starts_with(typed) && (is_mixed || capitals > 0) => found.into(),
        _ if capitals == 0 => found.to_lowercase(),
        _ if capitals > 1 && typed == typed.to_uppercase() => found.to_uppercase(),
        _ if typed.starts_with(char::is_uppercase) => capitalize_first(found),
        _ => found.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::{follow, transfer};

    #[test]
    fn a_plain_word_takes_the_typed_case_and_a_mixed_one_keeps_its_own() {
        for adapt in [follow, transfer] {
            assert_eq!(adapt("Pl", "plank"), "Plank");
            assert_eq!(adapt("PL", "plank"), "PLANK");
            assert_eq!(adapt("pl", "Plank"), "plank");
            assert_eq!(adapt("pl", "plankSize"), "plankSize");
        }
    }
}
