//! Where the published guide and firmware 6.03 differ about the cache.

pub(super) struct Rules {
    pub has_max_and_min: bool,
    /// Whether trigonometry is replayed under OPTION ANGLE DEGREES.
    pub has_degrees: bool,
    pub max_operands: Option<u32>,
    /// Whether DIM, ERASE, OPTION BASE and OPTION EXPLICIT empty the table.
    pub empties_on_declaring: bool,
    /// Whether an entry is given up at its first bail, or when a local of it has changed its kind.
    pub gives_up: bool,
    /// What stands before and after a routine's name in a debug line.
    pub brackets: [&'static str; 2],
}

pub(super) const GUIDE: Rules = Rules {
    has_max_and_min: true,
    has_degrees: false,
    max_operands: Some(8),
    empties_on_declaring: true,
    gives_up: false,
    brackets: ["(", ")"],
};

pub(super) const FIRMWARE: Rules = Rules {
    has_max_and_min: false,
    has_degrees: true,
    max_operands: None,
    empties_on_declaring: false,
    gives_up: true,
    brackets: ["", ""],
};
