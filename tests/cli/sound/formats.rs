//! Tests the forms of WAV and MP3 that the board plays.

use super::files::{mp3, sine, wav};
use hotline_sound::{Change, Clip, Mixer, RATE};
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

type Chunk<'a> = (&'a [u8; 4], &'a [u8]);

/// Mixes a clip to its end, and returns the frames.
fn mix(clip: Clip) -> Vec<[i16; 2]> {
    let mut mixer = Mixer::default();
    let mut bytes = Vec::new();
    let length = clip.frames();
    mixer.apply(Change::Clip(clip));
    mixer.mix_until(length, &mut bytes);
    let (samples, _) = bytes.as_chunks();
    samples
        .chunks(2)
        .map(|pair| [pair[0], pair[1]].map(i16::from_le_bytes))
        .collect()
}

#[track_caller]
fn heard(file: Vec<u8>) -> Vec<[i16; 2]> {
    mix(Clip::from_file(file).unwrap())
}

fn left(file: Vec<u8>) -> Vec<i16> {
    heard(file).iter().map(|frame| frame[0]).collect()
}

/// Builds a file from chunks. The outer chunk's length is left at zero.
fn container(start: &[u8; 12], length: fn(u32) -> [u8; 4], chunks: &[Chunk]) -> Vec<u8> {
    let mut file = start.to_vec();
    for (name, contents) in chunks {
        file.extend([&name[..], &length(contents.len() as u32), contents].concat());
        file.resize(file.len().next_multiple_of(2), 0);
    }
    file
}

fn riff(chunks: &[Chunk]) -> Vec<u8> {
    container(b"RIFF\0\0\0\0WAVE", u32::to_le_bytes, chunks)
}

fn wave64(chunks: &[Chunk]) -> Vec<u8> {
    let guid = b"\xF3\xAC\xD3\x11\x8C\xD1\x00\xC0\x4F\x8E\xDB\x8A";
    let mut file = [
        b"riff\x2E\x91\xCF\x11\xA5\xD6\x28\xDB\x04\xC1\0\0",
        &[0xFF; 8][..],
        b"wave",
        guid,
    ]
    .concat();
    for (name, contents) in chunks {
        file.extend(
            [
                &name[..],
                guid,
                &(24 + contents.len() as u64).to_le_bytes(),
                contents,
            ]
            .concat(),
        );
        file.resize(file.len().next_multiple_of(8), 0);
    }
    file
}

/// Returns a format chunk at the mixer's rate, so that samples come out as they are.
fn format(tag: u16, channels: u16, block_bytes: u16, bits: u16) -> Vec<u8> {
    [tag, channels, RATE as u16, 0, 0, 0, block_bytes, bits]
        .into_iter()
        .flat_map(u16::to_le_bytes)
        .collect()
}

fn bytes_of<const N: usize>(samples: &[i16], each: fn(i16) -> [u8; N]) -> Vec<u8> {
    samples.iter().copied().flat_map(each).collect()
}

#[test]
fn every_container_and_header_gives_the_same_samples() {
    let samples = sine(440.0, RATE, 3000);
    let little = &bytes_of(&samples, i16::to_le_bytes)[..];
    let big = &bytes_of(&samples, i16::to_be_bytes)[..];
    let plain = &format(1, 1, 2, 16)[..];
    let clean = wav(&samples, RATE);
    let patched =
        |at: usize, length: u32| [&clean[..at], &length.to_le_bytes(), &clean[at + 4..]].concat();
    let lengths = [0, little.len() as u64, 0].map(u64::to_le_bytes).concat();
    let mut rf64 = riff(&[(b"ds64", &lengths), (b"fmt ", plain), (b"data", &[])]);
    rf64.splice(..8, *b"RF64\xFF\xFF\xFF\xFF");
    rf64.splice(
        rf64.len() - 4..,
        [&[0xFF; 4], little, b"LIST\0\0\0\0"].concat(),
    );
    let big_format = b"\0\x01\0\x01\0\0\xAC\x44\0\0\0\0\0\x02\0\x10";
    let common = b"\0\x01\0\0\x0B\xB8\0\x10\x40\x0E\xAC\x44\0\0\0\0\0\0";
    let extensible = [
        &format(0xFFFE, 1, 3, 24)[..],
        &[22, 0, 20, 0, 4, 0, 0, 0, 1, 0],
        &[0; 14],
    ]
    .concat();
    let three_bytes = bytes_of(&samples, |level| [0, level as u8, (level >> 8) as u8]);
    let floats = bytes_of(&samples, |level| (f32::from(level) / 32768.0).to_le_bytes());
    let six_channels: Vec<u8> = little
        .chunks(2)
        .flat_map(|sample| [sample, &[7; 10]].concat())
        .collect();
    let forms = [
        ("a short outer length", patched(4, 40)),
        ("a long outer length", patched(4, u32::MAX)),
        ("a long data length", patched(40, u32::MAX)),
        (
            "an ID3 tag",
            [b"ID3\x03\0\0\0\0\0\x02ab", &clean[..]].concat(),
        ),
        (
            "a long format",
            riff(&[(b"fmt ", &[plain, &[0; 4]].concat()), (b"data", little)]),
        ),
        (
            "other chunks",
            riff(&[
                (b"JUNK", b"odd"),
                (b"fmt ", plain),
                (b"data", little),
                (b"LIST", b"last"),
            ]),
        ),
        (
            "a wrong block size",
            riff(&[(b"fmt ", &format(1, 1, 1, 16)), (b"data", little)]),
        ),
        (
            "24 bits",
            riff(&[(b"fmt ", &extensible), (b"data", &three_bytes)]),
        ),
        (
            "floats",
            riff(&[(b"fmt ", &format(3, 1, 4, 32)), (b"data", &floats)]),
        ),
        (
            "six channels",
            riff(&[(b"fmt ", &format(1, 6, 12, 16)), (b"data", &six_channels)]),
        ),
        ("RF64", rf64),
        (
            "RIFX",
            container(
                b"RIFX\0\0\0\0WAVE",
                u32::to_be_bytes,
                &[(b"fmt ", big_format), (b"data", big)],
            ),
        ),
        (
            "Wave64",
            wave64(&[(b"fmt ", &[plain, &[0; 2]].concat()), (b"data", little)]),
        ),
        (
            "AIFF",
            container(
                b"FORM\0\0\0\0AIFF",
                u32::to_be_bytes,
                &[(b"COMM", common), (b"SSND", &[&[0; 8], big].concat())],
            ),
        ),
    ];
    for (form, file) in forms {
        assert!(left(file) == samples, "{form}");
    }
}

/// The expected samples were worked out from each encoding's tables. In each file the last block is
/// cut short.
#[test]
fn adpcm_is_decoded() {
    // From 1000, with the step at 7 and then at 9, 8, 7 and so on.
    let blocks = [0xE8, 3, 0, 0, 0x04, 0x08, 0, 0, 0xF4, 1, 0, 0, 0x00];
    let ima = riff(&[(b"fmt ", &format(0x11, 1, 8, 4)), (b"data", &blocks)]);
    assert_eq!(
        left(ima),
        [
            1000, 1007, 1008, 1007, 1007, 1007, 1007, 1007, 1007, 500, 500, 500
        ]
    );

    let headers = [100, 0, 0, 0, 200, 0, 0, 0];
    let blocks = [&headers[..], &[0x04, 0, 0, 0, 0x0C, 0, 0, 0], &headers].concat();
    let stereo = heard(riff(&[
        (b"fmt ", &format(0x11, 2, 16, 4)),
        (b"data", &blocks),
    ]));
    assert_eq!(
        (stereo.len(), &stereo[..2]),
        (10, &[[100, 200], [107, 193]][..])
    );

    // Each sample is the one before, plus its digit times a step that stays at 16.
    let header = [0, 16, 0, 200, 0, 100, 0];
    let blocks = [&header[..], &[0x12, 0xF0], &header, &[0x11]].concat();
    let microsoft = riff(&[(b"fmt ", &format(2, 1, 9, 4)), (b"data", &blocks)]);
    assert_eq!(
        left(microsoft),
        [100, 200, 216, 248, 232, 232, 100, 200, 216, 232]
    );
}

#[test]
fn an_mp3_file_may_be_of_free_format_or_tagged() {
    let clean = mp3(40);
    let mut free = clean.clone();
    for frame in free.chunks_mut(417) {
        frame[2] &= 0x0F;
    }
    let tagged = [b"ID3\x03\0\0\0\0\0\x02ab", &clean[..], b"TAG", &[b' '; 125]].concat();
    let wrapped = riff(&[(b"fmt ", &format(0x55, 1, 1, 0)), (b"data", &clean)]);
    let wanted = heard(clean);
    assert_eq!(wanted.len(), 40 * 1152);
    for (form, file) in [("free", free), ("tagged", tagged), ("wrapped", wrapped)] {
        assert!(heard(file) == wanted, "{form}");
    }
}

#[test]
fn an_unknown_encoding_is_named() {
    let gsm = riff(&[(b"fmt ", &format(0x31, 1, 65, 0)), (b"data", &[0; 65])]);
    assert_eq!(
        Clip::from_file(gsm).err().unwrap().to_string(),
        "its encoding is not supported"
    );
}

/// Counts the bytes that are read.
struct CountingReader {
    file: Cursor<Vec<u8>>,
    bytes_read: Arc<AtomicUsize>,
}

impl Read for CountingReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.bytes_read.fetch_add(count, Ordering::Relaxed);
        Ok(count)
    }
}

impl Seek for CountingReader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

#[test]
fn only_the_header_of_a_stream_is_read_until_it_plays() {
    let samples = sine(440.0, RATE, 10_000);
    let read = Arc::new(AtomicUsize::new(0));
    let reader = CountingReader {
        file: Cursor::new(wav(&samples, RATE)),
        bytes_read: read.clone(),
    };
    let clip = Clip::from_stream(reader).unwrap();
    assert!(read.load(Ordering::Relaxed) < 100);
    assert!(mix(clip).iter().map(|frame| frame[0]).eq(samples));
}
