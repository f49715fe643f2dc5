//! Prints what is generated, as `HOTLINE_DUMP` asks: any of `ir`, `optimised` and `code`, with commas.

use hotline_host::system;
use hotline_ir::{Function, FunctionId};
use std::fmt::Display;
use std::sync::LazyLock;

static WANTED: LazyLock<String> = LazyLock::new(|| {
    let value = system::variable("HOTLINE_DUMP").unwrap_or_default();
    value.into_string().unwrap_or_default()
});

pub fn is_wanted(stage: &str) -> bool {
    !WANTED.is_empty() && WANTED.split(',').any(|wanted| wanted.trim() == stage)
}

pub fn dump(stage: &str, title: impl Display, text: impl Display) {
    if is_wanted(stage) {
        system::log(&format!("; {stage} of {title}\n{text}\n"));
    }
}

pub fn dump_ir(id: FunctionId, purpose: &str, function: &Function) {
    dump("ir", format_args!("f{} for {purpose}", id.0), function);
}
