//! Finds what may need a block parameter: cells, and registers that carry values between blocks.

use super::bits::{Liveness, Set, Sets};
use super::cells::Cells;
use super::cfg::Cfg;
use crate::{BlockId, Cell, Function, Op, Operand, Reach, Reg, Type, Width};
use std::ops::Range;

#[derive(Clone, Copy)]
pub enum Variable {
    Cell(Type, Cell),
    Register(Reg),
}

/// Numbers each cell as an integer, then each as a float, then the registers.
pub struct Variables {
    cells: Cells,
    registers: Vec<Reg>,
    /// The number of each of the function's registers, if it is a variable.
    numbers: Vec<Option<u32>>,
}

pub struct LiveVariables {
    /// The variables that are live at the start of each block.
    pub live: Sets,
    /// For each loop's head, the variables that the loop's own blocks read.
    pub read_in_loop: Sets,
}

/// Whether `block` is entered only from the one before it in the order.
pub fn continues(cfg: &Cfg, block: BlockId) -> bool {
    matches!(cfg.incoming(block), [(from, _)] if cfg.position(*from) + 1 == cfg.position(block))
}

impl Variables {
    pub fn new(function: &Function, cfg: &Cfg) -> Self {
        let cells = Cells::new(reachable_ops(function, cfg).filter_map(|op| match *op {
            Op::Read { cell, .. } => Some(cell),
            _ => None,
        }));
        let registers = carried_registers(function, cfg);
        let mut numbers = vec![None; function.types.len()];
        for (index, reg) in registers.iter().enumerate() {
            numbers[reg.index()] = Some((2 * cells.count() + index) as u32);
        }
        Self {
            cells,
            registers,
            numbers,
        }
    }

    pub fn count(&self) -> usize {
        2 * self.cells.count() + self.registers.len()
    }

    pub fn is_cell(&self, number: usize) -> bool {
        number < 2 * self.cells.count()
    }

    pub fn get(&self, number: usize) -> Variable {
        let cells = self.cells.count();
        if number < cells {
            Variable::Cell(Type::Int, self.cells.get(number))
        } else if number < 2 * cells {
            Variable::Cell(Type::Float, self.cells.get(number - cells))
        } else {
            Variable::Register(self.registers[number - 2 * cells])
        }
    }

    pub fn of_register(&self, reg: Reg) -> Option<usize> {
        self.numbers[reg.index()].map(|number| number as usize)
    }

    /// The number of a cell that holds this type, or `None` if the cell is never read.
    pub fn of_cell(&self, ty: Type, cell: Cell) -> Option<usize> {
        self.typed(ty, self.cells.one(cell)).next()
    }

    fn typed(&self, ty: Type, cells: Range<usize>) -> Range<usize> {
        let shift = if ty == Type::Float {
            self.cells.count()
        } else {
            0
        };
        cells.start + shift..cells.end + shift
    }

    /// Visits the numbers of the cells whose old values are gone after `op`.
    #[inline]
    pub fn for_each_overwritten(
        &self,
        function: &Function,
        op: &Op,
        mut visit: impl FnMut(Range<usize>),
    ) {
        let mut both = |cells: Range<usize>| {
            visit(self.typed(Type::Int, cells.clone()));
            visit(self.typed(Type::Float, cells));
        };
        match *op {
            Op::Write { cell, .. } => both(self.cells.one(cell)),
            Op::Forget { frame_from } => both(self.cells.frame_from(frame_from)),
            Op::Store { to, width, from } if to.reach == Reach::GlobalCells => match width {
                Width::Word => visit(self.typed(function.type_of(from), self.cells.globals())),
                Width::Byte => both(self.cells.globals()),
            },
            Op::HostCall { ref writes, .. } | Op::Call { ref writes, .. } => {
                if writes.all_globals {
                    both(self.cells.globals());
                }
                if let Some(from) = writes.frame_from {
                    both(self.cells.frame_from(from));
                }
                for &cell in writes.listed.iter() {
                    both(self.cells.one(cell));
                }
            }
            _ => {}
        }
    }

    /// Finds where variables are live. Reads of cells in cold blocks do not count, since memory can
    /// serve them.
    pub fn liveness(&self, function: &Function, cfg: &Cfg) -> LiveVariables {
        let mut liveness = Liveness::new(function.blocks.len(), self.count());
        let mut read_in_loop = Sets::new(function.blocks.len(), self.count());
        for &id in &cfg.order {
            let block = &function.blocks[id.index()];
            let note = |liveness: &mut Liveness, number: Option<usize>, is_use| {
                if let Some(number) = number {
                    liveness.note(id, number..number + 1, is_use);
                }
            };
            let number = |operand| match operand {
                Operand::Reg(reg) => self.of_register(reg),
                _ => None,
            };
            block
                .terminator
                .for_each_operand(|operand| note(&mut liveness, number(operand), true));
            for op in block.ops.iter().rev() {
                let result = op.result().and_then(|to| self.of_register(to));
                note(&mut liveness, result, false);
                self.for_each_overwritten(function, op, |cells| liveness.note(id, cells, false));
                op.for_each_operand(|operand| note(&mut liveness, number(operand), true));
                if !block.cold
                    && let Op::Read { to, cell } = *op
                {
                    let read = self.of_cell(function.type_of(to.into()), cell);
                    note(&mut liveness, read, true);
                }
            }
            if let Some(head) = cfg.loop_of(id) {
                read_in_loop.get_mut(head).unite(liveness.used.get(id));
            }
        }
        let successors = |block: BlockId| function.blocks[block.index()].terminator.successors();
        let live = liveness.solve(cfg, successors);
        LiveVariables { live, read_in_loop }
    }
}

fn reachable_ops<'a>(function: &'a Function, cfg: &Cfg) -> impl Iterator<Item = &'a Op> {
    cfg.order
        .iter()
        .flat_map(|block| &function.blocks[block.index()].ops)
}

/// The registers that may need a block parameter. Each has a use whose value may come from some
/// assignment other than the latest one in the order of the blocks.
fn carried_registers(function: &Function, cfg: &Cfg) -> Vec<Reg> {
    let mut assignments = vec![0_u8; function.types.len()];
    for to in reachable_ops(function, cfg).filter_map(Op::result) {
        assignments[to.index()] = assignments[to.index()].saturating_add(1);
    }
    let mut assigned_in: Vec<Option<BlockId>> = vec![None; function.types.len()];
    let mut carried = Vec::new();
    let mut run_start = 0;
    for (position, &id) in cfg.order.iter().enumerate() {
        if !continues(cfg, id) {
            run_start = position;
        }
        let mut check = |operand, assigned_in: &[Option<BlockId>]| {
            let Operand::Reg(reg) = operand else { return };
            let reaches = |at| {
                cfg.position(at) >= run_start
                    || (assignments[reg.index()] == 1 && cfg.dominates(at, id))
            };
            if !assigned_in[reg.index()].is_some_and(reaches) {
                carried.push(reg);
            }
        };
        let block = &function.blocks[id.index()];
        for op in &block.ops {
            op.for_each_operand(|operand| check(operand, &assigned_in));
            if let Some(to) = op.result() {
                assigned_in[to.index()] = Some(id);
            }
        }
        block
            .terminator
            .for_each_operand(|operand| check(operand, &assigned_in));
    }
    carried.sort_unstable();
    carried.dedup();
    carried
}
