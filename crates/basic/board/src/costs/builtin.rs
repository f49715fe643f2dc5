//! What a built-in's entry says of its time on a board.

use super::Term;

/// The cost of a built-in, apart from its arguments. The default is an estimate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cost {
    /// What each call costs, if that has been measured.
    pub call: Option<Term>,
    /// What it costs besides when its first argument is a float.
    pub of_float: Option<Term>,
    pub work: Work,
}

/// The part of a built-in's cost that depends on its data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    None,
    /// It is estimated from the sizes of the arrays and strings that go in and come out.
    Estimated,
    /// This term for each byte of the result.
    ResultBytes(Term),
    /// This term for each byte of the first string that a search passes.
    SearchedBytes(Term),
    /// This term for each element of the first array.
    Elements(Term),
    /// This term for each of the things that the third argument counts.
    Counted(Term),
    /// A sort of the first array.
    Sort,
    Draws(Figure),
}

/// What a command draws. Each expects the arguments of the command that it is named after.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Figure {
    Pixel,
    Line,
    Box,
    RoundedBox,
    Circle,
    Arc,
    Triangle,
    Polygon,
    Text,
    Bitmap,
    Clear,
    ReadPixel,
    /// BLIT READ.
    ReadBlock,
    /// BLIT WRITE.
    WriteBlock,
    /// Plain BLIT.
    MoveArea,
    /// BLIT FRAMEBUFFER.
    CopyArea,
    /// FRAMEBUFFER COPY.
    CopyBuffer,
    CopyInBackground,
    /// BLIT RESIZE.
    Resize,
    /// BLIT MEMORY.
    Packed,
    Merge,
    /// BLIT MERGE.
    MergeArea,
    Scroll,
    /// The sprite that the first argument numbers, whose pixels are saved, drawn or put back.
    Sprite {
        passes: u8,
    },
    /// The same for every sprite on show.
    ShownSprites {
        passes: u8,
    },
    /// A picture from a file, which is taken to fill the screen.
    Image,
    /// The strokes that the command has logged, since its arguments do not tell what it draws.
    Logged,
}

impl Cost {
    pub const ESTIMATE: Self = Self {
        call: None,
        of_float: None,
        work: Work::Estimated,
    };

    /// A cost that does not depend on the data.
    pub const fn of(call: Term) -> Self {
        Self {
            call: Some(call),
            of_float: None,
            work: Work::None,
        }
    }

    pub const fn with(self, work: Work) -> Self {
        Self { work, ..self }
    }

    pub const fn draws(self, figure: Figure) -> Self {
        self.with(Work::Draws(figure))
    }

    /// Adds a term for each byte of the result.
    pub const fn per_byte(self, term: Term) -> Self {
        self.with(Work::ResultBytes(term))
    }

    /// Adds a term for each element of the first array.
    pub const fn per_element(self, term: Term) -> Self {
        self.with(Work::Elements(term))
    }

    pub const fn of_float(self, term: Term) -> Self {
        Self {
            of_float: Some(term),
            ..self
        }
    }
}
