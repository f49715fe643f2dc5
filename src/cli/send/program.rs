//! Checks a program for the board that is to get it, and leads that board's errors back to the
//! source.

use super::target::Target;
use crate::cli::check::{counted, render_finding};
use crate::cli::error::{CliError, Status};
use hotline_advisor::check::{Code, Finding, Severity, check};
use hotline_advisor::listing::Listing;
use hotline_board::{Board, Firmware};
use hotline_builtins::library_for;
use hotline_desktop::serial::BoardError;
use hotline_desktop::tell;
use hotline_syntax::{Position, Source, Span};
use std::io::{self, Write};

const NOT_SENT: &str = "nothing was sent, so the board holds what it held";

/// A program, and the text that the board gets for it.
pub(super) struct Outgoing {
    source: Source,
    pub listing: Listing,
    is_crunched: bool,
}

/// Fails if a file that the program includes could not be read.
pub(super) fn refuse_incomplete(source: &Source) -> Result<(), CliError> {
    match source.faults().first() {
        Some(fault) => {
            Err(CliError::at(&source.position(fault.span), &fault.message).followed_by(NOT_SENT))
        }
        None => Ok(()),
    }
}

impl Outgoing {
    pub fn new(source: Source, target: &Target, is_crunched: bool) -> Self {
        Self {
            listing: Listing::new(&source, &library_for(target.firmware), is_crunched),
            source,
            is_crunched,
        }
    }

    /// Returns the position of a line's code, without its indentation.
    fn position_of(&self, line: Span) -> Position {
        let code = self.source.text(line).trim_ascii_start();
        self.source.position(Span {
            start: line.end - code.len() as u32,
            ..line
        })
    }

    /// Fails if the program has errors on this board, unless `is_forced`.
    pub fn check(&self, target: &Target, is_forced: bool) -> Result<(), CliError> {
        // The board would find this only after it had erased its program.
        let mut lines = self.listing.lines.iter();
        if let Some(line) = lines.find(|line| line.text.len() >= Board::MAX_LINE_LENGTH) {
            let message = format!(
                "This line has {} characters, and a board stores at most {}",
                line.text.len(),
                Board::MAX_LINE_LENGTH - 1
            );
            return Err(
                CliError::at(&self.position_of(line.origin), &message).followed_by(NOT_SENT)
            );
        }
        self.warn_of_differences(target);
        let (errors, warnings): (Vec<_>, Vec<_>) = self
            .findings(target)
            .into_iter()
            .partition(|it| it.severity == Severity::Error);
        for error in &errors {
            let _ = writeln!(io::stderr(), "{}", render_finding(error, &[]));
        }
        if !warnings.is_empty() {
            let board = target.board.map(|it| format!(" --board {}", it.flag()));
            tell(&format!(
                "the program has {}, which `hotline check{} --firmware {}` shows",
                counted(warnings.len(), "warning"),
                board.unwrap_or_default(),
                target.firmware
            ));
        }
        if errors.is_empty() || is_forced {
            return Ok(());
        }
        let count = counted(errors.len(), "error");
        let message = format!("the program has {count} on this board; --force sends it anyway");
        Err(CliError::new(Status::ProgramError, message).followed_by(NOT_SENT))
    }

    fn warn_of_differences(&self, target: &Target) {
        if target.board.is_none() {
            tell(
                "Hotline does not know this build, so its keywords and its memory are not checked",
            );
        }
        if let Some(&line) = self.listing.altered.first() {
            let Position { file, line, .. } = self.position_of(line);
            tell(&format!(
                "a board stores only ASCII, so it loses characters from {}, starting at {file}:{line}",
                counted(self.listing.altered.len(), "line")
            ));
        }
    }

    /// Returns what `check` finds. The board's limits apply to the text that it gets, and what only
    /// Hotline lacks is no reason to keep a program from a board.
    fn findings(&self, target: &Target) -> Vec<Finding> {
        let library = library_for(target.firmware);
        let mut findings = check(self.source.clone(), &library, target.board).findings;
        if !target.is_known_version
            && let Some(&later) = Firmware::ALL.iter().find(|&&it| it > target.firmware)
        {
            // A version between two known ones may have the keywords of either.
            let others = check(self.source.clone(), &library_for(later), target.board).findings;
            let is_shared = |it: &Finding| others.iter().any(|other| other.position == it.position);
            findings.retain(|it| it.severity == Severity::Warning || is_shared(it));
        }
        findings.retain(|it| ![Code::Unsupported, Code::BoardLimit].contains(&it.code));
        let sent = Source::from_text("", self.listing.to_bytes());
        for mut finding in check(sent, &library, target.board).findings {
            let line = self.listing.lines.get(finding.position.line as usize - 1);
            if let Some(line) = line.filter(|_| finding.code == Code::BoardLimit) {
                finding.position = self.position_of(line.origin);
                if finding.help.is_some() {
                    finding.help = (!self.is_crunched).then(|| "--crunch makes it smaller".into());
                }
                findings.push(finding);
            }
        }
        findings
    }

    /// Turns the board's report into an error at the source's own file and line.
    pub fn explain(&self, error: &BoardError) -> CliError {
        let reported = error.line.as_ref();
        match reported.and_then(|(number, listed)| self.listing.line_reported(*number, listed)) {
            Some(line) => CliError::at(&self.position_of(line.origin), &error.message),
            None => {
                let message = format!("{}, outside the program that was sent", error.message);
                CliError::new(Status::ProgramError, message)
            }
        }
    }
}
