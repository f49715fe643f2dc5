//! RND and RANDOMIZE.

use hotline_board::costs::{Cost, Term};
use hotline_host::SplitMix64;
use hotline_runtime::{
    Arguments, Builtin, Cached, Inline, Result, Returns, Runtime, Value, command, fail, function,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    function("RND([ignored])", Returns::Float, "A random number from 0 up to, but not reaching, 1.",
        rnd)
        .inline(Inline::Random).cached(Cached::OnlyWithoutBrackets).consuming()
        .cost(Cost::of(Term::RndWithBrackets)).compiled(),
    function("RND", Returns::Float, "A random number from 0 up to, but not reaching, 1.", rnd)
        .inline(Inline::Random).cached(Cached::Operand).consuming().cost(Cost::of(Term::Rnd))
        .compiled(),
    command("RANDOMIZE [seed%]", "Starts the sequence of RND again from a seed.", randomize)
        .cost(Cost::of(Term::Randomize)),
];

fn rnd(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    Ok(runtime.random_mut().fraction().into())
}

fn randomize(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if args.int(0) < 0 {
        fail!("Number out of bounds");
    }
    // Without a seed the sequence goes on: it is already different in each run, unless --seed fixes
    // it.
    if args.has(0) {
        *runtime.random_mut() = SplitMix64::new(args.int(0) as u64);
    }
    Ok(())
}
