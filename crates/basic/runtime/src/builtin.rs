//! The table entry of a built-in command or function.

use crate::{Arguments, Inline, Request, Result, Runtime, Value};
use hotline_board::{Builds, FirmwareFault};
use hotline_syntax::Form;

pub type Command = fn(&mut Runtime, &Arguments) -> Result<()>;
pub type Requesting = fn(&mut Runtime, &Arguments) -> Result<Request>;
pub type Function = fn(&mut Runtime, &Arguments) -> Result<Value>;

#[derive(Clone, Copy)]
pub struct Builtin {
    /// Its name and parameters, in the notation of [`hotline_syntax::Vocabulary`].
    pub signature: &'static str,
    pub help: &'static str,
    pub action: Action,
    pub effect: Effect,
    pub exposure: Exposure,
    pub inline: Option<Inline>,
    /// Whether a `&name` argument that does not exist is an error, instead of being created.
    pub needs_existing_variables: bool,
    /// The parameter, if any, whose literals OPTION ESCAPE leaves alone.
    pub pattern_parameter: Option<u8>,
    pub status: Status,
    /// The builds of the firmware that have it.
    pub builds: Builds,
    /// How the firmware gets it wrong, if it does.
    pub fault: Option<FirmwareFault>,
    pub cached: Cached,
    pub when_idle: WhenIdle,
    pub role: Option<Role>,
    /// Whether a program that has it gets a screen as it starts.
    pub draws: bool,
    /// Whether it uses something up, such as a key, so that a second call gives another result.
    pub consumes: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Supported,
    /// It only fails. Its entry keeps its words from being read as another built-in's argument.
    Unsupported,
    /// Only the engine puts it in a program. The parser and HELP do not know it.
    Hidden,
}

/// What the board's trace cache does with a built-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cached {
    No,
    /// It is not cached with its brackets, though it is without them.
    OnlyWithoutBrackets,
    /// A float that takes no argument.
    Operand,
    /// A function of floats that gives an integer.
    Int,
    /// A function of floats that gives a float.
    Float,
    /// The same, where an argument or the result is an angle.
    Angular,
    /// The same, but only with two arguments, and only in the published guide.
    FloatOfTwo,
    /// A function that gives the type of its argument.
    SameType,
    /// A command after which the published guide empties the cache.
    Invalidates,
}

/// What a function does in a loop that only waits for a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhenIdle {
    /// Nothing is known of its result. Unless it is pure, a loop that calls it is doing work.
    Unknown,
    /// It changes nothing, although its result changes.
    Gauge,
    /// It gives an empty string, and can be told to sleep.
    PollsForKey,
    /// It can be told to sleep.
    PollsHeldKeys,
    /// For file 0, which is the console, it gives an empty string.
    ReadsNothing,
    /// For file 0 it gives this number.
    Tells(i64),
    /// Its result is empty exactly when its argument is.
    KeepsEmptiness,
    /// It gives 0 for an empty string.
    ZeroIfEmpty,
    /// It gives a string that is not empty.
    NeverEmpty,
}

/// A built-in that other code must be able to pick out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is put round the test of an idle loop that has no poll of its own.
    IdleTest,
    /// It needs the numbers of the last lines that ran.
    ListsLines,
    /// It needs the locals of every open call.
    ListsLocals,
    /// It chooses a mode of the screen, by the number that is its argument.
    SetsMode,
    /// OPTION EXPLICIT.
    Explicit,
}

#[derive(Clone, Copy)]
pub enum Action {
    Command(Command),
    /// A command that asks the engine for something.
    Request(Requesting),
    Function(Returns, Function),
}

/// The type of a function's result. Compiled code relies on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Returns {
    Int,
    Float,
    Text,
    /// An integer or a float.
    Number,
    /// Not known until it is called, so that a statement which uses it is always interpreted.
    Any,
}

impl Returns {
    fn admits(self, value: Value) -> bool {
        matches!(
            (self, value),
            (Self::Any, _)
                | (Self::Int | Self::Number, Value::Int(_))
                | (Self::Float | Self::Number, Value::Float(_))
                | (Self::Text, Value::Text(_))
        )
    }
}

/// The most that a built-in does, which tells compiled code what it may assume across a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// Changes nothing, so that calling it twice is as calling it once.
    Pure,
    /// Changes devices, the runtime's state, and variables that are passed to it.
    Devices,
    /// May change any variable whose address has been given out.
    AnyVariable,
    /// May ask the engine to wait.
    Waits,
    /// Makes or removes variables, or changes [`crate::Options`] or ON ERROR SKIP. It is interpreted unless
    /// it has an [`Inline`] form.
    Rebinds,
}

/// How much of a variable that is passed to it a built-in may come to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exposure {
    Value,
    /// Its bytes, those past the end of a string included.
    Bytes,
    /// Its address, through which another built-in may read or change it later.
    Address,
}

/// A command whose effect is [`Effect::Devices`].
pub const fn command(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    Builtin::new(signature, help, Action::Command(run))
}

/// A command whose effect is [`Effect::Rebinds`].
pub const fn rebinding(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    command(signature, help, run).effect(Effect::Rebinds)
}

/// A command that needs the screen.
pub const fn drawing(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    command(signature, help, run).drawing()
}

/// A command that asks the engine for something.
pub const fn requesting(signature: &'static str, help: &'static str, run: Requesting) -> Builtin {
    Builtin::new(signature, help, Action::Request(run))
}

/// A command that only fails.
pub const fn unsupported(signature: &'static str, run: Command) -> Builtin {
    command(signature, "Is not supported.", run).unsupported()
}

/// A function that changes nothing, although its result changes.
pub const fn gauge(
    signature: &'static str,
    returns: Returns,
    help: &'static str,
    run: Function,
) -> Builtin {
    function(signature, returns, help, run).when_idle(WhenIdle::Gauge)
}

/// A function whose effect is [`Effect::Devices`].
pub const fn function(
    signature: &'static str,
    returns: Returns,
    help: &'static str,
    run: Function,
) -> Builtin {
    Builtin::new(signature, help, Action::Function(returns, run))
}

/// A function whose effect is [`Effect::Pure`].
pub const fn pure(
    signature: &'static str,
    returns: Returns,
    help: &'static str,
    run: Function,
) -> Builtin {
    function(signature, returns, help, run).effect(Effect::Pure)
}

/// A function that gives the integer at an address of the program's memory.
#[macro_export]
macro_rules! stored {
    ($signature:literal, $help:literal, $address:expr) => {
        $crate::pure($signature, $crate::Returns::Int, $help, |runtime, _| {
            Ok(runtime.state.memory.int($address).into())
        })
        .inline($crate::Inline::Stored($address))
    };
}

impl Builtin {
    pub fn is_supported(&self) -> bool {
        self.status != Status::Unsupported
    }

    const fn new(signature: &'static str, help: &'static str, action: Action) -> Self {
        Self {
            signature,
            help,
            action,
            effect: Effect::Devices,
            exposure: Exposure::Value,
            inline: None,
            needs_existing_variables: false,
            pattern_parameter: None,
            status: Status::Supported,
            builds: Builds::All,
            fault: None,
            cached: Cached::No,
            when_idle: WhenIdle::Unknown,
            role: None,
            draws: false,
            consumes: false,
        }
    }

    pub const fn effect(self, effect: Effect) -> Self {
        Self { effect, ..self }
    }

    pub const fn exposing(self, exposure: Exposure) -> Self {
        Self { exposure, ..self }
    }

    pub const fn inline(self, inline: Inline) -> Self {
        Self {
            inline: Some(inline),
            ..self
        }
    }

    pub const fn of_existing_variables(self) -> Self {
        Self {
            needs_existing_variables: true,
            ..self
        }
    }

    pub const fn with_pattern_at(self, parameter: u8) -> Self {
        Self {
            pattern_parameter: Some(parameter),
            ..self
        }
    }

    pub const fn only_on(self, builds: Builds) -> Self {
        Self { builds, ..self }
    }

    pub const fn with_fault(self, fault: FirmwareFault) -> Self {
        Self {
            fault: Some(fault),
            ..self
        }
    }

    pub const fn cached(self, cached: Cached) -> Self {
        Self { cached, ..self }
    }

    pub const fn when_idle(self, when_idle: WhenIdle) -> Self {
        Self { when_idle, ..self }
    }

    pub const fn role(self, role: Role) -> Self {
        Self {
            role: Some(role),
            ..self
        }
    }

    pub const fn drawing(self) -> Self {
        Self {
            draws: true,
            ..self
        }
    }

    pub const fn consuming(self) -> Self {
        Self {
            consumes: true,
            ..self
        }
    }

    pub const fn hidden(self) -> Self {
        Self {
            status: Status::Hidden,
            ..self
        }
    }

    pub const fn unsupported(self) -> Self {
        Self {
            status: Status::Unsupported,
            ..self
        }
    }

    /// A function's signature without its brackets.
    pub fn name(&self) -> &'static str {
        self.signature
            .split_once('(')
            .map_or(self.signature, |(name, _)| name)
    }

    pub fn form(&self) -> Form {
        match self.action {
            Action::Command(_) | Action::Request(_) => Form::Command,
            Action::Function(..) => Form::Function,
        }
    }

    /// A command gives 0, and leaves any request that it makes in `request`.
    #[inline]
    pub fn call(
        &self,
        runtime: &mut Runtime,
        arguments: &Arguments,
        request: &mut Option<Request>,
    ) -> Result<Value> {
        match self.action {
            Action::Command(run) => run(runtime, arguments).map(|()| Value::Int(0)),
            Action::Request(run) => {
                *request = Some(run(runtime, arguments)?);
                Ok(Value::Int(0))
            }
            Action::Function(returns, run) => run(runtime, arguments).inspect(|&value| {
                debug_assert!(returns.admits(value), "{} gave {value:?}", self.signature);
            }),
        }
    }
}
