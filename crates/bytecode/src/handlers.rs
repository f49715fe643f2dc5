//! What each instruction does. `encode` writes the operands in the order that they are taken here.
//!
//! A handler's `FORM` says which of its operands are places rather than accumulators.

use crate::bytes;
use crate::instruction::Bound;
use crate::masks::ADDRESS_MASK;
use crate::vm::{Run, Scalar, Step};
use hotline_ir::{Binary, Condition, FunctionId, Operand, Unary};
use hotline_memory::Signal;
use std::hint::cold_path;
use std::sync::atomic::Ordering::Relaxed;

/// The bits of a form: the first and second sources, and the result.
pub const A: u8 = 1;
pub const B: u8 = 2;
pub const TO: u8 = 4;

pub const UNARY: [Unary; 12] = {
    use Unary::{
        Abs, BitsToFloat, FloatToBits, FloatToInt, Floor, IntToFloat, Negate, RoundToInt, Sqrt,
        Truncate, Wrap16, Wrap32,
    };
    [
        Negate,
        Abs,
        Sqrt,
        Floor,
        Truncate,
        IntToFloat,
        FloatToInt,
        RoundToInt,
        FloatToBits,
        BitsToFloat,
        Wrap16,
        Wrap32,
    ]
};

pub const BINARY: [Binary; 11] = {
    use Binary::{
        Add, And, Divide, Multiply, Or, Remainder, ShiftLeft, ShiftRightLogical, ShiftRightSigned,
        Subtract, Xor,
    };
    [
        Add,
        Subtract,
        Multiply,
        Divide,
        Remainder,
        And,
        Or,
        Xor,
        ShiftLeft,
        ShiftRightLogical,
        ShiftRightSigned,
    ]
};

pub const CONDITIONS: [Condition; 4] = [
    Condition::Equal,
    Condition::Less,
    Condition::LessOrEqual,
    Condition::Below,
];

macro_rules! handlers {
    ($(fn $name:ident[$($generics:tt)*]($step:ident) $body:block)*) => {$(
        #[inline]
        pub unsafe fn $name<$($generics)*>(ip: *const u32, run: &mut Run, int: i64, float: f64) -> i64 {
            let mut $step = Step::new(ip, run, int, float);
            // SAFETY: the operands are taken as they were encoded. Addresses are masked, and the memory
            // is mapped for `MAX_FILL` bytes past any masked address.
            unsafe { $body }
        }
    )*};
}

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
    // SAFETY: two sources come next.
    unsafe {
        (
            step.source::<T>(form & A != 0).into(),
            step.source::<T>(form & B != 0).into(),
        )
    }
}

#[inline(always)]
unsafe fn holds<T: Scalar, const CONDITION: usize>(step: &mut Step, form: u8) -> bool {
    // SAFETY: two sources come next.
    let (a, b) = unsafe { pair::<T>(step, form) };
    matches!(const { CONDITIONS[CONDITION] }.fold(a, b), Some(true))
}

/// What follows one of the profiler's instructions. Where that is known, it costs no dispatch of its own.
pub mod then {
    pub const ANY: u8 = 0;
    pub const POLL: u8 = 1;
    pub const JUMP: u8 = 2;
    /// Of a place.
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
            then::RETURN => step.next_by(leave::<A>),
            then::PUBLISH => step.next_by(publish::<{ then::ANY }>),
            then::PUBLISH_AND_POLL => step.next_by(publish::<{ then::POLL }>),
            _ => step.next(),
        }
    }
}

/// The place that an access names, or where to go if its index is out of bounds.
#[inline(always)]
unsafe fn element(step: &mut Step, checked: bool, form: u8) -> Result<*mut u8, *const u32> {
    // SAFETY: an access comes next.
    unsafe {
        let index: i64 = step.source(form & A != 0);
        if checked {
            let length = step.source::<i64>(true);
            let failed = step.target();
            if index as u64 >= length as u64 {
                cold_path();
                return Err(failed);
            }
        }
        let base: i64 = step.source(true);
        let scale = i64::from(step.immediate::<u32>());
        let offset = i64::from(step.immediate::<u32>());
        Ok(step.run.pointer(
            base.wrapping_add(index.wrapping_mul(scale))
                .wrapping_add(offset),
        ))
    }
}

handlers! {
    fn copy[T: Scalar, const FORM: u8](step) {
        let value: T = step.source(FORM & A != 0);
        step.finish(value, FORM & TO != 0)
    }

    fn unary[T: Scalar, const OP: usize, const FORM: u8](step) {
        let a: T = step.source(FORM & A != 0);
        finish_as(step, const { UNARY[OP] }.fold(a.into()), FORM & TO != 0)
    }

    fn binary[T: Scalar, const OP: usize, const FORM: u8](step) {
        let (a, b) = pair::<T>(&mut step, FORM);
        finish_as(step, const { BINARY[OP] }.fold(a, b), FORM & TO != 0)
    }

    fn bounded[const BOUND: u8, const OP: usize, const FORM: u8](step) {
        let (a, b) = pair::<f64>(&mut step, FORM);
        let failed = step.target();
        match const { BINARY[OP] }.fold(a, b) {
            Some(Operand::Float(value))
                if (if BOUND == Bound::Finite as u8 { value.abs() } else { value }) < f64::INFINITY =>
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
        let (a, limit, failed): (f64, f64, _) = (step.source(FORM & A != 0), step.source(true), step.target());
        if a.abs() < limit {
            return if OP < UNARY.len() { finish_as(step, const { UNARY[OP % UNARY.len()] }.fold(a.into()), FORM & TO != 0) } else { step.next() };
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
            // Keeps this a branch: a conditional move would make what follows wait for the comparison.
            cold_path();
            return step.go(target);
        }
        step.next()
    }

    fn select[T: Scalar, const FORM: u8](step) {
        let test: i64 = step.source(FORM & A != 0);
        let (a, b): (T, T) = (step.source(true), step.source(true));
        step.finish(if test != 0 { a } else { b }, FORM & TO != 0)
    }

    fn math_of_one[const FORM: u8](step) {
        let a = step.source(FORM & A != 0);
        let function: extern "C" fn(f64) -> f64 = step.immediate();
        step.finish(function(a), FORM & TO != 0)
    }

    fn math_of_two[const FORM: u8](step) {
        let a = step.source(FORM & A != 0);
        let b = step.source(true);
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
            Ok(at) if BYTE => *at = step.source::<i64>(FORM & B != 0) as u8,
            Ok(at) => at.cast::<T>().write_unaligned(step.source(FORM & B != 0)),
            Err(failed) => return step.go(failed),
        }
        step.next()
    }

    fn copy_bytes[const FORM: u8](step) {
        let length: i64 = step.source(FORM & A != 0);
        let to = step.source(true);
        let from = step.source(true);
        bytes::copy(step.run.pointer(to), step.run.pointer(from), length as u8);
        step.next()
    }

    fn compare_bytes[const FORM: u8](step) {
        let (a, a_length): (i64, i64) = (step.source(true), step.source(true));
        let (b, b_length): (i64, i64) = (step.source(true), step.source(true));
        let a = step.run.pointer(a);
        let b = step.run.pointer(b);
        let order = bytes::compare(a, a_length as u8, b, b_length as u8);
        step.finish(order, FORM & TO != 0)
    }

    fn find_bytes[const FORM: u8](step) {
        let (text, text_length): (i64, i64) = (step.source(true), step.source(true));
        let (wanted, wanted_length): (i64, i64) = (step.source(true), step.source(true));
        let text = step.run.pointer(text);
        let wanted = step.run.pointer(wanted);
        let position = bytes::find(text, text_length as u8, wanted, wanted_length as u8);
        step.finish(position, FORM & TO != 0)
    }

    fn fill_bytes[](step) {
        let to: i64 = step.source(true);
        let length: i64 = step.source(true);
        let byte: i64 = step.source(true);
        bytes::fill(step.run.pointer(to), length as usize, byte as u8);
        step.next()
    }

    fn service[const FORM: u8](step) {
        let a = step.source(FORM & A != 0);
        let b = step.source(true);
        let (service, offset): (u32, u32) = (step.immediate(), step.immediate());
        let frame = step.run.frame.wrapping_add(offset) & ADDRESS_MASK;
        let result = step.run.host.host_call(service, frame, a, b);
        step.float = 0.0;
        step.finish(result, FORM & TO != 0)
    }

    fn call[const FORM: u8](step) {
        if step.run.has_piled_up() {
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
        let (slot, value): (i64, i64) = (step.source(true), step.source(true));
        let slot = (slot as usize).min(Signal::PUBLISHED_SLOTS - 1);
        step.run.polling.signal().published[slot].store(value as u32, Relaxed);
        go_on::<THEN>(step)
    }

    fn jump[](step) {
        let target = step.target();
        step.go(target)
    }

    fn switch[const FORM: u8](step) {
        let index: i64 = step.source(FORM & A != 0);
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
        if step.run.has_piled_up() {
            cold_path();
            return step.suspend(next);
        }
        step.go(next)
    }

    fn leave[const FORM: u8](step) {
        step.source(FORM & A != 0)
    }
}
