//! Between time values and decoded times.

use tenon_plugin_api::prelude::*;

use crate::calendar::{self, Civil};
use crate::decoded::{Decoded, dst_flag};
use crate::time::{Time, unrepresentable};
use crate::zone::Zone;

/// Return TIME in ZONE as (SEC MINUTE HOUR DAY MONTH YEAR DOW DST UTCOFF).
/// The defaults are the present and the local zone; see `format-time-string' for ZONE. SEC is an integer unless FORM
/// is t, when it keeps the resolution of TIME. DOW is 0 for Sunday, and UTCOFF is in seconds east of Greenwich.
#[function]
fn decode_time(editor: &Editor, time: Option<Time>, zone: Option<Zone>, form: Option<Value>) -> Result<Value> {
    let mut time = time.unwrap_or_else(Time::now);
    if !form.is_some_and(|form| form.is_symbol("t")) {
        time = Time::seconds(time.ticks_at(1));
    }
    decode(editor, &time, &Zone::or_local(editor, zone)?)?.to_lisp(editor)
}

pub fn decode(editor: &Editor, time: &Time, zone: &Zone) -> Result<Decoded> {
    let (civil, reckoning) = zone.civil(time)?;
    let mut decoded = Decoded {
        second: Some(time.modulo(1).shifted(civil.in_cycle.second())),
        minute: Some(civil.in_cycle.minute().into()),
        hour: Some(civil.in_cycle.hour().into()),
        weekday: Some(civil.weekday()),
        is_dst: Some(reckoning.is_dst),
        zone: reckoning.offset.into_lisp(editor),
        ..Decoded::default()
    };
    decoded.set_date(&civil);
    Ok(decoded)
}

/// Return the time value for TIME, a list (SECOND MINUTE HOUR DAY MONTH YEAR IGNORED DST ZONE).
/// The last three may be left out together. A field that is out of range carries over into the next. DST is t or nil
/// to say whether daylight saving time applies, or -1 to have it worked out.
///
/// With OBSOLESCENT-ARGUMENTS, the first six arguments are the fields, and the last of any further ones is ZONE.
#[function]
fn encode_time(editor: &Editor, time: Value, obsolescent_arguments: &[Value]) -> Result<Value> {
    let mut fields = Vec::new();
    if obsolescent_arguments.is_empty() {
        let mut rest = time;
        while fields.len() < 9 && (fields.len() != 6 || rest.is_true()) {
            let (field, next) = rest.to::<(Value, Value)>(editor)?;
            fields.push(field);
            rest = next;
        }
    } else if obsolescent_arguments.len() < 5 {
        let data = (editor.symbol("encode-time"), obsolescent_arguments.len() + 1);
        return Err(Error::signal(editor, "wrong-number-of-arguments", data));
    } else {
        fields.push(time);
        fields.extend_from_slice(obsolescent_arguments);
    }
    let decoded = Decoded {
        is_dst: fields.get(7).filter(|_| obsolescent_arguments.is_empty()).and_then(dst_flag),
        zone: fields[6..].last().cloned().unwrap_or_default(),
        ..fields[..6].to_vec().into_lisp(editor).to(editor)?
    };
    encode(editor, &decoded)?.to_brief(editor)
}

pub fn encode(editor: &Editor, time: &Decoded) -> Result<Time> {
    let known = |field: Option<i64>| -> Result<i64> {
        let field = field.ok_or_else(|| Error::wrong_type(editor, "fixnump", &Value::NIL))?;
        i32::try_from(field).map(i64::from).map_err(|_| unrepresentable())
    };
    let second = time.second.clone().unwrap_or_else(Time::now);
    let clock = known(time.hour)? * 3600 + known(time.minute)? * 60 + known(Some(second.whole_seconds()?))?;
    let shown = calendar::midnight(known(time.year)?, known(time.month)?, known(time.day)?)? + clock;
    // The year must still be in range once the other fields have carried over.
    Civil::at(shown)?;
    let offset = time.zone.to::<Zone>(editor)?.offset_when_showing(shown, time.is_dst)?;
    Ok(second.modulo(1).shifted(shown - offset))
}
