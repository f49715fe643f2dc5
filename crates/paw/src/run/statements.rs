//! Carries out a statement, whether it was just parsed or is part of a plan.

use super::{Exit, Handler, Holes, LogLevel, Outcome, Role, Scope, Stream, Task, Variable};
use crate::syntax::{Arguments, Binding, Block, Command, Statement, Target, Term};
use crate::value::{List, Named, Text, Value};
use hotline_host::Tier;
use hotline_report::wording::printable;
use std::mem;

impl Task<'_> {
    pub fn execute(&mut self, command: &Command, statement: &Statement, holes: Holes) -> Outcome {
        self.at = command.at;
        let braces_succeeded = self.note_braces(holes.base);
        match statement {
            Statement::Nothing => Ok(true),
            Statement::Assign(Target::Variable(variable), term) => {
                let value = self.evaluate(term, holes);
                Ok(self.assign(variable, value, braces_succeeded))
            }
            Statement::Assign(target, term) => {
                Ok(self.assign_indirectly(target, term, holes, braces_succeeded))
            }
            Statement::Fetch(term) | Statement::Test(term) => {
                let value = self.evaluate(term, holes);
                let status =
                    matches!(statement, Statement::Fetch(_)) || matches!(value, Value::True);
                self.set_result(value);
                Ok(status)
            }
            Statement::Call {
                name,
                cache,
                arguments,
            } => self.with_arguments(arguments, holes, |task, values, named| {
                let handler = if holes.substituted {
                    task.handler_of(command, name)
                } else {
                    task.cached_handler(name, cache)
                };
                task.invoke_named(name, handler, values, named, &arguments.positional)
            }),
            Statement::Apply(head, arguments) => self.apply(command, head, arguments, holes),
        }
    }

    /// Returns whether the command's braces all succeeded, and records that for `get_substatus`.
    #[inline]
    pub fn note_braces(&mut self, base: usize) -> bool {
        let braces = self.temporaries.get(base..).unwrap_or_default();
        let succeeded = braces.iter().all(|brace| brace.succeeded);
        if !braces.is_empty() && !self.frame.in_brace {
            self.frame.braces_succeeded = succeeded;
        }
        succeeded
    }

    /// Assigns, and returns the status. An assignment fails if one of its braces did, but assigns
    /// all the same. The word `undefined` deletes the variable.
    #[inline]
    pub fn assign(&mut self, variable: &Variable, value: Value, braces_succeeded: bool) -> bool {
        if value.is_word_undefined() {
            *self.frame.variables.slot_mut(variable) = None;
            return true;
        }
        self.frame.variables.set(variable, value.clone());
        self.frame.result = Some(value);
        braces_succeeded
    }

    #[inline(never)]
    fn assign_indirectly(
        &mut self,
        target: &Target,
        term: &Term,
        holes: Holes,
        braces_succeeded: bool,
    ) -> bool {
        let names = if let Target::Computed(names) = target {
            self.evaluate(names, holes)
        } else {
            Value::Nil
        };
        let value = self.evaluate(term, holes);
        match (target, &names) {
            (Target::Pattern(bindings), _) => self.unpack(bindings, &value),
            (_, Value::Block(block)) => {
                self.unpack(&Binding::pattern(&block.text, 0..block.text.len()), &value)
            }
            (_, Value::List(names)) => {
                let bind = |name: &Value| Binding {
                    key: None,
                    variable: Variable::new(name.to_text()),
                };
                self.unpack(&names.items().iter().map(bind).collect::<Vec<_>>(), &value);
            }
            _ => return self.assign(&Variable::new(names.to_text()), value, braces_succeeded),
        }
        self.set_result(value);
        true
    }

    pub fn unpack(&mut self, bindings: &[Binding], value: &Value) {
        let list = value
            .to_list()
            .unwrap_or_else(|| List::from(vec![value.clone()]));
        let items = list.items();
        let mut items = items.iter();
        for Binding { key, variable } in bindings {
            let item = match key {
                Some(key) => list.named().get(key),
                None => items.next(),
            };
            self.frame
                .variables
                .set(variable, item.cloned().unwrap_or(Value::Nil));
        }
    }

    #[inline]
    fn with_arguments(
        &mut self,
        arguments: &Arguments,
        holes: Holes,
        call: impl FnOnce(&mut Self, &mut Vec<Value>, Named) -> Outcome,
    ) -> Outcome {
        let mut values = self.spare_arguments.pop().unwrap_or_default();
        let mut named = Named::default();
        for term in &arguments.positional {
            values.push(self.evaluate(term, holes));
        }
        for (key, term) in &arguments.named {
            let key = self.evaluate(key, holes).to_text();
            named.insert(key, self.evaluate(term, holes));
        }
        let outcome = call(self, &mut values, named);
        values.clear();
        self.spare_arguments.push(values);
        outcome
    }

    /// Finds the handler of a name that substitution may have made. The bytecode tier caches only a
    /// name that is written out.
    fn handler_of(&self, command: &Command, name: &Text) -> Option<Handler> {
        match self.shared.options.tiering.highest {
            Tier::Native => self.inline_handler(name, &command.handlers),
            Tier::Bytecode if command.text.as_str().starts_with(&**name) => {
                self.inline_handler(name, &command.handlers)
            }
            _ => self.look_up(name),
        }
    }

    #[inline]
    fn invoke_named(
        &mut self,
        name: &str,
        handler: Option<Handler>,
        values: &mut Vec<Value>,
        named: Named,
        written: &[Term],
    ) -> Outcome {
        match handler {
            Some(handler) => self.invoke(&handler, values, named, written),
            None => Ok(self.unknown_command(name)),
        }
    }

    #[cold]
    fn unknown_command(&mut self, name: &str) -> bool {
        if let Some(module) = self.frame.environment.missing_module(name) {
            // The reference implementation prints this as it looks for a macro, and again for a
            // command.
            let note = format!("[ERROR] Module not found: {}\n", printable(module));
            self.shared
                .console
                .borrow_mut()
                .write(Stream::Errors, &note.repeat(2));
        }
        let mut message = format!("Unknown command: {}", printable(name));
        // Only a plain space ends a command's name, and the message would not show the difference.
        let is_unusual_space = |character: char| character.is_whitespace() && !character.is_ascii();
        if let Some(at) = name.find(is_unusual_space) {
            let character = hotline_text::describe_character(&name.as_bytes()[at..]);
            message += &format!(" (it holds {character})");
        }
        self.log(LogLevel::Fatal, &["command"], &message, Some(self.at));
        self.frame.result = Some(Value::Undefined);
        false
    }

    #[inline(never)]
    fn apply(
        &mut self,
        command: &Command,
        head: &Term,
        arguments: &Arguments,
        holes: Holes,
    ) -> Outcome {
        let head = self.evaluate(head, holes);
        self.with_arguments(arguments, holes, |task, values, named| {
            let (name, handler) = match &head {
                Value::Block(block) => return task.apply_block(block, values, named),
                Value::Macro(callee) => {
                    return task.invoke(&Handler::Macro(callee.clone()), values, named, &[]);
                }
                Value::Command(handler) => {
                    return task.invoke(handler, values, named, &arguments.positional);
                }
                Value::Symbol(name) => (name.clone(), task.handler_of(command, name)),
                other => (other.to_text(), None),
            };
            task.invoke_named(&name, handler, values, named, &arguments.positional)
        })
    }

    /// Runs a block in this frame. Without arguments of its own it sees the macro's.
    fn apply_block(&mut self, block: &Block, values: &mut Vec<Value>, mut named: Named) -> Outcome {
        let run = |task: &mut Self, scope| {
            task.step()?;
            task.nested(|task| task.in_scope(scope, |task| task.run_block(block, Role::Script)))
        };
        if values.is_empty() && named.is_empty() {
            let scope = match self.frame.scope {
                Scope::Arguments => Scope::Arguments,
                Scope::None | Scope::Lexical => Scope::None,
            };
            return run(self, scope);
        }
        let mut exchange = |task: &mut Self| {
            mem::swap(&mut task.frame.arguments, values);
            mem::swap(&mut task.frame.named, &mut named);
        };
        exchange(self);
        let outcome = run(self, Scope::Arguments);
        exchange(self);
        outcome
    }

    #[inline]
    pub fn in_scope<T>(
        &mut self,
        scope: Scope,
        inner: impl FnOnce(&mut Self) -> Result<T, Exit>,
    ) -> Result<T, Exit> {
        let outer = mem::replace(&mut self.frame.scope, scope);
        let outcome = inner(self);
        self.frame.scope = outer;
        outcome
    }
}
