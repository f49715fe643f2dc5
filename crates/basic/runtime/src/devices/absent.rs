//! The hardware that a program may address although none is attached, and the notice of that.

use crate::{Runtime, Status};
use hotline_syntax::Node;
use std::collections::BTreeSet;

/// What an inert built-in would drive or read on a board.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hardware {
    Backlight,
    CharacterDisplay,
    DistanceSensor,
    Gamepad,
    HumiditySensor,
    I2cDevice,
    Keypad,
    OneWireDevice,
    RemoteControl,
    SerialDevice,
    SpiDevice,
    Thermometer,
    TouchBuzzer,
    WiiController,
    Ws2812Strip,
}

impl Hardware {
    /// Returns its name, as it stands in "no … is attached".
    pub fn name(self) -> &'static str {
        match self {
            Self::Backlight => "backlight",
            Self::CharacterDisplay => "character display",
            Self::DistanceSensor => "distance sensor",
            Self::Gamepad => "gamepad",
            Self::HumiditySensor => "humidity sensor",
            Self::I2cDevice => "I2C device",
            Self::Keypad => "keypad",
            Self::OneWireDevice => "one-wire device",
            Self::RemoteControl => "remote control",
            Self::SerialDevice => "serial device",
            Self::SpiDevice => "SPI device",
            Self::Thermometer => "thermometer",
            Self::TouchBuzzer => "touch buzzer",
            Self::WiiController => "Wii controller",
            Self::Ws2812Strip => "WS2812 strip",
        }
    }
}

impl Runtime {
    /// Tells the user that the hardware is absent. A run has one such notice, so it also names
    /// whatever else the program's text addresses.
    #[cold]
    pub(crate) fn report_absent(&mut self, hardware: Hardware) {
        if std::mem::replace(&mut self.devices.notices.has_reported_absence, true) {
            return;
        }
        let mut others = BTreeSet::new();
        for statement in &self.state.program.statements {
            statement.visit(&mut |node| {
                if let Node::Builtin(call) = node
                    && let Status::Inert(other) = self.library.get(call.builtin).status
                    && other != hardware
                {
                    others.insert(other);
                }
            });
        }
        let mut text = format!("no {} is attached", hardware.name());
        for other in &others {
            text += ", nor any ";
            text += other.name();
        }
        let pronoun = if others.is_empty() { "one" } else { "them" };
        self.notice(&format!("{text}; the program runs on without {pronoun}"));
    }
}
