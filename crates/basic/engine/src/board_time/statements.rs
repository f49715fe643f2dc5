//! The costs of statements, as far as their text and their types decide them.

use super::Tally;
use super::names::GlobalTable;
use super::text::{after_name, arguments, within};
use crate::idle::written_condition;
use crate::trace_cache::has_fast_condition;
use hotline_board::Change;
use hotline_board::costs::{Executor, Item, Term};
use hotline_runtime::Runtime;
use hotline_runtime::storage::ShapeId;
use hotline_syntax::{
    ByteKind, Expression, For, LoopTest, Name, Node, Print, PrintItem, Program, RestorePoint,
    Scalar, Statement, StatementId, StatementKind, StoredByte, StoredLine, Target, Variable,
};
use std::rc::Rc;

/// How the trace cache or the compiler deals with one execution of a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Service {
    /// The cache is off, or does not take such a statement.
    Interpreted,
    /// The cache looked the statement up, and left it to the interpreter.
    Rejected,
    Replayed,
    Compiled,
    /// OPTION COMPILE is on, and has left the statement to the interpreter.
    LeftAsText,
}

impl Service {
    pub fn under_compiler(is_compiled: bool) -> Self {
        if is_compiled {
            Self::Compiled
        } else {
            Self::LeftAsText
        }
    }

    /// Whether the board goes from statement to statement without passing over the text.
    pub(super) fn is_in_stream(self) -> bool {
        matches!(self, Self::Compiled | Self::LeftAsText)
    }
}

/// Walks a statement as the firmware does, and tallies what that does.
pub(super) struct Tallier<'a> {
    pub runtime: &'a Runtime,
    pub program: &'a Program,
    pub lines: &'a [StoredLine],
    pub globals: &'a GlobalTable,
    pub shape: ShapeId,
    /// The stored text that holds the expressions being walked.
    pub bytes: Rc<[StoredByte]>,
    /// What does the part that is being walked.
    pub executor: Executor,
    /// Whether the firmware stores names as symbols, and has an index of routines and labels.
    pub stores_symbols: bool,
    /// Whether that part belongs to a keyword that does not read symbols.
    pub spells_names: bool,
    /// The share of the executions that come to what is being walked.
    pub share: f64,
    pub tally: Tally,
    /// Each use of a local. After the walk, only those that a call makes it bind again.
    pub locals: Vec<Name>,
    /// Each name that the interpreter looks up or makes.
    pub names: Vec<Name>,
    pub calls_by_name: bool,
}

impl<'a> Tallier<'a> {
    pub fn new(
        runtime: &'a Runtime,
        program: &'a Program,
        lines: &'a [StoredLine],
        globals: &'a GlobalTable,
        shape: ShapeId,
    ) -> Self {
        Self {
            runtime,
            program,
            lines,
            globals,
            shape,
            bytes: Rc::new([]),
            executor: Executor::Interpreter,
            stores_symbols: runtime.firmware().has(Change::Symbols),
            spells_names: false,
            share: 1.0,
            tally: Tally::default(),
            locals: Vec::new(),
            names: Vec::new(),
            calls_by_name: false,
        }
    }

    pub fn add(&mut self, term: Term, count: f64) {
        let executor = self.executor;
        self.tally.add(Item { term, executor }, count * self.share);
    }

    /// Whether what is being walked is read from the program's text.
    pub fn reads_text(&self) -> bool {
        self.executor == Executor::Interpreter
    }

    /// Whether a name is searched for by its letters.
    pub fn searches_names(&self) -> bool {
        self.reads_text() && (self.spells_names || !self.runtime.uses_symbols())
    }

    pub fn count(&mut self, term: Term) {
        self.add(term, 1.0);
    }

    /// Adds what the interpreter does even for a statement that is replayed.
    pub fn add_interpreted(&mut self, term: Term, count: f64) {
        self.tally.add(term, count * self.share);
    }

    pub fn name_length(&self, name: Name) -> f64 {
        self.program.names.text(name).len() as f64
    }

    pub fn is_in_routine(&self) -> bool {
        self.shape != ShapeId::TOP
    }

    /// Tallies one execution of a statement, without what depends on where it leads.
    pub fn statement(&mut self, at: StatementId, service: Service) {
        let statement = self.program.statement(at);
        let bytes: Rc<[StoredByte]> = self.stored(statement).into();
        self.bytes = Rc::clone(&bytes);
        if !statement.continues && !service.is_in_stream() {
            self.lead_in(at);
        }
        if statement.counted && !service.is_in_stream() {
            self.add(Term::StatementByte, bytes.len() as f64);
        }
        match service {
            Service::Interpreted => {}
            Service::Rejected => self.count(Term::Rejected),
            // The interpreter evaluates a SELECT's selector in any case.
            Service::Replayed if matches!(statement.kind, StatementKind::Select(_)) => {}
            Service::Replayed => self.executor = Executor::TraceCache,
            Service::Compiled => return self.compiled(at, statement),
            Service::LeftAsText => self.add(Term::LeftAsText, statement.counted.into()),
        }
        let own = arguments(within(&bytes, statement.span));
        let keeps_locals = self.action(at, statement, own);
        if self.stores_symbols {
            // Its locals are on a stack, where no search passes those of other calls.
            self.names.clear();
            self.locals.clear();
        } else if !keeps_locals && self.reads_text() {
            self.locals.clear();
        }
    }

    /// Tallies what a statement does with `own`, its text. Returns whether it keeps its locals
    /// bound even without the cache.
    pub(super) fn action(
        &mut self,
        at: StatementId,
        statement: &Statement,
        own: &[StoredByte],
    ) -> bool {
        use StatementKind as Kind;
        match &statement.kind {
            Kind::Invalid(_) | Kind::Finish | Kind::Return | Kind::EndFunction => {}
            Kind::Next(_) => self.next(at),
            Kind::Nothing => self.count(match statement.command {
                "Data" => Term::Data,
                "EndIf" | "End If" => Term::EndIf,
                "End Select" => Term::EndSelect,
                _ => Term::Rem,
            }),
            Kind::Skip { to, .. } => self.skip(at, statement, *to),
            Kind::Let(target, value) => self.assignment(target, value, own),
            Kind::Inc(target, step) => self.increment(target, step.as_ref(), own),
            Kind::If { condition, .. } => self.test_of_if(at, condition, own),
            Kind::For(header) => self.start_of_for(at, header, own),
            Kind::Do { test, exit } => self.start_of_do(at, test.as_ref(), *exit, own),
            Kind::Loop { test, body } => return self.end_of_do(test.as_ref(), *body, own),
            Kind::Select(select) => {
                self.punctuation(own);
                self.expression(&select.selector);
            }
            Kind::Goto(target) => self.goto(at, target),
            Kind::Gosub(target) => {
                self.add_interpreted(Term::Gosub, 1.0);
                self.jump(target);
            }
            Kind::On {
                selector,
                targets,
                gosub,
            } => {
                self.list(Term::On, own);
                self.expression_as(selector, Scalar::Int);
                self.add(Term::Gosub, f64::from(*gosub));
                self.share = 1.0 / targets.len().max(1) as f64;
                for target in targets {
                    self.jump(target);
                }
            }
            Kind::Restore(point) => self.restore(point),
            Kind::Sub(call) => {
                let list = match statement.command {
                    "" => after_name(own),
                    _ => own,
                };
                self.split(list);
                self.punctuation(list);
                self.call(call);
            }
            Kind::Declare(storage, declarations) => {
                let list = self.without_type_word(own);
                self.list(Term::Declare, list);
                for declaration in declarations {
                    self.declaration(*storage, declaration);
                }
            }
            Kind::Const(constants) => {
                self.list(Term::Declare, own);
                for constant in constants {
                    let ty = self.expression(&constant.value);
                    self.new_variable(constant.name, ty);
                }
            }
            Kind::Read(targets) => {
                self.list(Term::Read, own);
                self.spells_names = self.stores_symbols;
                for target in targets {
                    self.variable(target);
                }
            }
            Kind::Print(print) => self.print(print, own),
            Kind::Redim { .. } => self.unmeasured(Term::OtherCommand, statement, own),
            Kind::Input(_) => self.unmeasured(Term::Input, statement, own),
            Kind::Execute(_) => self.unmeasured(Term::Execute, statement, own),
            Kind::Builtin(call) => {
                if call.arguments.len() > 1 {
                    self.split(own);
                }
                self.punctuation(own);
                self.builtin(call);
            }
        }
        false
    }

    /// Tallies a command whose text is cut into arguments and evaluated.
    fn list(&mut self, command: Term, own: &[StoredByte]) {
        self.count(command);
        if self.reads_text() {
            self.split(own);
            self.punctuation(own);
        }
    }

    fn unmeasured(&mut self, command: Term, statement: &Statement, own: &[StoredByte]) {
        self.list(command, own);
        self.spells_names = self.stores_symbols;
        statement.for_each_child(&mut |child| match child {
            Node::Expression(expression) => _ = self.expression(expression),
            Node::Variable(variable) => _ = self.variable(variable),
            Node::Routine(_) | Node::Builtin(_) => {}
        });
    }

    fn assignment(&mut self, target: &Variable, value: &Expression, own: &[StoredByte]) {
        self.count(Term::Let);
        self.punctuation(own);
        if self.searches_names() {
            self.add(Term::TargetNameByte, self.name_length(target.name));
        }
        if self.reads_text() && self.bytes.iter().any(|byte| byte.kind == ByteKind::Comment) {
            self.count(Term::TrailingComment);
        }
        let wanted = self.variable(target);
        let ty = self.expression(value);
        self.convert(self.as_compiled(value, ty, wanted), wanted);
        match (ty, wanted) {
            (Scalar::Text, _) => self.count(Term::LetText),
            (Scalar::Float, Scalar::Int) => self.count(Term::RoundedStore),
            _ => {}
        }
    }

    fn increment(&mut self, target: &Variable, step: Option<&Expression>, own: &[StoredByte]) {
        self.list(Term::Inc, own);
        let ty = self.variable(target);
        if ty == Scalar::Float {
            self.count(Term::FloatAdd);
        }
        if let Some(step) = step {
            self.count(Term::IncStep);
            self.expression_as(step, ty);
        }
    }

    /// The whole of an IF is cut up, as far as its first colon, even when the cache has its test.
    fn test_of_if(&mut self, at: StatementId, condition: &Expression, own: &[StoredByte]) {
        let statement = self.program.statement(at);
        let bytes = Rc::clone(&self.bytes);
        self.split(arguments(&bytes));
        let kind = if matches!(statement.command, "ElseIf" | "Else If") {
            Term::ElseIf
        } else if self.program.statement(at.next()).continues {
            Term::If
        } else {
            Term::BlockIf
        };
        self.add_interpreted(kind, 1.0);
        if kind == Term::If && self.stores_symbols {
            self.add(Term::LineIfByte, arguments(&bytes).len() as f64);
        }
        self.condition(condition, own);
    }

    fn condition(&mut self, condition: &Expression, own: &[StoredByte]) {
        self.count(Term::Condition);
        self.punctuation(own);
        self.expression(condition);
    }

    fn start_of_for(&mut self, at: StatementId, header: &For, own: &[StoredByte]) {
        self.list(Term::For, own);
        let ty = self.variable(&header.variable);
        if ty == Scalar::Float {
            self.count(Term::FloatFor);
        }
        self.expression_as(&header.start, ty);
        self.expression_as(&header.limit, ty);
        if let Some(step) = &header.step {
            self.count(Term::ForStep);
            self.expression_as(step, ty);
        }
        self.scan(at.next(), header.exit);
    }

    fn next(&mut self, at: StatementId) {
        let StatementKind::Next(loops) = &self.program.statement(at).kind else {
            return;
        };
        self.count(Term::Next);
        if let Some(id) = loops.first()
            && let Some(entry) = self.program.loops.get(id.0 as usize)
            && let StatementKind::For(header) = &self.program.statement(entry.statement).kind
            && self.type_of(&header.variable) == Scalar::Float
        {
            self.count(Term::FloatNext);
        }
    }

    pub(super) fn written_test<'t>(&self, test: Option<&'t LoopTest>) -> Option<&'t Expression> {
        written_condition(self.runtime.library(), &test?.condition)
    }

    /// Returns the variable of a test that the firmware prepares as its DO starts.
    fn fast_variable<'t>(&self, condition: &'t Expression) -> Option<&'t Variable> {
        let mut found = None;
        let has_fast_do = self.runtime.firmware().has(Change::FastDo);
        if has_fast_do && has_fast_condition(self.runtime, self.shape, condition) {
            condition.visit(&mut |node| {
                if let Node::Variable(variable) = node {
                    found.get_or_insert(variable);
                }
            });
        }
        found
    }

    fn start_of_do(
        &mut self,
        at: StatementId,
        test: Option<&LoopTest>,
        exit: StatementId,
        own: &[StoredByte],
    ) {
        self.add_interpreted(Term::Do, 1.0);
        self.scan(at.next(), exit);
        let end = self.program.statement(StatementId(exit.0 - 1));
        if let StatementKind::Loop { test, .. } = &end.kind
            && let Some(condition) = self.written_test(test.as_ref())
        {
            let setup = match self.fast_variable(condition) {
                Some(variable) if variable.suffix.is_none() => Term::FastDoWithoutSuffix,
                Some(_) => Term::FastDo,
                None => Term::SlowDo,
            };
            self.add_interpreted(setup, 1.0);
        }
        if let Some(condition) = self.written_test(test) {
            self.condition(condition, own);
        }
    }

    /// Returns whether the test is a fast one.
    fn end_of_do(
        &mut self,
        test: Option<&LoopTest>,
        body: StatementId,
        own: &[StoredByte],
    ) -> bool {
        self.add_interpreted(Term::Loop, 1.0);
        let Some(condition) = self.written_test(test) else {
            return false;
        };
        if let Some(variable) = self.fast_variable(condition) {
            self.add_interpreted(Term::FastLoop, 1.0);
            if self.is_local(variable) {
                self.locals.push(variable.name);
            }
            return true;
        }
        let start = self.program.statement(StatementId(body.0 - 1));
        if let StatementKind::Do { test: Some(_), .. } = start.kind {
            let bytes: Rc<[StoredByte]> = self.stored(start).into();
            self.bytes = Rc::clone(&bytes);
            self.condition(condition, arguments(&bytes));
        } else {
            self.condition(condition, own);
        }
        false
    }

    fn restore(&mut self, point: &RestorePoint) {
        self.add_interpreted(Term::Restore, 1.0);
        match point {
            RestorePoint::Start => {}
            RestorePoint::Fixed(target) => self.jump(target),
            RestorePoint::Named(name) => match self.program.label(name.name) {
                Some(label) => self.jump(&Target::Known(label)),
                None => _ = self.variable(name),
            },
            RestorePoint::Computed(value) => _ = self.expression(value),
        }
    }

    fn print(&mut self, print: &Print, own: &[StoredByte]) {
        self.list(Term::Print, own);
        if let Some(channel) = &print.channel {
            self.expression_as(channel, Scalar::Int);
        }
        for item in &print.items {
            if let PrintItem::Value(value) = item {
                self.expression(value);
            }
        }
    }
}
