//! Makes a unit: lowers its root and every macro that it calls, and compiles them.

use super::lowering::Lowering;
use super::scalar::cells;
use super::unit::{Root, Unit, UnitBuilder};
use crate::run::{Counter, Environment, SharedState};
use hotline_jit::{Code, State, When};
use std::rc::Rc;

/// The part of the stack's red zone that machine code may use.
const STACK_ALLOWANCE: usize = 768 << 10;

impl Unit {
    pub fn compile(
        shared: &SharedState,
        code: &Rc<Code>,
        root: &Root,
        environment: &Rc<Environment>,
        with_objects: bool,
    ) -> Option<Self> {
        let mut builder = UnitBuilder::new(code, root, with_objects);
        let entry = builder.declare();
        let root_body = Lowering::root(shared, &mut builder, root, environment)?;
        let mut bodies = vec![(entry, root_body)];
        // Lowering a callee may add further callees.
        while let Some(callee) = builder.callees.get(bodies.len() - 1).cloned() {
            let body =
                Lowering::callee(shared, &mut builder, &callee.target, callee.argument_count)?;
            bodies.push((callee.function, body));
        }
        // At worst every register of a function is spilled.
        let max_frame_size = bodies
            .iter()
            .map(|(_, body)| 256 + 8 * body.types.len())
            .max()?;
        let frames_in_memory = (cells::MEMORY / 2 / cells::FRAME_SIZE) as usize;
        builder.unit.max_depth = frames_in_memory.min(STACK_ALLOWANCE / max_frame_size);
        for (function, body) in bodies {
            code.compile(function, body, When::Now);
            code.install_finished();
            if code.state(function) != State::Native {
                return None;
            }
            shared.count(Counter::NativeFunctions);
        }
        Some(builder.unit)
    }
}
