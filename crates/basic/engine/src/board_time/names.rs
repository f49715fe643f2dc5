//! The board's tables of names, in which a name is found later when others have taken its slot.

use hotline_board::name_hash;
use hotline_runtime::Runtime;
use hotline_runtime::storage::{Home, ShapeId};
use hotline_syntax::Name;
use rustc_hash::FxHashMap;

/// How many slots the search for each global passes before it finds its own.
#[derive(Default)]
pub(super) struct GlobalTable {
    passed: FxHashMap<Name, u32>,
    /// The number of globals and of slots that `passed` was worked out for.
    made_for: (u32, u32),
}

impl GlobalTable {
    /// Takes in the globals that have been made since it was last brought up to date.
    pub fn update(&mut self, runtime: &Runtime) {
        let (_, slots) = runtime.name_slots();
        if self.made_for == (runtime.globals().count(), slots) {
            return;
        }
        self.made_for = (runtime.globals().count(), slots);
        let mut globals: Vec<_> = runtime.globals().all().take(slots as usize).collect();
        // Their addresses are in the order in which they were made.
        globals.sort_by_key(|(_, binding)| match binding.home {
            Home::Fixed(address) | Home::Frame(address) | Home::Pointer(address) => address,
        });
        let mut is_taken = vec![false; slots as usize];
        self.passed.clear();
        for (name, _) in globals {
            let first = name_hash::hash(&runtime.program().names.text(name)) % slots;
            let slot = |passed: u32| ((first + passed) % slots) as usize;
            let passed = (0..slots).find(|&passed| !is_taken[slot(passed)]);
            let passed = passed.unwrap_or_default();
            is_taken[slot(passed)] = true;
            self.passed.insert(name, passed);
        }
    }

    pub fn passed(&self, name: Name) -> u32 {
        self.passed.get(&name).copied().unwrap_or_default()
    }
}

/// The locals of the calls that are waiting for another to return. The search for a name passes
/// each of them that has the same name, so a deep recursion slows every use of a local.
#[derive(Default)]
pub(super) struct OuterLocals {
    counts: FxHashMap<Name, u32>,
}

impl OuterLocals {
    /// A board's calls go no deeper than this, and neither does the search.
    const MAX_PASSED: u32 = hotline_board::Board::MAX_CALLS;

    pub fn add(&mut self, runtime: &Runtime, shape: ShapeId) {
        for local in runtime.shapes().locals(shape) {
            *self.counts.entry(local.name).or_default() += 1;
        }
    }

    pub fn remove(&mut self, runtime: &Runtime, shape: ShapeId) {
        for local in runtime.shapes().locals(shape) {
            if let Some(count) = self.counts.get_mut(&local.name) {
                *count = count.saturating_sub(1);
            }
        }
    }

    /// Returns how many of them the searches for these names pass.
    pub fn passed(&self, names: &[Name]) -> u32 {
        let counts = names.iter().filter_map(|name| self.counts.get(name));
        counts.map(|&count| count.min(Self::MAX_PASSED)).sum()
    }
}
