//! The choices for a run.

use crate::il::{Dispatch, Interpreter};
use hotline_host::Tiering;

/// The width of an integer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bits {
    Sixteen,
    #[default]
    ThirtyTwo,
}

impl Bits {
    #[inline]
    pub(crate) fn wrap(self, value: i64) -> i32 {
        match self {
            Self::Sixteen => (value as i16).into(),
            Self::ThirtyTwo => value as i32,
        }
    }

    pub(crate) fn bytes(self) -> u32 {
        match self {
            Self::Sixteen => 2,
            Self::ThirtyTwo => 4,
        }
    }
}

/// What runs the program.
#[derive(Clone, Debug)]
pub enum Mode {
    /// Bytecode and native code run it as far as the tiering allows, and the machine does the rest.
    Compiled(Tiering),
    /// The machine alone runs it, with the built-in interpreter.
    Machine(Dispatch),
    /// The machine alone runs it, with the user's interpreter.
    Custom {
        interpreter: Interpreter,
        /// Whether the IL cache is on.
        cache: bool,
    },
}

impl Default for Mode {
    fn default() -> Self {
        Self::Compiled(Tiering::default())
    }
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub bits: Bits,
    pub mode: Mode,
    /// The seed of RND.
    pub seed: u64,
    /// The run stops after this many steps. A step is an IL instruction on the machine, or a
    /// backward jump in compiled code.
    pub step_limit: Option<u64>,
    /// The run stops after this many statements, which every mode counts alike.
    pub statement_limit: Option<u64>,
}
