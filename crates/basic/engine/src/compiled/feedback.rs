//! What lowering may know of how the program has run so far.

use hotline_syntax::StatementId;

pub(crate) trait Feedback {
    /// Code that has never run is left out, which keeps units small and their names bound.
    fn has_run(&self, at: StatementId) -> bool;

    /// How often the driver has come to a statement.
    fn heat(&self, at: StatementId) -> u32;

    /// Whether a statement has been retried so often that its code should handle every value
    /// itself.
    fn forbids_speculation(&self, at: StatementId) -> bool;
}
