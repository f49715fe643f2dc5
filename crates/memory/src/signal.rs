//! The interrupt flag, and what a program publishes for a profiler.

use std::sync::atomic::{AtomicU8, AtomicU32, Ordering::Relaxed};

/// What a running program shares with other threads and signal handlers.
pub struct Signal {
    /// The pending interrupts, with a bit for each reason. Code polls this on back edges and calls.
    pub pending: AtomicU32,
    /// Where a profiled program says what it is doing, for a sampling thread to read.
    pub published: [AtomicU32; Self::PUBLISHED_SLOTS],
    /// An [`Activity`], for a sampling thread to read.
    activity: AtomicU8,
}

/// What kind of work a program's thread is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    Interpreter,
    Bytecode,
    MachineCode,
    /// The program is in a built-in, or is waiting.
    Runtime,
    Lowering,
}

impl Activity {
    /// Every activity, in the order of their discriminants.
    pub const ALL: [Self; 5] = [
        Self::Interpreter,
        Self::Bytecode,
        Self::MachineCode,
        Self::Runtime,
        Self::Lowering,
    ];
}

/// The activity that [`Signal::begin`] has suspended, to be handed to [`Signal::resume`].
#[must_use]
pub struct OuterActivity(u8);

impl Signal {
    pub const PUBLISHED_SLOTS: usize = 256;

    /// The user pressed Ctrl-C or closed the window.
    pub const BREAK: u32 = 1;
    /// A timer is due or a key has arrived.
    pub const EVENT: u32 = 2;

    pub fn raise(&self, reason: u32) {
        self.pending.fetch_or(reason, Relaxed);
    }

    #[inline]
    pub fn is_raised(&self) -> bool {
        self.pending.load(Relaxed) != 0
    }

    /// Notes that another kind of work begins. Only the program's own thread may call this.
    #[inline]
    pub fn begin(&self, activity: Activity) -> OuterActivity {
        let outer = self.activity.load(Relaxed);
        self.activity.store(activity as u8, Relaxed);
        OuterActivity(outer)
    }

    #[inline]
    pub fn resume(&self, OuterActivity(outer): OuterActivity) {
        self.activity.store(outer, Relaxed);
    }

    pub fn activity(&self) -> Activity {
        Activity::ALL[usize::from(self.activity.load(Relaxed))]
    }

    /// Clears the pending interrupts, and returns their reasons.
    pub fn take(&self) -> u32 {
        self.pending.swap(0, Relaxed)
    }
}

impl Default for Signal {
    fn default() -> Self {
        Self {
            pending: AtomicU32::new(0),
            published: std::array::from_fn(|_| AtomicU32::new(0)),
            activity: AtomicU8::new(Activity::Interpreter as u8),
        }
    }
}
