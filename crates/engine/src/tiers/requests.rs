//! Carries out the work that compiled code asks of the runtime.

use super::{Request, Slot, Work};
use crate::Machine;
use crate::interpret::Indices;
use hotline_memory::Address;
use hotline_runtime::storage::{Binding, Home, Kind, Scope, ShapeId};
use hotline_runtime::*;
use hotline_syntax::Operator;
use std::rc::Rc;

impl Machine {
    #[inline(never)]
    pub(super) fn serve(&mut self, request: Rc<Request>, at: Address) -> i64 {
        let (mut arguments, mark) = (request.arguments.borrow_mut(), self.runtime.scratch.mark());
        let mut words = Words { runtime: &self.runtime, at };
        for (position, slot) in &request.slots {
            // Written in place: copying an argument that has only just been stored stalls the processor.
            let argument = &mut arguments[*position];
            match slot {
                Slot::Int => *argument = Arg::Value(Value::Int(words.next())),
                Slot::Float => *argument = Arg::Value(words.float()),
                Slot::Text => *argument = Arg::Value(words.text()),
                _ => *argument = words.argument(slot),
            }
        }
        let arguments = Arguments { list: &arguments, scope: Scope { frame: 0, shape: ShapeId::TOP } };
        let outcome = match request.work {
            Work::Builtin(builtin) => builtin.call(&mut self.runtime, &arguments),
            work => self.work(work, &arguments),
        };
        let status = match outcome {
            Ok(value) => self.give(request.returns, value, at),
            Err(stop) => self.hold(placed(stop, request.span)),
        };
        self.runtime.scratch.release(mark);
        status
    }

    #[inline(never)]
    fn work(&mut self, work: Work, arguments: &Arguments) -> Result<Value> {
        match work {
            Work::Builtin(builtin) => builtin.call(&mut self.runtime, arguments),
            Work::Power => operators::binary(
                &mut self.runtime,
                Operator::Power,
                arguments.value(0)?,
                arguments.value(1)?,
            ),
            Work::NewArray(element) => {
                let bounds: Indices = (0..arguments.count()).map(|at| arguments.int(at)).collect();
                self.runtime.new_array(element, &bounds).map(|array| Value::Int(array.address.into()))
            }
            Work::Read => self.read_literals(arguments).map(Value::from),
            Work::Print { ends_line } => {
                let (channel, start) = (arguments.int(0), self.begin_print());
                let gathered = arguments.list[1..].iter().try_for_each(|item| match *item {
                    Arg::Value(value) => self.gather(Some(value)),
                    Arg::Word(column) => {
                        self.runtime.way_to_column(column).and_then(|way| self.gather(Some(way)))
                    }
                    _ => self.gather(None),
                });
                self.emit(gathered, start, channel, ends_line).map(|()| Value::Int(0))
            }
        }
    }

    #[inline]
    fn give(&mut self, returns: Option<Returns>, value: Value, at: Address) -> i64 {
        let memory = &mut self.runtime.memory;
        match (returns, value) {
            (None, _) => {}
            (Some(Returns::Int), Value::Int(int)) => memory.set_int(at, int),
            (Some(Returns::Float), Value::Float(float)) => memory.set_float(at, float),
            (Some(Returns::Number), Value::Int(int)) => {
                memory.set_float(at, int as f64);
                memory.set_int(at + 8, int);
            }
            (Some(Returns::Number), Value::Float(float)) => {
                memory.set_float(at, float);
                return 1;
            }
            (Some(Returns::Text), Value::Text(text)) => {
                memory.copy(at, text.address, text.length.into());
                return text.length.into();
            }
            _ => return self.hold(fatal("A built-in gave a result of the wrong type")),
        }
        0
    }
}

/// Reads the arguments that compiled code has stored.
struct Words<'a> {
    runtime: &'a Runtime,
    at: Address,
}

impl Words<'_> {
    #[inline]
    fn next(&mut self) -> i64 {
        self.at += 8;
        self.runtime.memory.int(self.at - 8)
    }

    #[inline]
    fn float(&mut self) -> Value {
        Value::Float(f64::from_bits(self.next() as u64))
    }

    #[inline]
    fn text(&mut self) -> Value {
        Value::Text(Text { address: self.next() as Address, length: self.next() as u8 })
    }

    #[inline(never)]
    fn argument(&mut self, slot: &Slot) -> Arg {
        Arg::Value(match *slot {
            Slot::Fixed(arg) => return arg,
            Slot::Int => Value::Int(self.next()),
            Slot::Float => self.float(),
            Slot::Column => return Arg::Word(self.next() as u8),
            Slot::Either => match (self.next(), self.next(), self.float()) {
                (0, int, _) => Value::Int(int),
                (_, _, float) => float,
            },
            Slot::Text => self.text(),
            Slot::Structure(id) => Value::Structure(id, self.next() as Address),
            Slot::Place { ty, constant } => {
                return Arg::Place(Place { address: self.next() as Address, ty, constant });
            }
            Slot::Array { element, rank } => {
                let binding = Binding {
                    kind: Kind { rank, ..Kind::scalar(element, true) },
                    home: Home::Fixed(self.at),
                };
                self.at += storage::descriptor_size(rank);
                return Arg::Array(self.runtime.array_of(binding, 0));
            }
        })
    }
}
