//! Tests the playing of MOD files.

use super::files::{Note, module};
use super::recording::{Recording, assert_near};
use crate::support::Workspace;
use hotline_sound::Module;
use std::fs;

/// The frequency of sample 1 at period 428.
const MIDDLE_C: f64 = 3_546_895.0 / 428.0 / 32.0;
/// The peak level of sample 1 at full volume.
const FULL: f64 = 100.0 / 512.0;

fn record(notes: &[Note], then: &str) -> Recording {
    let workspace = Workspace::new();
    fs::write(workspace.path("song.mod"), module(notes)).unwrap();
    Recording::of(&workspace, &format!("Play ModFile \"song\"{then}"))
}

#[test]
fn notes_have_their_pitch_volume_and_side() {
    let heard = record(
        &[
            (0, 0, 1, 428, 0),
            (1, 0, 0, 0, 0xC00),
            (1, 1, 1, 214, 0xC20),
        ],
        ": Pause 240",
    );
    assert_near(heard.left(1..119).hertz(), MIDDLE_C);
    assert_near(heard.left(1..119).peak(), FULL);
    assert_near(heard.right(1..119).peak(), FULL / 2.0);
    assert_near(heard.right(121..239).hertz(), 2.0 * MIDDLE_C);
    assert_near(heard.right(121..239).peak(), FULL / 2.0);
}

#[test]
fn effects_bend_pitch_and_volume() {
    let after = |period, effect| {
        record(
            &[(0, 0, 1, 428, 0), (1, 0, 0, period, effect)],
            ": Pause 360",
        )
    };
    assert_near(
        after(0, 0x114).left(241..359).hertz(),
        MIDDLE_C * 428.0 / 328.0,
    );
    assert_near(
        after(0, 0x214).left(241..359).hertz(),
        MIDDLE_C * 428.0 / 528.0,
    );
    assert_near(after(214, 0x3FF).left(241..359).hertz(), 2.0 * MIDDLE_C);
    assert_near(after(0, 0x0C0).left(141..159).hertz(), 2.0 * MIDDLE_C);
    assert_near(
        after(0, 0x48F).left(181..199).hertz(),
        MIDDLE_C * 428.0 / 458.0,
    );
    assert_near(after(0, 0xA08).left(241..359).peak(), FULL * 24.0 / 64.0);
    assert_eq!(after(0, 0xEC2).left(161..359).peak(), 0.0);
    assert_near(after(214, 0xED3).left(121..179).hertz(), MIDDLE_C);
}

#[test]
fn the_length_follows_speed_breaks_jumps_and_loops() {
    let rows =
        |notes: &[Note]| Module::parse(&module(notes)).unwrap().frames() as f64 / 882.0 / 6.0;
    assert_eq!(rows(&[]), 64.0);
    assert_eq!(rows(&[(0, 0, 0, 0, 0xF03)]), 32.0);
    assert_eq!(rows(&[(0, 0, 0, 0, 0xFFA)]), 32.0);
    assert_eq!(rows(&[(9, 0, 0, 0, 0xD00)]), 10.0);
    assert_eq!(rows(&[(9, 0, 0, 0, 0xB00)]), 10.0);
    assert_eq!(rows(&[(2, 0, 0, 0, 0xE60), (3, 0, 0, 0, 0xE62)]), 68.0);
    assert_eq!(rows(&[(2, 0, 0, 0, 0xEE3)]), 67.0);
    assert!(
        rows(&[(2, 0, 0, 0, 0xE61), (3, 0, 0, 0, 0xE61)]) > 1000.0,
        "an endless loop is cut off"
    );
}

#[test]
fn it_plays_once_with_a_handler_and_for_ever_without() {
    let notes = [(0, 0, 1, 428, 0), (1, 0, 0, 0, 0xD00)];
    let once = record(
        &notes,
        ", Done : Pause 400\nSub Done : Print Int(Timer) : End Sub",
    );
    assert_eq!(
        (once.output.as_str(), once.left(241..399).peak()),
        (" 240\n", 0.0)
    );
    assert_near(record(&notes, ": Pause 400").left(241..399).peak(), FULL);
}

#[test]
fn a_sample_plays_over_it_at_16_kilohertz() {
    let heard = record(&[], ": Pause 50 : Play ModSample 2, 4 : Pause 200");
    assert_near(heard.right(51..149).hertz(), 16_000.0 / 16.0);
    assert_eq!(
        [heard.left(0..50).peak(), heard.left(152..249).peak()],
        [0.0; 2]
    );
}

#[test]
fn every_tag_that_the_board_knows_gives_its_channels() {
    let four = [
        "M!K!", "PATT", "NSMS", "LARD", "FEST", "FIST", "EXO4", "FLT4", "FA04", "004C",
    ];
    let others = [
        ("FLT8", 8),
        ("EXO8", 8),
        ("CD61", 6),
        ("TDZ3", 3),
        ("FA08", 8),
        ("12CN", 12),
    ];
    for (tag, channels) in four.map(|tag| (tag, 4)).into_iter().chain(others) {
        let mut file = module(&[]);
        file[1080..1084].copy_from_slice(tag.as_bytes());
        file.truncate(1084);
        file.resize(1084 + 256 * channels, 0);
        // The last cell of the tenth row ends the pattern.
        file[1084 + 10 * 4 * channels - 2] = 0xD;
        assert_eq!(
            Module::parse(&file).unwrap().frames(),
            10 * 6 * 882,
            "{tag}"
        );
    }
}
