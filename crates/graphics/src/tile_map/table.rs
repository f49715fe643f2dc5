//! A program's tile maps and tile sprites, each by its number from 1.

use super::{TileMap, TileSet};
use crate::{Error, Point, Result};

pub const MAX_MAPS: usize = 4;
pub const MAX_SPRITES: usize = 64;

/// One tile of a map's set, at any place on the screen.
#[derive(Clone, Copy, Debug)]
pub struct TileSprite {
    /// The number of the map whose tiles it uses.
    pub map: usize,
    pub tile: u16,
    pub x: i16,
    pub y: i16,
}

impl TileSprite {
    pub fn corner(self) -> Point {
        Point::new(self.x.into(), self.y.into())
    }
}

/// The numbers that its methods take must be within [`MAX_MAPS`] and [`MAX_SPRITES`].
#[derive(Default)]
pub struct TileMaps {
    maps: [Option<TileMap>; MAX_MAPS],
    /// It grows as far as the highest number in use.
    sprites: Vec<Option<TileSprite>>,
}

fn not_created(kind: &str, number: usize) -> Error {
    Error(format!("{kind} {number} not created"))
}

impl TileMaps {
    pub fn bytes(&self) -> u64 {
        self.maps.iter().flatten().map(TileMap::bytes).sum()
    }

    pub fn map(&self, number: usize) -> Result<&TileMap> {
        let map = self.maps[number - 1].as_ref();
        map.ok_or_else(|| not_created("Tilemap", number))
    }

    pub fn map_mut(&mut self, number: usize) -> Result<&mut TileMap> {
        let map = self.maps[number - 1].as_mut();
        map.ok_or_else(|| not_created("Tilemap", number))
    }

    /// Replaces a map, or removes it. Its sprites stay.
    pub fn set_map(&mut self, number: usize, map: Option<TileMap>) {
        self.maps[number - 1] = map;
    }

    pub fn sprite(&self, number: usize) -> Result<TileSprite> {
        let sprite = self.sprites.get(number - 1).copied().flatten();
        sprite.ok_or_else(|| not_created("Sprite", number))
    }

    pub fn sprite_mut(&mut self, number: usize) -> Result<&mut TileSprite> {
        let sprite = self.sprites.get_mut(number - 1).and_then(Option::as_mut);
        sprite.ok_or_else(|| not_created("Sprite", number))
    }

    /// Replaces a sprite, or removes it.
    pub fn set_sprite(&mut self, number: usize, sprite: Option<TileSprite>) {
        self.sprites.resize(self.sprites.len().max(number), None);
        self.sprites[number - 1] = sprite;
    }

    pub fn remove_sprites(&mut self) {
        self.sprites.clear();
    }

    /// Lists the sprites that can be drawn, the hindmost first, each with its set of tiles.
    pub fn visible_sprites(&self) -> impl Iterator<Item = (TileSprite, TileSet)> {
        let sprites = self.sprites.iter().flatten();
        sprites.filter_map(|&sprite| Some((sprite, self.tile_set_of(sprite)?)))
    }

    fn tile_set_of(&self, sprite: TileSprite) -> Option<TileSet> {
        Some(self.maps[sprite.map - 1].as_ref()?.tile_set)
    }

    /// Returns a sprite's width and height, which are 0 once its map has gone.
    pub fn size_of(&self, sprite: TileSprite) -> [i64; 2] {
        let size = |set: TileSet| [set.tile_width.into(), set.tile_height.into()];
        self.tile_set_of(sprite).map_or([0, 0], size)
    }

    /// Whether the rectangles of two sprites overlap.
    pub fn overlap(&self, first: TileSprite, second: TileSprite) -> bool {
        let starts_before_end = |one: TileSprite, other: TileSprite| {
            let [width, height] = self.size_of(other);
            let end = other.corner().moved(width, height);
            one.corner().x < end.x && one.corner().y < end.y
        };
        starts_before_end(first, second) && starts_before_end(second, first)
    }
}
