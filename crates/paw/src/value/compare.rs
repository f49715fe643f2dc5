//! Compares values, for equality and for order.

use super::{List, Value};
use rustc_hash::FxHashSet;
use std::cmp::Ordering;
use std::iter::zip;
use std::mem;
use std::rc::Rc;

/// Whether two values are equal. The first must be neither a list nor a block.
fn scalars_equal(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Nil, _) | (_, Value::Nil) => matches!((a, b), (Value::Nil, Value::Nil)),
        (Value::False | Value::True, _) => mem::discriminant(a) == mem::discriminant(b),
        (Value::Str(a) | Value::Plain(a), _) if let Some(b) = b.as_text() => a == b,
        (Value::Int(a), Value::Int(b)) => a == b,
        (Value::Int(_) | Value::Float(_), _) => a.as_number() == b.as_number(),
        (Value::Macro(a), Value::Macro(b)) => Rc::ptr_eq(a, b),
        (Value::Channel(a), Value::Channel(b)) => Rc::ptr_eq(a, b),
        (Value::Record(a), Value::Record(b)) => a.count == b.count && a.data() == b.data(),
        _ if a.is_word_undefined() => b.is_undefined(),
        _ => a.text() == b.text(),
    }
}

/// Whether the lists have the same length and keys, and `same` holds for each pair of members.
fn members_match(a: &List, b: &List, mut same: impl FnMut(&Value, &Value) -> bool) -> bool {
    let a_named = a.named().entries();
    let b_named = b.named().entries();
    if a.len() != b.len() || a_named.len() != b_named.len() {
        return false;
    }
    let a_items = a.items();
    let b_items = b.items();
    zip(&*a_items, &*b_items).all(|(a, b)| same(a, b))
        && zip(a_named, b_named).all(|((a_key, a), (b_key, b))| a_key == b_key && same(a, b))
}

pub fn deeply_equal(a: &Value, b: &Value) -> bool {
    if !matches!(a, Value::List(_) | Value::Block(_)) {
        return scalars_equal(a, b);
    }
    let mut waiting = vec![(a.clone(), b.clone())];
    // Lists may share members, so each pair is compared once. The pairs are kept alive, so that no
    // other list can take their addresses.
    let mut seen = FxHashSet::default();
    let mut kept = Vec::new();
    while let Some((a, b)) = waiting.pop() {
        let (Some(a), Some(b)) = (a.to_list(), b.to_list()) else {
            return false;
        };
        let compare_or_queue = |a: &Value, b: &Value| {
            let nested = matches!(a, Value::List(_) | Value::Block(_));
            if nested {
                waiting.push((a.clone(), b.clone()));
            }
            nested || scalars_equal(a, b)
        };
        if seen.insert((a.identity(), b.identity())) && !members_match(&a, &b, compare_or_queue) {
            return false;
        }
        kept.push((a, b));
    }
    true
}

/// Lists are equal if their members are; lists among those members, only if they are the same list.
pub fn shallowly_equal(a: &Value, b: &Value) -> bool {
    let identical = |a: &Value, b: &Value| match (a, b) {
        (Value::List(a), Value::List(b)) => a.identity() == b.identity(),
        (Value::List(_), _) | (_, Value::List(_)) => false,
        _ => a.text() == b.text(),
    };
    match (a, b) {
        (Value::List(a), Value::List(b)) => members_match(a, b, identical),
        (Value::List(_), _) => false,
        _ => scalars_equal(a, b),
    }
}

/// Compares the values as numbers if both read as one and neither is a quoted string, and otherwise
/// as text. Lists have no order.
pub fn ordering(a: &Value, b: &Value) -> Option<Ordering> {
    let unquoted_number = |value: &Value| {
        if let Value::Str(_) = value {
            None
        } else {
            value.to_number()
        }
    };
    match (a, b) {
        (Value::List(_), _) | (_, Value::List(_)) => None,
        _ => Some(match (unquoted_number(a), unquoted_number(b)) {
            (Some(a), Some(b)) => a.partial_cmp(&b).unwrap_or(Ordering::Equal),
            _ => a.text().cmp(&b.text()),
        }),
    }
}
