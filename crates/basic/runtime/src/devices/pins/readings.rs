//! What PIN reads from a pin in each mode, and what it writes.

use super::{Edges, Input, Mode, Pin, Pins, SUPPLY_VOLTS};
use crate::{Result, Value};
use std::time::Duration;

/// The analogue converter gives this count at the supply's voltage.
pub(crate) const FULL_SCALE: f64 = 4095.0;

impl Pins {
    pub fn read(&mut self, now: Duration, pin: Pin) -> Result<Value> {
        let input = self.input(pin);
        let converted = || (input.volts(now) / SUPPLY_VOLTS * FULL_SCALE).round();
        Ok(match self.states[pin.gp()].mode {
            Mode::Volts => (converted() * SUPPLY_VOLTS / FULL_SCALE).into(),
            Mode::RawVolts => (converted() as i64).into(),
            Mode::Counter {
                edges,
                since,
                count,
            } => {
                let count = count.wrapping_add(edges.count(input, since, now) as i64);
                self.states[pin.gp()].mode = Mode::Counter {
                    edges,
                    since: now,
                    count,
                };
                count.into()
            }
            Mode::Frequency { since, gate } => frequency(input, since, gate, now).into(),
            Mode::Period { since, cycles } => {
                period(input, since, cycles, now).unwrap_or(0.0).into()
            }
            _ => self
                .level(pin, now)
                .ok_or_else(|| pin.is_not("an input"))?
                .into(),
        })
    }

    pub fn write(&mut self, now: Duration, pin: Pin, value: i64) -> Result<()> {
        match &mut self.states[pin.gp()].mode {
            Mode::Off | Mode::Output => self.set_latch(now, pin, value != 0),
            Mode::Counter { since, count, .. } => {
                *since = now;
                *count = value;
            }
            _ => return Err(pin.is_not("an output")),
        }
        Ok(())
    }
}

/// Measures the frequency in hertz, over the last complete gate time.
fn frequency(input: Input, since: Duration, gate: Duration, now: Duration) -> f64 {
    let into_gate = now.saturating_sub(since).as_nanos() % gate.as_nanos();
    let end = now - Duration::from_nanos(into_gate as u64);
    let start = end.saturating_sub(gate).max(since);
    Edges::Rising.count(input, start, end) as f64 / gate.as_secs_f64()
}

/// Measures the period in milliseconds, as the mean of the last `cycles` cycles.
fn period(input: Input, since: Duration, cycles: u64, now: Duration) -> Option<f64> {
    let rises_by = |time| Edges::Rising.count(input, since, time);
    let time_of_rise = |number| {
        let mut before = since;
        let mut after = now;
        while after - before > Duration::from_nanos(1) {
            let middle = before + (after - before) / 2;
            if rises_by(middle) < number {
                before = middle;
            } else {
                after = middle;
            }
        }
        after
    };
    let last = rises_by(now);
    let first = last.checked_sub(cycles).filter(|&first| first > 0)?;
    Some((time_of_rise(last) - time_of_rise(first)).as_nanos() as f64 / 1e6 / cycles as f64)
}
