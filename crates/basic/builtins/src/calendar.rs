//! Dates and times of day. They follow the program's clock, and setting them never sets the
//! computer's.

use crate::choices::{Switch, choice};
use chrono::{DateTime, Datelike, NaiveDate, Timelike, Utc};
use hotline_board::costs::{Cost, Term};
use hotline_runtime::number_text::read_int;
use hotline_runtime::{
    Arguments, Builtin, Result, Returns, Runtime, Value, command, fail, fault, function, gauge,
    pure,
};
use std::ops::RangeInclusive;

const TEXT: Returns = Returns::Text;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    function("DATE$", TEXT, "Today, as DD-MM-YYYY.",
        |runtime, _| runtime.new_text(date_text(now(runtime))?)).cost(Cost::of(Term::Date))
        .compiled(),
    gauge("TIME$", TEXT, "The time of day, as HH:MM:SS.", time).cost(Cost::of(Term::Time))
        .compiled(),
    command("DATE$ = date$", "Sets the date, from DD-MM-YYYY or YYYY-MM-DD.", set_date),
    command("TIME$ = time", "Sets the time from HH:MM:SS, or moves it by a number of seconds.",
        set_time),
    function("DATETIME$(NOW)", TEXT, "The date and time now.",
        |runtime, _| date_and_time(runtime, now(runtime))),
    pure("DATETIME$(seconds%)", TEXT, "The date and time this long after 1970 began.",
        |runtime, args| date_and_time(runtime, args.int(0))),
    function("DAY$(NOW)", TEXT, "Today's day of the week.",
        |runtime, _| weekday(runtime, now(runtime))),
    pure("DAY$(date$)", TEXT, "A date's day of the week.", |runtime, args| {
        weekday(runtime, start_of_day(fields(runtime.bytes(args.text(0)), b"-/")?)?)
    }),
    function("EPOCH(NOW)", Returns::Int, "The seconds since 1970 began.",
        |runtime, _| Ok(now(runtime).into())),
    pure("EPOCH(date_and_time$)", Returns::Int,
        "The seconds from the start of 1970 to a date and time.", epoch),
    command("OPTION MILLISECONDS {ON|OFF}", "Has TIME$ show thousandths of a second.",
        |runtime, args| {
            runtime.time_mut().calendar.shows_milliseconds = choice(args, 0) == Some(Switch::On);
            Ok(())
        }),
    command("RTC GETTIME", "Does nothing more: the clock is already set.", |_, _| Ok(()))
        .ignored(),
    command("RTC SETTIME year%, month%, day%, hour%, minute%, second%", "Sets the date and time.",
        set_both),
];

const DAY: i64 = 24 * 60 * 60;
/// A run starts at midnight on Monday 1 January 2024 if it is in virtual time, or if its clock has
/// no date.
const FIXED_START: i64 = 1_704_067_200_000;

/// Returns the milliseconds since 1970 began.
fn milliseconds(runtime: &Runtime) -> i64 {
    let elapsed = i64::try_from(runtime.now().as_millis()).unwrap_or(i64::MAX);
    let start = runtime.time().date_at_start().unwrap_or(FIXED_START);
    start
        .saturating_add(elapsed)
        .saturating_add(runtime.time().calendar.shift)
}

pub(super) fn now(runtime: &Runtime) -> i64 {
    milliseconds(runtime).div_euclid(1000)
}

fn set_now(runtime: &mut Runtime, seconds: i64) {
    let change = seconds
        .saturating_mul(1000)
        .saturating_sub(milliseconds(runtime));
    let shift = &mut runtime.time_mut().calendar.shift;
    *shift = shift.saturating_add(change);
}

pub(super) fn moment(seconds: i64) -> Result<DateTime<Utc>> {
    DateTime::from_timestamp(seconds, 0).ok_or_else(|| fault("Invalid date"))
}

pub(super) fn date_text(seconds: i64) -> Result<String> {
    let moment = moment(seconds)?;
    Ok(format!(
        "{:02}-{:02}-{}",
        moment.day(),
        moment.month(),
        moment.year()
    ))
}

pub(super) fn time_text(seconds: i64) -> Result<String> {
    let moment = moment(seconds)?;
    Ok(format!(
        "{:02}:{:02}:{:02}",
        moment.hour(),
        moment.minute(),
        moment.second()
    ))
}

fn time(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    let milliseconds = milliseconds(runtime);
    let mut text = time_text(milliseconds.div_euclid(1000))?;
    if runtime.time().calendar.shows_milliseconds {
        text += &format!(".{:03}", milliseconds.rem_euclid(1000));
    }
    runtime.new_text(text)
}

fn date_and_time(runtime: &mut Runtime, seconds: i64) -> Result<Value> {
    runtime.new_text(format!("{} {}", date_text(seconds)?, time_text(seconds)?))
}

fn weekday(runtime: &mut Runtime, seconds: i64) -> Result<Value> {
    const NAMES: [&str; 7] = [
        "Monday",
        "Tuesday",
        "Wednesday",
        "Thursday",
        "Friday",
        "Saturday",
        "Sunday",
    ];
    runtime.new_text(NAMES[moment(seconds)?.weekday().num_days_from_monday() as usize])
}

fn numbers_in(text: &[u8], separators: &[u8]) -> Vec<i64> {
    let parts = text
        .trim_ascii()
        .split(|byte| separators.contains(byte))
        .filter(|part| !part.is_empty());
    parts.map(|part| read_int(part).0).collect()
}

fn fields<const N: usize>(text: &[u8], separators: &[u8]) -> Result<[i64; N]> {
    numbers_in(text, separators)
        .try_into()
        .map_err(|_| fault("Invalid syntax"))
}

/// Returns the day, month and year of a date in either order. A year of two digits is after 2000.
fn in_order([first, month, last]: [i64; 3]) -> [i64; 3] {
    let (day, year) = if first > 1000 {
        (last, first)
    } else {
        (first, last)
    };
    let century = if (0..100).contains(&year) { 2000 } else { 0 };
    [day, month, century + year]
}

/// Returns the second at which a date starts. A day past the end of its month runs on into the
/// next.
fn midnight([day, month, year]: [i64; 3], years: RangeInclusive<i64>) -> Option<i64> {
    let first = NaiveDate::from_ymd_opt(year.try_into().ok()?, month.try_into().ok()?, 1)?;
    let start = first.and_time(Default::default()).and_utc().timestamp();
    (years.contains(&year) && (1..=31).contains(&day)).then(|| start + (day - 1) * DAY)
}

fn start_of_day(date: [i64; 3]) -> Result<i64> {
    midnight(in_order(date), 1902..=2999).ok_or_else(|| fault("Invalid date"))
}

fn seconds_into_day([hour, minute, second]: [i64; 3]) -> Result<i64> {
    if !((0..24).contains(&hour) && (0..60).contains(&minute) && (0..60).contains(&second)) {
        fail!("Invalid time");
    }
    Ok(hour * 3600 + minute * 60 + second)
}

fn epoch(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let [first, month, last, time @ ..] = fields::<6>(runtime.bytes(args.text(0)), b"-/ :")?;
    Ok((start_of_day([first, month, last])? + seconds_into_day(time)?).into())
}

/// Returns the second at which a date starts, or fails if the calendar has no such date.
fn real_date(date: [i64; 3]) -> Result<i64> {
    const YEARS: RangeInclusive<i64> = 1900..=9999;
    let date @ [day, month, year] = in_order(date);
    if !YEARS.contains(&year) {
        fail!("Year is not valid");
    }
    if !(1..=12).contains(&month) {
        fail!("Month is not valid");
    }
    match midnight(date, YEARS) {
        Some(seconds) if i64::from(moment(seconds)?.day()) == day => Ok(seconds),
        _ => fail!("Day is invalid"),
    }
}

fn set_date(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let date = real_date(fields(runtime.bytes(args.text(0)), b"-/")?)?;
    set_now(runtime, date + now(runtime).rem_euclid(DAY));
    Ok(())
}

fn set_time(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let now = now(runtime);
    let time = match args.value(0)? {
        Value::Text(text) => seconds_into_day(match numbers_in(runtime.bytes(text), b":")[..] {
            [hour] => [hour, 0, 0],
            [hour, minute] => [hour, minute, 0],
            [hour, minute, second] => [hour, minute, second],
            _ => fail!("Invalid syntax"),
        })?,
        offset => (now + runtime.int_of(offset)? % DAY).rem_euclid(DAY),
    };
    set_now(runtime, now - now.rem_euclid(DAY) + time);
    Ok(())
}

fn set_both(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let date = [args.int(2), args.int(1), args.int(0)];
    let time = [args.int(3), args.int(4), args.int(5)];
    set_now(runtime, real_date(date)? + seconds_into_day(time)?);
    Ok(())
}
