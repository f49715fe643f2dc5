//! Chooses the cache's size, and where RAM is short its flags and its routines.
//!
//! Slots go to whichever statements come first, hot or cold, accepted or rejected. So a plan holds
//! every statement that it lets in.

use hotline_board::{Board, CacheSize, cache_flags};
use hotline_engine::{DryRun, Placement, SlotUse};
use hotline_host::SplitMix64;
use hotline_runtime::storage::Kind;
use hotline_runtime::{Runtime, Type};
use hotline_syntax::{RoutineId, StatementKind};
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// The board hashes flash addresses, so that its slots fall as if by chance. A size is taken if its
/// statements all find one in two of three such trials.
const TRIALS: usize = 30;
const FAILED_TRIALS: usize = 10;
/// This keeps each OPTION CACHE SUB line within what the firmware reads.
const NAMES_PER_LINE: usize = 6;

/// The settings of the cache that `tune` suggests, and what they cost and gain.
#[derive(Serialize)]
pub struct Plan {
    pub slots: u32,
    pub flags: u8,
    /// The routines for OPTION CACHE SUB. There are none if the whole program is cached.
    pub routines: Vec<String>,
    /// The slots and the bytes of the arena that the run would take.
    pub slots_used: usize,
    pub arena_used: u32,
    pub ram_bytes: u32,
    /// The board's heap, less the program's arrays and strings.
    pub free_bytes: u32,
    pub hits: u64,
}

impl Plan {
    pub(super) fn lines(&self) -> Vec<String> {
        let flags = if self.flags == cache_flags::ALL {
            String::new()
        } else {
            format!(", {}", self.flags)
        };
        let mut lines = vec![format!("Option Tracecache On {}{flags}", self.slots)];
        for names in self.routines.chunks(NAMES_PER_LINE) {
            lines.push(format!("Option Cache Sub {}", names.join(", ")));
        }
        lines
    }

    pub(super) fn is_restricted(&self) -> bool {
        self.flags != cache_flags::ALL || !self.routines.is_empty()
    }
}

/// A statement that claims a slot in the cache's table.
struct Claimant {
    slot_use: SlotUse,
    /// If any of these flags is on, the statement takes a slot, whether or not it is served.
    slot_flags: u8,
    routine: Option<RoutineId>,
    hits: u64,
}

/// The slots, bytes and hits of some claimants together.
#[derive(Clone, Copy, Default)]
struct Load {
    slots: usize,
    bytes: u32,
    hits: u64,
}

impl Load {
    fn with(self, other: Self) -> Self {
        Self {
            slots: self.slots + other.slots,
            bytes: self.bytes.saturating_add(other.bytes),
            hits: self.hits + other.hits,
        }
    }
}

impl Claimant {
    fn load(&self, flags: u8) -> Load {
        let slots = usize::from(flags & self.slot_flags != 0);
        if flags & self.slot_use.flags == 0 {
            return Load {
                slots,
                ..Load::default()
            };
        }
        Load {
            slots,
            bytes: self.slot_use.bytes,
            hits: self.hits,
        }
    }
}

struct Planner<'a> {
    runtime: &'a Runtime,
    /// The claimants, in the order in which they first ran.
    claimants: Vec<Claimant>,
    free_bytes: u32,
}

/// A size of the table, with the most claimants that it safely holds.
#[derive(Clone, Copy)]
struct Capacity {
    slots: u32,
    max_claimants: usize,
}

impl Capacity {
    fn new(slots: u32) -> Self {
        let mut random = SplitMix64::new(slots.into());
        let mut held_in_a_trial = || {
            let mut placement = Placement::new(slots);
            (0..slots)
                .take_while(|_| placement.claim(random.bits() as u32).is_some())
                .count()
        };
        let mut trials: Vec<usize> = (0..TRIALS).map(|_| held_in_a_trial()).collect();
        trials.sort_unstable();
        Self {
            slots,
            max_claimants: trials[FAILED_TRIALS],
        }
    }

    fn size(self) -> CacheSize {
        CacheSize {
            slots: self.slots,
            ..CacheSize::DEFAULT
        }
    }

    fn holds(self, load: Load) -> bool {
        load.slots <= self.max_claimants && load.bytes <= self.size().arena_bytes()
    }
}

/// Returns the best plan, or `None` if no cache that the board has room for would serve anything.
pub(super) fn plan(dry_run: &DryRun) -> Option<Plan> {
    let planner = Planner::new(dry_run);
    let sizes = std::iter::successors(Some(*CacheSize::SLOTS.start()), |slots| Some(slots * 2));
    let capacities = sizes
        .take_while(|slots| CacheSize::SLOTS.contains(slots))
        .map(Capacity::new);
    // Frame buffers, sound and temporary strings need the heap too.
    let capacities: Vec<Capacity> = capacities
        .take_while(|capacity| capacity.size().ram_bytes() <= planner.free_bytes / 10 * 9)
        .collect();
    let is_modest = |plan: &&Plan| plan.ram_bytes <= planner.free_bytes / 2;
    let unrestricted = capacities
        .iter()
        .find_map(|&capacity| planner.plan(capacity, cache_flags::ALL, &BTreeSet::new()));
    if let Some(plan) = unrestricted
        && is_modest(&&plan)
    {
        return (plan.hits > 0).then_some(plan);
    }
    let plans: Vec<Plan> = capacities
        .iter()
        .filter_map(|&capacity| planner.best_restricted(capacity))
        .collect();
    let best = plans.iter().map(|plan| plan.hits).max()?;
    // Over half of the free heap is taken only for a tenth more hits.
    let best_modest = plans.iter().filter(is_modest).map(|plan| plan.hits).max();
    let wanted = best_modest
        .filter(|&hits| hits >= best - best / 10)
        .unwrap_or(best);
    plans
        .into_iter()
        .find(|plan| plan.hits >= (wanted - wanted / 100).max(1))
}

impl<'a> Planner<'a> {
    fn new(dry_run: &DryRun<'a>) -> Self {
        let runtime = dry_run.runtime;
        let mut claimants = BTreeMap::new();
        for seen in &dry_run.statements {
            if let Some(owner) = seen.owner
                && let Some(slot_use) = dry_run.statements[owner.index()].slot_use
            {
                let statement = runtime.program().statement(owner);
                let is_let = matches!(statement.kind, StatementKind::Let(..));
                let slot_flags = if is_let {
                    cache_flags::LET_NUMBER | cache_flags::LET_STRING
                } else {
                    slot_use.flags
                };
                let new = Claimant {
                    slot_use,
                    slot_flags,
                    routine: statement.routine,
                    hits: 0,
                };
                claimants.entry(slot_use.first_lookup).or_insert(new).hits += seen.hits;
            }
        }
        let is_string = |kind: Kind| kind.rank == 0 && matches!(kind.ty, Type::Text(_));
        let strings = runtime
            .globals()
            .all()
            .filter(|(_, binding)| is_string(binding.kind))
            .count() as u32;
        let taken = dry_run.needs.heap_bytes + strings * Board::STRING_BYTES;
        Self {
            runtime,
            claimants: claimants.into_values().collect(),
            free_bytes: runtime.board_or_default().heap.saturating_sub(taken),
        }
    }

    /// Returns the plan with these settings, if there is room for all that they admit.
    fn plan(&self, capacity: Capacity, flags: u8, routines: &BTreeSet<RoutineId>) -> Option<Plan> {
        let is_listed = |claimant: &&Claimant| {
            routines.is_empty()
                || !claimant.slot_use.heeds_opt_in
                || claimant.routine.is_some_and(|id| routines.contains(&id))
        };
        let admitted = || {
            self.claimants
                .iter()
                .filter(is_listed)
                .filter(|claimant| flags & claimant.slot_flags != 0)
        };
        let load = admitted().fold(Load::default(), |load, claimant| {
            load.with(claimant.load(flags))
        });
        let mut placement = Placement::new(capacity.slots);
        let fits = capacity.holds(load)
            && admitted().all(|claimant| placement.claim(claimant.slot_use.key).is_some());
        fits.then(|| Plan {
            slots: capacity.slots,
            flags,
            routines: routines
                .iter()
                .map(|&id| self.runtime.program().routine(id).spelling.clone())
                .collect(),
            slots_used: load.slots,
            arena_used: load.bytes,
            ram_bytes: capacity.size().ram_bytes(),
            free_bytes: self.free_bytes,
            hits: load.hits,
        })
    }

    /// Returns the plan with the most hits, among all flags and lists of routines. Ties go to the
    /// one with the most flags, and then to one without a list.
    fn best_restricted(&self, capacity: Capacity) -> Option<Plan> {
        let of_flags = |flags| {
            self.plan(capacity, flags, &BTreeSet::new())
                .or_else(|| self.with_best_routines(capacity, flags))
        };
        (1..=cache_flags::ALL)
            .filter_map(of_flags)
            .max_by_key(|plan| (plan.hits, plan.flags.count_ones(), plan.routines.is_empty()))
    }

    /// Lists the routines that earn the most for each slot, for as long as they fit.
    fn with_best_routines(&self, capacity: Capacity, flags: u8) -> Option<Plan> {
        let mut load = Load::default();
        let mut by_routine = BTreeMap::<RoutineId, Load>::new();
        for claimant in &self.claimants {
            let sum = match (claimant.slot_use.heeds_opt_in, claimant.routine) {
                (false, _) => &mut load,
                (true, Some(routine)) => by_routine.entry(routine).or_default(),
                (true, None) => continue,
            };
            *sum = sum.with(claimant.load(flags));
        }
        let mut candidates: Vec<_> = by_routine
            .into_iter()
            .filter(|(_, load)| load.hits > load.slots as u64)
            .collect();
        candidates.sort_by_key(|(_, load)| Reverse(load.hits / load.slots as u64));
        let mut chosen = Vec::new();
        for (routine, more) in candidates {
            if capacity.holds(load.with(more)) {
                load = load.with(more);
                chosen.push(routine);
            }
        }
        (1..=chosen.len()).rev().find_map(|count| {
            self.plan(capacity, flags, &chosen[..count].iter().copied().collect())
        })
    }
}
