//! MMBasic source: decoding, tokens, the program image, the parser and the preparation pass.
//!
//! [`Program::prepare`] turns a [`Source`] into one flat list of statement trees in which every jump
//! already knows its target.

mod names;
mod program;
mod signature;
mod source;
mod tree;

pub use names::{Name, Names};
pub use program::*;
pub use signature::{BuiltinId, Form, Vocabulary};
pub use source::{Position, Source, Span};
pub use tree::*;
