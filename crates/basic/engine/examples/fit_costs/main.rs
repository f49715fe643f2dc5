//! Fits the weights of the cost model to the times measured for a version of the firmware, and
//! writes them to its `weights.tsv`. Run it at the top of the repository:
//!
//! ```sh
//! cargo run -p hotline-engine --example fit_costs 7.00
//! ```

mod emulator;
mod least_squares;
mod measurements;
mod real_boards;
mod runs;
mod weights;

use hotline_board::Firmware;
use std::env;
use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let version = env::args().nth(1).ok_or("name a version: 6.03 or 7.00")?;
    match Firmware::named(&version)? {
        Firmware::V6_00 => Err("firmware 6.00 has not been measured".into()),
        Firmware::V6_03 => emulator::refit(),
        Firmware::V7_00 => real_boards::refit(),
    }
}
