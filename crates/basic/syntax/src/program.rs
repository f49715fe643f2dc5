//! A prepared program and its tables.

use crate::{
    Expression, Image, Name, Names, Position, Scalar, Source, Span, Statement, StatementId,
    SyntaxError, TypeName, Vocabulary, prepare,
};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub source: Source,
    pub names: Names,
    /// Ends with [`StatementKind::Finish`].
    pub statements: Vec<Statement>,
    pub routines: Vec<Routine>,
    pub loops: Vec<ForLoop>,
    pub structures: Vec<Structure>,
    /// Every item of every DATA, in order.
    pub data: Vec<DataItem>,
    pub blobs: Vec<Blob>,
    pub image: Image,
    /// Text that runs, but not as it reads or not on every board.
    pub warnings: Vec<SyntaxError>,
    pub(crate) routines_by_name: FxHashMap<Name, RoutineId>,
    pub(crate) structures_by_name: FxHashMap<Name, StructureId>,
    pub(crate) labels: FxHashMap<Name, StatementId>,
    pub(crate) lines: FxHashMap<i64, StatementId>,
    /// The arrays that the program declares. One hides a built-in function of its name, which the
    /// program's own firmware cannot have had.
    pub(crate) arrays: FxHashSet<(Name, Option<Scalar>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RoutineId(pub u32);

#[derive(Clone, Debug)]
pub struct Routine {
    pub name: Name,
    /// As the definition spells it, without a suffix.
    pub spelling: String,
    pub kind: RoutineKind,
    pub suffix: Option<Scalar>,
    /// A FUNCTION's type, from its suffix or AS.
    pub type_name: Option<TypeName>,
    /// A heading that does not parse fails when the routine is called.
    pub parameters: Result<Box<[Parameter]>, SyntaxError>,
    /// The statement after the heading.
    pub body: StatementId,
    /// The END SUB or END FUNCTION.
    pub end: StatementId,
    /// How many FOR loops the body has.
    pub loop_count: u32,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RoutineKind {
    Sub,
    Function,
    /// ARM code, kept only as data.
    CSub,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: Name,
    pub type_name: Option<TypeName>,
    /// As [`Declaration::implied`].
    pub implied: bool,
    pub is_array: bool,
    pub passing: Passing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    /// By reference where the argument allows it.
    Unmarked,
    ByValue,
    ByReference,
}

#[derive(Clone, Copy, Debug)]
pub struct ForLoop {
    /// The [`StatementKind::For`].
    pub statement: StatementId,
    /// Its number among the loops of its routine; unused outside one.
    pub slot: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StructureId(pub u16);

/// A TYPE block. Its members can be only of types defined before it.
#[derive(Clone, Debug)]
pub struct Structure {
    pub name: Name,
    pub members: Vec<MemberDeclaration>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct MemberDeclaration {
    pub name: Name,
    pub type_name: TypeName,
    /// A string's capacity.
    pub length: u8,
    /// The upper bounds of an array; empty for a scalar.
    pub bounds: Vec<u32>,
}

#[derive(Clone, Debug)]
pub struct DataItem {
    pub statement: StatementId,
    /// What a string variable reads: without the quotes or the spaces round it.
    pub text: Box<[u8]>,
    pub quoted: bool,
    /// What a numeric variable reads.
    pub value: Result<Expression, SyntaxError>,
}

/// The hexadecimal words of a CSUB or DEFINEFONT block.
#[derive(Clone, Debug)]
pub struct Blob {
    pub owner: BlobOwner,
    pub words: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlobOwner {
    CSub(Name),
    Font(u8),
}

/// An error that keeps the whole program from starting, such as two routines of one name.
#[derive(Clone, Debug)]
pub struct PrepareError {
    pub message: String,
    pub position: Position,
}

impl Program {
    pub fn prepare(source: Source, vocabulary: &Vocabulary) -> Result<Self, PrepareError> {
        let (program, faults) = Self::prepare_despite_faults(source, vocabulary);
        match faults.into_iter().next() {
            None => Ok(program),
            Some(fault) => Err(PrepareError {
                position: program.source.position(fault.span),
                message: fault.message,
            }),
        }
    }

    /// Also returns every fault that would keep the program from starting. With any, the program is
    /// only fit to be examined.
    pub fn prepare_despite_faults(
        source: Source,
        vocabulary: &Vocabulary,
    ) -> (Self, Vec<SyntaxError>) {
        prepare::program(source, vocabulary)
    }

    #[inline]
    pub fn statement(&self, id: StatementId) -> &Statement {
        &self.statements[id.index()]
    }

    /// Where the program goes on when a statement fails and ON ERROR passes over it: after the next colon
    /// or line end, so past the rest of a one-line IF.
    pub fn after_failure(&self, id: StatementId) -> StatementId {
        let rest = self.statements.iter().skip(id.index() + 1);
        StatementId(id.0 + 1 + rest.take_while(|statement| statement.continues).count() as u32)
    }

    pub fn routine(&self, id: RoutineId) -> &Routine {
        &self.routines[id.0 as usize]
    }

    pub fn routine_named(&self, name: Name) -> Option<RoutineId> {
        self.routines_by_name.get(&name).copied()
    }

    /// The first statement at or after a label.
    pub fn label(&self, name: Name) -> Option<StatementId> {
        self.labels.get(&name).copied()
    }

    /// The first statement at or after a numbered line.
    pub fn line(&self, number: i64) -> Option<StatementId> {
        self.lines.get(&number).copied()
    }

    /// Parses EVAL's text. Every span in the result is `at`.
    pub fn parse_expression(
        &self,
        text: &[u8],
        at: Span,
        vocabulary: &Vocabulary,
    ) -> Result<Expression, SyntaxError> {
        prepare::expression(self, text, at, vocabulary)
    }

    /// Parses EXECUTE's text, in which every span is `at`. The statements are numbered as if they
    /// followed the program's own, and have no FOR among them; the list does not end with `Finish`.
    pub fn parse_statement(
        &self,
        text: &[u8],
        at: Span,
        vocabulary: &Vocabulary,
    ) -> Vec<Statement> {
        prepare::statement(self, text, at, vocabulary)
    }

    /// Adds a line typed at the prompt, and a `Finish`, and returns its first statement.
    pub fn append(&mut self, line: &[u8], vocabulary: &Vocabulary) -> StatementId {
        prepare::append(self, line, vocabulary)
    }
}
