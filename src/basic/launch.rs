//! The one way from source text to an [`Engine`], for the library and for the command.

use hotline_engine::Engine;
use hotline_host::Tiering;
use hotline_runtime::{Hosts, Library, Runtime, Settings, Stop};
use hotline_syntax::{Position, Program, Source};
use std::rc::Rc;

/// A program that is ready to start.
///
/// Preparing is a step of its own, so that a program that cannot be prepared is refused before any
/// host is set up for it.
pub(crate) struct PreparedProgram {
    program: Program,
    library: Rc<Library>,
}

/// Why a program could not be prepared or started.
pub(crate) struct LaunchError {
    pub message: String,
    pub position: Option<Position>,
}

impl From<Box<Stop>> for LaunchError {
    fn from(stop: Box<Stop>) -> Self {
        let message = match *stop {
            Stop::Error(fault) => fault.message,
            _ => "Cannot start".into(),
        };
        Self {
            message,
            position: None,
        }
    }
}

impl PreparedProgram {
    pub fn new(source: Source, library: Rc<Library>) -> Result<Self, LaunchError> {
        match Program::prepare(source, &library.vocabulary) {
            Ok(program) => Ok(Self { program, library }),
            Err(error) => Err(LaunchError {
                message: error.message,
                position: Some(error.position),
            }),
        }
    }

    pub fn into_engine(
        self,
        hosts: Hosts,
        settings: Settings,
        tiering: Tiering,
    ) -> Result<Engine, LaunchError> {
        let runtime = Runtime::new(self.program, self.library, hosts, settings)?;
        Ok(Engine::new(runtime, tiering))
    }
}
