//! The flame graph: a bar for each routine on a stack, and on top one for the running line.

use crate::wording::excerpt;
use crate::{Frame, Place, Profile, Stack};
use inferno::flamegraph::{self, Options, TextTruncateDirection};
use std::io;

/// Stands for a semicolon on its way through inferno, which would split a name there. No printable
/// text holds it.
const SEMICOLON: &str = "\u{ffff}";

const MAIN: &str = "(main)";

impl Profile {
    /// An SVG document, which zooms and searches when a browser opens it.
    pub fn flame_graph(&self) -> io::Result<String> {
        self.draw(Options::default())
    }

    /// The graph as an `<svg>` element without inferno's script, which would take over a page's keys.
    pub(crate) fn flame_graph_element(&self) -> io::Result<String> {
        let mut options = Options::default();
        options.no_javascript = true;
        let document = self
            .draw(options)?
            .replacen(r#" onload="init(evt)""#, "", 1);
        Ok(document[document.find("<svg ").unwrap_or(0)..].into())
    }

    fn draw(&self, mut options: Options) -> io::Result<String> {
        let (unit, folded) = self.folded();
        options.title = self.title();
        options.subtitle = Some(format!("Width is {unit}"));
        options.count_name = unit.into();
        options.name_type = String::new();
        options.deterministic = true;
        options.text_truncate_direction = TextTruncateDirection::Right;
        let mut svg = Vec::new();
        flamegraph::from_lines(&mut options, folded.iter().map(String::as_str), &mut svg)?;
        Ok(String::from_utf8_lossy(&svg).replace(SEMICOLON, ";"))
    }

    /// The unit and inferno's input. A run too short for a sample is drawn from its counts.
    fn folded(&self) -> (&'static str, Vec<String>) {
        let timed: Vec<String> = self
            .stacks
            .iter()
            .filter_map(|stack| self.folded_stack(stack))
            .collect();
        if !timed.is_empty() {
            return ("microseconds", timed);
        }
        let ran = self.lines().filter(|(_, line)| line.count > 0);
        let mut counted: Vec<String> = ran
            .map(|(place, line)| format!("{} {}", self.line_bar(place), line.count))
            .collect();
        if counted.is_empty() {
            counted.push("(nothing ran) 1".into());
        }
        ("statements", counted)
    }

    fn folded_stack(&self, stack: &Stack) -> Option<String> {
        let running = stack.frames.last().filter(|_| stack.time.as_micros() > 0)?;
        let bars: Vec<String> = stack
            .frames
            .iter()
            .map(|frame| self.routine_bar(frame))
            .collect();
        Some(format!(
            "{};{} {}",
            bars.join(";"),
            self.line_bar(running.place),
            stack.time.as_micros()
        ))
    }

    fn routine_bar(&self, frame: &Frame) -> String {
        let routine = frame.routine.and_then(|index| self.routines.get(index));
        routine.map_or(MAIN.into(), |routine| bar(&excerpt(&routine.name)))
    }

    /// Ends in a bracket, since inferno would read a last word of digits as a second count.
    fn line_bar(&self, place: Place) -> String {
        let text = self
            .line(place)
            .map(|line| excerpt(&line.text))
            .unwrap_or_default();
        bar(&format!("{text} (line {})", self.place_name(place)))
    }
}

fn bar(name: &str) -> String {
    // inferno drops a stack that starts like a comment.
    name.replace(';', SEMICOLON)
        .replacen("# ", "#\u{a0}", usize::from(name.starts_with("# ")))
}
