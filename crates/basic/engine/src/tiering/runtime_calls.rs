//! Carries out the work that compiled code asks of the runtime.

use crate::Engine;
use crate::compiled::{Field, RuntimeCall, Work};
use crate::interpret::{Indices, Part};
use hotline_memory::{Address, Memory};
use hotline_runtime::storage::{Scope, ShapeId};
use hotline_runtime::{
    Arg, Arguments, Array, Place, Result, Returns, Text, Type, Value, fatal, operators, placed,
};
use hotline_syntax::Operator;
use std::rc::Rc;

/// The result of work that gives nothing.
const NO_VALUE: Value = Value::Int(0);

impl RuntimeCall {
    /// Moves each word that compiled code has stored from `at` on into its field of an argument.
    #[inline]
    fn fill_in(&self, arguments: &mut [Arg], memory: &Memory, at: Address) {
        let words = memory.bytes(at, 8 * self.fields.len()).as_chunks().0;
        for (&(position, field), &word) in self.fields.iter().zip(words) {
            let word = i64::from_le_bytes(word);
            let argument = &mut arguments[position];
            match field {
                Field::Int => *argument = Arg::Value(Value::Int(word)),
                Field::Float => *argument = Arg::Value(Value::Float(f64::from_bits(word as u64))),
                Field::Text => {
                    *argument = Arg::Value(Value::Text(Text {
                        address: word as Address,
                        length: (word >> 32) as u8,
                    }));
                }
                Field::Tag => *argument = Arg::Tag(word as u8),
                Field::IsFloat => {
                    if let (1.., Arg::Value(Value::Int(bits))) = (word, *argument) {
                        *argument = Arg::Value(Value::Float(f64::from_bits(bits as u64)));
                    }
                }
                Field::Address => {
                    if let Arg::Place(Place { address, .. })
                    | Arg::Array(Array { address, .. })
                    | Arg::Value(Value::Structure(_, address)) = argument
                    {
                        *address = word as Address;
                    }
                }
                Field::Count(dimension) => {
                    if let Arg::Array(array) = argument {
                        array.counts[usize::from(dimension)] = word as u32;
                    }
                }
            }
        }
    }
}

impl Engine {
    #[inline(never)]
    pub(super) fn call_runtime(&mut self, call: Rc<RuntimeCall>, at: Address) -> i64 {
        let mark = self.runtime.scratch().mark();
        let mut list = call.arguments.borrow_mut();
        call.fill_in(&mut list, self.runtime.memory(), at);
        let arguments = Arguments {
            list: &list,
            scope: Scope {
                frame: 0,
                shape: ShapeId::TOP,
            },
        };
        let outcome = self.work(&call.work, &arguments);
        let status = match outcome {
            Ok(value) => self.store_result(call.returns, value, at),
            Err(stop) => self.hold_stop(placed(stop, call.span)),
        };
        self.runtime.scratch_mut().release(mark);
        status
    }

    /// A built-in is by far the commonest work, so all the rest is kept out of line.
    #[inline]
    fn work(&mut self, work: &Work, arguments: &Arguments) -> Result<Value> {
        match work {
            Work::Builtin(builtin) => builtin.call(&mut self.runtime, arguments, &mut self.request),
            Work::CSub(id) => self.run_csub(*id, arguments.list),
            Work::Power => self.power_for_code(arguments),
            Work::NewArray(element) => self.new_array_for_code(*element, arguments),
            Work::AssignArray => self.assign_array_for_code(arguments),
            Work::Restore => self.restore_for_code(arguments),
            Work::Record(parts) => Ok(self.record_for_code(parts, arguments)),
            Work::Print { ends_line } => self.print_for_code(*ends_line, arguments),
        }
    }

    #[inline(never)]
    fn power_for_code(&mut self, arguments: &Arguments) -> Result<Value> {
        let base = arguments.value(0)?;
        let exponent = arguments.value(1)?;
        operators::binary(&mut self.runtime, Operator::Power, base, exponent)
    }

    #[inline(never)]
    fn new_array_for_code(&mut self, element: Type, arguments: &Arguments) -> Result<Value> {
        let bounds: Indices = (0..arguments.count()).map(|at| arguments.int(at)).collect();
        let array = self.runtime.new_local_array(element, &bounds)?;
        Ok(Value::Int(array.address.into()))
    }

    #[inline(never)]
    fn assign_array_for_code(&mut self, arguments: &Arguments) -> Result<Value> {
        let to = arguments.array(0)?;
        let from = arguments.array(1)?;
        self.runtime.assign_array(to, from)?;
        Ok(NO_VALUE)
    }

    #[inline(never)]
    fn restore_for_code(&mut self, arguments: &Arguments) -> Result<Value> {
        let from = self.line_or_label(arguments.value(0)?)?;
        self.runtime.restore_data(from);
        Ok(NO_VALUE)
    }

    #[inline(never)]
    fn record_for_code(&mut self, parts: &[Part], arguments: &Arguments) -> Value {
        for (&part, &arg) in parts.iter().zip(arguments.list) {
            self.progress.record(&self.runtime, part, arg);
        }
        NO_VALUE
    }

    #[inline(never)]
    fn print_for_code(&mut self, ends_line: bool, arguments: &Arguments) -> Result<Value> {
        let start = self.begin_print(arguments.int(0));
        let gathered = self.gather_arguments(&arguments.list[1..]);
        self.emit(gathered, start, ends_line)?;
        Ok(NO_VALUE)
    }

    #[inline]
    fn gather_arguments(&mut self, items: &[Arg]) -> Result<()> {
        for &item in items {
            let value = match item {
                Arg::Value(value) => Some(value),
                Arg::Tag(column) => Some(self.runtime.way_to_column(column)?),
                _ => None,
            };
            self.gather(value)?;
        }
        Ok(())
    }

    /// Stores a result where the code expects it, and returns the host call's value.
    #[inline]
    fn store_result(&mut self, returns: Option<Returns>, value: Value, at: Address) -> i64 {
        let memory = self.runtime.memory_mut();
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
            _ => return self.hold_stop(fatal("A built-in gave a result of the wrong type")),
        }
        0
    }
}
