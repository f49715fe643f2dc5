//! What a debugger may do with a run that it has stopped.

use super::items::{describe_value, spelling};
use super::{Description, Frame, Item};
use crate::Engine;
use crate::interpret::{Found, Missing, reading_of};
use hotline_host::Instant;
use hotline_runtime::storage::{Binding, Scope};
use hotline_runtime::{Result, Runtime, Value, fail, fault, syntax_fault};
use hotline_syntax::{Expression, ExpressionKind, Name, Node, Span, StatementKind};

/// A stopped run. Its methods count frames from 0 for the outermost.
pub struct Inspector<'a> {
    pub(super) engine: &'a mut Engine,
}

impl Inspector<'_> {
    pub fn runtime(&self) -> &Runtime {
        &self.engine.runtime
    }

    pub fn frames(&self) -> &[Frame] {
        self.engine.debugging.as_ref().map_or(&[], |it| &it.frames)
    }

    /// Brings the window, the console and the files up to date.
    pub fn flush(&mut self) -> Result<()> {
        self.engine.runtime.flush_output()
    }

    fn scope(&self, frame: usize) -> Result<Scope> {
        let frame = self.frames().get(frame);
        Ok(frame.ok_or_else(|| fault("There is no such call"))?.scope)
    }

    fn named(&self, name: Name, binding: Binding, scope: Scope) -> (String, Item) {
        let runtime = self.runtime();
        let needs_suffix = !binding.kind.accepts(None, runtime.options().default_type);
        let suffix = binding.kind.ty.scalar().filter(|_| needs_suffix);
        let item = Item::of(runtime, binding, scope.frame);
        (spelling(runtime, name, suffix), item)
    }

    /// Returns a call's own variables, in the order of their declaration.
    pub fn locals(&self, frame: usize) -> Result<Vec<(String, Item)>> {
        let scope = self.scope(frame)?;
        let locals = self.runtime().shapes().locals(scope.shape);
        let mut all: Vec<_> = locals
            .map(|it| self.named(it.name, it.binding, scope))
            .collect();
        all.reverse();
        Ok(all)
    }

    /// Returns the global variables, in the order of their names.
    pub fn globals(&self) -> Result<Vec<(String, Item)>> {
        let scope = self.scope(0)?;
        let globals = self.runtime().globals().all();
        let mut all: Vec<_> = globals
            .map(|(name, it)| self.named(name, it, scope))
            .collect();
        all.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(all)
    }

    /// Describes a variable, a whole array or the value of any expression.
    pub fn evaluate(&mut self, frame: usize, text: &str) -> Result<Description> {
        if let Some(item) = self.find(frame, text)? {
            return Ok(item.describe(self.runtime()));
        }
        self.with_value(frame, text, |runtime, value| {
            Ok(describe_value(runtime, value))
        })
    }

    pub fn is_true(&mut self, frame: usize, condition: &str) -> Result<bool> {
        self.with_value(frame, condition, |_, value| Ok(value.float()? != 0.0))
    }

    /// Finds the variable, element or member that a text names, unless it is some other expression.
    pub fn find(&mut self, frame: usize, text: &str) -> Result<Option<Item>> {
        let scope = self.scope(frame)?;
        let runtime = self.runtime();
        // A lone name needs neither its suffix nor an array's brackets.
        let bare = text.trim().trim_end_matches(['$', '%', '!']);
        let name = runtime.program().names.find(bare);
        if let Some(binding) = name.and_then(|name| runtime.lookup(scope.shape, name)) {
            return Ok(Some(Item::of(runtime, binding, scope.frame)));
        }
        let ExpressionKind::Variable(variable) = self.parse(frame, text)?.kind else {
            return Ok(None);
        };
        let found = self.unobtrusively(|engine| engine.find(scope, &variable, Missing::Fail))?;
        Ok(Some(match found {
            Found::Place(place) => Item::Single(place),
            Found::Array(array) => Item::Array(array),
        }))
    }

    /// Assigns the value of an expression.
    pub fn assign(&mut self, frame: usize, target: Item, text: &str) -> Result<()> {
        let Item::Single(place) = target else {
            fail!("Set the elements of an array one by one");
        };
        let mut has_call = false;
        self.parse(frame, text)?
            .visit(&mut |node| has_call |= runs_code(node));
        if has_call {
            // It could erase the target.
            fail!("A new value cannot call a FUNCTION");
        }
        self.with_value(frame, text, |runtime, value| runtime.store(place, value))
    }

    /// Runs an assignment, an INC, a PRINT or a call of a SUB. Returns false for any other text.
    pub fn execute(&mut self, frame: usize, text: &str) -> Result<bool> {
        let mut scope = self.scope(frame)?;
        let runtime = self.runtime();
        let vocabulary = &runtime.library().vocabulary;
        let parsed =
            runtime
                .program()
                .parse_statement(text.as_bytes(), Span::default(), vocabulary);
        let [statement] = &parsed[..] else {
            return Ok(false);
        };
        match statement.kind {
            StatementKind::Let(..) | StatementKind::Inc(..) => {}
            StatementKind::Print(_) | StatementKind::Sub(_) => {}
            _ => return Ok(false),
        }
        let mut outcome = Ok(());
        statement
            .visit(&mut |node| outcome = outcome.clone().and_then(|()| self.check(frame, node)));
        outcome?;
        self.unobtrusively(|engine| engine.execute(&mut scope, statement))?;
        Ok(true)
    }

    fn parse(&self, frame: usize, text: &str) -> Result<Expression> {
        let runtime = self.runtime();
        let vocabulary = &runtime.library().vocabulary;
        let parsed =
            runtime
                .program()
                .parse_expression(text.as_bytes(), Span::default(), vocabulary);
        let expression = parsed.map_err(|error| syntax_fault(&error))?;
        let mut outcome = Ok(());
        expression
            .visit(&mut |node| outcome = outcome.clone().and_then(|()| self.check(frame, node)));
        outcome.map(|()| expression)
    }

    /// Refuses what would harm the run: making a variable by naming it, and a call from an outer
    /// frame, which would be laid over the frames above that one.
    fn check(&self, frame: usize, node: Node) -> Result<()> {
        let runtime = self.runtime();
        let shape = self.scope(frame)?.shape;
        if let Node::Variable(variable) = node {
            let reading = reading_of(runtime, shape, variable);
            // The two readings of a dotted name are both visited, and only one need exist.
            let is_second_reading = variable.indices.is_none() && !variable.members.is_empty();
            if runtime.lookup(shape, reading.name).is_none() && !is_second_reading {
                fail!("Cannot find {}", runtime.program().names.text(reading.name));
            }
        }
        if runs_code(node) && frame + 1 < self.frames().len() {
            fail!("Routines can be called only from the innermost call");
        }
        Ok(())
    }

    fn with_value<T>(
        &mut self,
        frame: usize,
        text: &str,
        action: impl FnOnce(&mut Runtime, Value) -> Result<T>,
    ) -> Result<T> {
        let scope = self.scope(frame)?;
        let expression = self.parse(frame, text)?;
        self.unobtrusively(|engine| {
            let value = engine.evaluate(scope, &expression)?;
            action(&mut engine.runtime, value)
        })
    }

    /// Does some work, and leaves ON ERROR and the temporary strings as the program had them.
    fn unobtrusively<T>(&mut self, work: impl FnOnce(&mut Engine) -> Result<T>) -> Result<T> {
        let engine = &mut *self.engine;
        if let Some(debugging) = &mut engine.debugging {
            debugging.evaluation_start = Instant::now();
        }
        let errors = engine.runtime.save_error_state();
        let mark = engine.runtime.scratch().mark();
        engine.runtime.set_error_skip(0);
        let outcome = work(engine);
        engine.runtime.scratch_mut().release(mark);
        engine.runtime.restore_error_state(&errors);
        outcome
    }
}

/// Whether evaluating a node may run statements of the program.
fn runs_code(node: Node) -> bool {
    match node {
        Node::Expression(expression) => matches!(expression.kind, ExpressionKind::Eval(_)),
        Node::Routine(_) => true,
        Node::Variable(_) | Node::Builtin(_) => false,
    }
}
