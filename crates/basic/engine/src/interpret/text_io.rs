//! PRINT, INPUT, READ and RESTORE.

use super::{Found, Missing, NO_MEMBER_ARRAYS};
use crate::Engine;
use hotline_board::Change;
use hotline_memory::Activity;
use hotline_runtime::number_text::{self, Digits};
use hotline_runtime::storage::Scope;
use hotline_runtime::{
    Columns, DataRequest, Place, Result, Type, Value, fail, fault, placed, syntax_fault,
};
use hotline_syntax::{
    Expression, Input, Name, Print, PrintItem, Program, RestorePoint, StatementId, Variable,
};
use smallvec::SmallVec;

/// How things stood before a PRINT gathered its first item.
pub(crate) struct PrintStart {
    gathered: usize,
    channel: i64,
    columns: Columns,
}

impl Engine {
    /// Nothing is written until every item has been evaluated.
    pub(super) fn print(&mut self, scope: Scope, print: &Print) -> Result<()> {
        let channel = self.channel(scope, print.channel.as_ref())?;
        let start = self.begin_print(channel);
        let gathered = self.gather_items(scope, &print.items);
        self.emit(gathered, start, print.ends_line)
    }

    #[inline]
    fn gather_items(&mut self, scope: Scope, items: &[PrintItem]) -> Result<()> {
        for item in items {
            let value = match item {
                PrintItem::Value(value) => Some(self.evaluate(scope, value)?),
                PrintItem::Tab => None,
            };
            let start = self.printed.len();
            self.gather(value)?;
            if let Some(value) = value.filter(|_| self.is_costed()) {
                self.charge_print_item(value, self.printed.len() - start);
            }
        }
        Ok(())
    }

    pub(crate) fn begin_print(&mut self, channel: i64) -> PrintStart {
        PrintStart {
            gathered: self.printed.len(),
            channel,
            columns: self.runtime.begin_print(channel),
        }
    }

    /// Adds a value, or for `None` a tab, to what the innermost PRINT will write.
    pub(crate) fn gather(&mut self, item: Option<Value>) -> Result<()> {
        let start = self.printed.len();
        match item {
            None => self.printed.push(b'\t'),
            Some(Value::Text(text)) => self.printed.extend_from_slice(self.runtime.bytes(text)),
            Some(Value::Structure(..)) => fail!("A structure cannot be printed with PRINT"),
            Some(number) => {
                let mut digits = Digits::new();
                number_text::write_printed(&mut digits, number);
                self.printed.extend_from_slice(&digits);
            }
        }
        self.runtime.advance_column(&self.printed[start..]);
        Ok(())
    }

    /// Writes what has been gathered from `start` on, or drops it if the gathering failed.
    pub(crate) fn emit(
        &mut self,
        gathered: Result<()>,
        start: PrintStart,
        ends_line: bool,
    ) -> Result<()> {
        if ends_line && gathered.is_ok() {
            self.printed.extend_from_slice(b"\r\n");
            self.runtime.advance_column(b"\n");
        }
        self.runtime.end_print(start.columns, gathered.is_err());
        let channel = start.channel;
        let outcome = gathered.and_then(|()| {
            if self.is_costed() {
                self.charge_output(channel, start.gathered);
            }
            self.doing(Activity::Runtime, |engine| {
                let bytes = &engine.printed[start.gathered..];
                engine.runtime.write_to(channel, bytes)
            })
        });
        self.printed.truncate(start.gathered);
        outcome
    }

    fn channel(&mut self, scope: Scope, written: Option<&Expression>) -> Result<i64> {
        written.map_or(Ok(0), |number| self.evaluate_int(scope, number))
    }

    pub(super) fn input(&mut self, scope: Scope, input: &Input) -> Result<()> {
        let channel = self.channel(scope, input.channel.as_ref())?;
        if let Some(prompt) = &input.prompt {
            let prompt = self.evaluate(scope, prompt)?.text()?;
            self.runtime.print(&self.runtime.buffer(prompt))?;
        }
        if input.asks {
            self.runtime.print(b"? ")?;
        }
        let line = self.doing(Activity::Runtime, |engine| {
            engine.runtime.read_line(channel)
        })?;
        let mut rest = &line[..];
        for variable in &input.variables {
            let field = take_field(&mut rest);
            let place = self.place(scope, variable)?;
            match place.ty {
                Type::Int => self.runtime.store(place, number_text::read_int(field).0)?,
                Type::Float => self
                    .runtime
                    .store(place, number_text::read_float(field).0)?,
                _ => self.runtime.store_bytes(place, field)?,
            }
        }
        Ok(())
    }

    /// All the variables are found before the first is read.
    pub(super) fn read_data(&mut self, scope: Scope, variables: &[Variable]) -> Result<()> {
        let mut targets = SmallVec::<[Found; 4]>::new();
        for variable in variables {
            let target = self.find(scope, variable, Missing::Create)?;
            let is_member_of_each = matches!(target, Found::Array(_)) && !variable.is_whole_array();
            if is_member_of_each && self.runtime.firmware().has(Change::ReadOfMembers) {
                return Err(placed(fault(NO_MEMBER_ARRAYS), variable.span));
            }
            targets.push(target);
        }
        let program = self.runtime.program().clone();
        for target in targets {
            match target {
                Found::Place(place) => self.read_item(&program, scope, place)?,
                Found::Array(array) => {
                    for place in array.places() {
                        self.read_item(&program, scope, place)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn read_item(&mut self, program: &Program, scope: Scope, place: Place) -> Result<()> {
        place.check_writable()?;
        self.runtime.go_on_to_library_data();
        let Some(item) = program.data_at(self.runtime.next_data()) else {
            fail!("No DATA to read")
        };
        if !matches!(place.ty, Type::Text(_)) {
            let value = self.evaluate(scope, item.value.as_ref().map_err(syntax_fault)?)?;
            self.runtime.store(place, value)?;
        } else if item.quoted {
            self.runtime
                .store_bytes(place, &self.runtime.literal(&item.text)?)?;
        } else {
            self.runtime.store_bytes(place, &item.text)?;
        }
        self.runtime.set_next_data(self.runtime.next_data() + 1);
        Ok(())
    }

    /// Evaluates the items of DATA that a built-in has asked for.
    pub(crate) fn hand_over_data(&mut self, scope: Scope, request: &DataRequest) -> Result<()> {
        let program = self.runtime.program().clone();
        let mut values = Vec::with_capacity(request.items.len());
        for item in request.items.clone().filter_map(|at| program.data_at(at)) {
            let mark = self.runtime.scratch().mark();
            let value = item.value.as_ref().map_err(syntax_fault)?;
            values.push(self.evaluate_int(scope, value)?);
            self.runtime.scratch_mut().release(mark);
        }
        if self.is_costed() {
            self.charge_data(&program, scope, request.items.clone());
        }
        (request.receive)(&mut self.runtime, &values)
    }

    pub(super) fn restore(&mut self, scope: Scope, point: &RestorePoint) -> Result<()> {
        let from = match point {
            RestorePoint::Start => self.runtime.program().start(),
            RestorePoint::Fixed(target) => self.target(scope, target)?,
            RestorePoint::Named(variable)
                if self.runtime.lookup(scope.shape, variable.name).is_none() =>
            {
                let program = self.runtime.program();
                let label = program.label_from(variable.name, variable.span);
                label.ok_or_else(|| fault("Cannot find label"))?
            }
            RestorePoint::Named(variable) => {
                let place = self.place(scope, variable)?;
                self.line_or_label(self.runtime.load(place))?
            }
            RestorePoint::Computed(value) => {
                let value = self.evaluate(scope, value)?;
                self.line_or_label(value)?
            }
        };
        self.runtime.restore_data(from);
        Ok(())
    }

    pub(crate) fn line_or_label(&self, value: Value) -> Result<StatementId> {
        match value {
            Value::Text(label) => {
                let written = String::from_utf8_lossy(self.runtime.bytes(label));
                self.label(self.runtime.program().names.find(written.trim()))
            }
            number => self.numbered_line(self.runtime.int_of(number)?),
        }
    }

    fn label(&self, name: Option<Name>) -> Result<StatementId> {
        name.and_then(|name| self.runtime.program().label(name))
            .ok_or_else(|| fault("Cannot find label"))
    }
}

/// Takes the next comma-separated field off a line. Quotes keep its commas and spaces.
fn take_field<'a>(rest: &mut &'a [u8]) -> &'a [u8] {
    let split = |text: &'a [u8], at| match text.iter().position(|&byte| byte == at) {
        Some(end) => (&text[..end], &text[end + 1..]),
        None => (text, &text[text.len()..]),
    };
    let (field, after) = match rest.trim_ascii_start() {
        [b'"', quoted @ ..] => {
            let (field, after) = split(quoted, b'"');
            (field, split(after, b',').1)
        }
        plain => {
            let (field, after) = split(plain, b',');
            (field.trim_ascii_end(), after)
        }
    };
    *rest = after;
    field
}
