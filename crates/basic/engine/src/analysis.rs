//! What can be known of a program's control flow without running it.

use hotline_runtime::{Builtin, Effect, Exposure, Inline, Library, Role};
use hotline_syntax::{
    Argument, BuiltinCall, Callee, Expression, ExpressionKind, Handler, Node, Program, RoutineCall,
    RoutineKind, StatementId, StatementKind, Storage, Target, TypeName,
};
use smallvec::{SmallVec, smallvec};
use std::mem::replace;

pub(crate) struct Analysis {
    /// For each statement, the last one that jumps back to it.
    last_jump_back: Vec<Option<StatementId>>,
    /// For each statement, whether a call that gets there may go on to change what a name means, or
    /// to start an ON ERROR SKIP.
    may_rebind: Vec<bool>,
    /// For each statement, whether a call that gets there may go on to use the console or another
    /// device.
    may_use_devices: Vec<bool>,
    /// For each statement, whether a call that gets there may go on to look at a variable's bytes.
    may_see_bytes: Vec<bool>,
    /// For each statement, whether a call that gets there may go on to take a variable's address.
    may_take_addresses: Vec<bool>,
    /// The most that any part of the program may come to know of a variable.
    pub greatest_exposure: Exposure,
}

/// What a call that starts at some statement runs, leaving aside the calls that it makes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Body {
    pub statements: usize,
    pub has_loops: bool,
}

/// The statements that may follow one in the same call, as far as its text tells.
pub(crate) fn successors(program: &Program, at: StatementId) -> SmallVec<[StatementId; 2]> {
    let known = |target: &Target| {
        if let Target::Known(to) = target {
            Some(*to)
        } else {
            None
        }
    };
    let next = at.next();
    match &program.statement(at).kind {
        StatementKind::Finish | StatementKind::Return | StatementKind::EndFunction => smallvec![],
        StatementKind::If { otherwise: to, .. }
        | StatementKind::Do {
            exit: to,
            test: Some(_),
        }
        | StatementKind::Loop {
            body: to,
            test: Some(_),
        } => smallvec![next, *to],
        StatementKind::Skip { to, .. } | StatementKind::Loop { body: to, .. } => smallvec![*to],
        StatementKind::Goto(Target::Known(to)) => smallvec![*to],
        StatementKind::On {
            targets,
            gosub: false,
            ..
        } => targets.iter().filter_map(known).chain([next]).collect(),
        StatementKind::Select(select) => select
            .arms
            .iter()
            .map(|arm| arm.body)
            .chain([select.otherwise])
            .collect(),
        StatementKind::For(header) => smallvec![next, header.exit],
        StatementKind::Next(loops) => loops
            .iter()
            .map(|id| program.loops[id.0 as usize].statement.next())
            .chain([next])
            .collect(),
        _ => smallvec![next],
    }
}

/// Under ON ERROR, a statement that fails goes on to the next, even if it would have jumped or
/// returned.
fn may_fail(program: &Program, at: StatementId) -> bool {
    let statement = program.statement(at);
    let is_in_function = statement
        .routine
        .is_some_and(|id| program.routine(id).kind == RoutineKind::Function);
    match statement.kind {
        StatementKind::Finish
        | StatementKind::Skip { .. }
        | StatementKind::Goto(Target::Known(_)) => false,
        StatementKind::Return => is_in_function,
        StatementKind::EndFunction => !is_in_function,
        _ => true,
    }
}

/// Whether a built-in may use a device. One that compiled code works out by itself changes only the
/// program's own state. Those such as PIXEL are still calls of the runtime.
pub(crate) fn uses_devices(builtin: &Builtin) -> bool {
    builtin.effect > Effect::Pure
        && matches!(builtin.inline, None | Some(Inline::OfInts(_) | Inline::Tab))
}

impl Analysis {
    pub fn new(program: &Program, library: &Library) -> Self {
        let count = program.statements.len();
        let mut graph = Graph {
            library,
            program,
            has_csubs: program
                .routines
                .iter()
                .any(|it| it.kind == RoutineKind::CSub),
            edges: Vec::new(),
            rebinders: Vec::new(),
            device_users: Vec::new(),
            exposers: Vec::new(),
        };
        let mut last_jump_back = vec![None; count];
        for at in (0..count as u32).map(StatementId) {
            for to in successors(program, at) {
                if to <= at {
                    last_jump_back[to.index()] = Some(at);
                }
                graph.edges.push((to.index(), at.index()));
            }
            if may_fail(program, at) {
                let onward = program.after_failure(at);
                graph.edges.push((onward.index(), at.index()));
            }
            graph.add_statement(at);
        }
        graph.add_shared_nodes();
        graph.edges.sort_unstable();
        let exposures = graph.exposers.iter().map(|&(_, exposure)| exposure);
        let greatest_exposure = exposures.max().unwrap_or(Exposure::Value);
        Self {
            last_jump_back,
            may_rebind: graph.reaching(&graph.rebinders),
            may_use_devices: graph.reaching(&graph.device_users),
            may_see_bytes: graph.reaching_exposure(Exposure::Bytes),
            may_take_addresses: graph.reaching_exposure(Exposure::Address),
            greatest_exposure,
        }
    }

    pub fn is_loop_head(&self, at: StatementId) -> bool {
        matches!(self.last_jump_back.get(at.index()), Some(Some(_)))
    }

    /// The last statement of the loop that starts here, with every loop that starts inside it.
    pub fn loop_end(&self, head: StatementId) -> Option<StatementId> {
        let mut at = head;
        let mut end = self.last_jump_back[head.index()]?;
        while at < end {
            at = at.next();
            end = end.max(self.last_jump_back[at.index()].unwrap_or(end));
        }
        Some(end)
    }

    /// Whether compiled code could be out of date by the time that a call which starts here
    /// returns.
    pub fn may_rebind(&self, start: StatementId) -> bool {
        self.may_rebind[start.index()] || in_an_interrupt(&self.may_rebind)
    }

    pub fn may_use_devices(&self, start: StatementId) -> bool {
        self.may_use_devices[start.index()]
    }

    pub fn interrupts_may_use_devices(&self) -> bool {
        in_an_interrupt(&self.may_use_devices)
    }

    /// The most that a call which starts here may come to know of its own locals. An interrupt
    /// cannot name them, so it does not count.
    pub fn exposure(&self, start: StatementId) -> Exposure {
        if self.may_take_addresses[start.index()] {
            Exposure::Address
        } else if self.may_see_bytes[start.index()] {
            Exposure::Bytes
        } else {
            Exposure::Value
        }
    }
}

/// Reads the node that stands for any interrupt handler, which is the last.
fn in_an_interrupt(reaches: &[bool]) -> bool {
    reaches[reaches.len() - 1]
}

impl Body {
    /// Measures the body that starts here. Returns `None` if it has more than `max_statements`.
    pub fn at(program: &Program, start: StatementId, max_statements: usize) -> Option<Self> {
        let mut body = Self::default();
        let mut found = vec![start];
        while let Some(&at) = found.get(body.statements) {
            body.statements += 1;
            for to in successors(program, at) {
                body.has_loops |= to <= at;
                if !found.contains(&to) {
                    found.push(to);
                }
                if found.len() > max_statements {
                    return None;
                }
            }
        }
        Some(body)
    }
}

/// The graph of jumps and calls. After the statements come three more nodes: any routine, any DATA
/// item, and last any interrupt handler.
struct Graph<'a> {
    program: &'a Program,
    library: &'a Library,
    has_csubs: bool,
    /// Each edge has its target first and its source second, so that sorting groups them by target.
    edges: Vec<(usize, usize)>,
    rebinders: Vec<usize>,
    device_users: Vec<usize>,
    exposers: Vec<(usize, Exposure)>,
}

impl Graph<'_> {
    fn any_routine(&self) -> usize {
        self.program.statements.len()
    }

    fn any_data(&self) -> usize {
        self.any_routine() + 1
    }

    fn any_handler(&self) -> usize {
        self.any_routine() + 2
    }

    fn add_statement(&mut self, at: StatementId) {
        let statement = self.program.statement(at);
        let from = at.index();
        match &statement.kind {
            StatementKind::Execute(_) => {
                // Its text may set any routine as a handler.
                self.edges.push((self.any_routine(), self.any_handler()));
                self.add_unforeseeable(from);
            }
            StatementKind::Redim { .. } => self.rebinders.push(from),
            StatementKind::Declare(Storage::Global, declarations)
                if declarations
                    .iter()
                    .any(|one| matches!(one.type_name, Some(TypeName::Structure(_)))) =>
            {
                self.rebinders.push(from);
            }
            StatementKind::Goto(target) | StatementKind::Gosub(target) => {
                self.add_target(from, target)
            }
            StatementKind::On { targets, .. } => {
                for target in targets {
                    self.add_target(from, target);
                }
            }
            StatementKind::Print(_) | StatementKind::Input(_) => self.device_users.push(from),
            StatementKind::Read(_) => self.edges.push((self.any_data(), from)),
            _ => {}
        }
        statement.visit(&mut |node| self.add_node(from, node));
    }

    /// Notes a statement that may lead to any other.
    fn add_unforeseeable(&mut self, from: usize) {
        self.rebinders.push(from);
        self.device_users.push(from);
        self.exposers.push((from, Exposure::Address));
    }

    fn add_target(&mut self, from: usize, target: &Target) {
        match target {
            Target::Known(to) => self.edges.push((to.index(), from)),
            Target::Computed(_) => self.add_unforeseeable(from),
            Target::Missing(_) => {}
        }
    }

    fn add_node(&mut self, from: usize, node: Node) {
        match node {
            Node::Routine(RoutineCall {
                callee: Callee::Known(id),
                ..
            }) if self.program.routine(*id).kind == RoutineKind::CSub => self.add_csub(from),
            Node::Routine(RoutineCall {
                callee: Callee::Known(id),
                ..
            }) => {
                self.edges
                    .push((self.program.routine(*id).body.index(), from));
            }
            Node::Routine(_) => {
                // The arguments in CALL's string may use a device.
                self.device_users.push(from);
                self.edges.push((self.any_routine(), from));
                if self.has_csubs {
                    self.add_csub(from);
                }
            }
            Node::Expression(Expression {
                kind: ExpressionKind::Eval(_),
                ..
            }) => {
                self.exposers.push((from, Exposure::Address));
                self.device_users.push(from);
                self.edges.push((self.any_routine(), from));
            }
            Node::Builtin(call) => self.add_builtin(from, call),
            Node::Expression(_) | Node::Variable(_) => {}
        }
    }

    /// Notes a call of a CSUB, which is given the addresses of its arguments.
    fn add_csub(&mut self, from: usize) {
        self.device_users.push(from);
        self.exposers.push((from, Exposure::Address));
    }

    fn add_builtin(&mut self, from: usize, call: &BuiltinCall) {
        let builtin = self.library.get(call.builtin);
        if uses_devices(builtin) {
            self.device_users.push(from);
        }
        if builtin.effect == Effect::Rebinds {
            self.rebinders.push(from);
        }
        if builtin.role == Some(Role::ReadsData) {
            self.edges.push((self.any_data(), from));
        }
        if builtin.exposure > Exposure::Value {
            self.exposers.push((from, builtin.exposure));
        }
        for argument in &call.arguments {
            if let Argument::Handler(handler) = argument {
                self.add_handler(*handler);
            }
        }
    }

    fn add_handler(&mut self, handler: Handler) {
        let start = match handler {
            Handler::Routine(id) => self.program.routine(id).body,
            Handler::Statement(start) => start,
            Handler::None => return,
        };
        self.edges.push((start.index(), self.any_handler()));
    }

    fn add_shared_nodes(&mut self) {
        for &handler in &self.program.inherited_handlers {
            self.add_handler(handler);
        }
        for routine in &self.program.routines {
            self.edges.push((routine.body.index(), self.any_routine()));
        }
        for item in &self.program.data {
            if let Ok(value) = &item.value {
                value.visit(&mut |node| self.add_node(self.any_data(), node));
            }
        }
    }

    fn reaching_exposure(&self, min_exposure: Exposure) -> Vec<bool> {
        let enough = self
            .exposers
            .iter()
            .filter(|exposer| exposer.1 >= min_exposure);
        self.reaching(&enough.map(|exposer| exposer.0).collect::<Vec<_>>())
    }

    /// For each node, whether it leads to one of `goals`. The edges must be sorted.
    fn reaching(&self, goals: &[usize]) -> Vec<bool> {
        let mut reaches = vec![false; self.any_handler() + 1];
        let mut pending = goals.to_vec();
        while let Some(node) = pending.pop() {
            if !replace(&mut reaches[node], true) {
                let first = self.edges.partition_point(|&(to, _)| to < node);
                let incoming = self.edges[first..]
                    .iter()
                    .take_while(|&&(to, _)| to == node);
                pending.extend(incoming.map(|&(_, from)| from));
            }
        }
        reaches
    }
}
