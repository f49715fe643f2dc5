//! Describes the changes and the hints, for the text and the JSON.

use super::facts::{Facts, bytes_of};
use super::prices::Prices;
use super::rewrites::Rule;
use super::tuner::Proposal;
use super::{Edit, Excerpt};
use hotline_syntax::Span;
use serde::Serialize;
use std::cmp::Reverse;

#[derive(Serialize)]
pub struct Change {
    /// The first statement that it concerns.
    #[serde(flatten)]
    pub place: Excerpt,
    pub rules: Vec<Rule>,
    /// It is below 0 if the change is only there to keep the results the same.
    pub saves_us: i64,
    pub edits: Vec<Edit>,
    /// For a hint, what the author must decide.
    pub message: Option<String>,
    /// The lines that it concerns, before and after, without their common indent.
    #[serde(skip)]
    pub old_lines: Vec<String>,
    #[serde(skip)]
    pub new_lines: Vec<String>,
}

/// Returns the changes that are applied and then the hints, each in the order of the time saved.
pub(super) fn describe(
    facts: &Facts,
    prices: &Prices,
    proposals: &[Proposal],
) -> (Vec<Change>, Vec<Change>) {
    let mut changes: Vec<_> = proposals
        .iter()
        .map(|proposal| change(facts, prices, proposal))
        .collect();
    changes.sort_by_key(|change| Reverse(change.saves_us));
    changes
        .into_iter()
        .partition(|change| change.message.is_none())
}

fn change(facts: &Facts, prices: &Prices, proposal: &Proposal) -> Change {
    let program = facts.program;
    let span = program.statement(proposal.at).span;
    let mut replacements = proposal.replacements.clone();
    replacements.sort_by_key(|(span, _)| (span.start, span.end));
    let line_at = |offset: u32| {
        let (file, line) = program.source.locate(Span {
            start: offset,
            end: offset,
        });
        program.source.files()[file].lines[line as usize - 1]
    };
    let mut old = String::new();
    let mut new = String::new();
    if replacements.is_empty() {
        old = facts.text(span);
    }
    for group in
        replacements.chunk_by(|(one, _), (next, _)| line_at(one.end) == line_at(next.start))
    {
        let mut start = line_at(group[0].0.start).start;
        let end = line_at(group[group.len() - 1].0.end).end;
        old += &(facts.text(Span { start, end }) + "\n");
        for (span, text) in group {
            new += &(facts.text(Span {
                start,
                end: span.start,
            }) + text);
            start = span.end;
        }
        new += &(facts.text(Span { start, end }) + "\n");
    }
    let indent = &old[..old.len() - old.trim_start_matches([' ', '\t']).len()];
    let lines = |text: &str| {
        let unindented = text
            .lines()
            .map(|line| line.strip_prefix(indent).unwrap_or(line));
        unindented
            .map(|line| hotline_text::readable(&bytes_of(line)))
            .collect()
    };
    Change {
        place: Excerpt::new(program, span),
        rules: proposal.rules.clone(),
        saves_us: prices.microseconds(proposal.saving) as i64
            - prices.microseconds(-proposal.saving) as i64,
        edits: replacements
            .iter()
            .map(|replacement| Edit::new(program, replacement))
            .collect(),
        message: proposal.reservation.clone(),
        old_lines: lines(&old),
        new_lines: lines(&new),
    }
}
