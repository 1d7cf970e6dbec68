//! Which of the JSON files in a folder are meant as dumps, and what their captures have noted about them.

use super::capture_record::{CaptureRecord, RECORD_ENDING};
use super::files::{self, Found};
use std::collections::BTreeSet;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// How results.json and hunt.json start, without spaces and digits. No dump has totals or a seed.
const OTHER_FILES: [&[u8]; 2] = [br#"{"format":,"totals":{"#, br#"{"format":,"seed":,"#];

/// What some paths hold.
pub(crate) struct Dumps {
    /// Without the dumps that a later capture of their class has left behind.
    pub files: Vec<PathBuf>,
    /// The records in the folders, and those that concern a dump that was named, each with its file.
    pub records: Vec<(PathBuf, CaptureRecord)>,
    /// What could not be listed or read as a record, and why.
    pub unreadable: Vec<(PathBuf, String)>,
    /// Symbolic links inside the folders, which are never followed.
    pub links: Vec<PathBuf>,
}

/// Lists the given files, and the JSON files in the given folders but for the results of runs and hunts.
pub(crate) fn find_dumps(paths: &[PathBuf]) -> io::Result<Dumps> {
    let with_records: Vec<PathBuf> = paths.iter().cloned().chain(records_beside(paths)).collect();
    let Found { files, mut unreadable, links } = files::find(&with_records, &["json", RECORD_ENDING])?;
    let (record_files, mut files): (Vec<_>, Vec<_>) = files.into_iter().partition(|file| is_record(file));
    let mut records = Vec::new();
    for file in record_files {
        match CaptureRecord::read(&file) {
            Ok(record) => records.push((file, record)),
            Err(cause) => unreadable.push((file, cause.to_string())),
        }
    }
    let earlier: BTreeSet<PathBuf> = (records.iter())
        .flat_map(|(file, record)| record.earlier_dumps.iter().map(|name| file.with_file_name(name)))
        .filter_map(|dump| dump.canonicalize().ok())
        .collect();
    files.retain(|file| earlier.is_empty() || !file.canonicalize().is_ok_and(|file| earlier.contains(&file)));
    files.retain(|file| paths.contains(file) || !is_other_file(file));
    Ok(Dumps { files, records, unreadable, links })
}

fn is_record(file: &Path) -> bool {
    file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(RECORD_ENDING))
}

/// The records of the classes whose dumps are named one by one, as by `dumps/*.json`.
fn records_beside(paths: &[PathBuf]) -> Vec<PathBuf> {
    let named: Vec<&PathBuf> = paths.iter().filter(|path| path.is_file()).collect();
    let folders: BTreeSet<&Path> = named.iter().filter_map(|file| file.parent()).collect();
    let mut records = Vec::new();
    for folder in folders {
        let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
        let beside = || named.iter().filter(|file| file.parent() == Some(folder)).filter_map(|file| file.file_name());
        let concerns =
            |record: CaptureRecord| beside().any(|dump| may_be_dump_of(&dump.to_string_lossy(), &record.class));
        let found = entries.map(|entry| folder.join(entry.file_name())).filter(|file| is_record(file));
        records.extend(found.filter(|file| CaptureRecord::read(file).map_or(true, concerns)));
    }
    records.sort();
    records
}

/// Whether capture may have given this name to a dump of the test class.
pub(crate) fn may_be_dump_of(file_name: &str, class: &str) -> bool {
    let Some(stem) = file_name.strip_suffix(".json") else { return false };
    let start = files::plain_part(class);
    // A long name is cut anywhere.
    stem.strip_prefix(&start).is_some_and(|rest| {
        rest.is_empty() || rest.starts_with(['-', '~', '_']) || rest.starts_with(".steps") || start != class
    })
}

fn is_other_file(path: &Path) -> bool {
    let mut head = Vec::new();
    if std::fs::File::open(path).and_then(|file| file.take(96).read_to_end(&mut head)).is_err() {
        return false;
    }
    head.retain(|byte| byte.is_ascii_graphic() && !byte.is_ascii_digit());
    OTHER_FILES.iter().any(|start| head.starts_with(start))
}

/// So that no thread starts on a large one when the others are nearly done.
pub(crate) fn put_largest_first(files: &mut [PathBuf]) {
    files.sort_by_cached_key(|file| std::cmp::Reverse(file.metadata().map_or(0, |metadata| metadata.len())));
}
