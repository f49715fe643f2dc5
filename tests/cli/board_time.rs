//! Tests the times that are predicted for a board, against the firmware's measured ones.

use crate::support::{TIERS, Workspace, finish};
use serde_json::Value;
use std::fs;
use std::path::Path;

const PROGRAMS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/board_time");
const MEASURED_MHZ: f64 = 252.0;
const PACED: &[&str] = &["--pace", "board", "--virtual-time", "--headless"];

struct Report {
    text: String,
    json: Value,
}

impl Report {
    fn of(program: &str, flags: &[&str]) -> Self {
        Self::in_workspace(&Workspace::new(), program, flags)
    }

    fn in_workspace(workspace: &Workspace, program: &str, flags: &[&str]) -> Self {
        workspace.write("p.bas", program);
        let mut command = workspace.hotline();
        command.args(["profile", "p.bas", "--headless", "--json", "p.json"]);
        let text = finish(command.args(flags), b"").output;
        let json = fs::read_to_string(workspace.path("p.json")).unwrap();
        let json: Value = serde_json::from_str(&json).unwrap();
        assert_eq!(json["error"], Value::Null);
        Self { text, json }
    }

    fn run(&self, field: &str) -> f64 {
        self.json["board"][field].as_f64().unwrap()
    }

    fn line(&self, number: usize, field: &str) -> f64 {
        let line = &self.json["files"][0]["lines"][number - 1];
        line[field].as_f64().unwrap()
    }
}

#[track_caller]
fn assert_near(value: f64, wanted: f64, tolerance: f64) {
    let error = (value / wanted - 1.0).abs();
    assert!(error <= tolerance, "{value} is not near {wanted}");
}

fn rows(table: &Path) -> Vec<Vec<String>> {
    let text = fs::read_to_string(table).unwrap();
    let cells = |line: &str| line.split('\t').map(String::from).collect();
    text.lines().map(cells).collect()
}

fn check_programs(board: &str, first_line: &str, column: &str) {
    let rows = rows(&Path::new(PROGRAMS).join("times.tsv"));
    let column = rows[0].iter().position(|name| name == column).unwrap();
    let mut errors = Vec::new();
    for row in &rows[1..] {
        let program = fs::read_to_string(format!("{PROGRAMS}/{}.bas", row[0])).unwrap();
        let flags = ["--board", board, "--cpu-speed", "252"];
        let report = Report::of(&format!("{first_line}{program}"), &flags);
        let measured = row[column].parse::<f64>().unwrap() / MEASURED_MHZ;
        errors.push((report.run("time_us") / measured - 1.0).abs());
    }
    assert_eq!(errors.len(), 12);
    assert!(errors.iter().sum::<f64>() / 12.0 < 0.07, "{errors:?}");
    assert!(errors.iter().all(|&error| error < 0.25), "{errors:?}");
}

#[test]
fn whole_programs_take_their_measured_time_on_the_rp2040() {
    check_programs("pico", "", "cycles_plain");
    check_programs("pico", "Option TraceCache On\n", "cycles_cached");
}

#[test]
fn whole_programs_take_their_measured_time_on_the_rp2350() {
    check_programs("picorp2350", "", "rp2350_plain");
    check_programs("picorp2350", "Option TraceCache On\n", "rp2350_cached");
}

#[test]
fn whole_programs_take_their_measured_time_on_the_picocalc() {
    check_programs("picocalc", "", "picocalc_plain");
}

/// The statements were measured without the PicoCalc's polling of its keyboard.
#[test]
fn drawing_takes_its_measured_time() {
    let table = "crates/basic/board/costs/6.03/lcd.tsv";
    let rows = rows(&Path::new(env!("CARGO_MANIFEST_DIR")).join(table));
    let mut errors = Vec::new();
    // Only a board with a console on its screen draws what it prints.
    for row in rows[1..].iter().filter(|row| !row[2].starts_with("Print")) {
        let setup = row[1].replace("\\n", "\n");
        let program = format!("Pixel 0, 0\n{setup}\n{}\n", row[2]);
        let report = Report::of(&program, &["--board", "pico", "--cpu-speed", "10"]);
        let cycles = 10.0 * report.line(program.lines().count(), "board_time_us");
        let error = (cycles / row[3].parse::<f64>().unwrap() - 1.0).abs();
        assert!(error < 0.25, "{}: {cycles} cycles", row[0]);
        errors.push(error);
    }
    assert!(errors.iter().sum::<f64>() / (errors.len() as f64) < 0.07);
}

#[test]
fn timer_reads_the_same_in_every_tier_and_in_real_time() {
    let program = "Option TraceCache On\nSetTick 3, Tick\nFor i = 1 To 2000 : x = Sqr(i) : Next\n\
        Pause 7 : Print Timer; n\nSub Tick : Inc n : End Sub";
    let wanted = Workspace::new().output(program, PACED);
    for tier in TIERS {
        for flags in [PACED, &["--pace", "board"]] {
            let output = Workspace::new().output(program, &[tier, flags].concat());
            assert_eq!(output, wanted);
        }
    }
}

#[test]
fn the_speed_of_the_processor_scales_the_time() {
    let program = "For i = 1 To 1000 : x = i * 2 : Next";
    let usual = Report::of(program, &["--board", "pico"]);
    let fast = Report::of(program, &["--board", "pico", "--cpu-speed", "400"]);
    assert_eq!(usual.json["board"]["name"], "PICO");
    assert_eq!(usual.json["board"]["firmware"], "6.03.00");
    assert_eq!([usual.run("mhz"), fast.run("mhz")], [200.0, 400.0]);
    assert_near(usual.run("time_us"), 2.0 * fast.run("time_us"), 0.001);
}

#[test]
fn waiting_is_not_work() {
    let program = "Pause 300\nt = Timer\nDo : Loop Until Timer > t + 200\n\
        Do : k$ = Inkey$ : Loop While k$ = \"\"\nDo : Inc n : Loop Until Timer > 750\n\
        a = 832040 : b = 514229\nDo : t = b : b = a Mod b : a = t : Loop While b";
    let keys = "{wait 700}x";
    let report = Report::of(
        program,
        &["--board", "pico", "--virtual-time", "--keys", keys],
    );
    for (line, waited) in [(1, 300e3), (3, 200e3), (4, 200e3)] {
        assert_near(report.line(line, "board_waiting_us"), waited, 0.01);
        assert!(report.line(line, "board_time_us") < 200.0);
    }
    assert_near(report.line(5, "board_time_us"), 50e3, 0.01);
    assert_eq!(report.line(7, "board_waiting_us"), 0.0);
    assert_near(report.run("waiting_us"), 700e3, 0.01);
    assert!(report.text.contains("\nWaiting\n"));
}

#[test]
fn a_search_of_the_screen_is_work_and_has_no_frames() {
    let program = "Pixel 99, 5\nDo : x = last + 1 : last = x : Loop Until Pixel(x, 5)\n\
        For i = 1 To 9 : c = Pixel(i, 5) : Pause 0.5 : Next";
    let report = Report::of(program, &["--board", "picocalc"]);
    assert_eq!(report.line(2, "board_waiting_us"), 0.0);
    assert!(report.line(2, "board_drawing_us") > 100.0);
    assert_eq!(report.json["board"]["frames"], Value::Null);
}

#[test]
fn a_game_gets_its_frames_a_second() {
    let program = "FRAMEBUFFER CREATE : FRAMEBUFFER WRITE F\nFor f = 1 To 20\n  t = Timer : CLS\n  \
        Box f, 0, 9, 9 : k$ = Inkey$\n  FRAMEBUFFER COPY F, N\n  \
        Do : Loop Until Timer > t + 100\nNext";
    let report = Report::of(program, &["--board", "picocalc"]);
    let frames = &report.json["board"]["frames"];
    assert_eq!([&frames["count"], &frames["line"]], [20, 5]);
    assert_near(frames["per_second"].as_f64().unwrap(), 10.0, 0.01);
    assert_near(report.line(5, "board_drawing_us"), 20.0 * 46_389.0, 0.01);
    assert!(report.text.contains("Frames a second: 10.0"));
}

#[test]
fn a_routine_has_the_time_of_its_lines_and_of_its_calls() {
    let program = "Outer 3\nSub Outer(n)\n  Inner : If n Then Outer n - 1\nEnd Sub\n\
        Sub Inner\n  For i = 1 To 100 : Next\nEnd Sub";
    let report = Report::of(program, &["--board", "pico"]);
    let routine = |index: usize, field| report.json["routines"][index][field].as_f64().unwrap();
    let inner = report.line(6, "board_time_us") + report.line(7, "board_time_us");
    assert_near(routine(1, "board_time_us"), inner, 0.01);
    let both = routine(0, "board_self_us") + inner;
    assert_near(routine(0, "board_time_us"), both, 0.01);
}

#[test]
fn the_time_goes_on_through_run() {
    let workspace = Workspace::new();
    let work = "For i = 1 To 5000 : Next\n";
    workspace.write("next.bas", work);
    let flags = ["--board", "pico"];
    let both = Report::in_workspace(&workspace, &format!("{work}Run \"next.bas\""), &flags);
    let one = Report::of(work, &flags);
    assert_near(both.run("time_us"), 2.0 * one.run("time_us"), 0.01);
}

#[test]
fn a_report_tells_what_rests_on_estimates() {
    let measured = Report::of("x = Sin(1)", &["--board", "pico"]);
    assert_eq!(measured.run("estimated_us"), 0.0);
    let sorted = Report::of("Dim a(999) : Sort a()", &["--board", "pico"]);
    assert!(sorted.run("estimated_us") > 0.9 * sorted.run("time_us"));
}

#[test]
fn without_a_board_a_report_says_how_to_get_its_time() {
    let report = Report::of("x = 1", &[]);
    assert_eq!(report.json["board"], Value::Null);
    assert!(report.text.contains("add --board"));
}

#[test]
fn the_perf_report_has_the_board_s_times() {
    let program = "Pause 500\nOption Profiling On\nt = Timer : Work\n\
        Print Int((Timer - t) * 1000)\nEnd\nSub Work\n  For i = 1 To 9000 : Next\nEnd Sub";
    let output = Workspace::new().output(program, PACED);
    let number = |text: &str| -> f64 { text.split_whitespace().next().unwrap().parse().unwrap() };
    let after = |words: &str| number(output.split_once(words).unwrap().1);
    assert_near(after("elapsed="), number(&output), 0.02);
    assert_near(after("self_us/call  name"), number(&output), 0.02);
}

#[test]
fn sprites_and_packed_pictures_cost_by_their_pixels() {
    let drawing = |side: u32| {
        let program = format!(
            "FRAMEBUFFER CREATE : FRAMEBUFFER WRITE F : n = {side}\n\
             Sprite Read 1, 0, 0, n, n : Sprite Show 1, 0, 0, 1 : Sprite Next 1, 5, 5\n\
             Sprite Move\nDim p%(999) : p%(0) = n * 65537\nBlit Memory Peek(VarAddr p%()), 0, 0"
        );
        let report = Report::of(&program, &["--board", "picocalc"]);
        [3, 5].map(|line| report.line(line, "board_drawing_us"))
    };
    for (small, large) in drawing(40).into_iter().zip(drawing(80)) {
        assert_near(large, 4.0 * small, 0.01);
    }
}

#[test]
fn complex_drawings_cost_what_their_simple_shapes_do() {
    let setup = "Dim x(2) = (0, 90, 180), y(2) = (9, 50, 9) : Turtle SetXY 0, 9";
    let drawing = |statements: &str| {
        let report = Report::of(&format!("{setup}\n{statements}"), &["--board", "picocalc"]);
        report.line(2, "board_drawing_us")
    };
    let lines = "Line 0, 9, 90, 50 : Line 90, 50, 180, 9";
    for (complex, simple, tolerance) in [
        ("Line Graph x(), y()", lines, 0.01),
        ("Line Plot y(), 3, 0, 90", lines, 0.01),
        ("Turtle SetXY 90, 50 : Turtle SetXY 180, 9", lines, 0.01),
        ("Turtle Circle 40", "Circle 0, 9, 40", 0.01),
        (
            "Line 0, 9 : Line 90, 50 : Line 180, 9",
            &format!("Line 0, 0, 0, 9 : {lines}"),
            0.01,
        ),
        ("Turtle Reset", "CLS", 0.01),
        ("Bezier x(), y(), 2", "Line 0, 9, 90, 50", 0.8),
    ] {
        assert_near(drawing(complex), drawing(simple), tolerance);
    }
    assert_eq!(drawing("Turtle Pen Up : Turtle Forward 9"), 0.0);
    assert_eq!(drawing("Line 0, 0, 99, 99, 0"), 0.0);
}

#[test]
fn floods_and_solids_cost_by_their_area() {
    let drawing = |side: u32| {
        let program = format!(
            "n = {side} : Box 0, 0, n + 2, n + 2\nFill 1, 1, 255\n\
             Dim v(2, 3) = (0, 0, 0, n, 0, 0, n, n, 0, 0, n, 0), c(1) = (4, 0), z(1)\n\
             Dim f(3) = (0, 1, 2, 3) : Draw3D Camera 1, 500\n\
             Draw3D Create 1, 4, 1, 1, v(), c(), f(), c(), z(), z()\n\
             Draw3D Show 1, 0, 0, 500, 1\nDraw3D Hide 1"
        );
        let report = Report::of(&program, &["--board", "picocalc"]);
        [2, 6, 7].map(|line| report.line(line, "board_drawing_us"))
    };
    for (small, large) in drawing(70).into_iter().zip(drawing(140)) {
        assert_near(large, 4.0 * small, 0.15);
    }
}

#[test]
fn shapes_of_any_size_are_priced() {
    let program = "n = 2e9\nLine -n, -n, n, n, 100\nBox -n, -n, n, -n, 1, 1, 1\n\
        Circle n, -n, 30000, 1, 1, 1, 1\nTriangle -n, n, n, n, 0, -n, 1, 1\nText n, n, \"\"\n\
        Turtle FC 1 : Turtle FCircle n : Turtle BF : Turtle SetXY n * n, n : Turtle SetXY -n, n\n\
        Turtle EF : Turtle Dot n";
    let report = Report::of(program, &["--board", "picocalc"]);
    assert!(report.run("time_us") < 2e6);
}
