//! The MMBasic prompt.

mod editor;
mod numbered;
mod typing;

use super::complaint::{CliError, Status};
use super::{Run, basic, peripherals, signals};
use crate::basic::launch::PreparedProgram;
use hotline_engine::Engine;
use hotline_runtime::{NextAction, ProgramText, Result, Stop};
use hotline_syntax::Source;
use std::io::{self, IsTerminal};
use std::rc::Rc;
use typing::Typing;

const GREETING: &str = concat!(
    "Hotline ",
    env!("CARGO_PKG_VERSION"),
    " MMBasic. Type HELP for help, or QUIT to leave."
);

struct Prompt {
    machine: Engine,
    /// Without it the lines come through the program's own input, so that INPUT takes the ones that follow.
    typing: Option<Typing>,
    /// The line of the program where the last error was.
    failed_line: Option<u32>,
    /// Whether the last thing typed was refused, since leaving would have lost changes.
    has_warned: bool,
    status: Status,
}

pub(super) fn run(run: &Run) -> std::result::Result<Status, CliError> {
    let library = Rc::new(hotline_builtins::library());
    let empty_source = Source::from_text(ProgramText::UNNAMED, "");
    let nothing = PreparedProgram::new(empty_source, library.clone())?;
    let is_interactive = io::stdin().is_terminal() && io::stdout().is_terminal();
    // The line editor takes SIGINT for itself, so it must come before the machine, which takes that back.
    let typing = is_interactive
        .then(|| Typing::new(library.clone()))
        .transpose();
    let typing =
        typing.map_err(|why| CliError::new(Status::WrongCall, format!("no prompt: {why}")))?;
    let mut machine = basic::machine(run, nothing)?;
    if is_interactive && let Err(stop) = machine.runtime.print_lines([GREETING]) {
        return basic::outcome(&machine.runtime, *stop);
    }
    let mut prompt = Prompt {
        machine,
        typing,
        failed_line: None,
        has_warned: false,
        status: Status::Success,
    };
    while signals::termination().is_none() && prompt.take_turn() {}
    // Unlike the end of a program, leaving the prompt does not wait for a sound to be played out.
    let finished = prompt
        .machine
        .runtime
        .finish()
        .err()
        .map_or(Stop::End, |stop| *stop);
    basic::write_results(run, &mut prompt.machine, finished).map(|_| prompt.status)
}

impl Prompt {
    /// Reads and obeys what is typed, and returns whether to go on.
    fn take_turn(&mut self) -> bool {
        let typed = match &mut self.typing {
            Some(typing) => Ok(typing.read().map(String::into_bytes)),
            None => self
                .machine
                .runtime
                .next_piped_command()
                .map(|line| line.map(|line| line.to_vec())),
        };
        match typed {
            // Pasted text may hold several lines.
            Ok(Some(text)) => text
                .split(|byte| b"\r\n".contains(byte))
                .all(|line| self.obey(line.trim_ascii())),
            Ok(None) => self.stays(),
            Err(stop) => {
                self.report(*stop);
                false
            }
        }
    }

    fn obey(&mut self, line: &[u8]) -> bool {
        if line.is_empty() {
            return true;
        }
        if [&b"QUIT"[..], b"EXIT"]
            .iter()
            .any(|word| line.eq_ignore_ascii_case(word))
        {
            return self.stays();
        }
        self.has_warned = false;
        // A Ctrl-C that came while nothing ran is not meant for this line.
        let _ = self.machine.runtime.check_break();
        let outcome = if line[0].is_ascii_digit() {
            self.store(line)
        } else {
            self.execute(line)
        };
        outcome.map_or_else(|stop| self.report(*stop), |()| true)
    }

    /// Whether to stay although asked to leave.
    fn stays(&mut self) -> bool {
        let runtime = &mut self.machine.runtime;
        let warns =
            self.typing.is_some() && !self.has_warned && runtime.program_text().has_unsaved_changes;
        self.has_warned = true;
        warns
            && runtime
                .print_lines(["The program is not saved. SAVE \"name\", or QUIT again to lose it."])
                .is_ok()
    }

    fn store(&mut self, line: &[u8]) -> Result<()> {
        let text = numbered::with_line(&self.machine.runtime.program_text().text, line)?;
        self.change_program(&text)
    }

    fn change_program(&mut self, bytes: &[u8]) -> Result<()> {
        let old = self.machine.runtime.program_text();
        let new = ProgramText::decode(old.name, old.path, bytes);
        if new.text == old.text {
            return Ok(());
        }
        self.machine.load(ProgramText {
            has_unsaved_changes: !new.text.is_empty(),
            ..new
        })
    }

    fn execute(&mut self, line: &[u8]) -> Result<()> {
        let stop = self.machine.run_typed(line);
        let next_action = self.machine.take_next_action();
        let runtime = &mut self.machine.runtime;
        // A session may be ended at any moment, so its recording is kept up to date.
        if let Err(complaint) = peripherals::publish_recording(runtime) {
            self.status = complaint.report();
        }
        match next_action {
            Some(NextAction::Edit(None)) => {
                let edited = editor::edit(&runtime.program_text().text, self.failed_line.take())?;
                self.change_program(&edited)
            }
            Some(NextAction::Edit(Some(name))) => editor::edit_file(runtime.files_mut(), &name),
            _ => Err(stop.into()),
        }
    }

    /// Tells why something stopped, and returns whether the prompt goes on.
    fn report(&mut self, stop: Stop) -> bool {
        let runtime = &self.machine.runtime;
        let is_interactive = self.typing.is_some();
        let goes_on = match &stop {
            Stop::Error(fault) => {
                let place = fault.span.map(|span| runtime.program().source.locate(span));
                self.failed_line = place
                    .filter(|place| place.0 == 0)
                    .map(|place| place.1)
                    .or(self.failed_line);
                true
            }
            Stop::Break => is_interactive,
            Stop::Limit | Stop::OutputClosed => false,
            Stop::End | Stop::EndOfText => true,
        };
        let status = basic::outcome(runtime, stop).unwrap_or_else(CliError::report);
        if !(is_interactive && goes_on) && status != Status::Success {
            self.status = status;
        }
        goes_on
    }
}
