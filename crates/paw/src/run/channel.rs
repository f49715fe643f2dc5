//! A channel is one end of a queue, of the console, or of a link to the embedder.

use super::{SharedState, Stream};
use crate::value::Value;
use crate::value::memory::{self, Charge};
use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, VecDeque};
use std::mem;
use std::rc::Rc;

/// The number of the end that made the channel. Subscribers count from 1.
pub const OWNER: i64 = 0;

pub struct Channel {
    pub number: u64,
    pub port: Port,
    pub closed: Cell<bool>,
}

impl Channel {
    pub fn make(shared: &SharedState, port: Port) -> Value {
        Value::Channel(Rc::new(Self {
            number: shared.next_number(),
            port,
            closed: Cell::new(false),
        }))
    }

    pub fn is_open(&self) -> bool {
        let is_connected = match &self.port {
            Port::Queue(hub, end) => hub.borrow().queues.contains_key(end),
            _ => true,
        };
        !self.closed.get() && is_connected
    }
}

/// What a channel is connected to.
pub enum Port {
    /// A hub, and the number of this end of it.
    Queue(Rc<RefCell<Hub>>, i64),
    Console {
        reads: bool,
        writes: Option<Stream>,
    },
    Keys,
    Host {
        send: Box<dyn Fn(Value)>,
        receive: Box<dyn Fn() -> Option<Value>>,
    },
}

/// A hub holds the messages that each open end has yet to receive.
pub struct Hub {
    pub queues: BTreeMap<i64, VecDeque<Message>>,
    last_subscriber: i64,
    sent: u64,
}

#[derive(Clone)]
pub struct Message {
    order: u64,
    pub sender: i64,
    pub value: Value,
    _charge: Charge,
}

impl Hub {
    pub fn new() -> Rc<RefCell<Self>> {
        Rc::new(RefCell::new(Self {
            queues: [(OWNER, VecDeque::new())].into(),
            last_subscriber: OWNER,
            sent: 0,
        }))
    }

    /// Sends a message to every other end. An owner without subscribers gets its own message.
    pub fn post(&mut self, sender: i64, value: Value) {
        self.sent += 1;
        let message = Message {
            order: self.sent,
            sender,
            value,
            _charge: Charge::default(),
        };
        let alone = self.queues.len() == 1;
        for (end, queue) in &mut self.queues {
            if *end != sender || alone {
                queue.push_back(message.clone());
            }
        }
    }

    /// Adds an end and returns its number. It starts with every message that some end has not yet
    /// received.
    pub fn subscribe(&mut self) -> i64 {
        let pending: BTreeMap<_, _> = self
            .queues
            .values()
            .flatten()
            .map(|message| (message.order, message.clone()))
            .collect();
        self.last_subscriber += 1;
        self.queues
            .insert(self.last_subscriber, pending.into_values().collect());
        self.last_subscriber
    }
}

impl Drop for Hub {
    fn drop(&mut self) {
        memory::release(mem::take(&mut self.queues));
    }
}
