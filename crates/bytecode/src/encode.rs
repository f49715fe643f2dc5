//! Picks each instruction's handler and writes its operands.

use crate::handlers::{self, A, B, BINARY, CONDITIONS, TO, UNARY, then};
use crate::instruction::{Access, Action, Bound, Instruction, Place, Source, Test};
use crate::traces::destination;
use crate::translate::{Listing, translate};
use crate::vm::{Bytecode, Handler, Scalar};
use hotline_ir::{BlockId, Function, Math, Terminator, Type, Width};

/// Evaluates `$body` with `$name` as a constant that equals `$value`, which is one of those listed.
macro_rules! with {
    ($name:ident: $ty:ty = $value:expr, [$($choice:literal)*], $body:expr) => {
        match $value {
            $(value if value == $choice => {
                const $name: $ty = $choice;
                $body
            })*
            _ => unreachable!("the IR is badly typed"),
        }
    };
}

/// The instance of a handler for a form that has no bits but the named ones.
macro_rules! form {
    (A, $($rest:tt)*) => { form!([0 1], $($rest)*) };
    (TO, $($rest:tt)*) => { form!([0 4], $($rest)*) };
    (A B, $($rest:tt)*) => { form!([0 1 2 3], $($rest)*) };
    (A TO, $($rest:tt)*) => { form!([0 1 4 5], $($rest)*) };
    (A B TO, $($rest:tt)*) => { form!([0 1 2 3 4 5 6 7], $($rest)*) };
    ($choices:tt, $form:expr, $name:ident $(, $known:tt)*) => {
        with!(FORM: u8 = $form, $choices, handlers::$name::<$($known,)* FORM> as Handler)
    };
}

const HANDLER_WORDS: usize = size_of::<Handler>() / 4;

struct Encoder<'a> {
    function: &'a Function,
    words: Vec<u32>,
    /// The words that are to hold the distance to a block, and hold its number so far.
    jumps: Vec<usize>,
}

impl Bytecode {
    pub fn new(function: &Function) -> Self {
        encode(translate(function))
    }
}

fn encode(listing: Listing) -> Bytecode {
    let Listing {
        function,
        instructions,
        labels,
        constants,
        registers,
    } = listing;
    let mut encoder = Encoder {
        function,
        words: Vec::with_capacity(instructions.len() * 6),
        jumps: Vec::new(),
    };
    let starts: Vec<usize> = (0..instructions.len())
        .map(|at| encoder.instruction(instructions[at], &instructions[at + 1..]))
        .collect();
    let mut words = encoder.words;
    for at in encoder.jumps {
        let distance = starts[labels[words[at] as usize] as usize] as isize - at as isize;
        words[at] = i32::try_from(distance).expect("a function of reasonable size") as u32;
    }
    Bytecode {
        words: words.into(),
        constants: constants.into(),
        registers,
    }
}

fn next_action(later: &[Instruction]) -> u8 {
    match [0, 1].map(|at| later.get(at).map(|instruction| instruction.action)) {
        [Some(Action::Poll { .. }), _] => then::POLL,
        [Some(Action::Jump(_)), _] => then::JUMP,
        [Some(Action::Return(source)), _] if source != Source::Accumulator => then::RETURN,
        [Some(Action::Publish(..)), Some(Action::Poll { .. })] => then::PUBLISH_AND_POLL,
        [Some(Action::Publish(..)), _] => then::PUBLISH,
        _ => then::ANY,
    }
}

fn position<T: PartialEq>(all: &[T], one: T) -> usize {
    all.iter()
        .position(|known| *known == one)
        .expect("every operator is listed")
}

impl Encoder<'_> {
    /// Returns where the instruction starts.
    fn instruction(
        &mut self,
        Instruction { action, to }: Instruction,
        later: &[Instruction],
    ) -> usize {
        let start = self.words.len();
        self.pointer(0);
        let handler = self.action(action, if to.is_some() { TO } else { 0 }, later);
        self.words.extend(to.map(|to| to.0));
        self.words[start..start + HANDLER_WORDS].copy_from_slice(&words_of(handler as usize));
        start
    }

    fn pointer(&mut self, address: usize) {
        self.words.extend(words_of(address));
    }

    fn places<const N: usize>(&mut self, places: [Place; N]) {
        self.words.extend(places.map(|place| place.0));
    }

    /// Returns `bit` if the source is a place.
    fn source(&mut self, source: Source, bit: u8) -> u8 {
        let Source::Place(place) = source else {
            return 0;
        };
        self.places([place]);
        bit
    }

    fn pair(&mut self, a: Source, b: Source) -> u8 {
        self.source(a, A) | self.source(b, B)
    }

    fn target(&mut self, block: BlockId) {
        self.jumps.push(self.words.len());
        self.words.push(destination(self.function, block).0);
    }

    fn access(&mut self, access: Access) -> u8 {
        let form = self.source(access.index, A);
        if let Some((length, failed)) = access.check {
            self.places([length]);
            self.target(failed);
        }
        self.words
            .extend([access.base.0, access.scale, access.offset]);
        form
    }

    /// Writes all operands but the result's, whose bit is `to`.
    fn action(&mut self, action: Action, to: u8, later: &[Instruction]) -> Handler {
        match action {
            Action::Move(Type::Int, from) => form!(A TO, self.source(from, A) | to, copy, i64),
            Action::Move(Type::Float, from) => form!(A TO, self.source(from, A) | to, copy, f64),
            Action::Unary(ty, op, a) => unary(ty, position(&UNARY, op), self.source(a, A) | to),
            Action::Binary(ty, op, a, b) => binary(ty, position(&BINARY, op), self.pair(a, b) | to),
            Action::Bounded(op, a, b, bound, failed) => {
                let form = self.pair(a, b) | to;
                self.target(failed);
                bounded(bound, position(&BINARY, op), form)
            }
            Action::IfSmaller(a, limit, failed, op) => {
                let form = self.source(a, A) | to;
                let op = op.map_or(UNARY.len(), |op| position(&UNARY, op));
                self.places([limit]);
                self.target(failed);
                with!(OP: usize = op, [3 7 12], form!(A TO, form, if_smaller, OP))
            }
            Action::Compare(test) => compare(test, self.pair(test.a, test.b) | to),
            Action::Select(ty, test, a, b) => {
                let form = self.source(test, A) | to;
                self.places([a, b]);
                if ty == Type::Int {
                    form!(A TO, form, select, i64)
                } else {
                    form!(A TO, form, select, f64)
                }
            }
            Action::Math(function, a, b) => self.math(function, a, b, to),
            Action::FrameAddress(offset) => {
                self.words.push(offset);
                form!(TO, to, frame_address)
            }
            Action::Load(access) => memory_access(access, true, self.access(access) | to),
            Action::Store(access, from) => {
                memory_access(access, false, self.access(access) | self.source(from, B))
            }
            Action::CopyBytes { to, from, length } => {
                let form = self.source(length, A);
                self.places([to, from]);
                form!(A, form, copy_bytes)
            }
            Action::CompareBytes(places) => {
                self.places(places);
                form!(TO, to, compare_bytes)
            }
            Action::FindBytes(places) => {
                self.places(places);
                form!(TO, to, find_bytes)
            }
            Action::FillBytes(places) => {
                self.places(places);
                handlers::fill_bytes
            }
            Action::HostCall {
                service,
                frame,
                a,
                b,
            } => {
                let form = self.source(a, A) | to;
                self.words.extend([b.0, service, frame]);
                form!(A TO, form, service)
            }
            Action::Call { function, frame } => {
                self.words.extend([function.0, frame]);
                form!(TO, to, call)
            }
            Action::Count(address) => {
                self.words.push(address);
                with!(THEN: u8 = next_action(later), [0 1 2 3 4 5], handlers::count::<THEN> as Handler)
            }
            Action::Publish(slot, value) => {
                self.places([slot, value]);
                with!(THEN: u8 = next_action(later), [0 1 2 3 4 5], handlers::publish::<THEN> as Handler)
            }
            Action::Jump(target) => {
                self.target(target);
                handlers::jump
            }
            Action::JumpIf(test, target) => {
                let form = self.pair(test.a, test.b);
                self.target(target);
                jump_if(test, form)
            }
            Action::Switch(index, block) => self.switch(index, block),
            Action::Poll {
                interrupted,
                next,
                work,
            } => {
                self.target(interrupted);
                self.target(next);
                self.words.push(work.clamp(1, Terminator::WORK_PER_SAMPLE));
                handlers::poll
            }
            Action::Return(value) => form!(A, self.source(value, A), leave),
        }
    }

    fn math(&mut self, function: Math, a: Source, b: Place, to: u8) -> Handler {
        let form = self.source(a, A) | to;
        match function {
            Math::One(function) => {
                self.pointer(function as usize);
                form!(A TO, form, math_of_one)
            }
            Math::Two(function) => {
                self.places([b]);
                self.pointer(function as usize);
                form!(A TO, form, math_of_two)
            }
        }
    }

    fn switch(&mut self, index: Source, block: BlockId) -> Handler {
        let end: &Terminator = &self.function.blocks[block.0 as usize].end;
        let form = self.source(index, A);
        self.words.push(end.successors().count() as u32 - 1);
        end.successors().for_each(|target| self.target(target));
        form!(A, form, switch)
    }
}

fn words_of(address: usize) -> [u32; HANDLER_WORDS] {
    let bytes = address.to_ne_bytes();
    std::array::from_fn(|word| u32::from_ne_bytes(bytes.as_chunks().0[word]))
}

fn unary(ty: Type, op: usize, form: u8) -> Handler {
    match ty {
        Type::Int => with!(OP: usize = op, [0 1 5 9 10 11], form!(A TO, form, unary, i64, OP)),
        Type::Float => with!(OP: usize = op, [0 1 2 3 4 6 7 8], form!(A TO, form, unary, f64, OP)),
    }
}

fn binary(ty: Type, op: usize, form: u8) -> Handler {
    match ty {
        Type::Int => {
            with!(OP: usize = op, [0 1 2 3 4 5 6 7 8 9 10], form!(A B TO, form, binary, i64, OP))
        }
        Type::Float => with!(OP: usize = op, [0 1 2 3], form!(A B TO, form, binary, f64, OP)),
    }
}

fn bounded(bound: Bound, op: usize, form: u8) -> Handler {
    with!(BOUND: u8 = bound as u8, [0 1], with!(OP: usize = op, [0 1 2 3], form!(A B TO, form, bounded, BOUND, OP)))
}

fn compare(test: Test, form: u8) -> Handler {
    let condition = position(&CONDITIONS, test.condition);
    match (test.ty, test.negated) {
        (Type::Int, false) => {
            with!(C: usize = condition, [0 1 2 3], form!(A B TO, form, compare, i64, false, C))
        }
        (Type::Float, false) => {
            with!(C: usize = condition, [0 1 2], form!(A B TO, form, compare, f64, false, C))
        }
        (Type::Int, true) => {
            with!(C: usize = condition, [0], form!(A B TO, form, compare, i64, true, C))
        }
        (Type::Float, true) => {
            with!(C: usize = condition, [0], form!(A B TO, form, compare, f64, true, C))
        }
    }
}

fn jump_if(test: Test, form: u8) -> Handler {
    let condition = position(&CONDITIONS, test.condition);
    with!(NEGATED: bool = test.negated, [false true], match test.ty {
        Type::Int => with!(C: usize = condition, [0 1 2 3], form!(A B, form, jump_if, i64, NEGATED, C)),
        Type::Float => with!(C: usize = condition, [0 1 2], form!(A B, form, jump_if, f64, NEGATED, C)),
    })
}

fn memory_access(access: Access, loads: bool, form: u8) -> Handler {
    fn of<T: Scalar, const BYTE: bool>(access: Access, loads: bool, form: u8) -> Handler {
        with!(CHECKED: bool = access.check.is_some(), [false true], match loads {
            true => form!(A TO, form, load, T, BYTE, CHECKED),
            false => form!(A B, form, store, T, BYTE, CHECKED),
        })
    }
    match (access.width, access.ty) {
        (Width::Byte, _) => of::<i64, true>(access, loads, form),
        (Width::Word, Type::Int) => of::<i64, false>(access, loads, form),
        (Width::Word, Type::Float) => of::<f64, false>(access, loads, form),
    }
}
