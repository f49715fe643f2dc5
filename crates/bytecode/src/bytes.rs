//! The string operations that bytecode and machine code share.

use hotline_ir::MAX_FILL;

/// Copies bytes, which may overlap.
///
/// # Safety
/// `length` bytes must be mapped at both pointers.
#[inline]
pub unsafe fn copy(to: *mut u8, from: *const u8, length: u8) {
    // SAFETY: the caller vouches for the bytes.
    unsafe {
        match length {
            0 => {}
            1 => *to = *from,
            2..4 => copy_ends::<u16>(to, from, length),
            4..8 => copy_ends::<u32>(to, from, length),
            8..16 => copy_ends::<u64>(to, from, length),
            16..=32 => copy_ends::<u128>(to, from, length),
            _ => std::ptr::copy(from, to, length.into()),
        }
    }
}

/// Copies the first and the last `T`, which may overlap.
///
/// # Safety
/// As for [`copy`]. `T` must be an integer, and the length from one to two times its size.
#[inline(always)]
unsafe fn copy_ends<T>(to: *mut u8, from: *const u8, length: u8) {
    let last = usize::from(length) - size_of::<T>();
    // SAFETY: both pieces lie inside the bytes that the caller vouches for.
    unsafe {
        let first_piece = from.cast::<T>().read_unaligned();
        let last_piece = from.add(last).cast::<T>().read_unaligned();
        to.cast::<T>().write_unaligned(first_piece);
        to.add(last).cast::<T>().write_unaligned(last_piece);
    }
}

/// Compares unsigned bytes in dictionary order, and returns -1, 0 or 1.
///
/// # Safety
/// Both runs of bytes must be mapped, and the seven bytes after each.
#[inline(never)]
pub unsafe fn compare(a: *const u8, a_length: u8, b: *const u8, b_length: u8) -> i64 {
    let common = usize::from(a_length.min(b_length));
    let mut at = 0;
    while at < common {
        // SAFETY: each word starts inside its run, and the caller vouches for the rest of it.
        let read = |start: *const u8| unsafe { start.add(at).cast::<u64>().read_unaligned() };
        let a = u64::from_be(read(a));
        let b = u64::from_be(read(b));
        if a != b {
            let first_difference = at + (a ^ b).leading_zeros() as usize / 8;
            if first_difference < common {
                return a.cmp(&b) as i64;
            }
            break;
        }
        at += 8;
    }
    a_length.cmp(&b_length) as i64
}

/// Where `wanted` first occurs in `text`, counting from 1, or else 0.
///
/// # Safety
/// Both runs of bytes must be mapped, and the seven bytes after each.
#[inline(never)]
pub unsafe fn find(text: *const u8, text_length: u8, wanted: *const u8, wanted_length: u8) -> i64 {
    const LOW_BITS: u64 = 0x0101_0101_0101_0101;
    const SEVEN_BITS: u64 = 0x7F * LOW_BITS;
    if wanted_length == 0 || wanted_length > text_length {
        return 0;
    }
    let starts = usize::from(text_length - wanted_length) + 1;
    // SAFETY: `wanted` has at least one byte.
    let first = u64::from(unsafe { *wanted }) * LOW_BITS;
    let mut offset = 0;
    while offset < starts {
        // SAFETY: the word starts inside the text, and the caller vouches for the rest of it.
        let word = unsafe { text.add(offset).cast::<u64>().read_unaligned() };
        // A byte that matches the first wanted byte becomes zero.
        let word = u64::from_le(word) ^ first;
        // This leaves only the top bit of each byte that is zero.
        let mut matches = !(((word & SEVEN_BITS) + SEVEN_BITS) | word | SEVEN_BITS);
        while matches != 0 {
            let start = offset + matches.trailing_zeros() as usize / 8;
            if start >= starts {
                return 0;
            }
            if wanted_length == 1
            // SAFETY: from any of the starts, the text has as many bytes as are wanted.
                || unsafe { compare(text.add(start), wanted_length, wanted, wanted_length) } == 0
            {
                return start as i64 + 1;
            }
            matches &= matches - 1;
        }
        offset += 8;
    }
    0
}

/// Sets `length` bytes, but no more than [`MAX_FILL`].
///
/// # Safety
/// [`MAX_FILL`] bytes must be mapped at `to`.
#[inline]
pub unsafe fn fill(to: *mut u8, length: usize, byte: u8) {
    // SAFETY: the caller vouches for the bytes.
    unsafe { to.write_bytes(byte, length.min(MAX_FILL as usize)) }
}
