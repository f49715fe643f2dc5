//! What the client has asked for so far, and the requests that need no stopped program.

use super::breakpoints::Breakpoints;
use super::wire::{Answer, Client, Request};
use hotline_memory::Signal;
use serde_json::{Value, json};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

/// A program has one thread, and the protocol wants a number for it.
pub(super) const THREAD: u32 = 1;

pub(super) type Shared = Rc<RefCell<Session>>;

pub(super) struct Session {
    pub client: Client,
    pub breakpoints: Breakpoints,
    /// The numbers that the client gives to the first line and the first column.
    pub first_line: u32,
    pub first_column: u32,
    pub stops_on_entry: bool,
    pub stops_on_errors: bool,
    pub stops_on_ignored_errors: bool,
    pub is_configured: bool,
    pub wants_pause: bool,
    /// Whether the running statement is an INPUT, which can be broken off and begun again.
    pub is_in_input: bool,
    /// Whether the break that is on its way is only meant to pause that INPUT.
    pub is_pausing_input: bool,
    /// Whether the client has asked for the run to end.
    pub is_ending: bool,
    pub has_ended: bool,
    pub is_disconnected: bool,
    /// What has been typed for the program.
    pub input: VecDeque<u8>,
}

impl Session {
    pub fn new(client: Client) -> Self {
        Self {
            client,
            breakpoints: Breakpoints::default(),
            first_line: 1,
            first_column: 1,
            stops_on_entry: false,
            stops_on_errors: true,
            stops_on_ignored_errors: false,
            is_configured: false,
            wants_pause: false,
            is_in_input: false,
            is_pausing_input: false,
            is_ending: false,
            has_ended: false,
            is_disconnected: false,
            input: VecDeque::new(),
        }
    }

    /// Returns nothing once the client wants no more.
    pub fn wait_for_request(&mut self) -> Option<Request> {
        let request = if self.is_ending {
            None
        } else {
            self.client.receive()
        };
        self.is_ending |= request.is_none();
        request
    }

    pub fn next_request(&mut self, timeout: Duration) -> Option<Request> {
        let received = self.client.receive_within(timeout);
        self.is_ending |= matches!(received, Err(RecvTimeoutError::Disconnected));
        received.ok()
    }

    /// Answers the requests that have come to a running program, or that come within `timeout`.
    pub fn serve(&mut self, mut timeout: Duration) {
        while !self.wants_pause
            && let Some(request) = self.next_request(timeout)
        {
            self.answer(&request);
            timeout = Duration::ZERO;
        }
        if self.is_ending {
            self.client.signal.raise(Signal::BREAK);
        }
    }

    pub fn answer(&mut self, request: &Request) {
        let answer = self.carry_out(&request.command, &request.arguments);
        self.client.respond(request, answer);
        if request.command == "initialize" {
            self.client.event("initialized", json!({}));
        }
    }

    fn carry_out(&mut self, command: &str, arguments: &Value) -> Answer {
        match command {
            "initialize" => {
                self.first_line = u32::from(arguments["linesStartAt1"] != false);
                self.first_column = u32::from(arguments["columnsStartAt1"] != false);
                return Ok(capabilities());
            }
            "setBreakpoints" => return self.breakpoints.set(arguments, self.first_line),
            "threads" => return Ok(json!({ "threads": [{ "id": THREAD, "name": "MMBasic" }] })),
            "setExceptionBreakpoints" => {
                let filters = arguments["filters"].as_array().map_or(&[][..], |it| it);
                self.stops_on_errors = filters.iter().any(|it| it == "errors");
                self.stops_on_ignored_errors = filters.iter().any(|it| it == "ignored");
            }
            "configurationDone" => self.is_configured = true,
            "terminate" => self.is_ending = true,
            "disconnect" => {
                self.is_ending = true;
                self.is_disconnected = true;
            }
            _ if self.has_ended => return Err("The program has ended".into()),
            "pause" => self.wants_pause = true,
            "evaluate" if arguments["context"] == "repl" => {
                let line = arguments["expression"].as_str().unwrap_or_default();
                self.input.extend(line.bytes());
                self.input.push_back(b'\n');
                self.client.signal.raise(Signal::EVENT);
                return Ok(json!({ "result": "", "variablesReference": 0 }));
            }
            "continue" | "next" | "stepIn" | "stepOut" | "stackTrace" | "scopes" | "variables"
            | "evaluate" | "setVariable" | "setExpression" | "exceptionInfo" => {
                return Err("The program is not stopped".into());
            }
            "launch" => return Err("A program has been launched already".into()),
            _ => return Err(format!("{command} is not supported")),
        }
        Ok(json!({}))
    }
}

fn capabilities() -> Value {
    json!({
        "supportsConfigurationDoneRequest": true,
        "supportsConditionalBreakpoints": true,
        "supportsEvaluateForHovers": true,
        "supportsExceptionInfoRequest": true,
        "supportsSetExpression": true,
        "supportsSetVariable": true,
        "supportsTerminateRequest": true,
        "exceptionBreakpointFilters": [
            { "filter": "errors", "label": "Errors", "default": true },
            { "filter": "ignored", "label": "Errors that ON ERROR ignores", "default": false },
        ],
    })
}
