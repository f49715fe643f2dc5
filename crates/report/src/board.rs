//! The time that a run would take on a board.

use crate::wording::{duration, grouped, percent};
use crate::{Frame, Location, Profile};
use std::ops::AddAssign;
use std::time::Duration;

/// Some time on a board, by what it goes on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BoardShares {
    pub calculation: Duration,
    pub drawing: Duration,
    pub waiting: Duration,
    /// How much of the work rests on estimates instead of measurements.
    pub estimated: Duration,
}

/// The prediction for a whole run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct BoardRun {
    pub name: String,
    pub firmware: String,
    pub megahertz: f64,
    pub time: BoardShares,
    pub frames: Option<FrameRate>,
    pub stacks: Vec<BoardStack>,
}

/// How fast a game runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FrameRate {
    pub count: u64,
    pub per_second: f64,
    /// The line at which a frame ends.
    pub place: Location,
}

/// A call stack, as in [`crate::Stack`], and the board's time in its last line.
#[derive(Clone, Debug, PartialEq)]
pub struct BoardStack {
    pub frames: Vec<Frame>,
    pub time: BoardShares,
}

impl BoardShares {
    pub fn work(&self) -> Duration {
        self.calculation.saturating_add(self.drawing)
    }

    pub fn total(&self) -> Duration {
        self.work().saturating_add(self.waiting)
    }
}

impl AddAssign for BoardShares {
    fn add_assign(&mut self, other: Self) {
        self.calculation = self.calculation.saturating_add(other.calculation);
        self.drawing = self.drawing.saturating_add(other.drawing);
        self.waiting = self.waiting.saturating_add(other.waiting);
        self.estimated = self.estimated.saturating_add(other.estimated);
    }
}

impl Profile {
    /// Keeps the stack, and credits its time to the run, its last line and its routines.
    /// [`Profile::board`] must be filled in first.
    pub fn add_board_stack(&mut self, stack: BoardStack) {
        let Some(&running) = stack.frames.last() else {
            return;
        };
        if let Some(line) = self.line_mut(running.place) {
            line.board += stack.time;
        }
        for index in Frame::routines(&stack.frames) {
            if let Some(routine) = self.routines.get_mut(index) {
                routine.board_total += stack.time;
                if running.routine == Some(index) {
                    routine.board_self += stack.time;
                }
            }
        }
        if let Some(run) = &mut self.board {
            run.time += stack.time;
            run.stacks.push(stack);
        }
    }

    /// The sentences that tell the time on the board.
    pub(crate) fn board_summary(&self, run: &BoardRun) -> Vec<String> {
        let BoardRun {
            name,
            firmware,
            megahertz,
            time,
            ..
        } = run;
        let total = board_duration(time.total());
        let parts = [
            ("Calculation", time.calculation),
            ("Drawing", time.drawing),
            ("Waiting", time.waiting),
        ];
        let parts = parts.map(|(kind, part)| match part {
            Duration::ZERO => format!("{kind}: none."),
            _ => {
                let share = percent(part.as_nanos(), time.total().as_nanos());
                format!("{kind}: {} ({share}).", board_duration(part))
            }
        });
        let mut sentences = vec![
            format!("Time on the board: {total} ({name} at {megahertz} MHz, firmware {firmware})."),
            parts.join(" "),
        ];
        if let Some(frames) = run.frames {
            sentences.push(format!(
                "Frames a second: {:.1}, over the {} frames that end at line {}.",
                frames.per_second,
                grouped(frames.count),
                self.place_name(frames.place),
            ));
        }
        let estimated = 100.0
            * time
                .estimated
                .div_duration_f64(time.work().max(Duration::from_nanos(1)));
        sentences.push(format!(
            "These times are predicted from the firmware's measured costs; {estimated:.1}% of the \
             work rests on estimates."
        ));
        sentences
    }
}

/// Shows a time as [`duration`] does, but a short one in microseconds: a board's times are not
/// sampled, so they have that precision.
pub(crate) fn board_duration(time: Duration) -> String {
    match time.as_micros() {
        micros @ ..1000 if !time.is_zero() => format!("{micros} us"),
        _ => duration(time),
    }
}
