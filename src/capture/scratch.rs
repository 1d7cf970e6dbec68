//! A temporary folder that does not outlast this process, however that ends.

use anyhow::{Context, Result};
use std::fs::{self, File};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use tempfile::TempDir;

const PREFIX: &str = "graal-replay-";
/// The folder's owner holds a lock on this file, which ends with the owner.
const LOCK: &str = "in-use";

/// The janitor's input closes however we end, SIGKILL included. A JVM that is still dying may get in the way once.
const JANITOR_SCRIPT: &str = r#"read -r _; rm -rf -- "$1" || { sleep 1; rm -rf -- "$1"; }"#;

pub(crate) struct Scratch {
    folder: TempDir,
    janitor: Child,
    _lock: File,
}

impl Scratch {
    /// Also removes the folders whose janitors died with their owners.
    pub fn new() -> Result<Scratch> {
        let advice = "cannot make a temporary folder; set TMPDIR to a writable one";
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir().context(advice)?;
        // It gets its name only once it is locked, lest another process take the folder for abandoned.
        let lock = tempfile::NamedTempFile::new_in(folder.path()).context(advice)?;
        let _lock = match lock.as_file().lock() {
            Ok(()) => lock.persist(folder.path().join(LOCK)).context(advice)?,
            // Without locks, nobody can tell, and the janitor must do.
            Err(_) => lock.into_file(),
        };
        folder.path().parent().into_iter().for_each(remove_abandoned);
        let mut janitor = Command::new("/bin/sh");
        janitor.args(["-c", JANITOR_SCRIPT, "sh"]).arg(folder.path()).process_group(0);
        janitor.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        Ok(Scratch { folder, janitor: janitor.spawn().context("cannot start /bin/sh")?, _lock })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // Waiting closes its input.
        let _ = self.janitor.wait();
    }
}

fn remove_abandoned(parent: &Path) {
    for entry in parent.read_dir().into_iter().flatten().flatten() {
        let is_ours = entry.file_name().as_encoded_bytes().starts_with(PREFIX.as_bytes())
            && entry.file_type().is_ok_and(|kind| kind.is_dir());
        if is_ours && File::open(entry.path().join(LOCK)).is_ok_and(|lock| lock.try_lock().is_ok()) {
            // That of another user stays.
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_folder_whose_lock_is_free_is_abandoned() {
        let parent = tempfile::tempdir().unwrap();
        let folder = |name: &str| parent.path().join(name);
        let names = ["graal-replay-dead", "graal-replay-alive", "graal-replay-checkout", "other"];
        names.iter().for_each(|name| fs::create_dir(folder(name)).unwrap());
        let locks = [names[0], names[1], names[3]].map(|name| File::create(folder(name).join(LOCK)).unwrap());
        locks[1].lock().unwrap();
        remove_abandoned(parent.path());
        assert_eq!(names.map(|name| folder(name).exists()), [false, true, true, true]);
    }
}
