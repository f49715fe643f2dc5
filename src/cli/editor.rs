//! `hotline lsp` and `hotline dap`, which editors start.

use super::basic::{board_under, library_under};
use super::error::{CliError, Status};
use super::project::Project;
use super::{Language, Run, basic, outputs, screen};
use clap::Parser;
use hotline_desktop::{Folders, SystemClock};
use hotline_editor::dap::{self, Adapter, Launch};
use hotline_editor::lsp::{self, Projects, Target};
use hotline_engine::Engine;
use hotline_memory::Signal;
use hotline_runtime::slots::add_library;
use hotline_syntax::{LibraryText, Source};
use std::env;
use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

#[derive(clap::Args)]
pub struct Flags {
    /// Changes nothing. Some editors add it to every server's command.
    #[arg(long, hide = true)]
    stdio: bool,
}

pub(super) fn serve_language() -> Result<Status, CliError> {
    match lsp::serve(Box::new(ProjectFiles)) {
        Ok(true) => Ok(Status::Success),
        Ok(false) => Ok(Status::ProgramError),
        Err(why) => {
            let message = format!("the editor does not follow the protocol: {why}");
            Err(CliError::new(Status::ProgramError, message))
        }
    }
}

struct ProjectFiles;

fn project_of(file: &Path) -> Result<Project, CliError> {
    // A file that has not been saved yet belongs to the project of its folder.
    Project::without_flags(file.ancestors().find(|path| path.exists()).unwrap_or(file))
}

impl Projects for ProjectFiles {
    fn target(&self, file: &Path) -> Result<Target, String> {
        let project = project_of(file).map_err(|error| error.to_string())?;
        Ok(Target {
            board: board_under(project.board, project.firmware).map_err(|it| it.to_string())?,
            firmware: project.firmware,
            megahertz: project.clock,
            drives: project.drives,
        })
    }

    /// The drives stand for the program's own folder, unless its project says otherwise. What
    /// cannot be read is left for a run to report.
    fn library(&self, file: &Path, source: &Source) -> LibraryText {
        let project = project_of(file).unwrap_or_default();
        let mut source = source.clone();
        if let Ok(mut folders) = Folders::new(&file.with_file_name("")) {
            for (drive, folder) in &project.drives {
                let _ = folders.map(*drive, folder);
            }
            let at = folders.add_program(file);
            let builtins = library_under(project.firmware);
            let _ = add_library(&mut source, &builtins, &folders, &at);
        }
        source.library().clone()
    }
}

pub(super) fn serve_debugger() -> Result<Status, CliError> {
    let signal = Arc::new(Signal::default());
    let mut adapter = Adapter::on_standard_io(signal.clone());
    while let Some(launch) = adapter.wait_for_launch() {
        match flags_for(&launch) {
            Ok(run) => {
                let is_debugged = !launch.no_debug;
                return screen::with_window(run, move |run| {
                    debug(run, adapter.into_run(), signal, is_debugged);
                    Ok(Status::Success)
                });
            }
            Err(error) => adapter.refuse_launch(&error.to_string()),
        }
    }
    Ok(Status::Success)
}

#[derive(Parser)]
#[command(name = "hotline run")]
struct LaunchFlags {
    #[command(flatten)]
    run: Run,
}

/// Turns a launch into the flags that `hotline run` would have been given.
fn flags_for(launch: &Launch) -> Result<Run, CliError> {
    if let Some(folder) = &launch.cwd {
        env::set_current_dir(folder).map_err(|why| CliError::cannot("enter", folder, why))?;
    }
    let words = ["hotline"]
        .into_iter()
        .chain(launch.flags.iter().map(|it| &it[..]));
    let parsed = LaunchFlags::try_parse_from(words);
    let mut run = parsed
        .map_err(|why| CliError::new(Status::UsageError, why))?
        .run;
    run.file = Some(launch.program.clone());
    run.arguments = launch.args.iter().map(OsString::from).collect();
    if Language::of(&run) != Language::Mmbasic {
        let why = "only MMBasic can be debugged";
        return Err(CliError::cannot("debug", &launch.program, why));
    }
    if !launch.no_debug {
        run.basic.tier = basic::TierName::Interpret;
    }
    Project::of_run(&run)?.apply_to(&mut run);
    outputs::claim(&run, [])?;
    Ok(run)
}

fn debug(run: &Run, mut adapter: dap::Run, signal: Arc<Signal>, is_debugged: bool) {
    let outcome = engine_for(run, &mut adapter, signal).and_then(|mut engine| {
        if !adapter.start(&mut engine, is_debugged) {
            return Ok(Status::Interrupted);
        }
        let stop = engine.run();
        basic::finish(run, &mut engine, stop)
    });
    match outcome {
        Ok(status) => adapter.finish(status as u8, None),
        Err(error) => adapter.finish(error.status() as u8, Some(&error.to_string())),
    }
}

fn engine_for(run: &Run, adapter: &mut dap::Run, signal: Arc<Signal>) -> Result<Engine, CliError> {
    let mut drives = basic::folders(run)?;
    let file = run.file.as_deref().unwrap_or(Path::new(""));
    let program = basic::load(run, file, &mut drives)?;
    let clock = adapter.clock(Box::new(SystemClock::new(signal.clone())));
    basic::new_engine_on(run, program, drives, signal, adapter.console(), clock)
}
