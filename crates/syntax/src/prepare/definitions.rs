//! Finds what a program can use before the line that defines it: labels, line numbers, types, routines,
//! arrays, and the words of CSUB and DEFINEFONT blocks.

use crate::image::{Kind, Token};
use crate::parser::{Context, Parsed, Parser};
use crate::*;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The blocks that the program steps over, by the image offset of their headings.
pub(super) type Definitions = FxHashMap<usize, Definition>;

#[derive(Clone, Copy)]
pub(super) enum Definition {
    /// With the offset of the last END SUB or END FUNCTION before the next heading.
    Routine { id: RoutineId, last_end: Option<usize> },
    /// A block that holds no statements, with the offset of its END.
    Inert { end: usize, routine: Option<RoutineId> },
}

/// Fills the program's tables. A label or line number is given the index of its line for now.
pub(super) fn collect(program: &mut Program, image: &Image, vocabulary: &Vocabulary) -> Parsed<Definitions> {
    let mut statements = Vec::new();
    for (index, line) in image.lines(0).enumerate() {
        let place = StatementId(index as u32);
        if let Some(number) = line.number {
            program.lines.entry(number.into()).or_insert(place);
        }
        if let Some(label) = line.label {
            program.labels.entry(program.names.intern(label)).or_insert(place);
        }
        statements.extend(image.statements(&line));
    }
    let mut collector =
        Collector { program, image, vocabulary, tokens: Vec::new(), found: Definitions::default() };
    collector.types(&statements)?;
    collector.routines_and_arrays(&statements)?;
    Ok(collector.found)
}

struct Collector<'a> {
    program: &'a mut Program,
    image: &'a Image,
    vocabulary: &'a Vocabulary,
    tokens: Vec<Token<'a>>,
    found: Definitions,
}

impl Collector<'_> {
    fn parse<T>(&mut self, statement: &Range<usize>, parse: impl FnOnce(&mut Parser<'_>) -> T) -> T {
        self.image.read(statement.clone(), &self.program.source.bytes, &mut self.tokens);
        let mut parser = Parser::new(Context::of(self.program, self.vocabulary), &self.tokens);
        let result = parse(&mut parser);
        let remarks = parser.remarks;
        self.program.remarks.extend(remarks);
        result
    }

    fn error(&mut self, statement: &Range<usize>, message: &str) -> SyntaxError {
        self.parse(statement, |parser| parser.error(0..parser.end, message))
    }

    /// Takes a block's contents and its END from the statements after its heading, and records the block.
    fn take_block<'s>(
        &mut self,
        heading: &Range<usize>,
        rest: &mut &'s [Range<usize>],
        end: &str,
        routine: Option<RoutineId>,
    ) -> Parsed<&'s [Range<usize>]> {
        let Some(length) = rest.iter().position(|statement| self.image.command(statement) == Some(end))
        else {
            return Err(self.error(heading, &format!("No matching {}", keywords::title(end))));
        };
        self.found.insert(heading.start, Definition::Inert { end: rest[length].start, routine });
        let contents = &rest[..length];
        *rest = &rest[length + 1..];
        Ok(contents)
    }

    fn types(&mut self, mut rest: &[Range<usize>]) -> Parsed<()> {
        while let Some(heading) = rest.split_off_first() {
            if let Some((name, span)) = self.type_heading(heading) {
                let contents = self.take_block(heading, &mut rest, "End Type", None)?;
                let members = self.members(contents)?;
                let id = match u16::try_from(self.program.structures.len()) {
                    _ if members.is_empty() => Err("TYPE has no members"),
                    _ if self.program.structures_by_name.contains_key(&name) => Err("TYPE already defined"),
                    id => id.map(StructureId).or(Err("Too many structure types")),
                };
                let id = id.map_err(|message| self.error(heading, message))?;
                self.program.structures_by_name.insert(name, id);
                self.program.structures.push(Structure { name, members, span });
            }
        }
        Ok(())
    }

    /// Builds without structures leave TYPE free as a name, so only `TYPE name` is a heading.
    fn type_heading(&mut self, statement: &Range<usize>) -> Option<(Name, Span)> {
        self.image.command(statement).filter(|&command| command == "Type")?;
        let span = self.parse(statement, |parser| parser.span(0..parser.end));
        let [_, word] = self.tokens[..] else { return None };
        (word.is_word() && word.suffix().is_none()).then(|| (self.program.names.intern(word.name()), span))
    }

    fn members(&mut self, contents: &[Range<usize>]) -> Parsed<Vec<MemberDeclaration>> {
        let mut members = Vec::new();
        for statement in contents {
            if self.type_heading(statement).is_some() {
                return Err(self.error(statement, "Nested TYPE not allowed"));
            }
            if !is_comment(self.image.command(statement)) {
                members.push(self.parse(statement, |parser| parser.member())?);
            }
        }
        Ok(members)
    }

    fn routines_and_arrays(&mut self, mut rest: &[Range<usize>]) -> Parsed<()> {
        let mut open = None;
        while let Some(statement) = rest.split_off_first() {
            let Some(command) = self.image.command(statement) else { continue };
            match command {
                "Sub" | "Function" => {
                    let kind = if command == "Sub" { RoutineKind::Sub } else { RoutineKind::Function };
                    let id = self.routine(statement, kind)?;
                    self.found.insert(statement.start, Definition::Routine { id, last_end: None });
                    open = Some((statement.start, id, command));
                }
                "End Sub" | "End Function" => {
                    if let Some((heading, id, _)) = open.filter(|(_, _, kind)| command.ends_with(kind)) {
                        self.found
                            .insert(heading, Definition::Routine { id, last_end: Some(statement.start) });
                    }
                }
                "CSub" => {
                    let id = self.routine(statement, RoutineKind::CSub)?;
                    let contents = self.take_block(statement, &mut rest, "End CSub", Some(id))?;
                    self.blob(BlobOwner::CSub(self.program.routine(id).name), contents)?;
                }
                "DefineFont" => {
                    let number = self.parse(statement, font_number)?;
                    let contents = self.take_block(statement, &mut rest, "End DefineFont", None)?;
                    self.blob(BlobOwner::Font(number), contents)?;
                }
                "Dim" | "Local" | "Static" => self.arrays(statement),
                _ => {}
            }
        }
        Ok(())
    }

    fn routine(&mut self, heading: &Range<usize>, kind: RoutineKind) -> Parsed<RoutineId> {
        let routine = self.parse(heading, |parser| {
            parser.eat_command();
            parser.heading(kind)
        })?;
        let id = RoutineId(self.program.routines.len() as u32);
        if self.program.routines_by_name.insert(routine.name, id).is_some() {
            return Err(self.error(heading, "Duplicate name"));
        }
        self.program.routines.push(routine);
        Ok(id)
    }

    fn arrays(&mut self, statement: &Range<usize>) {
        let mut arrays = std::mem::take(&mut self.program.arrays);
        self.parse(statement, |parser| {
            parser.eat_command();
            parser.declared_arrays(|name, suffix| _ = arrays.insert((name, suffix)));
        });
        self.program.arrays = arrays;
    }

    fn blob(&mut self, owner: BlobOwner, contents: &[Range<usize>]) -> Parsed<()> {
        let mut words = Vec::new();
        for statement in contents.iter().filter(|statement| !is_comment(self.image.command(statement))) {
            let text = self.parse(statement, |parser| parser.written(0..parser.end));
            for group in text.split(|&byte| byte == b' ') {
                let word = |digits: &[u8]| {
                    let digits = str::from_utf8(digits).ok().filter(|digits| digits.len() == 8)?;
                    u32::from_str_radix(digits, 16).ok()
                };
                let parsed: Option<Vec<u32>> = group.chunks(8).map(word).collect();
                words.extend(parsed.ok_or_else(|| self.error(statement, "Invalid hex word"))?);
            }
        }
        self.program.blobs.push(Blob { owner, words });
        Ok(())
    }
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
