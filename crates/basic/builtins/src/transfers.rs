//! The commands of newer firmware that need a radio or a serial line.

use hotline_board::Firmware;
use hotline_runtime::{Builtin, fail, unsupported};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    unsupported("BLUETOOTH {SCAN|CONNECT|DISCONNECT|STATUS|FORGET} *ignored",
        |_, _| fail!("BLUETOOTH is not supported"))
        .since(Firmware::V7_00),
    unsupported("ZMODEM {SEND|RECEIVE|CRUNCH|S|R|C} *ignored",
        |_, _| fail!("ZMODEM is not supported"))
        .since(Firmware::V7_00),
];
