//! The commands that an upgrade refuses. They are read from their tokens, since Hotline does not
//! parse the arguments of them all.

use crate::check::tokens::{Kind, Token};
use crate::check::{Checker, Code, Severity};
use hotline_board::{COMMANDS_THAT_KEEP_VARIABLES, Change, Edition, Kept};
use hotline_syntax::{Name, RoutineId, Statement, StatementKind, Storage};
use rustc_hash::FxHashSet;

impl<'a> Checker<'a> {
    pub(super) fn changed_commands(&mut self) {
        let locals = self.locals();
        let statements = &self.program.statements;
        let has_adc_interrupt = statements.iter().any(|statement| {
            let arguments = self.arguments_after(statement, "ADC OPEN");
            arguments.is_some_and(|arguments| arguments.len() > 2)
        });
        for statement in statements {
            self.kept_locals(statement, &locals, has_adc_interrupt);
            self.lost_audio(statement);
        }
        self.cache_options();
    }

    /// Returns the tokens of each argument, if a command starts with these words.
    fn arguments_after(&self, statement: &Statement, words: &str) -> Option<Vec<&'a [Token]>> {
        if !matches!(
            statement.kind,
            StatementKind::Builtin(_) | StatementKind::Invalid(_)
        ) {
            return None;
        }
        let tokens = self.tokens;
        let mut rest = tokens.within(statement.span);
        for word in words.split(' ') {
            rest.split_off_first()
                .filter(|token| tokens.is(token, word))?;
        }
        let mut arguments = Vec::new();
        let mut start = 0;
        for (at, (token, depth)) in tokens.with_depths(rest).enumerate() {
            if depth == 0 && tokens.is(token, ",") {
                arguments.push(&rest[start..at]);
                start = at + 1;
            }
        }
        arguments.push(&rest[start..]);
        Some(arguments)
    }

    fn locals(&self) -> FxHashSet<(Option<RoutineId>, Name)> {
        let mut locals = FxHashSet::default();
        for statement in &self.program.statements {
            if let StatementKind::Declare(Storage::Local, declarations) = &statement.kind {
                locals.extend(declarations.iter().map(|it| (statement.routine, it.name)));
            }
        }
        locals
    }

    fn kept_locals(
        &mut self,
        statement: &Statement,
        locals: &FxHashSet<(Option<RoutineId>, Name)>,
        has_adc_interrupt: bool,
    ) {
        let Some((arguments, kept)) = COMMANDS_THAT_KEEP_VARIABLES
            .iter()
            .find_map(|&(words, kept)| Some((self.arguments_after(statement, words)?, kept)))
        else {
            return;
        };
        for (position, argument) in arguments.into_iter().enumerate() {
            let (variable, is_array) = match argument {
                [variable] => (variable, false),
                [variable, open, _] if self.tokens.is(open, "(") => (variable, true),
                _ => continue,
            };
            let is_kept = match kept {
                Kept::Arrays => is_array,
                Kept::ArraysIfAdcInterrupts => is_array && has_adc_interrupt,
                Kept::FirstTwo => position < 2,
                Kept::All => true,
            };
            let spelling = self.tokens.word(variable).trim_end_matches(['%', '!', '$']);
            let name = self.program.names.find(spelling);
            if is_kept && name.is_some_and(|name| locals.contains(&(statement.routine, name))) {
                self.affected(
                    Severity::Error,
                    variable.span,
                    Change::KeptVariableMustBeGlobal,
                );
            }
        }
    }

    fn lost_audio(&mut self, statement: &Statement) {
        let starts_with = |words| self.arguments_after(statement, words).is_some();
        let remaining = [
            "OPTION AUDIO I2S",
            "OPTION AUDIO BLUETOOTH",
            "OPTION AUDIO DISABLE",
        ];
        if self
            .board
            .is_some_and(|board| board.edition == Edition::BluetoothHost)
            && starts_with("OPTION AUDIO")
            && !remaining.into_iter().any(starts_with)
        {
            self.affected(
                Severity::Error,
                statement.span,
                Change::BluetoothHostLosesAudio,
            );
        }
    }

    /// Adds advice and a repair to the errors for the options of the trace cache.
    fn cache_options(&mut self) {
        let counted = self.lines_counted_by_skips();
        let tokens = self.tokens;
        for note in &mut self.notes {
            let [first, option, ..] = tokens.within(note.span) else {
                continue;
            };
            let is_of_cache = tokens.is(option, "TraceCache") || tokens.is(option, "Cache");
            if note.code != Code::FirmwareVersion || !is_of_cache {
                continue;
            }
            note.help = Change::NoTraceCache.remedy().map(String::from);
            let rest = tokens.rest_of_line(note.span);
            let is_alone = first.starts_line && rest.iter().all(|it| it.kind == Kind::Comment);
            if is_alone && !counted.iter().any(|lines| lines.contains(&first.line)) {
                note.insert(note.span.start, "' ");
            }
        }
    }
}
