//! PEEK and POKE.
//!
//! By name, the offset is checked against the variable's size. By address, each PEEK or POKE has an
//! entry in the region cache, which remembers the variable that it reached last. The runtime does
//! everything else.

use super::{Inlined, Invocation, NO_VALUE};
use crate::compiled::Site;
use crate::interpret::reading_of;
use crate::lower::Lowering;
use crate::lower::values::{At, Elements, Lowered, Overflow, Reference};
use hotline_ir::{
    Binary, BlockId, Condition, Location, Operand, Type as IrType, Unary, Width, Writes,
};
use hotline_memory::Address;
use hotline_runtime::storage::SEEN_BASE;
use hotline_runtime::storage::layout::{FRAMES, GLOBALS, REGION_CACHE, region_cache};
use hotline_runtime::{Inline, Type};
use hotline_syntax::{Argument, Callee, Node};

/// The bytes that PEEK(VAR) can reach without the runtime.
struct ByteRange {
    start: Operand,
    size: Operand,
    /// Where in them the variable or the element that was named starts.
    origin: Operand,
}

impl Lowering<'_> {
    pub(super) fn inline_peek_or_poke(
        &mut self,
        inline: Inline,
        invocation: &Invocation,
    ) -> Inlined {
        match inline {
            Inline::Peek(size) => self.by_address(invocation, size, false, |lowering, at| {
                Lowered::Int(lowering.load_bytes(at, size))
            }),
            Inline::PeekFloat => self.by_address(invocation, 8, false, |lowering, at| {
                let float = lowering.ir.load(IrType::Float, Width::Word, at);
                Lowered::Float(float, Overflow::RuledOut)
            }),
            Inline::Poke(size) => {
                let value = invocation.int(1)?;
                self.by_address(invocation, size, true, |lowering, at| {
                    lowering.store_bytes(at, size, value)
                })
            }
            Inline::PokeFloat => {
                let Lowered::Float(value, _) = invocation.value(1)? else {
                    return None;
                };
                self.by_address(invocation, 8, true, |lowering, at| {
                    lowering.store_bytes(at, 8, value)
                })
            }
            Inline::PeekVariable => self.by_name(invocation, None),
            Inline::PokeVariable if invocation.place(0).is_some_and(|place| place.constant) => None,
            Inline::PokeVariable => self.by_name(invocation, Some(invocation.int(2)?)),
            Inline::VariableAddress => self.variable_address(invocation),
            _ => None,
        }
    }

    fn load_bytes(&mut self, at: Location, size: u8) -> Operand {
        let width = if size == 1 { Width::Byte } else { Width::Word };
        let loaded = self.ir.load(IrType::Int, width, at);
        if matches!(size, 1 | 8) {
            loaded
        } else {
            self.ir
                .binary(Binary::And, loaded, (1_i64 << (8 * size)) - 1)
        }
    }

    fn store_bytes(&mut self, at: Location, size: u8, value: Operand) -> Lowered {
        match size {
            1 => self.ir.store(at, Width::Byte, value),
            8 => self.ir.store(at, Width::Word, value),
            _ => {
                for byte in 0..u32::from(size) {
                    let shift = i64::from(8 * byte);
                    let part = self.ir.binary(Binary::ShiftRightLogical, value, shift);
                    let offset = at.offset + byte;
                    self.ir.store(Location { offset, ..at }, Width::Byte, part);
                }
            }
        }
        self.note_effect();
        NO_VALUE
    }

    /// Gives out an entry of the region cache. Reads share the even entries, and writes the odd
    /// ones.
    fn region_cache_entry(&mut self, is_for_writing: bool) -> Address {
        let pairs = REGION_CACHE.len() as u32 / region_cache::SIZE / 2;
        let pair = self.tables.next_region_cache_pair % pairs;
        self.tables.next_region_cache_pair = pair + 1;
        REGION_CACHE.start + (2 * pair + u32::from(is_for_writing)) * region_cache::SIZE
    }

    /// Finds `size` bytes at an address as the program sees it. The code goes to `missed` unless
    /// they are in the entry's variable.
    fn in_cached_region(
        &mut self,
        entry: Address,
        seen: Operand,
        size: u8,
        missed: BlockId,
    ) -> Location {
        let start = self.load_word(entry + region_cache::SEEN);
        let length = self.load_word(entry + region_cache::LENGTH);
        let offset = self.ir.binary(Binary::Subtract, seen, start);
        self.ir.guard(Condition::Below, offset, length, missed);
        if size > 1 {
            let end = self.ir.binary(Binary::Add, offset, i64::from(size));
            self.ir.guard(Condition::LessOrEqual, end, length, missed);
        }
        Location::element(self.load_word(entry + region_cache::ADDRESS), offset, 1)
    }

    fn fill_region_cache(&mut self, entry: Address, seen: Operand, is_for_writing: bool) {
        let site = self.tables.add_site(Site::CacheRegion {
            entry,
            is_for_writing,
        });
        self.ir.host_call(site, seen, 0, Writes::default());
    }

    fn by_address(
        &mut self,
        invocation: &Invocation,
        size: u8,
        is_for_writing: bool,
        access: impl FnOnce(&mut Self, Location) -> Lowered,
    ) -> Inlined {
        let seen = invocation.int(0)?;
        let entry = self.region_cache_entry(is_for_writing);
        Some(self.with_slow_path(
            |lowering, slow| {
                if size > 1 {
                    let excess = lowering.ir.binary(Binary::And, seen, i64::from(size - 1));
                    lowering.ir.guard(Condition::Equal, excess, 0, slow);
                }
                let at = lowering.in_cached_region(entry, seen, size, slow);
                Ok(access(lowering, at))
            },
            |lowering| {
                lowering.fill_region_cache(entry, seen, is_for_writing);
                lowering.call_builtin(invocation)
            },
        ))
    }

    /// VARADDR has nothing to do for an array or a string whose address has been given out already.
    fn variable_address(&mut self, invocation: &Invocation) -> Inlined {
        let (ty, address) = match (invocation.array(0), invocation.place(0)) {
            (Some(array), _) => (array.element, array.address),
            (_, Some(place)) if matches!(place.at, At::Memory(_)) => {
                (place.ty, self.address_of(&place))
            }
            _ => return None,
        };
        ty.scalar()?;
        let entry = self.region_cache_entry(false);
        Some(self.with_slow_path(
            |lowering, slow| {
                let is_local = lowering.is_in_frames(address);
                lowering.ir.guard(Condition::Equal, is_local, 0, slow);
                let seen = lowering.ir.binary(Binary::Add, address, SEEN_BASE);
                lowering.in_cached_region(entry, seen, 1, slow);
                Ok(Lowered::Int(seen))
            },
            |lowering| {
                let seen = lowering.call_builtin(invocation)?;
                let seen = lowering.int(seen)?;
                lowering.fill_region_cache(entry, seen, false);
                Ok(Lowered::Int(seen))
            },
        ))
    }

    /// Whether an argument calls a FUNCTION that may reach an ERASE or a REDIM. The array that was
    /// named before it may then be gone, which only the runtime can tell.
    fn arguments_may_free_arrays(&self, invocation: &Invocation) -> bool {
        let mut may_free = false;
        self.visit_with_hot_texts(Node::Builtin(invocation.call), &mut |node| {
            if let Node::Routine(call) = node {
                may_free |= match call.callee {
                    Callee::Known(id) => self.analysis.may_rebind(self.program.routine(id).body),
                    Callee::Named(_) => true,
                };
            }
        });
        may_free
    }

    /// Lowers PEEK(VAR), or POKE VAR if there is a value.
    fn by_name(&mut self, invocation: &Invocation, value: Option<Operand>) -> Inlined {
        if self.arguments_may_free_arrays(invocation) {
            return None;
        }
        let offset = invocation.int(1)?;
        let Some(range) = self.byte_range_of(invocation) else {
            let place = invocation.place(0)?;
            return self.speculatively(invocation, |lowering, outside| {
                Ok(lowering.byte_of_number(&place, offset, value, outside))
            });
        };
        self.speculatively(invocation, |lowering, outside| {
            let offset = lowering.plus(range.origin, offset);
            lowering
                .ir
                .guard(Condition::Below, offset, range.size, outside);
            let at = Location::element(range.start, offset, 1);
            Ok(match value {
                Some(value) => lowering.store_bytes(at, 1, value),
                None => Lowered::Int(lowering.load_bytes(at, 1)),
            })
        })
    }

    /// The bytes that the first argument reaches. Returns `None` for a number that is not known to
    /// lie in an array.
    fn byte_range_of(&mut self, invocation: &Invocation) -> Option<ByteRange> {
        let origin = Operand::Int(0);
        if let Some(array) = invocation.array(0) {
            let is_whole = self.named_array(invocation).is_some()
                && array.stride == self.size_of(array.element);
            let size = if is_whole {
                self.bytes_of(array)
            } else {
                Operand::Int(self.size_of(array.element).into())
            };
            let size = self.size_if_allocated(array, size);
            return Some(ByteRange {
                start: array.address,
                size,
                origin,
            });
        }
        let place = invocation.place(0)?;
        let address = self.address_of(&place);
        if let Some(array) = self.named_array(invocation) {
            let origin = self.ir.binary(Binary::Subtract, address, array.address);
            let size = self.bytes_of(&array);
            let size = self.size_if_allocated(&array, size);
            return Some(ByteRange {
                start: array.address,
                size,
                origin,
            });
        }
        let size = Operand::Int(self.size_of(place.ty).into());
        (!place.ty.is_number()).then_some(ByteRange {
            start: address,
            size,
            origin,
        })
    }

    /// Gives `size`, or 0 for an array that was left out of a call or is a member of a lone
    /// structure. Those are left to the runtime.
    fn size_if_allocated(&mut self, array: &Elements, size: Operand) -> Operand {
        let is_global = self
            .ir
            .compare(Condition::Less, array.address, i64::from(GLOBALS.end));
        let is_local = self.is_in_frames(array.address);
        let is_elsewhere = self.ir.binary(Binary::Or, is_global, is_local);
        self.ir.select(is_elsewhere, 0, size)
    }

    /// Gives 1 if an address lies in a call's frame, and otherwise 0.
    fn is_in_frames(&mut self, address: Operand) -> Operand {
        let start = i64::from(FRAMES.start);
        let offset = self.ir.binary(Binary::Subtract, address, start);
        self.ir
            .compare(Condition::Below, offset, FRAMES.len() as i64)
    }

    fn size_of(&self, ty: Type) -> u32 {
        self.runtime.structures().size_of(ty)
    }

    fn bytes_of(&mut self, array: &Elements) -> Operand {
        let stride = Operand::Int(array.stride.into());
        array.counts.iter().fold(stride, |bytes, &count| {
            self.ir.binary(Binary::Multiply, bytes, count)
        })
    }

    /// The array that the first argument is, or is an element of.
    fn named_array(&mut self, invocation: &Invocation) -> Option<Elements> {
        let Argument::Variable(variable) = invocation.call.arguments.first()? else {
            return None;
        };
        let reading = reading_of(self.runtime, self.now.shape, variable);
        if !reading.members.is_empty() {
            return None;
        }
        let binding = self.runtime.lookup(self.now.shape, reading.name)?;
        self.elements(reading.name, binding).ok()
    }

    /// The number may be in a register, so the byte is shifted out of it or into it.
    fn byte_of_number(
        &mut self,
        place: &Reference,
        offset: Operand,
        value: Option<Operand>,
        outside: BlockId,
    ) -> Lowered {
        self.ir.guard(Condition::Below, offset, 8, outside);
        let shift = self.ir.binary(Binary::Multiply, offset, 8);
        let mut bits = self.load_number(place);
        if place.ty == Type::Float {
            bits = self.ir.unary(Unary::FloatToBits, bits);
        }
        let Some(value) = value else {
            let shifted = self.ir.binary(Binary::ShiftRightLogical, bits, shift);
            return Lowered::Int(self.ir.binary(Binary::And, shifted, 0xFF));
        };
        let mut changed = self.with_field(bits, 0xFF, shift, value);
        if place.ty == Type::Float {
            changed = self.ir.unary(Unary::BitsToFloat, changed);
        }
        self.store_number(place, changed);
        NO_VALUE
    }
}
