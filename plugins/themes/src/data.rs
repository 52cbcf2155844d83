//! Themes that are plain data: a palette, and faces in terms of it.

use std::collections::BTreeMap;

use serde::Deserialize;

const FORMAT: u32 = 1;
/// Themes can inherit from each other in a circle.
const ANCESTOR_LIMIT: usize = 10;

#[derive(Deserialize, Clone, Copy, PartialEq, Debug)]
#[serde(rename_all = "kebab-case")]
pub enum Background {
    Light,
    Dark,
}

#[derive(Deserialize, Clone, Copy, PartialEq, Debug)]
#[serde(rename_all = "kebab-case")]
pub enum Stroke {
    Wave,
    DoubleLine,
    Dots,
    Dashes,
}

#[derive(Deserialize, Clone, Copy, PartialEq, Debug)]
#[serde(untagged, expecting = "true, false, \"wave\", \"double-line\", \"dots\" or \"dashes\"")]
pub enum Underline {
    Plain(bool),
    Styled(Stroke),
}

#[derive(Deserialize, Clone, Default, Debug)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Look {
    pub foreground: Option<String>,
    pub background: Option<String>,
    pub bold: Option<bool>,
    pub italic: Option<bool>,
    pub underline: Option<Underline>,
    pub strike_through: Option<bool>,
    pub inverse: Option<bool>,
    pub extend: Option<bool>,
    pub inherit: Option<String>,
}

#[derive(Deserialize, Debug)]
#[serde(deny_unknown_fields)]
pub struct Theme {
    format: Option<u32>,
    pub description: Option<String>,
    pub background: Option<Background>,
    pub family: Option<String>,
    inherits: Option<String>,
    #[serde(default)]
    palette: BTreeMap<String, String>,
    #[serde(default)]
    pub faces: BTreeMap<String, Look>,
}

impl Theme {
    fn parse(text: &str) -> Result<Theme, String> {
        let theme: Theme = toml::from_str(text).map_err(|error| {
            let line = error
                .span()
                .and_then(|span| text.get(..span.start))
                .map_or(1, |before| before.matches('\n').count() + 1);
            format!("line {line}: {}", error.message())
        })?;
        match theme.format.unwrap_or(FORMAT) {
            FORMAT => Ok(theme),
            other => Err(format!("its format is {other}, and this version of Tenon reads {FORMAT}")),
        }
    }

    /// The theme in `text` with all that it inherits, which `find` gives the text of, and with real colours in its faces.
    pub fn resolve(text: &str, mut find: impl FnMut(&str) -> Option<String>) -> Result<Theme, String> {
        let mut theme = Theme::parse(text)?;
        for _ in 0..ANCESTOR_LIMIT {
            let Some(name) = theme.inherits.take() else { return theme.with_real_colors() };
            let text =
                find(&name).ok_or_else(|| format!("it inherits from {name}, and there is no such TOML theme"))?;
            let parent = Theme::parse(&text).map_err(|cause| format!("in {name}, {cause}"))?;
            theme.palette = parent.palette.into_iter().chain(theme.palette).collect();
            theme.faces = parent.faces.into_iter().chain(theme.faces).collect();
            (theme.inherits, theme.background) = (parent.inherits, theme.background.or(parent.background));
        }
        Err(format!("it inherits from itself, or from more than {ANCESTOR_LIMIT} themes"))
    }

    fn with_real_colors(mut self) -> Result<Theme, String> {
        for (face, look) in &mut self.faces {
            for color in [&mut look.foreground, &mut look.background].into_iter().flatten() {
                *color = self.palette.get(color).unwrap_or(color).clone();
                if tenon_color_names::parse(color).is_none() && tenon_color_names::palette_index(color).is_none() {
                    return Err(format!("the face {face} has {color}, which is neither a colour nor in the palette"));
                }
            }
        }
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use super::Theme;
    use crate::source::{BUNDLED, bundled};

    /// As WCAG defines it.
    fn contrast(a: &str, b: &str) -> f64 {
        let luminance = |color| {
            let linear = |part: f64| if part <= 0.04045 { part / 12.92 } else { ((part + 0.055) / 1.055).powf(2.4) };
            let [r, g, b] = tenon_color_names::parse(color).unwrap().map(|part| linear(f64::from(part) / 65535.0));
            0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05
        };
        (luminance(a) / luminance(b)).max(luminance(b) / luminance(a))
    }

    fn resolve(text: &str) -> Result<Theme, String> {
        Theme::resolve(text, |name| {
            if name == "loop" { Some("inherits = 'loop'") } else { bundled(name) }.map(str::to_owned)
        })
    }

    #[test]
    fn all_text_in_the_bundled_themes_has_enough_contrast() {
        for (name, text) in BUNDLED {
            let faces = resolve(text).unwrap().faces;
            let least = if name.starts_with("contrast") { 7.0 } else { 4.5 };
            for (face, look) in &faces {
                let foreground = look.foreground.as_ref().or(faces["default"].foreground.as_ref()).unwrap();
                let background = look.background.as_ref().or(faces["default"].background.as_ref()).unwrap();
                assert!(
                    contrast(foreground, background) >= least,
                    "{face} in {name}: {}",
                    contrast(foreground, background)
                );
            }
        }
    }

    #[test]
    fn a_palette_of_ones_own_changes_the_inherited_faces() {
        let theme = resolve("inherits = 'slate-dark'\npalette.comment = 'sea green'").unwrap();
        assert_eq!(theme.faces["font-lock-comment-face"].foreground.as_deref(), Some("sea green"));
    }

    #[test]
    fn a_fault_is_named_with_its_place() {
        for (text, complaint) in [
            ("\n[faces]\nregion = { colour = 'red' }", "line 3: unknown field `colour`"),
            ("faces.region.background = 'nonesuch'", "the face region has nonesuch"),
            ("inherits = 'loop'", "inherits from itself"),
            ("inherits = 'nothing'", "no such TOML theme"),
            ("format = 2", "its format is 2"),
        ] {
            assert!(resolve(text).unwrap_err().contains(complaint), "{text}");
        }
    }
}
