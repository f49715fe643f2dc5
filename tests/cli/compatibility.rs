//! Keeps the keyword lists of `docs/compatibility.md` true to the built-in table.

use hotline_board::{Firmware, KEYWORDS_SINCE_6_03, Versions};
use hotline_runtime::{Library, Status};
use hotline_syntax::{Cause, Form, Program, Source, StatementKind, Vocabulary, keywords};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/compatibility.md");
const FIRST_LIST: &str = "### Commands";

#[test]
fn the_page_gives_each_keywords_status() {
    let page = fs::read_to_string(PAGE).unwrap().replace("\r\n", "\n");
    let library = hotline_builtins::library();
    let expected = page.split(FIRST_LIST).next().unwrap().to_owned()
        + &lists(&library, Form::Command, "Commands", keywords::COMMANDS)
        + "\n"
        + &lists(&library, Form::Function, "Functions", keywords::FUNCTIONS)
        + "\n"
        + &inert_list(&library)
        + "\n"
        + &versions(&library);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        return fs::write(PAGE, expected).unwrap();
    }
    assert!(
        page == expected,
        "docs/compatibility.md is out of date: run this test again with UPDATE_DOCS=1"
    );
}

fn lists(library: &Library, form: Form, heading: &str, firmware: &[&str]) -> String {
    let ids = library
        .vocabulary
        .builtins()
        .filter(|&id| library.get(id).form() == form);
    let ids = ids.filter(|&id| library.get(id).is_supported());
    let (ids, inert): (Vec<_>, Vec<_>) =
        ids.partition(|&id| library.get(id).status == Status::Supported);
    let inert: Vec<&str> = inert
        .iter()
        .map(|&id| library.vocabulary.title(id))
        .collect();
    let titles = ids.into_iter().flat_map(|id| library.vocabulary.titles(id));
    let titles: BTreeSet<String> = titles.map(|title| title.replace('(', " ")).collect();
    let firmware: BTreeSet<String> = firmware
        .iter()
        .map(|&keyword| keywords::title(keyword))
        .collect();
    let mut supported = Vec::new();
    let mut missing = Vec::new();
    let mut table = String::new();
    for keyword in &firmware {
        let rests = titles
            .iter()
            .filter_map(|title| title.strip_prefix(keyword));
        let words: Vec<&str> = rests.filter_map(|rest| rest.strip_prefix(' ')).collect();
        let stands_alone = titles.contains(keyword) || is_language_keyword(form, keyword);
        match (words.is_empty(), stands_alone) {
            (true, true) => supported.push(keyword.as_str()),
            (true, false) if inert.iter().any(|title| starts_with(title, keyword)) => {}
            (true, false) => missing.push(keyword.as_str()),
            (false, true) => {
                table += &format!("| `{keyword}` | Its plain form, and {} |\n", quoted(words))
            }
            (false, false) => table += &format!("| `{keyword}` | {} |\n", quoted(words)),
        }
    }
    let is_in_firmware = |title: &&String| {
        firmware
            .iter()
            .any(|keyword| format!("{title} ").starts_with(&format!("{keyword} ")))
    };
    let added: Vec<&str> = titles
        .iter()
        .filter(|title| !is_in_firmware(title))
        .map(String::as_str)
        .collect();
    let paragraphs = [
        ("Supported", supported),
        ("Not supported", missing),
        ("Not in the firmware's table", added),
    ];
    let paragraphs = paragraphs
        .into_iter()
        .filter(|(_, words)| !words.is_empty());
    let paragraphs: String = paragraphs
        .map(|(label, words)| format!("**{label}:** {}\n\n", quoted(words)))
        .collect();
    format!("### {heading}\n\n{paragraphs}| Keyword | Supported with |\n| --- | --- |\n{table}")
}

/// Lists the keywords that not every version has.
fn versions(library: &Library) -> String {
    let having = |versions: Versions| {
        Firmware::ALL
            .into_iter()
            .filter(move |&it| versions.contains(it))
    };
    let mut titles = BTreeMap::<String, BTreeSet<Firmware>>::new();
    for entry in library.of_all_versions() {
        let vocabulary = Vocabulary::new([(entry.form(), entry.signature)]);
        let own_titles = |id| match vocabulary.titles(id) {
            // A form such as `ON, SAMPLE` must not pass for the plain `ON`.
            titles if titles.len() == 1 => vec![vocabulary.title_as_chosen(id, None)],
            titles => titles,
        };
        for title in vocabulary.builtins().flat_map(own_titles) {
            titles
                .entry(title)
                .or_default()
                .extend(having(entry.versions));
        }
    }
    for words in KEYWORDS_SINCE_6_03 {
        let is_form = |title: &str| {
            let rest = title.strip_prefix(words);
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '(']))
        };
        // A keyword stands for all of its forms that have its versions.
        let forms = titles.iter().filter(|(title, _)| is_form(title));
        let mut of_keyword: BTreeSet<Firmware> = forms.flat_map(|(_, it)| it).copied().collect();
        if of_keyword.is_empty() {
            of_keyword.extend(having(Versions::of_keyword(words)));
        }
        titles.retain(|title, of_form| !is_form(title) || *of_form != of_keyword);
        titles.insert(words.to_string(), of_keyword);
    }
    let mut rows = BTreeMap::<Vec<&str>, Vec<String>>::new();
    for (title, having) in titles {
        if having.len() < Firmware::ALL.len() {
            let names = having.into_iter().map(Firmware::name).collect();
            let end = if title.contains('(') { ")" } else { "" };
            rows.entry(names).or_default().push(title + end);
        }
    }
    let mut text = "### Versions\n\nEvery keyword above is in 6.00, 6.03 and 7.00, except these. A keyword stands for \
        all its forms.\nWhere only some forms of one are new, `HELP` tells which.\n\n| Only in | Keywords |\n| --- | --- |\n"
        .to_owned();
    for (names, titles) in rows {
        let titles = quoted(titles.iter().map(String::as_str).collect());
        text += &format!("| {} | {titles} |\n", names.join(" and "));
    }
    text
}

/// Whether a title is a form of a keyword. Some keywords, such as WII CLASSIC, have a word that the
/// title leaves to a choice.
fn starts_with(title: &str, keyword: &str) -> bool {
    title.split([' ', '(']).next() == keyword.split(' ').next()
}

/// Lists what is accepted but drives nothing, by the hardware that it lacks.
fn inert_list(library: &Library) -> String {
    let mut by_hardware: BTreeMap<_, BTreeSet<String>> = BTreeMap::new();
    let mut ignored = BTreeSet::new();
    for id in library.vocabulary.builtins() {
        let entry = library.get(id);
        let list = match entry.status {
            Status::Inert(hardware) => by_hardware.entry(hardware).or_default(),
            Status::Ignored => &mut ignored,
            _ => continue,
        };
        for title in library.vocabulary.titles(id) {
            list.insert(match entry.form() {
                Form::Command => title,
                Form::Function if title.contains('(') => format!("{title})"),
                Form::Function => format!("{title}()"),
            });
        }
    }
    let joined = |titles: &BTreeSet<String>| quoted(titles.iter().map(String::as_str).collect());
    let mut text = "### Accepted, but drives nothing\n\n\
        [Pins](pins.md#what-has-nothing-attached) tells what these give.\n\n\
        | Not attached | Commands and functions |\n| --- | --- |\n"
        .to_owned();
    for (hardware, titles) in &by_hardware {
        text += &format!("| {} | {} |\n", hardware.name(), joined(titles));
    }
    text + &format!(
        "\n**Only sets a board up, and is ignored:** {}\n",
        joined(&ignored)
    )
}

fn quoted(words: Vec<&str>) -> String {
    format!("`{}`", words.join("`, `"))
}

/// Returns whether the parser knows the keyword with no built-ins at all.
fn is_language_keyword(form: Form, keyword: &str) -> bool {
    let uses = match form {
        Form::Command => ["", " For", " x GoTo 1", " t : n As Float : End Type"]
            .map(|rest| format!("{keyword}{rest}"))
            .to_vec(),
        Form::Function => vec![format!("x = {keyword}(1)")],
    };
    uses.iter().any(|text| {
        let (program, _) =
            Program::prepare_despite_faults(Source::from_text("", text), &Vocabulary::default());
        let first = &program.statements[0];
        let is_spelled = keywords::title(first.command).replace(' ', "") == keyword.replace(' ', "");
        let is_keyword = is_spelled || form == Form::Function || keyword == "*/";
        is_keyword
            && !matches!(&first.kind, StatementKind::Invalid(error) if error.cause == Cause::Unsupported)
    })
}
