//! The profile of one run, as plain data.

use crate::{BoardRun, BoardShares, Sample};
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    MmBasic,
    PawScript,
    TinyBasic,
}

/// How the run ended.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Ending {
    #[default]
    Finished,
    /// The program stopped with an error, which has this message.
    Failed(String),
    /// The user pressed Ctrl-C or closed the window.
    Interrupted,
    /// The run reached a limit on time or steps, or its output was closed.
    Stopped,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    pub language: Language,
    pub ending: Ending,
    pub elapsed: Duration,
    /// The program comes first, then whatever it included.
    pub files: Vec<SourceFile>,
    pub routines: Vec<Routine>,
    pub stacks: Vec<Stack>,
    pub counters: Vec<CounterGroup>,
    /// The time on a board, if that has been predicted. The reports then lead with it.
    pub board: Option<BoardRun>,
    pub accelerator: Accelerator,
}

/// What the firmware has that speeds statements up, on which the lines' verdicts are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accelerator {
    Cache,
    Compiler,
    None,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SourceFile {
    pub name: String,
    /// Every line of the file: item 0 is line 1.
    pub lines: Vec<LineProfile>,
}

/// One line of source, with what was measured on it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LineProfile {
    pub text: String,
    /// Whether the line holds a statement. If it does, a count of 0 means that it never ran.
    pub executable: bool,
    /// The exact number of statements that ran on this line.
    pub count: u64,
    /// The sampled time, without that of the routines that the line calls.
    pub time: Duration,
    pub verdict: Option<Verdict>,
    /// The time on the board, also without that of the routines.
    pub board: BoardShares,
}

/// Whether the [`Accelerator`] takes a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Taken,
    /// It takes some of the line's statements, and rejects the others for this reason.
    Partly(String),
    Rejected(String),
}

/// The location of a line in the source files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Location {
    /// An index into [`Profile::files`].
    pub file: usize,
    /// The line's number, from 1.
    pub line: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Routine {
    pub name: String,
    pub defined_at: Option<Location>,
    pub calls: u64,
    /// The number of statements that ran in the routine's own body.
    pub statements: u64,
    /// The time in the routine's own body.
    pub self_time: Duration,
    /// The time in the routine and in those that it calls. Recursive calls count once.
    pub total_time: Duration,
    /// The same two times on the board.
    pub board_self: BoardShares,
    pub board_total: BoardShares,
}

/// One level of a call stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    /// An index into [`Profile::routines`], or `None` for the main program.
    pub routine: Option<usize>,
    pub place: Location,
}

/// A call stack and the time for which it was seen.
#[derive(Clone, Debug, PartialEq)]
pub struct Stack {
    /// The frames, outermost first. Each is at its call of the next, and the last is at the running
    /// line.
    pub frames: Vec<Frame>,
    pub time: Duration,
}

/// Counts that belong to one language, such as a cache's hits or a machine's steps by opcode.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CounterGroup {
    pub name: String,
    pub counters: Vec<(String, u64)>,
}

impl CounterGroup {
    pub fn new<S: Into<String>>(name: &str, counters: impl IntoIterator<Item = (S, u64)>) -> Self {
        let counters = counters
            .into_iter()
            .map(|(name, value)| (name.into(), value))
            .collect();
        Self {
            name: name.into(),
            counters,
        }
    }
}

impl SourceFile {
    /// Splits `text` into lines, none of which is yet marked as executable or counted.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let lines = text
            .lines()
            .map(|text| LineProfile {
                text: text.into(),
                ..LineProfile::default()
            })
            .collect();
        Self {
            name: name.into(),
            lines,
        }
    }
}

impl Frame {
    /// Returns the routines of a stack, each once.
    pub(crate) fn routines(frames: &[Self]) -> Vec<usize> {
        let mut routines: Vec<usize> = frames.iter().filter_map(|frame| frame.routine).collect();
        routines.sort_unstable();
        routines.dedup();
        routines
    }
}

impl LineProfile {
    pub fn never_ran(&self) -> bool {
        self.executable && self.count == 0
    }
}

impl Profile {
    pub fn new(language: Language, files: Vec<SourceFile>) -> Self {
        Self {
            language,
            ending: Ending::Finished,
            elapsed: Duration::ZERO,
            files,
            routines: Vec::new(),
            stacks: Vec::new(),
            counters: Vec::new(),
            board: None,
            accelerator: Accelerator::Cache,
        }
    }

    pub fn line(&self, place: Location) -> Option<&LineProfile> {
        let file = self.files.get(place.file)?;
        file.lines.get(place.line.checked_sub(1)?)
    }

    pub fn line_mut(&mut self, place: Location) -> Option<&mut LineProfile> {
        let file = self.files.get_mut(place.file)?;
        file.lines.get_mut(place.line.checked_sub(1)?)
    }

    /// Every line of every file, in order.
    pub fn lines(&self) -> impl Iterator<Item = (Location, &LineProfile)> {
        self.files.iter().enumerate().flat_map(|(file, source)| {
            let numbered = source.lines.iter().zip(1..);
            numbered.map(move |(line, number)| (Location { file, line: number }, line))
        })
    }

    pub fn statements(&self) -> u64 {
        self.lines()
            .fold(0, |sum, (_, line)| sum.saturating_add(line.count))
    }

    pub fn sampled_time(&self) -> Duration {
        self.lines().map(|(_, line)| line.time).sum()
    }

    /// Adds a sampler's stacks. `frame_of` says what each published number means. `routines` must
    /// be filled in first.
    pub fn add_samples(
        &mut self,
        samples: &[Sample],
        mut frame_of: impl FnMut(u32) -> Option<Frame>,
    ) {
        for sample in samples {
            let frames = sample
                .places
                .iter()
                .filter_map(|&place| frame_of(place))
                .collect();
            self.add_stack(Stack {
                frames,
                time: sample.time,
            });
        }
    }

    /// Keeps the stack, and credits its time to its running line and to its routines.
    pub fn add_stack(&mut self, stack: Stack) {
        let Some(&running) = stack.frames.last() else {
            return;
        };
        if let Some(line) = self.line_mut(running.place) {
            line.time += stack.time;
        }
        for index in Frame::routines(&stack.frames) {
            let Some(routine) = self.routines.get_mut(index) else {
                continue;
            };
            routine.total_time += stack.time;
            if running.routine == Some(index) {
                routine.self_time += stack.time;
            }
        }
        self.stacks.push(stack);
    }
}
