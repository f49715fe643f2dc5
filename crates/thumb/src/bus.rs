//! The way from the processor to memory.

/// Memory, in little-endian order. An access that gives `None` is a fault.
///
/// `SIZE` is 1, 2 or 4. The bus decides whether to allow an address that is not a multiple of it,
/// since processors differ in that. `site` is a number that stays the same for one instruction,
/// by which a bus can remember where that instruction went last.
pub trait Bus {
    /// Reads a value, and extends it with zeros.
    fn load<const SIZE: usize>(&mut self, address: u32, site: usize) -> Option<u32>;

    /// Writes the low bytes of a value.
    fn store<const SIZE: usize>(&mut self, address: u32, value: u32, site: usize) -> Option<()>;
}
