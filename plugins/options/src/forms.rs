//! The text of the two forms that settings are saved in.

pub const NOTICE: &str = " ;; Customize writes this form. You may edit it, but there must be only one like it.\n";

/// The form that calls `function` with `entries`, each of which is the name that it is sorted by and its text.
pub fn render(function: &str, mut entries: Vec<(String, String)>) -> String {
    entries.sort();
    let lines: Vec<String> = entries.iter().map(|(_, text)| format!(" '{text}")).collect();
    format!("({function}\n{NOTICE}{}{})", lines.join("\n"), if lines.is_empty() { " " } else { "" })
}

#[cfg(test)]
mod tests {
    use super::{NOTICE, render};

    #[test]
    fn entries_are_sorted_by_name_and_an_empty_form_is_closed_outside_the_comment() {
        let entries = vec![("b".to_owned(), "(b 1)".to_owned()), ("a".to_owned(), "(a 2)".to_owned())];
        assert_eq!(render("f", entries), format!("(f\n{NOTICE} '(a 2)\n '(b 1))"));
        assert_eq!(render("f", Vec::new()), format!("(f\n{NOTICE} )"));
    }
}
