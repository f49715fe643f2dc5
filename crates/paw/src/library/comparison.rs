//! The module `cmp`. Each command takes two or more values, or one list of them.

use super::{Builtin, Call, Comparison, Fallback, Numeric, Reply, Stop, command, error};
use crate::run::Task;
use crate::value::{Value, deeply_equal, ordering, shallowly_equal};

const fn comparison(
    usage: &'static str,
    kind: Comparison,
    run: fn(&mut Task, &Call) -> Reply,
) -> Builtin {
    command(usage, 1, run)
        .numeric(Numeric::Compare(kind))
        .or(Fallback::False)
}

pub static CMP: &[Builtin] = &[
    comparison("eq <a>, <b>, ...", Comparison::Equal, |task, call| {
        task.answer(all_equal(call, deeply_equal)?)
    }),
    comparison("neq <a>, <b>, ...", Comparison::NotEqual, |task, call| {
        task.answer(!all_equal(call, deeply_equal)?)
    }),
    comparison("eqs <a>, <b>, ...", Comparison::Equal, |task, call| {
        task.answer(all_equal(call, shallowly_equal)?)
    }),
    comparison("neqs <a>, <b>, ...", Comparison::NotEqual, |task, call| {
        task.answer(!all_equal(call, shallowly_equal)?)
    }),
    comparison("lt <a>, <b>, ...", Comparison::Less, |task, call| {
        ordered(task, call, Comparison::Less)
    }),
    comparison("gt <a>, <b>, ...", Comparison::Greater, |task, call| {
        ordered(task, call, Comparison::Greater)
    }),
    comparison("lte <a>, <b>, ...", Comparison::AtMost, |task, call| {
        ordered(task, call, Comparison::AtMost)
    }),
    comparison("gte <a>, <b>, ...", Comparison::AtLeast, |task, call| {
        ordered(task, call, Comparison::AtLeast)
    }),
];

fn all_equal(call: &Call, equal: fn(&Value, &Value) -> bool) -> Result<bool, Stop> {
    call.spread(|call| match call.args {
        [first, rest @ ..] if !rest.is_empty() => Ok(rest.iter().all(|other| equal(first, other))),
        _ => Err(Stop::Usage),
    })
}

fn ordered(task: &mut Task, call: &Call, comparison: Comparison) -> Reply {
    let is_ordered = call.spread(|call| {
        if call.args.len() < 2 {
            return Err(Stop::Usage);
        }
        for pair in call.args.windows(2) {
            let order =
                ordering(&pair[0], &pair[1]).ok_or_else(|| error("math", "Lists have no order"))?;
            if !comparison.accepts(order) {
                return Ok(false);
            }
        }
        Ok(true)
    })?;
    task.answer(is_ordered)
}
