//! The profile of one run, as plain data.

use crate::Sample;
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
    /// The program's error, with its message.
    Failed(String),
    /// Ctrl-C, or a closed window.
    Interrupted,
    /// A limit on time or steps, or a closed output.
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
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SourceFile {
    pub name: String,
    /// Every line of the file: item 0 is line 1.
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Line {
    pub text: String,
    /// It holds a statement, so that a count of 0 means that it never ran.
    pub executable: bool,
    /// The statements run on this line, exactly.
    pub count: u64,
    /// Sampled, without the time of the routines that the line calls.
    pub time: Duration,
    pub verdict: Option<Verdict>,
}

/// What a cache makes of a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Cached,
    /// Some of its statements are served. The reason is that of the others.
    Partly(String),
    Rejected(String),
}

/// A line of a source file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    /// An index into [`Profile::files`].
    pub file: usize,
    /// From 1.
    pub line: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Routine {
    pub name: String,
    pub defined_at: Option<Place>,
    pub calls: u64,
    /// The statements run in its own body.
    pub statements: u64,
    pub self_time: Duration,
    /// With the routines that it calls. Recursion counts once.
    pub total_time: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    /// An index into [`Profile::routines`], or `None` for the main program.
    pub routine: Option<usize>,
    pub place: Place,
}

/// A call stack and the time for which it was seen.
#[derive(Clone, Debug, PartialEq)]
pub struct Stack {
    /// Outermost first. Each is at its call of the next, and the last at the running line.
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
    /// The lines of `text`, none yet executable or counted.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let lines = text
            .lines()
            .map(|text| Line {
                text: text.into(),
                ..Line::default()
            })
            .collect();
        Self {
            name: name.into(),
            lines,
        }
    }
}

impl Line {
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
        }
    }

    pub fn line(&self, place: Place) -> Option<&Line> {
        self.files
            .get(place.file)?
            .lines
            .get(place.line.checked_sub(1)?)
    }

    pub fn line_mut(&mut self, place: Place) -> Option<&mut Line> {
        self.files
            .get_mut(place.file)?
            .lines
            .get_mut(place.line.checked_sub(1)?)
    }

    /// Every line of every file, in order.
    pub fn lines(&self) -> impl Iterator<Item = (Place, &Line)> {
        self.files.iter().enumerate().flat_map(|(file, source)| {
            source
                .lines
                .iter()
                .zip(1..)
                .map(move |(text, line)| (Place { file, line }, text))
        })
    }

    pub fn statements(&self) -> u64 {
        self.lines()
            .fold(0, |sum, (_, line)| sum.saturating_add(line.count))
    }

    pub fn sampled_time(&self) -> Duration {
        self.lines().map(|(_, line)| line.time).sum()
    }

    /// Adds a sampler's stacks, with `frame_of` to say what each published number means. Fill
    /// `routines` first.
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
        let mut active: Vec<usize> = stack
            .frames
            .iter()
            .filter_map(|frame| frame.routine)
            .collect();
        active.sort_unstable();
        active.dedup();
        for index in active {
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
