//! The built-ins that are accepted here but drive nothing.

use super::{Checker, Code};
use hotline_runtime::Status;
use std::collections::BTreeSet;

impl Checker<'_> {
    /// Warns once of each kind of hardware that the program addresses.
    pub(super) fn inert_builtins(&mut self) {
        let mut seen = BTreeSet::new();
        self.for_each_builtin(|checker, call| {
            if let Status::Inert(hardware) = checker.library.get(call.builtin).status
                && seen.insert(hardware)
            {
                let message = format!(
                    "{} drives nothing here: no {} is attached",
                    checker.title(call).replace('(', " ").trim_end(),
                    hardware.name()
                );
                let note = checker.warning(Code::NoHardware, call.span, message);
                note.help("a run goes on without it, and a board is not affected");
            }
        });
    }
}
