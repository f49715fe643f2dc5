//! The commands that make random numbers.

use super::{Builtin, Call, Reply, command, error};
use crate::run::{SharedState, Task, Token, TokenState};
use crate::value::Value;
use hotline_host::SplitMix64;

pub static COROUTINES: &[Builtin] = &[
    command("rng [seed: number]", 0, make),
    command("random [generator], [below | least, most]", 0, random),
];

pub fn non_negative(generator: &mut SplitMix64) -> i64 {
    (generator.bits() >> 1) as i64
}

fn between(generator: &mut SplitMix64, min: i64, max: i64) -> i64 {
    let choices = u128::from(max.abs_diff(min)) + 1;
    let offset = (u128::from(generator.bits()) * choices) >> 64;
    min.wrapping_add(offset as i64)
}

/// Makes a generator. Without a seed of its own, it derives one from the run's, if the run has one.
pub fn generator(shared: &SharedState, seed: Option<i64>) -> Value {
    let seed = match (seed, shared.options.seed) {
        (Some(own_seed), _) => Some(own_seed as u64),
        (None, Some(run_seed)) => Some(SplitMix64::new(run_seed).bits() ^ shared.next_number()),
        (None, None) => None,
    };
    let generator = SplitMix64::from_seed_or_entropy(seed);
    Value::Token(Token::new(shared, TokenState::Random(generator)))
}

fn make(task: &mut Task, call: &Call) -> Reply {
    let seed = call.named.get("seed").map(|seed| {
        seed.to_int()
            .ok_or_else(|| error("command", "The seed must be a number"))
    });
    task.give(generator(&task.shared, seed.transpose()?))
}

fn random(task: &mut Task, call: &Call) -> Reply {
    let first = call.args.first().map(|first| task.frame.resolve(first));
    match (first, task.frame.object("#random")) {
        (Some(Value::Token(token)), _) => draw(task, &token, &call.args[1..]),
        (_, Some(Value::Token(token))) => draw(task, &token, call.args),
        _ => Err(error("command", "#random is not a random number generator")),
    }
}

pub fn draw(task: &mut Task, token: &Token, bounds: &[Value]) -> Reply {
    let TokenState::Random(generator) = &mut *token.state.borrow_mut() else {
        return Err(error(
            "command",
            "The token is not a random number generator",
        ));
    };
    let number = match bounds.iter().map(Value::to_int).collect::<Vec<_>>()[..] {
        [] => non_negative(generator),
        [Some(below)] if below > 0 => between(generator, 0, below - 1),
        [Some(min), Some(max), ..] if min <= max => between(generator, min, max),
        _ => {
            return Err(error(
                "command",
                "A random number needs a bound above zero, or a least and a greatest value",
            ));
        }
    };
    task.give(number)
}
