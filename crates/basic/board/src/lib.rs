//! What differs between the chips, the builds and the versions of the PicoMite firmware.

mod availability;
mod builds;
pub mod cache;
pub mod call_table;
mod changes;
pub mod costs;
mod faults;
mod firmware;
mod hazards;
mod heap;
pub mod name_hash;

pub use availability::{Builds, KEYWORDS_WITHOUT_ENTRIES};
pub use builds::{BOARDS, Board, Button, Chip, Edition, Video};
pub use cache::{CacheRules, CacheSize, cache_flags};
pub use changes::Change;
pub use faults::{FirmwareFault, MAX_REDIM_LENGTH, REWRITTEN_FUNCTIONS, REWRITTEN_SPELLINGS};
pub use firmware::{Firmware, Versions};
pub use hazards::{Hazard, cache_reads_otherwise};
pub use heap::SoundSource;
