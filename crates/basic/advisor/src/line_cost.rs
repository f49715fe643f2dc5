//! Estimates what one line takes on a board, without running the program.

use crate::check::types::Types;
use hotline_board::Board;
use hotline_engine::board_time;
use hotline_host::{Console, Received};
use hotline_runtime::files::NoDrives;
use hotline_runtime::storage::{Holding, Kind, Owner, ShapeId};
use hotline_runtime::{BasicConsole, Clock, Hosts, Library, Runtime, Settings};
use hotline_syntax::{Node, Program, Span, StatementId, StatementKind};
use std::io;
use std::rc::Rc;
use std::time::Duration;

/// Returns the time of one pass over the statements that start in `line`, if it has any. That
/// leaves out the routines that they call, and work that depends on data, such as filling a shape.
/// `megahertz` replaces the board's usual speed.
pub fn line_cost(
    program: &Program,
    library: &Rc<Library>,
    board: &'static Board,
    megahertz: Option<i64>,
    line: Span,
) -> Option<Duration> {
    let mut statements = Vec::new();
    for (statement, at) in program.statements.iter().zip((0..).map(StatementId)) {
        if (line.start..line.end).contains(&statement.span.start) {
            match statement.kind {
                StatementKind::Invalid(_) => return None,
                StatementKind::Skip { .. } | StatementKind::Finish => {}
                _ => statements.push(at),
            }
        }
    }
    if statements.is_empty() {
        return None;
    }
    let hosts = Hosts {
        signal: Default::default(),
        console: Box::new(NoHost),
        clock: Box::new(NoHost),
        drives: Box::new(NoDrives),
        window: None,
    };
    let settings = Settings {
        board: Some(board),
        ..Settings::default()
    };
    let mut runtime = Runtime::new(program.clone(), library.clone(), hosts, settings).ok()?;
    if let Some(megahertz) = megahertz {
        runtime.board_state_mut().kilohertz = megahertz * 1000;
    }
    make_variables(&mut runtime, program, &statements);
    Some(board_time::estimate(&runtime, &statements))
}

/// Makes the statements' variables, since prices depend on their types and on which are local.
fn make_variables(runtime: &mut Runtime, program: &Program, statements: &[StatementId]) {
    let library = runtime.library().clone();
    let types = Types::new(program, &library);
    let routine = program.statement(statements[0]).routine;
    let mut shape = routine.map_or(ShapeId::TOP, ShapeId::of_routine);
    for &at in statements {
        program.statement(at).visit(&mut |node| {
            let Node::Variable(variable) = node else {
                return;
            };
            let declared = types.declaration(routine, variable.name);
            let type_name = declared.and_then(|it| it.type_name);
            let Some(type_name) = type_name.or_else(|| types.of(routine, variable)) else {
                return;
            };
            if runtime.lookup(shape, variable.name).is_some() {
                return;
            }
            let kind = Kind::scalar(type_name.into(), true);
            // A variable that cannot be made is priced by its suffix.
            if routine.is_none() || !types.is_local(routine, variable.name) {
                let _ = runtime.create(Owner::Program, variable.name, kind, &[]);
                return;
            }
            let is_result = program.routine_named(variable.name).is_some();
            let holding = if is_result {
                Holding::Result
            } else {
                Holding::Own
            };
            if let Ok((next, _)) = runtime.add_local(shape, variable.name, kind, holding) {
                shape = next;
            }
        });
    }
}

/// The console and the clock of a program that never runs.
struct NoHost;

impl Console for NoHost {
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

impl BasicConsole for NoHost {}

impl Clock for NoHost {
    fn now(&self) -> Duration {
        Duration::ZERO
    }

    fn sleep(&mut self, _: Duration) {}

    fn set_alarm(&mut self, _: Option<Duration>) {}
}
