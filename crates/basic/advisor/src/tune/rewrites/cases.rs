//! Writes the numbers of CONSTs into a SELECT's CASEs, which the cache takes only as literals.

use crate::tune::facts::Facts;
use crate::tune::lines::Replacement;
use hotline_syntax::{CaseTest, ExpressionKind, Select, Statement, StatementId, StatementKind};

/// Returns the replacements with which the cache takes a SELECT that it rejects.
pub(in crate::tune) fn with_literals(
    facts: &Facts,
    at: StatementId,
    select: &Select,
) -> Option<Vec<Replacement>> {
    let mut select = select.clone();
    let mut replacements = Vec::new();
    for arm in &mut select.arms {
        let values = match &mut arm.test {
            CaseTest::Value(value) => vec![value],
            CaseTest::Range(low, high) => vec![low, high],
            CaseTest::Is(steps) => steps.iter_mut().map(|(_, value)| value).collect(),
            CaseTest::Invalid(_) => return None,
        };
        for value in values {
            // A fraction would meet the cache's fault of cutting it short.
            let number = facts.whole_number(at, value)?;
            if let ExpressionKind::Variable(_) = value.kind {
                replacements.push((
                    value.span,
                    super::keeping_words_apart(facts, value.span, number.to_string()),
                ));
                value.kind = ExpressionKind::Int(number);
            }
        }
    }
    let is_of_numbers = facts.type_of(at, &select.selector)? != hotline_syntax::Scalar::Text;
    let rewritten = Statement {
        kind: StatementKind::Select(Box::new(select)),
        ..facts.program.statement(at).clone()
    };
    let verdict = facts.cacheability.verdict_in_place_of(at, &rewritten)?;
    (verdict.is_ok() && is_of_numbers && !replacements.is_empty()).then_some(replacements)
}
