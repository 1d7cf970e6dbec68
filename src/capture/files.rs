//! Paths and folders.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use anyhow::{Context, Result};

pub(super) fn sorted_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    Ok(entries)
}

/// In an order that is the same everywhere.
pub(super) fn jars_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    Ok(sorted_entries(folder)?.into_iter().filter(|file| is_jar(file)).collect())
}

pub(super) fn is_jar(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("jar"))
}

pub(super) fn utf8(path: &Path) -> Result<String> {
    let text = path.to_str().with_context(|| format!("Java cannot open {}: rename it in UTF-8", path.display()))?;
    Ok(text.to_owned())
}

pub(super) fn folder_from_env(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
}
