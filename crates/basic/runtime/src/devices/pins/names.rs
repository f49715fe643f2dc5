//! The two names of each pin: GP2 is the chip's name for the board's pin 4.

use crate::{Arg, Arguments, Result, Runtime, Stop, Value, fault};
use std::fmt;

/// The board's number for each of the chip's pins. Those above 40 are not brought out.
const NUMBERS: [u8; Pin::COUNT] = [
    1, 2, 4, 5, 6, 7, 9, 10, 11, 12, 14, 15, 16, 17, 19, 20, 21, 22, 24, 25, 26, 27, 29, 41, 42,
    43, 31, 32, 34, 44,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pin(u8);

impl Pin {
    pub const COUNT: usize = 30;

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT as u8).map(Self)
    }

    pub(crate) fn from_gp(gp: i64) -> Option<Self> {
        (0..Self::COUNT as i64)
            .contains(&gp)
            .then_some(Self(gp as u8))
    }

    pub(crate) fn from_number(number: i64) -> Option<Self> {
        Self::all().find(|pin| pin.number() == number)
    }

    /// Returns the chip's number for the pin, such as 2 for GP2.
    pub fn gp(self) -> usize {
        self.0.into()
    }

    pub fn number(self) -> i64 {
        NUMBERS[self.gp()].into()
    }

    /// Returns the error that this pin is not `what`.
    pub fn is_not(self, what: &str) -> Box<Stop> {
        fault(format!("Pin {}/{self} is not {what}", self.number()))
    }
}

impl fmt::Display for Pin {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "GP{}", self.0)
    }
}

/// A pin as it was written, which may not exist.
#[derive(Clone, Copy)]
pub enum Written {
    Gp(i64),
    Number(i64),
}

impl Written {
    pub(crate) fn gp_name(name: &[u8]) -> Option<Self> {
        let (prefix, digits) = name.split_at_checked(2)?;
        if !prefix.eq_ignore_ascii_case(b"GP") {
            return None;
        }
        str::from_utf8(digits).ok()?.parse().ok().map(Self::Gp)
    }

    pub fn of(runtime: &Runtime, args: &Arguments, at: usize) -> Result<Self> {
        match *args.get(at) {
            Arg::Raw(name) | Arg::Value(Value::Text(name)) => {
                Self::gp_name(runtime.bytes(name)).ok_or_else(|| fault("Invalid pin string"))
            }
            _ => runtime.int_of(args.value(at)?).map(Self::Number),
        }
    }

    /// Returns the pin that is `count` further on, in the numbering in which this one was written.
    pub fn plus(self, count: i64) -> Option<Pin> {
        match self {
            Self::Gp(gp) => Pin::from_gp(gp.checked_add(count)?),
            Self::Number(number) => Pin::from_number(number.checked_add(count)?),
        }
    }
}

/// Reads a `+pin` argument.
pub fn pin_at(runtime: &Runtime, args: &Arguments, at: usize) -> Result<Pin> {
    let written = Written::of(runtime, args, at)?;
    let error = if let Written::Gp(_) = written {
        "Invalid GPIO"
    } else {
        "Invalid pin"
    };
    written.plus(0).ok_or_else(|| fault(error))
}
