//! Time zones: how Lisp names them, and which one is local.

use std::cell::RefCell;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use tenon_plugin_api::prelude::*;

use crate::calendar::{CYCLE_SECONDS, Civil, DAY};
use crate::time::{Time, unrepresentable};

const MAX_ZONE_FILE_BYTES: u64 = 1 << 20;

#[derive(Clone)]
pub enum Zone {
    Fixed(Reckoning),
    Rules(TimeZone),
}

/// How a zone's clocks are set at some moment.
#[derive(Clone)]
pub struct Reckoning {
    /// Seconds east of Greenwich.
    pub offset: i64,
    pub is_dst: bool,
    pub abbreviation: String,
}

thread_local! {
    /// The local zone, which holds for as long as `TZ` has the value beside it.
    static LOCAL: RefCell<Option<(Option<String>, Zone)>> = const { RefCell::new(None) };
}

impl Zone {
    /// The zone that an optional ZONE argument stands for.
    pub fn or_local(editor: &Editor, zone: Option<Zone>) -> Result<Zone> {
        zone.map_or_else(|| Zone::local(editor), Ok)
    }

    pub fn local(editor: &Editor) -> Result<Zone> {
        let variable: Option<String> = editor.call("getenv", ("TZ",))?;
        Ok(LOCAL.with_borrow_mut(|local| match local {
            Some((known, zone)) if *known == variable => zone.clone(),
            _ => {
                let zone = variable.as_deref().map_or_else(Zone::wall, Zone::from_rule);
                local.insert((variable, zone)).1.clone()
            }
        }))
    }

    /// The system's zone, whatever `TZ` says.
    fn wall() -> Zone {
        Zone::Rules(read_zone_file("/etc/localtime").unwrap_or(TimeZone::UTC))
    }

    fn fixed(offset: i64, abbreviation: &str) -> Zone {
        // POSIX rules, which define these zones, stop at 24 hours and some minutes.
        let (hours, rest) = (offset / 3600, offset % 3600);
        let offset = hours.clamp(-24, 24) * 3600 + rest;
        Zone::Fixed(Reckoning { offset, is_dst: false, abbreviation: abbreviation.to_owned() })
    }

    fn from_offset(offset: i64) -> Zone {
        let (sign, size) = (if offset < 0 { '-' } else { '+' }, offset.unsigned_abs());
        let name = match (size / 3600, size / 60 % 60, size % 60) {
            (0, 0, 0) => "GMT".to_owned(),
            (hours, 0, 0) => format!("{sign}{hours:02}"),
            (hours, minutes, 0) => format!("{sign}{hours:02}{minutes:02}"),
            (hours, minutes, seconds) => format!("{sign}{hours:02}{minutes:02}{seconds:02}"),
        };
        Zone::fixed(offset, &name)
    }

    /// The zone for a value of `TZ`. As in the C library, one that means nothing is Universal Time by another name.
    fn from_rule(rule: &str) -> Zone {
        let rule = rule.strip_prefix(':').unwrap_or(rule);
        if rule.is_empty() {
            return Zone::Rules(TimeZone::UTC);
        }
        let named = if rule.starts_with('/') { read_zone_file(rule) } else { TimeZone::get(rule).ok() };
        let rules = named
            .or_else(|| TimeZone::posix(rule).ok())
            .or_else(|| TimeZone::posix(&format!("{rule},M3.2.0,M11.1.0")).ok());
        let name = rule.split(|c: char| !c.is_ascii_alphabetic()).next().filter(|name| name.len() >= 3);
        rules.map_or_else(|| Zone::fixed(0, name.unwrap_or_default()), Zone::Rules)
    }

    /// How the clocks are set at `seconds` since the epoch.
    pub fn at(&self, seconds: i64) -> Result<Reckoning> {
        let rules = match self {
            Zone::Fixed(reckoning) => return Ok(reckoning.clone()),
            Zone::Rules(rules) => rules,
        };
        // Beyond the range of `jiff` the rules repeat with the calendar.
        let far = 10 * CYCLE_SECONDS;
        let near =
            if (-far..far).contains(&seconds) { seconds } else { seconds % CYCLE_SECONDS + far * seconds.signum() };
        let info = rules.to_offset_info(Timestamp::from_second(near)?);
        Ok(Reckoning {
            offset: info.offset().seconds().into(),
            is_dst: info.dst().is_dst(),
            abbreviation: info.abbreviation().to_owned(),
        })
    }

    /// What the zone's calendars and clocks show at `time`, and how they are set.
    pub fn civil(&self, time: &Time) -> Result<(Civil, Reckoning)> {
        let seconds = time.whole_seconds()?;
        let reckoning = self.at(seconds)?;
        Ok((Civil::at(seconds.checked_add(reckoning.offset).ok_or_else(unrepresentable)?)?, reckoning))
    }

    /// The offset of a clock that shows `shown`, and that is known to be on daylight saving time or not, or neither.
    pub fn offset_when_showing(&self, shown: i64, is_dst: Option<bool>) -> Result<i64> {
        if let Zone::Fixed(reckoning) = self {
            return Ok(reckoning.offset);
        }
        let (before, after) = (self.at(shown - DAY)?, self.at(shown + DAY)?);
        let is_right =
            |reckoning: &Reckoning| self.at(shown - reckoning.offset).map(|real| real.offset == reckoning.offset);
        let (likely, other) = if !is_right(&before)? && is_right(&after)? { (after, before) } else { (before, after) };
        let Some(is_dst) = is_dst.filter(|&is_dst| is_dst != likely.is_dst) else { return Ok(likely.offset) };
        if other.is_dst == is_dst {
            return Ok(other.offset);
        }
        // The clock is out of season: it is set as in the nearest season of its kind.
        for weeks in (1..=52).flat_map(|weeks| [-weeks, weeks]) {
            let nearby = self.at(shown + weeks * 7 * DAY)?;
            if nearby.is_dst == is_dst {
                return Ok(nearby.offset);
            }
        }
        Ok(likely.offset + if is_dst { 3600 } else { -3600 })
    }
}

fn read_zone_file(path: &str) -> Option<TimeZone> {
    std::fs::metadata(path).ok().filter(|file| file.is_file() && file.len() <= MAX_ZONE_FILE_BYTES)?;
    TimeZone::tzif(path, &std::fs::read(path).ok()?).ok()
}

impl FromLisp for Zone {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Zone> {
        match (value.as_integer(), value.car().as_integer(), value.cdr().car()) {
            (Some(offset), ..) => Ok(Zone::from_offset(offset)),
            (_, Some(offset), name) if name.kind() == Kind::String => {
                Ok(Zone::fixed(offset, &name.to::<String>(editor)?))
            }
            _ if value.is_nil() => Zone::local(editor),
            _ if value.kind() == Kind::String => Ok(Zone::from_rule(&value.to::<String>(editor)?)),
            _ if value.is_symbol("t") => Ok(Zone::from_offset(0)),
            _ if value.is_symbol("wall") => Ok(Zone::wall()),
            _ => Err(Error::signal(editor, "error", ("Invalid time zone specification", value))),
        }
    }
}

/// Return (OFFSET NAME) for ZONE at SPECIFIED-TIME. OFFSET is in seconds east of Greenwich.
/// The defaults are the present and the local zone; see `format-time-string' for ZONE.
#[function]
fn current_time_zone(editor: &Editor, specified_time: Option<Time>, zone: Option<Zone>) -> Result<Value> {
    let reckoning = Zone::or_local(editor, zone)?.at(specified_time.unwrap_or_else(Time::now).whole_seconds()?)?;
    Ok(editor.list((reckoning.offset, reckoning.abbreviation)))
}

/// Make TZ the local time zone. It is a zone as for `format-time-string', but nil means the system's.
/// The environment of subprocesses is not changed; `setenv' does both.
#[function]
fn set_time_zone_rule(editor: &Editor, tz: Nullable<Zone>) -> Result<()> {
    LOCAL.set(Some((editor.call("getenv", ("TZ",))?, tz.unwrap_or_else(Zone::wall))));
    Ok(())
}
