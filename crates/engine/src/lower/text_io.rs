//! PRINT, READ and RESTORE.

use super::control::known;
use super::places::Bound;
use super::requests::Given;
use super::{Lower, Lowered, Lowering, Unsupported};
use crate::analysis::uses_devices;
use crate::tiers::{Site, Work};
use hotline_ir::{Binary, Condition, Operand, Writes};
use hotline_runtime::{Arg, Effect, Inline, Returns};
use hotline_syntax::*;

impl Lowering<'_> {
    /// All the items are evaluated first, so none but a TAB may depend on the column or print by itself.
    pub(super) fn print(&mut self, print: &Print) -> Lower<()> {
        let channel = print.channel.as_ref().map(|channel| self.expression_as(channel, Scalar::Int));
        let mut given = vec![Given::Value(channel.unwrap_or(Ok(Lowered::Int(Operand::Int(0))))?)];
        for item in &print.items {
            given.push(match item {
                PrintItem::Value(value) => self.printed(value)?,
                PrintItem::Tab => Given::Fixed(Arg::Omitted),
            });
        }
        self.request(Work::Print { ends_line: print.ends_line }, Effect::Devices, given, None).map(drop)
    }

    fn printed(&mut self, value: &Expression) -> Lower<Given> {
        if let ExpressionKind::Builtin(call) = &value.kind
            && let builtin = self.runtime.library.get(call.builtin)
            && let (Some(Inline::Tab), [Argument::Value(column, _)]) = (builtin.inline, &call.arguments[..])
        {
            self.check_leaves_devices_alone(column)?;
            return self.blaming(call.span, |lowering| lowering.tab(column));
        }
        self.check_leaves_devices_alone(value)?;
        match self.expression(value)? {
            Lowered::Structure(..) => Err(Unsupported::FAILS),
            value => Ok(Given::Value(self.settled(value))),
        }
    }

    /// Whether TAB(255) fails depends on the column, so that is left to the interpreter too.
    fn tab(&mut self, column: &Expression) -> Lower<Given> {
        let column = self.expression_as(column, Scalar::Int).and_then(|column| self.int(column))?;
        let from_zero = self.ir.binary(Binary::Subtract, column, 1);
        if !self.now.can_retry && !matches!(column, Operand::Int(1..255)) {
            return Err(Unsupported("its TAB may fail after an effect"));
        }
        self.assume(Condition::Below, from_zero, 254);
        Ok(Given::Column(column))
    }

    fn check_leaves_devices_alone(&self, value: &Expression) -> Lower<()> {
        let mut uses_them = false;
        value.visit(&mut |node| {
            uses_them |= match node {
                Node::Builtin(call) => uses_devices(self.runtime.library.get(call.builtin)),
                Node::Routine(RoutineCall { callee: Callee::Known(id), .. }) => {
                    self.analysis.may_use_devices(self.program.routine(*id).body)
                }
                _ => false,
            }
        });
        if uses_them { Err(Unsupported("what it prints may use the console")) } else { Ok(()) }
    }

    pub(super) fn read(&mut self, variables: &[Variable]) -> Lower<()> {
        let place = |variable| match self.find(variable)? {
            Bound::Array(_) => Err(Unsupported("it reads a whole array")),
            place => Ok(Given::Bound(place)),
        };
        let given = variables.iter().map(place).collect::<Lower<_>>()?;
        if !self.now.can_retry {
            return Err(Unsupported("its DATA is computed, or runs out"));
        }
        let failed = self.retry();
        let were_read = self.request(Work::Read, Effect::Devices, given, Some(Returns::Int))?;
        let were_read = self.int(were_read)?;
        self.ir.guard(Condition::NotEqual, were_read, 0, failed);
        Ok(())
    }

    pub(super) fn restore(&mut self, point: &RestorePoint) -> Lower<()> {
        const COMPUTED: Unsupported = Unsupported("its place is computed");
        let (from, label) = match point {
            RestorePoint::Start => (StatementId(0), None),
            RestorePoint::Fixed(target) => (known(target)?, None),
            RestorePoint::Named(Variable { name, .. })
                if self.now.can_retry && self.runtime.lookup(self.now.shape, *name).is_none() =>
            {
                (self.program.label(*name).ok_or(COMPUTED)?, Some(*name))
            }
            _ => return Err(COMPUTED),
        };
        let site = self.tiers.add_site(Site::Restore { next: self.runtime.first_data_from(from), label });
        let status = self.ir.service(site, 0, 0, Writes::default());
        if label.is_some() {
            self.check_status(status);
        }
        self.note_effect();
        Ok(())
    }
}
