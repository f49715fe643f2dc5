//! Tests the board clock as the advisor and the window use it.

use crate::harness::{COMPILING, INTERPRETER, prepare, run_on};
use hotline_board::Board;
use hotline_engine::Engine;
use hotline_engine::board_time::{Pricer, Service};
use hotline_runtime::{Stop, Timing};
use hotline_syntax::StatementId;

const PROGRAM: &str = "For i = 1 To 50 : Work i : Next\nEnd\nSub Work(n)\n  Local twice\n  \
    twice = n + n\n  If twice > 20 Then total = total + Len(Str$(twice))\nEnd Sub";
/// The statement `twice = n + n`.
const ASSIGNMENT: StatementId = StatementId(6);

fn virtual_time() -> Timing {
    Timing {
        is_virtual: true,
        ..Timing::default()
    }
}

fn timed(text: &str, set_up: fn(&mut Engine)) -> Engine {
    let board = Board::named("pico").ok();
    let (seen, engine) = run_on(board, &prepare(text), INTERPRETER, virtual_time(), set_up);
    assert_eq!(seen.stop, Stop::End);
    engine
}

fn plain_run(engine: &mut Engine) {
    engine.runtime.keep_board_clock();
}

fn dry_run(engine: &mut Engine) {
    engine.start_dry_run();
    engine.runtime.keep_board_clock();
}

#[track_caller]
fn assert_near(value: f64, wanted: f64) {
    assert!(
        (value / wanted - 1.0).abs() < 0.01,
        "{value} is not {wanted}"
    );
}

#[test]
fn a_dry_run_knows_the_time_with_the_cache_and_without() {
    let cached = format!("Option TraceCache On\n{PROGRAM}");
    let work = |text, set_up| timed(text, set_up).board_time().unwrap().total.work();
    assert_near(work(PROGRAM, dry_run), work(PROGRAM, plain_run));
    assert_near(work(&cached, dry_run), work(&cached, plain_run));
    let statements = timed(PROGRAM, dry_run).board_time().unwrap().statements;
    let interpreted = statements.iter().map(|time| time.interpreted).sum();
    let accelerated = statements.iter().map(|time| time.accelerated).sum();
    assert_near(interpreted, work(PROGRAM, plain_run));
    assert_near(accelerated, work(&cached, plain_run));
}

#[test]
fn a_replacement_is_priced_as_it_would_be_charged() {
    let engine = timed(PROGRAM, dry_run);
    let time = engine.board_time().unwrap();
    let mut pricer = Pricer::new(&engine.runtime, &time);
    let replacement = pricer.in_place_of(ASSIGNMENT, "  twice = 2.0 * n ' doubled")[0];
    let changed = PROGRAM.replace("n + n", "2.0 * n ' doubled");
    let changed = timed(&changed, dry_run).board_time().unwrap();
    let charged = &changed.statements[ASSIGNMENT.index()];
    let price = |service| pricer.price(replacement, service);
    let rebinding = pricer.rebinding(replacement, Service::Replayed, 240);
    assert_eq!(charged.rebinds, 50);
    assert_near(50.0 * price(Service::Interpreted), charged.interpreted);
    assert_near(
        50.0 * (price(Service::Replayed) + rebinding),
        charged.accelerated,
    );
}

#[test]
fn the_pace_can_be_switched_off_and_on_again() {
    const WORK: &[u8] = b"For j = 1 To 1000 : x = Sin(j) : Next";
    for tiering in COMPILING {
        let (_, mut engine) = run_on(None, &prepare("End"), tiering, virtual_time(), |_| {});
        let lengths = [true, false, true].map(|is_paced| {
            let start = engine.runtime.now();
            engine.runtime.set_board_pace(is_paced);
            assert_eq!(engine.runtime.now(), start);
            engine.run_typed(WORK);
            (engine.runtime.now() - start).as_secs_f64()
        });
        assert_near(lengths[0], lengths[2]);
        assert_near(lengths[1], 2000.0 / 200_000.0);
        let time = engine.board_time().unwrap();
        assert_near(
            time.duration(time.total.work()).as_secs_f64(),
            2.0 * lengths[0],
        );
    }
}
