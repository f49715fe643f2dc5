//! Follows the globals that a dry run erases. The firmware's cache knows a global by its slot, which
//! a new DIM gives back to it unless another variable has taken that meanwhile.

use hotline_runtime::Runtime;
use hotline_syntax::Name;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub(super) struct Erasures {
    /// The runtime's count of rebindings when it was last looked at.
    rebindings: u32,
    /// Every global that has existed.
    known: FxHashSet<Name>,
    /// Those of them that do not exist now.
    erased: Vec<Name>,
    /// Those that were erased while a new one was made.
    displaced: FxHashSet<Name>,
}

impl Erasures {
    /// Takes note of what the last statement has made and erased.
    pub fn observe(&mut self, runtime: &Runtime) {
        let globals = runtime.globals();
        if self.rebindings == globals.rebindings {
            return;
        }
        self.rebindings = globals.rebindings;
        let known_before = self.known.len();
        self.known.extend(globals.all().map(|(name, _)| name));
        if self.known.len() > known_before {
            self.displaced.extend(&self.erased);
        }
        let is_erased = |name: &Name| globals.find(*name).is_none();
        self.erased = self.known.iter().copied().filter(is_erased).collect();
    }

    pub fn may_have_moved(&self, name: Name) -> bool {
        self.displaced.contains(&name)
    }
}
