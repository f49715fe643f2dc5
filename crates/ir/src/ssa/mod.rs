//! The optimiser, which turns a [`Function`] into a [`Graph`] for a machine code back end.
//!
//! No pass changes a result: floats are never reassociated or fused, and keep their signed zeros.

mod bits;
mod build;
mod cells;
mod cold_stores;
mod conditions;
mod counted;
mod dead_stores;
mod flow;
mod graph;
mod loop_stores;
mod loops;
mod motion;
mod polls;
mod ranges;
mod rules;
mod simplify;
mod tidy;
mod variables;
mod whole_cells;

pub use flow::Flow;
pub use graph::{Access, Block, Edge, Exit, Graph, Node, Value};

use crate::Function;

/// A loop becomes an innermost one when those inside it have been unrolled.
const MAX_RESHAPINGS: usize = 2;

/// `span` is the size of the memory: a power of two up to 1 GiB.
pub fn optimise(mut function: Function, span: u32) -> Result<Graph, String> {
    function.verify()?;
    let rejoined = loops::rejoined_after_calls(&function);
    loops::peel(&mut function, &rejoined);
    let (mut graph, mut flow) = improve(&mut function, span);
    // Only now is it known which guards and conversions remain, and how often a loop goes round.
    let mut is_new = vec![true; function.blocks.len()];
    for _ in 0..MAX_RESHAPINGS {
        let mut wanted = motion::loops_worth_peeling(&graph, &flow);
        wanted.retain(|wanted| {
            is_new
                .get_mut(wanted.head.index())
                .is_some_and(std::mem::take)
        });
        if !loops::peel(&mut function, &wanted) {
            break;
        }
        (graph, flow) = improve(&mut function, span);
    }
    dead_stores::remove(&mut graph, &flow);
    if loop_stores::sink(&mut graph, &flow) {
        flow = graph.flow();
        dead_stores::remove(&mut graph, &flow);
    }
    if cold_stores::sink(&mut graph, &flow) {
        flow = graph.flow();
    }
    tidy::remove_unused(&mut graph, &flow);
    if polls::thin_out(&mut graph, &flow) {
        flow = graph.flow();
    }
    motion::sink(&mut graph, &flow);
    Ok(graph)
}

fn improve(function: &mut Function, span: u32) -> (Graph, Flow) {
    let flow = loops::add_preheaders(function);
    let mut graph = build::build(function, &flow, span);
    let flow = simplify::simplify(&mut graph, flow);
    ranges::specialise(&mut graph, &flow);
    let flow = graph.flow();
    let flow = simplify::simplify(&mut graph, flow);
    motion::hoist(&mut graph, &flow);
    (graph, flow)
}
