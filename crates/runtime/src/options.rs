//! The OPTIONs that change what a statement means.

use hotline_syntax::Scalar;

/// Compiled code assumes all of these: change them through [`crate::Runtime::set_options`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    /// The lowest index of an array.
    pub base: u8,
    pub default_type: Option<Scalar>,
    pub explicit: bool,
    pub degrees: bool,
    pub escape: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { base: 0, default_type: Some(Scalar::Float), explicit: false, degrees: false, escape: false }
    }
}

impl Options {
    /// The program's unit of angle in one radian.
    pub fn angle_unit(&self) -> f64 {
        if self.degrees { crate::library::numbers::DEGREES_IN_A_RADIAN } else { 1.0 }
    }
}

impl crate::Runtime {
    pub fn set_options(&mut self, options: Options) {
        if options != self.options {
            self.options = options;
            self.invalidate();
        }
    }
}

/// What an error does outside ON ERROR SKIP.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ErrorPolicy {
    #[default]
    Abort,
    Ignore,
}
