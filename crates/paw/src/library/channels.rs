//! Channels: queues between parts of a script, and the ends of its input and output.

use super::{Builtin, Call, Reply, Stop, command, error};
use crate::run::{Channel, Hub, OWNER, Port, SharedState, Stream, Task, Wait};
use crate::value::Value;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

pub static CHANNELS: &[Builtin] = &[
    command("channel [size]", 0, |task, _| {
        task.give(Channel::make(&task.shared, Port::Queue(Hub::new(), OWNER)))
    }),
    command("channel_subscribe <channel>", 1, subscribe),
    command("channel_send <channel>, <value>", 2, |task, call| {
        channel(task, call)?.send(task, call.args[1].clone())
    }),
    command("channel_recv <channel>", 1, receive),
    command("channel_close <channel>", 1, close),
    command(
        "channel_disconnect <channel>, <subscriber's number>",
        2,
        disconnect,
    ),
    command("channel_opened <channel>", 1, |task, call| {
        task.give(channel(task, call)?.is_open())
    }),
];

const NO_MESSAGE: &str = "Failed to receive: no messages available";

/// Returns the objects that stand for the console, with their names.
pub fn standard(shared: &SharedState) -> Vec<(&'static str, Value)> {
    let mut objects = Vec::new();
    let mut add = |names: &[&'static str], reads, writes| {
        let channel = Channel::make(shared, Port::Console { reads, writes });
        for &name in names {
            objects.push((name, channel.clone()));
        }
    };
    add(&["#stdin", "#in"], true, None);
    add(&["#stdout", "#out", "#debug"], false, Some(Stream::Output));
    add(&["#stderr", "#err"], false, Some(Stream::Errors));
    add(&["#stdio", "#io"], true, Some(Stream::Output));
    objects
}

fn async_error(message: &str) -> Stop {
    error("async", message)
}

pub fn end_of_input() -> Stop {
    error("io", "Failed to read: EOF")
}

impl Channel {
    fn require_open(&self, action: &str) -> Result<(), Stop> {
        if self.is_open() {
            Ok(())
        } else {
            Err(async_error(&format!(
                "Failed to {action}: channel is closed"
            )))
        }
    }

    /// Returns how many messages could be received without waiting.
    pub fn waiting(&self, task: &Task) -> usize {
        task.shared.note_effect();
        match &self.port {
            Port::Queue(hub, end) => hub.borrow().queues.get(end).map_or(0, VecDeque::len),
            Port::Keys => task.keys_waiting(),
            Port::Console { .. } | Port::Host { .. } => 0,
        }
    }

    pub fn send_text(&self, task: &Task, text: &str) -> Reply {
        match self.port {
            Port::Console {
                writes: Some(stream),
                ..
            } if self.is_open() => {
                task.shared.console.borrow_mut().write(stream, text);
                Ok(true)
            }
            _ => self.send(task, text.into()),
        }
    }

    fn send(&self, task: &Task, value: Value) -> Reply {
        self.require_open("send")?;
        match &self.port {
            Port::Queue(hub, end) => hub.borrow_mut().post(*end, value),
            Port::Console {
                writes: Some(_), ..
            } => return self.send_text(task, &value.text()),
            Port::Console { .. } | Port::Keys => {
                return Err(async_error("The channel is only for input"));
            }
            Port::Host { send, .. } => send(value),
        }
        Ok(true)
    }

    /// Returns the sender's number and the message.
    pub fn receive(&self, task: &mut Task) -> Result<(i64, Value), Stop> {
        // The other fibers run once before a message counts as missing, since one of them could
        // send it.
        if matches!(self.port, Port::Queue(..))
            && self.waiting(task) == 0
            && task.shared.scheduler.has_fibers()
        {
            task.wait(Wait::Reschedule)?;
        }
        self.require_open("receive")?;
        let value = match &self.port {
            Port::Queue(hub, end) => {
                let mut hub = hub.borrow_mut();
                let message = hub.queues.get_mut(end).and_then(VecDeque::pop_front);
                let message = message.ok_or_else(|| async_error(NO_MESSAGE))?;
                return Ok((message.sender, message.value));
            }
            Port::Console { reads: true, .. } => task.read_line()?.ok_or_else(end_of_input)?.into(),
            Port::Console { .. } => return Err(async_error("The channel is only for output")),
            Port::Keys => Value::string(task.read_key()?.ok_or_else(end_of_input)?),
            Port::Host { receive, .. } => receive().ok_or_else(|| async_error(NO_MESSAGE))?,
        };
        Ok((OWNER, value))
    }
}

impl Task<'_> {
    /// Writes to the channel of this name, or else straight to the console.
    pub fn emit(&mut self, name: &str, otherwise: Stream, text: &str) {
        let was_sent = match self.frame.object(name) {
            Some(Value::Channel(channel)) => channel.send_text(self, text).is_ok(),
            _ => false,
        };
        if !was_sent {
            self.shared.console.borrow_mut().write(otherwise, text);
        }
    }
}

fn channel(task: &Task, call: &Call) -> Result<Rc<Channel>, Stop> {
    match task.frame.resolve(&call.args[0]) {
        Value::Channel(channel) => Ok(channel),
        _ => Err(call.wrong_type(0, "a channel")),
    }
}

fn own_hub(task: &Task, call: &Call) -> Result<Rc<RefCell<Hub>>, Stop> {
    let channel = channel(task, call)?;
    channel.require_open("change the subscribers")?;
    match &channel.port {
        Port::Queue(hub, OWNER) => Ok(hub.clone()),
        _ => Err(async_error(
            "Only a channel made by `channel` has subscribers",
        )),
    }
}

fn subscribe(task: &mut Task, call: &Call) -> Reply {
    let hub = own_hub(task, call)?;
    let end = hub.borrow_mut().subscribe();
    task.give(Channel::make(&task.shared, Port::Queue(hub, end)))
}

fn disconnect(task: &mut Task, call: &Call) -> Reply {
    let hub = own_hub(task, call)?;
    let end = call.int(1)?;
    let no_subscriber = || async_error(&format!("There is no subscriber {end}"));
    if end == OWNER {
        return Err(no_subscriber());
    }
    let removed = hub.borrow_mut().queues.remove(&end);
    match removed {
        Some(_) => Ok(true),
        None => Err(no_subscriber()),
    }
}

fn receive(task: &mut Task, call: &Call) -> Reply {
    let (sender, value) = channel(task, call)?.receive(task)?;
    task.give(vec![sender.into(), value])
}

/// Closes one end of a channel. Closing the owner's end closes them all.
fn close(task: &mut Task, call: &Call) -> Reply {
    let channel = channel(task, call)?;
    channel.require_open("close")?;
    channel.closed.set(true);
    if let Port::Queue(hub, end) = &channel.port {
        let _unread: Vec<_> = hub
            .borrow_mut()
            .queues
            .extract_if(.., |other, _| *end == OWNER || other == end)
            .collect();
    }
    Ok(true)
}
