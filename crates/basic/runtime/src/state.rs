//! What belongs to one program, and goes when another takes its place.

use crate::csub::CSubs;
use crate::storage::{
    AddressSpace, Budget, Globals, Heap, OpenLoops, Scratch, Shapes, Structures,
    out_of_address_space,
};
use crate::trace::Trace;
use crate::{
    Interrupts, Library, Lifecycle, Options, Result, Screen, Settings, Tuning, Window, fault,
};
use hotline_memory::Memory;
use hotline_syntax::{Program, Span, StatementKind};
use std::any::Any;
use std::rc::Rc;

pub struct ProgramState {
    pub(crate) memory: Memory,
    pub(crate) program: Rc<Program>,
    pub(crate) settings: Settings,
    pub(crate) options: Options,
    pub(crate) globals: Globals,
    pub(crate) shapes: Shapes,
    pub(crate) structures: Structures,
    pub(crate) heap: Heap,
    pub(crate) budget: Budget,
    pub(crate) scratch: Scratch,
    pub(crate) addresses: AddressSpace,
    pub(crate) csubs: CSubs,
    pub(crate) open_loops: OpenLoops,
    /// Its fonts, sprites and buffers are the program's own. The next program takes over the
    /// picture.
    pub(crate) screen: Screen,
    pub(crate) lifecycle: Lifecycle,
    pub(crate) trace: Trace,
    pub(crate) tuning: Tuning,
    pub(crate) interrupts: Interrupts,
    /// Where the last error was, for MM.ERRLINE.
    pub(crate) last_error_span: Option<Span>,
    /// See [`crate::Runtime::builtin_state_and_memory`].
    pub(crate) builtin_state: Option<Box<dyn Any>>,
    /// The generation advances whenever something that compiled code may have assumed stops being
    /// true.
    pub(crate) generation: u32,
}

impl ProgramState {
    pub(crate) fn new(
        mut program: Program,
        library: &Library,
        mut settings: Settings,
        window: Option<Box<dyn Window>>,
    ) -> Result<Self> {
        if let Some(board) = settings.board {
            let board = board.under(library.firmware).map_err(fault)?;
            settings.board = Some(board);
            settings.limits = settings.limits.narrowed_to(board);
            for (at, error) in board.excesses(&program) {
                program.statements[at.index()].kind = StatementKind::Invalid(error);
            }
        }
        Ok(Self {
            memory: Memory::new(0).map_err(out_of_address_space)?,
            options: Options::default(),
            globals: Globals::default(),
            shapes: Shapes::new(&program),
            structures: Structures::new(&program, 0),
            heap: Heap::default(),
            budget: Budget::default(),
            scratch: Scratch::default(),
            addresses: AddressSpace::default(),
            csubs: CSubs::default(),
            open_loops: OpenLoops::new(),
            screen: Screen::new(settings.screen.mode, window)?,
            lifecycle: Lifecycle::default(),
            trace: Trace::new(&program, library),
            tuning: Tuning::new(&program, library),
            interrupts: Interrupts::default(),
            last_error_span: None,
            builtin_state: None,
            generation: 0,
            program: Rc::new(program),
            settings,
        })
    }
}
