//! The state that all the tasks of one interpreter share.

use super::coroutine::Stacks;
use super::profiler::Profiler;
use super::scheduler::Scheduler;
use super::{Console, Streams};
use crate::library::LibraryState;
use crate::native::LazyJit;
use crate::syntax::SourceMap;
use crate::{Ending, Options};
use std::cell::{Cell, RefCell};

/// A count of what the caches and compilers did, for the statistics and the profile.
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
    #[rustfmt::skip]
    pub const ALL: [Self; Self::NativeBailouts as usize + 1] = [
        Self::ScriptsParsed, Self::ScriptHits, Self::TemplatesScanned, Self::StatementsParsed,
        Self::HandlerLookups, Self::HandlerHits, Self::InlineHits, Self::FramesMade,
        Self::ScriptsCompiled, Self::ConstantsFolded, Self::Fallbacks, Self::MemoHits,
        Self::NativeFunctions, Self::NativeEntries, Self::NativeBailouts,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::ScriptsParsed => "blocks parsed",
            Self::ScriptHits => "parsed blocks reused",
            Self::TemplatesScanned => "templates scanned",
            Self::StatementsParsed => "commands parsed after substitution",
            Self::HandlerLookups => "handler look-ups",
            Self::HandlerHits => "handler cache hits",
            Self::InlineHits => "inline cache hits",
            Self::FramesMade => "frames allocated",
            Self::ScriptsCompiled => "blocks compiled to bytecode",
            Self::ConstantsFolded => "constants folded",
            Self::Fallbacks => "fallbacks to substitution",
            Self::MemoHits => "memoised calls",
            Self::NativeFunctions => "native functions",
            Self::NativeEntries => "native entries",
            Self::NativeBailouts => "native bailouts",
        }
    }

    pub fn is_native(self) -> bool {
        matches!(
            self,
            Self::NativeFunctions | Self::NativeEntries | Self::NativeBailouts
        )
    }
}

pub struct SharedState {
    pub options: Options,
    pub sources: RefCell<SourceMap>,
    pub console: RefCell<Console>,
    /// This advances whenever any environment changes, which invalidates every cached look-up.
    pub generation: Cell<u64>,
    /// The number of macro calls and loop iterations in this run.
    pub steps: Cell<u64>,
    /// The step at which to look at the limits and let fibers run.
    pub next_check: Cell<u64>,
    /// This advances whenever a command has a side effect.
    pub effects: Cell<u64>,
    /// Why the run is being unwound.
    pub ending: RefCell<Option<Ending>>,
    pub scheduler: Scheduler,
    pub stacks: Stacks,
    pub profiler: Option<RefCell<Profiler>>,
    pub jit: LazyJit,
    pub library: LibraryState,
    counters: [Cell<u64>; Counter::ALL.len()],
    last_number: Cell<u64>,
}

impl SharedState {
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
            jit: LazyJit::default(),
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

    pub fn count_of(&self, counter: Counter) -> u64 {
        self.counters[counter as usize].get()
    }

    #[inline]
    pub fn note_effect(&self) {
        self.effects.update(|effects| effects + 1);
    }

    /// Returns a number for a new object, which is shown with it.
    pub fn next_number(&self) -> u64 {
        self.last_number.update(|number| number + 1);
        self.last_number.get()
    }
}
