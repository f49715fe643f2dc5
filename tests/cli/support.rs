//! Runs the built command in a folder of its own.

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
#[cfg(unix)]
use std::{env, ffi::OsString};
use tempfile::TempDir;

/// Every way of running MMBasic, each of which must give the same results.
pub const TIERS: [&[&str]; 5] = [
    &["--tier", "interpret"],
    &["--tier", "bytecode"],
    &["--tier", "native"],
    &["--tier", "bytecode", "--eager"],
    &["--tier", "native", "--eager"],
];

/// The exit status, standard output and standard error of a process that has ended.
#[derive(Debug, PartialEq)]
pub struct RunResult {
    pub status: Option<i32>,
    pub output: String,
    pub errors: String,
}

/// Returns a command that runs `hotline` as [`piped`] does.
pub fn hotline(folder: &Path) -> Command {
    piped(env!("CARGO_BIN_EXE_hotline"), folder)
}

/// Returns a command that runs a program in `folder`, with pipes for its streams and no display to
/// open a window on.
pub fn piped(program: impl AsRef<OsStr>, folder: &Path) -> Command {
    let mut command = Command::new(program);
    command
        .current_dir(folder)
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY");
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

/// Decodes each byte as one character, so that nothing is lost.
pub fn text(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// Returns the bytes that [`text`] decoded.
#[cfg(unix)]
pub fn bytes(text: &str) -> Vec<u8> {
    text.chars().map(|byte| byte as u8).collect()
}

/// Returns a value for `PATH` in which a shell finds the built `hotline` first.
#[cfg(unix)]
pub fn path_with_hotline() -> OsString {
    let folder = Path::new(env!("CARGO_BIN_EXE_hotline")).parent().unwrap();
    let mut folders = vec![folder.to_owned()];
    folders.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
    env::join_paths(folders).unwrap()
}

/// Runs a command to its end, with the given standard input.
pub fn finish(command: &mut Command, input: &[u8]) -> RunResult {
    let mut child = command.spawn().unwrap();
    // A program may end without reading its input.
    let _ = child.stdin.take().unwrap().write_all(input);
    let done = child.wait_with_output().unwrap();
    RunResult {
        status: done.status.code(),
        output: text(&done.stdout),
        errors: text(&done.stderr),
    }
}

/// A temporary folder to run programs in.
pub struct Workspace(TempDir);

impl Workspace {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: &str) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path
    }

    pub fn hotline(&self) -> Command {
        hotline(self.0.path())
    }

    pub fn run_file(&self, file: &Path, flags: &[&str], input: &str) -> RunResult {
        finish(self.hotline().arg(file).args(flags), input.as_bytes())
    }

    pub fn run(&self, program: &str, flags: &[&str], input: &str) -> RunResult {
        self.run_file(&self.write("main.bas", program), flags, input)
    }

    /// Returns the output of a program, which must succeed.
    #[track_caller]
    pub fn output(&self, program: &str, flags: &[&str]) -> String {
        let result = self.run(program, flags, "");
        assert_eq!(result.status, Some(0), "{flags:?} {result:?}");
        result.output
    }
}
