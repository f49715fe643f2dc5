//! Tests the simulated pins, with `--pins` and `--vcd`.

use crate::support::{TIERS, Workspace, finish};
use std::fs;

/// Returns the output of a program on a pin script, and checks that it is the same in every tier.
#[track_caller]
fn output(inputs: &str, program: &str) -> String {
    let workspace = Workspace::new();
    workspace.write("in.txt", inputs);
    let outputs = TIERS.map(|tier| {
        workspace.output(
            program,
            &[tier, &["--virtual-time", "--pins", "in.txt"]].concat(),
        )
    });
    assert!(
        outputs.iter().all(|output| *output == outputs[0]),
        "{outputs:?}"
    );
    outputs[0].clone()
}

/// Returns the microseconds for which a pin holds each level, from its first rise to its last
/// change.
fn lengths(program: &str, pin: &str) -> Vec<u64> {
    let workspace = Workspace::new();
    workspace.output(program, &["--virtual-time", "--vcd", "out.vcd"]);
    let dump = fs::read_to_string(workspace.path("out.vcd")).unwrap();
    let code = dump.lines().find_map(|line| {
        line.strip_prefix("$var wire 1 ")?
            .strip_suffix(&format!(" {pin} $end"))
    });
    let mut now = 0;
    let mut times = Vec::new();
    for line in dump.lines() {
        if let Some(time) = line.strip_prefix('#') {
            assert!(time.parse::<u64>().unwrap() >= now);
            now = time.parse().unwrap();
        } else if line.strip_suffix(code.unwrap()) == Some(["1", "0"][times.len() % 2]) {
            times.push(now);
        }
    }
    times
        .windows(2)
        .map(|pair| (pair[1] - pair[0] + 500) / 1000)
        .collect()
}

#[test]
fn a_pin_has_three_kinds_of_name() {
    let program =
        "SetPin GP2, DIN : p = 4 : Print Pin(gp2); Pin(p); Pin(\"GP2\"); MM.Info(PinNo \"GP\" + \"26\")
        Print MM.Info(Pin 4), MM.Info(Pin GP3), MM.Info(Pin 3)";
    assert_eq!(output("0 GP2 1", program), " 1 1 1 31\nDIN\tOFF\tInvalid\n");
}

#[test]
fn inputs_follow_the_file_or_else_their_pull() {
    let program = "SetPin GP0, DIN, PullUp : SetPin GP1, DIN : SetPin GP2, DOUT : SetPin GP26, AIN
        Port(GP2, 1) = 1
        For i = 1 To 3 : Print Port(GP0, 2, 4, 1), Str$(Pin(GP26), 1, 2) : Pause 10 : Next";
    let inputs = "# a button\n5 GP0 0\n15 GP0 Z\n\n5, 2, 1\n15 gp26 1.25V # half\n";
    assert_eq!(output(inputs, program), " 5\t0.00\n 6\t0.00\n 7\t1.25\n");
}

#[test]
fn interrupts_come_at_their_edges() {
    let program = "SetPin GP0, INTL, Pressed, PullUp : SetPin GP1, INTB, Moved
        Do While Timer < 100 : n = n + 1 : Loop : SetPin GP0, Off : Pause 100
        Sub Pressed : Print \"P\"; Int(Timer) : End Sub
        Sub Moved : Print \"M\"; Int(Timer); Pin(GP1) : End Sub";
    let inputs = "10 GP0 0\n20 GP0 Z\n30 GP0 0\n40 GP0 1\n120 GP0 0\n25 GP1 1\n150 GP1 0";
    assert_eq!(output(inputs, program), "P 10\nM 25 1\nP 30\nM 150 0\n");
}

#[test]
fn a_square_wave_is_counted_and_timed() {
    let program =
        "SetPin GP6, CIN : SetPin GP7, FIN, 100 : SetPin GP8, PIN, 4 : SetPin GP9, DIN : Pause 250
        Print Pin(GP6); Pin(GP7); Pin(GP8); Pulsin(GP9, 1); Pulsin(GP9, 1, 10)";
    let inputs = "1 GP6 100Hz\n95 GP6 0\n1 GP7 2000Hz\n1 GP8 400Hz\n1 GP9 250Hz";
    assert_eq!(output(inputs, program), " 10 2000 2.5 2000-1\n");
}

#[test]
fn outputs_are_saved_with_their_times() {
    assert_eq!(lengths("SetPin GP1, DOUT : Pulse GP1, 0.25", "GP1"), [250]);
    assert_eq!(
        lengths("SetPin GP1, DOUT : Pulse GP1, 20 : Pause 50", "GP1"),
        [20_000]
    );
    let stream = "Dim t(3) = (5, 7, 9, 0) : SetPin GP1, DOUT : Bitstream GP1, 4, t()";
    assert_eq!(lengths(stream, "GP1"), [5, 7, 9]);
    let bursts = "Dim c(7), e(1) = (25, 55) : Math Set 10, c() : Bitstream GP1, 8, c(), 0, GP1, 2, e(), 0, 1";
    assert_eq!(lengths(bursts, "GP1"), [10, 10, 5]);
    let beat = "SetPin GP1, DOUT : Sync 2, M : For i = 1 To 4 : Sync : Pin(GP1) = i And 1 : Next";
    assert_eq!(lengths(beat, "GP1"), [2000; 3]);
    let pwm = "SetPin GP4, PWM2A : SetPin GP5, PWM : PWM 2, 1000, 25, -10 : Pause 2.5";
    assert_eq!(lengths(pwm, "GP4"), [250, 750, 250, 750, 250]);
    assert_eq!(lengths(pwm, "GP5"), [900, 100, 900, 100]);
    assert_eq!(
        lengths("SetPin GP0, PWM : Servo 0, 50 : Pause 30", "GP0"),
        [1500, 18_500, 1500]
    );
}

#[test]
fn buses_have_nothing_on_them() {
    let program = "SetPin GP4, GP5, I2C : I2C Open 100, 1000 : I2C Write &H50, 0, 2, 1, 2
        SetPin GP16, GP19, GP18, SPI : SPI Open 1000000, 0 : OneWire Read GP1, 0, 2, a, b : Humid GP1, t, h
        Print MM.I2C; SPI(7); b; Tempr(GP1); h; Distance(GP2, GP3); MM.Info(Pin GP18)";
    assert_eq!(output("", program), " 1 0 255 1000 1000-2SPI0SCK\n");
}

#[test]
fn a_serial_port_drops_what_is_sent_and_receives_nothing() {
    let program = r#"SetPin GP1, GP0, COM1 : Open "COM1:9600" As #5 : Print #5, "AT"
        Print Loc(#5); Eof(#5); Lof(#5); Len(Input$(9, #5)) : Close #5"#;
    let result = Workspace::new().run(program, &[], "");
    assert_eq!(
        (result.status, result.output.as_str()),
        (Some(0), " 0 1 256 0\n")
    );
    assert!(
        result.errors.contains("no serial device is attached"),
        "{result:?}"
    );
}

#[test]
fn a_missing_device_is_noticed_once_and_can_be_looked_for() {
    let program = "Dim c%(7) : For i = 1 To 3 : Device WS2812 B, GP28, 8, c%() : Next
        Wii Classic Open : Print Device(Wii B)\nOn Error Skip\nWii Classic Open\nPrint MM.ErrMsg$";
    let result = Workspace::new().run(program, &[], "");
    assert_eq!(
        (result.status, result.output.as_str()),
        (Some(0), " 0\nClassic not connected\n")
    );
    assert!(
        result.errors.lines().count() == 1
            && result
                .errors
                .contains("no WS2812 strip is attached, nor any Wii controller"),
        "{result:?}"
    );
}

#[test]
fn mistakes_are_named() {
    let workspace = Workspace::new();
    for (program, message) in [
        ("Print Pin(GP2)", "Pin 4/GP2 is not an input"),
        (
            "SetPin GP2, DIN : Pin(GP2) = 1",
            "Pin 4/GP2 is not an output",
        ),
        ("SetPin 3, DIN", "Invalid pin"),
        ("SetPin GP30, DIN", "Invalid GPIO"),
        ("SetPin GP0, PWM1A", "Invalid configuration"),
        ("SetPin GP0, GP2, I2C", "Invalid configuration"),
        ("PWM 0, 1000, 50", "Pin not set for PWM"),
        ("PIO Start 0, 0", "PIO is not supported"),
        ("WEB NTP", "WEB is not supported"),
    ] {
        let result = workspace.run(program, &[], "");
        assert!(
            result.status == Some(1) && result.errors.contains(message),
            "{program}: {result:?}"
        );
    }
    for (inputs, message) in [
        ("\n5 GP2", "in.txt:2: expected a time, a pin and a value"),
        ("-1 GP2 1", "\"-1\" is not a time"),
        ("1 GP99 1", "\"GP99\" is not a pin"),
        ("1 GP2 5V", "\"5V\" is not a value"),
        (
            "9 GP2 1\n8 GP2 0",
            "in.txt:2: the times for GP2 go backwards",
        ),
    ] {
        workspace.write("in.txt", inputs);
        let result = workspace.run("Print 1", &["--pins", "in.txt"], "");
        assert!(
            result.status == Some(2) && result.errors.contains(message),
            "{inputs}: {result:?}"
        );
    }
}

#[test]
fn a_pin_file_may_be_in_any_saved_form() {
    let clean = "# A button\r100\u{A0}GP2 1\r";
    let utf16: Vec<u8> = clean.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for file in [
        clean.as_bytes(),
        &utf16,
        b"# \xE9\r\n100\xA0GP2 1\r\n\x1A\x1A\0",
    ] {
        let workspace = Workspace::new();
        fs::write(workspace.path("in.txt"), file).unwrap();
        let program = "SetPin GP2, Din : Print Pin(GP2); : Pause 101 : Print Pin(GP2)";
        assert_eq!(
            workspace.output(program, &["--virtual-time", "--pins", "in.txt"]),
            " 0 1\n",
            "{file:?}"
        );
    }
}

#[test]
fn what_drives_nothing_says_so_in_a_run_in_help_and_in_check() {
    let workspace = Workspace::new();
    for (statement, topic, hardware) in [
        ("WS2812 B, GP2, 1, 0", "WS2812", "WS2812 strip"),
        ("Keypad Close", "KEYPAD", "keypad"),
        ("IR Send GP2, 1, 2", "IR", "remote control"),
        ("LCD Clear", "LCD", "character display"),
        ("SPI Write 1, 2", "SPI WRITE", "SPI device"),
        ("I2C Write 8, 0, 1, 2", "I2C WRITE", "I2C device"),
        ("x = Tempr(GP2)", "TEMPR", "thermometer"),
        ("Backlight 50", "BACKLIGHT", "backlight"),
    ] {
        let absence = format!("no {hardware} is attached");
        let program = format!("For i = 1 To 50 : {statement} : Next\n{statement}");
        for tier in TIERS {
            let result = workspace.run(&program, tier, "");
            assert_eq!((result.status, result.errors.lines().count()), (Some(0), 1));
            assert!(result.errors.contains(&absence), "{result:?}");
        }
        let checked = finish(workspace.hotline().args(["check", "main.bas"]), b"");
        let report = checked.output + &checked.errors;
        assert_eq!(
            (checked.status, report.matches(&absence).count()),
            (Some(0), 1),
            "{report}"
        );
        let help = workspace.output(&format!("Help {topic}"), &[]);
        assert!(
            help.contains(&format!("drives nothing: {absence}")),
            "{help}"
        );
    }
}

#[test]
fn the_network_pio_and_astronomy_are_errors_that_name_themselves() {
    for (statement, name) in [
        ("WEB NTP", "WEB"),
        ("WEB TCP Interrupt 0", "WEB"),
        ("PIO Start 0, 0", "PIO"),
        ("x = PIO(PINCTRL 1)", "PIO"),
        ("Astro Moon a, b", "ASTRO"),
    ] {
        let result = Workspace::new().run(statement, &[], "");
        assert_eq!(result.status, Some(1), "{statement}");
        let message = result.errors.lines().next().unwrap();
        assert!(
            message.contains(name) && message.contains("not supported"),
            "{message}"
        );
    }
}
