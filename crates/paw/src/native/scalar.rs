//! How machine code represents a value, as a tag and a float, and where in the workspace it keeps
//! each.

use crate::value::Value;
use crate::value::number::EXACT_LIMIT;

/// The tags are ordered so that one comparison recognises a number, and another a value that the
/// code can copy.
pub mod tag {
    /// A number that has been through text. Clearing the low bit of a tag performs that round trip.
    pub const REREAD: i64 = 0;
    pub const FLOAT: i64 = 1;
    pub const INT: i64 = 2;
    pub const BOOL: i64 = 4;
    /// For this tag and the next, the float is an object's handle. A round trip through text leaves
    /// a list as it is.
    pub const LIST: i64 = 6;
    pub const OTHER: i64 = 8;
    pub const UNSET: i64 = 10;
    /// A value that the code cannot use. It stays in the frame until the code overwrites it.
    pub const FOREIGN: i64 = 12;
}

/// What a function returns, where that is not a status of 0 or 1.
pub struct ReturnCode;

impl ReturnCode {
    pub const SIDE_EXIT: i64 = -1;
    pub const LOOP_ENDED: i64 = 2;
}

/// Addresses in the workspace.
pub mod cells {
    pub const STEPS_LEFT: u32 = 0;
    /// The steps that were left after the last complete iteration. The cells from here to the
    /// variables are all saved at that point.
    pub const STEPS_SAVED: u32 = 8;
    pub const STATUS: u32 = 16;
    pub const BRACES_SUCCEEDED: u32 = 24;
    pub const NEXT: u32 = 32;
    pub const LAST: u32 = 40;
    pub const STEP: u32 = 48;
    pub const RESULT: u32 = 56;
    pub const MAX_VARIABLES: usize = 128;

    /// Returns the cell of a loop's slot. Slot 0 is the result, and the variables follow.
    pub const fn saved_slot(index: usize) -> u32 {
        RESULT + 16 * index as u32
    }

    pub const fn variable(index: usize) -> u32 {
        saved_slot(1 + index)
    }

    /// The list that a loop visits.
    pub const ITEMS: u32 = variable(MAX_VARIABLES);
    /// How many objects have a handle.
    pub const OBJECTS: u32 = ITEMS + 16;
    /// The value that a host call returns. Its inputs follow.
    pub const OUTPUT: u32 = OBJECTS + 8;
    pub const MAX_INPUTS: usize = 1 + MAX_VARIABLES;

    pub const fn input(index: usize) -> u32 {
        OUTPUT + 16 * (1 + index as u32)
    }

    /// The address of the first frame. The cells below are offsets within a frame.
    pub const FRAMES: u32 = input(MAX_INPUTS);
    pub const DEPTH_LEFT: u32 = 0;
    pub const RETURNED: u32 = 8;
    pub const MAX_ARGUMENTS: usize = 12;
    pub const FRAME_SIZE: u32 = argument(MAX_ARGUMENTS);

    pub const fn argument(index: usize) -> u32 {
        RETURNED + 16 * (1 + index as u32)
    }

    /// The size of the workspace in bytes.
    pub const MEMORY: u32 = 1 << 22;
}

/// Returns the tag and the number of a value that needs no handle.
#[inline]
pub fn parts(value: &Value) -> Option<(i64, f64)> {
    match *value {
        Value::Int(integer) if (integer as f64).abs() < EXACT_LIMIT => {
            Some((tag::INT, integer as f64))
        }
        Value::Float(float) => Some((tag::FLOAT, float.get())),
        Value::False => Some((tag::BOOL, 0.0)),
        Value::True => Some((tag::BOOL, 1.0)),
        _ => None,
    }
}

#[inline]
pub fn fits(value: &Value) -> bool {
    parts(value).is_some()
}
