//! The records of what sprites have run into.

/// What one sprite is in contact with.
#[derive(Default)]
pub struct Collisions {
    /// Bit `n - 1` is set while the sprite touches sprite `n`.
    pub touching: u64,
    /// The edges of the screen that the sprite is over: 1 for the left, 2 for the top, 4 for the
    /// right and 8 for the bottom.
    pub edges: u8,
    /// What its last move ran into: a sprite's number, `0xF0` with an edge's bit, or `0x80` with an
    /// obstacle's number.
    pub latest: Vec<u8>,
}

/// The outcome of the last move, and the interrupts that it calls for.
#[derive(Clone, Default)]
pub struct Events {
    /// The sprite whose move caused a collision, or 0 when all moved together.
    pub cause: Option<usize>,
    /// The sprites that collided when all moved together.
    pub collided: Vec<u8>,
    /// The last sprite to meet an obstacle, and that obstacle.
    pub obstructed: Option<(usize, usize)>,
    pub collision_pending: bool,
    pub obstacle_pending: bool,
}
