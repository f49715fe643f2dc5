//! The protocol's messages, each a JSON object after a header that gives its length.

use hotline_memory::Signal;
use serde::Deserialize;
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

const MAX_HEADER_LENGTH: u64 = 1024;

#[derive(Deserialize)]
pub(super) struct Request {
    seq: u64,
    pub command: String,
    #[serde(default)]
    pub arguments: Value,
}

/// The body of a response, or the reason why the request failed.
pub(super) type Answer = Result<Value, String>;

pub(super) struct Client {
    requests: Receiver<Request>,
    sent: u64,
    pub signal: Arc<Signal>,
}

impl Client {
    pub fn on_standard_io(signal: Arc<Signal>) -> Self {
        let (sender, requests) = mpsc::channel();
        let raised = signal.clone();
        thread::spawn(move || {
            let mut input = io::stdin().lock();
            while let Some(body) = read_body(&mut input) {
                let Ok(request) = serde_json::from_slice::<Request>(&body) else {
                    continue;
                };
                // This reaches the program even where it answers nothing, as in compiled code.
                let ends_run = matches!(&request.command[..], "disconnect" | "terminate");
                let reason = if ends_run {
                    Signal::BREAK
                } else {
                    Signal::EVENT
                };
                if sender.send(request).is_err() {
                    break;
                }
                raised.raise(reason);
            }
            raised.raise(Signal::BREAK);
        });
        Self {
            requests,
            sent: 0,
            signal,
        }
    }

    /// Returns nothing once the client has closed its end.
    pub fn receive(&self) -> Option<Request> {
        self.requests.recv().ok()
    }

    pub fn receive_within(&self, timeout: Duration) -> Result<Request, RecvTimeoutError> {
        self.requests.recv_timeout(timeout)
    }

    pub fn respond(&mut self, request: &Request, answer: Answer) {
        let mut response = json!({
            "type": "response",
            "request_seq": request.seq,
            "command": request.command,
            "success": answer.is_ok(),
        });
        match answer {
            Ok(body) => response["body"] = body,
            Err(message) => {
                response["body"] = json!({});
                response["message"] = message.into();
            }
        }
        self.send(response);
    }

    pub fn event(&mut self, name: &str, body: Value) {
        self.send(json!({ "type": "event", "event": name, "body": body }));
    }

    pub fn output(&mut self, category: &str, text: &str) {
        self.event("output", json!({ "category": category, "output": text }));
    }

    fn send(&mut self, mut message: Value) {
        self.sent += 1;
        message["seq"] = self.sent.into();
        let body = message.to_string();
        let framed = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        let mut output = io::stdout().lock();
        if output
            .write_all(framed.as_bytes())
            .and(output.flush())
            .is_err()
        {
            // No one is left to debug for.
            self.signal.raise(Signal::BREAK);
        }
    }
}

/// Returns nothing at the end of the input, or if it does not follow the protocol.
fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut header = String::new();
        input.take(MAX_HEADER_LENGTH).read_line(&mut header).ok()?;
        match header.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("Content-Length") => {
                length = value.trim().parse().ok();
            }
            Some(_) => {}
            None => break,
        }
    }
    let mut body = Vec::new();
    input.take(length?).read_to_end(&mut body).ok()?;
    Some(body)
}
