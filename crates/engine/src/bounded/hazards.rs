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

impl Hazard {
    const ALL: [Self; 11] = {
        use Hazard::*;
        [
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
        ]
    };
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hazards(u16);

impl Hazards {
    #[inline]
    pub fn note_if(&mut self, applies: bool, hazard: Hazard) {
        self.0 |= u16::from(applies) << hazard as u16;
    }

    pub fn add(&mut self, others: Self) {
        self.0 |= others.0;
    }

    pub fn list(self) -> Vec<Hazard> {
        Hazard::ALL.into_iter().filter(|&hazard| self.0 >> hazard as u16 & 1 != 0).collect()
    }
}
