//! The costs of a CSUB, which are charged while it runs so that its clock goes on.

use super::drawing::Painter;
use super::{Meter, Tally};
use hotline_runtime::{CSubMeter, CSubWork, Runtime};
use hotline_syntax::StatementId;

pub(crate) struct CSubCharges<'a> {
    pub meter: &'a mut Meter,
    /// The CSUB's heading, which stands for its code in a profile.
    pub heading: StatementId,
}

impl CSubMeter for CSubCharges<'_> {
    fn charge(&mut self, runtime: &mut Runtime, work: CSubWork) {
        self.meter
            .charge_callee(runtime, self.heading, |meter, runtime| match work {
                CSubWork::Counted(term, count) => {
                    let mut tally = Tally::default();
                    tally.add(term, count);
                    meter.charge_work(runtime, tally);
                }
                CSubWork::Drawn(figure, arguments) => {
                    let mut painter = Painter::new(runtime, arguments);
                    painter.draw(figure);
                    let tally = painter.tally;
                    meter.charge_drawing(runtime, tally, false);
                }
            });
    }
}
