//! Names that collide in the board's tables, and the sharing of slots that has the fewest.

use hotline_board::name_hash::{MIN_SLOTS, hash, shared_buckets};
use hotline_runtime::Runtime;
use serde::Serialize;
use std::rc::Rc;

/// The factor of safety. Another run may go deeper than this one did, so each table gets this many
/// times what was used.
const HEADROOM: u32 = 2;

#[derive(Serialize)]
pub struct Collision {
    /// The routine whose locals collide, or `None` for globals.
    pub routine: Option<String>,
    pub bucket: u32,
    pub names: Vec<String>,
}

#[derive(Clone, Copy)]
pub(super) struct Sharing {
    pub local_slots: u32,
    pub collisions: usize,
}

/// Names that are in one table at one time.
struct Group {
    routine: Option<String>,
    names: Vec<Rc<str>>,
    hashes: Vec<u32>,
}

impl Group {
    fn new(routine: Option<String>, names: Vec<Rc<str>>) -> Self {
        Self {
            routine,
            hashes: names.iter().map(|name| hash(name)).collect(),
            names,
        }
    }

    fn slots(&self, local_slots: u32, all_slots: u32) -> u32 {
        if self.routine.is_some() {
            local_slots
        } else {
            all_slots - local_slots
        }
    }

    /// Returns how many names find their bucket taken.
    fn collisions(&self, slots: u32) -> usize {
        let mut buckets: Vec<u32> = self.hashes.iter().map(|hash| hash % slots).collect();
        buckets.sort_unstable();
        buckets.dedup();
        self.hashes.len() - buckets.len()
    }
}

/// Returns the present collisions, and a better sharing of the slots if there is one.
pub(super) fn examine(runtime: &Runtime) -> (Vec<Collision>, Option<Sharing>) {
    let routines = runtime.program().routines.iter();
    let mut groups = vec![Group::new(None, runtime.global_names())];
    for (routine, shape) in routines.zip(runtime.shapes().fullest()) {
        let locals = runtime.local_names(shape);
        groups.push(Group::new(Some(routine.spelling.clone()), locals));
    }
    let (current, _) = runtime.name_slots();
    let all_slots = runtime.board_or_default().name_slots();
    let mut collisions = Vec::new();
    for group in &groups {
        for (bucket, names) in shared_buckets(&group.names, group.slots(current, all_slots)) {
            let names = names.iter().map(|name| name.to_string()).collect();
            collisions.push(Collision {
                routine: group.routine.clone(),
                bucket,
                names,
            });
        }
    }
    // What the program has now is known to be enough, however tight it is.
    let for_locals = (runtime.tuning().peak_open_locals * HEADROOM).max(MIN_SLOTS);
    let for_globals = (runtime.globals().count() * HEADROOM).max(MIN_SLOTS);
    let min_slots = for_locals.min(current);
    let max_slots = all_slots.saturating_sub(for_globals).max(current);
    let sharings = (min_slots..=max_slots).map(|local_slots| {
        let collisions = groups
            .iter()
            .map(|group| group.collisions(group.slots(local_slots, all_slots)))
            .sum();
        Sharing {
            local_slots,
            collisions,
        }
    });
    let best =
        sharings.min_by_key(|sharing| (sharing.collisions, sharing.local_slots.abs_diff(current)));
    (collisions, best.filter(|best| best.local_slots != current))
}
