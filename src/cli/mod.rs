//! Parses the command line, and dispatches to its subcommand.

mod basic;
mod board_hint;
mod call_trace;
mod check;
mod drives;
mod editor;
mod error;
mod examples;
mod format;
mod ignored_flags;
mod language;
mod limits;
mod outputs;
mod paw;
mod peripherals;
mod profile;
mod profiled;
mod project;
mod prompt;
mod screen;
mod send;
mod signals;
mod stdout;
mod tiny;
mod tune;

use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use clap_complete::Shell;
use error::{CliError, Status};
use language::Language;
use project::Project;
use signals::interruptible;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

/// Runs PicoMite MMBasic at close to the speed of C, and shows where the time goes.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true, after_help = examples::ALL)]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    run: Run,
}

#[derive(Subcommand)]
enum Command {
    /// Run a program
    #[command(after_help = examples::RUN)]
    Run(Run),
    /// Run a program, and report where its statements and its time went
    #[command(after_help = examples::PROFILE)]
    Profile(profile::Flags),
    /// Run an MMBasic program, and tell what to change to make it faster on a board
    #[command(after_help = examples::TUNE)]
    Tune(tune::Flags),
    /// List a Tiny Basic interpreter's IL with its addresses and code
    #[command(after_help = examples::ASSEMBLE)]
    Assemble(tiny::Assemble),
    /// Report the mistakes in MMBasic programs, without running them
    #[command(after_help = examples::CHECK)]
    Check(check::Check),
    /// Indent MMBasic programs, and give their keywords one case
    #[command(after_help = examples::FORMAT)]
    Fmt(format::Flags),
    /// Put an MMBasic program, or any file, on a board over its serial console
    #[command(after_help = examples::SEND)]
    Send(send::Flags),
    /// Be an editor's language server for MMBasic, on standard input and output
    #[command(after_help = examples::LSP)]
    Lsp(editor::Flags),
    /// Be an editor's debug adapter for MMBasic, on standard input and output
    #[command(after_help = examples::DAP)]
    Dap(editor::Flags),
    /// Print a script that lets a shell complete these commands and their flags
    #[command(after_help = examples::COMPLETIONS)]
    Completions { shell: Shell },
}

#[derive(Args)]
struct Run {
    /// The program: .bas is MMBasic, .paw PawScript, .tb Tiny Basic. Without one, the MMBasic
    /// prompt
    file: Option<PathBuf>,
    /// The program's own arguments
    #[arg(last = true)]
    arguments: Vec<OsString>,
    /// The language, if the file's name does not tell it
    #[arg(long, value_name = "NAME")]
    lang: Option<Language>,
    /// Where random numbers start, to make a run repeatable
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    limits: limits::Flags,
    #[command(flatten)]
    basic: basic::Flags,
    #[command(flatten)]
    paw: paw::Flags,
    #[command(flatten)]
    tiny: tiny::Flags,
    #[command(flatten)]
    screen: screen::Flags,
    /// The `hotline.toml` that has filled in the flags.
    #[arg(skip)]
    project_file: Option<PathBuf>,
}

fn completions(shell: Shell) -> Result<Status, CliError> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut CommandLine::command(), "hotline", &mut script);
    stdout::print(script)?;
    Ok(Status::Success)
}

impl Command {
    /// Returns the subcommand's flags for running a program, if it runs one.
    fn run_flags(&mut self) -> Option<&mut Run> {
        match self {
            Self::Run(run) => Some(run),
            Self::Profile(flags) => Some(&mut flags.run),
            Self::Tune(flags) => Some(&mut flags.run),
            _ => None,
        }
    }

    fn execute(self) -> Result<Status, CliError> {
        match self {
            Self::Check(check) => check.run(),
            Self::Run(run) => run_program(run),
            Self::Profile(flags) => profile::run(flags),
            Self::Tune(flags) => tune::run(flags),
            Self::Assemble(flags) => tiny::assemble(&flags),
            Self::Fmt(flags) => Ok(flags.run()),
            Self::Send(flags) => flags.run(),
            Self::Lsp(_) => editor::serve_language(),
            Self::Dap(_) => editor::serve_debugger(),
            Self::Completions { shell } => completions(shell),
        }
    }
}

fn run_program(run: Run) -> Result<Status, CliError> {
    outputs::claim(&run, [])?;
    match Language::of(&run) {
        Language::Mmbasic => screen::with_window(run, |run| match &run.file {
            Some(file) => basic::run(run, file),
            None => prompt::run(run),
        }),
        Language::Paw => paw::run(&run),
        Language::Tiny => tiny::run(&run),
    }
}

fn execute_command_line() -> Result<Status, CliError> {
    let matches = match CommandLine::command().try_get_matches() {
        Ok(matches) => matches,
        Err(message) => return stdout::show_usage(&message),
    };
    let line = match CommandLine::from_arg_matches(&matches) {
        Ok(line) => line,
        Err(message) => return stdout::show_usage(&message),
    };
    // With less address space than this check asks for, even a thread could not be started.
    hotline_memory::check_address_space(0)
        .map_err(|why| CliError::new(Status::ProgramError, format!("cannot start: {why}")))?;
    let mut command = line.command.unwrap_or(Command::Run(line.run));
    if let Some(run) = command.run_flags() {
        let run_matches = matches.subcommand().map_or(&matches, |(_, inner)| inner);
        ignored_flags::warn(run, run_matches);
        if Language::of(run) == Language::Mmbasic {
            Project::of_run(run)?.apply_to(run);
            run.basic.board = basic::board_under(run.basic.board, run.basic.chosen_firmware())?;
        }
    }
    command.execute()
}

pub fn main() -> ExitCode {
    hotline_memory::share_allocator_arenas();
    let status = execute_command_line().unwrap_or_else(CliError::report);
    if let Some(signal_status) = signals::termination() {
        hotline_desktop::tell("ended by a signal");
        return signal_status.into();
    }
    status.into()
}
