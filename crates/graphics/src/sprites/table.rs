//! The table of sprites, and the order in which those on show are drawn.

use std::ops::Range;
use std::sync::Arc;

use super::contacts::{Collisions, Events};
use crate::colour::BLACK;
use crate::error::ensure;
use crate::{Canvas, Depth, Error, Mirror, Patch, Point, Rect, Result, Rgb, Vacated};

/// Sprites and obstacles are each numbered from 1 to this.
pub const MAX_SPRITES: usize = 64;
pub const TOP_LAYER: u8 = 4;

/// How a sprite's picture is drawn.
#[derive(Clone, Copy, Default)]
pub struct Look {
    pub mirror: Mirror,
    /// Whether pixels of the transparent colour are drawn too.
    pub opaque: bool,
}

impl Look {
    /// Draws a picture in this way, given the sprites' transparent colour.
    fn draw(self, canvas: &mut Canvas, picture: &Canvas, at: Point, transparent: Rgb) {
        let transparent = if self.opaque { None } else { Some(transparent) };
        canvas.paste_mirrored(picture, at, self.mirror, transparent);
    }
}

/// Where and how a sprite is shown. Layer 0 scrolls with the background, and its sprites collide
/// with those of every layer.
#[derive(Clone, Copy)]
pub struct Pose {
    pub at: Point,
    pub layer: u8,
    pub look: Look,
}

/// What showing a sprite does about the others that overlap it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Overlap {
    /// It ignores them, so the pixels that it covered are put back over them.
    Ignore,
    /// It keeps its place among them, and so its layer.
    KeepOrder,
    /// It takes its new layer, and keeps its place unless it joins or leaves layer 0.
    KeepOrderOnNewLayer,
    BringToFront,
}

struct Sprite {
    picture: Arc<Canvas>,
    /// The sprite that this one is a copy of, if it is a copy.
    original: Option<usize>,
    /// Where the sprite goes when all are next moved.
    next: Option<Point>,
}

/// A sprite that is on show.
pub(super) struct Shown {
    pub number: usize,
    pub picture: Arc<Canvas>,
    pub pose: Pose,
    /// The pixels that the sprite covers, or `None` while it is lifted off the canvas.
    pub covered: Option<Patch>,
    pub collisions: Collisions,
}

impl Shown {
    pub fn area(&self) -> Rect {
        self.picture.bounds().placed_at(self.pose.at)
    }
}

pub struct Sprites {
    /// The sprites, indexed by number. There is no sprite 0.
    sprites: Vec<Option<Sprite>>,
    /// The sprites on show, in the order of drawing, with layer 0 first. A sprite's index here is
    /// its rank.
    pub(super) shown: Vec<Shown>,
    pub(super) obstacles: Vec<Option<Rect>>,
    all_hidden: bool,
    pub transparent: Rgb,
    pub events: Events,
}

impl Default for Sprites {
    fn default() -> Self {
        Self {
            sprites: (0..=MAX_SPRITES).map(|_| None).collect(),
            shown: Vec::new(),
            obstacles: vec![None; MAX_SPRITES + 1],
            all_hidden: false,
            transparent: BLACK,
            events: Events::default(),
        }
    }
}

impl Sprites {
    fn sprite(&self, number: usize) -> Result<&Sprite> {
        self.sprites
            .get(number)
            .and_then(Option::as_ref)
            .ok_or_else(|| "Buffer not in use".into())
    }

    /// The sprite's index in the order of drawing, if it is on show.
    fn rank(&self, number: usize) -> Option<usize> {
        self.shown.iter().position(|shown| shown.number == number)
    }

    pub(super) fn on_show(&self, number: usize) -> Option<&Shown> {
        self.rank(number).map(|rank| &self.shown[rank])
    }

    fn ensure_not_hidden(&self) -> Result<()> {
        ensure(!self.all_hidden, "Sprites are hidden")
    }

    fn has_copies(&self, number: usize) -> bool {
        self.sprites
            .iter()
            .flatten()
            .any(|sprite| sprite.original == Some(number))
    }

    pub fn picture(&self, number: usize) -> Result<&Canvas> {
        Ok(&self.sprite(number)?.picture)
    }

    /// The memory that the sprites take, with room for each to keep what it covers.
    pub fn bytes(&self) -> u64 {
        let pictures = |sprite: &Sprite| if sprite.original.is_some() { 1 } else { 2 };
        self.sprites
            .iter()
            .flatten()
            .map(|sprite| pictures(sprite) * sprite.picture.bytes())
            .sum()
    }

    pub fn pose(&self, number: usize) -> Option<Pose> {
        self.on_show(number).map(|shown| shown.pose)
    }

    pub fn centre(&self, number: usize) -> Option<Point> {
        self.on_show(number).map(|shown| shown.area().centre())
    }

    pub fn shown_areas(&self) -> impl Iterator<Item = Rect> {
        self.shown.iter().map(Shown::area)
    }

    /// How many sprites are on show, on one layer or on all.
    pub fn count_shown(&self, layer: Option<u8>) -> usize {
        self.shown
            .iter()
            .filter(|shown| layer.is_none_or(|layer| shown.pose.layer == layer))
            .count()
    }

    /// Gives a sprite its picture, in sixteen colours.
    pub fn define(&mut self, number: usize, picture: &Canvas) -> Result<()> {
        self.store(number, Arc::new(picture.reduced(Depth::Rgb121)), None)
    }

    fn store(
        &mut self,
        number: usize,
        picture: Arc<Canvas>,
        original: Option<usize>,
    ) -> Result<()> {
        ensure((1..=MAX_SPRITES).contains(&number), "Maximum of 64 sprites")?;
        if let Some(rank) = self.rank(number) {
            self.shown[rank].picture = Arc::clone(&picture);
        }
        self.sprites[number] = Some(Sprite {
            picture,
            original,
            next: None,
        });
        Ok(())
    }

    /// Takes a sprite's picture from the canvas. A sprite that exists already must keep its size.
    pub fn read(&mut self, canvas: &Canvas, number: usize, area: Rect) -> Result<()> {
        ensure(
            area.width().max(area.height()) <= Canvas::MAX_SIDE as i64,
            "Not enough memory",
        )?;
        let picture = canvas.cut(area);
        self.check_replacement(number, &picture)?;
        self.define(number, &picture)
    }

    /// Fails if the sprite exists, and either shares its picture or has another size.
    pub fn check_replacement(&self, number: usize, picture: &Canvas) -> Result<()> {
        if let Ok(sprite) = self.sprite(number) {
            ensure(sprite.original.is_none(), "Can't read into a copy")?;
            ensure(!self.has_copies(number), "Copies exist")?;
            ensure(
                sprite.picture.bounds() == picture.bounds(),
                "Existing buffer is incorrect size",
            )?;
        }
        Ok(())
    }

    /// Makes `count` sprites, numbered from `first`, that share the picture of `original`.
    pub fn copy(&mut self, original: usize, first: usize, count: usize) -> Result<()> {
        let sprite = self.sprite(original)?;
        ensure(sprite.original.is_none(), "Can't copy a copy")?;
        ensure(first + count <= MAX_SPRITES + 1, "Maximum of 64 sprites")?;
        if let Some(taken) = (first..first + count).find(|&number| self.sprite(number).is_ok()) {
            return Err(Error(format!("Buffer already in use {taken}")));
        }
        let picture = Arc::clone(&sprite.picture);
        for number in first..first + count {
            self.store(number, Arc::clone(&picture), Some(original))?;
        }
        Ok(())
    }

    pub fn close(&mut self, canvas: &mut Canvas, number: usize) -> Result<()> {
        self.ensure_not_hidden()?;
        self.sprite(number)?;
        ensure(!self.has_copies(number), "Copies still open")?;
        if self.rank(number).is_some() {
            self.hide(canvas, number, Overlap::Ignore)?;
        }
        self.sprites[number] = None;
        Ok(())
    }

    /// Draws a sprite's picture permanently, without putting the sprite on show.
    pub fn write(&self, canvas: &mut Canvas, number: usize, at: Point, look: Look) -> Result<()> {
        look.draw(canvas, self.picture(number)?, at, self.transparent);
        Ok(())
    }

    /// Takes sprites off the canvas, the last drawn first.
    fn lift(&mut self, canvas: &mut Canvas, ranks: Range<usize>) {
        for shown in self.shown[ranks].iter_mut().rev() {
            if let Some(covered) = shown.covered.take() {
                covered.restore(canvas);
            }
        }
    }

    /// Draws every sprite that is off the canvas.
    fn draw_lifted(&mut self, canvas: &mut Canvas) {
        if self.all_hidden {
            return;
        }
        for shown in &mut self.shown {
            if shown.covered.is_some() {
                continue;
            }
            let Pose { at, look, .. } = shown.pose;
            shown.covered = Some(Patch::of_area(canvas, shown.area()));
            look.draw(canvas, &shown.picture, at, self.transparent);
        }
    }

    /// Lifts a sprite, with those over it unless they are ignored, and takes it out of the order.
    fn withdraw(&mut self, canvas: &mut Canvas, rank: usize, overlap: Overlap) -> Shown {
        let end = if overlap == Overlap::Ignore {
            rank + 1
        } else {
            self.shown.len()
        };
        self.lift(canvas, rank..end);
        self.shown.remove(rank)
    }

    pub fn show(
        &mut self,
        canvas: &mut Canvas,
        number: usize,
        mut pose: Pose,
        overlap: Overlap,
    ) -> Result<()> {
        self.ensure_not_hidden()?;
        let picture = Arc::clone(&self.sprite(number)?.picture);
        let old_rank = self.rank(number);
        let old = old_rank.map(|rank| self.withdraw(canvas, rank, overlap));
        // The sprite goes on top of all the others or, on layer 0, on top of that layer.
        let mut rank = self
            .shown
            .partition_point(|other| other.pose.layer == 0 || pose.layer != 0);
        if let (Some(old), Some(old_rank)) = (&old, old_rank) {
            if overlap == Overlap::KeepOrder {
                pose.layer = old.pose.layer;
            }
            let keeps_order = matches!(overlap, Overlap::KeepOrder | Overlap::KeepOrderOnNewLayer);
            if keeps_order && (old.pose.layer == 0) == (pose.layer == 0) {
                rank = old_rank;
            }
        }
        if overlap != Overlap::Ignore {
            self.lift(canvas, rank..self.shown.len());
        }
        let collisions = old.map(|old| old.collisions).unwrap_or_default();
        let shown = Shown {
            number,
            picture,
            pose,
            covered: None,
            collisions,
        };
        self.shown.insert(rank, shown);
        self.draw_lifted(canvas);
        self.detect_for_one(rank, canvas.bounds());
        Ok(())
    }

    pub fn hide(&mut self, canvas: &mut Canvas, number: usize, overlap: Overlap) -> Result<()> {
        self.sprite(number)?;
        let rank = self.rank(number).ok_or("Not Showing")?;
        self.withdraw(canvas, rank, overlap);
        self.draw_lifted(canvas);
        self.forget_contacts_with(number);
        Ok(())
    }

    pub fn hide_all(&mut self, canvas: &mut Canvas) -> Result<()> {
        self.lift_all(canvas)?;
        self.all_hidden = true;
        Ok(())
    }

    fn lift_all(&mut self, canvas: &mut Canvas) -> Result<()> {
        self.ensure_not_hidden()?;
        self.lift(canvas, 0..self.shown.len());
        Ok(())
    }

    pub fn restore(&mut self, canvas: &mut Canvas) -> Result<()> {
        ensure(self.all_hidden, "Sprites are not hidden")?;
        self.all_hidden = false;
        self.move_all(canvas)
    }

    /// Puts a sprite that is not on show in the place of one that is.
    pub fn swap(&mut self, canvas: &mut Canvas, old: usize, new: usize, look: Look) -> Result<()> {
        self.ensure_not_hidden()?;
        let rank = self.rank(old).ok_or("Original buffer not displayed")?;
        let sprite = self.sprite(new).map_err(|_| "New buffer not defined")?;
        let picture = Arc::clone(&sprite.picture);
        ensure(self.rank(new).is_none(), "New buffer already displayed")?;
        ensure(
            picture.bounds() == self.shown[rank].picture.bounds(),
            "Size mismatch",
        )?;
        self.lift(canvas, rank..self.shown.len());
        let shown = &mut self.shown[rank];
        shown.number = new;
        shown.picture = picture;
        shown.pose.look = look;
        self.draw_lifted(canvas);
        self.forget_contacts_with(old);
        Ok(())
    }

    /// Says where a sprite goes when all are next moved, scrolled or restored.
    pub fn set_next(&mut self, number: usize, at: Point) -> Result<()> {
        let sprite = self.sprites.get_mut(number).and_then(Option::as_mut);
        let sprite = sprite.ok_or("Buffer not in use")?;
        sprite.next = Some(at);
        Ok(())
    }

    pub fn move_all(&mut self, canvas: &mut Canvas) -> Result<()> {
        self.lift_all(canvas)?;
        for shown in &mut self.shown {
            if let Some(sprite) = &mut self.sprites[shown.number]
                && let Some(next) = sprite.next.take()
            {
                shown.pose.at = next;
            }
        }
        self.draw_lifted(canvas);
        self.detect_for_all(canvas.bounds());
        Ok(())
    }

    /// Scrolls the background right and down, and with it layer 0 and the obstacles, which wrap
    /// round.
    pub fn scroll(&mut self, canvas: &mut Canvas, by: Point, vacated: Vacated) -> Result<()> {
        self.lift_all(canvas)?;
        canvas.scroll(by, vacated);
        let screen = canvas.bounds();
        let carried = |area: Rect| {
            let centre = area.centre();
            let x = (centre.x + by.x).rem_euclid(screen.right);
            let y = (centre.y + by.y).rem_euclid(screen.bottom);
            area.corner().moved(x - centre.x, y - centre.y)
        };
        for shown in self.shown.iter_mut().filter(|shown| shown.pose.layer == 0) {
            shown.pose.at = carried(shown.area());
        }
        for obstacle in self.obstacles.iter_mut().flatten() {
            *obstacle = obstacle.placed_at(carried(*obstacle));
        }
        self.move_all(canvas)
    }

    /// The obstacles, indexed by number. They are invisible rectangles that sprites collide with.
    pub fn obstacles(&mut self) -> &mut [Option<Rect>] {
        &mut self.obstacles
    }
}
