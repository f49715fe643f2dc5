//! What has been seen of each statement while the program ran.

use crate::compiled::Feedback;
use hotline_ir::FunctionId;
use hotline_runtime::storage::ShapeId;
use hotline_syntax::StatementId;
use smallvec::SmallVec;
use std::ops::{Index, IndexMut};

/// After this many retries, a statement is lowered without speculation.
const MAX_RETRIES: u8 = 16;

#[derive(Clone, Default)]
pub(super) struct StatementProfile {
    /// How often the driver has come to the statement.
    pub heat: u32,
    /// How often compiled code has left it for the interpreter to do again.
    pub retries: u8,
    /// The units that start here, one for each shape of frame.
    pub units: SmallVec<[(ShapeId, FunctionId); 1]>,
}

pub(super) struct StatementProfiles {
    all: Vec<StatementProfile>,
    is_eager: bool,
}

impl StatementProfiles {
    pub fn new(is_eager: bool) -> Self {
        Self {
            all: Vec::new(),
            is_eager,
        }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn resize(&mut self, statements: usize) {
        self.all.resize(statements, StatementProfile::default());
    }

    /// Forgets how hot each statement was, but not that it has run.
    pub fn cool(&mut self) {
        for profile in &mut self.all {
            profile.heat = profile.heat.min(1);
        }
    }
}

impl Feedback for StatementProfiles {
    fn has_run(&self, at: StatementId) -> bool {
        self.is_eager || self[at].heat > 0
    }

    fn heat(&self, at: StatementId) -> u32 {
        self[at].heat
    }

    fn forbids_speculation(&self, at: StatementId) -> bool {
        let max_retries = if self.is_eager { 1 } else { MAX_RETRIES };
        self[at].retries >= max_retries
    }
}

impl Index<StatementId> for StatementProfiles {
    type Output = StatementProfile;

    #[inline]
    fn index(&self, at: StatementId) -> &StatementProfile {
        &self.all[at.index()]
    }
}

impl IndexMut<StatementId> for StatementProfiles {
    #[inline]
    fn index_mut(&mut self, at: StatementId) -> &mut StatementProfile {
        &mut self.all[at.index()]
    }
}
