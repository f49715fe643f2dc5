//! The crate's entry points: [`Interpreter`] runs scripts, and [`parse`] only checks them.

use crate::run::Scope;
use crate::run::{Counter, Exit, Frame, Role, SharedState, Task, Wait};
use crate::syntax::embedding::{self, Origin};
use crate::syntax::{Block, Form, MappedText, Position, Script, SourceMap};
use crate::value::display::Style;
use crate::value::memory;
use crate::{Data, Options, Streams, library};
use hotline_report::Profile;
use std::fmt;
use std::mem;
use std::rc::Rc;

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The script ran to its end. This is the status of its last command.
    Finished(bool),
    /// The script met an error that it cannot go on from, which has been written to the error
    /// stream.
    Fatal(String),
    Interrupted,
    OutputClosed,
    StepLimit,
}

/// An interpreter keeps its variables, macros and modules from one run to the next.
pub struct Interpreter {
    pub(crate) task: Task<'static>,
    /// The bytes that this interpreter's scripts hold between runs. Other interpreters may share
    /// the thread, and so its count of memory.
    held: usize,
}

impl Interpreter {
    pub fn new(options: Options, streams: Streams) -> Self {
        let shared = Rc::new(SharedState::new(options, streams));
        let mut frame = Frame::new(Rc::new(library::standard_environment(&shared)));
        frame.owns_environment = true;
        Self {
            task: Task::new(shared, frame),
            held: 0,
        }
    }

    /// Runs a script, which errors call `name`. Fibers that it leaves unfinished go on in the next
    /// run.
    pub fn run(&mut self, name: &str, text: &str) -> Ending {
        let shared = self.task.shared.clone();
        let others = memory::held().saturating_sub(self.held);
        let outer_ceiling = memory::set_ceiling(others.saturating_add(shared.options.max_memory));
        shared.steps.set(0);
        shared.next_check.set(0);
        let outcome = self.task.on_new_stack(|task| task.run_main(name, text));
        shared.console.borrow_mut().flush();
        let status = outcome.and_then(|status| self.task.check_output().map(|()| status));
        if status.is_err() {
            shared.scheduler.cancel_all();
            self.task.temporaries.clear();
        }
        memory::set_ceiling(outer_ceiling);
        self.held = memory::held().saturating_sub(others);
        let finished = Ending::Finished(status.unwrap_or(false));
        shared.ending.take().unwrap_or(finished)
    }

    /// Returns the result of the last command that had one.
    pub fn result(&self) -> Option<Data> {
        self.task.frame.result.as_ref().map(Data::of)
    }

    /// Runs a line of a prompt, and shows the result if the line made one.
    pub fn run_and_show(&mut self, name: &str, text: &str) -> (Ending, Option<String>) {
        // A line such as `=> x` needs the previous result. For any other line that result is set
        // aside, so that only a new one is shown.
        let continues = text.trim_start().starts_with(['=', '~']) || text.contains("get_result");
        let earlier = if continues {
            None
        } else {
            self.task.frame.result.take()
        };
        let ending = self.run(name, text);
        self.task.shared.console.borrow_mut().set_raw(false);
        let shown = self.task.frame.result.as_ref().map(|result| {
            let mut shown = String::new();
            let result = embedding::reread(result, Origin::Brace);
            Style::default().write_member(&mut shown, &result, 0);
            shown
        });
        if self.task.frame.result.is_none() {
            self.task.frame.result = earlier;
        }
        (ending, shown)
    }

    /// Returns named counts of what the caches and compilers have done so far.
    pub fn counters(&self) -> impl Iterator<Item = (&'static str, u64)> {
        let counts =
            Counter::ALL.map(|counter| (counter.name(), self.task.shared.count_of(counter)));
        counts.into_iter()
    }

    /// Returns the profile of the runs so far, if the options ask for one.
    pub fn profile(&self, ending: &Ending) -> Option<Profile> {
        let ending = match ending {
            Ending::Finished(_) => hotline_report::Ending::Finished,
            Ending::Fatal(message) => hotline_report::Ending::Failed(message.clone()),
            Ending::Interrupted => hotline_report::Ending::Interrupted,
            Ending::OutputClosed | Ending::StepLimit => hotline_report::Ending::Stopped,
        };
        Some(Profile {
            ending,
            ..self.task.shared.profile()?
        })
    }
}

impl Drop for Interpreter {
    /// Breaks the reference cycles: fibers and macros refer back to what holds them.
    fn drop(&mut self) {
        let shared = &self.task.shared;
        let environment = &self.task.frame.environment;
        shared.scheduler.cancel_all();
        shared.console.borrow_mut().set_raw(false);
        drop(shared.scheduler.orphans.take());
        drop(mem::take(&mut *environment.macros.edit_for_all()));
        drop(mem::take(&mut *environment.objects.edit_for_all()));
        drop(mem::take(&mut *environment.visible.edit_for_all()));
    }
}

impl Task<'_> {
    /// Parses a file. After a parse error, which is logged, it returns `None`.
    pub fn load(&mut self, name: &str, text: &str) -> Option<Rc<Script>> {
        let text = hotline_text::read(text.as_bytes()).replace('\0', "\u{fffd}");
        let start = self.shared.sources.borrow_mut().add(name, &text);
        self.script_of(&Block::new(MappedText::new(&text, start)))
    }

    fn run_main(&mut self, name: &str, text: &str) -> Result<bool, Exit> {
        let Some(script) = self.load(name, text) else {
            return Ok(false);
        };
        let status = self.run_file(&script)?;
        // A fiber that the last command started has not run yet.
        self.wait(Wait::Reschedule)?;
        self.reserve(0)?;
        Ok(status)
    }

    /// Runs a script that any `ret`, `break` or `suspend` ends with success.
    pub fn run_file(&mut self, script: &Rc<Script>) -> Result<bool, Exit> {
        match self.in_scope(Scope::None, |task| task.run_script(script, Role::Script)) {
            Err(Exit::Suspend) => Ok(self.finish_suspending()),
            Err(Exit::Return(_) | Exit::Break(_) | Exit::Continue(_)) => Ok(true),
            outcome => outcome,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub message: String,
    pub line: usize,
    pub column: usize,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for SyntaxError {}

/// Parses a script with its groups, its braces and the plans of its commands, and runs nothing. It
/// returns the number of commands found. Other blocks may be data, and are parsed only when they
/// run.
pub fn parse(text: &str) -> Result<usize, SyntaxError> {
    let mut sources = SourceMap::default();
    let text = text.replace('\0', "\u{fffd}");
    let start: Position = sources.add("", &text);
    let mut blocks = vec![Block::new(MappedText::new(&text, start))];
    let mut count = 0;
    while let Some(block) = blocks.pop() {
        let script = block.script().clone().map_err(|error| {
            let place = sources.locate(error.at);
            SyntaxError {
                message: error.message,
                line: place.line,
                column: place.column,
            }
        })?;
        count += script.commands.len();
        for command in &script.commands {
            command.plan(Scope::Arguments);
            blocks.extend(command.braces().cloned());
            if let Form::Group(group) = command.form() {
                blocks.push(group.clone());
            }
        }
    }
    Ok(count)
}
