//! What a program uses that its version of the firmware lacks, although Hotline runs it.

use super::{Checker, Code, Severity};
use hotline_board::Versions;
use hotline_syntax::{BuiltinCall, Span};

impl Checker<'_> {
    pub(super) fn later_additions(&mut self) {
        self.for_each_builtin(Self::later_builtin);
        self.later_language();
    }

    fn later_builtin(&mut self, call: &BuiltinCall) {
        let versions = self.library.get(call.builtin).versions;
        if versions.contains(self.library.firmware) {
            return;
        }
        let firmware = self.library.firmware;
        let title = self.name_of(call, |other| other.versions.contains(firmware));
        self.addition(call.span, &title, versions);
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
