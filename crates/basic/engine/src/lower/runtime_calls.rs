//! Calls of the runtime. Whatever varies in the arguments is stored in the frame.

use super::values::{At, Bound, Elements, Given, Lowered, Overflow};
use super::{Lower, Lowering};
use crate::compiled::{Field, RuntimeCall, Site, Work};
use hotline_ir::{
    Binary, Cell, Location, Operand, Reach, Slice, Type as IrType, Unary, Width, Writes,
};
use hotline_runtime::storage::layout;
use hotline_runtime::{Arg, Array, Effect, Place, Returns, Text, Value};
use std::cell::RefCell;
use std::rc::Rc;

/// The arguments of a call, with what must be stored for them at each call.
#[derive(Default)]
struct Template {
    arguments: Vec<Arg>,
    fields: Vec<(usize, Field)>,
    words: Vec<Operand>,
}

/// What a call of the runtime gives back.
pub(super) struct Reply {
    /// The value of the host call.
    status: Operand,
    /// Where the result is.
    address: Operand,
}

impl Template {
    /// Gives a field of the next argument its value: now if that is a constant, and otherwise at
    /// each call.
    fn field(&mut self, field: Field, value: Operand) -> i64 {
        match value {
            Operand::Int(constant) => constant,
            Operand::Float(constant) => constant.to_bits() as i64,
            Operand::Reg(_) => {
                self.vary(field, value);
                0
            }
        }
    }

    fn vary(&mut self, field: Field, value: Operand) {
        self.fields.push((self.arguments.len(), field));
        self.words.push(value);
    }

    fn array(&mut self, elements: Elements) -> Array {
        let address = self.field(Field::Address, elements.address) as u32;
        let rank = elements.counts.len() as u8;
        let mut array = Array {
            address,
            element: elements.element,
            stride: elements.stride,
            rank,
            counts: Default::default(),
        };
        for (dimension, count) in (0..).zip(elements.counts) {
            array.counts[usize::from(dimension)] =
                self.field(Field::Count(dimension), count) as u32;
        }
        array
    }
}

impl Lowering<'_> {
    /// Has the engine do work that is not a built-in's.
    pub(super) fn call_runtime_with_values(
        &mut self,
        work: Work,
        values: Vec<Lowered>,
        returns: Option<Returns>,
    ) -> Lower<Lowered> {
        let effect = if matches!(work, Work::Power) {
            Effect::Pure
        } else {
            Effect::Devices
        };
        let given = values.into_iter().map(Given::Value).collect();
        self.call_runtime(work, effect, given, returns)
    }

    /// Calls the runtime, and goes on with the result unless it fails.
    pub(super) fn call_runtime(
        &mut self,
        work: Work,
        effect: Effect,
        given: Vec<Given>,
        returns: Option<Returns>,
    ) -> Lower<Lowered> {
        let Reply { status, address } = self.emit_runtime_call(work, effect, given, returns)?;
        self.check_status(status);
        let mut word = |ty, offset| self.ir.load(ty, Width::Word, Location::at(address, offset));
        Ok(match returns {
            None | Some(Returns::Any) => Lowered::Int(Operand::Int(0)),
            Some(Returns::Int) => Lowered::Int(word(IrType::Int, 0)),
            Some(Returns::Float) => Lowered::Float(word(IrType::Float, 0), Overflow::RuledOut),
            Some(Returns::Number) => Lowered::Either {
                is_float: status,
                int: word(IrType::Int, 8),
                float: word(IrType::Float, 0),
            },
            Some(Returns::Text) => {
                let length = status;
                Lowered::Text(Slice { address, length }.into())
            }
        })
    }

    /// Makes the host call, without checking whether it has failed.
    pub(super) fn emit_runtime_call(
        &mut self,
        work: Work,
        effect: Effect,
        given: Vec<Given>,
        returns: Option<Returns>,
    ) -> Lower<Reply> {
        let writes = writes_of(effect, &given);
        let mut template = Template::default();
        for one in given {
            let argument = self.argument_in(&mut template, one)?;
            template.arguments.push(argument);
        }
        let result_size = if returns == Some(Returns::Text) {
            256
        } else {
            16
        };
        let room = self.temporary(result_size.max(8 * template.words.len() as u32))?;
        let address = self.ir.frame_address(room);
        for (at, word) in (0..).zip(template.words) {
            self.ir
                .store(Location::at(address, 8 * at), Width::Word, word);
        }
        let arguments = RefCell::new(template.arguments.into());
        let call = RuntimeCall {
            work,
            arguments,
            fields: template.fields.into(),
            returns,
            span: self.now.error_span,
        };
        let site = self.tables.add_site(Site::RuntimeCall(Rc::new(call)));
        if effect > Effect::Pure {
            self.note_effect();
        }
        let status = self.ir.host_call_at(room, site, 0, 0, writes);
        Ok(Reply { status, address })
    }

    fn argument_in(&mut self, template: &mut Template, given: Given) -> Lower<Arg> {
        Ok(match given {
            Given::Fixed(arg) => arg,
            Given::Column(column) => Arg::Tag(template.field(Field::Tag, column) as u8),
            Given::Value(value) => Arg::Value(self.value_in(template, value)?),
            Given::Bound(Bound::Place(place)) => {
                let address = template.field(Field::Address, self.address_of(&place)) as u32;
                Arg::Place(Place {
                    address,
                    ty: place.ty,
                    constant: place.constant,
                })
            }
            Given::Bound(Bound::Array(elements)) => Arg::Array(template.array(elements)),
        })
    }

    fn value_in(&mut self, template: &mut Template, value: Lowered) -> Lower<Value> {
        Ok(match value {
            Lowered::Int(_) | Lowered::Integral(_) => {
                Value::Int(template.field(Field::Int, self.int(value)?))
            }
            Lowered::Float(..) => {
                let bits = template.field(Field::Float, self.float(value)?);
                Value::Float(f64::from_bits(bits as u64))
            }
            Lowered::Either {
                is_float,
                int,
                float,
            } => {
                let bits = self.ir.unary(Unary::FloatToBits, float);
                template.vary(Field::Int, self.ir.select(is_float, bits, int));
                template.vary(Field::IsFloat, is_float);
                Value::Int(0)
            }
            Lowered::Text(rope) => {
                let slice = self.flattened(rope)?;
                let length = self.ir.binary(Binary::ShiftLeft, slice.length, 32);
                let packed = self.ir.binary(Binary::Add, slice.address, length);
                let word = template.field(Field::Text, packed);
                Value::Text(Text {
                    address: word as u32,
                    length: (word >> 32) as u8,
                })
            }
            Lowered::Structure(id, address) => {
                Value::Structure(id, template.field(Field::Address, address) as u32)
            }
        })
    }
}

/// The cells that work with this effect may change.
fn writes_of(effect: Effect, given: &[Given]) -> Writes {
    match effect {
        Effect::Pure => return Writes::default(),
        Effect::Devices => {}
        Effect::AnyVariable | Effect::Waits | Effect::Rebinds => return Writes::everything(),
    }
    let mut listed = vec![Cell::Global(layout::FUEL)];
    let mut all_globals = false;
    for one in given {
        if let Given::Bound(Bound::Place(place)) = one {
            match place.at {
                At::Cell(cell) => listed.push(cell),
                At::Memory(location) => all_globals |= location.reach == Reach::GlobalCells,
            }
        }
    }
    listed.sort_unstable();
    Writes {
        all_globals,
        frame_from: None,
        listed: listed.into(),
    }
}
