//! The places at which compiled code calls the engine or leaves for it. A service's number is a site's.

use super::runtime_call::RuntimeCall;
use super::unsupported::Unsupported;
use hotline_ir::FunctionId;
use hotline_memory::Address;
use hotline_runtime::Failure;
use hotline_runtime::storage::ShapeId;
use hotline_syntax::{Name, Span, StatementId};
use std::rc::Rc;

/// What a compiled call returns.
pub(crate) mod status {
    pub const DONE: i64 = 0;
    /// The call is complete, but the caller's code must leave: it may be out of date, or ON ERROR SKIP may
    /// be counting.
    pub const INVALIDATED: i64 = 1;
    /// The machine holds the reason.
    pub const STOPPED: i64 = -1;
}

#[derive(Clone)]
pub(crate) enum Site {
    Exit(Exit),
    /// Has the driver finish a call that has left by the exit whose site is the first operand.
    FinishCall,
    /// Withdraws the addresses of the locals in the frame that the service is given.
    HideLocals,
    /// Bytecode of this unit is running.
    Sample(FunctionId),
    Interpreted(Interpreted),
    RuntimeCall(Rc<RuntimeCall>),
    /// The service's two operands are the first arguments. A third is at the address that it is handed,
    /// where the result goes too.
    Ints {
        function: hotline_runtime::OfInts,
        has_third: bool,
        span: Span,
    },
    /// Gives the steps of RND.
    Random,
    /// The first operand is the address of the elements.
    FreeArray,
    /// Gives whether a global has this name.
    IsGlobal(Name),
    /// Puts the variable that holds the address in the first operand in this entry of the region cache.
    CacheRegion {
        entry: Address,
        is_for_writing: bool,
    },
    /// Holds the program for as long as the last built-in asked, and gives a [`status`].
    CarryOutRequest {
        shape: ShapeId,
        generation: u32,
    },
    /// Gives [`status::DONE`] if ON ERROR swallows this failure, or without one the error that is held.
    Catch(Option<(Failure, Span)>),
}

#[derive(Clone, Copy)]
pub(crate) struct Exit {
    pub unit: FunctionId,
    /// The statement whose code leaves.
    pub at: StatementId,
    pub shape: ShapeId,
    pub leaving: SideExit,
    pub generation: u32,
}

/// What the driver is to do for code that leaves.
#[derive(Clone, Copy)]
pub(crate) enum SideExit {
    Run(StatementId),
    /// Run a statement that was left out because it had never run.
    Miss(StatementId),
    /// Run a statement without compiled code.
    Interpret(StatementId),
    /// Interpret a statement that the code has begun.
    Retry(StatementId),
    /// Interpret the rest of a statement whose progress the code has recorded.
    Resume(StatementId),
    Poll(StatementId),
    Raise(StatementId, Failure, Span),
    /// The statement was stopped, or else is complete.
    AfterCall(StatementId),
    /// An interpreted statement has led somewhere unforeseen.
    Diverted,
    Return,
}

/// A statement that compiled code has the interpreter run.
#[derive(Clone, Copy)]
pub(crate) struct Interpreted {
    pub unit: FunctionId,
    pub at: StatementId,
    pub shape: ShapeId,
    /// The shape and the count of ON ERROR SKIP that the code after it expects.
    pub shape_after: ShapeId,
    pub skip_after: u32,
    pub why: Unsupported,
    /// If it has an EVAL, an EXECUTE or a CALL, how many texts were hot when the code was made.
    pub hot_texts: Option<usize>,
    pub generation: u32,
}
