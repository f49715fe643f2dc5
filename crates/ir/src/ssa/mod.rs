//! The optimiser, which turns a [`Function`] into a [`Graph`] for a machine code back end.
//!
//! No pass changes a result: floats are never reassociated or fused, and keep their signed zeros.
//!
//! # The passes, and why they run in this order
//!
//! A BASIC loop is slow for three reasons. Its variables are cells in memory, its counters are
//! floats, and nearly every operation has a guard. Take this one:
//!
//! ```text
//! For k = 0 To 999 : s = s + a(k) : Next
//!
//! head:  k = Read K;  guard Abs(k) < 2e9;  i = RoundToInt(k);  guard i Below 1000
//!        s = Read S;  Write S, s + Load a[i]
//!        k = Read K;  Write K, k + 1.0;  if k + 1.0 > 999.0 goto done
//!        Poll;  goto head
//! ```
//!
//! **First, values.** `optimise_values` runs these passes. Each needs the one before it.
//!
//! 1. `build` makes SSA form, and replaces reads of cells with the values last read or written. `k`
//!    and `s` become parameters of the head. Every write stays, so any exit finds memory correct.
//! 2. `simplify` folds constants and branches and merges equal values, so that what is learnt of a
//!    value holds for all its uses. It also splits `And` and `Or` into one branch for each test.
//! 3. `ranges` finds that `k` is integral and lies between 0 and 999. So both guards go, and `k`
//!    becomes an integer, which is converted only for the write to `K`.
//! 4. `simplify` runs again, to clear away the branches and conversions that are now dead.
//! 5. `licm` hoists invariant values out of loops. It comes last, to move only what is left.
//!
//! **Second, loops.** Only now is it known which guards and conversions remain, and how often a
//! loop runs. `peeling` picks the loops that would gain from a copy, and `loops` peels or unrolls
//! them. That is easier without SSA form, so it changes the original function, and the first stage
//! runs again. A peeled first iteration dominates the others, so `simplify` and `ranges` then
//! remove invariant loads and guards from those. (Loops whose only calls are on cold paths are
//! peeled at the very start, since that takes no analysis.) The example needs none of this.
//!
//! **Third, stores and polls.** The first stage builds a new graph each time, so these passes run
//! once, on the last graph.
//!
//! 1. `dead_stores` removes the writes that nothing can read.
//! 2. `loop_stores` moves the writes of `S` and `K` to the loop's exits, which can make more dead.
//! 3. `cold_stores` moves a write that only failed guards could see to those guards' exits.
//! 4. `dce` removes the values that only the moved writes used, such as `k` as a float.
//! 5. `polls` lets a small counted loop poll once in thousands of iterations. It follows `dce`
//!    because it goes by the loop's final size.
//! 6. `sinking` moves each pure value down to the rarer block that needs it. It comes last because
//!    the passes before it decide where values are used.
//!
//! This is what remains of the example's hot path:
//!
//! ```text
//! head(k, s, near):  s2 = s + Load a[k];  k2 = k + 1;  if k2 < near goto head(k2, s2, near)
//! ```
//!
//! `HOTLINE_DUMP=ir,optimised` prints each function before and after.

mod bits;
mod build;
mod cells;
mod cfg;
mod cold_stores;
mod conditions;
mod counted;
mod dce;
mod dead_stores;
mod graph;
mod homes;
mod integral_cells;
mod licm;
mod loop_stores;
mod loops;
mod node;
mod peeling;
mod polls;
mod ranges;
mod rules;
mod simplify;
mod sinking;
mod variables;

pub use cfg::Cfg;
pub use graph::{Block, Edge, Exit, Graph};
pub use node::{Access, Node, Value};

use crate::Function;
use std::mem;

/// How often loops are peeled or unrolled. A loop becomes an innermost one, and so a candidate,
/// when those inside it have been unrolled.
const MAX_PEELING_PASSES: usize = 2;

/// Optimises a function, or says why it is not valid. `span` is the size of the memory: a power of
/// two up to 1 GiB.
pub fn optimise(mut function: Function, span: u32) -> Result<Graph, String> {
    function.verify()?;
    let with_cold_calls = loops::with_only_cold_calls(&function);
    loops::peel(&mut function, &with_cold_calls);
    let (mut graph, mut cfg) = optimise_values(&mut function, span);

    // Each loop is tried once, and the copies that this makes are not tried at all.
    let mut is_untried = vec![true; function.blocks.len()];
    for _ in 0..MAX_PEELING_PASSES {
        let mut wanted = peeling::candidates(&graph, &cfg);
        wanted.retain(|peeling| {
            is_untried
                .get_mut(peeling.head.index())
                .is_some_and(mem::take)
        });
        if !loops::peel(&mut function, &wanted) {
            break;
        }
        (graph, cfg) = optimise_values(&mut function, span);
    }

    dead_stores::remove(&mut graph, &cfg);
    if loop_stores::sink(&mut graph, &cfg) {
        cfg = graph.cfg();
        dead_stores::remove(&mut graph, &cfg);
    }
    if cold_stores::sink(&mut graph, &cfg) {
        cfg = graph.cfg();
    }
    dce::remove_unused(&mut graph, &cfg);
    if polls::thin_out(&mut graph, &cfg) {
        cfg = graph.cfg();
    }
    sinking::sink(&mut graph, &cfg);
    Ok(graph)
}

fn optimise_values(function: &mut Function, span: u32) -> (Graph, Cfg) {
    let cfg = loops::add_preheaders(function);
    let mut graph = build::build(function, &cfg, span);
    let cfg = simplify::simplify(&mut graph, cfg);
    ranges::specialise(&mut graph, &cfg);
    let cfg = graph.cfg();
    let cfg = simplify::simplify(&mut graph, cfg);
    licm::hoist(&mut graph, &cfg);
    (graph, cfg)
}
