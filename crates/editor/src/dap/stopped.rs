//! Answers the client while the program is stopped.

use super::breakpoints::path_of;
use super::session::{Shared, THREAD};
use super::variables::Variables;
use super::wire::{Answer, Request};
use hotline_engine::debugger::Inspector;
use hotline_memory::Signal;
use hotline_runtime::storage::ShapeId;
use hotline_runtime::{Result, Stop};
use serde_json::{Value, json};
use std::time::Duration;

/// The window is brought up to date this often, and looked at for its closing.
const REFRESH_INTERVAL: Duration = Duration::from_millis(20);

pub(super) enum Reason {
    Entry,
    Breakpoint(u32),
    Step,
    Pause,
    Error(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Resumption {
    Continue,
    StepOver,
    StepIn,
    StepOut,
}

pub(super) struct Stopped<'a, 'e> {
    session: &'a Shared,
    inspector: &'a mut Inspector<'e>,
    reason: Reason,
    variables: Variables,
}

impl<'a, 'e> Stopped<'a, 'e> {
    pub fn new(session: &'a Shared, inspector: &'a mut Inspector<'e>, reason: Reason) -> Self {
        Self {
            session,
            inspector,
            reason,
            variables: Variables::default(),
        }
    }

    /// Reports the stop, and answers requests until one lets the program go on.
    pub fn serve(mut self) -> Result<Resumption> {
        self.inspector.flush()?;
        self.announce();
        loop {
            self.session.borrow_mut().wants_pause = false;
            let request = self.session.borrow_mut().next_request(REFRESH_INTERVAL);
            if let Some(request) = &request
                && let Some(resumption) = self.answer(request)
            {
                return Ok(resumption);
            }
            if self.session.borrow().is_ending || request.is_none() && self.has_break() {
                return Err(Stop::Break.into());
            }
            self.inspector.flush()?;
        }
    }

    /// Whether the window has been closed. Any other signal is left for the program.
    fn has_break(&self) -> bool {
        let signal = self.inspector.runtime().signal();
        let reasons = signal.take();
        signal.raise(reasons);
        reasons & Signal::BREAK != 0
    }

    fn announce(&self) {
        let mut body = match &self.reason {
            Reason::Entry => json!({ "reason": "entry" }),
            Reason::Breakpoint(id) => json!({ "reason": "breakpoint", "hitBreakpointIds": [id] }),
            Reason::Step => json!({ "reason": "step" }),
            Reason::Pause => json!({ "reason": "pause" }),
            Reason::Error(message) => {
                json!({ "reason": "exception", "description": message, "text": message })
            }
        };
        body["threadId"] = THREAD.into();
        body["allThreadsStopped"] = true.into();
        self.session.borrow_mut().client.event("stopped", body);
    }

    fn answer(&mut self, request: &Request) -> Option<Resumption> {
        let arguments = &request.arguments;
        let resumption = match &request.command[..] {
            "continue" => Some(Resumption::Continue),
            "next" => Some(Resumption::StepOver),
            "stepIn" => Some(Resumption::StepIn),
            "stepOut" => Some(Resumption::StepOut),
            _ => None,
        };
        let answer = match (&request.command[..], &self.reason) {
            _ if resumption.is_some() => Ok(json!({ "allThreadsContinued": true })),
            ("stackTrace", _) => Ok(self.stack_trace(arguments)),
            ("scopes", _) => Ok(self.variables.scopes(self.inspector, arguments)),
            ("variables", _) => self.variables.list(self.inspector, arguments),
            ("evaluate", _) => self.variables.evaluate(self.inspector, arguments),
            ("setVariable", _) => self.variables.set_variable(self.inspector, arguments),
            ("setExpression", _) => self.variables.set_expression(self.inspector, arguments),
            ("exceptionInfo", reason) => error_details(reason),
            _ => {
                self.session.borrow_mut().answer(request);
                return None;
            }
        };
        // What a PRINT has printed comes before the answer.
        let _ = self.inspector.flush();
        self.session.borrow_mut().client.respond(request, answer);
        resumption
    }

    fn stack_trace(&self, arguments: &Value) -> Value {
        let session = self.session.borrow();
        let runtime = self.inspector.runtime();
        let program = runtime.program();
        let frames = self.inspector.frames();
        let start = arguments["startFrame"].as_u64().unwrap_or(0) as usize;
        let levels = arguments["levels"].as_u64().filter(|&levels| levels > 0);
        let chosen = frames.iter().enumerate().rev().skip(start);
        let mut listed = Vec::new();
        for (index, frame) in chosen.take(levels.map_or(usize::MAX, |it| it as usize)) {
            let span = program.statement(frame.at).span;
            let position = program.source.position(span);
            let path = path_of(&program.source, program.source.locate(span).0);
            let name = match runtime.shapes().get(frame.scope.shape).routine {
                Some(id) => &program.routine(id).spelling,
                None if frame.scope.shape == ShapeId::TOP => "(main program)",
                None => "(GOSUB)",
            };
            let column = position.text[..position.marked.start]
                .encode_utf16()
                .count() as u32;
            let mut source = json!({ "name": path.file_name().map(|it| it.to_string_lossy()) });
            if path.is_file() {
                source["path"] = path.to_string_lossy().into();
            }
            listed.push(json!({
                "id": index + 1,
                "name": name,
                "source": source,
                "line": position.line - 1 + session.first_line,
                "column": column + session.first_column,
            }));
        }
        json!({ "stackFrames": listed, "totalFrames": frames.len() })
    }
}

fn error_details(reason: &Reason) -> Answer {
    let Reason::Error(message) = reason else {
        return Err("The program has not stopped at an error".into());
    };
    Ok(json!({ "exceptionId": "Error", "description": message, "breakMode": "always" }))
}

/// Says why an evaluation has failed.
#[allow(clippy::boxed_local)]
pub(super) fn message_of(stop: Box<Stop>) -> String {
    match *stop {
        Stop::Error(fault) => fault.message,
        _ => "It was stopped before it had a value".into(),
    }
}
