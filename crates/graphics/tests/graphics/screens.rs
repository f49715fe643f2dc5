//! Tests of screen modes, palettes, layers, tiles and picture files.

use hotline_graphics::colour::{BLACK, GREEN, RED, WHITE};
use hotline_graphics::images::{Image, dither, encode_bmp, encode_png};
use hotline_graphics::{Buffer, Depth, Display, Mode, Packing, Rect, Resolution};

use crate::{art, canvas, from_art};

pub fn monitor(number: u8) -> Display {
    Display::new(Mode::monitor(Resolution::default(), number).unwrap())
}

#[test]
fn each_mode_has_its_size_and_colours() {
    let expected = [
        (640, WHITE),
        (320, 0xFF_4000),
        (640, 0xFF_4000),
        (320, 0xC8_6030),
        (320, 0xC0_6000),
    ];
    for (number, (width, colour)) in (1..).zip(expected) {
        let mut display = monitor(number);
        display.canvas().set(0, 0, 0xCC_6633);
        assert_eq!(display.mode().width, width);
        assert_eq!(display.view().get(0, 0), Some(colour));
    }
    assert!(Mode::monitor(Resolution::find(1280, None).unwrap(), 4).is_err());
}

#[test]
fn a_palette_changes_the_picture_only_once_applied() {
    let mut display = monitor(2);
    display.canvas().set(0, 0, RED);
    display.palette().unwrap().prepare(8, 0x12_3456);
    assert_eq!(display.picture().get(0, 0), Some(RED));
    display.palette().unwrap().apply();
    assert_eq!(display.picture().get(0, 0), Some(0x12_3456));
    assert_eq!(display.view().get(0, 0), Some(RED));
}

#[test]
fn a_monitor_shows_its_layer_and_a_panel_waits_for_a_merge() {
    let layered = |mut display: Display| {
        for (buffer, width, colour) in [(Buffer::Frame, 2, RED), (Buffer::Layer, 1, WHITE)] {
            display.create(buffer, BLACK).unwrap();
            display.write_to(buffer).unwrap();
            display.canvas().fill(Rect::new(0, 0, width, 1), colour);
        }
        display
    };
    let corner = |display: &Display| art(&display.picture().cut(Rect::new(0, 0, 3, 1)));
    assert_eq!(corner(&layered(monitor(2))), "#..");
    let mut panel = layered(Display::new(Mode::PICOCALC));
    assert_eq!(corner(&panel), "...");
    panel.start_merging(panel.view().bounds(), BLACK).unwrap();
    panel.canvas().set(2, 0, WHITE);
    assert_eq!(corner(&panel), "#o#");
    panel.close(Buffer::Layer);
    assert_eq!(corner(&panel), "#o#");
    assert_eq!(panel.target(), Buffer::Screen);
    assert_eq!(
        panel.write_to(Buffer::Layer).unwrap_err().0,
        "Layer not created"
    );
}

#[test]
fn tiles_colour_a_monochrome_screen() {
    let mut display = monitor(1);
    display.canvas().fill(Rect::new(7, 12, 2, 1), WHITE);
    display
        .tiles()
        .unwrap()
        .paint(Rect::new(1, 1, 1, 1), Some(RED), Some(GREEN));
    assert_eq!(
        display.picture().cut(Rect::new(6, 12, 4, 1)).pixels(),
        [BLACK, WHITE, RED, GREEN]
    );
}

#[test]
fn images_survive_a_file_and_bad_ones_are_refused() {
    let picture = from_art("#o. .o#");
    for file in [encode_bmp(&picture).unwrap(), encode_png(&picture).unwrap()] {
        assert_eq!(Image::decode(&file).unwrap().opaque(), picture);
        assert!(Image::decode(&file[..30]).is_err());
    }
}

#[test]
fn dithering_keeps_the_brightness() {
    let mut grey = canvas(20, 20);
    grey.clear(0x40_4040);
    dither(&mut grey, Depth::Mono);
    assert!((90..=110).contains(&art(&grey).matches('#').count()));
}

#[test]
fn packed_codes_unpack() {
    let codes = |packing: Packing| packing.unpack([0x21, 0xF3].into_iter()).collect::<Vec<_>>();
    assert_eq!(codes(Packing::Nibbles), [1, 2, 3, 15]);
    assert_eq!(codes(Packing::Runs), [2, 15, 15, 15]);
}
