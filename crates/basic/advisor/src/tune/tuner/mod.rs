//! Chooses the settings and the changes that together make a program fastest.

mod compiling;
mod wider;

use super::edits::Edits;
use super::facts::Facts;
use super::frozen::Frozen;
use super::hazards::Hazards;
use super::lines::{self, Replacement};
use super::locals;
use super::prices::{MODEL_ERROR, Prices};
use super::rewrites::{Constants, Rule, Variant, keyword};
use super::search::{Choice, Options, Search};
use super::settings::{self, Cache, OwnOptions, Scope, Settings};
use super::sizing::{self, Plan};
use crate::check::{Report, check};
use hotline_runtime::{CacheSetting, Compilation, Role};
use hotline_syntax::{Span, StatementId, StatementKind};
use std::collections::BTreeSet;

/// How often the search is repeated without the lines that `check` has objected to.
const MAX_ATTEMPTS: usize = 4;
/// A smaller table of locals must save this share of the work, since it is also a limit.
const MIN_SHARE_FOR_LOCALS: f64 = 0.01;

/// A change to one line or one loop.
pub(super) struct Proposal {
    pub at: StatementId,
    pub replacements: Vec<Replacement>,
    pub rules: Vec<Rule>,
    pub saving: f64,
    /// For a hint, why it is left to the author.
    pub reservation: Option<String>,
    /// The statements that OPTION COMPILE takes once it is made.
    pub compiled: Vec<StatementId>,
}

/// All that is to be done to a program.
#[derive(Default)]
pub(super) struct Tuned {
    pub plan: Option<Plan>,
    pub local_slots: Option<u32>,
    pub options: Vec<String>,
    pub proposals: Vec<Proposal>,
    /// The ways to write rejected statements that the cache takes, where those are faster.
    pub cached_forms: Vec<(StatementId, Vec<Replacement>)>,
    pub edits: Edits,
    /// The cycles that it all saves, and those that the program's own cache loses for lack of room.
    pub saving: f64,
    pub starved: f64,
    /// The cycles that the best cache would save, whether or not it is advised.
    pub cache_saving: Option<f64>,
    pub notes: Vec<String>,
}

struct Tuner<'a, 'p> {
    facts: &'a Facts<'a>,
    prices: &'a Prices<'p>,
    hazards: &'a Hazards<'a>,
    frozen: &'a Frozen,
    constants: Constants,
    lines: Vec<Options>,
}

/// The best that can be done under some settings.
struct Trial {
    settings: Settings,
    choices: Vec<Choice>,
    /// The changes that span several lines.
    wider: Vec<Proposal>,
    cycles: f64,
}

pub(super) fn tune(facts: &Facts, prices: &Prices, failure: Option<Span>) -> Tuned {
    let nothing = |note: &str| Tuned {
        notes: vec![note.into()],
        ..Tuned::default()
    };
    let shows_itself = [Role::ShowsProgram, Role::ListsLines, Role::ListsLocals].into_iter();
    if shows_itself
        .flat_map(|role| facts.uses_of(role))
        .any(|at| facts.executions(at) > 0)
    {
        return nothing(
            "The program shows its own text, line numbers or variables, so any change would change its output.",
        );
    }
    let source = &facts.program.source;
    let checked = |source| {
        check(
            source,
            facts.runtime.library(),
            Some(facts.runtime.board_or_default()),
        )
    };
    let before = checked(source.clone());
    let hazards = Hazards::new(facts);
    let mut frozen = Frozen::new(facts);
    frozen.add_findings(facts, &before);
    if let Some(span) = failure {
        frozen.add(source.locate(span));
    }
    for attempt in 0..MAX_ATTEMPTS {
        let may_cache = attempt + 1 < MAX_ATTEMPTS;
        let Some(tuned) = Tuner::new(facts, prices, &hazards, &frozen).tuned(may_cache) else {
            break;
        };
        let after: Report = checked(tuned.edits.source(source));
        let added = after.added_since(&before);
        if added.is_empty() {
            return tuned;
        }
        for finding in added {
            frozen.add((0, tuned.edits.old_line(finding.position.line)));
        }
    }
    nothing(
        "Every set of changes that was tried gave `hotline check` something new to warn of, so none is advised.",
    )
}

impl<'a, 'p> Tuner<'a, 'p> {
    fn new(
        facts: &'a Facts,
        prices: &'a Prices<'p>,
        hazards: &'a Hazards,
        frozen: &'a Frozen,
    ) -> Self {
        let may_declare = OwnOptions::of_locals(facts, frozen).are_replaceable
            && settings::has_room_at_top(facts);
        let constants = Constants::new(facts, may_declare);
        let options = |line: lines::Line| {
            let is_free = is_in_main_file(facts, line.span) && !frozen.contains(facts, line.span);
            Options::new(facts, prices, hazards, &constants, line, is_free)
        };
        let lines = lines::all(facts).into_iter().map(options).collect();
        Self {
            facts,
            prices,
            hazards,
            frozen,
            constants,
            lines,
        }
    }

    fn tuned(&self, may_cache: bool) -> Option<Tuned> {
        let facts = self.facts;
        let own_cache = OwnOptions::of_cache(facts, self.frozen);
        let own_locals = OwnOptions::of_locals(facts, self.frozen);
        let mut tuned = Tuned::default();
        let as_written = self.cache_as_written(&own_cache);
        let before = self.cycles_as_written(&as_written);
        tuned.starved = sizing::starved(facts, self.prices)
            .filter(|_| own_cache.are_replaceable)
            .unwrap_or(0.0);
        let trial = if !own_cache.are_replaceable {
            tuned.notes.push(
                "The program switches its cache itself, so those lines are left as they are."
                    .into(),
            );
            self.trial(as_written, &own_locals)
        } else if facts.can_compile() {
            self.trial(Cache::Compiler, &own_locals)
        } else if facts.has_cache() && may_cache {
            self.with_or_without_cache(&own_locals, &mut tuned)
        } else {
            self.trial(Cache::Off, &own_locals)
        };
        tuned.saving = before + tuned.starved - trial.cycles;
        if facts.has_cache() && tuned.saving < -self.prices.work * MODEL_ERROR / 100.0 {
            tuned.notes.push("It is slower with this advice, because its own cache could change a result or run out of heap.".into());
        }
        self.note_local_slots(&trial, &own_locals, &mut tuned);
        tuned
            .options
            .extend(tuned.plan.iter().flat_map(Plan::lines));
        let mut replacements = self.top_of_program(&trial, [own_cache, own_locals], &tuned.options);
        tuned.proposals = self.proposals(trial);
        for proposal in tuned
            .proposals
            .iter()
            .filter(|proposal| proposal.reservation.is_none())
        {
            replacements.extend(proposal.replacements.iter().cloned());
        }
        if self.frozen.is_everything {
            tuned.notes.push(
                "ON ERROR may hide errors anywhere in the program, so no statement is rewritten."
                    .into(),
            );
        }
        tuned.edits = Edits::new(&facts.program.source, &replacements)?;
        Some(tuned)
    }

    /// Returns the cache that the program's own OPTIONs gave it in the run.
    fn cache_as_written(&self, own: &OwnOptions) -> Cache {
        if let Compilation::Done(_) = self.facts.runtime.tuning().compilation {
            return Cache::Compiler;
        }
        if own.is_empty() {
            return Cache::Off;
        }
        let was_admitted = |(at, _)| {
            let time = self.prices.of(at);
            let work = time.cycles.calculation;
            (work - time.accelerated).abs() < (work - time.interpreted).abs()
        };
        Cache::AsWritten(self.facts.statements().map(was_admitted).collect())
    }

    fn cycles_as_written(&self, cache: &Cache) -> f64 {
        let local_slots = self.prices.local_slots;
        let settings = Settings {
            cache: cache.clone(),
            local_slots,
        };
        let cycles = |(at, statement)| {
            self.prices
                .as_written(at, settings.admits(self.facts, at, statement), local_slots)
        };
        self.facts.statements().map(cycles).sum()
    }

    fn with_or_without_cache(&self, own_locals: &OwnOptions, tuned: &mut Tuned) -> Trial {
        let off = self.trial(Cache::Off, own_locals);
        let open = self.trial(Cache::On(Scope::ALL), own_locals);
        tuned.cached_forms = self.cached_forms(&open);
        let demands = self.demands(&off, &open);
        let Some((plan, scope)) = sizing::plan(self.facts, self.prices, &demands) else {
            return off;
        };
        let on = if scope == Scope::ALL {
            open
        } else {
            self.trial(Cache::On(scope), own_locals)
        };
        // The model errs on what the cache changes, and not on the drawing or the rest.
        let mut affected = 0.0;
        let mut compiling = 0.0;
        for (at, statement) in self.facts.statements() {
            if self.facts.dry_run.statements[at.index()].slot_use.is_some()
                && on.settings.admits(self.facts, at, statement)
            {
                affected += demands[at.index()].interpreted;
                compiling += self.compiling(at);
            }
        }
        let saving = off.cycles - on.cycles - compiling;
        tuned.cache_saving = Some(saving);
        let is_safe = on
            .choices
            .iter()
            .all(|choice| choice.outcome.hazardous.is_empty());
        // A cache that the program already has stays for any gain at all.
        let has_own = matches!(self.facts.runtime.tuning().cache, CacheSetting::On(_));
        let pays =
            self.prices.is_worthwhile(saving, affected) || (has_own && on.cycles < off.cycles);
        if is_safe && pays {
            tuned.plan = Some(plan);
            if self.has_unseen_arrays() {
                tuned.notes.push("Some arrays were never made in this run. Check that the cache leaves room for them.".into());
            }
            on
        } else {
            off
        }
    }

    fn has_unseen_arrays(&self) -> bool {
        self.facts
            .statements()
            .any(|(at, statement)| match &statement.kind {
                _ if self.facts.executions(at) > 0 => false,
                StatementKind::Declare(_, declarations) => {
                    declarations.iter().any(|it| it.bounds.is_some())
                }
                other => matches!(other, StatementKind::Redim { .. }),
            })
    }

    /// The model has no price for compiling a statement, so this takes half of one interpreted run.
    fn compiling(&self, at: StatementId) -> f64 {
        self.prices.of(at).interpreted / self.prices.count(at).max(1.0) / 2.0
    }

    /// Returns what each statement would ask of a cache, and gain from it.
    fn demands(&self, off: &Trial, open: &Trial) -> Vec<sizing::Demand> {
        let facts = self.facts;
        let mut demands = vec![sizing::Demand::default(); facts.program.statements.len()];
        for ((options, off), open) in self.lines.iter().zip(&off.choices).zip(&open.choices) {
            let statements = &options.line.statements;
            // What a line's layout costs is shared by the statements that use the cache.
            let comes_to_cache = |at: &&StatementId| {
                facts.dry_run.statements[at.index()].hits > 0
                    || facts.dry_run.statements[at.index()].rejection.is_some()
            };
            let mut rest = 0.0;
            for (index, at) in statements.iter().enumerate() {
                let gain = off.outcome.cycles[index] - open.outcome.cycles[index];
                demands[at.index()].interpreted = off.outcome.cycles[index];
                if comes_to_cache(&at) {
                    demands[at.index()].gain = gain - self.compiling(*at);
                } else {
                    rest += gain;
                }
            }
            if let Some(first) = statements.iter().find(comes_to_cache) {
                demands[first.index()].gain += rest;
            }
            for at in &open.outcome.hazardous {
                demands[at.index()].is_hazardous = true;
            }
            for (at, variant) in &open.variants {
                demands[at.index()].entries = Some(self.entries(*at, variant));
            }
        }
        for proposal in open
            .wider
            .iter()
            .filter(|proposal| proposal.rules == [Rule::Literal])
        {
            let demand = &mut demands[proposal.at.index()];
            demand.gain += proposal.saving;
            demand.entries = Some(vec![sizing::MAX_SELECT_BYTES]);
        }
        demands
    }

    /// Returns the bytes of the cache's arena that each statement of a variant takes.
    fn entries(&self, at: StatementId, variant: &Variant) -> Vec<u32> {
        let statements = variant.statements(self.facts, at);
        let bytes = statements
            .iter()
            .filter_map(|new| self.facts.cacheability.bytes_in_place_of(at, new));
        bytes.collect()
    }

    fn cached_forms(&self, open: &Trial) -> Vec<(StatementId, Vec<Replacement>)> {
        let facts = self.facts;
        let mut forms = Vec::new();
        for (at, variant) in open.choices.iter().flat_map(|choice| &choice.variants) {
            let is_cached = |new| {
                facts
                    .cacheability
                    .verdict_in_place_of(*at, new)
                    .is_none_or(|verdict| verdict.is_ok())
            };
            let stands_alone =
                variant.constants.is_empty() && !facts.cacheability.is_before_else(*at);
            if stands_alone && variant.statements(facts, *at).iter().all(is_cached) {
                forms.push((*at, vec![variant.replacement(facts, *at)]));
            }
        }
        let selects = open
            .wider
            .iter()
            .filter(|proposal| proposal.rules == [Rule::Literal]);
        forms.extend(selects.map(|proposal| (proposal.at, proposal.replacements.clone())));
        forms
    }

    fn trial(&self, cache: Cache, own_locals: &OwnOptions) -> Trial {
        let mut settings = Settings {
            cache,
            local_slots: self.prices.local_slots,
        };
        if own_locals.are_replaceable {
            settings.local_slots = self.best_local_slots(&settings);
        }
        let search = Search::new(self.facts, self.prices, self.hazards, &settings);
        let mut choices: Vec<Choice> = self
            .lines
            .iter()
            .map(|options| search.best(options))
            .collect();
        let wider = self.wider_proposals(&settings, &mut choices);
        let applied = wider
            .iter()
            .filter(|proposal| proposal.reservation.is_none());
        let saved: f64 = applied.map(|proposal| proposal.saving).sum();
        let cycles = choices
            .iter()
            .map(|choice| choice.outcome.total())
            .sum::<f64>()
            - saved;
        Trial {
            settings,
            choices,
            wider,
            cycles,
        }
    }

    /// A cached statement searches the table of locals from its start, after each call and return.
    /// So the best size is a small one in which the busiest names fall early.
    fn best_local_slots(&self, settings: &Settings) -> u32 {
        let Self { facts, prices, .. } = self;
        let now = prices.local_slots;
        let Some(needed) = locals::needed(facts) else {
            return now;
        };
        let mut rebinding = Vec::new();
        for (at, statement) in facts
            .statements()
            .filter(|&(at, _)| prices.of(at).rebinds > 0)
        {
            let is_admitted = settings.admits(facts, at, statement);
            if prices.rebinding(at, is_admitted, now) > prices.work * MODEL_ERROR / 1000.0 {
                rebinding.push((at, is_admitted));
            }
        }
        let cycles = |slots: u32| -> f64 {
            rebinding
                .iter()
                .map(|&(at, is_admitted)| prices.rebinding(at, is_admitted, slots))
                .sum()
        };
        let sizes = (needed.slots..now).map(|slots| (slots, cycles(slots)));
        match sizes.min_by(|one, other| one.1.total_cmp(&other.1)) {
            Some((slots, best)) if cycles(now) - best > prices.work * MIN_SHARE_FOR_LOCALS => slots,
            _ => now,
        }
    }

    fn note_local_slots(&self, trial: &Trial, own: &OwnOptions, tuned: &mut Tuned) {
        let slots = trial.settings.local_slots;
        if slots != self.prices.local_slots {
            tuned.local_slots = Some(slots);
            if locals::needed(self.facts).is_some_and(|needed| needed.rests_on_run) {
                tuned.notes.push(format!(
                    "OPTION LOCAL VARIABLES leaves room for at least twice the {} locals that this run had at once. Raise it if other data makes the calls go deeper.",
                    self.facts.dry_run.needs.open_locals
                ));
            }
        }
        if tuned.local_slots.is_some() || (own.are_replaceable && !own.is_empty()) {
            tuned
                .options
                .push(format!("Option Local Variables {slots}"));
        }
    }

    fn proposals(&self, trial: Trial) -> Vec<Proposal> {
        let facts = self.facts;
        let search = Search::new(facts, self.prices, self.hazards, &trial.settings);
        let proposal = |at, choice: Choice, reservation| Proposal {
            at,
            saving: choice.unchanged - choice.outcome.total(),
            replacements: choice.replacements,
            rules: choice.rules,
            compiled: choice.compiled,
            reservation,
        };
        let mut proposals = trial.wider;
        for (options, choice) in self.lines.iter().zip(trial.choices) {
            if !choice.replacements.is_empty() {
                proposals.push(proposal(options.line.first(), choice, None));
            }
        }
        let no_constants = Constants::new(facts, false);
        for line in lines::all(facts) {
            if is_in_main_file(facts, line.span) || self.frozen.contains(facts, line.span) {
                continue;
            }
            let at = line.first();
            let choice = search.best(&Options::new(
                facts,
                self.prices,
                self.hazards,
                &no_constants,
                line,
                true,
            ));
            if !choice.replacements.is_empty() {
                let reservation =
                    "It is in an included file, which other programs may share".to_owned();
                proposals.push(proposal(at, choice, Some(reservation)));
            }
        }
        proposals
    }

    /// Returns the replacements that put the OPTIONs and the new CONSTs at the top.
    fn top_of_program(
        &self,
        trial: &Trial,
        own: [OwnOptions; 2],
        options: &[String],
    ) -> Vec<Replacement> {
        let facts = self.facts;
        let variants = trial.choices.iter().flat_map(|choice| &choice.variants);
        let used: BTreeSet<usize> = variants
            .flat_map(|(_, variant)| variant.constants.iter().copied())
            .collect();
        let own: Vec<_> = own.iter().filter(|own| own.are_replaceable).collect();
        let mut written: Vec<_> = own
            .iter()
            .flat_map(|own| own.statements())
            .map(|&at| {
                facts
                    .text(facts.program.statement(at).span)
                    .to_ascii_uppercase()
            })
            .collect();
        let mut wanted: Vec<_> = options
            .iter()
            .map(|option| option.to_ascii_uppercase())
            .collect();
        written.sort();
        wanted.sort();
        if written == wanted && used.is_empty() {
            return Vec::new();
        }
        let mut lines = options.to_vec();
        for (name, number) in used.into_iter().map(|index| self.constants.get(index)) {
            lines.push(format!("{} {name} = {number}", keyword(facts, "Const")));
        }
        let removals = own.iter().flat_map(|own| own.removals(facts));
        settings::insertion(facts, &lines)
            .into_iter()
            .chain(removals)
            .collect()
    }
}

fn is_in_main_file(facts: &Facts, span: Span) -> bool {
    facts.program.source.locate(span).0 == 0
}
