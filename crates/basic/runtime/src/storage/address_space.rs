//! The addresses that a program sees through VARADDR, PEEK and POKE.
//!
//! Only a variable whose address has been taken can be reached by address, and only while it
//! exists.

use super::layout::{self, region_cache};
use crate::{Place, Result, Runtime, Type, fail};
use hotline_memory::Address;
use std::collections::BTreeMap;

/// Where the board's RAM starts. A global or an array is seen at this plus its own address.
pub const SEEN_BASE: i64 = 0x2000_0000;

#[derive(Default)]
pub(crate) struct AddressSpace {
    /// The variables that can be reached, by the address that the program sees.
    regions: BTreeMap<i64, Region>,
    /// The regions that lie in frames, in order. Frames lie at other addresses in each tier, so
    /// these are seen at addresses that are handed out in turn.
    locals: Vec<i64>,
    /// The entries of [`layout::REGION_CACHE`] that are filled, each with the start of its region.
    cached: Vec<(Address, i64)>,
}

#[derive(Clone, Copy)]
struct Region {
    address: Address,
    size: u32,
    writable: bool,
    /// Whether it is one number outside any array, which compiled code may be keeping in a
    /// register.
    is_lone_number: bool,
}

impl Region {
    fn holds(self, other: Self) -> bool {
        self.address <= other.address && other.address + other.size <= self.address + self.size
    }
}

/// A variable that can be reached, in the form that a CSUB's loads and stores are checked against.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extent {
    seen: u32,
    size: u32,
    address: Address,
    pub is_writable: bool,
}

impl Extent {
    pub fn is_empty(&self) -> bool {
        self.size == 0
    }

    /// Returns the real address of the `size` bytes that are seen at `seen`, if it holds them all.
    #[inline(always)]
    pub fn reach(&self, seen: u32, size: u32) -> Option<Address> {
        let offset = seen.wrapping_sub(self.seen);
        let fits = u64::from(offset) + u64::from(size) <= self.size.into();
        fits.then(|| self.address + offset)
    }

    #[inline(always)]
    pub fn reach_to_write(&self, seen: u32, size: u32) -> Option<Address> {
        self.reach(seen, size).filter(|_| self.is_writable)
    }
}

impl AddressSpace {
    fn region_at(&self, seen: i64) -> Option<(i64, Region)> {
        let (&start, &region) = self.regions.range(..=seen).next_back()?;
        (seen - start < region.size.into()).then_some((start, region))
    }

    /// Returns where the program sees a region of a frame, if it has been given out.
    fn known_local(&self, region: Region) -> Option<i64> {
        let seen = self
            .locals
            .iter()
            .find(|seen| self.regions[seen].holds(region))?;
        Some(seen + i64::from(region.address - self.regions[seen].address))
    }

    /// Returns where the program will see the next region of a frame that is given out.
    fn next_local(&self) -> i64 {
        match self.locals.last() {
            Some(seen) => seen + i64::from(self.regions[seen].size.next_multiple_of(8)),
            None => SEEN_BASE + i64::from(layout::FRAMES.start),
        }
    }

    fn place_for_local(&mut self, region: Region) -> i64 {
        if let Some(seen) = self.known_local(region) {
            return seen;
        }
        let seen = self.next_local();
        self.locals.push(seen);
        self.regions.insert(seen, region);
        seen
    }
}

impl Runtime {
    /// Returns the start and the size of the array that holds an address.
    pub fn array_block_at(&self, address: Address) -> Option<(Address, u32)> {
        self.state
            .heap
            .block_at(address)
            .or_else(|| self.stacked_block_at(address))
    }

    /// Returns the region of the array that a place lies in, or else the place itself.
    fn region_of(&self, place: Place) -> Region {
        let block = self.array_block_at(place.address);
        let (address, size) =
            block.unwrap_or((place.address, self.state.structures.size_of(place.ty)));
        let is_lone_number = block.is_none() && place.ty.is_number();
        Region {
            address,
            size,
            writable: !place.constant,
            is_lone_number,
        }
    }

    /// Makes a variable reachable, or the whole array if it is an element, and returns its address.
    pub fn expose(&mut self, place: Place) -> i64 {
        let region = self.region_of(place);
        if layout::FRAMES.contains(&region.address) {
            let memory = &mut self.state.memory;
            let highest = memory.int(layout::HIGHEST_EXPOSED_LOCAL);
            let highest = highest.max(region.address.into());
            memory.set_int(layout::HIGHEST_EXPOSED_LOCAL, highest);
            return self.state.addresses.place_for_local(region);
        }
        let seen = SEEN_BASE + i64::from(region.address);
        let known = self.state.addresses.region_at(seen);
        if known.is_none_or(|(start, known)| start == seen && known.size < region.size) {
            // A whole structure takes the place of its members.
            let end = seen + i64::from(region.size);
            while let Some((&member, _)) = self.state.addresses.regions.range(seen..end).next() {
                self.withdraw(member);
            }
            self.state.addresses.regions.insert(seen, region);
            self.count_if_stacked(region, 1);
        }
        SEEN_BASE + i64::from(place.address)
    }

    /// Makes a block of the heap reachable, and returns the address that the program sees.
    pub fn expose_block(&mut self, block: Address, constant: bool) -> i64 {
        self.expose(Place {
            address: block,
            ty: Type::Int,
            constant,
        })
    }

    /// Returns the variable that the program sees at an address, if it can reach one there.
    pub(crate) fn extent_at(&self, seen: u32) -> Option<Extent> {
        let (start, region) = self.state.addresses.region_at(seen.into())?;
        Some(Extent {
            seen: start as u32,
            size: region.size,
            address: region.address,
            is_writable: region.writable,
        })
    }

    fn count_if_stacked(&mut self, region: Region, change: i64) {
        if layout::STACKED_ARRAYS.contains(&region.address) {
            let count = self.state.memory.int(layout::EXPOSED_STACKED_ARRAYS);
            self.state
                .memory
                .set_int(layout::EXPOSED_STACKED_ARRAYS, count + change);
        }
    }

    /// Makes the region that the program sees at `start` unreachable, if there is one.
    fn withdraw(&mut self, start: i64) {
        let Some(region) = self.state.addresses.regions.remove(&start) else {
            return;
        };
        self.count_if_stacked(region, -1);
        let cached = &mut self.state.addresses.cached;
        for (entry, _) in cached.extract_if(.., |&mut (_, cached)| cached == start) {
            self.state.memory.set_int(entry + region_cache::LENGTH, 0);
        }
    }

    /// Withdraws the global or the array that starts at `address`.
    pub(super) fn hide(&mut self, address: Address) {
        self.withdraw(SEEN_BASE + i64::from(address));
    }

    /// Withdraws the locals of the frame at this address and of those above it.
    #[inline]
    pub fn hide_locals_from(&mut self, frame: Address) {
        if self.state.memory.int(layout::HIGHEST_EXPOSED_LOCAL) >= frame.into() {
            self.withdraw_locals_from(frame);
        }
    }

    fn withdraw_locals_from(&mut self, frame: Address) {
        let mut highest = 0;
        for index in (0..self.state.addresses.locals.len()).rev() {
            let seen = self.state.addresses.locals[index];
            let address = self.state.addresses.regions[&seen].address;
            if address >= frame {
                self.state.addresses.locals.remove(index);
                self.withdraw(seen);
            } else {
                highest = highest.max(address);
            }
        }
        self.state
            .memory
            .set_int(layout::HIGHEST_EXPOSED_LOCAL, highest.into());
    }

    /// Puts the variable that holds an address in an entry of [`layout::REGION_CACHE`], if compiled
    /// code may reach it directly.
    pub fn cache_region(&mut self, entry: Address, seen: i64, is_for_writing: bool) {
        let Some((start, region)) = self.state.addresses.region_at(seen) else {
            return;
        };
        if region.is_lone_number || (is_for_writing && !region.writable) {
            return;
        }
        let memory = &mut self.state.memory;
        memory.set_int(entry + region_cache::SEEN, start);
        memory.set_int(entry + region_cache::LENGTH, region.size.into());
        memory.set_int(entry + region_cache::ADDRESS, region.address.into());
        let cached = &mut self.state.addresses.cached;
        match cached.iter_mut().find(|(known, _)| *known == entry) {
            Some((_, known_start)) => *known_start = start,
            None => cached.push((entry, start)),
        }
    }

    /// Returns the real address of the `size` bytes that the program sees at `seen`, if they may be
    /// read.
    pub fn readable(&self, seen: i64, size: u64) -> Result<Address> {
        self.reach(seen, size).map(|(address, _)| address)
    }

    /// Does what [`Self::readable`] does, for bytes that are to be written.
    pub fn writable(&self, seen: i64, size: u64) -> Result<Address> {
        check_writable(self.reach(seen, size)?)
    }

    /// Returns the real address of the byte that lies `offset` bytes from a place, if it may be
    /// read.
    pub fn readable_beside(&self, place: Place, offset: i64) -> Result<Address> {
        self.reach_beside(place, offset).map(|(address, _)| address)
    }

    /// Does what [`Self::readable_beside`] does, for a byte that is to be written.
    pub fn writable_beside(&self, place: Place, offset: i64) -> Result<Address> {
        check_writable(self.reach_beside(place, offset)?)
    }

    /// Returns how many bytes can be read from `seen` on.
    pub fn readable_size(&self, seen: i64) -> u32 {
        self.state
            .addresses
            .region_at(seen)
            .map_or(0, |(start, region)| region.size - (seen - start) as u32)
    }

    /// Returns the real address, and whether it may be written.
    fn reach(&self, seen: i64, size: u64) -> Result<(Address, bool)> {
        match self.state.addresses.region_at(seen) {
            Some((start, region)) if size <= u64::from(region.size) - (seen - start) as u64 => {
                Ok((region.address + (seen - start) as u32, region.writable))
            }
            _ => fail!("Address &H{seen:X} is not inside a variable"),
        }
    }

    /// Does what `reach` does, for a byte near a place. A byte of the place's own variable needs no
    /// address, so the variable is not exposed.
    fn reach_beside(&self, place: Place, offset: i64) -> Result<(Address, bool)> {
        let region = self.region_of(place);
        let from_start = i64::from(place.address - region.address).wrapping_add(offset);
        if (0..region.size.into()).contains(&from_start) {
            return Ok((region.address + from_start as u32, region.writable));
        }
        let seen = if layout::FRAMES.contains(&place.address) {
            self.state
                .addresses
                .known_local(region)
                .unwrap_or_else(|| self.state.addresses.next_local())
        } else {
            SEEN_BASE + i64::from(place.address)
        };
        self.reach(seen.wrapping_add(offset), 1)
    }
}

fn check_writable((address, is_writable): (Address, bool)) -> Result<Address> {
    if !is_writable {
        fail!("Cannot change a constant");
    }
    Ok(address)
}
