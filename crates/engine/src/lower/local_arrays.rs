//! Makes and frees the arrays of a call. Small ones go on a stack, with no call of the runtime.

use super::places::{At, Operands, Reference};
use super::{Lower, Lowered, Lowering, Unsupported};
use crate::tiers::{Site, Work};
use hotline_ir::{Binary, Condition, Location, Operand, Type as IrType, Width};
use hotline_runtime::storage::{Binding, ShapeId, layout};
use hotline_runtime::{Returns, Type};
use hotline_syntax::*;

/// The runtime clears more than this sooner than a loop would.
const MOST_STACKED_ELEMENTS: i64 = 128;
const MOST_STACKED_DIMENSIONS: usize = 3;

fn word(address: u32) -> Location {
    Location::at(i64::from(address), 0)
}

impl Lowering<'_> {
    pub(super) fn make_array(
        &mut self,
        shape: ShapeId,
        binding: Binding,
        declaration: &Declaration,
    ) -> Lower<()> {
        // The bounds are evaluated without the array, yet their temporaries must lie beyond it.
        self.now.free = self.now.free.max(self.runtime.shapes.get(shape).size);
        let bound = |bound| self.expression(bound).and_then(|bound| self.int(bound));
        let bounds: Operands = declaration.bounds.iter().flatten().map(bound).collect::<Lower<_>>()?;
        let (element, extra) = (binding.kind.ty, 1 - i64::from(self.runtime.options.base));
        let counts: Operands = bounds.iter().map(|&bound| self.plus(bound, Operand::Int(extra))).collect();
        let address = match self.elements_to_stack(element, &counts) {
            Some(count) => self.stack_array(element, count, &bounds)?,
            None => self.allocate_array(element, &bounds)?,
        };
        self.write_descriptor(binding.home, address, &counts);
        self.enter_shape(shape);
        let values = match (&declaration.initial, &counts[..]) {
            (Initial::None, _) => &[][..],
            (Initial::List(values), [Operand::Int(count)])
                if *count == values.len() as i64 && element.scalar().is_some() =>
            {
                values
            }
            _ => return Err(Unsupported("it has a list of values")),
        };
        for (position, value) in (0..).zip(values) {
            let at = At::Memory(Location::at(address, position * self.runtime.structures.size_of(element)));
            let value = self.expression(value)?;
            self.store(&Reference { ty: element, constant: false, at }, value)?;
        }
        Ok(())
    }

    fn allocate_array(&mut self, element: Type, bounds: &[Operand]) -> Lower<Operand> {
        let values = bounds.iter().copied().map(Lowered::Int).collect();
        let address = self.request_of_values(Work::NewArray(element), values, Some(Returns::Int))?;
        self.int(address)
    }

    /// The interpreter puts every array on the heap, so a program that can see addresses does so here too.
    fn elements_to_stack(&self, element: Type, counts: &[Operand]) -> Option<u32> {
        let total = counts.iter().try_fold(1, |total, count| match *count {
            Operand::Int(count @ 2..=MOST_STACKED_ELEMENTS) if total * count <= MOST_STACKED_ELEMENTS => {
                Some(total * count)
            }
            _ => None,
        })?;
        let is_plain = element.scalar().is_some() && counts.len() <= MOST_STACKED_DIMENSIONS;
        (is_plain && !self.analysis.exposes_variables).then_some(total as u32)
    }

    fn stack_array(&mut self, element: Type, count: u32, bounds: &[Operand]) -> Lower<Operand> {
        let (address, done, no_room) = (self.ir.reg(IrType::Int), self.ir.block(), self.ir.cold_block());
        let stride = self.runtime.structures.size_of(element);
        let used = self.ir.load(IrType::Int, Width::Word, word(layout::STACKED_BYTES));
        let wanted = self.ir.binary(Binary::Add, used, i64::from((count * stride).next_multiple_of(8)));
        let room = self.ir.load(IrType::Int, Width::Word, word(layout::ROOM_TO_STACK));
        self.ir.guard(Condition::LessOrEqual, wanted, room, no_room);
        self.ir.store(word(layout::STACKED_BYTES), Width::Word, wanted);
        let stacked = self.ir.binary(Binary::Add, used, i64::from(layout::STACKED_ARRAYS.start));
        self.ir.assign(address, stacked);
        let width = if element.is_number() { Width::Word } else { Width::Byte };
        self.clear(Location::at(stacked, 0), width, stride, count * stride);
        self.ir.jump(done);
        self.ir.switch_to(no_room);
        let allocated = self.allocate_array(element, bounds)?;
        self.ir.assign(address, allocated);
        self.ir.jump(done);
        self.ir.switch_to(done);
        Ok(address.into())
    }

    /// Frees the arrays that the current call has made, the last first.
    pub(super) fn free_arrays(&mut self) {
        let descriptors: Vec<u32> = self.runtime.shapes.owned_arrays(self.now.shape).collect();
        for descriptor in descriptors {
            let address = self.ir.read(IrType::Int, self.cell(descriptor));
            let (done, on_heap) = (self.ir.block(), self.ir.cold_block());
            self.ir.guard(Condition::Less, address, i64::from(layout::STACKED_ARRAYS.end), on_heap);
            let below = self.ir.binary(Binary::Subtract, address, i64::from(layout::STACKED_ARRAYS.start));
            self.ir.store(word(layout::STACKED_BYTES), Width::Word, below);
            self.ir.jump(done);
            self.ir.switch_to(on_heap);
            let site = self.tiers.add_site(Site::FreeArray);
            self.ir.service(site, address, 0, Default::default());
            self.note_effect();
            self.ir.jump(done);
            self.ir.switch_to(done);
        }
    }
}
