//! The library's name for a version of the firmware.

/// The version of the PicoMite firmware that a run follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Firmware {
    /// 6.00.02, without the keywords that came later.
    V6_00,
    /// 6.03.00. What 7.00 added works too, wherever it was only an error before.
    #[default]
    V6_03,
    /// 7.00.00, with its changed results and without the trace cache.
    V7_00,
}

impl Firmware {
    pub(super) fn version(self) -> hotline_board::Firmware {
        match self {
            Self::V6_00 => hotline_board::Firmware::V6_00,
            Self::V6_03 => hotline_board::Firmware::V6_03,
            Self::V7_00 => hotline_board::Firmware::V7_00,
        }
    }
}
