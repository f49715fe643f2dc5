//! Has a unit lowered and compiled, and installs the result.

use super::Tiers;
use super::units::Stage;
use crate::lower::{Job, Translation, lower};
use hotline_host::system::Instant;
use hotline_ir::FunctionId;
use hotline_jit::When;
use hotline_memory::Activity;
use hotline_runtime::Runtime;

impl Tiers {
    #[cold]
    pub(super) fn translate(&mut self, runtime: &mut Runtime, id: FunctionId, to_native: bool) {
        let started = Instant::now();
        let outer = runtime.signal().begin(Activity::Lowering);
        let analysis = self.analysis(runtime);
        let job = Job {
            unit: id,
            plan: self.units[id].plan,
            for_native: to_native,
            analysis: &analysis,
            parsed: &self.parsed,
            feedback: &self.profiles,
            tables: &mut self.tables,
            profiler: self.profiler.as_deref_mut(),
            unit_for: &mut |plan| self.units.id_for(plan, &self.code),
        };
        let Translation {
            function,
            statements,
            work,
        } = lower(runtime, job);
        let unit = &mut self.units[id];
        unit.misses = 0;
        unit.lowerings += 1;
        unit.statements = statements;
        unit.work_of_a_pass = work;
        if to_native {
            unit.stage = Stage::Compiling;
            self.compiling.push(id);
            let when = if self.settings.eager {
                When::Now
            } else {
                When::Background
            };
            self.code.compile(id, function, when);
        } else {
            unit.stage = Stage::Bytecode;
            unit.is_runnable = true;
            unit.size = self.code.define(id, &function);
        }
        runtime.signal().resume(outer);
        self.statistics.lowerings += 1;
        self.statistics.lowering_time += started.elapsed();
    }

    #[inline]
    pub(super) fn install_finished(&mut self, runtime: &mut Runtime) {
        if self.compiling.is_empty() {
            return;
        }
        for compiled in self.code.install_finished() {
            let id = compiled.function;
            self.compiling.retain(|waiting| *waiting != id);
            self.statistics.compilations += 1;
            self.statistics.compiling_time += compiled.time;
            let unit = &mut self.units[id];
            match compiled.outcome {
                Ok(size) => {
                    unit.stage = Stage::Native;
                    unit.is_runnable = true;
                    unit.size = size;
                    unit.compiling_time = compiled.time;
                }
                Err(why) => {
                    unit.compile_error = Some(why);
                    self.translate(runtime, id, false);
                }
            }
        }
    }
}
