//! Remembers the results of calls that did nothing but compute.

use super::{Counter, Environment, EnvironmentVersion, Task};
use crate::value::memory::Charge;
use crate::value::{Named, Text, Value};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};

const MAX_ENTRIES: usize = 1 << 18;

#[derive(PartialEq, Eq, Hash)]
pub struct Key(Vec<Scalar>);

#[derive(PartialEq, Eq, Hash)]
enum Scalar {
    Nil,
    Bool(bool),
    Int(i64),
    Float(u64),
    Symbol(Text),
    Str(Text),
}

/// A call's result and status.
type Answer = (Option<Value>, bool);

#[derive(Default)]
pub struct Memo {
    version: Cell<EnvironmentVersion>,
    answers: RefCell<FxHashMap<Key, (Answer, Charge)>>,
}

impl Memo {
    pub fn remember(
        &self,
        (version, key): (EnvironmentVersion, Key),
        result: &Option<Value>,
        status: bool,
    ) {
        let mut answers = self.answers.borrow_mut();
        // `eqs` could tell a remembered list from a new one.
        if version == self.version.get()
            && answers.len() < MAX_ENTRIES
            && !matches!(result, Some(Value::List(_)))
        {
            let charge = Charge::new(size_of_val(&key.0[..]));
            answers.insert(key, ((result.clone(), status), charge));
        }
    }
}

impl Task<'_> {
    /// Returns the key of a call, if the call may be memoised.
    #[inline]
    pub(super) fn memo_key(
        &self,
        environment: &Environment,
        values: &[Value],
        named: &Named,
    ) -> Option<(EnvironmentVersion, Key)> {
        // A skipped call counts no steps, which would change when fibers are switched.
        if !self.shared.options.memoise || !named.is_empty() || self.shared.scheduler.has_fibers() {
            return None;
        }
        let scalar = |value: &Value| match value {
            Value::Nil => Some(Scalar::Nil),
            Value::False | Value::True => Some(Scalar::Bool(value.is_truthy())),
            Value::Int(integer) => Some(Scalar::Int(*integer)),
            Value::Float(float) => Some(Scalar::Float(float.get().to_bits())),
            Value::Symbol(text) => Some(Scalar::Symbol(text.clone())),
            Value::Str(text) => Some(Scalar::Str(text.clone())),
            _ => None,
        };
        let version = EnvironmentVersion {
            environment: environment.identity,
            generation: self.shared.generation.get(),
        };
        let arguments = values.iter().map(scalar).collect::<Option<_>>()?;
        Some((version, Key(arguments)))
    }

    pub(super) fn recall(
        &self,
        memo: &Memo,
        (version, key): &(EnvironmentVersion, Key),
    ) -> Option<Answer> {
        if memo.version.replace(*version) != *version {
            memo.answers.borrow_mut().clear();
        }
        let answer = memo.answers.borrow().get(key)?.0.clone();
        self.shared.count(Counter::MemoHits);
        Some(answer)
    }
}
