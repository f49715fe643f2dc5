//! MMBasic source: decoding, tokens, the program image, the parser and the preparation pass.
//!
//! [`Program::prepare`] turns a [`Source`] into one flat list of statement trees in which every
//! jump already knows its target.

mod absences;
mod dialect;
mod error;
mod ids;
mod image;
pub mod keywords;
pub mod limits;
mod names;
mod parser;
mod prepare;
mod program;
mod signature;
mod source;
mod span;
mod tree;

pub use absences::Absences;
pub use dialect::Dialect;
pub use error::{Cause, PrepareError, SyntaxError};
pub use ids::{BuiltinId, LoopId, RoutineId, StatementId, StructureId};
pub use image::{ByteKind, Image, StoredByte, StoredLine};
pub use names::{Name, Names};
pub use prepare::{CallText, FurtherArguments};
pub use program::{
    Blob, BlobOwner, DataItem, ForLoop, MemberDeclaration, Parameter, Passing, Program, Routine,
    RoutineKind, Structure,
};
pub use signature::{Form, Vocabulary};
pub use source::{LibraryFile, LibraryText, Source, SourceFile};
pub use span::{Position, Span};
pub use tree::{
    Argument, Arm, BuiltinCall, Callee, CaseTest, Comparison, Constant, Declaration, Expression,
    ExpressionKind, For, Handler, Initial, Input, LoopTest, Member, Node, Operator, Passed, Print,
    PrintItem, RestorePoint, RoutineCall, Scalar, Select, Statement, StatementKind, Storage,
    Target, TypeName, UnaryOperator, Variable, Word,
};
