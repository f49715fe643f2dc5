//! The loops `while`, `for` and `repeat`, and the commands that leave them.

use super::Intrinsic;
use super::{Builtin, Call, Fallback, Reply, Stop, command, error};
use crate::run::{Exit, Role, Scope, Task, Variable};
use crate::syntax::{Binding, Block};
use crate::value::{List, Named, NumberRange, Value};
use std::ops::Range;
use std::rc::Rc;

pub static FLOW: &[Builtin] = &[
    command("while (condition), (body)", 2, repeat_while)
        .intrinsic(Intrinsic::While)
        .pure_in_frame(),
    command(
        "for <from>, <to> | <list> | <token>, <name>, (body) [by: 1] [iter: name] [index: name]",
        3,
        each,
    )
    .intrinsic(Intrinsic::For)
    .pure_in_frame(),
    command("break [levels]", 0, |_, call| {
        Err(Exit::Break(levels(call.args.first())).into())
    })
    .intrinsic(Intrinsic::Break)
    .pure_in_frame(),
    command("continue [levels]", 0, |_, call| {
        Err(Exit::Continue(levels(call.args.first())).into())
    })
    .intrinsic(Intrinsic::Continue)
    .pure_in_frame(),
];

pub static STRLIST: &[Builtin] = &[command(
    "repeat <string | list | (body)>, <count>, [counter]",
    2,
    repeat,
)
.intrinsic(Intrinsic::Repeat)
.pure()
.or(Fallback::Nil)];

/// Returns which of its `count` arguments a loop runs as code, and never reads as anything else.
pub fn code_arguments(builtin: &Builtin, count: usize) -> Option<Range<usize>> {
    match builtin.intrinsic? {
        Intrinsic::While => Some(0..2),
        Intrinsic::Repeat => Some(0..1),
        Intrinsic::For | Intrinsic::Fizz if count >= 3 => Some(count - 1..count),
        _ => None,
    }
}

/// Returns how many loops a `break` or `continue` with this argument leaves.
pub fn levels(argument: Option<&Value>) -> u16 {
    argument
        .and_then(Value::to_int)
        .map_or(1, |levels| levels.clamp(1, u16::MAX.into()) as u16)
}

/// How one run of a loop's condition or body ended.
#[derive(PartialEq)]
pub enum IterationEnd {
    Ran(bool),
    Continued,
    Broke,
}

/// Returns the argument as code: a block, or any other value's text.
pub fn code(value: &Value) -> Rc<Block> {
    if let Value::Block(block) = value {
        block.clone()
    } else {
        Block::of_text(&value.text(), false)
    }
}

impl Block {
    /// Returns what `$N` means in the block when a loop runs it.
    pub fn loop_scope(&self) -> Scope {
        if self.open.get() {
            Scope::Lexical
        } else {
            Scope::None
        }
    }
}

impl Task<'_> {
    #[inline]
    pub fn run_loop_block(&mut self, block: &Block, role: Role) -> Result<IterationEnd, Exit> {
        // A parse error is logged once, and ends the loop.
        let Some(script) = self.script_of(block) else {
            return Ok(IterationEnd::Broke);
        };
        match self.in_scope(block.loop_scope(), |task| task.run_script(&script, role)) {
            Ok(status) => Ok(IterationEnd::Ran(status)),
            Err(Exit::Break(1)) => Ok(IterationEnd::Broke),
            Err(Exit::Continue(1)) => Ok(IterationEnd::Continued),
            Err(Exit::Break(levels)) => Err(Exit::Break(levels - 1)),
            Err(Exit::Continue(levels)) => Err(Exit::Continue(levels - 1)),
            Err(Exit::Suspend) => Ok(self.refuse_to_suspend()),
            Err(exit) => Err(exit),
        }
    }

    #[cold]
    fn refuse_to_suspend(&mut self) -> IterationEnd {
        self.remainders.clear();
        self.log_error("flow", "suspend cannot leave a loop, except in a generator");
        IterationEnd::Continued
    }

    /// Runs the body each time that `advance` returns true. `advance` is given the iteration's
    /// number, counted from 0.
    pub fn run_iterations(
        &mut self,
        body: &Block,
        mut advance: impl FnMut(&mut Self, usize) -> Result<bool, Exit>,
    ) -> Reply {
        Ok(self.nested(|task| {
            for iteration in 0.. {
                if !advance(task, iteration)? {
                    break;
                }
                task.step()?;
                if task.run_loop_block(body, Role::LoopBody)? == IterationEnd::Broke {
                    break;
                }
            }
            Ok(true)
        })?)
    }
}

fn repeat_while(task: &mut Task, call: &Call) -> Reply {
    let is_deliberate =
        |index| matches!(call.args[index], Value::Block(_)) || call.came_from_variable(index);
    if !is_deliberate(0) && !matches!(call.args[0], Value::True) {
        let advice = "while condition is not a code block; it will not be re-evaluated each iteration. \
                      Use (condition) for dynamic conditions or 'true' for intentional infinite loops";
        task.log_warning("command", advice);
    }
    if !is_deliberate(1) {
        task.log_warning(
            "command",
            "while body is not a code block; use (commands) for the loop body, not {commands}",
        );
    }
    let condition = code(&call.args[0]);
    let body = code(&call.args[1]);
    Ok(task.nested(|task| {
        loop {
            if let Some(outcome) = task.while_natively(&condition, &body) {
                return outcome;
            }
            task.step()?;
            let goes_on = match task.run_loop_block(&condition, Role::Script)? {
                IterationEnd::Ran(true) => {
                    task.run_loop_block(&body, Role::LoopBody)? != IterationEnd::Broke
                }
                end => end == IterationEnd::Continued,
            };
            if !goes_on {
                return Ok(true);
            }
        }
    })?)
}

/// The variables that `index:` and `iter:` name, which count from 0 and from 1.
pub struct LoopCounters(pub [Option<Variable>; 2]);

impl LoopCounters {
    pub fn new(options: &Named) -> Self {
        Self(["index", "iter"].map(|option| {
            options
                .get(option)
                .map(|name| Variable::new(name.to_text()))
        }))
    }

    /// Returns each variable with the number that it counts from.
    pub fn variables(&self) -> impl Iterator<Item = (usize, &Variable)> {
        self.0
            .iter()
            .enumerate()
            .filter_map(|(first, variable)| Some((first, variable.as_ref()?)))
    }

    fn set(&self, task: &mut Task, iteration: usize) {
        for (first, variable) in self.variables() {
            task.frame
                .variables
                .set(variable, (iteration + first).into());
        }
    }

    fn is_empty(&self) -> bool {
        self.0.iter().all(Option::is_none)
    }
}

impl NumberRange {
    /// Reads a range from a command's arguments. A step that leads away from the end gets a
    /// warning, and makes the range endless.
    pub fn new(task: &mut Task, call: &Call) -> Result<Self, Stop> {
        let next = call.number(0)?;
        let last = call.number(1)?;
        let toward = if last >= next { 1.0 } else { -1.0 };
        let step = call.named.get("by").map_or(Some(toward), Value::to_number);
        let step = step.ok_or_else(|| error("command", "The step must be a number"))?;
        if step * toward > 0.0 || (next == last && step != 0.0) {
            return Ok(Self { next, last, step });
        }
        task.log_warning("command", "The step never reaches the end of the range");
        Ok(Self {
            next,
            last: f64::INFINITY.copysign(step + 0.0),
            step,
        })
    }
}

fn each(task: &mut Task, call: &Call) -> Reply {
    let source = &call.args[0];
    let names = &call.args[1..call.args.len() - 1];
    let body = code(&call.args[call.args.len() - 1]);
    let counters = LoopCounters::new(call.named);
    if let ([last, name], Some(_)) = (names, source.to_number())
        && last.to_number().is_some()
    {
        let range = NumberRange::new(task, call)?;
        let variable = Variable::new(name.to_text());
        return count(task, range, &variable, &counters, &body);
    }
    let targets = Targets::new(names)?;
    let items = match source {
        Value::Token(_) => None,
        _ => Some(items_of(call, matches!(targets, Targets::Pair(_)))?),
    };
    let backward = call
        .option("order")
        .is_some_and(|order| order == "descending" || order == "desc");
    let mut next = 0;
    let mut native_outcome = None;
    let reply = task.run_iterations(&body, |task, _| {
        if let Some(items) = &items
            && !backward
        {
            native_outcome = task.visit_natively(items, &mut next, &targets, &counters, &body);
        }
        let iteration = next;
        next += 1;
        let item = match (&items, source) {
            _ if native_outcome.is_some() => None,
            (Some(items), _) if backward => items.get(items.len().wrapping_sub(iteration + 1)),
            (Some(items), _) => items.get(iteration),
            (None, Value::Token(token)) => {
                task.shared.note_effect();
                task.advance(token)?
                    .then(|| task.frame.result.clone().unwrap_or(Value::Nil))
            }
            (None, _) => None,
        };
        let Some(item) = item else { return Ok(false) };
        match &targets {
            Targets::One(variable) => task.frame.variables.set(variable, item),
            Targets::Pair(bindings) | Targets::Pattern(bindings) => task.unpack(bindings, &item),
        }
        counters.set(task, iteration);
        Ok(true)
    });
    native_outcome.map_or(reply, |outcome| Ok(outcome?))
}

fn count(
    task: &mut Task,
    mut range: NumberRange,
    variable: &Variable,
    counters: &LoopCounters,
    body: &Rc<Block>,
) -> Reply {
    let mut native_outcome = None;
    let reply = task.run_iterations(body, |task, iteration| {
        if counters.is_empty() {
            native_outcome = task.count_natively(&mut range, variable, body);
        }
        if native_outcome.is_some() {
            return Ok(false);
        }
        let Some(number) = range.advance() else {
            return Ok(false);
        };
        task.frame.variables.set(variable, number);
        counters.set(task, iteration);
        Ok(true)
    });
    native_outcome.map_or(reply, |outcome| Ok(outcome?))
}

/// The variables to which a `for` loop assigns each item.
pub enum Targets {
    One(Variable),
    /// Two variables, for a key and a value.
    Pair(Vec<Binding>),
    Pattern(Vec<Binding>),
}

impl Targets {
    pub fn new(names: &[Value]) -> Result<Self, Stop> {
        let bind = |name: &Value| Binding {
            key: None,
            variable: Variable::new(name.to_text()),
        };
        match names {
            [Value::Block(pattern)] => Ok(Self::Pattern(Binding::pattern(
                &pattern.text,
                0..pattern.text.len(),
            ))),
            [name] => Ok(Self::One(bind(name).variable)),
            [_, _] => Ok(Self::Pair(names.iter().map(bind).collect())),
            _ => Err(Stop::Usage),
        }
    }
}

/// Returns a list of a key and a value for each named item.
pub fn pairs(list: &List) -> Vec<Value> {
    list.named()
        .entries()
        .iter()
        .map(|(key, value)| vec![Value::Plain(key.clone()), value.clone()].into())
        .collect()
}

/// Returns what a loop over a list or a struct visits: its items, or with `keyed` a key and a value
/// for each.
fn items_of(call: &Call, keyed: bool) -> Result<List, Stop> {
    let pair = |key: Value, value: Value| Value::from(vec![key, value]);
    let items: Vec<Value> = match (&call.args[0], call.args[0].to_list()) {
        (_, Some(list)) if !keyed => return Ok(list),
        (_, Some(list)) => pairs(&list),
        (Value::Record(record), _) if let Some(count) = record.count => {
            let element = |index| {
                if keyed {
                    pair(Value::from(index), record.part(index, None))
                } else {
                    record.part(index, None)
                }
            };
            (0..count.min(record.data().len())).map(element).collect()
        }
        (Value::Record(record), _) if keyed => record
            .field_names()
            .map(|name| pair(name.into(), record.field(name).unwrap_or(Value::Nil)))
            .collect(),
        (Value::Record(_), _) => {
            return Err(error(
                "command",
                "A loop over a struct needs a key and a value",
            ));
        }
        _ => return Err(call.wrong_type(0, "a number, a list, a struct or a token")),
    };
    Ok(items.into())
}

fn repeat(task: &mut Task, call: &Call) -> Reply {
    let times = usize::try_from(call.int(1)?).unwrap_or(0);
    match &call.args[0] {
        Value::Block(body) => {
            let counter = call.args.get(2).map(|name| Variable::new(name.to_text()));
            repeat_block(task, body, times, counter)
        }
        Value::List(list) => {
            let length = list.len().saturating_mul(times);
            task.reserve(length.saturating_mul(size_of::<Value>()))?;
            let items = list.items().iter().cycle().take(length).cloned().collect();
            task.give(List::new(items, list.named().clone()))
        }
        other => {
            let text = other.text();
            task.reserve(text.len().saturating_mul(times))?;
            task.give(if text.is_empty() {
                String::new()
            } else {
                text.repeat(times)
            })
        }
    }
}

/// The result lists each iteration's result, and under `failures` the numbers of the iterations
/// that failed.
fn repeat_block(task: &mut Task, body: &Block, times: usize, counter: Option<Variable>) -> Reply {
    let mut results = Vec::<Value>::new();
    let mut failures = Vec::<Value>::new();
    task.nested(|task| {
        for iteration in 0..times {
            task.step()?;
            task.reserve(size_of_val(&results[..]))?;
            if let Some(counter) = &counter {
                task.frame.variables.set(counter, iteration.into());
            }
            task.frame.result = None;
            match task.run_loop_block(body, Role::LoopBody)? {
                IterationEnd::Broke => break,
                IterationEnd::Ran(false) => failures.push(iteration.into()),
                IterationEnd::Ran(true) | IterationEnd::Continued => {}
            }
            results.push(task.frame.result.take().unwrap_or(Value::Nil));
        }
        Ok(())
    })?;
    let mut named = Named::default();
    if !failures.is_empty() {
        named.insert("failures".into(), failures.into());
    }
    task.give(List::new(results, named))
}
