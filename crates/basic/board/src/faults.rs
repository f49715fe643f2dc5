//! Where the firmware goes wrong. Hotline copies none of these faults, and warns of them.

/// A fault that shows in a program's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FirmwareFault {
    ExitDoLeavesFor,
    NoWhileLoop,
    SecondData,
    RecursionInLoop,
    SharedStatic,
    Atan2Precision,
    SinglePrecisionRange,
    FirstArgumentTwice,
    ChangedLeftOperand,
}

impl FirmwareFault {
    /// Says what the firmware does, in words that follow "Firmware" and its version. `routine` is
    /// the one that is called, if any.
    pub fn description(self, routine: &str) -> String {
        let text = match self {
            Self::ExitDoLeavesFor => {
                "leaves the FOR open after this EXIT DO, so that a later EXIT FOR ends the wrong loop"
            }
            Self::NoWhileLoop => "has no WHILE … WEND loop",
            Self::SecondData => "skips a second DATA on a line",
            Self::RecursionInLoop => {
                "loses the caller's FOR or DO when a routine is entered again from inside it"
            }
            Self::SharedStatic => {
                "gives a STATIC to the routine that was called last, so that routines can come to share it"
            }
            Self::Atan2Precision => "works out ATAN2 to only 7 digits",
            Self::SinglePrecisionRange => "limits MAX and MIN to ±3.4e38",
            Self::FirstArgumentTwice => "evaluates the first argument of INSTR twice",
            Self::ChangedLeftOperand => {
                return format!("uses the value that {routine} gives this string");
            }
        };
        text.to_owned()
    }

    /// Says what to write instead.
    pub fn remedy(self) -> &'static str {
        match self {
            Self::ExitDoLeavesFor => "leave the FOR with EXIT FOR first",
            Self::NoWhileLoop => "use DO WHILE … LOOP",
            Self::SecondData => "give it a line of its own",
            Self::RecursionInLoop => "write this loop with IF and GOTO",
            Self::SharedStatic => "move it above the routine's first call",
            Self::Atan2Precision => "where more matter, use ATN",
            Self::SinglePrecisionRange => "compare with IF or CHOICE",
            Self::FirstArgumentTwice => "put it in a variable first",
            Self::ChangedLeftOperand => "call the FUNCTION in a statement of its own",
        }
    }
}
