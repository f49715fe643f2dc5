//! How the grammar differs between the versions of the firmware.

/// What the parser has to know of the firmware's version. The `board` crate fills it in, and the
/// default is the dialect of the default version.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dialect {
    /// Whether text after an item of MM.INFO, such as FONT, has an error of its own.
    pub reports_text_after_info: bool,
    /// Whether `-2^2` negates the power, and not its base.
    pub minus_after_power: bool,
}
