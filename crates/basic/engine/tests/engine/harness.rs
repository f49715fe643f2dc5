//! Runs a program in this process, and records all that can be seen of the run.

use hotline_board::Firmware;
use hotline_engine::{Engine, Tier, Tiering};
use hotline_runtime::files::NoDrives;
use hotline_runtime::{
    Array, BasicConsole, Clock, Console, Hosts, Library, Received, Runtime, Settings, Stop, Timing,
    Value,
};
use hotline_syntax::{Program, Source};
use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

pub const INTERPRETER: Tiering = tiering(Tier::Interpret, false);
pub const COMPILING: [Tiering; 3] = [
    tiering(Tier::Bytecode, true),
    tiering(Tier::Bytecode, false),
    tiering(Tier::Native, true),
];

pub const fn tiering(highest: Tier, eager: bool) -> Tiering {
    Tiering {
        highest,
        eager,
        keeps_statistics: false,
    }
}

#[derive(Debug, PartialEq)]
pub struct Seen {
    pub output: String,
    pub stop: Stop,
    /// The name and the exact contents of each global.
    pub variables: Vec<String>,
    /// How many statements ran, if the run was metered.
    pub statements: u64,
}

struct Transcript(Rc<RefCell<Vec<u8>>>);

impl BasicConsole for Transcript {}

impl Console for Transcript {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<()> {
        self.0.borrow_mut().extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }

    fn read(&mut self, _: Duration) -> Received {
        Received::Closed
    }
}

struct StoppedClock;

impl Clock for StoppedClock {
    fn now(&self) -> Duration {
        Duration::ZERO
    }

    fn sleep(&mut self, _: Duration) {}

    fn set_alarm(&mut self, _: Option<Duration>) {}
}

thread_local! {
    static LIBRARY: RefCell<Rc<Library>> = RefCell::new(Rc::new(hotline_builtins::library()));
}

/// Does `work` with this version of the firmware for all that it prepares and runs.
pub fn under<T>(firmware: Firmware, work: impl FnOnce() -> T) -> T {
    let mut library = hotline_builtins::library_for(firmware);
    // Random programs do not keep to the board's length of line.
    library.vocabulary.dialect.refuses_long_lines = false;
    let outer = LIBRARY.replace(Rc::new(library));
    let outcome = work();
    LIBRARY.set(outer);
    outcome
}

pub fn prepare(text: &str) -> Program {
    let source = Source::decode(Path::new("test.bas"), text.as_bytes(), &mut |_| {
        Err("no files".into())
    });
    LIBRARY
        .with_borrow(|library| Program::prepare(source, &library.vocabulary))
        .unwrap()
}

pub fn run(program: &Program, tiering: Tiering, timing: Timing) -> (Seen, Engine) {
    run_on(None, program, tiering, timing, |_| {})
}

pub fn run_on(
    board: Option<&'static hotline_board::Board>,
    program: &Program,
    tiering: Tiering,
    timing: Timing,
    set_up: fn(&mut Engine),
) -> (Seen, Engine) {
    let output = Rc::new(RefCell::new(Vec::new()));
    let hosts = Hosts {
        signal: Default::default(),
        console: Box::new(Transcript(output.clone())),
        clock: Box::new(StoppedClock),
        drives: Box::new(NoDrives),
        window: None,
    };
    let mut settings = Settings {
        seed: Some(1),
        timing,
        board,
        ..Settings::default()
    };
    settings.limits.depth = 40;
    let runtime = Runtime::new(
        program.clone(),
        LIBRARY.with_borrow(Rc::clone),
        hosts,
        settings,
    )
    .unwrap();
    let mut engine = Engine::new(runtime, tiering);
    set_up(&mut engine);
    let stop = engine.run();
    let output = String::from_utf8_lossy(&output.borrow()).replace("\r\n", "\n");
    let runtime = &engine.runtime;
    let variables = runtime.globals().all().map(|(name, binding)| {
        let name = runtime.program().names.text(name);
        let contents = contents(runtime, runtime.array_of(binding, 0));
        format!("{name} = {contents}")
    });
    let seen = Seen {
        output,
        stop,
        variables: variables.collect(),
        statements: runtime.statements_run(),
    };
    (seen, engine)
}

fn contents(runtime: &Runtime, array: Array) -> String {
    let shown = array.places().map(|place| match runtime.load(place) {
        Value::Int(int) => int.to_string(),
        Value::Float(float) if float.is_nan() => format!("NaN {:X}", float.to_bits()),
        Value::Float(float) => format!("{float:?}"),
        Value::Text(text) => format!("\"{}\"", runtime.bytes(text).escape_ascii()),
        Value::Structure(id, address) => {
            let members = runtime.structures().members(id).iter();
            members
                .map(|member| format!("({})", contents(runtime, member.array_in(address))))
                .collect()
        }
    });
    shown.collect::<Vec<_>>().join(" ")
}
