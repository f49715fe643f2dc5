//! The table entry of a built-in command or function.

use super::detail::CallDetail;
use super::properties::{Cached, Compiled, Effect, Exposure, Returns, Role, Status, WhenIdle};
use crate::{Arguments, Hardware, Inline, Request, Result, Runtime, Value};
use hotline_board::costs::Cost;
use hotline_board::{Builds, Change, Firmware, FirmwareFault, Versions};
use hotline_syntax::Form;

pub type Command = fn(&mut Runtime, &Arguments) -> Result<()>;
pub type Requesting = fn(&mut Runtime, &Arguments) -> Result<Request>;
pub type Function = fn(&mut Runtime, &Arguments) -> Result<Value>;

/// One row of the table of built-ins.
#[derive(Clone, Copy)]
pub struct Builtin {
    /// Its name and parameters, in the notation of [`hotline_syntax::Vocabulary`].
    pub signature: &'static str,
    pub help: &'static str,
    pub action: Action,
    pub effect: Effect,
    pub exposure: Exposure,
    /// The instructions that compiled code has in place of a call, if any.
    pub inline: Option<Inline>,
    /// Whether a `&name` argument that does not exist is an error, instead of being created.
    pub needs_existing_variables: bool,
    /// The change, if any, without which a later entry takes the same statements in its place.
    pub needed_change: Option<Change>,
    /// The parameter, if any, whose literals OPTION ESCAPE leaves alone.
    pub pattern_parameter: Option<u8>,
    /// What it is told about the place that calls it, if anything.
    pub detail: Option<CallDetail>,
    pub status: Status,
    /// The builds of the firmware that have it.
    pub builds: Builds,
    /// Whether it works here whatever the board, so that its errors are the program's own.
    pub works_on_any_board: bool,
    /// The versions of the firmware that have it.
    pub versions: Versions,
    /// The first of the parameters that it gained later, counting from 0, and in which version.
    pub later_parameters: Option<(u8, Firmware)>,
    /// The change between versions that `check` looks for in its calls, if any.
    pub change: Option<Change>,
    /// How the firmware gets it wrong, if it does.
    pub fault: Option<FirmwareFault>,
    pub cached: Cached,
    pub compiled: Compiled,
    /// Its time on a board, which is an estimate unless the entry says otherwise.
    pub cost: Cost,
    pub when_idle: WhenIdle,
    pub role: Option<Role>,
    /// Whether a program that has it gets a screen as it starts.
    pub draws: bool,
    /// Whether it uses something up, such as a key, so that a second call gives another result.
    pub consumes: bool,
}

/// The Rust function that carries a built-in out.
#[derive(Clone, Copy)]
pub enum Action {
    Command(Command),
    /// A command that asks the engine for something.
    Request(Requesting),
    Function(Returns, Function),
}

impl Builtin {
    pub fn is_supported(&self) -> bool {
        self.status != Status::Unsupported
    }

    pub(super) const fn new(signature: &'static str, help: &'static str, action: Action) -> Self {
        Self {
            signature,
            help,
            action,
            effect: Effect::Devices,
            exposure: Exposure::Value,
            inline: None,
            needs_existing_variables: false,
            needed_change: None,
            pattern_parameter: None,
            detail: None,
            status: Status::Supported,
            builds: Builds::All,
            works_on_any_board: false,
            versions: Versions::of_keyword(signature),
            later_parameters: None,
            change: None,
            fault: None,
            cached: Cached::No,
            compiled: Compiled::No,
            cost: Cost::ESTIMATE,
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

    pub const fn only_with(self, change: Change) -> Self {
        Self {
            needed_change: Some(change),
            ..self
        }
    }

    pub const fn with_pattern_at(self, parameter: u8) -> Self {
        Self {
            pattern_parameter: Some(parameter),
            ..self
        }
    }

    pub const fn with_detail(self, detail: CallDetail) -> Self {
        Self {
            detail: Some(detail),
            ..self
        }
    }

    pub const fn only_on(self, builds: Builds) -> Self {
        Self { builds, ..self }
    }

    pub const fn working_on_any_board(self) -> Self {
        Self {
            works_on_any_board: true,
            ..self
        }
    }

    pub const fn since(mut self, firmware: Firmware) -> Self {
        self.versions.since = firmware;
        self
    }

    pub const fn removed_in(mut self, firmware: Firmware) -> Self {
        self.versions.removed_in = Some(firmware);
        self
    }

    pub const fn parameters_since(self, first: u8, firmware: Firmware) -> Self {
        Self {
            later_parameters: Some((first, firmware)),
            ..self
        }
    }

    pub const fn affected_by(self, change: Change) -> Self {
        Self {
            change: Some(change),
            ..self
        }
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

    /// Says that OPTION COMPILE takes it.
    pub const fn compiled(self) -> Self {
        self.compiled_only(Compiled::Yes)
    }

    pub const fn compiled_only(self, compiled: Compiled) -> Self {
        Self { compiled, ..self }
    }

    pub const fn cost(self, cost: Cost) -> Self {
        Self { cost, ..self }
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

    pub const fn inert(mut self, hardware: Hardware) -> Self {
        self.status = Status::Inert(hardware);
        self
    }

    pub const fn ignored(mut self) -> Self {
        self.status = Status::Ignored;
        self
    }

    pub const fn unsupported(self) -> Self {
        Self {
            status: Status::Unsupported,
            ..self
        }
    }

    /// Returns a function's signature without its brackets.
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

    /// Runs the built-in. A command returns 0, and leaves any request that it makes in `request`.
    #[inline]
    pub fn call(
        &self,
        runtime: &mut Runtime,
        arguments: &Arguments,
        request: &mut Option<Request>,
    ) -> Result<Value> {
        if let Status::Inert(hardware) = self.status {
            runtime.report_absent(hardware);
        }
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
