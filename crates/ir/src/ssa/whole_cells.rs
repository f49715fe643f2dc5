//! Finds the float cells that a loop uses as integers, and tests that they are whole on the way into a copy
//! of it. Range analysis then gives them integer shadows there.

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

/// The cells that, if whole at the start of a round, keep whole what the loop converts to integers.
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
            if !search.stays_whole(a, MAX_DEPTH) {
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
    /// Notes the cells that this depends on.
    fn stays_whole(&mut self, operand: Operand, depth: u32) -> bool {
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
            }) => self.stays_whole(a, depth - 1),
            Some(&Op::Binary {
                op: Binary::Add | Binary::Subtract | Binary::Multiply,
                a,
                b,
                ..
            }) => self.stays_whole(a, depth - 1) && self.stays_whole(b, depth - 1),
            Some(&Op::Read { cell, .. }) => self.cell_stays_whole(cell, depth - 1),
            _ => false,
        }
    }

    fn cell_stays_whole(&mut self, cell: Cell, depth: u32) -> bool {
        if self.cells.contains(&cell) {
            return true;
        }
        self.cells.push(cell);
        (0..self.ops.len()).all(|index| match *self.ops[index] {
            Op::Write {
                cell: written,
                from,
            } if written == cell => {
                self.function.type_of(from) == Type::Float && self.stays_whole(from, depth)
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

/// Adds blocks that go to `whole` if every cell holds a 32-bit integer, and to `otherwise` if not.
pub fn add_test(
    function: &mut Function,
    cells: &[Cell],
    whole: BlockId,
    otherwise: BlockId,
) -> BlockId {
    let mut ir = Builder::extending(std::mem::take(function));
    let test = ir.current();
    for &cell in cells {
        let value = ir.read(Type::Float, cell);
        let conversions = [Unary::FloatToInt, Unary::Wrap32, Unary::IntToFloat];
        let converted = conversions
            .into_iter()
            .fold(value, |value, op| ir.unary(op, value));
        // The bits tell the two zeros apart.
        let [before, after] = [value, converted].map(|float| ir.unary(Unary::FloatToBits, float));
        ir.guard(Condition::Equal, before, after, otherwise);
        // This changes nothing in memory, but shows what the cell is.
        ir.write(cell, converted);
    }
    ir.jump(whole);
    *function = ir.finish();
    test
}
