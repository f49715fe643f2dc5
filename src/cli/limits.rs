//! The limits and guards that hold in every language.

use super::error::{CliError, Status};
use std::path::PathBuf;

#[derive(clap::Args)]
#[group(id = "limits")]
#[command(next_help_heading = "Limits")]
pub struct Flags {
    /// End the run after this many statements; in PawScript, macro calls and turns of loops
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
    /// The most memory that the program may hold [default: 512, and 1024 in PawScript]
    #[arg(long, value_name = "MB")]
    max_memory: Option<usize>,
    /// Let the program reach only this folder
    #[arg(long, value_name = "DIR", conflicts_with_all = ["read_roots", "write_roots", "exec_roots"])]
    pub sandbox: Option<PathBuf>,
}

impl Flags {
    pub fn max_bytes(&self) -> Option<usize> {
        self.max_memory
            .map(|megabytes| megabytes.saturating_mul(1 << 20))
    }
}

pub fn out_of_steps() -> CliError {
    CliError::new(Status::ProgramError, "stopped at --max-steps")
}
