//! Names that collide in the board's tables.

use hotline_board::name_hash::{hash, shared_buckets};
use hotline_runtime::Runtime;
use serde::Serialize;
use std::rc::Rc;

#[derive(Serialize)]
pub struct Collision {
    /// The routine whose locals collide, or `None` for globals.
    pub routine: Option<String>,
    pub bucket: u32,
    pub names: Vec<String>,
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

/// Returns the present collisions, and how many are left if locals get `new_slots`.
pub(super) fn examine(
    runtime: &Runtime,
    new_slots: Option<u32>,
) -> (Vec<Collision>, Option<usize>) {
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
    let left = new_slots.map(|local_slots| {
        let in_group = |group: &Group| group.collisions(group.slots(local_slots, all_slots));
        groups.iter().map(in_group).sum()
    });
    (collisions, left)
}
