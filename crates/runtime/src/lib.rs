//! MMBasic's values, variables and built-ins.
