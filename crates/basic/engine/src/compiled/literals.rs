//! The strings that compiled code refers to.

use hotline_memory::{Address, Memory};
use hotline_runtime::storage::layout::LITERALS;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct Literals {
    addresses: FxHashMap<Box<[u8]>, Address>,
    used: u32,
}

impl Literals {
    /// Stores the bytes unless they are stored already, and returns their address. Returns `None`
    /// if there is no more room.
    pub fn address_of(&mut self, memory: &mut Memory, bytes: &[u8]) -> Option<Address> {
        if let Some(&address) = self.addresses.get(bytes) {
            return Some(address);
        }
        let address = LITERALS.start + self.used;
        if bytes.len() >= (LITERALS.end - address) as usize {
            return None;
        }
        memory
            .bytes_mut(address, bytes.len())
            .copy_from_slice(bytes);
        self.used += bytes.len() as u32;
        self.addresses.insert(bytes.into(), address);
        Some(address)
    }
}
