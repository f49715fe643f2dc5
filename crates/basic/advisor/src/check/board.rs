//! What a program asks for that one build of the firmware lacks, or has too little room for.

use super::{Checker, Code};
use hotline_runtime::{BOARDS, Board, Chip, Edition, Video};
use hotline_syntax::{Argument, Expression, ExpressionKind, Span, StatementKind, limits};

type Test = fn(&Board) -> bool;

/// The keywords that only some builds have, by the words that they start with.
#[rustfmt::skip]
const KEYWORDS: &[(&[&str], Test)] = &[
    (&["TILE", "GETSCANLINE", "OPTION RESOLUTION", "OPTION DEFAULT MODE"], Board::has_monitor),
    (&["MODE", "MAP"], |board| board.has_monitor() || is_rp2350(board) && board.edition != Edition::Web),
    (&["RESOLUTION"], |board| board.video == Video::Hdmi),
    (&["BACKLIGHT", "REFRESH"], |board| !board.has_monitor()),
    (&["CAMERA"], |board| board.video != Video::Vga),
    (&["TOUCH"], |board| board.video != Video::Vga || board.edition == Edition::Usb),
    (&["WEB", "JSON$"], |board| board.edition == Edition::Web),
    (&["GAMEPAD", "DEVICE GAMEPAD"], |board| board.edition == Edition::Usb),
    (&["DRAW3D", "TURTLE"], |board| !matches!(board.edition, Edition::Web | Edition::Minimal)),
    (&["HELP", "FM", "TYPE", "STRUCT"], |board| board.edition != Edition::Minimal),
    (&["MANDELBROT"], |board| board.has_monitor() || is_rp2350(board)),
    (&["RAY"], |board| is_rp2350(board) && board.edition != Edition::Web),
    (&["CMM2", "RAM", "FRAME", "LOAD PNG", "SPRITE LOADPNG"], is_rp2350),
    (&["ASTRO", "LOCATION", "SLEW", "STAR", "STEPPER", "TMC22XX"], is_rp2350),
    (&["OPTION TRACECACHE", "OPTION CACHE"], |board| board.has_cache),
];

fn is_rp2350(board: &Board) -> bool {
    board.chip == Chip::Rp2350
}

/// The highest mode of a monitor.
fn last_mode(board: &Board) -> Option<i64> {
    match board.video {
        Video::Vga => Some(if is_rp2350(board) { 3 } else { 2 }),
        Video::Hdmi => Some(5),
        Video::Panel | Video::PicoCalc => None,
    }
}

impl Checker<'_> {
    pub(super) fn board(&mut self, board: &Board) {
        self.missing_keywords(board);
        self.size(board);
        for (_, excess) in board.excesses(self.program) {
            self.error(
                Code::BoardLimit,
                excess.span,
                format!("{} for {}", excess.message, board.name),
            );
        }
        self.dimensions(board);
    }

    fn missing_keywords(&mut self, board: &Board) {
        self.for_each_builtin(|checker, call| {
            checker.keyword(board, checker.title(call), call.span);
            if let (
                "MODE",
                [
                    Argument::Value(
                        Expression {
                            kind: ExpressionKind::Int(mode),
                            ..
                        },
                        _,
                    ),
                ],
            ) = (checker.title(call), &call.arguments[..])
                && last_mode(board).is_some_and(|last| *mode > last)
            {
                checker.error(
                    Code::BoardKeyword,
                    call.span,
                    format!("{} has no MODE {mode}", board.name),
                );
            }
        });
        for statement in &self.program.statements {
            if let StatementKind::Invalid(error) = &statement.kind
                && let Some(words) = error.unsupported_words()
            {
                self.keyword(board, words, error.span);
            }
        }
        self.program
            .structures
            .iter()
            .for_each(|structure| self.keyword(board, "TYPE", structure.span));
    }

    fn keyword(&mut self, board: &Board, title: &str, span: Span) {
        let starts_title = |keyword: &&&str| {
            title
                .strip_prefix(**keyword)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '(']))
        };
        let lacked = KEYWORDS.iter().filter(|(_, has)| !has(board));
        for (keyword, has) in
            lacked.filter_map(|(all, has)| Some((all.iter().find(starts_title)?, has)))
        {
            let others: Vec<String> = BOARDS
                .iter()
                .filter(|other| has(other))
                .map(Board::flag)
                .collect();
            let note = self.error(
                Code::BoardKeyword,
                span,
                format!("{} has no {keyword}", board.name),
            );
            note.help(format!("these have it: {}", others.join(", ")));
        }
    }

    /// The board keeps the words of a CSUB or a font twice: as text, and as binary.
    fn size(&mut self, board: &Board) {
        let program = self.program;
        let lines = self.program.source.lines();
        let size = program.image.size()
            + program
                .blobs
                .iter()
                .map(|blob| 4 * blob.words.len())
                .sum::<usize>();
        if size > board.program_size as usize {
            let message = format!(
                "The program takes {size} bytes, and {} holds {}",
                board.name, board.program_size
            );
            let note = self.error(Code::BoardLimit, Span::default(), message);
            note.help("comments and indentation count; AUTOSAVE CRUNCH leaves them out");
        }
        for &line in lines {
            let length = program.source.text(line).trim_ascii_end().len();
            if length > limits::STRING_LENGTH {
                let most = limits::STRING_LENGTH as u32;
                let message = format!(
                    "This line has {length} characters, and {} takes {most}",
                    board.name
                );
                self.error(
                    Code::BoardLimit,
                    Span {
                        start: line.start + most,
                        ..line
                    },
                    message,
                );
            }
        }
    }

    fn dimensions(&mut self, board: &Board) {
        let most = board.max_dimensions();
        for statement in &self.program.statements {
            let StatementKind::Declare(_, all) = &statement.kind else {
                continue;
            };
            for array in all
                .iter()
                .filter(|one| one.bounds.as_ref().is_some_and(|it| it.len() > most))
            {
                let message = format!("An array on {} has at most {most} dimensions", board.name);
                self.error(Code::BoardLimit, array.span, message);
            }
        }
    }
}
