//! Tests of showing sprites, of their collisions and of sprite files.

use hotline_graphics::colour::{self, WHITE};
use hotline_graphics::sprites::{Look, Overlap, Pose, Sprites, bytes_to_parse, parse_file};
use hotline_graphics::{Canvas, Rect, Vacated};

use crate::{art, at, canvas, from_art};

fn pose(x: i64, layer: u8) -> Pose {
    Pose {
        at: at(x, 0),
        layer,
        look: Look::default(),
    }
}

fn two_sprites() -> (Sprites, Canvas) {
    let mut sprites = Sprites::default();
    sprites.define(1, &from_art("##")).unwrap();
    sprites.define(2, &from_art("oo")).unwrap();
    (sprites, canvas(8, 1))
}

#[test]
fn a_sprite_moves_under_another_and_leaves_the_background() {
    let (mut sprites, mut screen) = two_sprites();
    screen.set(0, 0, 0x12_3456);
    let background = screen.clone();
    for (number, x) in [(1, 0), (2, 1), (1, 2)] {
        sprites
            .show(&mut screen, number, pose(x, 1), Overlap::KeepOrder)
            .unwrap();
    }
    assert_eq!(art(&screen), "ooo#....");
    sprites.hide(&mut screen, 1, Overlap::KeepOrder).unwrap();
    sprites.close(&mut screen, 2).unwrap();
    assert_eq!(screen, background);
}

#[test]
fn a_collision_is_reported_as_it_begins() {
    let (mut sprites, mut screen) = two_sprites();
    sprites
        .show(&mut screen, 1, pose(4, 1), Overlap::Ignore)
        .unwrap();
    sprites.obstacles()[3] = Some(Rect::new(0, 0, 1, 1));
    let mut hits = |x, layer| {
        sprites
            .show(&mut screen, 2, pose(x, layer), Overlap::Ignore)
            .unwrap();
        sprites.collisions(2).unwrap().latest.clone()
    };
    assert_eq!(hits(1, 1), []);
    assert_eq!(hits(2, 1), [1]);
    assert_eq!(hits(3, 1), []);
    assert_eq!(hits(3, 2), []);
    assert_eq!(hits(3, 0), [1]);
    assert_eq!(hits(7, 1), [0xF4]);
    assert_eq!(hits(-1, 1), [0xF1, 0x83]);
}

#[test]
fn scrolling_carries_layer_zero_into_the_others() {
    let (mut sprites, mut screen) = two_sprites();
    sprites
        .show(&mut screen, 1, pose(0, 0), Overlap::Ignore)
        .unwrap();
    sprites
        .show(&mut screen, 2, pose(5, 1), Overlap::Ignore)
        .unwrap();
    sprites
        .scroll(&mut screen, at(3, 0), Vacated::Wrapped)
        .unwrap();
    assert_eq!(art(&screen), "...##oo.");
    assert_eq!(sprites.events.cause, Some(0));
    assert_eq!(sprites.events.collided, [1, 2]);
}

#[test]
fn the_backdrop_tells_the_side_that_is_hit() {
    let (mut sprites, mut screen) = two_sprites();
    screen.set(3, 0, WHITE);
    sprites
        .show(&mut screen, 1, pose(2, 1), Overlap::Ignore)
        .unwrap();
    let backdrop = sprites.backdrop(1);
    assert_eq!(backdrop.contact, 2);
    assert_eq!(backdrop.reach, [0, 1, 0, 0, 0, 1, 0, 0]);
}

#[test]
fn a_file_holds_several_sprites() {
    let file = b"'ball\r\n3, 2, 1\r\n7 4\r\n'next\r\n 7\r\n";
    let pictures = parse_file(file, colour::maximite).unwrap();
    assert_eq!(pictures.iter().map(art).collect::<Vec<_>>(), ["#.o", ".#."]);
    for saved in [&b"3 1 1\n7 4"[..], b"\xEF\xBB\xBF3 ,\t1 1 'size\r7 4\r\x1A"] {
        assert_eq!(art(&parse_file(saved, colour::maximite).unwrap()[0]), "#.o");
        assert_eq!(bytes_to_parse(saved), 12);
    }
    assert!(parse_file(b"99999999,1\n", colour::maximite).is_err());
}
