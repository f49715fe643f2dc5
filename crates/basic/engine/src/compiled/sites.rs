//! The places at which compiled code calls the engine or leaves for it. A host call names its site
//! by number.

use super::runtime_call::RuntimeCall;
use super::unsupported::Unsupported;
use hotline_ir::FunctionId;
use hotline_memory::Address;
use hotline_runtime::storage::ShapeId;
use hotline_runtime::{Failure, OfInts};
use hotline_syntax::{Name, Span, StatementId};
use std::rc::Rc;

/// What a compiled call returns.
pub(crate) mod status {
    pub const DONE: i64 = 0;
    /// The call is complete, but the caller's code must leave: it may be out of date, or ON ERROR
    /// SKIP may be counting.
    pub const INVALIDATED: i64 = 1;
    /// The statement did not complete. The engine holds the reason.
    pub const STOPPED: i64 = -1;
}

#[derive(Clone)]
pub(crate) enum Site {
    Exit(Exit),
    /// Has the driver finish a call that has left by the exit whose site is the first operand.
    FinishCall,
    /// Withdraws the addresses of the locals in the frame that the host call is given.
    HideLocals,
    /// Notes that this unit's bytecode is running, and gives whether it must leave.
    Sample(FunctionId),
    Interpreted(Interpreted),
    RuntimeCall(Rc<RuntimeCall>),
    /// Calls a built-in whose first arguments are the host call's two operands. Any third is at the
    /// address that the host call is given, where the result goes too.
    Ints {
        function: OfInts,
        has_third: bool,
        span: Span,
    },
    /// Gives RND's next value, as a count of its smallest steps.
    Random,
    /// Frees a local array. The first operand is the address of its elements.
    FreeArray,
    /// Gives whether a global has this name.
    IsGlobal(Name),
    /// Finds the variable that holds the address in the first operand, and puts it in this entry of
    /// the region cache.
    CacheRegion {
        entry: Address,
        is_for_writing: bool,
    },
    /// Does what the last built-in has asked for, such as waiting or ending the program, and gives
    /// a [`status`].
    CarryOutRequest {
        shape: ShapeId,
        generation: u32,
    },
    /// Gives [`status::DONE`] if ON ERROR swallows the failure at this place. With `None`, that is
    /// the error which the engine holds, and the place is its statement's.
    Catch(Option<Failure>, Span),
}

/// One way out of a unit's code.
#[derive(Clone, Copy)]
pub(crate) struct Exit {
    pub unit: FunctionId,
    /// The statement whose code leaves.
    pub at: StatementId,
    pub shape: ShapeId,
    pub side_exit: SideExit,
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
    /// Deoptimise: interpret from its start a statement that the code has begun, but that has had
    /// no effect.
    Retry(StatementId),
    /// Deoptimise: interpret the rest of a statement whose progress the code has recorded.
    Resume(StatementId),
    /// Look for interrupts, and then run a statement.
    Poll(StatementId),
    /// Fail a statement with this error, at this place.
    Raise(StatementId, Failure, Span),
    /// Go on after a statement that is complete, or raise the error that has stopped it.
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
