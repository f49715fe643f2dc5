//! Reading and setting what a control holds, for CTRLVAL.

use super::control::number_text;
use super::{Control, Gui, HINT_MARK, Kind, Pen, gauges};
use crate::{Result, fail};
use std::time::Duration;

pub enum ControlValue {
    Number(f64),
    Text(Vec<u8>),
}

impl Control {
    /// Returns what CTRLVAL gives. A box that is being filled in still has its old value.
    pub fn read(&self) -> ControlValue {
        match self.kind {
            Kind::TextBox | Kind::FormatBox(_) if self.text.starts_with(HINT_MARK) => {
                ControlValue::Text(Vec::new())
            }
            Kind::TextBox | Kind::FormatBox(_) | Kind::DisplayBox | Kind::Caption(_) => {
                ControlValue::Text(self.text.clone())
            }
            _ => ControlValue::Number(to_seven_digits(self.value)),
        }
    }

    fn holds_text(&self) -> bool {
        matches!(
            self.kind,
            Kind::TextBox | Kind::FormatBox(_) | Kind::DisplayBox | Kind::Caption(_) | Kind::Frame
        )
    }
}

/// The board rounds what it reads, so that three steps of 0.1 give 0.3.
fn to_seven_digits(value: f64) -> f64 {
    if value.fract() == 0.0 && value.abs() < 1e7 {
        return value + 0.0;
    }
    format!("{value:.6e}").parse().unwrap_or(value)
}

impl Gui {
    pub fn assign(
        &mut self,
        pen: &mut Pen,
        number: u8,
        value: ControlValue,
        now: Duration,
    ) -> Result<()> {
        let control = self.get(number)?;
        let is_number_box = matches!(control.kind, Kind::NumberBox);
        match value {
            _ if matches!(control.kind, Kind::Area) => Ok(()),
            ControlValue::Text(text) if control.holds_text() => self.set_text(pen, number, text),
            ControlValue::Text(hint) if is_number_box && hint.starts_with(HINT_MARK) => {
                self.get_mut(number)?.value = 0.0;
                self.set_text(pen, number, hint)
            }
            ControlValue::Text(_) => fail!("Expected a number"),
            ControlValue::Number(_) if control.holds_text() => fail!("Expected a string"),
            ControlValue::Number(value) if is_number_box && self.typed_into(number).is_some() => {
                self.set_text(pen, number, number_text(value, None))
            }
            ControlValue::Number(value) => self.set_number(pen, number, value, now),
        }
    }

    /// Text for a box whose keypad is open takes the place of what has been typed, so that a
    /// handler can offer the old text for editing.
    fn set_text(&mut self, pen: &mut Pen, number: u8, text: Vec<u8>) -> Result<()> {
        if let Some(typed) = self.typed_into(number) {
            *typed = text;
            self.is_overlay_stale = true;
            return Ok(());
        }
        let control = self.get_mut(number)?;
        // Nothing but its own background wipes out the text that stands outside any box.
        if matches!(control.kind, Kind::Caption(_) | Kind::Frame) {
            for byte in control.text.iter_mut().filter(|byte| **byte != b'~') {
                *byte = b' ';
            }
            self.paint(pen, number);
        }
        self.get_mut(number)?.text = text;
        self.paint(pen, number);
        Ok(())
    }

    fn set_number(&mut self, pen: &mut Pen, number: u8, value: f64, now: Duration) -> Result<()> {
        let control = self.get_mut(number)?;
        let mut flash_end = None;
        let value = match &mut control.kind {
            Kind::Button | Kind::Switch | Kind::CheckBox | Kind::Radio => f64::from(value != 0.0),
            Kind::Led(end) => {
                if value > 1.0 {
                    let length = Duration::try_from_secs_f64(value / 1000.0).ok();
                    flash_end = length.and_then(|length| now.checked_add(length));
                }
                *end = flash_end;
                value.min(1.0)
            }
            Kind::SpinBox(range, _) | Kind::Slider(range) => range.limit(value),
            Kind::Gauge(scale, _) | Kind::BarGauge(scale) => scale.range.limit(value),
            Kind::ListBox(list) => (value as usize).min(list.items.count - 1) as f64,
            _ => value,
        };
        let old = std::mem::replace(&mut control.value, value);
        if value != old && matches!(control.kind, Kind::NumberBox) {
            control.text = number_text(value, None);
        }
        self.next_flash_end = self.next_flash_end.into_iter().chain(flash_end).min();
        if value != old {
            self.paint_change(pen, number, old);
            self.release_rivals(pen, number);
        }
        Ok(())
    }

    /// Draws a control that has been showing another value.
    fn paint_change(&mut self, pen: &mut Pen, number: u8, old: f64) {
        let control = &self.controls[&number];
        match (&control.kind, self.look_of(number)) {
            (Kind::Gauge(scale, decimals), Some(look)) => {
                pen.look = look;
                pen.lettering = control.lettering.clone();
                gauges::paint_dial(pen, control, scale, *decimals, Some(old));
                self.is_overlay_stale = true;
            }
            _ => self.paint(pen, number),
        }
    }

    /// If this is a radio button that is on, turns off the others in its frame, or else on its page.
    pub(super) fn release_rivals(&mut self, pen: &mut Pen, number: u8) {
        let chosen = &self.controls[&number];
        if !matches!(chosen.kind, Kind::Radio) || chosen.value == 0.0 {
            return;
        }
        let on_page = || {
            self.controls
                .iter()
                .filter(|(_, other)| other.page == chosen.page)
        };
        let holds = |frame: &Control, radio: &Control| {
            frame.bounds.shrunk(1).contains(radio.bounds.centre())
        };
        let frame = on_page()
            .map(|(_, other)| other)
            .find(|other| matches!(other.kind, Kind::Frame) && holds(other, chosen));
        let mut rivals = Vec::new();
        for (&other_number, other) in on_page() {
            let is_on = matches!(other.kind, Kind::Radio) && other.value != 0.0;
            if is_on && other_number != number && frame.is_none_or(|frame| holds(frame, other)) {
                rivals.push(other_number);
            }
        }
        for rival in rivals {
            self.controls
                .entry(rival)
                .and_modify(|rival| rival.value = 0.0);
            self.paint(pen, rival);
        }
    }

    pub(super) fn end_flashes(&mut self, pen: &mut Pen, now: Duration) {
        let mut ended = Vec::new();
        self.next_flash_end = None;
        for (&number, control) in &mut self.controls {
            let Kind::Led(end) = &mut control.kind else {
                continue;
            };
            if end.take_if(|end| *end <= now).is_some() {
                control.value = 0.0;
                ended.push(number);
            }
            self.next_flash_end = self.next_flash_end.into_iter().chain(*end).min();
        }
        for number in ended {
            self.paint(pen, number);
        }
    }
}
