//! The choices for a run.

use crate::Interpreter;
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

/// How the machine finds a statement's keyword.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dispatch {
    /// A chain of BC instructions.
    Chain,
    /// SA, the switch on the first letter.
    Switch,
    /// SA behind the IL cache.
    Cached,
}

#[derive(Clone, Debug)]
pub enum Mode {
    /// Compiled code as far as the tiering allows, with the machine for the rest.
    Compiled(Tiering),
    /// The built-in interpreter, on the machine alone.
    Machine(Dispatch),
    /// The user's interpreter, on the machine alone.
    Custom {
        interpreter: Interpreter,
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
    /// Starts the sequence of RND.
    pub seed: u64,
    /// Stops after this many steps: IL instructions on the machine, backward jumps in compiled code.
    pub step_limit: Option<u64>,
    /// Stops after this many statements, which are the same in every mode.
    pub statement_limit: Option<u64>,
}
