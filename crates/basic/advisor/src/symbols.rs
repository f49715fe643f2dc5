//! Finds every place at which a program defines or uses one of its own names.

use crate::check::tokens::{Kind, is_name_byte};
use crate::check::types::Types;
use crate::words::{Class, Words};
use hotline_runtime::Library;
use hotline_syntax::{Name, Program, RoutineId, Scalar, Span, StatementKind, Storage, TypeName};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Routine(Name),
    Label(Name),
    Structure(Name),
    /// The members of this name, in whichever TYPE.
    Member(Name),
    /// A routine's own variable, or a global one.
    Variable(Option<RoutineId>, Name),
}

impl Symbol {
    pub fn name(self) -> Name {
        match self {
            Self::Routine(name)
            | Self::Label(name)
            | Self::Structure(name)
            | Self::Member(name)
            | Self::Variable(_, name) => name,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub symbol: Symbol,
    /// The name, without its suffix.
    pub span: Span,
    /// A variable that nothing declares is defined where it first appears.
    pub is_definition: bool,
}

/// Returns the occurrences of all symbols, in the order of their offsets.
pub fn occurrences(program: &Program, library: &Library) -> Vec<Occurrence> {
    let words = Words::new(program, library);
    let mut finder = Finder {
        program,
        words: &words,
        variables: FxHashMap::default(),
        declarations: FxHashSet::default(),
        found: Vec::new(),
    };
    finder.collect_declarations();
    finder.collect_undeclared();
    finder.scan();
    finder.found
}

/// Returns a string that may name the symbol for an EVAL, an EXECUTE, a STRUCT, or a computed CALL
/// or RESTORE.
pub fn mention_in_string(program: &Program, library: &Library, symbol: Symbol) -> Option<Span> {
    let words = Words::new(program, library);
    let tokens = words.tokens.all();
    let takes_string = |index: usize| match symbol {
        _ if words.is(index, "Eval") || words.is(index, "Execute") => true,
        Symbol::Routine(_) => words.is(index, "Call") && named_string(&words, index).is_none(),
        Symbol::Label(_) => {
            words.is(index, "Restore") && has_computed_label(program, &words, index)
        }
        Symbol::Structure(_) | Symbol::Member(_) => words.is(index, "Struct"),
        Symbol::Variable(..) => false,
    };
    if !(0..tokens.len()).any(takes_string) {
        return None;
    }
    let known = occurrences(program, library);
    let name = program.names.text(symbol.name());
    let strings = tokens.iter().filter(|token| token.kind == Kind::Text);
    strings.map(|token| token.span).find(|&span| {
        let mut parts = program.source.text(span).split(|&it| !is_name_byte(it));
        parts.any(|part| part.eq_ignore_ascii_case(name.as_bytes()))
            && !known.iter().any(|it| it.span.start == span.start + 1)
    })
}

/// Returns a use of the symbol in a DATA, if some READ could take that as text.
pub fn mention_in_data(program: &Program, library: &Library, symbol: Symbol) -> Option<Span> {
    let types = Types::new(program, library);
    let reads_text = program.statements.iter().any(|statement| {
        let StatementKind::Read(targets) = &statement.kind else {
            return false;
        };
        let mut known = targets.iter().map(|it| types.of(statement.routine, it));
        known.any(|it| !matches!(it, Some(TypeName::Scalar(Scalar::Int | Scalar::Float))))
    });
    if !reads_text {
        return None;
    }
    let items = program.data.iter();
    let statements: Vec<Span> = items
        .map(|it| program.statement(it.statement).span)
        .collect();
    let is_in_data = |span: &Span| {
        statements
            .iter()
            .any(|it| (it.start..it.end).contains(&span.start))
    };
    let all = occurrences(program, library).into_iter();
    all.filter(|it| it.symbol == symbol)
        .map(|it| it.span)
        .find(is_in_data)
}

/// Whether an expression gives the label of the RESTORE at this token.
fn has_computed_label(program: &Program, words: &Words, keyword: usize) -> bool {
    let next = words.tokens.all().get(keyword + 1);
    let Some(next) = next.filter(|it| !it.starts_line) else {
        return false;
    };
    match next.kind {
        Kind::Word => {
            let name = program.names.find(words.text(keyword + 1));
            name.and_then(|name| program.label(name)).is_none()
        }
        Kind::Text => named_string(words, keyword).is_none(),
        Kind::Symbol => true,
        _ => false,
    }
}

/// Returns the index of the string in `Call "name"`, `Call("name"` or `Restore "name"`.
fn named_string(words: &Words, keyword: usize) -> Option<usize> {
    let index = keyword + 1 + usize::from(words.is(keyword + 1, "("));
    let token = words.tokens.all().get(index)?;
    (token.kind == Kind::Text && !words.is(index + 1, "+")).then_some(index)
}

struct Declared {
    /// The offset from which the name stands for it. Before its LOCAL, a name is the global's.
    from: u32,
    is_structure: bool,
}

struct Finder<'a> {
    program: &'a Program,
    words: &'a Words<'a>,
    variables: FxHashMap<(Option<RoutineId>, Name), Declared>,
    /// The offsets at which variables are defined.
    declarations: FxHashSet<u32>,
    found: Vec<Occurrence>,
}

/// What the words before a name in its statement tell of it.
#[derive(Default)]
struct Context {
    /// The command keyword that the statement starts with.
    command: Option<&'static str>,
    follows_jump: bool,
    in_type_block: bool,
}

impl Finder<'_> {
    fn name_at(&self, index: usize) -> Option<Name> {
        let text = self.words.text(index);
        self.program
            .names
            .find(text.trim_end_matches(['$', '%', '!']))
    }

    fn declare(&mut self, scope: Option<RoutineId>, name: Name, at: u32, ty: Option<TypeName>) {
        self.declarations.insert(at);
        self.variables.entry((scope, name)).or_insert(Declared {
            from: at,
            is_structure: matches!(ty, Some(TypeName::Structure(_))),
        });
    }

    fn collect_declarations(&mut self) {
        for (routine, id) in self.program.routines.iter().zip((0..).map(RoutineId)) {
            for parameter in routine.parameters.iter().flatten() {
                let is_it = |&index: &usize| {
                    self.name_at(index) == Some(parameter.name) && !self.words.is(index - 1, "As")
                };
                if let Some(index) = self.words.indices(routine.span).skip(1).find(is_it) {
                    let at = self.words.tokens.all()[index].span.start;
                    self.declare(Some(id), parameter.name, at, parameter.type_name);
                }
            }
        }
        for statement in &self.program.statements {
            match &statement.kind {
                StatementKind::Declare(storage, declarations) => {
                    let scope = statement.routine.filter(|_| *storage != Storage::Global);
                    for it in declarations {
                        self.declare(scope, it.name, it.span.start, it.type_name);
                    }
                }
                StatementKind::Const(constants) => {
                    for it in constants {
                        self.declare(statement.routine, it.name, it.span.start, None);
                    }
                }
                _ => {}
            }
        }
    }

    fn collect_undeclared(&mut self) {
        for (index, word) in self.words.words.iter().enumerate() {
            if word.class == Class::Variable
                && let Some(name) = self.name_at(index)
                && self.program.routine_named(name).is_none()
                && self.variable(index, name).is_none()
                && self.structure_before_dot(index).is_none()
            {
                self.declare(None, name, self.words.tokens.all()[index].span.start, None);
            }
        }
    }

    /// Finds the variable that a name stands for at a token.
    fn variable(&self, index: usize, name: Name) -> Option<(Symbol, &Declared)> {
        let routine = self.words.words[index].routine;
        let at = self.words.tokens.all()[index].span.start;
        let local = self.variables.get(&(routine, name));
        match local.filter(|local| local.from <= at) {
            Some(local) => Some((Symbol::Variable(routine, name), local)),
            None => Some((
                Symbol::Variable(None, name),
                self.variables.get(&(None, name))?,
            )),
        }
    }

    /// If a word such as `a.b` starts with a structure, returns that and the length of its name.
    fn structure_before_dot(&self, index: usize) -> Option<(Symbol, usize)> {
        let (owner, _) = self.words.text(index).split_once('.')?;
        let name = self.program.names.find(owner)?;
        if let Some(id) = self.program.routine_named(name) {
            let is_result = self.words.words[index].routine == Some(id)
                && matches!(
                    self.program.routine(id).type_name,
                    Some(TypeName::Structure(_))
                );
            return is_result.then_some((Symbol::Routine(name), owner.len()));
        }
        let (symbol, declared) = self.variable(index, name)?;
        declared.is_structure.then_some((symbol, owner.len()))
    }

    fn add(&mut self, symbol: Symbol, start: u32, is_definition: bool) {
        let length = self.program.names.text(symbol.name()).len() as u32;
        let end = start + length;
        self.found.push(Occurrence {
            symbol,
            span: Span { start, end },
            is_definition,
        });
    }

    fn scan(&mut self) {
        let mut context = Context::default();
        for (index, token) in self.words.tokens.all().iter().enumerate() {
            let word = self.words.words[index];
            if token.starts_statement {
                context.command = word.command;
                context.follows_jump = false;
                context.in_type_block &= word.command != Some("End Type");
            }
            if token.kind == Kind::Word {
                self.word(index, &context);
            }
            context.in_type_block |= word.command == Some("Type");
            if let Class::Keyword(Some(keyword)) = word.class {
                context.follows_jump |= matches!(keyword, "GoTo" | "GoSub" | "Restore");
                self.name_in_string(index, keyword);
            }
        }
    }

    fn word(&mut self, index: usize, context: &Context) {
        let token = self.words.tokens.all()[index];
        let start = token.span.start;
        let text = self.words.text(index);
        if text.starts_with('.') {
            return self.members(text, start);
        }
        if let Some((owner, length)) = self.structure_before_dot(index) {
            self.add(owner, start, false);
            return self.members(&text[length..], start + length as u32);
        }
        let Some(name) = self.name_at(index) else {
            return;
        };
        if context.in_type_block && token.starts_statement {
            return self.add(Symbol::Member(name), start, true);
        }
        if self.words.is_label(index) {
            return self.add(Symbol::Label(name), start, true);
        }
        if let Some(symbol) = self.symbol(index, name, context) {
            let is_heading = |command| matches!(command, "Sub" | "Function" | "CSub" | "Type");
            let before = index
                .checked_sub(1)
                .and_then(|it| self.words.words[it].command);
            let is_definition =
                before.is_some_and(is_heading) || self.declarations.contains(&start);
            self.add(symbol, start, is_definition);
        }
    }

    fn symbol(&self, index: usize, name: Name, context: &Context) -> Option<Symbol> {
        let program = self.program;
        let start = self.words.tokens.all()[index].span.start;
        let label = program.label(name).map(|_| Symbol::Label(name));
        let routine = program.routine_named(name).map(|_| Symbol::Routine(name));
        let variable = self.variable(index, name).map(|(symbol, _)| symbol);
        let is_type = program.structures.iter().any(|it| it.name == name);
        let structure = is_type.then_some(Symbol::Structure(name));
        let names_type =
            index > 0 && (self.words.is(index - 1, "As") || self.words.is(index - 1, "Type"));
        match self.words.words[index].class {
            _ if context.follows_jump && label.is_some() => label,
            _ if names_type && structure.is_some() => structure,
            Class::Keyword(_) if self.declarations.contains(&start) => variable,
            Class::Keyword(_) if matches!(context.command, Some("Sub" | "Function")) => routine,
            Class::Keyword(_) if context.command == Some("Next") => variable,
            Class::Keyword(_) => None,
            // READ evaluates an item of DATA, and some commands take the bare name of a variable.
            Class::Literal => variable.or(routine),
            Class::Handler => label.or(routine).or(variable),
            Class::Variable | Class::Other => routine.or(variable).or(label).or(structure),
        }
    }

    /// Adds the members of a path such as `.a.b`.
    fn members(&mut self, path: &str, mut start: u32) {
        for part in path.trim_end_matches(['$', '%', '!']).split('.') {
            let mut members = self.program.structures.iter().flat_map(|it| &it.members);
            let name = self.program.names.find(part);
            if let Some(member) = members.find(|member| Some(member.name) == name) {
                self.add(Symbol::Member(member.name), start, false);
            }
            start += part.len() as u32 + 1;
        }
    }

    fn name_in_string(&mut self, keyword_index: usize, keyword: &str) {
        let Some(index) = named_string(self.words, keyword_index) else {
            return;
        };
        let span = self.words.tokens.all()[index].span;
        let text = self.program.source.readable(span);
        let text = text.trim_matches('"').trim_end_matches(['$', '%', '!']);
        let Some(name) = self.program.names.find(text) else {
            return;
        };
        match keyword {
            "Call" | "Call(" if self.program.routine_named(name).is_some() => {
                self.add(Symbol::Routine(name), span.start + 1, false)
            }
            "Restore" if self.program.label(name).is_some() => {
                self.add(Symbol::Label(name), span.start + 1, false)
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use hotline_syntax::Source;

    /// Takes a program with `[` before the definition of one symbol and `{` before each use.
    #[track_caller]
    fn assert_marked(marked: &str) {
        let library = hotline_builtins::library();
        let mut text = marked.replace(['[', '{'], "");
        let source = Source::from_text("a.bas", &text);
        let (program, _) = Program::prepare_despite_faults(source, &library.vocabulary);
        let all = occurrences(&program, &library);
        let first = marked.find(['[', '{']).unwrap() as u32;
        let symbol = all.iter().find(|it| it.span.start == first).unwrap().symbol;
        for found in all.iter().rev().filter(|it| it.symbol == symbol) {
            text.insert(
                found.span.start as usize,
                if found.is_definition { '[' } else { '{' },
            );
        }
        assert_eq!(text, marked);
    }

    #[test]
    fn a_variable_belongs_to_its_scope() {
        assert_marked(
            "Dim [n%\nSub a n%\n Print n%\nEnd Sub\nSub b\n {n% = 1\n Local n%\n n% = 2\nEnd Sub",
        );
        assert_marked("n = 1\nSub a x, [n\n For {n = 1 To 2 : Next {n\nEnd Sub");
        assert_marked("[x = 1 : Print \"x\"; {X ' x\nErase {x\nx: GoTo x");
        assert_marked("Const [k = 2\nData {k, 3");
        assert_marked("Sub a [length\n Print {length\nEnd Sub");
    }

    #[test]
    fn routines_and_labels_are_found_wherever_they_are_named() {
        assert_marked(
            "Print {f$(1); Call(\"{f$\", 2)\nFunction [f$(a)\n {f$ = \"f\"\nEnd Function",
        );
        assert_marked("SetTick 5, {go\n{go : Call \"{go\"\nSub [go\nEnd Sub");
        assert_marked("top = 1\n[top: On top GoTo {top, {top\nRestore {top\nSetTick top, {top");
    }

    #[test]
    fn structures_and_their_members_are_symbols() {
        let types = "Type point\n x As Integer\nEnd Type\n";
        assert_marked(&format!("{types}Dim [p As point\n{{p.x = 1 : q.x = 2"));
        assert_marked(
            "Type t\n [x As Integer\nEnd Type\nDim p As t, a(2) As t\np.{x = a(1).{x + x",
        );
        assert_marked("Type [t\n x As Integer\nEnd Type\nDim p As {t");
    }

    #[test]
    fn a_line_that_does_not_parse_still_has_its_names() {
        assert_marked("Dim [total\nIf {total > ( Then\nPrint {total +");
    }
}
