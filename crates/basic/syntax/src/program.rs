//! A prepared program and its tables.

use crate::{
    Expression, Handler, Image, Name, Names, RoutineId, Scalar, Source, Span, Statement,
    StatementId, StructureId, SyntaxError, TypeName,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// A parsed program: one flat list of statements, and the tables that they refer to.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub source: Source,
    pub names: Names,
    /// The last statement is [`crate::StatementKind::Finish`].
    pub statements: Vec<Statement>,
    pub routines: Vec<Routine>,
    pub loops: Vec<ForLoop>,
    pub structures: Vec<Structure>,
    /// Every item of every DATA, in order. Those of the library come last.
    pub data: Vec<DataItem>,
    pub blobs: Vec<Blob>,
    pub image: Image,
    /// The handlers of interrupts that an earlier program set up. No statement need name them.
    pub inherited_handlers: Vec<Handler>,
    /// Warnings about text that runs, but does not do what it seems to or does not run on every
    /// board.
    pub warnings: Vec<SyntaxError>,
    /// Where in the source the lines that were typed at the prompt start, if there are any.
    pub(crate) typed_from: Option<u32>,
    pub(crate) routines_by_name: FxHashMap<Name, RoutineId>,
    pub(crate) structures_by_name: FxHashMap<Name, StructureId>,
    pub(crate) labels: FxHashMap<Name, StatementId>,
    pub(crate) lines: FxHashMap<i64, StatementId>,
    /// The arrays that the program declares. An array hides a built-in function of the same name,
    /// because the firmware that the program was written for cannot have had that function.
    pub(crate) arrays: FxHashSet<(Name, Option<Scalar>)>,
    /// The program's variables whose names start with `MM.`. Each hides a built-in of the same name
    /// that is not a keyword, for the same reason.
    pub(crate) own_system_names: FxHashSet<Name>,
    pub(crate) library: LibraryPart,
}

/// What comes from the library.
#[derive(Clone, Debug, Default)]
pub(crate) struct LibraryPart {
    /// How many of the statements, and of the blobs, are the library's. They come first.
    pub statements: u32,
    pub blobs: usize,
    /// How many of the DATA items are the library's.
    pub data: usize,
    pub labels: FxHashMap<Name, StatementId>,
    pub lines: FxHashMap<i64, StatementId>,
}

/// A SUB, FUNCTION or CSUB.
#[derive(Clone, Debug)]
pub struct Routine {
    pub name: Name,
    /// The name as the definition spells it, without a suffix.
    pub spelling: String,
    pub kind: RoutineKind,
    pub suffix: Option<Scalar>,
    /// A FUNCTION's type, from its suffix or AS.
    pub type_name: Option<TypeName>,
    /// Whether a FUNCTION's result is an array of that type. The first statement of its body is
    /// then the declaration of that array.
    pub returns_array: bool,
    /// A heading that does not parse fails when the routine is called.
    pub parameters: Result<Box<[Parameter]>, SyntaxError>,
    /// The types that a CSUB's heading lists. Any further argument may be of any type.
    pub argument_types: Box<[Scalar]>,
    /// The statement after the heading. A CSUB has only its heading, so that is its body.
    pub body: StatementId,
    /// The END SUB or END FUNCTION.
    pub end: StatementId,
    /// How many FOR loops the body has.
    pub loop_count: u32,
    pub span: Span,
}

impl Routine {
    /// The error of any other call of a FUNCTION that returns an array.
    pub const ONLY_IN_ARRAY_ASSIGNMENT: &str =
        "Array function is only valid in an array assignment";
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RoutineKind {
    Sub,
    Function,
    /// ARM code, or data. Its words are a [`Blob`].
    CSub,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: Name,
    pub type_name: Option<TypeName>,
    /// This means the same as [`crate::Declaration::implied`].
    pub implied: bool,
    pub is_array: bool,
    pub passing: Passing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    /// Without BYVAL or BYREF, an argument is passed by reference if it can be.
    Unmarked,
    ByValue,
    ByReference,
}

#[derive(Clone, Copy, Debug)]
pub struct ForLoop {
    /// The loop's [`crate::StatementKind::For`].
    pub statement: StatementId,
    /// The loop's number among those of its routine. It is unused outside a routine.
    pub slot: u32,
}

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
    /// The upper bounds of an array. A scalar has none.
    pub bounds: Vec<u32>,
}

#[derive(Clone, Debug)]
pub struct DataItem {
    pub statement: StatementId,
    /// The text that READ gives a string variable, without quotes or surrounding spaces.
    pub text: Box<[u8]>,
    pub quoted: bool,
    /// The expression that READ evaluates for a numeric variable.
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

impl Program {
    #[inline]
    pub fn statement(&self, id: StatementId) -> &Statement {
        &self.statements[id.index()]
    }

    /// Returns where the program resumes when a statement fails and ON ERROR ignores it. That is
    /// after the next colon or line end, so it is past the rest of a one-line IF. A FUNCTION that
    /// cannot make the array for its result goes to its end.
    pub fn after_failure(&self, id: StatementId) -> StatementId {
        if let Some(routine) = self.statement(id).routine.map(|id| self.routine(id))
            && routine.returns_array
            && routine.body == id
        {
            return routine.end;
        }
        let rest = self.statements.iter().skip(id.index() + 1);
        let skipped = rest.take_while(|statement| statement.continues).count();
        StatementId(id.0 + 1 + skipped as u32)
    }

    /// Whether a span lies in a line that was typed at the prompt.
    pub fn is_typed(&self, span: Span) -> bool {
        self.typed_from.is_some_and(|start| span.start >= start)
    }

    pub fn routine(&self, id: RoutineId) -> &Routine {
        &self.routines[id.0 as usize]
    }

    pub fn routine_named(&self, name: Name) -> Option<RoutineId> {
        self.routines_by_name.get(&name).copied()
    }

    /// Returns the first statement that is not the library's.
    pub fn start(&self) -> StatementId {
        StatementId(self.library.statements)
    }

    /// Returns the position of READ at which the program's DATA has run out, if the library has
    /// some. That position holds no item, and the library's items follow it.
    pub fn gap_in_data(&self) -> Option<usize> {
        (self.library.data > 0).then(|| self.data.len() - self.library.data)
    }

    /// Returns how many positions READ has.
    pub fn data_positions(&self) -> usize {
        self.data.len() + usize::from(self.library.data > 0)
    }

    /// Returns the item at a position of READ.
    #[inline]
    pub fn data_at(&self, position: usize) -> Option<&DataItem> {
        match self.gap_in_data() {
            Some(gap) if position == gap => None,
            Some(gap) if position > gap => self.data.get(position - 1),
            _ => self.data.get(position),
        }
    }

    /// Returns the blobs that are not the library's.
    pub fn own_blobs(&self) -> &[Blob] {
        &self.blobs[self.library.blobs..]
    }

    /// Returns about how many bytes the library takes on a board, which keeps the words of its
    /// CSUBs and fonts in binary alone.
    pub fn library_size(&self) -> usize {
        let blobs = &self.blobs[..self.library.blobs];
        let words: usize = blobs.iter().map(|blob| blob.words.len()).sum();
        // A word's text is eight digits and a space.
        self.image.library_bytes.saturating_sub(9 * words) + 4 * words
    }

    /// Returns the first statement at or after a label, which may be in the library.
    pub fn label(&self, name: Name) -> Option<StatementId> {
        let own = self.labels.get(&name);
        own.or_else(|| self.library.labels.get(&name)).copied()
    }

    /// Returns the first statement at or after a numbered line, which may be in the library.
    pub fn line(&self, number: i64) -> Option<StatementId> {
        let own = self.lines.get(&number);
        own.or_else(|| self.library.lines.get(&number)).copied()
    }

    /// Does what [`Self::label`] does for the text at `from`. The library prefers its own labels.
    pub fn label_from(&self, name: Name, from: Span) -> Option<StatementId> {
        match self.library.labels.get(&name) {
            Some(&found) if self.source.is_library(from) => Some(found),
            _ => self.label(name),
        }
    }

    /// Does what [`Self::line`] does for the text at `from`. The library prefers its own lines.
    pub fn line_from(&self, number: i64, from: Span) -> Option<StatementId> {
        match self.library.lines.get(&number) {
            Some(&found) if self.source.is_library(from) => Some(found),
            _ => self.line(number),
        }
    }

    /// Returns the SUB or FUNCTION that has this name, in any case.
    pub(crate) fn find_routine(&self, name: &str) -> Option<RoutineId> {
        self.routine_named(self.names.find(name)?)
    }
}
