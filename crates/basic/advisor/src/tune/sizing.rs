//! Chooses the cache's size, and where RAM is short its flags and its routines.
//!
//! Slots go to whichever statements come first, hot or cold, accepted or rejected. So a plan holds
//! every statement that it lets in.

use super::facts::Facts;
use super::prices::Prices;
use super::settings::{Gate, Scope};
use hotline_board::{Board, CacheSize, cache_flags};
use hotline_engine::{Placement, SlotUse};
use hotline_host::SplitMix64;
use hotline_runtime::storage::Kind;
use hotline_runtime::{CacheSetting, Runtime, Type};
use hotline_syntax::{RoutineId, StatementKind};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};

/// The board hashes flash addresses, so that its slots fall as if by chance. A size is taken if its
/// statements all find one in two of three such trials.
const TRIALS: usize = 30;
const FAILED_TRIALS: usize = 10;
/// Up to this size a larger table costs little, so only one trial may fail.
const MAX_SMALL_SLOTS: u32 = 64;
/// This keeps each OPTION CACHE SUB line within what the firmware reads.
const NAMES_PER_LINE: usize = 6;
/// The most of the arena that a SELECT's table takes.
pub(super) const MAX_SELECT_BYTES: u32 = 784;
/// A plan that is smaller or simpler is preferred if it loses no more than this share of the gain.
const TOLERANCE: f64 = 0.02;

/// What a statement asks of a cache that is open to it, once the advice is applied.
#[derive(Clone, Default)]
pub(super) struct Demand {
    pub interpreted: f64,
    /// The cycles that it saves, which may be fewer than none.
    pub gain: f64,
    /// The bytes of each of its entries, if it is written anew.
    pub entries: Option<Vec<u32>>,
    /// Whether it must be kept out, because no rewrite makes it safe.
    pub is_hazardous: bool,
}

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
    /// The board's heap, less the program's arrays, strings, pictures and sounds.
    pub free_bytes: u32,
    pub hits: u64,
    #[serde(skip)]
    gain: f64,
    #[serde(skip)]
    listed: BTreeSet<RoutineId>,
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
    /// What it takes and gains when it is served.
    load: Load,
}

/// The slots, bytes and hits of some claimants together.
#[derive(Clone, Copy, Default)]
struct Load {
    slots: usize,
    bytes: u32,
    hits: u64,
    gain: f64,
}

impl Load {
    fn with(self, other: Self) -> Self {
        Self {
            slots: self.slots + other.slots,
            bytes: self.bytes.saturating_add(other.bytes),
            hits: self.hits + other.hits,
            gain: self.gain + other.gain,
        }
    }
}

impl Claimant {
    fn load(&self, flags: u8) -> Load {
        if flags & self.slot_use.flags != 0 {
            return self.load;
        }
        Load {
            slots: usize::from(flags & self.slot_flags != 0),
            ..Load::default()
        }
    }

    fn is_admitted(&self, flags: u8, routines: &BTreeSet<RoutineId>) -> bool {
        let is_listed = routines.is_empty()
            || !self.slot_use.heeds_opt_in
            || self.routine.is_some_and(|id| routines.contains(&id));
        is_listed && flags & self.slot_flags != 0
    }
}

struct Planner<'a> {
    runtime: &'a Runtime,
    /// The claimants, in the order in which they first ran.
    claimants: Vec<Claimant>,
    /// The statements that the cache must be kept from.
    hazardous: Vec<Gate>,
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
        let failed = if slots <= MAX_SMALL_SLOTS {
            1
        } else {
            FAILED_TRIALS
        };
        Self {
            slots,
            max_claimants: trials[failed],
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

/// Returns the best plan, or `None` if the board has no room for a cache that is safe.
pub(super) fn plan(facts: &Facts, prices: &Prices, demands: &[Demand]) -> Option<(Plan, Scope)> {
    let planner = Planner::new(facts, demands);
    let board = facts.runtime.board_or_default();
    let sizes = std::iter::successors(Some(*CacheSize::SLOTS.start()), |slots| Some(slots * 2));
    let capacities = sizes
        .take_while(|slots| CacheSize::SLOTS.contains(slots))
        .map(Capacity::new);
    // Local and temporary strings, open files and decoders need the heap too.
    let capacities = capacities
        .take_while(|capacity| board.cache_bytes(capacity.size()) <= planner.free_bytes / 10 * 9);
    let mut plans = Vec::new();
    for capacity in capacities {
        plans.extend(planner.plan(capacity, cache_flags::ALL, &BTreeSet::new()));
        let holds_all = plans.last().is_some_and(|plan| !plan.is_restricted());
        plans.extend(planner.restricted(capacity));
        if holds_all {
            break;
        }
    }
    let best_gain = |plans: &[Plan]| plans.iter().map(|plan| plan.gain).reduce(f64::max);
    let best = best_gain(&plans)?;
    // Over half of the free heap is taken only for a tenth more gain.
    let is_modest = |plan: &Plan| plan.ram_bytes <= planner.free_bytes / 2;
    if plans
        .iter()
        .any(|plan| is_modest(plan) && plan.gain >= best - best.abs() / 10.0)
    {
        plans.retain(is_modest);
    }
    let best = best_gain(&plans)?;
    let slack = (best.abs() * TOLERANCE).max(prices.work * TOLERANCE / 4.0);
    plans.retain(|plan| plan.gain >= best - slack);
    let plan = plans.into_iter().min_by_key(|plan| {
        (
            plan.is_restricted(),
            plan.slots,
            plan.flags.count_zeros(),
            !plan.routines.is_empty(),
        )
    })?;
    let scope = Scope {
        flags: plan.flags,
        routines: plan.listed.clone(),
    };
    Some((plan, scope))
}

/// Returns the cycles that the program's own cache loses by being too small, if it has one.
pub(super) fn starved(facts: &Facts, prices: &Prices) -> Option<f64> {
    let tuning = facts.runtime.tuning();
    let CacheSetting::On(size) = tuning.cache else {
        return None;
    };
    let demand = |(at, _)| {
        let time = prices.of(at);
        Demand {
            gain: time.interpreted - time.accelerated,
            ..Demand::default()
        }
    };
    let demands: Vec<_> = facts.statements().map(demand).collect();
    let mut placement = Placement::new(size.slots);
    let mut free_bytes = size.arena_bytes();
    let mut lost = 0.0;
    for claimant in Planner::new(facts, &demands).claimants {
        if claimant.is_admitted(size.flags, &tuning.opted_in) {
            let load = claimant.load(size.flags);
            match placement
                .claim(claimant.slot_use.key)
                .and(free_bytes.checked_sub(load.bytes))
            {
                Some(left) => free_bytes = left,
                None => lost += load.gain,
            }
        }
    }
    Some(lost)
}

impl<'a> Planner<'a> {
    fn new(facts: &Facts<'a>, demands: &[Demand]) -> Self {
        let dry_run = facts.dry_run;
        let runtime = facts.runtime;
        let mut claimants = BTreeMap::new();
        let mut hazardous = Vec::new();
        for ((at, statement), seen) in facts.statements().zip(&dry_run.statements) {
            let demand = &demands[at.index()];
            if demand.is_hazardous {
                hazardous.push(Gate::of(facts, at, statement));
            }
            let owner = seen.owner.unwrap_or(at);
            // A jump of a one-line IF comes to the table once it is a statement of its own.
            let as_statement = SlotUse {
                key: statement.image_offset,
                first_lookup: u64::MAX - u64::from(at.0),
                flags: cache_flags::JUMP,
                heeds_opt_in: false,
                bytes: 8,
            };
            let is_new_jump = matches!(statement.kind, StatementKind::Goto(_)) && demand.gain > 0.0;
            let Some(slot_use) = dry_run.statements[owner.index()]
                .slot_use
                .or(is_new_jump.then_some(as_statement))
            else {
                continue;
            };
            let is_let = matches!(facts.program.statement(owner).kind, StatementKind::Let(..));
            let slot_flags = if is_let {
                cache_flags::LET_NUMBER | cache_flags::LET_STRING
            } else {
                slot_use.flags
            };
            let new = Claimant {
                slot_use,
                slot_flags,
                routine: statement.routine,
                load: Load {
                    slots: 1,
                    bytes: slot_use.bytes,
                    ..Load::default()
                },
            };
            let load = &mut claimants.entry(slot_use.first_lookup).or_insert(new).load;
            load.hits += seen.hits;
            load.gain += demand.gain;
            if let Some(entries) = &demand.entries {
                load.slots = entries.len().max(1);
                load.bytes = load.bytes.max(entries.iter().sum());
            }
        }
        let is_string = |kind: Kind| kind.rank == 0 && matches!(kind.ty, Type::Text(_));
        let globals = runtime.globals().all();
        let strings = globals
            .filter(|(_, binding)| is_string(binding.kind))
            .count() as u32;
        let taken = dry_run.needs.heap_bytes + strings * Board::STRING_BYTES;
        Self {
            runtime,
            claimants: claimants.into_values().collect(),
            hazardous,
            free_bytes: runtime.board_or_default().heap.saturating_sub(taken),
        }
    }

    /// Returns the plan with these settings, if there is room for all that they admit.
    fn plan(&self, capacity: Capacity, flags: u8, routines: &BTreeSet<RoutineId>) -> Option<Plan> {
        let scope = Scope {
            flags,
            routines: routines.clone(),
        };
        if self.hazardous.iter().any(|&gate| scope.may_admit(gate)) {
            return None;
        }
        let admitted = || {
            self.claimants
                .iter()
                .filter(|claimant| claimant.is_admitted(flags, routines))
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
            gain: load.gain,
            listed: scope.routines,
        })
    }

    /// Returns the plans that leave something out: for all flags, with and without a list.
    fn restricted(&self, capacity: Capacity) -> Vec<Plan> {
        let mut plans = Vec::new();
        for flags in 1..=cache_flags::ALL {
            if flags != cache_flags::ALL {
                plans.extend(self.plan(capacity, flags, &BTreeSet::new()));
            }
            plans.extend(self.with_best_routines(capacity, flags));
        }
        plans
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
        let is_safe = |routine: RoutineId| {
            let scope = Scope {
                flags,
                routines: BTreeSet::from([routine]),
            };
            self.hazardous.iter().all(|&gate| !scope.may_admit(gate))
        };
        let mut candidates: Vec<_> = by_routine
            .into_iter()
            .filter(|&(routine, load)| load.gain > 0.0 && is_safe(routine))
            .collect();
        let gain_per_slot = |load: &Load| load.gain / load.slots as f64;
        candidates
            .sort_by(|(_, one), (_, other)| gain_per_slot(other).total_cmp(&gain_per_slot(one)));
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
