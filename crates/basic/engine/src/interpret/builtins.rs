//! Evaluates the arguments of a built-in, and calls it.

use super::{Found, Missing};
use crate::Engine;
use hotline_memory::Activity;
use hotline_runtime::storage::Scope;
use hotline_runtime::{Arg, Arguments, Builtin, Result, Role, Stop, Value, placed};
use hotline_syntax::{Argument, BuiltinCall, Expression, ExpressionKind};

impl Engine {
    pub(super) fn call_builtin(&mut self, scope: Scope, call: &BuiltinCall) -> Result<Value> {
        let builtin = self.runtime.library().get(call.builtin);
        let first = self.arguments.len();
        let mut outcome = self.push_arguments(scope, builtin, call).and_then(|()| {
            self.doing(Activity::Runtime, |engine| {
                let list = &engine.arguments[first..];
                let arguments = Arguments { list, scope };
                builtin.call(&mut engine.runtime, &arguments, &mut engine.request)
            })
        });
        if self.is_costed()
            && let Ok(result) = outcome
        {
            self.charge_builtin(builtin, first, result);
        }
        self.arguments.truncate(first);
        if builtin.role == Some(Role::AwaitsAnswer) && outcome.is_ok() {
            outcome = self.await_answer(scope);
        }
        outcome.map_err(|stop| placed(stop, call.span))
    }

    /// Waits, with interrupts running, until a button of the newest message box has been chosen.
    #[cold]
    fn await_answer(&mut self, scope: Scope) -> Result<Value> {
        let mut outcome = Ok(());
        while outcome.is_ok() && self.runtime.is_awaiting_answer() {
            outcome = self
                .doing(Activity::Runtime, |engine| engine.runtime.wait_for_answer())
                .and_then(|()| self.handle_interrupts(scope));
        }
        match outcome {
            Ok(()) => Ok(Value::Int(self.runtime.close_message_box(true))),
            Err(stop) => {
                // A run that ends here keeps the box in its last picture.
                let goes_on = self.runtime.is_catching_errors()
                    && matches!(&*stop, Stop::Error(fault) if fault.can_be_ignored);
                self.runtime.close_message_box(goes_on);
                Err(stop)
            }
        }
    }

    fn push_arguments(
        &mut self,
        scope: Scope,
        builtin: &Builtin,
        call: &BuiltinCall,
    ) -> Result<()> {
        for (at, argument) in call.arguments.iter().enumerate() {
            let arg = match argument {
                Argument::Value(
                    Expression {
                        kind: ExpressionKind::Text(pattern),
                        ..
                    },
                    _,
                ) if builtin.pattern_parameter.map(usize::from) == Some(at) => {
                    Arg::Value(self.runtime.new_text(pattern)?)
                }
                Argument::Value(value, Some(ty)) => {
                    Arg::Value(self.evaluate_as(scope, value, *ty)?)
                }
                Argument::Value(value, None) => Arg::Value(self.evaluate(scope, value)?),
                Argument::Variable(variable) => {
                    let is_array = variable
                        .indices
                        .as_ref()
                        .is_some_and(|indices| indices.is_empty());
                    let must_exist = is_array || builtin.needs_existing_variables;
                    let missing = if must_exist {
                        Missing::Fail
                    } else {
                        Missing::Create
                    };
                    match self.find(scope, variable, missing)? {
                        Found::Place(place) => Arg::Place(place),
                        Found::Array(array) => Arg::Array(array),
                    }
                }
                Argument::FirstElement(element) => {
                    Arg::Array(self.array_starting_at(scope, element)?)
                }
                Argument::Raw(text) => Arg::Raw(self.runtime.new_text(text)?.text()?),
                Argument::Omitted => Arg::Omitted,
                Argument::Word(word) => Arg::Word(*word),
                Argument::Name(name) => Arg::Name(*name),
                Argument::Handler(handler) => Arg::Handler(*handler),
            };
            self.arguments.push(arg);
        }
        if let Some(detail) = builtin.detail {
            let program = self.runtime.program().clone();
            let text = self.runtime.new_text(detail.text(&program, call))?;
            self.arguments.push(Arg::Raw(text.text()?));
        }
        Ok(())
    }
}
