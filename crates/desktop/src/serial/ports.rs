//! Finds a board's serial port, and opens it.

use serialport::{ErrorKind, SerialPort, SerialPortInfo, SerialPortType};
use std::fmt::{self, Display};
use std::io;

const RASPBERRY_PI: u16 = 0x2E8A;
/// The products that the Pico SDK's USB console claims to be, on an RP2040 and on an RP2350.
const CONSOLES: [u16; 2] = [0x000A, 0x0009];

#[derive(Debug, PartialEq, Eq)]
pub enum PortError {
    /// No Pico is connected. These are the other USB serial ports.
    NoBoard(Vec<String>),
    SeveralBoards(Vec<String>),
    Missing(String),
    Busy(String),
    Forbidden(String),
    Unusable {
        port: String,
        why: String,
    },
}

impl Display for PortError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NoBoard(others) if others.is_empty() => write!(
                f,
                "no Pico is connected by USB; plug one in, or name its port with --port"
            ),
            Self::NoBoard(others) => write!(
                f,
                "no Pico is connected by its own USB socket; if the board is on {}, name that with --port",
                others.join(" or ")
            ),
            Self::SeveralBoards(ports) => write!(
                f,
                "several Picos are connected; choose {} with --port",
                ports.join(" or ")
            ),
            Self::Missing(port) => write!(f, "there is no port {port}; is the board plugged in?"),
            Self::Busy(port) => write!(f, "{port} is busy; close the terminal that has it open"),
            Self::Forbidden(port) => write!(
                f,
                "you are not allowed to use {port}; on Linux, join its group (usually dialout) and log in again"
            ),
            Self::Unusable { port, why } => write!(f, "cannot use {port} as a serial port: {why}"),
        }
    }
}

/// Returns the port of the one Pico that is connected.
pub fn find_board() -> Result<String, PortError> {
    choose(serialport::available_ports().unwrap_or_default())
}

fn choose(ports: Vec<SerialPortInfo>) -> Result<String, PortError> {
    let mut picos = Vec::new();
    let mut others = Vec::new();
    for port in ports {
        let SerialPortType::UsbPort(usb) = port.port_type else {
            continue;
        };
        // macOS lists each port twice, and `/dev/cu.NAME` is the one for calling out.
        if port.port_name.starts_with("/dev/tty.") {
            continue;
        }
        if usb.vid == RASPBERRY_PI && CONSOLES.contains(&usb.pid) {
            picos.push(port.port_name);
        } else {
            others.push(port.port_name);
        }
    }
    match picos.len() {
        0 => Err(PortError::NoBoard(others)),
        1 => Ok(picos.remove(0)),
        _ => Err(PortError::SeveralBoards(picos)),
    }
}

pub(super) fn open(name: &str, baud_rate: u32) -> Result<Box<dyn SerialPort>, PortError> {
    let opened = serialport::new(name, baud_rate).open();
    let mut port = opened.map_err(|error| explain(name, error))?;
    // Over USB the board is silent until this line is raised. Other ports may have no such line.
    let _ = port.write_data_terminal_ready(true);
    Ok(port)
}

fn explain(name: &str, error: serialport::Error) -> PortError {
    let port = name.to_owned();
    match error.kind {
        ErrorKind::Io(io::ErrorKind::NotFound) => PortError::Missing(port),
        ErrorKind::Io(io::ErrorKind::PermissionDenied) => PortError::Forbidden(port),
        // Windows gives this one kind for a port that is missing and for one that is busy.
        ErrorKind::NoDevice if cfg!(windows) && !is_listed(name) => PortError::Missing(port),
        ErrorKind::NoDevice => PortError::Busy(port),
        _ => PortError::Unusable {
            port,
            why: error.description,
        },
    }
}

fn is_listed(name: &str) -> bool {
    let ports = serialport::available_ports().unwrap_or_default();
    ports
        .iter()
        .any(|port| port.port_name.eq_ignore_ascii_case(name))
}

#[cfg(test)]
mod tests {
    use super::*;
    use serialport::UsbPortInfo;

    fn usb(name: &str, vid: u16, pid: u16) -> SerialPortInfo {
        SerialPortInfo {
            port_name: name.into(),
            port_type: SerialPortType::UsbPort(UsbPortInfo {
                vid,
                pid,
                serial_number: None,
                manufacturer: None,
                product: None,
            }),
        }
    }

    #[test]
    fn only_a_single_pico_is_chosen() {
        let adapter = || usb("/dev/ttyUSB0", 0x1A86, 0x7523);
        let micropython = || usb("/dev/ttyACM2", 0x2E8A, 0x0005);
        let pico = || usb("/dev/ttyACM0", 0x2E8A, 0x000A);
        let pico_2 = || usb("/dev/ttyACM1", 0x2E8A, 0x0009);
        assert_eq!(
            choose(vec![adapter(), micropython(), pico_2()]),
            Ok("/dev/ttyACM1".into())
        );
        assert_eq!(
            choose(vec![adapter()]),
            Err(PortError::NoBoard(vec!["/dev/ttyUSB0".into()]))
        );
        assert_eq!(
            choose(vec![pico(), pico_2()]).unwrap_err().to_string(),
            "several Picos are connected; choose /dev/ttyACM0 or /dev/ttyACM1 with --port"
        );
    }

    #[test]
    fn the_two_names_of_a_port_on_macos_are_one_board() {
        let names = ["/dev/tty.usbmodem1", "/dev/cu.usbmodem1"];
        let ports = names.map(|name| usb(name, 0x2E8A, 0x000A));
        assert_eq!(choose(ports.into()), Ok("/dev/cu.usbmodem1".into()));
    }

    #[test]
    fn a_forbidden_port_tells_the_cure() {
        let denied = ErrorKind::Io(io::ErrorKind::PermissionDenied);
        let error = explain("/dev/ttyACM0", serialport::Error::new(denied, ""));
        assert!(error.to_string().contains("dialout"));
    }
}
