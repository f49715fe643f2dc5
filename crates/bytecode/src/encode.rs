//! Picks each instruction's handler and writes its operands.
//!
//! Handlers are generic over constants, such as the operator and the form. The macros here turn a
//! value that is known only at run time into the instance of the handler for that value.

use crate::handlers::{self, A, B, BINARY, CONDITIONS, NO_UNARY, TO, UNARY, then};
use crate::instruction::{Access, Action, Bound, Input, Instruction, Test, ValuePlace};
use crate::traces::destination;
use crate::translate::{Listing, translate};
use crate::vm::{Bytecode, Handler, Scalar};
use hotline_ir::{Binary, BlockId, Condition, Function, Math, Terminator, Type, Unary, Width};

/// Evaluates `$body` with `$name` as a constant that equals `$value`, one of the listed choices.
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

/// Evaluates `$body` with `OP` as a constant: the index in `$table` of the operator `$value`, which
/// is one of the listed choices.
macro_rules! with_operator {
    ($value:expr, $table:ident, $ty:ident::{$($choice:ident),*}, $body:expr) => {
        match $value {
            $($ty::$choice => {
                const OP: usize = {
                    let mut index = 0;
                    while !matches!($table[index], $ty::$choice) {
                        index += 1;
                    }
                    index
                };
                $body
            })*
            #[allow(unreachable_patterns)]
            _ => unreachable!("the IR is badly typed"),
        }
    };
}

/// The instance of the handler `$name` for a form in which only the named bits may be set.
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

/// The instance of a profiler's handler that goes straight on to the instructions in `$later`.
macro_rules! chained {
    ($later:expr, $name:ident) => {
        with!(THEN: u8 = next_action($later), [0 1 2 3 4 5], handlers::$name::<THEN> as Handler)
    };
}

/// How many words the address of a handler takes.
const HANDLER_WORDS: usize = size_of::<Handler>() / 4;

struct Encoder<'a> {
    function: &'a Function,
    words: Vec<u32>,
    /// The words that hold a block's number, until it is replaced by the distance to that block.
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
        let label = labels[words[at] as usize];
        let distance = starts[label as usize] as isize - at as isize;
        words[at] = i32::try_from(distance).expect("a function of reasonable size") as u32;
    }
    Bytecode {
        words: words.into(),
        constants: constants.into(),
        registers,
    }
}

/// Classifies the instructions that follow one of the profiler's, as a constant from [`then`].
fn next_action(later: &[Instruction]) -> u8 {
    match [0, 1].map(|at| later.get(at).map(|instruction| instruction.action)) {
        [Some(Action::Poll { .. }), _] => then::POLL,
        [Some(Action::Jump(_)), _] => then::JUMP,
        [Some(Action::Return(input)), _] if input != Input::Accumulator => then::RETURN,
        [Some(Action::Publish(..)), Some(Action::Poll { .. })] => then::PUBLISH_AND_POLL,
        [Some(Action::Publish(..)), _] => then::PUBLISH,
        _ => then::ANY,
    }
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
        let to_bit = if to.is_some() { TO } else { 0 };
        let handler = self.action(action, to_bit, later);
        if let Some(to) = to {
            self.places([to]);
        }
        self.words[start..start + HANDLER_WORDS].copy_from_slice(&words_of(handler as usize));
        start
    }

    fn pointer(&mut self, address: usize) {
        self.words.extend(words_of(address));
    }

    fn places<const N: usize>(&mut self, places: [ValuePlace; N]) {
        self.words.extend(places.map(|place| place.0));
    }

    /// Writes an input's operand if it is a place, and then returns `bit` for the form.
    fn input(&mut self, input: Input, bit: u8) -> u8 {
        let Input::Place(place) = input else {
            return 0;
        };
        self.places([place]);
        bit
    }

    fn pair(&mut self, a: Input, b: Input) -> u8 {
        self.input(a, A) | self.input(b, B)
    }

    fn target(&mut self, block: BlockId) {
        self.jumps.push(self.words.len());
        self.words.push(destination(self.function, block).0);
    }

    fn access(&mut self, access: Access) -> u8 {
        let form = self.input(access.index, A);
        if let Some((length, failed)) = access.check {
            self.places([length]);
            self.target(failed);
        }
        self.words
            .extend([access.base.0, access.scale, access.offset]);
        form
    }

    /// Writes all operands but the result's, whose bit in the form is `to`, and picks the handler.
    fn action(&mut self, action: Action, to: u8, later: &[Instruction]) -> Handler {
        match action {
            Action::Move(Type::Int, from) => form!(A TO, self.input(from, A) | to, copy, i64),
            Action::Move(Type::Float, from) => form!(A TO, self.input(from, A) | to, copy, f64),
            Action::Unary(ty, op, a) => unary(ty, op, self.input(a, A) | to),
            Action::Binary(ty, op, a, b) => binary(ty, op, self.pair(a, b) | to),
            Action::Bounded(op, a, b, bound, failed) => {
                let form = self.pair(a, b) | to;
                self.target(failed);
                bounded(bound, op, form)
            }
            Action::IfSmaller(a, limit, failed, op) => {
                let form = self.input(a, A) | to;
                self.places([limit]);
                self.target(failed);
                if_smaller(op, form)
            }
            Action::Compare(test) => compare(test, self.pair(test.a, test.b) | to),
            Action::Select(ty, test, a, b) => {
                let form = self.input(test, A) | to;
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
                memory_access(access, false, self.access(access) | self.input(from, B))
            }
            Action::CopyBytes { to, from, length } => {
                let form = self.input(length, A);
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
                number,
                frame,
                a,
                b,
            } => {
                let form = self.input(a, A) | to;
                self.words.extend([b.0, number, frame]);
                form!(A TO, form, host_call)
            }
            Action::Call { function, frame } => {
                self.words.extend([function.0, frame]);
                form!(TO, to, call)
            }
            Action::Count(address) => {
                self.words.push(address);
                chained!(later, count)
            }
            Action::Publish(slot, value) => {
                self.places([slot, value]);
                chained!(later, publish)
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
            Action::Return(value) => form!(A, self.input(value, A), return_value),
        }
    }

    fn math(&mut self, function: Math, a: Input, b: ValuePlace, to: u8) -> Handler {
        let form = self.input(a, A) | to;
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

    fn switch(&mut self, index: Input, block: BlockId) -> Handler {
        let terminator = &self.function.blocks[block.index()].terminator;
        let form = self.input(index, A);
        let cases = terminator.successors().count() - 1;
        self.words.push(cases as u32);
        for target in terminator.successors() {
            self.target(target);
        }
        form!(A, form, switch)
    }
}

fn words_of(address: usize) -> [u32; HANDLER_WORDS] {
    let bytes = address.to_ne_bytes();
    std::array::from_fn(|word| u32::from_ne_bytes(bytes.as_chunks().0[word]))
}

fn unary(ty: Type, op: Unary, form: u8) -> Handler {
    match ty {
        Type::Int => with_operator!(
            op,
            UNARY,
            Unary::{Negate, Abs, IntToFloat, BitsToFloat, Wrap16, Wrap32},
            form!(A TO, form, unary, i64, OP)
        ),
        Type::Float => with_operator!(
            op,
            UNARY,
            Unary::{Negate, Abs, Sqrt, Floor, Truncate, FloatToInt, RoundToInt, FloatToBits},
            form!(A TO, form, unary, f64, OP)
        ),
    }
}

fn binary(ty: Type, op: Binary, form: u8) -> Handler {
    match ty {
        Type::Int => with_operator!(
            op,
            BINARY,
            Binary::{
                Add, Subtract, Multiply, Divide, Remainder, And, Or, Xor,
                ShiftLeft, ShiftRightLogical, ShiftRightSigned
            },
            form!(A B TO, form, binary, i64, OP)
        ),
        Type::Float => with_operator!(
            op,
            BINARY,
            Binary::{Add, Subtract, Multiply, Divide},
            form!(A B TO, form, binary, f64, OP)
        ),
    }
}

fn bounded(bound: Bound, op: Binary, form: u8) -> Handler {
    with!(FINITE: bool = bound == Bound::Finite, [false true], with_operator!(
        op,
        BINARY,
        Binary::{Add, Subtract, Multiply, Divide},
        form!(A B TO, form, bounded, FINITE, OP)
    ))
}

fn if_smaller(op: Option<Unary>, form: u8) -> Handler {
    match op {
        Some(op) => with_operator!(
            op,
            UNARY,
            Unary::{Floor, RoundToInt},
            form!(A TO, form, if_smaller, OP)
        ),
        None => form!(A TO, form, if_smaller, NO_UNARY),
    }
}

fn compare(test: Test, form: u8) -> Handler {
    match (test.ty, test.negated) {
        (Type::Int, false) => with_operator!(
            test.condition,
            CONDITIONS,
            Condition::{Equal, Less, LessOrEqual, Below},
            form!(A B TO, form, compare, i64, false, OP)
        ),
        (Type::Float, false) => with_operator!(
            test.condition,
            CONDITIONS,
            Condition::{Equal, Less, LessOrEqual},
            form!(A B TO, form, compare, f64, false, OP)
        ),
        (Type::Int, true) => with_operator!(
            test.condition,
            CONDITIONS,
            Condition::{Equal},
            form!(A B TO, form, compare, i64, true, OP)
        ),
        (Type::Float, true) => with_operator!(
            test.condition,
            CONDITIONS,
            Condition::{Equal},
            form!(A B TO, form, compare, f64, true, OP)
        ),
    }
}

fn jump_if(test: Test, form: u8) -> Handler {
    with!(NEGATED: bool = test.negated, [false true], match test.ty {
        Type::Int => with_operator!(
            test.condition,
            CONDITIONS,
            Condition::{Equal, Less, LessOrEqual, Below},
            form!(A B, form, jump_if, i64, NEGATED, OP)
        ),
        Type::Float => with_operator!(
            test.condition,
            CONDITIONS,
            Condition::{Equal, Less, LessOrEqual},
            form!(A B, form, jump_if, f64, NEGATED, OP)
        ),
    })
}

fn memory_access(access: Access, loads: bool, form: u8) -> Handler {
    fn of<T: Scalar, const BYTE: bool>(access: Access, loads: bool, form: u8) -> Handler {
        with!(CHECKED: bool = access.check.is_some(), [false true], if loads {
            form!(A TO, form, load, T, BYTE, CHECKED)
        } else {
            form!(A B, form, store, T, BYTE, CHECKED)
        })
    }
    match (access.width, access.ty) {
        (Width::Byte, _) => of::<i64, true>(access, loads, form),
        (Width::Word, Type::Int) => of::<i64, false>(access, loads, form),
        (Width::Word, Type::Float) => of::<f64, false>(access, loads, form),
    }
}
