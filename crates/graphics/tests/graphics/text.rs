//! Tests of the fonts, of justified text and of printing.

use std::sync::Arc;

use hotline_graphics::colour::{RED, WHITE};
use hotline_graphics::font::{Font, Fonts};
use hotline_graphics::{Display, Ink, Justification, Lettering, Mode, Rect, TextConsole};

use crate::screens::monitor;
use crate::{art, at};

const INK: Ink = Ink {
    foreground: WHITE,
    background: Some(RED),
};

/// A font of four by two dots, in which `A` has its top left dot lit, and `B` its bottom row.
fn tiny() -> Lettering {
    Lettering {
        font: Arc::new(Font::from_bytes(&[4, 2, b'A', 2, 0x80, 0x0F]).unwrap()),
        scale: 1,
    }
}

fn character(number: usize, code: u8) -> String {
    let lettering = Lettering {
        font: Fonts::default().get(number).unwrap(),
        scale: 1,
    };
    let (width, height) = lettering.cell();
    let mut display = Display::new(Mode::panel(width as usize, height as usize));
    display.text(at(0, 0), &[code], &lettering, Justification::default(), INK);
    art(display.view())
}

#[test]
fn the_fonts_have_the_boards_cells_and_characters() {
    let sizes = [
        (8, 12),
        (12, 20),
        (16, 24),
        (10, 16),
        (24, 32),
        (32, 50),
        (6, 8),
        (4, 6),
        (8, 10),
    ];
    for (number, size) in (1..).zip(sizes) {
        assert_eq!(Fonts::default().get(number).unwrap().size(), size);
        let inked = (0..=255)
            .filter(|&code| character(number, code).contains('#'))
            .count();
        assert_eq!(
            inked,
            [223, 94, 94, 223, 94, 16, 94, 94, 94][number - 1],
            "font {number}"
        );
    }
    assert!(Fonts::default().get(10).is_err());
}

#[test]
fn box_characters_join_up() {
    let middle_rows = |code| {
        character(1, code)
            .split(' ')
            .skip(4)
            .take(3)
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(middle_rows(201), "oo###### oo#ooooo oo#o####");
    assert_eq!(middle_rows(197), "ooo#oooo ######## ooo#oooo");
}

#[test]
fn text_is_justified_and_turned() {
    let drawn = |letters: &str, x, y| {
        let mut display = Display::new(Mode::panel(4, 4));
        let justification = Justification::parse(letters.as_bytes()).unwrap();
        display.text(at(x, y), b"A", &tiny(), justification, INK);
        art(display.view())
    };
    assert_eq!(drawn("cm", 2, 2), ".... #ooo oooo ....");
    assert_eq!(drawn("RB", 4, 4), ".... .... #ooo oooo");
    assert_eq!(drawn("I", 3, 3), ".... .... oooo ooo#");
    assert_eq!(drawn("LTU", 0, 4), "oo.. oo.. oo.. #o..");
    assert_eq!(drawn("LTD", 3, 0), "..o# ..oo ..oo ..oo");
    assert_eq!(Justification::parse(b"TL"), None);
}

#[test]
fn the_console_wraps_and_scrolls() {
    let mut display = Display::new(Mode::panel(8, 4));
    let mut console = TextConsole::new(tiny());
    console.write(&mut display, b"AABA\r\nB\x08A");
    assert_eq!(art(display.view()), "....#... ####.... #....... ........");
}

#[test]
fn printing_on_a_monochrome_screen_colours_its_tiles() {
    let mut display = monitor(1);
    let mut console = TextConsole::new(Lettering {
        font: Fonts::default().get(1).unwrap(),
        scale: 1,
    });
    console.foreground = RED;
    console.write(&mut display, &[219]);
    assert_eq!(art(&display.picture().cut(Rect::new(6, 0, 4, 1))), "oo..");
}
