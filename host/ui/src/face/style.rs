//! From the faces on some text to how the terminal draws it.

use std::cell::RefCell;

use tenon_buffer::Buffer;
use tenon_lisp::prelude::*;

use super::DEPTH_LIMIT;
use super::attribute::{Attribute, BOLD_WEIGHTS, LIGHT_WEIGHTS, is_among};
use super::color::Color;

variables! {
    /// An alist of faces, each with the faces or attributes to show in its place, which may include itself.
    static FACE_REMAPPING_ALIST: Global("face-remapping-alist") = NIL;
}

#[derive(Clone, Copy, PartialEq, Debug, Default)]
pub enum Weight {
    #[default]
    Normal,
    Bold,
    Light,
}

/// In the order in which terminals number them.
#[derive(Clone, Copy, PartialEq, Debug, Default)]
pub enum Underline {
    #[default]
    None,
    Line,
    Double,
    Wave,
    Dots,
    Dashes,
}

/// Defines `Style`, and `Layer` with an option for each of its fields.
macro_rules! styles {
    ($($field:ident: $ty:ty,)*) => {
        #[derive(Clone, Copy, PartialEq, Debug, Default)]
        pub struct Style {
            $(pub $field: $ty,)*
        }

        /// What some faces specify.
        #[derive(Clone, Copy, Default)]
        pub struct Layer {
            $($field: Option<$ty>,)*
            /// Whether it goes on to the edge of the window after a line's end.
            extends: Option<bool>,
        }

        impl Layer {
            /// This, with `lower` wherever it specifies nothing.
            fn over(self, lower: Layer) -> Layer {
                Layer { $($field: self.$field.or(lower.$field),)* extends: self.extends.or(lower.extends) }
            }

            pub fn on(self, base: Style) -> Style {
                Style { $($field: self.$field.unwrap_or(base.$field),)* }
            }
        }
    };
}

styles! {
    foreground: Color,
    background: Color,
    weight: Weight,
    underline: (Underline, Color),
    is_italic: bool,
    is_inverse: bool,
    is_struck: bool,
    is_overlined: bool,
}

impl Style {
    /// What a terminal starts with.
    pub const PLAIN: Style = Style {
        foreground: Color::Default,
        background: Color::Default,
        weight: Weight::Normal,
        underline: (Underline::None, Color::Default),
        is_italic: false,
        is_inverse: false,
        is_struck: false,
        is_overlined: false,
    };
}

impl Layer {
    fn set(&mut self, attribute: Attribute, value: &Value) {
        let truth = Some(value.is_true());
        match attribute {
            _ if *value == sym!("unspecified") => {}
            _ if *value == sym!("reset") => {
                let default = super::attributes(&symbol!("default"))[attribute].clone();
                (default != *value).then(|| self.set(attribute, &default));
            }
            Attribute::Foreground => self.foreground = Color::named(value),
            Attribute::Background => self.background = Color::named(value),
            Attribute::Weight if is_among(value, BOLD_WEIGHTS) => self.weight = Some(Weight::Bold),
            Attribute::Weight if is_among(value, LIGHT_WEIGHTS) => self.weight = Some(Weight::Light),
            Attribute::Weight => self.weight = Some(Weight::Normal),
            Attribute::Slant => self.is_italic = Some(!is_among(value, "normal r roman")),
            Attribute::Underline => self.underline = Some(underline(value)),
            Attribute::Inverse => self.is_inverse = truth,
            Attribute::StrikeThrough => self.is_struck = truth,
            Attribute::Overline => self.is_overlined = truth,
            Attribute::Extend => self.extends = truth,
            _ => {}
        }
    }
}

fn underline(value: &Value) -> (Underline, Color) {
    let shape = match value.plist_get(&sym!(":style")).as_symbol().map(Symbol::name_bytes) {
        _ if value.is_nil() => Underline::None,
        _ if !super::color::has_styled_underlines() => return (Underline::Line, Color::Default),
        Some(b"double-line") => Underline::Double,
        Some(b"wave") => Underline::Wave,
        Some(b"dots") => Underline::Dots,
        Some(b"dashes") => Underline::Dashes,
        _ => Underline::Line,
    };
    (shape, Color::named(value).or_else(|| Color::named(&value.plist_get(&sym!(":color")))).unwrap_or_default())
}

/// Works out styles for one buffer in one window, for as long as no face changes.
pub struct Painter {
    remapping: Value,
    window: Value,
    named: RefCell<Vec<(Value, Layer)>>,
    pub default: Style,
}

impl Painter {
    pub fn new(buffer: Option<&Buffer>, window: Value) -> Painter {
        let remapping = buffer.map_or(NIL, |buffer| FACE_REMAPPING_ALIST.get_in(&buffer.locals));
        let mut painter = Painter { remapping, window, named: RefCell::default(), default: Style::default() };
        let unmapped = painter.of_face(&sym!("default"), &mut Vec::new()).on(painter.default);
        painter.default = painter.paint(&sym!("default"), unmapped);
        painter
    }

    /// `base` with `faces`, which are like a value of the `face` property, on top.
    pub fn paint(&self, faces: &Value, base: Style) -> Style {
        if faces.is_nil() { base } else { self.layer(faces, &mut Vec::new()).on(base) }
    }

    /// The default style with the face `name` on top.
    pub fn style(&self, name: Value) -> Style {
        self.paint(&name, self.default)
    }

    /// Like `paint`, with only those of `faces` that extend.
    pub fn paint_extension(&self, faces: &Value, base: Style) -> Style {
        let each = if is_list_of_faces(faces) { faces.iter().collect() } else { vec![faces.clone()] };
        let layers = each.iter().rev().map(|face| self.layer(face, &mut Vec::new()));
        layers.filter(|layer| layer.extends == Some(true)).fold(base, |style, layer| layer.on(style))
    }

    /// `path` has the names that have led here.
    fn layer(&self, faces: &Value, path: &mut Vec<Value>) -> Layer {
        let mut layer = Layer::default();
        if path.len() > DEPTH_LIMIT || faces.is_nil() {
            return layer;
        }
        if !faces.is_cons() {
            return self.of_name(faces, path);
        }
        path.push(NIL);
        if is_list_of_faces(faces) {
            layer = faces.iter().fold(layer, |upper, face| upper.over(self.layer(&face, path)));
        } else if faces.car() == sym!(":filtered") {
            let (filter, window) = (faces.nth(1), self.window.downcast::<crate::window::Window>());
            if filter.is_nil() || window.is_some_and(|window| window.parameter(&filter.nth(1)) == filter.nth(2)) {
                layer = self.layer(&faces.nth(2), path);
            }
        } else if faces.car().is_keyword() {
            for (attribute, value) in
                faces.pairs().filter_map(|(keyword, value)| Attribute::of_setting(&keyword, value).ok())
            {
                layer.set(attribute, &value);
            }
            layer = layer.over(self.layer(&faces.plist_get(&sym!(":inherit")), path));
        } else {
            let is_foreground = faces.car() == sym!("foreground-color");
            layer.set(if is_foreground { Attribute::Foreground } else { Attribute::Background }, &faces.cdr());
        }
        path.pop();
        layer
    }

    fn of_name(&self, name: &Value, path: &mut Vec<Value>) -> Layer {
        if let Some((_, known)) =
            self.named.borrow().iter().find(|(other, _)| other == name).filter(|_| !path.contains(name))
        {
            return *known;
        }
        let remapped = self.remapping.assq(name).filter(|_| !path.contains(name));
        path.push(name.clone());
        let layer = match remapped {
            Some(entry) => self.layer(&entry.cdr(), path),
            None => self.of_face(name, path),
        };
        path.pop();
        if path.iter().all(Value::is_nil) {
            self.named.borrow_mut().push((name.clone(), layer));
        }
        layer
    }

    fn of_face(&self, name: &Value, path: &mut Vec<Value>) -> Layer {
        let mut layer = Layer::default();
        let Some(attributes) = super::find(name).map(|name| super::attributes(&name)) else { return layer };
        attributes.with_values().for_each(|(attribute, value)| layer.set(attribute, value));
        layer.over(self.layer(&attributes[Attribute::Inherit], path))
    }
}

fn is_list_of_faces(faces: &Value) -> bool {
    faces.is_cons() && !faces.car().is_keyword() && !faces.cdr().is_string()
}
