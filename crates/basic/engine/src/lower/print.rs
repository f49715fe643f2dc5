//! Lowers PRINT to one call of the runtime.

use super::values::{Given, Lowered};
use super::{Lower, Lowering};
use crate::analysis::uses_devices;
use crate::compiled::{Unsupported, Work};
use hotline_ir::{Binary, Condition, Operand};
use hotline_runtime::{Arg, Effect, Inline};
use hotline_syntax::{
    Argument, Callee, Expression, ExpressionKind, Node, Print, PrintItem, Scalar,
};

impl Lowering<'_> {
    /// All the items are evaluated first, so none but a TAB may depend on the column or print by
    /// itself.
    pub(super) fn print(&mut self, print: &Print) -> Lower<()> {
        let channel = match &print.channel {
            Some(channel) => self.expression_as(channel, Scalar::Int)?,
            None => Lowered::Int(Operand::Int(0)),
        };
        let mut given = vec![Given::Value(channel)];
        for item in &print.items {
            given.push(match item {
                PrintItem::Value(value) => self.printed(value)?,
                PrintItem::Tab => Given::Fixed(Arg::Omitted),
            });
        }
        let ends_line = print.ends_line;
        self.call_runtime(Work::Print { ends_line }, Effect::Devices, given, None)?;
        Ok(())
    }

    fn printed(&mut self, value: &Expression) -> Lower<Given> {
        if let ExpressionKind::Builtin(call) = &value.kind
            && let builtin = self.runtime.library().get(call.builtin)
            && let (Some(Inline::Tab), [Argument::Value(column, _)]) =
                (builtin.inline, &call.arguments[..])
        {
            self.check_leaves_devices_alone(column)?;
            return self.with_error_span(call.span, |lowering| lowering.tab(column));
        }
        self.check_leaves_devices_alone(value)?;
        match self.expression(value)? {
            Lowered::Structure(..) => Err(Unsupported::Fails),
            value => Ok(Given::Value(self.settled(value))),
        }
    }

    /// Whether TAB(255) fails depends on the column, so that is left to the interpreter too.
    fn tab(&mut self, column: &Expression) -> Lower<Given> {
        let column = self.expression_as(column, Scalar::Int)?;
        let column = self.int(column)?;
        let from_zero = self.ir.binary(Binary::Subtract, column, 1);
        if !self.now.can_retry && !matches!(column, Operand::Int(1..255)) {
            return Err(Unsupported::Because("its TAB may fail after an effect"));
        }
        self.assume(Condition::Below, from_zero, 254);
        Ok(Given::Column(column))
    }

    fn check_leaves_devices_alone(&self, value: &Expression) -> Lower<()> {
        // An interrupt in a FUNCTION could find the column elsewhere than in the interpreter. Only
        // in a metered run does it come at a statement that can be foreseen.
        let interrupts_matter = self.is_metered() && self.analysis.interrupts_may_use_devices();
        let may_use_them =
            |id| interrupts_matter || self.analysis.may_use_devices(self.program.routine(id).body);
        let mut uses_them = false;
        self.visit_with_hot_texts(Node::Expression(value), &mut |node| {
            uses_them |= match node {
                Node::Builtin(call) => uses_devices(self.runtime.library().get(call.builtin)),
                Node::Routine(call) => match &call.callee {
                    Callee::Known(id) => may_use_them(*id),
                    Callee::Named(name) => {
                        let hot = self.parsed.routines.hot(name.span);
                        hot.iter()
                            .any(|parsed| may_use_them(parsed.meaning.routine))
                    }
                },
                _ => false,
            }
        });
        if uses_them {
            Err(Unsupported::Because("what it prints may use the console"))
        } else {
            Ok(())
        }
    }
}
