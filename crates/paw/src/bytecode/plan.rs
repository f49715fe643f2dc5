//! A plan is a command parsed once, with holes where substitution would write values.
//!
//! The parse holds for those values whose text would be read back as one lexeme, in the role that
//! its hole has. [`Task::plan_holds`] checks that on every run, and where it fails the command is
//! substituted after all.
//!
//! For example, `echo $1` is planned as a call of `echo` with one hole. The plan holds if `$1` is a
//! number or a string. It fails for the block `(a, b)`, whose text would become two arguments.

use crate::library::loops;
use crate::library::{self, Builtin};
use crate::run::{Scope, Task};
use crate::syntax::embedding::{self, Origin};
use crate::syntax::{
    Command, Form, HoleRole, MappedText, Parser, Piece, PieceKind, Statement, Template, Term,
};
use crate::value::Value;
use std::rc::Rc;

/// Where the value of a hole comes from.
#[derive(Clone, Copy)]
pub enum Filler {
    /// The result of one of the command's braces, which count from 0.
    Brace(usize),
    Argument(usize),
    Count,
    List,
}

pub struct Plan {
    pub statement: Statement,
    pub fillers: Vec<Filler>,
    pub braces: usize,
    /// The role of each hole.
    pub checked: Vec<(Filler, HoleRole)>,
    /// The loop whose blocks were left open.
    pub open_loop: Option<&'static Builtin>,
    /// The arguments that those blocks read, and whether each is read inside quotes.
    pub open_reads: Vec<(Filler, bool)>,
}

impl Command {
    /// Returns the plan, which is made on first use. A group has none, nor has a command that must
    /// always be substituted.
    #[inline]
    pub fn plan(&self, scope: Scope) -> Option<&Rc<Plan>> {
        let make = || match self.form() {
            Form::Template(template) => Plan::new(&self.text, template, scope).map(Rc::new),
            Form::Group(_) => None,
        };
        self.plans[scope as usize].get_or_init(make).as_ref()
    }
}

impl Plan {
    fn new(command: &MappedText, template: &Template, scope: Scope) -> Option<Self> {
        let mut text = MappedText::default();
        let mut done = 0;
        let mut fillers = Vec::new();
        let mut open_reads = Vec::new();
        let mut braces = 0;
        let mut escapes = false;
        for piece in template.pieces.iter().filter(|piece| piece.is_live(scope)) {
            text.append(command, done..piece.part.start);
            done = piece.part.end;
            let filler = match piece.kind {
                PieceKind::Escape => {
                    escapes = true;
                    continue;
                }
                _ if !piece.quoted && !piece.stands_apart(command) => return None,
                PieceKind::Splice(_) | PieceKind::ChosenArgument(_) | PieceKind::All => {
                    return None;
                }
                PieceKind::Brace(_) => Filler::Brace(braces),
                PieceKind::Argument(number) => Filler::Argument(number),
                PieceKind::Count => Filler::Count,
                PieceKind::List => Filler::List,
            };
            if piece.nested {
                if follows_chain_operator(command, piece) {
                    return None;
                }
                open_reads.push((filler, piece.quoted));
                done = piece.part.start;
            } else {
                text.write_hole(fillers.len(), command.position(piece.part.start));
                fillers.push(filler);
                braces += usize::from(piece.brace().is_some());
            }
        }
        text.append(command, done..command.len());
        let mut parser = Parser::new(&text, None);
        let statement = parser.statement();
        if !fillers.is_empty() && (parser.irregular || parser.uses.len() != fillers.len()) {
            return None;
        }
        let open_loop = match open_reads.len() {
            0 => None,
            _ if escapes || template.has_overlong_brace => return None,
            reads => Some(open_blocks(&statement, reads)?),
        };
        let checked = parser
            .uses
            .iter()
            .map(|&(hole, role)| (fillers[hole], role))
            .collect();
        Some(Self {
            statement,
            fillers,
            braces,
            checked,
            open_loop,
            open_reads,
        })
    }
}

/// Whether the piece is in the first word after `~>` or `=>`, which look at that word before it is
/// substituted.
fn follows_chain_operator(command: &MappedText, piece: &Piece) -> bool {
    let before = command.as_str()[..piece.part.start]
        .rsplit([';', '&', '|', '\n'])
        .next()
        .unwrap_or_default();
    let mut words = before.rsplit('>');
    let since = words.next().unwrap_or_default().trim_start();
    words.next().is_some() && !since.contains(' ')
}

/// Marks a loop's blocks as open, and returns the loop's command. It fails unless all the `reads`
/// of arguments within blocks are in blocks that the loop runs.
fn open_blocks(statement: &Statement, mut reads: usize) -> Option<&'static Builtin> {
    let Statement::Call {
        name, arguments, ..
    } = statement
    else {
        return None;
    };
    let builtin = library::builtin(name)?;
    let terms = &arguments.positional;
    let code = loops::code_arguments(builtin, terms.len())?;
    for term in terms.get(code)? {
        if let Term::Constant(Value::Block(block)) = term {
            let mut enclosed = MappedText::new("(", block.text.position(0));
            enclosed.append(&block.text, 0..block.text.len());
            let own = Template::scan(&enclosed, 0).pieces.len();
            block.open.set(own > 0);
            reads = reads.checked_sub(own)?;
        }
    }
    (reads == 0).then_some(builtin)
}

impl Task<'_> {
    /// Whether substituting the present values would give the plan's statement.
    #[inline]
    pub fn plan_holds(&self, plan: &Plan, base: usize) -> bool {
        let fits_role = |&(filler, role)| {
            self.filling(filler, base)
                .is_some_and(|(value, origin)| fits_role(&value, origin, role))
        };
        plan.checked.iter().all(fits_role)
            && plan
                .open_loop
                .is_none_or(|builtin| self.can_stay_open(plan, builtin))
    }

    fn can_stay_open(&self, plan: &Plan, builtin: &'static Builtin) -> bool {
        let is_inert = |&(filler, quoted)| {
            self.filling(filler, 0)
                .is_some_and(|(value, _)| embedding::is_inert(&value, quoted))
        };
        matches!(&plan.statement, Statement::Call { cache, .. } if self.resolves_to(builtin, cache))
            && plan.open_reads.iter().all(is_inert)
    }
}

/// Whether substituting the value would parse as a hole in this role does.
#[inline]
pub fn fits_role(value: &Value, origin: Origin, role: HoleRole) -> bool {
    match role {
        HoleRole::Value => !embedding::is_pasted(value, origin),
        HoleRole::Quoted => embedding::keeps_quotes_closed(value, origin),
        HoleRole::Container => matches!(value, Value::List(_) | Value::Bytes(_) | Value::Record(_)),
        HoleRole::Index => matches!(embedding::reread(value, origin), Value::Int(_)),
        HoleRole::Name => embedding::is_name(value, origin),
        HoleRole::Command => {
            let head = embedding::reread(value, origin);
            matches!(
                head,
                Value::Symbol(_) | Value::Macro(_) | Value::Command(_) | Value::Block(_)
            ) && !embedding::is_pasted(value, origin)
        }
    }
}
