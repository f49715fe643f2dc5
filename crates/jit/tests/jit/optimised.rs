//! What the optimiser makes of the loops that matter most, and its arithmetic at the edges.

use crate::table::{FIRST, TestHost, returning, tiers};
use hotline_ir::ssa::{Exit, Graph, Node, optimise};
use hotline_ir::{
    Binary, BlockId, Builder, Cell, Condition, Function, Location, Op, Operand, Slice, Terminator,
    Type, Unary, Width,
};
use hotline_memory::Memory;

const COUNTER: Cell = Cell::Global(8);
const ROW: Cell = Cell::Global(16);
const SUM: Cell = Cell::Global(24);

fn float_index(b: &mut Builder, cell: Cell, failed: BlockId) -> Operand {
    let value = b.read(Type::Float, cell);
    let magnitude = b.unary(Unary::Abs, value);
    b.guard(Condition::Less, magnitude, 2e9, failed);
    let index = b.unary(Unary::RoundToInt, value);
    b.guard(Condition::Below, index, 30, failed);
    index
}

/// `For k = 0 To 29 : s = s + a(k, row) : Next`, all in floats.
fn row_sum() -> Function {
    returning(|b| {
        let head = b.block();
        let failed = b.cold_block();
        b.write(COUNTER, 0.0);
        b.jump(head);
        b.switch_to(head);
        b.poll(failed);
        let column = float_index(b, COUNTER, failed);
        let row = float_index(b, ROW, failed);
        let start = b.binary(Binary::Multiply, row, 30);
        let index = b.binary(Binary::Add, start, column);
        let sum = b.read(Type::Float, SUM);
        let item = b.load(Type::Float, Width::Word, Location::element(1024, index, 8));
        let sum = b.binary(Binary::Add, sum, item);
        b.write(SUM, sum);
        let counter = b.read(Type::Float, COUNTER);
        let counter = b.binary(Binary::Add, counter, 1.0);
        b.write(COUNTER, counter);
        b.guard(Condition::Greater, counter, 29.0, head);
        0.into()
    })
}

fn blocks_in_loops(graph: &Graph) -> Vec<BlockId> {
    let cfg = graph.cfg();
    let mut blocks = cfg.order.clone();
    blocks.retain(|&block| cfg.loop_of(block).is_some());
    blocks
}

fn nodes_in_loops(graph: &Graph) -> Vec<Node> {
    let blocks = blocks_in_loops(graph).into_iter();
    blocks.flat_map(|block| graph.nodes_of(block)).collect()
}

#[test]
fn a_float_counter_indexes_an_array_without_conversions_checks_or_cell_traffic() {
    let graph = optimise(row_sum(), Memory::SPAN).unwrap();
    let nodes = nodes_in_loops(&graph);
    let branches = blocks_in_loops(&graph)
        .into_iter()
        .filter(|&block| matches!(graph[block].exit, Exit::Branch(_)))
        .count();
    let is_waste = |node: &Node| {
        matches!(
            node,
            Node::Read(..) | Node::Write(..) | Node::Confine(..) | Node::Unary(..)
        )
    };
    assert!(branches == 1 && !nodes.iter().any(is_waste), "{graph}");
}

/// `For k = 0 To last : a(k) = k : Next`, in floats, as the engine lowers it.
fn filling(last: f64) -> Graph {
    let function = returning(|b| {
        let head = b.block();
        let again = b.block();
        let done = b.block();
        let failed = b.cold_block();
        b.write(COUNTER, 0.0);
        b.jump(head);
        b.switch_to(head);
        let counter = b.read(Type::Float, COUNTER);
        let index = b.unary(Unary::RoundToInt, counter);
        b.store(Location::element(1024, index, 8), Width::Word, counter);
        let counter = b.binary(Binary::Add, counter, 1.0);
        b.write(COUNTER, counter);
        b.branch(Condition::Greater, counter, last, done, again);
        b.switch_to(again);
        b.poll(failed);
        b.jump(head);
        b.switch_to(done);
        0.into()
    });
    optimise(function, Memory::SPAN).unwrap()
}

fn hot_polls(graph: &Graph) -> usize {
    let order = graph.cfg().order;
    order
        .into_iter()
        .filter(|&block| !graph[block].cold && graph[block].exit == Exit::Poll)
        .count()
}

#[test]
fn a_short_counted_loop_is_unrolled_and_polls_once() {
    let graph = filling(4.0);
    assert!(nodes_in_loops(&graph).is_empty(), "{graph}");
    assert_eq!(hot_polls(&graph), 1, "{graph}");
}

#[test]
fn a_long_counted_loop_polls_out_of_line() {
    let graph = filling(1e6);
    assert!(!nodes_in_loops(&graph).is_empty(), "{graph}");
    assert_eq!(hot_polls(&graph), 0, "{graph}");
}

#[test]
fn only_the_start_of_a_finished_frame_is_written() {
    let mut b = Builder::default();
    b.write(Cell::Frame(8), 1);
    b.write(Cell::Frame(16), 1);
    b.terminate(Terminator::Finish(0.into()));
    let graph = optimise(b.finish(), Memory::SPAN).unwrap();
    let nodes: Vec<_> = graph.nodes_of(BlockId(0)).collect();
    assert!(matches!(nodes[..], [Node::Write(Cell::Frame(8), _)]));
}

#[test]
fn division_by_a_constant_is_exact() {
    let divisors = [
        2,
        3,
        -3,
        7,
        10,
        13,
        -16,
        641,
        65537,
        (1 << 31) - 1,
        (1 << 62) + 1,
        i64::MAX,
        i64::MIN,
    ];
    let narrowings = [
        (Binary::And, -1),
        (Binary::And, i64::MAX),
        (Binary::And, (1 << 31) - 1),
        (Binary::ShiftRightSigned, 40),
    ];
    let mut host = TestHost::new(|_, _| 0);
    let tier = tiers().last().unwrap();
    for (divisor, (narrow, by)) in divisors
        .into_iter()
        .flat_map(|divisor| narrowings.map(|narrowing| (divisor, narrowing)))
    {
        let function = returning(|b| {
            let dividend = b.read(Type::Int, COUNTER);
            let dividend = b.binary(narrow, dividend, by);
            let remainder = b.binary(Binary::Remainder, dividend, divisor);
            b.write(ROW, remainder);
            b.binary(Binary::Divide, dividend, divisor)
        });
        host.install(tier, FIRST, function);
        let ends = [0, i64::MIN, i64::MAX, (1 << 31) - 1]
            .into_iter()
            .flat_map(|end| [end, end - end % divisor]);
        for input in ends.flat_map(|end| [-1, 0, 1].map(|step| end.wrapping_add(step))) {
            let Some(Operand::Int(dividend)) = narrow.fold(input.into(), by.into()) else {
                unreachable!()
            };
            host.memory.set_int(8, input);
            let quotient = host.run(FIRST);
            let remainder = host.memory.int(16);
            assert_eq!(quotient, dividend / divisor, "{dividend} by {divisor}");
            assert_eq!(remainder, dividend % divisor, "{dividend} by {divisor}");
        }
    }
}

#[test]
fn copies_and_fills_of_every_constant_length_change_exactly_their_bytes() {
    const SIZE: usize = 320;
    let pattern: Vec<u8> = (0..SIZE).map(|at| 1 + (at % 251) as u8).collect();
    let mut host = TestHost::new(|_, _| 0);
    let tier = tiers().last().unwrap();
    let mut bytes_after = |op| {
        let function = returning(|b| {
            b.push(op);
            0.into()
        });
        host.install(tier, FIRST, function);
        host.memory.bytes_mut(0, SIZE).copy_from_slice(&pattern);
        host.run(FIRST);
        host.memory.bytes(0, SIZE).to_vec()
    };
    for length in 0..=257 {
        let fill = Op::FillBytes {
            to: 5.into(),
            length: Operand::Int(length as i64),
            byte: 0.into(),
        };
        let mut expected = pattern.clone();
        expected[5..5 + length].fill(0);
        assert_eq!(bytes_after(fill), expected, "a fill of {length}");
    }
    for length in 0..=129 {
        let from = Slice {
            address: 2.into(),
            length: Operand::Int(length as i64),
        };
        let copy = Op::CopyBytes { to: 5.into(), from };
        let mut expected = pattern.clone();
        expected.copy_within(2..2 + length, 5);
        assert_eq!(bytes_after(copy), expected, "a copy of {length}");
    }
}
