//! Finds what a program can use before the line that defines it: labels, line numbers, types,
//! routines, arrays, and the words of CSUB and DEFINEFONT blocks.

use crate::image::{Token, TokenKind};
use crate::parser::{Context, Parsed, Parser};
use crate::{
    Blob, BlobOwner, Image, MemberDeclaration, Name, Program, RoutineId, RoutineKind, Span,
    StatementId, Structure, StructureId, SyntaxError, Vocabulary, keywords,
};
use rustc_hash::FxHashMap;
use std::mem;
use std::ops::Range;

/// The blocks that the program steps over, by the image offset of their headings.
pub(super) type Definitions = FxHashMap<usize, Definition>;

#[derive(Clone, Copy)]
pub(super) enum Definition {
    /// A SUB or FUNCTION.
    Routine {
        id: RoutineId,
        /// The offset of the last END SUB or END FUNCTION before the next heading.
        last_end: Option<usize>,
    },
    /// A block that holds no statements: a TYPE, CSUB or DEFINEFONT.
    Opaque {
        /// The offset of the block's END.
        end: usize,
        routine: Option<RoutineId>,
    },
}

/// Fills the program's tables, and returns the faults that keep it from starting. A label or line
/// number is given the index of its line for now.
pub(super) fn collect(
    program: &mut Program,
    image: &Image,
    vocabulary: &Vocabulary,
) -> (Definitions, Vec<SyntaxError>) {
    let mut statements = Vec::new();
    for (index, line) in image.lines(0).enumerate() {
        let line_index = StatementId(index as u32);
        let (labels, lines) = if index < image.library_lines {
            (&mut program.library.labels, &mut program.library.lines)
        } else {
            (&mut program.labels, &mut program.lines)
        };
        if let Some(number) = line.number {
            lines.entry(number.into()).or_insert(line_index);
        }
        if let Some(label) = line.label {
            let name = program.names.intern(label);
            labels.entry(name).or_insert(line_index);
        }
        statements.extend(image.statements(&line));
    }
    let found = Definitions::default();
    let faults = program.source.faults.clone();
    let mut collector = Collector {
        program,
        image,
        vocabulary,
        tokens: Vec::new(),
        found,
        faults,
        missing_ends: Vec::new(),
    };
    // No block goes on from the library into the program.
    let in_library = statements.partition_point(|statement| statement.start < image.library_bytes);
    let (library, own) = statements.split_at(in_library);
    collector.types(library);
    collector.routines_and_arrays(library);
    collector.program.library.blobs = collector.program.blobs.len();
    collector.missing_ends.clear();
    collector.types(own);
    collector.routines_and_arrays(own);
    (collector.found, collector.faults)
}

struct Collector<'a> {
    program: &'a mut Program,
    image: &'a Image,
    vocabulary: &'a Vocabulary,
    tokens: Vec<Token<'a>>,
    found: Definitions,
    faults: Vec<SyntaxError>,
    /// The ENDs that the rest of the program is known to lack, so that it is searched only once for
    /// each.
    missing_ends: Vec<&'static str>,
}

/// The last SUB or FUNCTION heading so far.
struct Heading {
    offset: usize,
    id: RoutineId,
    /// The keyword that ends the routine.
    end: &'static str,
}

impl Collector<'_> {
    fn parse<T>(
        &mut self,
        statement: &Range<usize>,
        parse: impl FnOnce(&mut Parser<'_>) -> T,
    ) -> T {
        let source = &self.program.source.bytes;
        self.image.read(statement.clone(), source, &mut self.tokens);
        let mut parser = Parser::new(Context::of(self.program, self.vocabulary), &self.tokens);
        let result = parse(&mut parser);
        let warnings = parser.warnings;
        self.program.warnings.extend(warnings);
        result
    }

    fn fault(&mut self, statement: &Range<usize>, message: &str) {
        let fault = self.parse(statement, |parser| parser.error(0..parser.end, message));
        self.faults.push(fault);
    }

    fn parse_or_fault<T>(
        &mut self,
        statement: &Range<usize>,
        parse: impl FnOnce(&mut Parser<'_>) -> Parsed<T>,
    ) -> Option<T> {
        match self.parse(statement, parse) {
            Ok(value) => Some(value),
            Err(fault) => {
                self.faults.push(fault);
                None
            }
        }
    }

    /// Takes a block's contents and its END from the statements after its heading, and records the
    /// block.
    fn take_block<'s>(
        &mut self,
        heading: &Range<usize>,
        rest: &mut &'s [Range<usize>],
        end: &'static str,
        routine: Option<RoutineId>,
    ) -> Option<&'s [Range<usize>]> {
        let candidates = if self.missing_ends.contains(&end) {
            &[]
        } else {
            *rest
        };
        let Some(length) = candidates
            .iter()
            .position(|statement| self.image.command(statement) == Some(end))
        else {
            if !candidates.is_empty() {
                self.missing_ends.push(end);
            }
            self.fault(heading, &format!("No matching {}", keywords::title(end)));
            return None;
        };
        let end = rest[length].start;
        let definition = Definition::Opaque { end, routine };
        self.found.insert(heading.start, definition);
        let contents = &rest[..length];
        *rest = &rest[length + 1..];
        Some(contents)
    }

    fn types(&mut self, mut rest: &[Range<usize>]) {
        while let Some(heading) = rest.split_off_first() {
            let Some((name, span)) = self.type_heading(heading) else {
                continue;
            };
            let Some(contents) = self.take_block(heading, &mut rest, "End Type", None) else {
                continue;
            };
            let absent = self.parse(heading, |parser| parser.absent_words("Type", 0..1));
            self.faults.extend(absent);
            let faults = self.faults.len();
            let members = self.members(contents);
            if members.is_empty() && self.faults.len() == faults {
                self.fault(heading, "TYPE has no members");
            } else if self.program.structures_by_name.contains_key(&name) {
                self.fault(heading, "TYPE already defined");
            } else if let Ok(id) = u16::try_from(self.program.structures.len()).map(StructureId) {
                self.program.structures_by_name.insert(name, id);
                self.program.structures.push(Structure {
                    name,
                    members,
                    span,
                });
            } else {
                self.fault(heading, "Too many structure types");
            }
        }
    }

    /// Returns the name and span of a TYPE heading. Builds without structures leave TYPE free as a
    /// name, so only `TYPE name` is a heading.
    fn type_heading(&mut self, statement: &Range<usize>) -> Option<(Name, Span)> {
        if self.image.command(statement) != Some("Type") {
            return None;
        }
        let span = self.parse(statement, |parser| parser.span(0..parser.end));
        let [_, word] = self.tokens[..] else {
            return None;
        };
        if !word.is_word() || word.suffix().is_some() {
            return None;
        }
        Some((self.program.names.intern(word.name()), span))
    }

    fn members(&mut self, contents: &[Range<usize>]) -> Vec<MemberDeclaration> {
        let mut members = Vec::new();
        for statement in contents {
            if self.type_heading(statement).is_some() {
                self.fault(statement, "Nested TYPE not allowed");
            } else if !is_comment(self.image.command(statement)) {
                members.extend(self.parse_or_fault(statement, |parser| parser.member()));
            }
        }
        members
    }

    fn routines_and_arrays(&mut self, mut rest: &[Range<usize>]) {
        let mut open: Option<Heading> = None;
        while let Some(statement) = rest.split_off_first() {
            if let Some(heading) = &open {
                self.look_for_scalar_result(heading, statement);
            }
            let Some(command) = self.image.command(statement) else {
                continue;
            };
            match command {
                "Sub" | "Function" => {
                    let (kind, end) = match command {
                        "Sub" => (RoutineKind::Sub, "End Sub"),
                        _ => (RoutineKind::Function, "End Function"),
                    };
                    if let Some(id) = self.routine(statement, kind) {
                        let offset = statement.start;
                        let definition = Definition::Routine { id, last_end: None };
                        self.found.insert(offset, definition);
                        open = Some(Heading { offset, id, end });
                    }
                }
                "End Sub" | "End Function" => {
                    if let Some(Heading { offset, id, end }) = open
                        && command == end
                    {
                        let last_end = Some(statement.start);
                        let definition = Definition::Routine { id, last_end };
                        self.found.insert(offset, definition);
                    }
                }
                "CSub" => {
                    let id = self.routine(statement, RoutineKind::CSub);
                    let contents = self.take_block(statement, &mut rest, "End CSub", id);
                    let owner = id.map(|id| BlobOwner::CSub(self.program.routine(id).name));
                    self.blob(owner, contents);
                }
                "DefineFont" => {
                    let number = self.parse_or_fault(statement, font_number);
                    let contents = self.take_block(statement, &mut rest, "End DefineFont", None);
                    self.blob(number.map(BlobOwner::Font), contents);
                }
                "Dim" | "Local" | "Static" => {
                    self.arrays(statement);
                    self.system_names(statement);
                }
                "Const" | "Let" => self.system_names(statement),
                _ => {}
            }
        }
    }

    fn routine(&mut self, heading: &Range<usize>, kind: RoutineKind) -> Option<RoutineId> {
        let routine = self.parse_or_fault(heading, |parser| {
            parser.eat_command();
            parser.heading(kind)
        })?;
        let id = RoutineId(self.program.routines.len() as u32);
        let by_name = &mut self.program.routines_by_name;
        let first_of_name = *by_name.entry(routine.name).or_insert(id);
        if first_of_name != id {
            self.fault(heading, "Duplicate name");
        }
        self.program.routines.push(routine);
        Some(id)
    }

    /// Before firmware 7.00, bounds after a FUNCTION's type were ignored. A FUNCTION that uses its
    /// result as a scalar was written for that, and goes on working.
    fn look_for_scalar_result(&mut self, heading: &Heading, statement: &Range<usize>) {
        let routine = self.program.routine(heading.id);
        if !routine.returns_array || self.vocabulary.dialect.array_results {
            return;
        }
        let name = routine.name;
        let span = routine.span;
        if self.parse(statement, |parser| parser.uses_as_scalar(name)) {
            self.program.routines[heading.id.0 as usize].returns_array = false;
            let message = "The bounds after this FUNCTION's type are ignored";
            self.program.warnings.push(SyntaxError::new(message, span));
        }
    }

    fn system_names(&mut self, statement: &Range<usize>) {
        let mut starts = self.image.bytes()[statement.clone()].windows(3);
        if starts.any(keywords::starts_system_name) {
            let names = self.parse(statement, |parser| {
                parser.eat_command();
                parser.system_names()
            });
            self.program.own_system_names.extend(names);
        }
    }

    fn arrays(&mut self, statement: &Range<usize>) {
        let mut arrays = mem::take(&mut self.program.arrays);
        self.parse(statement, |parser| {
            parser.eat_command();
            parser.declared_arrays(|name, suffix| _ = arrays.insert((name, suffix)));
        });
        self.program.arrays = arrays;
    }

    fn blob(&mut self, owner: Option<BlobOwner>, contents: Option<&[Range<usize>]>) {
        let (Some(owner), Some(contents)) = (owner, contents) else {
            return;
        };
        let mut words = Vec::new();
        for statement in contents {
            if !is_comment(self.image.command(statement))
                && let Some(more) = self.parse_or_fault(statement, hexadecimal_words)
            {
                words.extend(more);
            }
        }
        self.program.blobs.push(Blob { owner, words });
    }
}

fn hexadecimal_words(parser: &mut Parser<'_>) -> Parsed<Vec<u32>> {
    let word = |digits: &[u8]| {
        let value = digits.iter().try_fold(0, |value, &digit| {
            Some(value << 4 | char::from(digit).to_digit(16)?)
        });
        match value {
            Some(value) if digits.len() == 8 => Ok(value),
            _ => Err(parser.error(0..parser.end, "Invalid hex word")),
        }
    };
    parser
        .source_text(0..parser.end)
        .split(|&byte| byte == b' ')
        .flat_map(|group| group.chunks(8))
        .map(word)
        .collect()
}

fn is_comment(command: Option<&str>) -> bool {
    matches!(command, Some("Rem" | "/*" | "*/"))
}

fn font_number(parser: &mut Parser<'_>) -> Parsed<u8> {
    parser.eat_command();
    parser.eat("#");
    match parser.kind(parser.at) {
        Some(TokenKind::Int(number @ 1..=16)) => Ok(number as u8),
        Some(TokenKind::Int(number)) => {
            parser.fail(&format!("{number} is invalid (valid is 1 to 16)"))
        }
        _ => parser.fail("Expected a font number"),
    }
}
