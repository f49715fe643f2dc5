//! The SPRITE function.

use hotline_graphics::sprites::{MAX_SPRITES, TOP_LAYER};
use hotline_runtime::Returns::{Float, Int};
use hotline_runtime::{Arguments, Builtin, Result, Runtime, Value, pure};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    pure("SPRITE({X|Y|W|H|L|T|E}, #sprite%)", Int, "A sprite's place, size, layer, contacts or edges.", property),
    pure("SPRITE(C, #sprite% [, which%])", Int, "How many things a sprite hit, or one of them.", collision),
    pure("SPRITE({D|V}, #from%, #to%)", Float, "The distance or the bearing between two sprites.", separation),
    pure("SPRITE(N [, layer%])", Int, "How many sprites are on show.", count),
    pure("SPRITE(S [, ignored])", Int, "The sprite that caused the last collision; 0 when all moved.", cause),
    pure("SPRITE(B, #sprite% [, side%])", Int, "How a sprite overlaps the background.", backdrop),
    pure("SPRITE(ST, {COLLISION|OBJECT})", Int, "The last sprite to hit an obstacle, or that obstacle.", obstruction),
    pure("SPRITE(ST, #obstacle%, {X|Y|W|H|A})", Int, "An obstacle's place or size, or whether it exists.", obstacle),
];

/// The coordinate of a sprite that is not on show.
const NOWHERE: i64 = 10_000;

fn property(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let sprites = &runtime.screen().sprites;
    let number = args.int_in(1, 0, MAX_SPRITES as i64)? as usize;
    let pose = sprites.pose(number);
    let picture = sprites.picture(number);
    let collisions = sprites.collisions(number);
    Ok(Value::Int(match args.word(0) {
        Some(0) => pose.map_or(NOWHERE, |pose| pose.at.x()),
        Some(1) => pose.map_or(NOWHERE, |pose| pose.at.y()),
        Some(2) => picture.map_or(-1, |picture| picture.width() as i64),
        Some(3) => picture.map_or(-1, |picture| picture.height() as i64),
        Some(4) => pose.map_or(-1, |pose| pose.layer.into()),
        Some(5) => collisions.map_or(0, |collisions| collisions.touching as i64),
        _ => collisions.map_or(0, |collisions| collisions.edges.into()),
    }))
}

/// Sprite 0 lists the sprites that collided when all moved. An empty list counts as -1, as on the board.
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
    let centres = sprites
        .centre(args.number(1, MAX_SPRITES)?)
        .zip(sprites.centre(args.number(2, MAX_SPRITES)?));
    Ok(Value::Float(centres.map_or(-1.0, |(from, to)| {
        let right = (to.x() - from.x()) as f64;
        let up = (from.y() - to.y()) as f64;
        if args.word(0) == Some(0) {
            right.hypot(up)
        } else {
            right.atan2(up).rem_euclid(std::f64::consts::TAU)
        }
    })))
}

fn count(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let layer = args.int_in(0, 0, TOP_LAYER.into())? as u8;
    Ok((runtime
        .screen()
        .sprites
        .count_shown(args.has(0).then_some(layer)) as i64)
        .into())
}

fn cause(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    Ok(runtime
        .screen()
        .sprites
        .events
        .cause
        .map_or(-1, |number| number as i64)
        .into())
}

fn backdrop(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let backdrop = runtime
        .screen()
        .sprites
        .backdrop(args.number(0, MAX_SPRITES)?);
    Ok(Value::Int(if args.has(1) {
        backdrop.reach[args.int_in(1, 0, 7)? as usize]
    } else {
        backdrop.contact.into()
    }))
}

fn obstruction(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let chosen = |(sprite, obstacle)| {
        if args.word(0) == Some(0) {
            sprite as i64
        } else {
            obstacle as i64
        }
    };
    Ok(runtime
        .screen()
        .sprites
        .events
        .obstructed
        .map_or(-1, chosen)
        .into())
}

fn obstacle(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let facts = runtime.screen_mut().sprites.obstacles()[args.number(0, MAX_SPRITES)?].map_or(
        [-1, -1, -1, -1, 0],
        |area| {
            [
                area.corner().x(),
                area.corner().y(),
                area.width(),
                area.height(),
                1,
            ]
        },
    );
    Ok(facts[usize::from(args.word(1).unwrap_or(0))].into())
}
