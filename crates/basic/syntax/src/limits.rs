//! How large a program's text may be. Past any of these comes an error that says so.

/// Bytes of source, with its included files.
pub const SOURCE_SIZE: usize = 16 << 20;
/// Lines of source, with its included files.
pub const LINES: usize = 1_000_000;
/// Of a line number. Eight digits are a word of a CSUB or a font.
pub const LINE_NUMBER_DIGITS: usize = 7;
/// How many times a program may use `#Include`.
pub const INCLUDES: usize = 1000;
/// Files included from included files.
pub const INCLUDE_DEPTH: usize = 16;
/// Brackets, calls and unary operators inside each other.
pub const NESTING: usize = 150;
/// The levels of an expression's tree. Each operator of a chain adds one.
pub const TREE_HEIGHT: usize = 300;
/// In a program with a TYPE, dotted arrays inside each other's brackets. Each is read in two ways.
pub const DOTTED_NESTING: usize = 6;
/// FOR loops inside each other.
pub const FOR_NESTING: usize = 128;
/// Characters of a variable's name.
pub const NAME_LENGTH: usize = 32;
/// Bytes of a string.
pub const STRING_LENGTH: usize = 255;
