//! Name, convert and adjust colours.

mod cie;
mod display;
mod hue;

use tenon_plugin_api::prelude::*;

const MAX_STEPS: i64 = 1 << 20;

/// The three components of a colour in some space. In Lisp it is a list.
#[derive(Clone, Copy, PartialEq, Debug)]
struct Triple([f64; 3]);

impl FromLisp for Triple {
    fn from_lisp(editor: &Editor, list: Value) -> Result<Triple> {
        let component =
            |value: Value| value.to(editor).map_err(|_| Error::wrong_type(editor, "number-or-marker-p", &value));
        Ok(Triple([component(list.car())?, component(list.cdr().car())?, component(list.cdr().cdr().car())?]))
    }
}

impl IntoLisp for Triple {
    fn into_lisp(self, editor: &Editor) -> Value {
        self.0.to_vec().into_lisp(editor)
    }
}

/// The RGB of a colour that must exist.
fn named(editor: &Editor, name: Value) -> Result<Triple> {
    editor.call("color-name-to-rgb", (name,))
}

/// Return the #RGB notation for RED, GREEN and BLUE, each from 0 to 1.
/// DIGITS-PER-COMPONENT is 2, or by default 4.
#[function]
fn color_rgb_to_hex(red: f64, green: f64, blue: f64, digits_per_component: Option<i64>) -> String {
    let (digits, most) = if digits_per_component == Some(2) { (2, 255.0) } else { (4, 65535.0) };
    let [red, green, blue] = [red, green, blue].map(|component| (component * most) as u64);
    format!("#{red:0digits$x}{green:0digits$x}{blue:0digits$x}")
}

fn to_hex(Triple([red, green, blue]): Triple) -> String {
    color_rgb_to_hex(red, green, blue, None)
}

/// Return the RGB list of the colour opposite to COLOR-NAME.
#[function]
fn color_complement(editor: &Editor, color_name: Value) -> Result<Triple> {
    Ok(Triple(named(editor, color_name)?.0.map(|component| 1.0 - component)))
}

/// Return the #RGB notation of the colour opposite to COLOR.
#[function]
fn color_complement_hex(editor: &Editor, color: Value) -> Result<String> {
    color_complement(editor, color).map(to_hex)
}

/// Return STEP-NUMBER colours evenly spaced between the RGB lists START and STOP, which are not among them.
#[function]
fn color_gradient(start: Triple, stop: Triple, step_number: i64) -> Result<Vec<Triple>> {
    if step_number > MAX_STEPS {
        return Err(Error::new(format!("A gradient has at most {MAX_STEPS} steps")));
    }
    let step = [0, 1, 2].map(|i| (stop.0[i] - start.0[i]) / (step_number + 1) as f64);
    let advance = |color: &mut Triple, _| {
        color.0 = [0, 1, 2].map(|i| color.0[i] + step[i]);
        Some(*color)
    };
    Ok((0..step_number).scan(start, advance).collect())
}

/// Return the number from 0 to 1 that is nearest to VALUE.
#[function]
fn color_clamp(value: f64) -> f64 {
    value.clamp(0.0, 1.0)
}

/// The luminance below which `color-dark-p' takes a colour to be dark.
#[variable]
static COLOR_LUMINANCE_DARK_LIMIT: Variable<f64> = Variable::new(0.325);

/// Return t if the colour RGB, a list of numbers from 0 to 1, stands out better against white than black.
#[function]
fn color_dark_p(editor: &Editor, rgb: Value) -> Result<bool> {
    let Triple(components) = rgb.to(editor)?;
    if !components.iter().all(|component| (0.0..=1.0).contains(component)) {
        editor.run("error", ("RGB components %S not in [0,1]", rgb))?;
    }
    let [red, green, blue] = components.map(|component| component.powf(2.2));
    Ok(red * 0.2126 + green * 0.7152 + blue * 0.0722 < COLOR_LUMINANCE_DARK_LIMIT.get(editor)?)
}
