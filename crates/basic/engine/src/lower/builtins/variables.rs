//! BOUND, and the STRUCT commands on single structures.

use super::{Inlined, Invocation, NO_VALUE};
use crate::lower::loads_and_stores::MAX_BYTES_COPIED;
use crate::lower::values::{Lowered, Reference};
use crate::lower::{Lower, Lowering};
use hotline_ir::{Binary, Operand};
use hotline_runtime::{Inline, Type};

impl Lowering<'_> {
    pub(super) fn inline_of_variables(
        &mut self,
        inline: Inline,
        invocation: &Invocation,
    ) -> Inlined {
        match inline {
            Inline::Bound => {
                let base = i64::from(self.runtime.options().base);
                let counts = &invocation.array(0)?.counts;
                let bound = match invocation.int(1).unwrap_or(Operand::Int(1)) {
                    Operand::Int(0) => Operand::Int(base),
                    Operand::Int(dimension @ 1..) => {
                        let count = *counts.get(dimension as usize - 1)?;
                        self.ir.binary(Binary::Add, count, base - 1)
                    }
                    _ => return None,
                };
                Some(Ok(Lowered::Int(bound)))
            }
            Inline::ClearStructure => {
                let place = self.small_structure(invocation, 0)?;
                self.note_store(&place);
                self.reset(&place, self.now.shape);
                Some(Ok(NO_VALUE))
            }
            Inline::CopyStructure | Inline::SwapStructures => {
                let first = self.small_structure(invocation, 0)?;
                let second = invocation.place(1).filter(|second| second.ty == first.ty)?;
                let swaps = matches!(inline, Inline::SwapStructures);
                Some(self.copy_or_swap(&first, &second, swaps).map(|()| NO_VALUE))
            }
            _ => None,
        }
    }

    fn small_structure(&self, invocation: &Invocation, at: usize) -> Option<Reference> {
        let is_small = |ty| {
            matches!(ty, Type::Structure(_))
                && self.runtime.structures().size_of(ty) <= MAX_BYTES_COPIED
        };
        invocation.place(at).filter(|place| is_small(place.ty))
    }

    fn copy_or_swap(&mut self, first: &Reference, second: &Reference, swaps: bool) -> Lower<()> {
        let mut value = self.load(first);
        if swaps {
            value = self.snapshot(value)?;
            let other = self.load(second);
            self.store(first, other)?;
        }
        self.store(second, value)
    }
}
