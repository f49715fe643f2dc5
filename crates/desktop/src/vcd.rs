//! Saves what the output pins do as a value change dump, which GTKWave and PulseView show.

use hotline_runtime::{Output, Pin, PinSink};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Fast PWM could fill a disk in moments.
const MAX_CHANGES: usize = 2_000_000;

#[derive(Clone, Copy, Default)]
struct Trace {
    output: Output,
    /// The last value written, if any has been.
    value: Option<u8>,
    /// Of a wave, counting two to a period from its origin.
    next_edge: i64,
}

pub struct Vcd {
    path: PathBuf,
    traces: [Trace; Pin::COUNT],
    /// Kept in memory, since the header must name every pin that is used.
    body: Vec<u8>,
    /// In nanoseconds.
    time: u64,
    changes: usize,
}

impl Trace {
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

fn code(gp: usize) -> char {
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

    fn reach(&mut self, time: u64) {
        if time > self.time && !self.is_full() {
            self.time = time;
            self.body.extend(format!("#{time}\n").bytes());
        }
    }

    fn note(&mut self, time: u64, gp: usize) {
        let value = self.traces[gp].value_now();
        if self.is_full() || value == self.traces[gp].value.unwrap_or(b'z') {
            return;
        }
        self.reach(time);
        self.traces[gp].value = Some(value);
        self.body.extend([value, code(gp) as u8, b'\n']);
        self.changes += 1;
        if self.is_full() {
            crate::tell(&format!(
                "{} holds only the first {MAX_CHANGES} changes",
                self.path.display()
            ));
        }
    }

    fn run_waves(&mut self, until: u64) {
        while !self.is_full() {
            let edges =
                (0..Pin::COUNT).filter_map(|gp| Some((self.traces[gp].next_edge_time()?, gp)));
            let Some((time, gp)) = edges.min().filter(|&(time, _)| time < until) else {
                return;
            };
            self.traces[gp].next_edge += 1;
            self.note(time, gp);
        }
    }

    fn write(&self) -> io::Result<()> {
        let used = || Pin::all().filter(|pin| self.traces[pin.gp()].value.is_some());
        let wires: String = used()
            .map(|pin| format!("$var wire 1 {} {pin} $end\n", code(pin.gp())))
            .collect();
        let values: String = used().map(|pin| format!("z{}\n", code(pin.gp()))).collect();
        let header = format!(
            "$timescale 1 ns $end\n$scope module pins $end\n{wires}$upscope $end\n$enddefinitions $end\n\
             #0\n$dumpvars\n{values}$end\n"
        );
        crate::outputs::write(&self.path, &mut header.as_bytes().chain(&self.body[..]))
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
            trace.next_edge = 2 * periods.floor() as i64
                + if periods - periods.floor() < duty {
                    1
                } else {
                    2
                };
        }
        self.note(nanoseconds(at), pin.gp());
    }

    fn save(&mut self, until: Duration) -> io::Result<()> {
        self.run_waves(nanoseconds(until));
        self.reach(nanoseconds(until));
        self.write()
            .map_err(|why| io::Error::other(format!("Cannot write {}: {why}", self.path.display())))
    }
}
