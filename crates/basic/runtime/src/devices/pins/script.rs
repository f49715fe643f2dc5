//! Timed inputs: what the world does to each pin, as a pin file tells it.

use super::names::{Pin, Written};
use std::time::Duration;

pub const SUPPLY_VOLTS: f64 = 3.3;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Drive {
    Released,
    Volts(f64),
    /// A square wave, which is high and then low for this long each.
    Square(Duration),
}

#[derive(Clone, Copy, Debug)]
struct Step {
    at: Duration,
    drive: Drive,
}

#[derive(Clone, Debug, Default)]
pub struct PinScript {
    steps: [Vec<Step>; Pin::COUNT],
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PinScriptError {
    /// The line's number, counted from 1.
    pub line: usize,
    pub message: String,
}

impl PinScript {
    /// Parses a pin file. Each line holds a time in milliseconds, a pin and a value. `#` starts a
    /// comment.
    pub fn parse(bytes: &[u8]) -> Result<Self, PinScriptError> {
        let mut script = Self::default();
        for (index, line) in hotline_text::read(bytes).lines().enumerate() {
            script.add(line).map_err(|message| PinScriptError {
                line: index + 1,
                message,
            })?;
        }
        Ok(script)
    }

    fn add(&mut self, line: &str) -> Result<(), String> {
        let line = line.split('#').next().unwrap_or_default();
        let words = line
            .split(|c: char| c.is_whitespace() || c == ',')
            .filter(|word| !word.is_empty());
        let (time, pin, value) = match words.collect::<Vec<_>>()[..] {
            [] => return Ok(()),
            [time, pin, value] => (time, pin, value),
            _ => return Err("expected a time, a pin and a value, as in `250 GP2 1`".into()),
        };
        let at =
            parse_time(time).ok_or_else(|| format!("{time:.20?} is not a time in milliseconds"))?;
        let pin =
            parse_pin(pin).ok_or_else(|| format!("{pin:.20?} is not a pin: use GP0 to GP29"))?;
        let drive = parse_drive(value).ok_or_else(|| {
            format!(
                "{value:.20?} is not a value: use 0, 1, Z, 0V to 3.3V, or 0.001Hz to 100000000Hz"
            )
        })?;
        let steps = &mut self.steps[pin.gp()];
        if steps.last().is_some_and(|last| last.at > at) {
            return Err(format!("the times for {pin} go backwards"));
        }
        steps.pop_if(|last| last.at == at);
        steps.push(Step { at, drive });
        Ok(())
    }

    pub(super) fn drives(&self, pin: Pin) -> bool {
        !self.steps[pin.gp()].is_empty()
    }

    /// Closes or opens a switch between a pin and ground, from this time on.
    pub(super) fn switch(&mut self, pin: Pin, at: Duration, is_closed: bool) {
        let drive = if is_closed {
            Drive::Volts(0.0)
        } else {
            Drive::Released
        };
        let steps = &mut self.steps[pin.gp()];
        steps.retain(|step| step.at != at);
        let earlier = steps.partition_point(|step| step.at < at);
        steps.insert(earlier, Step { at, drive });
    }

    pub(super) fn input(&self, pin: Pin, is_pulled_up: bool) -> Input<'_> {
        Input {
            steps: &self.steps[pin.gp()],
            is_pulled_up,
        }
    }
}

fn parse_time(word: &str) -> Option<Duration> {
    let milliseconds = word
        .parse::<f64>()
        .ok()
        .filter(|time| (0.0..1e12).contains(time))?;
    Some(Duration::from_nanos((milliseconds * 1e6).round() as u64))
}

fn parse_pin(word: &str) -> Option<Pin> {
    Written::gp_name(word.as_bytes())
        .or_else(|| word.parse().ok().map(Written::Number))?
        .plus(0)
}

fn parse_drive(word: &str) -> Option<Drive> {
    let word = word.to_ascii_uppercase();
    let measure = |unit, low, high| {
        word.strip_suffix(unit)?
            .parse()
            .ok()
            .filter(|it| (low..=high).contains(it))
    };
    match word.as_str() {
        "0" => Some(Drive::Volts(0.0)),
        "1" => Some(Drive::Volts(SUPPLY_VOLTS)),
        "Z" => Some(Drive::Released),
        _ => {
            if let Some(volts) = measure("V", 0.0, SUPPLY_VOLTS) {
                return Some(Drive::Volts(volts));
            }
            let hertz: f64 = measure("HZ", 1e-3, 1e8)?;
            Some(Drive::Square(Duration::from_secs_f64(0.5 / hertz)))
        }
    }
}

/// One pin's input over all time.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    steps: &'a [Step],
    is_pulled_up: bool,
}

impl Step {
    /// Returns how often the step's square wave has changed by this time.
    fn flips(self, time: Duration) -> u128 {
        let Drive::Square(half) = self.drive else {
            return 0;
        };
        time.saturating_sub(self.at).as_nanos() / half.as_nanos()
    }

    fn flip_after(self, time: Duration) -> Option<Duration> {
        let Drive::Square(half) = self.drive else {
            return None;
        };
        let nanoseconds = u64::try_from((self.flips(time) + 1) * half.as_nanos()).ok()?;
        self.at.checked_add(Duration::from_nanos(nanoseconds))
    }
}

impl Input<'_> {
    /// Returns the step in force at a time, and when the next begins.
    fn step_at(self, time: Duration) -> (Step, Option<Duration>) {
        let begun = self.steps.partition_point(|step| step.at <= time);
        let (past, future) = self.steps.split_at(begun);
        let step = past.last().copied().unwrap_or(Step {
            at: Duration::ZERO,
            drive: Drive::Released,
        });
        (step, future.first().map(|next| next.at))
    }

    pub fn volts(self, time: Duration) -> f64 {
        let (step, _) = self.step_at(time);
        let is_high = match step.drive {
            Drive::Volts(volts) => return volts,
            Drive::Released => self.is_pulled_up,
            Drive::Square(_) => step.flips(time).is_multiple_of(2),
        };
        if is_high { SUPPLY_VOLTS } else { 0.0 }
    }

    pub fn is_high(self, time: Duration) -> bool {
        self.volts(time) >= SUPPLY_VOLTS / 2.0
    }

    /// Returns when the level next changes.
    pub fn next_edge(self, mut after: Duration) -> Option<Duration> {
        let level = self.is_high(after);
        while self.is_high(after) == level {
            let (step, next) = self.step_at(after);
            after = step.flip_after(after).into_iter().chain(next).min()?;
        }
        Some(after)
    }

    /// Returns when the input next changes to this level.
    pub fn next_edge_to(self, is_high: bool, after: Duration) -> Option<Duration> {
        let edge = self.next_edge(after)?;
        if self.is_high(edge) == is_high {
            Some(edge)
        } else {
            self.next_edge(edge)
        }
    }

    /// Returns how often the input falls and rises after `from`, up to and including `to`.
    pub fn edges(self, from: Duration, to: Duration) -> [u64; 2] {
        let mut count = 0;
        let mut time = from;
        while time < to {
            let (step, next) = self.step_at(time);
            let end = next.map_or(to, |next| next.min(to));
            let just_before = end - Duration::from_nanos(1);
            count += step.flips(just_before) - step.flips(time);
            count += u128::from(self.is_high(just_before) != self.is_high(end));
            time = end;
        }
        let fewer = (count / 2) as u64;
        let more = count.div_ceil(2) as u64;
        if self.is_high(from) {
            [more, fewer]
        } else {
            [fewer, more]
        }
    }
}
