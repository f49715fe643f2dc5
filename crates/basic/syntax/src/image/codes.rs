//! Recognises keywords in text, and gives each its code in the image.

use super::lexical::{is_name_byte, spaces};
use crate::Scalar;
use crate::keywords::{COMMANDS, CONNECTIVES, FUNCTIONS};
use std::cmp::Reverse;
use std::sync::LazyLock;

/// A keyword, identified by its table and its index there.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Code {
    Connective(usize),
    Function(usize),
    Command(usize),
}

/// Every byte of a code has at least this value.
const FIRST: usize = 0x80;
/// A byte of at least this value starts a two-byte code. Every command has a two-byte code.
const FIRST_OF_PAIR: usize = 0xFC;
/// The number of one-byte codes.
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

/// Returns the code that starts `bytes`, and its length.
pub(super) fn decode(bytes: &[u8]) -> Option<(Code, usize)> {
    let first = usize::from(*bytes.first()?);
    let (number, length) = match first.checked_sub(FIRST_OF_PAIR) {
        None => (first.checked_sub(FIRST)?, 1),
        Some(high) => {
            let second = usize::from(*bytes.get(1)?);
            (SINGLES + high * 128 + second - FIRST, 2)
        }
    };
    let code = match number {
        FIRST_COMMAND.. => Code::Command(number - FIRST_COMMAND),
        _ if number >= CONNECTIVES.len() => Code::Function(number - CONNECTIVES.len()),
        _ => Code::Connective(number),
    };
    Some((code, length))
}

/// A keyword found at the start of some text.
pub(crate) struct KeywordMatch {
    pub code: Code,
    pub keyword: &'static str,
    pub length: usize,
}

/// The spellings of keywords, grouped by how they start. Each group has the longest first.
struct KeywordIndex(Vec<Vec<Spelling>>);

/// One way to write a keyword: as its table does, or by an alias.
#[derive(Clone, Copy)]
struct Spelling {
    text: &'static str,
    code: Code,
    keyword: &'static str,
}

static STATEMENT_STARTS: LazyLock<KeywordIndex> = LazyLock::new(|| {
    let keywords = COMMANDS
        .iter()
        .enumerate()
        .map(|(index, &keyword)| (keyword, Code::Command(index)));
    KeywordIndex::new(keywords.collect(), &[("?", "Print"), ("BitBang", "Device")])
});

static ELSEWHERE: LazyLock<KeywordIndex> = LazyLock::new(|| {
    let connectives = CONNECTIVES
        .iter()
        .enumerate()
        .map(|(index, &keyword)| (keyword, Code::Connective(index)));
    let functions = FUNCTIONS
        .iter()
        .enumerate()
        .map(|(index, &keyword)| (keyword, Code::Function(index)));
    KeywordIndex::new(
        connectives.chain(functions).collect(),
        &[("=>", ">="), ("=<", "<="), ("MM.Info$(", "MM.Info(")],
    )
});

/// Finds the command keyword at the start of `text`.
pub(crate) fn command(text: &[u8]) -> Option<KeywordMatch> {
    STATEMENT_STARTS.find(text)
}

/// Finds the function keyword or the connective at the start of `text`.
pub(crate) fn function_or_connective(text: &[u8]) -> Option<KeywordMatch> {
    ELSEWHERE.find(text)
}

impl KeywordIndex {
    /// Each alias is a pair of another spelling and the keyword that it stands for.
    fn new(keywords: Vec<(&'static str, Code)>, aliases: &[(&'static str, &str)]) -> Self {
        let mut groups = vec![Vec::new(); GROUPS];
        for (keyword, code) in keywords {
            for &(text, target) in aliases {
                if target == keyword {
                    groups[group(text.as_bytes())].push(Spelling {
                        text,
                        code,
                        keyword,
                    });
                }
            }
            let text = keyword;
            groups[group(text.as_bytes())].push(Spelling {
                text,
                code,
                keyword,
            });
        }
        for group in &mut groups {
            group.sort_by_key(|spelling| Reverse(spelling.text.len()));
        }
        Self(groups)
    }

    fn find(&self, text: &[u8]) -> Option<KeywordMatch> {
        self.0[group(text)].iter().find_map(|spelling| {
            Some(KeywordMatch {
                code: spelling.code,
                keyword: spelling.keyword,
                length: spelled_length(spelling.text, text)?,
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

/// Returns how many bytes at the start of `text` spell the keyword, if it starts with the keyword.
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
    // The board reads `data$ = "a"` as a DATA. Most other keywords give an error there when a
    // suffix follows, so Hotline reads those as variables.
    let has_suffix = |next| Scalar::of_suffix(next).is_some() && !matches!(keyword, "Data" | "Rem");
    let goes_on = text
        .get(at)
        .is_some_and(|&next| is_name_byte(next) || has_suffix(next));
    let is_part_of_name = goes_on && keyword.bytes().last().is_some_and(is_name_byte);
    (!is_part_of_name).then_some(at)
}

/// Whether the keyword may be written without its space, as `EndSub` for `End Sub`. `EndIf` and
/// `ElseIf` are keywords of their own, which a profile counts apart.
fn may_run_together(keyword: &str) -> bool {
    if matches!(keyword, "End If" | "Else If") {
        return false;
    }
    ["End ", "Exit ", "Else ", "Select ", "Case ", "Line "]
        .iter()
        .any(|start| keyword.starts_with(start))
}
