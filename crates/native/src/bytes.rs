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
/// Both runs of bytes must be mapped.
#[inline(never)]
pub unsafe fn compare(a: *const u8, a_length: u8, b: *const u8, b_length: u8) -> i64 {
    // SAFETY: the caller vouches for the bytes.
    let (a, b) = unsafe {
        (std::slice::from_raw_parts(a, a_length.into()), std::slice::from_raw_parts(b, b_length.into()))
    };
    // Most strings differ at once, or are short.
    let first_difference = a.iter().zip(b).find(|(a, b)| a != b);
    first_difference.map_or(a_length.cmp(&b_length), |(a, b)| a.cmp(b)) as i64
}
