//! A list's positional and named members, and whether they can be serialised.

use crate::value::{List, Value};
use rustc_hash::FxHashSet;

pub fn positional(list: &List) -> Vec<Value> {
    list.items().to_vec()
}

pub fn named(list: &List) -> Vec<Value> {
    list.named().values().cloned().collect()
}

pub fn is_serialisable(members: &[Value]) -> bool {
    let mut waiting = members.to_vec();
    let mut seen = FxHashSet::default();
    while let Some(member) = waiting.pop() {
        match member {
            Value::List(list) if seen.insert(list.identity()) => {
                waiting.extend([positional(&list), named(&list)].concat())
            }
            Value::Record(_) | Value::Macro(_) | Value::Command(_) | Value::Channel(_) => {
                return false;
            }
            Value::Fiber(_) | Value::File(_) | Value::Token(_) => return false,
            _ => {}
        }
    }
    true
}
