//! I2C, SPI, one-wire and sensors, which answer as they do on a board with nothing attached.

use crate::operands::store_bytes_in;
use hotline_board::Change;
use hotline_runtime::Returns::{Float, Int};
use hotline_runtime::devices::pins::pin_at;
use hotline_runtime::{
    Arguments, Builtin, Command, Hardware, Result, Runtime, Type, Value, command, fail, function,
    pure, unsupported,
};

/// A sensor that does not answer gives this reading.
const NO_READING: f64 = 1000.0;
const OPEN: &str = "Opens or closes the bus, which has nothing on it.";
const SEND: &str = "Sends to nobody.";
const UNANSWERED: &str = "Gets no answer, and so sets MM.I2C to 1.";

const fn i2c(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    command(signature, help, run).inert(Hardware::I2cDevice)
}

const fn spi(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    command(signature, help, run).inert(Hardware::SpiDevice)
}

const fn one_wire(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    command(signature, help, run).inert(Hardware::OneWireDevice)
}

/// Makes the table: the same entries for each pair of I2C and SPI buses, and then the others.
macro_rules! builtins {
    ($(($i2c:literal, $spi:literal)),*; $($others:tt)*) => { &[
        $(
            i2c(concat!($i2c, " OPEN kilohertz%, timeout%"), OPEN, |_, _| Ok(())),
            i2c(concat!($i2c, " CLOSE"), OPEN, |_, _| Ok(())),
            i2c(concat!($i2c, " CHECK address%"), UNANSWERED, go_unanswered),
            i2c(concat!($i2c, " WRITE address%, option%, count% [, data?, ...]"), UNANSWERED,
                go_unanswered),
            i2c(concat!($i2c, " READ address%, option%, count%, &data, ..."), UNANSWERED,
                |runtime, args| {
                    check_fits_string(runtime, args, 2)?;
                    go_unanswered(runtime, args)
                }),
            i2c(concat!($i2c, " SLAVE {OPEN|CLOSE} *settings"), OPEN, |_, _| Ok(())),
            unsupported(concat!($i2c, " SLAVE {READ|WRITE} *ignored"),
                |_, _| fail!("{} SLAVE READ and WRITE are not supported", $i2c)),
            spi(concat!($spi, " OPEN hertz%, mode% [, bits%]"), OPEN,
                |_, args| args.int_in(1, 0, 3).map(drop)),
            spi(concat!($spi, " CLOSE"), OPEN, |_, _| Ok(())),
            spi(concat!($spi, " WRITE count%, data?, ..."), SEND, |_, _| Ok(())),
            spi(concat!($spi, " READ count%, &data, ..."), "Reads zeros.",
                |runtime, args| receive(runtime, args, 0, 0)),
            function(concat!($spi, "(data%)"), Int, "Sends to nobody, and reads 0.",
                |_, _| Ok(Value::Int(0)))
                .inert(Hardware::SpiDevice),
        )*
        $($others)*
    ] };
}

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = builtins![
    ("I2C", "SPI"), ("I2C2", "SPI2");
    function("MM.I2C", Int, "1 if the last transfer got no answer.",
        |runtime, _| Ok(runtime.pins().went_unanswered.into())).compiled(),
    pure("MM.ONEWIRE", Int, "Whether a device answered the last reset: 0.",
        |_, _| Ok(Value::Int(0))).compiled(),
    one_wire("ONEWIRE RESET +pin", SEND, check_pin),
    one_wire("ONEWIRE WRITE +pin, flag%, count%, data?, ...", SEND, check_pin),
    one_wire("ONEWIRE READ +pin, flag%, count%, &data, ...", "Reads an idle line: all ones.",
        |runtime, args| {
            check_pin(runtime, args)?;
            receive(runtime, args, 2, if args.int(1) & 4 == 0 { 255 } else { 1 })
        }),
    command("TEMPR START +pin [, precision%, timeout%]", SEND, check_pin)
        .inert(Hardware::Thermometer),
    function("TEMPR(+pin [, timeout%])", Float, "Finds no thermometer, and gives 1000.",
        |runtime, args| check_pin(runtime, args).map(|()| NO_READING.into()))
        .inert(Hardware::Thermometer),
    function("DISTANCE(+trigger [, +echo])", Float, "Finds no sensor, and gives -2.",
        |runtime, args| check_pin(runtime, args).map(|()| (-2.0).into()))
        .inert(Hardware::DistanceSensor),
    command("HUMID +pin, &temperature, &humidity [, dht11%]",
        "Finds no sensor, and sets both to 1000.", humidity)
        .inert(Hardware::HumiditySensor),
    command("DEVICE HUMID +pin, &temperature, &humidity [, dht11%]", "The same as HUMID.",
        humidity)
        .inert(Hardware::HumiditySensor),
];

fn go_unanswered(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    args.int_in(0, 0, 127)?;
    runtime.pins_mut().went_unanswered = true;
    Ok(())
}

fn check_pin(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    pin_at(runtime, args, 0).map(drop)
}

/// Fails if the argument after the count is a string that cannot hold that many bytes.
fn check_fits_string(runtime: &Runtime, args: &Arguments, count_at: usize) -> Result<()> {
    if runtime.firmware().has(Change::BusReadFitsString)
        && let Ok(Type::Text(capacity)) = args.place(count_at + 1).map(|place| place.ty)
        && args.int(count_at) > capacity.into()
    {
        fail!("Number out of bounds");
    }
    Ok(())
}

/// Stores copies of a byte in the arguments after `count_at`. The argument at `count_at` says how
/// many.
fn receive(runtime: &mut Runtime, args: &Arguments, count_at: usize, byte: u8) -> Result<()> {
    let count = args.int_in(count_at, 0, 1 << 20)? as usize;
    let first = count_at + 1;
    check_fits_string(runtime, args, count_at)?;
    if args.number_place(first).is_err() {
        return store_bytes_in(runtime, args, first, &vec![byte; count]);
    }
    if args.count() - first != count {
        fail!("Argument count");
    }
    for at in first..args.count() {
        runtime.store(args.number_place(at)?, i64::from(byte))?;
    }
    Ok(())
}

fn humidity(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    check_pin(runtime, args)?;
    runtime.store(args.number_place(1)?, NO_READING)?;
    runtime.store(args.number_place(2)?, NO_READING)
}
