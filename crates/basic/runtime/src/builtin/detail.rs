//! What a built-in may be told about the place in the program that calls it.

use hotline_syntax::{Argument, BuiltinCall, Program};
use std::borrow::Cow;

/// No more of an argument would fit in MM.ERRMSG$.
const MAX_QUOTED_BYTES: usize = 63;

/// A text that the engine passes to a built-in as an [`crate::Arg::Raw`] after its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallDetail {
    /// The number of the call's line in its file, or else `UNKNOWN` at the prompt or `LIBRARY`.
    Line,
    /// The last argument as it is written, for an error to quote. It is empty in the text of an
    /// EVAL or an EXECUTE, which is not kept.
    LastArgument,
}

impl CallDetail {
    pub fn text<'a>(self, program: &'a Program, call: &BuiltinCall) -> Cow<'a, [u8]> {
        match (self, call.arguments.last()) {
            (Self::Line, _) if program.is_typed(call.span) => Cow::Borrowed(b"UNKNOWN"),
            (Self::Line, _) if program.source.is_library(call.span) => Cow::Borrowed(b"LIBRARY"),
            (Self::Line, _) => {
                let (_, line) = program.source.locate(call.span);
                line.to_string().into_bytes().into()
            }
            (Self::LastArgument, Some(Argument::Value(value, _))) if value.span != call.span => {
                let text = program.source.text(value.span);
                text[..text.len().min(MAX_QUOTED_BYTES)].into()
            }
            (Self::LastArgument, _) => Cow::default(),
        }
    }
}
