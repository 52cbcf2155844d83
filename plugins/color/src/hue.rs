//! The HSL and HSV spaces, and the adjustments made in them.

use std::f64::consts::PI;

use tenon_plugin_api::prelude::*;

use crate::{Triple, color_clamp, named, to_hex};

/// The hue in sixths of a turn, from -1 to 5, with the least and the greatest component. A grey has no hue.
fn sextant(red: f64, green: f64, blue: f64) -> (Option<f64>, f64, f64) {
    let (least, most) = (red.min(green).min(blue), red.max(green).max(blue));
    let [r, g, b] = [red, green, blue].map(|component| (most - component) / (most - least));
    let hue = match most {
        _ if most == red => b - g,
        _ if most == green => 2.0 + r - b,
        _ => 4.0 + g - r,
    };
    ((most > least).then_some(hue), least, most)
}

/// Return (HUE SATURATION LUMINANCE) for RED, GREEN and BLUE. All are from 0 to 1.
#[function]
fn color_rgb_to_hsl(red: f64, green: f64, blue: f64) -> Triple {
    let (hue, least, most) = sextant(red, green, blue);
    let luminance = (most + least) / 2.0;
    let saturation = (most - least) / if luminance <= 0.5 { most + least } else { 2.0 - most - least };
    Triple(hue.map_or([0.0, 0.0, luminance], |hue| [(hue / 6.0).rem_euclid(1.0), saturation, luminance]))
}

/// Return (HUE SATURATION VALUE) for RED, GREEN and BLUE. The hue is in radians, and the rest are from 0 to 1.
#[function]
fn color_rgb_to_hsv(red: f64, green: f64, blue: f64) -> Triple {
    let (hue, least, most) = sextant(red, green, blue);
    Triple(
        hue.map_or([0.0, 0.0, most], |hue| {
            [2.0 * PI * (60.0 * hue).rem_euclid(360.0) / 360.0, 1.0 - least / most, most]
        }),
    )
}

/// Return one RGB component, between V1 and V2, for the hue H.
#[function]
fn color_hue_to_rgb(v1: f64, v2: f64, h: f64) -> f64 {
    match h {
        _ if h < 1.0 / 6.0 => v1 + (v2 - v1) * h * 6.0,
        _ if h < 0.5 => v2,
        _ if h < 2.0 / 3.0 => v1 + (v2 - v1) * (2.0 / 3.0 - h) * 6.0,
        _ => v1,
    }
}

/// Return (RED GREEN BLUE) for the hue H, saturation S and luminance L. All are from 0 to 1.
#[function]
fn color_hsl_to_rgb(h: f64, s: f64, l: f64) -> Triple {
    if s == 0.0 {
        return Triple([l; 3]);
    }
    let most = if l <= 0.5 { l * (1.0 + s) } else { l + s - l * s };
    let hues = [(h + 1.0 / 3.0).rem_euclid(1.0), h, (h - 1.0 / 3.0).rem_euclid(1.0)];
    Triple(hues.map(|hue| color_hue_to_rgb(2.0 * l - most, most, hue)))
}

/// Return the HSL list for H, S and L with PERCENT hundredths added to the saturation.
#[function]
fn color_saturate_hsl(h: f64, s: f64, l: f64, percent: f64) -> Triple {
    Triple([h, color_clamp(s + percent / 100.0), l])
}

/// Return the HSL list for H, S and L with PERCENT hundredths taken from the saturation.
#[function]
fn color_desaturate_hsl(h: f64, s: f64, l: f64, percent: f64) -> Triple {
    color_saturate_hsl(h, s, l, -percent)
}

/// Return the HSL list for H, S and L with the luminance raised by PERCENT of itself.
#[function]
fn color_lighten_hsl(h: f64, s: f64, l: f64, percent: f64) -> Triple {
    Triple([h, s, color_clamp(l + l * (percent / 100.0))])
}

/// Return the HSL list for H, S and L with the luminance lowered by PERCENT of itself.
#[function]
fn color_darken_hsl(h: f64, s: f64, l: f64, percent: f64) -> Triple {
    color_lighten_hsl(h, s, l, -percent)
}

fn adjusted(editor: &Editor, name: Value, percent: f64, adjust: fn(f64, f64, f64, f64) -> Triple) -> Result<String> {
    let Triple([red, green, blue]) = named(editor, name)?;
    let Triple([h, s, l]) = color_rgb_to_hsl(red, green, blue);
    let Triple([h, s, l]) = adjust(h, s, l, percent);
    Ok(to_hex(color_hsl_to_rgb(h, s, l)))
}

/// Return the #RGB notation for the colour NAME made PERCENT more saturated.
#[function]
fn color_saturate_name(editor: &Editor, name: Value, percent: f64) -> Result<String> {
    adjusted(editor, name, percent, color_saturate_hsl)
}

/// Return the #RGB notation for the colour NAME made PERCENT less saturated.
#[function]
fn color_desaturate_name(editor: &Editor, name: Value, percent: f64) -> Result<String> {
    adjusted(editor, name, percent, color_desaturate_hsl)
}

/// Return the #RGB notation for the colour NAME made PERCENT lighter.
#[function]
fn color_lighten_name(editor: &Editor, name: Value, percent: f64) -> Result<String> {
    adjusted(editor, name, percent, color_lighten_hsl)
}

/// Return the #RGB notation for the colour NAME made PERCENT darker.
#[function]
fn color_darken_name(editor: &Editor, name: Value, percent: f64) -> Result<String> {
    adjusted(editor, name, percent, color_darken_hsl)
}
