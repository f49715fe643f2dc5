//! Counts the bytes that a thread's scripts hold, and frees long chains of values without
//! recursion.

use std::any::Any;
use std::cell::{Cell, RefCell};

thread_local! {
    static HELD: Cell<usize> = const { Cell::new(0) };
    static CEILING: Cell<usize> = const { Cell::new(usize::MAX) };
    static RELEASE_DEPTH: Cell<u32> = const { Cell::new(0) };
    static POSTPONED: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// The approximate cost in bytes of an object, beyond its contents.
const OVERHEAD: usize = 48;
const MAX_RELEASE_DEPTH: u32 = 16;

/// Bytes that count as held until this is dropped.
pub struct Charge(usize);

impl Charge {
    #[inline]
    pub fn new(bytes: usize) -> Self {
        HELD.set(HELD.get() + bytes + OVERHEAD);
        Self(bytes + OVERHEAD)
    }

    #[inline]
    pub fn add(&mut self, bytes: usize) {
        HELD.set(HELD.get() + bytes);
        self.0 += bytes;
    }
}

impl Clone for Charge {
    fn clone(&self) -> Self {
        Self::new(self.0 - OVERHEAD)
    }
}

impl Default for Charge {
    fn default() -> Self {
        Self::new(0)
    }
}

impl Drop for Charge {
    #[inline]
    fn drop(&mut self) {
        HELD.set(HELD.get() - self.0);
    }
}

pub fn held() -> usize {
    HELD.get()
}

/// Sets the limit on the bytes held, and returns the previous limit.
pub fn set_ceiling(bytes: usize) -> usize {
    CEILING.replace(bytes)
}

/// Whether `bytes` more may be held.
#[inline]
pub fn has_room(bytes: usize) -> bool {
    HELD.get().saturating_add(bytes) <= CEILING.get()
}

/// Whether text of this size must be cut short. If so there is no more room, and the run's next
/// check ends it.
#[inline]
pub fn overflows(bytes: usize) -> bool {
    let overflows = !has_room(bytes);
    if overflows {
        CEILING.set(0);
    }
    overflows
}

/// Drops what a container holds. Past a small depth the contents are queued for the outermost call
/// to drop, so that a long chain cannot overflow the stack.
pub fn release<T: 'static>(contents: T) {
    let depth = RELEASE_DEPTH.get();
    if depth >= MAX_RELEASE_DEPTH {
        // While the thread ends there is no queue, and the contents are dropped here.
        POSTPONED
            .try_with(|queue| queue.borrow_mut().push(Box::new(contents)))
            .ok();
        return;
    }
    RELEASE_DEPTH.set(depth + 1);
    drop(contents);
    while depth == 0
        && let Ok(Some(next)) = POSTPONED.try_with(|queue| queue.borrow_mut().pop())
    {
        drop(next);
    }
    RELEASE_DEPTH.set(depth);
}
