//! What differs between the chips, the builds and the versions of the PicoMite firmware.

mod availability;
mod builds;
pub mod cache;
pub mod costs;
mod faults;
mod hazards;
mod heap;
pub mod name_hash;

pub use availability::{Builds, KEYWORDS_WITHOUT_ENTRIES};
pub use builds::{BOARDS, Board, Button, Chip, Edition, Video};
pub use cache::{CacheRules, CacheSize, cache_flags};
pub use faults::{FirmwareFault, MAX_REDIM_LENGTH, REWRITTEN_FUNCTIONS, REWRITTEN_SPELLINGS};
pub use hazards::{Hazard, cache_reads_otherwise};
pub use heap::SoundSource;

/// The version of the firmware that Hotline follows, as MM.VER gives it.
pub const FIRMWARE_VERSION: f64 = 6.03;
