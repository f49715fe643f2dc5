//! What a PS/2 keyboard with the US layout sends for the key that types one of the board's codes.

use super::key;

const EXTENDED: u32 = 0xE000;
const RELEASED: u32 = 0xF000;

/// Each row of the keyboard: what it types, what it types with Shift, and its scan codes.
#[rustfmt::skip]
const ROWS: [(&[u8], &[u8], &[u8]); 4] = [
    (b"`1234567890-=", b"~!@#$%^&*()_+", b"\x0E\x16\x1E\x26\x25\x2E\x36\x3D\x3E\x46\x45\x4E\x55"),
    (b"qwertyuiop[]\\", b"QWERTYUIOP{}|", b"\x15\x1D\x24\x2D\x2C\x35\x3C\x43\x44\x4D\x54\x5B\x5D"),
    (b"asdfghjkl;'", b"ASDFGHJKL:\"", b"\x1C\x1B\x23\x2B\x34\x33\x3B\x42\x4B\x4C\x52"),
    (b"zxcvbnm,./", b"ZXCVBNM<>?", b"\x1A\x22\x21\x2A\x32\x31\x3A\x41\x49\x4A"),
];

const FUNCTION_KEYS: &[u8; 12] = b"\x05\x06\x04\x0C\x03\x0B\x83\x0A\x01\x09\x78\x07";

#[rustfmt::skip]
const NAMED_KEYS: [(u8, u32); 15] = [
    (b' ', 0x29), (key::ENTER, 0x5A), (key::ESCAPE, 0x76), (key::TAB, 0x0D), (key::BACKSPACE, 0x66),
    (key::UP, 0xE075), (key::DOWN, 0xE072), (key::LEFT, 0xE06B), (key::RIGHT, 0xE074),
    (key::INSERT, 0xE070), (key::DELETE, 0xE071), (key::HOME, 0xE06C), (key::END, 0xE069),
    (key::PAGE_UP, 0xE07D), (key::PAGE_DOWN, 0xE07A),
];

/// Returns the bytes that a press and a release send, each as one number with the last byte lowest.
pub(super) fn press_and_release(code: u8) -> Option<(u32, u32)> {
    let press = press(code)?;
    let release = (press & EXTENDED) << 8 | RELEASED | press & 0xFF;
    Some((press, release))
}

fn press(code: u8) -> Option<u32> {
    let is_typed_by = |plain: u8| code == plain || code == key::shifted(plain);
    if let Some(&(_, scan)) = NAMED_KEYS.iter().find(|named| is_typed_by(named.0)) {
        return Some(scan);
    }
    if let Some(index) = (key::F1..=key::F12).position(is_typed_by) {
        return Some(FUNCTION_KEYS[index].into());
    }
    let is_control = (key::control(b'a')..=key::control(b'z')).contains(&code);
    let character = if is_control { code | 0x60 } else { code };
    ROWS.iter().find_map(|(plain, shifted, scans)| {
        let at = (0..scans.len()).find(|&at| plain[at] == character || shifted[at] == character)?;
        Some(scans[at].into())
    })
}
