//! Tests the debug adapter. `editors/vscode/test` does so with a client that is not ours.

use super::peer::Peer;
use crate::support::Workspace;
use serde_json::{Value, json};

pub struct Debugger {
    peer: Peer,
    workspace: Workspace,
    requests: u32,
}

impl Debugger {
    pub fn start(program: &str, display: Option<&str>) -> Self {
        let workspace = Workspace::new();
        workspace.write("main.bas", program);
        let mut command = workspace.hotline();
        command
            .arg("dap")
            .envs(display.map(|name| ("DISPLAY", name)));
        let mut debugger = Self {
            peer: Peer::start(&mut command),
            workspace,
            requests: 0,
        };
        debugger.request("initialize", json!({ "adapterID": "hotline" }));
        debugger.event("initialized");
        debugger
    }

    fn stopped_at(program: &str, line: u32) -> Self {
        let mut debugger = Self::start(program, None);
        debugger.set_breakpoints("main.bas", json!([{ "line": line }]));
        debugger.launch(json!({}));
        assert!(debugger.stop().starts_with("breakpoint"));
        debugger
    }

    /// Returns the body of the response, or else the message of its failure.
    pub fn request(&mut self, command: &str, arguments: Value) -> Value {
        self.requests += 1;
        let number = self.requests;
        self.peer.send(
            json!({ "seq": number, "type": "request", "command": command, "arguments": arguments }),
        );
        let response = self.peer.wait_for(|it| it["request_seq"] == number);
        response[if response["success"] == true {
            "body"
        } else {
            "message"
        }]
        .clone()
    }

    pub fn event(&mut self, name: &str) -> Value {
        self.peer.wait_for(|it| it["event"] == name)["body"].clone()
    }

    pub fn launch(&mut self, mut arguments: Value) {
        arguments["program"] = json!(self.workspace.path("main.bas"));
        assert_eq!(self.request("launch", arguments), json!({}));
        self.request("configurationDone", json!({}));
    }

    pub fn set_breakpoints(&mut self, name: &str, breakpoints: Value) -> Value {
        let source = json!({ "path": self.workspace.path(name) });
        self.request(
            "setBreakpoints",
            json!({ "source": source, "breakpoints": breakpoints }),
        )["breakpoints"]
            .clone()
    }

    /// Waits for a stop. Returns its reason, and the name and the line of each call.
    pub fn stop(&mut self) -> String {
        let mut stop = self.event("stopped")["reason"].as_str().unwrap().to_owned();
        let trace = self.request("stackTrace", json!({ "threadId": 1 }));
        for frame in trace["stackFrames"].as_array().unwrap() {
            let name = frame["name"]
                .as_str()
                .unwrap()
                .replace("(main program)", "");
            stop += &format!(" {name}:{}", frame["line"]);
        }
        stop
    }

    pub fn step(&mut self, command: &str) -> String {
        self.request(command, json!({ "threadId": 1 }));
        self.stop()
    }

    fn evaluate(&mut self, expression: &str, context: &str) -> String {
        let answer = self.request(
            "evaluate",
            json!({ "expression": expression, "context": context }),
        );
        answer
            .get("result")
            .unwrap_or(&answer)
            .as_str()
            .unwrap()
            .into()
    }

    /// Returns the parts of a scope or a variable as `name=value`, and as they came.
    fn parts(&mut self, whole: &Value) -> (String, Value) {
        let listed = self.request(
            "variables",
            json!({ "variablesReference": whole["variablesReference"] }),
        );
        let show = |it: &Value| {
            format!(
                "{}={}",
                it["name"].as_str().unwrap(),
                it["value"].as_str().unwrap()
            )
        };
        let shown: Vec<String> = listed["variables"]
            .as_array()
            .unwrap()
            .iter()
            .map(show)
            .collect();
        (shown.join(" "), listed["variables"].clone())
    }

    /// Waits for the end, and returns the exit status and all the output.
    fn end(&mut self) -> (Value, String) {
        let status = self.event("exited")["exitCode"].clone();
        self.event("terminated");
        let output = self
            .peer
            .unclaimed
            .iter()
            .filter_map(|it| it["body"]["output"].as_str());
        let output = output.collect();
        self.request("disconnect", json!({}));
        assert_eq!(self.peer.child.wait().unwrap().code(), Some(0));
        (status, output)
    }

    fn continue_to_end(&mut self) -> (Value, String) {
        self.request("continue", json!({ "threadId": 1 }));
        self.end()
    }
}

const CALLS: &str = "\
x = Twice(1) + Twice(Twice(2)) : Print x
For i = 1 To 2 : Next
If x Then
  Gosub far
Else
  Print \"no\"
EndIf
Print MM.CmdLine$ : End
far: Return
Function Twice(n)
  Twice = 2 * n
End Function
";

#[test]
fn steps_go_in_over_and_out() {
    let mut debugger = Debugger::start(CALLS, None);
    debugger.launch(json!({ "stopOnEntry": true, "args": ["a", "b"] }));
    assert_eq!(debugger.stop(), "entry :1");
    for (command, stop) in [
        ("stepIn", "step Twice:11 :1"),
        ("next", "step Twice:12 :1"),
        ("stepIn", "step Twice:11 :1"),
        ("stepOut", "step :1"),
        ("next", "step :2"),
        ("next", "step :2"),
        ("next", "step :3"),
        ("next", "step :4"),
        ("stepIn", "step (GOSUB):9 :4"),
        ("next", "step :8"),
    ] {
        assert_eq!(debugger.step(command), stop);
    }
    assert_eq!(debugger.continue_to_end(), (json!(0), " 10\na b\n".into()));
}

#[test]
fn breakpoints_have_conditions_and_reach_hot_code_in_included_files() {
    let program = "Option TraceCache On\nOption Profiling On\n#Include \"lib/a.inc\"\nFor i = 1 To 9000 : Add i : Next\n' end";
    let mut debugger = Debugger::start(program, None);
    debugger.workspace.write(
        "lib/a.inc",
        "Sub Add n\n  ' sums\n  u = n\n  t = t + n\nEnd Sub",
    );
    let set = debugger.set_breakpoints(
        "lib/a.inc",
        json!([{ "line": 1, "condition": "n = 1" }, { "line": 4, "condition": "n = 8000" }]),
    );
    assert_eq!(
        (&set[0]["line"], &set[0]["verified"]),
        (&json!(3), &json!(true))
    );
    assert_eq!(
        debugger.set_breakpoints("main.bas", json!([{ "line": 5 }]))[0]["verified"],
        false
    );
    debugger.launch(json!({}));
    assert_eq!(debugger.stop(), "breakpoint Add:3 :4");
    assert_eq!(debugger.step("continue"), "breakpoint Add:4 :4");
    assert_eq!(debugger.evaluate("t", "watch"), "31996000");
    let trace = debugger.request("stackTrace", json!({ "threadId": 1, "levels": 1 }));
    assert_eq!(trace["stackFrames"][0]["source"]["name"], "a.inc");
    debugger.set_breakpoints("lib/a.inc", json!([{ "line": 3, "condition": "typo" }]));
    assert_eq!(debugger.step("continue"), "breakpoint Add:3 :4");
    debugger.set_breakpoints("lib/a.inc", json!([]));
    assert!(
        debugger
            .continue_to_end()
            .1
            .contains("The condition typo failed: Cannot find TYPO")
    );
}

#[test]
fn variables_are_listed_and_set() {
    let program = "Option Base 1\nType pt\n x As Integer\n tag(2) As String\nEnd Type\n\
        Dim p(2) As pt, grid(2, 2), s$ = \"a\" + Chr$(13) : Const k = 1.5\nShow grid(), s$\n\
        Sub Show g(), t$\n Local n% = 3\n Print n%; g(2, 1); t$; p(2).tag(1)\nEnd Sub";
    let mut debugger = Debugger::stopped_at(program, 10);
    let scopes = debugger.request("scopes", json!({ "frameId": 2 }))["scopes"].clone();
    let (shown, locals) = debugger.parts(&scopes[0]);
    assert_eq!(shown, "g=Float(2, 2) t$=\"a\" + Chr$(13) n%=3");
    assert_eq!(
        debugger.parts(&locals[0]).0,
        "(1, 1)=0 (2, 1)=0 (1, 2)=0 (2, 2)=0"
    );
    let (shown, globals) = debugger.parts(&scopes[1]);
    assert_eq!(shown, "grid=Float(2, 2) k=1.5 p=pt(2) s$=\"a\" + Chr$(13)");
    let elements = debugger.parts(&globals[2]).1;
    let (shown, members) = debugger.parts(&elements[1]);
    assert_eq!(shown, "x=0 tag=String(2)");
    let mut set = |whole: &Value, name: &str, value: &str| {
        let arguments = json!({ "variablesReference": whole["variablesReference"], "name": name, "value": value });
        let answer = debugger.request("setVariable", arguments);
        answer.get("value").unwrap_or(&answer).clone()
    };
    assert_eq!(set(&scopes[0], "n%", "n% * 1.4"), "4");
    assert_eq!(set(&locals[0], "(2, 1)", "7"), "7");
    assert_eq!(set(&members[1], "(1)", "\"z\""), "\"z\"");
    assert_eq!(set(&scopes[1], "k", "2"), "Cannot change a constant");
    assert_eq!(set(&scopes[0], "n%", "\"a\""), "Expected a number");
    debugger.request(
        "setExpression",
        json!({ "expression": "s$", "value": "\"b\"" }),
    );
    assert_eq!(debugger.continue_to_end().1, " 4 7bz\n");
}

#[test]
fn evaluation_does_not_disturb_the_program() {
    let program = "x = 2 : On Error Skip 3 : Inner\nDim fresh : Print x; MM.Errno\n\
        Sub Inner\n x = 1 / 0\nEnd Sub\nFunction Sq(n)\n Sq = n * n\nEnd Function\nFunction Never()\n Do : Loop\nEnd Function";
    let mut debugger = Debugger::stopped_at(program, 4);
    assert_eq!(debugger.evaluate("Sq(x + 1)", "watch"), "9");
    assert_eq!(debugger.evaluate("fresh + 1", "watch"), "Cannot find FRESH");
    assert_eq!(debugger.evaluate("x / 0", "watch"), "Divide by zero");
    assert_eq!(debugger.evaluate("x = 5", "watch"), "0");
    assert_eq!(
        debugger.evaluate("Sq(2)", "hover"),
        "Sq(2) is not a variable"
    );
    assert_eq!(debugger.evaluate("Never()", "watch"), "It takes too long");
    let from_outside = debugger.request("evaluate", json!({ "expression": "Sq(2)", "frameId": 1 }));
    assert_eq!(
        from_outside,
        "Routines can be called only from the innermost call"
    );
    debugger.evaluate("x = 5", "repl");
    debugger.evaluate("? \"x is\"; x", "repl");
    assert_eq!(debugger.continue_to_end().1, "x is 5\n 5 16\n");
}

#[test]
fn an_error_stops_where_it_happens() {
    let program = "On Error Skip : x = 1 / 0\nDown 2\nSub Down n\n If n Then Down n - 1\n Print 1 / n\nEnd Sub";
    let mut debugger = Debugger::start(program, None);
    debugger.launch(json!({}));
    assert_eq!(debugger.stop(), "exception Down:5 Down:4 Down:4 :2");
    assert_eq!(
        debugger.request("exceptionInfo", json!({}))["description"],
        "Divide by zero"
    );
    assert_eq!(
        debugger.request("evaluate", json!({ "expression": "n", "frameId": 2 }))["result"],
        "2"
    );
    let (status, output) = debugger.continue_to_end();
    assert_eq!(status, 1);
    assert!(output.contains("main.bas:5:"), "{output}");

    let mut debugger = Debugger::start(program, None);
    debugger.request("setExceptionBreakpoints", json!({ "filters": ["ignored"] }));
    debugger.launch(json!({}));
    assert_eq!(debugger.stop(), "exception :1");
    assert_eq!(debugger.continue_to_end().0, 1);
}

#[test]
fn a_program_can_be_paused_whatever_it_is_doing() {
    for busy in [
        "Do : Loop",
        "Pause 1e7",
        "Input a",
        "Line Input a$",
        "Do : Loop Until Inkey$ <> \"\"",
    ] {
        let mut debugger = Debugger::start(&format!("Print \"go\"\n{busy}"), None);
        debugger.launch(json!({}));
        debugger.event("output");
        assert_eq!(debugger.step("pause"), "pause :2", "{busy}");
        debugger.request("continue", json!({}));
        debugger.request("terminate", json!({}));
        assert_eq!(debugger.end().0, 130);
    }
}

#[test]
fn what_is_typed_while_it_runs_is_the_programs_input() {
    let mut debugger = Debugger::start("Input \"Age\"; a\nPrint a + 1", None);
    debugger.launch(json!({}));
    assert_eq!(debugger.event("output")["output"], "Age? ");
    assert_eq!(debugger.step("pause"), "pause :1");
    debugger.request("continue", json!({}));
    debugger.evaluate("41", "repl");
    assert!(debugger.end().1.ends_with(" 42\n"));
}

#[test]
fn the_clock_stands_still_while_it_is_stopped() {
    let program =
        "SetTick 50, Tick\nt = Timer\nDo : Loop Until ticks\nEnd\nSub Tick\n ticks = 1\nEnd Sub";
    let mut debugger = Debugger::stopped_at(program, 2);
    let before = debugger.evaluate("Timer", "watch");
    std::thread::sleep(std::time::Duration::from_millis(100));
    assert_eq!(debugger.evaluate("Timer", "watch"), before);
    // The tick's alarm has rung in the meantime, and must be set again.
    debugger.set_breakpoints("main.bas", json!([{ "line": 6 }]));
    assert!(debugger.step("continue").starts_with("breakpoint Tick:6 :"));
    assert_eq!(debugger.continue_to_end().0, 0);
}

#[test]
fn breakpoints_follow_a_run_into_another_program() {
    let mut debugger = Debugger::start("Run \"next\"", None);
    debugger.workspace.write("next.bas", "Print 1\nPrint 2");
    debugger.set_breakpoints("next.bas", json!([{ "line": 2 }]));
    debugger.launch(json!({ "flags": ["--board", "picocalc"] }));
    assert_eq!(debugger.stop(), "breakpoint :2");
}

#[test]
fn a_launch_that_cannot_work_says_why() {
    for (arguments, message) in [
        (json!({}), "missing field `program`"),
        (json!({ "program": "gone.bas" }), "cannot read gone.bas"),
        (json!({ "program": "a.paw" }), "only MMBasic"),
        (
            json!({ "program": "main.bas", "flags": ["--nonsense"] }),
            "--nonsense",
        ),
        (json!({ "program": "main.bas" }), "main.bas:3:"),
    ] {
        let mut debugger = Debugger::start("Sub a\nEnd Sub\nSub a\nEnd Sub", None);
        let answer = debugger.request("launch", arguments);
        assert!(
            answer.as_str().is_some_and(|it| it.contains(message)),
            "{answer}"
        );
    }
}

#[test]
fn the_adapter_ends_with_its_client() {
    for arguments in [
        json!({}),
        json!({ "stopOnEntry": true }),
        json!({ "noDebug": true }),
    ] {
        let mut debugger = Debugger::start("Do : Loop", None);
        debugger.launch(arguments);
        drop(debugger.peer.child.stdin.take());
        assert_eq!(debugger.peer.child.wait().unwrap().code(), Some(0));
    }
}
