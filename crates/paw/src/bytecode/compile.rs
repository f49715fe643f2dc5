//! Turns a script into instructions.

use super::direct::Direct;
use super::{Filler, Plan};
use crate::library::{self, Builtin, Numeric};
use crate::run::{Counter, EnvironmentVersion, HandlerCache, Scope, SharedState, Task, Variable};
use crate::syntax::{Block, Command, Form, Piece, Position, Script, Statement, Step, Target, Term};
use crate::value::Value;
use hotline_host::Tier;
use std::cell::Cell;
use std::rc::Rc;

/// Braces nested deeper than this get code of their own.
const MAX_INLINED_BRACE_DEPTH: usize = 16;

pub struct Code(pub(super) Vec<Instruction>);

pub struct Instruction {
    pub operation: Operation,
    /// The index of the script's command that the instruction is part of.
    pub command: usize,
    pub inverted: bool,
}

/// The operations up to `Evaluate` push a temporary or nothing. The rest end a command.
pub enum Operation {
    /// Jumps to the instruction unless the status is the one given.
    JumpUnless(bool, usize),
    /// Counts a command for the profile.
    Count(Position),
    /// Pushes a folded constant and jumps over the brace that it stands for, unless a name in that
    /// brace has changed its meaning.
    Constant(Box<Constant>, usize),
    /// Runs a brace that has code of its own.
    Brace(Rc<Block>),
    /// Runs an inlined brace that is a calculation.
    Compute(Box<Calculation>, Site),
    /// Runs any other inlined brace.
    Evaluate(Site),
    /// Runs a calculation as a command of its own, as in `lt ~i, 10`.
    Test(Box<Calculation>, Site),
    /// Assigns the result of a brace, as in `name: {...}`.
    Store(Variable, Site),
    /// Runs any other command that has a plan.
    Execute(Site),
    /// Runs commands in parentheses.
    Group(Rc<Block>),
    /// Runs a command that has no plan, by substitution.
    Substitute(Rc<Command>),
}

/// A planned command, with its shortcut if it has one.
pub struct Site {
    pub command: Rc<Command>,
    pub plan: Rc<Plan>,
    pub direct: Option<Direct>,
}

/// The folded result of a brace. It holds while each of `commands` keeps its name.
pub struct Constant {
    pub value: Value,
    pub succeeded: bool,
    pub commands: Vec<&'static Builtin>,
    pub checked: Cell<EnvironmentVersion>,
}

/// A standard command of two numbers, which needs no argument list.
pub struct Calculation {
    pub builtin: &'static Builtin,
    pub cache: HandlerCache,
    pub numeric: Numeric,
    pub operands: [Operand; 2],
    pub braces: usize,
}

pub enum Operand {
    Number(f64),
    Variable(Variable),
    Brace(usize),
    Argument(usize),
    /// An item of a list, as in `~list index`.
    Item(Variable, Box<Operand>),
}

impl Task<'_> {
    /// Returns the script's code, once the script has run often enough to be worth compiling.
    #[inline]
    pub fn bytecode<'s>(&self, script: &'s Script) -> Option<&'s Code> {
        let code = &script.code[self.frame.scope as usize];
        if let Some(code) = code.get() {
            return Some(code);
        }
        let tiering = &self.shared.options.tiering;
        let is_hot = script.runs.replace(1) > 0 || tiering.eager;
        if tiering.highest != Tier::Native || !is_hot {
            return None;
        }
        Some(code.get_or_init(|| Compiler::compile(&self.shared, script, self.frame.scope)))
    }
}

struct Compiler<'a> {
    shared: &'a SharedState,
    scope: Scope,
    code: Vec<Instruction>,
    command: usize,
}

impl Compiler<'_> {
    #[inline(never)]
    fn compile(shared: &SharedState, script: &Script, scope: Scope) -> Code {
        shared.count(Counter::ScriptsCompiled);
        let mut compiler = Compiler {
            shared,
            scope,
            code: Vec::new(),
            command: 0,
        };
        for (index, command) in script.commands.iter().enumerate() {
            compiler.command = index;
            let start = compiler.code.len();
            if let Some(status) = command.needs {
                compiler.emit(Operation::JumpUnless(status, 0), false);
            }
            compiler.statement(command);
            if command.needs.is_some() {
                compiler.patch_jump(start);
            }
        }
        Code(compiler.code)
    }

    fn emit(&mut self, operation: Operation, inverted: bool) {
        self.code.push(Instruction {
            operation,
            command: self.command,
            inverted,
        });
    }

    /// Points the jump at `from` to the next instruction.
    fn patch_jump(&mut self, from: usize) {
        let here = self.code.len();
        if let Operation::JumpUnless(_, target) | Operation::Constant(_, target) =
            &mut self.code[from].operation
        {
            *target = here;
        }
    }

    fn count(&mut self, command: &Command) {
        if self.shared.profiler.is_some() {
            self.emit(Operation::Count(command.at), false);
        }
    }

    fn statement(&mut self, command: &Rc<Command>) {
        self.count(command);
        let operation = match (command.form(), command.plan(self.scope)) {
            (Form::Group(block), _) => Operation::Group(block.clone()),
            (_, None) => Operation::Substitute(command.clone()),
            (_, Some(plan)) => {
                let site = self.site(command, plan, 0);
                if let Statement::Assign(Target::Variable(variable), Term::Hole(_)) =
                    &plan.statement
                    && let [Filler::Brace(_)] = plan.fillers[..]
                {
                    Operation::Store(variable.clone(), site)
                } else if let Some(calculation) = Calculation::of(plan) {
                    Operation::Test(calculation, site)
                } else {
                    Operation::Execute(site)
                }
            }
        };
        self.emit(operation, command.inverted);
    }

    /// Emits the command's braces, and returns the site for the command itself.
    fn site(&mut self, command: &Rc<Command>, plan: &Rc<Plan>, depth: usize) -> Site {
        for body in command.braces() {
            self.brace(body, depth);
        }
        Site {
            command: command.clone(),
            plan: plan.clone(),
            direct: Direct::of(plan),
        }
    }

    fn brace(&mut self, body: &Rc<Block>, depth: usize) {
        let Some((command, plan)) = self.inlinable(body, depth) else {
            return self.emit(Operation::Brace(body.clone()), false);
        };
        let start = self.code.len();
        let mut commands = Vec::new();
        // A profile counts every command, so nothing is left out of one.
        let folded = match self.shared.profiler {
            Some(_) => None,
            None => self.fold(body, depth, &mut commands),
        };
        let is_folded = folded.is_some();
        if let Some((value, succeeded)) = folded {
            self.shared.count(Counter::ConstantsFolded);
            let constant = Constant {
                value,
                succeeded,
                commands,
                checked: Cell::default(),
            };
            self.emit(Operation::Constant(Box::new(constant), 0), false);
        }
        self.count(command);
        let site = self.site(command, plan, depth + 1);
        let operation = match Calculation::of(plan) {
            Some(calculation) => Operation::Compute(calculation, site),
            None => Operation::Evaluate(site),
        };
        self.emit(operation, command.inverted);
        if is_folded {
            self.patch_jump(start);
        }
    }

    /// Returns the command and the plan of a brace that can be inlined at this depth.
    fn inlinable<'b>(
        &self,
        body: &'b Block,
        depth: usize,
    ) -> Option<(&'b Rc<Command>, &'b Rc<Plan>)> {
        let only = only_command(body, self.scope)?;
        (depth < MAX_INLINED_BRACE_DEPTH).then_some(only)
    }

    /// Returns the result and status of a brace that calculates with constants alone. The commands
    /// that it uses are added to `commands`.
    fn fold(
        &self,
        body: &Block,
        depth: usize,
        commands: &mut Vec<&'static Builtin>,
    ) -> Option<(Value, bool)> {
        let (command, plan) = self.inlinable(body, depth)?;
        let calculation = Calculation::of(plan)?;
        commands.push(calculation.builtin);
        let mut number = |operand: &Operand| match operand {
            Operand::Number(number) => Some(*number),
            Operand::Brace(index) => {
                let inner = command.braces().nth(*index)?;
                let (value, _) = self.fold(inner, depth + 1, commands)?;
                Operand::passed(&value)
            }
            _ => None,
        };
        let a = number(&calculation.operands[0])?;
        let b = number(&calculation.operands[1])?;
        let (value, status) = calculation.numeric.apply(a, b)?;
        Some((value, status != command.inverted))
    }
}

impl Command {
    pub fn braces(&self) -> impl Iterator<Item = &Rc<Block>> {
        let pieces = if let Form::Template(template) = self.form() {
            &template.pieces[..]
        } else {
            &[]
        };
        pieces.iter().filter_map(Piece::brace)
    }
}

fn only_command(body: &Block, scope: Scope) -> Option<(&Rc<Command>, &Rc<Plan>)> {
    let [command] = &body.script().as_ref().ok()?.commands[..] else {
        return None;
    };
    Some((command, command.plan(scope)?))
}

impl Calculation {
    fn of(plan: &Plan) -> Option<Box<Self>> {
        let Statement::Call {
            name, arguments, ..
        } = &plan.statement
        else {
            return None;
        };
        let builtin = library::builtin(name)?;
        let numeric = builtin.numeric?;
        if !arguments.named.is_empty() {
            return None;
        }
        let operands = match (&arguments.positional[..], numeric.is_unary()) {
            ([a], true) => [Operand::of(a, plan)?, Operand::Number(0.0)],
            ([a, b], false) => [Operand::of(a, plan)?, Operand::of(b, plan)?],
            _ => return None,
        };
        Some(Box::new(Self {
            builtin,
            cache: HandlerCache::default(),
            numeric,
            operands,
            braces: plan.braces,
        }))
    }
}

impl Operand {
    fn of(term: &Term, plan: &Plan) -> Option<Self> {
        Some(match term {
            Term::Constant(value) => Self::Number(value.as_number()?),
            Term::Variable(variable) => Self::Variable(variable.clone()),
            Term::Hole(hole) => match plan.fillers[*hole] {
                Filler::Brace(index) => Self::Brace(index),
                Filler::Argument(number) => Self::Argument(number),
                Filler::Count | Filler::List => return None,
            },
            Term::Path(list, steps) => match (&**list, &steps[..]) {
                (Term::Variable(list), [Step::Index(index)]) => {
                    Self::Item(list.clone(), Box::new(Self::of(index, plan)?))
                }
                _ => return None,
            },
            _ => return None,
        })
    }

    /// Returns a number after its round trip through text, which changes nothing but the sign of
    /// zero.
    #[inline]
    pub fn passed(value: &Value) -> Option<f64> {
        value.as_number().map(|number| number + 0.0)
    }
}
