//! The twin of pixels.bas: a plain loop that stores the same pixels in an array.

use std::env;
use std::hint::black_box;

fn main() {
    let argument = env::args().nth(1).expect("a frame count");
    let frames: usize = argument.parse().expect("a frame count");
    let side = black_box(320);
    let mut screen = vec![0u32; side * side];
    for frame in 1..=frames {
        for y in 0..side {
            for x in 0..side {
                screen[y * side + x] = ((x * y + frame) & 0xFF_FFFF) as u32;
            }
        }
        black_box(&mut screen);
    }
    let diagonal_sum: u64 = (0..side).map(|y| u64::from(screen[y * side + y])).sum();
    println!("{diagonal_sum}");
}
