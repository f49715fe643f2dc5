//! What a program uses that its version of the firmware lacks, although Hotline runs it.

use super::values::{Known, Values, given};
use super::{Checker, Code, Severity};
use hotline_board::{Board, Change, Versions};
use hotline_syntax::keywords::COMMANDS;
use hotline_syntax::{BuiltinCall, Node, Span};

/// How many objects DRAW3D has without [`Change::MoreSolids`].
const OLD_SOLIDS: f64 = 8.0;

impl<'a> Checker<'a> {
    pub(super) fn later_additions(&mut self) {
        self.later_language();
        if !self.library.firmware.has(Change::CommandAsVariable) && self.assigns_to_command() {
            self.explain_findings_by(Change::CommandAsVariable);
        }
        let values = Values::new(self.program, self.library, None);
        for statement in &self.program.statements {
            statement.visit(&mut |node| {
                if let Node::Builtin(call) = node {
                    self.later_builtin(call);
                    self.later_argument(call, &values);
                }
            });
        }
    }

    fn assigns_to_command(&self) -> bool {
        let tokens = self.tokens;
        tokens.all().windows(2).any(|pair| {
            let is_named = |command: &&str| tokens.is(&pair[0], command);
            pair[0].starts_statement && tokens.is(&pair[1], "=") && COMMANDS.iter().any(is_named)
        })
    }

    fn later_builtin(&mut self, call: &BuiltinCall) {
        let firmware = self.library.firmware;
        let entry = self.library.get(call.builtin);
        if !entry.versions.contains(firmware) {
            let name = self.name_of(call, |other| other.versions.contains(firmware));
            self.addition(call.span, &name, entry.versions);
        } else if let Some((first, since)) = entry.later_parameters
            && !Versions::since(since).contains(firmware)
            && let Some(argument) =
                (first.into()..call.arguments.len()).find_map(|at| given(call, at))
        {
            let what = format!("This argument of {}", self.name_of(call, |_| false));
            self.addition(argument.span, &what, Versions::since(since));
        }
    }

    fn later_argument(&mut self, call: &'a BuiltinCall, values: &Values<'a>) {
        let Some(change) = self.library.get(call.builtin).change else {
            return;
        };
        let known = |at| given(call, at).and_then(|value| values.of(value));
        let what = match change {
            Change::TrimTakesSmallLetters
                if matches!(known(2), Some(Known::Text([b'a'..=b'z', ..]))) =>
            {
                "A small letter for the side of TRIM$"
            }
            Change::MoreSolids if matches!(known(0), Some(Known::Number(it)) if it > OLD_SOLIDS) => {
                "A DRAW3D object above 8"
            }
            Change::MergeOnMonitor if self.board.is_some_and(Board::has_monitor) => {
                "FRAMEBUFFER MERGE on a monitor"
            }
            _ => return,
        };
        self.later_change(call.span, what, change);
    }

    /// Reports something that the version lacks. Where no version was named, the program may well be
    /// meant for a later one, so that it is only a warning.
    pub(super) fn addition(&mut self, span: Span, what: &str, versions: Versions) {
        let firmware = self.library.firmware;
        let severity = if self.library.is_firmware_named {
            Severity::Error
        } else {
            Severity::Warning
        };
        let message = format!("{what} {}", versions.reason_for_absence(firmware));
        let note = self.note(severity, Code::FirmwareVersion, span, message);
        note.help(format!(
            "it fails on a board with {firmware}; for a later one, check with --firmware {}",
            versions.since
        ));
    }
}
