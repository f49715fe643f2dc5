//! The table of units, and what is known of each.

use crate::compiled::Plan;
use hotline_ir::FunctionId;
use hotline_jit::Code;
use rustc_hash::FxHashMap;
use std::ops::{Index, IndexMut};
use std::time::Duration;

pub(super) struct Unit {
    pub plan: Plan,
    pub stage: Stage,
    /// Whether the function has code of either kind.
    pub is_runnable: bool,
    /// How many calls have come to it through the engine, and not straight from compiled code.
    pub calls: u32,
    /// About how many statements its bytecode has run.
    pub work: u64,
    /// How many statements it has, the inlined ones included.
    pub statements: usize,
    /// About how many statements one pass from its start runs.
    pub work_of_a_pass: u32,
    /// How often its code has lacked something that a new lowering would have.
    pub misses: u32,
    pub lowerings: u32,
    /// The size of its code, in bytes.
    pub size: usize,
    pub compiling_time: Duration,
    /// The native compiler's error, if it could not compile the unit.
    pub compile_error: Option<String>,
    /// Why it was last not sent to the native compiler, though it was hot.
    pub delay: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    Interpreted,
    Bytecode,
    Compiling,
    Native,
}

impl Unit {
    pub fn new(plan: Plan) -> Self {
        Self {
            plan,
            stage: Stage::Interpreted,
            is_runnable: false,
            calls: 0,
            work: 0,
            statements: 0,
            work_of_a_pass: 0,
            misses: 0,
            lowerings: 0,
            size: 0,
            compiling_time: Duration::ZERO,
            compile_error: None,
            delay: None,
        }
    }
}

/// All the units, by the numbers of their functions.
#[derive(Default)]
pub(super) struct Units {
    all: Vec<Unit>,
    by_plan: FxHashMap<Plan, FunctionId>,
}

impl Units {
    /// The unit that has this plan. A new one has its function declared in `code`.
    pub fn id_for(&mut self, plan: Plan, code: &Code) -> FunctionId {
        *self.by_plan.entry(plan).or_insert_with(|| {
            self.all.push(Unit::new(plan));
            code.declare()
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = &Unit> {
        self.all.iter()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Unit> {
        self.all.iter_mut()
    }
}

impl Index<FunctionId> for Units {
    type Output = Unit;

    #[inline]
    fn index(&self, id: FunctionId) -> &Unit {
        &self.all[id.0 as usize]
    }
}

impl IndexMut<FunctionId> for Units {
    #[inline]
    fn index_mut(&mut self, id: FunctionId) -> &mut Unit {
        &mut self.all[id.0 as usize]
    }
}
