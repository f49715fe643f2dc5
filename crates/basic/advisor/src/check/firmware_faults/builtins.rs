//! The built-ins that the firmware gets wrong for some arguments.

use crate::check::Checker;
use crate::check::tokens::Kind;
use crate::check::values::{Known, Values, given};
use hotline_board::FirmwareFault;
use hotline_syntax::{Argument, BuiltinCall, Expression, ExpressionKind, Node};
use std::mem::replace;

impl<'a> Checker<'a> {
    pub(super) fn faulty_builtins(&mut self) {
        let values = Values::new(self.program, self.library, None);
        let mut has_atan2 = false;
        for statement in &self.program.statements {
            statement.visit(&mut |node| {
                if let Node::Builtin(call) = node {
                    self.faulty_builtin(call, &values, &mut has_atan2);
                    self.faulty_pattern(call, &values);
                }
            });
        }
    }

    fn faulty_builtin(&mut self, call: &'a BuiltinCall, values: &Values<'a>, has_atan2: &mut bool) {
        let Some(fault) = self.library.get(call.builtin).fault else {
            return;
        };
        let mut given = call.arguments.iter().filter_map(|argument| match argument {
            Argument::Value(value, _) => Some(value),
            _ => None,
        });
        let is_beyond = |value, limit: f64| values.number(value).is_some_and(|it| it.abs() > limit);
        let place = match fault {
            FirmwareFault::Atan2Precision => (!replace(has_atan2, true)).then_some(call.span),
            FirmwareFault::SinglePrecisionRange => given
                .any(|value| is_beyond(value, f32::MAX.into()))
                .then_some(call.span),
            FirmwareFault::IntegerRange => given
                .any(|value| is_beyond(value, i64::MAX as f64))
                .then_some(call.span),
            FirmwareFault::FirstArgumentTwice => given
                .next()
                .filter(|first| self.has_effects(first))
                .map(|first| first.span),
            // The parameters that need a variable are those that take more than one type.
            FirmwareFault::NeedsVariable => {
                call.arguments.iter().find_map(|argument| match argument {
                    Argument::Value(value, None)
                        if !matches!(value.kind, ExpressionKind::Variable(_)) =>
                    {
                        Some(value.span)
                    }
                    _ => None,
                })
            }
            FirmwareFault::OptionStaysOn => {
                matches!(call.arguments[..], [Argument::Word(word)] if word.text == "OFF")
                    .then_some(call.span)
            }
            FirmwareFault::CommentAsArgument => match self.tokens.rest_of_line(call.span) {
                [next] if next.kind == Kind::Comment && given.next().is_none() => Some(next.span),
                _ => None,
            },
            FirmwareFault::FontNumberForSize => Some(call.span),
            FirmwareFault::FormatNotLiteral => given
                .nth(1)
                .filter(|format| !matches!(format.kind, ExpressionKind::Text(_)))
                .map(|format| format.span),
            FirmwareFault::BarGaugeTakesTouch => takes_touch(call, values).then_some(call.span),
            FirmwareFault::EmptyNumberFormat => return self.empty_number_format(call),
            FirmwareFault::EmptyArgument { first, last } => (first..=last)
                .any(|at| is_left_empty(call, at.into()))
                .then_some(call.span),
            _ => None,
        };
        if let Some(span) = place {
            self.fault(span, fault);
        }
    }

    fn has_effects(&self, expression: &Expression) -> bool {
        let mut found = false;
        expression.visit(&mut |node| {
            found |= match node {
                Node::Routine(_) => true,
                Node::Builtin(call) => self.library.get(call.builtin).consumes,
                _ => false,
            }
        });
        found
    }

    fn empty_number_format(&mut self, call: &BuiltinCall) {
        let is_gap = |pair: &[Argument]| matches!(pair, [Argument::Omitted, Argument::Value(..)]);
        if !call.arguments.windows(2).any(is_gap) {
            return;
        }
        let tokens = self.tokens;
        let mut all = tokens.with_depths(tokens.within(call.span));
        let first_comma = all.find(|(token, depth)| *depth == 1 && tokens.is(token, ","));
        let note = self.fault(call.span, FirmwareFault::EmptyNumberFormat);
        // Only the width has a default that can be written.
        if let ([_, Argument::Omitted, Argument::Value(..), ..], Some((comma, _))) =
            (&call.arguments[..], first_comma)
        {
            note.insert(comma.span.end, " 0");
        }
    }

    fn faulty_pattern(&mut self, call: &'a BuiltinCall, values: &Values<'a>) {
        let parameter = self.library.get(call.builtin).pattern_parameter;
        if let Some(Argument::Value(value, _)) =
            parameter.and_then(|at| call.arguments.get(usize::from(at)))
            && let Some(Known::Text(pattern)) = values.of(value)
        {
            for fault in faults_of_pattern(pattern) {
                self.fault(value.span, fault);
            }
        }
    }
}

/// The firmware takes a bar gauge's width and height for the far corner of the area that can be
/// touched. That area is empty unless the gauge stands near the top left of the screen.
fn takes_touch<'a>(call: &'a BuiltinCall, values: &Values<'a>) -> bool {
    let number = |at| values.number(given(call, at)?);
    matches!(
        [1, 2, 3, 4].map(number),
        [Some(x), Some(y), Some(width), Some(height)] if x <= width && y <= height
    )
}

/// Whether an argument is left out although a later one is given.
fn is_left_empty(call: &BuiltinCall, at: usize) -> bool {
    let is_given = |argument: &Argument| !matches!(argument, Argument::Omitted);
    matches!(
        call.arguments.get(at..),
        Some([Argument::Omitted, later @ ..]) if later.iter().any(is_given)
    )
}

fn faults_of_pattern(mut pattern: &[u8]) -> Vec<FirmwareFault> {
    let mut faults = Vec::new();
    // Whether there has been a repeat in the current group, and in each group around it.
    let mut has_repeat = false;
    let mut outer = Vec::new();
    while let Some(byte) = pattern.split_off_first() {
        match byte {
            b'\\' => _ = pattern.split_off_first(),
            b'[' => skip_class(&mut pattern),
            b'(' => outer.push(replace(&mut has_repeat, false)),
            b')' => has_repeat = outer.pop().unwrap_or_default(),
            b'*' | b'+' | b'?' => has_repeat = true,
            b'{' => {
                let digits = pattern
                    .iter()
                    .take_while(|byte| byte.is_ascii_digit())
                    .count();
                match pattern.get(digits) {
                    Some(b'}') if digits > 0 => faults.push(FirmwareFault::RegexExactCount),
                    Some(b',') => {}
                    _ => continue,
                }
                has_repeat = true;
            }
            b'|' if has_repeat => faults.push(FirmwareFault::RegexChoiceAfterRepeat),
            _ => {}
        }
    }
    faults.dedup();
    faults
}

fn skip_class(pattern: &mut &[u8]) {
    loop {
        match pattern.split_off_first() {
            None | Some(b']') => return,
            Some(b'\\') => _ = pattern.split_off_first(),
            Some(_) => {}
        }
    }
}
