//! Tests the GUI controls, the touch screen and the mouse, with scripted touches in every tier.

use crate::support::{TIERS, Workspace, finish};
use hotline_graphics::Canvas;
use hotline_graphics::images::Image;
use hotline_host::SplitMix64;
use std::fs;

/// Ends a program with a wait for the script, and with handlers that print what they are told.
const HANDLERS: &str = "
GUI Interrupt Down, Up
Pause 9000
End
Sub Down
  Print \"D\" Str$(Touch(Ref)) \" \";
End Sub
Sub Up
  Print \"U\" Str$(Touch(LastRef));
  If Touch(LastRef) Then Print \"=\" Shown$(Touch(LastRef));
  Print \" \";
End Sub
Function Shown$(n)
  On Error Skip
  Shown$ = CtrlVal(n)
  If MM.ErrNo Then Shown$ = Str$(CtrlVal(n))
End Function";

/// Returns what a program prints under a script, which must be the same in every tier.
#[track_caller]
fn printed(program: &str, script: &str) -> String {
    let program = format!("Option Console Serial\n{program}");
    let keys = format!("{{wait 100}}{script}");
    let flags = ["--virtual-time", "--stop-after", "30000", "--keys", &keys];
    let workspace = Workspace::new();
    let outputs = TIERS.map(|tier| workspace.output(&program, &[tier, &flags].concat()));
    assert!(
        outputs.iter().all(|output| *output == outputs[0]),
        "{outputs:?}"
    );
    outputs[0].trim().to_owned()
}

/// Returns the interrupts that a script causes among some controls.
#[track_caller]
fn heard(controls: &str, script: &str) -> String {
    printed(&format!("{controls}{HANDLERS}"), script)
}

fn picture(workspace: &Workspace, program: &str, flags: &[&str]) -> Canvas {
    let flags = [flags, &["--virtual-time", "--screenshot", "shot.png"]].concat();
    workspace.output(program, &flags);
    let file = fs::read(workspace.path("shot.png")).unwrap();
    Image::decode(&file).unwrap().opaque()
}

/// Returns clicks on the number pad of a box at the top left of the 320 by 320 screen. The keys are
/// named by what the pad shows at first, with A for Alt and E for Enter.
fn on_number_pad(keys: &str) -> String {
    let click = |key| {
        let index = "789456123A0E".find(key).unwrap();
        format!(
            "{{click {},{}}}",
            120 + 81 * (index % 3),
            40 + 81 * (index / 3)
        )
    };
    keys.chars().map(click).collect()
}

/// Does the same for the keyboard, where < deletes, ! cancels, ^ shifts, & gives the symbols and
/// > enters.
fn on_keyboard(keys: &str) -> String {
    let click = |key| {
        let index = "QWERTYUIOP<!ASDFGHJKL^&ZXCVBNM. >".find(key).unwrap();
        format!(
            "{{click {},{}}}",
            15 + 29 * (index % 11),
            185 + 54 * (index / 11)
        )
    };
    keys.chars().map(click).collect()
}

#[test]
fn buttons_switches_and_boxes_answer_a_touch() {
    let controls = r#"GUI Button 1, "B", 0, 0, 60, 30 : GUI Switch 2, "ON|OFF", 0, 40
        GUI CheckBox 3, "label", 0, 80, 20 : GUI Radio 4, "", 10, 120, 8 : GUI Radio 5, "", 40, 120
        GUI Caption 6, "under", 0, 150 : GUI Area 7, 0, 150, 60, 30 : GUI LED 8, "", 10, 200, 8
        GUI Button 9, "", 100, 0, 40, 40 : GUI Disable 9 : GUI BarGauge 10, 200, 0, , , , , 0, 9"#;
    for (script, expected) in [
        ("{click 60,30}{click 61,30}", "D1 U1=0 D0 U0"),
        (
            "{click 50,50}{click 10,50}{click 10,50}{click 50,50}",
            "D0 U0 D2 U2=1 D0 U0 D2 U2=0",
        ),
        ("{click 5,85}{click 60,85}", "D3 U3=1 D3 U3=0"),
        ("{click 10,120}{click 40,120}", "D4 U4=1 D5 U5=1"),
        ("{click 5,155}{click 10,200}", "D7 U7=0 D8 U8=0"),
        ("{click 110,10}{click 210,10}", "D0 U0 D0 U0"),
        ("{right-click 10,10}{move 10,10}", ""),
        // A click that takes no time is not lost, and nor is one that slides off its button.
        (
            "{press 9,9}{release}{press 9,9}{drag 300,300}{release}",
            "D1 U1=0 D1 U1=0",
        ),
    ] {
        assert_eq!(heard(controls, script), expected, "{script}");
    }
}

#[test]
fn a_spin_box_repeats_while_it_is_held_and_stops_at_its_limit() {
    let spin_box = "GUI SpinBox 1, 0, 0, 120, 20, , , 0.1, -0.25, 50";
    assert_eq!(
        heard(spin_box, "{press 110,10}{wait 650}{release}"),
        "D1 D1 D1 U1=0.3"
    );
    assert_eq!(
        heard(spin_box, "{press 10,10}{wait 3000}{release}"),
        "D1 D1 D1 U1=-0.2"
    );
    assert_eq!(heard(spin_box, "{click 60,10}"), "D0 U0");
}

#[test]
fn a_slider_follows_a_drag_and_snaps_to_its_steps() {
    let program = "GUI Slider 1, 0, 0, 120, 20, , , 0, 10, 2 : GUI Slider 2, 200, 0, 20, 120
        Do
          If CtrlVal(1) + CtrlVal(2) <> last Then last = CtrlVal(1) + CtrlVal(2) : Print last;
          Pause 5
        Loop Until Timer > 1000";
    let script = "{press 45,10}{wait 100}{drag 300,200}{wait 100}{drag 0,0}{release}{wait 100}\
                  {click 210,35}";
    assert_eq!(printed(program, script), "4 10 0 75");
}

#[test]
fn a_list_scrolls_chooses_and_can_be_dismissed() {
    let list = "Dim a$(9) : GUI ListBox 1, a$(), 0, 0, 100, 20, , , 3";
    for (script, expected) in [
        ("{click 50,70}", "D1 U1=1"),
        (
            "{click 50,110}{click 50,110}{click 50,30}{click 50,90}",
            "D1 U1=3",
        ),
        (
            "{press 50,110}{wait 2000}{release}{wait 100}{click 50,90}",
            "D1 U1=9",
        ),
        ("{click 200,200}", "D1 U1=0"),
    ] {
        assert_eq!(
            heard(list, &format!("{{click 50,10}}{script}")),
            expected,
            "{script}"
        );
    }
}

#[test]
fn a_list_shows_its_array_as_it_is_now() {
    let workspace = Workspace::new();
    let list = "GUI ListBox 1, a$(), 0, 0, 100, 20";
    let changed = format!("Dim a$(1) : {list} : a$(0) = \"new\" : GUI Redraw 1");
    let first = format!("Dim a$(1) : a$(0) = \"new\" : {list}");
    let erased = format!("{first} : Erase a$ : GUI Redraw 1");
    let [changed, first, erased] = [changed, first, erased].map(|it| picture(&workspace, &it, &[]));
    assert!(changed == first && erased != first);
}

#[test]
fn a_text_box_takes_what_is_typed_on_its_keyboard() {
    let text_box =
        "GUI TextBox 1, 0, 0, 100, 20 : CtrlVal(1) = \"old\" : GUI Button 2, \"\", 0, 30";
    for (keys, expected) in [("H^IX< &Q^Z>", "Hi 1["), ("AB!", "old"), ("<>", "")] {
        // The button is out of reach while the keyboard is up.
        let script = format!("{{click 9,9}}{{click 9,39}}{}", on_keyboard(keys));
        assert_eq!(heard(text_box, &script), format!("D1 U1={expected}"));
    }
}

#[test]
fn a_number_box_takes_signs_points_and_exponents() {
    let number_box = "GUI NumberBox 1, 0, 0, 60, 20 : CtrlVal(1) = 7";
    for (keys, expected) in [
        ("A512A15E", "-12.5"),
        ("2A63E", "2000"),
        ("123A77A4E", "14"),
        ("12A89E", "9"),
        ("5A0", "7"),
        ("E", "0"),
    ] {
        let script = format!("{{click 9,9}}{}", on_number_pad(keys));
        assert_eq!(
            heard(number_box, &script),
            format!("D1 U1={expected}"),
            "{keys}"
        );
    }
}

#[test]
fn a_format_box_takes_only_what_fits() {
    for (format, keys, expected) in [
        ("DATE1", "432113124", "31/11/24"),
        ("TIME1", "2436859", "23:59"),
        ("TIME3", "0097455", "09:45 PM"),
        ("TIME1", "12AA0830", "08:30"),
        ("LONG1", "187900005", "179` 00' 00\" W"),
        ("ANGLE1", "12345", "123` 45'"),
        ("\"($)+s9d\"", "53", "$-3"),
        ("TIME1", "12E", ""),
    ] {
        let format_box = format!("GUI FormatBox 1, {format}, 0, 0, 70, 20");
        let script = format!("{{click 9,9}}{}", on_number_pad(keys));
        assert_eq!(
            heard(&format_box, &script),
            format!("D1 U1={expected}"),
            "{keys}"
        );
    }
}

#[test]
fn a_handler_may_fill_or_cancel_the_keypad_that_its_touch_opens() {
    let program = "GUI TextBox 1, 0, 0, 100, 20 : GUI NumberBox 2, 0, 30 : CtrlVal(1) = \"A\"
        GUI Interrupt Down : Pause 2000 : Print CtrlVal(1); CtrlVal(2)
        Sub Down
          If Touch(Ref) = 1 Then CtrlVal(1) = CtrlVal(1) Else GUI NumberBox Cancel
        End Sub";
    let script = format!("{{click 9,39}}{{click 9,9}}{}", on_keyboard("B>"));
    assert_eq!(printed(program, &script), "AB 0");
}

#[test]
fn a_keypad_leaves_the_controls_as_they_were() {
    let workspace = Workspace::new();
    let program = "GUI TextBox 1, 0, 0, 100, 20 : GUI Button 2, \"B\", 100, 200, 80, 40, 0, 255
        Pause 3000";
    let open = "{wait 100}{click 9,9}";
    let closed = format!("{open}{}", on_keyboard("WWWWWWWWWWWWW!"));
    let untouched = picture(&workspace, program, &[]);
    assert!(picture(&workspace, program, &["--keys", open]) != untouched);
    assert!(
        picture(
            &workspace,
            &program.replace("3000", "4000"),
            &["--keys", &closed]
        ) == untouched
    );
}

#[test]
fn changing_the_page_lets_go_of_the_button_that_did_it() {
    let program = "GUI Button 1, \"\", 0, 0, 50, 50 : GUI Setup 2 : GUI Switch 2, \"\", 0, 0
        GUI Interrupt Down, Up : Pause 1000
        Sub Down : GUI Page 2 : End Sub
        Sub Up : Print Touch(LastRef); CtrlVal(1); CtrlVal(2); : End Sub";
    assert_eq!(printed(program, "{click 9,9}{click 9,9}"), "0 0 0 2 0 1");
}

#[test]
fn an_led_flashes_for_as_long_as_it_is_told() {
    let program = "GUI LED 1, \"\", 20, 20, 10, &HC800 : CtrlVal(1) = 300
        Do : Loop While CtrlVal(1)
        Print Int(Timer); \" \"; Hex$(Pixel(20, 20))";
    assert_eq!(printed(program, ""), "300 4600");
}

#[test]
fn a_message_box_waits_for_a_button_while_timers_run() {
    let program = "SetTick 100, Tick
        For i = 1 To 2 : Print MsgBox(\"Save?\", \"Yes\", \"No\"); ticks; Pixel(110, 175); : Next
        Sub Tick : Inc ticks : End Sub";
    let script = "{wait 50}{click 5,5}{click 190,175}{click 130,175}";
    assert_eq!(printed(program, script), "2 4 0 1 6 0");
}

#[test]
fn a_message_box_can_be_answered_from_a_handler() {
    let program = "GUI Button 1, \"\", 0, 0, 50, 50 : GUI Interrupt Down, Up : Pause 1000
        Sub Down : If Touch(Ref) Then Print MsgBox(\"?\", \"OK\"); CtrlVal(1);
        End Sub
        Sub Up : Print \" up\"; Touch(LastRef); : End Sub";
    assert_eq!(printed(program, "{click 9,9}{click 160,175}"), "1 0 up 0");
}

#[test]
fn a_run_that_nothing_can_touch_says_so() {
    let workspace = Workspace::new();
    let result = workspace.run(
        "On Error Ignore\nDo : x = MsgBox(\"?\", \"OK\") : Loop",
        &[],
        "",
    );
    assert_eq!(result.status, Some(1));
    assert!(
        result.errors.contains("Nothing can answer MSGBOX"),
        "{result:?}"
    );
    for wait in [
        "Do : Loop Until Touch(Down) Or Timer > 5000",
        "GUI Interrupt H : Pause 5000",
    ] {
        let program = format!("{wait}\nSub H : End Sub");
        let errors = workspace.run(&program, &["--virtual-time"], "").errors;
        assert_eq!(errors.matches("looks for a touch").count(), 1, "{errors}");
        let scripted = workspace.run(&program, &["--virtual-time", "--keys", "{wait 4000}a"], "");
        assert!(
            !scripted.errors.contains("looks for a touch"),
            "{scripted:?}"
        );
    }
}

#[test]
fn touch_gives_the_place_of_a_press_and_of_a_drag() {
    let program = "Print Touch(X); Touch(Up); \" \"; MM.Info(Touch);
        Do : Loop Until Touch(Down) : Print Touch(X); Touch(Y); Touch(XN 0); Touch(YN 1); Touch(X2);
        Do : Loop While Touch(X) = 10 : Print Touch(X); Touch(Y);
        Do : Loop Until Touch(Up) : Print Touch(LastX); Touch(LastY); Int(Timer)";
    let script = "{press 10,20}{wait 100}{drag 999,30}{wait 100}{release}";
    assert_eq!(
        printed(program, script),
        "-1 1 Ready 10 20 1 20-1 319 30 10 20 300"
    );
}

#[test]
fn gestures_are_each_reported_once() {
    let program = "Pause 2000
        For i = 1 To 2 : Print Touch(Tap); Touch(DTap); Touch(Hold); Touch(SwL); Touch(Swipe); : Next";
    for (script, expected) in [
        ("{click 9,9}", "1 0 0 0 0"),
        ("{click 9,9}{click 19,9}", "1 1 0 0 0"),
        ("{press 9,9}", "0 0 1 0 0"),
        ("{press 200,9}{drag 100,30}{release}", "0 0 0 1 0"),
        ("{press 9,9}{drag 30,100}{release}", "0 0 0 0 4"),
        ("{press 9,9}{drag 30,100}{wait 700}{release}", "0 0 0 0 0"),
    ] {
        assert_eq!(
            printed(program, script),
            format!("{expected} 0 0 0 0 0"),
            "{script}"
        );
    }
}

#[test]
fn the_mouse_has_three_buttons_a_wheel_and_an_interrupt() {
    let program = "Mouse Set 2, 5, 6, 10 : Show : Mouse Interrupt Enable 2, Show : Pause 1000
        Mouse Interrupt Disable 2 : Pause 1000 : Print Device(Mouse 1, X)
        Sub Show
          Print Device(Mouse 2, X); Device(Mouse 2, Y); Device(Mouse 2, B); Device(Mouse 2, R);
          Print Device(Mouse 2, W); Device(Mouse 2, D); \",\";
        End Sub";
    let script = "{wheel -3}{right-press 7,8}{middle-press 7,8}{wait 200}{click 1,2}{press 1,2}\
                  {wait 900}{release}";
    assert_eq!(
        printed(program, script),
        "5 6 0 0 10 0, 7 8 2 1 7 0, 7 8 6 1 7 0, 1 2 7 1 7 0, 1 2 6 1 7 0, 1 2 7 1 7 1, 0"
    );
}

#[test]
fn the_cursor_floats_over_the_picture_and_can_follow_the_mouse() {
    let workspace = Workspace::new();
    workspace.write("dot.spr", "' A dot beside a gap\n2, 1, 1, 0\n 4\n");
    let start = "GUI Cursor On 1, 50, 60, RGB(green) : Box 0, 0, 320, 320, 0, , 9";
    let colour_at = |more: &str, x, y| {
        let program = format!("{start} : {more} : Pause 500");
        picture(
            &workspace,
            &program,
            &["--keys", "{wait 100}{move 100,110}"],
        )
        .get(x, y)
    };
    assert_eq!(colour_at("", 57, 60), Some(0x00_FF00));
    assert_eq!(colour_at("GUI Cursor Hide", 50, 60), Some(9));
    assert_eq!(colour_at("GUI Cursor Link Mouse", 50, 60), Some(9));
    assert_eq!(
        colour_at("GUI Cursor Link Mouse", 100, 110),
        Some(0x00_FF00)
    );
    assert_eq!(
        colour_at("GUI Cursor Load \"dot\"", 50, 60),
        Some(0xFF_0000)
    );
    assert_eq!(colour_at("GUI Cursor Load \"dot\"", 49, 60), Some(9));
}

#[test]
fn a_button_on_a_pin_clicks_at_the_cursor() {
    let workspace = Workspace::new();
    workspace.write("button.txt", "200 GP2 0\n300 GP2 Z\n");
    let program = format!(
        "Option Console Serial : GUI Switch 1, \"\", 0, 0 : GUI Cursor 9, 9 : GUI Click Pin GP2{HANDLERS}"
    );
    let output = workspace.output(&program, &["--virtual-time", "--pins", "button.txt"]);
    assert_eq!(output.trim(), "D1 U1=1");
}

#[test]
fn a_control_costs_a_board_what_it_draws() {
    let program = "Option Console Serial
        t = Timer : GUI Button 1, \"\", 0, 0, 20, 20 : small = Timer - t
        t = Timer : GUI Button 2, \"\", 0, 0, 300, 300 : large = Timer - t
        t = Timer : CtrlVal(2) = 0 : Print large > 5 * small; Timer - t < small";
    let flags = ["--virtual-time", "--pace", "board", "--board", "picocalc"];
    assert_eq!(Workspace::new().output(program, &flags), " 1 1\n");
}

#[test]
fn random_touches_give_the_same_picture_in_every_tier() {
    let program = include_str!("../../fuzz/src/controls.bas");
    let workspace = Workspace::new();
    for seed in 0..3 {
        let mut random = SplitMix64::new(seed);
        let mut script = String::new();
        for _ in 0..60 {
            let verb = ["click", "click", "press", "drag"][random.bits() as usize % 4];
            let x = random.bits() % 330;
            let y = random.bits() % 330;
            script += &format!("{{wait {}}}{{{verb} {x},{y}}}", random.bits() % 150);
        }
        let flags = ["--keys", &script, "--stop-after", "12000"];
        let pictures = TIERS.map(|tier| picture(&workspace, program, &[tier, &flags].concat()));
        assert!(pictures.iter().all(|each| *each == pictures[0]), "{script}");
    }
}

#[test]
fn check_knows_which_builds_have_controls() {
    let workspace = Workspace::new();
    let program = "GUI Bitmap 0, 0, 1 : GUI Cursor On\nGUI Area 1, 0, 0\nPrint Touch(X)\n\
                   Print Touch(Ref)\nPrint Touch(Tap)\nPrint Click(X)\nPrint Click(LastX)\n";
    workspace.write("main.bas", program);
    for (board, lacking) in [
        ("pico", ""),
        ("vgarp2350", ""),
        ("vgausb", "GUI AREA, TOUCH(REF), TOUCH(TAP), CLICK(LASTX)"),
        (
            "vga",
            "GUI AREA, TOUCH(X), TOUCH(REF), TOUCH(TAP), CLICK(X), CLICK(LASTX)",
        ),
        (
            "web",
            "GUI CURSOR, GUI AREA, TOUCH(REF), TOUCH(TAP), CLICK(X), CLICK(LASTX)",
        ),
    ] {
        let result = finish(
            workspace
                .hotline()
                .args(["check", "main.bas", "--board", board]),
            b"",
        );
        let report = result.output + &result.errors;
        let found = report
            .lines()
            .filter_map(|line| line.split_once(" has no "));
        let found: Vec<&str> = found
            .map(|(_, words)| words.split(" [").next().unwrap())
            .collect();
        assert_eq!(found.join(", "), lacking, "{report}");
    }
}

#[test]
fn the_next_program_starts_without_controls_handlers_or_a_touch() {
    let workspace = Workspace::new();
    workspace.write(
        "next.bas",
        "GUI Area 1, 0, 0 : Interrupt : Print Touch(Down); Touch(Ref)",
    );
    let program = "GUI Area 1, 0, 0 : GUI Click Down : Interrupt Old : Run \"next\"
        Sub Old : Print \"old\" : End Sub";
    assert_eq!(workspace.output(program, &[]), " 0 0\n");
}

#[test]
fn a_long_wait_in_virtual_time_is_not_taken_in_small_steps() {
    let program = "Option Console Serial : GUI Click Pin GP2 : Print MsgBox(\"?\", \"OK\")";
    let flags = [
        "--virtual-time",
        "--keys",
        "{wait 9000000000000}{click 160,175}",
    ];
    assert_eq!(Workspace::new().output(program, &flags), " 1\n");
}
