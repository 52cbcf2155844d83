//! The spaces of colour science: XYZ, xyY, Lab, LCh and Oklab.
//!
//! Two constants are marked as differing from the standards. They are the ones that give Emacs's results.

use tenon_plugin_api::prelude::*;

use crate::Triple;

const D65: Triple = Triple([0.950455, 1.0, 1.088753]);
const EPSILON: f64 = 216.0 / 24389.0;
const KAPPA: f64 = 24389.0 / 27.0;

/// The XYZ of daylight, which is the default white point.
#[variable]
static COLOR_D65_XYZ: Variable<Value> = Variable::new("'(0.950455 1.0 1.088753)");

fn transform(matrix: [[f64; 3]; 3], [x, y, z]: [f64; 3]) -> [f64; 3] {
    matrix.map(|row| row[0] * x + row[1] * y + row[2] * z)
}

/// Return (X Y Z) for the sRGB components RED, GREEN and BLUE, each from 0 to 1.
#[function]
fn color_srgb_to_xyz(red: f64, green: f64, blue: f64) -> Triple {
    // The standard has 12.92 and 0.2126729.
    let linear = |c: f64| if c <= 0.04045 { c / 12.95 } else { ((c + 0.055) / 1.055).powf(2.4) };
    let matrix =
        [[0.4124564, 0.3575761, 0.1804375], [0.21266729, 0.7151522, 0.0721750], [0.0193339, 0.1191920, 0.9503041]];
    Triple(transform(matrix, [red, green, blue].map(linear)))
}

/// Return the sRGB list (RED GREEN BLUE) for X, Y and Z.
#[function]
fn color_xyz_to_srgb(x: f64, y: f64, z: f64) -> Triple {
    let encoded = |c: f64| if c <= 0.0031308 { 12.92 * c } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 };
    let matrix =
        [[3.2404542, -1.5371385, -0.4985314], [-0.9692660, 1.8760108, 0.0415560], [0.0556434, -0.2040259, 1.0572252]];
    Triple(transform(matrix, [x, y, z]).map(encoded))
}

/// Return (L A B) for X, Y and Z. WHITE-POINT is an XYZ list, by default daylight's.
#[function]
fn color_xyz_to_lab(x: f64, y: f64, z: f64, white_point: Option<Triple>) -> Triple {
    let Triple(white) = white_point.unwrap_or(D65);
    let compress = |c: f64| if c > EPSILON { c.powf(1.0 / 3.0) } else { (KAPPA * c + 16.0) / 116.0 };
    let [x, y, z] = [x / white[0], y / white[1], z / white[2]].map(compress);
    Triple([116.0 * y - 16.0, 500.0 * (x - y), 200.0 * (y - z)])
}

/// Return (X Y Z) for L, A and B. WHITE-POINT is an XYZ list, by default daylight's.
#[function]
fn color_lab_to_xyz(l: f64, a: f64, b: f64, white_point: Option<Triple>) -> Triple {
    let (Triple(white), middle) = (white_point.unwrap_or(D65), (l + 16.0) / 116.0);
    let expand = |c: f64| if c.powf(3.0) > EPSILON { c.powf(3.0) } else { (116.0 * c - 16.0) / KAPPA };
    let y = if l > KAPPA * EPSILON { middle.powf(3.0) } else { l / KAPPA };
    Triple([expand(a / 500.0 + middle) * white[0], y * white[1], expand(middle - b / 200.0) * white[2]])
}

/// Return (L A B) for the sRGB components RED, GREEN and BLUE.
#[function]
fn color_srgb_to_lab(red: f64, green: f64, blue: f64) -> Triple {
    let Triple([x, y, z]) = color_srgb_to_xyz(red, green, blue);
    color_xyz_to_lab(x, y, z, None)
}

/// Return the sRGB list (RED GREEN BLUE) for L, A and B.
#[function]
fn color_lab_to_srgb(l: f64, a: f64, b: f64) -> Triple {
    let Triple([x, y, z]) = color_lab_to_xyz(l, a, b, None);
    color_xyz_to_srgb(x, y, z)
}

/// Return the chromaticity and luminance (x y Y) for X, Y and Z.
#[function]
fn color_xyz_to_xyy(x: f64, y: f64, z: f64) -> Triple {
    Triple([x / (x + y + z), y / (x + y + z), y])
}

/// Return (X Y Z) for the chromaticity X and Y and the LUMINANCE.
#[function]
fn color_xyy_to_xyz(x: f64, y: f64, luminance: f64) -> Triple {
    Triple([luminance * x / y, luminance, luminance * (1.0 - x - y) / y])
}

/// Return (L C H) for L, A and B, with the hue in radians.
#[function]
fn color_lab_to_lch(editor: &Editor, l: Value, a: f64, b: f64) -> Value {
    editor.list((l, (a * a + b * b).sqrt(), b.atan2(a)))
}

/// Return (L A B) for L, the chroma C and the hue H in radians.
#[function]
fn color_lch_to_lab(editor: &Editor, l: Value, c: f64, h: f64) -> Value {
    editor.list((l, c * h.cos(), c * h.sin()))
}

/// Return the Oklab list (L A B) for X, Y and Z.
#[function]
fn color_xyz_to_oklab(x: f64, y: f64, z: f64) -> Triple {
    let to_cones = [
        [0.8189330101, 0.3618667424, -0.1288597137],
        [0.0329845436, 0.9293118715, 0.0361456387],
        [0.0482003018, 0.2643662691, 0.6338517070],
    ];
    let to_lab = [
        [0.2104542553, 0.7936177850, -0.0040720468],
        [1.9779984951, -2.4285922050, 0.4505937099],
        [0.0259040371, 0.7827717662, -0.8086757660],
    ];
    Triple(transform(to_lab, transform(to_cones, [x, y, z]).map(|c| c.powf(1.0 / 3.0))))
}

/// Return (X Y Z) for the Oklab components L, A and B.
#[function]
fn color_oklab_to_xyz(l: f64, a: f64, b: f64) -> Triple {
    let to_cones = [
        [0.9999999985, 0.3963377922, 0.2158037581],
        [1.0000000089, -0.1055613423, -0.0638541748],
        [1.0000000547, -0.0894841821, -1.2914855379],
    ];
    let to_xyz = [
        [1.2270138511, -0.5577999807, 0.2812561490],
        [-0.0405801784, 1.1122568696, -0.0716766787],
        [-0.0763812845, -0.4214819784, 1.5861632204],
    ];
    Triple(transform(to_xyz, transform(to_cones, [l, a, b]).map(|c| c.powf(3.0))))
}

/// Return the Oklab list (L A B) for the sRGB components R, G and B.
#[function]
fn color_srgb_to_oklab(r: f64, g: f64, b: f64) -> Triple {
    let Triple([x, y, z]) = color_srgb_to_xyz(r, g, b);
    color_xyz_to_oklab(x, y, z)
}

/// Return the sRGB list (RED GREEN BLUE) for the Oklab components L, A and B.
#[function]
fn color_oklab_to_srgb(l: f64, a: f64, b: f64) -> Triple {
    let Triple([x, y, z]) = color_oklab_to_xyz(l, a, b);
    color_xyz_to_srgb(x, y, z)
}

/// Return the CIEDE2000 distance between the Lab lists COLOR1 and COLOR2.
/// KL, KC and KH, by default 1, divide the differences in lightness, chroma and hue.
#[function]
fn color_cie_de2000(color1: Triple, color2: Triple, kl: Option<f64>, kc: Option<f64>, kh: Option<f64>) -> f64 {
    let (Triple([l1, a1, b1]), Triple([l2, a2, b2])) = (color1, color2);
    let vividness = |chroma: f64| (chroma.powi(7) / (chroma.powi(7) + 25_f64.powi(7))).sqrt();
    let stretch = 1.0 + 0.5 * (1.0 - vividness((a1.hypot(b1) + a2.hypot(b2)) / 2.0));
    let polar = |a: f64, b: f64| ((a * stretch).hypot(b), b.atan2(a * stretch).to_degrees().rem_euclid(360.0));
    let ((c1, h1), (c2, h2)) = (polar(a1, b1), polar(a2, b2));
    let (turn, hue) = match h2 - h1 {
        _ if c1 * c2 == 0.0 => (0.0, h1 + h2),
        turn if turn.abs() <= 180.0 => (turn, (h1 + h2) / 2.0),
        turn => (turn - 360_f64.copysign(turn), ((h1 + h2) / 2.0 + 180.0).rem_euclid(360.0)),
    };
    let (chroma, from_grey) = ((c1 + c2) / 2.0, ((l1 + l2) / 2.0 - 50.0).powi(2));
    let cos = |degrees: f64| degrees.to_radians().cos();
    let t = 1.0 - 0.17 * cos(hue - 30.0) + 0.24 * cos(2.0 * hue) + 0.32 * cos(3.0 * hue + 6.0)
        - 0.2 * cos(4.0 * hue - 63.0);
    let dl = (l2 - l1) / (1.0 + 0.015 * from_grey / (20.0 + from_grey).sqrt()) / kl.unwrap_or(1.0);
    let dc = (c2 - c1) / (1.0 + 0.045 * chroma) / kc.unwrap_or(1.0);
    let dh = 2.0 * (c1 * c2).sqrt() * (turn / 2.0).to_radians().sin() / (1.0 + 0.015 * chroma * t) / kh.unwrap_or(1.0);
    let rotation = -2.0 * vividness(chroma) * (60.0 * (-((hue - 275.0) / 25.0).powi(2)).exp()).to_radians().sin();
    (dl * dl + dc * dc + dh * dh + rotation * dc * dh).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_distance_is_that_of_the_published_example() {
        let distance =
            color_cie_de2000(Triple([50.0, 2.6772, -79.7751]), Triple([50.0, 0.0, -82.7485]), None, None, None);
        assert!((distance - 2.0425).abs() < 1e-4);
    }
}
