//! The reasons for which a statement is interpreted although it is hot.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unsupported {
    /// A name did not stand for anything yet, so it is worth lowering the statement again later.
    Unbound,
    /// The statement is sure to fail, and the interpreter raises the error.
    Fails,
    /// Any other reason. The text is only shown, and decides nothing.
    Because(&'static str),
}

impl Unsupported {
    /// The reason as `--stats` gives it.
    pub fn message(self) -> &'static str {
        match self {
            Self::Unbound => "a variable did not exist yet",
            Self::Fails => "it raises an error",
            Self::Because(message) => message,
        }
    }
}
