//! What sprites run into: each other, the edges of the screen, obstacles and the background.

use super::{Shown, Sprites};
use crate::{Depth, Rect};

const EDGE: u8 = 0xF0;
const OBSTACLE: u8 = 0x80;

#[derive(Default)]
pub struct Collisions {
    /// Bit `n - 1` is set while sprite `n` is touching.
    pub touching: u64,
    /// The edges it is over: 1 for the left, 2 for the top, 4 for the right and 8 for the bottom.
    pub edges: u8,
    /// What its last move ran into: a sprite's number, `0xF0` with an edge's bit, or `0x80` with an
    /// obstacle's number.
    pub latest: Vec<u8>,
}

/// The outcome of the last move, and the interrupts that it calls for.
#[derive(Default)]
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

/// How a sprite overlaps what is drawn under it.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Backdrop {
    /// 0 for not at all, 1 for within its rectangle, and 2 for within its own outline.
    pub contact: u8,
    /// How far the background reaches in from the left, right, top and bottom: first of the
    /// rectangle, and then of the outline.
    pub reach: [i64; 8],
}

fn bit(number: usize) -> u64 {
    1 << (number - 1)
}

impl Sprites {
    pub fn collisions(&self, number: usize) -> Option<&Collisions> {
        self.on_show(number).map(|shown| &shown.collisions)
    }

    pub(super) fn forget_contacts_with(&mut self, number: usize) {
        self.shown
            .iter_mut()
            .for_each(|other| other.collisions.touching &= !bit(number));
    }

    pub(super) fn detect_for_one(&mut self, rank: usize, screen: Rect) {
        let number = self.shown[rank].number;
        let collided = self.detect(rank, screen);
        let touching = self.shown[rank].collisions.touching;
        self.forget_contacts_with(number);
        for other in self
            .shown
            .iter_mut()
            .filter(|other| touching & bit(other.number) != 0)
        {
            other.collisions.touching |= bit(number);
        }
        self.report(collided.then_some(number), Vec::new());
    }

    pub(super) fn detect_for_all(&mut self, screen: Rect) {
        let mut collided = Vec::new();
        for rank in 0..self.shown.len() {
            if self.detect(rank, screen) {
                collided.push(self.shown[rank].number as u8);
            }
        }
        collided.sort_unstable();
        self.report((!collided.is_empty()).then_some(0), collided);
    }

    fn report(&mut self, cause: Option<usize>, collided: Vec<u8>) {
        self.events.cause = cause;
        self.events.collided = collided;
        self.events.collision_pending = cause.is_some();
    }

    /// Whether a sprite has run into anything. A contact that goes on is reported only as it begins.
    fn detect(&mut self, rank: usize, screen: Rect) -> bool {
        let sprite = &self.shown[rank];
        let area = sprite.area();
        let touching = self
            .shown
            .iter()
            .filter(|other| touch(sprite, other))
            .map(|other| bit(other.number))
            .sum();
        let over = [
            area.left < 0,
            area.top < 0,
            area.right > screen.right,
            area.bottom > screen.bottom,
        ];
        let edges = (0..4)
            .filter(|&side| over[side])
            .map(|side| 1 << side)
            .sum();
        let new_sprites = touching & !sprite.collisions.touching;
        let new_edges = edges & !sprite.collisions.edges;
        let mut latest: Vec<u8> = (1..=64)
            .filter(|&number| new_sprites & bit(number.into()) != 0u64)
            .collect();
        latest.extend(
            [1, 2, 4, 8]
                .into_iter()
                .filter(|edge| new_edges & edge != 0u8)
                .map(|edge| EDGE | edge),
        );
        for (number, obstacle) in self.obstacles.iter().enumerate() {
            if obstacle.is_some_and(|obstacle| !obstacle.intersection(area).is_empty()) {
                latest.push(OBSTACLE | number as u8);
                self.events.obstructed = Some((sprite.number, number));
                self.events.obstacle_pending = true;
            }
        }
        self.shown[rank].collisions = Collisions {
            touching,
            edges,
            latest,
        };
        !self.shown[rank].collisions.latest.is_empty()
    }

    pub fn backdrop(&self, number: usize) -> Backdrop {
        let Some((shown, covered)) = self
            .on_show(number)
            .and_then(|shown| Some((shown, shown.covered.as_ref()?)))
        else {
            return Backdrop::default();
        };
        let size = shown.picture.bounds();
        let at = shown.pose.at;
        let mut picture =
            crate::Canvas::new(shown.picture.width(), shown.picture.height(), Depth::Rgb121);
        picture.paste_mirrored(
            &shown.picture,
            crate::Point::default(),
            shown.pose.look.mirror,
            None,
        );
        let is_solid =
            |colour: Option<_>| colour.is_some_and(|c| Depth::Rgb121.reduce(c) != self.transparent);
        let own = |x, y| is_solid(picture.get(x, y));
        let under = |x, y| is_solid(covered.get(at.x + x, at.y + y));
        let across = reach_along(size.right, size.bottom, own, under);
        let down = reach_along(
            size.bottom,
            size.right,
            |y, x| own(x, y),
            |y, x| under(x, y),
        );
        let contact = u8::from(across[0] > 0) + u8::from(across[2] > 0 || down[2] > 0);
        let across = nearer_sides(across, size.right);
        let down = nearer_sides(down, size.bottom);
        Backdrop {
            contact,
            reach: [
                across[0], across[1], down[0], down[1], across[2], across[3], down[2], down[3],
            ],
        }
    }
}

/// Rectangles that only share an edge already touch.
fn touch(one: &Shown, other: &Shown) -> bool {
    let layers = [one.pose.layer, other.pose.layer];
    one.number != other.number
        && (layers[0] == layers[1] || layers.contains(&0))
        && !one.area().grown(1).intersection(other.area()).is_empty()
}

/// The background's furthest reach along lines of a sprite: from the start and from the end of the
/// line, and from the first and the last of the sprite's own pixels on it.
fn reach_along(
    length: i64,
    lines: i64,
    own: impl Fn(i64, i64) -> bool,
    under: impl Fn(i64, i64) -> bool,
) -> [i64; 4] {
    let mut reach = [0; 4];
    for line in 0..lines {
        let outline = (0..length)
            .find(|&i| own(i, line))
            .zip((0..length).rfind(|&i| own(i, line)));
        for i in (0..length).filter(|&i| under(i, line)) {
            let inside = outline.filter(|&(first, last)| (first..=last).contains(&i));
            let (from_first, from_last) =
                inside.map_or((0, 0), |(first, last)| (i - first + 1, last - i + 1));
            let here = [i + 1, length - i, from_first, from_last];
            reach = std::array::from_fn(|side| reach[side].max(here[side]));
        }
    }
    reach
}

/// Keeps only the sides that the background comes in from.
fn nearer_sides([start, end, first, last]: [i64; 4], length: i64) -> [i64; 4] {
    [
        start % length,
        end % length,
        if first < last { first } else { 0 },
        if last < first { last } else { 0 },
    ]
}
