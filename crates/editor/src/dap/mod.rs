//! `hotline dap`: the Debug Adapter Protocol on standard input and output.
//!
//! One thread reads requests. The program's own thread answers them, wherever it happens to be:
//! between statements, in its console's wait for input, or in its clock's sleep. So the adapter, the
//! console and the clock share one `Session`, and nothing else needs a lock.

mod breakpoints;
mod hosts;
mod session;
mod stepping;
mod stopped;
mod variables;
mod wire;

use hosts::{DebugClock, DebugConsole};
use hotline_engine::Engine;
use hotline_memory::Signal;
use hotline_runtime::{BasicConsole, Clock};
use serde::Deserialize;
use serde_json::json;
use session::{Session, Shared};
use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use wire::{Client, Request};

/// The arguments of `launch`.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Launch {
    pub program: PathBuf,
    /// The program's own arguments.
    #[serde(default)]
    pub args: Vec<String>,
    /// Flags of `hotline run`.
    #[serde(default)]
    pub flags: Vec<String>,
    pub cwd: Option<PathBuf>,
    #[serde(default)]
    stop_on_entry: bool,
    #[serde(default)]
    pub no_debug: bool,
}

/// The adapter before its program has started. Unlike [`Run`], it can move to the program's thread.
pub struct Adapter {
    session: Session,
    /// The `launch` that has not been answered yet.
    launch: Option<Request>,
}

impl Adapter {
    /// Starts to read requests. `signal` is that of the run to come.
    pub fn on_standard_io(signal: Arc<Signal>) -> Self {
        Self {
            session: Session::new(Client::on_standard_io(signal)),
            launch: None,
        }
    }

    /// Answers requests until one says what to run. Returns nothing if the client leaves first.
    pub fn wait_for_launch(&mut self) -> Option<Launch> {
        while let Some(request) = self.session.wait_for_request() {
            if request.command != "launch" {
                self.session.answer(&request);
                continue;
            }
            match Launch::deserialize(&request.arguments) {
                Ok(launch) => {
                    self.session.stops_on_entry = launch.stop_on_entry;
                    self.launch = Some(request);
                    return Some(launch);
                }
                Err(why) => self.session.client.respond(&request, Err(why.to_string())),
            }
        }
        None
    }

    /// Tells the client why its program cannot start.
    pub fn refuse_launch(&mut self, message: &str) {
        if let Some(request) = self.launch.take() {
            self.session.client.respond(&request, Err(message.into()));
        }
    }

    pub fn into_run(self) -> Run {
        Run {
            session: Rc::new(RefCell::new(self.session)),
            launch: self.launch,
            clock: None,
        }
    }
}

/// The adapter of a program that is being set up, is running or has ended.
pub struct Run {
    session: Shared,
    launch: Option<Request>,
    clock: Option<DebugClock>,
}

impl Run {
    /// Returns the program's console, which is the client's debug console.
    pub fn console(&self) -> Box<dyn BasicConsole> {
        Box::new(DebugConsole::new(self.session.clone()))
    }

    /// Returns the program's clock, which follows `real` except while the program is stopped.
    pub fn clock(&mut self, real: Box<dyn Clock>) -> Box<dyn Clock> {
        let clock = DebugClock::new(real, self.session.clone());
        Box::new(self.clock.insert(clock).clone())
    }

    /// Accepts the launch, and waits until the client has set its breakpoints. Returns false if it
    /// leaves instead.
    pub fn start(&mut self, engine: &mut Engine, is_debugged: bool) -> bool {
        let mut session = self.session.borrow_mut();
        if let Some(request) = self.launch.take() {
            session.client.respond(&request, Ok(json!({})));
        }
        let Some(clock) = &self.clock else {
            return false;
        };
        clock.stop();
        while !session.is_configured
            && let Some(request) = session.wait_for_request()
        {
            session.answer(&request);
        }
        clock.resume();
        if is_debugged {
            let stepper = stepping::Stepper::new(self.session.clone(), clock.clone());
            engine.attach_debugger(Box::new(stepper));
        }
        !session.is_ending
    }

    /// Reports the end of the run, or the failure of its launch, and waits for the client to leave.
    pub fn finish(self, exit_status: u8, error: Option<&str>) {
        let mut session = self.session.borrow_mut();
        if let Some(request) = self.launch {
            let message = error.unwrap_or("The program cannot start");
            session.client.respond(&request, Err(message.into()));
        } else if let Some(error) = error {
            session.client.output("stderr", &format!("{error}\n"));
        }
        session
            .client
            .event("exited", json!({ "exitCode": exit_status }));
        session.client.event("terminated", json!({}));
        session.has_ended = true;
        while !session.is_disconnected
            && let Some(request) = session.client.receive()
        {
            session.answer(&request);
        }
    }
}
