//! The format of the flash slots' file, and of LIBRARY DISK SAVE. `docs/slots.md` describes it.

use super::{Contents, FLASH_SLOTS, Flash, LIBRARY_SLOT, MAX_TEXT_SIZE};
use crate::devices::flash::SLOT_SIZE;
use hotline_syntax::{LibraryFile, LibraryText};
use std::fmt::{self, Display, Formatter};

const HEADING: &str = "Hotline flash, version ";
const VERSION: u32 = 1;

const DATA: &str = "data";
const IMAGE: &str = "image";
const PROGRAM: &str = "program";
const LIBRARY: &str = "library";

/// Why a file cannot be read. It is shown after the file's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unreadable {
    Foreign,
    Version(u32),
    Damaged,
    NoLibrary,
}

impl Display for Unreadable {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Foreign => formatter.write_str("was not written by Hotline"),
            Self::Version(version) => write!(
                formatter,
                "is of version {version}, and only version {VERSION} can be read"
            ),
            Self::Damaged => formatter.write_str("is damaged"),
            Self::NoLibrary => formatter.write_str("holds no library"),
        }
    }
}

/// Returns the line that ends a file which has these bytes before it.
pub fn last_line(bytes: &[u8]) -> String {
    format!("end {:08X}\n", crc32fast::hash(bytes))
}

pub fn encode(flash: &Flash) -> Vec<u8> {
    let mut file = format!("{HEADING}{VERSION}\n").into_bytes();
    for (slot, contents) in (1..).zip(flash) {
        let mut record = |kind: &str, name: &str, bytes: &[u8]| {
            let mut heading = format!("{slot} {kind} {}", bytes.len());
            if !name.is_empty() {
                heading.push(' ');
                heading.push_str(&name.replace('\n', " "));
            }
            file.extend([heading.as_bytes(), b"\n", bytes, b"\n"].concat());
        };
        match contents {
            Contents::Empty => {}
            Contents::Data(bytes) => record(DATA, "", bytes),
            Contents::Image(bytes) => record(IMAGE, "", bytes),
            Contents::Program { path, text } => record(PROGRAM, path, text),
            Contents::Library(library) => {
                for part in library.iter() {
                    record(LIBRARY, &part.name, &part.text);
                }
            }
        }
    }
    file.extend(last_line(&file).into_bytes());
    file
}

/// Returns what lies between a file's first and last lines, if those are right.
pub(crate) fn checked_body<'a>(
    file: &'a [u8],
    heading: &str,
    known_version: u32,
) -> Result<&'a [u8], Unreadable> {
    let mut rest = file
        .strip_prefix(heading.as_bytes())
        .ok_or(Unreadable::Foreign)?;
    let version = take_line(&mut rest).and_then(|line| line.parse().ok());
    match version {
        Some(version) if version == known_version => {}
        Some(other) => return Err(Unreadable::Version(other)),
        None => return Err(Unreadable::Damaged),
    }
    let checked = file.len().saturating_sub(last_line(b"").len());
    let body = rest.strip_suffix(last_line(&file[..checked]).as_bytes());
    body.ok_or(Unreadable::Damaged)
}

pub fn decode(file: &[u8]) -> Result<Flash, Unreadable> {
    decode_records(checked_body(file, HEADING, VERSION)?).ok_or(Unreadable::Damaged)
}

fn decode_records(mut rest: &[u8]) -> Option<Flash> {
    let mut flash = Flash::default();
    let mut library = Vec::new();
    while !rest.is_empty() {
        let mut fields = take_line(&mut rest)?.splitn(4, ' ');
        let slot: usize = fields.next()?.parse().ok()?;
        let kind = fields.next()?;
        let size: usize = fields.next()?.parse().ok()?;
        let name = fields.next().unwrap_or_default().to_owned();
        let bytes = rest.split_off(..size)?;
        rest = rest.strip_prefix(b"\n")?;
        if !(1..=FLASH_SLOTS).contains(&slot) || flash[slot - 1] != Contents::Empty {
            return None;
        }
        match kind {
            DATA if size <= SLOT_SIZE => flash[slot - 1] = Contents::Data(bytes.into()),
            IMAGE if size <= SLOT_SIZE => flash[slot - 1] = Contents::Image(bytes.into()),
            PROGRAM if size <= MAX_TEXT_SIZE => {
                let text = bytes.into();
                flash[slot - 1] = Contents::Program { path: name, text };
            }
            LIBRARY if slot == LIBRARY_SLOT => {
                let text = bytes.to_vec();
                library.push(LibraryFile { name, text });
            }
            _ => return None,
        }
    }
    if !library.is_empty() {
        let size: usize = library.iter().map(|part| part.text.len()).sum();
        if size > MAX_TEXT_SIZE || flash[LIBRARY_SLOT - 1] != Contents::Empty {
            return None;
        }
        flash[LIBRARY_SLOT - 1] = Contents::Library(library.into());
    }
    Some(flash)
}

fn take_line<'a>(rest: &mut &'a [u8]) -> Option<&'a str> {
    let length = rest.iter().position(|&byte| byte == b'\n')?;
    let line = rest.split_off(..=length)?;
    str::from_utf8(&line[..length]).ok()
}

/// Returns a file that holds a library and nothing else.
pub fn encode_library(library: LibraryText) -> Vec<u8> {
    let mut flash = Flash::default();
    flash[LIBRARY_SLOT - 1] = Contents::Library(library);
    encode(&flash)
}

pub fn decode_library(file: &[u8]) -> Result<LibraryText, Unreadable> {
    match &decode(file)?[LIBRARY_SLOT - 1] {
        Contents::Library(library) => Ok(library.clone()),
        _ => Err(Unreadable::NoLibrary),
    }
}

#[cfg(test)]
mod tests {
    use super::{Contents, Flash, LibraryFile, Unreadable, decode, encode, last_line};

    fn full() -> Flash {
        let part = |name: &str, text: &str| LibraryFile {
            name: name.into(),
            text: text.into(),
        };
        [
            Contents::Data(b"\nend 00000000\n\xFF\0"[..].into()),
            Contents::Program {
                path: "A:/my game.bas".into(),
                text: b"Print 1\n"[..].into(),
            },
            Contents::Library([part("a b.bas", "x = 1\n"), part("", "y = 2\n")].into()),
        ]
    }

    #[test]
    fn what_is_written_is_read_back() {
        assert_eq!(decode(&encode(&full())), Ok(full()));
        assert_eq!(decode(&encode(&Flash::default())), Ok(Flash::default()));
    }

    #[test]
    fn any_cut_and_any_changed_bit_is_noticed() {
        let file = encode(&full());
        for at in 0..file.len() {
            assert!(decode(&file[..at]).is_err(), "cut at {at}");
            for bit in 0..8 {
                let mut changed = file.clone();
                changed[at] ^= 1 << bit;
                assert!(decode(&changed).is_err(), "bit {bit} at {at}");
            }
        }
    }

    #[test]
    fn a_right_checksum_does_not_excuse_a_wrong_record() {
        let records = [
            "0 data 1\nx\n",
            "4 data 1\nx\n",
            "1 data 2\nx\n",
            "1 data 18446744073709551615\nx\n",
            "1 sound 1\nx\n",
            "1 library 1\nx\n",
            "1 data 1\nx\n1 data 1\ny\n",
            "3 library 1\nx\n3 data 1\ny\n",
        ];
        for record in records {
            let mut file = format!("Hotline flash, version 1\n{record}");
            file += &last_line(file.as_bytes());
            assert_eq!(
                decode(file.as_bytes()),
                Err(Unreadable::Damaged),
                "{record}"
            );
        }
    }
}
