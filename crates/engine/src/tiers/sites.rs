//! The places at which compiled code calls the engine or leaves for it. A service's number is a site's.

use crate::lower::Unsupported;
use hotline_ir::FunctionId;
use hotline_runtime::storage::ShapeId;
use hotline_runtime::{Arg, Builtin, Failure, Returns, Type};
use hotline_syntax::{Name, Span, StatementId, StructureId};
use std::cell::RefCell;
use std::rc::Rc;

/// What a compiled call returns.
pub(crate) mod status {
    pub const DONE: i64 = 0;
    /// The call is complete, but the caller's code must leave after its statement: it may be out of date,
    /// or ON ERROR SKIP may be counting.
    pub const DISTURBED: i64 = 1;
    /// The machine holds the reason.
    pub const STOPPED: i64 = -1;
}

#[derive(Clone)]
pub(crate) enum Site {
    Exit(Exit),
    /// Bytecode of this unit is running.
    Sample(FunctionId),
    Interpreted(Interpreted),
    Request(Rc<Request>),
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
    /// Moves READ to an item, or gives [`status::STOPPED`] if the label has become a variable's name.
    Restore {
        next: usize,
        label: Option<Name>,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct Exit {
    pub unit: FunctionId,
    /// The statement whose code leaves.
    pub at: StatementId,
    pub shape: ShapeId,
    pub leaving: Leaving,
    pub generation: u32,
}

/// What the driver is to do for code that leaves.
#[derive(Clone, Copy)]
pub(crate) enum Leaving {
    Run(StatementId),
    /// Run a statement that was left out because it had never run.
    Miss(StatementId),
    /// Run a statement without compiled code.
    Interpret(StatementId),
    /// Interpret a statement that the code has begun.
    Retry(StatementId),
    Attend(StatementId),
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
    /// The shape that the code after it expects.
    pub shape_after: ShapeId,
    pub why: Unsupported,
    pub generation: u32,
}

/// Work for the runtime, on arguments that lie at the address which the service is given.
///
/// The result is put there too: a number as its word, a string as its bytes, and a number of either
/// type as a float and then an integer. The service gives the string's length, or whether that number is
/// a float.
pub(crate) struct Request {
    pub work: Work,
    /// Those that are fixed are filled in once. No work runs compiled code, so none finds this in use.
    pub arguments: RefCell<Box<[Arg]>>,
    /// The others, with their positions.
    pub slots: Box<[(usize, Slot)]>,
    pub returns: Option<Returns>,
    pub span: Span,
}

impl Request {
    pub fn new(work: Work, slots: Vec<Slot>, returns: Option<Returns>, span: Span) -> Self {
        let arguments =
            slots.iter().map(|slot| if let Slot::Fixed(arg) = slot { *arg } else { Arg::Omitted });
        let arguments = RefCell::new(arguments.collect());
        let slots =
            slots.into_iter().enumerate().filter(|(_, slot)| !matches!(slot, Slot::Fixed(_))).collect();
        Self { work, arguments, slots, returns, span }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Work {
    Builtin(&'static Builtin),
    /// The channel, then the items. One that is omitted is a comma, and a word is the column of a TAB.
    Print {
        ends_line: bool,
    },
    Power,
    /// Gives the address of the elements for these upper bounds.
    NewArray(Type),
    /// Gives 0, and reads nothing, unless there is a literal for each of the places.
    Read,
}

/// The kind of an argument, and so the words that it takes.
#[derive(Clone, Copy)]
pub(crate) enum Slot {
    /// No words.
    Fixed(Arg),
    Int,
    Float,
    Column,
    /// Whether it is a float, the integer, and the float.
    Either,
    /// The address and the length.
    Text,
    /// The address.
    Structure(StructureId),
    /// The address.
    Place {
        ty: Type,
        constant: bool,
    },
    /// A descriptor.
    Array {
        element: Type,
        rank: u8,
    },
}
