//! PawScript, with no access to files or programs.

use hotline_paw::{Interpreter, Optimisation, Options, Streams};
use std::io;

pub fn parse(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let _ = hotline_paw::parse(&text);
    hotline_paw::is_complete(&text);
}

pub fn run(bytes: &[u8]) {
    for optimisation in Optimisation::ALL {
        let options = Options {
            optimisation,
            eager: true,
            ..Options::confined(200, 8 << 20)
        };
        let streams = Streams::new(io::empty(), io::sink(), io::sink());
        Interpreter::new(options, streams).run("a.paw", &String::from_utf8_lossy(bytes));
    }
}
