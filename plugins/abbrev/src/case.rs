//! How the case of a typed abbrev carries over to its expansion.

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Adjustment {
    None,
    FirstInitial,
    AllInitials,
    AllCapitals,
}

/// What to do to `expansion` when the abbrev `name` was typed as `typed`.
pub fn adjustment(typed: &str, name: &str, expansion: &str, prefers_all_capitals: bool) -> Adjustment {
    let word_count = expansion.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).count();
    match typed {
        _ if typed == name || !typed.contains(char::is_uppercase) => Adjustment::None,
        _ if typed.contains(char::is_lowercase) => Adjustment::FirstInitial,
        _ if word_count > 1 && !prefers_all_capitals => Adjustment::AllInitials,
        _ => Adjustment::AllCapitals,
    }
}

#[cfg(test)]
mod tests {
    use super::{Adjustment, adjustment};

    #[test]
    fn capitals_carry_over() {
        assert_eq!(adjustment("fd", "fd", "front door", false), Adjustment::None);
        assert_eq!(adjustment("NZ", "NZ", "New Zealand", false), Adjustment::None);
        assert_eq!(adjustment("Fd", "fd", "front door", false), Adjustment::FirstInitial);
        assert_eq!(adjustment("FD", "fd", "front door", false), Adjustment::AllInitials);
        assert_eq!(adjustment("FD", "fd", "front door", true), Adjustment::AllCapitals);
        assert_eq!(adjustment("WN", "wn", "window", false), Adjustment::AllCapitals);
    }
}
