//! The command line.

mod basic;
mod check;
mod complaint;
mod drives;
mod examples;
mod language;
mod paw;
mod peripherals;
mod profile;
mod prompt;
mod screen;
mod signals;
mod tiny;
mod tune;

use clap::{Args, CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use complaint::{Complaint, Status};
use language::Language;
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
    /// Run an MMBasic program, and tell what to change for a board's trace cache
    #[command(after_help = examples::TUNE)]
    Tune(tune::Flags),
    /// List a Tiny Basic interpreter's IL with its addresses and code
    #[command(after_help = examples::ASSEMBLE)]
    Assemble(tiny::Assemble),
    /// Report the mistakes in MMBasic programs, without running them
    #[command(after_help = examples::CHECK)]
    Check(check::Check),
    /// Print a script that lets a shell complete these commands and their flags
    #[command(after_help = examples::COMPLETIONS)]
    Completions { shell: Shell },
}

#[derive(Args)]
struct Run {
    /// The program: .bas is MMBasic, .paw PawScript, .tb Tiny Basic. Without one, the MMBasic prompt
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
    basic: basic::Flags,
    #[command(flatten)]
    paw: paw::Flags,
    #[command(flatten)]
    tiny: tiny::Flags,
    #[command(flatten)]
    screen: screen::Flags,
}

fn completions(shell: Shell) -> Result<Status, Complaint> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut CommandLine::command(), "hotline", &mut script);
    complaint::print(script).map(|()| Status::Success)
}

pub fn main() -> ExitCode {
    hotline_memory::share_allocator_arenas();
    let line = CommandLine::parse();
    // With less than this, even a thread could not be started.
    if let Err(why) = hotline_memory::check_address_space(0) {
        return Complaint::new(Status::ProgramError, format!("cannot start: {why}")).report().into();
    }
    let outcome = match line.command.unwrap_or(Command::Run(line.run)) {
        Command::Check(check) => check.run(),
        Command::Run(run) => match Language::of(&run) {
            Language::Mmbasic => screen::with_window(run, basic::run),
            Language::Paw => paw::run(&run),
            Language::Tiny => tiny::run(&run),
        },
        Command::Profile(flags) => profile::run(flags),
        Command::Tune(flags) => tune::run(flags),
        Command::Assemble(call) => tiny::assemble(&call),
        Command::Completions { shell } => completions(shell),
    };
    let status = outcome.unwrap_or_else(Complaint::report);
    signals::termination()
        .inspect(|_| hotline_devices::tell("ended by a signal"))
        .map_or(status.into(), ExitCode::from)
}
