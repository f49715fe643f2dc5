//! Which statements a unit of compiled code covers.

use hotline_runtime::storage::ShapeId;
use hotline_syntax::StatementId;

/// What to lower.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Plan {
    pub start: StatementId,
    pub shape: ShapeId,
    pub extent: Extent,
    /// The count of ON ERROR SKIP at the start.
    pub skip: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Extent {
    /// A whole call. The function returns a [`super::status`].
    Call,
    /// The statements from the start up to this one. The function returns the site by which it
    /// left.
    UpTo(StatementId),
}
