//! Turns a script into instructions.

use super::direct::Direct;
use super::{Filler, Plan};
use crate::library::{self, Builtin, Numeric};
use crate::run::{Counter, HandlerCache, Scope, Stamp, Task, Variable, World};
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
    /// The script's command that it is part of.
    pub command: usize,
    pub inverted: bool,
}

/// Those up to `Evaluate` leave a temporary or nothing. The rest end a command.
pub enum Operation {
    /// Jumps unless the status is this.
    Require(bool, usize),
    Count(Position),
    /// Jumps over the brace that it stands for, unless a name in that has changed its meaning.
    Constant(Box<Constant>, usize),
    Brace(Rc<Block>),
    Compute(Box<Calculation>, Site),
    Evaluate(Site),
    /// A calculation as a command of its own, as in `lt ~i, 10`.
    Test(Box<Calculation>, Site),
    /// `name: {...}`.
    Store(Variable, Site),
    Execute(Site),
    Group(Rc<Block>),
    Substitute(Rc<Command>),
}

pub struct Site {
    pub command: Rc<Command>,
    pub plan: Rc<Plan>,
    pub direct: Option<Direct>,
}

pub struct Constant {
    pub value: Value,
    pub succeeded: bool,
    pub commands: Vec<&'static Builtin>,
    pub checked: Cell<Stamp>,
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
    /// `~list index`.
    Item(Variable, Box<Operand>),
}

impl Task<'_> {
    /// The script's code, once it has run often enough to deserve any.
    #[inline]
    pub fn bytecode<'s>(&self, script: &'s Script) -> Option<&'s Code> {
        let code = &script.code[self.frame.scope as usize];
        code.get().or_else(|| {
            let options = &self.world.options;
            let is_hot = script.runs.replace(1) > 0 || options.tiering.eager;
            (options.tiering.highest == Tier::Native && is_hot).then(|| {
                code.get_or_init(|| Compiler::compile(&self.world, script, self.frame.scope))
            })
        })
    }
}

struct Compiler<'a> {
    world: &'a World,
    scope: Scope,
    code: Vec<Instruction>,
    command: usize,
}

impl Compiler<'_> {
    #[inline(never)]
    fn compile(world: &World, script: &Script, scope: Scope) -> Code {
        world.count(Counter::ScriptsCompiled);
        let mut compiler = Compiler {
            world,
            scope,
            code: Vec::new(),
            command: 0,
        };
        for (index, command) in script.commands.iter().enumerate() {
            compiler.command = index;
            let start = compiler.code.len();
            if let Some(status) = command.needs {
                compiler.emit(Operation::Require(status, 0), false);
            }
            compiler.statement(command);
            if command.needs.is_some() {
                compiler.land(start);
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
    fn land(&mut self, from: usize) {
        let here = self.code.len();
        if let Operation::Require(_, target) | Operation::Constant(_, target) =
            &mut self.code[from].operation
        {
            *target = here;
        }
    }

    fn count(&mut self, command: &Command) {
        if self.world.profiler.is_some() {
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
                match (&plan.statement, &plan.fillers[..], Calculation::of(plan)) {
                    (
                        Statement::Assign(Target::Variable(variable), Term::Hole(_)),
                        [Filler::Brace(_)],
                        _,
                    ) => Operation::Store(variable.clone(), site),
                    (.., Some(calculation)) => Operation::Test(calculation, site),
                    _ => Operation::Execute(site),
                }
            }
        };
        self.emit(operation, command.inverted);
    }

    /// Emits the command's braces.
    fn site(&mut self, command: &Rc<Command>, plan: &Rc<Plan>, depth: usize) -> Site {
        command.braces().for_each(|body| self.brace(body, depth));
        Site {
            command: command.clone(),
            plan: plan.clone(),
            direct: Direct::of(plan),
        }
    }

    fn brace(&mut self, body: &Rc<Block>, depth: usize) {
        let Some((command, plan)) =
            only_command(body, self.scope).filter(|_| depth < MAX_INLINED_BRACE_DEPTH)
        else {
            return self.emit(Operation::Brace(body.clone()), false);
        };
        let start = self.code.len();
        let mut commands = Vec::new();
        // A profile counts every command, so nothing is left out of one.
        let folded = self
            .fold(body, depth, &mut commands)
            .filter(|_| self.world.profiler.is_none());
        let is_folded = folded.is_some();
        if let Some((value, succeeded)) = folded {
            self.world.count(Counter::ConstantsFolded);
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
            self.land(start);
        }
    }

    /// The result and status of a brace that calculates with constants alone.
    fn fold(
        &self,
        body: &Block,
        depth: usize,
        commands: &mut Vec<&'static Builtin>,
    ) -> Option<(Value, bool)> {
        let (command, plan) =
            only_command(body, self.scope).filter(|_| depth < MAX_INLINED_BRACE_DEPTH)?;
        let calculation = Calculation::of(plan)?;
        commands.push(calculation.builtin);
        let mut number = |operand: &Operand| match operand {
            Operand::Number(number) => Some(*number),
            Operand::Brace(index) => Operand::passed(
                &self
                    .fold(command.braces().nth(*index)?, depth + 1, commands)?
                    .0,
            ),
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
        let numeric = builtin.numeric.filter(|_| arguments.named.is_empty())?;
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

    /// A number after its trip through text, which changes nothing but the sign of zero.
    #[inline]
    pub fn passed(value: &Value) -> Option<f64> {
        value.as_number().map(|number| number + 0.0)
    }
}
