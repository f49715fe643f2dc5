//! Runs MMBasic: the interpreter, the lowering to IR, and the choice between tiers.
//!
//! The interpreter defines what is right. Compiled code leaves for it wherever it meets something
//! that it has not allowed for, so that no tier changes a result.
//!
//! To find your way, start at `driver`, which takes a call from statement to statement. It has
//! `interpret` run a statement, or `tiering` run compiled code. `tiering` has `lower` turn hot
//! statements into IR, and the two meet in the types of `compiled`. `observer` is the hook for
//! TRACE, the `profiler`, the `debugger`, `board_time` and the emulated `trace_cache`.

mod analysis;
mod board_compiler;
pub mod board_time;
mod call_trace;
mod compiled;
pub mod debugger;
mod driver;
mod idle;
mod interpret;
mod lower;
mod mode;
mod observer;
mod parse_cache;
mod passing;
mod profiler;
mod stack;
mod step;
mod tiering;
mod top_level;
mod trace_cache;

pub use board_compiler::{CompileCheck, TextReason};
pub use profiler::does_work;
pub use trace_cache::{CacheabilityCheck, DryRun, Hazard, Needs, Observed, Placement, SlotUse};

pub use hotline_host::{Tier, Tiering};
use hotline_report::Profile;
use hotline_runtime::{Arg, NextAction, Request, Runtime};
use hotline_syntax::StatementId;

/// A program and the means to run it.
pub struct Engine {
    pub runtime: Runtime,
    tiers: tiering::Tiers,
    /// The arguments of the built-ins that are being evaluated, innermost last.
    arguments: Vec<Arg>,
    /// What the last built-in has asked for, until that is carried out.
    request: Option<Request>,
    /// What is to follow the end of the program.
    next_action: Option<NextAction>,
    /// The output of the PRINTs that are being evaluated, innermost last.
    printed: Vec<u8>,
    /// How many EVALs and EXECUTEs are in progress whose texts contain another EVAL or EXECUTE.
    evaluations: u32,
    /// What compiled code had done of the statement that the interpreter is taking over.
    progress: interpret::Progress,
    /// The emulated trace cache, once a program has asked for emulation mode.
    trace_cache: Option<Box<trace_cache::TraceCache>>,
    /// If the whole run is profiled, the profile of the programs before this one.
    profile: Option<Profile>,
    /// In a dry run, the programs that have started another.
    earlier_programs: Vec<trace_cache::EarlierProgram>,
    /// What charges the board clock, once that has run.
    meter: Option<Box<board_time::Meter>>,
    /// What follows the program under OPTION COMPILE.
    stream: Option<Box<board_compiler::Stream>>,
    /// Whether a count is kept that only the interpreter can keep: that of the board's compiled
    /// statements, or of its locals.
    counts_each: bool,
    /// Whether a line has been typed, so that another may ask about a run after its end.
    has_prompt: bool,
    debugging: Option<Box<debugger::Debugging>>,
}

impl Engine {
    pub fn new(mut runtime: Runtime, tiering: Tiering) -> Self {
        idle::mark_idle_loops(&mut runtime, StatementId(0));
        let tiers = tiering::Tiers::new(&runtime, tiering);
        Self {
            runtime,
            tiers,
            arguments: Vec::new(),
            request: None,
            next_action: None,
            printed: Vec::new(),
            evaluations: 0,
            progress: interpret::Progress::default(),
            trace_cache: None,
            profile: None,
            earlier_programs: Vec::new(),
            meter: None,
            stream: None,
            counts_each: false,
            has_prompt: false,
            debugging: None,
        }
    }
}
