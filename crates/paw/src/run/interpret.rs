//! Runs scripts by substitution. This is the definition of the language, and all that the interpret
//! tier does.

use super::{Counter, Exit, Holes, Outcome, Scope, Task, Temporary};
use crate::syntax::embedding::{self, Origin};
use crate::syntax::{Block, Command, Form, MappedText, Parser, Piece, PieceKind, Script, Template};
use crate::value::Value;
use hotline_host::Tier;
use std::mem;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Script,
    /// The commands of a loop's body do not change what `get_status` and `ret` report.
    LoopBody,
}

/// The commands that `suspend` left unrun in one script.
pub struct Remainder {
    pub script: Rc<Script>,
    pub next: usize,
}

impl Role {
    #[inline]
    pub fn records_status(self, script: &Script) -> bool {
        self == Self::Script && script.commands.len() > 1
    }
}

impl Exit {
    /// Applies a command's `!` to its exit, which negates the status of a `ret`.
    pub fn inverted_if(self, inverted: bool) -> Self {
        if let Self::Return(status) = self {
            Self::Return(status != inverted)
        } else {
            self
        }
    }
}

impl Piece {
    /// Whether a `$` form is replaced in this scope.
    pub fn is_live(&self, scope: Scope) -> bool {
        match self.kind {
            PieceKind::Brace(_) | PieceKind::Splice(_) | PieceKind::ChosenArgument(_) => true,
            PieceKind::Escape => !self.shielded,
            _ => scope == Scope::Lexical || (scope == Scope::Arguments && !self.shielded),
        }
    }
}

impl Task<'_> {
    /// Returns the block's commands, unless it has a parse error, which is logged.
    #[inline]
    pub fn script_of(&mut self, block: &Block) -> Option<Rc<Script>> {
        let afresh = self.shared.options.tiering.highest == Tier::Interpret;
        let counter = if afresh || !block.is_parsed() {
            Counter::ScriptsParsed
        } else {
            Counter::ScriptHits
        };
        self.shared.count(counter);
        let parsed = if afresh {
            Script::parse(&block.text)
        } else {
            match block.script() {
                Ok(script) => return Some(script.clone()),
                Err(error) => Err(error.clone()),
            }
        };
        parsed.inspect_err(|error| self.log_parse_error(error)).ok()
    }

    #[inline]
    pub fn run_block(&mut self, block: &Block, role: Role) -> Outcome {
        self.script_of(block)
            .map_or(Ok(false), |script| self.run_script(&script, role))
    }

    pub fn run_script(&mut self, script: &Rc<Script>, role: Role) -> Outcome {
        if self.is_short_of_stack() {
            return self.on_new_stack(|task| task.run_script(script, role));
        }
        match self.bytecode(script) {
            Some(code) => self.run_bytecode(script, code, role),
            None => self.interpret(script, 0, role),
        }
    }

    /// Runs the script from its command `first` on.
    #[inline(never)]
    pub fn interpret(&mut self, script: &Rc<Script>, first: usize, role: Role) -> Outcome {
        let mut status = true;
        let records = role.records_status(script);
        for (index, command) in script.commands.iter().enumerate().skip(first) {
            if command.needs.is_none_or(|needed| needed == status) {
                self.note_command(command.at);
                let outcome = self.interpret_command(command);
                let succeeded = outcome.map_err(|exit| self.leave(script, index, exit))?;
                status = succeeded != command.inverted;
                if records {
                    self.frame.status = status;
                }
            }
        }
        Ok(status)
    }

    /// Returns the exit of a script whose command `index` ended with `exit`. For `suspend`, it
    /// records the commands that are left.
    pub fn leave(&mut self, script: &Rc<Script>, index: usize, exit: Exit) -> Exit {
        if let Exit::Suspend = exit {
            self.remainders.push(Remainder {
                script: script.clone(),
                next: index + 1,
            });
        }
        exit.inverted_if(script.commands[index].inverted)
    }

    pub fn interpret_command(&mut self, command: &Command) -> Outcome {
        if !command.is_scanned() {
            self.shared.count(Counter::TemplatesScanned);
        }
        let template = match command.form() {
            Form::Group(block) => return self.run_block(block, Role::Script),
            Form::Template(template) => template,
        };
        let scope = self.frame.scope;
        if self.shared.options.tiering.highest > Tier::Interpret
            && !template.pieces.iter().any(|piece| piece.is_live(scope))
            && let Some(plan) = command.plan(scope)
        {
            return self.execute(command, &plan.statement, Holes::NONE);
        }
        let base = self.temporaries.len();
        let outcome = self
            .push_braces(template)
            .and_then(|()| self.substitute_and_execute(command, template, base));
        self.temporaries.truncate(base);
        outcome
    }

    #[inline]
    fn push_braces(&mut self, template: &Template) -> Result<(), Exit> {
        for body in template.pieces.iter().filter_map(Piece::brace) {
            self.push_block(body)?;
        }
        Ok(())
    }

    /// Runs a block as a brace, and pushes its result on the temporaries.
    #[inline]
    pub fn push_block(&mut self, body: &Block) -> Result<(), Exit> {
        self.push_brace(|task| task.run_block(body, Role::Script))
    }

    /// Runs the inside of a brace, which sees the result and status so far and changes neither.
    #[inline]
    pub fn push_brace(&mut self, inside: impl FnOnce(&mut Self) -> Outcome) -> Result<(), Exit> {
        let result = self.frame.result.clone();
        let status = self.frame.status;
        let in_brace = mem::replace(&mut self.frame.in_brace, true);
        let outcome = inside(self);
        self.frame.status = status;
        self.frame.in_brace = in_brace;
        let succeeded = match outcome {
            Ok(status) => status,
            Err(Exit::Halt) => return Err(Exit::Halt),
            Err(Exit::Suspend) => self.finish_suspending(),
            Err(Exit::Return(_) | Exit::Break(_) | Exit::Continue(_)) => true,
        };
        let value = mem::replace(&mut self.frame.result, result).unwrap_or(Value::from(succeeded));
        self.temporaries.push(Temporary { value, succeeded });
        Ok(())
    }

    /// Writes the braces' results, which start at `base`, and the arguments into the command, and
    /// runs that.
    #[inline(never)]
    pub fn substitute_and_execute(
        &mut self,
        command: &Command,
        template: &Template,
        base: usize,
    ) -> Outcome {
        let mut text = MappedText::default();
        let mut done = 0;
        let mut next_brace = base;
        self.at = command.at;
        for piece in &template.pieces {
            if piece.is_live(self.frame.scope) {
                text.append(&command.text, done..piece.part.start);
                self.substitute(&mut text, &command.text, piece, next_brace);
                self.reserve(text.len())?;
                done = piece.part.end;
                next_brace += usize::from(piece.brace().is_some());
            }
        }
        text.append(&command.text, done..command.text.len());
        self.shared.count(Counter::StatementsParsed);
        let caches = self.shared.options.tiering.highest > Tier::Interpret;
        let statement = Parser::new(&text, caches.then_some(&command.blocks)).statement();
        let holes = Holes {
            fillers: &[],
            base,
            substituted: true,
        };
        self.execute(command, &statement, holes)
    }

    fn substitute(&self, out: &mut MappedText, text: &MappedText, piece: &Piece, brace: usize) {
        let frame = &self.frame;
        let at = text.position(piece.part.start);
        let write = if piece.quoted {
            embedding::write_quoted
        } else {
            embedding::write_bare
        };
        match piece.kind {
            PieceKind::Brace(_) => write(out, &self.temporaries[brace].value, Origin::Brace, at),
            PieceKind::Splice(_) => {
                embedding::write_spliced(out, &self.temporaries[brace].value, piece.quoted, at)
            }
            PieceKind::Argument(number) => match frame.argument(number) {
                Some(value) => write(out, value, Origin::Argument, at),
                None => out.append(text, piece.part.clone()),
            },
            PieceKind::ChosenArgument(_) => {
                let number = self.temporaries[brace].value.text();
                let argument = match number.parse() {
                    Ok(number) if frame.scope == Scope::Arguments => frame.argument(number),
                    _ => None,
                };
                match argument {
                    Some(value) => write(out, value, Origin::Argument, at),
                    None => out.write(&format!("${number}"), at),
                }
            }
            PieceKind::Count => write(out, &frame.arguments.len().into(), Origin::Argument, at),
            PieceKind::List => write(out, &frame.argument_list(), Origin::Argument, at),
            PieceKind::All => embedding::write_all(out, &frame.arguments, piece.quoted, at),
            PieceKind::Escape => {}
        }
    }
}
