use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// What a running program shares with other threads and signal handlers.
pub struct Signal {
    /// Not zero while something wants the program's attention; each bit is a reason. Code tests it on
    /// back edges and calls.
    pub attention: AtomicU32,
    /// Where a profiled program says what it is doing, for a sampling thread to read.
    pub published: [AtomicU32; Self::PUBLISHED_SLOTS],
}

impl Signal {
    pub const PUBLISHED_SLOTS: usize = 256;

    /// The user pressed Ctrl-C or closed the window.
    pub const BREAK: u32 = 1;
    /// A timer is due or a key has arrived.
    pub const EVENT: u32 = 2;

    pub fn raise(&self, reason: u32) {
        self.attention.fetch_or(reason, Relaxed);
    }

    #[inline]
    pub fn is_raised(&self) -> bool {
        self.attention.load(Relaxed) != 0
    }

    /// The reasons raised since the last call.
    pub fn take(&self) -> u32 {
        self.attention.swap(0, Relaxed)
    }
}

impl Default for Signal {
    fn default() -> Self {
        Self { attention: AtomicU32::new(0), published: std::array::from_fn(|_| AtomicU32::new(0)) }
    }
}
