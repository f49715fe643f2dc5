//! The limits of OPTION COMPILE, and the keywords that read names as symbols.

use crate::{Board, Change, Chip, Firmware};
use hotline_syntax::Form;

/// A call with more arguments stays text.
pub const MAX_ARGUMENTS: usize = 16;
/// A statement with a longer string stays text.
pub const MAX_LITERAL_LENGTH: usize = 64;
/// The room for a compiled program, in sizes of the largest program.
const PROGRAM_SIZES_OF_ROOM: u32 = 3;

/// The keywords of built-ins that find their arguments' names by their symbols. Any other has its
/// names spelt out first, each time that it runs.
#[rustfmt::skip]
const COMMANDS_WITH_SYMBOLS: &[&str] = &[
    "ARC", "BEZIER", "BLIT", "BOX", "CIRCLE", "CLS", "COLOR", "COLOUR", "FONT", "LINE", "PIXEL",
    "RBOX", "REFRESH", "SPRITE", "TEXT", "TRIANGLE",
];
#[rustfmt::skip]
const FUNCTIONS_WITH_SYMBOLS: &[&str] = &[
    "ABS", "ACOS", "ASC", "ASIN", "ATAN2", "ATN", "BASE$", "BIN$", "BIN2STR$", "BIT", "BOUND",
    "BYTE", "CHR$", "CINT", "COS", "DEG", "EXP", "FIELD$", "FIX", "FLAG", "HEX$", "INSTR",
    "INT", "LCASE$", "LEFT$", "LEN", "LOG", "MAX", "MID$", "MIN", "OCT$", "RAD", "RIGHT$",
    "RND", "SGN", "SIN", "SPACE$", "SQR", "STR$", "STR2BIN", "STRING$", "TAB", "TAN", "TRIM$",
    "UCASE$", "VAL",
];

/// Whether the firmware's keyword with which a signature starts reads symbols.
pub fn reads_symbols(form: Form, signature: &str) -> bool {
    let keywords = match form {
        Form::Command => COMMANDS_WITH_SYMBOLS,
        Form::Function => FUNCTIONS_WITH_SYMBOLS,
    };
    let keyword = signature.split([' ', '(']).next();
    keyword.is_some_and(|keyword| keywords.contains(&keyword))
}

impl Board {
    /// Whether it has OPTION COMPILE under this version of the firmware.
    pub fn has_compiler(&self, firmware: Firmware) -> bool {
        self.chip == Chip::Rp2350 && firmware.has(Change::Compiler)
    }

    /// Returns the bytes that it keeps for a compiled program.
    pub fn room_for_compiled(&self) -> u32 {
        self.program_size * PROGRAM_SIZES_OF_ROOM
    }
}
