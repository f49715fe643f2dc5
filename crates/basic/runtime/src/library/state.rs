//! What the built-ins that compute remember from one call to the next.

use super::math::{fusion::Fusion, pid::Controller, scalars::Twister};
use super::{clock::Beat, patterns::Patterns, system::BoardChanges};
use crate::Interrupts;
use hotline_syntax::Name;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct LibraryState {
    /// Where READ had got to at each READ SAVE.
    pub(super) saved_data: Vec<usize>,
    pub(super) patterns: Patterns,
    pub(super) twister: Option<Box<Twister>>,
    pub(super) controllers: [Option<Controller>; Interrupts::CONTROLLERS],
    pub(super) beat: Option<Beat>,
    pub(super) fusion: Fusion,
    pub(crate) board: BoardChanges,
    /// Where the program sees each CSUB whose address it has asked for.
    pub(super) csub_addresses: FxHashMap<Name, i64>,
}
