//! Measures what a program has recorded.

use crate::support::Workspace;
use std::f64::consts::TAU;
use std::fs;
use std::ops::Range;

pub const RECORD: [&str; 3] = ["--virtual-time", "--record", "out.wav"];
const FRAMES_A_MILLISECOND: f64 = 44.1;

pub struct Recording {
    pub output: String,
    pub bytes: Vec<u8>,
}

/// The levels of one channel over a span of time, from -1 to 1.
pub struct Excerpt(Vec<f64>);

impl Recording {
    #[track_caller]
    pub fn of(workspace: &Workspace, program: &str) -> Self {
        let output = workspace.output(program, &RECORD);
        Self {
            output,
            bytes: fs::read(workspace.path("out.wav")).unwrap(),
        }
    }

    pub fn milliseconds(&self) -> f64 {
        let declared = u32::from_le_bytes(self.bytes[40..44].try_into().unwrap());
        assert_eq!(declared as usize, self.bytes.len() - 44);
        f64::from(declared / 4) / FRAMES_A_MILLISECOND
    }

    pub fn left(&self, milliseconds: Range<u32>) -> Excerpt {
        self.side(0, milliseconds)
    }

    pub fn right(&self, milliseconds: Range<u32>) -> Excerpt {
        self.side(1, milliseconds)
    }

    fn side(&self, side: usize, milliseconds: Range<u32>) -> Excerpt {
        let frame = |time| (f64::from(time) * FRAMES_A_MILLISECOND) as usize;
        let (samples, _) = self.bytes[44..].as_chunks();
        let level =
            |frame: usize| f64::from(i16::from_le_bytes(samples[2 * frame + side])) / 32768.0;
        let frames = frame(milliseconds.start)..frame(milliseconds.end);
        Excerpt(frames.map(level).collect())
    }
}

impl Excerpt {
    /// Returns the frequency, from the times at which the level rises through zero.
    pub fn hertz(&self) -> f64 {
        let rises: Vec<_> = (1..self.0.len())
            .filter(|&at| self.0[at - 1] < 0.0 && self.0[at] >= 0.0)
            .collect();
        let cycles = rises.len() - 1;
        let frames = rises[cycles] - rises[0];
        cycles as f64 * 1000.0 * FRAMES_A_MILLISECOND / frames as f64
    }

    /// Returns the amplitude of the sine wave of this frequency that it holds.
    pub fn amplitude_at(&self, hertz: f64) -> f64 {
        let step = TAU * hertz / (1000.0 * FRAMES_A_MILLISECOND);
        let part = |wave: fn(f64) -> f64| -> f64 {
            let frames = self.0.iter().zip(0_u32..);
            frames
                .map(|(level, at)| level * wave(step * f64::from(at)))
                .sum()
        };
        2.0 * part(f64::sin).hypot(part(f64::cos)) / self.0.len() as f64
    }

    pub fn peak(&self) -> f64 {
        self.0.iter().fold(0.0, |peak, level| level.abs().max(peak))
    }

    /// Returns the root mean square over the peak, which tells the shapes of waves apart.
    pub fn rms_ratio(&self) -> f64 {
        let sum_of_squares: f64 = self.0.iter().map(|level| level * level).sum();
        (sum_of_squares / self.0.len() as f64).sqrt() / self.peak()
    }
}

/// Asserts that two numbers agree to one part in a hundred.
#[track_caller]
pub fn assert_near(got: f64, wanted: f64) {
    assert!(
        (got - wanted).abs() <= wanted / 100.0,
        "{got} is not near {wanted}"
    );
}
