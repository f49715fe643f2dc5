//! The desktop's keys as the board's codes.

use hotline_runtime::{HeldKeys, key};
use winit::keyboard::{Key, KeyCode, NamedKey, PhysicalKey};

const LEFT_CONTROL: u8 = 2;
const LEFT_SHIFT: u8 = 8;
/// The modifier keys in the order of their bits.
const MODIFIERS: [KeyCode; 8] = [
    KeyCode::AltLeft,
    KeyCode::ControlLeft,
    KeyCode::SuperLeft,
    KeyCode::ShiftLeft,
    KeyCode::AltRight,
    KeyCode::ControlRight,
    KeyCode::SuperRight,
    KeyCode::ShiftRight,
];
const LOCKS: [KeyCode; 3] = [KeyCode::CapsLock, KeyCode::NumLock, KeyCode::ScrollLock];

/// Which keys are down.
#[derive(Default)]
pub(super) struct Pressed {
    /// In the order they were pressed, each with the code that it had then.
    held: Vec<(PhysicalKey, u8)>,
    modifiers: u8,
    locks: u8,
    scan_code: u32,
    scans: u32,
}

impl Pressed {
    /// Returns the code that the press types.
    pub fn press(&mut self, place: PhysicalKey, meaning: &Key) -> Option<u8> {
        self.scan(place, true);
        self.modifiers |= bit_among(&MODIFIERS, place);
        self.locks ^= bit_among(&LOCKS, place);
        let either = |left: u8| self.modifiers & (left | left << 4) != 0;
        let code = match meaning {
            Key::Named(name) => named_code(*name, either(LEFT_SHIFT))?,
            Key::Character(text) => match *text.as_bytes() {
                [letter] if letter.is_ascii_alphabetic() && either(LEFT_CONTROL) => key::control(letter),
                [character] => character,
                _ => return None,
            },
            _ => return None,
        };
        if !self.held.iter().any(|held| held.0 == place) {
            self.held.push((place, code));
        }
        Some(code)
    }

    pub fn release(&mut self, place: PhysicalKey) {
        self.scan(place, false);
        self.modifiers &= !bit_among(&MODIFIERS, place);
        self.held.retain(|held| held.0 != place);
    }

    pub fn release_all(&mut self) {
        while let Some(&(place, _)) = self.held.last() {
            self.release(place);
        }
        self.modifiers = 0;
    }

    fn scan(&mut self, place: PhysicalKey, is_pressed: bool) {
        if let PhysicalKey::Code(key) = place
            && let Some(code) = super::scan_codes::scan_code(key, is_pressed)
        {
            (self.scan_code, self.scans) = (code, self.scans.wrapping_add(1));
        }
    }

    pub fn state(&self) -> HeldKeys {
        let codes = std::array::from_fn(|index| self.held.get(index).map_or(0, |held| held.1));
        let Self { modifiers, locks, scan_code, scans, .. } = *self;
        HeldKeys { codes, modifiers, locks, scan_code, scans }
    }
}

fn bit_among(keys: &[KeyCode], place: PhysicalKey) -> u8 {
    keys.iter().position(|&key| place == key).map_or(0, |bit| 1 << bit)
}

fn named_code(name: NamedKey, shift: bool) -> Option<u8> {
    use NamedKey::*;
    const FUNCTION_KEYS: [NamedKey; 12] = [F1, F2, F3, F4, F5, F6, F7, F8, F9, F10, F11, F12];
    let code = match name {
        Backspace => key::BACKSPACE,
        Tab => key::TAB,
        Enter => key::ENTER,
        Escape => key::ESCAPE,
        Space => b' ',
        Delete => key::DELETE,
        ArrowUp => key::UP,
        ArrowDown => key::DOWN,
        ArrowLeft => key::LEFT,
        ArrowRight => key::RIGHT,
        Insert => key::INSERT,
        Home => key::HOME,
        End => key::END,
        PageUp => key::PAGE_UP,
        PageDown => key::PAGE_DOWN,
        PrintScreen => key::PRINT_SCREEN,
        Pause => key::PAUSE,
        _ => key::F1 + FUNCTION_KEYS.iter().position(|&key| key == name)? as u8,
    };
    Some(if shift { key::shifted(code) } else { code })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn modifiers_change_codes_and_held_keys_keep_their_order() {
        let mut keyboard = Pressed::default();
        let mut press = |place: KeyCode, meaning: Key| keyboard.press(place.into(), &meaning);
        assert_eq!(press(KeyCode::ArrowUp, NamedKey::ArrowUp.into()), Some(128));
        assert_eq!(press(KeyCode::ShiftRight, NamedKey::Shift.into()), None);
        assert_eq!(press(KeyCode::F10, NamedKey::F10.into()), Some(0xBA));
        assert_eq!(press(KeyCode::ControlLeft, NamedKey::Control.into()), None);
        assert_eq!(press(KeyCode::KeyB, Key::Character("B".into())), Some(2));
        keyboard.release(KeyCode::ArrowUp.into());
        let state = keyboard.state();
        assert_eq!((state.codes, state.modifiers, state.scan_code), ([0xBA, 2, 0, 0, 0, 0], 130, 0xE0_F075));
    }
}
