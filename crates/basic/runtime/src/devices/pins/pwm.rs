//! The channels that make pulse-width modulation.

use super::{Output, Pin};

pub const CHANNELS: usize = 8;

#[derive(Clone, Copy, Default)]
pub struct Channel {
    /// The period in seconds, once it has been set.
    pub period: Option<f64>,
    pub count: f64,
    /// The duty cycles of outputs A and B.
    pub percents: [f64; 2],
    pub is_centred: bool,
    /// The time at which some period began, while the channel runs.
    pub origin: Option<f64>,
}

pub fn channel_of(pin: Pin) -> usize {
    pin.gp() / 2 % CHANNELS
}

impl Channel {
    pub fn output(self, pin: Pin) -> Output {
        let (Some(origin), Some(period)) = (self.origin, self.period) else {
            return Output::Level(false);
        };
        let share = self.percents[pin.gp() % 2] / 100.0;
        let begins = if self.is_centred {
            -share.abs() / 2.0
        } else {
            0.0
        };
        let (rises, duty) = if share < 0.0 {
            (begins - share, 1.0 + share)
        } else {
            (begins, share)
        };
        if duty <= 0.0 || duty >= 1.0 {
            return Output::Level(duty >= 1.0);
        }
        Output::Wave {
            origin: origin + rises * period,
            period,
            duty,
        }
    }
}
