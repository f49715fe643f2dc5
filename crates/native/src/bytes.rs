//! The string operations that bytecode and machine code share.

/// # Safety
/// `length` bytes must be mapped at both places.
#[inline]
pub unsafe fn copy(to: *mut u8, from: *const u8, length: u8) {
    // SAFETY: the caller vouches for the bytes.
    unsafe {
        match length {
            0 => {}
            1 => *to = *from,
            _ => std::ptr::copy(from, to, length.into()),
        }
    }
}

/// # Safety
/// Both runs of bytes must be mapped, and the seven bytes after each.
#[inline(never)]
pub unsafe fn compare(a: *const u8, a_length: u8, b: *const u8, b_length: u8) -> i64 {
    let (common, mut at) = (usize::from(a_length.min(b_length)), 0);
    while at < common {
        // SAFETY: each word starts inside its run, and the caller vouches for the rest of it.
        let [a, b] =
            [a, b].map(|start| u64::from_be(unsafe { start.add(at).cast::<u64>().read_unaligned() }));
        if a != b {
            if at + (a ^ b).leading_zeros() as usize / 8 < common {
                return a.cmp(&b) as i64;
            }
            break;
        }
        at += 8;
    }
    a_length.cmp(&b_length) as i64
}
