//! What a PS/2 keyboard would send for each key, in scan code set 2.

use winit::keyboard::KeyCode::{
    self, AltLeft, AltRight, ArrowDown, ArrowLeft, ArrowRight, ArrowUp, Backquote, Backslash,
    Backspace, BracketLeft, BracketRight, CapsLock, Comma, ControlLeft, ControlRight, Delete,
    Digit0, Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8, Digit9, End, Enter,
    Equal, Escape, F1, F2, F3, F4, F5, F6, F7, F8, F9, F10, F11, F12, Home, Insert, KeyA, KeyB,
    KeyC, KeyD, KeyE, KeyF, KeyG, KeyH, KeyI, KeyJ, KeyK, KeyL, KeyM, KeyN, KeyO, KeyP, KeyQ, KeyR,
    KeyS, KeyT, KeyU, KeyV, KeyW, KeyX, KeyY, KeyZ, Minus, Numpad0, Numpad1, Numpad2, Numpad3,
    Numpad4, Numpad5, Numpad6, Numpad7, Numpad8, Numpad9, NumpadDecimal, NumpadEnter, PageDown,
    PageUp, Period, Quote, Semicolon, ShiftLeft, ShiftRight, Slash, Space, Tab,
};

const EXTENDED: u32 = 0xE000;
const RELEASED: u32 = 0xF000;

#[rustfmt::skip]
const PLAIN_KEYS: &[(KeyCode, u32)] = &[
    (Escape, 0x76), (F1, 0x05), (F2, 0x06), (F3, 0x04), (F4, 0x0C), (F5, 0x03), (F6, 0x0B), (F7, 0x83),
    (F8, 0x0A), (F9, 0x01), (F10, 0x09), (F11, 0x78), (F12, 0x07),
    (Backquote, 0x0E), (Digit1, 0x16), (Digit2, 0x1E), (Digit3, 0x26), (Digit4, 0x25), (Digit5, 0x2E),
    (Digit6, 0x36), (Digit7, 0x3D), (Digit8, 0x3E), (Digit9, 0x46), (Digit0, 0x45), (Minus, 0x4E),
    (Equal, 0x55), (Backspace, 0x66),
    (Tab, 0x0D), (KeyQ, 0x15), (KeyW, 0x1D), (KeyE, 0x24), (KeyR, 0x2D), (KeyT, 0x2C), (KeyY, 0x35),
    (KeyU, 0x3C), (KeyI, 0x43), (KeyO, 0x44), (KeyP, 0x4D), (BracketLeft, 0x54), (BracketRight, 0x5B),
    (Backslash, 0x5D),
    (CapsLock, 0x58), (KeyA, 0x1C), (KeyS, 0x1B), (KeyD, 0x23), (KeyF, 0x2B), (KeyG, 0x34), (KeyH, 0x33),
    (KeyJ, 0x3B), (KeyK, 0x42), (KeyL, 0x4B), (Semicolon, 0x4C), (Quote, 0x52), (Enter, 0x5A),
    (ShiftLeft, 0x12), (KeyZ, 0x1A), (KeyX, 0x22), (KeyC, 0x21), (KeyV, 0x2A), (KeyB, 0x32), (KeyN, 0x31),
    (KeyM, 0x3A), (Comma, 0x41), (Period, 0x49), (Slash, 0x4A), (ShiftRight, 0x59),
    (ControlLeft, 0x14), (AltLeft, 0x11), (Space, 0x29),
    (Numpad0, 0x70), (Numpad1, 0x69), (Numpad2, 0x72), (Numpad3, 0x7A), (Numpad4, 0x6B), (Numpad5, 0x73),
    (Numpad6, 0x74), (Numpad7, 0x6C), (Numpad8, 0x75), (Numpad9, 0x7D), (NumpadDecimal, 0x71),
];

/// These are sent after the byte 0xE0.
#[rustfmt::skip]
const EXTENDED_KEYS: &[(KeyCode, u32)] = &[
    (ArrowUp, 0x75), (ArrowDown, 0x72), (ArrowLeft, 0x6B), (ArrowRight, 0x74), (Insert, 0x70), (Delete, 0x71),
    (Home, 0x6C), (End, 0x69), (PageUp, 0x7D), (PageDown, 0x7A), (ControlRight, 0x14), (AltRight, 0x11),
    (NumpadEnter, 0x5A),
];

/// Returns the bytes that a press or a release sends, as one number with the last of them lowest.
pub(super) fn scan_code(key: KeyCode, is_pressed: bool) -> Option<u32> {
    let release = if is_pressed { 0 } else { RELEASED };
    if let Some(code) = look_up(PLAIN_KEYS, key) {
        return Some(release | code);
    }
    let code = look_up(EXTENDED_KEYS, key)?;
    let prefix = if is_pressed { EXTENDED } else { EXTENDED << 8 };
    Some(prefix | release | code)
}

fn look_up(table: &[(KeyCode, u32)], key: KeyCode) -> Option<u32> {
    let &(_, code) = table.iter().find(|&&(known, _)| known == key)?;
    Some(code)
}
