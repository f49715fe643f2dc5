//! Channels: queues between parts of a script, and the ends of its input and output.

use super::{Builtin, Call, Reply, Stop, command, error};
use crate::run::{Channel, Hub, OWNER, Port, Stream, Task, Wait, World};
use crate::value::Value;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

pub static CHANNELS: &[Builtin] = &[
    command("channel [size]", 0, |task, _| {
        task.give(Channel::make(&task.world, Port::Queue(Hub::new(), OWNER)))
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

/// The objects that stand for the console.
pub fn standard(world: &World) -> Vec<(&'static str, Value)> {
    let ends: [(&[&str], _, _); 4] = [
        (&["#stdin", "#in"], true, None),
        (&["#stdout", "#out", "#debug"], false, Some(Stream::Output)),
        (&["#stderr", "#err"], false, Some(Stream::Errors)),
        (&["#stdio", "#io"], true, Some(Stream::Output)),
    ];
    let named = ends.into_iter().flat_map(|(names, reads, writes)| {
        let channel = Channel::make(world, Port::Console { reads, writes });
        names.iter().map(move |name| (*name, channel.clone()))
    });
    named.collect()
}

fn fault(message: &str) -> Stop {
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
            Err(fault(&format!("Failed to {action}: channel is closed")))
        }
    }

    /// How many messages could be received at once.
    pub fn waiting(&self, task: &Task) -> usize {
        task.world.note_effect();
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
                task.world.console.borrow_mut().write(stream, text);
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
                return Err(fault("The channel is only for input"));
            }
            Port::Host { send, .. } => send(value),
        }
        Ok(true)
    }

    /// The sender's number and the message.
    pub fn receive(&self, task: &mut Task) -> Result<(i64, Value), Stop> {
        // A fiber that could send it has its turn before the message counts as missing.
        if matches!(self.port, Port::Queue(..))
            && self.waiting(task) == 0
            && task.world.scheduler.has_fibers()
        {
            task.wait(Wait::Turn)?;
        }
        self.require_open("receive")?;
        let (received, otherwise) = match &self.port {
            Port::Queue(hub, end) => {
                let message = hub
                    .borrow_mut()
                    .queues
                    .get_mut(end)
                    .and_then(VecDeque::pop_front);
                return message
                    .map(|message| (message.sender, message.value))
                    .ok_or_else(|| fault(NO_MESSAGE));
            }
            Port::Console { reads: true, .. } => {
                return Ok((OWNER, task.read_line()?.ok_or_else(end_of_input)?.into()));
            }
            Port::Console { .. } => (None, "The channel is only for output"),
            Port::Keys => {
                return Ok((
                    OWNER,
                    Value::string(task.read_key()?.ok_or_else(end_of_input)?),
                ));
            }
            Port::Host { receive, .. } => (receive(), NO_MESSAGE),
        };
        received
            .map(|value| (OWNER, value))
            .ok_or_else(|| fault(otherwise))
    }
}

impl Task<'_> {
    /// Writes to the channel of this name, or else straight to the console.
    pub fn emit(&mut self, name: &str, otherwise: Stream, text: &str) {
        if !matches!(self.frame.object(name), Some(Value::Channel(channel)) if channel.send_text(self, text).is_ok())
        {
            self.world.console.borrow_mut().write(otherwise, text);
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
        _ => Err(fault("Only a channel made by `channel` has subscribers")),
    }
}

fn subscribe(task: &mut Task, call: &Call) -> Reply {
    let hub = own_hub(task, call)?;
    let end = hub.borrow_mut().subscribe();
    task.give(Channel::make(&task.world, Port::Queue(hub, end)))
}

fn disconnect(task: &mut Task, call: &Call) -> Reply {
    let hub = own_hub(task, call)?;
    let end = call.int(1)?;
    let removed = (end != OWNER)
        .then(|| hub.borrow_mut().queues.remove(&end))
        .flatten();
    removed
        .map(|_| true)
        .ok_or_else(|| fault(&format!("There is no subscriber {end}")))
}

fn receive(task: &mut Task, call: &Call) -> Reply {
    let (sender, value) = channel(task, call)?.receive(task)?;
    task.give(vec![sender.into(), value])
}

/// Closing the owner's end closes them all.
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
