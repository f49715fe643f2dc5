//! JSON$, which picks one item out of a JSON document.

use crate::long_strings::LongString;
use hotline_board::Builds;
use hotline_runtime::number_text::{Digits, Style, read_int, write_float};
use hotline_runtime::{Arguments, Builtin, Result, Returns, Runtime, Value, fail, pure};
use serde_json::{Deserializer, Number, Value as Json};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    pure("JSON$(long(), path$)", Returns::Text,
        "The item at a path such as list[2].name in the JSON that a long string holds.", item)
        .only_on(Builds::Web),
];

/// The text is limited, because the parsed tree can take many times as much memory.
const MAX_TEXT_BYTES: usize = 8 << 20;

fn item(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let text = LongString::of(runtime, args, 0)?.bytes(runtime.memory());
    if text.len() > MAX_TEXT_BYTES {
        fail!("JSON data is longer than {} MB", MAX_TEXT_BYTES >> 20);
    }
    runtime.check_room_for_copies(bytes_in_tree(text))?;
    // Whatever follows the first value is ignored.
    let parsed = Deserializer::from_str(&String::from_utf8_lossy(text))
        .into_iter::<Json>()
        .next();
    let Some(Ok(root)) = parsed else {
        fail!("Invalid JSON data");
    };
    let path = runtime.string(args.text(1));
    match path.split('.').try_fold(&root, follow) {
        Some(Json::Object(_)) => fail!("Not an item"),
        Some(Json::String(text)) => runtime.new_text(text),
        Some(Json::Bool(truth)) => runtime.new_text(truth.to_string()),
        Some(Json::Number(number)) => number_as_text(runtime, number),
        Some(Json::Array(_) | Json::Null) | None => runtime.new_text(""),
    }
}

fn number_as_text(runtime: &mut Runtime, number: &Number) -> Result<Value> {
    if let Some(integer) = number.as_i64() {
        return runtime.new_text(integer.to_string());
    }
    let float = number.as_f64().unwrap_or_default();
    let truncated = float as i64;
    if float == truncated as f64 {
        return runtime.new_text(truncated.to_string());
    }
    let mut digits = Digits::new();
    write_float(&mut digits, float, Style::default());
    runtime.new_text(digits)
}

/// Estimates the most memory that the parsed tree takes. An object's first node has room for eleven
/// members.
fn bytes_in_tree(text: &[u8]) -> usize {
    let room = |byte: &u8| match byte {
        b'{' => 11 * size_of::<(String, Json)>(),
        b'[' => 4 * size_of::<Json>(),
        b',' | b':' => 2 * size_of::<Json>(),
        _ => 2,
    };
    text.iter().map(room).sum()
}

/// Follows one step of a path: a name, and then any indices.
fn follow<'a>(from: &'a Json, step: &str) -> Option<&'a Json> {
    let mut parts = step.split('[');
    let named = match parts.next()? {
        "" if from.is_array() => from,
        name => {
            let in_any_case = || {
                from.as_object()?
                    .iter()
                    .find(|(key, _)| key.eq_ignore_ascii_case(name))
            };
            from.get(name).or_else(|| Some(in_any_case()?.1))?
        }
    };
    parts.try_fold(named, |list, index| {
        list.get(usize::try_from(read_int(index.as_bytes()).0).ok()?)
    })
}
