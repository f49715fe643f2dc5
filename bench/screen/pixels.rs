//! The twin of pixels.bas: a plain loop that stores the same pixels in an array.

fn main() {
    let frames: usize = std::env::args().nth(1).and_then(|word| word.parse().ok()).expect("a frame count");
    let side = std::hint::black_box(320);
    let mut screen = vec![0u32; side * side];
    for frame in 1..=frames {
        for y in 0..side {
            for x in 0..side {
                screen[y * side + x] = ((x * y + frame) & 0xFF_FFFF) as u32;
            }
        }
        std::hint::black_box(&mut screen);
    }
    println!("{}", (0..side).map(|y| u64::from(screen[y * side + y])).sum::<u64>());
}
