//! Random numbers.

use super::generators::{State, Token};
use super::{Builtin, Call, Reply, command, error};
use crate::run::{Task, World};
use crate::value::Value;
use std::hash::{BuildHasher, RandomState};

pub static COROUTINES: &[Builtin] = &[
    command("rng [seed: number]", 0, make),
    command("random [generator], [below | least, most]", 0, random),
];

/// SplitMix64.
pub struct Generator(u64);

impl Generator {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    /// From 0 up.
    pub fn any(&mut self) -> i64 {
        (self.next() >> 1) as i64
    }

    fn between(&mut self, least: i64, most: i64) -> i64 {
        let choices = u128::from(most.abs_diff(least)) + 1;
        least.wrapping_add(((u128::from(self.next()) * choices) >> 64) as i64)
    }
}

/// Without a seed of its own it follows from the run's, if the run has one.
pub fn generator(world: &World, seed: Option<i64>) -> Value {
    let of_run = || {
        world
            .options
            .seed
            .map(|seed| Generator(seed).next() ^ world.next_number())
    };
    let seed = seed
        .map(|seed| seed as u64)
        .or_else(of_run)
        .unwrap_or_else(|| RandomState::new().hash_one(0));
    Value::Token(Token::new(world, State::Random(Generator(seed))))
}

fn make(task: &mut Task, call: &Call) -> Reply {
    let seed = call.named.get("seed").map(|seed| {
        seed.to_int()
            .ok_or_else(|| error("command", "The seed must be a number"))
    });
    task.give(generator(&task.world, seed.transpose()?))
}

fn random(task: &mut Task, call: &Call) -> Reply {
    match (
        call.args.first().map(|first| task.frame.resolve(first)),
        task.frame.object("#random"),
    ) {
        (Some(Value::Token(token)), _) => draw(task, &token, &call.args[1..]),
        (_, Some(Value::Token(token))) => draw(task, &token, call.args),
        _ => Err(error("command", "#random is not a random number generator")),
    }
}

pub fn draw(task: &mut Task, token: &Token, bounds: &[Value]) -> Reply {
    let State::Random(generator) = &mut *token.state.borrow_mut() else {
        return Err(error(
            "command",
            "The token is not a random number generator",
        ));
    };
    let number = match bounds.iter().map(Value::to_int).collect::<Vec<_>>()[..] {
        [] => generator.any(),
        [Some(below)] if below > 0 => generator.between(0, below - 1),
        [Some(least), Some(most), ..] if least <= most => generator.between(least, most),
        _ => {
            return Err(error(
                "command",
                "A random number needs a bound above zero, or a least and a greatest value",
            ));
        }
    };
    task.give(number)
}
