//! Machine code for hot macros and loops that have no effects.
//!
//! Such code changes nothing outside itself until it has finished a call, or a turn of its outermost loop.
//! So whatever it does not expect (a missing variable, a zero divisor, Ctrl-C, a limit) makes it give up, and the
//! bytecode does that call or turn again from its start.

mod calculations;
mod commands;
mod compile;
mod loops;
mod lowering;
mod operands;
mod scalar;
mod services;
mod unit;
mod workspace;

use crate::library::loops::{Ordinals, Targets};
use crate::run::{Counter, Environment, Exit, Macro, Outcome, Task, Variable};
use crate::syntax::Block;
use crate::value::{Counting, List, Value};
use hotline_host::Tier;
use hotline_jit::Code;
use scalar::{Verdict, cells};
use services::Run;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use unit::{Root, Unit};
use workspace::Workspace;

/// Calls or turns before compiling, which costs about as much as a few thousand of them.
const HOT: u32 = 2000;
/// Code that handles objects takes longer to compile, and saves less.
const HOT_WITH_OBJECTS: u32 = 20_000;
/// Failed compilations and abandoned runs, after which a macro or loop is left to the bytecode.
const MAX_SETBACKS: u8 = 6;

#[derive(Default)]
pub struct Heat {
    count: Cell<u32>,
    setbacks: Cell<u8>,
    /// Code for numbers alone has turned out not to be enough.
    needs_objects: Cell<bool>,
    unit: RefCell<Option<Rc<Unit>>>,
}

impl Heat {
    #[inline]
    fn is_hot(&self, eager: bool) -> bool {
        self.count.update(|count| count.saturating_add(1));
        let enough = if self.needs_objects.get() {
            HOT_WITH_OBJECTS
        } else {
            HOT
        };
        (eager || self.count.get() > enough) && self.setbacks.get() < MAX_SETBACKS
    }

    fn cool(&self) {
        self.count.set(0);
        self.setbacks.update(|setbacks| setbacks + 1);
    }

    fn admit_objects(&self) {
        if !self.needs_objects.replace(true) {
            self.unit.take();
        }
    }
}

/// Made when something first becomes hot. Empty where there can be no machine code.
#[derive(Default)]
pub struct Native(OnceCell<Option<Rc<Machine>>>);

struct Machine {
    code: Rc<Code>,
    workspace: RefCell<Workspace>,
}

impl Task<'_> {
    /// The call's result and status, if machine code has made it.
    #[inline]
    pub fn call_natively(
        &mut self,
        callee: &Rc<Macro>,
        environment: &Rc<Environment>,
        values: &[Value],
    ) -> Option<(Option<Value>, bool)> {
        let heat = &callee.definition.get()?.hot;
        heat.is_hot(self.world.options.tiering.eager)
            .then(|| self.run_call(heat, callee, environment, values))?
    }

    /// How the loop ends, if machine code has run the rest of it. If not, the variables are as after some whole turn.
    #[inline]
    pub fn while_natively(&mut self, condition: &Block, body: &Block) -> Option<Outcome> {
        body.hot
            .is_hot(self.world.options.tiering.eager)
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
            .is_hot(self.world.options.tiering.eager)
            .then(|| self.run_loop(&Root::Count(variable, body), &body.hot, Some(counting)))?
    }

    #[inline]
    pub fn visit_natively(
        &mut self,
        (items, next): (&List, &mut usize),
        targets: &Targets,
        ordinals: &Ordinals,
        body: &Block,
    ) -> Option<Outcome> {
        (*next < items.len() && body.hot.is_hot(self.world.options.tiering.eager)).then_some(())?;
        let mut indexes = Counting {
            next: *next as f64,
            last: (items.len() - 1) as f64,
            step: 1.0,
        };
        let outcome = self.run_loop(
            &Root::Visit(items, targets, ordinals, body),
            &body.hot,
            Some(&mut indexes),
        );
        *next = indexes.next as usize;
        outcome
    }

    fn machine(&self) -> Option<&Rc<Machine>> {
        let options = &self.world.options;
        // Profiles, memoising and fibers all need to see each call.
        if options.tiering.highest < Tier::Native
            || options.profile
            || options.memoise
            || self.world.scheduler.has_fibers()
        {
            return None;
        }
        let make = || {
            let workspace = RefCell::new(hotline_jit::native_available().then(Workspace::new)??);
            Some(Rc::new(Machine {
                code: Rc::new(Code::new(options.signal.clone())),
                workspace,
            }))
        };
        self.world.native.0.get_or_init(make).as_ref()
    }

    /// The code for `root`, compiled now if what there is no longer holds.
    fn prepare(
        &self,
        root: &Root,
        heat: &Heat,
        environment: &Rc<Environment>,
    ) -> Option<(Rc<Unit>, Rc<Machine>)> {
        let Some(machine) = self.machine() else {
            heat.count.set(0);
            return None;
        };
        let mut unit = heat.unit.borrow_mut();
        if unit
            .take_if(|unit| !unit.holds(&self.world, root, environment))
            .is_some()
        {
            heat.cool();
            return None;
        }
        while unit.is_none() {
            *unit = Unit::compile(
                &self.world,
                &machine.code,
                root,
                environment,
                heat.needs_objects.get(),
            )
            .map(Rc::new);
            if unit.is_none() && heat.needs_objects.replace(true) {
                heat.cool();
                return None;
            }
            (unit.is_some() || heat.is_hot(self.world.options.tiering.eager)).then_some(())?;
        }
        Some((unit.clone()?, machine.clone()))
    }

    /// Runs the unit, and takes account of the steps of whatever it finished.
    fn enter(&mut self, unit: &Unit, heat: &Heat, workspace: &mut Workspace) -> i64 {
        let options = &self.world.options;
        let memory = &mut workspace.memory;
        let allowed = options.max_steps.map_or(0, |limit| {
            limit
                .saturating_sub(self.world.steps.get())
                .min(i64::MAX as u64) as i64
        });
        memory.set_int(cells::STEPS_LEFT, allowed);
        memory.set_int(cells::STEPS_KEPT, allowed);
        memory.set_int(
            cells::FRAMES + cells::DEPTH_LEFT,
            (options.max_depth - self.depth).min(unit.deepest) as i64,
        );
        self.world.count(Counter::NativeEntries);
        let mut run = Run {
            task: self,
            workspace,
            requests: &unit.requests,
        };
        let verdict = unit.code.run(unit.functions[0], cells::FRAMES, &mut run);
        let gave_up = verdict == Verdict::GAVE_UP;
        let left = workspace.memory.int(if gave_up {
            cells::STEPS_KEPT
        } else {
            cells::STEPS_LEFT
        });
        self.world
            .steps
            .update(|steps| steps + (allowed - left) as u64);
        if gave_up {
            self.world.count(Counter::NativeBailouts);
            heat.cool();
        }
        verdict
    }

    #[inline(never)]
    fn run_call(
        &mut self,
        heat: &Heat,
        callee: &Rc<Macro>,
        environment: &Rc<Environment>,
        values: &[Value],
    ) -> Option<(Option<Value>, bool)> {
        if !values.iter().all(scalar::fits) {
            heat.admit_objects();
            (heat.is_hot(self.world.options.tiering.eager)
                && !values.iter().any(Value::is_word_undefined))
            .then_some(())?;
        }
        let (unit, machine) = self.prepare(&Root::Call(callee, values.len()), heat, environment)?;
        let workspace = &mut *machine.workspace.borrow_mut();
        for (index, value) in values.iter().enumerate() {
            workspace.store(
                cells::FRAMES + cells::argument(index),
                Some(value),
                unit.with_objects,
            );
        }
        let verdict = self.enter(&unit, heat, workspace);
        let mut result = None;
        workspace.load(cells::FRAMES + cells::RETURNED, &mut result);
        workspace.clear();
        (verdict != Verdict::GAVE_UP).then_some((result, verdict == 1))
    }

    #[inline(never)]
    fn run_loop(
        &mut self,
        root: &Root,
        heat: &Heat,
        counting: Option<&mut Counting>,
    ) -> Option<Outcome> {
        let (unit, machine) = self.prepare(root, heat, &self.frame.environment)?;
        let workspace = &mut *machine.workspace.borrow_mut();
        let all_fit = self.store_frame(&unit, workspace, counting.as_deref());
        if let Root::Visit(items, ..) = *root {
            workspace.put(cells::ITEMS, items.clone().into());
        }
        let verdict = self.enter(&unit, heat, workspace);
        self.load_frame(&unit, workspace);
        workspace.clear();
        counting
            .into_iter()
            .for_each(|counting| counting.next = workspace.memory.float(cells::NEXT));
        match verdict {
            Verdict::GAVE_UP if all_fit => None,
            Verdict::GAVE_UP => {
                heat.admit_objects();
                None
            }
            Verdict::LOOP_ENDED => Some(Ok(true)),
            status => Some(Err(Exit::Return(status == 1))),
        }
    }

    /// Whether the code can use all that the frame has for it.
    fn store_frame(
        &self,
        unit: &Unit,
        workspace: &mut Workspace,
        counting: Option<&Counting>,
    ) -> bool {
        let frame = &self.frame;
        let mut all_fit = true;
        for (index, variable) in unit.variables.iter().enumerate() {
            all_fit &= workspace.store(
                cells::variable(index),
                frame.variables.get(variable),
                unit.with_objects,
            );
        }
        for index in 0..unit.arguments {
            let place = cells::FRAMES + cells::argument(index);
            all_fit &= workspace.store(place, frame.arguments.get(index), unit.with_objects);
        }
        workspace.store(cells::RESULT, frame.result.as_ref(), unit.with_objects);
        let memory = &mut workspace.memory;
        memory.set_int(cells::STATUS, frame.status.into());
        memory.set_int(cells::BRACES_SUCCEEDED, frame.braces_succeeded.into());
        if let Some(&Counting { next, last, step }) = counting {
            for (cell, number) in [
                (cells::NEXT, next),
                (cells::LAST, last),
                (cells::STEP, step),
            ] {
                memory.set_float(cell, number);
            }
        }
        all_fit
    }

    fn load_frame(&mut self, unit: &Unit, workspace: &Workspace) {
        let frame = &mut *self.frame;
        for (index, variable) in unit.variables.iter().enumerate() {
            workspace.load(cells::variable(index), frame.variables.place(variable));
        }
        workspace.load(cells::RESULT, &mut frame.result);
        frame.status = workspace.memory.int(cells::STATUS) != 0;
        if !frame.in_brace {
            frame.braces_succeeded = workspace.memory.int(cells::BRACES_SUCCEEDED) != 0;
        }
    }
}
