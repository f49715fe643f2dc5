//! The desktop's keys as the board's codes.

use super::scan_codes::scan_code;
use super::us_layout;
use hotline_runtime::{HeldKeys, key};
use std::array;
use winit::keyboard::{Key, KeyCode, NamedKey, PhysicalKey};

// The bits of three of the `MODIFIERS`. Those of the right-hand keys are four places higher.
const LEFT_ALT: u8 = 1;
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
/// The lock keys in the order of their bits.
const LOCKS: [KeyCode; 3] = [KeyCode::CapsLock, KeyCode::NumLock, KeyCode::ScrollLock];

/// A key that is down, with the code that it had when it was pressed.
struct HeldKey {
    place: PhysicalKey,
    code: u8,
}

/// Tracks which keys are down.
#[derive(Default)]
pub(super) struct KeyTracker {
    /// The keys that have a code, in the order in which they were pressed.
    held: Vec<HeldKey>,
    modifiers: u8,
    locks: u8,
    /// The PS/2 scan code of the last press or release.
    scan_code: u32,
    /// How many scan codes there have been. It wraps.
    scans: u32,
}

impl KeyTracker {
    /// Records a press, and returns the codes that it types. After a dead key, its `text` is not
    /// what its `meaning` says.
    pub fn press(&mut self, place: PhysicalKey, meaning: &Key, text: Option<&str>) -> Vec<u8> {
        self.scan(place, true);
        self.modifiers |= bit_among(&MODIFIERS, place);
        self.locks ^= bit_among(&LOCKS, place);
        let codes: Vec<u8> = match meaning {
            Key::Character(plain) => self.codes_of_text(place, text.unwrap_or(plain)),
            Key::Named(NamedKey::Space) => self.codes_of_text(place, text.unwrap_or(" ")),
            Key::Named(name) => named_code(*name, self.is_held(LEFT_SHIFT))
                .into_iter()
                .collect(),
            _ => Vec::new(),
        };
        if let Some(&code) = codes.last()
            && !self.held.iter().any(|held| held.place == place)
        {
            self.held.push(HeldKey { place, code });
        }
        codes
    }

    /// Whether this key switches the pace. The board has no code for either of the two that do.
    pub fn switches_pace(&self, place: PhysicalKey, meaning: &Key) -> bool {
        let is_p = match meaning {
            Key::Character(text) if text.is_ascii() => text.eq_ignore_ascii_case("p"),
            _ => place == KeyCode::KeyP,
        };
        // The right Alt types characters in many layouts.
        place == KeyCode::ScrollLock || (is_p && self.modifiers & LEFT_ALT != 0)
    }

    pub fn has_shift(&self) -> bool {
        self.is_held(LEFT_SHIFT)
    }

    /// Whether a modifier is down on either side.
    fn is_held(&self, left: u8) -> bool {
        self.modifiers & (left | left << 4) != 0
    }

    fn codes_of_text(&self, place: PhysicalKey, text: &str) -> Vec<u8> {
        text.chars()
            .filter_map(|character| self.code_of_character(place, character))
            .collect()
    }

    /// Returns the board's code for a character. The board has only ASCII, so a letter of another
    /// alphabet stands for what its key has on a US keyboard. That makes Ctrl-C and a game's keys
    /// work in any layout.
    fn code_of_character(&self, place: PhysicalKey, character: char) -> Option<u8> {
        let has_control = self.is_held(LEFT_CONTROL);
        let code = if character.is_ascii() {
            character as u8
        } else if has_control || is_of_another_alphabet(character) {
            let is_shifted = character.is_uppercase() || self.is_held(LEFT_SHIFT);
            us_layout::character_at(place, is_shifted)?
        } else {
            return None;
        };
        match code {
            b'A'..=b'_' | b'a'..=b'z' if has_control => Some(key::control(code)),
            _ => Some(code),
        }
    }

    pub fn release(&mut self, place: PhysicalKey) {
        self.scan(place, false);
        self.modifiers &= !bit_among(&MODIFIERS, place);
        self.held.retain(|held| held.place != place);
    }

    pub fn release_all(&mut self) {
        while let Some(&HeldKey { place, .. }) = self.held.last() {
            self.release(place);
        }
        self.modifiers = 0;
    }

    fn scan(&mut self, place: PhysicalKey, is_pressed: bool) {
        if let PhysicalKey::Code(key) = place
            && let Some(code) = scan_code(key, is_pressed)
        {
            self.scan_code = code;
            self.scans = self.scans.wrapping_add(1);
        }
    }

    pub fn state(&self) -> HeldKeys {
        let codes = array::from_fn(|index| self.held.get(index).map_or(0, |held| held.code));
        HeldKeys {
            codes,
            modifiers: self.modifiers,
            locks: self.locks,
            scan_code: self.scan_code,
            scans: self.scans,
        }
    }
}

fn is_of_another_alphabet(character: char) -> bool {
    // In Unicode, Greek is the first alphabet after Latin, which has one more block further on.
    character.is_alphabetic()
        && character >= '\u{370}'
        && !('\u{1E00}'..='\u{1EFF}').contains(&character)
}

/// Returns the bit that stands for `place` among `keys`, or 0 if it is not one of them.
fn bit_among(keys: &[KeyCode], place: PhysicalKey) -> u8 {
    keys.iter()
        .position(|&key| place == key)
        .map_or(0, |bit| 1 << bit)
}

fn named_code(name: NamedKey, shift: bool) -> Option<u8> {
    use NamedKey::{
        ArrowDown, ArrowLeft, ArrowRight, ArrowUp, Backspace, Delete, End, Enter, Escape, F1, F2,
        F3, F4, F5, F6, F7, F8, F9, F10, F11, F12, Home, Insert, PageDown, PageUp, Pause,
        PrintScreen, Tab,
    };
    const FUNCTION_KEYS: [NamedKey; 12] = [F1, F2, F3, F4, F5, F6, F7, F8, F9, F10, F11, F12];
    let code = match name {
        Backspace => key::BACKSPACE,
        Tab => key::TAB,
        Enter => key::ENTER,
        Escape => key::ESCAPE,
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
        let mut keyboard = KeyTracker::default();
        let mut press =
            |place: KeyCode, meaning: Key| keyboard.press(place.into(), &meaning, None).pop();
        assert_eq!(press(KeyCode::ArrowUp, NamedKey::ArrowUp.into()), Some(128));
        assert_eq!(press(KeyCode::ShiftRight, NamedKey::Shift.into()), None);
        assert_eq!(press(KeyCode::F10, NamedKey::F10.into()), Some(0xBA));
        assert_eq!(press(KeyCode::ControlLeft, NamedKey::Control.into()), None);
        assert_eq!(press(KeyCode::KeyB, Key::Character("B".into())), Some(2));
        keyboard.release(KeyCode::ArrowUp.into());
        let state = keyboard.state();
        assert_eq!(state.codes, [0xBA, 2, 0, 0, 0, 0]);
        assert_eq!(state.modifiers, 130);
        assert_eq!(state.scan_code, 0xE0_F075);
    }

    fn typed(modifier: Option<KeyCode>, place: KeyCode, text: &str) -> Vec<u8> {
        let mut keyboard = KeyTracker::default();
        if let Some(modifier) = modifier {
            keyboard.press(modifier.into(), &NamedKey::Control.into(), None);
        }
        keyboard.press(place.into(), &Key::Character(text.into()), Some(text))
    }

    #[test]
    fn a_dead_key_types_with_the_next() {
        let mut keyboard = KeyTracker::default();
        assert_eq!(
            keyboard.press(KeyCode::Quote.into(), &Key::Dead(Some('"')), None),
            b""
        );
        assert_eq!(
            keyboard.press(KeyCode::Space.into(), &NamedKey::Space.into(), Some("\"")),
            b"\""
        );
        assert_eq!(
            keyboard.press(
                KeyCode::KeyX.into(),
                &Key::Character("x".into()),
                Some("^x")
            ),
            b"^x"
        );
        assert_eq!(typed(None, KeyCode::KeyA, "ä"), b"");
    }

    #[test]
    fn another_alphabet_types_as_a_us_keyboard_does() {
        assert_eq!(typed(None, KeyCode::KeyW, "ц"), b"w");
        assert_eq!(typed(None, KeyCode::KeyW, "Ц"), b"W");
        assert_eq!(typed(Some(KeyCode::ShiftLeft), KeyCode::Quote, "Э"), b"\"");
    }

    #[test]
    fn control_works_on_marks_and_in_any_layout() {
        let with_control = |place, text| typed(Some(KeyCode::ControlRight), place, text);
        assert_eq!(with_control(KeyCode::KeyC, "с"), [3]);
        assert_eq!(with_control(KeyCode::KeyI, "c"), [3]);
        assert_eq!(with_control(KeyCode::BracketLeft, "["), [27]);
        assert_eq!(with_control(KeyCode::Backslash, "\\"), [28]);
        assert_eq!(with_control(KeyCode::Digit1, "1"), b"1");
    }
}
