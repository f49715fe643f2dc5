//! What FLASH CHAIN and RAM CHAIN pass on besides the variables.
//!
//! On the board they only jump to the other program, so that files stay open, sounds play on, and
//! pins and OPTIONs stay as they are.

use crate::storage::{Media, layout};
use crate::{ErrorPolicy, Options, ProgramState, Result, Runtime, Screen};
use std::mem::{swap, take};

impl Runtime {
    /// Gives the next program, which is the state for now, the last one's OPTIONs and flags.
    pub(super) fn continue_options(&mut self, last: &ProgramState) -> Result<()> {
        self.state.options = Options {
            degrees: false,
            angle_changes: 0,
            ..last.options
        };
        self.set_degrees(last.options.degrees);
        if last.ignores_all_errors() {
            self.set_error_policy(ErrorPolicy::Ignore);
        }
        self.state.lifecycle.restarts_on_error = last.lifecycle.restarts_on_error;
        let flags = last.memory.int(layout::FLAGS);
        self.state.memory.set_int(layout::FLAGS, flags);
        self.reserve_media(last.screen.bytes())
    }

    /// Takes over the last program's buffers, sprites, controls, colours and font.
    pub(super) fn continue_screen(&mut self, last: &mut Screen) {
        let display = last.display.take();
        let screen = &mut self.state.screen;
        screen.take_over_from(last);
        if display.is_some() {
            screen.display = display;
        }
        let own_font = (screen.font_number, screen.console.lettering.scale);
        let last_font = (last.font_number, last.console.lettering.scale);
        swap(&mut screen.console, &mut last.console);
        screen.saved = take(&mut last.saved);
        screen.sprites = take(&mut last.sprites);
        screen.turtle = last.turtle.take();
        screen.scene = take(&mut last.scene);
        screen.engines = take(&mut last.engines);
        screen.cursor = take(&mut last.cursor);
        screen.gui = last.gui.take();
        if let Some(gui) = &mut screen.gui {
            gui.forget_message_boxes();
        }
        // The last program's font may have been one that it defined.
        for (number, scale) in [last_font, own_font] {
            if self.set_font(number, scale).is_ok() {
                break;
            }
        }
        // This only counts what has been taken over, which had room before.
        let _ = self.reserve_on_board(Media::Sprites { bytes: 0 });
    }
}
