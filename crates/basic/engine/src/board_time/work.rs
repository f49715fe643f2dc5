//! The costs that depend on data, which are charged as they happen.

use super::Tally;
use super::drawing::Painter;
use crate::Engine;
use hotline_board::costs::{Figure, Term, Work};
use hotline_graphics::Point;
use hotline_runtime::storage::Scope;
use hotline_runtime::{Arg, Array, Builtin, Text, Value};
use hotline_syntax::{Declaration, Operator, Program, Scalar, Storage, Variable};
use std::ops::Range;
use std::time::Duration;

fn arrays(arguments: &[Arg]) -> impl Iterator<Item = &Array> {
    arguments.iter().filter_map(|argument| match argument {
        Arg::Array(array) => Some(array),
        _ => None,
    })
}

fn length_of(value: Value) -> Option<f64> {
    match value {
        Value::Text(text) => Some(text.length.into()),
        _ => None,
    }
}

fn text_lengths(arguments: &[Arg]) -> impl Iterator<Item = f64> {
    arguments.iter().filter_map(|argument| match argument {
        Arg::Value(value) => length_of(*value),
        _ => None,
    })
}

fn tally_work(work: Work, arguments: &[Arg], result: Value) -> Tally {
    let mut tally = Tally::default();
    let mut sizes = arrays(arguments).map(|array| array.count() as f64);
    let result_length = length_of(result).unwrap_or_default();
    match work {
        Work::None | Work::Draws(_) => {}
        Work::Estimated => {
            let bytes: f64 = text_lengths(arguments).sum();
            tally.add(Term::OtherElement, sizes.fold(0.0, f64::max));
            tally.add(Term::OtherByte, bytes + result_length);
        }
        Work::ResultBytes(term) => tally.add(term, result_length),
        Work::SearchedBytes(term) => {
            let passed = match result {
                Value::Int(position @ 1..) => position as f64,
                _ => text_lengths(arguments).next().unwrap_or_default(),
            };
            tally.add(term, passed);
        }
        Work::Elements(term) => tally.add(term, sizes.next().unwrap_or_default()),
        Work::Counted(term) => {
            if let Some(Arg::Value(Value::Int(count @ 1..))) = arguments.get(2) {
                tally.add(term, *count as f64);
            }
        }
        // The firmware's is an exchange sort.
        Work::Sort => {
            let count = match arguments.get(4) {
                Some(Arg::Value(Value::Int(count))) => *count as f64,
                _ => sizes.next().unwrap_or_default(),
            };
            tally.add(Term::SortedPair, count * count);
        }
    }
    tally
}

impl Engine {
    fn charge_work(&mut self, tally: Tally) {
        if let Some((meter, runtime)) = self.running_meter() {
            meter.charge_work(runtime, tally);
        }
    }

    /// Charges the work of a built-in that has just run, whose arguments start at `first`.
    #[cold]
    pub(crate) fn charge_builtin(&mut self, builtin: &Builtin, first: usize, result: Value) {
        let arguments = &self.arguments[first..];
        match builtin.cost.work {
            Work::Draws(figure) => self.charge_figure(figure, first),
            work => self.charge_work(tally_work(work, arguments, result)),
        }
    }

    fn charge_figure(&mut self, figure: Figure, first: usize) {
        let mut painter = Painter::new(&self.runtime, &self.arguments[first..]);
        painter.draw(figure);
        let Painter {
            mut tally,
            shows,
            is_in_background,
            ..
        } = painter;
        let Some((meter, runtime)) = self.running_meter() else {
            return;
        };
        // Reading the screen puts nothing new into a frame.
        if let Figure::ReadPixel | Figure::ReadBlock = figure {
            meter.charge_pixels(runtime, tally);
            return;
        }
        if figure == Figure::Clear {
            meter.cursor = Point::default();
        }
        if is_in_background {
            // The program is held up only until the picture before this one has been sent.
            let hertz = runtime.board_state().kilohertz as f64 * 1e3;
            let delay = meter.lcd_is_free_at.saturating_sub(runtime.now());
            let length = Duration::from_secs_f64(tally.cycles(&meter.model) / hertz);
            meter.lcd_is_free_at = runtime.now().saturating_add(delay + length);
            let byte = meter.model.weight(Term::LcdByte.into()).cycles;
            tally = Tally::default();
            tally.add(Term::LcdByte, delay.as_secs_f64() * hertz / byte);
        }
        meter.charge_drawing(runtime, tally, shows);
    }

    /// Charges the bytes that an operator on strings passes.
    #[cold]
    pub(crate) fn charge_strings(&mut self, operator: Operator, left: Text, right: Value) {
        let Value::Text(right) = right else {
            return;
        };
        let mut tally = Tally::default();
        if let Operator::Compare(_) = operator {
            let left = self.runtime.bytes(left);
            let pairs = left.iter().zip(self.runtime.bytes(right));
            let alike = pairs.take_while(|(left, right)| left == right).count();
            tally.add(Term::ComparedByte, alike as f64);
        } else {
            let length = f64::from(left.length) + f64::from(right.length);
            tally.add(Term::JoinedByte, length);
        }
        self.charge_work(tally);
    }

    /// Charges the making of the text of one of a PRINT's items.
    #[cold]
    pub(crate) fn charge_print_item(&mut self, item: Value, length: usize) {
        let mut tally = Tally::default();
        match item {
            Value::Int(_) => tally.add(Term::PrintInt, 1.0),
            Value::Float(_) => tally.add(Term::PrintFloat, 1.0),
            Value::Text(_) | Value::Structure(..) => tally.add(Term::PrintText, 1.0),
        }
        if let Value::Int(_) | Value::Float(_) = item {
            tally.add(Term::PrintedDigit, length as f64);
        }
        self.charge_work(tally);
    }

    /// Charges the writing of what a PRINT has gathered from `start` on.
    #[cold]
    pub(crate) fn charge_output(&mut self, channel: i64, start: usize) {
        let mut tally = Tally::default();
        let length = self.printed[start..].len() as f64;
        match channel {
            0 => tally.add(Term::PrintedByte, length),
            _ => tally.add(Term::FileByte, length),
        }
        self.charge_work(tally);
        let Some(meter) = self.meter.as_mut().filter(|_| channel == 0) else {
            return;
        };
        let screen = self.runtime.screen();
        if screen.is_on() {
            meter.cursor = screen.console.cursor;
        }
        let mut painter = Painter::new(&self.runtime, &[]);
        painter.print(&self.printed[start..], &mut meter.cursor);
        let tally = painter.tally;
        meter.charge_drawing(&mut self.runtime, tally, false);
    }

    /// Charges the clearing of the arrays that a declaration has made.
    pub(super) fn charge_new_arrays(
        &mut self,
        scope: Scope,
        storage: Storage,
        declarations: &[Declaration],
    ) {
        let mut tally = Tally::default();
        for declaration in declarations {
            if storage != Storage::Static
                && declaration.bounds.is_some()
                && let Some(binding) = self.runtime.lookup(scope.shape, declaration.name)
            {
                let array = self.runtime.array_of(binding, scope.frame);
                let bytes = array.count() as f64 * f64::from(array.stride);
                tally.add(Term::NewArrayByte, bytes);
            }
        }
        self.charge_work(tally);
    }

    /// Charges the copying of a whole array, in elements of the size of a number.
    pub(super) fn charge_array_assignment(&mut self, scope: Scope, target: &Variable) {
        let binding = self.runtime.lookup(scope.shape, target.name);
        if let Some(binding) = binding.filter(|it| it.kind.rank > 0 && target.members.is_empty()) {
            let array = self.runtime.array_of(binding, scope.frame);
            let bytes = array.count() as f64 * f64::from(array.stride);
            let mut tally = Tally::default();
            tally.add(Term::AssignedElement, bytes / size_of::<f64>() as f64);
            self.charge_work(tally);
        }
    }

    /// Charges the items that a READ has taken, from the one at `first` on.
    pub(super) fn charge_read(&mut self, program: &Program, scope: Scope, first: usize) {
        self.charge_data(program, scope, first..self.runtime.next_data());
    }

    /// Charges the reading of some items of DATA.
    pub(crate) fn charge_data(&mut self, program: &Program, scope: Scope, items: Range<usize>) {
        let Some(meter) = &self.meter else {
            return;
        };
        let mut tallier = meter.program.quotes.tallier(&self.runtime, scope.shape);
        let mut last_statement = None;
        for item in items.filter_map(|position| program.data_at(position)) {
            if last_statement.replace(item.statement) != Some(item.statement) {
                tallier.data_statement(item.statement);
            }
            tallier.count(Term::ReadItem);
            if let Ok(value) = &item.value
                && !item.quoted
                && tallier.expression(value) == Scalar::Float
            {
                tallier.count(Term::ReadFloat);
            }
        }
        let tally = tallier.tally;
        self.charge_work(tally);
    }
}
