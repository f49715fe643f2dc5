//! Detecting what sprites run into: each other, the edges of the screen and obstacles.

use super::contacts::Collisions;
use super::table::{Shown, Sprites};
use crate::Rect;

/// In [`Collisions::latest`], this marks an edge of the screen.
const EDGE: u8 = 0xF0;
/// In [`Collisions::latest`], this marks an obstacle.
const OBSTACLE: u8 = 0x80;

/// A sprite's bit in [`Collisions::touching`].
fn bit(number: usize) -> u64 {
    1 << (number - 1)
}

impl Sprites {
    pub fn collisions(&self, number: usize) -> Option<&Collisions> {
        self.on_show(number).map(|shown| &shown.collisions)
    }

    pub(super) fn forget_contacts_with(&mut self, number: usize) {
        for other in &mut self.shown {
            other.collisions.touching &= !bit(number);
        }
    }

    /// Detects collisions after one sprite has moved.
    pub(super) fn detect_for_one(&mut self, rank: usize, screen: Rect) {
        let number = self.shown[rank].number;
        let collided = self.detect(rank, screen);
        let touching = self.shown[rank].collisions.touching;
        self.forget_contacts_with(number);
        for other in &mut self.shown {
            if touching & bit(other.number) != 0 {
                other.collisions.touching |= bit(number);
            }
        }
        self.report(collided.then_some(number), Vec::new());
    }

    /// Detects collisions after all the sprites have moved together.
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

    /// Updates a sprite's collisions, and returns whether it has run into anything. A lasting
    /// contact with a sprite or an edge is reported only as it begins.
    fn detect(&mut self, rank: usize, screen: Rect) -> bool {
        let sprite = &self.shown[rank];
        let area = sprite.area();
        let touching = self
            .shown
            .iter()
            .filter(|other| touch(sprite, other))
            .map(|other| bit(other.number))
            .sum();
        let edges = u8::from(area.left < 0)
            | u8::from(area.top < 0) << 1
            | u8::from(area.right > screen.right) << 2
            | u8::from(area.bottom > screen.bottom) << 3;
        let new_sprites = touching & !sprite.collisions.touching;
        let new_edges = edges & !sprite.collisions.edges;
        let mut latest: Vec<u8> = (1..=64)
            .filter(|&number| new_sprites & bit(number.into()) != 0u64)
            .collect();
        for edge in [1, 2, 4, 8] {
            if new_edges & edge != 0 {
                latest.push(EDGE | edge);
            }
        }
        for (number, obstacle) in self.obstacles.iter().enumerate() {
            if obstacle.is_some_and(|obstacle| !obstacle.intersection(area).is_empty()) {
                latest.push(OBSTACLE | number as u8);
                self.events.obstructed = Some((sprite.number, number));
                self.events.obstacle_pending = true;
            }
        }
        let collided = !latest.is_empty();
        self.shown[rank].collisions = Collisions {
            touching,
            edges,
            latest,
        };
        collided
    }
}

/// Whether two sprites touch. It is enough that their rectangles share an edge.
fn touch(one: &Shown, other: &Shown) -> bool {
    let layers_meet =
        one.pose.layer == other.pose.layer || one.pose.layer == 0 || other.pose.layer == 0;
    one.number != other.number
        && layers_meet
        && !one.area().grown(1).intersection(other.area()).is_empty()
}
