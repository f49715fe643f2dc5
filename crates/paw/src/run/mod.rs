//! Runs scripts. This holds what every tier shares, and the substitution that the two lower tiers
//! use for everything.

mod calls;
mod channel;
mod console;
mod coroutine;
mod environment;
mod frame;
mod handlers;
mod interpret;
mod log;
mod memo;
mod profiler;
mod scheduler;
mod shared_state;
mod statements;
mod task;
mod terms;
mod token;
mod variables;

pub use calls::{Definition, Macro};
pub use channel::{Channel, Hub, OWNER, Port};
pub use console::{Console, ScriptConsole, Stream, Streams};
pub use coroutine::{Coroutine, Ended, Pause, Progress};
pub use environment::{CopyOnWrite, Environment, Item, Library, Module};
pub use frame::{Frame, Scope};
pub use handlers::{EnvironmentVersion, Handler, HandlerCache, HostCommand, InlineCache};
pub use interpret::{Remainder, Role};
pub use log::{Filter, Filters, LogLevel, LogSink};
pub use scheduler::{Fiber, Wait};
pub use shared_state::{Counter, SharedState};
pub use task::{Exit, Outcome, Task, Temporary};
pub use terms::{Holes, Miss, item, member};
pub use token::{OWN_TOKEN, Token, TokenState};
pub use variables::{Layout, Variable};
