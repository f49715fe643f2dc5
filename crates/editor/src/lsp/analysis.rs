//! One parsed program, and the conversion between its offsets and an editor's positions.

use super::documents::{column_after, offset_of_column};
use super::workspace::{Target, Workspace};
use hotline_advisor::symbols::{Occurrence, Symbol, occurrences};
use hotline_runtime::Library;
use hotline_syntax::{Program, RoutineId, Span};
use lsp_types::{Location, Position, Range, Uri};
use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub(super) struct Analysis {
    pub program: Program,
    pub library: Rc<Library>,
    pub target: Target,
    /// One for each file of the source, and so is `uris`.
    pub paths: Vec<PathBuf>,
    uris: Vec<Option<Uri>>,
    occurrences: OnceCell<Vec<Occurrence>>,
}

impl Analysis {
    pub fn new(workspace: &Workspace, main: &Path) -> Self {
        let target = workspace.projects.target(main).unwrap_or_default();
        let library = Rc::new(target.library());
        let (source, paths) = workspace.read_program(main, &target);
        let (program, _) = Program::prepare_despite_faults(source, &library.vocabulary);
        Self {
            program,
            library,
            target,
            uris: paths.iter().map(|path| workspace.uri_of(path)).collect(),
            paths,
            occurrences: OnceCell::new(),
        }
    }

    /// Returns the offset of a position. One past the last line is at the end of the file.
    pub fn offset_of(&self, file: &Path, position: Position) -> Option<u32> {
        let source = &self.program.source;
        let index = self.paths.iter().position(|path| path == file)?;
        let lines = &source.files()[index].lines;
        let Some(&line) = lines.get(position.line as usize) else {
            return Some(lines.last()?.end + 1);
        };
        let offset = offset_of_column(&source.readable(line), position.character);
        Some(line.end.min(line.start + offset as u32))
    }

    /// Returns the line that an offset is in.
    pub fn line_at(&self, offset: u32) -> Span {
        let source = &self.program.source;
        let (file, number) = source.locate(Span {
            start: offset,
            end: offset,
        });
        source.files()[file].lines[number as usize - 1]
    }

    pub fn range(&self, span: Span) -> Range {
        range_of(&self.program.source.position(span))
    }

    pub fn path_at(&self, span: Span) -> &Path {
        &self.paths[self.program.source.locate(span).0]
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        let uri = self.uris[self.program.source.locate(span).0].clone()?;
        Some(Location::new(uri, self.range(span)))
    }

    pub fn occurrences(&self) -> &[Occurrence] {
        self.occurrences
            .get_or_init(|| occurrences(&self.program, &self.library))
    }

    pub fn occurrences_of(&self, symbol: Symbol) -> impl Iterator<Item = &Occurrence> {
        let all = self.occurrences().iter();
        all.filter(move |occurrence| occurrence.symbol == symbol)
    }

    /// Returns the name that the cursor is in or just after.
    pub fn occurrence_at(&self, offset: u32) -> Option<Occurrence> {
        let all = self.occurrences();
        let after = all.partition_point(|occurrence| occurrence.span.start <= offset);
        let found = *all[..after].last()?;
        (offset <= self.with_suffix(found.span).end).then_some(found)
    }

    /// Returns a name's span with its `$`, `%` or `!`, if it has one.
    pub fn with_suffix(&self, name: Span) -> Span {
        let longer = Span {
            end: name.end + 1,
            ..name
        };
        match self.program.source.text(longer) {
            [.., b'$' | b'%' | b'!'] => longer,
            _ => name,
        }
    }

    /// Returns a routine from its heading to its end. Without an end, that is its heading.
    pub fn extent_of(&self, id: RoutineId) -> Span {
        let routine = self.program.routine(id);
        let last = self.program.statements.get(routine.end.index());
        let last = last.map_or(routine.span, |statement| statement.span);
        let is_in_same_file = self.path_at(last) == self.path_at(routine.span);
        Span {
            start: routine.span.start,
            end: routine
                .span
                .end
                .max(if is_in_same_file { last.end } else { 0 }),
        }
    }

    pub fn routine_at(&self, offset: u32) -> Option<RoutineId> {
        let mut ids = (0..self.program.routines.len() as u32).map(RoutineId);
        ids.find(|&id| {
            let extent = self.extent_of(id);
            (extent.start..=extent.end).contains(&offset)
        })
    }
}

pub(super) fn range_of(position: &hotline_syntax::Position) -> Range {
    let at = |offset| Position::new(position.line - 1, column_after(&position.text[..offset]));
    Range::new(at(position.marked.start), at(position.marked.end))
}
