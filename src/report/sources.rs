//! Finds the Java sources that a dump names only by their file's name.

use crate::corpus::files::read_text_up_to;
use crate::ir::SourceLine;
use rustc_hash::FxHashMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::OnceLock;
use walkdir::{DirEntry, WalkDir};

/// A search of each folder ends after so many entries, since the working folder may be a whole disk.
const MOST_ENTRIES: usize = 100_000;
const MAX_BYTES: u64 = 4 << 20;
const BUILD_FOLDERS: [&str; 3] = ["target", "mxbuild", "node_modules"];

/// The `.java` files below some folders. A dump's names only pick among these, so they can lead nowhere else.
pub(crate) struct Sources {
    folders: Vec<PathBuf>,
    by_name: OnceLock<FxHashMap<OsString, Vec<PathBuf>>>,
}

pub(crate) struct SourceFile {
    pub path: PathBuf,
    pub text: String,
}

impl Sources {
    pub fn below(folders: Vec<PathBuf>) -> Sources {
        Sources { folders, by_name: OnceLock::new() }
    }

    /// The first file of the line's name that declares its package and is long enough.
    pub fn file_of(&self, line: &SourceLine) -> Option<SourceFile> {
        let mut paths = self.by_name.get_or_init(|| self.search()).get(&OsString::from(line.file.as_str()))?.iter();
        paths.find_map(|path| {
            let text = read_text_up_to(path, MAX_BYTES).ok()?;
            let package =
                text.lines().find_map(|line| Some(line.trim_start().strip_prefix("package ")?.split_once(';')?.0));
            let fits = package.unwrap_or_default().trim() == line.package_and_method().0
                && text.lines().count() >= line.line as usize;
            fits.then(|| SourceFile { path: path.strip_prefix(".").unwrap_or(path).into(), text })
        })
    }

    fn search(&self) -> FxHashMap<OsString, Vec<PathBuf>> {
        let is_wanted = |entry: &DirEntry| {
            let name = entry.file_name().to_string_lossy();
            entry.depth() == 0 || !name.starts_with('.') && !BUILD_FOLDERS.contains(&&*name)
        };
        let mut by_name: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for folder in &self.folders {
            let entries =
                WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_wanted).take(MOST_ENTRIES);
            let is_source = |entry: &DirEntry| {
                entry.file_type().is_file() && entry.path().extension().is_some_and(|it| it == "java")
            };
            for entry in entries.flatten().filter(is_source) {
                by_name.entry(entry.file_name().into()).or_default().push(entry.into_path());
            }
        }
        by_name
    }
}

impl SourceFile {
    /// A line with so many on each side, each with its number.
    pub fn around(&self, line: u32, context: u32) -> impl Iterator<Item = (u32, &str)> {
        (1..).zip(self.text.lines()).filter(move |(number, _): &(u32, _)| number.abs_diff(line) <= context)
    }
}
