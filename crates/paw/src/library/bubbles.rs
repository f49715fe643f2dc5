//! Bubbles: notes that rise from a macro to its callers, until `fizz` reads and `burst` removes
//! them.

use super::Intrinsic;
use super::{Builtin, Call, Reply, clock, command, error};
use crate::run::Variable;
use crate::run::{Stream, Task};
use crate::value::memory::Charge;
use crate::value::{List, Named, Text, Value};
use std::rc::Rc;

pub static CORE: &[Builtin] = &[
    command("bubble <flavours>, <content>, [trace], [memo]", 2, raise),
    command("bubble_orphans", 0, adopt_orphans),
];

pub static FLOW: &[Builtin] = &[
    command("fizz <flavours>, <name>, [name for facts], (body)", 3, fizz)
        .intrinsic(Intrinsic::Fizz),
    command("burst", 0, burst),
];

pub static DEBUG: &[Builtin] = &[
    command("bubble_dump", 0, |task, _| {
        dump(task, "bubble_dump", &task.frame.bubbles.clone())
    }),
    command("bubble_orphans_dump", 0, |task, _| {
        let orphans = task.shared.scheduler.orphans.borrow().clone();
        dump(task, "bubble_orphans_dump", &orphans)
    }),
];

pub struct Bubble {
    flavours: Vec<Text>,
    content: Value,
    memo: Text,
    microtime: i64,
    trace: Option<List>,
    /// This gives the order of creation, since bubbles from fibers arrive out of order.
    number: u64,
    _charge: Charge,
}

impl Task<'_> {
    pub fn add_bubble(&mut self, flavours: Vec<Text>, content: Value, traced: bool, memo: Text) {
        let trace = traced
            .then(|| self.stack_trace())
            .filter(|calls| calls.len() > 0);
        let microtime = clock::microtime();
        let number = self.shared.next_number();
        let _charge = Charge::new(size_of::<Bubble>());
        self.frame.bubbles.push(Rc::new(Bubble {
            flavours,
            content,
            memo,
            microtime,
            trace,
            number,
            _charge,
        }));
    }
}

impl Bubble {
    fn facts(&self) -> Value {
        let flavours: Vec<_> = self.flavours.iter().cloned().map(Value::Plain).collect();
        let facts = [
            ("microtime", self.microtime.into()),
            ("memo", Value::Plain(self.memo.clone())),
            ("flavors", flavours.into()),
        ];
        let trace = self
            .trace
            .clone()
            .map(|calls| ("stack_trace", calls.into()));
        List::from(facts.into_iter().chain(trace).collect::<Named>()).into()
    }
}

fn flavours(value: &Value) -> Vec<Text> {
    value.to_list().map_or_else(
        || vec![value.to_text()],
        |list| list.items().iter().map(Value::to_text).collect(),
    )
}

fn raise(task: &mut Task, call: &Call) -> Reply {
    let memo = call.args.get(3).map_or_else(|| "".into(), Value::to_text);
    let traced = call.args.get(2).is_none_or(Value::is_truthy);
    task.add_bubble(flavours(&call.args[0]), call.args[1].clone(), traced, memo);
    Ok(true)
}

fn adopt_orphans(task: &mut Task, _: &Call) -> Reply {
    task.frame
        .bubbles
        .append(&mut task.shared.scheduler.orphans.borrow_mut());
    Ok(true)
}

/// Whether the flavour matches the pattern, in which `*` stands for any run of characters.
fn fits(pattern: &str, flavour: &str) -> bool {
    let Some((prefix, after_prefix)) = pattern.split_once('*') else {
        return pattern == flavour;
    };
    let (middle, suffix) = after_prefix.rsplit_once('*').unwrap_or(("", after_prefix));
    let inside = flavour
        .strip_prefix(prefix)
        .and_then(|rest| rest.strip_suffix(suffix));
    let Some(mut rest) = inside else {
        return false;
    };
    for part in middle.split('*') {
        match rest.split_once(part) {
            Some((_, after)) => rest = after,
            None => return false,
        }
    }
    true
}

fn fizz(task: &mut Task, call: &Call) -> Reply {
    let last = call.args.len() - 1;
    let Value::Block(body) = &call.args[last] else {
        return Err(call.wrong_type(last, "a block"));
    };
    let patterns = flavours(&call.args[0]);
    let names = &call.args[1..last];
    let names: Vec<_> = names
        .iter()
        .map(|name| Variable::new(name.to_text()))
        .collect();
    let is_wanted = |bubble: &&Rc<Bubble>| {
        bubble
            .flavours
            .iter()
            .any(|flavour| patterns.iter().any(|pattern| fits(pattern, flavour)))
    };
    let mut wanted: Vec<_> = task
        .frame
        .bubbles
        .iter()
        .filter(is_wanted)
        .cloned()
        .collect();
    wanted.sort_by_key(|bubble| bubble.number);
    let outer = task.frame.fizzing.take();
    let reply = task.run_iterations(body, |task, iteration| {
        let Some(bubble) = wanted.get(iteration) else {
            return Ok(false);
        };
        task.frame.variables.set(&names[0], bubble.content.clone());
        if let Some(name) = names.get(1) {
            task.frame.variables.set(name, bubble.facts());
        }
        task.frame.fizzing = Some(bubble.clone());
        Ok(true)
    });
    task.frame.fizzing = outer;
    reply
}

fn burst(task: &mut Task, _: &Call) -> Reply {
    let current = task
        .frame
        .fizzing
        .clone()
        .ok_or_else(|| error("command", "burst works only inside fizz"))?;
    task.frame
        .bubbles
        .retain(|bubble| !Rc::ptr_eq(bubble, &current));
    Ok(true)
}

fn dump(task: &mut Task, title: &str, bubbles: &[Rc<Bubble>]) -> Reply {
    let count = match bubbles.len() {
        0 => "No".into(),
        count => count.to_string(),
    };
    let mut text = format!("[{title}] {count} bubbles\n");
    for bubble in bubbles {
        text += &format!("  {} {}\n", bubble.content.text(), bubble.facts().text());
    }
    task.emit("#err", Stream::Errors, &text);
    Ok(true)
}
