//! What each instruction does. `encode` writes the operands in the order that they are taken here.
//!
//! A handler's `FORM` says which of its operands are places rather than accumulators.

use crate::bytes;
use crate::masks::ADDRESS_MASK;
use crate::vm::{Run, Scalar, Step};
use hotline_ir::{Binary, Condition, FunctionId, Operand, Unary};
use hotline_memory::Signal;
use std::hint::cold_path;
use std::sync::atomic::Ordering::Relaxed;

/// The bit of a form that says that the first input is a place.
pub const A: u8 = 1;
/// The bit of a form that says that the second input is a place.
pub const B: u8 = 2;
/// The bit of a form that says that the result is also stored in a place.
pub const TO: u8 = 4;

/// An enum cannot be a const parameter, so a handler takes its operator as an index in a table.
pub const UNARY: [Unary; 12] = [
    Unary::Negate,
    Unary::Abs,
    Unary::Sqrt,
    Unary::Floor,
    Unary::Truncate,
    Unary::IntToFloat,
    Unary::FloatToInt,
    Unary::RoundToInt,
    Unary::FloatToBits,
    Unary::BitsToFloat,
    Unary::Wrap16,
    Unary::Wrap32,
];

/// Takes the place of an index in [`UNARY`] where no operator is to be applied.
pub const NO_UNARY: usize = UNARY.len();

pub const BINARY: [Binary; 11] = [
    Binary::Add,
    Binary::Subtract,
    Binary::Multiply,
    Binary::Divide,
    Binary::Remainder,
    Binary::And,
    Binary::Or,
    Binary::Xor,
    Binary::ShiftLeft,
    Binary::ShiftRightLogical,
    Binary::ShiftRightSigned,
];

/// The other conditions are these, mirrored or negated.
pub const CONDITIONS: [Condition; 4] = [
    Condition::Equal,
    Condition::Less,
    Condition::LessOrEqual,
    Condition::Below,
];

/// Defines handlers. Each is written as `fn name[generic parameters](step) { body }`.
macro_rules! handlers {
    ($(fn $name:ident[$($generics:tt)*]($step:ident) $body:block)*) => {$(
        #[inline]
        pub unsafe fn $name<$($generics)*>(
            ip: *const u32,
            run: &mut Run,
            int: i64,
            float: f64,
        ) -> i64 {
            let mut $step = Step::new(ip, run, int, float);
            // SAFETY: the operands are taken as they were encoded. Addresses are masked, and the
            // memory is mapped for `MAX_FILL` bytes past any masked address.
            unsafe { $body }
        }
    )*};
}

/// Finishes an instruction with the result of a `fold`, whichever type that has.
#[inline(always)]
unsafe fn finish_as(step: Step, result: Option<Operand>, stored: bool) -> i64 {
    // SAFETY: only the result's operand is left.
    unsafe {
        match result {
            Some(Operand::Int(value)) => step.finish(value, stored),
            Some(Operand::Float(value)) => step.finish(value, stored),
            _ => step.finish(0, stored),
        }
    }
}

#[inline(always)]
unsafe fn pair<T: Scalar>(step: &mut Step, form: u8) -> (Operand, Operand) {
    // SAFETY: two inputs come next.
    unsafe {
        let a = step.input::<T>(form & A != 0);
        let b = step.input::<T>(form & B != 0);
        (a.into(), b.into())
    }
}

#[inline(always)]
unsafe fn holds<T: Scalar, const CONDITION: usize>(step: &mut Step, form: u8) -> bool {
    // SAFETY: two inputs come next.
    let (a, b) = unsafe { pair::<T>(step, form) };
    matches!(const { CONDITIONS[CONDITION] }.fold(a, b), Some(true))
}

/// What follows one of the profiler's instructions. Where that is known, it needs no dispatch.
pub mod then {
    pub const ANY: u8 = 0;
    pub const POLL: u8 = 1;
    pub const JUMP: u8 = 2;
    /// A return whose value is in a place.
    pub const RETURN: u8 = 3;
    pub const PUBLISH: u8 = 4;
    pub const PUBLISH_AND_POLL: u8 = 5;
}

#[inline(always)]
unsafe fn go_on<const THEN: u8>(step: Step) -> i64 {
    // SAFETY: `encode` has chosen `THEN` by the instructions that come next.
    unsafe {
        match THEN {
            then::POLL => step.next_by(poll),
            then::JUMP => step.next_by(jump),
            then::RETURN => step.next_by(return_value::<A>),
            then::PUBLISH => step.next_by(publish::<{ then::ANY }>),
            then::PUBLISH_AND_POLL => step.next_by(publish::<{ then::POLL }>),
            _ => step.next(),
        }
    }
}

/// The pointer that an access leads to, or the instruction to go to if its index is out of bounds.
#[inline(always)]
unsafe fn element(step: &mut Step, checked: bool, form: u8) -> Result<*mut u8, *const u32> {
    // SAFETY: an access comes next.
    unsafe {
        let index: i64 = step.input(form & A != 0);
        if checked {
            let length = step.input::<i64>(true);
            let failed = step.target();
            if index as u64 >= length as u64 {
                cold_path();
                return Err(failed);
            }
        }
        let base: i64 = step.input(true);
        let scale = i64::from(step.immediate::<u32>());
        let offset = i64::from(step.immediate::<u32>());
        let element = base.wrapping_add(index.wrapping_mul(scale));
        Ok(step.run.pointer(element.wrapping_add(offset)))
    }
}

handlers! {
    fn copy[T: Scalar, const FORM: u8](step) {
        let value: T = step.input(FORM & A != 0);
        step.finish(value, FORM & TO != 0)
    }

    fn unary[T: Scalar, const OP: usize, const FORM: u8](step) {
        let a: T = step.input(FORM & A != 0);
        finish_as(step, const { UNARY[OP] }.fold(a.into()), FORM & TO != 0)
    }

    fn binary[T: Scalar, const OP: usize, const FORM: u8](step) {
        let (a, b) = pair::<T>(&mut step, FORM);
        finish_as(step, const { BINARY[OP] }.fold(a, b), FORM & TO != 0)
    }

    fn bounded[const FINITE: bool, const OP: usize, const FORM: u8](step) {
        let (a, b) = pair::<f64>(&mut step, FORM);
        let failed = step.target();
        match const { BINARY[OP] }.fold(a, b) {
            Some(Operand::Float(value))
                if (if FINITE { value.abs() } else { value }) < f64::INFINITY =>
            {
                step.finish(value, FORM & TO != 0)
            }
            _ => {
                cold_path();
                step.go(failed)
            }
        }
    }

    fn if_smaller[const OP: usize, const FORM: u8](step) {
        let a: f64 = step.input(FORM & A != 0);
        let limit: f64 = step.input(true);
        let failed = step.target();
        if a.abs() < limit {
            if OP == NO_UNARY {
                return step.next();
            }
            // The remainder lets this line compile for `NO_UNARY` too.
            let result = const { UNARY[OP % UNARY.len()] }.fold(a.into());
            return finish_as(step, result, FORM & TO != 0);
        }
        cold_path();
        step.go(failed)
    }

    fn compare[T: Scalar, const NEGATED: bool, const CONDITION: usize, const FORM: u8](step) {
        let holds = holds::<T, CONDITION>(&mut step, FORM) != NEGATED;
        step.finish(i64::from(holds), FORM & TO != 0)
    }

    fn jump_if[T: Scalar, const NEGATED: bool, const CONDITION: usize, const FORM: u8](step) {
        let holds = holds::<T, CONDITION>(&mut step, FORM) != NEGATED;
        let target = step.target();
        if holds {
            // This keeps the branch. A conditional move would make all that follows wait for it.
            cold_path();
            return step.go(target);
        }
        step.next()
    }

    fn select[T: Scalar, const FORM: u8](step) {
        let test: i64 = step.input(FORM & A != 0);
        let a: T = step.input(true);
        let b: T = step.input(true);
        step.finish(if test != 0 { a } else { b }, FORM & TO != 0)
    }

    fn math_of_one[const FORM: u8](step) {
        let a = step.input(FORM & A != 0);
        let function: extern "C" fn(f64) -> f64 = step.immediate();
        step.finish(function(a), FORM & TO != 0)
    }

    fn math_of_two[const FORM: u8](step) {
        let a = step.input(FORM & A != 0);
        let b = step.input(true);
        let function: extern "C" fn(f64, f64) -> f64 = step.immediate();
        step.finish(function(a, b), FORM & TO != 0)
    }

    fn frame_address[const FORM: u8](step) {
        let address = i64::from(step.run.frame) + i64::from(step.immediate::<u32>());
        step.finish(address, FORM & TO != 0)
    }

    fn load[T: Scalar, const BYTE: bool, const CHECKED: bool, const FORM: u8](step) {
        match element(&mut step, CHECKED, FORM) {
            Ok(at) if BYTE => step.finish(i64::from(*at), FORM & TO != 0),
            Ok(at) => step.finish(at.cast::<T>().read_unaligned(), FORM & TO != 0),
            Err(failed) => step.go(failed),
        }
    }

    fn store[T: Scalar, const BYTE: bool, const CHECKED: bool, const FORM: u8](step) {
        match element(&mut step, CHECKED, FORM) {
            Ok(at) if BYTE => *at = step.input::<i64>(FORM & B != 0) as u8,
            Ok(at) => at.cast::<T>().write_unaligned(step.input(FORM & B != 0)),
            Err(failed) => return step.go(failed),
        }
        step.next()
    }

    fn copy_bytes[const FORM: u8](step) {
        let length: i64 = step.input(FORM & A != 0);
        let to = step.input(true);
        let from = step.input(true);
        bytes::copy(step.run.pointer(to), step.run.pointer(from), length as u8);
        step.next()
    }

    fn compare_bytes[const FORM: u8](step) {
        let a: i64 = step.input(true);
        let a_length: i64 = step.input(true);
        let b: i64 = step.input(true);
        let b_length: i64 = step.input(true);
        let a = step.run.pointer(a);
        let b = step.run.pointer(b);
        let order = bytes::compare(a, a_length as u8, b, b_length as u8);
        step.finish(order, FORM & TO != 0)
    }

    fn find_bytes[const FORM: u8](step) {
        let text: i64 = step.input(true);
        let text_length: i64 = step.input(true);
        let wanted: i64 = step.input(true);
        let wanted_length: i64 = step.input(true);
        let text = step.run.pointer(text);
        let wanted = step.run.pointer(wanted);
        let position = bytes::find(text, text_length as u8, wanted, wanted_length as u8);
        step.finish(position, FORM & TO != 0)
    }

    fn fill_bytes[](step) {
        let to: i64 = step.input(true);
        let length: i64 = step.input(true);
        let byte: i64 = step.input(true);
        bytes::fill(step.run.pointer(to), length as usize, byte as u8);
        step.next()
    }

    fn host_call[const FORM: u8](step) {
        let a = step.input(FORM & A != 0);
        let b = step.input(true);
        let number: u32 = step.immediate();
        let offset: u32 = step.immediate();
        let frame = step.run.frame.wrapping_add(offset) & ADDRESS_MASK;
        let result = step.run.host.host_call(number, frame, a, b);
        // The float accumulator is dead after a call. Setting it saves keeping it across the call.
        step.float = 0.0;
        step.finish(result, FORM & TO != 0)
    }

    fn call[const FORM: u8](step) {
        if step.run.stack_has_grown() {
            cold_path();
            let again = step.start();
            return step.suspend(again);
        }
        let function = FunctionId(step.immediate());
        let frame = step.run.frame.wrapping_add(step.immediate());
        let result = step.run.functions.call(function, step.run.memory(), frame, step.run.host);
        step.float = 0.0;
        step.finish(result, FORM & TO != 0)
    }

    fn count[const THEN: u8](step) {
        let address = step.immediate::<u32>();
        let counter = step.run.pointer(address.into()).cast::<i64>();
        counter.write_unaligned(counter.read_unaligned().wrapping_add(1));
        go_on::<THEN>(step)
    }

    fn publish[const THEN: u8](step) {
        let slot: i64 = step.input(true);
        let value: i64 = step.input(true);
        let slot = (slot as usize).min(Signal::PUBLISHED_SLOTS - 1);
        step.run.polling.signal().published[slot].store(value as u32, Relaxed);
        go_on::<THEN>(step)
    }

    fn jump[](step) {
        let target = step.target();
        step.go(target)
    }

    fn switch[const FORM: u8](step) {
        let index: i64 = step.input(FORM & A != 0);
        let cases = step.immediate::<u32>();
        step.skip((index as u64).min(cases.into()) as usize);
        let target = step.target();
        step.go(target)
    }

    fn poll[](step) {
        let interrupted = step.target();
        let next = step.target();
        let work = step.immediate();
        if step.run.polling.is_sample_due(work) || step.run.polling.signal().is_raised() {
            cold_path();
            return step.suspend(interrupted);
        }
        if step.run.stack_has_grown() {
            cold_path();
            return step.suspend(next);
        }
        step.go(next)
    }

    fn return_value[const FORM: u8](step) {
        step.input(FORM & A != 0)
    }
}
