//! Which names share a bucket in the firmware's name tables.

use std::collections::BTreeMap;
use std::rc::Rc;

/// The minimum number of slots in either table.
pub const MIN_SLOTS: u32 = 32;

/// Returns the 32-bit FNV-1a hash of a name, which must be in capitals.
pub fn hash(name: &str) -> u32 {
    name.bytes().fold(2_166_136_261, |hash, byte| {
        (hash ^ u32::from(byte)).wrapping_mul(16_777_619)
    })
}

/// Returns the buckets that hold more than one of the names, each with its names in the order
/// given.
pub fn shared_buckets(names: &[Rc<str>], slots: u32) -> BTreeMap<u32, Vec<Rc<str>>> {
    let mut buckets: BTreeMap<u32, Vec<Rc<str>>> = BTreeMap::new();
    for name in names {
        let bucket = buckets.entry(hash(name) % slots).or_default();
        if !bucket.contains(name) {
            bucket.push(name.clone());
        }
    }
    buckets.retain(|_, names| names.len() > 1);
    buckets
}
