//! Runs other programs for PawScript's `exec`.

use hotline_paw::platform::{ProgramOutput, Programs, RunningProgram};
use std::env;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::{self, JoinHandle};

pub(super) struct LocalPrograms;

impl Programs for LocalPrograms {
    /// Searches the absolute directories of `PATH`.
    fn find(&self, name: &str) -> Option<PathBuf> {
        let with_suffix = format!("{name}{}", env::consts::EXE_SUFFIX);
        let search_path = env::var_os("PATH")?;
        env::split_paths(&search_path)
            .filter(|directory| directory.is_absolute())
            .flat_map(|directory| [directory.join(name), directory.join(&with_suffix)])
            .find(|path| path.is_file())
    }

    fn start(
        &self,
        path: &Path,
        arguments: &[String],
        max_output: usize,
    ) -> io::Result<Box<dyn RunningProgram>> {
        let child = Command::new(path)
            .args(arguments)
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        // The `Process` is made first, so that dropping it ends the program if a thread cannot be
        // started.
        let mut process = Process {
            child,
            output: None,
            errors: None,
        };
        process.output = Some(collect(process.child.stdout.take(), max_output)?);
        process.errors = Some(collect(process.child.stderr.take(), max_output)?);
        Ok(Box::new(process))
    }
}

/// Reads a pipe to its end on a new thread, so that the program never waits for a reader.
fn collect(
    pipe: Option<impl Read + Send + 'static>,
    max_size: usize,
) -> io::Result<JoinHandle<String>> {
    thread::Builder::new().spawn(move || {
        let mut bytes = Vec::new();
        if let Some(pipe) = pipe {
            // What came before a failure is kept.
            let _ = pipe.take(max_size as u64).read_to_end(&mut bytes);
        }
        String::from_utf8_lossy(&bytes).into_owned()
    })
}

/// A running program, and the threads that collect its output. Dropping it ends the program.
struct Process {
    child: Child,
    output: Option<JoinHandle<String>>,
    errors: Option<JoinHandle<String>>,
}

impl RunningProgram for Process {
    fn poll(&mut self) -> io::Result<Option<ProgramOutput>> {
        let Some(status) = self.child.try_wait()? else {
            return Ok(None);
        };
        let mut readers = self.output.iter().chain(&self.errors);
        if !readers.all(JoinHandle::is_finished) {
            return Ok(None);
        }
        Ok(Some(ProgramOutput {
            succeeded: status.success(),
            output: collected_text(self.output.take()),
            errors: collected_text(self.errors.take()),
        }))
    }
}

fn collected_text(reader: Option<JoinHandle<String>>) -> String {
    reader
        .and_then(|reader| reader.join().ok())
        .unwrap_or_default()
}

impl Drop for Process {
    fn drop(&mut self) {
        if self.child.kill().is_ok() {
            let _ = self.child.wait();
        }
    }
}
