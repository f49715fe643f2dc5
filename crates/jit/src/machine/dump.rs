//! Prints what is generated, as `HOTLINE_DUMP` asks: any of `ir`, `optimised` and `code`, with commas.

use hotline_ir::{Function, FunctionId};
use std::fmt::Display;
use std::io::Write;
use std::sync::LazyLock;

static WANTED: LazyLock<String> =
    LazyLock::new(|| std::env::var("HOTLINE_DUMP").unwrap_or_default());

pub fn is_wanted(stage: &str) -> bool {
    !WANTED.is_empty() && WANTED.split(',').any(|wanted| wanted.trim() == stage)
}

pub fn dump(stage: &str, title: impl Display, text: impl Display) {
    if is_wanted(stage) {
        // A closed standard error is no reason to stop the program.
        let _ = std::io::stderr().write_all(format!("; {stage} of {title}\n{text}\n").as_bytes());
    }
}

pub fn dump_ir(id: FunctionId, purpose: &str, function: &Function) {
    dump("ir", format_args!("f{} for {purpose}", id.0), function);
}
