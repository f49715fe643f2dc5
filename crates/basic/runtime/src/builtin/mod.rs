//! How a built-in command or function is described: one [`Builtin`] entry says all that the parser,
//! HELP, every tier and the advisor need to know of it.

mod constructors;
mod detail;
mod entry;
mod properties;

pub use constructors::{
    command, drawing, function, gauge, pure, rebinding, requesting, unsupported,
};
pub use detail::CallDetail;
pub use entry::{Action, Builtin, Command, Function, Requesting};
pub use properties::{Cached, Compiled, Effect, Exposure, Returns, Role, Status, WhenIdle};
