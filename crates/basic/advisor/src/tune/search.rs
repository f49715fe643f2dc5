//! Finds the fastest safe way to write each line.
//!
//! A line is the unit because its parts pay for each other: a one-line IF reads all of its THEN part
//! on every pass, and a comment is read with the statement before it. The search starts from the
//! line as it is, and takes the best single step for as long as one is worthwhile.
//!
//! A way to write a statement is priced as a difference: what the statement took in the run, plus
//! the price of the new text, less the price of the old. So the work that depends on data is kept.

mod compiling;

use super::facts::{Declared, Facts, statement_has};
use super::hazards::Hazards;
use super::lines::{self, Line, Replacement};
use super::prices::Prices;
use super::rewrites::{self, Constants, Rule, Subject, Variant, keyword};
use super::settings::Settings;
use hotline_board::costs::Term;
use hotline_engine::board_time::Service;
use hotline_syntax::{Node, RoutineId, Statement, StatementId, StatementKind};
use rustc_hash::FxHashSet;

/// A line, with the ways to write each of its statements. The first is as it stands.
pub(super) struct Options {
    pub line: Line,
    variants: Vec<Vec<Variant>>,
    is_free: bool,
}

/// One way to write a line.
#[derive(Clone)]
struct Layout {
    /// The variant of each statement.
    picks: Vec<usize>,
    is_block: bool,
    moves_comment: bool,
}

/// What a layout comes to.
#[derive(Clone)]
pub(super) struct Outcome {
    /// The cycles of each statement.
    pub cycles: Vec<f64>,
    /// The statements whose results the cache could change.
    pub hazardous: Vec<StatementId>,
}

impl Outcome {
    pub fn total(&self) -> f64 {
        self.cycles.iter().sum()
    }
}

/// The best way that was found to write a line.
pub(super) struct Choice {
    pub outcome: Outcome,
    /// The cycles of the line as it is written, under the same settings.
    pub unchanged: f64,
    pub replacements: Vec<Replacement>,
    pub rules: Vec<Rule>,
    /// The statements that are written anew.
    pub variants: Vec<(StatementId, Variant)>,
    /// The statements that OPTION COMPILE takes when the line is written so.
    pub compiled: Vec<StatementId>,
}

impl Choice {
    /// Leaves the line as it is written, for a wider change to replace.
    pub fn drop_changes(&mut self) {
        self.replacements.clear();
        self.variants.clear();
    }
}

pub(super) struct Search<'a, 'p> {
    pub facts: &'a Facts<'a>,
    pub prices: &'a Prices<'p>,
    pub hazards: &'a Hazards<'a>,
    pub settings: &'a Settings,
    searches_past: Vec<f64>,
    /// The routines in which the cache gave up an entry that it had accepted, as it does when a
    /// parameter is passed in two ways.
    unsteady: FxHashSet<RoutineId>,
}

impl Options {
    /// A line that is not `is_free` must stay as it is.
    pub fn new(
        facts: &Facts,
        prices: &Prices,
        hazards: &Hazards,
        constants: &Constants,
        line: Line,
        is_free: bool,
    ) -> Self {
        let is_free = is_free && line.is_plain;
        let cycles = line.statements.iter().map(|&at| prices.of(at).interpreted);
        let is_hot = prices
            .is_hot(cycles.sum::<f64>() + prices.of(loop_end(facts, line.first())).interpreted);
        let variants_of = |&at: &StatementId| {
            let statement = facts.program.statement(at);
            let span = Subject::of(statement).map_or(statement.span, Subject::span);
            let mut variants = vec![Variant {
                parts: vec![facts.text(span)],
                ..Variant::default()
            }];
            let is_hazardous = facts.has_cache() && hazards.is_hazardous(at);
            if is_free && ((is_hot && prices.count(at) > 0.0) || is_hazardous) {
                variants.extend(rewrites::variants(
                    facts,
                    constants,
                    at,
                    line.room(facts, at),
                ));
                if lines::is_bare_jump(facts, at) && !facts.cacheability.is_before_else(at) {
                    let text = format!("{} {}", keyword(facts, "GoTo"), facts.text(span));
                    variants.push(Variant::of(text, Rule::Goto));
                }
            }
            if is_free && (is_hazardous || (facts.has_cache() && hazards.may_share_entry(at))) {
                variants.extend(rewrites::uncacheable(facts, at));
            }
            variants
        };
        Self {
            variants: line.statements.iter().map(variants_of).collect(),
            is_free,
            line,
        }
    }
}

/// Returns the LOOP that tests a DO's condition again, or else the statement itself.
fn loop_end(facts: &Facts, at: StatementId) -> StatementId {
    match facts.program.statement(at).kind {
        StatementKind::Do {
            test: Some(_),
            exit,
        } if exit > at => StatementId(exit.0 - 1),
        _ => at,
    }
}

impl<'a, 'p> Search<'a, 'p> {
    pub fn new(
        facts: &'a Facts,
        prices: &'a Prices<'p>,
        hazards: &'a Hazards,
        settings: &'a Settings,
    ) -> Self {
        let mut unsteady = FxHashSet::default();
        for (at, statement) in facts.statements() {
            if facts.executions(at) > 2
                && prices.service(at, true) == Service::Rejected
                && facts.cacheability.verdict(at) == Some(Ok(()))
            {
                unsteady.extend(statement.routine);
            }
        }
        Self {
            facts,
            prices,
            hazards,
            settings,
            searches_past: prices.searches_past(settings.caches_jumps()),
            unsteady,
        }
    }

    pub fn best(&self, options: &Options) -> Choice {
        let mut layout = Layout {
            picks: vec![0; options.variants.len()],
            is_block: false,
            moves_comment: false,
        };
        let mut outcome = self.outcome(options, &layout);
        let was_hazardous = !outcome.hazardous.is_empty();
        let unchanged = outcome.total();
        while let Some(better) = self.best_step(options, &layout, &outcome) {
            (layout, outcome) = better;
        }
        let mut choice = self.choice(options, &layout, outcome, unchanged);
        if was_hazardous
            && choice
                .rules
                .first()
                .is_some_and(|&first| first != Rule::KeepFromCache)
        {
            choice.rules.insert(0, Rule::KeepFromCache);
        }
        choice
    }

    fn best_step(
        &self,
        options: &Options,
        layout: &Layout,
        now: &Outcome,
    ) -> Option<(Layout, Outcome)> {
        if !options.is_free
            || (now.hazardous.is_empty() && !self.prices.is_hot(self.weight_of(options, now)))
        {
            return None;
        }
        let line = &options.line;
        // Each step comes with the statement that it changes.
        let mut steps = Vec::new();
        if let Some(parts) = &line.one_line_if
            && !layout.is_block
        {
            steps.push((
                parts.test,
                Layout {
                    is_block: true,
                    ..layout.clone()
                },
            ));
        }
        let has_subject = Subject::of(self.facts.program.statement(line.last())).is_some();
        if line.comment.is_some() && !layout.moves_comment && has_subject {
            steps.push((
                line.last(),
                Layout {
                    moves_comment: true,
                    ..layout.clone()
                },
            ));
        }
        for (index, variants) in options.variants.iter().enumerate() {
            for pick in (0..variants.len()).filter(|&pick| pick != layout.picks[index]) {
                let mut step = layout.clone();
                step.picks[index] = pick;
                steps.push((line.statements[index], step));
            }
        }
        let mut best: Option<(Layout, Outcome)> = None;
        for (changed, step) in steps {
            let outcome = self.outcome(options, &step);
            let before =
                now.cycles[changed.index() - line.first().index()] + self.repeated_test(changed);
            let is_safer = outcome.hazardous.len() < now.hazardous.len();
            let is_faster = outcome.hazardous.len() == now.hazardous.len()
                && self
                    .prices
                    .is_worthwhile(now.total() - outcome.total(), before);
            // Of two that are about as fast, the earlier has changed less.
            let beats_best = best.as_ref().is_none_or(|(_, best)| {
                let (count, best_count) = (outcome.hazardous.len(), best.hazardous.len());
                count < best_count
                    || (count == best_count
                        && self.prices.is_worthwhile(
                            best.total() - outcome.total(),
                            best.total().min(before).max(0.0),
                        ))
            });
            if (is_safer || is_faster) && beats_best {
                best = Some((step, outcome));
            }
        }
        best
    }

    /// Returns the cycles that a change to a line could save at most.
    fn weight_of(&self, options: &Options, outcome: &Outcome) -> f64 {
        let repeated = options
            .line
            .statements
            .iter()
            .map(|&at| self.repeated_test(at));
        outcome.total() + repeated.sum::<f64>()
    }

    /// Returns the cycles that a DO's condition takes at its LOOP.
    fn repeated_test(&self, at: StatementId) -> f64 {
        let end = loop_end(self.facts, at);
        if end == at { 0.0 } else { self.as_written(end) }
    }

    fn is_admitted(&self, at: StatementId) -> bool {
        self.settings
            .admits(self.facts, at, self.facts.program.statement(at))
    }

    fn as_written(&self, at: StatementId) -> f64 {
        self.prices
            .as_written(at, self.is_admitted(at), self.settings.local_slots)
    }

    fn outcome(&self, options: &Options, layout: &Layout) -> Outcome {
        let line = &options.line;
        let is_unchanged =
            !layout.is_block && !layout.moves_comment && layout.picks.iter().all(|&pick| pick == 0);
        let unchanged = Layout {
            picks: vec![0; layout.picks.len()],
            is_block: false,
            moves_comment: false,
        };
        let mut outcome = Outcome {
            cycles: Vec::new(),
            hazardous: Vec::new(),
        };
        for (index, &at) in line.statements.iter().enumerate() {
            let mut cycles = self.as_written(at);
            if !is_unchanged {
                cycles += self.cycles_of_text(options, layout, index)
                    - self.cycles_of_text(options, &unchanged, index);
            }
            outcome.cycles.push(cycles);
            if self.is_hazardous(options, layout, index) {
                outcome.hazardous.push(at);
            }
        }
        outcome.cycles[0] += self.cycles_of_new_lines(line, layout);
        outcome
    }

    fn is_hazardous(&self, options: &Options, layout: &Layout, index: usize) -> bool {
        let at = options.line.statements[index];
        let statement = self.facts.program.statement(at);
        let shares_entry = self.hazards.may_share_entry(at) && !layout.is_block;
        let was_hazardous = self.hazards.is_hazardous(at)
            || (shares_entry && self.hazards.may_be_cached(at, statement));
        let pick = layout.picks[index];
        if pick == 0 {
            return was_hazardous && self.settings.may_admit(self.facts, at, statement);
        }
        // A rewrite must not bring a hazard even where the cache is off, since the author may yet
        // turn it on.
        let must_stay_safe = !was_hazardous && self.facts.has_cache();
        let Some(subject) = Subject::of(statement) else {
            return false;
        };
        let is_hazardous = |new: &Statement| {
            let kind_of = if let Subject::Condition(_) = subject {
                statement
            } else {
                new
            };
            (must_stay_safe || self.settings.may_admit(self.facts, at, kind_of))
                && (self.hazards.is_hazardous_in_place_of(at, new)
                    || (shares_entry && self.hazards.may_be_cached(at, new)))
        };
        let mut parts = options.variants[index][pick].parts.iter();
        parts.any(|part| {
            self.facts
                .parse(at, &subject.in_statement(part))
                .iter()
                .any(is_hazardous)
        })
    }

    /// Returns how the cache would deal with a statement that stands in the place of another.
    pub fn service(&self, at: StatementId, new: &Statement) -> Service {
        let facts = self.facts;
        let old = facts.program.statement(at);
        let kind_of = if let Some(Subject::Condition(_)) = Subject::of(old) {
            old
        } else {
            new
        };
        let is_parameter = |node: Node| match node {
            Node::Variable(variable) => matches!(
                facts.declaration(at, variable.name),
                Some(Declared::Heading {
                    may_be_reference: true
                })
            ),
            _ => false,
        };
        let may_be_given_up = old.routine.is_some_and(|id| self.unsteady.contains(&id))
            && self.prices.service(at, true) != Service::Replayed
            && statement_has(new, is_parameter);
        match facts.cacheability.verdict_in_place_of(at, new) {
            None => Service::Interpreted,
            Some(_) if !self.settings.admits(facts, at, kind_of) => Service::Interpreted,
            Some(Ok(())) if !may_be_given_up => Service::Replayed,
            Some(_) => Service::Rejected,
        }
    }

    /// Returns the cycles that a statement's text alone decides, for all of its executions.
    fn cycles_of_text(&self, options: &Options, layout: &Layout, index: usize) -> f64 {
        let facts = self.facts;
        let line = &options.line;
        let at = line.statements[index];
        let statement = facts.program.statement(at);
        let variant = &options.variants[index][layout.picks[index]];
        if let StatementKind::Goto(_) = statement.kind {
            return self.cycles_of_jump(at, layout.is_block || layout.picks[index] > 0);
        }
        let Some(subject) = Subject::of(statement) else {
            return 0.0;
        };
        let is_in_last_text = line.statements[index + 1..]
            .iter()
            .all(|&later| facts.program.statement(later).continues);
        let has_comment = match &line.one_line_if {
            _ if layout.moves_comment => false,
            Some(parts) if layout.is_block => parts.test == at,
            _ => is_in_last_text,
        };
        let comment = line
            .comment
            .filter(|_| has_comment)
            .map(|span| facts.text(span))
            .unwrap_or_default();
        let mut cycles = 0.0;
        for part in &variant.parts {
            let parsed = facts.parse(at, &subject.in_statement(part));
            let (text, first, count) = match (subject, &statement.kind) {
                (Subject::Whole(_), _) => (format!("{part}{comment}"), 0, parsed.len()),
                (_, StatementKind::If { .. }) => {
                    (self.text_of_if(options, layout, index, &comment), 0, 1)
                }
                _ => (format!("Do\nLoop Until {part}{comment}"), 1, 1),
            };
            for (offset, new) in parsed.iter().enumerate().take(count) {
                let service = match layout.picks[index] {
                    _ if self.settings.compiles() => {
                        Service::under_compiler(self.is_compiled(options, layout, index))
                    }
                    0 => self.prices.service(at, self.is_admitted(at)),
                    _ => self.service(at, new),
                };
                let (price, rebinding) = self.prices.of_text(
                    at,
                    &text,
                    first + offset,
                    service,
                    self.settings.local_slots,
                );
                let end = loop_end(facts, at);
                for tested in [Some(at), (end != at).then_some(end)].into_iter().flatten() {
                    let time = self.prices.of(tested);
                    cycles += price * time.executions as f64 + rebinding * time.rebinds as f64;
                }
            }
        }
        cycles
    }

    /// Returns an IF with all the text that the board reads along with it.
    fn text_of_if(
        &self,
        options: &Options,
        layout: &Layout,
        index: usize,
        comment: &str,
    ) -> String {
        let facts = self.facts;
        let line = &options.line;
        let part = |index: usize| options.variants[index][layout.picks[index]].parts[0].as_str();
        let mut text = format!("If {} Then", part(index));
        let mut is_one_line = false;
        for (later, &at) in line.statements.iter().enumerate().skip(index + 1) {
            let statement = facts.program.statement(at);
            if layout.is_block || !statement.continues {
                break;
            }
            is_one_line = true;
            text += " ";
            match statement.kind {
                StatementKind::If { .. } => text += &lines::header(facts, statement, part(later)),
                _ => text += part(later),
            }
        }
        text += comment;
        if is_one_line { text } else { text + "\nEndIf" }
    }

    /// Returns what a jump of a one-line IF gains by becoming a GOTO statement.
    fn cycles_of_jump(&self, at: StatementId, is_statement: bool) -> f64 {
        let prices = self.prices;
        if !is_statement || self.facts.program.statement(at).counted {
            return 0.0;
        }
        let now = prices.once(at, prices.service(at, self.is_admitted(at)));
        let service = if self.settings.compiles() {
            Service::LeftAsText
        } else if self.is_admitted(at) {
            Service::Replayed
        } else {
            Service::Interpreted
        };
        let mut then = prices.once(at, service);
        if lines::is_bare_jump(self.facts, at) {
            then += prices.weight(Term::Goto) - prices.weight(Term::ThenNumber);
        }
        (then - now) * prices.count(at)
    }

    /// Returns the cycles of the lines that a layout adds, and of their ELSE and ENDIF.
    fn cycles_of_new_lines(&self, line: &Line, layout: &Layout) -> f64 {
        // Lines cost compiled code nothing, and a block has the jumps of a one-line IF.
        if self.settings.compiles() || (!layout.moves_comment && !layout.is_block) {
            return 0.0;
        }
        let prices = self.prices;
        let indent = prices.weight(Term::IndentByte) * line.indent(self.facts).len() as f64;
        let search = self.searches_past[line.first().index()];
        let mut cycles = 0.0;
        if layout.moves_comment {
            cycles +=
                search + prices.count(line.first()) * (prices.weight(Term::EmptyLine) + indent);
        }
        let Some(parts) = line.one_line_if.as_ref().filter(|_| layout.is_block) else {
            return cycles;
        };
        let mut add_line = |count: f64, price: f64| {
            cycles += search + count * (prices.weight(Term::Line) + indent + price)
        };
        let falls_out_of = |at: StatementId| match self.facts.program.statement(at).kind {
            StatementKind::Goto(_)
            | StatementKind::Skip { .. }
            | StatementKind::Return
            | StatementKind::EndFunction => 0.0,
            _ => prices.count(at),
        };
        let body_indent = 2.0 * prices.weight(Term::IndentByte);
        let mut last = parts.then_part[parts.then_part.len() - 1];
        add_line(prices.count(parts.then_part[0]), body_indent);
        if let Some(otherwise) = parts.else_part {
            add_line(falls_out_of(last), prices.weight(Term::ElseExit));
            add_line(
                prices.count(otherwise),
                body_indent - prices.weight(Term::LineElse),
            );
            last = otherwise;
        }
        add_line(falls_out_of(last), prices.weight(Term::EndIf));
        if let Some(&rest) = parts.rest.first() {
            add_line(prices.count(rest), 0.0);
        }
        cycles
    }

    fn choice(
        &self,
        options: &Options,
        layout: &Layout,
        outcome: Outcome,
        unchanged: f64,
    ) -> Choice {
        let facts = self.facts;
        let line = &options.line;
        let variant_of = |at: StatementId| {
            let index = at.index() - line.first().index();
            &options.variants[index][layout.picks[index]]
        };
        let mut choice = Choice {
            outcome,
            unchanged,
            replacements: Vec::new(),
            rules: Vec::new(),
            variants: Vec::new(),
            compiled: self.compiled_statements(options, layout),
        };
        let block = line.one_line_if.as_ref().filter(|_| layout.is_block);
        for (&at, _) in line
            .statements
            .iter()
            .zip(&layout.picks)
            .filter(|&(_, &pick)| pick > 0)
        {
            let variant = variant_of(at);
            choice.rules.extend(&variant.rules);
            choice.variants.push((at, variant.clone()));
            if block.is_none_or(|parts| at < parts.test) {
                choice.replacements.push(variant.replacement(facts, at));
            }
        }
        if let Some(parts) = block {
            let text_of = |at| variant_of(at).parts.join(" : ");
            choice
                .replacements
                .push(line.block_if(facts, parts, !layout.moves_comment, text_of));
            choice.rules.push(Rule::BlockIf);
        }
        if layout.moves_comment {
            choice.replacements.extend(line.move_comment(facts));
            choice.rules.push(Rule::Comment);
        }
        choice.rules.sort_unstable();
        choice.rules.dedup();
        choice
    }
}
