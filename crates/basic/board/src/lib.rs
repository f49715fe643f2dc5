//! What differs between the chips, the builds and the versions of the PicoMite firmware.

mod availability;
mod build_tables;
mod builds;
pub mod cache;
pub mod call_table;
mod changes;
pub mod compiler;
pub mod costs;
mod faults;
mod firmware;
mod hazards;
mod heap;
mod keyword_versions;
pub mod name_hash;
mod upgrades;

pub use availability::{Builds, KEYWORDS_WITHOUT_ENTRIES};
pub use build_tables::BOARDS;
pub use builds::{Board, Button, Chip, Edition, Video};
pub use cache::{CacheRules, CacheSize, cache_flags};
pub use changes::Change;
pub use faults::{FirmwareFault, MAX_REDIM_LENGTH, REWRITTEN_FUNCTIONS, REWRITTEN_SPELLINGS};
pub use firmware::Firmware;
pub use hazards::{Hazard, cache_reads_otherwise};
pub use heap::SoundSource;
pub use keyword_versions::{KEYWORDS_SINCE_6_03, Versions};
pub use upgrades::{COMMANDS_THAT_KEEP_VARIABLES, Kept, REPLACED_MESSAGES, STRICTER_GRAMMAR};
