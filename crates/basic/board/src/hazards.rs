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
    RepeatedExecute,
    CaseArithmetic,
    ComputedRestore,
    UncheckedLength,
    Erased,
    LastBit,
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
            Self::RepeatedExecute => "repeated-execute",
            Self::CaseArithmetic => "case-arithmetic",
            Self::ComputedRestore => "computed-restore",
            Self::UncheckedLength => "unchecked-length",
            Self::Erased => "erased",
            Self::LastBit => "last-bit",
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
                "it uses a variable that was erased and declared again with another type or after other new variables, and when cached it keeps the old one"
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
            Self::RepeatedExecute => {
                "EXECUTE of an assignment, an INC or an IF replays the first one that it saw when cached"
            }
            Self::CaseArithmetic => {
                "a CASE that starts with a number and goes on uses only that number when cached"
            }
            Self::ComputedRestore => {
                "a RESTORE that starts with a literal is worked out only once when cached"
            }
            Self::UncheckedLength => {
                "a string's LENGTH is not checked when cached, so that a longer value can overwrite memory"
            }
            Self::Erased => {
                "a variable that was erased is not made again by its use when cached, and its value is lost"
            }
            Self::LastBit => {
                "ACOS, and some numbers with a fraction or an exponent, differ in their last bit when cached"
            }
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
            Self::RepeatedExecute => {
                "assign the result of EVAL, or turn the cache off around the EXECUTE"
            }
            Self::CaseArithmetic => "write its result, or put it in brackets",
            Self::ComputedRestore => "put the label or the line number in a variable first",
            Self::UncheckedLength => "give it a LENGTH that is always enough, or append with CAT",
            Self::Erased => "set it to 0 or \"\" in place of the ERASE",
            Self::LastBit => "do not test the result with =, or give a number a name with CONST",
        }
    }
}

/// Whether the cache and the interpreter give a literal two different values. The cache rounds
/// once, and the interpreter at each digit and again for the exponent.
pub fn cache_reads_otherwise(literal: &str) -> bool {
    let Ok(rounded_once) = literal.parse::<f64>() else {
        return false;
    };
    let (digits, exponent) = literal.split_once(['e', 'E']).unwrap_or((literal, "0"));
    let (whole, decimals) = digits.split_once('.').unwrap_or((digits, ""));
    let Ok(exponent) = exponent.parse::<i16>() else {
        return false;
    };
    let value = |digit: char| f64::from(digit.to_digit(10).unwrap_or(0));
    let powers_of_ten = || std::iter::successors(Some(1.0), |power: &f64| Some(power * 10.0));
    let whole = whole
        .chars()
        .fold(0.0, |sum, digit| sum * 10.0 + value(digit));
    let places = decimals.chars().zip(powers_of_ten().skip(1));
    let fraction: f64 = places.map(|(digit, power)| value(digit) / power).sum();
    let scale = powers_of_ten()
        .nth(exponent.unsigned_abs().into())
        .unwrap_or(1.0);
    let stepwise = if exponent < 0 {
        (whole + fraction) / scale
    } else {
        (whole + fraction) * scale
    };
    stepwise != rounded_once
}
