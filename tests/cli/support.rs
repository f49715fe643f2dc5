//! Runs the built command in a folder of its own.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Every way of running MMBasic, each of which must give the same results.
pub const TIERS: [&[&str]; 5] = [
    &["--tier", "interpret"],
    &["--tier", "bytecode"],
    &["--tier", "native"],
    &["--tier", "bytecode", "--eager"],
    &["--tier", "native", "--eager"],
];

#[derive(Debug, PartialEq)]
pub struct Ran {
    pub status: Option<i32>,
    pub output: String,
    pub errors: String,
}

/// `hotline`, with no display to open a window on.
pub fn hotline(folder: &Path) -> Command {
    piped(env!("CARGO_BIN_EXE_hotline"), folder)
}

/// The same for any program.
pub fn piped(program: impl AsRef<std::ffi::OsStr>, folder: &Path) -> Command {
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

/// One character for each byte, so that nothing is lost.
pub fn text(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

pub fn finish(command: &mut Command, input: &[u8]) -> Ran {
    let mut child = command.spawn().unwrap();
    // A program may end without reading its input.
    let _ = child.stdin.take().unwrap().write_all(input);
    let done = child.wait_with_output().unwrap();
    Ran {
        status: done.status.code(),
        output: text(&done.stdout),
        errors: text(&done.stderr),
    }
}

/// A folder to run programs in.
pub struct Place(tempfile::TempDir);

impl Place {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: &str) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, contents).unwrap();
        path
    }

    pub fn hotline(&self) -> Command {
        hotline(self.0.path())
    }

    pub fn run_file(&self, file: &Path, flags: &[&str], input: &str) -> Ran {
        finish(self.hotline().arg(file).args(flags), input.as_bytes())
    }

    pub fn run(&self, program: &str, flags: &[&str], input: &str) -> Ran {
        self.run_file(&self.write("main.bas", program), flags, input)
    }

    /// Of a program that must succeed.
    #[track_caller]
    pub fn output(&self, program: &str, flags: &[&str]) -> String {
        let ran = self.run(program, flags, "");
        assert_eq!(ran.status, Some(0), "{flags:?} {ran:?}");
        ran.output
    }
}
