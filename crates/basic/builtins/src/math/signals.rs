//! The Fourier transform, and the windowed sinc filter.

use super::statistics::sum;
use hotline_board::Change;
use hotline_runtime::{Arguments, Builtin, Numbers, Result, Runtime, command, fail};
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("MATH FFT signal(), spectrum()",
        "Transforms a signal into pairs of real and imaginary parts.", forward),
    command("MATH FFT INVERSE spectrum(), signal()", "Transforms a spectrum back.", inverse),
    command("MATH FFT MAGNITUDE signal(), magnitudes()", "The strength of each frequency.",
        |runtime, args| each_frequency(runtime, args, Complex64::norm)),
    command("MATH FFT PHASE signal(), phases()", "The phase of each frequency, in radians.",
        |runtime, args| each_frequency(runtime, args, Complex64::arg)),
    command("MATH SINC xs(), ys(), count%, window%, cutoff!, new_xs(), new_ys()",
        "Smooths a curve.", |runtime, args| filter(runtime, args, args.int(2), 3)),
    command("MATH SINC xs(), ys(), count%, new_count%, window%, cutoff!, new_xs(), new_ys()",
        "Smooths a curve and gives it another number of points.",
        |runtime, args| filter(runtime, args, args.int_in(3, 1, 20_000)?, 4)),
];

/// Computes the Fourier transform of `count` points, by Cooley and Tukey's in-place algorithm.
fn transformed(
    runtime: &Runtime,
    count: usize,
    point: impl Fn(usize) -> Complex64,
) -> Result<Vec<Complex64>> {
    let is_too_short = count < 2 && runtime.firmware().has(Change::SignalNeedsTwoPoints);
    if is_too_short || !count.is_power_of_two() {
        fail!("array size must be a power of 2");
    }
    runtime.check_room_for_copies((count + count / 2) * size_of::<Complex64>())?;
    let mut points: Vec<Complex64> = (0..count).map(point).collect();
    for at in 1..count {
        let mirrored = at.reverse_bits() >> (usize::BITS - count.ilog2());
        if mirrored > at {
            points.swap(at, mirrored);
        }
    }
    let roots: Vec<_> = (0..count / 2)
        .map(|at| Complex64::cis(-TAU * at as f64 / count as f64))
        .collect();
    for half in (0..count.ilog2()).map(|level| 1 << level) {
        for block in points.chunks_exact_mut(2 * half) {
            let (evens, odds) = block.split_at_mut(half);
            let twiddles = roots.iter().step_by(count / 2 / half);
            for ((even, odd), root) in evens.iter_mut().zip(odds).zip(twiddles) {
                let turned = *odd * root;
                *odd = *even - turned;
                *even += turned;
            }
        }
    }
    Ok(points)
}

fn spectrum_of(runtime: &Runtime, signal: Numbers) -> Result<Vec<Complex64>> {
    transformed(runtime, signal.count, |at| {
        signal.get(runtime.memory(), at).into()
    })
}

/// Reads an array that has a pair for each element of the signal.
fn pairs(args: &Arguments, at: usize, signal: Numbers) -> Result<Numbers> {
    let pairs = args.floats(at)?.of_rank(2)?;
    if pairs.columns() != 2 || pairs.rows() != signal.count {
        fail!("Array size mismatch");
    }
    Ok(pairs)
}

fn forward(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let signal = args.vector(0)?;
    let target = pairs(args, 1, signal)?;
    let spectrum = spectrum_of(runtime, signal)?;
    target.set_each(runtime, |_, at| {
        if at % 2 == 0 {
            spectrum[at / 2].re
        } else {
            spectrum[at / 2].im
        }
    })
}

fn inverse(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let signal = args.vector(1)?;
    let source = pairs(args, 0, signal)?;
    let part = |at| source.get(runtime.memory(), at);
    let points = transformed(runtime, signal.count, |at| {
        Complex64::new(part(2 * at), -part(2 * at + 1))
    })?;
    signal.set_each(runtime, |_, at| points[at].re / signal.count as f64)
}

fn each_frequency(
    runtime: &mut Runtime,
    args: &Arguments,
    measure: fn(Complex64) -> f64,
) -> Result<()> {
    let signal = args.vector(0)?;
    let target = args.vector(1)?.as_long_as(signal)?;
    let spectrum = spectrum_of(runtime, signal)?;
    target.set_each(runtime, |_, at| measure(spectrum[at]))
}

/// The filter's kernel: a sinc under a Hamming window that reaches `reach` samples each way.
struct Kernel {
    reach: i64,
    cutoff: f64,
}

impl Kernel {
    /// Returns the weighted mean of those samples around a position that exist.
    fn mean_at(&self, position: f64, sample: impl Fn(i64) -> Option<f64>) -> f64 {
        let weighted = (-self.reach..=self.reach).filter_map(|step| {
            let distance = step as f64 - (position - position.floor());
            let sinc = if distance == 0.0 {
                2.0 * self.cutoff
            } else {
                (TAU * self.cutoff * distance).sin() / (PI * distance)
            };
            let window = 0.54 + 0.46 * (PI * step as f64 / self.reach as f64).cos();
            let value = sample((position.floor() as i64).saturating_add(step))?;
            Some((sinc * window, value))
        });
        let weighted: Vec<(f64, f64)> = weighted.collect();
        match sum(weighted.iter().map(|(weight, _)| *weight)) {
            0.0 => 0.0,
            total => sum(weighted.iter().map(|(weight, value)| weight * value)) / total,
        }
    }

    /// Smooths the samples. The first and the last stand for those beyond the ends.
    fn smoothed(&self, samples: &[f64]) -> Vec<f64> {
        let sample = |at: i64| Some(samples[at.clamp(0, samples.len() as i64 - 1) as usize]);
        (0..samples.len())
            .map(|at| self.mean_at(at as f64, sample))
            .collect()
    }

    /// Returns the xs and ys of `count` evenly spaced points from the first x to the last.
    fn resampled(&self, xs: &[f64], ys: &[f64], count: usize) -> [Vec<f64>; 2] {
        let span = xs[xs.len() - 1] - xs[0];
        let spacing = if span == 0.0 {
            1.0
        } else {
            span / (xs.len() - 1) as f64
        };
        let new_xs: Vec<f64> = (0..count)
            .map(|at| xs[0] + span / (count - 1).max(1) as f64 * at as f64)
            .collect();
        let sample = |at: i64| ys.get(usize::try_from(at).ok()?).copied();
        let new_ys = new_xs
            .iter()
            .map(|x| self.mean_at((x - xs[0]) / spacing, sample))
            .collect();
        [new_xs, new_ys]
    }
}

/// Runs MATH SINC. The window is the argument at `rest`, and the remaining arguments follow it.
fn filter(runtime: &mut Runtime, args: &Arguments, new_count: i64, rest: usize) -> Result<()> {
    let count = args.int_in(2, 1, 10_000)? as usize;
    let new_count = new_count as usize;
    if count == 1 && new_count != count && runtime.firmware().has(Change::SignalNeedsTwoPoints) {
        fail!("Interpolation needs at least 2 input points");
    }
    let kernel = Kernel {
        reach: args.int_in(rest, 3, 101)? / 2,
        cutoff: args.float(rest + 1),
    };
    if !(kernel.cutoff > 0.0 && kernel.cutoff <= 0.5) {
        fail!("Frequency must be >0 and <=0.5");
    }
    let holding = |at, count| -> Result<Numbers> {
        let vector = args.vector(at)?;
        if vector.count < count {
            fail!("Array size");
        }
        Ok(vector)
    };
    let sources = [holding(0, count)?, holding(1, count)?];
    let targets = [holding(rest + 2, new_count)?, holding(rest + 3, new_count)?];
    let [xs, ys] = sources.map(|source| {
        source
            .values(runtime.memory())
            .take(count)
            .collect::<Vec<f64>>()
    });
    let results = if new_count == count {
        [kernel.smoothed(&xs), kernel.smoothed(&ys)]
    } else {
        kernel.resampled(&xs, &ys, new_count)
    };
    for (target, values) in targets.into_iter().zip(results) {
        target.set_from(runtime, &values)?;
    }
    Ok(())
}
