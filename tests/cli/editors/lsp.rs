//! Tests the language server. `editors/neovim/test.lua` does so with a client that is not ours.

use super::peer::Peer;
use crate::support::Workspace;
use serde_json::{Value, json};

struct Editor {
    peer: Peer,
    workspace: Workspace,
    requests: u32,
}

impl Editor {
    /// Starts in a folder that has these files.
    fn start(files: &[(&str, &str)]) -> Self {
        let workspace = Workspace::new();
        for (name, text) in files {
            workspace.write(name, text);
        }
        let mut editor = Self {
            peer: Peer::start(workspace.hotline().arg("lsp")),
            workspace,
            requests: 0,
        };
        editor.request(
            "initialize",
            json!({ "capabilities": {}, "rootUri": editor.uri("") }),
        );
        editor.notify("initialized", json!({}));
        editor
    }

    fn with_program(text: &str) -> Self {
        let mut editor = Self::start(&[]);
        editor.open("a.bas", text);
        editor
    }

    fn uri(&self, name: &str) -> String {
        let path = self.workspace.path("").canonicalize().unwrap().join(name);
        format!("file://{}", path.display())
    }

    fn notify(&mut self, method: &str, parameters: Value) {
        self.peer
            .send(json!({ "jsonrpc": "2.0", "method": method, "params": parameters }));
    }

    /// Returns the result, or else the message of the error.
    fn request(&mut self, method: &str, parameters: Value) -> Value {
        self.requests += 1;
        let id = self.requests;
        self.peer
            .send(json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": parameters }));
        let response = self.peer.wait_for(|it| it["id"] == id);
        response
            .get("error")
            .map_or(&response["result"], |error| &error["message"])
            .clone()
    }

    fn open(&mut self, name: &str, text: &str) {
        let document =
            json!({ "uri": self.uri(name), "languageId": "mmbasic", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    fn change(&mut self, name: &str, change: Value) {
        let document = json!({ "uri": self.uri(name), "version": 2 });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        );
    }

    fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        let uri = self.uri(name);
        let notice = self.peer.wait_for(|it| it["params"]["uri"] == uri);
        notice["params"]["diagnostics"].as_array().unwrap().clone()
    }

    fn ask(&mut self, feature: &str, name: &str, at: (u32, u32), mut parameters: Value) -> Value {
        parameters["textDocument"] = json!({ "uri": self.uri(name) });
        parameters["position"] = json!({ "line": at.0, "character": at.1 });
        self.request(&format!("textDocument/{feature}"), parameters)
    }

    /// Asks about the place that `|` marks in a program.
    fn ask_in(&mut self, feature: &str, marked: &str, parameters: Value) -> Value {
        self.change("a.bas", json!({ "text": marked.replace('|', "") }));
        let before = marked.split('|').next().unwrap();
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        self.ask(
            feature,
            "a.bas",
            (before.matches('\n').count() as u32, column as u32),
            parameters,
        )
    }
}

fn range(range: &Value) -> String {
    let (start, end) = (&range["start"], &range["end"]);
    format!(
        "{}:{}-{}",
        start["line"], start["character"], end["character"]
    )
}

fn places(locations: &Value) -> Vec<String> {
    let place = |it: &Value| {
        let name = it["uri"].as_str().unwrap().rsplit('/').next().unwrap();
        format!("{name} {}", range(&it["range"]))
    };
    let mut places: Vec<String> = locations.as_array().unwrap().iter().map(place).collect();
    places.sort();
    places
}

#[test]
fn findings_follow_the_text_and_count_utf16_units() {
    let mut editor = Editor::with_program("Option Explicit\nPrint \"😀é\"; totl\nDim total");
    let found = editor.diagnostics("a.bas");
    assert_eq!(range(&found[0]["range"]), "1:13-17");
    assert_eq!(
        (&found[0]["code"], &found[0]["severity"]),
        (&json!("undeclared"), &json!(1))
    );
    let at = json!({ "line": 1, "character": 16 });
    editor.change(
        "a.bas",
        json!({ "range": { "start": at, "end": at }, "text": "a" }),
    );
    assert_eq!(editor.diagnostics("a.bas").len(), 0);
}

#[test]
fn findings_are_for_the_board_of_the_project() {
    let mut editor = Editor::start(&[("hotline.toml", "board = \"picocalc\"")]);
    editor.open("unsaved.bas", "Mode 2");
    let found = editor.diagnostics("unsaved.bas");
    assert!(
        found[0]["message"]
            .as_str()
            .unwrap()
            .starts_with("PICOCALC has no MODE")
    );
    editor.workspace.write("hotline.toml", "board = \"none\"");
    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    let found = editor.diagnostics("unsaved.bas");
    assert!(
        found[0]["message"]
            .as_str()
            .unwrap()
            .contains("hotline.toml:1")
    );
}

#[test]
fn a_repair_is_a_quick_fix() {
    let mut editor = Editor::with_program("out$ = \"a\"\n");
    let found = editor.diagnostics("a.bas");
    let asked = json!({ "range": found[0]["range"], "context": { "diagnostics": found } });
    let actions = editor.ask("codeAction", "a.bas", (0, 0), asked);
    let edits = &actions[0]["edit"]["changes"][editor.uri("a.bas")];
    assert_eq!(actions[0]["kind"], "quickfix");
    assert_eq!(
        (range(&edits[0]["range"]), &edits[0]["newText"]),
        ("0:0-0".into(), &json!("Let "))
    );
}

#[test]
fn names_are_followed_across_includes_and_unsaved_text() {
    let mut editor = Editor::start(&[
        (
            "one.bas",
            "Option Explicit\nDim size\n#Include \"LIB/draw.inc\"\nPaint\n",
        ),
        (
            "two.bas",
            "Dim size\n#Include \"lib/draw.inc\"\nIf size Then Paint\n",
        ),
        ("lib/draw.inc", ""),
    ]);
    editor.open("lib/draw.inc", "\nSub Paint\n  Print size\nEnd Sub");
    assert_eq!(editor.diagnostics("lib/draw.inc").len(), 0);
    let found = editor.ask("definition", "one.bas", (3, 2), json!({}));
    assert_eq!(places(&found), ["draw.inc 1:4-9"]);
    let found = editor.ask("definition", "one.bas", (2, 12), json!({}));
    assert_eq!(found.as_array().map(Vec::len), Some(1));
    let with_definition = json!({ "context": { "includeDeclaration": true } });
    let found = editor.ask("references", "lib/draw.inc", (1, 9), with_definition);
    assert_eq!(
        places(&found),
        ["draw.inc 1:4-9", "one.bas 3:0-5", "two.bas 2:13-18"]
    );
    let renamed = editor.ask(
        "rename",
        "lib/draw.inc",
        (2, 9),
        json!({ "newName": "side" }),
    );
    assert_eq!(renamed["changes"].as_object().unwrap().len(), 3);
    let found = editor.request("workspace/symbol", json!({ "query": "pai" }));
    assert_eq!(found[0]["name"], "Paint");
    // Without the unsaved text, the program lacks its SUB.
    editor.open("one.bas", "#Include \"lib/draw.inc\"\nPaint\n");
    assert_eq!(editor.diagnostics("one.bas").len(), 0);
    let closed = json!({ "textDocument": { "uri": editor.uri("lib/draw.inc") } });
    editor.notify("textDocument/didClose", closed);
    assert_eq!(editor.diagnostics("one.bas").len(), 1);
}

#[test]
fn a_name_is_followed_into_every_program_that_shares_it() {
    let mut editor = Editor::start(&[
        ("two.bas", "#Include \"a.inc\"\n#Include \"b.inc\""),
        ("three.bas", "size = 3\n#Include \"b.inc\""),
        ("apart.bas", "size = 4"),
        ("a.inc", "Print size"),
        ("b.inc", "Inc size"),
    ]);
    editor.open("one.bas", "size = 1\n#Include \"a.inc\"");
    let with_definition = json!({ "context": { "includeDeclaration": true } });
    let found = editor.ask("references", "one.bas", (0, 0), with_definition);
    assert_eq!(
        places(&found),
        [
            "a.inc 0:6-10",
            "b.inc 0:4-8",
            "one.bas 0:0-4",
            "three.bas 0:0-4"
        ]
    );
    let renamed = editor.ask("rename", "one.bas", (0, 0), json!({ "newName": "side" }));
    assert_eq!(renamed["changes"].as_object().unwrap().len(), 4);
}

#[test]
fn a_library_is_a_part_of_its_program() {
    let mut editor = Editor::start(&[("tools.inc", "Sub Beep\nEnd Sub\n")]);
    editor.open("a.bas", "Library Load \"tools.inc\"\nBeep");
    let found = editor.ask("definition", "a.bas", (1, 1), json!({}));
    assert_eq!(places(&found), ["tools.inc 0:4-8"]);
}

#[test]
fn a_rename_that_could_change_the_program_is_refused() {
    let mut editor = Editor::with_program("");
    for (program, name, refusal) in [
        ("|a = 1 : b = 2", "B", "already used"),
        ("b = 1\nSub s |a\n Print b\nEnd Sub", "b", "already used"),
        ("|a = 1", "print", "keyword"),
        ("|a$ = \"\"", "mid", "keyword"),
        ("|a = 1", "1st", "starts with a letter"),
        ("|a% = 1", "b$", "suffix"),
        (
            "|a = 1 : Print Eval(\"a + 1\")",
            "b",
            "takes names from strings",
        ),
        ("|Print 1", "b", "no name"),
        ("|a = 1", "is", "keyword"),
        ("|a = 1", "_", "keyword"),
        ("|red = 1 : Read a$\nData red", "b", "READ it as text"),
        (
            "Dim s As String = \"a\" : Restore s\n|a: Data 1",
            "b",
            "from strings",
        ),
        (
            "Restore Choice(1, \"a\", \"\")\n|a: Data 1",
            "b",
            "from strings",
        ),
        (
            "Type |t\n x As Float\nEnd Type\n? Struct(SizeOf \"t\")",
            "b",
            "from strings",
        ),
        (
            "Type t\n |x As Float\nEnd Type\n? Struct(Offset \"t\", \"x\")",
            "b",
            "from strings",
        ),
    ] {
        let answer = editor.ask_in("rename", program, json!({ "newName": name }));
        assert!(
            answer.as_str().is_some_and(|it| it.contains(refusal)),
            "{program}: {answer}"
        );
    }
    for program in [
        "Const |k = 1 : Read n\nData k",
        "Restore a : Print \"a\"\n|a: Data 1",
    ] {
        let answer = editor.ask_in("rename", program, json!({ "newName": "b" }));
        assert!(
            answer["changes"][editor.uri("a.bas")][1].is_object(),
            "{program}: {answer}"
        );
    }
    let answer = editor.ask_in("rename", "a$| = a$", json!({ "newName": "b$" }));
    let edits = &answer["changes"][editor.uri("a.bas")];
    assert_eq!(
        (range(&edits[1]["range"]), &edits[1]["newText"]),
        ("0:5-6".into(), &json!("b"))
    );
}

#[test]
fn completion_offers_what_fits() {
    let mut editor = Editor::with_program("");
    let names = "Type pt\n ex As Float\nEnd Type\nDim p As pt, name$\ntop:\nSub Go(arg)\nEnd Sub\n";
    for (line, offered, absent) in [
        ("pri|", "Print", "Sin"),
        ("If x Then |", "Go", "arg"),
        ("x = (1 + si|", "Sin", "Print"),
        ("Print na|", "name$", "Go"),
        ("Sub Other(mine)\n x = m|\nEnd Sub", "mine", "arg"),
        ("Math |", "Scale", "Print"),
        ("Print MM.Info(|", "Cpuspeed", "Print"),
        ("Goto |", "top", "name$"),
        ("p.|", "ex", "Print"),
    ] {
        let items = editor.ask_in("completion", &format!("{names}{line}"), json!({}));
        let has = |label: &str| {
            items
                .as_array()
                .unwrap()
                .iter()
                .any(|it| it["label"] == label)
        };
        assert!(has(offered) && !has(absent), "{line}");
    }
    for line in ["' pri|", "Print \"pri|"] {
        assert_eq!(editor.ask_in("completion", line, json!({})), Value::Null);
    }
}

#[test]
fn signatures_mark_the_argument_that_is_being_typed() {
    let mut editor = Editor::with_program("");
    for (line, start, parameter) in [
        ("RBox 1, Max(2, 3), |", "RBOX", "width"),
        ("If a Then Print Left$(\"a,b\", |", "LEFT$(", "count%"),
        ("Math Scale |", "MATH SCALE", "source()"),
        (
            "x = Area(1, (2 + |\nFunction Area(w, h%)\nEnd Function",
            "Function Area(",
            "h%",
        ),
    ] {
        let help = editor.ask_in("signatureHelp", line, json!({}));
        let signature = &help["signatures"][help["activeSignature"].as_u64().unwrap() as usize];
        let label = signature["label"].as_str().unwrap();
        let ends =
            &signature["parameters"][help["activeParameter"].as_u64().unwrap() as usize]["label"];
        let marked = &label[ends[0].as_u64().unwrap() as usize..ends[1].as_u64().unwrap() as usize];
        assert!(label.starts_with(start), "{line}: {label}");
        assert!(marked.starts_with(parameter), "{marked} in {label}");
    }
}

#[test]
fn hover_explains_a_word_and_prices_its_line() {
    let mut editor = Editor::start(&[("hotline.toml", "board = \"pico\"")]);
    editor.open("a.bas", "");
    let mut hover = |text: &str| {
        let hover = editor.ask_in("hover", text, json!({}));
        hover["contents"]["value"]
            .as_str()
            .unwrap_or_default()
            .to_owned()
    };
    assert!(hover("Print S|in(1)").starts_with("```mmbasic\nSIN("));
    assert!(hover("Print Ti|mer").starts_with("```mmbasic\nTIMER\n"));
    assert!(hover("Ma|th Scale a(), 2, a()").starts_with("```mmbasic\nMATH SCALE"));
    assert!(
        hover("G|o\n' Moves on.\nSub Go\nEnd Sub")
            .starts_with("```mmbasic\nSub Go\n```\n\nMoves on.")
    );
    assert_eq!(hover("' Pri|nt"), "");
    let mut microseconds = |text: &str| {
        let hover = hover(text);
        assert!(hover.contains("on PICO with firmware 6.03"), "{hover}");
        hover
            .split("**")
            .nth(1)
            .unwrap()
            .trim_end_matches(" µs")
            .parse::<f64>()
            .unwrap()
    };
    let sum = microseconds("Dim a, b\n|a = b + b");
    // The firmware's measured 3,690 cycles take 18 µs at 200 MHz.
    assert!((14.0..23.0).contains(&sum), "{sum}");
    assert!(microseconds("Dim a, b\n|a = Sin(b) + b") > sum);
}

#[test]
fn the_outline_and_formatting_work_on_broken_text() {
    let mut editor = Editor::with_program("const k = 1\nsub a(\nif (\nend sub\nfunction f$()\n");
    let outline = editor.ask("documentSymbol", "a.bas", (0, 0), json!({}));
    let names: Vec<&Value> = outline
        .as_array()
        .unwrap()
        .iter()
        .map(|it| &it["name"])
        .collect();
    assert_eq!(names, ["k", "a", "f$"]);
    let options = json!({ "options": { "tabSize": 4, "insertSpaces": true } });
    let edits = editor.ask("formatting", "a.bas", (0, 0), options);
    assert_eq!(
        (range(&edits[2]["range"]), &edits[2]["newText"]),
        ("2:0-4".into(), &json!("    If ("))
    );
}

#[test]
fn no_place_in_a_half_typed_program_upsets_any_feature() {
    let program = "Type t\n x As Float\nEnd Type\n10 Dim p As t:é=\"😀\nSub s(a, _\n b) '\n/* c\n*/ p.x=f(.y,\r\n#Include \"";
    let mut editor = Editor::with_program("");
    let parameters = json!({ "newName": "n", "context": { "includeDeclaration": true } });
    for (offset, _) in program.char_indices() {
        for marked in [
            format!("{}|", &program[..offset]),
            format!("{}|{}", &program[..offset], &program[offset..]),
        ] {
            for feature in [
                "completion",
                "signatureHelp",
                "hover",
                "references",
                "rename",
                "documentSymbol",
            ] {
                let answer = editor.ask_in(feature, &marked, parameters.clone());
                assert_ne!(answer, "Hotline failed", "{feature} in {marked:?}");
            }
        }
    }
}

#[test]
fn bad_requests_get_errors_and_a_shutdown_is_clean() {
    let mut editor = Editor::start(&[]);
    assert_eq!(
        editor.request("no/such", json!({})),
        "no/such is not supported"
    );
    assert!(editor.request("textDocument/hover", json!({})).is_string());
    assert_eq!(
        editor.ask("hover", "gone.bas", (9, 9), json!({})),
        Value::Null
    );
    assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.peer.child.wait().unwrap().code(), Some(0));
}
