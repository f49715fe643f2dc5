//! JSON$.

use crate::long_strings::LongString;
use hotline_runtime::number_text::{Digits, Style, read_int, write_float};
use hotline_runtime::{Arguments, Builtin, Result, Returns, Runtime, Value, fail, pure};
use serde_json::{Deserializer, Value as Json};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    pure("JSON$(long(), path$)", Returns::Text,
        "The item at a path such as list[2].name in the JSON that a long string holds.", item)
        .only_on(hotline_board::Builds::Web),
];

/// The parsed tree can take many times the room of its text.
const LONGEST: usize = 8 << 20;

fn item(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let text = LongString::of(runtime, args, 0)?.bytes(runtime.memory());
    if text.len() > LONGEST {
        fail!("JSON data is longer than {} MB", LONGEST >> 20);
    }
    runtime.check_room_for_copies(bytes_in_tree(text))?;
    // Whatever follows the first value is ignored.
    let Some(Ok(root)) = Deserializer::from_str(&String::from_utf8_lossy(text))
        .into_iter::<Json>()
        .next()
    else {
        fail!("Invalid JSON data");
    };
    match runtime
        .string(args.text(1))
        .split('.')
        .try_fold(&root, follow)
    {
        Some(Json::Object(_)) => fail!("Not an item"),
        Some(Json::String(text)) => runtime.new_text(text),
        Some(Json::Bool(truth)) => runtime.new_text(truth.to_string()),
        Some(Json::Number(number)) => {
            match (number.as_i64(), number.as_f64().unwrap_or_default()) {
                (Some(whole), _) => runtime.new_text(whole.to_string()),
                (_, number) if number == number as i64 as f64 => {
                    runtime.new_text((number as i64).to_string())
                }
                (_, number) => {
                    let mut digits = Digits::new();
                    write_float(&mut digits, number, Style::default());
                    runtime.new_text(digits)
                }
            }
        }
        Some(Json::Array(_) | Json::Null) | None => runtime.new_text(""),
    }
}

/// About the most that the parsed tree takes. An object's first node has room for eleven members.
fn bytes_in_tree(text: &[u8]) -> usize {
    let room = |byte: &u8| match byte {
        b'{' => 11 * size_of::<(String, Json)>(),
        b'[' => 4 * size_of::<Json>(),
        b',' | b':' => 2 * size_of::<Json>(),
        _ => 2,
    };
    text.iter().map(room).sum()
}

/// One step of a path: a name, and then any indices.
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
