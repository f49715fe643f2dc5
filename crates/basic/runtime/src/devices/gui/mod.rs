//! The GUI controls, their pages, and what pops up over them.
//!
//! As on the board, controls are drawn straight onto the screen when they change, and what they
//! covered is not kept. A keypad, an open list and a message box are *overlays*: while one is up
//! the other controls are dimmed, and it is drawn again after anything that may have drawn over it.

mod bounds;
mod control;
mod drop_down;
mod entry;
mod format;
mod gauges;
mod keypad;
mod message_box;
mod painting;
mod pen;
mod pop_up;
mod slider;
mod touching;
mod values;

pub use bounds::Bounds;
pub use control::{Control, Direction, HINT_MARK, Items, Kind, List, Range, Scale};
pub use format::Format;
pub use pen::Pen;
pub use values::ControlValue;

use crate::{Result, Runtime, Stop, fail, fault};
use hotline_graphics::colour::{BLACK, WHITE};
use hotline_graphics::{Ink, Point, Rgb};
use message_box::MessageBox;
use pen::Look;
use pop_up::PopUp;
use std::collections::BTreeMap;
use std::time::Duration;

pub const MAX_CONTROLS: usize = 200;
pub const MAX_PAGES: usize = 32;

/// The face of a control on a monitor, until the program names one. Its bevel shows in 16 colours.
const MONITOR_FACE: Rgb = 0x00_80FF;

/// What a new control takes for an argument that is left out: the last that was given.
#[derive(Clone)]
pub struct Defaults {
    /// The width, or the radius.
    pub width: i64,
    pub height: i64,
    pub ink: Ink,
    /// Its step is also a gauge's number of decimals.
    pub range: Range,
    pub units: Vec<u8>,
}

pub struct Gui {
    pub defaults: Defaults,
    /// The bit of the page that new controls go on.
    pub setup_page: u32,
    /// The number of the control that is being touched, or 0.
    pub touched: u8,
    /// The number of the control that the last touch was lifted from, or 0.
    pub last_touched: u8,
    /// Where the last touch that has been lifted was made.
    pub last_point: Option<Point>,
    controls: BTreeMap<u8, Control>,
    /// A bit for each page that is on show.
    pages: u32,
    pop_up: Option<PopUp>,
    message_boxes: Vec<MessageBox>,
    is_overlay_stale: bool,
    pressed_at: Option<Point>,
    repeats_at: Option<Duration>,
    next_flash_end: Option<Duration>,
}

/// A command that is given a list of controls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Delete,
    Disable,
    Enable,
    Hide,
    Redraw,
    /// Enable and show.
    Restore,
    Show,
}

impl Control {
    fn is_on_show(&self, pages: u32) -> bool {
        self.page & pages != 0 && !self.is_hidden
    }
}

impl Gui {
    fn new(ink: Ink) -> Self {
        let limit = f64::from(f32::MAX);
        Self {
            defaults: Defaults {
                width: 100,
                height: 100,
                ink,
                range: Range {
                    min: -limit,
                    max: limit,
                    step: 1.0,
                },
                units: Vec::new(),
            },
            setup_page: 1,
            touched: 0,
            last_touched: 0,
            last_point: None,
            controls: BTreeMap::new(),
            pages: 1,
            pop_up: None,
            message_boxes: Vec::new(),
            is_overlay_stale: false,
            pressed_at: None,
            repeats_at: None,
            next_flash_end: None,
        }
    }

    /// Drops the boxes that a program was waiting on when it ended.
    pub(crate) fn forget_message_boxes(&mut self) {
        self.message_boxes.clear();
    }

    pub fn get(&self, number: u8) -> Result<&Control> {
        self.controls.get(&number).ok_or_else(|| missing(number))
    }

    fn get_mut(&mut self, number: u8) -> Result<&mut Control> {
        self.controls
            .get_mut(&number)
            .ok_or_else(|| missing(number))
    }

    pub fn add(&mut self, pen: &mut Pen, number: u8, mut control: Control) -> Result<()> {
        if self.controls.contains_key(&number) {
            fail!("GUI reference number #{number} is in use");
        }
        control.page = self.setup_page;
        self.controls.insert(number, control);
        self.paint(pen, number);
        Ok(())
    }

    pub fn recolour(&mut self, pen: &mut Pen, number: u8, change: impl Fn(&mut Ink)) -> Result<()> {
        change(&mut self.get_mut(number)?.ink);
        self.paint(pen, number);
        Ok(())
    }

    pub fn apply(&mut self, pen: &mut Pen, operation: Operation, number: u8) -> Result<()> {
        if operation == Operation::Redraw {
            self.paint(pen, number);
            return Ok(());
        }
        self.get(number)?;
        if matches!(operation, Operation::Delete | Operation::Hide) {
            self.erase(pen, number);
        }
        self.let_go(number);
        let control = self.get_mut(number)?;
        match operation {
            Operation::Delete => _ = self.controls.remove(&number),
            Operation::Disable => control.is_disabled = true,
            Operation::Enable => control.is_disabled = false,
            Operation::Hide => control.is_hidden = true,
            Operation::Show => control.is_hidden = false,
            Operation::Restore => {
                control.is_disabled = false;
                control.is_hidden = false;
            }
            Operation::Redraw => {}
        }
        self.paint(pen, number);
        Ok(())
    }

    /// Applies an operation to the pages on show. Deleting takes the other pages too.
    pub fn apply_to_all(&mut self, pen: &mut Pen, operation: Operation) -> Result<()> {
        if operation == Operation::Redraw {
            pen.clear_screen();
            self.is_overlay_stale = true;
        }
        let pages = if operation == Operation::Delete {
            u32::MAX
        } else {
            self.pages
        };
        for number in self.numbers_on(pages) {
            self.apply(pen, operation, number)?;
        }
        Ok(())
    }

    /// Shows the pages whose bits are set, in place of those on show.
    pub fn show_pages(&mut self, pen: &mut Pen, pages: u32) {
        let arriving = pages & !self.pages;
        for number in self.numbers_on(self.pages & !pages) {
            self.erase(pen, number);
            self.let_go(number);
        }
        self.pages = pages;
        for number in self.numbers_on(arriving) {
            self.paint(pen, number);
        }
    }

    fn numbers_on(&self, pages: u32) -> Vec<u8> {
        let on_pages = self
            .controls
            .iter()
            .filter(|(_, control)| control.page & pages != 0);
        on_pages.map(|(&number, _)| number).collect()
    }

    /// Ends the touch's hold on a control, so that lifting it does nothing more to that.
    fn let_go(&mut self, number: u8) {
        if self.touched == number {
            self.controls.entry(number).and_modify(Control::spring_back);
            self.touched = 0;
            self.last_touched = 0;
            self.repeats_at = None;
        }
    }

    /// Returns how a control is to be drawn, or `None` if it is not on show.
    fn look_of(&self, number: u8) -> Option<Look> {
        let control = self.controls.get(&number)?;
        let is_covered = !self.message_boxes.is_empty()
            || self
                .pop_up
                .as_ref()
                .is_some_and(|open| open.owner != number);
        let look = if control.is_disabled || is_covered {
            Look::Dimmed
        } else {
            Look::Normal
        };
        control.is_on_show(self.pages).then_some(look)
    }

    fn paint(&mut self, pen: &mut Pen, number: u8) {
        if let Some(look) = self.look_of(number) {
            pen.look = look;
            painting::paint(pen, &self.controls[&number]);
            self.is_overlay_stale = true;
        }
    }

    fn paint_all(&mut self, pen: &mut Pen) {
        for number in self.numbers_on(self.pages) {
            self.paint(pen, number);
        }
        self.is_overlay_stale = true;
    }

    /// Takes a control off the screen, with anything that has popped up for it.
    fn erase(&mut self, pen: &mut Pen, number: u8) {
        if self
            .pop_up
            .as_ref()
            .is_some_and(|open| open.owner == number)
        {
            self.cancel_pop_up(pen);
        }
        if self.look_of(number).is_some() {
            pen.look = Look::Erased;
            painting::paint(pen, &self.controls[&number]);
            self.is_overlay_stale = true;
        }
    }

    fn paint_overlays(&mut self, pen: &mut Pen) {
        if !std::mem::take(&mut self.is_overlay_stale) {
            return;
        }
        pen.look = Look::Normal;
        if let Some(PopUp { owner, content }) = &self.pop_up {
            content.paint(pen, &self.controls[owner]);
        }
        for message_box in &self.message_boxes {
            message_box.paint(pen);
        }
    }
}

fn missing(number: u8) -> Box<Stop> {
    fault(format!("Control #{number} does not exist"))
}

impl Runtime {
    /// Returns the controls, which start out empty.
    pub fn gui(&mut self) -> &mut Gui {
        let board = self.state.settings.board;
        let screen = &mut self.state.screen;
        let is_monitor = screen.mode.number.is_some();
        screen.gui.get_or_insert_with(|| {
            Box::new(Gui::new(Ink {
                foreground: board.map_or(WHITE, |board| board.foreground()),
                background: Some(if is_monitor { MONITOR_FACE } else { BLACK }),
            }))
        })
    }

    /// Lends out the controls with a pen. What is drawn is logged for the board clock.
    pub fn with_gui<T>(&mut self, work: impl FnOnce(&mut Gui, &mut Pen) -> T) -> T {
        self.gui();
        let mut gui = self.state.screen.gui.take().expect("it has just been made");
        self.state.screen.strokes.clear();
        let mut pen = Pen::new(self);
        let outcome = work(&mut gui, &mut pen);
        gui.paint_overlays(&mut pen);
        self.state.screen.gui = Some(gui);
        outcome
    }

    /// Draws an open keypad or list again. The board opens one only after the handler for its
    /// touch, so it must end up over whatever that has drawn.
    pub(crate) fn uncover_pop_up(&mut self) {
        let gui = self.state.screen.gui.as_ref();
        if gui.is_some_and(|gui| gui.pop_up.is_some() && gui.touched != 0) {
            self.with_gui(|gui, _| gui.is_overlay_stale = true);
        }
    }

    /// Hides the controls on show, as CLS does on the board.
    pub fn hide_controls(&mut self) -> Result<()> {
        if self.state.screen.gui.is_none() {
            return Ok(());
        }
        self.with_gui(|gui, pen| gui.apply_to_all(pen, Operation::Hide))
    }
}
