//! The table entry of a built-in command or function.

use crate::{Arguments, Inline, Result, Runtime, Value};
use hotline_syntax::{BuiltinId, Form, Vocabulary};

pub type Command = fn(&mut Runtime, &Arguments) -> Result<()>;
pub type Function = fn(&mut Runtime, &Arguments) -> Result<Value>;

#[derive(Clone, Copy)]
pub struct Builtin {
    /// Its name and parameters, in the notation of [`Vocabulary`].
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
}

#[derive(Clone, Copy)]
pub enum Action {
    Command(Command),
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
    /// Asks the engine to wait, through [`Runtime::wait_until`].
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
macro_rules! stored {
    ($signature:literal, $help:literal, $address:expr) => {
        $crate::pure($signature, $crate::Returns::Int, $help, |runtime, _| {
            Ok(runtime.memory.int($address).into())
        })
        .inline($crate::Inline::Stored($address))
    };
}
pub(crate) use stored;

impl Builtin {
    /// The help of an entry that only fails. It keeps its words from being read as another's argument.
    pub const REFUSAL: &str = "Is not supported.";

    pub fn is_supported(&self) -> bool {
        self.help != Self::REFUSAL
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

    /// A function's signature without its brackets.
    pub fn name(&self) -> &'static str {
        self.signature
            .split_once('(')
            .map_or(self.signature, |(name, _)| name)
    }

    pub fn form(&self) -> Form {
        match self.action {
            Action::Command(_) => Form::Command,
            Action::Function(..) => Form::Function,
        }
    }

    /// A command gives 0.
    #[inline]
    pub fn call(&self, runtime: &mut Runtime, arguments: &Arguments) -> Result<Value> {
        match self.action {
            Action::Command(run) => run(runtime, arguments).map(|()| Value::Int(0)),
            Action::Function(returns, run) => run(runtime, arguments).inspect(|&value| {
                debug_assert!(returns.admits(value), "{} gave {value:?}", self.signature);
            }),
        }
    }
}

/// Every built-in, and the vocabulary that the parser finds them by.
pub struct Library {
    pub builtins: Vec<&'static Builtin>,
    pub vocabulary: Vocabulary,
}

impl Default for Library {
    fn default() -> Self {
        let builtins: Vec<_> = crate::library::all().collect();
        let vocabulary =
            Vocabulary::new(builtins.iter().map(|entry| (entry.form(), entry.signature)));
        Self {
            builtins,
            vocabulary,
        }
    }
}

impl Library {
    #[inline]
    pub fn get(&self, id: BuiltinId) -> &'static Builtin {
        self.builtins[id.0 as usize]
    }
}
