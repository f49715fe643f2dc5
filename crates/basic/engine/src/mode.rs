//! The three ways of running that OPTION TRACECACHE chooses between.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Any hot code may be compiled.
    Jit,
    /// The board's trace cache is emulated, and the interpreter runs what that does not replay.
    Emulation,
    /// Only the interpreter runs.
    Off,
}
