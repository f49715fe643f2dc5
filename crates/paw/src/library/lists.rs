//! The commands that make, measure and cut lists. Most also take strings and bytes.

use super::Intrinsic;
use super::members::{is_serialisable, named, positional};
use super::{Builtin, Call, Fallback, Reply, Stop, command, error, json};
use crate::run::Task;
use crate::value::display::{self, MAX_LIST_DEPTH};
use crate::value::{List, Named, Record, Value, number};
use std::ops::Range;
use std::rc::Rc;

/// Makes the entry of a command that reports a fact about a list's positional or named members.
macro_rules! fact {
    ($usage:literal, $members:ident, $fact:expr, $fallback:expr) => {
        command($usage, 1, |task, call| {
            task.give($fact(&$members(&call.list(task, 0)?)))
        })
        .pure()
        .or($fallback)
    };
}

pub static TYPES: &[Builtin] = &[
    command("list [items...] [key: value...] [from: json]", 0, list).pure(),
    command("len <value> [keys: true] [keys_only: true]", 1, length)
        .intrinsic(Intrinsic::Length)
        .pure()
        .or(Fallback::Int(0)),
    command("arrlen <list>", 1, |task, call| {
        task.give(call.list(task, 0)?.len())
    })
    .pure()
    .or(Fallback::Int(0)),
    fact!("maplen <list>", named, <[Value]>::len, Fallback::Int(0)),
    fact!(
        "arrtype <list>",
        positional,
        common_type,
        Fallback::Text("")
    ),
    fact!("maptype <list>", named, common_type, Fallback::Text("")),
    fact!("arrsolid <list>", positional, is_solid, Fallback::False),
    fact!("mapsolid <list>", named, is_solid, Fallback::False),
    fact!(
        "arrser <list>",
        positional,
        is_serialisable,
        Fallback::False
    ),
    fact!("mapser <list>", named, is_serialisable, Fallback::False),
];

pub static STRLIST: &[Builtin] = &[
    command("bytes [numbers, hex or ASCII...] [single: true]", 0, bytes).pure(),
    command(
        "slice <value>, <start>, <end> | <list>, only: arr|map",
        1,
        slice,
    )
    .pure()
    .or(Fallback::Nil),
    command("append <value>, <item>", 2, append)
        .pure()
        .or(Fallback::Nil),
    command("prepend <value>, <item>", 2, prepend)
        .pure()
        .or(Fallback::Nil),
    command("concat <value>, <value>, ...", 2, concat)
        .pure()
        .or(Fallback::Nil),
    command("compact <list | bytes | struct>", 1, compact)
        .pure()
        .or(Fallback::Nil),
    command("join <list>, <separator>", 2, join)
        .pure()
        .or(Fallback::Nil),
    command("keys <list>", 1, keys).pure().or(Fallback::Nil),
    command("upper <string>", 1, |task, call| {
        task.give(recased(call, char::to_uppercase))
    })
    .pure()
    .or(Fallback::Text("")),
    command("lower <string>", 1, |task, call| {
        task.give(recased(call, char::to_lowercase))
    })
    .pure()
    .or(Fallback::Text("")),
];

fn common_type(members: &[Value]) -> &'static str {
    let type_of = |member: &Value| {
        if member.is_undefined() {
            "undefined"
        } else {
            member.type_name()
        }
    };
    let any_present = members.iter().any(|member| !member.is_absent());
    let mut types = members
        .iter()
        .filter(|member| !(any_present && member.is_absent()))
        .map(type_of);
    match types.next() {
        None => "empty",
        Some(first) if types.all(|other| other == first) => first,
        Some(_) => "mixed",
    }
}

fn is_solid(members: &[Value]) -> bool {
    !members.iter().any(Value::is_absent)
}

fn list(task: &mut Task, call: &Call) -> Reply {
    if call.option("from").is_some_and(|format| format == "json") {
        task.set_result(Vec::<Value>::new().into());
        return task.give(json::read(call)?);
    }
    task.give(with_blocks_as_lists(call.args, call.named, 0))
}

/// `(1, 2)` among a list's items is a list, unless it looks like code.
fn with_blocks_as_lists(items: &[Value], named: &Named, depth: usize) -> List {
    let convert = |value: &Value| match value {
        Value::Block(block)
            if !block.sealed && !block.looks_like_code() && depth < MAX_LIST_DEPTH =>
        {
            let data = block.as_data();
            with_blocks_as_lists(&data.items(), data.named(), depth + 1).into()
        }
        _ => value.clone(),
    };
    let named = if named.values().any(|value| matches!(value, Value::Block(_))) {
        named
            .entries()
            .iter()
            .map(|(key, value)| (key.clone(), convert(value)))
            .collect()
    } else {
        named.clone()
    };
    List::new(items.iter().map(convert).collect(), named)
}

fn length(task: &mut Task, call: &Call) -> Reply {
    task.give(match task.frame.resolve(&call.args[0]) {
        Value::List(list) if call.flag("keys_only") => list.named().entries().len(),
        Value::List(list) if call.flag("keys") => list.len() + list.named().entries().len(),
        Value::List(list) => list.len(),
        Value::Block(block) => block.as_data().len(),
        Value::Bytes(bytes) => bytes.len(),
        Value::Record(record) => record.count.unwrap_or_else(|| record.field_names().count()),
        Value::Channel(channel) => channel.waiting(task),
        other => other
            .as_text()
            .ok_or_else(|| call.wrong_type(0, "a list, a string, bytes or a channel"))?
            .len(),
    })
}

/// Returns the bytes that a value adds to a byte array. With `wraps`, a number outside a byte's
/// range is truncated to one.
fn bytes_of(value: &Value, wraps: bool) -> Result<Vec<u8>, Stop> {
    let refuse = |why: &str| {
        let message = format!("Cannot make bytes of {}: {why}", value.text());
        error("argument", message)
    };
    let hex_digits = value.as_text().and_then(|text| number::hex_digits(text));
    match (value, hex_digits) {
        (Value::Bytes(bytes), _) => Ok(bytes.to_vec()),
        (_, Some(digits))
            if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) =>
        {
            Err(refuse("it is not hexadecimal"))
        }
        (_, Some(digits)) => {
            let ends = (2 - digits.len() % 2..=digits.len()).step_by(2);
            Ok(ends
                .filter_map(|end| u8::from_str_radix(&digits[end.saturating_sub(2)..end], 16).ok())
                .collect())
        }
        (Value::Str(text) | Value::Plain(text), _) if text.is_ascii() => {
            Ok(text.as_bytes().to_vec())
        }
        (Value::Str(_) | Value::Plain(_), _) => Err(refuse("it is not ASCII")),
        _ => match value.to_int() {
            Some(integer) if wraps || (-128..=255).contains(&integer) => Ok(vec![integer as u8]),
            _ => Err(refuse("it is not a number from -128 to 255")),
        },
    }
}

fn joined_bytes<'a>(
    parts: impl IntoIterator<Item = &'a Value>,
    wraps: bool,
) -> Result<Vec<u8>, Stop> {
    let mut joined = Vec::new();
    for part in parts {
        joined.extend(bytes_of(part, wraps)?);
    }
    Ok(joined)
}

fn bytes(task: &mut Task, call: &Call) -> Reply {
    task.give(joined_bytes(call.args, call.flag("single"))?)
}

/// Returns the range that the second and third arguments select. A negative end means the whole
/// length.
fn part(call: &Call, length: usize) -> Result<Range<usize>, Stop> {
    let end = usize::try_from(call.int(2)?).map_or(length, |end| end.min(length));
    let start = usize::try_from(call.int(1)?).map_or(0, |start| start.min(end));
    Ok(start..end)
}

fn slice(task: &mut Task, call: &Call) -> Reply {
    if let Some(half) = call.option("only") {
        let list = call.list(task, 0)?;
        return match &*half {
            "arr" | "array" | "positional" | "items" => {
                task.give(list.with_named(Named::default()))
            }
            "map" | "named" => task.give(List::from(list.named().clone())),
            _ => Err(Stop::Usage),
        };
    }
    task.give(match &call.args[0] {
        _ if call.args.len() < 3 => return Err(Stop::Usage),
        Value::List(list) => list.slice(part(call, list.len())?).into(),
        Value::Bytes(bytes) => bytes[part(call, bytes.len())?].to_vec().into(),
        Value::Record(record) if let Some(count) = record.count => {
            let part = part(call, count)?;
            record.part(part.start, Some(part.len()))
        }
        other => {
            let text = other.as_text().ok_or_else(|| {
                call.wrong_type(0, "a list, a string, bytes or an array of structs")
            })?;
            let part = part(call, text.len())?;
            match text.get(part.clone()) {
                Some(slice) => Value::plain(slice),
                None => Value::plain(&*String::from_utf8_lossy(&text.as_bytes()[part])),
            }
        }
    })
}

/// Joins bytes or text, as the first argument decides.
fn attach(call: &Call, parts: [&Value; 2]) -> Result<Value, Stop> {
    match &call.args[0] {
        Value::Bytes(_) => Ok(joined_bytes(parts, true)?.into()),
        value if value.as_text().is_some() => Ok(parts.map(Value::text).concat().into()),
        _ => Err(call.wrong_type(0, "a list, a string or bytes")),
    }
}

fn append(task: &mut Task, call: &Call) -> Reply {
    match &call.args[0] {
        Value::List(list) => task.give(list.extended(&call.args[1..2])),
        first => task.give(attach(call, [first, &call.args[1]])?),
    }
}

fn prepend(task: &mut Task, call: &Call) -> Reply {
    match &call.args[0] {
        Value::List(list) => {
            let items = [&call.args[1..2], &list.items()].concat();
            task.give(List::new(items, list.named().clone()))
        }
        first => task.give(attach(call, [&call.args[1], first])?),
    }
}

fn concat(task: &mut Task, call: &Call) -> Reply {
    let size = |value: &Value| match value {
        Value::List(list) => list.len() * size_of::<Value>(),
        Value::Bytes(bytes) => bytes.len(),
        _ => value.as_text().map_or(0, |text| text.len()),
    };
    task.reserve(call.args[1..].iter().map(size).sum())?;
    match &call.args[0] {
        Value::List(first) => {
            let mut more = Vec::new();
            let mut named = first.named().clone();
            for value in &call.args[1..] {
                if let Value::List(list) = value {
                    more.extend_from_slice(&list.items());
                    named.extend(list.named().entries().iter().cloned());
                } else {
                    more.push(value.clone());
                }
            }
            task.give(first.extended(&more).with_named(named))
        }
        Value::Bytes(_) => task.give(joined_bytes(call.args, true)?),
        _ => {
            let texts = call.args.iter().filter_map(Value::as_text);
            let mut out = String::with_capacity(texts.map(|text| text.len()).sum());
            for part in call.args {
                display::write(&mut out, part);
            }
            task.give(out)
        }
    }
}

/// Makes a copy that shares nothing with the larger value that it was cut from.
fn compact(task: &mut Task, call: &Call) -> Reply {
    task.give(match &call.args[0] {
        Value::List(list) => List::new(positional(list), list.named().clone()).into(),
        Value::Bytes(_) => call.args[0].clone(),
        Value::Record(record) => {
            let definition = record.definition.clone();
            let bytes = record.data().to_vec().into();
            Value::Record(Rc::new(Record {
                definition,
                bytes,
                start: 0,
                size: record.size,
                count: record.count,
            }))
        }
        _ => return Err(call.wrong_type(0, "a list, bytes or a struct")),
    })
}

fn join(task: &mut Task, call: &Call) -> Reply {
    let list = call.list(task, 0)?;
    let separator = &call.args[1];
    if let Value::List(between) = separator {
        let separator_size = between.len() * size_of::<Value>();
        task.reserve(list.len().saturating_mul(separator_size))?;
        let items = list.items();
        let singles: Vec<&[Value]> = items.chunks(1).collect();
        return task.give(singles.join(&between.items()[..]));
    }
    let mut out = String::new();
    let separator = separator.text();
    for (index, item) in list.items().iter().enumerate() {
        if index > 0 {
            out += &separator;
        }
        display::write(&mut out, item);
        task.reserve(out.len())?;
    }
    task.give(out)
}

fn keys(task: &mut Task, call: &Call) -> Reply {
    let list = call.list(task, 0)?;
    let entries = list.named().entries().iter();
    let keys: Vec<_> = entries.map(|(key, _)| Value::Str(key.clone())).collect();
    task.give(keys)
}

/// Changes the case of the first argument. A character that would become several, such as ß, stays
/// as it is.
fn recased<I: ExactSizeIterator<Item = char>>(call: &Call, change: fn(char) -> I) -> String {
    let recase = |character| {
        let mut changed = change(character);
        match changed.next() {
            Some(only) if changed.len() == 0 => only,
            _ => character,
        }
    };
    call.text(0).chars().map(recase).collect()
}
