//! A list of terms with their counts.

use hotline_board::costs::{CostModel, Item};
use smallvec::SmallVec;

/// How often the firmware does each thing.
#[derive(Clone, Debug, Default)]
pub struct Tally(SmallVec<[(Item, f64); 4]>);

/// A tally, with what it comes to on a board.
#[derive(Clone, Debug, Default)]
pub(super) struct Price {
    pub tally: Tally,
    pub cycles: f64,
    /// How many of the cycles rest on estimates.
    pub estimated: f64,
}

impl Tally {
    pub fn add(&mut self, item: impl Into<Item>, count: f64) {
        if count == 0.0 {
            return;
        }
        let item = item.into();
        match self.0.iter_mut().find(|(known, _)| *known == item) {
            Some((_, sum)) => *sum += count,
            None => self.0.push((item, count)),
        }
    }

    pub fn items(&self) -> &[(Item, f64)] {
        &self.0
    }

    pub fn cycles(&self, model: &CostModel) -> f64 {
        let cycles = |&(item, count): &(Item, f64)| model.weight(item).cycles * count;
        self.0.iter().map(cycles).sum()
    }

    pub(super) fn priced(self, model: &CostModel) -> Price {
        let mut price = Price::default();
        for &(item, count) in &self.0 {
            let weight = model.weight(item);
            price.cycles += weight.cycles * count;
            if weight.is_estimate {
                price.estimated += weight.cycles * count;
            }
        }
        Price {
            tally: self,
            ..price
        }
    }
}
