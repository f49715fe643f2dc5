//! The ways of running a program, from the slowest to the fastest.

/// A way of running a program. No tier changes a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    Interpret,
    Bytecode,
    /// Machine code.
    #[default]
    Native,
}

/// Which tiers a run may use.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tiering {
    pub highest: Tier,
    /// Compiles everything at the first chance, and waits for it. It is for testing the tiers.
    pub eager: bool,
    /// Counts what `--stats` reports. Counting costs a little time.
    pub keeps_statistics: bool,
}
