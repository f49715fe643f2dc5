//! The SPRITE commands.

use super::{images, integers};
use hotline_board::costs::{Cost, Figure};
use hotline_board::{Builds, Change, Firmware};
use hotline_graphics::colour::{self, BLACK, SIXTEEN};
use hotline_graphics::images::Format;
use hotline_graphics::sprites::{
    self, Events, Look, MAX_SPRITES, Overlap, Pose, Sprites, TOP_LAYER,
};
use hotline_graphics::{Canvas, Depth, Point, Rect, Vacated};
use hotline_runtime::storage::Media;
use hotline_runtime::{
    Arguments, Builtin, Effect, FrameEnd, Request, Requesting, Result, Runtime, drawing, fail,
    requesting, within,
};
use hotline_syntax::Handler;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    drawing("SPRITE LOAD file$ [, first%, colours%]", "Reads sprites from a Maximite sprite file.",
        load),
    drawing("SPRITE LOADARRAY #sprite%, width%, height%, colours()",
        "Makes a sprite from colours, row by row.", load_array),
    drawing("SPRITE LOADBMP #sprite%, file$ [, x%, y%, width%, height%]",
        "Makes a sprite from a BMP file.", load_bmp),
    drawing("SPRITE LOADPNG #sprite%, file$ [, transparent%, cutoff%]",
        "Makes a sprite from a PNG file.", load_png)
        .only_on(Builds::Rp2350),
    drawing("SPRITE LOADPNG #sprite%, file$ [, transparent%, cutoff%, x%, y%, width%, height%]",
        "Makes a sprite from part of a PNG file.", load_png)
        .since(Firmware::V7_00).only_on(Builds::Rp2350),
    drawing("SPRITE READ #sprite%, x%, y%, width%, height%",
        "Makes a sprite from part of the screen.", read)
        .cost(Cost::ESTIMATE.draws(Figure::Sprite { passes: 1 })),
    drawing("SPRITE COPY #sprite%, #first%, count%", "Makes copies of a sprite.", copy),
    drawing("SPRITE CLOSE ALL", "Discards all sprites and obstacles.", close_all),
    drawing("SPRITE CLOSE #sprite%", "Hides and discards a sprite.", close),
    drawing("SPRITE WRITE #sprite%, x%, y% [, how%]", "Draws a sprite's picture for good.", write)
        .cost(Cost::ESTIMATE.draws(Figure::Sprite { passes: 1 })),
    moving("SPRITE SHOW #sprite%, x%, y%, layer% [, how%]", "Shows or moves a sprite.",
        |runtime, args| show(runtime, args, Overlap::Ignore))
        .cost(Cost::ESTIMATE.draws(Figure::Sprite { passes: 3 })),
    moving("SPRITE SHOW SAFE #sprite%, x%, y%, layer% [, how%, ontop%]",
        "Shows or moves a sprite that others may overlap.", show_safely)
        .cost(Cost::ESTIMATE.draws(Figure::Sprite { passes: 3 })),
    drawing("SPRITE HIDE #sprite%", "Puts back what a sprite covers.",
        |runtime, args| hide(runtime, args, Overlap::Ignore))
        .cost(Cost::ESTIMATE.draws(Figure::Sprite { passes: 1 })),
    drawing("SPRITE HIDE SAFE #sprite%", "Hides a sprite that others may overlap.",
        |runtime, args| hide(runtime, args, Overlap::KeepOrder))
        .cost(Cost::ESTIMATE.draws(Figure::Sprite { passes: 1 })),
    drawing("SPRITE HIDE ALL", "Hides all sprites until SPRITE RESTORE.",
        |runtime, _| change(runtime, Sprites::hide_all))
        .cost(Cost::ESTIMATE.draws(Figure::ShownSprites { passes: 1 })),
    moving("SPRITE RESTORE", "Shows the sprites again.",
        |runtime, _| change_and_report(runtime, Sprites::restore))
        .cost(Cost::ESTIMATE.draws(Figure::ShownSprites { passes: 2 })),
    drawing("SPRITE SWAP #shown%, #other% [, how%]", "Shows another sprite in the place of one.",
        swap).cost(Cost::ESTIMATE.draws(Figure::Sprite { passes: 3 })),
    drawing("SPRITE NEXT #sprite%, x%, y%", "Says where SPRITE MOVE will take a sprite.", next),
    moving("SPRITE MOVE", "Moves all sprites at once.",
        |runtime, _| change_and_report(runtime, Sprites::move_all))
        .cost(Cost::ESTIMATE.draws(Figure::ShownSprites { passes: 3 })),
    moving("SPRITE SCROLL right%, up% [, colour%]",
        "Scrolls the background and the sprites of layer 0.", scroll)
        .cost(Cost::ESTIMATE.draws(Figure::Scroll)),
    drawing("SPRITE SET TRANSPARENT code%", "Chooses the colour that sprites leave out.",
        set_transparent),
    drawing("SPRITE STATIC CLEAR", "Removes all obstacles.", clear_obstacles),
    drawing("SPRITE STATIC #obstacle%, OFF", "Removes an obstacle.", obstacle),
    drawing("SPRITE STATIC #obstacle%, x%, y%, width%, height%",
        "Makes an unseen obstacle for sprites to hit.", obstacle),
    drawing("SPRITE INTERRUPT @handler", "Runs the handler at each collision.",
        |runtime, args| on_collision(runtime, args, WITH_SPRITE)),
    drawing("SPRITE NOINTERRUPT", "Ends SPRITE INTERRUPT.",
        |runtime, args| on_collision(runtime, args, WITH_SPRITE)),
    drawing("SPRITE STINTERRUPT @handler", "Runs the handler when a sprite hits an obstacle.",
        |runtime, args| on_collision(runtime, args, WITH_OBSTACLE)),
    drawing("SPRITE NOSTINTERRUPT", "Ends SPRITE STINTERRUPT.",
        |runtime, args| on_collision(runtime, args, WITH_OBSTACLE)),
];

/// Makes the entry of a command after which an interrupt may have to run at once.
const fn moving(signature: &'static str, help: &'static str, run: Requesting) -> Builtin {
    requesting(signature, help, run)
        .drawing()
        .effect(Effect::Waits)
}

/// Each kind of collision has a handler. These are their indices in the screen's `sprite_handlers`.
const WITH_SPRITE: usize = 0;
const WITH_OBSTACLE: usize = 1;

type Outcome = hotline_graphics::Result<()>;

fn change(
    runtime: &mut Runtime,
    work: impl FnOnce(&mut Sprites, &mut Canvas) -> Outcome,
) -> Result<()> {
    Ok(runtime
        .screen_mut()
        .with_canvas(|screen, canvas| work(&mut screen.sprites, canvas))?)
}

/// Changes the sprites. After a collision it asks for a wait of no length, so that the handler runs
/// before the next move replaces the details of the collision.
fn change_and_report(
    runtime: &mut Runtime,
    work: impl FnOnce(&mut Sprites, &mut Canvas) -> Outcome,
) -> Result<Request> {
    let unhandled = unhandled_collision(runtime);
    change(runtime, work)?;
    let events = &mut runtime.screen_mut().sprites.events;
    if let Some(earlier) = unhandled
        && !events.collision_pending
    {
        events.cause = earlier.cause;
        events.collided = earlier.collided;
        events.collision_pending = true;
    }
    runtime.end_frame(FrameEnd::Show);
    let events = &runtime.screen().sprites.events;
    if (events.collision_pending || events.obstacle_pending)
        && runtime.screen().sprite_handlers != [Handler::None; 2]
    {
        return Ok(Request::WaitUntil(runtime.now()));
    }
    Ok(Request::Continue)
}

/// Returns the details of a collision whose handler has yet to run, if the firmware keeps them
/// through a move that hits nothing. That happens when another handler moves the sprites.
fn unhandled_collision(runtime: &Runtime) -> Option<Events> {
    let screen = runtime.screen();
    let is_kept = screen.sprites.events.collision_pending
        && screen.sprite_handlers[WITH_SPRITE] != Handler::None
        && runtime.firmware().has(Change::CollisionAwaitsHandler);
    is_kept.then(|| screen.sprites.events.clone())
}

/// Reserves twice the bytes of a picture, because a sprite also keeps what it covers.
fn reserve_sprites(runtime: &mut Runtime, picture_bytes: u64) -> Result<()> {
    reserve(runtime, 2 * picture_bytes)
}

fn reserve(runtime: &mut Runtime, bytes: u64) -> Result<()> {
    runtime.reserve_media(bytes)?;
    runtime.reserve_on_board(Media::Sprites { bytes })
}

fn define_new(runtime: &mut Runtime, args: &Arguments, picture: &Canvas) -> Result<()> {
    let number = args.number(0, MAX_SPRITES)?;
    if runtime.screen().sprites.picture(number).is_ok() {
        fail!("Buffer already in use");
    }
    reserve_sprites(runtime, picture.bytes())?;
    Ok(runtime.screen_mut().sprites.define(number, picture)?)
}

fn load(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let first = args.int_in_or(1, 1, MAX_SPRITES as i64, 1)? as usize;
    let uses_codes = args.int_in(2, 0, 1)? == 1;
    let text = runtime.read_file(args.text(0), "spr")?;
    reserve_sprites(runtime, sprites::bytes_to_parse(&text))?;
    let pictures = sprites::parse_file(&text, |digit| {
        if uses_codes {
            SIXTEEN[digit]
        } else {
            colour::maximite(digit)
        }
    })?;
    if runtime.firmware().has(Change::SpriteLoadIsChecked) {
        for (number, picture) in (first..).zip(&pictures) {
            within(picture.width() as i64, 1, u8::MAX.into())?;
            runtime
                .screen()
                .sprites
                .check_replacement(number, picture)?;
        }
    }
    for (number, picture) in (first..).zip(&pictures) {
        runtime.screen_mut().sprites.define(number, picture)?;
    }
    Ok(())
}

fn load_array(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let width = args.number(1, runtime.screen().mode.width)?;
    let height = args.number(2, runtime.screen().mode.height)?;
    let colours = integers(runtime, args.array(3)?)?;
    if colours.len() < width * height {
        fail!("Array Dimensions");
    }
    let colours = colours.into_iter().map(|colour| colour as u32);
    let picture = Canvas::from_colours(width, height, Depth::Rgb121, colours);
    define_new(runtime, args, &picture)
}

fn load_bmp(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let picture = images::part_of_bmp(runtime, args, 1)?;
    define_new(runtime, args, &picture)
}

/// Clear pixels take the colour with the code given. With a negative code they are black, and it is
/// the black pixels that take the colour.
fn load_png(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let code = args.int_in(2, -15, 15)?;
    let cutoff = args.int_in_or(3, 1, 254, 30)? as u8;
    let for_clear = SIXTEEN[code.max(0) as usize];
    let for_black = SIXTEEN[(-code).max(0) as usize];
    let picture =
        images::decode(runtime, args.text(1), Format::Png)?.to_canvas(|colour, opacity| {
            match Depth::Rgb121.reduce(colour) {
                _ if opacity <= cutoff => for_clear,
                BLACK => for_black,
                colour => colour,
            }
        });
    define_new(runtime, args, &images::part_of(&picture, args, 4)?)
}

fn read(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let number = args.number(0, MAX_SPRITES)?;
    let area = args.positive_area(1, 3);
    if area.is_empty() {
        Ok(())
    } else {
        reserve_sprites(runtime, Canvas::bytes_to_cut(area))?;
        change(runtime, |sprites, canvas| {
            sprites.read(canvas, number, area)
        })
    }
}

fn copy(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let original = args.number(0, MAX_SPRITES)?;
    let first = args.number(1, MAX_SPRITES)?;
    let count = args.number(2, MAX_SPRITES - 1)?;
    // The copies share the picture, but each keeps what it covers.
    let bytes = runtime.screen().sprites.picture(original)?.bytes();
    reserve(runtime, bytes * count as u64)?;
    Ok(runtime.screen_mut().sprites.copy(original, first, count)?)
}

fn close_all(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    let transparent = std::mem::take(&mut runtime.screen_mut().sprites).transparent;
    runtime.screen_mut().sprites.transparent = transparent;
    Ok(())
}

fn close(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let number = args.number(0, MAX_SPRITES)?;
    change(runtime, |sprites, canvas| sprites.close(canvas, number))
}

/// Here 4 asks for transparency, whereas in SPRITE SHOW it turns it off.
fn write(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let number = args.number(0, MAX_SPRITES)?;
    let (mirror, transparent) = args.orientation(3, 4)?;
    let look = Look {
        mirror,
        opaque: !transparent,
    };
    change(runtime, |sprites, canvas| {
        sprites.write(canvas, number, args.point(1), look)
    })
}

fn look(args: &Arguments, at: usize) -> Result<Look> {
    args.orientation(at, 0)
        .map(|(mirror, opaque)| Look { mirror, opaque })
}

fn show(runtime: &mut Runtime, args: &Arguments, overlap: Overlap) -> Result<Request> {
    let number = args.number(0, MAX_SPRITES)?;
    let pose = Pose {
        at: args.point(1),
        layer: args.int_in(3, 0, TOP_LAYER.into())? as u8,
        look: look(args, 4)?,
    };
    change_and_report(runtime, |sprites, canvas| {
        sprites.show(canvas, number, pose, overlap)
    })
}

fn show_safely(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    let overlap = if args.int_in(5, 0, 1)? == 1 {
        Overlap::BringToFront
    } else if runtime.firmware().has(Change::ShowSafeChangesLayer) {
        Overlap::KeepOrderOnNewLayer
    } else {
        Overlap::KeepOrder
    };
    show(runtime, args, overlap)
}

fn hide(runtime: &mut Runtime, args: &Arguments, overlap: Overlap) -> Result<()> {
    let number = args.number(0, MAX_SPRITES)?;
    change(runtime, |sprites, canvas| {
        sprites.hide(canvas, number, overlap)
    })
}

fn swap(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let shown = args.number(0, MAX_SPRITES)?;
    let other = args.number(1, MAX_SPRITES)?;
    let look = look(args, 2)?;
    change(runtime, |sprites, canvas| {
        sprites.swap(canvas, shown, other, look)
    })
}

fn next(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let sprites = &mut runtime.screen_mut().sprites;
    let number = args.number(0, MAX_SPRITES)?;
    Ok(sprites.set_next(number, args.point(1))?)
}

fn scroll(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    let vacated = match args.optional_colour(2, None)? {
        Some(colour) => Vacated::Filled(colour),
        None if args.has(2) => Vacated::Unchanged,
        None => Vacated::Wrapped,
    };
    let by = Point::new(args.int(0), args.int(1).saturating_neg());
    change_and_report(runtime, |sprites, canvas| {
        sprites.scroll(canvas, by, vacated)
    })
}

fn set_transparent(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.screen_mut().sprites.transparent = SIXTEEN[args.int_in(0, 0, 15)? as usize];
    Ok(())
}

fn clear_obstacles(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    runtime.screen_mut().sprites.obstacles().fill(None);
    runtime.screen_mut().sprites.events.obstructed = None;
    Ok(())
}

fn obstacle(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let area: Option<Rect> = args.has(1).then(|| args.positive_area(1, 3));
    runtime.screen_mut().sprites.obstacles()[args.number(0, MAX_SPRITES)?] = area;
    Ok(())
}

fn on_collision(runtime: &mut Runtime, args: &Arguments, kind: usize) -> Result<()> {
    runtime.screen_mut().sprite_handlers[kind] = args.handler(0);
    Ok(())
}
