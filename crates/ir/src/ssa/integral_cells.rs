//! Finds the float cells that a loop uses as integers, and tests that they are integral on the way
//! into a copy of the loop. Range analysis then gives them integer shadows there.

use crate::{Binary, BlockId, Builder, Cell, Condition, Function, Op, Operand, Reg, Type, Unary};
use rustc_hash::FxHashMap;

const MAX_CELLS: usize = 6;
const MAX_DEPTH: u32 = 12;

struct Search<'a> {
    function: &'a Function,
    ops: Vec<&'a Op>,
    definitions: FxHashMap<Reg, &'a Op>,
    cells: Vec<Cell>,
}

/// The cells that, if they are integral at the start of an iteration, keep integral the floats that
/// the loop converts to integers.
pub fn find(function: &Function, blocks: &[BlockId]) -> Vec<Cell> {
    let ops: Vec<_> = blocks
        .iter()
        .flat_map(|block| &function.blocks[block.index()].ops)
        .collect();
    let definitions = ops
        .iter()
        .filter_map(|&op| Some((op.result()?, op)))
        .collect();
    let mut search = Search {
        function,
        ops: ops.clone(),
        definitions,
        cells: Vec::new(),
    };
    for op in ops {
        if let Op::Unary {
            op: Unary::RoundToInt | Unary::FloatToInt,
            a,
            ..
        } = *op
        {
            let before = search.cells.len();
            if !search.stays_integral(a, MAX_DEPTH) {
                search.cells.truncate(before);
            }
        }
    }
    search
        .cells
        .iter()
        .copied()
        .filter(|&cell| search.is_read_first(cell))
        .take(MAX_CELLS)
        .collect()
}

impl Search<'_> {
    /// Whether `operand` is integral if the cells that it depends on are. It notes those cells.
    fn stays_integral(&mut self, operand: Operand, depth: u32) -> bool {
        let definition = match operand {
            Operand::Reg(reg) if depth > 0 => self.definitions.get(&reg).copied(),
            Operand::Float(constant) => return constant == constant.trunc(),
            _ => None,
        };
        match definition {
            Some(Op::Unary {
                op: Unary::IntToFloat | Unary::Floor | Unary::Truncate,
                ..
            }) => true,
            Some(&Op::Unary {
                op: Unary::Negate | Unary::Abs,
                a,
                ..
            }) => self.stays_integral(a, depth - 1),
            Some(&Op::Binary {
                op: Binary::Add | Binary::Subtract | Binary::Multiply,
                a,
                b,
                ..
            }) => self.stays_integral(a, depth - 1) && self.stays_integral(b, depth - 1),
            Some(&Op::Read { cell, .. }) => self.cell_stays_integral(cell, depth - 1),
            _ => false,
        }
    }

    fn cell_stays_integral(&mut self, cell: Cell, depth: u32) -> bool {
        if self.cells.contains(&cell) {
            return true;
        }
        self.cells.push(cell);
        (0..self.ops.len()).all(|index| match *self.ops[index] {
            Op::Write {
                cell: written,
                from,
            } if written == cell => {
                self.function.type_of(from) == Type::Float && self.stays_integral(from, depth)
            }
            Op::HostCall { ref writes, .. } | Op::Call { ref writes, .. } => !writes.includes(cell),
            _ => true,
        })
    }

    fn is_read_first(&self, wanted: Cell) -> bool {
        let first = self.ops.iter().find(
            |op| matches!(op, Op::Read { cell, .. } | Op::Write { cell, .. } if *cell == wanted),
        );
        matches!(first, Some(Op::Read { .. }))
    }
}

/// Adds blocks that go to `integral` if every cell holds a 32-bit integer, and to `otherwise` if
/// not. Returns the first of them.
pub fn add_test(
    function: &mut Function,
    cells: &[Cell],
    integral: BlockId,
    otherwise: BlockId,
) -> BlockId {
    let mut ir = Builder::extending(std::mem::take(function));
    let test = ir.current();
    for &cell in cells {
        let value = ir.read(Type::Float, cell);
        let integer = ir.unary(Unary::FloatToInt, value);
        let wrapped = ir.unary(Unary::Wrap32, integer);
        let converted = ir.unary(Unary::IntToFloat, wrapped);
        // The bits tell the two zeros apart.
        let before = ir.unary(Unary::FloatToBits, value);
        let after = ir.unary(Unary::FloatToBits, converted);
        ir.guard(Condition::Equal, before, after, otherwise);
        // This changes nothing in memory, but shows range analysis that the cell is integral.
        ir.write(cell, converted);
    }
    ir.jump(integral);
    *function = ir.finish();
    test
}
