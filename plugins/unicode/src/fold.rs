//! Regexps that overlook accents and compatibility forms.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use tenon_plugin_api::prelude::*;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{decompose_compatible, is_combining_mark};

/// Further things that characters match when folded. Each element is a character followed by strings.
#[option(group = "isearch")]
static CHAR_FOLD_INCLUDE: Variable<Value> = Variable::new(
    r#"'((34 "＂" "“" "”" "„" "⹂" "〞" "‟" "❞" "❝" "❠" "〝" "〟" "🙷" "🙶" "🙸" "«" "»")
         (39 "❟" "❛" "❜" "‘" "’" "‚" "‛" "❮" "❯" "‹" "›") (96 "❛" "‘" "‛" "❮" "‹")
         (223 "ss") (953 "ΐ") (965 "ΰ"))"#,
);

/// Things that characters do not match when folded. Each element is a character followed by strings.
#[option(group = "isearch")]
static CHAR_FOLD_EXCLUDE: Variable<Value> = Variable::new(r#"'((1080 "й"))"#);

/// Non-nil means that an accented character also matches whatever its base character does.
#[option(group = "isearch")]
static CHAR_FOLD_SYMMETRIC: Variable<bool> = Variable::new(false);

/// Non-nil means that only `char-fold-include' says what characters match.
#[option(group = "isearch")]
static CHAR_FOLD_OVERRIDE: Variable<bool> = Variable::new(false);

/// No character has a decomposition from here on.
const END_OF_DECOMPOSABLE: char = '\u{30000}';
/// The most characters that are sought as one ligature.
const LONGEST_LIGATURE: usize = 4;

/// For some plain text, the other ways of writing it.
type Variants = BTreeMap<String, BTreeSet<String>>;

static UNICODE_VARIANTS: LazyLock<Variants> = LazyLock::new(|| {
    let (mut variants, mut parts) = (Variants::new(), Vec::new());
    for c in '\u{80}'..END_OF_DECOMPOSABLE {
        parts.clear();
        decompose_compatible(c, |part| parts.push(part));
        if parts == [c] {
            continue;
        }
        let plain = String::from_iter(&parts);
        if parts.len() > 1 && parts[1..].iter().all(|&part| is_combining_mark(part)) {
            variants.entry(parts[0].into()).or_default().extend([c.into(), plain.clone()]);
        }
        variants.entry(plain).or_default().insert(c.into());
    }
    variants
});

/// Return a regexp that matches STRING and its variants with accents, ligatures and other forms of its characters.
/// LAX is accepted for the sake of searching commands. FROM is the index in STRING at which to start.
#[function]
fn char_fold_to_regexp(editor: &Editor, string: String, _lax: Flag, from: Option<usize>) -> Result<String> {
    let entries = |variable: &Variable<Value>| variable.get(editor)?.to::<Vec<(char, Vec<String>)>>(editor);
    let folding = Folding {
        unicode: (!CHAR_FOLD_OVERRIDE.get(editor)?).then(|| &*UNICODE_VARIANTS),
        include: entries(&CHAR_FOLD_INCLUDE)?,
        exclude: entries(&CHAR_FOLD_EXCLUDE)?,
        is_symmetric: CHAR_FOLD_SYMMETRIC.get(editor)?,
    };
    Ok(folding.regexp(&string.chars().skip(from.unwrap_or(0)).collect::<Vec<_>>()))
}

struct Folding {
    unicode: Option<&'static Variants>,
    include: Vec<(char, Vec<String>)>,
    exclude: Vec<(char, Vec<String>)>,
    is_symmetric: bool,
}

impl Folding {
    fn regexp(&self, mut rest: &[char]) -> String {
        let mut regexp = String::new();
        while !rest.is_empty() {
            let ligature = (2..=rest.len().min(LONGEST_LIGATURE))
                .rev()
                .find_map(|length| Some((length, self.unicode?.get(&String::from_iter(&rest[..length]))?)));
            let length = ligature.map_or(1, |ligature| ligature.0);
            let spelt_out: String = rest[..length].iter().map(|&c| any_of(&self.variants(c))).collect();
            regexp += &match ligature {
                Some((_, forms)) => format!("\\(?:{spelt_out}\\|{}\\)", any_of(forms)),
                None => spelt_out,
            };
            rest = &rest[length..];
        }
        regexp
    }

    fn variants(&self, c: char) -> BTreeSet<String> {
        let mut found = BTreeSet::from([String::from(c)]);
        if let Some(unicode) = self.unicode {
            let plain: String = c.nfkd().collect();
            let base = plain.trim_end_matches(is_combining_mark);
            for key in [Some(&*c.to_string()), self.is_symmetric.then_some(base)].into_iter().flatten() {
                found.extend(unicode.get(key).into_iter().flatten().cloned().chain([key.to_owned()]));
            }
            found.insert(plain);
        }
        for (base, others) in &self.include {
            if *base == c || (self.is_symmetric && others.contains(&c.to_string())) {
                found.extend(others.iter().cloned().chain([base.to_string()]));
            }
        }
        for other in self.exclude.iter().filter(|entry| entry.0 == c).flat_map(|entry| &entry.1) {
            found.remove(other);
        }
        found.retain(|text| !text.is_empty());
        found
    }
}

/// A regexp for any of `texts`, which tries longer ones first.
fn any_of(texts: &BTreeSet<String>) -> String {
    let fits_in_set = |text: &&String| text.chars().count() == 1 && !"]^-[".contains(text.as_str());
    let (set, others): (Vec<_>, Vec<_>) = texts.iter().rev().partition(fits_in_set);
    let mut choices: Vec<String> = others.into_iter().map(|text| quote(text)).collect();
    match set[..] {
        [] => {}
        [only] => choices.push(quote(only)),
        _ => choices.push(format!("[{}]", set.into_iter().rev().map(String::as_str).collect::<String>())),
    }
    if choices.len() == 1 { choices.concat() } else { format!("\\(?:{}\\)", choices.join("\\|")) }
}

fn quote(text: &str) -> String {
    text.chars().flat_map(|c| "[*.\\?+^$".contains(c).then_some('\\').into_iter().chain([c])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn special_characters_stay_out_of_sets() {
        assert_eq!(any_of(&["^", "a", "b", "a."].map(String::from).into()), r"\(?:a\.\|\^\|[ab]\)");
    }
}
