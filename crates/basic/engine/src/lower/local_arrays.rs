//! Makes and frees the arrays of a call. Small ones go on a stack, with no call of the runtime.

use super::declarations::MAX_STORES_IN_A_ROW;
use super::values::{Lowered, Operands, Reference};
use super::{Lower, Lowering};
use crate::compiled::{Site, Work};
use hotline_board::Change;
use hotline_ir::{
    Binary, BlockId, Condition, Location, MAX_FILL, Op, Operand, Type as IrType, Width,
};
use hotline_runtime::storage::layout::{self, stacked};
use hotline_runtime::storage::{Binding, ShapeId};
use hotline_runtime::{Exposure, Returns, Type};
use hotline_syntax::{Declaration, Storage};

const _: () = assert!(stacked::MAX_BYTES <= MAX_FILL);

impl Lowering<'_> {
    pub(super) fn make_array(
        &mut self,
        shape: ShapeId,
        binding: Binding,
        storage: Storage,
        declaration: &Declaration,
    ) -> Lower<()> {
        // The bounds are evaluated without the array, yet their temporaries must lie beyond it.
        self.now.free = self.now.free.max(self.runtime.shapes().get(shape).size);
        let mark = self.progress_mark();
        let bound = |bound| self.expression(bound).and_then(|bound| self.int(bound));
        let bounds: Operands = declaration
            .bounds
            .iter()
            .flatten()
            .map(bound)
            .collect::<Lower<_>>()?;
        let element = binding.kind.ty;
        let extra = Operand::Int(1 - i64::from(self.runtime.options().base));
        let counts: Operands = bounds
            .iter()
            .map(|&bound| self.plus(bound, extra))
            .collect();
        let values = bounds.iter().copied().map(Lowered::Int).collect();
        let address = self.with_slow_path(
            |lowering, slow| {
                let address = lowering.stack_array(element, &counts, shape, slow);
                Ok(Lowered::Int(address))
            },
            |lowering| {
                lowering.call_runtime_with_values(
                    Work::NewArray(element),
                    values,
                    Some(Returns::Int),
                )
            },
        )?;
        let address = self.int(address)?;
        self.write_descriptor(binding.home, address, &counts);
        self.enter_shape(shape);
        let count = self.product(&counts);
        if storage == Storage::Result {
            self.set_array_result(address, count);
        }
        let first = Reference::in_memory(element, address);
        self.initialise(mark, declaration, first, count)
    }

    /// Does what the runtime's `allocate_local` does, or goes to `slow` where there may be more to
    /// it.
    fn stack_array(
        &mut self,
        element: Type,
        counts: &[Operand],
        shape: ShapeId,
        slow: BlockId,
    ) -> Operand {
        let max_bytes = i64::from(stacked::MAX_BYTES);
        let stride = self.runtime.structures().size_of(element);
        let is_possible = stride > 0 && counts.len() <= self.runtime.settings().limits.dimensions;
        self.ir
            .guard(Condition::NotEqual, i64::from(is_possible), 0, slow);
        let mut bytes = Operand::Int(stride.into());
        let has_single_elements = self.runtime.firmware().has(Change::SingleElementDimension);
        let min_count: i64 = if has_single_elements { 1 } else { 2 };
        for &count in counts {
            let beyond_min = self.ir.binary(Binary::Subtract, count, min_count);
            self.ir.guard(Condition::Below, beyond_min, max_bytes, slow);
            bytes = self.ir.binary(Binary::Multiply, bytes, count);
            self.ir
                .guard(Condition::LessOrEqual, bytes, max_bytes, slow);
        }
        let size = self.ir.binary(Binary::Add, bytes, 7);
        let size = self.ir.binary(Binary::And, size, !7);
        let used = self.load_word(layout::STACKED_BYTES);
        let wanted = self.ir.binary(Binary::Add, used, size);
        let room = self.load_word(layout::ROOM_TO_STACK);
        self.ir.guard(Condition::LessOrEqual, wanted, room, slow);
        self.store_word(layout::STACKED_BYTES, wanted);
        // Only a built-in that sees a variable's bytes looks for the size of the array that holds
        // it.
        if self.exposure(shape) >= Exposure::Bytes {
            self.ir
                .store(Location::at(wanted, stacked::SIZES), Width::Word, size);
        }
        let address = self
            .ir
            .binary(Binary::Add, used, i64::from(layout::STACKED_ARRAYS.start));
        let needs_only_lengths =
            matches!(element, Type::Text(_)) && !self.shows_stale_bytes(element, shape);
        match (bytes, size) {
            (Operand::Int(bytes @ 1..), _)
                if needs_only_lengths
                    && bytes <= i64::from(stride) * i64::from(MAX_STORES_IN_A_ROW) =>
            {
                for offset in (0..bytes.min(max_bytes) as u32).step_by(stride as usize) {
                    self.ir.store(Location::at(address, offset), Width::Byte, 0);
                }
            }
            (_, Operand::Int(size)) => self.clear(address, size.clamp(0, max_bytes) as u32),
            _ => self.ir.push(Op::FillBytes {
                to: address,
                length: size,
                byte: Operand::Int(0),
            }),
        }
        address
    }

    /// Frees the arrays that the current call has made, the last first.
    pub(super) fn free_arrays(&mut self) {
        let descriptors: Vec<u32> = self.runtime.shapes().owned_arrays(self.now.shape).collect();
        for descriptor in descriptors {
            let address = self.ir.read(IrType::Int, self.cell(descriptor));
            let done = self.ir.block();
            let by_runtime = self.ir.cold_block();
            let stack_end = i64::from(layout::STACKED_ARRAYS.end);
            self.ir
                .guard(Condition::Less, address, stack_end, by_runtime);
            if self.exposure(self.now.shape) == Exposure::Address {
                let exposed = self.load_word(layout::EXPOSED_STACKED_ARRAYS);
                self.ir.guard(Condition::Equal, exposed, 0, by_runtime);
            }
            let stack_start = i64::from(layout::STACKED_ARRAYS.start);
            let below = self.ir.binary(Binary::Subtract, address, stack_start);
            self.store_word(layout::STACKED_BYTES, below);
            self.ir.jump(done);
            self.ir.switch_to(by_runtime);
            let site = self.tables.add_site(Site::FreeArray);
            self.ir.host_call(site, address, 0, Default::default());
            self.note_effect();
            self.ir.jump(done);
            self.ir.switch_to(done);
        }
    }
}
