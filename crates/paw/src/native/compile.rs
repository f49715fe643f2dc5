//! Makes a unit: lowers its root and every macro that it calls, and compiles them.

use super::lowering::Lowering;
use super::scalar::cells;
use super::unit::{Linker, Root, Unit};
use crate::run::{Counter, Environment, World};
use hotline_jit::{Code, State, When};
use std::rc::Rc;

/// The part of the stack's red zone that machine code may use.
const STACK_ALLOWANCE: usize = 768 << 10;

impl Unit {
    pub fn compile(
        world: &World,
        code: &Rc<Code>,
        root: &Root,
        environment: &Rc<Environment>,
        with_objects: bool,
    ) -> Option<Self> {
        let mut linker = Linker::new(code, root, with_objects);
        let entry = linker.declare();
        let root_body = Lowering::root(world, &mut linker, root, environment)?;
        let mut bodies = vec![(entry, root_body)];
        // Lowering a callee may add further callees.
        while let Some(callee) = linker.callees.get(bodies.len() - 1).cloned() {
            let body = Lowering::callee(world, &mut linker, &callee.target, callee.argument_count)?;
            bodies.push((callee.function, body));
        }
        // At worst every register of a function is spilled.
        let max_frame_size = bodies
            .iter()
            .map(|(_, body)| 256 + 8 * body.types.len())
            .max()?;
        let frames_in_memory = (cells::MEMORY / 2 / cells::FRAME_SIZE) as usize;
        linker.unit.deepest = frames_in_memory.min(STACK_ALLOWANCE / max_frame_size);
        for (function, body) in bodies {
            code.compile(function, body, When::Now);
            code.install_finished();
            if code.state(function) != State::Native {
                return None;
            }
            world.count(Counter::NativeFunctions);
        }
        Some(linker.unit)
    }
}
