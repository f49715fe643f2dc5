//! The limits on a program's text. Exceeding one gives an error that says so.

/// The maximum size of the source in bytes, included files and all.
pub const MAX_SOURCE_SIZE: usize = 16 << 20;
/// The maximum number of source lines, included files and all.
pub const MAX_LINES: usize = 1_000_000;
/// The maximum number of digits in a line number. Eight digits are a word of a CSUB or a font.
pub const MAX_LINE_NUMBER_DIGITS: usize = 7;
/// How many times a program may use `#Include`.
pub const MAX_INCLUDES: usize = 1000;
/// How deeply `#Include`s may be nested.
pub const MAX_INCLUDE_DEPTH: usize = 16;
/// How deeply brackets, calls and unary operators may be nested.
pub const MAX_NESTING: usize = 150;
/// The maximum height of an expression's tree. Each operator of a chain adds one level.
pub const MAX_TREE_HEIGHT: usize = 300;
/// How deeply arrays with dotted names may be nested in each other's indices, in a program that has
/// a TYPE. Each is read in two ways, so each level doubles the size of the tree.
pub const MAX_DOTTED_NESTING: usize = 6;
/// How deeply FOR loops may be nested.
pub const MAX_FOR_NESTING: usize = 128;
/// The maximum number of characters in a variable's name.
pub const MAX_NAME_LENGTH: usize = 32;
/// The length of the board's longest line, and so how far it looks for the `=` of an assignment.
pub const MAX_LINE_LENGTH: usize = 255;
/// The maximum number of bytes in a string.
pub const MAX_STRING_LENGTH: usize = 255;
