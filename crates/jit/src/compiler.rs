//! Takes one function from IR to executable memory.

use crate::dump::{Stage, dump};
use crate::emit::{Addresses, emit};
use crate::executable::MachineCode;
use crate::stack;
use cranelift_codegen::Context;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use hotline_host::system::Instant;
use hotline_ir::{Function, FunctionId, ssa};
use hotline_memory::Memory;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{LazyLock, Weak};
use std::time::Duration;

/// A function to compile.
pub struct Job {
    pub id: FunctionId,
    pub function: Function,
    pub addresses: Addresses,
    /// The job is cancelled when the last strong reference to this is dropped.
    pub cancellation_token: Weak<()>,
}

/// The result of a [`Job`].
pub struct Finished {
    pub function: FunctionId,
    pub cancellation_token: Weak<()>,
    pub outcome: Result<MachineCode, String>,
    pub time: Duration,
}

static ISA: LazyLock<Result<OwnedTargetIsa, String>> = LazyLock::new(|| {
    let mut flags = settings::builder();
    let verify = if cfg!(debug_assertions) {
        "true"
    } else {
        "false"
    };
    // Cranelift's optimiser would cost much and find little after ours.
    let chosen = [
        ("opt_level", "none"),
        ("enable_verifier", verify),
        ("unwind_info", "false"),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
    ];
    for (name, value) in chosen {
        flags.set(name, value).map_err(|error| error.to_string())?;
    }
    let flags = settings::Flags::new(flags);
    let isa = cranelift_native::builder()?.finish(flags);
    isa.map_err(|error| error.to_string())
});

/// Whether [`Code::compile`](crate::Code::compile) can work here: there is a back end for this
/// processor, and memory can be made executable.
pub fn native_available() -> bool {
    static AVAILABLE: LazyLock<bool> =
        LazyLock::new(|| stack::SUPPORTED && MachineCode::new(&[0], 1).is_ok());
    *AVAILABLE
}

/// Keeps Cranelift's allocations from one function to the next.
#[derive(Default)]
pub struct Compiler {
    context: Option<Box<Context>>,
}

impl Compiler {
    pub fn compile(&mut self, job: Job) -> Finished {
        let start = Instant::now();
        let generate = || self.generate(job.id, job.function, &job.addresses);
        let outcome = catch_unwind(AssertUnwindSafe(generate))
            .unwrap_or_else(|_| Err("the compiler failed".to_owned()));
        Finished {
            function: job.id,
            cancellation_token: job.cancellation_token,
            outcome,
            time: start.elapsed(),
        }
    }

    fn generate(
        &mut self,
        id: FunctionId,
        function: Function,
        addresses: &Addresses,
    ) -> Result<MachineCode, String> {
        if !stack::SUPPORTED {
            return Err("there is no back end for this processor".to_owned());
        }
        let isa = ISA.as_ref().map_err(String::clone)?;
        let graph = ssa::optimise(function, Memory::SPAN)?;
        dump(Stage::Optimised, format_args!("f{}", id.0), &graph);

        let mut context = self
            .context
            .take()
            .unwrap_or_else(|| Box::new(Context::new()));
        context.set_disasm(Stage::Code.is_wanted());
        let convention = isa.default_call_conv();
        emit(&graph, addresses, convention, &mut context.func);
        let compiled = context
            .compile(&**isa, &mut Default::default())
            .map_err(|error| format!("{:?}", error.inner))?;
        if !compiled.buffer.relocs().is_empty() {
            return Err("this processor lacks an instruction that the code needs".to_owned());
        }
        let alignment = compiled.buffer.alignment as usize;
        let code = MachineCode::new(compiled.code_buffer(), alignment)
            .map_err(|error| format!("no executable memory: {error}"))?;
        let title = format_args!("f{} at {:p}", id.0, code.entry());
        let disassembly = compiled.vcode.as_deref().unwrap_or_default();
        dump(Stage::Code, title, disassembly);
        context.clear();
        self.context = Some(context);
        Ok(code)
    }
}
