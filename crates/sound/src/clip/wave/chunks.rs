//! The named chunks of which WAV and AIFF files are made.

use crate::clip::SharedFile;
use std::io;

#[derive(Clone, Copy, PartialEq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// Reads an unsigned number of `N` bytes.
    pub fn read<const N: usize>(self, file: &mut SharedFile) -> io::Result<u64> {
        let mut bytes = file.read_array::<N>()?;
        if self == Self::Little {
            bytes.reverse();
        }
        Ok(bytes
            .iter()
            .fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }
}

#[derive(Clone, Copy)]
pub enum Container {
    /// A name and a length of four bytes each. Chunks start at even offsets.
    Iff(ByteOrder),
    /// Sony's: a GUID that starts with the name, and a length of eight bytes that counts this header too.
    Wave64,
}

pub struct Chunk {
    pub name: [u8; 4],
    /// As its header has it.
    pub length: u64,
    /// From the start of its contents to the end of the file.
    pub rest: SharedFile,
}

impl Chunk {
    pub fn contents(&self) -> SharedFile {
        self.rest.part(0..self.length)
    }
}

impl Container {
    fn header_bytes(self) -> u64 {
        match self {
            Self::Iff(_) => 8,
            Self::Wave64 => 24,
        }
    }

    fn alignment(self) -> u64 {
        match self {
            Self::Iff(_) => 2,
            Self::Wave64 => 8,
        }
    }

    /// The chunks within the outer one, to the end of the file whatever its length says.
    pub fn chunks(self, file: &SharedFile) -> impl Iterator<Item = Chunk> {
        // Far more than any file has in front of its samples. Zeros read as one empty chunk after another.
        const MAX_CHUNKS: usize = 10_000;
        let outer_header_bytes = match self {
            Self::Iff(_) => 12,
            Self::Wave64 => 40,
        };
        let first = self.chunk_at(file, outer_header_bytes);
        let after = move |chunk: &Chunk| {
            self.chunk_at(
                &chunk.rest,
                chunk.length.checked_next_multiple_of(self.alignment())?,
            )
        };
        std::iter::successors(first, after).take(MAX_CHUNKS)
    }

    fn chunk_at(self, file: &SharedFile, offset: u64) -> Option<Chunk> {
        let mut header = file.part(offset..file.len());
        let name = header.read_array().ok()?;
        let length = match self {
            Self::Iff(order) => order.read::<4>(&mut header).ok()?,
            Self::Wave64 => {
                let _rest_of_guid = header.read_array::<12>().ok()?;
                ByteOrder::Little
                    .read::<8>(&mut header)
                    .ok()?
                    .checked_sub(self.header_bytes())?
            }
        };
        Some(Chunk {
            name,
            length,
            rest: header.part(self.header_bytes()..header.len()),
        })
    }
}
