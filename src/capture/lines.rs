//! Follows a file that another process appends lines to.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// A file that starts empty and grows.
pub(super) struct GrowingFile {
    path: PathBuf,
    file: File,
    unfinished: Vec<u8>,
}

impl GrowingFile {
    /// Creates the file, or empties it.
    pub(super) fn create(path: PathBuf) -> io::Result<GrowingFile> {
        File::create(&path)?;
        Ok(GrowingFile { file: File::open(&path)?, path, unfinished: Vec::new() })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// The lines that were completed since the last call.
    pub(super) fn new_lines(&mut self) -> io::Result<Vec<String>> {
        self.file.read_to_end(&mut self.unfinished)?;
        let complete = self.unfinished.iter().rposition(|&byte| byte == b'\n').map_or(0, |newline| newline + 1);
        let text = self.unfinished.drain(..complete);
        Ok(String::from_utf8_lossy(text.as_slice()).lines().map(str::to_owned).collect())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn holds_back_half_a_line() {
        let folder = tempfile::tempdir().unwrap();
        let mut file = GrowingFile::create(folder.path().join("events")).unwrap();
        let mut writer = File::options().append(true).open(file.path()).unwrap();
        writer.write_all(b"one\ncaf\xc3").unwrap();
        assert_eq!(file.new_lines().unwrap(), ["one"]);
        writer.write_all(b"\xa9\n").unwrap();
        assert_eq!(file.new_lines().unwrap(), ["café"]);
        assert!(file.new_lines().unwrap().is_empty());
    }
}
