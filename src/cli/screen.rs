//! The screen's flags: its size, its window and its screenshot.

use super::error::CliError;
use super::{Run, Status, outputs};
use hotline_board::Board;
use hotline_desktop::{Desktop, has_display, window_without_display, with_desktop};
use hotline_graphics::{Canvas, Mode, Resolution};
use hotline_memory::Signal;
use hotline_runtime::{Runtime, ScreenSettings, Window, WindowPace};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(clap::Args)]
#[group(id = "display")]
#[command(next_help_heading = "MMBasic's screen")]
pub struct Flags {
    /// Draw in memory, without a window
    #[arg(long)]
    pub(super) headless: bool,
    /// Save the screen as a PNG file when the run ends
    #[arg(long, value_name = "F.png", value_parser = |name: &str| outputs::ending_in(name, "png"))]
    pub(super) screenshot: Option<PathBuf>,
    /// An LCD of this size in place of 320x320, or a monitor that starts in mode1 to mode5
    #[arg(long, value_name = "WxH", value_parser = parse_mode)]
    pub(super) screen: Option<Mode>,
    #[arg(skip)]
    desktop: Option<Desktop>,
}

pub(super) fn parse_mode(text: &str) -> Result<Mode, String> {
    let text = text.to_ascii_lowercase();
    parse_panel(&text)
        .or_else(|| parse_monitor(&text))
        .ok_or_else(|| {
            let max_side = Canvas::MAX_SIDE;
            format!("give a size such as 480x320, with sides up to {max_side}, or mode1 to mode5")
        })
}

/// Parses the size of an LCD, such as `480x320`.
fn parse_panel(text: &str) -> Option<Mode> {
    let parse_side = |digits: &str| {
        let side = digits.parse().ok();
        side.filter(|side| (1..=Canvas::MAX_SIDE).contains(side))
    };
    let (width, height) = text.split_once('x')?;
    Some(Mode::panel(parse_side(width)?, parse_side(height)?))
}

/// Parses the mode of a monitor, such as `mode2`.
fn parse_monitor(text: &str) -> Option<Mode> {
    let number = text.strip_prefix("mode")?.parse().ok()?;
    Mode::monitor(Resolution::default(), number).ok()
}

impl Flags {
    pub(super) fn settings(
        &self,
        board: Option<&Board>,
        pace_in_window: WindowPace,
    ) -> ScreenSettings {
        let always = self.screen.is_some() || self.screenshot.is_some();
        let mode = self
            .screen
            .or(board.map(Board::screen))
            .unwrap_or(Mode::PICOCALC);
        ScreenSettings {
            mode,
            is_chosen: self.screen.is_some(),
            always,
            pace_in_window,
        }
    }

    pub(super) fn window(&self, signal: &Arc<Signal>) -> Option<Box<dyn Window>> {
        match &self.desktop {
            Some(desktop) => Some(desktop.clone().window(signal.clone())),
            None if self.headless || self.screenshot.is_some() => None,
            None => Some(window_without_display()),
        }
    }

    pub(super) fn save_screenshot(&self, runtime: &mut Runtime) -> Result<(), CliError> {
        let Some(path) = &self.screenshot else {
            return Ok(());
        };
        let png = runtime.screen_mut().screenshot().map_err(io::Error::other);
        outputs::write(path, png)
    }
}

/// Does a run's work in a way that lets it open a window, if it may have one.
pub(super) fn with_window(
    mut run: Run,
    work: impl FnOnce(&Run) -> Result<Status, CliError> + Send,
) -> Result<Status, CliError> {
    if run.screen.headless || !has_display() {
        return work(&run);
    }
    let name = run
        .file
        .as_deref()
        .and_then(Path::file_name)
        .map(|name| name.to_string_lossy());
    let title = name.map_or("Hotline".to_owned(), |name| format!("{name} - Hotline"));
    // The window stays open after the run if a person is watching, but never holds up a script.
    let is_watched = io::stdin().is_terminal()
        && io::stdout().is_terminal()
        && run.file.is_some()
        && run.screen.screenshot.is_none()
        && run.basic.stop_after.is_none();
    let program = move |desktop| {
        run.screen.desktop = Some(desktop);
        work(&run).unwrap_or_else(CliError::report)
    };
    let stays_open = |status: &Status| is_watched && *status != Status::Interrupted;
    Ok(with_desktop(&title, program, stays_open))
}
