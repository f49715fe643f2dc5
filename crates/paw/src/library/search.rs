//! The commands that find, trim, split and replace, in strings and in lists alike.

use super::{Builtin, Call, Fallback, Reply, Stop, command};
use crate::run::Task;
use crate::value::{List, Value, deeply_equal};
use std::ops::Range;

pub static STRLIST: &[Builtin] = &[
    command("contains <string | list>, <part>", 2, |task, call| {
        task.answer(find(call).is_some())
    })
    .pure()
    .or(Fallback::False),
    command("index <string | list>, <part>", 2, index)
        .pure()
        .or(Fallback::Int(-1)),
    command("starts_with <string | list>, <part>", 2, |task, call| {
        has_end(task, call, true)
    })
    .pure()
    .or(Fallback::False),
    command("ends_with <string | list>, <part>", 2, |task, call| {
        has_end(task, call, false)
    })
    .pure()
    .or(Fallback::False),
    command(
        "trim <string | list>, [these], [also...]",
        1,
        |task, call| trim(task, call, true, true),
    )
    .pure()
    .or(Fallback::Nil),
    command(
        "trim_start <string | list>, [these], [also...]",
        1,
        |task, call| trim(task, call, true, false),
    )
    .pure()
    .or(Fallback::Nil),
    command(
        "trim_end <string | list>, [these], [also...]",
        1,
        |task, call| trim(task, call, false, true),
    )
    .pure()
    .or(Fallback::Nil),
    command("split <string | list>, <separator>", 2, split)
        .pure()
        .or(Fallback::Nil),
    command(
        "replace <string | list>, <old>, <new>, [count] | <list>, key: value...",
        1,
        replace,
    )
    .pure()
    .or(Fallback::Text("")),
];

fn find(call: &Call) -> Option<usize> {
    match &call.args[0] {
        Value::List(list) => list
            .items()
            .iter()
            .position(|item| deeply_equal(item, &call.args[1])),
        text => text.text().find(&*call.text(1)),
    }
}

fn index(task: &mut Task, call: &Call) -> Reply {
    task.give(find(call).map_or(-1, |index| index as i64))
}

/// Returns a list's items, or any other value alone.
fn as_sequence(value: &Value) -> Vec<Value> {
    if let Value::List(list) = value {
        list.items().to_vec()
    } else {
        vec![value.clone()]
    }
}

fn starts_with(items: &[Value], sequence: &[Value]) -> bool {
    items.len() >= sequence.len()
        && items
            .iter()
            .zip(sequence)
            .all(|(item, wanted)| deeply_equal(item, wanted))
}

/// Finds where `sequence` occurs, without overlaps.
fn occurrences(items: &[Value], sequence: &[Value]) -> Vec<Range<usize>> {
    let mut found: Vec<Range<usize>> = Vec::new();
    if sequence.is_empty() {
        return found;
    }
    for start in 0..items.len() {
        if found.last().is_none_or(|last| last.end <= start)
            && starts_with(&items[start..], sequence)
        {
            found.push(start..start + sequence.len());
        }
    }
    found
}

/// Selects all the items for a count of 0, that many from the start for a positive count, and that
/// many from the end for a negative one.
pub fn select_by_count<T>(all: &[T], count: i64) -> &[T] {
    let wanted = all
        .len()
        .min(count.unsigned_abs().try_into().unwrap_or(usize::MAX));
    match count {
        0 => all,
        1.. => &all[..wanted],
        _ => &all[all.len() - wanted..],
    }
}

fn has_end(task: &mut Task, call: &Call, at_start: bool) -> Reply {
    task.answer(match call.args {
        [Value::List(list), part] => {
            let sequence = as_sequence(part);
            let start = if at_start {
                0
            } else {
                list.len().saturating_sub(sequence.len())
            };
            starts_with(&list.items()[start..], &sequence)
        }
        [text, part] if at_start => text.text().starts_with(&*part.text()),
        [text, part] => text.text().ends_with(&*part.text()),
        _ => return Err(Stop::Usage),
    })
}

/// The second argument replaces what is trimmed by default. If it is left out, the other arguments
/// add to the default.
fn trim(task: &mut Task, call: &Call, start: bool, end: bool) -> Reply {
    let by_default = call.args.get(1).is_none_or(Value::is_absent);
    let given = || call.args[1..].iter().filter(|value| !value.is_absent());
    if let Value::List(list) = &call.args[0] {
        let stays = |item: &Value| {
            !((by_default && item.is_absent())
                || given().any(|unwanted| deeply_equal(item, unwanted)))
        };
        let last = if end {
            list.items()
                .iter()
                .rposition(stays)
                .map_or(0, |last| last + 1)
        } else {
            list.len()
        };
        let first = if start {
            list.items()[..last].iter().position(stays).unwrap_or(last)
        } else {
            0
        };
        return task.give(list.slice(first..last).with_named(Default::default()));
    }
    let mut unwanted: String = given().map(Value::text).collect();
    if by_default {
        unwanted += " \t\n\r";
    }
    let text = call.text(0);
    let goes = |character| unwanted.contains(character);
    let text = if start {
        text.trim_start_matches(goes)
    } else {
        &text
    };
    task.give(if end {
        text.trim_end_matches(goes)
    } else {
        text
    })
}

fn split(task: &mut Task, call: &Call) -> Reply {
    let Value::List(list) = &call.args[0] else {
        let text = call.text(0);
        let separator = call.text(1);
        let pieces = || {
            text.split(&*separator)
                .filter(|piece| !piece.is_empty() || !separator.is_empty())
        };
        task.reserve(pieces().count() * 64)?;
        return task.give(pieces().map(Value::string).collect::<Vec<_>>());
    };
    let separator = as_sequence(&call.args[1]);
    if separator.is_empty() {
        return task.give(list.clone());
    }
    let items = list.with_named(Default::default());
    let mut done = 0;
    let mut pieces: Vec<Value> = Vec::new();
    for gap in occurrences(&list.items(), &separator) {
        pieces.push(items.slice(done..gap.start).into());
        done = gap.end;
    }
    pieces.push(items.slice(done..list.len()).into());
    task.give(pieces)
}

fn replace(task: &mut Task, call: &Call) -> Reply {
    let count = call.args.get(3).and_then(Value::to_int).unwrap_or(0);
    match call.args {
        [Value::List(list)] if !call.named.is_empty() => task.give(with_keys_changed(list, call)),
        [Value::List(list), old, new, ..] => {
            let new = if let Value::List(_) = old {
                as_sequence(new)
            } else {
                vec![new.clone()]
            };
            let places = occurrences(&list.items(), &as_sequence(old));
            let items = spliced(task, &list.items(), select_by_count(&places, count), &new)?;
            let replaced = List::new(items, list.named().clone());
            task.give(with_keys_changed(&replaced, call))
        }
        [text, old, new, ..] => {
            let text = text.text();
            let places: Vec<_> = text
                .match_indices(&*old.text())
                .map(|(start, found)| start..start + found.len())
                .collect();
            let places = select_by_count(&places, count);
            let bytes = spliced(task, text.as_bytes(), places, new.text().as_bytes())?;
            task.give(&*String::from_utf8_lossy(&bytes))
        }
        _ => Err(Stop::Usage),
    }
}

fn spliced<T: Clone>(
    task: &mut Task,
    original: &[T],
    places: &[Range<usize>],
    new: &[T],
) -> Result<Vec<T>, Stop> {
    task.reserve(places.len().saturating_mul(size_of_val(new)))?;
    let mut out = Vec::with_capacity(original.len());
    let mut done = 0;
    for place in places {
        out.extend_from_slice(&original[done..place.start]);
        out.extend_from_slice(new);
        done = place.end;
    }
    out.extend_from_slice(&original[done..]);
    Ok(out)
}

/// Returns the list with the call's named arguments set. A key that is given nil or undefined is
/// removed.
fn with_keys_changed(list: &List, call: &Call) -> List {
    let mut named = list.named().clone();
    for (key, value) in call.named.entries() {
        if value.is_absent() {
            named.remove(key)
        } else {
            named.insert(key.clone(), value.clone())
        }
    }
    list.with_named(named)
}
