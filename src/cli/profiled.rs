//! What each language hands back to `hotline profile`.

use super::error::{CliError, Status};
use hotline_report::Profile;

/// The result of a profiled run.
pub struct Profiled {
    pub profile: Profile,
    /// What `hotline run` would have returned.
    pub outcome: Result<Status, CliError>,
}
