//! HELP, from the table of built-ins and a line for each statement of the language itself.

use crate::choices::{choice, choices};
use hotline_board::{Builds, Versions};
use hotline_runtime::files::path::{fits, has_wildcards};
use hotline_runtime::{Arguments, Builtin, Library, Result, Runtime, Status, command, fail};
use hotline_syntax::Form;
use std::collections::BTreeSet;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("HELP *topic", "Explains the commands and functions that start with a word.", help)
        .only_on(Builds::NotMinimal),
    command("LIST {COMMANDS|FUNCTIONS}", "Names every command, or every function.", list),
];

/// The syntax and help of the statements that the parser knows without the table of built-ins.
#[rustfmt::skip]
const STATEMENTS: &[(&str, &str)] = &[
    ("CALL name$ [, argument, ...]", "Calls the SUB whose name a string gives."),
    ("CASE value | low TO high | IS < value [, ...] | ELSE", "Starts a branch of a SELECT CASE."),
    ("CAT text$, more$", "Adds to the end of a string variable."),
    ("CONST name = value [, ...]", "Names values that cannot change."),
    ("CONTINUE {DO|FOR}", "Goes on with the next pass of a loop."),
    ("CSUB name ... END CSUB", "Holds ARM code that is called like a SUB, or data for PEEK(CFUNADDR)."),
    ("DATA value [, ...]", "Holds values for READ."),
    ("DEFINEFONT #number ... END DEFINEFONT", "Holds a font."),
    ("DIM [type] name[(bound, ...)] [LENGTH n] [AS type] [= value] [, ...]",
        "Declares global variables and arrays."),
    ("DO [{WHILE|UNTIL} test] ... LOOP [{WHILE|UNTIL} test]", "Repeats statements."),
    ("ELSE", "Starts the part of an IF that runs when no test is true."),
    ("ELSEIF test THEN", "Starts a further branch of an IF."),
    ("END {IF|SELECT|SUB|FUNCTION|TYPE}", "Closes a block."),
    ("ENDIF", "Closes an IF block."),
    ("EXECUTE statement$", "Runs the statement that a string holds."),
    ("EXIT {DO|FOR|SUB|FUNCTION}", "Leaves a loop or a routine."),
    ("FOR counter = first TO last [STEP step] ... NEXT", "Repeats statements while counting."),
    ("FUNCTION name([parameter, ...]) [AS type] ... END FUNCTION",
        "Defines a function; assign its result to its name."),
    ("GOSUB target", "Goes to a label or a line number, until RETURN."),
    ("GOTO target", "Goes to a label or a line number."),
    ("IF test THEN statement [ELSE statement]",
        "Chooses; with nothing after THEN it opens a block that ENDIF closes."),
    ("INC variable [, amount]", "Adds 1, or an amount, to a variable."),
    ("INPUT [#file,] [\"prompt\" {;|,}] variable [, ...]",
        "Reads a line of values that commas divide."),
    ("IRETURN", "Ends an interrupt that began at a label."),
    ("LET variable = value", "Assigns. The word LET may be left out."),
    ("LOCAL [type] name [, ...]", "Declares, as DIM does, variables that last for one call."),
    ("LOOP [{WHILE|UNTIL} test]", "Closes a DO."),
    ("NEXT [counter, ...]", "Closes a FOR."),
    ("ON choice {GOTO|GOSUB} target [, ...]", "Goes to one of several targets, counting from 1."),
    ("PRINT [#file,] [value {;|,} ...]",
        "Shows values; a comma tabs, and a last ; or , keeps the line open."),
    ("READ variable [, ...]", "Takes the next values from DATA."),
    ("REDIM [PRESERVE] array(bound, ...)", "Gives an array new bounds."),
    ("REM text", "A comment, as is anything after a '."),
    ("RESTORE [target]", "Has READ go on from the start, a label or a line number."),
    ("RETURN", "Ends a GOSUB."),
    ("SELECT CASE value ... END SELECT", "Runs the first CASE that matches."),
    ("STATIC [type] name [, ...]",
        "Declares, as DIM does, locals that keep their values between calls."),
    ("SUB name [parameter, ...] ... END SUB", "Defines a command."),
    ("TYPE name ... END TYPE",
        "Defines a structure, with a line `member AS type` for each member."),
    ("WEND", "Closes a WHILE."),
    ("WHILE test ... WEND", "Repeats statements while a test is true."),
];

#[rustfmt::skip]
const FUNCTIONS: &[(&str, &str)] = &[
    ("CALL(name$ [, argument, ...])", "Calls the FUNCTION whose name a string gives."),
    ("CHOICE(test, a, b)", "a if the test is true, else b; only that one is evaluated."),
    ("EVAL(expression$)", "The value of the expression that a string holds."),
];

const OVERVIEW: &str = "\
Type a statement to run it, or a numbered line to add it to the program.
  LOAD \"name\"  SAVE \"name\"  LIST  RUN  NEW  EDIT  FILES
  HELP word explains a command or a function; * and ? match anything.
  LIST COMMANDS and LIST FUNCTIONS name them all.
Tab completes a word, Up recalls a line, and Ctrl-C stops a program.
QUIT or Ctrl-D leaves.";

fn is_part_of_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || "._$".contains(character)
}

pub fn topics(library: &Library, form: Form) -> impl Iterator<Item = (&'static str, &'static str)> {
    let core = match form {
        Form::Command => STATEMENTS,
        Form::Function => FUNCTIONS,
    };
    let builtins = library
        .visible()
        .filter(move |builtin| builtin.form() == form)
        .map(|builtin| (builtin.signature, builtin.help));
    let is_allowed =
        |(syntax, _): &(&str, &str)| Versions::of_keyword(syntax).is_allowed_in(library.firmware);
    core.iter().copied().filter(is_allowed).chain(builtins)
}

fn all_topics(library: &Library) -> impl Iterator<Item = (&'static str, &'static str)> {
    topics(library, Form::Command).chain(topics(library, Form::Function))
}

/// Returns the keywords that may follow `before`, which is empty or is the start of a signature.
pub fn keywords_after(library: &Library, before: &str) -> BTreeSet<&'static str> {
    let rests = all_topics(library).filter_map(|(syntax, _)| syntax.strip_prefix(before));
    rests
        .flat_map(alternatives)
        .map(first_word)
        .filter(|word| word.starts_with(char::is_uppercase))
        .collect()
}

/// Returns the alternatives of the `{A|B}` that `syntax` starts with, or else `syntax` itself.
fn alternatives(syntax: &str) -> Vec<&str> {
    let Some(rest) = syntax.trim_start_matches('[').strip_prefix('{') else {
        return vec![syntax];
    };
    let inside = rest.split('}').next().unwrap_or(rest);
    inside.split('|').collect()
}

/// Returns the keyword that a signature starts with.
pub fn first_word(syntax: &str) -> &str {
    syntax
        .split(|character| !is_part_of_name(character))
        .next()
        .unwrap_or(syntax)
}

/// Returns a signature without the marks that only the parser needs.
pub fn display_form(signature: &str) -> String {
    signature
        .replace("##", "#")
        .replace(['&', '^', '~', '+', '*', '?'], "")
        .replace(" @", " ")
}

/// Returns the syntax and the help of everything that any version has. The help names the versions,
/// unless all have it.
fn topics_with_versions(library: &Library) -> Vec<(&'static str, String)> {
    let mut topics = Vec::new();
    let mut add = |syntax, help: &str, versions: Versions| match versions.description() {
        Some(names) => topics.push((syntax, format!("{help} (Firmware {names}.)"))),
        None => topics.push((syntax, help.to_owned())),
    };
    for (form, core) in [(Form::Command, STATEMENTS), (Form::Function, FUNCTIONS)] {
        for &(syntax, help) in core {
            add(syntax, help, Versions::of_keyword(syntax));
        }
        for builtin in library.of_all_versions().filter(|it| it.form() == form) {
            let mut help = builtin.help.to_owned();
            if let Status::Inert(hardware) = builtin.status {
                help += &format!(" It drives nothing: no {} is attached.", hardware.name());
            }
            add(builtin.signature, &help, builtin.versions);
        }
    }
    topics
}

fn explanations(library: &Library, topic: &str) -> Vec<String> {
    let topics = topics_with_versions(library);
    let explain = |is_wanted: &dyn Fn(&str) -> bool| -> Vec<String> {
        let wanted = topics.iter().filter(|(syntax, _)| is_wanted(syntax));
        wanted
            .flat_map(|(syntax, help)| [display_form(syntax), format!("    {help}")])
            .collect()
    };
    if has_wildcards(topic) {
        return explain(&|syntax| fits(topic, first_word(syntax)));
    }
    let ends_name = |rest: &str| !rest.trim_start_matches('$').starts_with(is_part_of_name);
    let found = explain(&|syntax| syntax.strip_prefix(topic).is_some_and(ends_name));
    if found.is_empty() {
        explain(&|syntax| syntax.contains(topic))
    } else {
        found
    }
}

fn help(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let topic = runtime
        .string(args.text(0))
        .trim_matches([' ', '"', '(', ')'])
        .to_ascii_uppercase();
    let lines = match &topic[..] {
        "" => OVERVIEW.lines().map(String::from).collect(),
        topic => explanations(runtime.library(), topic),
    };
    if lines.is_empty() {
        fail!("No help for {topic}; try LIST COMMANDS or LIST FUNCTIONS");
    }
    runtime.print_lines(lines)
}

choices! { impl Form { Command = "COMMANDS", Function = "FUNCTIONS" } }

fn list(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let form = choice(args, 0).unwrap_or(Form::Command);
    let distinct: BTreeSet<_> = topics(runtime.library(), form)
        .map(|(syntax, _)| first_word(syntax))
        .filter(|word| !word.is_empty())
        .collect();
    let words = Vec::from_iter(distinct);
    let width = words.iter().map(|word| word.len() + 2).max().unwrap_or(1);
    let (columns, _) = runtime.console().size();
    let words_per_row = (usize::from(columns) / width).max(1);
    let rows = words.chunks(words_per_row).map(|row| {
        let padded: String = row.iter().map(|word| format!("{word:width$}")).collect();
        padded.trim_end().to_owned()
    });
    runtime.print_lines(rows)
}
