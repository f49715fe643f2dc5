//! Runs PawScript, with commands, modules and channels of your own.
//!
//! ```
//! use hotline::paw::{Data, Interpreter, Settings};
//! use std::sync::mpsc;
//!
//! let mut settings = Settings::default();
//! settings.max_steps = Some(1_000_000);
//! let mut paw = Interpreter::new(settings);
//!
//! // A command in a module, which the script imports.
//! paw.add_command("shapes::area", |arguments| match &arguments.positional[..] {
//!     [Data::Int(width), Data::Int(height)] => Ok(Data::Int(width.saturating_mul(*height))),
//!     _ => Err("area takes a width and a height".into()),
//! });
//!
//! // A channel with an end in each direction.
//! let (to_host, from_script) = mpsc::channel();
//! let (to_script, from_host) = mpsc::channel();
//! let send = move |data| drop(to_host.send(data));
//! paw.add_channel("#host", send, move || from_host.try_recv().ok());
//! to_script.send(Data::Int(7))?;
//!
//! let script = r#"
//!     IMPORT shapes
//!     (sender, width): {channel_recv #host}
//!     channel_send #host, "the area is {area ~width, 6}"
//!     add ~width, 0.5
//! "#;
//! let outcome = paw.run("example.paw", script)?;
//! assert!(outcome.succeeded);
//! assert_eq!(outcome.result, Data::Float(7.5));
//! assert_eq!(from_script.recv()?.to_string(), "the area is 42");
//!
//! // Variables and macros stay for the next run. The step limit ends this one.
//! assert!(paw.run("forever.paw", "while (gt ~width, 0), ()").is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use hotline_paw::{Arguments, Data};

use hotline_desktop::pawscript;
use hotline_paw::{Access, Ending, Options, Roots, Streams};
use std::fmt;
use std::io::{Read, Write};
use std::path::PathBuf;

/// What a script may use. By default: no files, no programs, any number of steps and 1 GiB.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The directories that it may read and include from.
    pub read_roots: Vec<PathBuf>,
    /// The directories that it may write in.
    pub write_roots: Vec<PathBuf>,
    /// The directories whose programs it may run, unless it may also write there.
    pub exec_roots: Vec<PathBuf>,
    /// The macro calls and turns of loops in one run. Under this limit, sleeping takes no time.
    pub max_steps: Option<u64>,
    /// The bytes that it may hold, roughly.
    pub max_memory: Option<usize>,
}

/// How a script ended.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The status of its last command. An error is logged and fails its command, and the script
    /// goes on.
    pub succeeded: bool,
    /// The last result.
    pub result: Data,
}

/// Why a script was ended early: it reached a limit, or its output could not be written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0)
    }
}

impl std::error::Error for Error {}

/// A script's variables, macros and modules, which last from one run to the next.
pub struct Interpreter(hotline_paw::Interpreter);

impl Interpreter {
    /// An interpreter on the process's standard input, output and error.
    pub fn new(settings: Settings) -> Self {
        Self(on_standard_streams(options(settings)))
    }

    /// An interpreter on other streams.
    pub fn with_streams(
        settings: Settings,
        input: impl Read + Send + 'static,
        output: impl Write + 'static,
        errors: impl Write + 'static,
    ) -> Self {
        Self(hotline_paw::Interpreter::new(
            options(settings),
            Streams::new(input, output, errors),
        ))
    }

    /// Adds a command. A name such as `shapes::area` puts it in a module for scripts to import, and
    /// a plain name is ready to use. What the command returns is its result; an error is logged,
    /// and fails it.
    pub fn add_command(
        &mut self,
        name: &str,
        command: impl Fn(&Arguments) -> Result<Data, String> + 'static,
    ) {
        self.0.add_command(name, command);
    }

    /// Adds a channel, whose name starts with `#` and may be in a module as a command's may. `send`
    /// gets what a script sends or prints to it, and `receive` gives the next message for the
    /// script, if there is one.
    pub fn add_channel(
        &mut self,
        name: &str,
        send: impl Fn(Data) + 'static,
        receive: impl Fn() -> Option<Data> + 'static,
    ) {
        self.0.add_channel(name, send, receive);
    }

    /// Runs a script, which errors call `name`.
    pub fn run(&mut self, name: &str, script: &str) -> Result<Outcome, Error> {
        let message = match self.0.run(name, script) {
            Ending::Finished(succeeded) => {
                let result = self.0.result().unwrap_or(Data::Nil);
                return Ok(Outcome { succeeded, result });
            }
            Ending::Fatal(message) => message,
            Ending::StepLimit => "The script reached its limit on steps".into(),
            Ending::Interrupted => "The script was interrupted".into(),
            Ending::OutputClosed => "The output was closed".into(),
        };
        Err(Error(message))
    }
}

/// Returns the options that the library and the command both start from.
pub(crate) fn default_options() -> Options {
    Options {
        platform: pawscript::platform(),
        ..Options::default()
    }
}

pub(crate) fn on_standard_streams(options: Options) -> hotline_paw::Interpreter {
    let streams = pawscript::standard_streams(options.signal.clone());
    hotline_paw::Interpreter::new(options, streams)
}

fn options(settings: Settings) -> Options {
    let Settings {
        read_roots: read,
        write_roots: write,
        exec_roots: exec,
        max_steps,
        max_memory,
    } = settings;
    let access = Access {
        roots: Some(Roots { read, write, exec }),
        script_directory: None,
    };
    let defaults = default_options();
    Options {
        access,
        max_steps,
        max_memory: max_memory.unwrap_or(defaults.max_memory),
        ..defaults
    }
}
