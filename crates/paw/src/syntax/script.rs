//! Splits text into commands, at separators and operators.

use super::scan::{self, Unquoted};
use super::statement::assignment_colon;
use super::{Block, MappedText, Position, Template};
use crate::bytecode::{Code, Plan};
use crate::run::{InlineCache, Layout, Scope};
use crate::value::memory::Charge;
use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

const MAX_NESTING: usize = 256;

/// The commands of a block, and what has been cached from running them.
pub struct Script {
    pub commands: Vec<Rc<Command>>,
    /// The slots of the variables, when this is the body of a macro.
    pub layout: OnceCell<Rc<Layout>>,
    /// The bytecode for each [`Scope`].
    pub code: [OnceCell<Code>; Scope::COUNT],
    /// This is 1 once the script has run. It is compiled when it runs again.
    pub runs: Cell<u32>,
    _charge: Charge,
}

/// One command before substitution, and what has been cached from running it.
pub struct Command {
    /// The status that the command before must have had: true after `then`, false after `else`.
    pub needs: Option<bool>,
    /// The command starts with `!`, which negates its status.
    pub inverted: bool,
    pub text: MappedText,
    pub at: Position,
    form: OnceCell<Form>,
    /// The plan for each [`Scope`], if the command can have one.
    pub plans: [OnceCell<Option<Rc<Plan>>>; Scope::COUNT],
    /// The blocks that substitution made here lately. Reusing one saves parsing and compiling it
    /// again.
    pub blocks: RefCell<Vec<Rc<Block>>>,
    pub handlers: InlineCache,
}

pub enum Form {
    /// The command is nothing but other commands in parentheses.
    Group(Rc<Block>),
    Template(Template),
}

#[derive(Clone, Debug)]
pub struct ParseError {
    pub message: String,
    pub at: Position,
    pub width: usize,
}

/// How a command takes the result of the one before.
#[derive(Clone, Copy, PartialEq)]
enum Chain {
    None,
    /// `~>` makes it the first argument.
    First,
    /// `~~>` makes it the last argument.
    Last,
    /// `=>` assigns it to a variable.
    Assign,
}

/// Each operator's spelling, the status that the next command needs, and how that command is
/// chained.
const OPERATORS: [(&str, Option<bool>, Chain); 6] = [
    (";", None, Chain::None),
    ("&", Some(true), Chain::None),
    ("|", Some(false), Chain::None),
    ("~~>", None, Chain::Last),
    ("~>", None, Chain::First),
    ("=>", None, Chain::Assign),
];

/// Each keyword, and the operator that it stands for.
pub const KEYWORDS: [(&str, &str); 3] = [("then", "&"), ("else", "|"), ("not", "!")];

impl Script {
    pub fn parse(text: &MappedText) -> Result<Rc<Self>, ParseError> {
        let text = with_keywords_as_operators(&without_comments(text));
        check_quotes_and_depth(&text)?;
        let mut commands = split(&text)?;
        if let [only] = &mut commands[..] {
            only.needs = None;
        }
        let _charge = Charge::new(text.len() + commands.len() * size_of::<Command>());
        let commands = commands.into_iter().map(Rc::new).collect();
        Ok(Rc::new(Self {
            commands,
            layout: OnceCell::new(),
            code: Default::default(),
            runs: Cell::new(0),
            _charge,
        }))
    }
}

/// Returns false while a quote, a bracket or a comment is open, so that a prompt should read
/// another line.
pub fn is_complete(text: &str) -> bool {
    let text = without_comments(&MappedText::new(text, Position::UNKNOWN));
    let mut bytes = Unquoted::new(text.bytes(), 0);
    let depth = bytes.by_ref().fold(0, depth_after);
    depth == 0 && bytes.unclosed.is_none()
}

fn depth_after(depth: usize, (_, byte): (usize, u8)) -> usize {
    match byte {
        b'(' | b'{' => depth + 1,
        b')' | b'}' => depth.saturating_sub(1),
        _ => depth,
    }
}

fn check_quotes_and_depth(text: &MappedText) -> Result<(), ParseError> {
    let error = |message, offset| {
        Err(ParseError {
            message,
            at: text.position(offset),
            width: 1,
        })
    };
    let mut bytes = Unquoted::new(text.bytes(), 0);
    let mut depth = 0;
    for (at, byte) in bytes.by_ref() {
        depth = depth_after(depth, (at, byte));
        if depth > MAX_NESTING {
            return error(format!("Brackets nest more than {MAX_NESTING} deep"), at);
        }
    }
    match bytes.unclosed {
        Some(quote) => error(
            format!("Unclosed quote: missing closing {}", char::from(quote)),
            text.len(),
        ),
        None => Ok(()),
    }
}

fn without_comments(text: &MappedText) -> MappedText {
    let mut kept = MappedText::default();
    let mut done = 0;
    let mut bytes = Unquoted::new(text.bytes(), 0);
    // Once one block comment has run to the end unclosed, looking again would take quadratic time.
    let mut blocks_close = true;
    while let Some((at, byte)) = bytes.next() {
        let end = match (byte, text.bytes().get(at + 1)) {
            (b'#', Some(b'(' | b'{')) if blocks_close => {
                let end = block_comment_end(text.bytes(), at);
                blocks_close = end.is_some();
                end
            }
            (b'#', _) => line_comment_end(text.as_str(), at),
            _ => None,
        };
        if let Some(end) = end {
            kept.append(text, done..at);
            done = end;
            bytes.at = end;
        }
    }
    kept.append(text, done..text.len());
    kept
}

fn line_comment_end(text: &str, at: usize) -> Option<usize> {
    let before = text[..at].chars().next_back();
    let after = text[at + 1..].chars().next();
    let starts_comment = before.is_none_or(char::is_whitespace)
        && after.is_none_or(|next| next.is_whitespace() || next == '!');
    if !starts_comment {
        return None;
    }
    let length = text[at..].find('\n');
    Some(length.map_or(text.len(), |length| at + length))
}

fn block_comment_end(text: &[u8], start: usize) -> Option<usize> {
    let (open, close) = if text[start + 1] == b'(' {
        (b"#(", b")#")
    } else {
        (b"#{", b"}#")
    };
    let mut at = start + 2;
    let mut depth = 1;
    while depth > 0 {
        let pair = text.get(at..at + 2)?;
        depth += i32::from(pair == open) - i32::from(pair == close);
        at = match pair[0] {
            b'"' => scan::closing_quote(text, at)? + 1,
            _ if pair[0] == b'\\' || pair == open || pair == close => at + 2,
            _ => at + 1,
        };
    }
    Some(at)
}

fn with_keywords_as_operators(text: &MappedText) -> MappedText {
    let mut changed = MappedText::default();
    let mut done = 0;
    let mut depth = 0;
    for (at, byte) in Unquoted::new(text.bytes(), 0) {
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        let may_start_keyword = matches!(byte, b't' | b'e' | b'n');
        if depth > 0 || !may_start_keyword || text.as_str()[..at].ends_with(scan::is_name_character)
        {
            continue;
        }
        let rest = &text.as_str()[at..];
        let is_here = |word| {
            rest.strip_prefix(word)
                .is_some_and(|after| !after.starts_with(scan::is_name_character))
        };
        if let Some((word, operator)) = KEYWORDS.into_iter().find(|(word, _)| is_here(*word)) {
            changed.append(text, done..at);
            changed.write(operator, text.position(at));
            done = at + word.len();
        }
    }
    changed.append(text, done..text.len());
    changed
}

fn split(text: &MappedText) -> Result<Vec<Command>, ParseError> {
    let mut commands = Vec::new();
    let mut start = 0;
    let mut needs = None;
    let mut chain = Chain::None;
    let breaks = scan::outermost(text.bytes(), 0).filter(|(_, byte)| b";&|~=\n".contains(byte));
    for (at, byte) in breaks.chain([(text.len(), b'\n')]) {
        let operator = OPERATORS
            .iter()
            .find(|(spelling, ..)| text.as_str()[at..].starts_with(spelling));
        if at < start || (operator.is_none() && byte != b'\n') {
            continue;
        }
        let part = text.trim(start..at);
        if !part.is_empty() {
            commands.push(Command::new(text, part, needs, chain)?);
            needs = None;
            chain = Chain::None;
        }
        start = at + 1;
        if let Some(&(spelling, next_needs, next_chain)) = operator {
            start = at + spelling.len();
            needs = next_needs;
            if next_chain != Chain::None {
                chain = next_chain;
            }
        }
    }
    Ok(commands)
}

impl Command {
    fn new(
        script: &MappedText,
        part: Range<usize>,
        needs: Option<bool>,
        chain: Chain,
    ) -> Result<Self, ParseError> {
        let at = script.position(part.start);
        let inverted = script.bytes()[part.start] == b'!';
        let body = script.trim(part.start + usize::from(inverted)..part.end);
        let text = chained(script.slice(body), chain, at)?;
        Ok(Self {
            needs,
            inverted,
            text,
            at,
            form: OnceCell::new(),
            plans: Default::default(),
            blocks: RefCell::default(),
            handlers: InlineCache::default(),
        })
    }

    pub fn is_scanned(&self) -> bool {
        self.form.get().is_some()
    }

    #[inline]
    pub fn form(&self) -> &Form {
        self.form.get_or_init(|| {
            let text = self.text.bytes();
            let starts_with_block = text.first() == Some(&b'(') && assignment_colon(text).is_none();
            let block_end = if starts_with_block {
                scan::closing_parenthesis(text, 0)
            } else {
                None
            };
            match block_end {
                Some(close) if close + 1 == text.len() => {
                    Form::Group(Block::new(self.text.slice(1..close)))
                }
                close => Form::Template(Template::scan(&self.text, close.unwrap_or(0))),
            }
        })
    }
}

/// Rewrites a chained command to read the previous result itself. For example, `~> add 1` becomes
/// `add {get_result}, 1`.
fn chained(text: MappedText, chain: Chain, at: Position) -> Result<MappedText, ParseError> {
    let written = text.as_str();
    let end = text.len();
    let (offset, addition) = match (chain, written.find([' ', '\t'])) {
        (Chain::None, _) => return Ok(text),
        (Chain::First | Chain::Last, None) => (end, " {get_result}"),
        (Chain::First, Some(space)) => (space, " {get_result},"),
        (Chain::Last, Some(_)) => (end, ", {get_result}"),
        (Chain::Assign, _) => {
            let is_pattern = written.starts_with('(')
                && scan::closing_parenthesis(text.bytes(), 0) == Some(end - 1);
            if !is_pattern && written.contains(|character| " \t\n(){}[]".contains(character)) {
                let message = format!("Invalid variable name after => operator: '{written}'");
                return Err(ParseError {
                    message,
                    at,
                    width: end,
                });
            }
            (end, ": {get_result}")
        }
    };
    let mut spelled = text.slice(0..offset);
    // Writing one byte at a time maps every added byte to `at` itself.
    for index in 0..addition.len() {
        spelled.write(&addition[index..=index], at);
    }
    spelled.append(&text, offset..end);
    Ok(spelled)
}
