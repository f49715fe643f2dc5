//! Follows a run, and tells of each execution whether the board would have compiled code for it.

use super::CompileCheck;
use crate::Engine;
use crate::board_time::Service;
use crate::interpret::reading_of;
use hotline_runtime::storage::ShapeId;
use hotline_runtime::{Compilation, Role, Runtime};
use hotline_syntax::{ExpressionKind, Node, Statement, StatementId, StatementKind, Storage};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(crate) struct Stream {
    /// What is done with each statement whose variables all exist.
    settled: FxHashMap<(StatementId, ShapeId), Service>,
    /// The STATICs that have made their variables.
    statics: FxHashSet<StatementId>,
    /// How often each statement has run as text, since profiling was last switched.
    pub text_executions: Vec<u64>,
}

impl Stream {
    fn service(&mut self, runtime: &Runtime, at: StatementId, shape: ShapeId) -> Service {
        if let Some(&service) = self.settled.get(&(at, shape)) {
            return service;
        }
        let statement = runtime.program().statement(at);
        let makes_variable = match statement.kind {
            StatementKind::Declare(Storage::Static, _) => self.statics.insert(at),
            // The values of a declaration or of a CASE may not be needed before their names exist.
            StatementKind::Declare(..) | StatementKind::Select(_) => false,
            _ => has_unknown_name(runtime, shape, statement),
        };
        if makes_variable {
            return Service::LeftAsText;
        }
        let verdict = CompileCheck::new(runtime, shape).verdict(at);
        let service = Service::under_compiler(verdict.is_ok());
        self.settled.insert((at, shape), service);
        service
    }
}

fn has_unknown_name(runtime: &Runtime, shape: ShapeId, statement: &Statement) -> bool {
    let mut is_found = false;
    statement.visit(&mut |node| {
        if let Node::Variable(written) = node {
            let name = reading_of(runtime, shape, written).name;
            is_found |= runtime.lookup(shape, name).is_none();
        }
    });
    is_found
}

/// Whether the program could ask how much of it has run as compiled code.
fn may_ask_for_counts(runtime: &Runtime) -> bool {
    let mut may_ask = false;
    for statement in &runtime.program().statements {
        may_ask |= matches!(statement.kind, StatementKind::Execute(_));
        statement.visit(&mut |node| match node {
            Node::Builtin(call) => {
                may_ask |= runtime.library().get(call.builtin).role == Some(Role::CountsCompiled);
            }
            Node::Expression(it) => may_ask |= matches!(it.kind, ExpressionKind::Eval(_)),
            Node::Variable(_) | Node::Routine(_) => {}
        });
    }
    may_ask
}

impl Engine {
    /// Does what the board's compiler would do as a program starts. Counting keeps a run in the
    /// interpreter, so it is done only if someone can ask for the counts.
    pub(crate) fn start_stream(&mut self) {
        self.runtime.start_compilation();
        let runtime = &self.runtime;
        let is_compiled = self.is_board_compiled();
        let is_tried = self.is_dry_run() && runtime.has_compiler() && runtime.uses_symbols();
        self.stream = (is_compiled || is_tried).then(Box::default);
        self.counts_each = is_compiled && (self.has_prompt || may_ask_for_counts(runtime));
    }

    /// Whether the board would be running the program under OPTION COMPILE.
    pub(crate) fn is_board_compiled(&self) -> bool {
        matches!(self.runtime.tuning().compilation, Compilation::Done(_))
    }

    /// Returns what the board's compiler does with an execution that is about to start, or in a dry
    /// run what it would do, and counts that.
    pub(crate) fn follow_stream(&mut self, at: StatementId, shape: ShapeId) -> Option<Service> {
        let stream = self.stream.as_deref_mut()?;
        let program = self.runtime.program();
        let statement = program.statement(at);
        if program.is_typed(statement.span) {
            return None;
        }
        let service = stream.service(&self.runtime, at, shape);
        stream.text_executions.resize(program.statements.len(), 0);
        stream.text_executions[at.index()] += u64::from(service == Service::LeftAsText);
        if statement.counted
            && let Compilation::Done(counts) = &mut self.runtime.tuning_mut().compilation
        {
            counts.executions += 1;
            counts.compiled_executions += u64::from(service == Service::Compiled);
        }
        Some(service)
    }
}
