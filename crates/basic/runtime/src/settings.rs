//! How a run is set up.

use crate::files::DrivePath;
use crate::storage::Limits;
use crate::{KeyScript, ScreenSettings, Timing};
use hotline_board::Board;

/// How a run is set up, apart from its program and its hosts.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The seed of RND. Without one, each run differs.
    pub seed: Option<u64>,
    pub timing: Timing,
    pub limits: Limits,
    /// The build whose limits and cache the run has.
    pub board: Option<&'static Board>,
    /// The value of MM.CMDLINE$.
    pub command_line: Vec<u8>,
    /// Where the program is on the drives.
    pub program_path: Option<DrivePath>,
    pub keys: KeyScript,
    pub screen: ScreenSettings,
}
