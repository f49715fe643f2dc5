//! Finds the statements that a test of the machine keeps from running on the board.

use super::Checker;
use super::call_graph::for_each_call;
use super::flow::{Reached, numbered, successors};
use super::tokens::Kind;
use super::values::{Known, Machine, Values};
use hotline_board::Edition;
use hotline_runtime::Role;
use hotline_syntax::{CaseTest, Node, Program, Select, Span, StatementId, StatementKind};

impl Checker<'_> {
    /// Returns the statements that cannot run on the chosen board, or without one on any board.
    pub(super) fn statements_for_other_machines(&self) -> Vec<Span> {
        let program = self.program;
        if !self.asks_about_machine() {
            return Vec::new();
        }
        // What nothing leads to may still be run by an interrupt, by CALL or by a computed jump.
        let mut roots = Vec::new();
        let mut anywhere = Reached::nothing(program);
        for (at, _) in numbered(program) {
            if !anywhere.has(at) {
                roots.push(at);
                anywhere.search(at, |at| ways_on(program, at));
            }
        }
        let plain = Values::new(program, self.library, None);
        let mut excluded: Vec<_> = numbered(program).collect();
        for machine in self.machines() {
            let values = Values::new(program, self.library, Some(&machine));
            let leads_to = |at| match way_taken(program, at, &values) {
                Some(way) if way_taken(program, at, &plain).is_none() => vec![way],
                _ => ways_on(program, at),
            };
            let mut here = Reached::nothing(program);
            for &root in &roots {
                here.search(root, leads_to);
            }
            excluded.retain(|(at, _)| !here.has(*at));
        }
        excluded
            .iter()
            .map(|(_, statement)| statement.span)
            .collect()
    }

    fn asks_about_machine(&self) -> bool {
        let mut asks = false;
        for statement in &self.program.statements {
            statement.visit(&mut |node| {
                if let Node::Builtin(call) = node {
                    let role = self.library.get(call.builtin).role;
                    asks |= matches!(
                        role,
                        Some(Role::NamesDevice | Role::NamesPlatform | Role::GivesVersion)
                    );
                }
            });
        }
        asks
    }

    fn machines(&self) -> Vec<Machine> {
        if let Some(board) = self.board {
            let platform = board.platform();
            return vec![Machine {
                device: board.device(),
                platform: Some(platform),
            }];
        }
        let mut literals = self
            .tokens
            .all()
            .iter()
            .filter(|token| token.kind == Kind::Text);
        let names_webmite = literals.any(|token| self.words(token.span).contains("WEBMITE"));
        let mut machines = Vec::new();
        for board in self.library.firmware.builds() {
            // Programs test for "PicoMite" to mean the whole family, unless they know of the WebMite.
            if board.edition == Edition::Web && !names_webmite {
                continue;
            }
            let machine = Machine {
                device: board.device(),
                platform: None,
            };
            if !machines.contains(&machine) {
                machines.push(machine);
            }
        }
        machines
    }
}

/// Returns what can run after a statement, with the routines that it calls. A program that stops on
/// the wrong machine should still have its errors reported, so END and ERROR lead on too.
fn ways_on(program: &Program, at: StatementId) -> Vec<StatementId> {
    let statement = program.statement(at);
    let mut ways = successors(program, at);
    if let StatementKind::Builtin(_) = statement.kind {
        ways.push(at.next());
    }
    for_each_call(statement, |id, _| ways.push(program.routine(id).body));
    ways
}

/// Returns where an IF or a SELECT leads, if the values decide that.
fn way_taken<'a>(
    program: &'a Program,
    at: StatementId,
    values: &Values<'a>,
) -> Option<StatementId> {
    match &program.statement(at).kind {
        StatementKind::If {
            condition,
            otherwise,
        } => {
            let holds = values.number(condition)? != 0.0;
            Some(if holds { at.next() } else { *otherwise })
        }
        StatementKind::Select(select) => case_taken(select, values),
        _ => None,
    }
}

fn case_taken<'a>(select: &'a Select, values: &Values<'a>) -> Option<StatementId> {
    let selector: Known = values.of(&select.selector)?;
    for arm in &select.arms {
        let CaseTest::Value(value) = &arm.test else {
            return None;
        };
        if values.of(value)? == selector {
            return Some(arm.body);
        }
    }
    Some(select.otherwise)
}
