//! JSON$, which picks one item out of a JSON document.

mod document;

use crate::long_strings::LongString;
use document::Item;
use hotline_board::{Builds, Change};
use hotline_runtime::number_text::{Digits, Style, read_int, write_float};
use hotline_runtime::{Arguments, Builtin, Result, Returns, Runtime, Value, fail, pure};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    pure("JSON$(long(), path$)", Returns::Text,
        "The item at a path such as list[2].name in the JSON that a long string holds.", item)
        .only_on(Builds::Web),
];

/// The text is limited, because each step of a path reads through it again.
const MAX_TEXT_BYTES: usize = 8 << 20;

/// The limits that [`Change::JsonHasLimits`] brought.
const MAX_BOARD_DEPTH: usize = 128;
const MAX_NAME_BYTES: usize = 31;
const MAX_INDEX_DIGITS: usize = 5;

fn item(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let text = LongString::of(runtime, args, 0)?.bytes(runtime.memory());
    if text.len() > MAX_TEXT_BYTES {
        fail!("JSON data is longer than {} MB", MAX_TEXT_BYTES >> 20);
    }
    let has_limits = runtime.firmware().has(Change::JsonHasLimits);
    let max_depth = if has_limits {
        MAX_BOARD_DEPTH
    } else {
        document::MAX_DEPTH
    };
    let Some(root) = document::root(text, max_depth) else {
        fail!("Invalid JSON data");
    };
    let mut steps = runtime.bytes(args.text(1)).split(|&byte| byte == b'.');
    if has_limits && steps.clone().any(is_too_long) {
        fail!("Invalid JSON path");
    }
    let found = match steps.try_fold(root, follow) {
        Some(Item::Object(_)) => fail!("Not an item"),
        Some(Item::Text(written)) => document::unescaped(written).collect(),
        Some(Item::Truth(truth)) => truth.to_string().into_bytes(),
        Some(Item::Number(written)) => number_as_text(written),
        Some(Item::List(_) | Item::Null) | None => Vec::new(),
    };
    runtime.new_text(found)
}

fn is_too_long(step: &[u8]) -> bool {
    let mut parts = step.split(|&byte| byte == b'[');
    let name = parts.next().unwrap_or_default();
    let digits = |index: &[u8]| index.strip_suffix(b"]").unwrap_or(index).len();
    name.len() > MAX_NAME_BYTES || parts.any(|index| digits(index) > MAX_INDEX_DIGITS)
}

fn number_as_text(written: &str) -> Vec<u8> {
    if let Ok(integer) = written.parse::<i64>() {
        return integer.to_string().into_bytes();
    }
    let float: f64 = written.parse().unwrap_or_default();
    let truncated = float as i64;
    if float == truncated as f64 {
        return truncated.to_string().into_bytes();
    }
    let mut digits = Digits::new();
    write_float(&mut digits, float, Style::default());
    digits.to_vec()
}

/// Follows one step of a path: a name, and then any indices.
fn follow<'a>(from: Item<'a>, step: &[u8]) -> Option<Item<'a>> {
    let mut parts = step.split(|&byte| byte == b'[');
    let named = match parts.next()? {
        [] if matches!(from, Item::List(_)) => from,
        name => {
            let exactly = from.member(|key| key == name);
            exactly.or_else(|| from.member(|key| key.eq_ignore_ascii_case(name)))?
        }
    };
    parts.try_fold(named, |list, index| {
        list.element(usize::try_from(read_int(index).0).ok()?)
    })
}
