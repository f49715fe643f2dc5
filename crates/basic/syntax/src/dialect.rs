//! How the grammar differs between the versions of the firmware.

use crate::limits::MAX_NAME_LENGTH;

/// What the parser has to know of the firmware's version. The `board` crate fills it in, and the
/// default is the dialect of the default version.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dialect {
    /// Whether text after an item of MM.INFO, such as FONT, has an error of its own.
    pub reports_text_after_info: bool,
    /// Whether MATH has an error of its own for one structure's member in place of an array.
    pub reports_lone_member: bool,
    /// Whether `-2^2` negates the power, and not its base.
    pub minus_after_power: bool,
    /// Whether bounds after a FUNCTION's type always make its result an array. Otherwise they do so
    /// only if the body does not use the result as a scalar.
    pub array_results: bool,
    /// Whether a command's name before `=` is a variable even where it could be the command.
    pub commands_as_variables: bool,
    /// Whether `/*` and `*/` must be the first word of a line, outside routines.
    pub strict_block_comments: bool,
    /// Whether text after the brackets around a SUB's arguments is an error, and not ignored.
    pub refuses_text_after_arguments: bool,
    pub refuses_duplicate_labels: bool,
    /// Whether a name has one character fewer than [`MAX_NAME_LENGTH`] at most.
    pub shorter_names: bool,
    pub refuses_long_lines: bool,
    /// Whether the search for a NEXT counts a FOR that follows THEN or ELSE.
    pub counts_for_after_then: bool,
    /// Whether a faulty ELSEIF is reported at its own line, and not at the test before it.
    pub reports_elseif_itself: bool,
    /// Whether RESTORE takes a name for a label even if a variable has it too.
    pub restore_prefers_label: bool,
}

impl Dialect {
    pub fn max_name_length(self) -> usize {
        MAX_NAME_LENGTH - usize::from(self.shorter_names)
    }
}
