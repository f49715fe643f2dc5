//! Tests of lines, shapes, copies, the turtle and solids.

use hotline_graphics::colour::{RED, WHITE};
use hotline_graphics::solids::{Camera, Face, Solid, Sorting, View};
use hotline_graphics::turtle::Turtle;
use hotline_graphics::{Canvas, Mirror, Patch, Rect, Rgb, Style, Vacated};

use crate::{art, at, canvas, from_art};

const FILLED: Style = Style {
    edge: WHITE,
    fill: Some(RED),
};

fn outline(edge: Rgb) -> Style {
    Style { edge, fill: None }
}

fn drawn(width: usize, height: usize, draw: impl Fn(&mut Canvas)) -> String {
    let mut canvas = canvas(width, height);
    draw(&mut canvas);
    art(&canvas)
}

#[test]
fn lines_take_the_nearest_pixel_and_thicken_down_or_right() {
    assert_eq!(
        drawn(5, 3, |c| c.line(at(0, 0), at(4, 2), 1, WHITE)),
        "#.... .##.. ...##"
    );
    assert_eq!(
        drawn(4, 3, |c| c.line(at(2, 1), at(1, 1), 2, WHITE)),
        ".... .##. .##."
    );
    assert_eq!(
        drawn(4, 2, |c| c.line(at(1, 0), at(1, 1), 2, WHITE)),
        ".##. .##."
    );
    assert_eq!(
        drawn(3, 3, |c| c.smooth_line([0.0, 0.0], [2.0, 1.0], 1.0, WHITE)),
        "#oo oo# ..o"
    );
}

#[test]
fn closed_shapes_have_an_edge_and_a_fill() {
    assert_eq!(
        drawn(5, 4, |c| c.draw_box(Rect::new(3, 2, -4, -3), 1, FILLED)),
        "####. #oo#. ####. ....."
    );
    assert_eq!(
        drawn(7, 7, |c| c.circle(at(3, 3), 3, 1, 1.0, FILLED)),
        "..###.. .#ooo#. #ooooo# #ooooo# #ooooo# .#ooo#. ..###.."
    );
    assert_eq!(
        drawn(7, 5, |c| c.rounded_box(c.bounds(), 2, FILLED)),
        ".#####. #ooooo# #ooooo# #ooooo# .#####."
    );
    assert_eq!(
        drawn(5, 5, |c| c.polygon(&[at(0, 0), at(4, 0), at(0, 4)], FILLED)),
        "##### #oo#. #o#.. ##... #...."
    );
    assert_eq!(
        drawn(5, 5, |c| c.arc(at(2, 2), [0, 2], [0, 90], WHITE)),
        "..#.. ..##. ..### ..... ....."
    );
}

/// Draws one shape of each kind around a point.
fn assortment(canvas: &mut Canvas, x: i64, y: i64, size: i64) {
    let far_x = x.saturating_add(size);
    let far_y = y.saturating_sub(size / 3);
    let corners = [
        at(x, y),
        at(far_x, far_y),
        at(x.saturating_sub(size), y.saturating_add(size)),
    ];
    canvas.polygon(&corners, FILLED);
    canvas.circle(at(x, y), size, 1, 1.5, outline(1));
    let filled = Style {
        edge: 2,
        fill: Some(3),
    };
    canvas.circle(at(x, y), size / 2, 3, 0.5, filled);
    canvas.rounded_box(Rect::new(x, y, size, size), size / 4, outline(4));
    canvas.draw_box(Rect::new(x, y, size.saturating_neg(), size), 2, outline(5));
    canvas.arc(at(x, y), [size / 2, size], [300, 50], 6);
    canvas.line(corners[1], corners[2], 1, 7);
}

#[test]
fn clipping_leaves_the_visible_pixels_where_they_were() {
    for (x, y) in [(-9, -7), (5, 25), (30, 8), (10, 10)] {
        let mut whole = canvas(120, 120);
        let mut part = canvas(20, 20);
        assortment(&mut whole, x + 50, y + 50, 17);
        assortment(&mut part, x, y, 17);
        assert_eq!(part, whole.cut(Rect::new(50, 50, 20, 20)));
    }
}

#[test]
fn huge_coordinates_neither_hang_nor_panic() {
    let values = [i64::MIN, -(1 << 31), -1, 0, 3, 1 << 31, i64::MAX];
    let mut canvas = canvas(8, 8);
    let mut draw = |x: i64, y: i64, size: i64| {
        assortment(&mut canvas, x, y, size);
        canvas.line(at(x, y), at(y, size), size, RED);
        canvas.smooth_line([x as f64, y as f64], [size as f64, 1.0], 3.0, RED);
        canvas.circle(at(x, y), size, y, x as f64, FILLED);
        canvas.bezier(&[at(x, y), at(size, x), at(y, size)], 1, RED);
        canvas.copy_within(Rect::new(x, y, size, size), at(y, size));
        canvas.stretch(&from_art("#o"), Rect::new(x, y, size, size), None);
        canvas.scroll(at(x, y), Vacated::Filled(RED));
    };
    for x in values {
        for y in values {
            for size in values {
                draw(x, y, size);
            }
        }
    }
    canvas.clear(0);
    canvas.line(at(-1 << 28, -1 << 28), at(1 << 28, 1 << 28), 1, WHITE);
    assert!((0..8).all(|i| canvas.get(i, i) == Some(WHITE)));
}

#[test]
fn copies_clip_overlap_and_mirror() {
    let mut picture = from_art("#o. ... ...");
    picture.copy_within(Rect::new(-1, 0, 9, 9), at(0, 1));
    assert_eq!(art(&picture), "#o. .#o ...");
    picture.scroll(at(1, -1), Vacated::Wrapped);
    assert_eq!(art(&picture), "o.# ... .#o");
    let upside_down = Mirror {
        left_right: false,
        top_bottom: true,
    };
    picture.paste_mirrored(&from_art("#. oo"), at(1, 0), upside_down, Some(0));
    assert_eq!(art(&picture), "ooo .#. .#o");
}

#[test]
fn a_flood_stops_at_other_colours_or_at_its_boundary() {
    let flooded = |boundary| {
        let mut picture = from_art(".o.#. ...#.");
        picture.flood(at(0, 0), WHITE, boundary);
        art(&picture)
    };
    assert_eq!(flooded(None), "#o##. ####.");
    assert_eq!(flooded(Some(WHITE)), "####. ####.");
}

#[test]
fn a_saved_triangle_restores_only_itself() {
    let mut picture = canvas(3, 3);
    let patch = Patch::of_polygon(&picture, &[at(0, 0), at(2, 0), at(0, 2)]);
    picture.clear(WHITE);
    patch.restore(&mut picture);
    assert_eq!(art(&picture), "... ..# .##");
}

#[test]
fn the_turtle_fills_a_square_and_its_cursor_leaves_no_trace() {
    let mut picture = canvas(6, 5);
    let mut turtle = Turtle::new(&picture);
    turtle.visible = true;
    turtle.fill_colour = RED;
    turtle.begin_fill();
    for _ in 0..4 {
        turtle.act(&mut picture, |turtle, canvas| turtle.forward(canvas, 2.0));
        turtle.turn(90.0);
    }
    turtle.visible = false;
    turtle.act(&mut picture, Turtle::end_fill);
    assert_eq!(art(&picture), "...### ...#o# ...### ...... ......");
}

#[test]
fn a_face_shows_only_from_its_front_and_hides_lines_behind_it() {
    let square = |half: f64, z: f64| {
        [
            [-half, half, z],
            [half, half, z],
            [half, -half, z],
            [-half, -half, z],
        ]
    };
    let face = |first| Face {
        corners: (first..first + 4).collect(),
        style: outline(WHITE),
        flags: 0,
    };
    let vertices = [square(2.0, 0.0), square(2.0, 10.0)].concat();
    let mut solid = Solid::new(vertices, vec![face(0), face(4)], 1).unwrap();
    let camera = Camera {
        view_plane: 10.0,
        position: [0.0; 2],
        pan: [0.0; 2],
    };
    let seen = |solid: &mut Solid, sorting| {
        let mut picture = canvas(5, 5);
        let view = View {
            position: [0.0, 0.0, 10.0],
            back_faces: false,
            sorting,
        };
        solid.draw(&mut picture, camera, view);
        art(&picture)
    };
    assert_eq!(
        seen(&mut solid, Sorting::ByCentre),
        "##### ##### ##.## ##### #####"
    );
    assert_eq!(
        seen(&mut solid, Sorting::HiddenLines),
        "##### #...# #...# #...# #####"
    );
    solid.rotate([0.0, 0.0, 1.0, 0.0, 1.0]);
    assert!(!seen(&mut solid, Sorting::ByCentre).contains('#'));
}
