//! Finds what a program can use before the line that defines it: labels, line numbers, types, routines,
//! arrays, and the words of CSUB and DEFINEFONT blocks.

use crate::image::{Kind, Token};
use crate::parser::{Context, Parsed, Parser};
use crate::{
    Blob, BlobOwner, Image, MemberDeclaration, Name, Program, RoutineId, RoutineKind, Span,
    StatementId, Structure, StructureId, SyntaxError, Vocabulary, keywords,
};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The blocks that the program steps over, by the image offset of their headings.
pub(super) type Definitions = FxHashMap<usize, Definition>;

#[derive(Clone, Copy)]
pub(super) enum Definition {
    /// With the offset of the last END SUB or END FUNCTION before the next heading.
    Routine {
        id: RoutineId,
        last_end: Option<usize>,
    },
    /// A block that holds no statements, with the offset of its END.
    Inert {
        end: usize,
        routine: Option<RoutineId>,
    },
}

/// Fills the program's tables, and returns the faults that keep it from starting. A label or line number
/// is given the index of its line for now.
pub(super) fn collect(
    program: &mut Program,
    image: &Image,
    vocabulary: &Vocabulary,
) -> (Definitions, Vec<SyntaxError>) {
    let mut statements = Vec::new();
    for (index, line) in image.lines(0).enumerate() {
        let place = StatementId(index as u32);
        if let Some(number) = line.number {
            program.lines.entry(number.into()).or_insert(place);
        }
        if let Some(label) = line.label {
            program
                .labels
                .entry(program.names.intern(label))
                .or_insert(place);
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
        endless: Vec::new(),
    };
    collector.types(&statements);
    collector.routines_and_arrays(&statements);
    (collector.found, collector.faults)
}

struct Collector<'a> {
    program: &'a mut Program,
    image: &'a Image,
    vocabulary: &'a Vocabulary,
    tokens: Vec<Token<'a>>,
    found: Definitions,
    faults: Vec<SyntaxError>,
    /// The ENDs that the rest of the program is known to lack.
    endless: Vec<&'static str>,
}

impl Collector<'_> {
    fn parse<T>(
        &mut self,
        statement: &Range<usize>,
        parse: impl FnOnce(&mut Parser<'_>) -> T,
    ) -> T {
        self.image.read(
            statement.clone(),
            &self.program.source.bytes,
            &mut self.tokens,
        );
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
        self.parse(statement, parse)
            .map_err(|fault| self.faults.push(fault))
            .ok()
    }

    /// Takes a block's contents and its END from the statements after its heading, and records the block.
    fn take_block<'s>(
        &mut self,
        heading: &Range<usize>,
        rest: &mut &'s [Range<usize>],
        end: &'static str,
        routine: Option<RoutineId>,
    ) -> Option<&'s [Range<usize>]> {
        let candidates = if self.endless.contains(&end) {
            &[]
        } else {
            *rest
        };
        let Some(length) = candidates
            .iter()
            .position(|statement| self.image.command(statement) == Some(end))
        else {
            self.endless.extend((!candidates.is_empty()).then_some(end));
            self.fault(heading, &format!("No matching {}", keywords::title(end)));
            return None;
        };
        self.found.insert(
            heading.start,
            Definition::Inert {
                end: rest[length].start,
                routine,
            },
        );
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
            let faults = self.faults.len();
            let members = self.members(contents);
            match u16::try_from(self.program.structures.len()) {
                _ if members.is_empty() && self.faults.len() == faults => {
                    self.fault(heading, "TYPE has no members")
                }
                _ if self.program.structures_by_name.contains_key(&name) => {
                    self.fault(heading, "TYPE already defined")
                }
                Err(_) => self.fault(heading, "Too many structure types"),
                Ok(id) => {
                    self.program
                        .structures_by_name
                        .insert(name, StructureId(id));
                    self.program.structures.push(Structure {
                        name,
                        members,
                        span,
                    });
                }
            }
        }
    }

    /// Builds without structures leave TYPE free as a name, so only `TYPE name` is a heading.
    fn type_heading(&mut self, statement: &Range<usize>) -> Option<(Name, Span)> {
        self.image
            .command(statement)
            .filter(|&command| command == "Type")?;
        let span = self.parse(statement, |parser| parser.span(0..parser.end));
        let [_, word] = self.tokens[..] else {
            return None;
        };
        (word.is_word() && word.suffix().is_none())
            .then(|| (self.program.names.intern(word.name()), span))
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
        let mut open = None;
        while let Some(statement) = rest.split_off_first() {
            let Some(command) = self.image.command(statement) else {
                continue;
            };
            match command {
                "Sub" | "Function" => {
                    let kind = if command == "Sub" {
                        RoutineKind::Sub
                    } else {
                        RoutineKind::Function
                    };
                    if let Some(id) = self.routine(statement, kind) {
                        self.found
                            .insert(statement.start, Definition::Routine { id, last_end: None });
                        open = Some((statement.start, id, command));
                    }
                }
                "End Sub" | "End Function" => {
                    if let Some((heading, id, _)) =
                        open.filter(|(_, _, kind)| command.ends_with(kind))
                    {
                        self.found.insert(
                            heading,
                            Definition::Routine {
                                id,
                                last_end: Some(statement.start),
                            },
                        );
                    }
                }
                "CSub" => {
                    let id = self.routine(statement, RoutineKind::CSub);
                    let contents = self.take_block(statement, &mut rest, "End CSub", id);
                    self.blob(
                        id.map(|id| BlobOwner::CSub(self.program.routine(id).name)),
                        contents,
                    );
                }
                "DefineFont" => {
                    let number = self.parse_or_fault(statement, font_number);
                    let contents = self.take_block(statement, &mut rest, "End DefineFont", None);
                    self.blob(number.map(BlobOwner::Font), contents);
                }
                "Dim" | "Local" | "Static" => self.arrays(statement),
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
        if *self
            .program
            .routines_by_name
            .entry(routine.name)
            .or_insert(id)
            != id
        {
            self.fault(heading, "Duplicate name");
        }
        self.program.routines.push(routine);
        Some(id)
    }

    fn arrays(&mut self, statement: &Range<usize>) {
        let mut arrays = std::mem::take(&mut self.program.arrays);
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
        for statement in contents
            .iter()
            .filter(|statement| !is_comment(self.image.command(statement)))
        {
            words.extend(
                self.parse_or_fault(statement, hexadecimal_words)
                    .unwrap_or_default(),
            );
        }
        self.program.blobs.push(Blob { owner, words });
    }
}

fn hexadecimal_words(parser: &mut Parser<'_>) -> Parsed<Vec<u32>> {
    let word = |digits: &[u8]| {
        let value = digits.iter().try_fold(0, |value, &digit| {
            Some(value << 4 | char::from(digit).to_digit(16)?)
        });
        value
            .filter(|_| digits.len() == 8)
            .ok_or_else(|| parser.error(0..parser.end, "Invalid hex word"))
    };
    parser
        .written(0..parser.end)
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
        Some(Kind::Int(number @ 1..=16)) => Ok(number as u8),
        Some(Kind::Int(number)) => parser.fail(&format!("{number} is invalid (valid is 1 to 16)")),
        _ => parser.fail("Expected a font number"),
    }
}
