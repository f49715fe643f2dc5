//! Recognises keywords in text, and gives each its code in the image.

use super::lexical::{is_name_byte, spaces};
use crate::Scalar;
use crate::keywords::{COMMANDS, CONNECTIVES, FUNCTIONS};
use std::sync::LazyLock;

/// A keyword's place in its table.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Code {
    Connective(usize),
    Function(usize),
    Command(usize),
}

const FIRST: usize = 0x80;
/// Bytes from here up start a code of two bytes, as every command's is.
const FIRST_OF_PAIR: usize = 0xFC;
const SINGLES: usize = FIRST_OF_PAIR - FIRST;
const FIRST_COMMAND: usize = CONNECTIVES.len() + FUNCTIONS.len();
const _: () =
    assert!(FIRST_COMMAND >= SINGLES && FIRST_COMMAND + COMMANDS.len() <= SINGLES + 4 * 128);

pub(super) fn encode(code: Code, bytes: &mut Vec<u8>) {
    let number = match code {
        Code::Connective(index) => index,
        Code::Function(index) => CONNECTIVES.len() + index,
        Code::Command(index) => FIRST_COMMAND + index,
    };
    match number.checked_sub(SINGLES) {
        None => bytes.push((FIRST + number) as u8),
        Some(rest) => bytes.extend([
            (FIRST_OF_PAIR + rest / 128) as u8,
            (FIRST + rest % 128) as u8,
        ]),
    }
}

/// The code that starts `bytes`, and its length.
pub(super) fn decode(bytes: &[u8]) -> Option<(Code, usize)> {
    let first = usize::from(*bytes.first()?);
    let (number, length) = match first.checked_sub(FIRST_OF_PAIR) {
        None => (first.checked_sub(FIRST)?, 1),
        Some(high) => (
            SINGLES + high * 128 + usize::from(*bytes.get(1)?) - FIRST,
            2,
        ),
    };
    let code = match number {
        FIRST_COMMAND.. => Code::Command(number - FIRST_COMMAND),
        _ if number >= CONNECTIVES.len() => Code::Function(number - CONNECTIVES.len()),
        _ => Code::Connective(number),
    };
    Some((code, length))
}

/// A keyword found at the start of some text.
pub(super) struct Found {
    pub code: Code,
    pub keyword: &'static str,
    pub length: usize,
}

/// Spellings by how they start, the longest first.
struct Index(Vec<Vec<(&'static str, Code, &'static str)>>);

static STATEMENT_STARTS: LazyLock<Index> = LazyLock::new(|| {
    let keywords = COMMANDS
        .iter()
        .enumerate()
        .map(|(index, &keyword)| (keyword, Code::Command(index)));
    Index::new(keywords.collect(), &[("?", "Print"), ("BitBang", "Device")])
});

static ELSEWHERE: LazyLock<Index> = LazyLock::new(|| {
    let connectives = CONNECTIVES
        .iter()
        .enumerate()
        .map(|(index, &keyword)| (keyword, Code::Connective(index)));
    let functions = FUNCTIONS
        .iter()
        .enumerate()
        .map(|(index, &keyword)| (keyword, Code::Function(index)));
    Index::new(
        connectives.chain(functions).collect(),
        &[("=>", ">="), ("=<", "<="), ("MM.Info$(", "MM.Info(")],
    )
});

pub(super) fn command(text: &[u8]) -> Option<Found> {
    STATEMENT_STARTS.find(text)
}

pub(super) fn function_or_connective(text: &[u8]) -> Option<Found> {
    ELSEWHERE.find(text)
}

impl Index {
    fn new(keywords: Vec<(&'static str, Code)>, aliases: &[(&'static str, &str)]) -> Self {
        let mut groups = vec![Vec::new(); GROUPS];
        for (keyword, code) in keywords {
            let others = aliases
                .iter()
                .filter(|alias| alias.1 == keyword)
                .map(|alias| alias.0);
            for spelling in others.chain([keyword]) {
                groups[group(spelling.as_bytes())].push((spelling, code, keyword));
            }
        }
        groups
            .iter_mut()
            .for_each(|group| group.sort_by_key(|entry| std::cmp::Reverse(entry.0.len())));
        Self(groups)
    }

    fn find(&self, text: &[u8]) -> Option<Found> {
        self.0[group(text)]
            .iter()
            .find_map(|&(spelling, code, keyword)| {
                Some(Found {
                    code,
                    keyword,
                    length: spelled_length(spelling, text)?,
                })
            })
    }
}

const GROUPS: usize = 1024;

/// A sign is grouped by itself, and a word by its first two characters in either case.
fn group(text: &[u8]) -> usize {
    match *text {
        [first, second, ..] if first.is_ascii_alphabetic() => {
            usize::from(first % 32) * 32 + usize::from(second % 32)
        }
        [sign, ..] if !sign.is_ascii_alphabetic() => usize::from(sign % 32),
        _ => 0,
    }
}

/// How much of `text` spells the keyword, if it starts with it.
fn spelled_length(keyword: &str, text: &[u8]) -> Option<usize> {
    let mut at = 0;
    for byte in keyword.bytes() {
        let gap = if matches!(byte, b' ' | b'(') {
            spaces(&text[at..])
        } else {
            0
        };
        at += gap;
        match byte {
            b' ' if gap > 0 || may_run_together(keyword) => {}
            _ if text.get(at)?.eq_ignore_ascii_case(&byte) => at += 1,
            _ => return None,
        }
    }
    // `data$ = "a"` is a DATA on the board. With any other keyword that is an error there, so a variable here.
    let has_suffix = |next| Scalar::of_suffix(next).is_some() && !matches!(keyword, "Data" | "Rem");
    let goes_on = text
        .get(at)
        .is_some_and(|&next| is_name_byte(next) || has_suffix(next));
    (!(goes_on && keyword.bytes().last().is_some_and(is_name_byte))).then_some(at)
}

/// Whether `EndSub` spells `End Sub`.
fn may_run_together(keyword: &str) -> bool {
    ["End ", "Exit ", "Else ", "Select ", "Case ", "Line "]
        .iter()
        .any(|start| keyword.starts_with(start))
}
