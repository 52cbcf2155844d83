//! Things that a regexp describes: numbers, mail addresses and UUIDs.

use tenon_plugin_api::prelude::*;

use crate::Bounds;

/// How far from point a number or a mail address may reach.
const REACH: usize = 500;
const UUID_LENGTH: usize = 36;

/// A regexp for a mail address, perhaps in angle brackets.
#[variable]
static THING_AT_POINT_EMAIL_REGEXP: Variable<Text> =
    Variable::new("<?[-+_~a-zA-Z0-9/][-+_.~:a-zA-Z0-9/]*@[-a-zA-Z0-9]+[-.a-zA-Z0-9]*>?");

/// A regexp for a UUID.
#[variable]
static THING_AT_POINT_UUID_REGEXP: Variable<Text> =
    Variable::new(r"\<[[:xdigit:]]\{8\}-[[:xdigit:]]\{4\}-[[:xdigit:]]\{4\}-[[:xdigit:]]\{4\}-[[:xdigit:]]\{12\}\>");

/// A regexp for a decimal number.
#[variable]
static THING_AT_POINT_DECIMAL_REGEXP: Variable<Text> = Variable::new(r"-?[0-9]+\.?[0-9]*");

/// A regexp for a hexadecimal number, whose second group is the digits.
#[variable]
static THING_AT_POINT_HEXADECIMAL_REGEXP: Variable<Text> = Variable::new(r"\(0x\|#x\)\([a-fA-F0-9]+\)");

/// Return t if point is in or just after a match for REGEXP, and set the match data to it.
/// If DISTANCE is non-nil, look only that many characters either side of point.
#[function]
pub fn thing_at_point_looking_at(editor: &Editor, regexp: Text, distance: Option<usize>) -> Result<bool> {
    let (point, distance) = (editor.point(), distance.unwrap_or(usize::MAX));
    let limit = (point + distance).min(editor.end());
    editor.save_excursion(|| {
        editor.goto(point - distance);
        let mut touching = None;
        while let Some(found) = editor.search_forward(&regexp, limit)?.filter(|found| found.start <= point) {
            if found.end >= point {
                touching = Some(editor.call::<Value>("match-data", (true,))?);
            }
            if found.end > point || (found.is_empty() && found.end == point) {
                break;
            }
            editor.goto(found.end.max(found.start + 1));
        }
        touching.map_or(Ok(false), |data| editor.run("set-match-data", (data,)).map(|()| true))
    })
}

pub fn match_at_point(editor: &Editor, regexp: &Variable<Text>, distance: usize) -> Result<Option<Bounds>> {
    if thing_at_point_looking_at(editor, regexp.get(editor)?, Some(distance))? { editor.matched(0) } else { Ok(None) }
}

pub fn email_bounds(editor: &Editor) -> Result<Option<Bounds>> {
    match_at_point(editor, &THING_AT_POINT_EMAIL_REGEXP, REACH)
}

pub fn uuid_bounds(editor: &Editor) -> Result<Option<Bounds>> {
    match_at_point(editor, &THING_AT_POINT_UUID_REGEXP, UUID_LENGTH)
}

/// Where the number at point is, and its value.
pub fn number(editor: &Editor) -> Result<Option<(Bounds, Value)>> {
    for (regexp, digits, base) in [(&THING_AT_POINT_HEXADECIMAL_REGEXP, 2, 16), (&THING_AT_POINT_DECIMAL_REGEXP, 0, 10)]
    {
        if let Some(bounds) = match_at_point(editor, regexp, REACH)? {
            let digits = crate::text_of(editor, editor.matched(digits)?)?;
            return Ok(Some((bounds, editor.call("string-to-number", (digits, base))?)));
        }
    }
    Ok(None)
}

/// Return the number at point, or nil. One that starts with 0x or #x is hexadecimal.
#[function]
fn number_at_point(editor: &Editor) -> Result<Option<Value>> {
    Ok(number(editor)?.map(|(_, value)| value))
}
