//! Reads a line at the prompt, with history and completion.

use hotline_runtime::Library;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::Validator;
use rustyline::{CompletionType, Config, Context, Editor, Helper};
use std::path::PathBuf;
use std::rc::Rc;
use std::{env, fs, io};

pub struct LineEditor {
    editor: Editor<Keywords, FileHistory>,
    history: Option<PathBuf>,
}

fn history_file() -> Option<PathBuf> {
    let state = env::var_os("XDG_STATE_HOME")
        .map(PathBuf::from)
        .filter(|folder| folder.is_absolute());
    let folder = state
        .or_else(|| Some(env::home_dir()?.join(".local/state")))?
        .join("hotline");
    fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

impl LineEditor {
    pub fn new(library: Rc<Library>) -> rustyline::Result<Self> {
        let config = Config::builder()
            .auto_add_history(true)
            .completion_type(CompletionType::List);
        let mut editor = Editor::with_config(config.max_history_size(1000)?.build())?;
        editor.set_helper(Some(Keywords(library)));
        // The prompt works without a history file, so no failure with one is worth a message.
        let history = history_file();
        if let Some(file) = &history {
            let _ = editor.load_history(file);
        }
        Ok(Self { editor, history })
    }

    /// Reads a line, or returns `None` at the end of the input.
    pub fn read(&mut self) -> Option<String> {
        let typed = self.editor.readline("> ");
        if let Some(file) = &self.history {
            let _ = self.editor.append_history(file);
        }
        match typed {
            Ok(line) => Some(line),
            Err(ReadlineError::Interrupted) => Some(String::new()),
            Err(ReadlineError::Io(why)) if why.kind() == io::ErrorKind::InvalidData => {
                Some(String::new())
            }
            Err(_) => None,
        }
    }
}

/// Completes MMBasic's keywords.
struct Keywords(Rc<Library>);

impl Keywords {
    /// Returns where the last word of a text starts, and the keywords that could complete it.
    fn completions(&self, text: &str) -> (usize, Vec<String>) {
        let start = text
            .trim_end_matches(|it: char| it.is_ascii_alphanumeric() || "._$".contains(it))
            .len();
        let before = text[..start].to_ascii_uppercase();
        let word = &text[start..];
        let is_in_string = before.matches('"').count() % 2 == 1;
        if is_in_string {
            return (start, Vec::new());
        }
        // The longest run of words before it that starts a signature tells best what can follow.
        let word_starts = before
            .match_indices([' ', ':', '(', '='])
            .map(|(at, _)| at + 1);
        let contexts = [0]
            .into_iter()
            .chain(word_starts)
            .chain([start])
            .map(|from| &before[from..]);
        let prefix = word.to_ascii_uppercase();
        let candidates_after = |context| {
            let keywords = hotline_builtins::keywords_after(&self.0, context).into_iter();
            keywords
                .filter(|keyword| keyword.starts_with(&prefix))
                .collect::<Vec<_>>()
        };
        let keywords = contexts
            .map(candidates_after)
            .find(|keywords| !keywords.is_empty())
            .unwrap_or_default();
        let is_lower = word.ends_with(|it: char| it.is_ascii_lowercase());
        let rest = |keyword: &str| {
            if is_lower {
                keyword[word.len()..].to_lowercase()
            } else {
                keyword[word.len()..].into()
            }
        };
        let completions = keywords
            .into_iter()
            .map(|keyword| format!("{word}{}", rest(keyword)))
            .collect();
        (start, completions)
    }
}

impl Completer for Keywords {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.completions(&line[..at]))
    }
}

impl Hinter for Keywords {
    type Hint = String;
}
impl Highlighter for Keywords {}
impl Validator for Keywords {}
impl Helper for Keywords {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn completion_keeps_the_case_and_follows_the_words_before() {
        let keywords = Keywords(Rc::new(hotline_builtins::library()));
        assert_eq!(keywords.completions("Setti"), (0, vec!["Settick".into()]));
        assert_eq!(
            keywords.completions("a$ = INKE"),
            (5, vec!["INKEY$".into()])
        );
        assert_eq!(
            keywords.completions("x = 1 : on error sk"),
            (17, vec!["skip".into()])
        );
        assert_eq!(keywords.completions("? mm.info(files").1, ["filesize"]);
        assert!(keywords.completions("print \"é pri").1.is_empty());
    }
}
