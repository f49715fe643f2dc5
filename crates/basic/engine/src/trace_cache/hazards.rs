//! The ways in which firmware 6.03's cache gives another result than its interpreter.
//!
//! Hotline's cache copies none of them. It notes where each would have struck.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hazard {
    NegativeShift,
    ChainedPower,
    Redeclared,
    LargePower,
    NotOfFraction,
    FractionalStep,
    FractionalCase,
    ComputedJump,
    HiddenGlobal,
    SharedThenPart,
    Atan2Precision,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Hazards(pub Vec<Hazard>);

impl Hazards {
    #[inline]
    pub fn note_if(&mut self, applies: bool, hazard: Hazard) {
        if applies && !self.0.contains(&hazard) {
            self.0.push(hazard);
        }
    }

    pub fn add(&mut self, others: Self) {
        others
            .0
            .into_iter()
            .for_each(|hazard| self.note_if(true, hazard));
    }
}
