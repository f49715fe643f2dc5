//! Reports the statements that fail when they are reached.

use super::{Checker, Code, Severity};
use hotline_runtime::Role;
use hotline_syntax::{
    Argument, BuiltinCall, BuiltinId, CaseTest, Cause, RestorePoint, RoutineId, RoutineKind, Span,
    Statement, StatementKind, SyntaxError, Target, keywords, limits,
};

/// The commands of the Colour Maximite and of MMBasic for Linux and Windows. A program written for
/// several machines guards them with a test of MM.DEVICE$.
const OTHER_DIALECTS: &[&str] = &[
    "CONSOLE",
    "CONTROLLER",
    "GRAPHICS",
    "IMAGE",
    "PAGE",
    "QUIT",
    "SETENV",
    "SETTITLE",
    "SYSTEM",
];

const STOPS_HERE: &str = "Hotline stops here if this is reached";

impl Checker<'_> {
    pub(super) fn invalid_statements(&mut self) {
        let mut broken_fors = 0;
        for statement in &self.program.statements {
            match &statement.kind {
                StatementKind::Invalid(error) => {
                    let is_block_error = matches!(error.cause, Cause::Block | Cause::MissingNext);
                    if statement.command == "For" && !is_block_error {
                        broken_fors += 1;
                    }
                    self.invalid(statement, error);
                }
                // The NEXT of a FOR that does not parse is not reported as a second mistake.
                StatementKind::Next(loops) if loops.is_empty() && broken_fors > 0 => {
                    broken_fors -= 1
                }
                StatementKind::Next(loops) if loops.is_empty() => self.stray_next(statement),
                StatementKind::Goto(target)
                | StatementKind::Gosub(target)
                | StatementKind::Restore(RestorePoint::Fixed(target)) => self.target(target),
                StatementKind::On { targets, .. } => {
                    for target in targets {
                        self.target(target);
                    }
                }
                StatementKind::Builtin(call) => self.label_of_data(call),
                StatementKind::Select(select) => {
                    for arm in &select.arms {
                        if let CaseTest::Invalid(error) = &arm.test {
                            self.invalid(statement, error);
                        }
                    }
                }
                _ => {}
            }
        }
        for routine in &self.program.routines {
            // The heading of a CSUB matters only if it is called, which `csubs` looks into.
            if routine.kind != RoutineKind::CSub
                && let Err(error) = &routine.parameters
            {
                self.error(Code::Syntax, error.span, &error.message);
            }
        }
    }

    pub(super) fn unsupported_builtins(&mut self) {
        self.for_each_builtin(|checker, call| {
            if !checker.library.get(call.builtin).is_supported() {
                let message = format!("{} is not supported", checker.words(call.span));
                let note = checker.warning(Code::Unsupported, call.span, message);
                note.help(STOPS_HERE);
            }
        });
    }

    pub(super) fn commands_as_labels(&mut self) {
        let program = self.program;
        for keyword in keywords::POSSIBLE_LABELS {
            let word = keywords::title(keyword);
            if let Some(name) = program.names.find(&word)
                && let Some(labelled) = program.label(name)
                && self.library.vocabulary.absence_of(&word).is_none()
            {
                let message = format!(
                    "The label before this, {word}, is a command in firmware {}",
                    self.library.firmware
                );
                self.warning(Code::Suspicious, program.statement(labelled).span, message);
            }
        }
    }

    fn stray_next(&mut self, statement: &Statement) {
        let note = self.error(Code::Block, statement.span, "Cannot find a matching FOR");
        if statement.continues {
            note.help("a NEXT straight after THEN or ELSE ends no loop; use CONTINUE FOR");
        }
    }

    fn target(&mut self, target: &Target) {
        if let Target::Missing(error) = target
            && error.cause == Cause::MissingLabel
        {
            self.missing_label(error.span, &error.message);
        }
    }

    fn label_of_data(&mut self, call: &BuiltinCall) {
        if self.library.get(call.builtin).role == Some(Role::ReadsData)
            && let Some(&Argument::Name(name)) = call.arguments.first()
            && self.program.label(name).is_none()
        {
            // The label is the last word before the first comma.
            let tokens = self.tokens;
            let all = tokens.within(call.span).iter();
            let label = all.take_while(|token| !tokens.is(token, ",")).last();
            let span = label.map_or(call.span, |token| token.span);
            self.missing_label(span, "Cannot find label");
        }
    }

    pub(super) fn missing_label(&mut self, span: Span, message: &str) {
        if self.knows_all_names() {
            let program = self.program;
            let name = self.words(span);
            let labels = program
                .names
                .all()
                .filter(|&name| program.label(name).is_some());
            let routines = program.routines.iter().map(|routine| routine.name);
            let candidates = labels.chain(routines).map(|name| program.names.text(name));
            let help = self.suggestion(name.trim_matches('"'), candidates);
            let note = self.error(Code::MissingLabel, span, format!("{message}: {name}"));
            note.help = help;
        }
    }

    fn invalid(&mut self, statement: &Statement, error: &SyntaxError) {
        if let Some(words) = error.unsupported_words() {
            return self.unsupported(words, error);
        }
        if let Some(help) = self.advice_if_tolerated(statement, error) {
            let note = self.warning(Code::Suspicious, error.span, &error.message);
            return note.help(help);
        }
        match error.cause {
            Cause::OtherVersion => {
                _ = self.error(Code::FirmwareVersion, error.span, &error.message)
            }
            Cause::UnknownCommand => self.unknown_command(error),
            Cause::MissingLabel => self.missing_label(error.span, &error.message),
            Cause::ArgumentCount => {
                let help = self.usage(error.span);
                let note = self.error(Code::Arguments, error.span, "Wrong number of arguments");
                note.help = help;
            }
            Cause::Block | Cause::MissingNext | Cause::OutsideLoop => {
                _ = self.error(Code::Block, error.span, &error.message)
            }
            Cause::InvalidHeading if statement.continues => {
                let note = self.error(Code::Block, error.span, &error.message);
                note.help("a definition cannot follow THEN or ELSE; start a new line with it");
            }
            // The reason why any other heading defines nothing has been reported separately.
            Cause::InvalidHeading => {}
            // A run reports a faulty ELSEIF at its IF, as the board does.
            _ if statement.command.starts_with("Else")
                && error.span.start < statement.span.start =>
            {
                let note = self.error(Code::Syntax, statement.span, &error.message);
                note.help("an ELSEIF ends with THEN, and its statements start on the next line");
            }
            _ => _ = self.error(Code::Syntax, error.span, &error.message),
        }
    }

    /// Returns advice if the error is one that working programs are known to have, in branches that
    /// they never take. Such an error is downgraded to a warning.
    fn advice_if_tolerated(
        &self,
        statement: &Statement,
        error: &SyntaxError,
    ) -> Option<&'static str> {
        let marked = self.words(error.span);
        let is_outside_loop = error.cause == Cause::OutsideLoop;
        Some(match statement.command {
            "Exit" if marked == "SELECT" => "there is no EXIT SELECT; this fails if it is reached",
            _ if is_outside_loop && statement.routine.is_some() => {
                "the board leaves a loop of the caller's, if there is one; Hotline fails if this is reached"
            }
            "Const" if self.is_last_listed_name(statement, error.span) => {
                "this constant has no value, which fails if it is reached"
            }
            _ if marked == "ELSE" && self.follows_then_and_colon(statement) => {
                "an ELSE after a colon is no part of the IF: it never runs, and fails when the IF is true"
            }
            _ => return None,
        })
    }

    /// Whether `span` is the last item of a CONST that has already given some name a value.
    fn is_last_listed_name(&self, statement: &Statement, span: Span) -> bool {
        let before = self.program.source.text(Span {
            start: statement.span.start,
            end: span.start,
        });
        span.end == statement.span.end
            && before.contains(&b'=')
            && before.trim_ascii_end().ends_with(b",")
    }

    /// Whether the statement stands after a colon, on a line that has a THEN before it.
    fn follows_then_and_colon(&self, statement: &Statement) -> bool {
        let (file, line) = self.program.source.locate(statement.span);
        let line = self.program.source.files()[file].lines[line as usize - 1];
        let end = statement.span.start;
        let earliest = end.saturating_sub(limits::MAX_STRING_LENGTH as u32);
        let start = line.start.max(earliest);
        !statement.continues
            && statement.command != "Else"
            && self.words(Span { start, end }).contains("THEN")
    }

    /// Reports a keyword or sub-command that Hotline lacks. It may well run on the board, so this
    /// is only a warning, unless it looks like a typo for something that Hotline has.
    fn unsupported(&mut self, words: &str, error: &SyntaxError) {
        let title = words.trim_end_matches(')');
        let last_word = title.rsplit([' ', '(']).next().unwrap_or_default();
        let vocabulary = &self.library.vocabulary;
        let titles = vocabulary.builtins().flat_map(|id| vocabulary.titles(id));
        let may_be_mistyped = last_word.len() > 4 && last_word.len() < words.len();
        if may_be_mistyped && let Some(help) = self.suggestion(title, titles) {
            let note = self.error(Code::Syntax, error.span, &error.message);
            note.help(help);
        } else {
            let note = self.warning(Code::Unsupported, error.span, &error.message);
            note.help(STOPS_HERE);
        }
    }

    pub(super) fn is_of_other_dialect(&self, error: &SyntaxError) -> bool {
        error.cause == Cause::UnknownCommand
            && OTHER_DIALECTS.contains(&self.words(error.span).as_str())
    }

    fn unknown_command(&mut self, error: &SyntaxError) {
        let program = self.program;
        let word = self.words(error.span);
        let message = format!("{}: {word}", error.message);
        if self.is_of_other_dialect(error) {
            let note = self.warning(Code::OtherDialect, error.span, message);
            return note
                .help("this belongs to MMBasic on other machines, and fails if it is reached");
        }
        let help = if self.routine_called(&word).is_some() {
            Some("this is a FUNCTION, so its result must be used".into())
        } else {
            let routines = program
                .routines
                .iter()
                .map(|routine| routine.spelling.clone());
            let commands = keywords::COMMANDS.iter().map(|&word| keywords::title(word));
            self.suggestion(&word, routines.chain(commands))
        };
        let severity = if self.knows_all_names() {
            Severity::Error
        } else {
            Severity::Warning
        };
        let note = self.note(severity, Code::MissingRoutine, error.span, message);
        note.help = help;
    }

    fn routine_called(&self, name: &str) -> Option<RoutineId> {
        self.program.routine_named(self.program.names.find(name)?)
    }

    /// Describes how to call the routine or built-in whose call starts at `span`.
    fn usage(&mut self, span: Span) -> Option<String> {
        self.suggestions_left = self.suggestions_left.checked_sub(1)?;
        let program = self.program;
        let call = self.words(span);
        let name = call
            .split(|c: char| !c.is_ascii_alphanumeric() && c != '.' && c != '_')
            .next()?;
        if let Some(id) = self.routine_called(name) {
            let heading = program.source.readable(program.routine(id).span);
            return Some(format!("it is defined as {heading}"));
        }
        let without_spaces = |text: &str| text.replace(' ', "");
        let call = without_spaces(&call);
        let vocabulary = &self.library.vocabulary;
        // The best signatures are those whose title matches the longest start of the call.
        let matched_length = |&id: &BuiltinId| {
            let titles = vocabulary
                .titles(id)
                .into_iter()
                .map(|title| without_spaces(&title));
            titles
                .filter(|title| title.starts_with(name) && call.starts_with(title))
                .map(|title| title.len())
                .max()
        };
        let best = vocabulary
            .builtins()
            .filter_map(|id| matched_length(&id))
            .max()?;
        let closest = vocabulary
            .builtins()
            .filter(|id| matched_length(id) == Some(best));
        let signatures: Vec<&str> = closest.map(|id| vocabulary.signature(id).1).collect();
        Some(format!("it is written {}", signatures.join(" or ")))
    }
}
