//! Puts the board's time into a [`Profile`], and into the `[PERF]` report.

use super::place_of;
use super::profile::Placing;
use crate::board_time::Meter;
use hotline_report::{BoardRun, BoardStack, FrameRate, Profile, Sample};
use hotline_runtime::Runtime;

/// Adds what the running program has taken.
pub(super) fn add_board_time(
    profile: &mut Profile,
    placing: &Placing,
    runtime: &Runtime,
    meter: &Meter,
) {
    let run = profile.board.get_or_insert_with(|| BoardRun {
        name: runtime.board_or_default().name.into(),
        firmware: meter.firmware().into(),
        ..BoardRun::default()
    });
    run.megahertz = runtime.board_state().kilohertz as f64 / 1000.0;
    if let Some((at, end)) = meter.frame_end()
        && run.frames.is_none_or(|known| known.count < end.count)
        && let Some(frame) = placing.frame(place_of(at))
    {
        run.frames = Some(FrameRate {
            count: end.count,
            per_second: (end.count - 1) as f64 / (end.last - end.first).as_secs_f64(),
            place: frame.place,
        });
    }
    for stack in meter.stacks() {
        let statements = stack.statements.into_iter();
        let frames = statements.filter_map(|at| placing.frame(place_of(at)));
        profile.add_board_stack(BoardStack {
            frames: frames.collect(),
            time: stack.time,
        });
    }
}

/// Returns the board's time since OPTION PROFILING ON, in the form that the sampler gives.
pub(super) fn board_samples(meter: &Meter) -> Vec<Sample> {
    let samples = meter.stacks().map(|stack| Sample {
        places: stack.statements.into_iter().map(place_of).collect(),
        time: stack.since_mark,
    });
    samples.collect()
}
