//! Finds the GUI controls that are hidden or deleted while their page is not on show.

use crate::check::Checker;
use crate::check::flow::{Reached, numbered, successors};
use crate::check::values::{Values, given};
use hotline_board::FirmwareFault;
use hotline_runtime::devices::gui::MAX_PAGES;
use hotline_runtime::{Effect, Role};
use hotline_syntax::{BuiltinCall, Node, Statement, StatementKind};
use rustc_hash::FxHashMap;

/// A set of pages, with a bit for each.
type Pages = u32;

const FIRST_PAGE: Pages = 1;
const ANY_PAGE: Pages = Pages::MAX;

impl<'a> Checker<'a> {
    /// Warns only where no way through the program has the control's page on show.
    pub(super) fn controls_off_the_page(&mut self) {
        let fault = FirmwareFault::ErasesOffThePage;
        if !self.has_command(|entry| entry.fault == Some(fault)) {
            return;
        }
        let values = Values::new(self.program, self.library, None);
        let homes = self.pages_of_controls(&values);
        let on_show = self.possible_pages(Role::ShowsPages, &values);
        for (at, statement) in numbered(self.program) {
            let Some(call) = self.call_of(statement, |entry| entry.fault == Some(fault)) else {
                continue;
            };
            for control in (0..call.arguments.len()).filter_map(|index| given(call, index)) {
                if let Some(number) = values.number(control)
                    && let Some(home) = homes.get(&(number.round() as i64))
                    && home & on_show[at.index()] == 0
                {
                    self.fault(control.span, fault);
                }
            }
        }
    }

    /// Returns the pages that each control may be on, if the text shows its number.
    fn pages_of_controls(&self, values: &Values<'a>) -> FxHashMap<i64, Pages> {
        let being_set_up = self.possible_pages(Role::SetsUpPage, values);
        let mut homes = FxHashMap::default();
        for (at, statement) in numbered(self.program) {
            let call = self.call_of(statement, |entry| entry.role == Some(Role::MakesControl));
            let control = call.and_then(|call| given(call, 0));
            if let Some(number) = control.and_then(|control| values.number(control)) {
                *homes.entry(number.round() as i64).or_default() |= being_set_up[at.index()];
            }
        }
        homes
    }

    /// Returns, for each statement, the pages that the last command with this role may have named.
    fn possible_pages(&self, role: Role, values: &Values<'a>) -> Vec<Pages> {
        let program = self.program;
        let named_by = |statement: &'a Statement| {
            let call = self.call_of(statement, |entry| entry.role == Some(role));
            call.map(|call| named_pages(call, values))
        };
        let main = Reached::from_start(program);
        let has_gosub = program.statements.iter().any(is_gosub);
        let mut named_in_calls = if self.has_execute { ANY_PAGE } else { 0 };
        for (at, statement) in numbered(program) {
            if has_gosub || !main.has(at) {
                named_in_calls |= named_by(statement).unwrap_or(0);
            }
        }

        let mut possible = vec![0; program.statements.len()];
        for (root, _) in numbered(program) {
            if possible[root.index()] != 0 {
                continue;
            }
            // What nothing above has led to starts a routine or a handler.
            let at_root = if root.0 == 0 { FIRST_PAGE } else { ANY_PAGE };
            let mut pending = vec![(root, at_root)];
            while let Some((at, arriving)) = pending.pop() {
                let Some(pages) = possible.get_mut(at.index()) else {
                    continue;
                };
                if arriving & !*pages == 0 {
                    continue;
                }
                *pages |= arriving;
                let statement = program.statement(at);
                let mut leaving = named_by(statement).unwrap_or(*pages);
                if self.lets_other_code_run(statement) {
                    leaving |= named_in_calls;
                }
                let next = successors(program, at).into_iter();
                pending.extend(next.map(|to| (to, leaving)));
            }
        }
        possible
    }

    /// Whether a statement makes a call, or may be how the program waits for a handler.
    fn lets_other_code_run(&self, statement: &Statement) -> bool {
        use StatementKind::{Execute, Goto, Loop, Next};
        let mut found = is_gosub(statement)
            || matches!(statement.kind, Execute(_) | Goto(_) | Loop { .. } | Next(_));
        statement.visit(&mut |node| {
            found |= match node {
                Node::Routine(_) => true,
                Node::Builtin(call) => {
                    let effect = self.library.get(call.builtin).effect;
                    matches!(effect, Effect::Waits | Effect::Rebinds)
                }
                _ => false,
            }
        });
        found
    }
}

fn is_gosub(statement: &Statement) -> bool {
    use StatementKind::{Gosub, On};
    matches!(statement.kind, Gosub(_) | On { gosub: true, .. })
}

fn named_pages<'a>(call: &'a BuiltinCall, values: &Values<'a>) -> Pages {
    let mut pages = 0;
    for index in 0..call.arguments.len() {
        let number = given(call, index).and_then(|page| values.number(page));
        pages |= match number.map(|number| number.round() as usize) {
            Some(page @ 1..=MAX_PAGES) => FIRST_PAGE << (page - 1),
            _ => ANY_PAGE,
        };
    }
    pages
}
