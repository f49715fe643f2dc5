//! `hotline lsp`: the Language Server Protocol on standard input and output.
//!
//! This file routes messages. `workspace` holds the text and makes an `Analysis` of a program, and
//! each feature is a function of those.

mod analysis;
mod completion;
mod diagnostics;
mod documents;
mod formatting;
mod hover;
mod navigation;
mod rename;
mod signatures;
mod statement;
mod workspace;

pub use workspace::{Projects, Target};

use diagnostics::Diagnostics;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument,
    DidSaveTextDocument, Exit, Notification as _, PublishDiagnostics,
};
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentHighlightRequest, DocumentSymbolRequest, Formatting,
    GotoDefinition, HoverRequest, PrepareRenameRequest, References, Rename, Request as _, Shutdown,
    SignatureHelpRequest, WorkspaceSymbolRequest,
};
use lsp_types::{InitializeParams, notification, request};
use serde_json::{Value, json};
use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use workspace::Workspace;

/// Serves an editor until it says to exit. Returns whether it asked for a shutdown first.
pub fn serve(projects: Box<dyn Projects>) -> Result<bool, Box<dyn Error>> {
    let (connection, threads) = Connection::stdio();
    let (id, parameters) = connection.initialize_start()?;
    let parameters: InitializeParams = serde_json::from_value(parameters).unwrap_or_default();
    let answer = Response::new_ok(id, introduction());
    connection.sender.send(answer.into())?;
    let mut server = Server {
        workspace: Workspace::new(&parameters, projects),
        diagnostics: Diagnostics::default(),
        is_shut_down: false,
    };
    for message in &connection.receiver {
        match message {
            Message::Request(request) => {
                // Quick fixes are made from the findings, which must be those of the latest text.
                if request.method == CodeActionRequest::METHOD {
                    server.publish(&connection)?;
                }
                connection.sender.send(server.answer(request).into())?;
            }
            Message::Notification(notice) if notice.method == Exit::METHOD => break,
            Message::Notification(notice) => server.take_notice(notice),
            Message::Response(_) => {}
        }
        // While keys come faster than checks, only the last text is checked.
        if connection.receiver.is_empty() {
            server.publish(&connection)?;
        }
    }
    drop(connection);
    threads.join()?;
    Ok(server.is_shut_down)
}

fn introduction() -> Value {
    const INCREMENTAL: u8 = 2;
    json!({
        "serverInfo": { "name": "hotline", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": INCREMENTAL, "save": true },
            "completionProvider": { "triggerCharacters": ["."] },
            "signatureHelpProvider": { "triggerCharacters": ["(", ",", " "] },
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "documentSymbolProvider": true,
            "workspaceSymbolProvider": true,
            "renameProvider": { "prepareProvider": true },
            "codeActionProvider": { "codeActionKinds": ["quickfix"] },
            "documentFormattingProvider": true,
        },
    })
}

struct Server {
    workspace: Workspace,
    diagnostics: Diagnostics,
    is_shut_down: bool,
}

type Answer = Result<Value, (ErrorCode, String)>;

impl Server {
    fn answer(&mut self, request: Request) -> Response {
        // An editor gives up on a server that keeps dying, so one bad request must not end it.
        let answer = catch_unwind(AssertUnwindSafe(|| {
            self.route(&request.method, request.params)
        }));
        let failure = (ErrorCode::InternalError, "Hotline failed".to_owned());
        match answer.unwrap_or(Err(failure)) {
            Ok(result) => Response::new_ok(request.id, result),
            Err((code, message)) => Response::new_err(request.id, code as i32, message),
        }
    }

    fn route(&mut self, method: &str, parameters: Value) -> Answer {
        let workspace = &mut self.workspace;
        match method {
            _ if self.is_shut_down => Err((ErrorCode::InvalidRequest, "Shut down".into())),
            Shutdown::METHOD => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            Completion::METHOD => {
                handle::<Completion>(parameters, |it| Ok(completion::complete(workspace, it)))
            }
            SignatureHelpRequest::METHOD => {
                handle::<SignatureHelpRequest>(parameters, |it| Ok(signatures::help(workspace, it)))
            }
            HoverRequest::METHOD => {
                handle::<HoverRequest>(parameters, |it| Ok(hover::hover(workspace, it)))
            }
            GotoDefinition::METHOD => {
                handle::<GotoDefinition>(parameters, |it| Ok(navigation::definition(workspace, it)))
            }
            References::METHOD => {
                handle::<References>(parameters, |it| Ok(navigation::references(workspace, it)))
            }
            DocumentHighlightRequest::METHOD => {
                handle::<DocumentHighlightRequest>(parameters, |it| {
                    Ok(navigation::highlights(workspace, it))
                })
            }
            DocumentSymbolRequest::METHOD => handle::<DocumentSymbolRequest>(parameters, |it| {
                Ok(navigation::outline(workspace, it))
            }),
            WorkspaceSymbolRequest::METHOD => handle::<WorkspaceSymbolRequest>(parameters, |it| {
                Ok(Some(navigation::search(workspace, &it.query)))
            }),
            PrepareRenameRequest::METHOD => {
                handle::<PrepareRenameRequest>(parameters, |it| Ok(rename::prepare(workspace, it)))
            }
            Rename::METHOD => {
                handle::<Rename>(parameters, |it| rename::rename(workspace, it).map(Some))
            }
            Formatting::METHOD => {
                handle::<Formatting>(parameters, |it| Ok(formatting::edits(workspace, it)))
            }
            CodeActionRequest::METHOD => handle::<CodeActionRequest>(parameters, |it| {
                Ok(Some(self.diagnostics.quick_fixes(it)))
            }),
            _ => Err((
                ErrorCode::MethodNotFound,
                format!("{method} is not supported"),
            )),
        }
    }

    fn take_notice(&mut self, notice: Notification) {
        let workspace = &mut self.workspace;
        if let Some(opened) = parameters_of::<DidOpenTextDocument>(&notice) {
            workspace.open(opened.text_document);
        } else if let Some(changed) = parameters_of::<DidChangeTextDocument>(&notice) {
            workspace.change(changed);
        } else if let Some(closed) = parameters_of::<DidCloseTextDocument>(&notice) {
            workspace.close(&closed.text_document.uri);
        } else if [DidSaveTextDocument::METHOD, DidChangeWatchedFiles::METHOD]
            .contains(&&*notice.method)
        {
            workspace.forget_disk();
        }
    }

    fn publish(&mut self, connection: &Connection) -> Result<(), Box<dyn Error>> {
        let update = AssertUnwindSafe(|| self.diagnostics.update(&mut self.workspace));
        for parameters in catch_unwind(update).unwrap_or_default() {
            let notice = Notification::new(PublishDiagnostics::METHOD.into(), parameters);
            connection.sender.send(notice.into())?;
        }
        Ok(())
    }
}

fn handle<R: request::Request>(
    parameters: Value,
    handler: impl FnOnce(R::Params) -> Result<R::Result, String>,
) -> Answer {
    let parameters = serde_json::from_value(parameters)
        .map_err(|why| (ErrorCode::InvalidParams, why.to_string()))?;
    let result = handler(parameters).map_err(|why| (ErrorCode::RequestFailed, why))?;
    serde_json::to_value(result).map_err(|why| (ErrorCode::InternalError, why.to_string()))
}

fn parameters_of<N: notification::Notification>(notice: &Notification) -> Option<N::Params> {
    if notice.method != N::METHOD {
        return None;
    }
    serde::Deserialize::deserialize(&notice.params).ok()
}
