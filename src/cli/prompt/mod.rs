//! The MMBasic prompt.

mod external_editor;
mod line_editor;
mod numbered;

use super::error::{CliError, Status};
use super::{Run, basic, peripherals, signals};
use crate::basic::launch::PreparedProgram;
use hotline_engine::Engine;
use hotline_runtime::{NextAction, ProgramText, Result, Stop};
use hotline_syntax::Source;
use line_editor::LineEditor;
use std::io::{self, IsTerminal};

const GREETING: &str = concat!(
    "Hotline ",
    env!("CARGO_PKG_VERSION"),
    " MMBasic. Type HELP for help, or QUIT to leave."
);

const STARTUP: &str = "MM.STARTUP";

struct Prompt {
    engine: Engine,
    /// The line editor, in a terminal. Without it, commands are read from the program's own input,
    /// so that INPUT takes the lines that follow.
    line_editor: Option<LineEditor>,
    /// The line of the program where the last error was.
    failed_line: Option<u32>,
    /// Whether the last thing typed was refused, since leaving would have lost changes.
    has_warned: bool,
    status: Status,
}

pub(super) fn run(run: &Run) -> std::result::Result<Status, CliError> {
    let library = run.basic.library();
    let empty_source = Source::from_text(ProgramText::UNNAMED, "");
    let empty_program = PreparedProgram::new(empty_source, library.clone())?;
    let is_interactive = io::stdin().is_terminal() && io::stdout().is_terminal();
    // The line editor takes SIGINT for itself, so it is made before the engine, which takes the
    // signal back.
    let line_editor = if is_interactive {
        let no_prompt = |why| CliError::new(Status::UsageError, format!("no prompt: {why}"));
        Some(LineEditor::new(library).map_err(no_prompt)?)
    } else {
        None
    };
    let mut engine = basic::new_engine(run, empty_program, basic::folders(run)?)?;
    if is_interactive && let Err(stop) = engine.runtime.print_lines([GREETING]) {
        return basic::outcome(&engine.runtime, *stop);
    }
    let mut prompt = Prompt {
        engine,
        line_editor,
        failed_line: None,
        has_warned: false,
        status: Status::Success,
    };
    if let Err(stop) = prompt.take_library() {
        prompt.report(*stop);
    }
    while signals::termination().is_none() && prompt.read_and_execute() {}
    // Unlike the end of a program, leaving the prompt does not wait for a sound to be played out.
    let stop = match prompt.engine.runtime.finish() {
        Ok(()) => Stop::End,
        Err(stop) => *stop,
    };
    basic::write_results(run, &mut prompt.engine, stop)?;
    Ok(prompt.status)
}

impl Prompt {
    /// Makes the routines of the library in flash callable before there is a program, and calls its
    /// SUB MM.STARTUP as a board does when it is switched on.
    fn take_library(&mut self) -> Result<()> {
        if self.engine.runtime.flash_library()?.is_empty() {
            return Ok(());
        }
        self.engine.load(ProgramText::default())?;
        let program = self.engine.runtime.program();
        let name = program.names.find(STARTUP);
        match name.and_then(|name| program.routine_named(name)) {
            Some(_) => self.execute(STARTUP.as_bytes()),
            None => Ok(()),
        }
    }

    /// Reads and executes what is typed, and returns whether to go on.
    fn read_and_execute(&mut self) -> bool {
        let typed = match &mut self.line_editor {
            Some(line_editor) => Ok(line_editor.read().map(String::into_bytes)),
            None => self
                .engine
                .runtime
                .next_piped_command()
                .map(|line| line.map(|line| line.to_vec())),
        };
        match typed {
            // Pasted text may hold several lines.
            Ok(Some(text)) => {
                for line in text.split(|byte| b"\r\n".contains(byte)) {
                    if !self.handle_line(line.trim_ascii()) {
                        return false;
                    }
                }
                true
            }
            Ok(None) => self.warn_before_leaving(),
            Err(stop) => {
                self.report(*stop);
                false
            }
        }
    }

    /// Stores a numbered line or executes any other, and returns whether to go on.
    fn handle_line(&mut self, line: &[u8]) -> bool {
        if line.is_empty() {
            return true;
        }
        if line.eq_ignore_ascii_case(b"QUIT") || line.eq_ignore_ascii_case(b"EXIT") {
            return self.warn_before_leaving();
        }
        self.has_warned = false;
        // A Ctrl-C that came while nothing ran is not meant for this line.
        let _ = self.engine.runtime.check_break();
        let outcome = if line[0].is_ascii_digit() {
            self.store(line)
        } else {
            self.execute(line)
        };
        match outcome {
            Ok(()) => true,
            Err(stop) => self.report(*stop),
        }
    }

    /// Handles a request to leave. In a terminal, the first such request gets a warning if the
    /// program is not saved. Returns whether it did, in which case the prompt goes on.
    fn warn_before_leaving(&mut self) -> bool {
        let runtime = &mut self.engine.runtime;
        let warns = self.line_editor.is_some()
            && !self.has_warned
            && runtime.program_text().has_unsaved_changes;
        self.has_warned = true;
        if !warns {
            return false;
        }
        let warning = "The program is not saved. SAVE \"name\", or QUIT again to lose it.";
        runtime.print_lines([warning]).is_ok()
    }

    fn store(&mut self, line: &[u8]) -> Result<()> {
        let text = numbered::with_line(&self.engine.runtime.program_text().text, line)?;
        self.change_program(&text)
    }

    fn change_program(&mut self, bytes: &[u8]) -> Result<()> {
        let old = self.engine.runtime.program_text();
        let new = ProgramText::decode(old.name, old.path, bytes);
        if new.text == old.text {
            return Ok(());
        }
        self.engine.load(ProgramText {
            has_unsaved_changes: !new.text.is_empty(),
            ..new
        })
    }

    fn execute(&mut self, line: &[u8]) -> Result<()> {
        let stop = self.engine.run_typed(line);
        let next_action = self.engine.take_next_action();
        let runtime = &mut self.engine.runtime;
        // A session may be ended at any moment, so its recording is kept up to date.
        if let Err(error) = peripherals::publish_recording(runtime) {
            self.status = error.report();
        }
        match next_action {
            Some(NextAction::Edit(None)) => {
                let edited =
                    external_editor::edit(&runtime.program_text().text, self.failed_line.take())?;
                self.change_program(&edited)
            }
            Some(NextAction::Edit(Some(name))) => {
                external_editor::edit_file(runtime.files_mut(), &name)
            }
            _ => Err(stop.into()),
        }
    }

    /// Reports why something stopped, and returns whether the prompt goes on.
    fn report(&mut self, stop: Stop) -> bool {
        let runtime = &self.engine.runtime;
        let is_interactive = self.line_editor.is_some();
        let goes_on = match &stop {
            Stop::Error(fault) => {
                if let Some(span) = fault.span {
                    let (file, line) = runtime.program().source.locate(span);
                    // EDIT opens only the main file, which is the first.
                    if file == 0 {
                        self.failed_line = Some(line);
                    }
                }
                true
            }
            Stop::Break => is_interactive,
            Stop::Limit | Stop::OutputClosed => false,
            Stop::End | Stop::EndOfText => true,
        };
        let status = basic::outcome(runtime, stop).unwrap_or_else(CliError::report);
        // In a terminal, an error that the user can carry on from does not fail the session.
        let is_recoverable = is_interactive && goes_on;
        if !is_recoverable && status != Status::Success {
            self.status = status;
        }
        goes_on
    }
}
