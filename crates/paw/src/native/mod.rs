//! Machine code for hot macros and loops that only calculate.
//!
//! Such code changes nothing outside itself until it has finished a call, or a turn of its outermost loop.
//! So whatever it does not expect (a string, a zero divisor, Ctrl-C, a limit) makes it give up, and the
//! bytecode does that call or turn again from its start.

mod calculations;
mod commands;
mod lowering;
mod scalar;
mod unit;

use crate::Optimisation;
use crate::library::loops::Counting;
use crate::run::{Counter, Environment, Exit, Macro, Outcome, Task, Variable};
use crate::syntax::Block;
use crate::value::Value;
use hotline_ir::FunctionId;
use hotline_memory::{Address, Memory};
use hotline_native::{Code, Host};
use scalar::{Place, Verdict, cells};
use std::cell::{Cell, OnceCell, RefCell, RefMut};
use std::rc::Rc;
use unit::{Root, Unit};

/// Calls or turns before compiling, which costs about as much as a few thousand of them.
const HOT: u32 = 2000;
/// Failed compilations and abandoned runs, after which a macro or loop is left to the bytecode.
const MOST_SETBACKS: u8 = 6;

#[derive(Default)]
pub struct Heat {
    count: Cell<u32>,
    setbacks: Cell<u8>,
    unit: RefCell<Option<Rc<Unit>>>,
}

impl Heat {
    #[inline]
    fn is_hot(&self, eager: bool) -> bool {
        self.count.update(|count| count.saturating_add(1));
        (eager || self.count.get() > HOT) && self.setbacks.get() < MOST_SETBACKS
    }

    fn cool(&self) {
        self.count.set(0);
        self.setbacks.update(|setbacks| setbacks + 1);
    }
}

/// Made when something first becomes hot. Empty where there can be no machine code.
#[derive(Default)]
pub struct Native(OnceCell<Option<(Rc<Code>, RefCell<Workspace>)>>);

struct Workspace(Memory);

impl Host for Workspace {
    fn memory(&mut self) -> &mut Memory {
        &mut self.0
    }

    fn service(&mut self, _: u32, _: Address, _: i64, _: i64) -> i64 {
        Verdict::GAVE_UP
    }

    fn call(&mut self, _: FunctionId, _: Address) -> i64 {
        Verdict::GAVE_UP
    }
}

impl Task<'_> {
    /// The call's result and status, if machine code has made it.
    #[inline]
    pub fn call_natively(
        &self,
        callee: &Rc<Macro>,
        environment: &Rc<Environment>,
        values: &[Value],
    ) -> Option<(Option<Value>, bool)> {
        let heat = &callee.definition.get()?.hot;
        (heat.is_hot(self.world.options.eager) && values.iter().all(scalar::fits))
            .then(|| self.run_call(heat, callee, environment, values))?
    }

    /// How the loop ends, if machine code has run the rest of it. If not, the variables are as after some whole turn.
    #[inline]
    pub fn while_natively(&mut self, condition: &Block, body: &Block) -> Option<Outcome> {
        body.hot
            .is_hot(self.world.options.eager)
            .then(|| self.run_loop(&Root::While(condition, body), &body.hot, None))?
    }

    #[inline]
    pub fn count_natively(
        &mut self,
        counting: &mut Counting,
        variable: &Variable,
        body: &Block,
    ) -> Option<Outcome> {
        body.hot
            .is_hot(self.world.options.eager)
            .then(|| self.run_loop(&Root::Count(variable, body), &body.hot, Some(counting)))?
    }

    fn machine(&self) -> Option<&(Rc<Code>, RefCell<Workspace>)> {
        let options = &self.world.options;
        // Profiles, memoising and fibers all need to see each call.
        if options.optimisation < Optimisation::Compile
            || options.profile
            || options.memoise
            || self.world.scheduler.has_fibers()
        {
            return None;
        }
        let make = || {
            let memory = Memory::new(cells::MEMORY).ok().filter(|_| hotline_native::native_available())?;
            Some((Rc::new(Code::new(options.signal.clone())), RefCell::new(Workspace(memory))))
        };
        self.world.native.0.get_or_init(make).as_ref()
    }

    /// The code for `root`, compiled now if what there is no longer holds.
    fn prepare(
        &self,
        root: &Root,
        heat: &Heat,
        environment: &Rc<Environment>,
    ) -> Option<(Rc<Unit>, RefMut<'_, Workspace>)> {
        let Some((code, workspace)) = self.machine() else {
            heat.count.set(0);
            return None;
        };
        let mut unit = heat.unit.borrow_mut();
        if unit.take_if(|unit| !unit.holds(&self.world, root, environment)).is_some() {
            heat.cool();
            return None;
        }
        if unit.is_none() {
            *unit = Unit::compile(&self.world, code, root, environment).map(Rc::new);
        }
        unit.is_none().then(|| heat.cool());
        Some((unit.clone()?, workspace.borrow_mut()))
    }

    /// Runs the unit, and takes account of the steps of whatever it finished.
    fn enter(&self, unit: &Unit, heat: &Heat, workspace: &mut Workspace) -> i64 {
        let (world, options) = (&self.world, &self.world.options);
        let allowed = options
            .max_steps
            .map_or(0, |limit| limit.saturating_sub(world.steps.get()).min(i64::MAX as u64) as i64);
        workspace.0.set_int(cells::STEPS_LEFT, allowed);
        workspace.0.set_int(cells::STEPS_KEPT, allowed);
        workspace.0.set_int(
            cells::FRAMES + cells::DEPTH_LEFT,
            (options.max_depth - self.depth).min(unit.deepest) as i64,
        );
        world.count(Counter::NativeEntries);
        let verdict = unit.code.run(unit.functions[0], cells::FRAMES, workspace);
        let gave_up = verdict == Verdict::GAVE_UP;
        let left = workspace.0.int(if gave_up { cells::STEPS_KEPT } else { cells::STEPS_LEFT });
        world.steps.update(|steps| steps + (allowed - left) as u64);
        if gave_up {
            world.count(Counter::NativeBailouts);
            heat.cool();
        }
        verdict
    }

    #[inline(never)]
    fn run_call(
        &self,
        heat: &Heat,
        callee: &Rc<Macro>,
        environment: &Rc<Environment>,
        values: &[Value],
    ) -> Option<(Option<Value>, bool)> {
        let (unit, mut workspace) = self.prepare(&Root::Call(callee, values.len()), heat, environment)?;
        for (index, value) in values.iter().enumerate() {
            Place(cells::FRAMES + cells::argument(index)).store(&mut workspace.0, Some(value));
        }
        let verdict =
            Some(self.enter(&unit, heat, &mut workspace)).filter(|&verdict| verdict != Verdict::GAVE_UP)?;
        let mut result = None;
        Place(cells::FRAMES + cells::RETURNED).load(&workspace.0, &mut result);
        Some((result, verdict == 1))
    }

    #[inline(never)]
    fn run_loop(&mut self, root: &Root, heat: &Heat, counting: Option<&mut Counting>) -> Option<Outcome> {
        let (unit, mut workspace) = self.prepare(root, heat, &self.frame.environment)?;
        self.store_frame(&unit, &mut workspace.0, counting.as_deref());
        let verdict = self.enter(&unit, heat, &mut workspace);
        drop(workspace);
        let world = self.world.clone();
        let memory = &world.native.0.get()?.as_ref()?.1.borrow().0;
        self.load_frame(&unit, memory);
        counting.into_iter().for_each(|counting| counting.next = memory.float(cells::NEXT));
        match verdict {
            Verdict::GAVE_UP => None,
            Verdict::LOOP_ENDED => Some(Ok(true)),
            status => Some(Err(Exit::Return(status == 1))),
        }
    }

    fn store_frame(&self, unit: &Unit, memory: &mut Memory, counting: Option<&Counting>) {
        let frame = &self.frame;
        for (index, variable) in unit.variables.iter().enumerate() {
            Place(cells::variable(index)).store(memory, frame.variables.get(variable));
        }
        for index in 0..unit.arguments {
            Place(cells::FRAMES + cells::argument(index)).store(memory, frame.arguments.get(index));
        }
        Place(cells::RESULT).store(memory, frame.result.as_ref());
        memory.set_int(cells::STATUS, frame.status.into());
        memory.set_int(cells::BRACES_SUCCEEDED, frame.braces_succeeded.into());
        if let Some(&Counting { next, last, step }) = counting {
            for (cell, number) in [(cells::NEXT, next), (cells::LAST, last), (cells::STEP, step)] {
                memory.set_float(cell, number);
            }
        }
    }

    fn load_frame(&mut self, unit: &Unit, memory: &Memory) {
        let frame = &mut *self.frame;
        for (index, variable) in unit.variables.iter().enumerate() {
            Place(cells::variable(index)).load(memory, frame.variables.place(variable));
        }
        Place(cells::RESULT).load(memory, &mut frame.result);
        frame.status = memory.int(cells::STATUS) != 0;
        if !frame.in_brace {
            frame.braces_succeeded = memory.int(cells::BRACES_SUCCEEDED) != 0;
        }
    }
}
