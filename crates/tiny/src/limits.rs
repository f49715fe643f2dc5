//! The limits on a line of Tiny Basic.

/// The longest text that a line may have, in bytes.
pub const MAX_LINE_LENGTH: usize = 255;
pub const MAX_LINE_NUMBER: u16 = 32767;
