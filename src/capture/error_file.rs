//! The file that HotSpot writes when it crashes.

use crate::corpus::files::file_stem;
use std::fs;
use std::path::{Path, PathBuf};

/// HotSpot prints this, and the file's path on the next line.
const ANNOUNCEMENT: &str = "# An error report file with more information is saved as:";

/// The file that a JVM's last lines name.
pub(super) fn announced_in(output: &[String]) -> Option<PathBuf> {
    let position = output.iter().rposition(|line| line == ANNOUNCEMENT)?;
    Some(output.get(position + 1)?.strip_prefix("# ")?.into())
}

/// The file of this process, if it lies where HotSpot puts it unless told otherwise.
pub(super) fn of_process(id: u32) -> Option<PathBuf> {
    [".", "/tmp"]
        .into_iter()
        .map(|folder| Path::new(folder).join(format!("hs_err_pid{id}.log")))
        .find(|file| file.is_file())
}

/// Copies it to the dumps of a class, and returns its name there.
pub(super) fn keep(file: &Path, out: &Path, class: &str) -> Option<String> {
    let name = name_for(class);
    fs::copy(file, out.join(&name)).ok().map(|_| name)
}

/// Removes the copy from an earlier crash of the class.
pub(super) fn forget(out: &Path, class: &str) {
    // Mostly there is none.
    let _ = fs::remove_file(out.join(name_for(class)));
}

fn name_for(class: &str) -> String {
    format!("{}.hs_err.log", file_stem(class))
}
