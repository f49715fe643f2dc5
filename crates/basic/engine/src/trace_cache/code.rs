//! The stack code that the trace cache holds, and its replay.
//!
//! The operators and functions are the interpreter's own, so that a replay gives what it gives.
//! Whatever would be an error *bails*: nothing has changed, and the interpreter runs the statement.

use super::erasures::Erasures;
use super::hazards::{Hazard, Hazards};
use arrayvec::ArrayVec;
use hotline_runtime::storage::{Binding, Home, Scope, ShapeId};
use hotline_runtime::{Arg, Arguments, Place, Runtime, Value, operators, round};
use hotline_syntax::{BuiltinId, Comparison, Name, Operator, Scalar, StatementId, UnaryOperator};
use std::mem::replace;

/// No statement that compiles needs this many values at once.
const STACK_SIZE: usize = 12;

/// An operation. It names a variable by its position in the statement's own list.
#[derive(Clone)]
pub(super) enum Op {
    Int(i64),
    Float(f64),
    Text(Box<Box<[u8]>>),
    Load(u8),
    LoadElement(u8),
    Unary(UnaryOperator),
    Binary(Operator),
    /// Calls a built-in with this many arguments, which are first converted to this type.
    Call(BuiltinId, u8, Option<Scalar>),
    Store(u8),
    StoreElement(u8),
    Increment(u8),
    /// A CASE that the selector is compared with. If `leads_on`, the next must match too.
    Case {
        comparison: Comparison,
        leads_on: bool,
        body: StatementId,
    },
}

/// A name in a statement, with what it stood for when it was last bound.
#[derive(Clone, Copy)]
pub(super) struct BoundName {
    pub name: Name,
    pub suffix: Option<Scalar>,
    pub binding: Binding,
    pub is_local: bool,
    /// How often a global had been erased when it was bound.
    pub changes: u32,
}

/// A frame's shape and a count of rebindings. While both stay the same, so does the meaning of
/// every name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Stamp(ShapeId, u32);

impl Stamp {
    #[inline]
    pub fn now(runtime: &Runtime, shape: ShapeId) -> Self {
        let rebindings = runtime.globals().rebindings;
        Self(shape, runtime.generation().wrapping_add(rebindings))
    }
}

/// A statement that has been compiled.
#[derive(Default)]
pub(super) struct Code {
    pub ops: Vec<Op>,
    pub variables: Vec<BoundName>,
    /// How much of the board's arena it takes.
    pub bytes: u32,
    pub alignment: u32,
    pub is_text: bool,
    /// The type that a SELECT's table is for.
    pub selector: Option<Scalar>,
    /// Why no replay can complete, if that is so.
    pub bails: Option<&'static str>,
    pub hazards: Hazards,
}

/// What became of binding a statement's names again.
#[derive(PartialEq, Eq)]
pub(super) enum Rebound {
    /// Every name stands for the same kind of variable as before.
    Alike,
    /// It can be replayed, but the firmware gives the entry up.
    LocalChanged,
    /// The code cannot be replayed with what the names now stand for.
    Unfit,
}

impl BoundName {
    pub fn find(
        runtime: &Runtime,
        shape: ShapeId,
        name: Name,
        suffix: Option<Scalar>,
    ) -> Option<Self> {
        let binding = runtime.lookup(shape, name)?;
        let is_local = runtime.shapes().find(shape, name).is_some();
        let changes = if is_local {
            0
        } else {
            runtime.globals().changes(name)
        };
        let is_right = binding.kind.accepts(suffix, runtime.options().default_type);
        is_right.then_some(Self {
            name,
            suffix,
            binding,
            is_local,
            changes,
        })
    }

    pub fn is_by_reference(&self) -> bool {
        matches!(self.binding.home, Home::Pointer(_))
    }
}

#[cold]
pub(super) fn rebind(
    runtime: &Runtime,
    shape: ShapeId,
    variables: &mut [BoundName],
    erasures: &Erasures,
    hazards: &mut Hazards,
) -> Rebound {
    let mut outcome = Rebound::Alike;
    for old in variables {
        let Some(new) = BoundName::find(runtime, shape, old.name, old.suffix) else {
            let exists = runtime.lookup(shape, old.name).is_some();
            let is_erased = !old.is_local && runtime.globals().changes(old.name) != old.changes;
            hazards.note_if(is_erased && exists, Hazard::Redeclared);
            hazards.note_if(is_erased && !exists, Hazard::Erased);
            return Rebound::Unfit;
        };
        let was = old.binding.kind;
        let is = new.binding.kind;
        if !old.is_local {
            hazards.note_if(new.is_local, Hazard::HiddenGlobal);
            // The cache holds a constant's value, and only the slot of a variable.
            let is_same = is.ty.is_like(was.ty)
                && is.rank == was.rank
                && !was.constant
                && !erasures.may_have_moved(old.name);
            hazards.note_if(
                !new.is_local && new.changes != old.changes && !is_same,
                Hazard::Redeclared,
            );
        } else if !new.is_local
            || !is.ty.is_like(was.ty)
            || new.is_by_reference() != old.is_by_reference()
        {
            outcome = Rebound::LocalChanged;
        }
        if is.rank != was.rank
            || !(is.ty.is_like(was.ty) || (is.ty.is_number() && was.ty.is_number()))
        {
            return Rebound::Unfit;
        }
        *old = new;
    }
    outcome
}

pub(super) struct Replay<'a> {
    pub runtime: &'a mut Runtime,
    pub scope: Scope,
    pub variables: &'a [BoundName],
    pub hazards: &'a mut Hazards,
}

type Stack = ArrayVec<Value, STACK_SIZE>;

impl Replay<'_> {
    /// Replays the code, and tells whether a condition holds. Returns `None` if it bails.
    #[inline]
    pub fn run(&mut self, ops: &[Op]) -> Option<bool> {
        match ops {
            [step, Op::Increment(variable)] => {
                let step = self.operand(step)?;
                self.increment(self.place(*variable), step).map(|_| false)
            }
            _ => self.run_on_a_stack(ops),
        }
    }

    #[inline(never)]
    fn run_on_a_stack(&mut self, ops: &[Op]) -> Option<bool> {
        let random = self.runtime.random().clone();
        let mark = self.runtime.scratch().mark();
        let outcome = self.steps(ops);
        self.runtime.scratch_mut().release(mark);
        if outcome.is_none() {
            *self.runtime.random_mut() = random;
        }
        Some(outcome?.float().ok()? != 0.0)
    }

    #[inline]
    fn operand(&self, op: &Op) -> Option<Value> {
        match *op {
            Op::Int(value) => Some(Value::Int(value)),
            Op::Float(value) => Some(Value::Float(value)),
            Op::Load(variable) => Some(self.runtime.load(self.place(variable))),
            _ => None,
        }
    }

    #[inline]
    fn steps(&mut self, ops: &[Op]) -> Option<Value> {
        // The top of the stack is kept apart, since most statements need little more.
        let mut top = Value::Int(0);
        let mut below = Stack::new();
        for op in ops {
            let pushed = match *op {
                Op::Int(_) | Op::Float(_) | Op::Load(_) => self.operand(op)?,
                Op::Binary(operator) => {
                    top = self.binary(operator, below.pop()?, top)?;
                    continue;
                }
                Op::Store(variable) => return self.store(self.place(variable), top),
                _ => {
                    below.try_push(top).ok()?;
                    top = self.rarer_step(op, &mut below)?;
                    continue;
                }
            };
            below.try_push(replace(&mut top, pushed)).ok()?;
        }
        Some(top)
    }

    /// Takes its operands off the stack, and gives its result.
    #[inline(never)]
    fn rarer_step(&mut self, op: &Op, stack: &mut Stack) -> Option<Value> {
        match *op {
            Op::Text(ref written) => self
                .runtime
                .literal(written)
                .and_then(|text| self.runtime.new_text(text))
                .ok(),
            Op::LoadElement(variable) => self
                .element(variable, stack)
                .map(|place| self.runtime.load(place)),
            Op::StoreElement(variable) => {
                let value = stack.pop()?;
                self.store(self.element(variable, stack)?, value)
            }
            Op::Unary(operator) => {
                let value = stack.pop()?;
                let rounds_to_zero =
                    matches!(value, Value::Float(float) if float != 0.0 && float.abs() < 0.5);
                self.hazards.note_if(
                    operator == UnaryOperator::Not && rounds_to_zero,
                    Hazard::NotOfFraction,
                );
                operators::unary(self.runtime, operator, value).ok()
            }
            Op::Call(builtin, count, ty) => {
                let mut list = ArrayVec::<Arg, 2>::new();
                for value in stack.drain(stack.len().checked_sub(count.into())?..) {
                    let value = match ty {
                        Some(ty) => value.converted(ty).ok()?,
                        None => value,
                    };
                    list.try_push(Arg::Value(value)).ok()?;
                }
                let builtin = self.runtime.library().get(builtin);
                let arguments = Arguments {
                    list: &list,
                    scope: self.scope,
                };
                builtin.call(self.runtime, &arguments, &mut None).ok()
            }
            _ => None,
        }
    }

    #[inline]
    fn place(&self, variable: u8) -> Place {
        let binding = self.variables[usize::from(variable)].binding;
        self.runtime.place_of(binding, self.scope.frame)
    }

    fn element(&self, variable: u8, stack: &mut Stack) -> Option<Place> {
        let binding = self.variables[usize::from(variable)].binding;
        let array = self.runtime.array_of(binding, self.scope.frame);
        let mut indices = [0; 2];
        let rank = usize::from(array.rank);
        for index in indices.get_mut(..rank)?.iter_mut().rev() {
            *index = stack.pop()?.int().ok()?;
        }
        array
            .element(&indices[..rank], self.runtime.options().base)
            .ok()
    }

    #[inline]
    fn binary(&mut self, operator: Operator, left: Value, right: Value) -> Option<Value> {
        if matches!(
            operator,
            Operator::Power | Operator::ShiftLeft | Operator::ShiftRight
        ) {
            self.examine(operator, left, right)?;
        }
        operators::binary(self.runtime, operator, left, right).ok()
    }

    /// Notes where the firmware's replay would differ, and bails where it would.
    #[inline(never)]
    fn examine(&mut self, operator: Operator, left: Value, right: Value) -> Option<()> {
        if operator != Operator::Power {
            let value = left.int().ok()?;
            let count = right.int().ok().filter(|count| (0..64).contains(count))?;
            self.hazards.note_if(
                operator == Operator::ShiftRight && value < 0 && count > 0,
                Hazard::NegativeShift,
            );
        } else if let (Value::Int(base), Value::Int(exponent)) = (left, right) {
            let size = (base as f64).abs().powf(exponent as f64);
            self.hazards.note_if(
                size >= (1_u64 << f64::MANTISSA_DIGITS) as f64,
                Hazard::LargePower,
            );
        }
        Some(())
    }

    #[inline]
    fn store(&mut self, place: Place, value: Value) -> Option<Value> {
        let is_stored = self.runtime.store(place, value).is_ok();
        self.hazards
            .note_if(!is_stored && !place.ty.is_number(), Hazard::UncheckedLength);
        is_stored.then_some(Value::Int(0))
    }

    #[inline]
    fn increment(&mut self, place: Place, step: Value) -> Option<Value> {
        let sum = match (self.runtime.load(place), step) {
            (Value::Int(old), Value::Int(step)) if !place.constant => {
                self.runtime
                    .memory_mut()
                    .set_int(place.address, old.wrapping_add(step));
                return Some(Value::Int(0));
            }
            (Value::Int(old), Value::Float(step)) => {
                let rounded = round(step).ok()?;
                self.hazards
                    .note_if(rounded != step as i64, Hazard::FractionalStep);
                Value::Int(old.wrapping_add(rounded))
            }
            (old, step) => Value::Float(operators::incremented(
                old.float().ok()?,
                step.float().ok()?,
            )),
        };
        self.store(place, sum)
    }
}

/// The body of the first CASE that matches. Each [`Op::Case`] follows its number.
pub(super) fn matching_case(
    runtime: &mut Runtime,
    ops: &[Op],
    selector: Value,
) -> Option<StatementId> {
    let mut matches_so_far = true;
    for pair in ops.chunks_exact(2) {
        let Op::Case {
            comparison,
            leads_on,
            body,
        } = pair[1]
        else {
            return None;
        };
        let number = match pair[0] {
            Op::Int(value) => Value::Int(value),
            Op::Float(value) => Value::Float(value),
            _ => return None,
        };
        let holds = operators::binary(runtime, Operator::Compare(comparison), selector, number)
            == Ok(Value::Int(1));
        if holds && matches_so_far && !leads_on {
            return Some(body);
        }
        matches_so_far = holds || !leads_on;
    }
    None
}
