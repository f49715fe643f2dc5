//! The addresses that a program sees through VARADDR, PEEK and POKE.
//!
//! Only a variable whose address has been taken can be reached, and only while it exists.

use super::layout;
use crate::{Place, Result, Runtime, fail};
use hotline_memory::Address;
use std::collections::BTreeMap;

/// Where the board's RAM starts. A global or an array is seen at this plus its own address.
const SEEN_BASE: i64 = 0x2000_0000;

#[derive(Default)]
pub struct AddressSpace {
    /// By the address that the program sees.
    regions: BTreeMap<i64, Region>,
    /// The regions that lie in frames, in order. Frames lie at other addresses in each tier, so these
    /// are seen at addresses that are handed out in turn.
    locals: Vec<i64>,
}

#[derive(Clone, Copy)]
struct Region {
    address: Address,
    size: u32,
    writable: bool,
}

impl AddressSpace {
    /// Withdraws the global or the block of the heap that starts at `address`.
    pub(super) fn hide(&mut self, address: Address) {
        self.regions.remove(&(SEEN_BASE + i64::from(address)));
    }

    fn region_at(&self, seen: i64) -> Option<(i64, Region)> {
        let (&start, &region) = self.regions.range(..=seen).next_back()?;
        (seen - start < region.size.into()).then_some((start, region))
    }

    fn place_for_local(&mut self, region: Region) -> i64 {
        let holds = |seen: &&i64| {
            let known = self.regions[*seen];
            known.address <= region.address && region.address + region.size <= known.address + known.size
        };
        if let Some(seen) = self.locals.iter().find(holds) {
            return seen + i64::from(region.address - self.regions[seen].address);
        }
        let after = |seen: &i64| seen + i64::from(self.regions[seen].size.next_multiple_of(8));
        let seen = self.locals.last().map_or(SEEN_BASE + i64::from(layout::FRAMES.start), after);
        self.locals.push(seen);
        self.regions.insert(seen, region);
        seen
    }
}

impl Runtime {
    /// Makes a variable reachable, or the whole array if it is an element, and returns its address.
    pub fn expose(&mut self, place: Place) -> i64 {
        let own_extent = (place.address, self.structures.size_of(place.ty));
        let (address, size) = self.heap.block_at(place.address).unwrap_or(own_extent);
        let region = Region { address, size, writable: !place.constant };
        if layout::FRAMES.contains(&address) {
            let highest = self.memory.int(layout::HIGHEST_EXPOSED_LOCAL).max(address.into());
            self.memory.set_int(layout::HIGHEST_EXPOSED_LOCAL, highest);
            return self.addresses.place_for_local(region);
        }
        let seen = SEEN_BASE + i64::from(address);
        let known = self.addresses.region_at(seen);
        if known.is_none_or(|(start, known)| start == seen && known.size < size) {
            // A whole structure takes the place of its members.
            let inside = self.addresses.regions.range(seen..seen + i64::from(size));
            for start in inside.map(|(start, _)| *start).collect::<Vec<_>>() {
                self.addresses.regions.remove(&start);
            }
            self.addresses.regions.insert(seen, region);
        }
        SEEN_BASE + i64::from(place.address)
    }

    /// Where the `size` bytes that the program sees at `seen` are, if they may be read.
    pub fn readable(&self, seen: i64, size: u64) -> Result<Address> {
        self.reach(seen, size).map(|(address, _)| address)
    }

    /// As [`Self::readable`], if they may be written.
    pub fn writable(&self, seen: i64, size: u64) -> Result<Address> {
        match self.reach(seen, size)? {
            (address, true) => Ok(address),
            _ => fail!("Cannot change a constant"),
        }
    }

    /// How many bytes can be read from `seen` on.
    pub fn readable_size(&self, seen: i64) -> u32 {
        self.addresses.region_at(seen).map_or(0, |(start, region)| region.size - (seen - start) as u32)
    }

    fn reach(&self, seen: i64, size: u64) -> Result<(Address, bool)> {
        match self.addresses.region_at(seen) {
            Some((start, region)) if size <= u64::from(region.size) - (seen - start) as u64 => {
                Ok((region.address + (seen - start) as u32, region.writable))
            }
            _ => fail!("Address &H{seen:X} is not inside a variable"),
        }
    }

    /// Withdraws the locals of the frame at this address and of those above it.
    #[inline]
    pub fn hide_locals_from(&mut self, frame: Address) {
        if self.memory.int(layout::HIGHEST_EXPOSED_LOCAL) < frame.into() {
            return;
        }
        let AddressSpace { regions, locals } = &mut self.addresses;
        locals.retain(|seen| regions[seen].address < frame || regions.remove(seen).is_none());
        let highest = locals.iter().map(|seen| regions[seen].address).max().unwrap_or(0);
        self.memory.set_int(layout::HIGHEST_EXPOSED_LOCAL, highest.into());
    }
}
