//! The attributes of a face, and the values that each can have.

use std::ops::Index;

use tenon_lisp::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Attribute {
    Family,
    Foundry,
    Width,
    Height,
    Weight,
    Slant,
    Underline,
    Inverse,
    Foreground,
    Background,
    Stipple,
    Overline,
    StrikeThrough,
    Box,
    Font,
    Inherit,
    Fontset,
    DistantForeground,
    Extend,
}

use Attribute::*;

#[rustfmt::skip]
const NAMES: [(&str, Attribute); 19] = [
    (":family", Family), (":foundry", Foundry), (":width", Width), (":height", Height), (":weight", Weight),
    (":slant", Slant), (":underline", Underline), (":inverse-video", Inverse), (":foreground", Foreground),
    (":background", Background), (":stipple", Stipple), (":overline", Overline), (":strike-through", StrikeThrough),
    (":box", Box), (":font", Font), (":inherit", Inherit), (":fontset", Fontset),
    (":distant-foreground", DistantForeground), (":extend", Extend),
];

pub const LIGHT_WEIGHTS: &str = "thin ultra-light ultralight extra-light extralight light";
pub const BOLD_WEIGHTS: &str = "semi-bold semibold demibold demi-bold demi bold extra-bold extrabold ultra-bold ultrabold black heavy ultra-heavy ultraheavy";
const PLAIN_WEIGHTS: &str = "semi-light semilight demilight regular normal book medium";
const SLANTS: &str = "normal r roman italic i ot oblique o reverse-italic ri reverse-oblique ro";
const WIDTHS: &str = "ultra-condensed ultracondensed extra-condensed extracondensed condensed compressed narrow \
    semi-condensed semicondensed demicondensed normal medium regular semi-expanded semiexpanded demiexpanded expanded \
    extra-expanded extraexpanded ultra-expanded ultraexpanded wide";

/// Whether `value` is the symbol for one of the words in `names`.
pub fn is_among(value: &Value, names: &str) -> bool {
    value.as_symbol().is_some_and(|symbol| names.split(' ').any(|name| name.as_bytes() == symbol.name_bytes()))
}

impl Attribute {
    pub fn named(keyword: &Value) -> Result<Attribute> {
        let name = keyword.to::<&Symbol>()?.name_bytes();
        let found = NAMES.iter().find(|(known, _)| known.as_bytes() == name).map(|&(_, attribute)| attribute);
        found.ok_or_else(|| signal!("error", "Invalid face attribute name", keyword))
    }

    /// The attribute and value that a setting stands for, which may have one of the older keywords.
    pub fn of_setting(keyword: &Value, value: Value) -> Result<(Attribute, Value)> {
        let choose = |on: Value| match &value {
            _ if value == sym!("unspecified") => value.clone(),
            _ if value.is_true() => on,
            _ => sym!("normal"),
        };
        Ok(match keyword {
            _ if *keyword == sym!(":bold") => (Weight, choose(sym!("bold"))),
            _ if *keyword == sym!(":italic") => (Slant, choose(sym!("italic"))),
            _ if *keyword == sym!(":reverse-video") => (Inverse, value),
            _ => (Attribute::named(keyword)?, value),
        })
    }

    /// The value in a face that has `own` and inherits the other. A height can be relative to that.
    pub fn merge(self, own: Value, inherited: impl FnOnce() -> Value) -> Value {
        if own == sym!("unspecified") {
            return inherited();
        }
        let Some(scale) = own.to::<f64>().ok().filter(|_| self == Height && !own.is_integer()) else { return own };
        let base = inherited();
        match base.to::<f64>() {
            Ok(height) if base.is_integer() => ((height * scale) as i64).into(),
            Ok(height) => (height * scale).into(),
            Err(_) => own,
        }
    }

    fn check(self, value: &Value) -> Result<()> {
        let is_boolean = value.is_nil() || *value == T;
        let is_colour = value.as_string().is_some_and(|name| !name.text().is_empty());
        let is_plist_of = |keys: &str| value.is_cons() && value.pairs().all(|(key, _)| is_among(&key, keys));
        let (is_valid, complaint) = match self {
            Family | Foundry | Foreground | Background | DistantForeground if !value.is_string() => {
                return Err(Error::wrong_type("stringp", value));
            }
            Family => (is_colour, "Invalid face family"),
            Foundry => (is_colour, "Invalid face foundry"),
            Foreground | DistantForeground => (is_colour, "Empty foreground color value"),
            Background => (is_colour, "Empty background color value"),
            Width => (is_among(value, WIDTHS), "Invalid face width"),
            Height => (
                value.to::<f64>().is_ok_and(|height| height > 0.0) || tenon_lisp::eval::is_function(value),
                "Face height does not produce a positive integer",
            ),
            Weight => (
                [LIGHT_WEIGHTS, PLAIN_WEIGHTS, BOLD_WEIGHTS].iter().any(|names| is_among(value, names)),
                "Invalid face weight",
            ),
            Slant => (is_among(value, SLANTS), "Invalid face slant"),
            Underline => (is_boolean || is_colour || is_plist_of(":color :style :position"), "Invalid face underline"),
            Overline => (is_boolean || is_colour, "Invalid face overline"),
            StrikeThrough => (is_boolean || is_colour, "Invalid face strike-through"),
            Inverse => (is_boolean, "Invalid inverse-video face attribute value"),
            Extend => (is_boolean, "Invalid extend face attribute value"),
            Box => (
                is_boolean
                    || is_colour
                    || value.is_integer()
                    || value.car().is_integer()
                    || is_plist_of(":line-width :color :style"),
                "Invalid face box",
            ),
            Inherit => (
                value.is_symbol() || value.is_cons() && value.iter().all(|face| face.is_symbol()),
                "Invalid face inheritance",
            ),
            Stipple | Font | Fontset => return Ok(()),
        };
        if is_valid { Ok(()) } else { Err(signal!("error", complaint, value)) }
    }
}

/// A value for each attribute, which may be `unspecified`.
#[derive(Clone)]
pub struct Attributes(pub [Value; NAMES.len()]);

impl Index<Attribute> for Attributes {
    type Output = Value;

    fn index(&self, attribute: Attribute) -> &Value {
        &self.0[attribute as usize]
    }
}

impl Attributes {
    /// What the face `name` has before any spec applies.
    pub fn blank(name: &Symbol) -> Attributes {
        let of_terminal = |attribute| match attribute {
            Family | Foundry => "default".into(),
            Width | Weight | Slant => sym!("normal"),
            Height => 1.into(),
            Foreground => "unspecified-fg".into(),
            Background => "unspecified-bg".into(),
            Font | Fontset | DistantForeground => sym!("unspecified"),
            _ => NIL,
        };
        let is_default = *name == symbol!("default");
        Attributes(NAMES.map(|(_, attribute)| if is_default { of_terminal(attribute) } else { sym!("unspecified") }))
    }

    pub fn with_values(&self) -> impl Iterator<Item = (Attribute, &Value)> {
        NAMES.iter().map(|&(_, attribute)| attribute).zip(&self.0)
    }

    /// Checks and sets one attribute of the face `name`.
    pub fn set(&mut self, name: &Symbol, keyword: &Value, value: Value) -> Result<()> {
        let (attribute, value) = Attribute::of_setting(keyword, value)?;
        let is_no_colour = value.is_nil() && matches!(attribute, Foreground | Background | DistantForeground);
        if attribute == Inherit && super::descends_from(&value, name, 0) {
            return Err(signal!("error", "Face inheritance results in inheritance cycle", value));
        }
        self.0[attribute as usize] = match value {
            _ if is_no_colour || value == sym!("unspecified") => Attributes::blank(name)[attribute].clone(),
            _ if value == sym!("reset") => value,
            // A terminal has one font.
            _ if attribute == Font => return Ok(()),
            _ if attribute == Box && value == T => 1.into(),
            _ => attribute.check(&value).map(|()| value)?,
        };
        Ok(())
    }
}
