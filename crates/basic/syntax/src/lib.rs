//! MMBasic source: decoding, tokens, the program image, the parser and the preparation pass.
//!
//! [`Program::prepare`] turns a [`Source`] into one flat list of statement trees in which every jump
//! already knows its target.

mod image;
pub mod keywords;
pub mod limits;
mod names;
mod parser;
mod prepare;
mod program;
mod signature;
mod source;
mod tree;

pub use image::Image;
pub use names::{Name, Names};
pub use program::{
    Blob, BlobOwner, DataItem, ForLoop, MemberDeclaration, Parameter, Passing, PrepareError,
    Program, Routine, RoutineId, RoutineKind, Structure, StructureId,
};
pub use signature::{BuiltinId, Form, Vocabulary};
pub use source::{Position, Source, SourceFile, Span};
pub use tree::{
    Argument, Arm, BuiltinCall, Callee, CaseTest, Cause, Comparison, Constant, Declaration,
    Expression, ExpressionKind, For, Handler, Initial, Input, LoopId, LoopTest, Member, Node,
    Operator, Passed, Print, PrintItem, RestorePoint, RoutineCall, Scalar, Select, Statement,
    StatementId, StatementKind, Storage, SyntaxError, Target, TypeName, UnaryOperator, Variable,
    Word,
};
