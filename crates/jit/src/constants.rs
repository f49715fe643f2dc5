//! Constants are made where they are used. Those that take an instruction are made ahead of a tight loop.

use crate::X86;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::immediates::Ieee64;
use cranelift_codegen::ir::types::{F64X2, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder};
use hotline_ir::ssa::{Flow, Graph, Node};
use hotline_ir::{BlockId, Type};
use rustc_hash::FxHashMap;

/// How many registers of each type a loop can spare, and how many nodes a loop that can spare them has.
const SPARE_REGISTERS: [usize; 2] = [2, 6];
const MAX_NODES: usize = 80;

#[derive(Default)]
struct TightLoop {
    /// The jump into the loop.
    way_in: Option<clif::Inst>,
    made: [Vec<(u64, clif::Value)>; 2],
}

pub struct LoopConstants {
    loops: FxHashMap<BlockId, TightLoop>,
    current: Option<BlockId>,
}

impl LoopConstants {
    pub fn new(graph: &Graph, flow: &Flow) -> Self {
        let is_tight = |&head: &BlockId| {
            let nodes = || {
                flow.loop_blocks(head)
                    .flat_map(|block| &graph[block].body)
                    .map(|&value| graph[value])
            };
            let calls = |node| {
                use Node::{Call, CompareBytes, CopyBytes, FillBytes, FindBytes, HostCall, Math};
                matches!(
                    node,
                    Math(..)
                        | HostCall { .. }
                        | Call { .. }
                        | CopyBytes(_)
                        | CompareBytes(_)
                        | FindBytes(_)
                        | FillBytes(_)
                )
            };
            nodes().count() <= MAX_NODES && !nodes().any(calls)
        };
        let loops = flow
            .innermost_loops()
            .filter(is_tight)
            .map(|head| (head, TightLoop::default()))
            .collect();
        Self {
            loops,
            current: None,
        }
    }

    /// What follows is in the loop at `head`.
    pub fn enter(&mut self, head: Option<BlockId>) {
        self.current = head.filter(|head| self.loops.contains_key(head));
    }

    pub fn note_way_in(&mut self, head: BlockId, jump: clif::Inst) {
        self.loops
            .entry(head)
            .and_modify(|tight| tight.way_in = Some(jump));
    }
}

fn make(cursor: &mut FuncCursor, ty: Type, bits: u64) -> clif::Value {
    if ty == Type::Int {
        return cursor.ins().iconst(I64, bits as i64);
    }
    if !X86 || bits == 0 {
        return cursor.ins().f64const(Ieee64::with_bits(bits));
    }
    // One load, where a scalar constant would go through an integer register.
    let constant = cursor
        .func
        .dfg
        .constants
        .insert(u128::from(bits).to_le_bytes()[..].into());
    let vector = cursor.ins().vconst(F64X2, constant);
    cursor.ins().extractlane(vector, 0)
}

impl LoopConstants {
    /// A constant for use at `cursor`. In a tight loop that has a register to spare, it is made
    /// once, ahead of the loop.
    pub fn get(&mut self, cursor: &mut FuncCursor, ty: Type, bits: u64) -> clif::Value {
        let fits_in_instruction = ty == Type::Int && i32::try_from(bits as i64).is_ok();
        if !fits_in_instruction
            && let Some(head) = self.current
            && let Some(tight) = self.loops.get_mut(&head)
            && let Some(way_in) = tight.way_in
        {
            let made = &mut tight.made[ty as usize];
            if let Some(&(_, value)) = made.iter().find(|&&(known, _)| known == bits) {
                return value;
            }
            if made.len() < SPARE_REGISTERS[ty as usize] {
                let mut before_loop = FuncCursor::new(cursor.func).at_inst(way_in);
                let value = make(&mut before_loop, ty, bits);
                made.push((bits, value));
                return value;
            }
        }
        make(cursor, ty, bits)
    }
}
