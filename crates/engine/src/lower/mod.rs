//! Turns statements into IR, with their names bound and their types known.
//!
//! A statement is lowered once for each shape of frame that reaches it. Until it has had an effect, a
//! failed check simply leaves for the interpreter to *retry* it, and so to raise the right error or deal
//! with the unusual value. After an effect the code must raise the error itself.

mod builtins;
mod calls;
mod control;
mod counting;
mod declarations;
mod exits;
mod expressions;
mod local_arrays;
mod loops;
mod numbers;
mod places;
mod requests;
mod select;
mod statements;
mod text;
mod text_io;

use crate::analysis::Analysis;
use crate::tiers::{Leaving, Tiers};
use hotline_ir::{
    Binary, BlockId, Builder, Cell, Condition, End, Function, FunctionId, Operand, Type as IrType,
};
use hotline_runtime::Runtime;
use hotline_runtime::storage::ShapeId;
use hotline_runtime::storage::layout::{depth, frame};
use hotline_syntax::{Program, Span, StatementId, StructureId};
use places::Reference;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// More would take long to compile, and gain nothing over several pieces.
const MOST_STATEMENTS: usize = 1500;

/// What to lower.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Plan {
    pub start: StatementId,
    pub shape: ShapeId,
    pub extent: Extent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Extent {
    /// A whole call. The function returns a status, as [`crate::tiers::status`] has them.
    Call,
    /// The statements from the start up to this one. The function returns the site by which it left.
    UpTo(StatementId),
}

/// Why a statement is left to the interpreter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Unsupported(pub &'static str);

impl Unsupported {
    /// Worth trying again later.
    pub const UNBOUND: Self = Self("a variable did not exist yet");
    const FAILS: Self = Self("it raises an error");
}

type Lower<T> = Result<T, Unsupported>;

/// The result of an expression.
#[derive(Clone, Debug)]
enum Lowered {
    Int(Operand),
    /// An integer below 2^52 that is held as a float, as INT gives it. The sign of a zero means nothing.
    Whole(Operand),
    Float(Operand, numbers::Overflow),
    /// An integer or a float, as VAL gives it. `float` has the value in either case.
    Either {
        is_float: Operand,
        int: Operand,
        float: Operand,
    },
    Text(text::Rope),
    /// With its address.
    Structure(StructureId, Operand),
}

struct Lowering<'a> {
    runtime: &'a mut Runtime,
    program: &'a Program,
    analysis: &'a Analysis,
    tiers: &'a mut Tiers,
    unit: FunctionId,
    for_native: bool,
    ir: Builder,
    call: Call,
    /// The calls that `call` is inlined in, outermost first, each with the statement that makes the next.
    callers: Vec<(Call, Current)>,
    now: Current,
    statements: usize,
    /// The depth of the outermost call.
    depth: Operand,
    /// How much deeper than that the code's calls go.
    deepest: i64,
    /// The most locals that the outermost call and those calls have at once.
    most_locals: i64,
}

/// A call whose statements are being lowered: the outermost, or one inlined in it.
struct Call {
    plan: Plan,
    /// Where its frame starts in the function's.
    base: u32,
    /// Beyond the outermost call's.
    depth: i64,
    blocks: FxHashMap<(StatementId, ShapeId), BlockId>,
    waiting: BTreeSet<(StatementId, ShapeId)>,
    /// What the pointers of an inlined call point at, by their offsets.
    references: Vec<(u32, Reference)>,
    inlined: Option<calls::Inlined>,
    /// Whether anything outside its own frame may have changed.
    has_had_effects: bool,
}

/// The statement that is being lowered.
#[derive(Clone, Copy)]
struct Current {
    at: StatementId,
    shape: ShapeId,
    /// The shape at its start.
    first_shape: ShapeId,
    /// The place that an error is reported at.
    blame: Span,
    can_retry: bool,
    retry: Option<BlockId>,
    /// Whether any of its expressions may have an effect. If none can, overflow is looked for once, in a
    /// result, instead of after each operation.
    has_effects: bool,
    /// Whether a string that has been read may change before the statement uses it.
    copies_text: bool,
    /// The first free offset in the call's frame.
    free: u32,
}

impl Call {
    fn new(plan: Plan, base: u32, depth: i64) -> Self {
        let (blocks, waiting, references) = Default::default();
        Self { plan, base, depth, blocks, waiting, references, inlined: None, has_had_effects: false }
    }
}

pub(crate) fn lower(
    runtime: &mut Runtime,
    tiers: &mut Tiers,
    unit: FunctionId,
    for_native: bool,
) -> Function {
    let (program, plan) = (runtime.program.clone(), tiers.unit(unit).plan);
    let analysis = tiers.analysis(runtime);
    let mut ir = Builder::default();
    let depth = ir.read(IrType::Int, Cell::Frame(frame::DEPTH));
    let now = Current::new(runtime, plan.start, plan.shape);
    let lowering = Lowering {
        runtime,
        program: &program,
        analysis: &analysis,
        tiers,
        unit,
        for_native,
        ir,
        call: Call::new(plan, 0, 0),
        callers: Vec::new(),
        now,
        statements: 0,
        depth,
        deepest: 0,
        most_locals: 0,
    };
    lowering.function()
}

impl Current {
    fn new(runtime: &Runtime, at: StatementId, shape: ShapeId) -> Self {
        Self {
            at,
            shape,
            first_shape: shape,
            blame: runtime.program.statement(at).span,
            can_retry: true,
            retry: None,
            has_effects: false,
            copies_text: false,
            free: runtime.shapes.get(shape).size,
        }
    }
}

impl Lowering<'_> {
    fn function(mut self) -> Function {
        let Plan { start, shape, extent } = self.call.plan;
        if extent == Extent::Call {
            self.prepare_frame();
            self.note_call();
            self.poll(start);
        }
        let (entry, first) = (self.ir.current(), self.include(start, shape));
        self.lower_waiting();
        self.now = Current::new(self.runtime, start, shape);
        self.ir.switch_to(entry);
        self.guard_depth(start);
        self.ir.end(End::Jump(first));
        self.ir.finish()
    }

    /// Notes that the code has a frame of this shape, so much deeper than the outermost call's.
    fn reach(&mut self, deeper: i64, shape: ShapeId) {
        let locals = (deeper >> depth::LOCALS_SHIFT) + i64::from(self.runtime.shapes.get(shape).local_count);
        self.deepest = self.deepest.max(deeper & depth::CALLS);
        self.most_locals = self.most_locals.max(locals);
    }

    /// One test at the start stands for the interpreter's at every call and declaration.
    fn guard_depth(&mut self, start: StatementId) {
        let (limits, mut calls) = (self.runtime.settings.limits, self.depth);
        if let Some(most) = limits.open_locals {
            let room = (i64::from(most) - self.most_locals) << depth::LOCALS_SHIFT | depth::CALLS;
            let too_many = self.exit(Leaving::Interpret(start));
            self.ir.guard(Condition::LessOrEqual, self.depth, room, too_many);
            calls = self.ir.binary(Binary::And, self.depth, depth::CALLS);
        }
        if self.deepest > 0 {
            let too_deep = self.exit(Leaving::Interpret(start));
            self.ir.guard(Condition::LessOrEqual, calls, i64::from(limits.depth) - self.deepest, too_deep);
        }
    }

    /// The block of a statement that is to be lowered as part of the current call.
    fn include(&mut self, at: StatementId, shape: ShapeId) -> BlockId {
        *self.call.blocks.entry((at, shape)).or_insert_with(|| {
            self.statements += 1;
            self.call.waiting.insert((at, shape));
            self.ir.block()
        })
    }

    /// In the order of the text, so that without loops a statement comes after all that lead to it.
    fn lower_waiting(&mut self) {
        while let Some((at, shape)) = self.call.waiting.pop_first() {
            self.ir.switch_to(self.call.blocks[&(at, shape)]);
            self.now = Current::new(self.runtime, at, shape);
            self.statement();
        }
    }

    fn is_metered(&self) -> bool {
        self.runtime.time.timing.is_metered()
    }

    /// A cell of the current call's frame.
    fn cell(&self, offset: u32) -> Cell {
        Cell::Frame(self.call.base + offset)
    }

    /// Room in the frame until the statement ends, by its offset in the function's frame.
    fn temporary(&mut self, size: u32) -> Lower<u32> {
        let offset = self.now.free;
        self.now.free = offset.saturating_add(size.next_multiple_of(8));
        if self.now.free - self.runtime.shapes.get(self.now.shape).size > frame::MOST_TEMPORARIES {
            return Err(Unsupported("it needs too many temporary strings"));
        }
        Ok(self.call.base + offset)
    }

    /// Does `work` with errors reported at `span`.
    fn blaming<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Lower<T>) -> Lower<T> {
        let outer = std::mem::replace(&mut self.now.blame, span);
        let outcome = work(self);
        self.now.blame = outer;
        outcome
    }

    /// From here on the statement cannot be done again, nor can any that it is inlined in.
    fn note_effect(&mut self) {
        self.now.can_retry = false;
        self.call.has_had_effects = true;
    }
}
