//! Takes out the spaces around operators and commas, each of which the board reads every time.

use super::{Rule, Subject, Variant};
use crate::tune::facts::{Facts, statement_has};
use hotline_syntax::{Argument, Node, Statement, StatementKind, keywords};

/// Whether the statement has no words among its arguments, which the firmware finds by the spaces
/// around them.
pub(super) fn is_safe(facts: &Facts, statement: &Statement) -> bool {
    let has_words = |node: Node| {
        let Node::Builtin(call) = node else {
            return false;
        };
        let title = facts.runtime.library().vocabulary.title(call.builtin);
        let is_plain = |argument: &Argument| {
            matches!(
                argument,
                Argument::Omitted | Argument::Value(..) | Argument::Variable(_)
            )
        };
        title.trim_end_matches('(').contains([' ', '(']) || !call.arguments.iter().all(is_plain)
    };
    !matches!(statement.kind, StatementKind::Print(_)) && !statement_has(statement, has_words)
}

pub(super) fn tightened(variant: &Variant, subject: Subject) -> Variant {
    let mut tight = variant.clone();
    for part in &mut tight.parts {
        // The space after a command's name stays, unless the name is an assignment's target.
        let keeps_first = matches!(subject, Subject::Whole(_));
        *part = without_spaces(part, keeps_first);
    }
    tight.rules.push(Rule::Spaces);
    tight
}

fn is_symbol(character: char) -> bool {
    "=+-*/\\^<>,".contains(character)
}

pub(super) fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || "_.$%!".contains(character)
}

fn without_spaces(text: &str, keeps_first: bool) -> String {
    let mut result = String::new();
    let mut is_quoted = false;
    let mut rest = text;
    while let Some(character) = rest.chars().next() {
        is_quoted ^= character == '"';
        let after = rest.trim_start_matches([' ', '\t']);
        if is_quoted || after.len() == rest.len() {
            result.push(character);
            rest = &rest[character.len_utf8()..];
            continue;
        }
        let ends_first_word = keeps_first && result.chars().all(is_name_character);
        let is_assignment = after.starts_with('=');
        if !may_join(&result, after) || (ends_first_word && !is_assignment) {
            result.push(' ');
        }
        rest = after;
    }
    result
}

/// Whether two pieces of text mean the same with no space between them.
fn may_join(before: &str, after: &str) -> bool {
    let (Some(last), Some(first)) = (before.chars().next_back(), after.chars().next()) else {
        return false;
    };
    let word = &before[before.trim_end_matches(is_name_character).len()..];
    let is_connective = keywords::CONNECTIVES
        .iter()
        .any(|connective| connective.eq_ignore_ascii_case(word));
    let could_be_exponent =
        word.ends_with(['e', 'E']) && word.contains(|c: char| c.is_ascii_digit());
    let makes_another_symbol = is_symbol(last) && is_symbol(first) && first != '-';
    (is_symbol(last) || is_symbol(first))
        && !is_connective
        && !could_be_exponent
        && !makes_another_symbol
}

#[cfg(test)]
mod tests {
    use super::without_spaces;

    #[test]
    fn only_spaces_that_mean_nothing_go() {
        for (text, tight) in [
            ("x = a * (b + 1) - -c", "x=a*(b+1)--c"),
            ("Inc x, -1", "Inc x,-1"),
            ("Move -1, \"a , b\"", "Move -1,\"a , b\""),
            ("x = a And -b Or (c < 2)", "x=a And -b Or (c<2)"),
            ("x = &H1E + 2", "x=&H1E +2"),
            ("x = a < = b", "x=a< =b"),
        ] {
            assert_eq!(without_spaces(text, true), tight);
        }
    }
}
