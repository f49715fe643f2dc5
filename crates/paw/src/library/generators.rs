//! Tokens: generators, suspended macros and iterators, all advanced by `resume`.

use super::loops;
use super::{Builtin, Call, Reply, Stop, command, error, random};
use crate::run::{
    Coroutine, Ended, Exit, Handler, OWN_TOKEN, Pause, Progress, Role, Task, Token, TokenState,
};
use crate::run::{Outcome, Remainder};
use crate::value::{List, NumberRange, Value};
use std::mem;
use std::rc::Rc;

pub static COROUTINES: &[Builtin] = &[
    command("generator <macro>, [arguments...]", 1, generator),
    command("resume <token>", 1, resume),
    command("yield [token], <value>", 1, produce),
    command("suspend", 0, suspend),
    command("token_valid <token>", 0, |task, call| {
        task.answer(token(call).is_ok_and(|token| token.is_valid()))
    }),
    command("stop <token>", 1, stop),
    command("each <list>", 1, |task, call| {
        iterate(task, call.list(task, 0)?)
    }),
    command("pair <list>", 1, pairs),
    command("range <from>, <to> [by: 1]", 2, range),
];

fn token(call: &Call) -> Result<Rc<Token>, Stop> {
    match call.args.first() {
        Some(Value::Token(token)) => Ok(token.original()),
        Some(_) => Err(call.wrong_type(0, "a token")),
        None => Err(Stop::Usage),
    }
}

impl Task<'_> {
    /// Prepares a call of the macro that the first argument names, but does not start it. With a
    /// token, the call is a generator.
    pub fn coroutine_of(
        &mut self,
        call: &Call,
        token: Option<&Rc<Token>>,
    ) -> Result<Option<Coroutine>, Stop> {
        let callee = match self.callable(&call.args[0])? {
            Handler::Macro(callee) if callee.definition.get().is_some() => callee,
            _ => return Err(call.wrong_type(0, "a defined macro")),
        };
        let definition = callee.definition.get().ok_or(Stop::Usage)?;
        let Some(script) = self.script_of(&definition.body) else {
            return Ok(None);
        };
        let mut frame = self.fresh_frame(&callee, &script, definition.environment.clone());
        frame.arguments = call.args[1..].to_vec();
        frame.named = call.named.clone();
        if let Some(token) = token {
            token.bind_in(&self.shared, &mut frame);
        }
        let is_generator = token.is_some();
        Ok(Some(Coroutine::new(&self.shared, frame, move |task| {
            task.is_generator = is_generator;
            task.run_body(&script)
        })))
    }

    /// Makes a token of what `suspend` has left unrun, and makes that the result.
    pub fn finish_suspending(&mut self) -> bool {
        let token = Token::new(&self.shared, TokenState::Running);
        let remainders = mem::take(&mut self.remainders);
        let mut frame = self.frame.clone();
        frame.bubbles = Vec::new();
        frame.in_brace = false;
        token.bind_in(&self.shared, &mut frame);
        let coroutine = Coroutine::new(&self.shared, frame, move |task| {
            task.is_generator = true;
            let outcome = task.run_remainders(&remainders);
            task.end_of_body(outcome)
        });
        token.state.replace(TokenState::Generator(coroutine));
        self.frame.result = Some(Value::Token(token));
        true
    }

    fn run_remainders(&mut self, remainders: &[Remainder]) -> Outcome {
        let mut status = true;
        for rest in remainders {
            status = self.interpret(&rest.script, rest.next, Role::Script)?;
        }
        Ok(status)
    }

    /// Makes the token's next value the result, unless it has none.
    pub fn advance(&mut self, token: &Rc<Token>) -> Result<bool, Exit> {
        let token = token.original();
        let mut state = token.state.replace(TokenState::Running);
        let next = match &mut state {
            TokenState::Generator(_) => return self.run_generator(&token, state),
            TokenState::Items(list, next) => list.get(mem::replace(next, *next + 1)),
            TokenState::Range(range) => range.advance(),
            TokenState::Random(generator) => Some(random::non_negative(generator).into()),
            TokenState::Over | TokenState::Running | TokenState::Alias(_) => {
                let why = if let TokenState::Running = state {
                    "the generator is already running"
                } else {
                    "token not found or exhausted"
                };
                token.state.replace(state);
                self.log_error("command", &format!("resume: {why}"));
                return Ok(false);
            }
        };
        let found = next.is_some();
        token
            .state
            .replace(if found { state } else { TokenState::Over });
        self.set_result(next.unwrap_or(Value::Nil));
        Ok(found)
    }

    fn run_generator(&mut self, token: &Token, mut state: TokenState) -> Result<bool, Exit> {
        let TokenState::Generator(coroutine) = &mut state else {
            return Ok(false);
        };
        let (result, mut bubbles, next) = loop {
            match coroutine.resume(self)? {
                Progress::Yield(Pause::Wait(wait)) => self.wait(wait)?,
                Progress::Yield(Pause::Yield(value, bubbles)) => {
                    break (Some(value), bubbles, Some(state));
                }
                Progress::Yield(Pause::Suspend) => {
                    token.state.replace(TokenState::Over);
                    self.frame.result = Some(Value::Token(Token::new(&self.shared, state)));
                    return Ok(true);
                }
                Progress::Return(Ended {
                    outcome: Err(Exit::Halt),
                    ..
                }) => return Err(Exit::Halt),
                Progress::Return(Ended { frame, .. }) => break (frame.result, frame.bubbles, None),
            }
        };
        self.frame.bubbles.append(&mut bubbles);
        if let Some(result) = result {
            self.set_result(result);
        }
        let goes_on = next.is_some();
        // The generator may have stopped itself.
        let next = match next {
            Some(state) if token.is_valid() => state,
            _ => TokenState::Over,
        };
        token.state.replace(next);
        Ok(goes_on)
    }
}

fn generator(task: &mut Task, call: &Call) -> Reply {
    let token = Token::new(&task.shared, TokenState::Running);
    let Some(coroutine) = task.coroutine_of(call, Some(&token))? else {
        return Ok(false);
    };
    token.state.replace(TokenState::Generator(coroutine));
    task.give(Value::Token(token))
}

fn resume(task: &mut Task, call: &Call) -> Reply {
    let token = token(call)?;
    if matches!(*token.state.borrow(), TokenState::Random(_)) {
        return random::draw(task, &token, &call.args[1..]);
    }
    task.step()?;
    Ok(task.advance(&token)?)
}

fn produce(task: &mut Task, call: &Call) -> Reply {
    let value = match call.args {
        [_, _, _, ..] => return Err(Stop::Usage),
        [_, value] if task.is_generator => value,
        [value] if task.is_generator && task.frame.variables.named(OWN_TOKEN).is_some() => value,
        _ => {
            return Err(error(
                "command",
                "yield works only in a generator, or in a macro that is given its #token",
            ));
        }
    };
    let bubbles = mem::take(&mut task.frame.bubbles);
    task.pause(Pause::Yield(value.clone(), bubbles))?;
    Ok(true)
}

/// A generator can simply pause where it is. Anything else is unwound, and its remaining commands
/// become a generator.
fn suspend(task: &mut Task, _: &Call) -> Reply {
    if !task.is_generator || !task.callers.is_empty() {
        return Err(Exit::Suspend.into());
    }
    task.pause(Pause::Suspend)?;
    Ok(true)
}

fn stop(_: &mut Task, call: &Call) -> Reply {
    let token = token(call)?;
    let was_valid = token.is_valid();
    token.state.replace(TokenState::Over);
    Ok(was_valid)
}

/// Makes an iterator over a list. For an empty list the result is nil.
fn iterate(task: &mut Task, items: List) -> Reply {
    if items.len() == 0 {
        return task.give(Value::Nil);
    }
    let token = Token::new(&task.shared, TokenState::Items(items, 0));
    task.give(Value::Token(token))
}

fn pairs(task: &mut Task, call: &Call) -> Reply {
    iterate(task, loops::pairs(&call.list(task, 0)?).into())
}

fn range(task: &mut Task, call: &Call) -> Reply {
    let range = NumberRange::new(task, call)?;
    let token = Token::new(&task.shared, TokenState::Range(range));
    task.give(Value::Token(token))
}
