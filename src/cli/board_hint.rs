//! Names the `--board` that a program seems to be written for, after it has failed without it.

use hotline_board::Board;
use hotline_runtime::{Builtin, Role, Runtime, Stop};
use hotline_syntax::{ExpressionKind, Node, Span, Statement};

/// Returns advice, if another board may have kept the run from stopping as it did.
pub(super) fn after(runtime: &Runtime, stop: &Stop) -> Option<String> {
    let Stop::Error(fault) = stop else {
        return None;
    };
    if fault.is_out_of_room {
        return runtime.settings().board.map(more_room);
    }
    let failed = builtins_of(runtime, statement_at(runtime, fault.span?)?);
    let present = present_board(runtime)?;
    let is_lacking =
        |entry: &&&Builtin| !entry.builds.contains(present) && !entry.works_on_any_board;
    if let Some(lacking) = failed.iter().find(is_lacking) {
        let builds = present.firmware.builds().iter();
        let mut having = builds.filter(|board| lacking.builds.contains(board));
        let flag = having.next()?.flag();
        return Some(format!(
            "this statement is for another board; try --board {flag}"
        ));
    }
    if !failed
        .iter()
        .any(|entry| entry.role == Some(Role::RaisesError))
    {
        return None;
    }
    let flags: Vec<String> = named_boards(runtime, present)
        .iter()
        .map(|board| format!("--board {}", board.flag()))
        .collect();
    if flags.is_empty() {
        return None;
    }
    Some(format!(
        "the program asks which board it is on; if that is why it stopped, try {}",
        flags.join(" or ")
    ))
}

fn more_room(board: &Board) -> String {
    let is_larger = |other: &&Board| {
        other.video == board.video && other.edition == board.edition && other.heap > board.heap
    };
    match board.firmware.builds().iter().find(is_larger) {
        Some(larger) => format!(
            "this board has too little room; try --board {}",
            larger.flag()
        ),
        None => "this board has too little room; try a run without --board".into(),
    }
}

/// Returns the board that was named, or else the first whose screen is like the run's.
fn present_board(runtime: &Runtime) -> Option<&'static Board> {
    let has_monitor = runtime.screen().mode.number.is_some();
    let alike = runtime
        .firmware()
        .builds()
        .iter()
        .find(|board| board.has_monitor() == has_monitor);
    runtime.settings().board.or(alike)
}

/// Returns the innermost statement that a span is in.
fn statement_at(runtime: &Runtime, span: Span) -> Option<&Statement> {
    let statements = runtime.program().statements.iter();
    statements
        .filter(|statement| (statement.span.start..statement.span.end).contains(&span.start))
        .min_by_key(|statement| statement.span.end - statement.span.start)
}

fn builtins_of(runtime: &Runtime, statement: &Statement) -> Vec<&'static Builtin> {
    let mut entries = Vec::new();
    statement.visit(&mut |node| {
        if let Node::Builtin(call) = node {
            entries.push(runtime.library().get(call.builtin));
        }
    });
    entries
}

/// Returns a board for each other MM.DEVICE$ or MM.INFO(PLATFORM) that the program has in quotes.
fn named_boards(runtime: &Runtime, present: &Board) -> Vec<&'static Board> {
    let mut texts = Vec::new();
    for statement in &runtime.program().statements {
        statement.visit(&mut |node| {
            if let Node::Expression(expression) = node
                && let ExpressionKind::Text(_) = expression.kind
            {
                texts.push(runtime.program().source.readable(expression.span));
            }
        });
    }
    let mut seen = vec![
        String::new(),
        present.device(),
        present.platform().to_owned(),
    ];
    let mut boards = Vec::new();
    for board in present.firmware.builds() {
        for name in [board.device(), board.platform().to_owned()] {
            let is_named = texts
                .iter()
                .any(|text| text.trim_matches('"').eq_ignore_ascii_case(&name));
            if is_named && !seen.contains(&name) {
                seen.push(name);
                boards.push(board);
            }
        }
    }
    boards
}
