//! The fuzz targets for PawScript. A script has no access to files or programs.

use hotline_desktop::pawscript;
use hotline_host::{Tier, Tiering};
use hotline_paw::{Interpreter, Options, Streams};
use std::io;

pub fn parse(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let _ = hotline_paw::parse(&text);
    hotline_paw::is_complete(&text);
}

pub fn run(bytes: &[u8]) {
    for highest in Tier::ALL {
        let options = Options {
            tiering: Tiering {
                highest,
                ..Tiering::EAGER
            },
            // The access checks are all that keeps the script from the real files.
            platform: pawscript::platform(),
            ..Options::confined(200, 8 << 20)
        };
        let streams = Streams::new(io::empty(), io::sink(), io::sink());
        Interpreter::new(options, streams).run("a.paw", &String::from_utf8_lossy(bytes));
    }
}
