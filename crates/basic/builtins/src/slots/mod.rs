//! What a board keeps beside its program: the library, programs in slots, and a saved context.

pub mod context;
pub mod library;
pub mod programs;

use hotline_runtime::{Result, Runtime};

/// Where a listing goes.
#[derive(Clone, Copy)]
enum Listing {
    /// To the console, with a pause at each page of a window.
    Pages,
    /// To a file, or with 0 to the console.
    Channel(i64),
}

impl Listing {
    fn show(self, runtime: &mut Runtime, text: &[u8]) -> Result<()> {
        let lines = crate::programs::lines_of(text);
        match self {
            Self::Pages => runtime.print_pages(lines),
            Self::Channel(number) => runtime.write_lines(number, lines),
        }
    }
}
