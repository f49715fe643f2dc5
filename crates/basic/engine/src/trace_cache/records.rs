//! What the trace cache keeps for each statement, beside its table.

use super::fast_condition::FastCondition;
use super::hazards::Hazards;
use hotline_syntax::StatementId;

/// What has become of one statement.
#[derive(Clone, Default)]
pub(super) struct StatementRecord {
    /// How often it was replayed from the table.
    pub hits: u64,
    pub fast_hits: u64,
    pub shortcut: Shortcut,
    /// Why it was last not replayed.
    pub rejection: Option<String>,
    pub hazards: Hazards,
    pub slot_use: Option<SlotUse>,
}

/// What saves a statement from being looked at again.
#[derive(Clone, Copy, Default)]
pub(super) enum Shortcut {
    #[default]
    Unknown,
    /// It is of a kind that never comes to the table.
    NeverCached,
    /// A LOOP that its DO has set up, with where it leads if true and if false.
    Fast(FastCondition, [StatementId; 2]),
    KnownSlot(KnownSlot),
}

/// Where the table's probing ended, which holds until the table is emptied.
#[derive(Clone, Copy)]
pub(super) struct KnownSlot {
    pub slot: usize,
    pub epoch: u64,
    pub ways: [StatementId; 2],
}

/// What a statement asks of the table. A rejected one takes a slot too.
#[derive(Clone, Copy, Debug)]
pub struct SlotUse {
    pub key: u32,
    /// Orders the statements by when they first came to the table.
    pub first_lookup: u64,
    /// The cache flags of which any one lets it use the table.
    pub flags: u8,
    /// Whether OPTION CACHE SUB can keep it out.
    pub heeds_opt_in: bool,
    /// How much of the arena it takes.
    pub bytes: u32,
}
