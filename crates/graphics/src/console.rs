//! Printing on the screen as on a terminal.

use crate::colour::{BLACK, WHITE};
use crate::{Canvas, Display, Ink, Lettering, Point, Rect, Rgb};

const BELL: u8 = 7;
const BACKSPACE: u8 = 8;

/// How printed characters use the two colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PrintMode {
    #[default]
    Normal,
    Transparent,
    Reversed,
    /// Characters are drawn in the background colour, over whatever is there.
    TransparentReversed,
}

/// The cursor, font and colours that printing uses, and that drawing falls back on.
pub struct TextConsole {
    pub cursor: Point,
    pub lettering: Lettering,
    pub foreground: Rgb,
    pub background: Rgb,
    pub print_mode: PrintMode,
    /// The number of columns from one tab stop to the next.
    pub tab: u8,
}

impl TextConsole {
    pub const DEFAULT_TAB: u8 = 2;

    pub fn new(lettering: Lettering) -> Self {
        Self {
            cursor: Point::default(),
            lettering,
            foreground: WHITE,
            background: BLACK,
            print_mode: PrintMode::default(),
            tab: Self::DEFAULT_TAB,
        }
    }

    pub fn write(&mut self, display: &mut Display, text: &[u8]) {
        for &character in text {
            match character {
                b'\r' => self.cursor.x = 0,
                b'\n' => self.next_line(display),
                b'\t' => self.next_tab_stop(display),
                BACKSPACE => self.step_back(display),
                BELL => {}
                _ => self.put(display, character),
            }
        }
    }

    fn ink(&self) -> Ink {
        let (foreground, background) = match self.print_mode {
            PrintMode::Normal => (self.foreground, Some(self.background)),
            PrintMode::Transparent => (self.foreground, None),
            PrintMode::Reversed => (self.background, Some(self.foreground)),
            PrintMode::TransparentReversed => (self.background, None),
        };
        Ink {
            foreground,
            background,
        }
    }

    fn put(&mut self, display: &mut Display, character: u8) {
        let (width, _) = self.lettering.cell();
        if self.cursor.x + width > display.mode().width as i64 {
            self.write(display, b"\r\n");
        }
        let glyph = self.lettering.font.glyph(character);
        display.stamp(glyph, self.cursor, self.lettering.scale, self.ink());
        self.cursor = self.cursor.moved(width, 0);
    }

    fn next_line(&mut self, display: &mut Display) {
        let (_, height) = self.lettering.cell();
        if self.cursor.y + 2 * height > display.mode().height as i64 {
            display.scroll_up(height, self.foreground, self.background);
        } else {
            self.cursor.y += height;
        }
    }

    fn next_tab_stop(&mut self, display: &mut Display) {
        let (width, _) = self.lettering.cell();
        let column = self.cursor.x / width;
        let tab = i64::from(self.tab.max(1));
        for _ in column.rem_euclid(tab)..tab {
            self.put(display, b' ');
        }
    }

    fn step_back(&mut self, display: &Display) {
        let (width, height) = self.lettering.cell();
        self.cursor = self.cursor.moved(-width, 0);
        if self.cursor.x < 0 {
            let last_column = (display.mode().width as i64 / width - 1).max(0);
            let previous_line = (self.cursor.y - height).max(0);
            self.cursor = Point::new(last_column * width, previous_line);
        }
    }

    /// Underlines the cursor's cell in a picture of the screen, to show where typing will go.
    pub fn mark_cursor(&self, picture: &mut Canvas) {
        let (width, height) = self.lettering.cell();
        let thickness = if height > 12 { 2 } else { 1 };
        let top = self.cursor.y + height - thickness;
        let underline = Rect::new(self.cursor.x, top, width, thickness);
        picture.fill(underline, self.foreground);
    }
}
