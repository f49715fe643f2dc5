//! The fuzz targets for MMBasic.

use crate::sandbox::{self, LIBRARY};
use hotline_advisor::check::{check, to_json};
use hotline_advisor::format::{Style, format};
use hotline_advisor::listing::Listing;
use hotline_advisor::symbols::occurrences;
use hotline_advisor::tune::{advise, watch};
use hotline_board::{BOARDS, Board};
use hotline_engine::{Engine, Tier, Tiering};
use hotline_runtime::Settings;
use hotline_syntax::{Program, Source, Span};
use std::path::Path;

/// Parses the input as a file that includes itself under any name, as a typed line, and for EVAL
/// and EXECUTE.
pub fn parse(bytes: &[u8]) {
    let mut includes = (0..3).map(|_| bytes.to_vec());
    let source = Source::decode(Path::new("a.bas"), bytes, &mut |_| {
        includes.next().ok_or("no file".into())
    });
    LIBRARY.with(|library| {
        to_json(&[check(source.clone(), library, Some(Board::DEFAULT))]);
        let Ok(mut program) = Program::prepare(source, &library.vocabulary) else {
            return;
        };
        program.image.verify().unwrap();
        let line = bytes
            .rsplit(|&byte| byte == b'\n')
            .next()
            .unwrap_or_default();
        let _ = program.parse_expression(line, Span::default(), &library.vocabulary);
        program.parse_statement(line, Span::default(), &library.vocabulary);
        program.append(line, &library.vocabulary);
    });
}

/// Formats and crunches the input, and finds its symbols.
pub fn edit(bytes: &[u8]) {
    LIBRARY.with(|library| {
        let formatted = format(bytes, library, &Style::default());
        assert!(format(&formatted, library, &Style::default()) == formatted);
        let source = Source::from_text("a.bas", bytes);
        assert!(Listing::new(&source, library, true).to_bytes().is_ascii());
        let (program, _) = Program::prepare_despite_faults(source, &library.vocabulary);
        for found in occurrences(&program, library) {
            let name = program.names.text(found.symbol.name());
            assert!(
                program
                    .source
                    .text(found.span)
                    .eq_ignore_ascii_case(name.as_bytes())
            );
        }
    });
}

pub fn run_bytecode(bytes: &[u8]) {
    compare(bytes, Tier::Bytecode);
}

pub fn run_native(bytes: &[u8]) {
    compare(bytes, Tier::Native);
}

/// Runs the input on one of the boards, with its limits and a dry run of its trace cache.
pub fn tune(bytes: &[u8]) {
    let Ok(program) = sandbox::prepare(bytes) else {
        return;
    };
    let settings = Settings {
        board: Some(&BOARDS[bytes.len() % BOARDS.len()]),
        ..Settings::default()
    };
    let dry_run = |engine: &mut Engine| {
        watch(engine);
        let stop = engine.run();
        if let Some(advice) = advise(engine, &stop) {
            assert!(!advice.text().is_empty() && !advice.json().is_empty());
        }
        stop
    };
    let folder = tempfile::tempdir().unwrap();
    sandbox::run(&program, Tiering::default(), settings, dry_run, &folder);
}

/// Checks a tier against the interpreter. Profiling changes the generated code, so half of the
/// inputs are profiled.
fn compare(bytes: &[u8], tier: Tier) {
    let Ok(program) = sandbox::prepare(bytes) else {
        return;
    };
    let is_profiled = bytes.len().is_multiple_of(2);
    if let Some(difference) = sandbox::difference(&program, &[tier], is_profiled) {
        assert!(sandbox::is_unrepeatable(bytes), "{difference}");
    }
}
