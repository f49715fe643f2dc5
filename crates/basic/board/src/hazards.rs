//! Where the firmware's trace cache changes a program's result.

/// A way in which the firmware's trace cache gives another result than its interpreter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hazard {
    NegativeShift,
    ChainedPower,
    Redeclared,
    LargePower,
    NotOfFraction,
    FractionalStep,
    FractionalCase,
    ComputedJump,
    HiddenGlobal,
    SharedThenPart,
    Atan2Precision,
}

impl Hazard {
    /// Returns the name that identifies it in JSON.
    pub fn code(self) -> &'static str {
        match self {
            Self::NegativeShift => "negative-shift",
            Self::ChainedPower => "chained-power",
            Self::Redeclared => "redeclared",
            Self::LargePower => "large-power",
            Self::NotOfFraction => "not-of-fraction",
            Self::FractionalStep => "fractional-step",
            Self::FractionalCase => "fractional-case",
            Self::ComputedJump => "computed-jump",
            Self::HiddenGlobal => "hidden-global",
            Self::SharedThenPart => "shared-then-part",
            Self::Atan2Precision => "atan2-precision",
        }
    }

    /// Says what goes wrong.
    pub fn description(self) -> &'static str {
        match self {
            Self::NegativeShift => {
                ">> of a negative value keeps its sign when cached, and shifts in zeros when not"
            }
            Self::ChainedPower => {
                "a chained ^ groups from the right when cached, and from the left when not"
            }
            Self::Redeclared => {
                "it uses a variable that was erased and declared again, and when cached it keeps the old one"
            }
            Self::LargePower => {
                "^ of integers is worked out as a float when cached, and loses digits beyond 2^53"
            }
            Self::NotOfFraction => {
                "NOT rounds a float when cached, so that a small one counts as 0"
            }
            Self::FractionalStep => {
                "INC of an integer cuts a fractional step short when cached, and rounds it when not"
            }
            Self::FractionalCase => {
                "a fractional CASE of an integer selector is cut short when cached"
            }
            Self::ComputedJump => "a computed line number is worked out only once when cached",
            Self::HiddenGlobal => {
                "it first used a global and later a LOCAL of that name, and when cached it keeps the global"
            }
            Self::SharedThenPart => {
                "assignments between THEN and ELSE can share one entry when cached, so that one runs in place of another"
            }
            Self::Atan2Precision => "ATAN2 has double precision when cached, and single when not",
        }
    }

    /// Says what to write instead.
    pub fn remedy(self) -> &'static str {
        match self {
            Self::NegativeShift => "mask the result with AND, or divide with \\",
            Self::ChainedPower => "add brackets, as in (a ^ b) ^ c",
            Self::Redeclared => {
                "declare the variable once, or repeat OPTION TRACECACHE ON after the new DIM"
            }
            Self::LargePower => "use << or multiply",
            Self::NotOfFraction => "compare with 0 instead",
            Self::FractionalStep => "write x = x + Cint(step)",
            Self::FractionalCase => "use whole numbers, or a float selector",
            Self::ComputedJump => "use ON ... GOTO or ON ... GOSUB, or clear flags 16 and 32",
            Self::HiddenGlobal => "declare the LOCAL at the start of its routine",
            Self::SharedThenPart => "write the IF as a block",
            Self::Atan2Precision => "expect other digits from the seventh on",
        }
    }
}
