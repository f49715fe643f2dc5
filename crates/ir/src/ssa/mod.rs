//! The optimiser, which turns a [`Function`] into a [`Graph`] for a machine code back end.

mod bits;
mod build;
mod cells;
mod flow;
mod graph;
mod tidy;
mod variables;

pub use flow::Flow;
pub use graph::{Access, Block, Edge, Exit, Graph, Node, Value};

use crate::Function;

/// `span` is the size of the memory: a power of two up to 1 GiB.
pub fn optimise(function: Function, span: u32) -> Result<Graph, String> {
    function.verify()?;
    let blocks = &function.blocks;
    let flow = Flow::new(blocks.len(), |b| blocks[b.index()].end.successors(), |b| blocks[b.index()].cold);
    let mut graph = build::build(&function, &flow, span);
    let flow = tidy::tidy(&mut graph);
    tidy::remove_unused(&mut graph, &flow);
    Ok(graph)
}
