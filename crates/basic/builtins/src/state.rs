//! What the built-ins that compute remember from one call to the next.

use crate::clock::Beat;
use crate::math::fusion::Fusion;
use crate::math::pid::Controller;
use crate::math::scalars::Twister;
use crate::patterns::Patterns;
use hotline_runtime::{Interrupts, Runtime};
use hotline_syntax::Name;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct State {
    /// Where READ had got to at each READ SAVE.
    pub(super) saved_data: Vec<usize>,
    pub(super) patterns: Patterns,
    pub(super) twister: Option<Box<Twister>>,
    pub(super) controllers: [Option<Controller>; Interrupts::CONTROLLERS],
    pub(super) beat: Option<Beat>,
    pub(super) fusion: Fusion,
    /// Where the program sees each CSUB whose address it has asked for.
    pub(super) csub_addresses: FxHashMap<Name, i64>,
}

pub fn state(runtime: &mut Runtime) -> &mut State {
    runtime.builtin_state_and_memory().0
}
