//! How far lowering has come: the call and the statement that it is in.

use super::values::{Given, Reference};
use crate::compiled::Plan;
use crate::interpret::Part;
use hotline_ir::{BlockId, Reg};
use hotline_memory::Address;
use hotline_runtime::Runtime;
use hotline_runtime::storage::ShapeId;
use hotline_syntax::{Span, StatementId};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A call whose statements are being lowered: the outermost, or one inlined in it.
pub(super) struct Call {
    pub plan: Plan,
    /// Where its frame starts in the function's.
    pub base: u32,
    /// How much deeper it is than the outermost call.
    pub depth: i64,
    /// The first block of each statement that is part of it.
    pub blocks: FxHashMap<Version, BlockId>,
    /// The statements that have blocks, but have not been lowered yet.
    pub waiting: BTreeSet<Version>,
    /// What the pointers of an inlined call point at, by their offsets.
    pub references: Vec<(u32, Reference)>,
    pub inlined: Option<InlinedCall>,
    /// Whether anything outside its own frame may have changed.
    pub has_had_effects: bool,
    /// Where its exits lead, and the register in which they name their sites.
    pub exit_tail: Option<(Reg, BlockId)>,
    /// The parts of its current statement that are complete, if that has effects.
    pub completed: Vec<(Part, Given)>,
    /// For each name of that statement which keeps being erased and made again, the address of its
    /// tag and the value that the tag must have.
    pub tags: Vec<(Address, i64)>,
}

/// A statement is lowered once for each state in which a call can come to it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Version {
    pub at: StatementId,
    pub shape: ShapeId,
    /// The count of ON ERROR SKIP, once the statement has started.
    pub skip: u32,
}

/// The statement that is being lowered.
#[derive(Clone, Copy)]
pub(super) struct CurrentStatement {
    pub at: StatementId,
    pub shape: ShapeId,
    /// The shape at its start.
    pub first_shape: ShapeId,
    /// The count of ON ERROR SKIP.
    pub skip: u32,
    /// The place that an error is reported at.
    pub error_span: Span,
    /// Whether a failed check may have the interpreter do the statement again.
    pub can_retry: bool,
    /// The block that does so, once one has been made.
    pub retry: Option<BlockId>,
    /// Whether any of its expressions may have an effect. If none can, overflow is looked for once,
    /// in a result, instead of after each operation.
    pub has_effects: bool,
    /// Whether it has a built-in that may change variables.
    pub writes_variables: bool,
    /// How many of its calls of FUNCTIONs have not begun to be lowered.
    pub later_calls: u32,
    /// Where the notes of progress start for the innermost call that is being lowered.
    pub call_mark: usize,
    /// Whether it has an EVAL, an EXECUTE or a CALL.
    pub is_dynamic: bool,
    /// The first free offset in the call's frame.
    pub free: u32,
}

impl Call {
    /// See [`InlinedCall::retries_caller`].
    pub fn retries_caller(&self) -> bool {
        self.inlined.is_some_and(|inlined| inlined.retries_caller)
    }

    pub fn new(plan: Plan, base: u32, depth: i64) -> Self {
        Self {
            plan,
            base,
            depth,
            blocks: FxHashMap::default(),
            waiting: BTreeSet::new(),
            references: Vec::new(),
            inlined: None,
            has_had_effects: false,
            exit_tail: None,
            completed: Vec::new(),
            tags: Vec::new(),
        }
    }
}

impl Plan {
    /// The state just before its first statement starts.
    pub(super) fn first_version(self) -> Version {
        Version {
            at: self.start,
            shape: self.shape,
            skip: self.skip,
        }
    }
}

impl CurrentStatement {
    pub fn new(runtime: &Runtime, Version { at, shape, skip }: Version) -> Self {
        Self {
            at,
            shape,
            first_shape: shape,
            skip,
            error_span: runtime.program().statement(at).span,
            can_retry: true,
            retry: None,
            has_effects: false,
            writes_variables: false,
            later_calls: 0,
            call_mark: 0,
            is_dynamic: false,
            free: runtime.shapes().get(shape).size,
        }
    }
}

/// How an inlined call is joined to its caller.
#[derive(Clone, Copy)]
pub(super) struct InlinedCall {
    /// Where its return leads.
    pub done: BlockId,
    pub is_function: bool,
    /// Where the interpreter takes over the calling statement, if that can be resumed.
    pub resume: Option<BlockId>,
    /// Whether a failed check in it may retry the calling statement, while it has had no effect.
    pub retries_caller: bool,
}

/// A call whose frame has been laid out.
pub(super) struct PreparedCall {
    pub plan: Plan,
    /// Where the frame starts in the function's.
    pub base: u32,
    /// The by-reference parameters, by the offsets of their pointers.
    pub references: Vec<(u32, Reference)>,
    pub is_function: bool,
    /// Where the interpreter takes over the calling statement, if this is a FUNCTION that may leave
    /// the code out of date, or is inlined in machine code.
    pub resume: Option<BlockId>,
}
