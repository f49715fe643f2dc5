//! Runs a program with the board clock, and without any device.

use hotline_board::{Board, Firmware};
use hotline_engine::board_time::Tally;
use hotline_engine::{Engine, Tiering};
use hotline_runtime::files::NoDrives;
use hotline_runtime::{
    BasicConsole, Clock, CompileOption, Console, Hosts, Library, Received, Runtime, Settings, Stop,
};
use hotline_syntax::{Program, Source};
use std::io;
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

pub const CACHE_ON: &str = "Option TraceCache On\n";

struct Nowhere;

impl BasicConsole for Nowhere {}

impl Console for Nowhere {
    fn write(&mut self, _: &[u8]) -> io::Result<()> {
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn read(&mut self, _: Duration) -> Received {
        Received::Closed
    }
}

impl Clock for Nowhere {
    fn now(&self) -> Duration {
        Duration::ZERO
    }

    fn sleep(&mut self, _: Duration) {}

    fn set_alarm(&mut self, _: Option<Duration>) {}
}

thread_local! {
    static LIBRARIES: [Rc<Library>; Firmware::ALL.len()] =
        Firmware::ALL.map(|firmware| Rc::new(hotline_builtins::library_for(firmware)));
}

/// What a program is run on.
#[derive(Clone, Copy)]
pub struct Target {
    pub board: &'static Board,
    pub firmware: Firmware,
    pub compile: CompileOption,
}

impl From<&'static Board> for Target {
    fn from(board: &'static Board) -> Self {
        Self {
            board,
            firmware: Firmware::V6_03,
            compile: CompileOption::Off,
        }
    }
}

/// Returns all that the engine charges for a program.
pub fn tally(target: Target, text: &str) -> Result<Tally, String> {
    let board = target.board;
    let library = LIBRARIES.with(|all| Rc::clone(&all[target.firmware as usize]));
    let source = Source::decode(Path::new("measured.bas"), text.as_bytes(), &mut |_| {
        Err("no files".into())
    });
    let program = Program::prepare(source, &library.vocabulary).map_err(|error| error.message)?;
    let hosts = Hosts {
        signal: Default::default(),
        console: Box::new(Nowhere),
        clock: Box::new(Nowhere),
        drives: Box::new(NoDrives),
        window: None,
    };
    let mut settings = Settings {
        seed: Some(1),
        board: Some(board),
        ..Settings::default()
    };
    settings.timing.is_virtual = true;
    settings.screen.mode = board.screen();
    let runtime = Runtime::new(program, library, hosts, settings);
    let mut engine = Engine::new(
        runtime.map_err(|stop| format!("{stop:?}"))?,
        Tiering::default(),
    );
    engine.runtime.board_state_mut().compiler.option = target.compile;
    engine.runtime.keep_board_clock();
    match (engine.run(), engine.board_time()) {
        (Stop::End | Stop::EndOfText, Some(time)) => Ok(time.tally),
        (stop, _) => Err(format!("{stop:?} in\n{text}")),
    }
}
