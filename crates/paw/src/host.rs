//! What a host program adds to an interpreter, and the plain data that passes between them.

use crate::Interpreter;
use crate::library::{self, Call, Stop};
use crate::run::{Channel, Handler, HostCommand, Item, Port, Task};
use crate::value::display::MAX_LIST_DEPTH;
use crate::value::{List, Named, Value, memory};
use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;

/// Values beyond this many bytes of one copy arrive as nil.
const MAX_COPY_SIZE: usize = 1 << 30;

/// A script's value as a host sees it. A symbol, a block or a handle arrives as the text that
/// `echo` prints.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Data {
    /// `nil`, and what is undefined.
    Nil,
    /// `true` or `false`.
    Bool(bool),
    /// An integer.
    Int(i64),
    /// A float, which is what arithmetic gives.
    Float(f64),
    /// A string.
    Text(String),
    /// A byte array.
    Bytes(Vec<u8>),
    /// A list.
    List(Arguments),
}

/// The arguments of a command, or the members of a list.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Arguments {
    /// The arguments that have no name, in order.
    pub positional: Vec<Data>,
    /// The arguments that were written as `key: value`.
    pub named: BTreeMap<String, Data>,
}

impl Arguments {
    /// Copies a script's arguments. `size` counts the bytes copied so far, since lists that share
    /// members can be far larger than they look.
    fn of(positional: &[Value], named: &Named, depth: usize, size: &mut usize) -> Self {
        let mut copy = |value| Data::copy(value, depth + 1, size);
        let positional = positional.iter().map(&mut copy).collect();
        let named = named
            .entries()
            .iter()
            .map(|(key, value)| (key.to_string(), copy(value)))
            .collect();
        Self { positional, named }
    }
}

impl Data {
    /// Returns the value if it is an integer or a float.
    pub fn number(&self) -> Option<f64> {
        self.value().as_number()
    }

    pub(crate) fn of(value: &Value) -> Self {
        Self::copy(value, 0, &mut 0)
    }

    fn copy(value: &Value, depth: usize, size: &mut usize) -> Self {
        *size += size_of::<Self>() + value.as_text().map_or(0, |text| text.len());
        if value.is_absent()
            || depth > MAX_LIST_DEPTH
            || memory::overflows(*size)
            || *size > MAX_COPY_SIZE
        {
            return Self::Nil;
        }
        match value {
            Value::False | Value::True => Self::Bool(value.is_truthy()),
            Value::Int(integer) => Self::Int(*integer),
            Value::Float(float) => Self::Float(float.get()),
            Value::Bytes(bytes) => Self::Bytes(bytes.to_vec()),
            Value::List(list) => {
                Self::List(Arguments::of(&list.items(), list.named(), depth, size))
            }
            _ => Self::Text(value.text().into_owned()),
        }
    }

    fn value(&self) -> Value {
        match self {
            Self::Nil => Value::Nil,
            Self::Bool(truth) => Value::from(*truth),
            Self::Int(integer) => Value::Int(*integer),
            Self::Float(float) => Value::from(*float),
            Self::Text(text) => Value::string(&text[..]),
            Self::Bytes(bytes) => bytes.clone().into(),
            Self::List(members) => {
                let named = members
                    .named
                    .iter()
                    .map(|(key, data)| (&key[..], data.value()));
                let positional = members.positional.iter().map(Self::value).collect();
                List::new(positional, named.collect()).into()
            }
        }
    }
}

/// Shows the value as `echo` prints it.
impl fmt::Display for Data {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.value().text())
    }
}

impl Interpreter {
    /// Makes an item available to scripts. The path `module::name` puts it in that module, for a
    /// script to import. A plain name puts it in `host`, and imports it.
    fn provide(&mut self, path: &str, item: Item) {
        let (module, name) = path.split_once("::").unwrap_or(("host", path));
        let environment = self.task.environment_mut();
        library::provide(environment, module, name, item.clone(), name == path);
        let mut inherited = environment.inherited.edit_for_all();
        let items = inherited.entry(module.into()).or_default();
        Rc::make_mut(items).insert(name.into(), item);
    }

    /// Adds a command. The value that it returns is its result. An error is logged, and makes it
    /// fail.
    pub fn add_command(
        &mut self,
        path: &str,
        command: impl Fn(&Arguments) -> Result<Data, String> + 'static,
    ) {
        let run = move |task: &mut Task, call: &Call| {
            let arguments = Arguments::of(call.args, call.named, 0, &mut 0);
            match command(&arguments) {
                Ok(result) => task.give(result.value()),
                Err(message) => Err(Stop::Error(Box::new(("app", message)))),
            }
        };
        let handler = Handler::Host(Rc::new(HostCommand {
            name: path.into(),
            run: Box::new(run),
        }));
        self.provide(path, Item::Handler(handler));
    }

    /// Adds a channel. `send` is given what the script sends, and `receive` returns what is waiting
    /// for the script.
    pub fn add_channel(
        &mut self,
        path: &str,
        send: impl Fn(Data) + 'static,
        receive: impl Fn() -> Option<Data> + 'static,
    ) {
        let send = Box::new(move |value| send(Data::of(&value)));
        let port = Port::Host {
            send,
            receive: Box::new(move || receive().as_ref().map(Data::value)),
        };
        self.provide(path, Item::Object(Channel::make(&self.task.shared, port)));
    }
}
