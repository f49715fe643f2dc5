//! SORT and STRUCT SORT.

use crate::structures::members;
use hotline_board::Builds;
use hotline_board::costs::{Cost, Work};
use hotline_memory::Memory;
use hotline_runtime::{Arguments, Array, Builtin, Exposure, Result, Runtime, Type, command, fail};
use std::cmp::Ordering;
use std::ops::Range;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("SORT array() [, index(), flags%, start%, count%]",
        "Sorts an array. Flags: 1 reverses, 2 ignores case, 4 counts empty strings as highest.",
        sort).cost(Cost::ESTIMATE.with(Work::Sort)),
    command("STRUCT SORT array_member() [, flags%]",
        "Sorts an array of structures by a member, as in a().name. The flags are SORT's.",
        sort_structures)
        .exposing(Exposure::Bytes).only_on(Builds::NotMinimal),
];

/// Compares an array's elements, given their positions.
#[derive(Clone, Copy)]
struct Order {
    keys: Array,
    reversed: bool,
    ignores_case: bool,
    empty_is_highest: bool,
}

/// Turns a float's bits into an integer that sorts as the float does, and back again.
fn ordered_bits(bits: i64) -> i64 {
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}

impl Order {
    fn new(keys: Array, flags: i64) -> Self {
        Self {
            keys,
            reversed: flags & 1 != 0,
            ignores_case: flags & 2 != 0,
            empty_is_highest: flags & 4 != 0,
        }
    }

    /// Returns an integer that sorts as the number at a position does.
    #[inline]
    fn rank(&self, memory: &Memory, position: u32) -> i64 {
        let address = self.keys.place(position as usize).address;
        let rank = match self.keys.element {
            // Adding zero makes -0 and 0 alike.
            Type::Float => ordered_bits((memory.float(address) + 0.0).to_bits() as i64),
            _ => memory.int(address),
        };
        if self.reversed { !rank } else { rank }
    }

    fn compare(&self, memory: &Memory, a: u32, b: u32) -> Ordering {
        if self.keys.element.is_number() {
            return self.rank(memory, a).cmp(&self.rank(memory, b));
        }
        let text_at = |position: u32| {
            let address = self.keys.place(position as usize).address;
            memory.bytes(address + 1, memory.byte(address).into())
        };
        let positions = if self.reversed { [b, a] } else { [a, b] };
        let [a, b] = positions.map(text_at);
        if self.empty_is_highest && a.is_empty() != b.is_empty() {
            b.len().cmp(&a.len())
        } else if self.ignores_case {
            a.iter()
                .map(u8::to_ascii_uppercase)
                .cmp(b.iter().map(u8::to_ascii_uppercase))
        } else {
            a.cmp(b)
        }
    }

    fn positions(&self) -> Range<u32> {
        0..self.keys.count() as u32
    }

    /// Returns the positions in sorted order. Equal elements keep their order.
    fn stable(&self, memory: &Memory) -> Vec<u32> {
        if self.keys.element.is_number() {
            let mut ranked: Vec<_> = self
                .positions()
                .map(|at| (self.rank(memory, at), at))
                .collect();
            ranked.sort_unstable();
            return ranked.into_iter().map(|(_, position)| position).collect();
        }
        let mut positions: Vec<u32> = self.positions().collect();
        positions.sort_by(|&a, &b| self.compare(memory, a, b));
        positions
    }

    /// Sorts numbers in place, for a call that wants no index array.
    fn sort_numbers(&self, memory: &mut Memory) {
        let mut ranks: Vec<i64> = self
            .positions()
            .map(|position| self.rank(memory, position))
            .collect();
        ranks.sort_unstable();
        for (place, rank) in self.keys.places().zip(ranks) {
            let rank = if self.reversed { !rank } else { rank };
            let bits = if place.ty == Type::Float {
                ordered_bits(rank)
            } else {
                rank
            };
            memory.set_int(place.address, bits);
        }
    }
}

/// Reorders the first `size` bytes of each element. `positions` says where each is to come from.
fn rearrange(memory: &mut Memory, elements: Array, size: u32, positions: &[u32]) {
    let mut sorted = Vec::with_capacity(positions.len() * size as usize);
    for &position in positions {
        let address = elements.place(position as usize).address;
        sorted.extend_from_slice(memory.bytes(address, size as usize));
    }
    for (place, bytes) in elements.places().zip(sorted.chunks_exact(size as usize)) {
        memory
            .bytes_mut(place.address, bytes.len())
            .copy_from_slice(bytes);
    }
}

fn sort(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let mut part = args.array(0)?;
    let base = i64::from(runtime.options().base);
    if part.rank != 1 || part.element.scalar().is_none() {
        fail!("Invalid variable");
    }
    let index = if args.has(1) {
        Some(args.integers(1)?.of_rank(1)?)
    } else {
        None
    };
    if index.is_some_and(|index| index.count != part.count()) {
        fail!("Array size mismatch");
    }
    let flags = args.int_in(2, 0, 7)?;
    let count = part.count() as i64;
    let first = args.int_in_or(3, base, base + count - 1, base)? - base;
    part.counts[0] = args.int_in_or(4, 1, count - first, count - first)? as u32;
    part.address = part.place(first as usize).address;
    let order = Order::new(part, flags);
    if index.is_none() && part.element.is_number() {
        runtime.check_room_for_copies(part.count() * size_of::<i64>())?;
        order.sort_numbers(runtime.memory_mut());
        return Ok(());
    }
    let size = runtime.structures().size_of(part.element);
    // The ranked positions are held while the elements are copied.
    runtime.check_room_for_copies(part.count() * (size_of::<(i64, u32)>() + size as usize))?;
    let positions = order.stable(runtime.memory());
    rearrange(runtime.memory_mut(), part, size, &positions);
    let Some(index) = index else { return Ok(()) };
    index.set_each_int(runtime.memory_mut(), |_, at| {
        let moved = at
            .checked_sub(first as usize)
            .and_then(|at| positions.get(at));
        Ok(base + moved.map_or(at as i64, |&position| first + i64::from(position)))
    })
}

fn sort_structures(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let keys = members(args, 0)?;
    let size = (keys.count() as u32 * keys.stride).next_multiple_of(8);
    let block = runtime.array_block_at(keys.address);
    let Some((address, _)) = block.filter(|&(_, bytes)| bytes == size) else {
        fail!("Expected a structure array");
    };
    let order = Order::new(keys, args.int_in(1, 0, 7)?);
    runtime.check_room_for_copies(keys.count() * size_of::<u32>() + size as usize)?;
    let mut positions: Vec<u32> = order.positions().collect();
    // This is Shell's sort with halving gaps, so that equal elements end up in the board's order.
    let mut gap = positions.len() / 2;
    while gap > 0 {
        for mut at in gap..positions.len() {
            runtime.check_break()?;
            while at >= gap
                && order
                    .compare(runtime.memory(), positions[at - gap], positions[at])
                    .is_gt()
            {
                positions.swap(at - gap, at);
                at -= gap;
            }
        }
        gap /= 2;
    }
    let structures = Array { address, ..keys };
    rearrange(runtime.memory_mut(), structures, keys.stride, &positions);
    Ok(())
}
