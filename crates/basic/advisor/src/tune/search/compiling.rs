//! Tells whether OPTION COMPILE takes the statements of a line, in some way of writing it.

use super::{Layout, Options, Search};
use hotline_syntax::{Statement, StatementId, StatementKind};

impl Search<'_, '_> {
    pub(super) fn compiled_statements(
        &self,
        options: &Options,
        layout: &Layout,
    ) -> Vec<StatementId> {
        let mut compiled = Vec::new();
        for (index, &at) in options.line.statements.iter().enumerate() {
            if self.settings.compiles() && self.is_compiled(options, layout, index) {
                compiled.push(at);
            }
        }
        compiled
    }

    /// Whether all that stands in the place of one of the line's statements is compiled.
    pub(super) fn is_compiled(&self, options: &Options, layout: &Layout, index: usize) -> bool {
        let statements = &options.line.statements;
        let continues = |index: usize| {
            let statement = statements
                .get(index)
                .map(|&at| self.facts.program.statement(at));
            !layout.is_block && statement.is_some_and(|statement| statement.continues)
        };
        // The parts of a one-line IF are judged together.
        let mut first = index;
        while first > 0 && continues(first) {
            first -= 1;
        }
        let mut last = index;
        while continues(last + 1) {
            last += 1;
        }
        let mut parts = Vec::new();
        let mut own = 0..0;
        for each in first..=last {
            let start = parts.len();
            parts.extend(self.restated(options, layout, each));
            if each == index {
                own = start..parts.len();
            }
        }
        let check = self.facts.compile_check(statements[index]);
        own.all(|part| check.verdict_of_part(&parts, part).is_ok())
    }

    /// Returns the statements that stand in the place of one of the line's.
    fn restated(&self, options: &Options, layout: &Layout, index: usize) -> Vec<Statement> {
        let at = options.line.statements[index];
        let mut old = self.facts.program.statement(at).clone();
        let pick = layout.picks[index];
        if pick == 0 {
            return vec![old];
        }
        let new = options.variants[index][pick].statements(self.facts, at);
        let condition = match &mut old.kind {
            StatementKind::If { condition, .. } => condition,
            StatementKind::Do {
                test: Some(test), ..
            }
            | StatementKind::Loop {
                test: Some(test), ..
            } => &mut test.condition,
            _ => return new,
        };
        // A condition has been parsed as that of an IF.
        if let Some(StatementKind::If {
            condition: parsed, ..
        }) = new.first().map(|it| &it.kind)
        {
            *condition = parsed.clone();
        }
        vec![old]
    }
}
