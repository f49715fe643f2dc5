//! Chooses the screen that a text frame is made for.
//!
//! A board enlarges its terminal to suit its screen, which Hotline cannot count on doing. A program
//! whose boxes were laid out for a monitor therefore gets one, if it would otherwise fail.

use crate::{Result, Role, Runtime};
use hotline_board::Board;
use hotline_graphics::Mode;
use hotline_syntax::{Argument, ExpressionKind, Statement, StatementKind};

/// The mode that has a monitor's 80 by 40 characters and a frame's sixteen colours.
const FRAME_MODE: u8 = 3;

/// Returns an argument of a command if it is a plain number, and otherwise 0.
fn number_at(statement: &Statement, at: usize) -> i64 {
    if let StatementKind::Builtin(call) = &statement.kind
        && let Some(Argument::Value(value, _)) = call.arguments.get(at)
        && let ExpressionKind::Int(number) = value.kind
    {
        return number;
    }
    0
}

/// Returns the far corner of the area whose x, y, width and height are the arguments from `first`.
fn far_corner(statement: &Statement, first: usize) -> (i64, i64) {
    let end = |at| number_at(statement, at).saturating_add(number_at(statement, at + 2));
    (end(first), end(first + 1))
}

impl Runtime {
    /// Turns on the screen that a new frame is to fill, if it is to have one.
    pub fn prepare_screen_for_frame(&mut self) -> Result<()> {
        let board = self.state.settings.board;
        if board.is_some_and(Board::starts_with_console_on_screen) {
            self.state.screen.display();
        }
        if !self.is_screen_open_to_choice() {
            return Ok(());
        }
        let screen = &self.state.screen;
        let monitor = Mode::monitor(screen.resolution, FRAME_MODE)?;
        let (width, height) = screen.console.lettering.cell();
        let on_monitor = (monitor.width as i64 / width, monitor.height as i64 / height);
        let (columns, rows) = self.cells_for_layout();
        let fits = |size: (i64, i64)| columns <= size.0 && rows <= size.1;
        if fits(self.text_size()) || !fits(on_monitor) {
            return Ok(());
        }
        self.notice(&format!(
            "this program's frame needs {columns} columns and {rows} rows, so it has a screen in mode {FRAME_MODE}"
        ));
        self.change_mode_keeping_pen(monitor)
    }

    /// Returns the columns and rows of the screen, or of the terminal if there is no screen.
    pub fn text_size(&self) -> (i64, i64) {
        let (columns, rows) = self.console().size();
        let on_screen = self.state.screen.text_size();
        on_screen.unwrap_or((columns.into(), rows.into()))
    }

    /// Whether neither the user nor the program has settled on a screen or a size.
    fn is_screen_open_to_choice(&self) -> bool {
        let settings = &self.state.settings;
        let statements = self.state.program.statements.iter();
        let mut commands = statements.filter_map(|statement| self.library.command_of(statement));
        settings.board.is_none()
            && !settings.screen.is_chosen
            && self.state.screen.mode == settings.screen.mode
            && self.console().stated_size.is_none()
            && !commands.any(|entry| entry.draws)
    }

    /// Returns the columns and rows that the program's boxes and panels need, as far as its text
    /// shows.
    fn cells_for_layout(&self) -> (i64, i64) {
        let uses_of = |role| self.library.uses_of(role, &self.state.program);
        let boxes = uses_of(Role::DrawsFrameBox).map(|statement| far_corner(statement, 0));
        // A box's far lines lie just outside its size.
        let boxes = boxes.map(|(x, y)| (x.saturating_add(1), y.saturating_add(1)));
        let panels = uses_of(Role::PlacesFramePanel).map(|statement| far_corner(statement, 1));
        let corners = boxes.chain(panels);
        corners.fold((0, 0), |size, (x, y)| (size.0.max(x), size.1.max(y)))
    }

    fn change_mode_keeping_pen(&mut self, mode: Mode) -> Result<()> {
        let screen = &self.state.screen;
        let font = screen.font_number;
        let scale = screen.console.lettering.scale;
        let foreground = screen.console.foreground;
        let background = screen.console.background;
        self.set_screen_mode(mode)?;
        self.state.screen.console.foreground = foreground;
        self.state.screen.console.background = background;
        self.set_font(font, scale)
    }
}
