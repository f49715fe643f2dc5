//! SETPIN: what each pin is for.

use crate::choices::{choice, choices};
use hotline_runtime::devices::pins::{Edges, Mode, Pin, Pull, Watch, Written, pin_at, pwm};
use hotline_runtime::{
    Arguments, Builtin, Result, Returns, Runtime, Stop, Value, command, fail, fault, gauge, pure,
    unsupported,
};
use std::time::Duration;

const MAX_WATCHES: usize = 10;
const FIRST_ANALOG_PIN: usize = 26;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("SETPIN +pin, {OFF|0}", "Leaves a pin unused.",
        |runtime, args| set(runtime, args, Mode::Off)),
    command("SETPIN +pin, DOUT", "Makes a pin an output.",
        |runtime, args| set(runtime, args, Mode::Output)),
    command("SETPIN +pin, DIN [, {PULLUP|PULLDOWN}]", "Makes a pin an input.", |runtime, args| {
        set_pulled(runtime, args, Mode::Input, choice(args, 1).unwrap_or(Pull::Floating)).map(drop)
    }),
    command("SETPIN +pin, {INTH|INTL|INTB}, @handler [, {PULLUP|PULLDOWN}]",
        "Runs the handler when an input rises, falls or does either.", watch),
    command("SETPIN +pin, {AIN|ARAW} [, bits%]",
        "Has a pin measure volts, or give the converter's count.", set_analog),
    command("SETPIN +pin, {FIN|FFIN} [, milliseconds%]", "Has a pin measure frequency.",
        |runtime, args| {
            let gate = Duration::from_millis(args.int_in_or(2, 1, 100_000, 1000)? as u64);
            set(runtime, args, Mode::Frequency { since: runtime.now(), gate })
        }),
    command("SETPIN +pin, PIN [, cycles%]", "Has a pin measure its period in milliseconds.",
        |runtime, args| {
            let since = runtime.now();
            let cycles = args.int_in_or(1, 1, 10_000, 1)? as u64;
            set(runtime, args, Mode::Period { since, cycles })
        }),
    command("SETPIN +pin, CIN [, option%]",
        "Has a pin count rising edges, or with option 2 falling ones, or with 3 both.",
        set_counter),
    command("SETPIN +pin, {PWM0A|PWM0B|PWM1A|PWM1B|PWM2A|PWM2B|PWM3A|PWM3B|PWM4A|PWM4B|PWM5A|\
        PWM5B|PWM6A|PWM6B|PWM7A|PWM7B|PWM}",
        "Gives a pin to its PWM channel.", set_pwm),
    command("SETPIN +pin, {HEARTBEAT|IR}",
        "Gives a pin to the board's light, or to a remote control.", set_other),
    unsupported("SETPIN +pin, {PIO0|PIO1|PIO2}", |_, _| fail!("PIO is not supported")),
    command("SETPIN +pin, +pin, {I2C|I2C2}", "Gives two pins to an I2C bus.",
        |runtime, args| set_bus(runtime, args, &I2C)),
    command("SETPIN +pin, +pin, {COM1|COM2}", "Gives two pins to a serial port.",
        |runtime, args| set_bus(runtime, args, &SERIAL)),
    command("SETPIN +pin, +pin, +pin, {SPI|SPI2}", "Gives three pins to an SPI bus.",
        |runtime, args| set_bus(runtime, args, &SPI)),
    pure("MM.INFO(PINNO +pin)", Returns::Int, "The board's number for a pin such as GP2.",
        |runtime, args| Ok(pin_at(runtime, args, 0)?.number().into())),
    gauge("MM.INFO(PIN +pin)", Returns::Text,
        "What a pin is set to: OFF, DIN, DOUT and so on, or Invalid.", mode_name),
];

choices! { impl Pull { Up = "PULLUP", Down = "PULLDOWN" } }
choices! { impl Edges { Rising = "INTH", Falling = "INTL", Both = "INTB" } }
choices! { enum AnalogReading { Volts = "AIN", Raw = "ARAW" } }
choices! { enum OtherUse { Heartbeat = "HEARTBEAT", Infrared = "IR" } }
choices! { enum Bus { First = "I2C" | "COM1" | "SPI", Second = "I2C2" | "COM2" | "SPI2" } }

/// The name of each PWM output, and the lowest GP number that can have it.
#[rustfmt::skip]
const PWM_OUTPUTS: &[(&str, usize)] = &[
    ("PWM0A", 0), ("PWM0B", 1), ("PWM1A", 2), ("PWM1B", 3),
    ("PWM2A", 4), ("PWM2B", 5), ("PWM3A", 6), ("PWM3B", 7),
    ("PWM4A", 8), ("PWM4B", 9), ("PWM5A", 10), ("PWM5B", 11),
    ("PWM6A", 12), ("PWM6B", 13), ("PWM7A", 14), ("PWM7B", 15),
];

fn mode_name(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let name = match Written::of(runtime, args, 0)?.plus(0) {
        Some(pin) => runtime.pins().states[pin.gp()].mode.name(pin),
        None => "Invalid".into(),
    };
    runtime.new_text(name)
}

fn set_other(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let name = match choice(args, 1) {
        Some(OtherUse::Heartbeat) => "HEARTBEAT",
        Some(OtherUse::Infrared) | None => "IR",
    };
    set(runtime, args, Mode::Other(name))
}

fn set(runtime: &mut Runtime, args: &Arguments, mode: Mode) -> Result<()> {
    set_pulled(runtime, args, mode, Pull::Down).map(drop)
}

fn set_pulled(runtime: &mut Runtime, args: &Arguments, mode: Mode, pull: Pull) -> Result<Pin> {
    let pin = pin_at(runtime, args, 0)?;
    let now = runtime.catch_pins_up();
    runtime.pins_mut().set_mode(now, pin, mode, pull);
    Ok(pin)
}

fn watch(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let edges = choice(args, 1).unwrap_or(Edges::Rising);
    let pull = choice(args, 3).unwrap_or(Pull::Floating);
    let pin = set_pulled(runtime, args, Mode::Watched(edges), pull)?;
    if runtime.pins().watches.len() == MAX_WATCHES {
        fail!("Too many interrupts");
    }
    let due = edges.next(runtime.pins().input(pin), runtime.now());
    runtime.pins_mut().watches.push(Watch {
        pin,
        edges,
        handler: args.handler(2),
        due,
    });
    runtime.schedule();
    Ok(())
}

fn set_analog(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if args.int_in_or(2, 8, 12, 12)? % 2 == 1 {
        fail!("Invalid bit count");
    }
    if pin_at(runtime, args, 0)?.gp() < FIRST_ANALOG_PIN {
        return Err(invalid_configuration());
    }
    let mode = match choice(args, 1) {
        Some(AnalogReading::Volts) => Mode::Volts,
        Some(AnalogReading::Raw) | None => Mode::RawVolts,
    };
    set(runtime, args, mode)
}

fn set_counter(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let (edges, pull) = match args.int_in_or(1, 1, 10, 1)? {
        1 => (Edges::Rising, Pull::Down),
        2 => (Edges::Falling, Pull::Up),
        5 => (Edges::Both, Pull::Up),
        _ => (Edges::Both, Pull::Down),
    };
    let mode = Mode::Counter {
        edges,
        since: runtime.now(),
        count: 0,
    };
    set_pulled(runtime, args, mode, pull).map(drop)
}

fn set_pwm(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let pin = pin_at(runtime, args, 0)?;
    let outputs = 2 * pwm::CHANNELS;
    let spelling = args.written_word(1).map_or("PWM", |word| word.text);
    let named = PWM_OUTPUTS.iter().find(|(name, _)| *name == spelling);
    // A plain PWM stands for whichever output the pin has.
    debug_assert!(named.is_some() || spelling == "PWM");
    if named.is_some_and(|&(_, output)| output != pin.gp() % outputs) {
        return Err(invalid_configuration());
    }
    set(runtime, args, Mode::Pwm)
}

fn invalid_configuration() -> Box<Stop> {
    fault("Invalid configuration")
}

/// Says which pins the two buses of one kind can use. Their lines repeat along the chip's pins.
struct BusPinout {
    /// Returns the bus that can use the pin with a GP number.
    bus_of: fn(usize) -> usize,
    /// For each bus, this names the lines of successive pins.
    lines: [&'static [Option<&'static str>]; 2],
}

const I2C: BusPinout = BusPinout {
    bus_of: |gp| gp / 2 % 2,
    lines: [
        &[Some("I2C0SDA"), Some("I2C0SCL")],
        &[Some("I2C1SDA"), Some("I2C1SCL")],
    ],
};
const SERIAL: BusPinout = BusPinout {
    bus_of: |gp| (gp + 4) / 8 % 2,
    lines: [
        &[Some("UART0TX"), Some("UART0RX"), None, None],
        &[Some("UART1TX"), Some("UART1RX"), None, None],
    ],
};
const SPI: BusPinout = BusPinout {
    bus_of: |gp| gp / 8 % 2,
    lines: [
        &[Some("SPI0RX"), None, Some("SPI0SCK"), Some("SPI0TX")],
        &[Some("SPI1RX"), None, Some("SPI1SCK"), Some("SPI1TX")],
    ],
};

fn set_bus(runtime: &mut Runtime, args: &Arguments, pinout: &BusPinout) -> Result<()> {
    let count = args.count() - 1;
    let bus = match choice(args, count) {
        Some(Bus::First) | None => 0,
        Some(Bus::Second) => 1,
    };
    let mut taken: Vec<(Pin, &str)> = Vec::new();
    for at in 0..count {
        let pin = pin_at(runtime, args, at)?;
        let lines = pinout.lines[bus];
        let Some(line) = lines[pin.gp() % lines.len()] else {
            return Err(invalid_configuration());
        };
        let is_taken = taken.iter().any(|&(_, other)| other == line);
        if (pinout.bus_of)(pin.gp()) != bus || is_taken {
            return Err(invalid_configuration());
        }
        taken.push((pin, line));
    }
    let now = runtime.catch_pins_up();
    for (pin, line) in taken {
        runtime
            .pins_mut()
            .set_mode(now, pin, Mode::Other(line), Pull::Down);
    }
    Ok(())
}
