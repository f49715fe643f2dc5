//! The mapping for Unix, which is *dense* where address space is free, and *sparse* where
//! `ulimit -v` makes it scarce.
//!
//! A dense mapping is all readable and writable from the start, between two guards that are not.
//!
//! The limit counts even pages that cannot be touched, so a sparse mapping reserves nothing. It
//! maps chunks as they are asked for, in a region of addresses that the system will not give to
//! anything else: the system places mappings next to those that it has placed before, and the
//! region lies half of the address space away from them, which is far more than the limit lets a
//! process fill. The holes in the region then serve as guards. Addresses are the same in both
//! kinds, so the code that uses them is too.

use rustix::mm::{MapFlags, MprotectFlags, ProtFlags, mmap_anonymous, mprotect, munmap};
use rustix::process::{Resource, getrlimit};
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{LazyLock, Mutex, PoisonError};
use std::{io, ptr};

const MIB: usize = 1 << 20;
/// The size of a guard, which is a multiple of every system's page size.
const GUARD: usize = 64 << 10;
/// A sparse mapping grows by this many bytes at a time.
const CHUNK: usize = MIB;
/// The distance between two sparse mappings.
const REGION: u64 = 4 << 30;
/// A limit above this leaves room for dense mappings, and for all that a run needs beside them.
const AMPLE_LIMIT: u64 = 16 << 30;
/// This much is always left for the allocator, which ends the process if it fails.
const HEADROOM: usize = 32 * MIB;

#[cfg(target_os = "linux")]
const FLAGS: MapFlags = MapFlags::PRIVATE.union(MapFlags::NORESERVE);
#[cfg(not(target_os = "linux"))]
const FLAGS: MapFlags = MapFlags::PRIVATE;
const READ_WRITE: ProtFlags = ProtFlags::READ.union(ProtFlags::WRITE);

/// The bytes of address space that the process may have, if they are few enough to matter.
pub fn address_space_limit() -> Option<u64> {
    static LIMIT: LazyLock<Option<u64>> = LazyLock::new(|| getrlimit(Resource::As).current);
    LIMIT.filter(|&limit| limit < AMPLE_LIMIT)
}

/// Fails if mapping or allocating this many more bytes would leave too little address space.
pub fn check_address_space(bytes: usize) -> io::Result<()> {
    let Some(limit) = address_space_limit() else {
        return Ok(());
    };
    let needed = bytes.saturating_add(HEADROOM);
    if Pages::anywhere(needed).is_ok() {
        return Ok(());
    }
    let message = format!(
        "another {} MiB of address space is needed, and ulimit -v allows only {} MiB in all",
        needed.div_ceil(MIB),
        limit / MIB as u64
    );
    Err(io::Error::new(io::ErrorKind::OutOfMemory, message))
}

/// Under a limit, keeps glibc from reserving 64 MiB for each thread. Call it before starting any.
pub fn share_allocator_arenas() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if address_space_limit().is_some() {
        // SAFETY: this sets a number in the allocator, under the allocator's own lock.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

/// Pages that are unmapped when this is dropped.
struct Pages {
    start: usize,
    length: usize,
}

impl Pages {
    fn map(hint: usize, length: usize, protection: ProtFlags) -> io::Result<Self> {
        // SAFETY: without `MAP_FIXED` the address is only a hint, so no mapping is replaced.
        let start = unsafe {
            mmap_anonymous(ptr::without_provenance_mut(hint), length, protection, FLAGS)?
        };
        Ok(Self {
            start: start.expose_provenance(),
            length,
        })
    }

    /// Reserves pages that cannot be touched, wherever the system likes.
    fn anywhere(length: usize) -> io::Result<Self> {
        Self::map(0, length, ProtFlags::empty())
    }

    /// Maps readable and writable pages at `start`, or returns `None` if something else is there.
    fn exactly_at(start: usize, length: usize) -> io::Result<Option<Self>> {
        let pages = Self::map(start, length, READ_WRITE)?;
        Ok((pages.start == start).then_some(pages))
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: these pages are this value's own, and whoever borrowed them kept it alive.
        let _ = unsafe { munmap(ptr::with_exposed_provenance_mut(self.start), self.length) };
    }
}

pub struct Mapping {
    /// The chunks that a sparse mapping has gained. They are unmapped before `first`.
    added: Option<Mutex<Added>>,
    /// All of a dense mapping, or a sparse one's first chunk, which marks its region as taken.
    first: Pages,
}

#[derive(Default)]
struct Added {
    chunks: BTreeSet<usize>,
    pages: Vec<Pages>,
}

impl Mapping {
    /// Maps `length` zeroed bytes, of which those that have been committed may be touched.
    pub fn new(length: usize) -> io::Result<Self> {
        if usize::BITS < 64 {
            return Err(io::Error::other("a 64-bit system is needed"));
        }
        if address_space_limit().is_some() {
            return Self::sparse();
        }
        // A system that does not overcommit may refuse this, and still have room for a program.
        Self::dense(length).or_else(|_| Self::sparse())
    }

    fn dense(length: usize) -> io::Result<Self> {
        let length = length.next_multiple_of(GUARD);
        let mapping = Self {
            added: None,
            first: Pages::anywhere(GUARD + length + GUARD)?,
        };
        let protection = MprotectFlags::READ | MprotectFlags::WRITE;
        // SAFETY: the range lies inside the pages that were just mapped, which nothing uses yet.
        unsafe { mprotect(mapping.base().cast(), length, protection)? };
        Ok(mapping)
    }

    fn sparse() -> io::Result<Self> {
        check_address_space(CHUNK)?;
        let default_region = Pages::anywhere(CHUNK)?.start as u64 / REGION;
        for region in (default_region / 4..default_region / 2).rev() {
            if let Some(first) = Pages::exactly_at((region * REGION) as usize, CHUNK)? {
                return Ok(Self {
                    added: Some(Mutex::default()),
                    first,
                });
            }
        }
        Err(io::Error::other("no free stretch of addresses was found"))
    }

    pub fn base(&self) -> *mut u8 {
        let guard = if self.is_sparse() { 0 } else { GUARD };
        ptr::with_exposed_provenance_mut(self.first.start + guard)
    }

    pub fn is_sparse(&self) -> bool {
        self.added.is_some()
    }

    /// Makes a range of offsets readable and writable for as long as the mapping lives.
    pub fn commit(&self, range: Range<usize>) -> io::Result<()> {
        let Some(added) = &self.added else {
            return Ok(());
        };
        let mut added = added.lock().unwrap_or_else(PoisonError::into_inner);
        let chunks = (range.start / CHUNK).max(1)..range.end.div_ceil(CHUNK);
        let missing: Vec<usize> = chunks
            .filter(|chunk| !added.chunks.contains(chunk))
            .collect();
        if missing.is_empty() {
            return Ok(());
        }
        check_address_space(missing.len() * CHUNK)?;
        for run in missing.chunk_by(|chunk, next| chunk + 1 == *next) {
            let start = self.first.start + run[0] * CHUNK;
            let Some(pages) = Pages::exactly_at(start, run.len() * CHUNK)? else {
                return Err(io::Error::other(
                    "its addresses have been given to something else",
                ));
            };
            added.pages.push(pages);
            added.chunks.extend(run);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sparse_mappings_lie_apart_and_keep_their_bytes_as_they_grow() {
        let one = Mapping::sparse().unwrap();
        let other = Mapping::sparse().unwrap();
        assert!(one.base().addr().abs_diff(other.base().addr()) as u64 >= REGION);

        let far = 700 * MIB + 5;
        one.commit(far..far + 1).unwrap();
        // SAFETY: the byte has been committed.
        unsafe { one.base().add(far).write(7) };
        one.commit(far - 3 * MIB..far + 3 * MIB).unwrap();
        // SAFETY: all three bytes have been committed.
        let bytes =
            [far - 3 * MIB, far, far + 3 * MIB - 1].map(|at| unsafe { one.base().add(at).read() });
        assert_eq!(bytes, [0, 7, 0]);
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_dense_mapping_has_a_guard_at_each_end() {
        let mapping = Mapping::dense(MIB).unwrap();
        let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
        let protection_at = |address: usize| {
            maps.lines().find_map(|line| {
                let (range, rest) = line.split_once(' ')?;
                let (start, end) = range.split_once('-')?;
                let start = usize::from_str_radix(start, 16).ok()?;
                let end = usize::from_str_radix(end, 16).ok()?;
                (start..end).contains(&address).then(|| &rest[..3])
            })
        };
        let base = mapping.base().addr();
        let found = [base - 1, base, base + MIB - 1, base + MIB].map(protection_at);
        assert_eq!(found, [Some("---"), Some("rw-"), Some("rw-"), Some("---")]);
    }
}
