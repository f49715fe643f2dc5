//! What is certain of a program, whichever way it runs. The rewrites' proofs rest on this.

use hotline_board::cache_reads_otherwise;
use hotline_engine::{CacheabilityCheck, CompileCheck, DryRun};
use hotline_runtime::storage::ShapeId;
use hotline_runtime::{Action, Builtin, Cached, Effect, Returns, Role, Runtime, operators};
use hotline_syntax::{
    Argument, BuiltinCall, Callee, Constant, Declaration, Expression, ExpressionKind, Handler,
    Name, Node, Operator, Passing, Program, RoutineId, Scalar, Span, Statement, StatementId,
    StatementKind, Storage, Target, TypeName, UnaryOperator, Variable,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// Where a name is declared.
#[derive(Clone, Copy)]
pub(super) enum Declared<'a> {
    /// In a routine's heading: a parameter, or a FUNCTION's own name.
    Heading {
        may_be_reference: bool,
    },
    Variable(StatementId, &'a Declaration),
    Constant(StatementId, &'a Constant),
}

/// The globals that some ERASE or CLEAR may remove.
#[derive(Default)]
pub(super) struct Removed {
    all: bool,
    names: FxHashSet<Name>,
}

impl Removed {
    fn add(&mut self, call: &BuiltinCall) {
        let is_name = |argument: &Argument| matches!(argument, Argument::Name(_));
        self.all |= !call.arguments.iter().any(is_name);
        for argument in &call.arguments {
            if let Argument::Name(name) = argument {
                self.names.insert(*name);
            }
        }
    }

    pub fn contains(&self, name: Name) -> bool {
        self.all || self.names.contains(&name)
    }
}

pub(super) struct Facts<'a> {
    pub dry_run: &'a DryRun<'a>,
    pub runtime: &'a Runtime,
    pub program: &'a Program,
    pub cacheability: CacheabilityCheck<'a>,
    /// For each routine, the shape that has the most of its locals.
    shapes: Vec<ShapeId>,
    /// The declarations of each routine's names, and under `None` those of the globals.
    declarations: FxHashMap<(Option<RoutineId>, Name), Vec<Declared<'a>>>,
    /// The statements that use a built-in which has a role.
    roles: Vec<(Role, StatementId)>,
    pub removed: Removed,
    /// What is removed by statements that did not run, so that the run shows nothing of it.
    pub removed_unseen: Removed,
    pub handlers: Vec<Handler>,
    /// The statements that a GOTO, a GOSUB or an interrupt leads to.
    pub jump_targets: FxHashSet<StatementId>,
    pub has_computed_jumps: bool,
    pub has_gosub_in_routine: bool,
    /// Whether a GOTO leaves or enters a routine, so that a name may mean another variable.
    has_stray_jumps: bool,
    /// For each statement in a branch of an IF or a SELECT, where the innermost branch ends.
    branch_ends: Vec<Option<StatementId>>,
    /// Whether OPTION BASE or OPTION DEFAULT is in a branch, so that another run may differ in them.
    has_optional_defaults: bool,
    /// Whether it has EVAL or EXECUTE, whose text may name anything.
    pub has_dynamic_text: bool,
    /// The bits of the literals that the cache reads with another last bit.
    pub misread_numbers: FxHashSet<u64>,
}

impl<'a> Facts<'a> {
    pub fn new(dry_run: &'a DryRun<'a>) -> Self {
        let runtime = dry_run.runtime;
        let mut facts = Self {
            dry_run,
            runtime,
            program: runtime.program(),
            cacheability: CacheabilityCheck::new(runtime),
            shapes: runtime.shapes().fullest(),
            declarations: FxHashMap::default(),
            roles: Vec::new(),
            removed: Removed::default(),
            removed_unseen: Removed::default(),
            handlers: Vec::new(),
            jump_targets: FxHashSet::default(),
            has_computed_jumps: false,
            has_gosub_in_routine: false,
            has_stray_jumps: false,
            branch_ends: branch_ends(runtime.program()),
            has_optional_defaults: false,
            has_dynamic_text: false,
            misread_numbers: FxHashSet::default(),
        };
        facts.note_headings();
        for (at, statement) in facts.statements() {
            facts.note_statement(at, statement);
            statement.visit(&mut |node| facts.note_node(at, node));
        }
        facts
    }

    fn declare(&mut self, routine: Option<RoutineId>, name: Name, declared: Declared<'a>) {
        let declarations = self.declarations.entry((routine, name));
        declarations.or_default().push(declared);
    }

    fn note_headings(&mut self) {
        for (routine, id) in self.program.routines.iter().zip((0..).map(RoutineId)) {
            let may_be_reference = false;
            self.declare(
                Some(id),
                routine.name,
                Declared::Heading { may_be_reference },
            );
            for parameter in routine.parameters.iter().flatten() {
                let may_be_reference = parameter.passing != Passing::ByValue;
                self.declare(
                    Some(id),
                    parameter.name,
                    Declared::Heading { may_be_reference },
                );
            }
        }
    }

    fn note_statement(&mut self, at: StatementId, statement: &'a Statement) {
        match &statement.kind {
            StatementKind::Declare(storage, declarations) => {
                let routine = statement.routine.filter(|_| *storage != Storage::Global);
                for declaration in declarations {
                    self.declare(
                        routine,
                        declaration.name,
                        Declared::Variable(at, declaration),
                    );
                }
            }
            StatementKind::Const(constants) => {
                for constant in constants {
                    self.declare(
                        statement.routine,
                        constant.name,
                        Declared::Constant(at, constant),
                    );
                }
            }
            StatementKind::Goto(target) => self.note_jump(statement, target, false),
            StatementKind::Gosub(target) => self.note_jump(statement, target, true),
            StatementKind::On { targets, gosub, .. } => {
                for target in targets {
                    self.note_jump(statement, target, *gosub);
                }
            }
            StatementKind::Execute(_) => self.has_dynamic_text = true,
            _ => {}
        }
    }

    fn note_jump(&mut self, from: &Statement, target: &Target, returns: bool) {
        self.has_gosub_in_routine |= returns && from.routine.is_some();
        match target {
            Target::Known(to) => {
                self.jump_targets.insert(*to);
                let routine = self.program.statement(*to).routine;
                let scope = from.routine.filter(|_| !returns);
                self.has_stray_jumps |= routine != scope;
            }
            Target::Computed(_) => self.has_computed_jumps = true,
            Target::Missing(_) => {}
        }
    }

    fn note_node(&mut self, at: StatementId, node: Node) {
        if let Node::Expression(expression) = node {
            self.has_dynamic_text |= matches!(expression.kind, ExpressionKind::Eval(_));
            if let ExpressionKind::Float(value) = expression.kind
                && cache_reads_otherwise(&self.text(expression.span))
            {
                self.misread_numbers.insert(value.to_bits());
            }
        }
        let Node::Builtin(call) = node else {
            return;
        };
        for argument in &call.arguments {
            if let Argument::Handler(handler) = *argument
                && handler != Handler::None
            {
                self.handlers.push(handler);
                if let Handler::Statement(start) = handler {
                    self.jump_targets.insert(start);
                }
            }
        }
        let Some(role) = self.entry_of(call).role else {
            return;
        };
        self.roles.push((role, at));
        self.has_optional_defaults |= matches!(role, Role::SetsBase | Role::SetsDefaultType)
            && self.branch_ends[at.index()].is_some();
        let removes = matches!(role, Role::RemovesVariables | Role::SwapsVariables);
        if removes && !self.precedes_all_variables(at) {
            self.removed.add(call);
            if self.executions(at) == 0 {
                self.removed_unseen.add(call);
            }
        }
    }

    /// Whether a statement ran once, and has before it only commands that name no variable.
    fn precedes_all_variables(&self, at: StatementId) -> bool {
        let is_harmless = |statement: &Statement| {
            matches!(
                statement.kind,
                StatementKind::Builtin(_) | StatementKind::Nothing
            )
        };
        self.executions(at) == 1
            && self.program.statements[..at.index()]
                .iter()
                .all(is_harmless)
    }

    pub fn statements(&self) -> impl Iterator<Item = (StatementId, &'a Statement)> + use<'a> {
        (0..).map(StatementId).zip(&self.program.statements)
    }

    pub fn has_cache(&self) -> bool {
        self.runtime.firmware().has_trace_cache() && self.runtime.board_or_default().has_cache
    }

    /// Whether OPTION COMPILE would compile the program.
    pub fn can_compile(&self) -> bool {
        self.runtime.has_compiler() && self.runtime.uses_symbols()
    }

    /// Returns what judges the statement at `at`, or another in its place, for OPTION COMPILE.
    pub fn compile_check(&self, at: StatementId) -> CompileCheck<'a> {
        let routine = self.program.statement(at).routine;
        CompileCheck::in_routine(self.runtime, &self.shapes, routine)
    }

    pub fn executions(&self, at: StatementId) -> u64 {
        let seen = self.dry_run.statements.get(at.index());
        seen.map_or(0, |seen| seen.executions)
    }

    pub fn entry_of(&self, call: &BuiltinCall) -> &'static Builtin {
        self.runtime.library().get(call.builtin)
    }

    pub fn uses_of(&self, role: Role) -> impl Iterator<Item = StatementId> {
        let uses = self.roles.iter().filter(move |(own, _)| *own == role);
        uses.map(|&(_, at)| at)
    }

    pub fn uses(&self, role: Role) -> bool {
        self.uses_of(role).next().is_some()
    }

    /// Returns source text with one character for each byte, so that no encoding is disturbed.
    pub fn text(&self, span: Span) -> String {
        let bytes = self.program.source.text(span);
        bytes.iter().copied().map(char::from).collect()
    }

    /// Parses what [`Self::text`] gives, as if it stood at `at`.
    pub fn parse(&self, at: StatementId, text: &str) -> Vec<Statement> {
        let span = self.program.statement(at).span;
        let vocabulary = &self.runtime.library().vocabulary;
        self.program
            .parse_statement(&bytes_of(text), span, vocabulary)
    }

    pub fn declarations(&self, routine: Option<RoutineId>, name: Name) -> &[Declared<'a>] {
        let found = self.declarations.get(&(routine, name));
        found.map_or(&[], Vec::as_slice)
    }

    fn local_declarations(&self, at: StatementId, name: Name) -> &[Declared<'a>] {
        match self.program.statement(at).routine {
            None => &[],
            routine => self.declarations(routine, name),
        }
    }

    pub fn is_local(&self, at: StatementId, name: Name) -> bool {
        !self.local_declarations(at, name).is_empty()
    }

    /// Returns the names that a routine declares.
    pub fn local_names(&self) -> impl Iterator<Item = (RoutineId, Name)> {
        let names = self.declarations.keys();
        names.filter_map(|&(routine, name)| Some((routine?, name)))
    }

    /// Returns the most slots that the program can take in the table of globals.
    pub fn global_count(&self) -> usize {
        let mut names = FxHashSet::default();
        for (at, statement) in self.statements() {
            match &statement.kind {
                StatementKind::Declare(Storage::Global, declarations) => {
                    names.extend(declarations.iter().map(|it| (None, it.name)))
                }
                StatementKind::Declare(Storage::Static, declarations) => {
                    names.extend(declarations.iter().map(|it| (Some(at), it.name)))
                }
                StatementKind::Const(constants) => {
                    names.extend(constants.iter().map(|it| (None, it.name)))
                }
                _ => {}
            }
            statement.visit(&mut |node| {
                if let Node::Variable(variable) = node
                    && !self.is_local(at, variable.name)
                {
                    names.insert((None, variable.name));
                }
            });
        }
        names.len()
    }

    /// Returns the one declaration that a name has here, if it has exactly one.
    pub fn declaration(&self, at: StatementId, name: Name) -> Option<Declared<'a>> {
        let locals = self.local_declarations(at, name);
        match (locals, self.declarations(None, name)) {
            _ if !self.is_stable(at, name) => None,
            ([only], _) | ([], [only]) => Some(*only),
            _ => None,
        }
    }

    /// Whether a name means a variable of the same declaration each time that a statement runs.
    pub fn is_stable(&self, at: StatementId, name: Name) -> bool {
        let globals = self.declarations(None, name);
        match self.local_declarations(at, name) {
            _ if self.has_stray_jumps || self.has_optional_defaults => false,
            [] => {
                let is_certain = match globals {
                    [] | [Declared::Heading { .. }] => true,
                    [Declared::Variable(place, _) | Declared::Constant(place, _)] => {
                        !self.may_be_passed_over(*place, at)
                    }
                    _ => false,
                };
                is_certain && !self.removed.contains(name)
            }
            [Declared::Heading { .. }] => true,
            [Declared::Variable(place, _) | Declared::Constant(place, _)] => {
                let hides_a_global =
                    !globals.is_empty() || self.runtime.globals().find(name).is_some();
                *place < at
                    && !self.may_be_passed_over(*place, at)
                    && (!hides_a_global || self.is_reached_at_entry(*place))
            }
            _ => false,
        }
    }

    /// Whether a declaration is in a branch that `at` is outside of. Another run could then make the
    /// variable by its use, with the default type.
    fn may_be_passed_over(&self, declaration: StatementId, at: StatementId) -> bool {
        self.branch_ends[declaration.index()].is_some_and(|end| !(declaration..end).contains(&at))
    }

    /// Whether nothing can branch between a routine's start and this statement of it.
    fn is_reached_at_entry(&self, at: StatementId) -> bool {
        let Some(routine) = self.program.statement(at).routine else {
            return false;
        };
        let start = self.program.routine(routine).body;
        let before = self.program.statements.get(start.index()..at.index());
        before.unwrap_or_default().iter().all(is_straight)
    }

    /// Whether assigning to one variable may change the other.
    pub fn may_overlap(&self, at: StatementId, one: &Variable, other: &Variable) -> bool {
        let is_reference = |variable: &Variable| {
            let declarations = self.local_declarations(at, variable.name);
            matches!(
                declarations,
                [
                    Declared::Heading {
                        may_be_reference: true
                    },
                    ..
                ]
            )
        };
        // A STATIC outlasts its call, so it can be passed to the routine that declares it.
        let is_static = |variable: &Variable| {
            self.local_declarations(at, variable.name).iter().any(|declared| {
                matches!(declared, Declared::Variable(place, _) if matches!(self.program.statement(*place).kind, StatementKind::Declare(Storage::Static, _)))
            })
        };
        let is_own = |variable: &Variable| {
            self.is_local(at, variable.name) && !is_reference(variable) && !is_static(variable)
        };
        let types = [one, other].map(|variable| self.type_of_variable(at, variable));
        let differ_in_type = matches!(types, [Some(one), Some(other)] if one != other);
        let may_share =
            (is_reference(one) || is_reference(other)) && !is_own(one) && !is_own(other);
        one.name == other.name || (may_share && !differ_in_type)
    }

    pub fn type_of_variable(&self, at: StatementId, variable: &Variable) -> Option<Scalar> {
        let is_plain = variable.members.is_empty() && variable.as_members.is_none();
        if !is_plain || !(variable.suffix.is_some() || self.is_stable(at, variable.name)) {
            return None;
        }
        self.cacheability.type_of_variable(at, variable)
    }

    /// Returns the type that the interpreter gives an expression, if it is always the same.
    pub fn type_of(&self, at: StatementId, expression: &Expression) -> Option<Scalar> {
        match &expression.kind {
            ExpressionKind::Int(_) | ExpressionKind::Unary(UnaryOperator::Inv, _) => {
                Some(Scalar::Int)
            }
            ExpressionKind::Float(_) => Some(Scalar::Float),
            ExpressionKind::Text(_) => Some(Scalar::Text),
            ExpressionKind::Variable(variable) => self.type_of_variable(at, variable),
            ExpressionKind::Unary(_, operand) => self.type_of(at, operand),
            ExpressionKind::Binary(Operator::Compare(_), _) => Some(Scalar::Int),
            ExpressionKind::Binary(Operator::Divide, _) => Some(Scalar::Float),
            ExpressionKind::Binary(operator, _) if operators::takes_ints(*operator) => {
                Some(Scalar::Int)
            }
            ExpressionKind::Binary(operator, operands) => {
                match operands.each_ref().map(|operand| self.type_of(at, operand)) {
                    [Some(Scalar::Float), _] | [_, Some(Scalar::Float)] => Some(Scalar::Float),
                    [left, right] if left == right && *operator != Operator::Power => left,
                    _ => None,
                }
            }
            ExpressionKind::Builtin(call) => self.type_of_builtin(at, call),
            ExpressionKind::Function(call) => match call.callee {
                Callee::Known(id) => match self.program.routine(id).type_name? {
                    TypeName::Scalar(scalar) => Some(scalar),
                    TypeName::Structure(_) => None,
                },
                Callee::Named(_) => None,
            },
            ExpressionKind::Choice(_) | ExpressionKind::Eval(_) => None,
        }
    }

    fn type_of_builtin(&self, at: StatementId, call: &BuiltinCall) -> Option<Scalar> {
        let entry = self.entry_of(call);
        match (entry.action, &call.arguments[..]) {
            (Action::Function(Returns::Int, _), _) => Some(Scalar::Int),
            (Action::Function(Returns::Float, _), _) => Some(Scalar::Float),
            (Action::Function(Returns::Text, _), _) => Some(Scalar::Text),
            (_, [Argument::Value(value, _)]) if entry.cached == Cached::SameType => {
                self.type_of(at, value)
            }
            _ => None,
        }
    }

    /// Whether evaluating a node changes nothing and gives the same each time.
    pub fn can_repeat(&self, node: Node) -> bool {
        self.has_only(node, |entry| {
            entry.effect == Effect::Pure && !entry.consumes
        })
    }

    /// Whether evaluating a node changes no variable.
    pub fn changes_no_variable(&self, node: Node) -> bool {
        self.has_only(node, |entry| {
            entry.effect == Effect::Pure || entry.cached != Cached::No
        })
    }

    /// Whether a node calls none of the program's code, and only built-ins that pass a test.
    pub fn has_only(&self, node: Node, test: impl Fn(&Builtin) -> bool) -> bool {
        !has_any(node, |node| match node {
            Node::Routine(_) => true,
            Node::Builtin(call) => !test(self.entry_of(call)),
            Node::Expression(expression) => matches!(expression.kind, ExpressionKind::Eval(_)),
            Node::Variable(_) => false,
        })
    }

    /// Returns the value of a literal that is a whole number, or of a CONST that is set to one.
    pub fn whole_number(&self, at: StatementId, expression: &Expression) -> Option<i64> {
        match &expression.kind {
            ExpressionKind::Int(number) => Some(*number),
            ExpressionKind::Float(number) if f64::from(*number as i32) == *number => {
                Some(*number as i64)
            }
            ExpressionKind::Unary(UnaryOperator::Negate, size) => {
                self.whole_number(at, size)?.checked_neg()
            }
            ExpressionKind::Binary(Operator::Subtract, parts) => self
                .whole_number(at, &parts[0])?
                .checked_sub(self.whole_number(at, &parts[1])?),
            ExpressionKind::Variable(variable) if variable.indices.is_none() => {
                let Declared::Constant(place, constant) = self.declaration(at, variable.name)?
                else {
                    return None;
                };
                // A CONST that is set from another name could lead round in a circle.
                let has_names = has_any(Node::Expression(&constant.value), |node| {
                    matches!(node, Node::Variable(_))
                });
                if has_names {
                    return None;
                }
                self.whole_number(place, &constant.value)
                    .filter(|number| i32::try_from(*number).is_ok())
            }
            _ => None,
        }
    }
}

/// Returns, for each statement in a branch of an IF or a SELECT, where the innermost branch ends.
fn branch_ends(program: &Program) -> Vec<Option<StatementId>> {
    let mut ends = Vec::new();
    let mut open: Vec<StatementId> = Vec::new();
    for (at, statement) in (0..).map(StatementId).zip(&program.statements) {
        open.retain(|&end| end > at);
        ends.push(open.iter().copied().min());
        match &statement.kind {
            StatementKind::If { otherwise, .. } => open.push(*otherwise),
            StatementKind::Select(select) => {
                open.extend(select.arms.iter().map(|arm| arm.body));
                open.push(select.otherwise);
            }
            // The jump at the end of one branch passes over the next, which may be an ELSE.
            StatementKind::Skip { to, .. } if open.contains(&at.next()) => open.push(*to),
            _ => {}
        }
    }
    ends
}

/// Returns the bytes that [`Facts::text`] made a text from.
pub(super) fn bytes_of(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}

/// Whether a node, or any inside it, passes a test.
pub(super) fn has_any(node: Node, test: impl Fn(Node) -> bool) -> bool {
    let mut found = false;
    node.visit(&mut |node| found |= test(node));
    found
}

/// Whether any node of a statement passes a test.
pub(super) fn statement_has(statement: &Statement, test: impl Fn(Node) -> bool) -> bool {
    let mut found = false;
    statement.visit(&mut |node| found |= test(node));
    found
}

/// Whether the next statement in the list always follows this one, if anything does.
pub(super) fn is_straight(statement: &Statement) -> bool {
    use StatementKind::{
        Builtin, Const, Declare, Inc, Input, Let, Nothing, Print, Read, Redim, Restore, Sub,
    };
    matches!(
        statement.kind,
        Nothing
            | Let(..)
            | Inc(..)
            | Declare(..)
            | Const(_)
            | Redim { .. }
            | Sub(_)
            | Read(_)
            | Restore(_)
            | Print(_)
            | Input(_)
            | Builtin(_)
    )
}

pub(super) fn scalar_variable(expression: &Expression) -> Option<&Variable> {
    match &expression.kind {
        ExpressionKind::Variable(variable) if variable.indices.is_none() => Some(variable),
        _ => None,
    }
}
