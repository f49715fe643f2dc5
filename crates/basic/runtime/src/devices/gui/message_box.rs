//! The box of MSGBOX: some lines of text over a row of buttons, in the middle of the screen.

use super::painting::push_button;
use super::pen::{CENTRED, Look, inverted, lines_of};
use super::{Bounds, Gui, Pen};
use crate::{Runtime, Screen};
use hotline_graphics::{Ink, Lettering, Point};

pub(super) struct MessageBox {
    bounds: Bounds,
    message: Vec<u8>,
    buttons: Vec<(Bounds, Vec<u8>)>,
    lettering: Lettering,
    ink: Ink,
    held: Option<usize>,
    answer: Option<usize>,
}

impl MessageBox {
    fn new(screen: &Screen, message: Vec<u8>, labels: Vec<Vec<u8>>) -> Self {
        let console = &screen.console;
        let (column, row) = console.lettering.cell();
        let lines = lines_of(&message);
        let longest_line = lines.iter().map(|line| line.len()).max().unwrap_or(0) as i64;
        let longest_label = labels.iter().map(Vec::len).max().unwrap_or(0) as i64;
        let button_width = (longest_label + 2) * column;
        let pitch = button_width + 2 * column;
        let buttons_width = labels.len() as i64 * pitch - 2 * column;
        let half_width = (longest_line * column).max(buttons_width) / 2 + 2 * column;
        let half_height = (lines.len() as i64 + 5) * row / 2 + row / 4;
        let x = screen.mode.width as i64 / 2;
        let y = screen.mode.height as i64 / 2;
        let corner = Point::new(x - half_width, y - half_height);
        let bounds = Bounds::new(corner, 2 * half_width, 2 * half_height);
        let button = |(index, label)| {
            let left = x - buttons_width / 2 + index * pitch;
            let corner = Point::new(left, bounds.bottom - 3 * row);
            (Bounds::new(corner, button_width, 2 * row), label)
        };
        Self {
            bounds,
            buttons: (0..).zip(labels).map(button).collect(),
            message,
            lettering: console.lettering.clone(),
            ink: Ink {
                foreground: console.foreground,
                background: Some(console.background),
            },
            held: None,
            answer: None,
        }
    }

    pub fn press(&mut self, at: Point) {
        self.held = self.buttons.iter().position(|button| button.0.contains(at));
    }

    pub fn release(&mut self) {
        self.answer = self.answer.or(self.held.take());
    }

    pub fn paint(&self, pen: &mut Pen) {
        const CORNER_RADIUS: i64 = 25;
        pen.lettering = self.lettering.clone();
        pen.rounded(
            self.bounds,
            CORNER_RADIUS,
            self.ink.foreground,
            self.ink.background,
        );
        let (_, height) = self.lettering.cell();
        for (row, line) in (1..).zip(lines_of(&self.message)) {
            let y = self.bounds.top + row * height + height / 2;
            pen.text(
                Point::new(self.bounds.centre().x(), y),
                line,
                CENTRED,
                self.ink,
            );
        }
        let ink = inverted(self.ink, pen.background());
        for (index, (bounds, label)) in self.buttons.iter().enumerate() {
            push_button(pen, *bounds, label, ink, self.held == Some(index));
        }
    }
}

impl Runtime {
    /// Opens a message box over the controls. An interrupt may open a second over the first.
    pub fn open_message_box(&mut self, message: Vec<u8>, labels: Vec<Vec<u8>>) {
        let message_box = MessageBox::new(self.screen(), message, labels);
        self.with_gui(|gui, pen| {
            gui.message_boxes.push(message_box);
            gui.repeats_at = None;
            gui.paint_all(pen);
        });
    }

    /// Whether the newest message box is still waiting for one of its buttons.
    pub fn is_awaiting_answer(&self) -> bool {
        let newest = self
            .screen()
            .gui
            .as_deref()
            .and_then(Gui::newest_message_box);
        newest.is_some_and(|newest| newest.answer.is_none())
    }

    /// Closes the newest message box, and returns the number of its answer from 1, or else 0.
    pub fn close_message_box(&mut self, erases: bool) -> i64 {
        self.with_gui(|gui, pen| {
            let Some(closed) = gui.message_boxes.pop() else {
                return 0;
            };
            if erases {
                pen.look = Look::Erased;
                closed.paint(pen);
                gui.paint_all(pen);
            }
            closed.answer.map_or(0, |index| index as i64 + 1)
        })
    }
}

impl Gui {
    fn newest_message_box(&self) -> Option<&MessageBox> {
        self.message_boxes.last()
    }
}
