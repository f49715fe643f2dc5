//! The state of OPTION COMPILE. The engine models what the board's compiler would do with it.

use crate::Runtime;
use hotline_board::Change;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CompileOption {
    #[default]
    Off,
    On,
    Shadow,
}

/// What the board keeps of its compiler from one program to the next.
#[derive(Default)]
pub struct CompilerState {
    pub option: CompileOption,
    /// How many runs have compiled their program, and how many have found it compiled.
    pub compiles: u64,
    pub reuses: u64,
    /// The image that was compiled last, and the option that it was compiled under.
    last: Option<(Vec<u8>, CompileOption)>,
}

/// What the compiler has made of the program that ran last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Compilation {
    #[default]
    Off,
    /// OPTION SYMBOLS OFF has kept the whole program from it.
    WithoutSymbols,
    Done(CompiledCounts),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CompiledCounts {
    /// The statements in the program, and the bytes of its image.
    pub statements: usize,
    pub image_bytes: usize,
    /// How many statements have run, and how many of those as compiled code.
    pub executions: u64,
    pub compiled_executions: u64,
}

impl Runtime {
    /// Whether the run's board has OPTION COMPILE.
    pub fn has_compiler(&self) -> bool {
        self.board_or_default().has_compiler(self.firmware())
    }

    /// Whether the board finds the program's names by their symbols.
    pub fn uses_symbols(&self) -> bool {
        self.firmware().has(Change::Symbols) && !self.tuning().has_symbols_off
    }

    /// Notes what the board's compiler would do as the program starts.
    pub fn start_compilation(&mut self) {
        let option = self.board_state().compiler.option;
        self.tuning_mut().compilation = if option == CompileOption::Off || !self.has_compiler() {
            Compilation::Off
        } else if self.uses_symbols() {
            Compilation::Done(self.compile(option))
        } else {
            Compilation::WithoutSymbols
        };
    }

    fn compile(&mut self, option: CompileOption) -> CompiledCounts {
        let program = self.program();
        let image = program.image.bytes().to_vec();
        let counted = program.statements.iter().filter(|it| it.counted);
        let counts = CompiledCounts {
            statements: counted.count(),
            image_bytes: image.len(),
            ..CompiledCounts::default()
        };
        let state = &mut self.board_state_mut().compiler;
        let this = Some((image, option));
        if state.last == this {
            state.reuses += 1;
        } else {
            state.compiles += 1;
            state.last = this;
        }
        counts
    }
}
