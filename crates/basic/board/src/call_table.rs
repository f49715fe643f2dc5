//! The firmware's table of routines for CSUBs, and the ways in which a CSUB finds it.

use crate::{Change, Chip, Firmware};

/// The address of VTOR, the register that points to the vector table.
pub const VECTOR_REGISTER: u32 = 0xE000_ED08;
/// The bytes in the table of firmware 6.00, which is the last that CSUBs were built to find at a
/// fixed address.
const FIRST_SIZE: u32 = 0xDC;

/// How a CSUB finds the table, as far as the addresses among its words tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Search {
    /// It calls nothing, or is given the table's address.
    None,
    Vectors,
    FixedFor(Chip),
    /// The two chips' tables overlap, and it uses only addresses that both have.
    FixedForEither,
}

impl Search {
    pub fn of(words: &[u32]) -> Self {
        if words.contains(&VECTOR_REGISTER) {
            return Self::Vectors;
        }
        let mut search = Self::None;
        for &word in words.iter().filter(|&word| word % 4 == 0) {
            let holds = |chip| word.wrapping_sub(address(chip)) < FIRST_SIZE;
            match (holds(Chip::Rp2040), holds(Chip::Rp2350)) {
                (true, false) => return Self::FixedFor(Chip::Rp2040),
                (false, true) => return Self::FixedFor(Chip::Rp2350),
                (true, true) => search = Self::FixedForEither,
                (false, false) => {}
            }
        }
        search
    }
}

pub const fn address(chip: Chip) -> u32 {
    match chip {
        Chip::Rp2040 => 0x1000_02D4,
        Chip::Rp2350 => 0x1000_023C,
    }
}

/// Returns the change that added the entry at an offset, unless every version has it.
pub fn change_that_added(offset: u32) -> Option<Change> {
    match offset {
        ..FIRST_SIZE => None,
        FIRST_SIZE..0x13C => Some(Change::CallTableOfBuffers),
        _ => Some(Change::CallTableOfStrings),
    }
}

/// The number of arguments that a CSUB can have on every board.
pub const USUAL_MAX_ARGUMENTS: usize = 10;

/// Returns how many arguments a CSUB can have on a chip, in a run that follows this version.
pub fn max_arguments(chip: Chip, firmware: Firmware) -> usize {
    match chip {
        Chip::Rp2350 if firmware.allows(Change::SixteenCSubArguments) => 16,
        Chip::Rp2040 | Chip::Rp2350 => USUAL_MAX_ARGUMENTS,
    }
}

#[cfg(test)]
mod tests {
    use super::{Chip, Search};

    #[test]
    fn the_words_of_a_csub_tell_how_it_finds_the_table() {
        let cases = [
            (&[0x4770_2000, 0x1000_023D][..], Search::None),
            (&[0x1000_023C, 0xE000_ED08], Search::Vectors),
            (&[0x1000_02DC, 0x1000_02CC], Search::FixedFor(Chip::Rp2350)),
            (&[0x1000_02DC, 0x1000_0374], Search::FixedFor(Chip::Rp2040)),
            (&[0x1000_02DC], Search::FixedForEither),
        ];
        for (words, search) in cases {
            assert_eq!(Search::of(words), search, "{words:X?}");
        }
    }
}
