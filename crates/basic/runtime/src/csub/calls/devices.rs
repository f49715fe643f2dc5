//! The routines for the console, errors, time, random numbers and pins.

use super::Call;
use crate::devices::pins::{FULL_SCALE, Mode, Pin, Pull, SUPPLY_VOLTS};
use crate::{Result, fail, fault};
use hotline_board::costs::Term;
use std::time::Duration;

pub fn put_character(call: &mut Call) -> Result<()> {
    let byte = call.take::<u32>()? as u8;
    call.machine.spend(Term::PrintedByte, 1, 1);
    call.runtime().print(&[byte])
}

pub fn print(call: &mut Call) -> Result<()> {
    let address = call.take()?;
    let text = call.read_terminated(address)?;
    call.machine.spend(Term::PrintedByte, text.len() as u32, 1);
    call.runtime().print(&text)
}

/// Gives the next key, or -1.
pub fn get_character(call: &mut Call) -> Result<()> {
    call.machine.catch_time_up();
    let mut key = [0];
    match call.runtime().take_keys(&mut key)? {
        0 => call.give(-1),
        _ => call.give(i32::from(key[0])),
    }
}

pub fn raise_error(call: &mut Call) -> Result<()> {
    let address = call.take()?;
    let message = call.read_terminated(address)?;
    Err(fault(String::from_utf8_lossy(&message)))
}

impl Call<'_, '_> {
    /// Returns the program's time, with all that the CSUB has taken.
    fn now(&mut self) -> Duration {
        self.machine.catch_time_up();
        self.runtime().now()
    }

    /// Reads the number of a pin. Returns the pin, if there is one, and the present time.
    fn take_pin(&mut self) -> Result<(Option<Pin>, Duration)> {
        let [number] = self.take_ints()?;
        self.machine.catch_time_up();
        Ok((Pin::from_number(number), self.runtime().catch_pins_up()))
    }

    fn take_real_pin(&mut self) -> Result<(Pin, Duration)> {
        match self.take_pin()? {
            (Some(pin), now) => Ok((pin, now)),
            (None, _) => fail!("Invalid pin"),
        }
    }
}

pub fn wait(call: &mut Call) -> Result<()> {
    let length = Duration::from_micros(call.take()?);
    let end = call.now().saturating_add(length);
    call.runtime().hold_until(end)
}

pub fn microseconds(call: &mut Call) -> Result<()> {
    let now = call.now();
    call.give(now.as_micros() as u64)
}

fn milliseconds(call: &mut Call) -> f64 {
    call.now().as_micros() as f64 / 1000.0
}

pub fn timer(call: &mut Call) -> Result<()> {
    let reading = milliseconds(call) - call.runtime().time().timer_origin;
    call.give(reading)
}

pub fn set_timer(call: &mut Call) -> Result<()> {
    let reading: i64 = call.take()?;
    call.runtime().time_mut().timer_origin = milliseconds(call) - reading as f64;
    Ok(())
}

pub fn random(call: &mut Call) -> Result<()> {
    let fraction = call.runtime().random_mut().fraction();
    call.give(fraction)
}

/// The firmware's numbers for the modes of a pin.
mod mode {
    pub const OFF: i64 = 0;
    pub const ANALOGUE_INPUT: i64 = 1;
    pub const INPUT: i64 = 2;
    pub const OUTPUT: i64 = 8;
}

/// The firmware's numbers for the changes that can be made to a pin.
mod change {
    pub const TO_OUTPUT: i64 = -3;
    pub const TO_INPUT: i64 = -2;
    pub const CLEAR: i64 = 5;
    pub const SET: i64 = 6;
    pub const INVERT: i64 = 7;
    pub const NO_PULL_UP: i64 = 13;
    pub const PULL_UP: i64 = 14;
    pub const NO_PULL_DOWN: i64 = 17;
    pub const PULL_DOWN: i64 = 18;
}

pub fn configure_pin(call: &mut Call) -> Result<()> {
    let (pin, now) = call.take_real_pin()?;
    let [number, option] = call.take_ints()?;
    let mode = match number {
        mode::OFF => Mode::Off,
        mode::ANALOGUE_INPUT => Mode::Volts,
        mode::INPUT => Mode::Input,
        mode::OUTPUT => Mode::Output,
        _ => {
            let does = format!("asks for pin mode {number}, which is not supported");
            return Err(call.machine.error(&does));
        }
    };
    let pull = match option {
        change::PULL_UP => Pull::Up,
        change::PULL_DOWN => Pull::Down,
        _ => Pull::Floating,
    };
    call.runtime().pins_mut().set_mode(now, pin, mode, pull);
    Ok(())
}

pub fn change_pin(call: &mut Call) -> Result<()> {
    let (pin, now) = call.take_real_pin()?;
    let [number] = call.take_ints()?;
    let state = &mut call.runtime().pins_mut().states[pin.gp()];
    match number {
        change::TO_OUTPUT => state.mode = Mode::Output,
        change::TO_INPUT => state.mode = Mode::Input,
        change::CLEAR => state.latch = false,
        change::SET => state.latch = true,
        change::INVERT => state.latch = !state.latch,
        change::PULL_UP => state.pull = Pull::Up,
        change::PULL_DOWN => state.pull = Pull::Down,
        change::NO_PULL_UP | change::NO_PULL_DOWN => state.pull = Pull::Floating,
        _ => {
            let does = format!("asks for change {number} to a pin, which is not supported");
            return Err(call.machine.error(&does));
        }
    }
    call.runtime().pins_mut().show(now, pin);
    Ok(())
}

pub fn set_pin(call: &mut Call) -> Result<()> {
    let (pin, now) = call.take_real_pin()?;
    let [level] = call.take_ints()?;
    call.runtime().pins_mut().write(now, pin, level)
}

pub fn read_level(call: &mut Call) -> Result<()> {
    let (pin, now) = call.take_real_pin()?;
    let pins = call.runtime().pins();
    let level = pins.level(pin, now);
    let is_high = level.unwrap_or_else(|| pins.input(pin).is_high(now));
    call.give(i64::from(is_high))
}

/// An analogue input gives the converter's count.
pub fn read_pin_as_integer(call: &mut Call) -> Result<()> {
    let (pin, now) = call.take_real_pin()?;
    let pins = call.runtime().pins_mut();
    let mut reading = pins.read(now, pin)?.float()?;
    if let Mode::Volts = pins.states[pin.gp()].mode {
        reading *= FULL_SCALE / SUPPLY_VOLTS;
    }
    call.give(reading.round() as i64)
}

/// This routine and the next do what PIN does, but raise no error.
pub fn read_pin(call: &mut Call) -> Result<()> {
    let (pin, now) = call.take_pin()?;
    let reading = pin.and_then(|pin| call.runtime().pins_mut().read(now, pin).ok());
    call.give(reading.map_or(Ok(0.0), |reading| reading.float())?)
}

pub fn put_pin(call: &mut Call) -> Result<()> {
    let (pin, now) = call.take_pin()?;
    let [level] = call.take_ints()?;
    if let Some(pin) = pin {
        _ = call.runtime().pins_mut().write(now, pin, level);
    }
    Ok(())
}
