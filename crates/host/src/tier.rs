//! The ways of running a program, from the slowest to the fastest.

/// A way of running a program. No tier changes a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    /// The language's interpreter runs the program, and defines what is right.
    Interpret,
    /// The program is lowered to IR, which runs as bytecode.
    Bytecode,
    /// The IR is compiled to machine code.
    #[default]
    Native,
}

impl Tier {
    pub const ALL: [Self; 3] = [Self::Interpret, Self::Bytecode, Self::Native];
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

impl Tiering {
    /// Allows every tier, and compiles everything at the first chance.
    pub const EAGER: Self = Self {
        eager: true,
        ..Self::up_to(Tier::Native)
    };

    /// Allows `highest` and the tiers below it, for the code that gets hot.
    pub const fn up_to(highest: Tier) -> Self {
        Self {
            highest,
            eager: false,
            keeps_statistics: false,
        }
    }
}
