//! SELECT CASE: a jump table where the cases are integers that lie close together, and otherwise
//! their tests in order.

use super::values::{Lowered, Test};
use super::{Lower, Lowering};
use crate::compiled::Unsupported;
use hotline_ir::{Binary, BlockId, Condition, Operand, Slice, Terminator, Unary};
use hotline_runtime::{Value, operators};
use hotline_syntax::{CaseTest, Comparison, Expression, ExpressionKind, Select, StatementId};
use rustc_hash::FxHashMap;

const MIN_TABLED_ARMS: usize = 4;
const MAX_TABLE_SIZE: i64 = 1024;

/// A case, as comparisons of the selector with integers. All of them must hold.
type Bounds = Vec<(Comparison, i64)>;

impl Lowering<'_> {
    pub(super) fn select(&mut self, select: &Select) -> Lower<()> {
        let selector = match self.expression(&select.selector)? {
            Lowered::Text(rope) => Lowered::Text(self.flattened(rope)?.into()),
            integral @ Lowered::Integral(_) => Lowered::Int(self.int(integral)?),
            Lowered::Structure(..) => return Err(Unsupported::Fails),
            other => self.settled(other),
        };
        if let Lowered::Text(rope) = &selector
            && let Some(texts) = self.constant_texts(select)
        {
            return self.select_by_text(select, rope.parts[0], &texts);
        }
        let bounds: Option<Vec<Bounds>> = select
            .arms
            .iter()
            .map(|arm| self.integral_bounds(&arm.test))
            .collect();
        let is_tabled = bounds
            .as_ref()
            .is_some_and(|bounds| self.jump_table(select, &selector, bounds));
        if bounds.is_none() && matches!(selector, Lowered::Either { .. }) {
            return Err(Unsupported::Because(
                "its selector's type is not known beforehand",
            ));
        }
        for arm in &select.arms {
            // An integer that is outside the table can only match an IS.
            if is_tabled
                && matches!(selector, Lowered::Int(_))
                && !matches!(arm.test, CaseTest::Is(_))
            {
                continue;
            }
            let next_arm = self.ir.block();
            self.case_test(&selector, &arm.test, next_arm)?;
            self.go_to(arm.body);
            self.ir.switch_to(next_arm);
        }
        self.go_to(select.otherwise);
        Ok(())
    }

    /// The text of each case, if every one is a literal or a CONST.
    fn constant_texts(&mut self, select: &Select) -> Option<Vec<Vec<u8>>> {
        let mut texts = Vec::new();
        for arm in &select.arms {
            let CaseTest::Value(value) = &arm.test else {
                return None;
            };
            texts.push(match &value.kind {
                ExpressionKind::Text(written) => self.runtime.literal(written).ok()?.to_vec(),
                ExpressionKind::Variable(variable) => {
                    let text = self.settled_constant(variable)?.text().ok()?;
                    self.runtime.bytes(text).to_vec()
                }
                _ => return None,
            });
        }
        Some(texts)
    }

    fn select_by_text(&mut self, select: &Select, selector: Slice, texts: &[Vec<u8>]) -> Lower<()> {
        let texts: Vec<&[u8]> = texts.iter().map(|text| &text[..]).collect();
        let otherwise = self.way_to(select.otherwise);
        let blocks = self.switch_on_text(selector, &texts, otherwise)?;
        for (block, arm) in blocks.into_iter().zip(&select.arms) {
            self.ir.switch_to(block);
            self.go_to(arm.body);
        }
        Ok(())
    }

    /// Goes on if the case matches, and otherwise to `failed`.
    fn case_test(&mut self, selector: &Lowered, test: &CaseTest, failed: BlockId) -> Lower<()> {
        let comparisons = match test {
            CaseTest::Value(value) => vec![(Comparison::Equal, self.case_value(selector, value)?)],
            CaseTest::Range(low, high) => vec![
                (Comparison::GreaterOrEqual, self.case_value(selector, low)?),
                (Comparison::LessOrEqual, self.case_value(selector, high)?),
            ],
            CaseTest::Is(steps) => {
                let mut left = selector.clone();
                for (operator, right) in steps {
                    let value = self.expression(right)?;
                    left = self.with_error_span(right.span, |lowering| {
                        lowering.binary(*operator, left, value)
                    })?;
                }
                let Lowered::Int(result) = left else {
                    return Err(Unsupported::Fails);
                };
                self.ir.guard(Condition::NotEqual, result, 0, failed);
                return Ok(());
            }
            CaseTest::Invalid(_) => return Err(Unsupported::Fails),
        };
        for (comparison, value) in comparisons {
            let Test(condition, a, b) = self.comparison(comparison, selector.clone(), value)?;
            self.ir.guard(condition, a, b, failed);
        }
        Ok(())
    }

    fn case_value(&mut self, selector: &Lowered, value: &Expression) -> Lower<Lowered> {
        self.expression_as(value, selector.ty().scalar().ok_or(Unsupported::Fails)?)
    }

    fn integral_bounds(&mut self, test: &CaseTest) -> Option<Bounds> {
        let written = test.comparisons()?;
        let integral = |(comparison, value)| match self.constant(value)? {
            Value::Int(value) => Some((comparison, i32::try_from(value).ok()?.into())),
            Value::Float(value) => {
                (f64::from(value as i32) == value).then_some((comparison, value as i64))
            }
            _ => None,
        };
        written.into_iter().map(integral).collect()
    }

    /// Jumps by a table, if one is worth having, and goes on for a selector that is outside it.
    fn jump_table(&mut self, select: &Select, selector: &Lowered, bounds: &[Bounds]) -> bool {
        let numbers = || bounds.iter().flatten().map(|&(_, number)| number);
        let (Some(lowest), Some(highest)) = (numbers().min(), numbers().max()) else {
            return false;
        };
        if bounds.len() < MIN_TABLED_ARMS
            || highest - lowest >= MAX_TABLE_SIZE
            || !selector.ty().is_number()
        {
            return false;
        }
        let outside = self.ir.block();
        let int = match *selector {
            Lowered::Float(float, _) | Lowered::Either { float, .. } => {
                let int = self.ir.unary(Unary::FloatToInt, float);
                let integral = self.ir.unary(Unary::IntToFloat, int);
                self.ir.guard(Condition::Equal, integral, float, outside);
                int
            }
            Lowered::Int(int) => int,
            _ => return false,
        };
        let mut ways: FxHashMap<StatementId, BlockId> = FxHashMap::default();
        let targets = (lowest..=highest).map(|value| {
            let holds = |&(comparison, bound): &(Comparison, i64)| {
                operators::compare(comparison, value, bound)
            };
            let arm = bounds
                .iter()
                .position(|bounds| bounds.iter().all(holds))
                .unwrap_or(bounds.len());
            let body = select
                .arms
                .get(arm)
                .map_or(select.otherwise, |arm| arm.body);
            *ways.entry(body).or_insert_with(|| self.way_to(body))
        });
        let targets = targets.collect();
        let index = if lowest == 0 {
            int
        } else {
            self.ir.binary(Binary::Subtract, int, Operand::Int(lowest))
        };
        self.ir.terminate(Terminator::Switch {
            index,
            targets,
            otherwise: outside,
        });
        self.ir.switch_to(outside);
        true
    }
}
