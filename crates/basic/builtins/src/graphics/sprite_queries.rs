//! The SPRITE function.

use crate::choices::{choice, choices};
use hotline_graphics::sprites::{MAX_SPRITES, TOP_LAYER};
use hotline_runtime::Returns::{Float, Int};
use hotline_runtime::{Arguments, Builtin, Result, Runtime, Value, pure};
use std::f64::consts::TAU;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    pure("SPRITE({X|Y|W|H|L|T|E}, #sprite%)", Int,
        "A sprite's place, size, layer, contacts or edges.", property),
    pure("SPRITE(C, #sprite% [, which%])", Int, "How many things a sprite hit, or one of them.",
        collision),
    pure("SPRITE({D|V}, #from%, #to%)", Float, "The distance or the bearing between two sprites.",
        separation),
    pure("SPRITE(N [, layer%])", Int, "How many sprites are on show.", count),
    pure("SPRITE(S [, ignored])", Int,
        "The sprite that caused the last collision; 0 when all moved.", cause),
    pure("SPRITE(B, #sprite% [, side%])", Int, "How a sprite overlaps the background.", backdrop),
    pure("SPRITE(ST, {COLLISION|OBJECT})", Int,
        "The last sprite to hit an obstacle, or that obstacle.", obstruction),
    pure("SPRITE(ST, #obstacle%, {X|Y|W|H|A})", Int,
        "An obstacle's place or size, or whether it exists.", obstacle),
];

/// A sprite that is not on show has this for each coordinate.
const NOWHERE: i64 = 10_000;

choices! {
    enum Property {
        X = "X", Y = "Y", Width = "W", Height = "H", Layer = "L", Touching = "T", Edges = "E",
    }
}
choices! { enum Separation { Distance = "D", Bearing = "V" } }
choices! { enum Party { Sprite = "COLLISION", Obstacle = "OBJECT" } }
choices! { enum ObstacleProperty { X = "X", Y = "Y", Width = "W", Height = "H", Exists = "A" } }

fn property(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let sprites = &runtime.screen().sprites;
    let number = args.int_in(1, 0, MAX_SPRITES as i64)? as usize;
    let pose = sprites.pose(number);
    let picture = sprites.picture(number);
    let collisions = sprites.collisions(number);
    Ok(Value::Int(match choice(args, 0) {
        Some(Property::X) => pose.map_or(NOWHERE, |pose| pose.at.x()),
        Some(Property::Y) => pose.map_or(NOWHERE, |pose| pose.at.y()),
        Some(Property::Width) => picture.map_or(-1, |picture| picture.width() as i64),
        Some(Property::Height) => picture.map_or(-1, |picture| picture.height() as i64),
        Some(Property::Layer) => pose.map_or(-1, |pose| pose.layer.into()),
        Some(Property::Touching) => collisions.map_or(0, |collisions| collisions.touching as i64),
        Some(Property::Edges) | None => collisions.map_or(0, |collisions| collisions.edges.into()),
    }))
}

/// Sprite 0 lists the sprites that collided when all moved. An empty list counts as -1, as on the
/// board.
fn collision(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let sprites = &runtime.screen().sprites;
    let hits: &[u8] = match args.int_in(0, 0, MAX_SPRITES as i64)? as usize {
        0 => &sprites.events.collided,
        number => sprites
            .collisions(number)
            .map_or(&[], |collisions| &collisions.latest),
    };
    Ok(Value::Int(match hits.len() {
        0 => -1,
        count if args.has(1) => hits[args.number(1, count)? - 1].into(),
        count => count as i64,
    }))
}

fn separation(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let sprites = &runtime.screen().sprites;
    let from = sprites.centre(args.number(1, MAX_SPRITES)?);
    let to = sprites.centre(args.number(2, MAX_SPRITES)?);
    let (Some(from), Some(to)) = (from, to) else {
        return Ok(Value::Float(-1.0));
    };
    let right = (to.x() - from.x()) as f64;
    let up = (from.y() - to.y()) as f64;
    Ok(Value::Float(match choice(args, 0) {
        Some(Separation::Distance) => right.hypot(up),
        Some(Separation::Bearing) | None => right.atan2(up).rem_euclid(TAU),
    }))
}

fn count(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let layer = args.int_in(0, 0, TOP_LAYER.into())? as u8;
    let only_layer = args.has(0).then_some(layer);
    let count = runtime.screen().sprites.count_shown(only_layer);
    Ok(Value::Int(count as i64))
}

fn cause(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    let cause = runtime.screen().sprites.events.cause;
    Ok(Value::Int(cause.map_or(-1, |number| number as i64)))
}

fn backdrop(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let number = args.number(0, MAX_SPRITES)?;
    let backdrop = runtime.screen().sprites.backdrop(number);
    Ok(Value::Int(if args.has(1) {
        backdrop.reach[args.int_in(1, 0, 7)? as usize]
    } else {
        backdrop.contact.into()
    }))
}

fn obstruction(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let Some((sprite, obstacle)) = runtime.screen().sprites.events.obstructed else {
        return Ok(Value::Int(-1));
    };
    Ok(Value::Int(match choice(args, 0) {
        Some(Party::Sprite) => sprite as i64,
        Some(Party::Obstacle) | None => obstacle as i64,
    }))
}

fn obstacle(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let area = runtime.screen_mut().sprites.obstacles()[args.number(0, MAX_SPRITES)?];
    Ok(Value::Int(match choice(args, 1) {
        Some(ObstacleProperty::X) | None => area.map_or(-1, |area| area.corner().x()),
        Some(ObstacleProperty::Y) => area.map_or(-1, |area| area.corner().y()),
        Some(ObstacleProperty::Width) => area.map_or(-1, |area| area.width()),
        Some(ObstacleProperty::Height) => area.map_or(-1, |area| area.height()),
        Some(ObstacleProperty::Exists) => area.is_some().into(),
    }))
}
