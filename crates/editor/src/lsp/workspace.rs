//! The open documents, the files around them, and which programs include which files.

use super::analysis::Analysis;
use super::documents::{Document, path_of, uri_of};
use crate::paths::{identity, locate, read};
use hotline_advisor::symbols::Occurrence;
use hotline_board::{Board, Firmware};
use hotline_runtime::Library;
use hotline_runtime::files::Drive;
use hotline_syntax::{LibraryFile, LibraryText, Source};
use lsp_types::{
    DidChangeTextDocumentParams, InitializeParams, TextDocumentItem, TextDocumentPositionParams,
    Uri,
};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

/// The search for programs looks at no more entries than this, in case the folder is a whole disk.
const MAX_ENTRIES_SEARCHED: usize = 5000;

/// What a program is written for.
#[derive(Clone, Default)]
pub struct Target {
    pub board: Option<&'static Board>,
    pub firmware: Option<Firmware>,
    pub megahertz: Option<i64>,
    pub drives: Vec<(Drive, PathBuf)>,
}

impl Target {
    pub fn library(&self) -> Library {
        self.firmware
            .map_or_else(hotline_builtins::library, hotline_builtins::library_for)
    }
}

/// Knows a program's surroundings as `hotline check` finds them.
pub trait Projects {
    /// Reads the settings of the project that a file belongs to, or says what is wrong with them.
    fn target(&self, file: &Path) -> Result<Target, String>;

    /// Returns the LIBRARY that a program would start with.
    fn library(&self, file: &Path, source: &Source) -> LibraryText;
}

pub(super) struct Workspace {
    pub documents: BTreeMap<PathBuf, Document>,
    /// The files whose text may have changed since the diagnostics were last brought up to date.
    pub changed: BTreeSet<PathBuf>,
    folders: Vec<PathBuf>,
    pub projects: Box<dyn Projects>,
    /// The files that each known program includes. The disk is searched when this is first needed.
    includes: Option<BTreeMap<PathBuf, Vec<PathBuf>>>,
}

impl Workspace {
    pub fn new(parameters: &InitializeParams, projects: Box<dyn Projects>) -> Self {
        let folders = parameters.workspace_folders.iter().flatten();
        // Older clients name only this one folder.
        #[allow(deprecated)]
        let uris = folders
            .map(|folder| &folder.uri)
            .chain(&parameters.root_uri);
        Self {
            documents: BTreeMap::new(),
            changed: BTreeSet::new(),
            folders: uris.map(path_of).collect(),
            projects,
            includes: None,
        }
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        let path = path_of(&item.uri);
        let document = Document {
            uri: item.uri,
            text: item.text,
            version: item.version,
        };
        self.documents.insert(path.clone(), document);
        self.changed.insert(path);
        self.includes = None;
    }

    pub fn change(&mut self, change: DidChangeTextDocumentParams) {
        let path = path_of(&change.text_document.uri);
        let Some(document) = self.documents.get_mut(&path) else {
            return;
        };
        for edit in change.content_changes {
            document.apply(edit);
        }
        document.version = change.text_document.version;
        let included = self.files_included_by(&path);
        if let Some(includes) = &mut self.includes {
            includes.insert(path.clone(), included);
        }
        self.changed.insert(path);
    }

    pub fn close(&mut self, uri: &Uri) {
        let path = path_of(uri);
        self.documents.remove(&path);
        self.changed.insert(path);
        self.includes = None;
    }

    /// Notes that files, `hotline.toml` among them, may have changed on the disk.
    pub fn forget_disk(&mut self) {
        self.includes = None;
        self.changed.extend(self.documents.keys().cloned());
    }

    pub fn uri_of(&self, path: &Path) -> Option<Uri> {
        match self.documents.get(path) {
            Some(document) => Some(document.uri.clone()),
            None if path.is_absolute() => uri_of(path),
            None => None,
        }
    }

    fn text_of(&self, path: &Path) -> Result<Vec<u8>, String> {
        match self.documents.get(path) {
            Some(document) => Ok(document.text.clone().into_bytes()),
            None => read(path),
        }
    }

    /// Reads a program with the editor's text in place of the disk's. Also returns the path of each
    /// of its files, which is empty for a part of the library that is no file.
    pub fn read_program(&self, main: &Path, target: &Target) -> (Source, Vec<PathBuf>) {
        let find = |path: &Path| {
            locate(path, |drive| {
                let mapped = target.drives.iter().find(|(it, _)| *it == drive);
                mapped.map_or_else(|| main.with_file_name(""), |(_, folder)| folder.clone())
            })
        };
        let text = self.text_of(main).unwrap_or_default();
        let mut source = Source::decode(main, &text, &mut |path| self.text_of(&find(path)));
        let included = source.files().iter().skip(1);
        let mut paths = vec![main.to_owned()];
        paths.extend(included.map(|file| find(Path::new(&*file.name))));
        let mut library = self.projects.library(main, &source).to_vec();
        for file in &mut library {
            let path = find(&main.with_file_name(&file.name));
            paths.push(self.adopt(file, path).unwrap_or_default());
        }
        source.add_library(library.into());
        (source, paths)
    }

    /// Gives a library's file the editor's text and returns its path, if it is line for line the
    /// file at that path. One that includes others is not.
    fn adopt(&self, file: &mut LibraryFile, path: PathBuf) -> Option<PathBuf> {
        let stored = hotline_text::read(&read(&path).ok()?);
        if stored.trim_end() != hotline_text::read(&file.text).trim_end() {
            return None;
        }
        file.text = self.text_of(&path).ok()?;
        Some(path)
    }

    fn files_included_by(&self, path: &Path) -> Vec<PathBuf> {
        let text = self.text_of(path).unwrap_or_default();
        let is_include = |line: &[u8]| {
            let start = line.trim_ascii_start().to_ascii_lowercase();
            start.starts_with(b"#include") || start.starts_with(b"library")
        };
        if !hotline_text::lines(&hotline_text::decode(&text)).any(is_include) {
            return Vec::new();
        }
        let target = self.projects.target(path).unwrap_or_default();
        self.read_program(path, &target).1.split_off(1)
    }

    /// Returns the programs that a file is a part of, the open ones first. A file that nothing
    /// includes is a program itself.
    pub fn programs_of(&mut self, file: &Path) -> Vec<PathBuf> {
        if self.includes.is_none() {
            let with_includes = |path: PathBuf| (path.clone(), self.files_included_by(&path));
            self.includes = Some(
                self.known_programs()
                    .into_iter()
                    .map(with_includes)
                    .collect(),
            );
        }
        let includes = self.includes.iter().flatten();
        let is_included = |path: &PathBuf| includes.clone().any(|(_, files)| files.contains(path));
        let mut programs = Vec::new();
        for (program, files) in includes.clone() {
            if files.iter().any(|it| it == file) && !is_included(program) {
                programs.push(program.clone());
            }
        }
        programs.sort_by_key(|program| !self.documents.contains_key(program));
        if programs.is_empty() {
            programs.push(file.to_owned());
        }
        programs
    }

    /// Returns the open files, and the `.bas` files beside them or in the workspace's folders.
    fn known_programs(&self) -> BTreeSet<PathBuf> {
        let mut programs: BTreeSet<PathBuf> = self.documents.keys().cloned().collect();
        let beside = self
            .documents
            .keys()
            .flat_map(|path| path.ancestors().skip(1).take(2));
        let mut folders: VecDeque<(PathBuf, bool)> = beside.map(|it| (it.into(), false)).collect();
        folders.extend(self.folders.iter().map(|folder| (folder.clone(), true)));
        let mut seen = BTreeSet::new();
        let mut entries_left = MAX_ENTRIES_SEARCHED;
        while let Some((folder, descends)) = folders.pop_front() {
            if !seen.insert((folder.clone(), descends)) {
                continue;
            }
            for entry in fs::read_dir(folder)
                .into_iter()
                .flatten()
                .flatten()
                .take(entries_left)
            {
                entries_left -= 1;
                let path = entry.path();
                let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
                if path
                    .extension()
                    .is_some_and(|it| it.eq_ignore_ascii_case("bas"))
                {
                    programs.insert(identity(&path));
                } else if descends && !is_hidden && entry.file_type().is_ok_and(|it| it.is_dir()) {
                    folders.push_back((path, true));
                }
            }
        }
        programs
    }

    /// Analyses the first program that a document is a part of.
    pub fn analysis_of(&mut self, uri: &Uri) -> Analysis {
        let main = self.programs_of(&path_of(uri)).remove(0);
        Analysis::new(self, &main)
    }

    /// Like [`Self::analysis_of`], with the offset of a position in that program's source.
    pub fn analysis_at(&mut self, at: &TextDocumentPositionParams) -> Option<(Analysis, u32)> {
        let file = path_of(&at.text_document.uri);
        self.programs_of(&file).into_iter().find_map(|main| {
            let analysis = Analysis::new(self, &main);
            let offset = analysis.offset_of(&file, at.position)?;
            Some((analysis, offset))
        })
    }

    /// Returns each program that has the symbol at a position, with one of its occurrences. A symbol
    /// that appears in an included file is shared with all the programs that include that.
    pub fn programs_sharing(
        &mut self,
        at: &TextDocumentPositionParams,
    ) -> Vec<(Analysis, Occurrence)> {
        let start = path_of(&at.text_document.uri);
        let mut seen_files = BTreeSet::from([start.clone()]);
        let mut places = VecDeque::from([(start, at.position)]);
        let mut found: Vec<(Analysis, Occurrence)> = Vec::new();
        while let Some((file, position)) = places.pop_front() {
            for main in self.programs_of(&file) {
                if found.iter().any(|(known, _)| known.paths[0] == main) {
                    continue;
                }
                let analysis = Analysis::new(self, &main);
                let offset = analysis.offset_of(&file, position);
                let Some(used) = offset.and_then(|it| analysis.occurrence_at(it)) else {
                    continue;
                };
                for other in analysis.occurrences_of(used.symbol) {
                    let path = analysis.path_at(other.span);
                    let is_file = !path.as_os_str().is_empty();
                    if is_file && seen_files.insert(path.to_owned()) {
                        places.push_back((path.to_owned(), analysis.range(other.span).start));
                    }
                }
                found.push((analysis, used));
            }
        }
        found
    }
}
