//! Which of the JSON files in a folder are meant as dumps.

use crate::corpus::files::{self, Found};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// Lists the given files, and the JSON files in the given folders but for the results of earlier runs.
pub(crate) fn find_dumps(paths: &[PathBuf]) -> io::Result<Found> {
    let mut found = files::find(paths, &["json"])?;
    found.files.retain(|file| paths.contains(file) || !holds_results(file));
    Ok(found)
}

/// Results start with their format and totals, under any name. No dump has totals.
fn holds_results(path: &Path) -> bool {
    let mut head = Vec::new();
    if std::fs::File::open(path).and_then(|file| file.take(64).read_to_end(&mut head)).is_err() {
        return false;
    }
    head.retain(|byte| byte.is_ascii_graphic() && !byte.is_ascii_digit());
    head.starts_with(br#"{"format":,"totals":{"#)
}

/// So that no thread starts on a large one when the others are nearly done.
pub(crate) fn put_largest_first(files: &mut [PathBuf]) {
    files.sort_by_cached_key(|file| std::cmp::Reverse(file.metadata().map_or(0, |metadata| metadata.len())));
}
