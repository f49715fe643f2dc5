//! What a pin can be set to.

use super::{Input, Pin, pwm};
use std::time::Duration;

#[derive(Clone, Copy)]
pub enum Edges {
    Rising,
    Falling,
    Both,
}

impl Edges {
    pub fn next(self, input: Input, after: Duration) -> Option<Duration> {
        match self {
            Self::Rising => input.next_edge_to(true, after),
            Self::Falling => input.next_edge_to(false, after),
            Self::Both => input.next_edge(after),
        }
    }

    pub fn count(self, input: Input, from: Duration, to: Duration) -> u64 {
        let [falls, rises] = input.edges(from, to);
        match self {
            Self::Rising => rises,
            Self::Falling => falls,
            Self::Both => rises + falls,
        }
    }
}

/// The chip's resistor on an input.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Pull {
    Up,
    #[default]
    Down,
    /// It has none, so the level is up to whatever is wired to the pin.
    Floating,
}

#[derive(Clone, Copy, Default)]
pub enum Mode {
    #[default]
    Off,
    Input,
    Watched(Edges),
    Output,
    Volts,
    RawVolts,
    /// The pin counts edges. The counter stood at `count` at the time `since`.
    Counter {
        edges: Edges,
        since: Duration,
        count: i64,
    },
    Frequency {
        since: Duration,
        gate: Duration,
    },
    Period {
        since: Duration,
        cycles: u64,
    },
    Pwm,
    Other(&'static str),
}

impl Mode {
    pub fn name(self, pin: Pin) -> String {
        String::from(match self {
            Self::Off => "OFF",
            Self::Input => "DIN",
            Self::Watched(Edges::Rising) => "INTH",
            Self::Watched(Edges::Falling) => "INTL",
            Self::Watched(Edges::Both) => "INTB",
            Self::Output => "DOUT",
            Self::Volts => "AIN",
            Self::RawVolts => "ARAW",
            Self::Counter { .. } => "CIN",
            Self::Frequency { .. } => "FIN",
            Self::Period { .. } => "PER",
            Self::Pwm => return format!("PWM{}{}", pwm::channel_of(pin), ["A", "B"][pin.gp() % 2]),
            Self::Other(name) => name,
        })
    }
}
