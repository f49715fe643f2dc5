//! The statements that fail when they are reached.

use super::{Checker, Code, Severity};
use hotline_syntax::{
    BuiltinId, CaseTest, Cause, RestorePoint, Span, Statement, StatementKind, SyntaxError, Target,
    keywords, limits,
};

/// Commands of the Colour Maximite and of MMBasic for Linux and Windows. A program for several machines
/// has them behind a test of MM.DEVICE$.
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
                // The NEXT of a FOR that does not parse is no second mistake.
                StatementKind::Next(loops) if loops.is_empty() && broken_fors > 0 => {
                    broken_fors -= 1
                }
                StatementKind::Next(loops) if loops.is_empty() => self.stray_next(statement),
                StatementKind::Goto(target)
                | StatementKind::Gosub(target)
                | StatementKind::Restore(RestorePoint::Fixed(target)) => self.target(target),
                StatementKind::On { targets, .. } => {
                    targets.iter().for_each(|target| self.target(target))
                }
                StatementKind::Select(select) => select.arms.iter().for_each(|arm| {
                    if let CaseTest::Invalid(error) = &arm.test {
                        self.invalid(statement, error);
                    }
                }),
                _ => {}
            }
        }
        for error in self
            .program
            .routines
            .iter()
            .filter_map(|routine| routine.parameters.as_ref().err())
        {
            self.error(Code::Syntax, error.span, &error.message);
        }
    }

    pub(super) fn refused_builtins(&mut self) {
        self.for_each_builtin(|checker, call| {
            if !checker.library.get(call.builtin).is_supported() {
                let message = format!("{} is not supported", checker.words(call.span));
                checker
                    .warning(Code::Unsupported, call.span, message)
                    .help(STOPS_HERE);
            }
        });
    }

    pub(super) fn commands_as_labels(&mut self) {
        for word in keywords::POSSIBLE_LABELS
            .iter()
            .map(|word| keywords::title(word))
        {
            if let Some(place) = self
                .program
                .names
                .find(&word)
                .and_then(|name| self.program.label(name))
            {
                let message =
                    format!("The label before this, {word}, is a command in firmware 6.03");
                self.warning(
                    Code::Suspicious,
                    self.program.statements[place.index()].span,
                    message,
                );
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
        if let Target::Missing(error) = target {
            self.missing_place(error.span, &error.message);
        }
    }

    pub(super) fn missing_place(&mut self, span: Span, message: &str) {
        if self.program.source.is_complete() {
            let program = self.program;
            let name = self.words(span);
            let labels = program
                .names
                .all()
                .filter(|&name| program.label(name).is_some());
            let places = labels.chain(program.routines.iter().map(|routine| routine.name));
            let help = self.suggestion(
                name.trim_matches('"'),
                places.map(|name| program.names.text(name)),
            );
            self.error(Code::MissingLabel, span, format!("{message}: {name}"))
                .help = help;
        }
    }

    fn invalid(&mut self, statement: &Statement, error: &SyntaxError) {
        if let Some(words) = error.unsupported_words() {
            return self.unsupported(words, error);
        }
        if let Some(help) = self.slip_of_working_programs(statement, error) {
            return self
                .warning(Code::Suspicious, error.span, &error.message)
                .help(help);
        }
        match error.cause {
            Cause::UnknownCommand => self.unknown_command(error),
            Cause::MissingPlace => self.missing_place(error.span, &error.message),
            Cause::ArgumentCount => {
                self.error(Code::Arguments, error.span, "Wrong number of arguments")
                    .help = self.usage(error.span);
            }
            Cause::Block | Cause::MissingNext | Cause::OutsideLoop => {
                _ = self.error(Code::Block, error.span, &error.message)
            }
            // A heading that is no definition has been reported as a fault of its own.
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

    /// Mistakes that programs in use carry in branches which they never take.
    fn slip_of_working_programs(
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

    fn is_last_listed_name(&self, statement: &Statement, span: Span) -> bool {
        let before = self.program.source.text(Span {
            start: statement.span.start,
            end: span.start,
        });
        span.end == statement.span.end
            && before.contains(&b'=')
            && before.trim_ascii_end().ends_with(b",")
    }

    fn follows_then_and_colon(&self, statement: &Statement) -> bool {
        let (file, line) = self.program.source.locate(statement.span);
        let line = self.program.source.files()[file].lines[line as usize - 1];
        let start = line.start.max(
            statement
                .span
                .start
                .saturating_sub(limits::STRING_LENGTH as u32),
        );
        !statement.continues
            && statement.command != "Else"
            && self
                .words(Span {
                    start,
                    end: statement.span.start,
                })
                .contains("THEN")
    }

    /// What Hotline lacks may well run on the board, unless it is a slip for something that Hotline has.
    fn unsupported(&mut self, words: &str, error: &SyntaxError) {
        let last_word = words
            .trim_end_matches(')')
            .rsplit([' ', '('])
            .next()
            .unwrap_or_default();
        let vocabulary = &self.library.vocabulary;
        let titles = vocabulary.builtins().flat_map(|id| vocabulary.titles(id));
        let may_be_mistyped = last_word.len() > 4 && last_word.len() < words.len();
        match may_be_mistyped
            .then(|| self.suggestion(words.trim_end_matches(')'), titles))
            .flatten()
        {
            Some(help) => self
                .error(Code::Syntax, error.span, &error.message)
                .help(help),
            None => {
                let note = self.warning(Code::Unsupported, error.span, &error.message);
                note.help(STOPS_HERE);
            }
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
        let help = if program
            .names
            .find(&word)
            .and_then(|name| program.routine_named(name))
            .is_some()
        {
            Some("this is a FUNCTION, so its result must be used".into())
        } else {
            let routines = program
                .routines
                .iter()
                .map(|routine| routine.spelling.clone());
            self.suggestion(
                &word,
                routines.chain(keywords::COMMANDS.iter().map(|&word| keywords::title(word))),
            )
        };
        let severity = if program.source.is_complete() {
            Severity::Error
        } else {
            Severity::Warning
        };
        self.note(severity, Code::MissingRoutine, error.span, message)
            .help = help;
    }

    /// How the routine or built-in whose call starts at `span` is to be called.
    fn usage(&mut self, span: Span) -> Option<String> {
        self.suggestions_left = self.suggestions_left.checked_sub(1)?;
        let program = self.program;
        let call = self.words(span);
        let name = call
            .split(|c: char| !c.is_ascii_alphanumeric() && c != '.' && c != '_')
            .next()?;
        if let Some(id) = program
            .names
            .find(name)
            .and_then(|name| program.routine_named(name))
        {
            return Some(format!(
                "it is defined as {}",
                program.source.readable(program.routine(id).span)
            ));
        }
        let squeezed = |text: &str| text.replace(' ', "");
        let call = squeezed(&call);
        let vocabulary = &self.library.vocabulary;
        let fit = |&id: &BuiltinId| {
            let titles = vocabulary
                .titles(id)
                .into_iter()
                .map(|title| squeezed(&title));
            titles
                .filter(|title| title.starts_with(name) && call.starts_with(title))
                .map(|title| title.len())
                .max()
        };
        let best = vocabulary.builtins().filter_map(|id| fit(&id)).max()?;
        let closest = vocabulary.builtins().filter(|id| fit(id) == Some(best));
        let signatures: Vec<&str> = closest.map(|id| vocabulary.signature(id).1).collect();
        Some(format!("it is written {}", signatures.join(" or ")))
    }
}
