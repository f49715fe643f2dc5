//! Lists in an error the calls that led to it.
//!
//! Nothing is recorded while a program runs. An error that ends a call passes through that call's
//! driver in every tier, since compiled code, inlined or not, leaves for the driver when a
//! statement stops. So the list is built on the way out: a call adds itself, and its caller then
//! says which statement made it.

use hotline_runtime::storage::ShapeId;
use hotline_runtime::{OpenCall, Runtime, Stop, placed};
use hotline_syntax::Span;

/// Notes that a statement has stopped. It is the error's place, or else made the last call listed.
#[cold]
pub(crate) fn stopped_at(stop: Box<Stop>, statement: Span) -> Box<Stop> {
    let mut stop = placed(stop, statement);
    if let Some(call) = last_call(&mut stop) {
        call.from.get_or_insert(statement);
    }
    stop
}

/// Notes that a stop has ended a call with this shape.
#[cold]
pub(crate) fn add_call(stop: &mut Stop, runtime: &Runtime, shape: ShapeId) {
    if let Stop::Error(fault) = stop
        && shape != ShapeId::TOP
    {
        fault.calls.push(OpenCall {
            routine: runtime.shapes().get(shape).routine,
            is_interrupt: false,
            from: None,
        });
    }
}

/// Notes that an interrupt made the last call listed.
#[cold]
pub(crate) fn in_interrupt(mut stop: Box<Stop>) -> Box<Stop> {
    if let Some(call) = last_call(&mut stop) {
        call.is_interrupt = true;
    }
    stop
}

fn last_call(stop: &mut Stop) -> Option<&mut OpenCall> {
    match stop {
        Stop::Error(fault) => fault.calls.last_mut(),
        _ => None,
    }
}
