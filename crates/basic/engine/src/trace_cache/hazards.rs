//! Notes where the firmware's cache would have given another result than its interpreter.

pub use hotline_board::Hazard;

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
        for hazard in others.0 {
            self.note_if(true, hazard);
        }
    }
}
