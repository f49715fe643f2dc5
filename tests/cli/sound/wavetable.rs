//! PLAY SAMPLE and PLAY RELEASE.

use super::recording::assert_near;
use super::{DONE, record};
use crate::support::Workspace;

/// A square wave of half the full scale in `q%()`, and a sine wave in `s%()`.
const WAVES: &str = "Dim q%(63), s%(63)
    For i = 0 To 63 : q%(i) = Choice(i < 32, 16384, -16384) : s%(i) = 16384 * Sin(i * Pi / 32) : Next
    Pause 10 - Timer : Timer = 0\n";
/// The gain at a volume of 50.
const HALF_VOLUME: f64 = 0.328;

#[test]
fn each_side_has_its_wave_and_its_pitch() {
    let heard = record(&format!(
        "{WAVES}Play Sample q%(), s%(), 220, 0, 0, 100, 0, 330, 0, 0, 50, 0 : Pause 500"
    ));
    assert_near(heard.left(20..500).hertz(), 220.0);
    assert_near(heard.right(20..500).hertz(), 330.0);
    assert_near(heard.left(20..500).rms_ratio(), 1.0);
    assert_near(heard.right(20..500).rms_ratio(), 0.5_f64.sqrt());
    assert_near(heard.left(20..500).peak(), 0.5);
    assert_near(heard.right(20..500).peak(), 0.5 * HALF_VOLUME);
}

#[test]
fn the_envelope_rises_falls_holds_and_fades() {
    let heard = record(&format!(
        "{WAVES}Play Sample q%(), q%(), 1000, 200, 400, 50, 400, Done
         Pause 1000 : Play Release : Pause 100 : Play Release : Pause 500{DONE}"
    ));
    assert_eq!(heard.output, " 1400OFF\n");
    // The note starts 10 ms into the recording.
    let gain = |at: u32| heard.left(at + 9..at + 10).peak() / 0.5;
    assert_near(gain(100), 0.5);
    assert_near(gain(200), 1.0);
    assert_near(gain(400), (1.0 + HALF_VOLUME) / 2.0);
    assert_near(gain(900), HALF_VOLUME);
    assert_near(gain(1200), HALF_VOLUME / 2.0);
    assert_eq!(heard.left(1411..1600).peak(), 0.0);
}

#[test]
fn a_note_without_sustain_ends_by_itself_and_a_pause_holds_it() {
    let heard = record(&format!(
        "{WAVES}Play Sample q%(), q%(), 1000, 0, 400, 0, 900, Done
         Pause 200 : Play Pause : Print MM.Info(Sound) : Pause 300 : Play Resume : Pause 300{DONE}"
    ));
    assert_eq!(heard.output, "PAUSED SAMPLE\n 700OFF\n");
    assert_eq!(heard.left(211..509).peak(), 0.0);
    assert_near(heard.left(610..611).peak(), 0.5 / 4.0);
}

#[test]
fn an_early_release_falls_as_steeply_as_a_late_one() {
    let heard = record(&format!(
        "{WAVES}Play Sample q%(), q%(), 500, 1000, 0, 100, 400, Done
         Pause 250 : Play Pause : Pause 100 : Play Release : Play Resume : Pause 300{DONE}"
    ));
    assert_eq!(heard.output, " 450OFF\n");
}

#[test]
fn a_new_note_takes_the_place_of_the_last() {
    let heard = record(&format!(
        "{WAVES}Play Sample q%(), q%(), 200, 0, 0, 100, 0 : Pause 100 : Play Pause
         Play Sample q%(), q%(), 300, 0, 0, 100, 0 : Pause 200"
    ));
    assert_near(heard.left(115..305).hertz(), 300.0);
}

#[test]
fn what_the_board_refuses_is_refused() {
    let cases = [
        ("Play Release", "Not playing a sample"),
        ("Play Sample q%(), q%(), 9, 0, 0, 0, 0", "Invalid frequency"),
        ("Play Sample q%(), q%(), 99, 0, 0, 101, 0", "101 is invalid"),
        (
            "Dim a%(3) : Play Sample q%(), a%(), 99, 0, 0, 0, 0",
            "size mismatch",
        ),
        (
            "Play Tone 9, 9 : Play Sample q%(), q%(), 99, 0, 0, 0, 0",
            "in use for TONE",
        ),
        (
            "Play Sample q%(), q%(), 99, 0, 0, 9, 0 : Play Tone 9, 9",
            "in use for SAMPLE",
        ),
    ];
    for (line, message) in cases {
        let result = Workspace::new().run(&format!("{WAVES}{line}"), &["--virtual-time"], "");
        assert!(result.errors.contains(message), "{line}: {result:?}");
    }
}
