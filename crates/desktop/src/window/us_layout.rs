//! What each key types on a US keyboard, for layouts that have no Latin letters of their own.

use winit::keyboard::{KeyCode, PhysicalKey};

#[rustfmt::skip]
const LETTERS: [KeyCode; 26] = {
    use KeyCode::{KeyA, KeyB, KeyC, KeyD, KeyE, KeyF, KeyG, KeyH, KeyI, KeyJ, KeyK, KeyL, KeyM};
    use KeyCode::{KeyN, KeyO, KeyP, KeyQ, KeyR, KeyS, KeyT, KeyU, KeyV, KeyW, KeyX, KeyY, KeyZ};
    [
        KeyA, KeyB, KeyC, KeyD, KeyE, KeyF, KeyG, KeyH, KeyI, KeyJ, KeyK, KeyL, KeyM,
        KeyN, KeyO, KeyP, KeyQ, KeyR, KeyS, KeyT, KeyU, KeyV, KeyW, KeyX, KeyY, KeyZ,
    ]
};

/// The punctuation keys, each with what it types without Shift and with it.
const MARKS: [(KeyCode, &[u8; 2]); 9] = [
    (KeyCode::Backquote, b"`~"),
    (KeyCode::BracketLeft, b"[{"),
    (KeyCode::BracketRight, b"]}"),
    (KeyCode::Backslash, b"\\|"),
    (KeyCode::Semicolon, b";:"),
    (KeyCode::Quote, b"'\""),
    (KeyCode::Comma, b",<"),
    (KeyCode::Period, b".>"),
    (KeyCode::Slash, b"/?"),
];

pub(super) fn character_at(place: PhysicalKey, is_shifted: bool) -> Option<u8> {
    if let Some(index) = LETTERS.iter().position(|&key| place == key) {
        let first = if is_shifted { b'A' } else { b'a' };
        return Some(first + index as u8);
    }
    let (_, marks) = MARKS.iter().find(|(key, _)| place == *key)?;
    Some(marks[usize::from(is_shifted)])
}
