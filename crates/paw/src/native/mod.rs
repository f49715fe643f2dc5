//! Compiles hot macros and loops that have no side effects to machine code, and runs it.
//!
//! Such code changes nothing outside itself until it has finished a call, or an iteration of its
//! outermost loop. So at whatever it does not expect (a missing variable, a zero divisor, Ctrl-C, a
//! limit) it takes a side exit, and the bytecode runs that call or iteration again from its start.
//!
//! For example, if `idiv 6, ~i` meets a zero in the fourth iteration, the frame gets the variables
//! as they were after the third. The bytecode then runs the fourth, and logs the error.

mod calculations;
mod commands;
mod compile;
mod function;
mod host_calls;
mod loops;
mod lowering;
mod operands;
mod scalar;
mod unit;
mod workspace;

use crate::library::loops::{LoopCounters, Targets};
use crate::run::{Counter, Environment, Exit, Macro, Outcome, Task, Variable};
use crate::syntax::Block;
use crate::value::{List, NumberRange, Value};
use host_calls::NativeRun;
use hotline_host::Tier;
use hotline_jit::Code;
use scalar::{ReturnCode, cells};
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use unit::{Root, Unit};
use workspace::Workspace;

/// The calls or iterations before compiling, which costs about as much as a few thousand of them.
const HOT_THRESHOLD: u32 = 2000;
/// Code that handles objects takes longer to compile, and saves less.
const HOT_THRESHOLD_WITH_OBJECTS: u32 = 20_000;
/// After this many failed compilations, invalidations and side exits, a macro or loop is left to
/// the bytecode.
const MAX_BAILOUTS: u8 = 6;

/// How often a macro or a loop has run, and its machine code once it has any.
#[derive(Default)]
pub struct Hotness {
    count: Cell<u32>,
    bailouts: Cell<u8>,
    /// This is set once code for numbers alone has turned out not to be enough.
    needs_objects: Cell<bool>,
    unit: RefCell<Option<Rc<Unit>>>,
}

impl Hotness {
    /// Counts one run, and returns whether machine code should be tried.
    #[inline]
    fn is_hot(&self, eager: bool) -> bool {
        self.count.update(|count| count.saturating_add(1));
        let threshold = if self.needs_objects.get() {
            HOT_THRESHOLD_WITH_OBJECTS
        } else {
            HOT_THRESHOLD
        };
        (eager || self.count.get() > threshold) && self.bailouts.get() < MAX_BAILOUTS
    }

    fn record_bailout(&self) {
        self.count.set(0);
        self.bailouts.update(|bailouts| bailouts + 1);
    }

    fn enable_objects(&self) {
        if !self.needs_objects.replace(true) {
            self.unit.take();
        }
    }
}

/// The JIT, which is made when something first becomes hot. It stays empty where there can be no
/// machine code.
#[derive(Default)]
pub struct LazyJit(OnceCell<Option<Rc<Jit>>>);

struct Jit {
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
        let hotness = &callee.definition.get()?.hotness;
        if !self.is_hot(hotness) {
            return None;
        }
        self.run_call(hotness, callee, environment, values)
    }

    /// Returns how the loop ends, if machine code has run the rest of it. If not, the variables are
    /// as they were after some complete iteration.
    #[inline]
    pub fn while_natively(&mut self, condition: &Block, body: &Block) -> Option<Outcome> {
        if !self.is_hot(&body.hotness) {
            return None;
        }
        self.run_loop(&Root::While(condition, body), &body.hotness, None)
    }

    /// Runs a counting loop as [`Self::while_natively`] does, and advances `range` past the
    /// iterations that it completes.
    #[inline]
    pub fn count_natively(
        &mut self,
        range: &mut NumberRange,
        variable: &Variable,
        body: &Block,
    ) -> Option<Outcome> {
        if !self.is_hot(&body.hotness) {
            return None;
        }
        self.run_loop(&Root::Count(variable, body), &body.hotness, Some(range))
    }

    /// Runs a loop over a list as [`Self::while_natively`] does, and advances `next` past the
    /// iterations that it completes.
    #[inline]
    pub fn visit_natively(
        &mut self,
        items: &List,
        next: &mut usize,
        targets: &Targets,
        counters: &LoopCounters,
        body: &Block,
    ) -> Option<Outcome> {
        if *next >= items.len() || !self.is_hot(&body.hotness) {
            return None;
        }
        let mut indexes = NumberRange {
            next: *next as f64,
            last: (items.len() - 1) as f64,
            step: 1.0,
        };
        let root = Root::Visit(items, targets, counters, body);
        let outcome = self.run_loop(&root, &body.hotness, Some(&mut indexes));
        *next = indexes.next as usize;
        outcome
    }

    #[inline]
    fn is_hot(&self, hotness: &Hotness) -> bool {
        hotness.is_hot(self.shared.options.tiering.eager)
    }

    fn jit(&self) -> Option<&Rc<Jit>> {
        let options = &self.shared.options;
        // Profiles, memoising and fibers all need to see each call.
        if options.tiering.highest < Tier::Native
            || options.profile
            || options.memoise
            || self.shared.scheduler.has_fibers()
        {
            return None;
        }
        let make = || {
            if !hotline_jit::native_available() {
                return None;
            }
            let workspace = RefCell::new(Workspace::new()?);
            Some(Rc::new(Jit {
                code: Rc::new(Code::new(options.signal.clone())),
                workspace,
            }))
        };
        self.shared.jit.0.get_or_init(make).as_ref()
    }

    /// Returns the code for `root`, and compiles it if there is none. Code whose assumptions no
    /// longer hold is invalidated, which counts as a bailout.
    fn prepare(
        &self,
        root: &Root,
        hotness: &Hotness,
        environment: &Rc<Environment>,
    ) -> Option<(Rc<Unit>, Rc<Jit>)> {
        let Some(jit) = self.jit() else {
            hotness.count.set(0);
            return None;
        };
        let mut unit = hotness.unit.borrow_mut();
        let invalidated = unit
            .take_if(|unit| !unit.holds(&self.shared, root, environment))
            .is_some();
        if invalidated {
            hotness.record_bailout();
            return None;
        }
        // If code for numbers alone cannot be made, a second attempt allows objects.
        while unit.is_none() {
            let with_objects = hotness.needs_objects.get();
            let compiled = Unit::compile(&self.shared, &jit.code, root, environment, with_objects);
            *unit = compiled.map(Rc::new);
            if unit.is_none() && hotness.needs_objects.replace(true) {
                hotness.record_bailout();
                return None;
            }
            if unit.is_none() && !self.is_hot(hotness) {
                return None;
            }
        }
        Some((unit.clone()?, jit.clone()))
    }

    /// Runs the unit, counts the steps of whatever it finished, and returns its status or
    /// [`ReturnCode`].
    fn enter(&mut self, unit: &Unit, hotness: &Hotness, workspace: &mut Workspace) -> i64 {
        let options = &self.shared.options;
        let memory = &mut workspace.memory;
        let allowed = options.max_steps.map_or(0, |limit| {
            limit
                .saturating_sub(self.shared.steps.get())
                .min(i64::MAX as u64) as i64
        });
        memory.set_int(cells::STEPS_LEFT, allowed);
        memory.set_int(cells::STEPS_SAVED, allowed);
        let depth_left = (options.max_depth - self.depth).min(unit.max_depth);
        memory.set_int(cells::FRAMES + cells::DEPTH_LEFT, depth_left as i64);
        self.shared.count(Counter::NativeEntries);
        let mut run = NativeRun {
            task: self,
            workspace,
            requests: &unit.requests,
        };
        let return_code = unit.code.run(unit.functions[0], cells::FRAMES, &mut run);
        let took_side_exit = return_code == ReturnCode::SIDE_EXIT;
        let steps_cell = if took_side_exit {
            cells::STEPS_SAVED
        } else {
            cells::STEPS_LEFT
        };
        let left = workspace.memory.int(steps_cell);
        self.shared
            .steps
            .update(|steps| steps + (allowed - left) as u64);
        if took_side_exit {
            self.shared.count(Counter::NativeBailouts);
            hotness.record_bailout();
        }
        return_code
    }

    #[inline(never)]
    fn run_call(
        &mut self,
        hotness: &Hotness,
        callee: &Rc<Macro>,
        environment: &Rc<Environment>,
        values: &[Value],
    ) -> Option<(Option<Value>, bool)> {
        if !values.iter().all(scalar::fits) {
            hotness.enable_objects();
            if !self.is_hot(hotness) || values.iter().any(Value::is_word_undefined) {
                return None;
            }
        }
        let (unit, jit) = self.prepare(&Root::Call(callee, values.len()), hotness, environment)?;
        let workspace = &mut *jit.workspace.borrow_mut();
        for (index, value) in values.iter().enumerate() {
            let address = cells::FRAMES + cells::argument(index);
            workspace.store(address, Some(value), unit.with_objects);
        }
        let return_code = self.enter(&unit, hotness, workspace);
        let mut result = None;
        workspace.load(cells::FRAMES + cells::RETURNED, &mut result);
        workspace.clear();
        (return_code != ReturnCode::SIDE_EXIT).then_some((result, return_code == 1))
    }

    #[inline(never)]
    fn run_loop(
        &mut self,
        root: &Root,
        hotness: &Hotness,
        range: Option<&mut NumberRange>,
    ) -> Option<Outcome> {
        let (unit, jit) = self.prepare(root, hotness, &self.frame.environment)?;
        let workspace = &mut *jit.workspace.borrow_mut();
        let all_fit = self.store_frame(&unit, workspace, range.as_deref());
        if let Root::Visit(items, ..) = *root {
            workspace.put(cells::ITEMS, items.clone().into());
        }
        let return_code = self.enter(&unit, hotness, workspace);
        self.load_frame(&unit, workspace);
        workspace.clear();
        if let Some(range) = range {
            range.next = workspace.memory.float(cells::NEXT);
        }
        match return_code {
            ReturnCode::SIDE_EXIT if all_fit => None,
            ReturnCode::SIDE_EXIT => {
                hotness.enable_objects();
                None
            }
            ReturnCode::LOOP_ENDED => Some(Ok(true)),
            status => Some(Err(Exit::Return(status == 1))),
        }
    }

    /// Copies the frame into the workspace, and returns whether the code can use every value.
    fn store_frame(
        &self,
        unit: &Unit,
        workspace: &mut Workspace,
        range: Option<&NumberRange>,
    ) -> bool {
        let frame = &self.frame;
        let mut all_fit = true;
        for (index, variable) in unit.variables.iter().enumerate() {
            let value = frame.variables.get(variable);
            all_fit &= workspace.store(cells::variable(index), value, unit.with_objects);
        }
        for index in 0..unit.arguments {
            let address = cells::FRAMES + cells::argument(index);
            all_fit &= workspace.store(address, frame.arguments.get(index), unit.with_objects);
        }
        workspace.store(cells::RESULT, frame.result.as_ref(), unit.with_objects);
        let memory = &mut workspace.memory;
        memory.set_int(cells::STATUS, frame.status.into());
        memory.set_int(cells::BRACES_SUCCEEDED, frame.braces_succeeded.into());
        if let Some(&NumberRange { next, last, step }) = range {
            memory.set_float(cells::NEXT, next);
            memory.set_float(cells::LAST, last);
            memory.set_float(cells::STEP, step);
        }
        all_fit
    }

    fn load_frame(&mut self, unit: &Unit, workspace: &Workspace) {
        let frame = &mut *self.frame;
        for (index, variable) in unit.variables.iter().enumerate() {
            workspace.load(cells::variable(index), frame.variables.slot_mut(variable));
        }
        workspace.load(cells::RESULT, &mut frame.result);
        frame.status = workspace.memory.int(cells::STATUS) != 0;
        if !frame.in_brace {
            frame.braces_succeeded = workspace.memory.int(cells::BRACES_SUCCEEDED) != 0;
        }
    }
}
