//! The contents of a MOD file, and its parser.

use crate::error::{BadFile, NOT_A_MODULE, SHORT_PATTERNS};
use std::ops::Range;

/// The number of rows in a pattern.
pub(super) const ROWS: usize = 64;
/// The limit on the length of a song, in patterns.
pub(super) const MAX_ORDERS: usize = 128;
pub(super) const FULL_VOLUME: u8 = 64;
const TITLE_BYTES: usize = 20;
const SAMPLE_HEADER_BYTES: usize = 30;
/// Where a file with 31 samples has the tag that tells its number of channels.
const TAG_OFFSET: usize = 1080;
const TAG_BYTES: usize = 4;
const CELL_BYTES: usize = 4;

// These are the offsets of the fields in a sample's header.
const LENGTH_OFFSET: usize = 22;
const FINETUNE_OFFSET: usize = 24;
const VOLUME_OFFSET: usize = 25;
const REPEAT_START_OFFSET: usize = 26;
const REPEAT_LENGTH_OFFSET: usize = 28;

pub struct Module {
    pub(super) channels: usize,
    pub(super) samples: Vec<Sample>,
    /// The numbers of the patterns, in the order that they play.
    pub(super) orders: Vec<u8>,
    /// The cells of all the patterns, row by row.
    pub(super) cells: Vec<Cell>,
}

pub(super) struct Sample {
    pub levels: Vec<i8>,
    /// The part of `levels` that loops.
    pub repeat: Option<Range<usize>>,
    pub volume: u8,
    /// The correction to the pitch, in eighths of a semitone.
    pub finetune: i8,
}

/// What one channel is told in one row.
#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    /// The sample's number from 1, or 0 for no change.
    pub sample: u8,
    /// The note to start, or 0 for none.
    pub period: u16,
    pub effect: u8,
    pub parameter: u8,
}

impl Cell {
    fn new(&[a, b, c, parameter]: &[u8; CELL_BYTES]) -> Self {
        Self {
            sample: a & 0xF0 | c >> 4,
            period: u16::from_be_bytes([a & 15, b]),
            effect: c & 15,
            parameter,
        }
    }

    /// The effect, and the two digits of its parameter.
    pub fn digits(self) -> (u8, u8, u8) {
        (self.effect, self.parameter >> 4, self.parameter & 15)
    }
}

impl Module {
    /// Parses a file. Samples that the file cuts short play as far as they go.
    pub fn parse(bytes: &[u8]) -> Result<Self, BadFile> {
        let tag = bytes.get(TAG_OFFSET..TAG_OFFSET + TAG_BYTES);
        let tagged_channels = tag.and_then(channels_of_tag);
        let has_tag = tagged_channels.is_some();
        let channels = tagged_channels.unwrap_or(4);
        let sample_count = if has_tag { 31 } else { 15 };
        let tag_bytes = if has_tag { TAG_BYTES } else { 0 };

        let mut rest = bytes;
        let mut take = |count| rest.split_off(..count);
        let _title = take(TITLE_BYTES).ok_or(NOT_A_MODULE)?;
        let headers = take(sample_count * SAMPLE_HEADER_BYTES).ok_or(NOT_A_MODULE)?;
        let (headers, _) = headers.as_chunks::<SAMPLE_HEADER_BYTES>();
        let song = take(2 + MAX_ORDERS + tag_bytes).ok_or(NOT_A_MODULE)?;
        let length = usize::from(song[0]);
        let table = &song[2..2 + MAX_ORDERS];
        let patterns = usize::from(table.iter().copied().max().unwrap_or(0)) + 1;

        // Without a tag, only plausible values tell a module from any other file.
        let has_valid_volumes = headers
            .iter()
            .all(|header| header[VOLUME_OFFSET] <= FULL_VOLUME);
        let is_module = has_tag || (patterns <= 64 && has_valid_volumes);
        if !is_module || !(1..=MAX_ORDERS).contains(&length) {
            return Err(NOT_A_MODULE);
        }
        let cells = take(patterns * ROWS * channels * CELL_BYTES).ok_or(SHORT_PATTERNS)?;
        let cells = cells.as_chunks().0.iter().map(Cell::new).collect();
        let samples = headers
            .iter()
            .map(|header| Sample::new(header, &mut rest))
            .collect();
        Ok(Self {
            channels,
            samples,
            orders: table[..length].to_vec(),
            cells,
        })
    }
}

fn channels_of_tag(tag: &[u8]) -> Option<usize> {
    const PREFIXES: [&[u8]; 4] = [b"FLT", b"EXO", b"TDZ", b"FA0"];
    let digits = match tag {
        b"M.K." | b"M!K!" | b"M&K!" | b"N.T." | b"PATT" | b"NSMS" | b"LARD" | b"FEST" | b"FIST" => {
            return Some(4);
        }
        b"OKTA" | b"OCTA" => return Some(8),
        [_, b'C', b'H', b'N'] => &tag[..1],
        [_, _, b'C', b'H' | b'N'] => &tag[..2],
        [b'C', b'D', _, b'1'] => &tag[2..3],
        [_, _, _, b'C'] => &tag[..3],
        _ if PREFIXES.iter().any(|prefix| tag.starts_with(prefix)) => &tag[3..],
        _ => return None,
    };
    let channels = str::from_utf8(digits).ok()?.parse().ok()?;
    (1..=32).contains(&channels).then_some(channels)
}

impl Sample {
    /// Reads a sample's header, and takes its levels off the front of `rest`.
    fn new(header: &[u8; SAMPLE_HEADER_BYTES], rest: &mut &[u8]) -> Self {
        // The header counts in words of two bytes.
        let bytes_at =
            |at: usize| 2 * usize::from(u16::from_be_bytes([header[at], header[at + 1]]));
        let length = bytes_at(LENGTH_OFFSET).min(rest.len());
        let levels = rest.split_off(..length).unwrap_or_default();
        let repeat_start = bytes_at(REPEAT_START_OFFSET);
        let repeat_end = repeat_start + bytes_at(REPEAT_LENGTH_OFFSET);
        let repeat = repeat_start..repeat_end.min(levels.len());
        Self {
            levels: levels.iter().map(|&level| level as i8).collect(),
            repeat: (repeat.len() > 2).then_some(repeat),
            volume: header[VOLUME_OFFSET].min(FULL_VOLUME),
            finetune: signed_digit(header[FINETUNE_OFFSET]),
        }
    }
}

/// Reads the low four bits as a signed number, from -8 to 7.
pub(super) fn signed_digit(digit: u8) -> i8 {
    (digit << 4) as i8 >> 4
}
