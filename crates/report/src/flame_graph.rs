//! The flame graph: a bar for each routine on a stack, and on top one for the running line.

use crate::wording::excerpt;
use crate::{BoardRun, Frame, Location, Profile};
use inferno::flamegraph::{self, Options, TextTruncateDirection};
use std::io;
use std::time::Duration;

/// This stands for a semicolon on its way through inferno, which would split a name at a real one.
/// No printable text holds it.
const SEMICOLON: &str = "\u{ffff}";

const MAIN: &str = "(main)";

/// The input for inferno.
struct FoldedStacks {
    /// What the width of a bar measures.
    unit: &'static str,
    /// One line for each stack: the names of its bars between semicolons, and then its width.
    lines: Vec<String>,
}

impl Profile {
    /// Renders an SVG document, which can zoom and search when a browser opens it.
    pub fn flame_graph(&self) -> io::Result<String> {
        self.draw(Options::default())
    }

    /// Renders the graph as an `<svg>` element. It leaves out inferno's script, which would take
    /// over a page's keys.
    pub(crate) fn flame_graph_element(&self) -> io::Result<String> {
        let mut options = Options::default();
        options.no_javascript = true;
        let document = self.draw(options)?;
        let document = document.replacen(r#" onload="init(evt)""#, "", 1);
        let start = document.find("<svg ").unwrap_or(0);
        Ok(document[start..].into())
    }

    fn draw(&self, mut options: Options) -> io::Result<String> {
        let FoldedStacks { unit, lines } = self.folded();
        options.title = self.title();
        options.subtitle = Some(format!("Width is {unit}"));
        options.count_name = unit.into();
        options.name_type = String::new();
        options.deterministic = true;
        options.text_truncate_direction = TextTruncateDirection::Right;
        let mut svg = Vec::new();
        flamegraph::from_lines(&mut options, lines.iter().map(String::as_str), &mut svg)?;
        Ok(String::from_utf8_lossy(&svg).replace(SEMICOLON, ";"))
    }

    /// Folds the timed stacks. A run that was too short for a sample is drawn from its counts.
    fn folded(&self) -> FoldedStacks {
        let timed = match &self.board {
            Some(run) => self.folded_board_stacks(run),
            None => self.folded_samples(),
        };
        if !timed.lines.is_empty() {
            return timed;
        }
        let ran = self.lines().filter(|(_, line)| line.count > 0);
        let mut counted: Vec<String> = ran
            .map(|(place, line)| format!("{} {}", self.line_bar(place), line.count))
            .collect();
        if counted.is_empty() {
            counted.push("(nothing ran) 1".into());
        }
        FoldedStacks {
            unit: "statements",
            lines: counted,
        }
    }

    fn folded_samples(&self) -> FoldedStacks {
        let stacks = self.stacks.iter();
        let lines = stacks.filter_map(|stack| self.folded_stack(&stack.frames, "", stack.time));
        FoldedStacks {
            unit: "microseconds",
            lines: lines.collect(),
        }
    }

    /// Folds the work on the board. A line's drawing is a bar on top of the line's own.
    fn folded_board_stacks(&self, run: &BoardRun) -> FoldedStacks {
        let mut lines = Vec::new();
        for stack in &run.stacks {
            lines.extend(self.folded_stack(&stack.frames, "", stack.time.calculation));
            lines.extend(self.folded_stack(&stack.frames, ";(drawing)", stack.time.drawing));
        }
        FoldedStacks {
            unit: "microseconds on the board",
            lines,
        }
    }

    /// Folds one stack, with `top` after its running line.
    fn folded_stack(&self, frames: &[Frame], top: &str, time: Duration) -> Option<String> {
        let running = frames.last()?;
        let micros = time.as_micros();
        if micros == 0 {
            return None;
        }
        let bars: Vec<String> = frames.iter().map(|frame| self.routine_bar(frame)).collect();
        let routines = bars.join(";");
        let line = self.line_bar(running.place);
        Some(format!("{routines};{line}{top} {micros}"))
    }

    fn routine_bar(&self, frame: &Frame) -> String {
        let routine = frame.routine.and_then(|index| self.routines.get(index));
        routine.map_or(MAIN.into(), |routine| bar(&excerpt(&routine.name)))
    }

    /// The name of a line's bar. It ends in a bracket, since inferno would read a last word of
    /// digits as a second count.
    fn line_bar(&self, place: Location) -> String {
        let text = self
            .line(place)
            .map(|line| excerpt(&line.text))
            .unwrap_or_default();
        bar(&format!("{text} (line {})", self.place_name(place)))
    }
}

/// Escapes the name of a bar for inferno.
fn bar(name: &str) -> String {
    let name = name.replace(';', SEMICOLON);
    // inferno drops a stack that starts like a comment.
    match name.strip_prefix("# ") {
        Some(rest) => format!("#\u{a0}{rest}"),
        None => name,
    }
}
