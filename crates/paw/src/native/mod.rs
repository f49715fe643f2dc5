//! Compiles hot macros and loops that have no side effects to machine code, and runs it.
//!
//! Such code changes nothing outside itself until it has finished a call, or an iteration of its outermost loop. So at whatever it does not expect (a missing variable, a zero divisor, Ctrl-C, a limit) it takes a side exit, and the bytecode runs that call or iteration again from its start.
//!
//! For example, if `idiv 6, ~i` meets a zero in the fourth iteration, the frame gets the variables as they were after the third. The bytecode then runs the fourth, and logs the error.

mod calculations;
mod commands;
mod compile;
mod function;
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

/// The calls or iterations before compiling, which costs about as much as a few thousand of them.
const HOT: u32 = 2000;
/// Code that handles objects takes longer to compile, and saves less.
const HOT_WITH_OBJECTS: u32 = 20_000;
/// After this many failed compilations, invalidations and side exits, a macro or loop is left to the bytecode.
const MAX_SETBACKS: u8 = 6;

/// How often a macro or a loop has run, and its machine code once it has any.
#[derive(Default)]
pub struct Heat {
    count: Cell<u32>,
    setbacks: Cell<u8>,
    /// This is set once code for numbers alone has turned out not to be enough.
    needs_objects: Cell<bool>,
    unit: RefCell<Option<Rc<Unit>>>,
}

impl Heat {
    /// Counts one run, and returns whether machine code should be tried.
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

/// The JIT, which is made when something first becomes hot. It stays empty where there can be no machine code.
#[derive(Default)]
pub struct Native(OnceCell<Option<Rc<Machine>>>);

struct Machine {
    code: Rc<Code>,
    workspace: RefCell<Workspace>,
}

impl Task<'_> {
    /// Returns the call's result and status, if machine code has made the call.
    #[inline]
    pub fn call_natively(
        &mut self,
        callee: &Rc<Macro>,
        environment: &Rc<Environment>,
        values: &[Value],
    ) -> Option<(Option<Value>, bool)> {
        let heat = &callee.definition.get()?.hot;
        if !self.is_hot(heat) {
            return None;
        }
        self.run_call(heat, callee, environment, values)
    }

    /// Returns how the loop ends, if machine code has run the rest of it. If not, the variables are as they were after some complete iteration.
    #[inline]
    pub fn while_natively(&mut self, condition: &Block, body: &Block) -> Option<Outcome> {
        if !self.is_hot(&body.hot) {
            return None;
        }
        self.run_loop(&Root::While(condition, body), &body.hot, None)
    }

    /// Runs a counting loop as [`Self::while_natively`] does, and advances `counting` past the iterations that it completes.
    #[inline]
    pub fn count_natively(
        &mut self,
        counting: &mut Counting,
        variable: &Variable,
        body: &Block,
    ) -> Option<Outcome> {
        if !self.is_hot(&body.hot) {
            return None;
        }
        self.run_loop(&Root::Count(variable, body), &body.hot, Some(counting))
    }

    /// Runs a loop over a list as [`Self::while_natively`] does, and advances `next` past the iterations that it completes.
    #[inline]
    pub fn visit_natively(
        &mut self,
        items: &List,
        next: &mut usize,
        targets: &Targets,
        ordinals: &Ordinals,
        body: &Block,
    ) -> Option<Outcome> {
        if *next >= items.len() || !self.is_hot(&body.hot) {
            return None;
        }
        let mut indexes = Counting {
            next: *next as f64,
            last: (items.len() - 1) as f64,
            step: 1.0,
        };
        let root = Root::Visit(items, targets, ordinals, body);
        let outcome = self.run_loop(&root, &body.hot, Some(&mut indexes));
        *next = indexes.next as usize;
        outcome
    }

    #[inline]
    fn is_hot(&self, heat: &Heat) -> bool {
        heat.is_hot(self.world.options.tiering.eager)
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
            if !hotline_jit::native_available() {
                return None;
            }
            let workspace = RefCell::new(Workspace::new()?);
            Some(Rc::new(Machine {
                code: Rc::new(Code::new(options.signal.clone())),
                workspace,
            }))
        };
        self.world.native.0.get_or_init(make).as_ref()
    }

    /// Returns the code for `root`, and compiles it if there is none. Code whose assumptions no longer hold is invalidated, which counts as a bailout.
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
        let invalidated = unit
            .take_if(|unit| !unit.holds(&self.world, root, environment))
            .is_some();
        if invalidated {
            heat.cool();
            return None;
        }
        // If code for numbers alone cannot be made, a second attempt allows objects.
        while unit.is_none() {
            let with_objects = heat.needs_objects.get();
            let compiled =
                Unit::compile(&self.world, &machine.code, root, environment, with_objects);
            *unit = compiled.map(Rc::new);
            if unit.is_none() && heat.needs_objects.replace(true) {
                heat.cool();
                return None;
            }
            if unit.is_none() && !self.is_hot(heat) {
                return None;
            }
        }
        Some((unit.clone()?, machine.clone()))
    }

    /// Runs the unit, counts the steps of whatever it finished, and returns its status or [`Verdict`].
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
        let depth_left = (options.max_depth - self.depth).min(unit.deepest);
        memory.set_int(cells::FRAMES + cells::DEPTH_LEFT, depth_left as i64);
        self.world.count(Counter::NativeEntries);
        let mut run = Run {
            task: self,
            workspace,
            requests: &unit.requests,
        };
        let verdict = unit.code.run(unit.functions[0], cells::FRAMES, &mut run);
        let gave_up = verdict == Verdict::GAVE_UP;
        let steps_cell = if gave_up {
            cells::STEPS_KEPT
        } else {
            cells::STEPS_LEFT
        };
        let left = workspace.memory.int(steps_cell);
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
            if !self.is_hot(heat) || values.iter().any(Value::is_word_undefined) {
                return None;
            }
        }
        let (unit, machine) = self.prepare(&Root::Call(callee, values.len()), heat, environment)?;
        let workspace = &mut *machine.workspace.borrow_mut();
        for (index, value) in values.iter().enumerate() {
            let place = cells::FRAMES + cells::argument(index);
            workspace.store(place, Some(value), unit.with_objects);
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
        if let Some(counting) = counting {
            counting.next = workspace.memory.float(cells::NEXT);
        }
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

    /// Copies the frame into the workspace, and returns whether the code can use every value.
    fn store_frame(
        &self,
        unit: &Unit,
        workspace: &mut Workspace,
        counting: Option<&Counting>,
    ) -> bool {
        let frame = &self.frame;
        let mut all_fit = true;
        for (index, variable) in unit.variables.iter().enumerate() {
            let value = frame.variables.get(variable);
            all_fit &= workspace.store(cells::variable(index), value, unit.with_objects);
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
            memory.set_float(cells::NEXT, next);
            memory.set_float(cells::LAST, last);
            memory.set_float(cells::STEP, step);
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
