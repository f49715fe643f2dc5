//! Saves what the output pins do as a value change dump, which GTKWave and PulseView show.

use crate::outputs;
use crate::standard_io::tell;
use hotline_runtime::{Output, Pin, PinSink};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// A dump is cut after this many changes, since fast PWM could fill a disk in moments.
const MAX_CHANGES: usize = 2_000_000;

/// The state of one pin.
#[derive(Clone, Copy, Default)]
struct Trace {
    output: Output,
    /// The last value written, if any has been.
    value: Option<u8>,
    /// The number of a wave's next edge, counted from its origin. Even edges rise and odd ones
    /// fall.
    next_edge: i64,
}

/// A pin sink that writes a VCD file.
pub struct Vcd {
    path: PathBuf,
    traces: [Trace; Pin::COUNT],
    /// The changes are kept in memory, since the header must name every pin that is used.
    body: Vec<u8>,
    /// The last timestamp in `body`, in nanoseconds.
    time: u64,
    changes: usize,
}

impl Trace {
    /// Returns the time of the next edge in nanoseconds, if the pin puts out a wave.
    fn next_edge_time(&self) -> Option<u64> {
        let Output::Wave {
            origin,
            period,
            duty,
        } = self.output
        else {
            return None;
        };
        let periods =
            self.next_edge.div_euclid(2) as f64 + self.next_edge.rem_euclid(2) as f64 * duty;
        Some(((origin + periods * period) * 1e9).round() as u64)
    }

    fn value_now(&self) -> u8 {
        match self.output {
            Output::Undriven => b'z',
            Output::Level(is_high) => b'0' + u8::from(is_high),
            Output::Wave { .. } => b'0' + self.next_edge.rem_euclid(2) as u8,
        }
    }
}

/// Returns the character that stands for a pin in the file.
fn identifier(gp: usize) -> char {
    char::from(b'A' + gp as u8)
}

fn nanoseconds(time: Duration) -> u64 {
    time.as_nanos().try_into().unwrap_or(u64::MAX)
}

impl Vcd {
    pub fn new(path: &Path) -> Self {
        Self {
            path: path.into(),
            traces: Default::default(),
            body: Vec::new(),
            time: 0,
            changes: 0,
        }
    }

    fn is_full(&self) -> bool {
        self.changes >= MAX_CHANGES
    }

    /// Writes a timestamp, if `time` is later than the last one.
    fn write_timestamp(&mut self, time: u64) {
        if time > self.time && !self.is_full() {
            self.time = time;
            self.body.extend(format!("#{time}\n").bytes());
        }
    }

    /// Writes a pin's value, if it has changed.
    fn write_change(&mut self, time: u64, gp: usize) {
        let value = self.traces[gp].value_now();
        if self.is_full() || value == self.traces[gp].value.unwrap_or(b'z') {
            return;
        }
        self.write_timestamp(time);
        self.traces[gp].value = Some(value);
        self.body.extend([value, identifier(gp) as u8, b'\n']);
        self.changes += 1;
        if self.is_full() {
            let path = self.path.display();
            tell(&format!(
                "{path} holds only the first {MAX_CHANGES} changes"
            ));
        }
    }

    /// Writes the edges of all waves before `until`, in order of time.
    fn run_waves(&mut self, until: u64) {
        while !self.is_full() {
            let edges =
                (0..Pin::COUNT).filter_map(|gp| Some((self.traces[gp].next_edge_time()?, gp)));
            let Some((time, gp)) = edges.min().filter(|&(time, _)| time < until) else {
                return;
            };
            self.traces[gp].next_edge += 1;
            self.write_change(time, gp);
        }
    }

    fn write(&self) -> io::Result<()> {
        let used = || Pin::all().filter(|pin| self.traces[pin.gp()].value.is_some());
        let wires: String = used()
            .map(|pin| format!("$var wire 1 {} {pin} $end\n", identifier(pin.gp())))
            .collect();
        let values: String = used()
            .map(|pin| format!("z{}\n", identifier(pin.gp())))
            .collect();
        let header = format!(
            "$timescale 1 ns $end\n$scope module pins $end\n{wires}$upscope $end\n$enddefinitions $end\n\
             #0\n$dumpvars\n{values}$end\n"
        );
        outputs::write(&self.path, &mut header.as_bytes().chain(&self.body[..]))
    }
}

impl PinSink for Vcd {
    fn see(&mut self, at: Duration, pin: Pin, output: Output) {
        self.run_waves(nanoseconds(at));
        let trace = &mut self.traces[pin.gp()];
        trace.output = output;
        if let Output::Wave {
            origin,
            period,
            duty,
        } = output
        {
            let periods = ((at.as_secs_f64() - origin) / period).min(1e18);
            let is_high = periods - periods.floor() < duty;
            let edge_in_period = if is_high { 1 } else { 2 };
            trace.next_edge = 2 * periods.floor() as i64 + edge_in_period;
        }
        self.write_change(nanoseconds(at), pin.gp());
    }

    fn save(&mut self, until: Duration) -> io::Result<()> {
        self.run_waves(nanoseconds(until));
        self.write_timestamp(nanoseconds(until));
        self.write()
            .map_err(|why| io::Error::other(format!("Cannot write {}: {why}", self.path.display())))
    }
}
