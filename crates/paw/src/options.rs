//! How an interpreter is set up.

use crate::Access;
use crate::platform::Platform;
use hotline_host::Tiering;
use hotline_memory::Signal;
use std::path::Path;
use std::sync::Arc;

#[derive(Clone)]
pub struct Options {
    /// The three tiers stand for the three levels of optimisation:
    ///
    /// - `Interpret` is `-O 0`, which parses everything afresh each time that it runs.
    /// - `Bytecode` is `-O 1`, which caches blocks, templates and handlers, and compiles nothing.
    /// - `Native` is `-O 2`, which compiles to bytecode, and to machine code what is hot.
    pub tiering: Tiering,
    /// Remembers the results of macro calls that have no effects.
    pub memoise: bool,
    pub profile: bool,
    /// Adds the open macro calls to each logged error.
    pub macro_chains: bool,
    pub access: Access,
    pub platform: Platform,
    /// This is called for each file whose contents a script opens or includes.
    pub on_read: Option<fn(&Path)>,
    /// The script sees these as `#args`.
    pub arguments: Vec<String>,
    /// The seed of the random number generators that are given none of their own.
    pub seed: Option<u64>,
    /// The limit on macro calls and loop iterations in one run. With a limit, sleeping takes no
    /// time.
    pub max_steps: Option<u64>,
    /// The bytes that the script's values and stacks may hold, roughly.
    pub max_memory: usize,
    /// The limit on macro calls, loops and includes that are open at once.
    pub max_depth: usize,
    /// [`Signal::BREAK`] ends the run.
    pub signal: Arc<Signal>,
}

/// The default has no access to files or programs, and no limit on steps.
impl Default for Options {
    fn default() -> Self {
        Self {
            tiering: Tiering::default(),
            memoise: false,
            profile: false,
            macro_chains: false,
            access: Access::default(),
            platform: Platform::default(),
            on_read: None,
            arguments: Vec::new(),
            seed: None,
            max_steps: None,
            max_memory: 1 << 30,
            max_depth: 100_000,
            signal: Arc::default(),
        }
    }
}

impl Options {
    /// Tells `on_read` that a script is reading the file.
    pub(crate) fn note_read(&self, path: &Path) {
        if let Some(on_read) = self.on_read {
            on_read(path);
        }
    }

    /// Returns options for untrusted text: no files, no programs, a fixed seed, and low limits.
    pub fn confined(max_steps: u64, max_memory: usize) -> Self {
        Self {
            max_steps: Some(max_steps),
            max_memory,
            max_depth: 200,
            seed: Some(0),
            ..Self::default()
        }
    }
}
