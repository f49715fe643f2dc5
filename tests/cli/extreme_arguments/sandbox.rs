//! Runs a program in this process, in virtual time, under a cap and with drives of its own.

use hotline_devices::{Folders, SystemClock};
use hotline_engine::{Machine, Tiering};
use hotline_memory::Signal;
use hotline_runtime::storage::Limits;
use hotline_runtime::*;
use hotline_syntax::{Program, Source};
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;
use std::{fs, io};
use tempfile::TempDir;

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub output: String,
    pub stop: Stop,
}

struct Recorder {
    output: Rc<RefCell<Vec<u8>>>,
    input: std::vec::IntoIter<u8>,
}

impl Console for Recorder {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.output.borrow_mut().extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn read(&mut self, _: Duration) -> Received {
        self.input.next().map_or(Received::Closed, Received::Byte)
    }
}

pub fn prepare(text: &str, library: &Library) -> Program {
    Program::prepare(Source::from_text("calls.bas", text.as_bytes()), &library.vocabulary).unwrap()
}

/// The drive is made afresh in `outer`. Messages may name that, so runs that are compared must share it.
pub fn run(text: &str, library: &Rc<Library>, tiering: Tiering, outer: &TempDir) -> Outcome {
    // Even a `..` that was wrongly let through would stay in the temporary folder.
    let drive = outer.path().join("drive");
    fs::create_dir(&drive).unwrap();
    let (signal, output) = (Arc::<Signal>::default(), Rc::<RefCell<Vec<u8>>>::default());
    let hosts = Hosts {
        console: Box::new(Recorder { output: output.clone(), input: b"1\n".repeat(100).into_iter() }),
        clock: Box::new(SystemClock::new(signal.clone())),
        drives: Box::new(Folders::new(&drive).unwrap()),
        window: None,
        signal,
    };
    let settings = Settings {
        seed: Some(1),
        timing: Timing { is_virtual: true, most_statements: Some(5_000), ..Timing::default() },
        limits: Limits { array_memory: 16 << 20, ..Limits::default() },
        ..Settings::default()
    };
    let runtime = Runtime::new(prepare(text, library), library.clone(), hosts, settings).unwrap();
    let stop = Machine::new(runtime, tiering).run();
    fs::remove_dir_all(drive).unwrap();
    assert_eq!(fs::read_dir(outer.path()).unwrap().count(), 0, "a file was made outside the drive");
    Outcome { output: crate::support::text(&output.borrow()), stop }
}
