//! Why OPTION COMPILE leaves a statement as text, and what to write instead.

use hotline_board::compiler::{MAX_ARGUMENTS, MAX_LITERAL_LENGTH};
use std::fmt::{self, Display, Formatter};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextReason {
    /// A command that is never compiled, by its title.
    Command(&'static str),
    /// The same for a function.
    Function(&'static str),
    /// GOTO or ON … GOTO.
    Jump,
    Gosub,
    Rem,
    ContinueDo,
    Constant,
    /// An IF whose jump is a bare line number, or has no THEN.
    JumpOfIf,
    /// A one-line IF with an ELSE, of which a part is not an assignment.
    LineElse,
    StringSelector,
    StringElement,
    Member,
    DottedName,
    WholeArray,
    IntegerPower,
    Literal,
    /// A function such as VAL, inside a larger expression.
    NotWholeValue(&'static str),
    MixedChoice,
    CallByName,
    CSub,
    /// A FUNCTION whose result is not a number.
    ResultType,
    ArgumentType,
    ArgumentCount,
    /// A call of a FUNCTION in a place that may have none, which this names.
    CallIn(&'static str),
}

impl Display for TextReason {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let what = match *self {
            Self::Command(title) | Self::Function(title) => &spelling(title),
            Self::Jump => "GOTO",
            Self::Gosub => "GOSUB",
            Self::Rem => "REM",
            Self::ContinueDo => "CONTINUE DO",
            Self::Constant => "CONST",
            Self::JumpOfIf => "an IF that jumps without the words THEN GOTO",
            Self::LineElse => "a one-line IF with an ELSE and more than assignments",
            Self::StringSelector => "SELECT CASE on a string",
            Self::StringElement => "an element of a string array",
            Self::Member => "a structure or its member",
            Self::DottedName => "a name with a dot in a program that has a TYPE",
            Self::WholeArray => "a whole array",
            Self::IntegerPower => "^ with an integer on its left",
            Self::Literal => {
                &format!("a string with a backslash or more than {MAX_LITERAL_LENGTH} characters")
            }
            Self::NotWholeValue(title) => &format!("{} as part of a value", spelling(title)),
            Self::MixedChoice => "CHOICE between values of different types",
            Self::CallByName => "CALL",
            Self::CSub => "a call of a CSUB",
            Self::ResultType => "a call of a FUNCTION that gives no number",
            Self::ArgumentType => "a call with a string, an array or a structure as an argument",
            Self::ArgumentCount => &format!("a call with more than {MAX_ARGUMENTS} arguments"),
            Self::CallIn(place) => &format!("a call of a FUNCTION in {place}"),
        };
        write!(formatter, "{what} is not compiled")
    }
}

/// Returns a built-in's title in capitals, with its bracket closed or left out.
fn spelling(title: &str) -> String {
    let title = title.trim_end_matches('(').to_ascii_uppercase();
    if title.contains('(') {
        title + ")"
    } else {
        title
    }
}

impl TextReason {
    /// Says what to write instead.
    pub fn remedy(self) -> &'static str {
        match self {
            Self::Command(_) => "Keep it out of the innermost loop, if you can",
            Self::Function(_) | Self::Literal => {
                "Put that value in a variable, outside the loop or in a statement of its own"
            }
            Self::Jump => "Use DO and LOOP, EXIT DO, a block IF or SELECT CASE",
            Self::Gosub => "Make it a SUB, or write its statements in place",
            Self::Rem => "Start the comment with ' instead",
            Self::ContinueDo => "Put an IF round the rest of the loop",
            Self::Constant => "Move it to the top of the program",
            Self::JumpOfIf | Self::LineElse => "Write it as a block IF",
            Self::StringSelector => "Use IF and ELSEIF, or select on a number",
            Self::StringElement => {
                "Copy it to a plain string once, or keep codes in an array of numbers"
            }
            Self::Member => "Copy it to a plain variable once, or keep an array for each member",
            Self::DottedName => "Write _ for the dot",
            Self::WholeArray => "It is fast as it is, unless the array is small",
            Self::IntegerPower => "Multiply, write 1 << n for 2 ^ n, or make the base a float",
            Self::NotWholeValue(_) => "Assign it to a variable first, in a statement of its own",
            Self::MixedChoice => "Give both values one type, or use IF and ELSE",
            Self::CallByName => "Call the routine by its own name, from a SELECT CASE if it varies",
            Self::CSub => "Have it do more in each call",
            Self::ResultType => "Make it a SUB that leaves its result in a global",
            Self::ArgumentType | Self::ArgumentCount => "Have the routine use a global instead",
            Self::CallIn(_) => "Assign the FUNCTION's result to a variable first",
        }
    }
}
