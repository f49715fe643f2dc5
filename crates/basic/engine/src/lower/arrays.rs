//! Finds an array's elements, and checks indices against its bounds.

use super::values::{At, Bound, Elements, Lowered, Operands, Reference};
use super::{Lower, Lowering};
use crate::compiled::Unsupported;
use hotline_ir::{Binary, Cell, Condition, Location, Operand, Type as IrType, Unary};
use hotline_runtime::storage::{Binding, Home, layout};
use hotline_runtime::{Failure, Inline};
use hotline_syntax::{Argument, Expression, ExpressionKind, Name};

impl Lowering<'_> {
    pub(super) fn subscripts(&mut self, written: Option<&[Expression]>) -> Lower<Option<Operands>> {
        let Some(written) = written else {
            return Ok(None);
        };
        // Every index is evaluated before the first is checked, so an effect may come between.
        let checks_retry = self.defers_overflow();
        let subscript = |index| {
            if self.for_native && checks_retry {
                self.unsigned_index(index)
            } else {
                self.index(index)
            }
        };
        written
            .iter()
            .map(subscript)
            .collect::<Lower<_>>()
            .map(Some)
    }

    fn index(&mut self, written: &Expression) -> Lower<Operand> {
        let index = self.expression(written)?;
        self.int(index)
    }

    /// The `x` of an expression that is `INT(x)`.
    fn argument_of_int<'e>(&self, expression: &'e Expression) -> Option<&'e Expression> {
        let ExpressionKind::Builtin(call) = &expression.kind else {
            return None;
        };
        let inline = self.runtime.library().get(call.builtin).inline;
        match (inline, &call.arguments[..]) {
            (Some(Inline::Int), [Argument::Value(number, _)]) => Some(number),
            _ => None,
        }
    }

    /// Lowers an index, and speculates that it is not negative. That makes a float simpler to
    /// convert, and holds for any index inside the bounds.
    fn unsigned_index(&mut self, written: &Expression) -> Lower<Operand> {
        let floored = self.argument_of_int(written);
        let float = match (self.expression(floored.unwrap_or(written))?, floored) {
            (Lowered::Float(float @ Operand::Reg(_), _), _) => float,
            (number, Some(_)) => self.float(number)?,
            (index, None) => return self.int(index),
        };
        self.assume(Condition::GreaterOrEqual, float, 0.0);
        let conversion = if floored.is_some() {
            Unary::FloatToInt
        } else {
            Unary::RoundToInt
        };
        Ok(self.ir.unary(conversion, float))
    }

    /// Returns how many elements an array with these dimensions has.
    pub(super) fn product(&mut self, counts: &[Operand]) -> Operand {
        counts.iter().fold(Operand::Int(1), |product, &count| {
            self.ir.binary(Binary::Multiply, product, count)
        })
    }

    pub(super) fn write_descriptor(&mut self, home: Home, address: Operand, counts: &[Operand]) {
        for (at, &word) in (0..).zip([&address].into_iter().chain(counts)) {
            self.ir.write(self.cell_at(home, 8 * at), word);
        }
    }

    pub(super) fn elements(&mut self, name: Name, binding: Binding) -> Lower<Elements> {
        if binding.kind.rank == 0 {
            return Err(Unsupported::Fails);
        }
        let is_settled = self.is_settled(name, binding);
        let mut word = |at: u32| match self.cell_at(binding.home, 8 * at) {
            Cell::Global(address) if is_settled => Operand::Int(self.runtime.memory().int(address)),
            cell => self.ir.read(IrType::Int, cell),
        };
        let address = word(0);
        let counts = (1..=binding.kind.rank.into())
            .map(word)
            .collect::<Operands>();
        let element = binding.kind.ty;
        // The limit changes nothing, but shows the optimiser that an element inside the bounds is
        // near.
        let max_count = layout::HEAP.len() as i64
            / i64::from(self.runtime.structures().size_of(element).max(1));
        let clamped = |count| {
            if !self.for_native {
                return count;
            }
            let is_possible = self.ir.compare(Condition::Below, count, max_count);
            self.ir.select(is_possible, count, max_count)
        };
        let counts = counts.into_iter().map(clamped).collect();
        Ok(Elements {
            address,
            element,
            stride: self.runtime.structures().size_of(element),
            counts,
        })
    }

    pub(super) fn pick(&mut self, elements: Elements, indices: Option<Operands>) -> Lower<Bound> {
        let indices = match indices {
            Some(indices) if indices.is_empty() && !elements.counts.is_empty() => {
                return Ok(Bound::Array(elements));
            }
            Some(indices) if indices.len() == elements.counts.len() && !indices.is_empty() => {
                indices
            }
            None if elements.counts.is_empty() => Operands::new(),
            _ => return Err(Unsupported::Fails),
        };
        let checked = indices
            .iter()
            .zip(&elements.counts)
            .map(|(&index, &count)| self.checked_index(index, count));
        let offsets: Operands = checked.collect();
        let from_last = offsets
            .into_iter()
            .zip(elements.counts.iter().copied())
            .rev();
        let position = from_last.reduce(|(inner, _), (offset, count)| {
            let scaled = self.ir.binary(Binary::Multiply, inner, count);
            (self.ir.binary(Binary::Add, scaled, offset), count)
        });
        let location = match (position, elements.stride) {
            (None, _) => Location::at(elements.address, 0),
            (Some((position, _)), 8) => Location::element(elements.address, position, 8),
            (Some((position, _)), stride) => {
                let bytes = self
                    .ir
                    .binary(Binary::Multiply, position, i64::from(stride));
                Location::element(elements.address, bytes, 1)
            }
        };
        Ok(Bound::Place(Reference {
            ty: elements.element,
            constant: false,
            at: At::Memory(location),
        }))
    }

    /// Checks an index against its bounds, and returns it counted from 0.
    fn checked_index(&mut self, index: Operand, count: Operand) -> Operand {
        let base = i64::from(self.runtime.options().base);
        let offset = if base == 0 {
            index
        } else {
            self.ir.binary(Binary::Subtract, index, base)
        };
        if self.now.can_retry {
            self.assume(Condition::Below, offset, count);
        } else {
            let outside = self.cold(|lowering| {
                lowering.check(Condition::GreaterOrEqual, index, base, Failure::IndexTooLow);
                let too_high = lowering.raise(Failure::IndexTooHigh);
                lowering.ir.jump(too_high);
            });
            self.ir.guard(Condition::Below, offset, count, outside);
        }
        offset
    }
}
