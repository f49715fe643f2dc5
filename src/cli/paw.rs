//! Runs a PawScript script, or the PawScript prompt, from the command line.

use super::error::CliError;
use super::outputs::read_input;
use super::profiled::Profiled;
use super::signals::raise_after;
use super::{Run, Status, limits};
use crate::paw::{default_options, on_standard_streams};
use hotline_desktop::pawscript::standard_roots;
use hotline_host::Tier;
use hotline_memory::Signal;
use hotline_paw::{Access, Ending, Interpreter, Options, Roots, is_complete};
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use std::env;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{self, Path, PathBuf};
use std::time::{Duration, Instant};

#[derive(clap::Args)]
#[group(id = "pawscript")]
#[command(next_help_heading = "PawScript")]
pub struct Flags {
    /// 0 parses afresh each time, 1 caches, 2 also compiles [default: 2]
    #[arg(short = 'O', value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(..=2))]
    level: Option<u8>,
    /// Remember the results of macro calls that have no effects
    #[arg(long, alias = "memoize")]
    memoise: bool,
    /// Show the open macro calls with each error, as on a terminal
    #[arg(long)]
    macro_chains: bool,
    /// More directories to read, separated by commas
    #[arg(long, value_name = "DIRS")]
    read_roots: Vec<String>,
    /// More directories to write
    #[arg(long, value_name = "DIRS")]
    write_roots: Vec<String>,
    /// More directories to run programs from
    #[arg(long, value_name = "DIRS")]
    exec_roots: Vec<String>,
    /// Allow every file and program
    #[arg(long, conflicts_with = "sandbox")]
    unrestricted: bool,
}

impl Flags {
    /// Returns the directories that a script may use. An environment variable replaces the default
    /// roots of its kind, and a flag adds to them.
    fn roots(&self, sandbox: Option<&PathBuf>, script_directory: Option<&Path>) -> Roots {
        if let Some(only) = sandbox {
            return Roots {
                read: vec![only.clone()],
                write: vec![only.clone()],
                exec: vec![only.clone()],
            };
        }
        let choose = |default: Vec<PathBuf>, variable: &str, extra_lists: &[String]| {
            let mut roots = match env::var(variable) {
                Ok(list) if !list.is_empty() => parse_roots(&list, script_directory),
                _ => default,
            };
            for list in extra_lists {
                roots.extend(parse_roots(list, script_directory));
            }
            roots
        };
        let defaults = standard_roots(script_directory);
        Roots {
            read: choose(defaults.read, "PAW_READ_ROOTS", &self.read_roots),
            write: choose(defaults.write, "PAW_WRITE_ROOTS", &self.write_roots),
            exec: choose(defaults.exec, "PAW_EXEC_ROOTS", &self.exec_roots),
        }
    }
}

/// Parses a list of directories that are separated by commas. One that starts with `SCRIPT_DIR` is
/// within the script's directory, and is left out if there is no script file.
fn parse_roots(list: &str, script_directory: Option<&Path>) -> Vec<PathBuf> {
    let parse_root = |root: &str| match Path::new(root).strip_prefix("SCRIPT_DIR") {
        Ok(within) => script_directory.map(|directory| directory.join(within)),
        Err(_) if root.is_empty() => None,
        Err(_) => Some(root.into()),
    };
    list.split(',')
        .map(str::trim)
        .filter_map(parse_root)
        .collect()
}

fn options(run: &Run) -> Options {
    let flags = &run.paw;
    let script_directory = run
        .file
        .as_ref()
        .and_then(|file| Some(path::absolute(file).ok()?.parent()?.to_owned()));
    let mut tiering = run.basic.tiering();
    if let Some(level) = flags.level {
        tiering.highest = match level {
            0 => Tier::Interpret,
            1 => Tier::Bytecode,
            _ => Tier::Native,
        };
    }
    let roots = if flags.unrestricted {
        None
    } else {
        Some(flags.roots(run.limits.sandbox.as_ref(), script_directory.as_deref()))
    };
    let defaults = default_options();
    let max_memory = run.limits.max_bytes().unwrap_or(defaults.max_memory);
    Options {
        tiering,
        memoise: flags.memoise,
        macro_chains: flags.macro_chains || io::stderr().is_terminal(),
        access: Access {
            roots,
            script_directory,
        },
        arguments: run
            .arguments
            .iter()
            .map(|word| word.to_string_lossy().into_owned())
            .collect(),
        seed: run.seed,
        max_steps: run.limits.max_steps,
        max_memory: within_address_space(max_memory),
        signal: super::interruptible(),
        on_read: Some(hotline_desktop::outputs::note_input),
        ..defaults
    }
}

/// Caps a memory limit at a quarter of the address space. The rest is kept back, because a script's
/// memory is only estimated, and growing a value takes a copy of it.
fn within_address_space(max_memory: usize) -> usize {
    hotline_memory::address_space_limit()
        .map_or(max_memory, |limit| max_memory.min((limit / 4) as usize))
}

/// Returns whether the run opens the prompt, in place of running a script.
pub(super) fn is_interactive(run: &Run) -> bool {
    run.file.is_none() && io::stdin().is_terminal()
}

pub(super) fn run(run: &Run) -> Result<Status, CliError> {
    let mut script = Vec::new();
    match &run.file {
        Some(file) => script = read_input(file)?,
        None if is_interactive(run) => {
            return prompt(run).map_err(|why| CliError::new(Status::ProgramError, why));
        }
        None => {
            io::stdin()
                .read_to_end(&mut script)
                .map_err(|why| CliError::new(Status::UsageError, why))?;
        }
    }
    execute(run, options(run), &script).outcome()
}

pub(super) fn profile(run: &Run, file: &Path) -> Result<Profiled, CliError> {
    let options = Options {
        profile: true,
        ..options(run)
    };
    let script = read_input(file)?;
    let execution = execute(run, options, &script);
    // A profile calls a run that has reached any limit "stopped".
    let ending = if execution.timed_out {
        &Ending::StepLimit
    } else {
        &execution.ending
    };
    let profile = execution
        .interpreter
        .profile(ending)
        .expect("the options ask for a profile");
    let outcome = execution.outcome();
    Ok(Profiled { profile, outcome })
}

/// A run of a script that has ended.
struct Execution {
    interpreter: Interpreter,
    ending: Ending,
    /// Whether it was `--stop-after` that interrupted the script.
    timed_out: bool,
}

fn execute(run: &Run, options: Options, script: &[u8]) -> Execution {
    let started = Instant::now();
    let timeout = run.basic.stop_after.map(Duration::from_millis);
    if let Some(timeout) = timeout {
        raise_after(timeout, options.signal.clone(), Signal::BREAK);
    }
    let name = run
        .file
        .as_ref()
        .map_or("<input>".into(), |file| file.to_string_lossy());
    let mut interpreter = on_standard_streams(options);
    let ending = interpreter.run(&name, &hotline_text::read(script));
    let is_late = timeout.is_some_and(|time| started.elapsed() >= time);
    show_statistics(run, &interpreter);
    Execution {
        interpreter,
        timed_out: is_late && matches!(ending, Ending::Interrupted),
        ending,
    }
}

fn show_statistics(run: &Run, interpreter: &Interpreter) {
    if run.basic.stats {
        for (name, count) in interpreter.counters() {
            let _ = writeln!(io::stderr(), "{count:>12}  {name}");
        }
    }
}

impl Execution {
    fn outcome(&self) -> Result<Status, CliError> {
        match self.ending {
            Ending::Finished(true) => Ok(Status::Success),
            // The interpreter has said why.
            Ending::Finished(false) | Ending::Fatal(_) => Ok(Status::ProgramError),
            Ending::Interrupted if self.timed_out => Ok(Status::Success),
            Ending::Interrupted => Ok(Status::Interrupted),
            Ending::OutputClosed => Err(CliError::output_closed()),
            Ending::StepLimit => Err(limits::out_of_steps()),
        }
    }
}

fn prompt(run: &Run) -> rustyline::Result<Status> {
    let mut editor = DefaultEditor::new()?;
    let mut interpreter = on_standard_streams(options(run));
    writeln!(
        io::stdout(),
        "PawScript in Hotline {}. Ctrl-D or exit leaves.",
        env!("CARGO_PKG_VERSION")
    )?;
    while let Some(entry) = read_entry(&mut editor)? {
        if matches!(entry.trim(), "exit" | "quit") {
            break;
        }
        let (ending, result) = interpreter.run_and_show("<prompt>", &entry);
        let note = match (&ending, result) {
            (Ending::OutputClosed, _) => return Ok(CliError::output_closed().report()),
            (Ending::Interrupted | Ending::StepLimit, _) => "\nStopped".to_owned(),
            (Ending::Finished(true), Some(result)) => format!("= {result}"),
            (Ending::Finished(false), Some(result)) => format!("= {result} (failed)"),
            (Ending::Finished(false), None) => "(failed)".to_owned(),
            (Ending::Finished(true) | Ending::Fatal(_), _) => continue,
        };
        writeln!(io::stdout(), "{note}")?;
    }
    show_statistics(run, &interpreter);
    Ok(Status::Success)
}

/// Reads lines until their brackets and quotes are closed. Returns `None` at the end of the input.
fn read_entry(editor: &mut DefaultEditor) -> rustyline::Result<Option<String>> {
    let mut entry = String::new();
    loop {
        match editor.readline(if entry.is_empty() { "paw> " } else { "...> " }) {
            Ok(line) => entry += &line,
            Err(ReadlineError::Interrupted) => entry.clear(),
            Err(ReadlineError::Eof) => return Ok(None),
            Err(fault) => return Err(fault),
        }
        if !is_complete(&entry) {
            entry.push('\n');
        } else if !entry.is_empty() {
            editor.add_history_entry(&entry)?;
            return Ok(Some(entry));
        }
    }
}
