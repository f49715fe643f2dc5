//! The commands that sleep, and that tell the time of day.

use super::{Builtin, Call, Reply, Stop, command, error};
use crate::platform::TimeZones;
use crate::run::Task;
use crate::value::Value;
use hotline_host::system;
use std::time::Duration;
use tz::{DateTime, TimeZone, UtcDateTime};

pub static TIME: &[Builtin] = &[
    command("msleep <milliseconds>", 1, |task, call| {
        sleep(task, call.int(0)?)
    }),
    command("pause [milliseconds, at most 1000]", 0, |task, call| {
        let time = call.args.first().and_then(Value::to_int);
        sleep(task, time.map_or(1, |time| time.clamp(0, 1000)))
    }),
    command("microtime", 0, |task, _| task.give(microtime())),
    command("datetime [zone], [time], [the time's zone]", 0, datetime),
];

pub fn microtime() -> i64 {
    system::unix_time().as_micros() as i64
}

fn sleep(task: &mut Task, milliseconds: i64) -> Reply {
    let milliseconds = u64::try_from(milliseconds)
        .map_err(|_| error("argument", "The time to sleep is negative"))?;
    task.sleep(Duration::from_millis(milliseconds.min(u32::MAX.into())))?;
    Ok(true)
}

/// Finds a zone by its name. It returns `None` for UTC.
fn zone(zones: &dyn TimeZones, name: Option<&Value>) -> Result<Option<TimeZone>, Stop> {
    let name = name.map_or("UTC".into(), Value::text);
    // A name is looked up among the system's zone files, and must not reach any other file.
    let is_name = !name.starts_with('/')
        && name
            .chars()
            .all(|character| character.is_ascii_alphanumeric() || "/_+-".contains(character));
    let found = match &*name {
        "UTC" => return Ok(None),
        // A local zone that cannot be found is UTC, as it is for other programs.
        "Local" => Some(zones.local().unwrap_or_else(TimeZone::utc)),
        _ if is_name => zones.named(&name),
        _ => None,
    };
    found
        .map(Some)
        .ok_or_else(|| error("io", format!("datetime: unknown time zone \"{name}\"")))
}

/// Returns the zone's offset at an instant, in seconds east of Greenwich.
fn offset(zone: Option<&TimeZone>, instant: i64) -> i64 {
    zone.and_then(|zone| zone.find_local_time_type(instant).ok())
        .map_or(0, |local| local.ut_offset().into())
}

struct Timestamp {
    /// What the clock showed, in seconds, as if it were UTC.
    shown: i64,
    has_seconds: bool,
    offset: Option<i64>,
}

impl Timestamp {
    /// Parses `2001-02-03T04:05`, perhaps with seconds, and with `Z` or `+01:00`. A fraction of a
    /// second is dropped.
    fn parse(text: &str) -> Option<Self> {
        let numbers = |text: &str, separator| {
            text.split(separator)
                .map(|part| part.parse().ok())
                .collect::<Option<Vec<u16>>>()
        };
        let (date, time) = text.split_once('T')?;
        let (time, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
        let zone_numbers = numbers(zone.get(1..).unwrap_or_default(), ':');
        let offset = match (zone, zone_numbers.as_deref()) {
            ("", _) => None,
            ("Z", _) => Some(0),
            (_, Some(&[hours, minutes])) => {
                let seconds = (i64::from(hours) * 60 + i64::from(minutes)) * 60;
                Some(if zone.starts_with('-') {
                    -seconds
                } else {
                    seconds
                })
            }
            _ => return None,
        };
        let date = numbers(date, '-')?;
        let time = numbers(without_fraction(time)?, ':')?;
        let small = |parts: &[u16], index: usize| u8::try_from(*parts.get(index)?).ok();
        let second = if time.len() == 2 { 0 } else { small(&time, 2)? };
        let shown = UtcDateTime::new(
            date[0].into(),
            small(&date, 1)?,
            small(&date, 2)?,
            small(&time, 0)?,
            small(&time, 1)?,
            second,
            0,
        );
        (date.len() == 3 && time.len() <= 3).then_some(Self {
            shown: shown.ok()?.unix_time(),
            has_seconds: time.len() == 3,
            offset,
        })
    }
}

/// Removes a fraction of a second. It returns `None` if what follows the point is anything else.
fn without_fraction(time: &str) -> Option<&str> {
    let Some((before, fraction)) = time.split_once(['.', ',']) else {
        return Some(time);
    };
    let is_digits = !fraction.is_empty() && fraction.bytes().all(|byte| byte.is_ascii_digit());
    let follows_seconds = before.split(':').count() == 3;
    (is_digits && follows_seconds).then_some(before)
}

fn written(instant: i64, zone: Option<&TimeZone>, with_seconds: bool) -> Option<String> {
    let east = offset(zone, instant);
    let time = DateTime::from_timespec(instant + east, 0, TimeZone::utc().as_ref()).ok()?;
    let seconds = if with_seconds {
        format!(":{:02}", time.second())
    } else {
        String::new()
    };
    let sign = if east < 0 { '-' } else { '+' };
    let minutes = east.abs() / 60;
    let suffix = match zone {
        Some(_) => format!("{sign}{:02}:{:02}", minutes / 60, minutes % 60),
        None => "Z".into(),
    };
    let year = time.year();
    let month = time.month();
    let day = time.month_day();
    Some(format!(
        "{year:04}-{month:02}-{day:02}T{:02}:{:02}{seconds}{suffix}",
        time.hour(),
        time.minute()
    ))
}

fn datetime(task: &mut Task, call: &Call) -> Reply {
    let zones = &*task.shared.options.platform.time_zones;
    let target = zone(zones, call.args.first())?;
    let source = zone(zones, call.args.get(2))?;
    let unreadable = || {
        error(
            "io",
            "datetime: a time is written as 2001-02-03T04:05:06+07:00",
        )
    };
    let timestamp = match call.args.get(1) {
        Some(text) => Timestamp::parse(&text.text()).ok_or_else(unreadable)?,
        None => Timestamp {
            shown: microtime() / 1_000_000,
            has_seconds: true,
            offset: None,
        },
    };
    let of_zone = (call.args.len() > 2).then(|| {
        // The offset depends on the instant, so a first estimate of that is made.
        let estimate = timestamp.shown - offset(source.as_ref(), timestamp.shown);
        offset(source.as_ref(), estimate)
    });
    let instant = timestamp.shown - of_zone.or(timestamp.offset).unwrap_or(0);
    let text = written(instant, target.as_ref(), timestamp.has_seconds).ok_or_else(unreadable)?;
    task.give(text)?;
    match of_zone.zip(timestamp.offset) {
        Some((of_zone, given)) if of_zone != given => Err(error(
            "io",
            "datetime: the time's offset is not that of its zone",
        )),
        _ => Ok(true),
    }
}
