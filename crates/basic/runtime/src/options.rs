//! The OPTIONs that change what a statement means.

use crate::storage::layout::ANGLE_UNIT;
use crate::{Library, Role, Runtime};
use hotline_syntax::{BuiltinCall, Program, Scalar, StatementKind};

pub const DEGREES_IN_A_RADIAN: f64 = 180.0 / std::f64::consts::PI;

/// Compiled code assumes all of these: change them through [`Runtime::set_options`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    /// The lowest index of an array.
    pub base: u8,
    pub default_type: Option<Scalar>,
    pub explicit: bool,
    pub degrees: bool,
    /// How often the unit of angle has changed. The count stops once compiled code no longer
    /// assumes the unit.
    pub angle_changes: u8,
    pub escape: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            base: 0,
            default_type: Some(Scalar::Float),
            explicit: false,
            degrees: false,
            angle_changes: 0,
            escape: false,
        }
    }
}

impl Options {
    /// Whether compiled code reads the unit from [`ANGLE_UNIT`], so that a change discards nothing.
    pub fn is_angle_volatile(&self) -> bool {
        self.angle_changes >= 2
    }

    /// Returns how many of the program's units of angle make one radian.
    pub fn angle_unit(&self) -> f64 {
        if self.degrees {
            DEGREES_IN_A_RADIAN
        } else {
            1.0
        }
    }
}

impl Runtime {
    pub fn set_degrees(&mut self, degrees: bool) {
        if self.state.options.is_angle_volatile() {
            self.state.options.degrees = degrees;
        } else if degrees != self.state.options.degrees {
            self.set_options(Options {
                degrees,
                angle_changes: self.state.options.angle_changes + 1,
                ..self.state.options
            });
        }
        let unit = self.state.options.angle_unit();
        self.state.memory.set_float(ANGLE_UNIT, unit);
    }

    pub fn set_options(&mut self, options: Options) {
        if options != self.state.options {
            self.state.options = options;
            self.invalidate();
        }
    }
}

/// Returns the program's OPTION SYMBOLS OFF, if it is at the top as it must be. Only comments and
/// LIBRARY LOAD may come before it.
pub fn leading_symbols_off<'a>(program: &'a Program, library: &Library) -> Option<&'a BuiltinCall> {
    for statement in &program.statements[program.start().index()..] {
        match &statement.kind {
            StatementKind::Nothing => {}
            StatementKind::Builtin(call) => match library.get(call.builtin).role {
                Some(Role::LoadsLibrary) => {}
                Some(Role::TurnsSymbolsOff) => return Some(call),
                _ => break,
            },
            _ => break,
        }
    }
    None
}
