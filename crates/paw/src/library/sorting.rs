//! The command `sort`.

use super::Intrinsic;
use super::{Builtin, Call, Fallback, Reply, command};
use crate::run::{Exit, Handler, Task};
use crate::value::{List, Named, Value};
use std::cmp::Ordering;
use std::mem;

/// Up to this length, a list is sorted by the reference implementation's quadratic method, so that
/// ties end in the same order.
const MAX_EXCHANGE_SORT_LENGTH: usize = 64;

pub static STRLIST: &[Builtin] = &[command("sort <list>, [comparator] [desc: true]", 1, sort)
    .intrinsic(Intrinsic::Sort)
    .pure()
    .or(Fallback::Nil)];

/// Whether the first value belongs before the second.
type Precedes<'a> = &'a mut dyn FnMut(&Value, &Value) -> Result<bool, Exit>;

fn sort(task: &mut Task, call: &Call) -> Reply {
    let list = call.args[0]
        .to_list()
        .ok_or_else(|| call.wrong_type(0, "a list"))?;
    let mut items = list.items().to_vec();
    if let Some(comparator) = call.args.get(1) {
        let handler = match comparator {
            Value::Block(_) => Handler::Macro(task.anonymous_macro(comparator)),
            _ => task.callable(comparator)?,
        };
        let mut pair = Vec::new();
        let precedes: Precedes = &mut |a, b| {
            pair.splice(.., [a.clone(), b.clone()]);
            match task.call_here(&handler, &mut pair, Named::default()) {
                Err(Exit::Halt) => Err(Exit::Halt),
                outcome => Ok(outcome.unwrap_or(false)),
            }
        };
        if items.len() <= MAX_EXCHANGE_SORT_LENGTH {
            exchange(&mut items, precedes)?
        } else {
            merge(&mut items, precedes)?
        }
    } else {
        items.sort_by(natural_order);
    }
    if call.flag("desc") {
        items.reverse();
    }
    task.give(List::new(items, list.named().clone()))
}

/// Orders nil first, then false, true, numbers, symbols and strings. Everything else follows in its
/// original order.
fn natural_order(a: &Value, b: &Value) -> Ordering {
    let rank = |value: &Value| match value {
        Value::Nil => 0,
        Value::False => 1,
        Value::True => 2,
        Value::Int(_) | Value::Float(_) => 3,
        Value::Symbol(_) => 4,
        Value::Str(_) | Value::Plain(_) => 5,
        _ => 6,
    };
    match (a.as_number(), b.as_number()) {
        (Some(a), Some(b)) => a.partial_cmp(&b).unwrap_or(a.is_nan().cmp(&b.is_nan())),
        _ => (rank(a), a.as_text()).cmp(&(rank(b), b.as_text())),
    }
}

fn exchange(items: &mut [Value], precedes: Precedes) -> Result<(), Exit> {
    for unsorted in (1..items.len()).rev() {
        for index in 0..unsorted {
            if !precedes(&items[index], &items[index + 1])? {
                items.swap(index, index + 1);
            }
        }
    }
    Ok(())
}

/// Sorts by merging. The standard sorts cannot be left early, and may panic if a script's
/// comparator contradicts itself.
fn merge(items: &mut Vec<Value>, precedes: Precedes) -> Result<(), Exit> {
    if items.len() < 2 {
        return Ok(());
    }
    let mut second = items.split_off(items.len() / 2);
    merge(items, precedes)?;
    merge(&mut second, precedes)?;
    let mut first = mem::take(items).into_iter().peekable();
    let mut second = second.into_iter().peekable();
    while let (Some(a), Some(b)) = (first.peek(), second.peek()) {
        let side = if precedes(b, a)? {
            &mut second
        } else {
            &mut first
        };
        items.extend(side.next());
    }
    items.extend(first.chain(second));
    Ok(())
}
