//! Takes one function from IR to executable memory.

use crate::emit::{Addresses, emit};
use crate::executable::MachineCode;
use crate::{dump, stack};
use cranelift_codegen::Context;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use hotline_host::system::Instant;
use hotline_ir::{Function, FunctionId, ssa};
use hotline_memory::Memory;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{LazyLock, Weak};
use std::time::Duration;

pub struct Job {
    pub id: FunctionId,
    pub function: Function,
    pub addresses: Addresses,
    /// Lives for as long as the result is wanted.
    pub ticket: Weak<()>,
}

/// The result of a [`Job`].
pub struct Finished {
    pub function: FunctionId,
    pub ticket: Weak<()>,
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
    chosen
        .into_iter()
        .try_for_each(|(name, value)| flags.set(name, value))
        .map_err(|error| error.to_string())?;
    cranelift_native::builder()?
        .finish(settings::Flags::new(flags))
        .map_err(|error| error.to_string())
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
    pub fn compile(
        &mut self,
        Job {
            id,
            function,
            addresses,
            ticket,
        }: Job,
    ) -> Finished {
        let start = Instant::now();
        let outcome = catch_unwind(AssertUnwindSafe(|| self.generate(id, function, &addresses)))
            .unwrap_or_else(|_| Err("the compiler failed".to_owned()));
        Finished {
            function: id,
            ticket,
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
        dump::dump("optimised", format_args!("f{}", id.0), &graph);

        let mut context = self
            .context
            .take()
            .unwrap_or_else(|| Box::new(Context::new()));
        context.set_disasm(dump::is_wanted("code"));
        emit(
            &graph,
            addresses,
            isa.default_call_conv(),
            &mut context.func,
        );
        let compiled = context
            .compile(&**isa, &mut Default::default())
            .map_err(|error| format!("{:?}", error.inner))?;
        if !compiled.buffer.relocs().is_empty() {
            return Err("this processor lacks an instruction that the code needs".to_owned());
        }
        let code = MachineCode::new(compiled.code_buffer(), compiled.buffer.alignment as usize)
            .map_err(|error| format!("no executable memory: {error}"))?;
        let title = format_args!("f{} at {:p}", id.0, code.entry());
        dump::dump("code", title, compiled.vcode.as_deref().unwrap_or_default());
        context.clear();
        self.context = Some(context);
        Ok(code)
    }
}
