//! The signatures of built-ins. A signature is both the syntax that HELP shows and what the parser obeys.

/// A built-in's place in the list that its [`Vocabulary`] was made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BuiltinId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Command,
    Function,
}

/// The built-in commands and functions that the parser knows, each by its signature:
///
/// ```text
/// BOX x%, y%, width%, height% [, line%, colour%, fill%]
/// OPEN name$ FOR {INPUT|OUTPUT|APPEND|RANDOM} AS #file%
/// MM.INFO(EXISTS FILE name$)
/// MID$(&text, start% [, count%]) = replacement$
/// ```
///
/// | Written | Matches | [`crate::Argument`] |
/// | --- | --- | --- |
/// | `WORD`, `(`, `)`, `,`, `;`, `=` | itself, in any case | none |
/// | `#` | an optional `#` | none |
/// | `##` | a `#` that must be there | none |
/// | `{A\|B C\|;}` | one of the alternatives | `Word` |
/// | `name%`, `name!`, `name$` | an expression, converted to that type | `Value` |
/// | `name` | an expression of any type | `Value` |
/// | `name()` | a whole array: `a()`, `s.a()` or `a().member` | `Variable` |
/// | `name?` | a whole array, or else an expression | `Variable` or `Value` |
/// | `&name` | a variable, element, member or whole array | `Variable` |
/// | `^name` | a name, with any suffix and `()` ignored | `Name` |
/// | `@name` | a SUB, label or line number, or `0` | `Handler` |
/// | `~name` | a lone word without a suffix, or else an expression | `Raw` or `Value` |
/// | `*name` | the rest of the statement, or of the brackets; may be empty | `Raw` |
/// | `[ … ]` | optional: it may stop before any comma, and a place between commas may be empty | `Omitted` |
/// | `, ...` | any more of the parameter before it | the same again |
///
/// Signatures may share their first word. Those with more leading words are tried first, then the order
/// of the list decides; the first that matches the whole text is taken.
pub struct Vocabulary {}

impl Vocabulary {
    pub fn new(_signatures: impl IntoIterator<Item = (Form, &'static str)>) -> Self {
        Self {}
    }
}
