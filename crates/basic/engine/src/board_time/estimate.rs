//! Prices statements of a program that has not run.

use super::{Meter, Pricer, Service};
use hotline_runtime::Runtime;
use hotline_syntax::StatementId;
use std::time::Duration;

/// Returns the time that the board's interpreter takes for one execution of each statement, by the
/// variables that the runtime has. See [`Pricer`] for what that leaves out.
pub fn estimate(runtime: &Runtime, statements: &[StatementId]) -> Duration {
    let time = Meter::new(runtime).time_of_running_program(runtime);
    let pricer = Pricer::new(runtime, &time);
    let price = |&at: &StatementId| pricer.price(at, Service::Interpreted);
    time.duration(statements.iter().map(price).sum())
}
