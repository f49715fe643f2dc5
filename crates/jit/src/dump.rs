//! Prints the stages that `HOTLINE_DUMP` lists, with commas: any of `ir`, `optimised` and `code`.

use hotline_host::system;
use hotline_ir::{Function, FunctionId};
use std::fmt::Display;
use std::sync::LazyLock;

static WANTED: LazyLock<String> = LazyLock::new(|| {
    let value = system::variable("HOTLINE_DUMP").unwrap_or_default();
    value.into_string().unwrap_or_default()
});

#[derive(Clone, Copy)]
pub enum Stage {
    Ir,
    Optimised,
    Code,
}

impl Stage {
    fn name(self) -> &'static str {
        match self {
            Self::Ir => "ir",
            Self::Optimised => "optimised",
            Self::Code => "code",
        }
    }

    pub fn is_wanted(self) -> bool {
        !WANTED.is_empty() && WANTED.split(',').any(|wanted| wanted.trim() == self.name())
    }
}

pub fn dump(stage: Stage, title: impl Display, text: impl Display) {
    if stage.is_wanted() {
        system::log(&format!("; {} of {title}\n{text}\n", stage.name()));
    }
}

pub fn dump_ir(id: FunctionId, purpose: &str, function: &Function) {
    dump(Stage::Ir, format_args!("f{} for {purpose}", id.0), function);
}
