//! The state of a run of bytecode, and how it goes from one handler to the next.

use crate::host::{FunctionTable, Host};
use crate::instruction::Place;
use crate::masks::ADDRESS_MASK;
use crate::polling::Polling;
use crate::stack::{self, stack_pointer};
use hotline_ir::Operand;
use hotline_memory::Address;

/// Carries out the instruction at `ip` and those after it.
///
/// # Safety
/// `ip` must point at an instruction that `encode` wrote for this handler, in the bytecode of `run`.
pub type Handler = unsafe fn(ip: *const u32, run: &mut Run, int: i64, float: f64) -> i64;

/// Whether a handler calls the next itself, which the compiler should make a jump.
const CHAINS: bool = cfg!(tail_calls) && stack::HAS_STACK_POINTER;
/// The bytes of stack beyond which the handlers' calls have clearly stayed calls.
const MAX_PILED_UP: usize = 2048;

/// The bytecode of one function.
pub struct Bytecode {
    pub(crate) words: Box<[u32]>,
    pub(crate) constants: Box<[u64]>,
    /// How many registers a run needs.
    pub(crate) registers: usize,
}

pub struct Run<'a> {
    /// What each kind of [`Place`] is an offset from, less the bits that say the kind.
    bases: [*mut u8; 4],
    pub frame: Address,
    pub functions: &'a dyn FunctionTable,
    pub polling: &'a Polling,
    pub host: &'a mut dyn Host,
    /// The lowest that the stack pointer is while handlers jump.
    floor: usize,
    /// The next instruction and the accumulators, from a handler that has not passed them on itself.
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
        let mut few = [0; 16];
        // SAFETY: there are enough registers, and the caller vouches for the rest.
        unsafe {
            if self.registers <= few.len() {
                self.run_with(&mut few, functions, polling, memory, frame, host)
            } else {
                self.run_with_many(functions, polling, memory, frame, host)
            }
        }
    }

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
        let bases = [
            memory,
            memory
                .wrapping_add(frame as usize)
                .wrapping_sub(Place::FRAME as usize),
            registers
                .as_mut_ptr()
                .cast::<u8>()
                .wrapping_sub(Place::REGISTERS as usize),
            self.constants
                .as_ptr()
                .cast_mut()
                .cast::<u8>()
                .wrapping_sub(Place::CONSTANTS as usize),
        ];
        let floor = if CHAINS {
            stack_pointer() - MAX_PILED_UP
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
        // SAFETY: `ip` points at an instruction, and so does whatever a handler leaves in `resume`.
        unsafe {
            let mut result = self.dispatch(ip, 0, 0.0);
            while let Some((ip, int, float)) = self.resume {
                self.resume = None;
                result = self.dispatch(ip, int, float);
            }
            result
        }
    }

    /// Rust does not promise tail calls. Polls and calls test this and suspend, so that the stack holds at
    /// most the handlers of one pass without a loop, however this crate was compiled.
    #[inline(always)]
    pub fn has_piled_up(&self) -> bool {
        CHAINS && stack_pointer() < self.floor
    }

    #[inline(always)]
    pub fn memory(&self) -> *mut u8 {
        self.bases[Place::GLOBALS as usize]
    }

    /// Where `address` is, or some other place in the memory if it is outside.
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

/// One instruction being carried out. Its operands must be taken in the order that they were encoded,
/// which is what makes each `unsafe` method sound.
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

    #[inline(always)]
    pub unsafe fn immediate<T>(&mut self) -> T {
        // SAFETY: a `T` was encoded here.
        unsafe {
            let value = self.ip.cast::<T>().read_unaligned();
            self.ip = self.ip.byte_add(size_of::<T>());
            value
        }
    }

    #[inline(always)]
    unsafe fn place<T>(&mut self) -> *mut T {
        // SAFETY: a place was encoded here.
        let place = Place(unsafe { self.immediate() });
        self.run.bases[place.base() as usize]
            .wrapping_add(place.0 as usize)
            .cast()
    }

    /// The value of an operand that is a place if `placed`, and otherwise the accumulator.
    #[inline(always)]
    pub unsafe fn source<T: Scalar>(&mut self, placed: bool) -> T {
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

    /// The instruction that the next operand points at.
    #[inline(always)]
    pub unsafe fn target(&mut self) -> *const u32 {
        let from = self.ip;
        // SAFETY: a distance was encoded here.
        from.wrapping_offset(unsafe { self.immediate::<i32>() } as isize)
    }

    #[inline(always)]
    pub fn skip(&mut self, words: usize) {
        self.ip = self.ip.wrapping_add(words);
    }

    #[inline(always)]
    pub unsafe fn next(self) -> i64 {
        let ip = self.ip;
        // SAFETY: every operand has been taken, and the last instruction never goes on.
        unsafe { self.go(ip) }
    }

    /// Goes on with the next instruction, whose handler does what this one does.
    #[inline(always)]
    pub unsafe fn next_by(self, handler: Handler) -> i64 {
        // SAFETY: every operand has been taken, and the caller vouches for the handler.
        unsafe { handler(self.ip, self.run, self.int, self.float) }
    }

    #[inline(always)]
    pub unsafe fn go(self, ip: *const u32) -> i64 {
        // SAFETY: `ip` points at an instruction.
        unsafe {
            if CHAINS {
                self.run.dispatch(ip, self.int, self.float)
            } else {
                self.suspend(ip)
            }
        }
    }

    /// The instruction itself, before any operand has been taken.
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
