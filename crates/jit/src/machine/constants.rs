//! Constants are made where they are used. Those that take an instruction are made ahead of a tight loop.

use super::X86;
use super::emit::Emitter;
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

impl Emitter<'_> {
    pub fn int(&mut self, number: i64) -> clif::Value {
        if i32::try_from(number).is_ok() {
            return make(&mut self.cursor, Type::Int, number as u64);
        }
        self.constant(Type::Int, number as u64)
    }

    pub fn float(&mut self, bits: u64) -> clif::Value {
        self.constant(Type::Float, bits)
    }

    fn constant(&mut self, ty: Type, bits: u64) -> clif::Value {
        let tight = self
            .constants
            .current
            .and_then(|head| self.constants.loops.get_mut(&head));
        if let Some(TightLoop {
            way_in: Some(way_in),
            made,
        }) = tight
        {
            let made = &mut made[ty as usize];
            if let Some(known) = made.iter().find(|known| known.0 == bits) {
                return known.1;
            }
            if made.len() < SPARE_REGISTERS[ty as usize] {
                let value = make(
                    &mut FuncCursor::new(self.cursor.func).at_inst(*way_in),
                    ty,
                    bits,
                );
                made.push((bits, value));
                return value;
            }
        }
        make(&mut self.cursor, ty, bits)
    }
}
