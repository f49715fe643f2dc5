//! Tile maps, whose tiles are cut from a picture in a flash slot, and their sprites.

use super::buffers;
use hotline_board::costs::{Cost, Figure};
use hotline_board::{Builds, Firmware};
use hotline_graphics::tile_map::{
    MAX_MAPS, MAX_SIDE, MAX_SPRITES, MapFile, Region, TileMap, TileMaps, TileSet, TileSprite,
};
use hotline_graphics::{Buffer, Canvas, Depth, PackedImage};
use hotline_runtime::devices::flash::contents;
use hotline_runtime::{
    Arguments, Builtin, Command, DataRequest, Effect, Function, Request, Requesting, Result,
    Returns, Role, Runtime, Value, drawing, fail, fault, gauge, requesting,
};
use std::mem;
use std::ops::Range;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    from_data("TILEMAP CREATE ^label, map%, slot%, width%, height%, across%, columns%, rows%",
        "Makes a map from the DATA at a label, with tiles cut from a flash slot's picture.", create),
    entry("TILEMAP LOAD file$, map%, slot%, width%, height%, across%",
        "Makes a map from a text file of its columns, rows and tiles.", load)
        .since(Firmware::V7_00),
    from_data("TILEMAP ATTR ^label, map%, count%",
        "Gives the first tiles their flags, from the DATA at a label.", set_attributes),
    entry("TILEMAP SET map%, column%, row%, tile%", "Changes a cell; tile 0 empties it.", set),
    painting("TILEMAP DRAW map%, {N|F|L|T}, viewx%, viewy%, x%, y%, width%, height% [, transparent%]",
        "Draws the tiles of a part of the world at x, y in a buffer.", draw),
    painting("TILEMAP DRAW map%, {2}, viewx%, viewy%, x%, y%, width%, height% [, transparent%]",
        "The same, in buffer 2.", draw).since(Firmware::V7_00),
    entry("TILEMAP VIEW map%, x%, y%", "Sets what TILEMAP(VIEWX) and TILEMAP(VIEWY) give.", view),
    entry("TILEMAP SCROLL map%, right%, down%", "Moves that view, within the world.", scroll),
    entry("TILEMAP DESTROY map%", "Discards a map.", destroy),
    entry("TILEMAP CLOSE", "Discards every map and its sprites.", |runtime, _| {
        *usable(runtime)? = TileMaps::default();
        Ok(())
    }),
    entry("TILEMAP SPRITE CREATE sprite%, map%, tile%, x%, y%",
        "Makes a sprite of one of a map's tiles.", create_sprite),
    entry("TILEMAP SPRITE MOVE sprite%, x%, y%", "Moves a sprite.", move_sprite),
    entry("TILEMAP SPRITE SET sprite%, tile%", "Gives a sprite another tile.", set_sprite),
    painting("TILEMAP SPRITE DRAW {N|F|L|T}, transparent%",
        "Draws every sprite in a buffer, the highest number on top.", draw_sprites),
    painting("TILEMAP SPRITE DRAW {2}, transparent%", "The same, in buffer 2.", draw_sprites)
        .since(Firmware::V7_00),
    entry("TILEMAP SPRITE DESTROY sprite%", "Discards a sprite.", |runtime, args| {
        usable(runtime)?.set_sprite(args.number(0, MAX_SPRITES)?, None);
        Ok(())
    }),
    entry("TILEMAP SPRITE CLOSE", "Discards every sprite.", |runtime, _| {
        usable(runtime)?.remove_sprites();
        Ok(())
    }),

    query("TILEMAP(TILE map%, x%, y%)", "The tile at a pixel of the world, or 0.", tile_at),
    query("TILEMAP(COLLISION map%, x%, y%, width%, height% [, mask%])",
        "The first tile in a rectangle that has one of the mask's flags, or 0.", collision),
    query("TILEMAP(ATTR map%, tile%)", "A tile's flags.",
        |runtime, args| number(map(runtime, args)?.attribute(tile(args, 1)?))),
    query("TILEMAP(VIEWX map%)", "The left edge of the view.",
        |runtime, args| number(map(runtime, args)?.view[0])),
    query("TILEMAP(VIEWY map%)", "The top edge of the view.",
        |runtime, args| number(map(runtime, args)?.view[1])),
    query("TILEMAP(COLS map%)", "A map's columns.",
        |runtime, args| number(map(runtime, args)?.columns() as i64)),
    query("TILEMAP(ROWS map%)", "A map's rows.",
        |runtime, args| number(map(runtime, args)?.rows() as i64)),
    query("TILEMAP(SPRITE X sprite%)", "A sprite's left edge.",
        |runtime, args| number(sprite(runtime, args, 0)?.x)),
    query("TILEMAP(SPRITE Y sprite%)", "A sprite's top edge.",
        |runtime, args| number(sprite(runtime, args, 0)?.y)),
    query("TILEMAP(SPRITE W sprite%)", "A sprite's width.",
        |runtime, args| number(table(runtime).size_of(sprite(runtime, args, 0)?)[0])),
    query("TILEMAP(SPRITE H sprite%)", "A sprite's height.",
        |runtime, args| number(table(runtime).size_of(sprite(runtime, args, 0)?)[1])),
    query("TILEMAP(SPRITE TILE sprite%)", "A sprite's tile.",
        |runtime, args| number(sprite(runtime, args, 0)?.tile)),
    query("TILEMAP(SPRITE HIT first%, second%)", "1 if two sprites' rectangles overlap.", hit),
];

const MAX_TILE_SIDE: usize = 256;
const MAX_TILES_PER_ROW: usize = 1024;
const MAX_VIEW_WIDTH: usize = 3840;
const MAX_VIEW_HEIGHT: usize = 2160;

const fn entry(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    drawing(signature, help, run)
}

const fn painting(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    entry(signature, help, run).cost(Cost::ESTIMATE.draws(Figure::Logged))
}

/// An item of DATA may be any expression, so only the interpreter runs such a command.
const fn from_data(signature: &'static str, help: &'static str, run: Requesting) -> Builtin {
    requesting(signature, help, run)
        .effect(Effect::Rebinds)
        .role(Role::ReadsData)
        .drawing()
}

const fn query(signature: &'static str, help: &'static str, run: Function) -> Builtin {
    gauge(signature, Returns::Int, help, run)
        .only_on(Builds::NotWeb)
        .working_on_any_board()
}

fn number(value: impl Into<i64>) -> Result<Value> {
    Ok(Value::Int(value.into()))
}

fn table(runtime: &Runtime) -> &TileMaps {
    &runtime.screen().engines.tile_maps
}

/// Returns the maps, if the screen is one that the commands work on.
fn usable(runtime: &mut Runtime) -> Result<&mut TileMaps> {
    let mode = runtime.screen().mode;
    if mode.number.is_some() && mode.depth != Depth::Rgb121 {
        fail!("Requires RGB121 mode (MODE 2/3)");
    }
    if buffers::writes_to_board_panel(runtime) {
        fail!("Framebuffer not created");
    }
    Ok(&mut runtime.screen_mut().engines.tile_maps)
}

/// Returns the map that the first argument numbers.
fn map<'a>(runtime: &'a Runtime, args: &Arguments) -> Result<&'a TileMap> {
    Ok(table(runtime).map(args.number(0, MAX_MAPS)?)?)
}

fn map_mut<'a>(runtime: &'a mut Runtime, args: &Arguments) -> Result<&'a mut TileMap> {
    Ok(usable(runtime)?.map_mut(args.number(0, MAX_MAPS)?)?)
}

fn sprite(runtime: &Runtime, args: &Arguments, at: usize) -> Result<TileSprite> {
    Ok(table(runtime).sprite(args.number(at, MAX_SPRITES)?)?)
}

fn tile(args: &Arguments, at: usize) -> Result<u16> {
    Ok(args.number(at, u16::MAX.into())? as u16)
}

/// Reads two coordinates. As on the board, each keeps only its low 32 bits.
fn pair(args: &Arguments, at: usize) -> [i32; 2] {
    [args.int(at) as i32, args.int(at + 1) as i32]
}

fn region([x, y]: [i32; 2], [width, height]: [i32; 2]) -> Region {
    Region {
        x,
        y,
        width,
        height,
    }
}

fn image(runtime: &mut Runtime, slot: usize) -> Result<PackedImage<'_>> {
    let image = PackedImage::new(contents(runtime, slot)?);
    image.ok_or_else(|| fault(format!("Invalid flash image in slot {slot}")))
}

/// Reads the slot and the sizes that CREATE and LOAD share.
fn tile_set(runtime: &mut Runtime, args: &Arguments) -> Result<TileSet> {
    let tile_set = TileSet {
        image: args.number(2, runtime.image_slots())?,
        tile_width: args.number(3, MAX_TILE_SIDE)? as u16,
        tile_height: args.number(4, MAX_TILE_SIDE)? as u16,
        tiles_per_row: args.number(5, MAX_TILES_PER_ROW)? as u16,
    };
    image(runtime, tile_set.image)?;
    Ok(tile_set)
}

/// Finds `count` items of DATA, from the label that is the first argument.
fn data_at_label(runtime: &Runtime, args: &Arguments, count: usize) -> Result<Range<usize>> {
    let program = runtime.program();
    let Some(start) = args.names().next().and_then(|name| program.label(name)) else {
        fail!("Cannot find label")
    };
    let first = runtime.first_data_from(start);
    // The items end at any gap between the program's and the library's.
    let end = program.gap_in_data().filter(|&gap| gap >= first);
    let found = end
        .unwrap_or(program.data_positions())
        .saturating_sub(first);
    if found < count {
        fail!("Not enough DATA for tilemap (need {count}, found {found})");
    }
    Ok(first..first + count)
}

/// As on the board, a tile or its flags keep only their low 16 bits.
fn low_words(values: &[i64]) -> Vec<u16> {
    values.iter().map(|&value| value as u16).collect()
}

fn install(runtime: &mut Runtime, number: usize, map: TileMap) -> Result<()> {
    let replaced = table(runtime).map(number).map_or(0, TileMap::bytes);
    runtime.reserve_for_engine(map.bytes(), replaced)?;
    let maps = &mut runtime.screen_mut().engines.tile_maps;
    maps.set_map(number, Some(map));
    Ok(())
}

fn create(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    usable(runtime)?;
    let number = args.number(1, MAX_MAPS)?;
    let tile_set = tile_set(runtime, args)?;
    let columns = args.number(6, MAX_SIDE)?;
    let rows = args.number(7, MAX_SIDE)?;
    let items = data_at_label(runtime, args, columns * rows)?;
    Ok(DataRequest::of(items, move |runtime, tiles| {
        let map = TileMap::new(tile_set, columns, low_words(tiles));
        install(runtime, number, map)
    }))
}

fn load(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    usable(runtime)?;
    let number = args.number(1, MAX_MAPS)?;
    let tile_set = tile_set(runtime, args)?;
    let file = runtime.read_file(args.text(0), "map")?;
    runtime.check_room_for_copies(2 * file.len())?;
    let MapFile { columns, cells } = MapFile::parse(&file)?;
    install(runtime, number, TileMap::new(tile_set, columns, cells))
}

fn set_attributes(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    let number = args.number(1, MAX_MAPS)?;
    usable(runtime)?.map(number)?;
    let items = data_at_label(runtime, args, tile(args, 2)?.into())?;
    Ok(DataRequest::of(items, move |runtime, flags| {
        let replaced = TileMap::bytes_for(table(runtime).map(number)?.attributes.len());
        runtime.reserve_for_engine(TileMap::bytes_for(flags.len()), replaced)?;
        usable(runtime)?.map_mut(number)?.attributes = low_words(flags);
        Ok(())
    }))
}

fn set(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let map = map_mut(runtime, args)?;
    let column = args.int_in(1, 0, map.columns() as i64 - 1)?;
    let row = args.int_in(2, 0, map.rows() as i64 - 1)?;
    let tile = args.int_in(3, 0, u16::MAX.into())?;
    map.set(column as usize, row as usize, tile as u16);
    Ok(())
}

fn view(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    map_mut(runtime, args)?.view = pair(args, 1);
    Ok(())
}

fn scroll(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let mode = runtime.screen().mode;
    map_mut(runtime, args)?.scroll(pair(args, 1), [mode.width, mode.height]);
    Ok(())
}

fn destroy(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    usable(runtime)?.set_map(args.number(0, MAX_MAPS)?, None);
    Ok(())
}

/// Returns the buffer that an argument names. As on the board, one that has not been created stands
/// for a monitor's screen, and on an LCD for nothing.
fn destination(runtime: &mut Runtime, args: &Arguments, at: usize) -> Result<Option<Buffer>> {
    let buffer = buffers::named(runtime, args, at)?;
    let is_monitor = runtime.screen().mode.number.is_some();
    if buffer == Buffer::Screen && !is_monitor && runtime.settings().board.is_some() {
        fail!("Not available on this display");
    }
    if runtime.screen_mut().display().buffer(buffer).is_ok() {
        return Ok(Some(buffer));
    }
    // A command that draws nothing must not be priced for an earlier one's strokes.
    runtime.screen_mut().strokes.clear();
    Ok(is_monitor.then_some(Buffer::Screen))
}

/// Lends out the maps and a buffer, so that `work` can reach the flash slots while it draws.
fn paint(
    runtime: &mut Runtime,
    buffer: Buffer,
    work: impl FnOnce(&mut Runtime, &TileMaps, &mut Canvas) -> Result<()>,
) -> Result<()> {
    let is_costed = runtime.time().has_board_clock();
    let screen = runtime.screen_mut();
    let mut canvas = mem::take(screen.display().buffer_mut(buffer)?);
    let maps = mem::take(&mut screen.engines.tile_maps);
    if is_costed {
        canvas.start_log();
    }
    let outcome = work(runtime, &maps, &mut canvas);
    let screen = runtime.screen_mut();
    screen.strokes = canvas.take_log();
    screen.engines.tile_maps = maps;
    screen.display().put_back(buffer, canvas);
    outcome
}

fn draw(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let number = args.number(0, MAX_MAPS)?;
    usable(runtime)?.map(number)?;
    let Some(buffer) = destination(runtime, args, 1)? else {
        return Ok(());
    };
    let corner = pair(args, 2);
    let width = args.number(6, MAX_VIEW_WIDTH)? as i32;
    let height = args.number(7, MAX_VIEW_HEIGHT)? as i32;
    let transparent = args.coded_colour(8)?;
    map_mut(runtime, args)?.view = corner;
    paint(runtime, buffer, |runtime, maps, canvas| {
        let map = maps.map(number)?;
        let image = image(runtime, map.tile_set.image)?;
        let region = region(corner, [width, height]);
        map.draw(canvas, image, region, pair(args, 4), transparent);
        Ok(())
    })
}

fn draw_sprites(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    usable(runtime)?;
    let Some(buffer) = destination(runtime, args, 0)? else {
        return Ok(());
    };
    let transparent = args.coded_colour(1)?;
    paint(runtime, buffer, |runtime, maps, canvas| {
        for (sprite, tile_set) in maps.visible_sprites() {
            let image = image(runtime, tile_set.image)?;
            tile_set.draw(canvas, image, sprite.tile, sprite.corner(), transparent);
        }
        Ok(())
    })
}

fn create_sprite(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let maps = usable(runtime)?;
    let number = args.number(0, MAX_SPRITES)?;
    let sprite = TileSprite {
        map: args.number(1, MAX_MAPS)?,
        tile: tile(args, 2)?,
        x: args.int(3) as i16,
        y: args.int(4) as i16,
    };
    maps.map(sprite.map)?;
    maps.set_sprite(number, Some(sprite));
    Ok(())
}

fn sprite_mut<'a>(runtime: &'a mut Runtime, args: &Arguments) -> Result<&'a mut TileSprite> {
    Ok(usable(runtime)?.sprite_mut(args.number(0, MAX_SPRITES)?)?)
}

fn move_sprite(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let sprite = sprite_mut(runtime, args)?;
    sprite.x = args.int(1) as i16;
    sprite.y = args.int(2) as i16;
    Ok(())
}

fn set_sprite(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let sprite = sprite_mut(runtime, args)?;
    sprite.tile = tile(args, 1)?;
    Ok(())
}

fn tile_at(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let pixel = region(pair(args, 1), [1, 1]);
    number(map(runtime, args)?.first_tile_in(pixel, 0))
}

fn collision(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let region = region(pair(args, 1), pair(args, 3));
    number(map(runtime, args)?.first_tile_in(region, args.int(5) as i32))
}

fn hit(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let first = sprite(runtime, args, 0)?;
    let second = sprite(runtime, args, 1)?;
    number(table(runtime).overlap(first, second))
}
