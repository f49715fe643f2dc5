//! The state of a run of bytecode, and how it goes from one handler to the next.

use crate::host::{FunctionTable, Host};
use crate::instruction::ValuePlace;
use crate::masks::ADDRESS_MASK;
use crate::polling::Polling;
use crate::stack::{self, stack_pointer};
use hotline_ir::Operand;
use hotline_memory::Address;

/// Carries out the instruction at `ip` and those after it.
///
/// # Safety
/// `ip` must point at an instruction that was encoded for this handler, in the bytecode of `run`.
pub type Handler = unsafe fn(ip: *const u32, run: &mut Run, int: i64, float: f64) -> i64;

/// Whether a handler calls the next itself, which the compiler should make a jump.
const TAIL_CALLS: bool = cfg!(tail_calls) && stack::HAS_STACK_POINTER;
/// If the stack has grown by more bytes than this, the handlers' calls have not become jumps.
const MAX_STACK_GROWTH: usize = 2048;

/// The bytecode of one function.
pub struct Bytecode {
    pub(crate) words: Box<[u32]>,
    pub(crate) constants: Box<[u64]>,
    /// How many registers a run needs.
    pub(crate) registers: usize,
}

/// One call of a function's bytecode.
pub struct Run<'a> {
    /// What each kind of [`ValuePlace`] is an offset from, less the tag in the offset's low bits.
    bases: [*mut u8; 4],
    pub frame: Address,
    pub functions: &'a dyn FunctionTable,
    pub polling: &'a Polling,
    pub host: &'a mut dyn Host,
    /// The stack pointer stays above this for as long as handlers jump to one another.
    floor: usize,
    /// The next instruction and the accumulators, left here by a handler that has suspended.
    resume: Option<(*const u32, i64, f64)>,
}

impl Bytecode {
    /// The bytes that the instructions and the constants take up.
    pub fn size(&self) -> usize {
        size_of_val(&*self.words) + size_of_val(&*self.constants)
    }

    /// Runs the function with its frame at `frame`, and returns its result.
    ///
    /// # Safety
    /// `memory` must be the base of a memory that stays mapped for as long as `functions` lives,
    /// and `frame` must be below its span.
    #[inline]
    pub unsafe fn run(
        &self,
        functions: &dyn FunctionTable,
        polling: &Polling,
        memory: *mut u8,
        frame: Address,
        host: &mut dyn Host,
    ) -> i64 {
        let mut registers = [0; 16];
        // SAFETY: there are enough registers, and the caller vouches for the rest.
        unsafe {
            if self.registers <= registers.len() {
                self.run_with(&mut registers, functions, polling, memory, frame, host)
            } else {
                self.run_with_many(functions, polling, memory, frame, host)
            }
        }
    }

    /// Like `run`, with the registers on the heap.
    #[inline(never)]
    unsafe fn run_with_many(
        &self,
        functions: &dyn FunctionTable,
        polling: &Polling,
        memory: *mut u8,
        frame: Address,
        host: &mut dyn Host,
    ) -> i64 {
        let mut registers = vec![0; self.registers];
        // SAFETY: there are enough registers, and the caller of `run` vouches for the rest.
        unsafe { self.run_with(&mut registers, functions, polling, memory, frame, host) }
    }

    #[inline(always)]
    unsafe fn run_with(
        &self,
        registers: &mut [u64],
        functions: &dyn FunctionTable,
        polling: &Polling,
        memory: *mut u8,
        frame: Address,
        host: &mut dyn Host,
    ) -> i64 {
        let frame_base = memory.wrapping_add(frame as usize);
        let registers = registers.as_mut_ptr().cast::<u8>();
        let constants = self.constants.as_ptr().cast_mut().cast::<u8>();
        let bases = [
            memory,
            frame_base.wrapping_sub(ValuePlace::FRAME as usize),
            registers.wrapping_sub(ValuePlace::REGISTERS as usize),
            constants.wrapping_sub(ValuePlace::CONSTANTS as usize),
        ];
        let floor = if TAIL_CALLS {
            stack_pointer() - MAX_STACK_GROWTH
        } else {
            0
        };
        let mut run = Run {
            bases,
            frame,
            functions,
            polling,
            host,
            floor,
            resume: None,
        };
        // SAFETY: the words start with an instruction, and every place in them is inside its base.
        unsafe { run.start(self.words.as_ptr()) }
    }
}

impl Run<'_> {
    #[inline(always)]
    unsafe fn dispatch(&mut self, ip: *const u32, int: i64, float: f64) -> i64 {
        // SAFETY: an instruction starts with its handler.
        unsafe { ip.cast::<Handler>().read_unaligned()(ip, self, int, float) }
    }

    #[inline(always)]
    unsafe fn start(&mut self, ip: *const u32) -> i64 {
        // SAFETY: `ip` points at an instruction, and so does what a handler leaves in `resume`.
        unsafe {
            let mut result = self.dispatch(ip, 0, 0.0);
            while let Some((ip, int, float)) = self.resume {
                self.resume = None;
                result = self.dispatch(ip, int, float);
            }
            result
        }
    }

    /// Rust does not promise tail calls. Polls and calls test this and suspend, so that however
    /// this crate was compiled, the stack holds at most the handlers of one pass without a loop.
    #[inline(always)]
    pub fn stack_has_grown(&self) -> bool {
        TAIL_CALLS && stack_pointer() < self.floor
    }

    #[inline(always)]
    pub fn memory(&self) -> *mut u8 {
        self.bases[ValuePlace::GLOBALS as usize]
    }

    /// The pointer for `address`. An address outside the memory is masked into it.
    #[inline(always)]
    pub fn pointer(&self, address: i64) -> *mut u8 {
        self.memory()
            .wrapping_add((address as u32 & ADDRESS_MASK) as usize)
    }
}

/// A type that has an accumulator.
pub trait Scalar: Copy + Into<Operand> {
    fn accumulator<'a>(step: &'a mut Step) -> &'a mut Self;
}

impl Scalar for i64 {
    #[inline(always)]
    fn accumulator<'a>(step: &'a mut Step) -> &'a mut Self {
        &mut step.int
    }
}

impl Scalar for f64 {
    #[inline(always)]
    fn accumulator<'a>(step: &'a mut Step) -> &'a mut Self {
        &mut step.float
    }
}

/// One instruction being carried out. Its operands must be taken in the order that they were
/// encoded, which is what makes each `unsafe` method sound.
pub struct Step<'a, 'run> {
    ip: *const u32,
    pub run: &'a mut Run<'run>,
    pub int: i64,
    pub float: f64,
}

impl<'a, 'run> Step<'a, 'run> {
    #[inline(always)]
    pub fn new(ip: *const u32, run: &'a mut Run<'run>, int: i64, float: f64) -> Self {
        Self {
            ip: ip.wrapping_byte_add(size_of::<Handler>()),
            run,
            int,
            float,
        }
    }

    /// Takes the next operand as it is.
    #[inline(always)]
    pub unsafe fn immediate<T>(&mut self) -> T {
        // SAFETY: a `T` was encoded here.
        unsafe {
            let value = self.ip.cast::<T>().read_unaligned();
            self.ip = self.ip.byte_add(size_of::<T>());
            value
        }
    }

    /// Takes the next operand as a place.
    #[inline(always)]
    unsafe fn place<T>(&mut self) -> *mut T {
        // SAFETY: a place was encoded here.
        let place = ValuePlace(unsafe { self.immediate() });
        self.run.bases[place.base() as usize]
            .wrapping_add(place.0 as usize)
            .cast()
    }

    /// Reads an input: from the place in the next operand if `placed`, or else the accumulator.
    #[inline(always)]
    pub unsafe fn input<T: Scalar>(&mut self, placed: bool) -> T {
        if placed {
            // SAFETY: the translator makes only places that are inside their bases.
            unsafe { self.place::<T>().read_unaligned() }
        } else {
            *T::accumulator(self)
        }
    }

    /// Leaves a result in its accumulator, and in the last operand if `stored`, and goes on.
    #[inline(always)]
    pub unsafe fn finish<T: Scalar>(mut self, value: T, stored: bool) -> i64 {
        *T::accumulator(&mut self) = value;
        // SAFETY: a result's place is a cell or a register, and an instruction follows it.
        unsafe {
            if stored {
                self.place::<T>().write_unaligned(value);
            }
            self.next()
        }
    }

    /// Takes the next operand as a jump's distance, and returns the instruction there.
    #[inline(always)]
    pub unsafe fn target(&mut self) -> *const u32 {
        let from = self.ip;
        // SAFETY: a distance was encoded here.
        let distance = unsafe { self.immediate::<i32>() };
        from.wrapping_offset(distance as isize)
    }

    #[inline(always)]
    pub fn skip(&mut self, words: usize) {
        self.ip = self.ip.wrapping_add(words);
    }

    /// Goes on with the instruction that follows this one.
    #[inline(always)]
    pub unsafe fn next(self) -> i64 {
        let ip = self.ip;
        // SAFETY: every operand has been taken, and the last instruction never goes on.
        unsafe { self.go(ip) }
    }

    /// Like `next`, without a dispatch. `handler` must do what that instruction's own does.
    #[inline(always)]
    pub unsafe fn next_by(self, handler: Handler) -> i64 {
        // SAFETY: every operand has been taken, and the caller vouches for the handler.
        unsafe { handler(self.ip, self.run, self.int, self.float) }
    }

    /// Goes on with the instruction at `ip`.
    #[inline(always)]
    pub unsafe fn go(self, ip: *const u32) -> i64 {
        // SAFETY: `ip` points at an instruction.
        unsafe {
            if TAIL_CALLS {
                self.run.dispatch(ip, self.int, self.float)
            } else {
                self.suspend(ip)
            }
        }
    }

    /// The address of this instruction. It is right only until an operand has been taken.
    #[inline(always)]
    pub fn start(&self) -> *const u32 {
        self.ip.wrapping_byte_sub(size_of::<Handler>())
    }

    /// Goes on at `ip` by way of the run's own loop, which empties the stack.
    #[inline(always)]
    pub unsafe fn suspend(self, ip: *const u32) -> i64 {
        self.run.resume = Some((ip, self.int, self.float));
        0
    }
}
