//! The named chunks of which WAV and AIFF files are made.

use crate::clip::shared_file::SharedFile;
use std::{io, iter};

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
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        Ok(bytes.iter().fold(0, append))
    }
}

#[derive(Clone, Copy)]
pub enum Container {
    /// A chunk's header is a name and a length of four bytes each. Chunks start at even offsets.
    Iff(ByteOrder),
    /// Sony's container. A chunk's header is a GUID that starts with the name, and a length of
    /// eight bytes that counts the header too.
    Wave64,
}

pub struct Chunk {
    pub name: [u8; 4],
    /// The length of the contents as the header gives it, which may be more than the file holds.
    pub length: u64,
    /// The bytes from the start of the chunk's contents to the end of the file.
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

    /// The chunks within the outer one. They are read to the end of the file, whatever length the
    /// outer chunk claims.
    pub fn chunks(self, file: &SharedFile) -> impl Iterator<Item = Chunk> {
        // No real file has nearly this many chunks before its samples. The limit is there because
        // zeros read as one empty chunk after another.
        const MAX_CHUNKS: usize = 10_000;
        let outer_header_bytes = match self {
            Self::Iff(_) => 12,
            Self::Wave64 => 40,
        };
        let first = self.chunk_at(file, outer_header_bytes);
        let after = move |chunk: &Chunk| {
            let padded_length = chunk.length.checked_next_multiple_of(self.alignment())?;
            self.chunk_at(&chunk.rest, padded_length)
        };
        iter::successors(first, after).take(MAX_CHUNKS)
    }

    fn chunk_at(self, file: &SharedFile, offset: u64) -> Option<Chunk> {
        let mut header = file.part(offset..file.len());
        let name = header.read_array().ok()?;
        let length = match self {
            Self::Iff(order) => order.read::<4>(&mut header).ok()?,
            Self::Wave64 => {
                let _rest_of_guid = header.read_array::<12>().ok()?;
                let with_header = ByteOrder::Little.read::<8>(&mut header).ok()?;
                with_header.checked_sub(self.header_bytes())?
            }
        };
        Some(Chunk {
            name,
            length,
            rest: header.part(self.header_bytes()..header.len()),
        })
    }
}
