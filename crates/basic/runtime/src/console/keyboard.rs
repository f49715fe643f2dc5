//! How keys get from a terminal or a window to the program.

use hotline_memory::Signal;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

/// The board's codes for the keys that are not characters.
pub mod key {
    pub const CONTROL_C: u8 = 3;
    pub const BACKSPACE: u8 = 8;
    pub const TAB: u8 = 9;
    pub const ENTER: u8 = 13;
    pub const ESCAPE: u8 = 27;
    pub const DELETE: u8 = 0x7F;
    pub const UP: u8 = 0x80;
    pub const DOWN: u8 = 0x81;
    pub const LEFT: u8 = 0x82;
    pub const RIGHT: u8 = 0x83;
    pub const INSERT: u8 = 0x84;
    pub const HOME: u8 = 0x86;
    pub const END: u8 = 0x87;
    pub const PAGE_UP: u8 = 0x88;
    pub const PAGE_DOWN: u8 = 0x89;
    pub const F1: u8 = 0x91;
    pub const F12: u8 = 0x9C;
    pub const PRINT_SCREEN: u8 = 0x9D;
    pub const PAUSE: u8 = 0x9E;
    pub const SELECT_LEFT: u8 = 0xA2;
    pub const SELECT_UP: u8 = 0xA4;

    /// Returns the code of a function key, from F1 to F12.
    pub fn function(number: u8) -> Option<u8> {
        (1..=12).contains(&number).then(|| F1 + number - 1)
    }

    /// The code of one of these keys while Shift is held.
    pub fn shifted(code: u8) -> u8 {
        match code {
            TAB => 0x9F,
            DELETE => 0xA0,
            DOWN | RIGHT | F1..=F12 => code + 0x20,
            _ => code,
        }
    }

    /// Gives the left and up arrows the codes that newer firmware has for them with Shift.
    pub fn selecting(code: u8) -> u8 {
        match code {
            LEFT => SELECT_LEFT,
            UP => SELECT_UP,
            _ => code,
        }
    }

    /// The code of a letter while Ctrl is held.
    pub const fn control(letter: u8) -> u8 {
        letter & 0x1F
    }
}

/// A handle through which any thread may press keys.
#[derive(Clone)]
pub struct Keyboard {
    presses: SyncSender<u8>,
    /// The key that stops the program, or 0 if none does.
    break_key: Arc<AtomicU8>,
    /// Whether Shift changes the codes of the left and up arrows.
    pub(super) has_selection_keys: bool,
    signal: Arc<Signal>,
}

impl Keyboard {
    /// Keys beyond this many unread ones are lost.
    const CAPACITY: usize = 4096;

    pub(super) fn new(signal: Arc<Signal>) -> (Self, Receiver<u8>) {
        let (presses, receiver) = sync_channel(Self::CAPACITY);
        let keyboard = Self {
            presses,
            break_key: Arc::new(AtomicU8::new(key::CONTROL_C)),
            has_selection_keys: false,
            signal,
        };
        (keyboard, receiver)
    }

    pub fn press(&self, code: u8) {
        if self.is_break(code) {
            self.interrupt();
        } else if self.presses.try_send(code).is_ok() {
            self.signal.raise(Signal::EVENT);
        }
    }

    /// Presses a key while Shift is held. The code is the one that [`key::shifted`] has given.
    pub fn press_with_shift(&self, code: u8) {
        if self.has_selection_keys {
            self.press(key::selecting(code));
        } else {
            self.press(code);
        }
    }

    /// Stops the program, whatever OPTION BREAK says.
    pub fn interrupt(&self) {
        self.signal.raise(Signal::BREAK);
    }

    pub(super) fn is_break(&self, code: u8) -> bool {
        code != 0 && code == self.break_key()
    }

    pub fn break_key(&self) -> u8 {
        self.break_key.load(Relaxed)
    }

    pub fn set_break_key(&self, code: u8) {
        self.break_key.store(code, Relaxed);
    }
}
