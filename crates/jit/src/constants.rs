//! Makes constants where they are used. In a tight loop, those that take an instruction of their
//! own are made once, ahead of the loop.

use crate::X86;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::immediates::Ieee64;
use cranelift_codegen::ir::types::{F64X2, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder};
use hotline_ir::ssa::{Cfg, Graph, Node};
use hotline_ir::{BlockId, Type};
use rustc_hash::FxHashMap;

/// How many registers a tight loop can spare for constants, indexed by [`Type`].
const SPARE_REGISTERS: [usize; 2] = [2, 6];
/// A tight loop is an innermost one that calls nothing and has at most this many nodes.
const MAX_NODES: usize = 80;

#[derive(Default)]
struct TightLoop {
    /// The jump into the loop.
    way_in: Option<clif::Inst>,
    /// The bits and the value of each constant that is made before that jump, indexed by [`Type`].
    made: [Vec<(u64, clif::Value)>; 2],
}

pub struct LoopConstants {
    /// The tight loops, by their heads.
    loops: FxHashMap<BlockId, TightLoop>,
    /// The head of the tight loop that is being emitted.
    current: Option<BlockId>,
}

impl LoopConstants {
    pub fn new(graph: &Graph, cfg: &Cfg) -> Self {
        let is_tight = |&head: &BlockId| {
            let nodes = || {
                cfg.loop_blocks(head)
                    .flat_map(|block| &graph[block].body)
                    .map(|&value| graph[value])
            };
            nodes().count() <= MAX_NODES && !nodes().any(may_call)
        };
        let loops = cfg
            .innermost_loops()
            .filter(is_tight)
            .map(|head| (head, TightLoop::default()))
            .collect();
        Self {
            loops,
            current: None,
        }
    }

    /// Notes that the code that follows is in the loop at `head`, or in none.
    pub fn enter(&mut self, head: Option<BlockId>) {
        self.current = head.filter(|head| self.loops.contains_key(head));
    }

    /// Notes the jump that enters the block `head` from its dominator.
    pub fn note_way_in(&mut self, head: BlockId, jump: clif::Inst) {
        if let Some(tight) = self.loops.get_mut(&head) {
            tight.way_in = Some(jump);
        }
    }
}

fn may_call(node: Node) -> bool {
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
}

fn make(cursor: &mut FuncCursor, ty: Type, bits: u64) -> clif::Value {
    if ty == Type::Int {
        return cursor.ins().iconst(I64, bits as i64);
    }
    if !X86 || bits == 0 {
        return cursor.ins().f64const(Ieee64::with_bits(bits));
    }
    // A vector constant takes one load, where a scalar would go through an integer register.
    let bytes = u128::from(bits).to_le_bytes();
    let constant = cursor.func.dfg.constants.insert(bytes[..].into());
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
