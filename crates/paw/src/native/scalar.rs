//! How machine code holds a value: a tag and a float. And where it finds them.

use crate::value::Value;
use crate::value::number::{self, EXACT_LIMIT};
use hotline_memory::{Address, Memory};

/// In order, so that one comparison tells a number, and another a value that the code can copy.
pub mod tag {
    /// A number that has been through text. Clearing the low bit of a tag is that trip.
    pub const REREAD: i64 = 0;
    pub const FLOAT: i64 = 1;
    pub const INT: i64 = 2;
    pub const BOOL: i64 = 4;
    pub const UNSET: i64 = 6;
    /// Any other value. It stays in the frame until the code overwrites it.
    pub const FOREIGN: i64 = 8;
}

/// What a function returns, where that is not a status of 0 or 1.
pub struct Verdict;

impl Verdict {
    pub const GAVE_UP: i64 = -1;
    pub const LOOP_ENDED: i64 = 2;
}

/// Addresses in the workspace.
pub mod cells {
    pub const STEPS_LEFT: u32 = 0;
    /// As they were after the last whole turn, which goes for all of these down to the variables.
    pub const STEPS_KEPT: u32 = 8;
    pub const STATUS: u32 = 16;
    pub const BRACES_SUCCEEDED: u32 = 24;
    pub const NEXT: u32 = 32;
    pub const LAST: u32 = 40;
    pub const STEP: u32 = 48;
    pub const RESULT: u32 = 56;
    pub const MOST_VARIABLES: usize = 128;

    pub const fn variable(index: usize) -> u32 {
        RESULT + 16 * (1 + index as u32)
    }

    /// The first frame. What follows is relative to a frame.
    pub const FRAMES: u32 = variable(MOST_VARIABLES);
    pub const DEPTH_LEFT: u32 = 0;
    pub const RETURNED: u32 = 8;
    pub const MOST_ARGUMENTS: usize = 12;
    pub const FRAME_SIZE: u32 = argument(MOST_ARGUMENTS);

    pub const fn argument(index: usize) -> u32 {
        RETURNED + 16 * (1 + index as u32)
    }

    pub const MEMORY: u32 = 1 << 22;
}

/// The tag and the number of a value that machine code can hold.
#[inline]
pub fn parts(value: &Value) -> Option<(i64, f64)> {
    match *value {
        Value::Int(whole) if (whole as f64).abs() < EXACT_LIMIT => Some((tag::INT, whole as f64)),
        Value::Float(real) => Some((tag::FLOAT, real)),
        Value::Bool(truth) => Some((tag::BOOL, f64::from(truth))),
        _ => None,
    }
}

#[inline]
pub fn fits(value: &Value) -> bool {
    parts(value).is_some()
}

/// The address of a tag, which its number follows.
pub struct Place(pub Address);

impl Place {
    pub fn store(&self, memory: &mut Memory, value: Option<&Value>) {
        let (tag, number) =
            value.map_or((tag::UNSET, 0.0), |value| parts(value).unwrap_or((tag::FOREIGN, 0.0)));
        memory.set_int(self.0, tag);
        memory.set_float(self.0 + 8, number);
    }

    pub fn load(&self, memory: &Memory, into: &mut Option<Value>) {
        let number = memory.float(self.0 + 8);
        *into = Some(match memory.int(self.0) {
            tag::REREAD => number::reread(number),
            tag::FLOAT => Value::Float(number),
            tag::INT => Value::Int(number as i64),
            tag::BOOL => Value::Bool(number != 0.0),
            _ => return,
        });
    }
}
