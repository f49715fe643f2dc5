//! What all the tasks of one interpreter share.

use super::coroutine::Stacks;
use super::profiler::Profiler;
use super::scheduler::Scheduler;
use super::{Console, Streams};
use crate::library::LibraryState;
use crate::native::Native;
use crate::syntax::Sources;
use crate::{Ending, Options};
use std::cell::{Cell, RefCell};

/// What the caches did, for the profile.
#[derive(Clone, Copy)]
pub enum Counter {
    ScriptsParsed,
    ScriptHits,
    TemplatesScanned,
    StatementsParsed,
    HandlerLookups,
    HandlerHits,
    InlineHits,
    FramesMade,
    ScriptsCompiled,
    ConstantsFolded,
    Fallbacks,
    MemoHits,
    NativeFunctions,
    NativeEntries,
    NativeBailouts,
}

impl Counter {
    pub const NAMES: [&str; Self::NativeBailouts as usize + 1] = [
        "blocks parsed",
        "parsed blocks reused",
        "templates scanned",
        "commands parsed after substitution",
        "handler look-ups",
        "handler cache hits",
        "inline cache hits",
        "frames allocated",
        "blocks compiled to bytecode",
        "constants folded",
        "fallbacks to substitution",
        "memoised calls",
        "native functions",
        "native entries",
        "native bailouts",
    ];
}

pub struct World {
    pub options: Options,
    pub sources: RefCell<Sources>,
    pub console: RefCell<Console>,
    /// Advances whenever any environment changes, and so ends what was cached of them all.
    pub generation: Cell<u64>,
    /// Macro calls and turns of loops.
    pub steps: Cell<u64>,
    /// The step at which to look at the limits and let fibers run.
    pub next_check: Cell<u64>,
    /// Advances whenever a command does more than compute.
    pub effects: Cell<u64>,
    /// Why the run is being unwound.
    pub ending: RefCell<Option<Ending>>,
    pub scheduler: Scheduler,
    pub stacks: Stacks,
    pub profiler: Option<RefCell<Profiler>>,
    pub native: Native,
    pub library: LibraryState,
    pub counters: [Cell<u64>; Counter::NAMES.len()],
    last_number: Cell<u64>,
}

impl World {
    pub fn new(options: Options, streams: Streams) -> Self {
        Self {
            sources: RefCell::default(),
            console: RefCell::new(Console::new(streams)),
            generation: Cell::new(1),
            steps: Cell::new(0),
            next_check: Cell::new(0),
            effects: Cell::new(0),
            ending: RefCell::default(),
            scheduler: Scheduler::default(),
            stacks: Stacks::default(),
            profiler: options
                .profile
                .then(|| RefCell::new(Profiler::start(options.signal.clone()))),
            native: Native::default(),
            library: LibraryState::new(&options),
            counters: Default::default(),
            last_number: Cell::new(0),
            options,
        }
    }

    #[inline]
    pub fn count(&self, counter: Counter) {
        self.counters[counter as usize].update(|count| count + 1);
    }

    #[inline]
    pub fn note_effect(&self) {
        self.effects.update(|effects| effects + 1);
    }

    /// A number for a new object, which is shown with it.
    pub fn next_number(&self) -> u64 {
        self.last_number.update(|number| number + 1);
        self.last_number.get()
    }
}
