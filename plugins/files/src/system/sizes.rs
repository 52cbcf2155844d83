//! Sizes for people to read.

use tenon_plugin_api::prelude::*;

/// The function that turns a number of bytes into text for a message.
#[option(group = "files")]
static BYTE_COUNT_TO_STRING_FUNCTION: Variable<Function> = Variable::new("file-size-human-readable-iec");

#[derive(Clone, Copy, PartialEq, Symbolic)]
enum Flavor {
    Si,
    Iec,
}

pub fn describe(editor: &Editor, size: u64) -> Result<Text> {
    BYTE_COUNT_TO_STRING_FUNCTION.get(editor)?.call(editor, (size,))
}

/// Return FILE-SIZE as text such as 1.5k. FLAVOR `si' counts in thousands, and `iec' writes KiB and the like.
/// SPACE goes between the number and the unit. UNIT is the symbol for a byte: by default B for `iec', and else none.
#[function]
fn file_size_human_readable(
    file_size: f64,
    flavor: Option<Flavor>,
    space: Option<String>,
    unit: Option<String>,
) -> String {
    let step = if flavor == Some(Flavor::Si) { 1000.0 } else { 1024.0 };
    let (mut size, mut prefix) = (file_size, String::new());
    for letter in "kMGTPEZYRQ".chars() {
        if size < step {
            break;
        }
        size /= step;
        prefix = if flavor == Some(Flavor::Iec) { format!("{}i", letter.to_ascii_uppercase()) } else { letter.into() };
    }
    let unit = prefix + unit.as_deref().unwrap_or(if flavor == Some(Flavor::Iec) { "B" } else { "" });
    let decimals = usize::from(size < 10.0 && (0.05..0.95).contains(&size.fract()));
    format!("{size:.decimals$}{}{unit}", space.filter(|_| !unit.is_empty()).unwrap_or_default())
}

/// Return SIZE as text such as 1.5 KiB.
#[function]
fn file_size_human_readable_iec(size: f64) -> String {
    file_size_human_readable(size, Some(Flavor::Iec), Some(" ".to_owned()), None)
}
