//! The fuzz targets for the other file formats that Hotline reads with code of its own. Whatever is
//! accepted is also used.

use crate::sandbox;
use hotline_engine::{Engine, Tiering};
use hotline_graphics::cursor::CursorShape;
use hotline_graphics::font::Font;
use hotline_graphics::sprites::{Look, Sprites, parse_file};
use hotline_graphics::tile_map::{MapFile, Region, TileMap, TileSet};
use hotline_graphics::{
    Canvas, Depth, Display, Ink, Justification, Lettering, Mode, PackedImage, Point, colour,
};
use hotline_runtime::{PinScript, Settings, Stop};
use hotline_sound::{Change, Mixer, Module};
use std::sync::Arc;

pub fn sprite(bytes: &[u8]) {
    let mut sprites = Sprites::default();
    let mut canvas = Canvas::new(16, 16, Depth::Rgb121);
    let pictures = parse_file(bytes, colour::maximite).unwrap_or_default();
    for (number, picture) in (1..).zip(pictures) {
        if sprites.define(number, &picture).is_ok() {
            sprites
                .write(&mut canvas, number, Point::new(-1, 2), Look::default())
                .unwrap();
        }
    }
}

pub fn tile_map(bytes: &[u8]) {
    // A picture of four by two pixels.
    const IMAGE: [u8; 12] = [4, 0, 0, 0, 2, 0, 0, 0, 0x21, 0x43, 0x65, 0x87];
    let Ok(MapFile { columns, cells }) = MapFile::parse(bytes) else {
        return;
    };
    let count = cells.len();
    let tile_set = TileSet {
        image: 1,
        tile_width: 2,
        tile_height: 1,
        tiles_per_row: 3,
    };
    let map = TileMap::new(tile_set, columns, cells);
    assert_eq!(map.columns() * map.rows(), count);
    let region = Region {
        x: -3,
        y: -3,
        width: 3840,
        height: 2160,
    };
    let image = PackedImage::new(&IMAGE).unwrap();
    let mut canvas = Canvas::new(16, 16, Depth::Rgb121);
    map.draw(&mut canvas, image, region, [-4, -4], None);
}

pub fn cursor(bytes: &[u8]) {
    if let Ok(shape) = CursorShape::parse(bytes) {
        shape.draw(&mut Canvas::new(16, 16, Depth::Rgb121), Point::new(1, 15));
    }
}

pub fn font(bytes: &[u8]) {
    let Ok(font) = Font::from_bytes(bytes) else {
        return;
    };
    let lettering = Lettering {
        font: Arc::new(font),
        scale: 2,
    };
    let first = bytes[2];
    let text = [
        0,
        first,
        first.wrapping_add(1),
        first.wrapping_add(bytes[3]).wrapping_sub(1),
        255,
    ];
    let ink = Ink {
        foreground: colour::WHITE,
        background: Some(colour::RED),
    };
    Display::new(Mode::panel(64, 16)).text(
        Point::new(-1, 2),
        &text,
        &lettering,
        Justification::default(),
        ink,
    );
}

pub fn pins(bytes: &[u8]) {
    const READER: &str = "SetPin GP0, Din, Pullup : SetPin GP1, IntB, Edge : SetPin GP26, Ain\n\
        SetPin GP6, Cin : SetPin GP7, Fin : SetPin GP8, Pin : On Error Ignore\n\
        For i = 1 To 3 : Pause 400 : Print Pin(GP0), Pin(GP26), Pin(GP6), Pin(GP7), Pin(GP8), Pulsin(GP0, 1) : Next\n\
        Sub Edge : Inc n : If n = 9 Then SetPin GP1, Off\nEnd Sub";
    let Ok(script) = PinScript::parse(bytes) else {
        return;
    };
    run(READER, Settings::default(), |engine| {
        engine.runtime.pins_mut().script = script;
        engine.run()
    });
}

pub fn keys(bytes: &[u8]) {
    let Ok(keys) = String::from_utf8_lossy(bytes).parse() else {
        return;
    };
    let program = "For i = 1 To 9 : Line Input a$ : Print Inkey$ : Next";
    let settings = Settings {
        keys,
        ..Settings::default()
    };
    run(program, settings.clone(), Engine::run);
    if bytes.contains(&b',') {
        // The script may have a point in it, and so touch the screen.
        run(include_str!("../controls.bas"), settings, Engine::run);
    }
}

fn run(text: &str, settings: Settings, action: impl FnOnce(&mut Engine) -> Stop) {
    let program = sandbox::prepare(text.as_bytes()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    sandbox::run(&program, Tiering::default(), settings, action, &folder);
}

pub fn module(bytes: &[u8]) {
    let Ok(module) = Module::parse(bytes) else {
        return;
    };
    let frames = module.frames();
    let mut mixer = Mixer::default();
    mixer.apply(Change::Module {
        module: Arc::new(module),
        frames: Some(frames),
    });
    mixer.mix_until(20_000, &mut Vec::new());
}
