//! Colours as the terminal shows them.

use tenon_plugin_api::prelude::*;

use crate::Triple;
use tenon_color_names::{self as notation, Rgb};

/// How many radians from grey a colour must be for no grey to stand in for it.
const TINT: f64 = 0.065;

fn to_list(rgb: Rgb) -> Vec<u32> {
    rgb.map(u32::from).to_vec()
}

fn exact(editor: &Editor, color: &Value) -> Option<Rgb> {
    notation::parse(&color.to::<String>(editor).ok()?)
}

fn shown(editor: &Editor, color: &Value) -> Result<Option<Rgb>> {
    let cells = match editor.is_batch()? {
        true => 0,
        // If nothing tells what the terminal has, approximating is left to redisplay.
        false => editor.attempt("void-function", || editor.call("display-color-cells", ()))?.unwrap_or(usize::MAX),
    };
    Ok(exact(editor, color).map(|rgb| nearest(rgb, cells)))
}

/// The colour most like `rgb` on a terminal that has `cells` of them.
fn nearest(rgb: Rgb, cells: usize) -> Rgb {
    let (levels, greys): (&[u16], _) = match cells {
        0..256 => (&[0, 255], 0..0),
        256 => (&[0, 95, 135, 175, 215, 255], 0..24),
        _ => return rgb,
    };
    let cube = levels.iter().flat_map(|&b| levels.iter().flat_map(move |&g| levels.iter().map(move |&r| [r, g, b])));
    let [r, g, b] = rgb.map(|component| f64::from(component >> 8));
    let is_tinted = ((r + g + b) / (3.0 * (r * r + g * g + b * b)).sqrt()).acos() >= TINT;
    let distance = |other: &Rgb| (0..3).map(|i| u32::from((rgb[i] >> 8).abs_diff(other[i])).pow(2)).sum::<u32>();
    let palette = cube.chain(greys.map(|step| [8 + 10 * step; 3]));
    let best = palette.filter(|[r, g, b]| !is_tinted || r != g || g != b).min_by_key(distance);
    best.map_or(rgb, |best| best.map(|component| component * 257))
}

/// Return (RED GREEN BLUE), each from 0 to 65535, for COLOR as the terminal shows it, or nil if it is no colour.
/// FRAME makes no difference.
#[function]
fn color_values(editor: &Editor, color: Value, _frame: Flag) -> Result<Option<Vec<u32>>> {
    Ok(shown(editor, &color)?.map(to_list))
}

/// Like `color-values', but give exactly the COLOR that is named, whatever the terminal can show.
/// A name must be in lower case and without spaces.
#[function]
fn tty_color_standard_values(color: String) -> Option<Vec<u32>> {
    notation::parse_canonical(&color).map(to_list)
}

/// Return (RED GREEN BLUE) for SPEC if that is #RGB, rgb:R/G/B or rgbi:R/G/B, and otherwise nil.
#[function]
fn color_values_from_color_spec(spec: String) -> Option<Vec<u32>> {
    notation::numeric(&spec).map(to_list)
}

/// Return t if COLOR is the name or the notation of a colour. FRAME makes no difference.
#[function]
fn color_defined_p(editor: &Editor, color: Value, _frame: Flag) -> bool {
    exact(editor, &color).is_some()
}

/// Return t if COLOR is black, white or a grey as the terminal shows it. FRAME makes no difference.
#[function]
fn color_gray_p(editor: &Editor, color: Value, _frame: Flag) -> Result<bool> {
    Ok(shown(editor, &color)?.is_some_and(|[r, g, b]| r == g && g == b))
}

/// Return (RED GREEN BLUE), each from 0 to 1, for COLOR on FRAME, or nil if it is no colour.
#[function]
fn color_name_to_rgb(editor: &Editor, color: Value, frame: Option<Value>) -> Result<Option<Triple>> {
    let values: Option<Triple> = editor.call("color-values", (color, frame))?;
    Ok(values.map(|values| Triple(values.0.map(|component| component / 65535.0))))
}

/// Return an integer that says how unlike COLOR1 and COLOR2 look.
/// Each is a name or a list as from `color-values'. FRAME makes no difference.
/// METRIC, if non-nil, is a function of two such lists that gives the answer instead.
#[function]
fn color_distance(editor: &Editor, color1: Value, color2: Value, _frame: Flag, metric: Option<Value>) -> Result<Value> {
    let resolve = |color: Value| {
        let listed = color.to::<Triple>(editor).ok().map(|listed| listed.0.map(|component| component as u16));
        listed.or(shown(editor, &color)?).ok_or_else(|| Error::signal(editor, "error", ("Invalid color", color)))
    };
    let (one, other) = (resolve(color1)?, resolve(color2)?);
    if let Some(metric) = metric {
        return editor.funcall(&metric, (to_list(one), to_list(other)));
    }
    // Thiadmer Riemersma's approximation, which weighs red and blue by how red the colours are.
    let [r, g, b] = [0, 1, 2].map(|i| i64::from(one[i].abs_diff(other[i])).pow(2));
    let redness = (i64::from(one[0]) + i64::from(other[0])) / 2;
    Ok((((((2 * 65536 + redness) * r) >> 16) + 4 * g + (((3 * 65536 - 1 - redness) * b) >> 16)) >> 16)
        .into_lisp(editor))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn more_cells_give_a_nearer_colour() {
        let orange = [65535, 42405, 0];
        assert_eq!([8, 256, 1 << 24].map(|cells| nearest(orange, cells)[1]), [65535, 175 * 257, 42405]);
    }
}
