//! What may need a block parameter: cells, and the registers that carry a value between blocks.

use super::bits::{Liveness, Set, Sets};
use super::cells::Cells;
use super::flow::Flow;
use crate::{BlockId, Cell, Function, Op, Operand, Reach, Reg, Type, Width, Writes};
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
    numbers: Vec<Option<u32>>,
}

/// Whether `block` is entered only from the one before it in the order.
pub fn continues(flow: &Flow, block: BlockId) -> bool {
    matches!(flow.entries(block), [(from, _)] if flow.position(*from) + 1 == flow.position(block))
}

impl Variables {
    pub fn new(function: &Function, flow: &Flow) -> Self {
        let ops = flow
            .order
            .iter()
            .flat_map(|block| &function.blocks[block.index()].ops);
        let cells = Cells::new(ops.filter_map(|op| {
            if let Op::Read { cell, .. } = op {
                Some(*cell)
            } else {
                None
            }
        }));
        let registers = carried_registers(function, flow);
        let mut numbers = vec![None; function.types.len()];
        for (index, reg) in registers.iter().enumerate() {
            numbers[reg.0 as usize] = Some((2 * cells.count() + index) as u32);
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
        match (
            number.checked_sub(self.cells.count()),
            number.checked_sub(2 * self.cells.count()),
        ) {
            (_, Some(index)) => Variable::Register(self.registers[index]),
            (Some(index), _) => Variable::Cell(Type::Float, self.cells.get(index)),
            _ => Variable::Cell(Type::Int, self.cells.get(number)),
        }
    }

    pub fn of_register(&self, reg: Reg) -> Option<usize> {
        self.numbers[reg.0 as usize].map(|number| number as usize)
    }

    /// None if the cell is never read.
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

    /// The cells whose old values are gone after `op`.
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
                let Writes {
                    all_globals,
                    frame_from,
                    listed,
                } = writes;
                let classes = all_globals.then(|| self.cells.globals()).into_iter();
                let classes = classes.chain(frame_from.map(|from| self.cells.frame_from(from)));
                classes
                    .chain(listed.iter().map(|&cell| self.cells.one(cell)))
                    .for_each(both);
            }
            _ => {}
        }
    }

    /// What is live at the start of each block, and what each loop's own blocks read. Reads of cells in
    /// cold blocks do not count, since memory can serve them.
    pub fn liveness(&self, function: &Function, flow: &Flow) -> (Sets, Sets) {
        let mut liveness = Liveness::new(function.blocks.len(), self.count());
        let mut read_in_loop = Sets::new(function.blocks.len(), self.count());
        for &id in &flow.order {
            let block = &function.blocks[id.index()];
            let note = |liveness: &mut Liveness, number: Option<usize>, is_use| {
                number
                    .into_iter()
                    .for_each(|number| liveness.note(id, number..number + 1, is_use));
            };
            let number = |operand| {
                if let Operand::Reg(reg) = operand {
                    self.of_register(reg)
                } else {
                    None
                }
            };
            block
                .end
                .for_each_operand(|operand| note(&mut liveness, number(operand), true));
            for op in block.ops.iter().rev() {
                note(
                    &mut liveness,
                    op.result().and_then(|to| self.of_register(to)),
                    false,
                );
                self.for_each_overwritten(function, op, |cells| liveness.note(id, cells, false));
                op.for_each_operand(|operand| note(&mut liveness, number(operand), true));
                if let (&Op::Read { to, cell }, false) = (op, block.cold) {
                    note(
                        &mut liveness,
                        self.of_cell(function.type_of(to.into()), cell),
                        true,
                    );
                }
            }
            if let Some(head) = flow.loop_of(id) {
                read_in_loop.get_mut(head).unite(liveness.used.get(id));
            }
        }
        (
            liveness.solve(flow, |block| {
                function.blocks[block.index()].end.successors()
            }),
            read_in_loop,
        )
    }
}

/// The registers with a use that the latest assignment in the order may not be the one to reach.
fn carried_registers(function: &Function, flow: &Flow) -> Vec<Reg> {
    let mut assignments = vec![0_u8; function.types.len()];
    for to in flow
        .order
        .iter()
        .flat_map(|block| &function.blocks[block.index()].ops)
        .filter_map(Op::result)
    {
        assignments[to.0 as usize] = assignments[to.0 as usize].saturating_add(1);
    }
    let mut assigned_in: Vec<Option<BlockId>> = vec![None; function.types.len()];
    let mut carried = Vec::new();
    let mut run_start = 0;
    for (position, &id) in flow.order.iter().enumerate() {
        if !continues(flow, id) {
            run_start = position;
        }
        let mut check = |operand, assigned_in: &[Option<BlockId>]| {
            let Operand::Reg(reg) = operand else { return };
            let reaches = |at| {
                flow.position(at) >= run_start
                    || (assignments[reg.0 as usize] == 1 && flow.dominates(at, id))
            };
            if !assigned_in[reg.0 as usize].is_some_and(reaches) {
                carried.push(reg);
            }
        };
        let block = &function.blocks[id.index()];
        for op in &block.ops {
            op.for_each_operand(|operand| check(operand, &assigned_in));
            op.result()
                .into_iter()
                .for_each(|to| assigned_in[to.0 as usize] = Some(id));
        }
        block
            .end
            .for_each_operand(|operand| check(operand, &assigned_in));
    }
    carried.sort_unstable();
    carried.dedup();
    carried
}
