//! PLAY BBC SOUND and PLAY BBC ENVELOPE.

use super::record;
use super::recording::{RECORD, Recording, assert_near};
use crate::support::{TIERS, Workspace};
use std::fs;

/// The peak of a note at a level from 0 to 126.
fn peak_at(level: u8) -> f64 {
    f64::from(level) / 512.0
}

#[test]
fn queued_notes_follow_one_another_with_their_pitch_length_and_level() {
    let heard = record(
        "Play BBC Sound 1, -15, 89, 4 : Play BBC Sound 1, 0, 0, 2 : Play BBC Sound 1, -5, 137, 4
         Print MM.Info(Sound); MM.Info(BBC Buffer 1); MM.Info(BBC Buffer 2); MM.Info(BBC Buffer)",
    );
    assert_eq!(heard.output, "BBC 14 16 14\n");
    assert_near(heard.milliseconds(), 500.0);
    assert_near(heard.left(1..199).hertz(), 440.0);
    assert_near(heard.right(1..199).peak(), peak_at(120));
    assert_eq!(heard.left(201..299).peak(), 0.0);
    assert_near(heard.left(301..499).hertz(), 880.0);
    assert_near(heard.left(301..499).peak(), peak_at(40));
}

#[test]
fn an_envelope_shapes_the_level_and_its_release_outlasts_the_note() {
    let heard = record(
        "Play BBC Envelope 2, 2, 0, 0, 0, 0, 0, 0, 30, -10, -1, -20, 120, 80
         Play BBC Sound 2, 2, 185, 8",
    );
    // Each step takes 20 ms, and the first starts at 20 ms.
    let attack = [30, 60, 90, 120];
    let decay = [110, 100, 90, 80];
    let levels = attack.into_iter().chain(decay).chain((68..80).rev());
    for (level, step) in levels.chain([48, 28, 8]).zip(1..) {
        let excerpt = heard.left(20 * step + 2..20 * step + 18);
        assert_near(excerpt.peak(), peak_at(level));
    }
    assert_near(heard.milliseconds(), 480.0);
}

#[test]
fn an_envelope_bends_the_pitch_once_or_again_and_again() {
    for (step, pitches) in [
        (10, [880.0, 1760.0, 220.0, 880.0]),
        (138, [880.0, 1760.0, 220.0, 220.0]),
    ] {
        let heard = record(&format!(
            "Play BBC Envelope 1, {step}, 48, 0, -72, 2, 0, 2, 126, 0, 0, -126, 126, 126
             Play BBC Sound 3, 1, 89, 12"
        ));
        for (hertz, start) in pitches.into_iter().zip([100, 200, 400, 500]) {
            assert_near(heard.left(start + 2..start + 98).hertz(), hertz);
        }
    }
}

#[test]
fn a_chord_waits_for_all_its_notes_and_a_flush_does_not_wait() {
    let heard = record(
        "Play BBC Sound &H201, -5, 53, 255 : Play BBC Sound &H202, -5, 69, 4 : Pause 100
         Play BBC Sound &H203, -5, 81, 4 : Play BBC Sound 1, -5, 0, 200 : Pause 400
         Play BBC Sound &H11, -5, 89, 4 : Pause 300 : Print MM.Info(Sound)",
    );
    assert_eq!(heard.output, "OFF\n");
    assert_eq!(heard.left(0..99).peak(), 0.0);
    assert_near(heard.left(101..290).peak(), 3.0 * peak_at(40));
    assert_near(heard.left(310..499).hertz(), 261.6);
    assert_near(heard.left(501..690).hertz(), 440.0);
}

#[test]
fn a_noise_buzzes_or_hisses_at_its_own_rate_or_at_that_of_channel_1() {
    let noise =
        |before: &str, kind: u8| record(&format!("{before}\nPlay BBC Sound 0, -15, {kind}, 20"));
    // A buzz has one pulse for every fifteen shifts.
    for (kind, hertz) in [(0, 735.0), (1, 367.5), (2, 183.75)] {
        assert_near(noise("", kind).left(1..999).hertz(), hertz);
    }
    let tuned = noise("Play BBC Sound 1, 0, 137, 1", 3);
    assert_near(tuned.left(1..999).hertz(), 2.0 * 880.0 / 15.0);
    assert_eq!(noise("", 7).left(0..999).peak(), 0.0);
    // A hiss rises at about a quarter of its shifts.
    let rises = noise("", 4).left(1..999).hertz();
    assert!((2500.0..3000.0).contains(&rises), "{rises}");
}

#[test]
fn a_full_queue_holds_the_program_alike_in_every_tier() {
    let workspace = Workspace::new();
    let program = "For i = 1 To 30 : Play BBC Sound 1, -9, 4 * i, 2 : Next : Print Int(Timer)
                   Play Pause : Print MM.Info(Sound) : Pause 500 : Play Resume";
    let recordings = TIERS.map(|tier| {
        let output = workspace.output(program, &[tier, &RECORD].concat());
        let bytes = fs::read(workspace.path("out.wav")).unwrap();
        Recording { output, bytes }
    });
    // One note plays and sixteen wait, so the last goes in when thirteen have ended.
    assert_eq!(recordings[0].output, " 1300\nPAUSED BBC\n");
    assert_near(recordings[0].milliseconds(), 3500.0);
    assert!(recordings.iter().all(|it| it.bytes == recordings[0].bytes));
}

#[test]
fn play_stop_empties_the_queues_and_keeps_the_envelopes() {
    let heard = record(
        "Play BBC Envelope 9, 1, 0, 0, 0, 0, 0, 0, 64, 0, 0, -64, 64, 64
         For i = 1 To 5 : Play BBC Sound 1, -15, 9, 255 : Next : Pause 100 : Play Stop
         Print MM.Info(Sound); MM.Info(BBC Buffer) : Play BBC Sound 1, 9, 89, 4",
    );
    assert_eq!(heard.output, "OFF 16\n");
    assert_near(heard.left(120..290).peak(), peak_at(64));
}

#[test]
fn a_wait_that_could_never_end_is_an_error() {
    let fill = "For i = 1 To 18 : Play BBC Sound";
    let cases = [
        (format!("{fill} 1, -1, 0, 255 : Next"), "cannot move on"),
        (format!("{fill} &H101, -1, 0, 1 : Next"), "cannot move on"),
        (
            format!("{fill} 1, -1, 0, 9 : Play Pause : Next"),
            "cannot move on",
        ),
        (
            format!("{fill} 1, -1, 0, 9 : Play Tone 9, 9 : Next"),
            "in use for BBC",
        ),
        (format!("{fill} 1, 17, 0, 9 : Next"), "17 is invalid"),
    ];
    for (program, message) in cases {
        let result = Workspace::new().run(&program, &["--virtual-time"], "");
        assert!(result.errors.contains(message), "{program}: {result:?}");
    }
}
