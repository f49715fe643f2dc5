//! Where the firmware goes wrong. Hotline warns of these faults, and copies none but
//! [`FirmwareFault::FontNumberForSize`].

use crate::{Firmware, Hazard, Versions};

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
    CommentAfterLoopStart,
    CommentAfterLanding,
    CommentAfterInterrupt,
    JumpToComment,
    CommentClosesOuterFor,
    CommentEndInsideLine,
    CommentAsArgument,
    SpaceBeforeBracket,
    LineStartsWithRem,
    KeywordsRunTogether,
    CommandWithSuffix,
    KeywordWithSuffix,
    OneLetterSub,
    ComparisonInTarget,
    KeywordInData,
    DataEndsInComma,
    FirstItemLeftOut,
    LastArgumentLeftOut,
    /// It is STR$'s width or its decimals.
    EmptyNumberFormat,
    /// The parameters from `first` to `last`, counting from 0, cannot be left empty before a later
    /// one.
    EmptyArgument {
        first: u8,
        last: u8,
    },
    NeedsVariable,
    IntegerRange,
    OptionStaysOn,
    FontNumberForSize,
    FormatNotLiteral,
    BarGaugeTakesTouch,
    ErasesOffThePage,
    RegexExactCount,
    RegexChoiceAfterRepeat,
    RedimLosesType,
    RedimWithBrackets,
    FractionalLoopLimit,
    JumpIntoDo,
    EndRoutineNotRun,
    KeywordAsMember,
    MemberAsIndex,
    NestedMemberAssigned,
    StringMemberByReference,
    /// It goes wrong only under OPTION TRACECACHE ON.
    Cached(Hazard),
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
            Self::CommentAfterLoopStart => {
                "goes on at the wrong line when NEXT, LOOP or RETURN comes back to a line that ends with a colon and a comment, so that a loop makes only one pass"
            }
            Self::CommentAfterLanding => {
                "goes on at the wrong line when a jump or a return comes into a line that ends with a colon and a comment"
            }
            Self::CommentAfterInterrupt => {
                "goes on at the wrong line when an interrupt comes just before a comment that follows a colon"
            }
            Self::JumpToComment => {
                "goes on after the jump's own line when it jumps to a numbered line that has only a ' comment"
            }
            Self::CommentClosesOuterFor => {
                "takes this word of the comment for the counter of an outer FOR, and ends that loop here too"
            }
            Self::CommentAsArgument => "takes this comment for the command's argument, and fails",
            Self::CommentEndInsideLine => {
                "sees */ only at the start of a line, so that this comment does not end here"
            }
            Self::SpaceBeforeBracket => {
                "takes this function for an undeclared array, because of the space before its bracket"
            }
            Self::LineStartsWithRem => "fails on this in a line that starts with the letters REM",
            Self::KeywordsRunTogether => {
                "does not know these keywords without a space between them"
            }
            Self::CommandWithSuffix => "reads this name as a command, in spite of its suffix",
            Self::KeywordWithSuffix => "reads this name as a keyword, in spite of its suffix",
            Self::OneLetterSub => "skips the statement after a call that is only one letter long",
            Self::ComparisonInTarget => {
                "takes this = for the one that assigns, and fails or assigns a wrong value"
            }
            Self::KeywordInData => {
                "fails to READ a string without quotes that has an operator or a keyword in it"
            }
            Self::DataEndsInComma => "fails to READ from a DATA that ends with a comma",
            Self::FirstItemLeftOut => "fails on a list that starts with a comma",
            Self::LastArgumentLeftOut => "fails on most lists that end with a comma",
            Self::EmptyNumberFormat => "fails on an argument of this function that is left empty",
            Self::EmptyArgument { .. } => "has no default for an argument that is left empty here",
            Self::NeedsVariable => {
                "needs a variable here, and fails on any other value or uses only its first name"
            }
            Self::IntegerRange => {
                "stops with \"Number too large\" at ABS or SGN of a number beyond ±9.2e18"
            }
            Self::OptionStaysOn => "ignores the OFF, and turns this option on",
            Self::FontNumberForSize => "gives the font's number here, not its size",
            Self::FormatNotLiteral => "takes a format box's format only as a name or in quotes",
            Self::BarGaugeTakesTouch => {
                "sets this bar gauge to 0 or 1 at a touch between x, y and the point width, height"
            }
            Self::ErasesOffThePage => {
                "wipes out what is in this control's place, although its page is not on show"
            }
            Self::RegexExactCount => "takes {n} in a regular expression for n or more",
            Self::RegexChoiceAfterRepeat => {
                "misses matches of a regular expression that has a | after a repeat"
            }
            Self::RedimLosesType => "gives this array the default type when REDIM makes it again",
            Self::RedimWithBrackets => {
                "fails on a REDIM that has brackets in its size, or more than 32 characters for one array"
            }
            Self::FractionalLoopLimit => {
                "cuts the fraction off this number when LOOP compares an integer with it"
            }
            Self::JumpIntoDo => {
                "stops with \"LOOP without a matching DO\" after this jump into a DO that is not running"
            }
            Self::EndRoutineNotRun => {
                "does not run this SUB when the program ends by passing its last line"
            }
            Self::KeywordAsMember => "takes this member's name for a keyword, and fails",
            Self::MemberAsIndex => {
                "gives this element the type of the member in its index, so that its value is garbage"
            }
            Self::NestedMemberAssigned => {
                "takes this member for the structure that holds it, and fails or overwrites other members"
            }
            Self::StringMemberByReference => {
                "loses the LENGTH of a string member that is passed by reference, so that the routine's assignment to it fails"
            }
            Self::Cached(hazard) => {
                return format!(
                    "can give another result with its cache on: {}",
                    hazard.description()
                );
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
            Self::CommentAfterLoopStart => "leave out the colon, or write REM for the '",
            Self::CommentAfterLanding => "leave out the colon, or write REM for the '",
            Self::CommentAfterInterrupt => "leave out the colon, or write REM for the '",
            Self::JumpToComment => "write REM for the '",
            Self::CommentClosesOuterFor => "write the comment after : REM, or use another word",
            Self::CommentEndInsideLine => "put */ on a line of its own, or use '",
            Self::CommentAsArgument => "put the comment on a line of its own",
            Self::SpaceBeforeBracket => "leave out the space",
            Self::LineStartsWithRem => "start the line with LET, or use another name",
            Self::KeywordsRunTogether => "put the space in",
            Self::CommandWithSuffix => "write LET before it, or use another name",
            Self::KeywordWithSuffix => "use another name",
            Self::OneLetterSub => "write () after it, or give the SUB a longer name",
            Self::ComparisonInTarget => "put the comparison in a variable first",
            Self::KeywordInData => "put it in quotes",
            Self::DataEndsInComma => "leave out the comma",
            Self::FirstItemLeftOut => "write 0 or \"\" before the comma",
            Self::LastArgumentLeftOut => "leave out the comma",
            Self::EmptyNumberFormat => "write its value; the width is 0 by default",
            Self::EmptyArgument { .. } => "write its value",
            Self::NeedsVariable => "put the value in a variable first",
            Self::IntegerRange => "compare it with 0, as in Choice(x < 0, -x, x)",
            Self::OptionStaysOn => {
                "remove the statement; the option is off until a program turns it on"
            }
            Self::FontNumberForSize => "write FONTHEIGHT or FONTWIDTH, without the space",
            Self::FormatNotLiteral => "write the format itself here, in quotes",
            Self::BarGaugeTakesTouch => "cover that part with a GUI AREA that has a lower number",
            Self::ErasesOffThePage => "do this while its page is on show, or redraw afterwards",
            Self::RegexExactCount => "write the item n times",
            Self::RegexChoiceAfterRepeat => "search for each alternative by itself",
            Self::RedimLosesType => "name the array with a suffix everywhere, or use ERASE and DIM",
            Self::RedimWithBrackets => "put the size in a variable first",
            Self::FractionalLoopLimit => "compare with a whole number",
            Self::JumpIntoDo => "enter the loop at its DO, or write it with IF and GOTO",
            Self::EndRoutineNotRun => "finish the program with END",
            Self::KeywordAsMember => "use another name",
            Self::MemberAsIndex => "put the index in a variable first",
            Self::NestedMemberAssigned => "assign its members one at a time",
            Self::StringMemberByReference => {
                "pass a copy in a string variable, or the whole structure"
            }
            Self::Cached(hazard) => hazard.remedy(),
        }
    }

    /// Returns the versions that have it. It is fixed in 7.00 only where the notes say so.
    pub fn versions(self) -> Versions {
        let since = match self {
            // These came with the skipping of comments, the rewriting of functions, the new regular
            // expressions and the cache.
            Self::CommentAfterLoopStart
            | Self::CommentAfterLanding
            | Self::CommentAfterInterrupt
            | Self::JumpToComment
            | Self::SpaceBeforeBracket
            | Self::LineStartsWithRem
            | Self::RegexExactCount
            | Self::RegexChoiceAfterRepeat
            | Self::FractionalLoopLimit
            | Self::Cached(_) => Firmware::V6_03,
            _ => Firmware::V6_00,
        };
        let removed_in = match self {
            Self::CommentAfterLoopStart
            | Self::CommentAsArgument
            | Self::SpaceBeforeBracket
            | Self::LineStartsWithRem
            | Self::CommandWithSuffix
            | Self::OneLetterSub
            | Self::ComparisonInTarget
            | Self::IntegerRange
            | Self::SinglePrecisionRange
            | Self::RecursionInLoop
            | Self::SharedStatic
            | Self::RegexExactCount
            | Self::RedimLosesType
            | Self::RedimWithBrackets
            | Self::FractionalLoopLimit
            | Self::EndRoutineNotRun
            | Self::FormatNotLiteral
            | Self::MemberAsIndex
            | Self::NestedMemberAssigned
            | Self::Cached(_) => Some(Firmware::V7_00),
            _ => None,
        };
        Versions { since, removed_in }
    }
}

/// The functions that the firmware rewrites as text before it tokenises a line. That misses one
/// with a space before its bracket, and is not done in a line that starts with the letters REM.
pub const REWRITTEN_FUNCTIONS: &[&str] = &[
    "BIN$", "HEX$", "LCASE$", "LEFT$", "MAX", "MIN", "OCT$", "RIGHT$", "UCASE$",
];

/// The other spellings that it rewrites, besides the read-only `MM.` variables.
pub const REWRITTEN_SPELLINGS: &[&[&str]] = &[
    &["=>"],
    &["=<"],
    &["MM.INFO$"],
    &["PEEK", "(", "BYTE"],
    &["SPRITE", "MEMORY"],
];

/// How many characters of one array, with its bounds, the firmware's REDIM looks at.
pub const MAX_REDIM_LENGTH: usize = 32;
